"""Portfolio returns and macroeconomic series for Chiba's chapter 3."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from econrep.data import originals
from econrep.data.clean.inputs import bundled, require_monthly, user_file
from econrep.data.dataset import Dataset
from econrep.data.sources import ORIGINALS, PORTFOLIOS
from econrep.model.source import Source

#: Each rate's file among the originals, and what stands in for it
_RATES = {
    "bill": ("bill_auctions", "Bill rate: FRED's TB3MS."),
    "long": (
        "long_bonds",
        "Long rate: FRED's GS20, else GS10, and McCulloch and Kwon's before April 1953.",
    ),
}


def portfolios(
    french: Path, portfolios: Path | None = None, six_portfolios: Path | None = None
) -> Dataset:
    """Monthly excess returns in percent on the six size and book-to-market `PORTFOLIOS`."""
    riskfree = bundled(french, "RF")["RF"]
    quintiles = bundled(french, *(f"S{size}V{value}" for size in "135" for value in "135"))
    small = [(quintiles[f"S1V{value}"] + quintiles[f"S3V{value}"]) / 2 for value in "135"]
    big = [quintiles[f"S5V{value}"] for value in "135"]
    returns = pd.concat([*small, *big], axis=1, keys=PORTFOLIOS)
    detail = "Six portfolios built from nine of Kenneth French's 25, which start in January 1949."
    source = Source("stand-in", (detail,), (ORIGINALS["six_portfolios"].name,))
    stand_in = Dataset("the bundled portfolios", returns.sub(riskfree, axis=0), source)
    if portfolios:
        own = user_file(portfolios, "portfolios")
        excess = own.frame[list(PORTFOLIOS)].sub(own.frame["riskfree"], axis=0)
        return replace(own, frame=excess, stand_in=stand_in)
    if six_portfolios:
        excess = originals.six_portfolios(six_portfolios).sub(riskfree, axis=0)
        detail = f"Kenneth French's six portfolios ({six_portfolios.name}), in a later vintage."
        return Dataset(str(six_portfolios), excess, Source("original", (detail,)), stand_in)
    return stand_in


def _fred_macro(frame: pd.DataFrame, files: dict[str, Path | None]) -> Dataset:
    """The bundled series, with each rate replaced by the author's where its file is present."""
    source = Source("original", ("FRED's INDPRO and CPIAUCNS, in later vintages.",))
    for column, (key, stand_in) in _RATES.items():
        if path := files.get(key):
            rate = require_monthly(originals.READERS[key](path), path).iloc[:, 0]
            frame = frame.assign(**{column: rate})
            source += Source("original", (f"FRED's {path.name}.",))
        else:
            source += Source("stand-in", (stand_in,), (ORIGINALS[key].name,))
    name = " and ".join(str(path) for path in files.values() if path)
    return Dataset(name or "the bundled macro series", frame, source)


def apt_macro(
    fred_monthly: Path,
    mcculloch_kwon: Path,
    apt_macro: Path | None = None,
    long_bonds: Path | None = None,
    bill_auctions: Path | None = None,
) -> Dataset:
    """Monthly `production` and `cpi`, and the `bill` and `long` rates in percent a year."""
    fred = bundled(fred_monthly, "indpro", "cpiaucns", "tb3ms", "gs20", "gs10")
    long = fred["gs20"].fillna(fred["gs10"]).fillna(bundled(mcculloch_kwon, "r120")["r120"])
    frame = pd.DataFrame(
        {"production": fred["indpro"], "cpi": fred["cpiaucns"], "bill": fred["tb3ms"], "long": long}
    )
    stand_in = _fred_macro(frame, {})
    if apt_macro:
        return user_file(apt_macro, "apt_macro").before(stand_in)
    if bill_auctions or long_bonds:
        files = {"bill_auctions": bill_auctions, "long_bonds": long_bonds}
        return _fred_macro(frame, files).before(stand_in)
    return stand_in
