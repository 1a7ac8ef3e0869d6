"""The smoother, and the score that Chiba's appendix A builds from it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from econrep.estimation.results import Array
from econrep.estimation.state_space.kalman import Filtered
from econrep.estimation.state_space.recursion import (
    for_products,
    has_settled,
    multiply,
    product,
    run_backward,
    unfold,
)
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
    states: Array
    #: N = Var r, by regime
    variances: Array
    #: N(-1)
    first_variance: Array
    stage_of_regime: np.ndarray
    regime_of_date: np.ndarray


def _backward(filtered: Filtered) -> _Backward:
    cumulants = run_backward(filtered.feedback, filtered.news)
    carried = multiply(filtered.feedback.mT, cumulants)
    carried += filtered.news
    states = multiply(filtered.covariance, carried)
    states += filtered.predicted
    loadings = filtered.system.loadings[..., None, :, :]
    information = for_products(loadings.mT @ filtered.precision @ loadings)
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
    return _Backward(cumulants, states, by_regime, variance, np.array(stages), regime_of_date)


def smooth(filtered: Filtered) -> Smoothed:
    """Chiba's (2.A.14), after de Jong (1989) and de Jong and MacKinnon (1988).

    r(t-1) = Phi' f(t) + L' r(t),  N(t-1) = Phi' F^-1 Phi + L' N(t) L,  c(t|T) = a + P r(t-1),
    P(t|T) = P - P N(t-1) P,  P(t,t+1|T) = P(t) L(t)' (I - N(t) P(t+1)).
    """
    back = _backward(filtered)
    covariance = filtered.covariance[..., filtered.stage_of_date, :, :]
    feedback = filtered.feedback[..., filtered.stage_of_date[:-1], :, :]
    variances = back.variances[..., back.regime_of_date[:-1], :, :]
    variances = np.concatenate([back.first_variance[..., None, :, :], variances], axis=-3)
    remaining = np.eye(covariance.shape[-1]) - variances @ covariance
    lag_one = covariance[..., :-1, :, :] @ feedback.mT @ remaining[..., 1:, :, :]
    return Smoothed(unfold(back.states, filtered.dates), covariance @ remaining, lag_one)


def _score_terms(
    filtered: Filtered,
    back: _Backward,
    products: Callable[[Array, Array], Array],
    over_dates: Callable[[Array], Array],
) -> System:
    """Derivatives of log L by each matrix, leaving out the distribution of the first state.

    These are (2.A.16-24) with Sigma^-1 u(t|T) and Omega^-1 v(t|T) taken straight from the
    recursions, as in Koopman and Shephard (1992), so that they exist for singular covariances.
    """
    covariance, precision, gain, feedback = (
        for_products(stages[..., back.stage_of_regime, :, :])
        for stages in (filtered.covariance, filtered.precision, filtered.gain, filtered.feedback)
    )
    shocks = back.cumulants
    noise = multiply(-filtered.gain.mT, shocks)
    noise += filtered.scaled_errors
    variances = for_products(back.variances)
    carried = product(variances, feedback, covariance)
    loaded = product(precision, for_products(filtered.system.loadings)[..., None, :, :], covariance)
    return System(
        products(noise, back.states) - over_dates(loaded - product(gain.mT, carried)),
        products(noise, filtered.x),
        (products(noise, noise) - over_dates(precision + product(gain.mT, variances, gain))) / 2,
        products(shocks, back.states) - over_dates(carried),
        (products(shocks, shocks) - over_dates(variances)) / 2,
    )


def _first_state_terms(filtered: Filtered, back: _Backward) -> tuple[Array, Array]:
    """Derivatives of log L by Gamma and Omega through the stationary covariance of c(1)."""
    first = filtered.news[..., :1] + filtered.feedback[..., 0, :, :].mT @ back.cumulants[..., :1]
    transition = filtered.system.transition
    adjoint = lyapunov(transition.mT, (first @ first.mT - back.first_variance) / 2)
    return 2 * adjoint @ transition @ filtered.covariance[..., 0, :, :], adjoint


def total_score(filtered: Filtered, derivatives: System) -> Array:
    """The gradient of log L from one pass of the smoother: Chiba's appendix A.

    `derivatives` holds the system's derivative by each parameter, along axis -3.
    """
    back = _backward(filtered)
    # The terms are linear in N, so all dates of a stage can share its mean.
    counts = np.bincount(filtered.stage_of_date).astype(float)
    stages = np.arange(len(counts))
    shares = (
        np.equal.outer(stages, back.stage_of_regime)
        * np.bincount(back.regime_of_date)
        / counts[:, None]
    )
    *batch, _, size, _ = back.variances.shape
    means = (shares @ back.variances.reshape(*batch, -1, size**2)).reshape(*batch, -1, size, size)
    terms = _score_terms(
        filtered,
        replace(back, variances=means, stage_of_regime=stages),
        lambda left, right: np.vecdot(left[..., :, None, :], right[..., None, :, :]),
        lambda by_regime: np.einsum("r,...rij->...ij", counts, by_regime),
    )
    transition, shocks = _first_state_terms(filtered, back)
    terms = terms._replace(transition=terms.transition + transition, shocks=terms.shocks + shocks)
    return (derivatives.flatten() @ terms.flatten()[..., None])[..., 0]


def smoothed_terms(filtered: Filtered, derivatives: System) -> Array:
    """Appendix A's summand at each date (T x parameters), E[d log f(y(t), c(t) | c(t-1)) | all y].

    They sum to the score, but they are not the scores of single observations: each depends on
    later data, and their outer product does not estimate the information matrix.
    """
    back = _backward(filtered)

    def products(left: Array, right: Array) -> Array:
        left, right = unfold(left, filtered.dates), unfold(right, filtered.dates)
        return left[..., :, None] * right[..., None, :]

    terms = _score_terms(
        filtered, back, products, lambda by_regime: by_regime.take(back.regime_of_date, axis=-3)
    )
    # The recursions date the step from t to t+1 at t, the appendix at t+1.
    first_terms = _first_state_terms(filtered, back)
    for steps, first in zip((terms.transition, terms.shocks), first_terms, strict=True):
        steps[..., 1:, :, :] = steps[..., :-1, :, :]
        steps[..., 0, :, :] = first
    return terms.flatten() @ derivatives.flatten().mT
