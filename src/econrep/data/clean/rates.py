"""The yield curve and its macroeconomic series, for Chiba's chapter 4."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from econrep.data.clean.inputs import bundled, user_file
from econrep.data.dataset import Dataset
from econrep.data.publishers import read_fama_bliss
from econrep.data.sources import MATURITIES, ORIGINALS
from econrep.model.source import Source

_YIELDS = [f"m{maturity}" for maturity in MATURITIES]
_PAR_YEARS = (1, 2, 3, 5, 7, 10)
_ZERO_MONTHS = (3, 6, 12, 36, 60, 120)


def zero_curve(bills: np.ndarray, par: np.ndarray) -> np.ndarray:
    """Continuous zero yields at `MATURITIES`, from 3- and 6-month discount rates and par yields."""
    days = np.array([91, 182])
    short = -np.log(1 - bills / 100 * days / 360) * 365 / days
    years, known = np.arange(1, 10.5, 0.5), ~np.isnan(par)
    prices = [np.exp(-short[1] / 2)]
    for coupon in np.interp(years, np.array(_PAR_YEARS)[known], par[known]) / 200:
        prices.append((1 - coupon * sum(prices)) / (1 + coupon))
    zeros = np.concatenate([short, -np.log(prices[1:]) / years])
    return 100 * np.interp(MATURITIES, [3, 6, *12 * years], zeros)


def _stand_in_yields(fred_monthly: Path, mcculloch_kwon: Path) -> pd.DataFrame:
    rates = bundled(fred_monthly, "tb3ms", "tb6ms", *(f"gs{years}" for years in _PAR_YEARS))
    rates = rates.dropna(subset=["tb6ms", "gs1", "gs10"])
    curves = [zero_curve(row[:2], row[2:]) for row in rates.to_numpy()]
    averages = pd.DataFrame(curves, rates.index, _YIELDS)
    month_ends = ((averages + averages.shift(-1)) / 2).dropna()
    anchors = bundled(mcculloch_kwon, *(f"r{months}" for months in _ZERO_MONTHS))
    gaps = (
        anchors.reindex(month_ends.index).to_numpy()
        - month_ends[[f"m{m}" for m in _ZERO_MONTHS]].to_numpy()
    )
    return month_ends + np.array(
        [np.interp(MATURITIES, _ZERO_MONTHS, gap) for gap in np.nan_to_num(gaps)]
    )


def yields(
    fred_monthly: Path,
    mcculloch_kwon: Path,
    yields: Path | None = None,
    fama_bliss: Path | None = None,
) -> Dataset:
    """Zero-coupon yields `m3` to `m120` at month ends, in percent."""
    detail = (
        "Zero yields bootstrapped from FRED's bill and constant-maturity rates, "
        "passing through McCulloch and Kwon's until February 1991."
    )
    frame = _stand_in_yields(fred_monthly, mcculloch_kwon)
    source = Source("stand-in", (detail,), (ORIGINALS["fama_bliss"].name,))
    stand_in = Dataset("the bundled yields", frame, source)
    if yields:
        return user_file(yields, "yields").before(stand_in)
    if fama_bliss:
        frame = read_fama_bliss(fama_bliss)[_YIELDS]
        details = [f"Diebold and Li's unsmoothed Fama-Bliss yields ({fama_bliss.name})."]
        slip = (frame.index == pd.Period("2000-01")) & (frame["m96"] == 6.890)
        if slip.any():
            frame.loc[slip, "m96"] = 6.589
            details.append(
                "The 96-month yield of January 2000 is corrected from 6.890 to 6.589, as in "
                "MathWorks' copy."
            )
        return Dataset(str(fama_bliss), frame, Source("original", tuple(details)), stand_in)
    return stand_in


def _macro_states(levels: Dataset) -> Dataset:
    cu, ffr, cpi = (levels.frame[name] for name in ("cu", "ffr", "cpi"))
    frame = pd.DataFrame({"CU": cu, "FFR": ffr, "INFR": (100 * (cpi / cpi.shift(12) - 1)).round(2)})
    return replace(levels, frame=frame)


def yield_macro(fred_monthly: Path, fred_md: Path, yield_macro: Path | None = None) -> Dataset:
    """Capacity utilisation `CU`, the funds rate `FFR` and 12-month inflation `INFR`, in percent."""
    frame = bundled(fred_md, "CUMFNS").join(
        bundled(fred_monthly, "fedfunds", "cpiaucns"), how="outer"
    )
    source = Source("original", ("FRED's CUMFNS, FEDFUNDS and CPIAUCNS, in later vintages.",))
    levels = frame.set_axis(["cu", "ffr", "cpi"], axis=1)
    fred = _macro_states(Dataset("the bundled macro series", levels, source))
    return (
        _macro_states(user_file(yield_macro, "yield_macro")).before(fred) if yield_macro else fred
    )
