"""The five macroeconomic factors, as the text defines them and as the author computed them."""

import numpy as np
import pandas as pd

from econrep.estimation.state_space.likelihood import fit
from econrep.estimation.state_space.model import FREE, Model
from econrep.estimation.state_space.system import System
from econrep.model.table import Mark
from econrep.studies.cells import fit_marks
from econrep.studies.chiba.summaries import Series

FACTORS = ["MP", "YP", "UTS", "UI", "DEI"]
#: The author's filter for the real rate. Both were fitted to the printed UI and DEI statistics.
_PERSISTENCE, _GAIN = 0.9836, 0.9153
_BOND_YEARS = 20


def _log(series: pd.Series) -> pd.Series:
    return 100 * series.apply(np.log)


def _unbroken(series: pd.Series) -> pd.Series:
    """The last run of months without a gap, which is all that a filter can use."""
    known = series.loc[: series.last_valid_index()]
    return known[known.notna()[::-1].cummin()[::-1]]


def as_computed(macro: pd.DataFrame, first: pd.Period) -> Series:
    """The series that have the printed statistics. The real rate is filtered from `first` on."""
    production, bill = _log(macro["production"]), macro["bill"].shift()
    real = _unbroken((bill - 100 * (macro["cpi"] / macro["cpi"].shift(12) - 1)).loc[first:])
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


def as_written(macro: pd.DataFrame, first: pd.Period, last: pd.Period) -> Series:
    """The series of section 3.4.2. The real rate's model is fitted from `first` to `last`."""
    production, bill, inflation = (
        _log(macro["production"]),
        macro["bill"] / 12,
        _log(macro["cpi"]).diff(),
    )
    real, marks = expected_real_rate(_unbroken((bill.shift() - inflation).loc[first - 2 : last]))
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
