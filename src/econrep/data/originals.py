"""What is taken from each publisher's file. A download is kept only if its reader accepts it."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd

from econrep.data.publishers import read_fair, read_fama_bliss, read_french
from econrep.data.series_file import read_daily, read_series
from econrep.data.sources import PORTFOLIOS
from econrep.errors import InputError

_CSV_HEADER = ["SMALL LoBM", "ME1 BM2", "SMALL HiBM", "BIG LoBM", "ME2 BM2", "BIG HiBM"]


def six_portfolios(path: Path) -> pd.DataFrame:
    """Value-weighted returns in percent, in the file's order: small then big, growth to value."""
    frame = read_french(path, "Average Value Weighted Returns -- Monthly")
    if frame.shape[1] != len(PORTFOLIOS):
        raise InputError(f"{path}: the value-weighted block has {frame.shape[1]} portfolios, not 6")
    if set(frame.columns) == set(_CSV_HEADER):
        frame = frame[_CSV_HEADER]
    return frame.set_axis(list(PORTFOLIOS), axis=1)


def industries(path: Path) -> pd.DataFrame:
    """Gross equal-weighted returns; wholesale and retail are pooled by numbers of firms."""
    trade = ["Whlsl", "Rtail"]
    returns = read_french(
        path, "Average Equal Weighted Returns -- Monthly", ["Chems", "Cars", *trade]
    )
    firms = read_french(path, "Number of Firms", trade)
    retail = (returns[trade] * firms).sum(axis=1, skipna=False) / firms.sum(axis=1)
    percent = pd.DataFrame(
        {"chemicals": returns["Chems"], "transport": returns["Cars"], "retail": retail}
    )
    return 1 + percent / 100


def long_bonds(path: Path) -> pd.DataFrame:
    return read_series(path, {"LTGOVTBD": "rate"})


def bill_auctions(path: Path) -> pd.DataFrame:
    return read_series(path, {"TB3MA": "rate"})


def daily_bills(path: Path) -> pd.DataFrame:
    return read_daily(path, "DTB3", "rate")


READERS: dict[str, Callable[[Path], pd.DataFrame]] = {
    "fama_bliss": read_fama_bliss,
    "six_portfolios": six_portfolios,
    "industries": industries,
    "long_bonds": long_bonds,
    "bill_auctions": bill_auctions,
    "daily_bills": daily_bills,
    "fair_us_model": read_fair,
    "fair_example": read_fair,
}
