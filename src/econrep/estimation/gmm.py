"""Generalised method of moments for any model of the form E[h(t, b) (x) z(t)] = 0."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from econrep.errors import EstimationError
from econrep.estimation.linalg import as_columns, orthonormal_basis, scaled_condition_number
from econrep.estimation.optimize import Minimum, minimise
from econrep.estimation.results import Array, ChiSquareTest, Estimate
from econrep.estimation.weighting import Weighting, whitener

#: Parameters to the errors h (T x m) and their derivatives (T x m x parameters).
Errors = Callable[[Array], tuple[Array, Array]]
Method = Literal["two_step", "iterated", "continuous"]


@dataclass(frozen=True)
class GMM(Estimate):
    j_test: ChiSquareTest
    observations: int
    method: Method
    weighting: Weighting


class MomentConditions:
    """f(t) = h(t) (x) z(t). The instruments are orthonormalised, which changes no estimate."""

    def __init__(self, errors: Errors, instruments: ArrayLike):
        self.errors = errors
        basis = orthonormal_basis(as_columns(instruments, "instruments"), "instruments")
        self.count = len(basis)
        self.instruments = basis * np.sqrt(self.count)

    def values(self, parameters: Array) -> Array:
        errors = self.errors(parameters)[0]
        return (errors[:, :, None] * self.instruments[:, None, :]).reshape(self.count, -1)

    def means(self, parameters: Array) -> tuple[Array, Array]:
        """g, the mean of f, and its derivative D."""
        errors, slopes = self.errors(parameters)
        derivative = np.einsum("tmk,tq->mqk", slopes, self.instruments).reshape(-1, len(parameters))
        return (errors.T @ self.instruments).ravel() / self.count, derivative / self.count

    def minimise(self, start: Array, root: Array) -> Minimum:
        """Minimise T g' W g for the fixed weights W = root' root."""

        def objective(parameters: Array) -> tuple[float, Array]:
            mean, derivative = (root @ part for part in self.means(parameters))
            return float(self.count * mean @ mean), 2 * self.count * mean @ derivative

        return minimise(objective, start)

    def first_step(self, start: Array) -> Minimum:
        """Weights inv(I (x) Z'Z / T): nonlinear two-stage least squares."""
        errors = as_columns(self.errors(start)[0], "the errors at the starting values")
        if len(errors) != self.count:
            raise EstimationError(
                f"there are {len(errors)} errors but {self.count} instrument rows"
            )
        size = errors.shape[1] * self.instruments.shape[1]
        if size < len(start):
            raise EstimationError(
                f"there are more parameters ({len(start)}) than moment conditions ({size})"
            )
        if size >= self.count:
            raise EstimationError(
                f"{self.count} observations are too few for {size} moment conditions"
            )
        return self.minimise(start, np.eye(size))

    def continuously_updated(self, parameters: Array, weighting: Weighting) -> tuple[float, Array]:
        """T g(b)' S(b)^-1 g(b) and its gradient: Hansen, Heaton and Yaron (1996)."""
        values = self.values(parameters)
        try:
            root = whitener(weighting.covariance(values))
        except (EstimationError, np.linalg.LinAlgError):
            return np.inf, parameters
        mean = values.mean(axis=0)
        multiplier = root.T @ root @ mean
        slopes = self.errors(parameters)[1]
        by_error = self.instruments @ multiplier.reshape(slopes.shape[1], -1).T
        moved = np.einsum("tm,tmk->tk", by_error, slopes)
        through_weights = weighting.covariance(np.column_stack([values @ multiplier, moved]))[0, 1:]
        gradient = 2 * (moved.mean(axis=0) - through_weights)
        return self.count * mean @ multiplier, self.count * gradient


def inverse_information(weighted_derivative: Array) -> Array:
    """(D' W D)^-1 from W^(1/2) D, refused where the parameters are not identified."""
    if scaled_condition_number(weighted_derivative.T @ weighted_derivative) > 1e15:
        raise EstimationError("the instruments do not identify the coefficients")
    root = np.linalg.inv(np.linalg.qr(weighted_derivative, mode="r"))
    return root @ root.T


def gmm(
    errors: Errors,
    instruments: ArrayLike,
    start: ArrayLike,
    *,
    method: Method = "two_step",
    weighting: Weighting | None = None,
) -> GMM:
    """Minimise T g' S^-1 g: Hansen (1982); Hansen and Singleton (1982), section 3.

    S comes from the first step (`two_step`), is renewed until the estimate stays put (`iterated`),
    or moves with the parameters (`continuous`). The covariance (D' S^-1 D)^-1 / T and the J test,
    which is the minimum itself, use the last step's S.
    """
    if method not in get_args(Method):
        raise EstimationError(
            f"unknown method {method!r}: choose from {', '.join(get_args(Method))}"
        )
    weighting = weighting or Weighting()
    conditions = MomentConditions(errors, instruments)
    found = conditions.first_step(np.asarray(start, dtype=float))
    converged = found.convergence.converged
    for _ in range(500):
        previous = found.point
        root = whitener(weighting.covariance(conditions.values(previous)))
        found = conditions.minimise(previous, root)
        step = found.point - previous
        if method != "iterated" or step @ found.hessian @ step < 1e-13:
            break
    else:
        converged = False
    if method == "continuous":
        found = minimise(lambda at: conditions.continuously_updated(at, weighting), found.point)
        root = whitener(weighting.covariance(conditions.values(found.point)))
    df = len(root) - len(found.point)
    return GMM(
        found.point,
        inverse_information(root @ conditions.means(found.point)[1]) / conditions.count,
        replace(found.convergence, converged=converged and found.convergence.converged),
        ChiSquareTest(found.value, df) if df else ChiSquareTest(None, 0, "exactly identified"),
        conditions.count,
        method,
        weighting,
    )


def s_statistics(errors: Errors, instruments: ArrayLike, points: Array) -> tuple[Array, int]:
    """Stock and Wright's (2000) S(b) = T g' V^-1 g at each row of `points`, and its df.

    V is the centred covariance of the moments at b. At the true b, S is chi-square however weak
    the instruments are, so the points below a critical value form a confidence set.
    """
    conditions, weighting = MomentConditions(errors, instruments), Weighting(centre=True)
    statistics = np.empty(len(points))
    for row, point in enumerate(points):
        values = conditions.values(point)
        mean = np.ones(conditions.count) @ values / conditions.count
        statistics[row] = (
            conditions.count * mean @ np.linalg.solve(weighting.covariance(values), mean)
        )
    return statistics, len(mean)
