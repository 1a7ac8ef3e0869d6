"""Two-stage least squares, Hansen's estimator and two-stage least absolute deviations."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import linprog

from econrep.errors import EstimationError
from econrep.estimation.gmm import Errors, MomentConditions, inverse_information
from econrep.estimation.linalg import orthonormal_basis, scaled_condition_number
from econrep.estimation.results import Array, Estimate
from econrep.estimation.single_equation.equation import Equation, residuals
from econrep.estimation.single_equation.search import Search, solve
from econrep.estimation.weighting import Weighting, autocovariance, whitener

#: `homoskedastic`: M from a(p) B(p), under (4.15). `general`: M from the moments' autocovariances.
Form = Literal["homoskedastic", "general"]


@dataclass(frozen=True)
class SingleEquation(Estimate):
    """`coefficients` are a and then rho. Variances divide by T."""

    residuals: Array
    #: u'Du for two-stage least squares, u'Z M^-1 Z'u for Hansen's estimator
    minimand: float
    #: The matrix that turns errors into errors of the estimate: (G'DG)^-1 G'D, or with C for D
    influence: Array
    rho: Array


def fit_weighted(
    equation: Equation, weights: Array, search: Search, start: Array | None = None
) -> SingleEquation:
    """Minimise u' A A' u. The covariance returned is (G' A A' G)^-1, still to be scaled."""
    stacked = equation.stacked()
    if weights.shape[1] < equation.size:
        raise EstimationError(
            f"the equation is not identified: it has {equation.size} coefficients "
            f"but {weights.shape[1]} first-stage regressors"
        )
    regressors = orthonormal_basis(stacked[:, 0, 1:], "regressors")
    left = stacked[:, 0, 0]
    spread = np.std(left - regressors @ (left @ regressors))
    if spread <= 1e-12 * np.abs(left).max():
        raise EstimationError("the regressors fit the left side exactly")
    unit = spread * np.linalg.norm(weights) / np.sqrt(weights.shape[1])
    found = solve(np.tensordot(weights, stacked, (0, 0)) / unit, search, start)
    errors, derivative = residuals(stacked, found.coefficients)
    projected = weights.T @ derivative
    bread = inverse_information(projected)
    return SingleEquation(
        found.coefficients,
        bread,
        replace(
            found.convergence, condition_number=scaled_condition_number(projected.T @ projected)
        ),
        errors,
        found.minimand * unit**2,
        bread @ projected.T @ weights.T,
        found.coefficients[equation.x.shape[1] :],
    )


def two_stage(
    equation: Equation, *, search: Search = "global", start: Array | None = None
) -> SingleEquation:
    """Minimise u'Du, D = Z (Z'Z)^-1 Z', with covariance s^2 (G'DG)^-1: (4.3-4) and (4.20).

    `start` is the rho from which the search descends, zero by default.
    """
    fit = fit_weighted(equation, equation.basis(), search, start)
    return replace(fit, covariance=np.mean(fit.residuals**2) * fit.covariance)


def nonlinear_two_stage(errors: Errors, instruments: ArrayLike, start: ArrayLike) -> SingleEquation:
    """(4.3-4) for one equation of any form, given as for `gmm`, whose first step this is."""
    conditions = MomentConditions(errors, instruments)
    found = conditions.first_step(np.asarray(start, dtype=float))
    values, slopes = errors(found.point)
    if values.shape[1] != 1:
        raise EstimationError("two-stage least squares takes one equation")
    basis = conditions.instruments / np.sqrt(conditions.count)
    projected = basis.T @ slopes[:, 0]
    bread = inverse_information(projected)
    return SingleEquation(
        found.point,
        np.mean(values**2) * bread,
        found.convergence,
        values[:, 0],
        found.value,
        bread @ projected.T @ basis.T,
        np.empty(0),
    )


def joint_covariance(fits: Sequence[SingleEquation]) -> Array:
    """The covariance of several equations' 2SLS coefficients on one sample: (4.5-6).

    V(i,j) = s(i,j) (Gi'Di Gi)^-1 Gi'Di Dj Gj (Gj'Dj Gj)^-1.
    """
    if len({len(fit.residuals) for fit in fits}) != 1:
        raise EstimationError("the equations must share one sample")
    return np.block(
        [
            [np.mean(a.residuals * b.residuals) * a.influence @ b.influence.T for b in fits]
            for a in fits
        ]
    )


def hansen_weights(equation: Equation, errors: Array, order: int, form: Form) -> Array:
    """A with A A' = Z M^-1 Z', for errors that are a moving average of this order."""
    basis, weighting = equation.basis(), Weighting(order, "unbiased")
    if form == "general":
        matrix = weighting.covariance(basis * errors[:, None])
    elif form == "homoskedastic":
        count, column = len(errors), errors[:, None]
        scales = [autocovariance(column, p).item() * count / (count - p) for p in range(order + 1)]
        matrix = weighting.covariance(basis, np.array(scales))
    else:
        raise EstimationError(f"unknown form {form!r}: choose homoskedastic or general")
    return basis @ whitener(matrix, "M").T


def hansen(
    equation: Equation, order: int, *, form: Form = "homoskedastic", search: Search = "global"
) -> SingleEquation:
    """Minimise u'Z M^-1 Z'u, with covariance T (G'Z M^-1 Z'G)^-1: (4.12-13) and (4.24-25).

    M comes from the 2SLS residuals, a moving average of this `order` (the longest lead less one).
    """
    first = two_stage(equation, search=search)
    weights = hansen_weights(equation, first.residuals, order, form)
    fit = fit_weighted(equation, weights, search, first.rho)
    converged = first.convergence.converged and fit.convergence.converged
    return replace(
        fit,
        covariance=len(fit.residuals) * fit.covariance,
        convergence=replace(fit.convergence, converged=converged),
    )


@dataclass(frozen=True)
class LeastAbsolute:
    coefficients: Array
    minimand: float


def two_stage_lad(
    equation: Equation, q: float = 0.5, *, search: Search = "global"
) -> LeastAbsolute:
    """Minimise sum |q y + (1 - q) Dy - Dh| as a linear program: (4.29), Amemiya (1982).

    With autoregressive errors the problem is not linear in rho, which stays at its 2SLS value.
    """
    rho = two_stage(equation, search=search).rho
    stacked, basis = equation.stacked(), equation.basis()
    projected = basis @ (basis.T @ (np.concatenate([[1.0], -rho]) @ stacked))
    y = stacked[:, 0, 0]
    target = projected[:, 0] + q * (y - basis @ (y @ basis))
    design, triangle = np.linalg.qr(projected[:, 1:])
    explained = target @ design
    left = target - design @ explained
    scale = np.abs(left).mean() or 1.0
    # The dual program is the smaller one; the coefficients are its multipliers.
    dual = linprog(-left / scale, A_eq=design.T, b_eq=np.zeros(len(triangle)), bounds=(-1, 1))
    if not dual.success:
        raise EstimationError(f"the linear program failed: {dual.message}")
    slopes = np.linalg.solve(triangle, explained - scale * dual.eqlin.marginals)
    return LeastAbsolute(
        np.append(slopes, rho), float(np.abs(target - projected[:, 1:] @ slopes).sum())
    )
