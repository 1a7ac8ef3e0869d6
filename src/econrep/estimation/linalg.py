"""Matrix building blocks."""

import numpy as np
from numpy.typing import ArrayLike

from econrep.errors import EstimationError
from econrep.estimation.results import Array


def as_columns(values: ArrayLike, name: str) -> Array:
    """`values` as a finite matrix with one row per observation."""
    matrix = np.asarray(values, dtype=float)
    if matrix.ndim == 1:
        matrix = matrix[:, None]
    if matrix.ndim != 2:
        raise EstimationError(f"{name} must have one row per observation, not shape {matrix.shape}")
    bad = np.argwhere(~np.isfinite(matrix))
    if len(bad):
        raise EstimationError(f"{name}: row {bad[0, 0]}, column {bad[0, 1]} is missing or infinite")
    return matrix


def lag_matrix(series: Array, lags: int) -> Array:
    """Rows t = lags, ..., T-1 of [x(t-1), ..., x(t-lags)], each x a row of `series`."""
    if not 1 <= lags < len(series):
        raise EstimationError(f"{len(series)} observations do not allow {lags} lags")
    return np.hstack([series[lags - j : len(series) - j] for j in range(1, lags + 1)])


def with_constant(matrix: Array) -> Array:
    return np.column_stack([np.ones(len(matrix)), matrix])


def orthonormal_basis(matrix: Array, name: str) -> Array:
    """Q with Q'Q = I and the span of `matrix`, whose columns must not be collinear."""
    rows, columns = matrix.shape
    if rows < columns:
        raise EstimationError(f"there are {columns} {name} but only {rows} observations")
    basis, triangle = np.linalg.qr(matrix)
    redundant = np.abs(np.diag(triangle)) <= 1e-11 * np.linalg.norm(matrix, axis=0)
    if redundant.any():
        raise EstimationError(
            f"the {name} are collinear: number {np.argmax(redundant) + 1} of {columns} "
            "is a linear combination of those before it"
        )
    return basis


def scaled_condition_number(curvature: Array) -> float:
    """The condition number after scaling to a unit diagonal, so that units do not matter."""
    scale = np.sqrt(np.abs(np.diag(curvature)))
    if not (scale > 0).all() or not np.isfinite(curvature).all():
        return float("inf")
    return float(np.linalg.cond(curvature / np.outer(scale, scale)))
