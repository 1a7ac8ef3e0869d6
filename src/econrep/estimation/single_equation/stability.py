"""Tests for a structural break, at a known date or an unknown one: section 4.6."""

from dataclasses import dataclass, replace

import numpy as np

from econrep.errors import EstimationError
from econrep.estimation.results import Array, ChiSquareTest
from econrep.estimation.single_equation.additions import improvement, or_reason
from econrep.estimation.single_equation.equation import Equation
from econrep.estimation.single_equation.estimators import fit_weighted
from econrep.estimation.single_equation.search import Search


def _part(equation: Equation, rows: range) -> Equation:
    """The equation on part of its sample, less the columns of z that are redundant there."""
    return replace(equation, rows=rows, z=equation.z[:, :0]).with_instruments(equation.z)


def break_test(equation: Equation, row: int, *, search: Search = "global") -> ChiSquareTest:
    """Do all coefficients change at `row`, the first observation of the second part?

    Andrews and Fair (1988): (S** - S1 - S2) / s^2, where S** is the minimand of the whole sample
    with z split in two, and s^2 = (SSR1 + SSR2) / (T - 2k).
    """

    def statistic() -> float:
        sample = equation.sample
        if row not in sample[1:]:
            raise EstimationError("the break is outside the sample")
        parts = [
            _part(equation, rows) for rows in (range(sample.start, row), range(row, sample.stop))
        ]
        first, second = bases = [part.basis() for part in parts]
        split = np.zeros((len(sample), first.shape[1] + second.shape[1]))
        split[: len(first), : first.shape[1]], split[len(first) :, first.shape[1] :] = bases
        whole = fit_weighted(equation, split, search)
        try:
            fits = [
                fit_weighted(p, b, search, whole.rho) for p, b in zip(parts, bases, strict=True)
            ]
        except EstimationError as error:
            raise EstimationError(f"on one side of the break {error}") from None
        squares = sum(fit.residuals @ fit.residuals for fit in fits)
        return float(improvement(whole, *fits) * (len(sample) - 2 * equation.size) / squares)

    return or_reason(statistic, equation.size)


def exponential_average(chi_squares: Array) -> Array:
    """AP = log mean exp(chi-square / 2) along the last axis: (4.30)."""
    peak = chi_squares.max(axis=-1)  # Taken out, so that the exponentials cannot overflow.
    return peak / 2 + np.log(np.exp((chi_squares - peak[..., None]) / 2).mean(axis=-1))


def window_lambda(first: int, last: int, observations: int) -> float:
    """lambda = p2 (1 - p1) / (p1 (1 - p2)), with p = (date - 1/2) / T and dates counted from 1."""
    early, late = (first - 0.5) / observations, (last - 0.5) / observations
    return late * (1 - early) / (early * (1 - late))


@dataclass(frozen=True)
class AndrewsPloberger:
    """`statistic` is `None`, with a `reason`, if the break test is undefined at any date."""

    statistic: float | None
    #: The break test's chi-square at each row of `window`
    path: Array
    window: range
    lam: float
    coefficients: int
    reason: str = ""

    @property
    def likeliest_row(self) -> int:
        return self.window[int(self.path.argmax())]


def andrews_ploberger(
    equation: Equation, window: range, *, search: Search = "global"
) -> AndrewsPloberger:
    """Andrews and Ploberger's (1994) test for a break at some row of `window`."""
    sample = equation.sample
    if not window or window[0] not in sample[1:] or window[-1] not in sample:
        raise EstimationError("the window of break dates must lie inside the sample")
    lam = window_lambda(window[0] - sample.start + 1, window[-1] - sample.start + 1, len(sample))
    statistics = []
    for row in window:
        test = break_test(equation, row, search=search)
        if test.statistic is None:
            return AndrewsPloberger(None, np.empty(0), window, lam, equation.size, test.reason)
        statistics.append(test.statistic)
    path = np.array(statistics)
    return AndrewsPloberger(float(exponential_average(path)), path, window, lam, equation.size)


def simulate_null(lam: float, coefficients: int, draws: int, seed: int) -> Array:
    """Draws from AP's limit: one row for each number of coefficients from 1 to `coefficients`.

    The chi-square at fraction p tends to |B(p) - p B(1)|^2 / (p (1 - p)). On the clock
    s = log(p / (1 - p)) each coordinate of that normalised bridge is Gaussian with autocorrelation
    exp(-|ds| / 2). The window is the symmetric one with this lambda, as in the published table.
    """
    if lam < 1:
        raise EstimationError("lambda is at least 1")
    points, edge = 100, 1 / (1 + np.sqrt(lam))
    fractions = edge + (1 - 2 * edge) * (np.arange(points) + 0.5) / points
    persistence = np.exp(-np.diff(np.log(fractions / (1 - fractions))) / 2)
    chi_squares = np.zeros((points, draws))
    result = np.empty((coefficients, draws))
    for coordinate in range(coefficients):
        bridge = np.random.default_rng([seed, coordinate]).standard_normal((points, draws))
        for step, kept in enumerate(persistence):
            bridge[step + 1] = kept * bridge[step] + np.sqrt(1 - kept**2) * bridge[step + 1]
        chi_squares += bridge**2
        result[coordinate] = exponential_average(chi_squares.T)
    return result


def critical_value(draws: Array, level: float) -> tuple[float, float]:
    """The upper `level` quantile and its simulation error, from nearby order statistics."""
    margin = 2 * np.sqrt(level * (1 - level) / len(draws))
    low, value, high = np.quantile(draws, np.clip(1 - level + margin * np.arange(-1, 2), 0, 1))
    return float(value), float(high - low) / 4


def simulated_p_value(draws: Array, statistic: float) -> float:
    """(1 + draws at least as large) / (1 + draws), which is never zero."""
    return float((1 + np.sum(draws >= statistic)) / (1 + len(draws)))
