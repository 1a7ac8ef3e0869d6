"""Chi-square tests of additions to an equation: section 4.5.

Bad arguments raise `EstimationError`. A test that these data leave undefined gives the reason
instead of a number.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from econrep.errors import EstimationError
from econrep.estimation import inputs
from econrep.estimation.results import Array, ChiSquareTest
from econrep.estimation.single_equation.equation import Equation, Form, shifted
from econrep.estimation.single_equation.estimators import check_call, fit_weighted, hansen_weights
from econrep.estimation.single_equation.fit import SingleEquation
from econrep.estimation.single_equation.search import Search, Solution


def or_reason(statistic: Callable[[], float], df: int) -> ChiSquareTest:
    try:
        return ChiSquareTest(statistic(), df)
    except EstimationError as error:
        return ChiSquareTest(None, df, str(error))


def improvement(smaller: SingleEquation | Solution, *larger: SingleEquation | Solution) -> float:
    """The fall in the minimand. The larger fits start from the smaller: only rounding raises it."""
    for fit in (smaller, *larger):
        if not fit.convergence.converged:
            raise EstimationError(fit.convergence.reason)
    fall = smaller.minimand - sum(fit.minimand for fit in larger)
    if fall < -1e-6 * smaller.minimand - 1e-20:
        raise EstimationError("the larger equation fits worse than the smaller")
    return max(fall, 0.0)


def nested_chi_square(smaller: Equation, larger: Equation, search: Search) -> float:
    """(S** - S*) / s^2 (Andrews and Fair 1988), with the larger equation's SSR / (T - k).

    If the larger equation's errors are a moving average, (SS** - SS*) / T from Hansen's estimator,
    with that equation's M in both fits.
    """
    basis = larger.basis()
    restricted = fit_weighted(smaller, basis, search)
    fit = fit_weighted(larger, basis, search, restricted.rho)
    if not larger.ma_order:
        variance = fit.residuals @ fit.residuals / (len(basis) - larger.size)
        return float(improvement(restricted, fit) / variance)
    weights = hansen_weights(larger, fit.residuals)
    restricted = fit_weighted(smaller, weights, search, restricted.rho)
    fit = fit_weighted(larger, weights, search, restricted.rho)
    return improvement(restricted, fit) / len(basis)


def _columns(equation: Equation, values: ArrayLike, name: str, search: Search) -> Array:
    check_call(equation, search)
    columns = equation.checked(values, name)[0]
    if not columns.shape[1]:
        raise EstimationError(f"{name} has no columns")
    return columns


def added_variables_test(
    equation: Equation,
    added: ArrayLike,
    instruments: ArrayLike | None = None,
    *,
    search: Search = "global",
) -> ChiSquareTest:
    """Do the columns of `added` belong? Any further `instruments` join z in both fits."""
    count = _columns(equation, added, "added", search).shape[1]
    if instruments is not None:
        equation.checked(instruments, "instruments")
        inputs.same_rows(added=added, instruments=instruments)

    def statistic() -> float:
        equation.with_regressors(added).stacked()  # A gap in `added` is named as its own.
        base = equation if instruments is None else equation.with_instruments(instruments)
        return nested_chi_square(base, base.with_regressors(added), search)

    return or_reason(statistic, count)


def _lags(series: Array, first: int, count: int) -> Array:
    return np.hstack([shifted(series, first + lag) for lag in range(count)])


def lags_test(equation: Equation, lagged: ArrayLike, *, search: Search = "global") -> ChiSquareTest:
    """Add predetermined variables. They and their autoregressive lags join z.

    In an equation with leads a lag may still lie ahead, so they join z that much earlier.
    """
    columns = _columns(equation, lagged, "lagged", search)
    instruments = _lags(columns, equation.lead, equation.ar_order + 1)
    return added_variables_test(equation, lagged, instruments, search=search)


def trend_test(equation: Equation, *, search: Search = "global") -> ChiSquareTest:
    """Add a linear trend, to z as well."""
    check_call(equation, search)
    trend = np.arange(1.0, len(equation.y) + 1)
    test = added_variables_test(equation, trend, trend, search=search)
    return replace(test, reason=test.reason.replace("collinear: added", "collinear: the trend"))


def rho_test(equation: Equation, order: int, *, search: Search = "global") -> ChiSquareTest:
    """Raise the errors' autoregression to `order`. That many lags of y and x join z.

    With leads, z moves back by `order` and the lags by the lead as well: section 4.3, footnote 4.
    """
    check_call(equation, search)
    order = inputs.whole_number(order, "order", 1, len(equation.y) - 1)

    def statistic() -> float:
        if order <= equation.ar_order:
            raise EstimationError(f"the errors already have order {equation.ar_order}")
        first = 1 + (equation.lead + order) * bool(equation.lead)
        earliest = order + first - 1
        rows = range(earliest, len(equation.y)) if equation.rows is None else equation.rows
        lags = _lags(np.column_stack([equation.y, equation.x]), first, order)
        if rows.start < order:
            raise EstimationError(f"errors of order {order} have no value for row {rows.start}")
        base = replace(equation, rows=rows)
        if equation.lead:
            base = replace(base, ar_order=order - equation.ar_order).with_earlier_instruments()
        base = replace(base, ar_order=equation.ar_order).with_instruments(lags)
        return nested_chi_square(base, replace(base, ar_order=order), search)

    return or_reason(statistic, order - equation.ar_order)


def with_leads(
    equation: Equation, led: Array, leads: int, quadratic: bool = False
) -> tuple[Equation, Equation]:
    """The equation without and with the leads, on the sample that both allow."""
    ahead = np.arange(1, leads + 1)
    values = np.stack([shifted(led, -int(lead)) for lead in ahead], axis=-1)
    if quadratic:
        values = values @ np.column_stack([ahead - (leads + 1), ahead**2 - (leads + 1) ** 2])
    smaller = replace(equation, rows=equation.sample[:-leads], lead=max(leads, equation.lead))
    return smaller, smaller.with_regressors(values.reshape(len(led), -1))


def leads_test(
    equation: Equation,
    led: ArrayLike,
    leads: int,
    *,
    quadratic: bool = False,
    form: Form | None = None,
    move_back: bool = True,
    search: Search = "global",
) -> ChiSquareTest:
    """Add the columns of `led` at t+1, ..., t+leads. The sample ends that much earlier.

    With `quadratic` the leads' coefficients lie on a parabola that reaches zero at leads + 1. One
    lead is tested by 2SLS and more by Hansen's estimator. With autoregressive errors z moves back
    by their order (section 4.3, footnote 4), unless the equation has leads already or `move_back`
    is off, as in Fair's program.
    """
    columns = _columns(equation, led, "led", search)
    leads = inputs.whole_number(leads, "leads", 2 if quadratic else 1, len(equation.sample) - 1)
    equation = replace(equation, form=equation.form if form is None else form)

    def statistic() -> float:
        moved = move_back and equation.ar_order and not equation.lead
        base = equation.with_earlier_instruments() if moved else equation
        return nested_chi_square(*with_leads(base, columns, leads, quadratic), search)

    return or_reason(statistic, columns.shape[1] * (2 if quadratic else leads))
