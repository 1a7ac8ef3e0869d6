"""Loading the files that the cleaning functions start from."""

from pathlib import Path

import pandas as pd

from econrep.data.dataset import Dataset
from econrep.data.series_file import read_series_file
from econrep.data.sources import USER_FILES
from econrep.errors import InputError
from econrep.model.source import Source


def bundled(path: Path, *columns: str) -> pd.DataFrame:
    frame = pd.read_csv(path, index_col="date", dtype=str)[list(columns)]
    dates = pd.PeriodIndex(frame.index, freq=pd.Period(frame.index[0]).freq)
    return frame.astype(float).set_axis(dates.rename(None))


def require_monthly(frame: pd.DataFrame, path: Path) -> pd.DataFrame:
    if pd.PeriodIndex(frame.index).freqstr != "M":
        raise InputError(f"{path}: the dates are quarters, but monthly data are needed")
    return frame


def user_file(path: Path, key: str, *, monthly: bool = True) -> Dataset:
    file = read_series_file(path, USER_FILES[key])
    if monthly:
        require_monthly(file.frame, path)
    source = Source("user", (f"Your file {path.name}.",))
    return Dataset(str(path), file.frame, source, gaps=file.gaps)
