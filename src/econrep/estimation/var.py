"""Vector autoregressions by least squares."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import solve_triangular

from econrep.errors import EstimationError
from econrep.estimation import inputs
from econrep.estimation.linalg import lag_matrix, orthonormal_basis, scaled_condition_number
from econrep.estimation.results import Array, Convergence, Estimate

Names = tuple[str, ...]


@dataclass(frozen=True)
class Moments:
    """The regression y(t) = B x(t) + e(t), shrunk to a few rows with x'x, x'y and y'y over T.

    The rows are the triangle of the data's QR decomposition. Products such as x'x are never
    formed, because they lose twice as many digits on series that are far from zero.
    """

    x: Array
    y: Array
    observations: int
    lags: int
    series: Names
    regressors: Names
    #: Whether the extra regressors forecast themselves, as constants, trends and seasonals do
    deterministic: bool = True

    @classmethod
    def of(cls, y: Array, x: Array, series: Names = (), regressors: Names = ()) -> "Moments":
        """For any regressors, which `var_moments` then declares to be lags."""
        series = series or inputs.names(None, "y", y.shape[1])
        regressors = regressors or inputs.names(None, "x", x.shape[1])
        data = np.hstack([x, y])
        basis = orthonormal_basis(data, "variables of the autoregression", regressors + series)
        x, y = np.hsplit(np.triu(basis.T @ data) / np.sqrt(len(data)), [len(regressors)])
        return cls(x, y, len(data), 0, series, regressors)

    @classmethod
    def from_products(cls, xx: Array, yx: Array, yy: Array, observations: int) -> "Moments":
        """For a VAR without extra regressors, of which only the moments are known."""
        try:
            root = np.linalg.cholesky(np.block([[xx, yx.T], [yx, yy]])).T
        except np.linalg.LinAlgError:
            raise EstimationError("the moments are not positive definite") from None
        lags, series = len(xx) // len(yy), inputs.names(None, "y", len(yy))
        x, y = np.hsplit(root, [len(xx)])
        return cls(x, y, observations, lags, series, _lag_names(series, lags))

    def residual_covariance(self, matrix: Array) -> Array:
        residuals = self.y - self.x @ matrix.T
        return residuals.T @ residuals

    def selected(self, included: ArrayLike | None) -> Array:
        """`included` as one flag for each regressor."""
        count = len(self.regressors)
        flags = np.ones(count) if included is None else inputs.vector(included, "included", count)
        if not np.isin(flags, (0, 1)).all() or not flags.any():
            raise EstimationError(
                "included must be True or False for each regressor, not all False"
            )
        return flags.astype(bool)

    def inverse_root(self, included: Array) -> Array:
        """C with C C' = (x'x / T)^-1 for the included regressors, and zero rows for the others."""
        triangle = np.linalg.qr(self.x[:, included], mode="r")
        root = np.zeros((len(included), len(triangle)))
        root[included] = solve_triangular(triangle, np.eye(len(triangle)))
        return root


@dataclass(frozen=True)
class VAR(Estimate):
    """`coefficients` is B flattened by rows, with exact zeros for regressors left out."""

    #: V, divided by T
    residual_covariance: Array
    moments: Moments

    @property
    def observations(self) -> int:
        return self.moments.observations

    @property
    def matrix(self) -> Array:
        return self.coefficients.reshape(len(self.residual_covariance), -1)

    @property
    def log_likelihood(self) -> float:
        """Gaussian, conditional on the first lags: -T/2 (n log 2 pi + log |V| + n)."""
        size = len(self.residual_covariance)
        log_determinant = np.linalg.slogdet(self.residual_covariance)[1]
        return float(-self.observations / 2 * (size * np.log(2 * np.pi * np.e) + log_determinant))

    def title(self) -> str:
        return f"VAR({self.moments.lags}) by least squares"

    def facts(self) -> dict[str, object]:
        return {"Observations": self.observations, "Log-likelihood": self.log_likelihood}


def _lag_names(series: Names, lags: int) -> Names:
    return tuple(f"{name}(-{lag})" for name in series for lag in range(1, lags + 1))


def _forecasts_itself(extra: Array) -> bool:
    """Whether extra(t+1) = M extra(t) exactly."""
    basis = np.linalg.qr(extra[:-1]).Q
    missed = extra[1:] - basis @ (basis.T @ extra[1:])
    return bool((np.linalg.norm(missed, axis=0) <= 1e-11 * np.linalg.norm(extra, axis=0)).all())


def var_moments(series: ArrayLike, lags: int, extra: ArrayLike | None = None) -> Moments:
    """Moments for x(t) = [lags of the first series, lags of the second, ..., extra(t)].

    `extra`, a column of ones for a constant, has as many rows as `series`.
    """
    y, lags = inputs.columns(series, "series"), inputs.whole_number(lags, "lags", 1)
    others = y[:, :0] if extra is None else inputs.columns(extra, "extra")
    inputs.same_rows(series=series, extra=extra)
    if not y.shape[1]:
        raise EstimationError("series has no columns")
    needed = lags + (lags + 1) * y.shape[1] + others.shape[1]
    if len(y) < needed:
        raise EstimationError(
            f"series has {len(y)} rows, but {lags} lags of {y.shape[1]} series need {needed}"
        )
    names = inputs.names(series, "y", y.shape[1])
    regressors = _lag_names(names, lags) + tuple(
        "const" if name.startswith("extra") and (column == 1).all() else name
        for name, column in zip(
            inputs.names(extra, "extra", others.shape[1]), others.T, strict=True
        )
    )
    lagged = [lag_matrix(column[:, None], lags) for column in y.T]
    moments = Moments.of(y[lags:], np.hstack([*lagged, others[lags:]]), names, regressors)
    return replace(moments, lags=lags, deterministic=_forecasts_itself(others))


def least_squares(moments: Moments, included: ArrayLike | None = None) -> VAR:
    """B = y'x (x'x)^-1 on the `included` regressors, with covariance V (x) (x'x)^-1.

    Lütkepohl (2005), section 3.2.
    """
    inputs.instance(moments, "moments", Moments, "var_moments(series, lags)")
    included = moments.selected(included)
    x, root = moments.x[:, included], moments.inverse_root(included)
    matrix = moments.y.T @ np.linalg.qr(x).Q @ root.T
    covariance = moments.residual_covariance(matrix)
    return VAR(
        matrix.ravel(),
        np.kron(covariance, root @ root.T) / moments.observations,
        Convergence(True, 0, 0.0, scaled_condition_number(x.T @ x)),
        covariance,
        moments,
        names=tuple(f"{left}: {right}" for left in moments.series for right in moments.regressors),
    )


def companion(matrix: Array) -> Array:
    """A in x(t+1) = A x(t) + shocks, from the lags' coefficients in the order of `var_moments`."""
    size, width = matrix.shape
    result = np.eye(width, k=-1)
    result[:: width // size] = matrix
    return result
