"""Cleaned series and their source."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import pandas as pd

from econrep.data.sources import ORIGINALS
from econrep.errors import InputError
from econrep.model.source import Source

#: A file must reach into so many calendar years of a later sample to be used for it.
LATER_YEARS = 10


class Gap(NamedTuple):
    """A value that a file lacks. It matters only if a sample needs it."""

    date: pd.Period
    #: Empty if the whole row is missing
    column: str
    #: The file, the line and what stands there
    cause: str


def cause_of_gap(gaps: tuple[Gap, ...], column: str, date: pd.Period) -> str | None:
    """Why a series has no value. A growth rate lacks one a month or a year after its level too."""
    month = date.asfreq("M", "S").ordinal
    near = [
        (gap.column.casefold() not in (column.casefold(), ""), lag, gap.cause)
        for gap in gaps
        if (lag := month - gap.date.asfreq("M", "S").ordinal) in (0, 1, 12)
    ]
    return min(near)[2] if near else None


def _ended_before(date: str | pd.Period) -> set[str]:
    month = pd.Period(date).asfreq("M", "S")
    return {o.name for o in ORIGINALS.values() if o.ends and pd.Period(o.ends) < month}


@dataclass(frozen=True)
class Dataset:
    """Series on an unbroken monthly or quarterly `PeriodIndex`; NaN where one has no value."""

    #: What an error message calls these data: the external files used, else a short name.
    name: str
    frame: pd.DataFrame
    source: Source
    #: The bundled series that an external file has replaced. The two are never spliced.
    stand_in: "Dataset | None" = None
    gaps: tuple[Gap, ...] = ()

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
            dates = dates[
                (dates >= pd.Period(since)) & ~(dates + 1).isin(dates) | (dates == dates[-1])
            ]
        return dates[-1 if since is None else 0]

    def reaching(self, end: str | pd.Period) -> "Dataset":
        """For a sample that the user chose: a series that its publisher ended sooner gives way.

        A file that is merely cut short does not, so that the sample refuses it.
        """
        stand_in = self.stand_in if self.source.kind != "user" else None
        if stand_in and _ended_before(end).intersection(stand_in.source.wanted):
            return stand_in._wanting(())
        return self._wanting_until(end)

    def later(self, start: str | pd.Period, columns: list[str] | None = None) -> "Dataset":
        """For a sample after a text's own: any external file that is too short gives way."""
        last = self.last(columns, start)
        if self.stand_in and last.year - pd.Period(start).year < LATER_YEARS - 1:
            return self.stand_in._wanting(())
        return self._wanting_until(start)

    def _wanting(self, files: Iterable[str]) -> "Dataset":
        return replace(self, source=replace(self.source, wanted=tuple(files)))

    def _wanting_until(self, date: str | pd.Period) -> "Dataset":
        """Without the advice to download files that end before this date."""
        ended = _ended_before(date)
        return self._wanting(name for name in self.source.wanted if name not in ended)

    def sample(
        self,
        start: str | pd.Period,
        end: str | pd.Period,
        columns: list[str] | None = None,
    ) -> pd.DataFrame:
        """The rows from `start` to `end`, refused unless every value is there."""
        frame = self.frame if columns is None else self.frame[columns]
        dates = pd.period_range(start, end, freq=pd.PeriodIndex(frame.index).freq)
        if dates.empty:
            raise InputError(f"{self.name}: the sample starts at {start}, after its end at {end}")
        rows, span = frame.reindex(dates), f"the sample {dates[0]} to {dates[-1]}"
        for column, values in rows.items():
            missing = values.isna()
            if not missing.any():
                continue
            date, known = dates[missing.to_numpy()][0], frame[column].dropna().index
            if cause := cause_of_gap(self.gaps, str(column), date):
                raise InputError(f"{cause}, and {span} needs it")
            if not len(known):
                raise InputError(f"{self.name}: {column} is empty")
            problem = "has a gap" if known[0] < date < known[-1] else "is outside the data"
            raise InputError(
                f"{self.name}: {span} {problem}: {column} runs from {known[0]} to {known[-1]} "
                f"and has no value at {date}"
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
