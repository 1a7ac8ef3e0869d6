"""A linear equation with autoregressive errors, as arrays."""

from dataclasses import dataclass, replace

import numpy as np

from econrep.errors import EstimationError
from econrep.estimation.linalg import orthonormal_basis
from econrep.estimation.results import Array


def shifted(series: Array, lag: int) -> Array:
    """The values `lag` rows earlier (later if negative), NaN beyond the ends."""
    source = np.arange(len(series)) - lag
    inside = (source >= 0) & (source < len(series))
    result = np.full(series.shape, np.nan)
    result[inside] = series[source[inside]]
    return result


def _complete(values: Array, name: str, rows: range) -> Array:
    missing = ~np.isfinite(values.reshape(len(rows), -1)).all(axis=1)
    if missing.any():
        raise EstimationError(f"{name} have no value for row {rows[int(missing.argmax())]}")
    return values


@dataclass(frozen=True)
class Equation:
    """y(t) = x(t)' a + w(t), w(t) = rho1 w(t-1) + ... + u(t), with first-stage regressors z.

    The arrays cover all dates and may be NaN where they are not needed. `rows` is the sample, by
    default everything after the first `ar_order` rows; lags come from the rows before it.
    """

    y: Array
    x: Array
    z: Array
    ar_order: int = 0
    rows: range | None = None

    def __post_init__(self) -> None:
        if self.y.ndim != 1 or {self.x.shape[:-1], self.z.shape[:-1]} != {self.y.shape}:
            raise EstimationError("y must be a vector, and x and z matrices with as many rows")

    @property
    def sample(self) -> range:
        return range(self.ar_order, len(self.y)) if self.rows is None else self.rows

    @property
    def size(self) -> int:
        """The number of coefficients, the autoregressive ones included."""
        return self.x.shape[1] + self.ar_order

    def stacked(self) -> Array:
        """[y, x] at lags 0 to `ar_order` in the sample: T x lags x variables."""
        if len(self.sample) <= self.size:
            raise EstimationError(
                f"{len(self.sample)} observations are too few for {self.size} coefficients"
            )
        both = np.column_stack([self.y, self.x])
        lags = [shifted(both, lag)[self.sample] for lag in range(self.ar_order + 1)]
        return _complete(np.stack(lags, axis=1), "y, x or their lags", self.sample)

    def basis(self) -> Array:
        """An orthonormal basis of z in the sample, so that D = basis basis'."""
        z = _complete(self.z[self.sample], "the first-stage regressors", self.sample)
        return orthonormal_basis(z, "first-stage regressors")

    def with_instruments(self, added: Array) -> "Equation":
        """The equation with those columns of `added` in z that z does not already span."""
        basis, is_new = self.basis(), []
        for column in _complete(
            added[self.sample], "the added first-stage regressors", self.sample
        ).T:
            left = column
            for _ in range(2):  # Twice, as one pass of Gram-Schmidt loses orthogonality.
                left = left - basis @ (left @ basis)
            is_new.append(left @ left > 1e-18 * (column @ column))
            if is_new[-1]:
                basis = np.column_stack([basis, left / np.sqrt(left @ left)])
        return replace(self, z=np.column_stack([self.z, added[:, is_new]]))

    def with_regressors(self, added: Array) -> "Equation":
        return replace(self, x=np.column_stack([self.x, added]))


def residuals(stacked: Array, coefficients: Array) -> tuple[Array, Array]:
    """u(t) and G = du / d(a, rho), from `Equation.stacked` or any linear transform of its rows."""
    slopes, rho = np.split(coefficients, [stacked.shape[-1] - 1])
    polynomial = np.concatenate([[1.0], -rho])
    errors = stacked @ np.concatenate([[1.0], -slopes])
    return errors @ polynomial, -np.column_stack([polynomial @ stacked[..., 1:], errors[:, 1:]])
