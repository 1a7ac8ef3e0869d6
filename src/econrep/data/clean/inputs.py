"""Loading the files that the cleaning functions start from."""

from pathlib import Path

import pandas as pd

from econrep.data.dataset import Dataset
from econrep.data.series_file import read_series
from econrep.data.sources import USER_FILES
from econrep.errors import InputError
from econrep.model.source import Source


def bundled(path: Path, *columns: str) -> pd.DataFrame:
    return read_series(path, dict.fromkeys(columns, "any"), allow_gaps=True)


def require_monthly(frame: pd.DataFrame, path: Path) -> pd.DataFrame:
    if pd.PeriodIndex(frame.index).freqstr != "M":
        raise InputError(f"{path}: the dates are quarters, but monthly data are needed")
    return frame


def user_file(path: Path, key: str, *, monthly: bool = True) -> Dataset:
    frame = read_series(path, USER_FILES[key])
    if monthly:
        require_monthly(frame, path)
    return Dataset(str(path), frame, Source("user", (f"Your file {path.name}.",)))
