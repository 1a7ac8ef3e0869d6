"""Result types that every estimator shares."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

#: Of floats, but for the complex steps of a derivative
Array = NDArray[Any]


@dataclass(frozen=True)
class Convergence:
    """How a fit ended. `condition_number` is that of the curvature scaled to a unit diagonal."""

    converged: bool
    iterations: int
    gradient_norm: float
    condition_number: float


@dataclass(frozen=True)
class ChiSquareTest:
    """A chi-square statistic, or `None` and the reason why the test is undefined."""

    statistic: float | None
    df: int
    reason: str = ""

    @property
    def p_value(self) -> float | None:
        """The probability of a larger statistic under the null."""
        # Imported here so that simulation jobs, which never ask, start without SciPy.
        from scipy.special import chdtrc

        return None if self.statistic is None else float(chdtrc(self.df, self.statistic))


@dataclass(frozen=True)
class Estimate:
    """Coefficients, their covariance matrix and how the fit ended."""

    coefficients: Array
    covariance: Array
    convergence: Convergence

    @property
    def standard_errors(self) -> Array:
        return np.sqrt(np.diag(self.covariance))


def wald_test(distance: Array, covariance: Array) -> ChiSquareTest:
    """Wald's (1943) test that a vector d with covariance V is zero: d' V^-1 d."""
    try:
        whitened = np.linalg.solve(np.linalg.cholesky(covariance), distance)
    except np.linalg.LinAlgError:
        return ChiSquareTest(None, len(distance), "the covariance matrix is not positive definite")
    return ChiSquareTest(float(whitened @ whitened), len(distance))


def likelihood_ratio_test(unrestricted: float, restricted: float, df: int) -> ChiSquareTest:
    """Wilks's (1938) test, 2 (log L_u - log L_r), from the two maximised log-likelihoods."""
    statistic = 2 * (unrestricted - restricted)
    if statistic < -1e-6:
        return ChiSquareTest(None, df, "the restricted fit has the higher likelihood")
    return ChiSquareTest(max(statistic, 0.0), df)
