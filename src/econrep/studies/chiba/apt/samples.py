"""The chapter's series and periods: the thesis's, a user's, and the months that came afterwards."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from econrep.data.dataset import Dataset, later_sample
from econrep.errors import InputError
from econrep.estimation.linalg import with_constant
from econrep.estimation.results import Array
from econrep.model.source import Source
from econrep.model.table import Reading, departures
from econrep.studies.chiba.apt.factors import FACTORS, as_computed, as_written
from econrep.studies.chiba.summaries import Series

#: The thesis's labels for French's columns in the file's order; its V is in fact growth.
PORTFOLIOS = ["SV", "SN", "SG", "BV", "BN", "BG"]
START, END = "1941-04", "2000-06"
LATER_START, LATER_END = "2000-07", "2017-03"
#: The outer product of the scores of 49 parameters needs more months than that.
_FEWEST_MONTHS = 60
#: YP reaches back this many months.
_LONGEST_LAG = 23


@dataclass(frozen=True)
class Inputs:
    """Each reading's portfolios and factors, NaN before a series starts. The first is scored."""

    readings: dict[Reading, Series]
    #: First and last months. A is the whole sample, and B, C and D follow each other in time.
    periods: dict[str, tuple[pd.Period, pd.Period]]
    returns_source: Source
    macro_source: Source
    #: The settings that are not the thesis's
    off_design: str = ""

    @property
    def source(self) -> Source:
        return self.returns_source + self.macro_source

    @property
    def scored(self) -> Reading:
        return next(iter(self.readings))

    def span(self, period: str) -> str:
        return "{} to {}".format(*self.periods[period])

    def frame(self, reading: Reading, period: str = "A") -> pd.DataFrame:
        return self.readings[reading].frame.reindex(pd.period_range(*self.periods[period]))

    def sample(self, reading: Reading, period: str = "A") -> tuple[Array, Array]:
        return regression(self.frame(reading, period).dropna())

    def select(self, names: list[str], period: str = "A") -> dict[Reading, Series]:
        """For describing. The modern reading has the author's series, which are shown once."""
        return {
            reading: Series(self.frame(reading, period)[names], series.marks)
            for reading, series in self.readings.items()
            if reading != "modern" or "author" not in self.readings
        }

    def late_starts(self, names: list[str], period: str = "A") -> list[str]:
        """A note on the series that start after the period does, if any."""
        frame = self.frame(self.scored, period)
        late: dict[object, list[str]] = {}
        for name in names:
            if (first := frame[name].first_valid_index()) != frame.index[0]:
                late.setdefault(first, []).append(name)
        listed = "; ".join(f"{', '.join(found)} from {first}" for first, found in late.items())
        note = f"The sample is cut short, as the data do not reach back to {frame.index[0]}"
        return [f"{note}: {listed}."] if late else []

    def unlike_print(self, period: str) -> str:
        """Why the author's estimates for this period cannot be set against the printed ones."""
        first = self.frame(self.scored, period).dropna().index[0]
        if self.off_design or first == self.periods[period][0]:
            return self.off_design
        return (
            f"the data start in {first}, and the author's estimates turn on "
            f"the first month, {self.periods[period][0]}"
        )


def regression(frame: pd.DataFrame) -> tuple[Array, Array]:
    """Excess returns, and a constant with the factors."""
    return np.asarray(frame[PORTFOLIOS]), with_constant(np.asarray(frame[FACTORS]))


def _joined(portfolios: Dataset, factors: Series) -> Series:
    returns = portfolios.frame.set_axis(PORTFOLIOS, axis=1)
    return Series(returns.join(factors.frame, how="outer"), factors.marks)


def _require(data: Dataset, first: pd.Period, last: pd.Period, latest_start: pd.Period) -> None:
    """Refuse gaps. The data may start after `first`, but no later than `latest_start`."""
    start = min(data.frame.dropna().index, default=first)
    data.sample(min(max(start, first), latest_start), last)


def _long_enough(inputs: Inputs, name: str) -> Inputs:
    for period in inputs.periods:
        months = min(len(inputs.frame(reading, period).dropna()) for reading in inputs.readings)
        if months < _FEWEST_MONTHS:
            raise InputError(
                f"{name}: period {period}, {inputs.span(period)}, has {months} months with every "
                f"series, and the model needs {_FEWEST_MONTHS}"
            )
    return inputs


def thirds(first: pd.Period, last: pd.Period) -> dict[str, tuple[pd.Period, pd.Period]]:
    months = last.ordinal - first.ordinal + 1
    starts = [first + months * third // 3 for third in range(4)]
    return {period: (starts[i], starts[i + 1] - 1) for i, period in enumerate("BCD")}


LAST_PERIOD = thirds(pd.Period(START), pd.Period(END))["D"]


def prepare(portfolios: Dataset, macro: Dataset, start: str = START, end: str = END) -> Inputs:
    """The sample from `start` to `end`, and its thirds."""
    first, last = pd.Period(start, "M"), pd.Period(end, "M")
    portfolios, macro = portfolios.reaching(last), macro.reaching(last)
    # The stand-ins start late. That is allowed for the thesis's start, not for a chosen one.
    latest = pd.Period("1951-01") if start == START else first
    _require(portfolios, first, last, latest)
    _require(macro, first - _LONGEST_LAG, last, latest - _LONGEST_LAG)
    computed = _joined(
        portfolios, as_computed(macro.frame.loc[:last], min(first, pd.Period(START)))
    )
    written = _joined(portfolios, as_written(macro.frame, first, last))
    inputs = Inputs(
        {"author": computed, "modern": computed, "text": written},
        {"A": (first, last), **thirds(first, last)},
        portfolios.source,
        macro.source,
        departures(
            {"chiba_3_start": start, "chiba_3_end": end},
            {"chiba_3_start": START, "chiba_3_end": END},
        ),
    )
    return _long_enough(inputs, "chiba_3_start and chiba_3_end")


def prepare_later(portfolios: Dataset, macro: Dataset) -> Inputs:
    """The later sample as period A, with all the months before it that the same data have."""
    (portfolios, macro), last = later_sample(LATER_START, LATER_END, portfolios, macro)
    first = pd.Period(LATER_START)
    _require(portfolios, first, last, last)
    _require(macro, first - _LONGEST_LAG, last, last)
    series = _joined(portfolios, as_computed(macro.frame.loc[:last], pd.Period(START)))
    written = _joined(portfolios, as_written(macro.frame, LAST_PERIOD[0], last))
    inputs = Inputs(
        {"modern": series, "text": written}, {"A": (first, last)}, portfolios.source, macro.source
    )
    return _long_enough(inputs, f"{portfolios.name} and {macro.name}")
