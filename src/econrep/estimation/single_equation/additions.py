"""Chi-square tests of additions to an equation: section 4.5.

Each returns the reason instead of a number where it is not defined.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from econrep.errors import EstimationError
from econrep.estimation.results import Array, ChiSquareTest
from econrep.estimation.single_equation.equation import Equation, shifted
from econrep.estimation.single_equation.estimators import (
    Form,
    SingleEquation,
    fit_weighted,
    hansen_weights,
    two_stage,
)
from econrep.estimation.single_equation.search import Search


def or_reason(statistic: Callable[[], float], df: int) -> ChiSquareTest:
    try:
        return ChiSquareTest(statistic(), df)
    except EstimationError as error:
        return ChiSquareTest(None, df, str(error))


def improvement(smaller: SingleEquation, *larger: SingleEquation) -> float:
    """The fall in the minimand. The larger fits start from the smaller, so it is not negative."""
    if not all(fit.convergence.converged for fit in (smaller, *larger)):
        raise EstimationError("the search over rho did not converge")
    return max(smaller.minimand - sum(fit.minimand for fit in larger), 0.0)


def _chi_square(smaller: Equation, larger: Equation, search: Search) -> float:
    """(S** - S*) / s^2 (Andrews and Fair 1988), with the larger equation's SSR / (T - k)."""
    restricted = two_stage(smaller, search=search)
    fit = two_stage(larger, search=search, start=restricted.rho)
    variance = fit.residuals @ fit.residuals / (len(fit.residuals) - larger.size)
    return float(improvement(restricted, fit) / variance)


def added_variables_test(
    equation: Equation, added: Array, instruments: Array | None = None, *, search: Search = "global"
) -> ChiSquareTest:
    """Do the columns of `added` belong? Any further `instruments` join z in both fits."""

    def statistic() -> float:
        base = equation if instruments is None else equation.with_instruments(instruments)
        return _chi_square(base, base.with_regressors(added), search)

    return or_reason(statistic, added.shape[1])


def lags_test(equation: Equation, lagged: Array, *, search: Search = "global") -> ChiSquareTest:
    """Add predetermined variables. They and their autoregressive lags join z."""
    instruments = np.hstack([shifted(lagged, lag) for lag in range(equation.ar_order + 1)])
    return added_variables_test(equation, lagged, instruments, search=search)


def trend_test(equation: Equation, *, search: Search = "global") -> ChiSquareTest:
    """Add a linear trend, to z as well."""
    trend = np.arange(1.0, len(equation.y) + 1)[:, None]
    return added_variables_test(equation, trend, trend, search=search)


def rho_test(equation: Equation, order: int, *, search: Search = "global") -> ChiSquareTest:
    """Raise the errors' autoregression to `order`. That many lags of y and x join z."""

    def statistic() -> float:
        if order <= equation.ar_order:
            raise EstimationError(f"the errors already have order {equation.ar_order}")
        rows = range(order, len(equation.y)) if equation.rows is None else equation.rows
        both = np.column_stack([equation.y, equation.x])
        lags = np.hstack([shifted(both, lag) for lag in range(1, order + 1)])
        base = replace(equation, rows=rows).with_instruments(lags)
        return _chi_square(base, replace(base, ar_order=order), search)

    return or_reason(statistic, order - equation.ar_order)


def leads_test(
    equation: Equation,
    led: Array,
    leads: int,
    *,
    quadratic: bool = False,
    form: Form = "homoskedastic",
    search: Search = "global",
) -> ChiSquareTest:
    """Add the columns of `led` at t+1, ..., t+leads. The sample ends that much earlier; z stays.

    With `quadratic` the leads' coefficients lie on a parabola that reaches zero at leads + 1. One
    lead is tested by 2SLS. More use (SS** - SS*) / T with Hansen's estimator, and in both fits the
    M of the larger equation.
    """
    ahead = np.arange(1, leads + 1)
    values = np.stack([shifted(led, -int(lead)) for lead in ahead], axis=-1)
    if quadratic:
        values = values @ np.column_stack([ahead - (leads + 1), ahead**2 - (leads + 1) ** 2])
    added = values.reshape(len(led), -1)
    smaller = replace(equation, rows=equation.sample[:-leads])
    larger = smaller.with_regressors(added)

    def statistic() -> float:
        if leads == 1:
            return _chi_square(smaller, larger, search)
        base = two_stage(smaller, search=search)
        first = two_stage(larger, search=search, start=base.rho)
        weights = hansen_weights(larger, first.residuals, leads - 1, form)
        restricted = fit_weighted(smaller, weights, search, base.rho)
        fit = fit_weighted(larger, weights, search, restricted.rho)
        return improvement(restricted, fit) / len(fit.residuals)

    return or_reason(statistic, added.shape[1])
