"""The Euler equation of a consumer with constant relative risk aversion."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from econrep.errors import EstimationError
from econrep.estimation.gmm import Errors
from econrep.estimation.linalg import as_columns, lag_matrix, with_constant
from econrep.estimation.optimize import minimise
from econrep.estimation.results import Array, ChiSquareTest, Estimate, likelihood_ratio_test
from econrep.estimation.var import least_squares, var_moments


def _gross(growth: ArrayLike, returns: ArrayLike) -> Array:
    series = np.hstack([as_columns(growth, "growth"), as_columns(returns, "returns")])
    if (series <= 0).any():
        raise EstimationError("consumption growth and returns must be gross, and so positive")
    return series


def euler_equation(growth: ArrayLike, returns: ArrayLike, lags: int) -> tuple[Errors, Array]:
    """Errors h = beta c^alpha R - 1 in (alpha, beta), and instruments, for `gmm`.

    Hansen and Singleton (1982), equation (4.1). The instruments are a constant and `lags` lags of
    consumption growth c and of each gross return R; the first `lags` rows serve only as lags.
    """
    series = _gross(growth, returns)
    instruments = with_constant(lag_matrix(series, lags))
    log_growth, payoffs = np.log(series[lags:, :1]), series[lags:, 1:]

    def errors(parameters: Array) -> tuple[Array, Array]:
        alpha, beta = parameters
        priced = np.exp(alpha * log_growth) * payoffs
        return beta * priced - 1, np.stack([beta * priced * log_growth, priced], axis=-1)

    return errors, instruments


@dataclass(frozen=True)
class Lognormal(Estimate):
    """`coefficients` are alpha and beta."""

    error_variance: float
    log_likelihood: float
    likelihood_ratio: ChiSquareTest
    observations: int


def lognormal_var(growth: ArrayLike, returns: ArrayLike, lags: int) -> Lognormal:
    """ML for a Gaussian VAR in (log c, log R) under Hansen and Singleton's (1982) (4.5).

    There u = alpha log c + log R is unpredictable, with mean -log beta - Var(u) / 2. With
    a = (alpha, 1), W0 the covariance of the series and W1 that of the VAR's residuals, the other
    parameters concentrate out, and alpha minimises a'W0 a / a'W1 a: the LIML eigenproblem. The
    covariance is the inverse of the observed information.
    """
    logs = np.log(_gross(growth, returns))
    if logs.shape[1] != 2:
        raise EstimationError("the lognormal model takes one return")
    unrestricted = least_squares(var_moments(logs, lags, np.ones(len(logs))))
    count, within = unrestricted.observations, unrestricted.residual_covariance
    mean, total = logs[lags:].mean(axis=0), np.cov(logs[lags:].T, ddof=0)

    def objective(point: Array) -> tuple[float, Array]:
        """Twice the loss of log-likelihood, in alpha, log beta and log Var(u)."""
        weights, variance = np.array([point[0], 1.0]), np.exp(point[2])
        bias = weights @ mean + point[1] + variance / 2
        fitted, left = weights @ total @ weights + bias**2, weights @ within @ weights
        gradient = [
            2 * (total[0] @ weights + bias * mean[0]) / variance - 2 * within[0] @ weights / left,
            2 * bias / variance,
            1 + bias - fitted / variance,
        ]
        return count * (np.log(variance / left) + fitted / variance - 1), count * np.array(gradient)

    roots, vectors = np.linalg.eig(np.linalg.solve(within, total))
    weights = vectors[:, roots.argmin()].real / vectors[1, roots.argmin()].real
    variance = weights @ total @ weights
    found = minimise(
        objective, np.array([weights[0], -weights @ mean - variance / 2, np.log(variance)])
    )
    scale = np.array([1.0, np.exp(found.point[1])])
    log_likelihood = unrestricted.log_likelihood - found.value / 2
    return Lognormal(
        np.array([found.point[0], scale[1]]),
        2 * np.linalg.inv(found.hessian)[:2, :2] * np.outer(scale, scale),
        found.convergence,
        float(np.exp(found.point[2])),
        log_likelihood,
        likelihood_ratio_test(unrestricted.log_likelihood, log_likelihood, 2 * lags - 1),
        count,
    )
