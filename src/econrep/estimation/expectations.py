"""The expectations theory of the term structure as a restriction on a VAR.

The short rate comes first and the long rate second, in the same units. Further series add to
what investors know. The restriction binds the lags only, so a constant allows a term premium.
Equation numbers are Sargent's (1978).
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import hankel

from econrep.errors import EstimationError
from econrep.estimation import inputs
from econrep.estimation.constrained import minimise_subject_to
from econrep.estimation.results import Array, ChiSquareTest, likelihood_ratio_test, wald_test
from econrep.estimation.var import VAR, Moments, companion, least_squares


def _weighted_forecasts(matrix: Array, weights: Array) -> tuple[Array, Array]:
    """c (w1 A + w2 A^2 + ...), where c picks the first series, and its derivative.

    The derivative's axes are the result's, then B's row and column: d(A^j) = sum A^a dA A^b over
    a + b = j - 1.
    """
    size, width = matrix.shape
    powers = np.array([np.eye(width), companion(matrix)])
    while len(powers) <= len(weights):
        powers = np.concatenate([powers, powers[1:] @ powers[-1]])
    before, after = powers[: len(weights)], powers[1 : len(weights) + 1]
    responses = hankel(weights) @ before[:, 0, :: width // size]
    return weights @ after[:, 0], before.T.dot(responses).swapaxes(1, 2)


@dataclass(frozen=True)
class Average:
    """The long rate is the mean of the next n expected short rates: (1)."""

    periods: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "periods", inputs.whole_number(self.periods, "periods", 1))

    def forecast(self, matrix: Array) -> tuple[Array, Array]:
        """c (A + ... + A^n) / n, the right side of (9), and its derivative."""
        return _weighted_forecasts(matrix, np.full(self.periods, 1 / self.periods))

    def current(self, matrix: Array) -> tuple[Array, Array]:
        """c (I + A + ... + A^(n-1)) / n, the long rate itself, and its derivative."""
        weights = np.append(np.ones(self.periods - 1), 0) / self.periods
        ahead, slopes = _weighted_forecasts(matrix, weights)
        return np.eye(len(ahead))[0] / self.periods + ahead, slopes

    def diverges(self, matrix: Array) -> bool:
        return False


@dataclass(frozen=True)
class Discounted:
    """The long rate weights expected short rates by (1 - g) g^j: footnotes 4 and 7."""

    factor: float

    def __post_init__(self) -> None:
        inputs.number(self.factor, "factor", 0, 1, strict=True)

    def forecast(self, matrix: Array) -> tuple[Array, Array]:
        """(1 - g) c A (I - g A)^-1, and its derivative."""
        size, width = matrix.shape
        total = np.linalg.inv(np.eye(width) - self.factor * companion(matrix))
        slopes = np.einsum("i,kl->lik", total[0, :: width // size], total)
        return (1 - self.factor) * matrix[0] @ total, (1 - self.factor) * slopes

    def current(self, matrix: Array) -> tuple[Array, Array]:
        """(1 - g) c (I - g A)^-1, the long rate itself, and its derivative."""
        ahead, slopes = self.forecast(matrix)
        return (1 - self.factor) * np.eye(len(ahead))[0] + self.factor * ahead, self.factor * slopes

    def diverges(self, matrix: Array) -> bool:
        return bool(self.factor * np.abs(np.linalg.eigvals(companion(matrix))).max() >= 1)


Bond = Average | Discounted
_DIVERGES = "the discounted sum of expected short rates diverges"


@dataclass(frozen=True)
class RestrictedVAR(VAR):
    bond: Bond
    #: Against least squares. Two-step estimates have none.
    likelihood_ratio: ChiSquareTest | None = None

    def title(self) -> str:
        method = "two steps" if self.likelihood_ratio is None else "maximum likelihood"
        return f"VAR({self.moments.lags}) under the expectations theory, {self.bond}, by {method}"

    def facts(self) -> dict[str, object]:
        return {**super().facts(), "Likelihood ratio of the restriction": self.likelihood_ratio}


def long_rate_row(rows: Array, bond: Bond) -> Array:
    """(gamma, delta) = phi(alpha, beta): (11), by iterating on (10) from zero.

    `rows` holds the short rate's coefficients, and below them those of any further series.
    """
    matrix = np.insert(np.atleast_2d(rows).astype(float), 1, 0, axis=0)
    for _ in range(2000):
        if bond.diverges(matrix):
            raise EstimationError(_DIVERGES)
        with np.errstate(all="ignore"):
            row = bond.forecast(matrix)[0]
        if not np.isfinite(row).all():
            break
        # Compared series by series, since their units may differ.
        change, size = np.abs([row - matrix[1], row]).reshape(2, len(matrix), -1).max(axis=-1)
        if (change <= 1e-13 * size).all():
            return row
        matrix[1] = row
    raise EstimationError(
        "iteration (10) on the long rate's coefficients does not converge: "
        "the short rate's equation is too persistent"
    )


def _lag_count(moments: Moments) -> int:
    """How many regressors are lags, in a VAR from which the short rate can be forecast."""
    if len(moments.series) < 2:
        raise EstimationError("the expectations theory needs two series, the short rate's first")
    if not moments.deterministic:
        raise EstimationError(
            "extra may hold only a constant, with trends or seasonals, because the theory needs "
            "forecasts of every regressor: put other variables in series, after the long rate"
        )
    return len(moments.series) * moments.lags


def _unrestricted(moments: Moments, bond: Bond, included: ArrayLike | None) -> tuple[VAR, Array]:
    fit = least_squares(moments, included)
    inputs.instance(bond, "bond", Bond, "Average(periods) or Discounted(factor)")
    flags = moments.selected(included)
    lags = flags[: _lag_count(moments)].reshape(-1, moments.lags)
    if not lags[0, 0] or (lags[:, 1:] > lags[:, :-1]).any():
        raise EstimationError(
            "included must keep the short rate's first lag, and can drop only a series' last lags"
        )
    return fit, flags


def _restricted(fit: VAR, bond: Bond, coefficients: Array, covariance: Array) -> RestrictedVAR:
    residual = fit.moments.residual_covariance(coefficients.reshape(fit.matrix.shape))
    return RestrictedVAR(
        coefficients, covariance, fit.convergence, residual, fit.moments, bond, names=fit.names
    )


def _flattened(by_lags: Array, matrix: Array) -> Array:
    """A derivative by the lags' coefficients as one by all of B."""
    slopes = np.zeros((len(by_lags), *matrix.shape))
    slopes[..., : len(by_lags)] = by_lags
    return slopes.reshape(len(by_lags), -1)


def _distance(matrix: Array, width: int, bond: Bond) -> tuple[Array, Array]:
    """The right side of (9) less the left, and its derivative by all of B, flattened."""
    implied, slopes = bond.forecast(matrix[:, :width])
    slopes[:, 1] -= np.eye(width)
    return implied - matrix[1, :width], _flattened(slopes, matrix)


def _exact_distance(matrix: Array, width: int, bond: Bond) -> tuple[Array, Array]:
    """c W - d, for (9) written as (c W - d) A = 0. Where it is zero, (9) is degenerate."""
    implied, slopes = bond.current(matrix[:, :width])
    return implied - np.eye(width)[width // len(matrix)], _flattened(slopes, matrix)


def two_step(moments: Moments, bond: Bond, included: ArrayLike | None = None) -> RestrictedVAR:
    """Least squares for the other series and (11) for the long; delta-method standard errors."""
    fit, flags = _unrestricted(moments, bond, included)
    width, matrix = _lag_count(moments), fit.matrix.copy()
    # Column j of `moves` raises the long rate's jth lag coefficient, and refits its constant.
    moves = np.zeros((*matrix.shape, width))
    moves[1, :width] = np.eye(width)
    if flags[width:].any():
        root = moments.inverse_root(flags & (np.arange(len(flags)) >= width))
        moves[1] -= root @ (moments.x @ root).T @ moments.x[:, :width]
    row = long_rate_row(np.delete(matrix[:, :width], 1, axis=0), bond)
    matrix += moves @ (row - matrix[1, :width])
    moves, slopes = moves.reshape(-1, width), _distance(matrix, width, bond)[1]
    response = np.eye(len(moves)) - moves @ np.linalg.solve(slopes @ moves, slopes)
    return _restricted(fit, bond, matrix.ravel(), response @ fit.covariance @ response.T)


def maximum_likelihood(
    moments: Moments, bond: Bond, included: ArrayLike | None = None
) -> RestrictedVAR:
    """Minimise T/2 log |V| subject to (9): (13). The covariance is the inverse Hessian.

    The search is over Z, the distance from least squares in standard errors, in which the loss
    of log-likelihood is T/2 log |I + Z Z' / T| whatever the data. It imposes (9) itself and not
    (11), because the maximum may lie where iteration (10) does not converge. On persistent
    series it often lies where the long rate is exactly the VAR's mean of expected short rates.
    There (9) has no regular derivative, so that equality is imposed in its place.
    """
    fit, flags = _unrestricted(moments, bond, included)
    size, count, width = len(fit.matrix), moments.observations, _lag_count(moments)
    root = np.linalg.cholesky(fit.residual_covariance / count)
    axes, binding = np.kron(root, moments.inverse_root(flags)), flags[:width]

    def loss(point: Array) -> tuple[float, Array]:
        z = point.reshape(size, -1)
        ratio = np.eye(size) + z @ z.T / count
        return count / 2 * np.linalg.slogdet(ratio)[1], np.linalg.solve(ratio, z).ravel()

    def restriction(point: Array, exact: bool = False) -> tuple[Array, Array]:
        matrix = fit.matrix + (axes @ point).reshape(size, -1)
        distance, slopes = (_exact_distance if exact else _distance)(matrix, width, bond)
        return distance[binding], slopes[binding] @ axes

    found = minimise_subject_to(loss, restriction, axes.shape[1])
    if not found.convergence.converged and flags[moments.lags]:
        exact = minimise_subject_to(loss, partial(restriction, exact=True), axes.shape[1])
        found = exact if exact.convergence.converged else found
    spread = axes @ found.root
    result = _restricted(fit, bond, fit.coefficients + axes @ found.point, spread @ spread.T)
    convergence, df = found.convergence, int(binding.sum())
    if bond.diverges(result.matrix[:, :width]):
        convergence = replace(convergence, converged=False, reason=_DIVERGES)
    test = likelihood_ratio_test(fit.log_likelihood, result.log_likelihood, df)
    if not convergence.converged:
        test = ChiSquareTest(None, df, "the restricted fit did not converge")
    return replace(result, convergence=convergence, likelihood_ratio=test)


def campbell_shiller(fit: VAR, lags: int, periods: int) -> ChiSquareTest:
    """Wald test, in a VAR of the short rate's change and the spread, that the spread is

    S(t) = sum_{j=1..n-1} (1 - j/n) E(t) dR(t+j), up to a constant: Campbell and Shiller (1991).
    """
    inputs.instance(fit, "fit", VAR, "least_squares(moments)")
    periods, width = inputs.whole_number(periods, "periods", 2), _lag_count(fit.moments)
    if inputs.whole_number(lags, "lags", 1) != fit.moments.lags:
        raise EstimationError(f"lags is {lags}, but the fit has {fit.moments.lags}")
    weights = 1 - np.arange(1, periods) / periods
    implied, by_lags = _weighted_forecasts(fit.matrix[:, :width], weights)
    slopes, spread = _flattened(by_lags, fit.matrix), np.eye(width)[fit.moments.lags]
    return wald_test(implied - spread, slopes @ fit.covariance @ slopes.T)
