"""Tests for a structural break, at a known date or an unknown one: section 4.6."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logsumexp

from econrep.errors import EstimationError
from econrep.estimation import inputs
from econrep.estimation.results import Array, ChiSquareTest
from econrep.estimation.single_equation.breaks import Chosen, changeable, chi_square_path, positions
from econrep.estimation.single_equation.equation import Equation
from econrep.estimation.single_equation.estimators import check_call
from econrep.estimation.single_equation.search import Search
from econrep.estimation.summary import Summarised, Summary

DRAWS = 20_000
_POINTS = 100


@dataclass(frozen=True)
class AndrewsPloberger(Summarised):
    """`statistic` is `None`, with a `reason`, if the break test is undefined at any date."""

    statistic: float | None
    #: The break test's chi-square at each row of `window`
    path: Array
    window: range
    lam: float
    #: How many coefficients may change
    coefficients: int
    reason: str = ""
    #: The names of the others
    held: tuple[str, ...] = ()

    @property
    def likeliest_row(self) -> int:
        if self.statistic is None:
            raise EstimationError(f"the test is undefined: {self.reason}")
        return self.window[int(self.path.argmax())]

    def p_value(self, draws: int = DRAWS, seed: int = 1) -> float | None:
        """From draws of the statistic's limit for this lambda and number of coefficients."""
        if self.statistic is None:
            return None
        law = _one_law(self.lam, self.coefficients, *_checked_draws(draws, seed))
        return simulated_p_value(law, self.statistic)

    def summary(self) -> Summary:
        defined = self.statistic is not None
        facts = {
            "AP": self.statistic if defined else f"undefined: {self.reason}",
            "p-value": self.p_value(),
            "Coefficients": self.coefficients,
            "Held fixed": ", ".join(self.held) or None,
            "Lambda": self.lam,
            "Likeliest row": self.likeliest_row if defined else None,
        }
        title = f"Andrews-Ploberger test for a break in rows {self.window[0]} to {self.window[-1]}"
        return Summary(title, facts=facts)


@dataclass(frozen=True, repr=False)
class BreakTest(ChiSquareTest):
    #: The names of the coefficients that are the same on both sides
    held: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return super().__repr__() + f"; held fixed: {', '.join(self.held)}" * bool(self.held)


def break_test(
    equation: Equation, row: int, *, changing: Chosen | None = None, search: Search = "global"
) -> BreakTest:
    """Do the coefficients change at `row`, the first observation of the second part?

    `changing` is as for `andrews_ploberger`.
    """
    check_call(equation, search)
    row = inputs.whole_number(row, "row", 0, len(equation.y) - 1)
    if row not in equation.sample[1:]:
        return BreakTest(None, equation.size, "the break is outside the sample")
    test = andrews_ploberger(equation, range(row, row + 1), changing=changing, search=search)
    statistic = None if test.statistic is None else float(test.path[0])
    return BreakTest(statistic, test.coefficients, test.reason, test.held)


def window_lambda(first: int, last: int, observations: int) -> float:
    """lambda = p2 (1 - p1) / (p1 (1 - p2)), with p = (date - 1/2) / T and dates counted from 1."""
    early, late = (first - 0.5) / observations, (last - 0.5) / observations
    return late * (1 - early) / (early * (1 - late))


def andrews_ploberger(
    equation: Equation, window: range, *, changing: Chosen | None = None, search: Search = "global"
) -> AndrewsPloberger:
    """AP = log mean exp(chi-square / 2) over the rows of `window`: (4.30), Andrews and Ploberger.

    `changing` lists the coefficients that may break, by name or position. By default they are all
    that can be estimated on both sides of every date, so a dummy's is held fixed.
    """
    check_call(equation, search)
    sample = equation.sample
    if not isinstance(window, range) or window.step < 1:
        raise EstimationError(f"window must be range(first row, last row + 1), not {window!r:.60}")
    if not window or window[0] not in sample[1:] or window[-1] not in sample:
        raise EstimationError("the window of break dates must lie inside the sample")
    lam = window_lambda(window[0] - sample.start + 1, window[-1] - sample.start + 1, len(sample))
    chosen = changeable(equation, window) if changing is None else positions(equation, changing)
    held = tuple(name for at, name in enumerate(equation.coefficient_names) if at not in chosen)
    try:
        equation.stacked()  # A gap would otherwise show as a regressor that is held fixed.
        path = chi_square_path(equation, window, chosen, search)
    except EstimationError as error:
        return AndrewsPloberger(None, np.empty(0), window, lam, len(chosen), str(error), held)
    statistic = float(logsumexp(path / 2) - np.log(len(path)))
    return AndrewsPloberger(statistic, path, window, lam, len(chosen), held=held)


def _checked_draws(draws: int, seed: int) -> tuple[int, int]:
    return inputs.whole_number(draws, "draws", 1), inputs.whole_number(seed, "seed")


def _persistence(lam: float) -> Array:
    """The autocorrelations from point to point of the normalised Brownian bridge, first a zero.

    The chi-square at fraction p tends to |B(p) - p B(1)|^2 / (p (1 - p)). On the clock
    s = log(p / (1 - p)) each coordinate is Gaussian with autocorrelation exp(-|ds| / 2). The window
    is the symmetric one with this lambda, as in the published table.
    """
    edge, points = 1 / (1 + np.sqrt(lam)), _POINTS if lam > 1 + 1e-9 else 1
    fractions = edge + (1 - 2 * edge) * (np.arange(points) + 0.5) / points
    return np.exp(-np.diff(np.log(fractions / (1 - fractions)), prepend=-np.inf) / 2)


def simulate_null(lam: float, coefficients: int, draws: int, seed: int) -> Array:
    """Draws from AP's limit: one row for each number of coefficients from 1 to `coefficients`."""
    lam = inputs.number(lam, "lam", 1)
    coefficients = inputs.whole_number(coefficients, "coefficients", 1, 500)
    draws, seed = _checked_draws(draws, seed)
    generators = [np.random.default_rng([seed, at]) for at in range(coefficients)]
    bridge, total = np.zeros((2, coefficients, draws))
    for kept in (path := _persistence(lam)):
        half = np.zeros(draws)
        for coordinate, sums, generator in zip(bridge, total, generators, strict=True):
            coordinate *= kept
            coordinate += np.sqrt(1 - kept**2) * generator.standard_normal(draws)
            half += coordinate**2 / 2
            sums += np.exp(half)
    return np.log(total / len(path))


@lru_cache(64)
def _one_law(lam: float, coefficients: int, draws: int, seed: int) -> Array:
    """The last row of `simulate_null` in law, at the cost of one coordinate.

    Given its last value, the squared length of the bridge is a noncentral chi-square.
    """
    generator, chi_square, total = np.random.default_rng(seed), np.zeros(draws), np.zeros(draws)
    for kept in (path := _persistence(lam)):
        fresh = 1 - kept**2
        chi_square = fresh * generator.noncentral_chisquare(
            coefficients, kept**2 * chi_square / fresh
        )
        total += np.exp((chi_square - coefficients) / 2)
    return np.log(total / len(path)) + coefficients / 2


def _law(draws: ArrayLike) -> Array:
    """Of `simulate_null`'s whole output the last row, which is for the number asked for."""
    values = inputs.array(draws, "draws")
    if values.ndim not in (1, 2) or not values.size or values.shape[-1] < 2:
        raise EstimationError(f"draws must be a row of draws, not shape {values.shape}")
    return values if values.ndim == 1 else values[-1]


def critical_value(draws: ArrayLike, level: float) -> tuple[float, float]:
    """The upper `level` quantile and its simulation error, from nearby order statistics."""
    law, level = _law(draws), inputs.number(level, "level", 0, 1, strict=True)
    margin = 2 * np.sqrt(level * (1 - level) / len(law))
    low, value, high = np.quantile(law, np.clip(1 - level + margin * np.arange(-1, 2), 0, 1))
    return float(value), float(high - low) / 4


def simulated_p_value(draws: ArrayLike, statistic: float) -> float:
    """(1 + draws at least as large) / (1 + draws), which is never zero."""
    law = _law(draws)
    return float((1 + np.sum(law >= inputs.number(statistic, "statistic"))) / (1 + len(law)))
