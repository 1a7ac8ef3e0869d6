"""Two-stage least squares, Hansen's estimator and two-stage least absolute deviations."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import block_diag
from scipy.optimize import linprog

from econrep.errors import EstimationError
from econrep.estimation import inputs
from econrep.estimation.linalg import scaled_condition_number
from econrep.estimation.moment_conditions import (
    Errors,
    MomentConditions,
    least_squares_map,
    named_start,
)
from econrep.estimation.results import Array
from econrep.estimation.single_equation.equation import Equation, Form, residuals, standardised
from econrep.estimation.single_equation.fit import LeastAbsolute, SingleEquation, overidentification
from econrep.estimation.single_equation.search import UNIDENTIFIED, Search, solve
from econrep.estimation.weighting import Weighting, autocovariance, whitener

#: Of a projected unit vector: anything shorter is rounding
NEGLIGIBLE = 1e-9


def check_call(equation: Equation, search: Search) -> None:
    if not isinstance(equation, Equation):
        raise EstimationError(f"equation must be an Equation, not {type(equation).__name__}")
    inputs.choice(search, "search", get_args(Search))


def require_instruments(coefficients: int, instruments: int) -> None:
    if instruments < coefficients:
        raise EstimationError(
            f"the equation is not identified: it has {coefficients} coefficients "
            f"but {instruments} first-stage regressors"
        )


def fit_weighted(
    equation: Equation, weights: Array, search: Search, start: ArrayLike | None = None
) -> SingleEquation:
    """Minimise u' A A' u. The covariance returned is (G' A A' G)^-1, still to be scaled."""
    stacked, change = standardised(equation.stacked(), equation.names)
    require_instruments(equation.size, weights.shape[1])
    given = inputs.vector([] if start is None else start, "start")
    if len(given) > equation.ar_order:
        raise EstimationError(f"start has {len(given)} values, but rho has {equation.ar_order}")
    # The estimate does not depend on the size of A, but the search's tolerances would.
    size, unit = np.linalg.norm(weights) / np.sqrt(weights.shape[1]), 1 / change[0, 0]
    weighted = np.tensordot(weights / size, stacked, (0, 0))
    found = solve(weighted, search, np.pad(given, (0, equation.ar_order - len(given))))
    projected = residuals(weighted, found.coefficients)[1]
    if np.linalg.svd(projected, compute_uv=False)[-1] < NEGLIGIBLE:
        raise EstimationError(UNIDENTIFIED)
    slopes, rho = np.split(found.coefficients, [equation.x.shape[1]])
    to_units = block_diag(unit * change[1:, 1:], np.eye(len(rho)))
    root = to_units @ np.linalg.pinv(projected) / (size * unit)
    errors = unit * residuals(stacked, found.coefficients)[0]
    variation = np.var(equation.y[equation.sample])
    return SingleEquation(
        np.append(-unit * change[1:] @ np.append(1.0, -slopes), rho),
        root @ root.T,
        replace(found.convergence, condition_number=scaled_condition_number(root @ root.T)),
        errors,
        float(found.minimand * (size * unit) ** 2),
        root @ weights.T,
        rho,
        names=equation.coefficient_names,
        overidentification=overidentification(0.0, weights.shape[1] - equation.size),
        r_squared=float(1 - np.mean(errors**2) / variation) if variation else None,
        rows=equation.sample,
        ma_order=equation.ma_order,
    )


def _scaled(fit: SingleEquation, variance: float) -> SingleEquation:
    """The fit whose moments A'u have this `variance`."""
    return replace(
        fit,
        covariance=variance * fit.covariance,
        overidentification=overidentification(fit.minimand / variance, fit.overidentification.df),
    )


def two_stage(
    equation: Equation, *, search: Search = "global", start: ArrayLike | None = None
) -> SingleEquation:
    """Minimise u'Du, D = Z (Z'Z)^-1 Z', with covariance s^2 (G'DG)^-1: (4.3-4) and (4.20).

    `start` is the rho from which the search descends, zero by default. Where leads make the errors
    a moving average that covariance is wrong, and Newey and West's takes its place.
    """
    check_call(equation, search)
    fit = fit_weighted(equation, equation.basis(), search, start)
    return _scaled(fit, fit.equation_error**2).under_moving_average(equation.ma_order)


def nonlinear_two_stage(errors: Errors, instruments: ArrayLike, start: Any) -> SingleEquation:
    """(4.3-4) for one equation of any form, given as for `gmm`, whose first step this is."""
    conditions = MomentConditions(errors, instruments)
    point, names = named_start(errors, start)
    found = conditions.first_step(point)
    values, slopes = conditions.errors(found.point)
    if values.shape[1] != 1:
        raise EstimationError("two-stage least squares takes one equation")
    basis = conditions.instruments / np.sqrt(conditions.count)
    root = least_squares_map(basis.T @ slopes[:, 0])
    fit = SingleEquation(
        found.point,
        root @ root.T,
        found.convergence,
        values[:, 0],
        found.value,
        root @ basis.T,
        np.empty(0),
        names=names,
        overidentification=overidentification(0.0, basis.shape[1] - len(root)),
        method="Nonlinear two-stage least squares",
    )
    return _scaled(fit, fit.equation_error**2)


def joint_covariance(fits: Sequence[SingleEquation]) -> Array:
    """The covariance of several equations' 2SLS coefficients on one sample: (4.5-6).

    V(i,j) = s(i,j) (Gi'Di Gi)^-1 Gi'Di Dj Gj (Gj'Dj Gj)^-1.
    """
    if not isinstance(fits, Sequence) or {type(fit) for fit in fits} != {SingleEquation}:
        raise EstimationError("fits must be a list of two-stage least squares fits")
    samples = {fit.rows for fit in fits} - {None}
    if len({len(fit.residuals) for fit in fits}) > 1 or len(samples) > 1:
        raise EstimationError("the equations must share one sample")
    if any(fit.ma_order for fit in fits):
        raise EstimationError("the covariance across equations needs errors with no moving average")
    return np.block(
        [
            [np.mean(a.residuals * b.residuals) * a.influence @ b.influence.T for b in fits]
            for a in fits
        ]
    )


def moment_covariance(equation: Equation, errors: Array) -> Array:
    """M for the equation's moving average and form, with its orthonormal basis for Z."""
    basis, weighting = equation.basis(), Weighting(equation.ma_order, "unbiased")
    count, column = len(errors), errors[:, None]
    if equation.form == "general":
        return weighting.covariance(basis * column)
    lags = range(min(equation.ma_order + 1, count))
    scales = [autocovariance(column, p).item() * count / (count - p) for p in lags]
    return weighting.covariance(basis, np.array(scales))


def hansen_weights(equation: Equation, errors: Array) -> Array:
    """A with A A' = Z M^-1 Z'."""
    return equation.basis() @ whitener(moment_covariance(equation, errors), "M").T


def hansen(
    equation: Equation,
    order: int | None = None,
    *,
    form: Form | None = None,
    search: Search = "global",
) -> SingleEquation:
    """Minimise u'Z M^-1 Z'u, with covariance T (G'Z M^-1 Z'G)^-1: (4.12-13) and (4.24-25).

    M comes from the 2SLS residuals, a moving average of this `order` (the longest lead less one).
    `order` and `form` are the equation's by default.
    """
    check_call(equation, search)
    if order is not None:
        order = inputs.whole_number(order, "order", 0, len(equation.sample) - 1)
        equation = replace(equation, lead=0, ma_order=order)
    equation = replace(equation, form=equation.form if form is None else form)
    first = fit_weighted(equation, equation.basis(), search)
    fit = fit_weighted(equation, hansen_weights(equation, first.residuals), search, first.rho)
    return replace(
        _scaled(fit, len(fit.residuals)),
        convergence=fit.convergence if first.convergence.converged else first.convergence,
        method=f"Hansen's estimator, {equation.form} M of order {equation.ma_order}",
    )


def two_stage_lad(
    equation: Equation, q: float = 0.5, *, search: Search = "global"
) -> LeastAbsolute:
    """Minimise sum |q y + (1 - q) Dy - Dh| as a linear program: (4.29), Amemiya (1982).

    q is a weight from 0 to 1, not a quantile. With autoregressive errors the problem is not linear
    in rho, which stays at its 2SLS value.
    """
    q = inputs.number(q, "q", 0, 1)
    first = two_stage(equation, search=search)
    stacked, basis = equation.stacked(), equation.basis()
    design, triangle = np.linalg.qr(basis.T @ (np.append(1.0, -first.rho) @ stacked[..., 1:]))
    design, y = basis @ design, stacked[:, 0, 0]
    # What the 2SLS estimate leaves, so that the program's tolerances are in the errors' units
    left = basis @ (first.residuals @ basis) + q * (y - basis @ (y @ basis))
    scale = np.abs(left).mean() or 1.0
    # The dual program is the smaller one; the coefficients are its multipliers.
    dual = linprog(-left / scale, A_eq=design.T, b_eq=np.zeros(len(triangle)), bounds=(-1, 1))
    if not dual.success:
        raise EstimationError(f"the linear program failed: {dual.message}")
    step = -scale * dual.eqlin.marginals
    coefficients = first.coefficients + np.pad(np.linalg.solve(triangle, step), (0, len(first.rho)))
    minimand = float(np.abs(left - design @ step).sum())
    return LeastAbsolute(coefficients, minimand, first.names, q, first.convergence)
