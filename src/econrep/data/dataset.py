"""Cleaned series and their source."""

from dataclasses import dataclass, replace

import pandas as pd

from econrep.errors import InputError
from econrep.model.source import Source

#: A file must reach into so many calendar years of a later sample to be used for it.
LATER_YEARS = 10


@dataclass(frozen=True)
class Dataset:
    """Series on an unbroken monthly or quarterly `PeriodIndex`; NaN where one has no value."""

    #: What an error message calls these data: the external files used, else a short name.
    name: str
    frame: pd.DataFrame
    source: Source
    #: The bundled series that an external file has replaced. The two are never spliced.
    stand_in: "Dataset | None" = None

    def before(self, stand_in: "Dataset") -> "Dataset":
        return replace(self, stand_in=stand_in)

    def last(
        self, columns: list[str] | None = None, since: str | pd.Period | None = None
    ) -> pd.Period:
        """The last date with a value in every column; with `since`, before any gap after it."""
        frame = self.frame if columns is None else self.frame[columns]
        dates = pd.PeriodIndex(frame.dropna().index)
        if dates.empty:
            raise InputError(f"{self.name}: there is no date at which every series has a value")
        if since is not None:
            dates = dates[(dates >= since) & ~(dates + 1).isin(dates) | (dates == dates[-1])]
        return dates[-1 if since is None else 0]

    def reaching(self, end: str | pd.Period) -> "Dataset":
        """For a sample that the user chose: a publisher's file that ends sooner gives way."""
        if self.stand_in and self.source.kind != "user":
            ours, last = self.last(), self.stand_in.last()
            if ours < min(pd.Period(end, last.freq), last):
                return self.stand_in._unreplaceable()
        return self

    def later(self, start: str | pd.Period, columns: list[str] | None = None) -> "Dataset":
        """For a sample after a text's own: any external file that is too short gives way."""
        last = self.last(columns, start)
        if self.stand_in and last.year - pd.Period(start).year < LATER_YEARS - 1:
            return self.stand_in._unreplaceable()
        return self

    def _unreplaceable(self) -> "Dataset":
        """Without the advice to download files, which would not reach these dates."""
        return replace(self, source=replace(self.source, wanted=()))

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


def later_sample(start: str, end: str, *datasets: Dataset) -> tuple[list[Dataset], pd.Period]:
    """The data for a later sample, and its last date.

    That is `end`, or sooner where a series stops. With a user's file it is as late as all reach.
    """
    chosen = [data.later(start) for data in datasets]
    last = min(data.last(since=start) for data in chosen)
    own = any(data.source.kind == "user" for data in chosen)
    return chosen, last if own else min(last, pd.Period(end))
