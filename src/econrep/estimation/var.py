"""Vector autoregressions, estimated from second moments."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from econrep.errors import EstimationError
from econrep.estimation.linalg import (
    as_columns,
    lag_matrix,
    orthonormal_basis,
    scaled_condition_number,
)
from econrep.estimation.results import Array, Convergence, Estimate


@dataclass(frozen=True)
class Moments:
    """y'y / T, y'x / T and x'x / T for the regression y(t) = B x(t) + e(t)."""

    yy: Array
    yx: Array
    xx: Array
    observations: int

    @classmethod
    def of(cls, y: Array, x: Array) -> "Moments":
        orthonormal_basis(np.hstack([x, y]), "variables of the autoregression")
        return cls(y.T @ y / len(y), y.T @ x / len(y), x.T @ x / len(y), len(y))

    def residual_covariance(self, matrix: Array) -> Array:
        cross = matrix @ self.yx.T
        return self.yy - cross - cross.T + matrix @ self.xx @ matrix.T


@dataclass(frozen=True)
class VAR(Estimate):
    """`coefficients` is B flattened by rows, with exact zeros where it is restricted."""

    #: V, divided by T
    residual_covariance: Array
    observations: int

    @property
    def matrix(self) -> Array:
        return self.coefficients.reshape(len(self.residual_covariance), -1)

    @property
    def log_likelihood(self) -> float:
        """Gaussian, conditional on the first lags: -T/2 (n log 2 pi + log |V| + n)."""
        size = len(self.residual_covariance)
        log_determinant = np.linalg.slogdet(self.residual_covariance)[1]
        return float(-self.observations / 2 * (size * np.log(2 * np.pi * np.e) + log_determinant))


def var_moments(series: ArrayLike, lags: int, extra: ArrayLike | None = None) -> Moments:
    """Moments for x(t) = [lags of the first series, lags of the second, ..., extra(t)].

    `extra`, a column of ones for a constant, has as many rows as `series`.
    """
    y = as_columns(series, "series")
    parts = [lag_matrix(column[:, None], lags) for column in y.T]
    if extra is not None:
        parts.append(as_columns(extra, "extra")[lags:])
    return Moments.of(y[lags:], np.hstack(parts))


def least_squares(moments: Moments, included: np.ndarray | None = None) -> VAR:
    """B = y'x (x'x)^-1 on the `included` regressors, with covariance V (x) (x'x)^-1.

    Lütkepohl (2005), section 3.2.
    """
    included = np.ones(len(moments.xx), dtype=bool) if included is None else included
    block = np.ix_(included, included)
    condition_number = scaled_condition_number(moments.xx[block])
    if condition_number > 1e14:
        raise EstimationError("the regressors are collinear")
    inverse = np.zeros_like(moments.xx)
    inverse[block] = np.linalg.inv(moments.xx[block])
    matrix = moments.yx @ inverse
    covariance = moments.residual_covariance(matrix)
    return VAR(
        matrix.ravel(),
        np.kron(covariance, inverse) / moments.observations,
        Convergence(True, 0, 0.0, condition_number),
        covariance,
        moments.observations,
    )


def companion(matrix: Array) -> Array:
    """A in x(t+1) = A x(t) + shocks, from B (or a batch of them) in the order of `var_moments`."""
    *batch, size, width = matrix.shape
    result = np.zeros((*batch, width, width), dtype=matrix.dtype) + np.eye(width, k=-1)
    result[..., :: width // size, :] = matrix
    return result
