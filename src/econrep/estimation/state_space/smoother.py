"""The smoother, and the score that Chiba's appendix A builds from it."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from econrep.estimation.results import Array
from econrep.estimation.state_space.folding import moments, multiply, unfold
from econrep.estimation.state_space.kalman import Filtered
from econrep.estimation.state_space.recursion import run_backward
from econrep.estimation.state_space.small_matrices import for_products, has_settled, product
from econrep.estimation.state_space.system import System, lyapunov


@dataclass(frozen=True)
class Smoothed:
    """Moments of the state given the whole sample."""

    states: Array
    covariances: Array
    #: Cov[c(t), c(t+1)] for all dates but the last
    lag_one_covariances: Array


@dataclass(frozen=True)
class _Backward:
    """De Jong's (1989) recursions. Dates with the same filter stage and N share a *regime*."""

    #: r(t), folded
    cumulants: Array
    #: r(-1)
    first_cumulant: Array
    #: N = Var r, by regime
    variances: Array
    #: N(-1)
    first_variance: Array
    stage_of_regime: np.ndarray
    regime_of_date: np.ndarray


def _backward(filtered: Filtered) -> _Backward:
    news = filtered.news
    drive = multiply(news, filtered.series[..., filtered.rows[0], :])
    first = drive[..., :1].copy()
    cumulants = run_backward(filtered.feedback, drive)
    first += filtered.feedback[..., 0, :, :].mT @ cumulants[..., :1]
    information = for_products(news @ filtered.system.loadings[..., None, :, :])
    feedbacks = for_products(filtered.feedback)
    stage_of_date = filtered.stage_of_date
    regime_of_date = np.empty_like(stage_of_date)
    variance = np.zeros_like(information[..., 0, :, :])
    variances: list[Array] = []
    stages = []
    date = len(stage_of_date) - 1
    while date >= 0:
        stage = stage_of_date[date]
        feedback = feedbacks[..., stage, :, :]
        earlier = information[..., stage, :, :] + product(feedback.mT, variance, feedback)
        first_date = (
            stage if date > stage and has_settled(earlier, variance, filtered.accuracy) else date
        )
        regime_of_date[first_date : date + 1] = len(variances)
        variances.append(variance)
        stages.append(stage)
        variance, date = earlier, first_date - 1
    by_regime = np.ascontiguousarray(np.stack(variances, axis=-3))
    return _Backward(cumulants, first, by_regime, variance, np.array(stages), regime_of_date)


def _rows(system: System) -> list[slice]:
    """Where the parts of z(t) = [r(t), e(t), a(t), x(t)] stand."""
    series, states = system.loadings.shape[-2:]
    ends = accumulate(
        [0, states, series, states, system.effects.shape[-1] + (system.intercept is not None)]
    )
    return [slice(*pair) for pair in pairwise(ends)]


def _smoothing(filtered: Filtered) -> Array:
    """Stages of the matrix that takes z to [Omega^-1 v(t+1|T), Sigma^-1 u(t|T), c(t|T), x(t)].

    The first two are r and F^-1 e - K'r, which exist for singular covariances too.
    """
    r, e, a, x = _rows(filtered.system)
    matrix = np.zeros((*filtered.gain.shape[:-2], x.stop, x.stop))
    matrix[..., r, r] = np.eye(r.stop)
    matrix[..., e.start :, e.start :] = filtered.update
    matrix[..., e, r] = -filtered.gain.mT
    matrix[..., a, r] = filtered.covariance @ filtered.feedback.mT
    return matrix


def _smoothed_series(filtered: Filtered, back: _Backward, smoothing: Array) -> Array:
    series = np.concatenate([back.cumulants, filtered.series], axis=-2)
    return unfold(multiply(smoothing, series), filtered.dates)


def smooth(filtered: Filtered) -> Smoothed:
    """Chiba's (2.A.14), after de Jong (1989) and de Jong and MacKinnon (1988).

    r(t-1) = Phi' F^-1 e + L' r(t),  N(t-1) = Phi' F^-1 Phi + L' N(t) L,  c(t|T) = a + P r(t-1),
    P(t|T) = P - P N(t-1) P,  P(t,t+1|T) = P(t) L(t)' (I - N(t) P(t+1)).
    """
    back = _backward(filtered)
    covariance = filtered.covariance[..., filtered.stage_of_date, :, :]
    feedback = filtered.feedback[..., filtered.stage_of_date[:-1], :, :]
    variances = back.variances[..., back.regime_of_date[:-1], :, :]
    variances = np.concatenate([back.first_variance[..., None, :, :], variances], axis=-3)
    remaining = np.eye(covariance.shape[-1]) - variances @ covariance
    lag_one = covariance[..., :-1, :, :] @ feedback.mT @ remaining[..., 1:, :, :]
    states = _smoothed_series(filtered, back, _smoothing(filtered))[..., _rows(filtered.system)[2]]
    return Smoothed(states, covariance @ remaining, lag_one)


def _score_terms(system: System, block: Callable[[slice, slice], Array]) -> System:
    """Derivatives of log L by each matrix, leaving out the distribution of the first state.

    These are (2.A.16-24) in the form of Koopman and Shephard (1992): each is a `block` of
    S (z z' - V) S', where S is `_smoothing` and V holds the variances of r and e.
    """
    v, u, c, x = _rows(system)
    intercept = None
    if system.intercept is not None:
        x, intercept = slice(x.start, x.stop - 1), block(v, slice(x.stop - 1, x.stop))
    return System(
        block(u, c), block(u, x), block(u, u) / 2, block(v, c), block(v, v) / 2, intercept
    )


def _first_state_terms(filtered: Filtered, back: _Backward) -> list[Array]:
    """Derivatives of log L by Gamma, Omega and d through the stationary distribution of c(1)."""
    first, transition = back.first_cumulant, filtered.system.transition
    if filtered.first_state:
        return [np.zeros(())] * 3
    adjoint = lyapunov(transition.mT, (first @ first.mT - back.first_variance) / 2)
    by_transition = 2 * adjoint @ transition @ filtered.covariance[..., 0, :, :]
    if filtered.system.intercept is None:
        return [by_transition, adjoint]
    by_mean = np.linalg.solve(np.eye(first.shape[-2]) - transition.mT, first)
    mean = filtered.series[..., filtered.rows[1], :1]
    return [by_transition + by_mean @ mean.mT, adjoint, by_mean]


def _surprise(filtered: Filtered, back: _Backward) -> Array:
    """The rows of z z' - V that belong to r and e, summed over the dates of each stage."""
    counts = np.zeros((filtered.gain.shape[-3], len(back.stage_of_regime)))
    counts[back.stage_of_regime, np.arange(counts.shape[1])] = np.bincount(back.regime_of_date)
    by_regime = back.variances.reshape(*back.variances.shape[:-2], -1)
    own = moments(back.cumulants, back.cumulants, filtered.gain)
    own -= (counts @ by_regime).reshape(own.shape)
    cross = moments(back.cumulants, filtered.series, filtered.gain)
    sums = np.block([[own, cross], [cross[..., filtered.rows[0]].mT, filtered.moments]])
    e = _rows(filtered.system)[1]
    sums[..., e, e] -= counts.sum(axis=1)[:, None, None] * filtered.error_covariance
    return sums


def total_score(filtered: Filtered, derivatives: System) -> Array:
    """The gradient of log L from one pass of the smoother: Chiba's appendix A.

    `derivatives` holds the system's derivative by each parameter, along axis -3.
    """
    back = _backward(filtered)
    surprise, e = _surprise(filtered, back), _rows(filtered.system)[1]
    smoothing = _smoothing(filtered)
    sums = (smoothing[..., : e.stop, : e.stop] @ surprise @ smoothing.mT).sum(axis=-3)
    terms = _score_terms(filtered.system, lambda rows, columns: sums[..., rows, columns])
    terms = System(*map(np.copy, terms))
    for total, first in zip([*terms][3:], _first_state_terms(filtered, back), strict=False):
        total += first
    return (derivatives.flatten() @ terms.flatten()[..., None])[..., 0]


def smoothed_terms(filtered: Filtered, derivatives: System) -> Array:
    """Appendix A's summand at each date (T x parameters), E[d log f(y(t), c(t) | c(t-1)) | all y].

    They sum to the score, but they are not the scores of single observations: each depends on
    later data, and their outer product does not estimate the information matrix.
    """
    back = _backward(filtered)
    r, e, *_ = _rows(filtered.system)
    smoothing = _smoothing(filtered)
    smoothed = _smoothed_series(filtered, back, smoothing)
    by_regime = smoothing[..., back.stage_of_regime, :, :]
    error_covariance = filtered.error_covariance[..., back.stage_of_regime, :, :]
    expected = by_regime[..., e] @ error_covariance @ by_regime[..., e].mT
    expected += by_regime[..., r] @ back.variances @ by_regime[..., r].mT

    def block(rows: slice, columns: slice) -> Array:
        products = smoothed[..., rows, None] * smoothed[..., None, columns]
        return products - expected[..., rows, columns].take(back.regime_of_date, axis=-3)

    terms = _score_terms(filtered.system, block)
    # The recursions date the step from t to t+1 at t, the appendix at t+1.
    first_terms = _first_state_terms(filtered, back)
    for steps, first in zip([*terms][3:], first_terms, strict=False):
        steps[..., 1:, :, :] = steps[..., :-1, :, :]
        steps[..., 0, :, :] = first
    return terms.flatten() @ derivatives.flatten().mT
