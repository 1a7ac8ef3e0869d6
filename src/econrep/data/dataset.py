"""Cleaned series and their source."""

from dataclasses import dataclass

import pandas as pd

from econrep.errors import InputError
from econrep.model.source import Source


@dataclass(frozen=True)
class Dataset:
    """Series on an unbroken monthly or quarterly `PeriodIndex`; NaN where one has no value."""

    #: What an error message calls these data: the external files used, else a short name.
    name: str
    frame: pd.DataFrame
    source: Source

    def sample(
        self, start: str | pd.Period, end: str | pd.Period, columns: list[str] | None = None
    ) -> pd.DataFrame:
        """The rows from `start` to `end`, refused unless every value is there."""
        frame = self.frame if columns is None else self.frame[columns]
        dates = pd.period_range(start, end, freq=pd.PeriodIndex(frame.index).freq)
        if dates.empty:
            raise InputError(f"{self.name}: the sample starts at {start}, after its end at {end}")
        rows = frame.reindex(dates)
        for column in rows:
            missing = rows.index[rows[column].isna()]
            if len(missing):
                known = frame[column].dropna().index
                span = f"runs from {known[0]} to {known[-1]}" if len(known) else "is empty"
                raise InputError(
                    f"{self.name}: the sample {dates[0]} to {dates[-1]} is outside the data: "
                    f"{column} {span} and has no value at {missing[0]}"
                )
        return rows
