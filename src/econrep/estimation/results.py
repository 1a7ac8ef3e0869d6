"""Result types that every estimator shares."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtrc

from econrep.errors import EstimationError
from econrep.estimation import inputs
from econrep.estimation.summary import Summarised, Summary

#: Of floats, but for the complex steps of a derivative
Array = NDArray[Any]


@dataclass(frozen=True)
class Convergence:
    """How a fit ended. `condition_number` is that of the curvature scaled to a unit diagonal."""

    converged: bool
    iterations: int
    gradient_norm: float
    condition_number: float
    #: Why the point is no optimum
    reason: str = ""

    def __str__(self) -> str:
        if self.converged:
            return f"yes, in {self.iterations} iterations" if self.iterations else "yes"
        return f"NO, after {self.iterations} iterations" + (self.reason and f": {self.reason}")


@dataclass(frozen=True)
class ChiSquareTest(Summarised):
    """A chi-square statistic, or `None` and the reason why the test is undefined."""

    statistic: float | None
    df: int
    reason: str = ""

    @property
    def p_value(self) -> float | None:
        """The probability of a larger statistic under the null."""
        return None if self.statistic is None else float(chdtrc(self.df, self.statistic))

    def __repr__(self) -> str:
        if self.statistic is None:
            return f"undefined: {self.reason}"
        return f"chi2({self.df}) = {self.statistic:.3f}, p = {self.p_value:.4f}"

    def summary(self) -> Summary:
        return Summary("Chi-square test", facts={"test": self})


@dataclass(frozen=True)
class Estimate(Summarised):
    """Coefficients, their covariance matrix and how the fit ended."""

    coefficients: Array
    covariance: Array
    convergence: Convergence
    #: Of the coefficients; b[0], b[1], ... if none are given
    names: tuple[str, ...] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        if not self.names:
            count = np.shape(self.coefficients)[-1]
            object.__setattr__(self, "names", tuple(f"b[{at}]" for at in range(count)))

    @property
    def standard_errors(self) -> Array:
        return np.sqrt(np.diag(self.covariance))

    def title(self) -> str:
        return type(self).__name__

    def facts(self) -> dict[str, object]:
        """What to print under the coefficients: label to a number, text or test."""
        return {}

    def summary(self) -> Summary:
        facts = {**self.facts(), "Converged": self.convergence}
        return Summary(self.title(), self.names, self.coefficients, self.standard_errors, facts)


def wald_test(distance: Array, covariance: Array) -> ChiSquareTest:
    """Wald's (1943) test that a vector d with covariance V is zero: d' V^-1 d."""
    try:
        whitened = np.linalg.solve(np.linalg.cholesky(covariance), distance)
    except np.linalg.LinAlgError:
        return ChiSquareTest(None, len(distance), "the covariance matrix is not positive definite")
    if not np.isfinite(whitened).all():
        return ChiSquareTest(None, len(distance), "the estimate has no covariance matrix")
    return ChiSquareTest(float(whitened @ whitened), len(distance))


def likelihood_ratio_test(unrestricted: float, restricted: float, df: int) -> ChiSquareTest:
    """Wilks's (1938) test, 2 (log L_u - log L_r), from the two maximised log-likelihoods."""
    df = inputs.whole_number(df, "df", 1)
    larger = inputs.array(unrestricted, "unrestricted", gaps=True)
    smaller = inputs.array(restricted, "restricted", gaps=True)
    if larger.size != 1 or smaller.size != 1:
        raise EstimationError("unrestricted and restricted must each be one log-likelihood")
    statistic = 2 * (larger.item() - smaller.item())
    if np.isnan(statistic):
        return ChiSquareTest(None, df, "a fit has no likelihood")
    if statistic < -1e-6:
        return ChiSquareTest(None, df, "the restricted fit has the higher likelihood")
    return ChiSquareTest(max(statistic, 0.0), df)
