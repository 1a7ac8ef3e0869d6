"""Consumption growth and stock returns for Hansen and Singleton."""

from pathlib import Path

import pandas as pd

from econrep.data import originals
from econrep.data.clean.inputs import bundled, user_file
from econrep.data.dataset import Dataset, Gap
from econrep.data.dates import on_calendar
from econrep.data.sources import ORIGINALS
from econrep.model.source import Source

_CONSUMPTION = (
    "Consumption: Alastair Hall's update of the NDS series; ND, the deflators and NDS after 1997 "
    "from FRED."
)
_RETURNS = (
    "Returns: Alastair Hall's update of the NYSE series; after 1997, Kenneth French's "
    "value-weighted market."
)


def _bundled_growth(fred_monthly: Path, fred_md: Path) -> pd.DataFrame:
    """Gross growth of real consumption per head, and inflation, with and without services."""
    spending = bundled(fred_monthly, "pcend", "pces", "pop")
    prices = bundled(fred_md, "DNDGRG3M086SBEA", "DSERRG3M086SBEA").set_axis(
        ["pcend", "pces"], axis=1
    )
    relatives = prices / prices.shift()
    parts = spending[["pcend", "pces"]]
    shares = parts.div(parts.sum(axis=1, skipna=False), axis=0)
    laspeyres = (shares.shift() * relatives).sum(axis=1, skipna=False)
    paasche = 1 / (shares / relatives).sum(axis=1, skipna=False)
    real = spending["pcend"] / prices["pcend"] / spending["pop"]
    fisher = (laspeyres * paasche) ** 0.5
    total = parts.sum(axis=1, skipna=False) / spending["pop"]
    return pd.DataFrame(
        {
            "nd": real / real.shift(),
            "nd_price": relatives["pcend"],
            "nds_price": fisher,
            "nds": total / total.shift() / fisher,
        }
    )


def consumption_returns(
    hall: Path,
    fred_monthly: Path,
    fred_md: Path,
    french: Path,
    stock_returns: Path | None = None,
    consumption: Path | None = None,
) -> Dataset:
    """Gross growth `nds` and `nd`, their inflation `*_price`, and nominal `ewr` and `vwr`."""
    real, growth = bundled(hall, "consrat", "ewr", "vwr"), _bundled_growth(fred_monthly, fred_md)
    growth["nds"] = real["consrat"].combine_first(growth["nds"])
    returns = real[["ewr", "vwr"]].mul(growth["nds_price"], axis=0)
    market = 1 + bundled(french, "MktRF", "RF").sum(axis=1, skipna=False) / 100
    returns["vwr"] = returns["vwr"].fillna(market[market.index > real.index[-1]])
    growth_source = Source("stand-in", (_CONSUMPTION,))
    returns_source = Source("stand-in", (_RETURNS,))
    stand_in = Dataset(
        "the bundled consumption and returns", growth.join(returns), growth_source + returns_source
    )
    gaps: tuple[Gap, ...] = ()
    if consumption:
        own = user_file(consumption, "consumption")
        growth, growth_source = own.frame / own.frame.shift(), own.source
        gaps += own.gaps
    if stock_returns:
        own = user_file(stock_returns, "stock_returns")
        returns, returns_source = own.frame, own.source
        gaps += own.gaps
    if name := " and ".join(str(path) for path in (stock_returns, consumption) if path):
        frame = on_calendar(growth.join(returns, how="outer"))
        return Dataset(name, frame, growth_source + returns_source, stand_in, gaps)
    return stand_in


def industry_returns(
    french: Path, industry_returns: Path | None = None, industries: Path | None = None
) -> Dataset:
    """Monthly gross nominal returns on `chemicals`, `transport` and `retail`."""
    percent = bundled(french, "Chems", "Durbl", "Shops").set_axis(
        ["chemicals", "transport", "retail"], axis=1
    )
    detail = "Industries: Kenneth French's value-weighted chemicals, durables and shops."
    source = Source("stand-in", (detail,), (ORIGINALS["industries"].name,))
    stand_in = Dataset("the bundled industry returns", 1 + percent / 100, source)
    if industry_returns:
        return user_file(industry_returns, "industry_returns").before(stand_in)
    if industries:
        detail = (
            f"Industries: Kenneth French's equal-weighted portfolios ({industries.name}), in "
            "place of Stambaugh's."
        )
        frame = originals.industries(industries)
        return Dataset(str(industries), frame, Source("stand-in", (detail,)), stand_in)
    return stand_in
