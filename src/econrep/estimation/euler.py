"""The Euler equation of a consumer with constant relative risk aversion."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from econrep.errors import EstimationError
from econrep.estimation.gmm import Errors
from econrep.estimation.linalg import (
    as_columns,
    lag_matrix,
    orthonormal_basis,
    scaled_condition_number,
    with_constant,
)
from econrep.estimation.results import Array, ChiSquareTest, Convergence, Estimate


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


class LognormalSolution(NamedTuple):
    """The maximum for one sample, or for each of a batch."""

    coefficients: Array
    covariance: Array
    error_variance: Array
    likelihood_ratio: Array


def lognormal_variables(logs: Array, lags: int) -> Array:
    """The rows [1, x(t-1), ..., x(t-lags), x(t)] for x = (log c, log R)."""
    return np.hstack([with_constant(lag_matrix(logs, lags)), logs[lags:]])


def solve_lognormal(root: Array, count: int) -> LognormalSolution:
    """The closed form, from a lower triangular L with L L' = X'X / T for `lognormal_variables` X.

    With a = (alpha, 1), W0 the covariance of x and W1 that of the VAR's residuals, the other
    parameters concentrate out, and alpha minimises kappa = a'W0 a / a'W1 a: the eigenproblem of
    Anderson and Rubin's (1949) LIML. The likelihood ratio is T log kappa, and the covariance is
    the inverse of the observed information.
    """
    mean = root[..., -2:, 0] / root[..., :1, 0]
    total_root, within_root = root[..., -2:, 1:], root[..., -2:, -2:]
    total, whiten = total_root @ total_root.mT, np.linalg.inv(within_root)
    kappas, vectors = np.linalg.eigh(whiten @ total @ whiten.mT)
    kappa, a = kappas[..., 0], np.matvec(whiten.mT, vectors[..., 0])
    a = a / a[..., 1:]
    variance = np.vecdot(a, np.matvec(total, a))
    beta = np.exp(-np.vecdot(a, mean) - variance / 2)

    alpha_variance = variance / (total[..., 0, 0] - kappa * within_root[..., 0, 0] ** 2)
    beta_by_alpha = -beta * (mean + np.matvec(total, a))[..., 0]
    slopes = np.stack([np.ones_like(beta), beta_by_alpha], axis=-1)
    covariance = alpha_variance[..., None, None] * slopes[..., :, None] * slopes[..., None, :]
    covariance[..., 1, 1] += beta**2 * (variance + variance**2 / 2)
    return LognormalSolution(
        np.stack([a[..., 0], beta], axis=-1), covariance / count, variance, count * np.log(kappa)
    )


def lognormal_var(growth: ArrayLike, returns: ArrayLike, lags: int) -> Lognormal:
    """ML for a Gaussian VAR in (log c, log R) under Hansen and Singleton's (1982) (4.5).

    There u = alpha log c + log R is unpredictable, with mean -log beta - Var(u) / 2.
    """
    logs = np.log(_gross(growth, returns))
    if logs.shape[1] != 2:
        raise EstimationError("the lognormal model takes one return")
    variables = lognormal_variables(logs, lags)
    count = len(variables)
    root = variables.T @ orthonormal_basis(variables, "variables of the autoregression")
    root /= np.sqrt(count)
    found = solve_lognormal(root, count)
    ratio = float(found.likelihood_ratio)
    unrestricted = -count * np.log(2 * np.pi * np.e * abs(root[-2, -2] * root[-1, -1]))
    return Lognormal(
        found.coefficients,
        found.covariance,
        Convergence(True, 0, 0.0, scaled_condition_number(found.covariance)),
        float(found.error_variance),
        float(unrestricted - ratio / 2),
        ChiSquareTest(ratio, 2 * lags - 1),
        count,
    )
