"""The expectations theory of the term structure as a restriction on a bivariate VAR.

The short rate comes first and the long rate second, in the order of `var_moments`.
"""

from dataclasses import dataclass, replace

import numpy as np

from econrep.errors import EstimationError
from econrep.estimation.derivatives import complex_step
from econrep.estimation.optimize import minimise
from econrep.estimation.results import Array, ChiSquareTest, wald_test
from econrep.estimation.var import VAR, Moments, companion, least_squares


@dataclass(frozen=True)
class Average:
    """The long rate is the mean of the next n expected short rates: Sargent's (1978) (1)."""

    periods: int

    def weights(self, transition: Array) -> Array:
        """(I + A + ... + A^(n-1)) / n, a corner of the nth power of [[A, I], [0, I]]."""
        size = transition.shape[-1]
        stacked = np.zeros((*transition.shape[:-2], 2 * size, 2 * size), dtype=transition.dtype)
        stacked[..., :size, :size] = transition
        stacked[..., :size, size:] = stacked[..., size:, size:] = np.eye(size)
        return np.linalg.matrix_power(stacked, self.periods)[..., :size, size:] / self.periods


@dataclass(frozen=True)
class Discounted:
    """The long rate weights expected short rates by (1 - g) g^j: Sargent's footnotes 4 and 7."""

    factor: float

    def weights(self, transition: Array) -> Array:
        """(1 - g) (I - g A)^-1."""
        if self.factor * np.abs(np.linalg.eigvals(transition)).max() >= 1:
            raise EstimationError("the discounted sum of expected short rates diverges")
        identity = np.eye(transition.shape[-1])
        return (1 - self.factor) * np.linalg.inv(identity - self.factor * transition)


Bond = Average | Discounted


def _implied_row(coefficients: Array, bond: Bond) -> Array:
    """The right side of (9), c A (I + A + ... + A^(n-1)) / n, from both rows in one vector."""
    matrix = coefficients.reshape(*coefficients.shape[:-1], 2, -1)
    return (matrix[..., :1, :] @ bond.weights(companion(matrix)))[..., 0, :]


def long_rate_row(short_row: Array, bond: Bond) -> Array:
    """(gamma, delta) = phi(alpha, beta): Sargent's (11), by iterating on (10) from zero."""
    row = np.zeros_like(short_row)
    for _ in range(2000):
        row, previous = _implied_row(np.concatenate([short_row, row]), bond), row
        change = np.abs(row - previous).max()
        if change < 1e-14:
            return row
        if not change < 1e3:
            break
    raise EstimationError(
        "iteration (10) on the long rate's coefficients does not converge: "
        "the short rate's equation is too persistent"
    )


def _restricted(free: Array, included: np.ndarray, bond: Bond) -> tuple[Array, Array]:
    """Both rows, and their derivative by the free coefficients (implicit function theorem)."""
    width = len(included)
    short_row = np.eye(width)[:, included] @ free
    both = np.concatenate([short_row, long_rate_row(short_row, bond)])
    slopes = complex_step(lambda at: [_implied_row(at, bond)], both, np.eye(2 * width))[0].T
    response = np.linalg.solve(np.eye(width) - slopes[:, width:], slopes[:, :width])
    return both, np.vstack([np.eye(width), response])[:, included]


def two_step(moments: Moments, bond: Bond, included: np.ndarray | None = None) -> VAR:
    """Least squares for the short rate and (11) for the long; delta-method standard errors."""
    included = np.ones(len(moments.xx), dtype=bool) if included is None else included
    unrestricted = least_squares(moments, included)
    free = np.flatnonzero(included)
    both, slopes = _restricted(unrestricted.coefficients[free], included, bond)
    return replace(
        unrestricted,
        coefficients=both,
        covariance=slopes @ unrestricted.covariance[np.ix_(free, free)] @ slopes.T,
        residual_covariance=moments.residual_covariance(both.reshape(2, -1)),
    )


def maximum_likelihood(moments: Moments, bond: Bond, included: np.ndarray | None = None) -> VAR:
    """Minimise T/2 log |V| subject to (11): Sargent's (13). Covariance: the inverse Hessian."""
    included = np.ones(len(moments.xx), dtype=bool) if included is None else included
    count = moments.observations

    def objective(free: Array) -> tuple[float, Array]:
        try:
            both, slopes = _restricted(free, included, bond)
        except EstimationError:
            return np.inf, free
        matrix = both.reshape(2, -1)
        covariance = moments.residual_covariance(matrix)
        gradient = np.linalg.solve(covariance, matrix @ moments.xx - moments.yx).ravel()
        return count / 2 * np.linalg.slogdet(covariance)[1], count * gradient @ slopes

    found = minimise(objective, two_step(moments, bond, included).matrix[0, included])
    both, slopes = _restricted(found.point, included, bond)
    return VAR(
        both,
        slopes @ np.linalg.solve(found.hessian, slopes.T),
        found.convergence,
        moments.residual_covariance(both.reshape(2, -1)),
        count,
    )


def campbell_shiller(fit: VAR, lags: int, periods: int) -> ChiSquareTest:
    """Wald test, in a VAR of the short rate's change and the spread, that the spread is

    S(t) = sum_{j=1..n-1} (1 - j/n) E(t) dR(t+j), up to a constant: Campbell and Shiller (1991).
    """

    def distance(coefficients: Array) -> list[Array]:
        transition = companion(
            coefficients.reshape(*coefficients.shape[:-1], 2, -1)[..., : 2 * lags]
        )
        forecast, spread = transition[..., :1, :], -np.eye(2 * lags)[lags]
        for ahead in range(1, periods):
            spread = spread + (1 - ahead / periods) * forecast[..., 0, :]
            forecast = forecast @ transition
        return [spread]

    slopes = complex_step(distance, fit.coefficients, np.eye(len(fit.coefficients)))[0]
    return wald_test(distance(fit.coefficients)[0], slopes.T @ fit.covariance @ slopes)
