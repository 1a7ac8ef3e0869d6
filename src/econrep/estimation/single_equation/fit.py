"""What the estimators return, with the statistics that Fair prints under an equation."""

from dataclasses import dataclass, field, replace

import numpy as np

from econrep.estimation import inputs
from econrep.estimation.results import Array, ChiSquareTest, Convergence, Estimate
from econrep.estimation.summary import Summarised, Summary
from econrep.estimation.weighting import Weighting


@dataclass(frozen=True)
class SingleEquation(Estimate):
    """`coefficients` are a and then rho. Variances divide by T."""

    residuals: Array
    #: u'Du for two-stage least squares, u'Z M^-1 Z'u for Hansen's estimator
    minimand: float
    #: The matrix that turns errors into errors of the estimate: (G'DG)^-1 G'D, or with C for D
    influence: Array
    rho: Array
    #: Sargan's test, T u'Du / u'u, or Hansen's, the minimand over T
    overidentification: ChiSquareTest = field(kw_only=True)
    #: 1 - u'u / (the left side's sum of squares about its mean); None without a left side
    r_squared: float | None = field(default=None, kw_only=True)
    method: str = field(default="Two-stage least squares", kw_only=True)
    rows: range | None = field(default=None, kw_only=True)
    ma_order: int = field(default=0, kw_only=True)

    @property
    def equation_error(self) -> float:
        """The standard error of the equation, the root of u'u / T."""
        return float(np.sqrt(np.mean(self.residuals**2)))

    @property
    def durbin_watson(self) -> float:
        return float(np.sum(np.diff(self.residuals) ** 2) / np.sum(self.residuals**2))

    def robust_covariance(self, lags: int | None = None) -> Array:
        """White's (1980) covariance or, with `lags`, Newey and West's (1987).

        By default there are no lags, or twice as many as the errors' moving average has, because
        the weights of the last ones are small.
        """
        count = len(self.residuals)
        lags = inputs.whole_number(2 * self.ma_order if lags is None else lags, "lags")
        return count * Weighting(lags, "bartlett").covariance((self.influence * self.residuals).T)

    def under_moving_average(self, order: int) -> "SingleEquation":
        """A 2SLS fit whose errors are a moving average: (4.4) and Sargan's test do not hold."""
        if not order:
            return self
        reason = "the errors are a moving average, which needs Hansen's estimator"
        test = replace(self.overidentification, statistic=None, reason=reason)
        fit = replace(self, ma_order=order, overidentification=test)
        return replace(fit, covariance=fit.robust_covariance())

    def title(self) -> str:
        return self.method

    def facts(self) -> dict[str, object]:
        return {
            "Observations": len(self.residuals),
            "Standard error of the equation": self.equation_error,
            "R2": self.r_squared,
            "Durbin-Watson": self.durbin_watson,
            "Overidentification": self.overidentification,
        }


def overidentification(statistic: float, df: int) -> ChiSquareTest:
    return ChiSquareTest(statistic, df) if df else ChiSquareTest(None, 0, "exactly identified")


@dataclass(frozen=True)
class LeastAbsolute(Summarised):
    """The chapter gives no covariance for this estimator. `convergence` is that of rho."""

    coefficients: Array
    minimand: float
    names: tuple[str, ...]
    q: float
    convergence: Convergence

    def summary(self) -> Summary:
        return Summary(
            "Two-stage least absolute deviations",
            self.names,
            self.coefficients,
            np.full(len(self.names), np.nan),
            {"q": self.q, "Minimand": self.minimand, "Converged": self.convergence},
        )
