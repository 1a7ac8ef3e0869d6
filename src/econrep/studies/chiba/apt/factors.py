"""The five macroeconomic factors, as the text defines them and as the author computed them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from econrep.data.dataset import Dataset
from econrep.estimation.state_space.likelihood import fit
from econrep.estimation.state_space.model import FREE, Model
from econrep.estimation.state_space.system import System
from econrep.model.source import Source
from econrep.model.table import Mark, Reading
from econrep.studies.cells import fit_marks
from econrep.studies.chiba.summaries import Series

FACTORS = ["MP", "YP", "UTS", "UI", "DEI"]
#: The thesis's labels for French's columns in the file's order; its V is in fact growth.
PORTFOLIOS = ["SV", "SN", "SG", "BV", "BN", "BG"]
PERIODS = {
    "A": ("1941-04", "2000-06"),
    "B": ("1941-04", "1960-12"),
    "C": ("1961-01", "1980-09"),
    "D": ("1980-10", "2000-06"),
}
#: The author's filter for the real rate. Both were fitted to the printed UI and DEI statistics.
_PERSISTENCE, _GAIN = 0.9836, 0.9153
_BOND_YEARS = 20


def _log(series: pd.Series) -> pd.Series:
    return 100 * series.apply(np.log)


def _author(macro: pd.DataFrame) -> Series:
    production, bill = _log(macro["production"]), macro["bill"].shift()
    real = (bill - 100 * (macro["cpi"] / macro["cpi"].shift(12) - 1))[PERIODS["A"][0] :].dropna()
    path = [0.0]
    for value in real:
        path.append(_PERSISTENCE * path[-1] + _GAIN * (value - _PERSISTENCE * path[-1]))
    forecast = _PERSISTENCE * pd.Series(
        path, pd.period_range(end=real.index[-1], periods=len(path))
    )
    factors = {
        "MP": production.diff().shift(),
        "YP": production.diff(11).shift(12),
        "UTS": macro["long"] - bill,
        "UI": forecast.shift() - real,
        "DEI": (bill - forecast).diff(),
    }
    return Series(pd.DataFrame(factors), dict.fromkeys(("UI", "DEI"), (Mark.CALIBRATED,)))


def expected_real_rate(real: pd.Series) -> tuple[pd.Series, tuple[Mark, ...]]:
    """E(t) r(t+1) when r is a random walk plus noise e: Fama and Gibbons (1984), by ML.

    In differences that is stationary, with state (e(t), e(t-1)); the forecast is r(t) - E(t) e(t).
    """
    changes = np.diff(real.to_numpy())[:, None]
    model = Model(
        System(
            np.array([[1.0, -1.0]]),
            np.empty((1, 0)),
            np.array([[FREE]]),
            np.eye(2, k=-1),
            np.diag([FREE, 0]),
        )
    )
    found = fit(model, changes, start=changes.var() * np.array([0.1, 0.45]))
    return real - np.append(0, found.filtered.states[:, 0]), fit_marks(
        found.converged, found.on_boundary
    )


def _text(macro: pd.DataFrame) -> Series:
    production, bill, inflation = (
        _log(macro["production"]),
        macro["bill"] / 12,
        _log(macro["cpi"]).diff(),
    )
    first, last = PERIODS["A"]
    real, marks = expected_real_rate(
        (bill.shift() - inflation)[pd.Period(first) - 2 : last].dropna()
    )
    expected = bill - real
    # A par bond's return over a month: its coupon, less the rise in yield times duration.
    yield_ = macro["long"] / 100
    duration = (1 - (1 + yield_ / 2) ** (-2 * _BOND_YEARS)) / yield_
    bond = macro["long"].shift() / 12 - duration * macro["long"].diff()
    factors = {
        "MP": production.diff().shift(-1),
        "YP": production.diff(12).shift(-12),
        "UTS": bond - bill.shift(),
        "UI": inflation - expected.shift(),
        "DEI": expected.diff(),
    }
    return Series(pd.DataFrame(factors), dict.fromkeys(("UI", "DEI"), marks))


@dataclass(frozen=True)
class Inputs:
    """Each reading's portfolios and factors over period A, NaN before a series starts."""

    readings: dict[Reading, Series]
    returns_source: Source
    macro_source: Source

    @property
    def source(self) -> Source:
        return self.returns_source + self.macro_source

    def select(self, names: list[str], period: str = "A") -> dict[Reading, Series]:
        first, last = PERIODS[period]
        return {
            key: Series(series.frame.loc[first:last, names], series.marks)
            for key, series in self.readings.items()
        }

    def late_starts(self, names: list[str], period: str = "A") -> list[str]:
        """A note on the series that start after the period does, if any."""
        frame = self.select(names, period)["author"].frame
        late: dict[object, list[str]] = {}
        for name in names:
            if (first := frame[name].first_valid_index()) != frame.index[0]:
                late.setdefault(first, []).append(name)
        listed = "; ".join(f"{', '.join(found)} from {first}" for first, found in late.items())
        return (
            [
                f"The sample is cut short, as the data do not reach back to {frame.index[0]}: "
                f"{listed}."
            ]
            if late
            else []
        )


def prepare(portfolios: Dataset, macro: Dataset) -> Inputs:
    # The data may start late, but must leave at least half of period B.
    first, last = PERIODS["A"]
    portfolios.sample("1951-01", last)
    macro.sample("1949-01", last)
    returns = portfolios.frame.set_axis(PORTFOLIOS, axis=1)
    dates = pd.period_range(first, last, freq="M")
    readings: dict[Reading, Series] = {"author": _author(macro.frame), "text": _text(macro.frame)}
    joined = {
        key: Series(returns.reindex(dates).join(series.frame), series.marks)
        for key, series in readings.items()
    }
    return Inputs(joined, portfolios.source, macro.source)
