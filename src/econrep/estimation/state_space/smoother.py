"""The smoother, and the score that follows: Durbin and Koopman (2012), 4.4 to 4.7 and 7.3.3."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from econrep.estimation.results import Array
from econrep.estimation.state_space.by_date.covariances import sandwich_backward
from econrep.estimation.state_space.by_date.matrices import Matrices
from econrep.estimation.state_space.by_date.recursions import run_backward
from econrep.estimation.state_space.by_date.series import Series
from econrep.estimation.state_space.covariances import lyapunov
from econrep.estimation.state_space.kalman import Filtered
from econrep.estimation.state_space.system import System


class Backward(NamedTuple):
    """At date t, r(t-1) and its variance N(t-1): what the dates from t on say about c(t)."""

    r: Series
    N: Matrices


def backward_variance(filtered: Filtered) -> Matrices:
    """N(t-1) = Phi' F(t)^-1 Phi + L(t)' N(t) L(t), from N(T) = 0."""
    Phi = filtered.Phi
    return sandwich_backward(filtered.L.mT, Phi.mT @ filtered.F_inverse @ Phi, filtered.accuracy)


def backward(filtered: Filtered) -> Backward:
    """r(t-1) = Phi' F(t)^-1 e(t) + L(t)' r(t), from r(T) = 0: de Jong (1989), Chiba's (2.A.14)."""
    r = run_backward(filtered.L.mT, filtered.Phi.mT @ filtered.f)
    return Backward(r, backward_variance(filtered))


@dataclass(frozen=True)
class Smoothed:
    """Moments of the state given the whole sample."""

    states: Array
    covariances: Array
    #: Cov[c(t), c(t+1)] for all dates but the last
    lag_one_covariances: Array


def smooth(filtered: Filtered) -> Smoothed:
    a, P, L = filtered.a, filtered.P, filtered.L
    r, N = backward(filtered)
    remaining = Matrices.constant(np.eye(P.first.shape[-1])) - N @ P
    c = a + P @ r
    V = P @ remaining
    lag_one = P @ L.mT @ remaining.shift(-1)
    return Smoothed(c.vectors(), np.asarray(V), np.asarray(lag_one)[..., :-1, :, :])


def _score_terms(
    filtered: Filtered, back: Backward, N: Matrices
) -> list[tuple[Series, Series, Matrices | None]]:
    """For Phi, Pi, Sigma, Gamma, Omega and d: two series and their product's mean, given N(t).

    The derivative of log L by the matrix is the sum of the products less their means, halved for a
    covariance. That is Chiba's (2.A.16-24) in the form of Koopman and Shephard (1992), in which
    u = Sigma^-1 E[u(t) | y] and r = Omega^-1 E[v(t+1) | y] exist for singular covariances too.
    """
    Phi, P, K, L = filtered.Phi, filtered.P, filtered.K, filtered.L
    c = filtered.a + P @ back.r
    r = back.r.shift(-1)
    u = filtered.f - K.mT @ r
    D = filtered.F_inverse + K.mT @ N @ K
    NLP = N @ (L @ P)
    terms = [
        (u, c, filtered.F_inverse @ (Phi @ P) - K.mT @ NLP),
        (u, filtered.x, None),
        (u, u, D),
        (r, c, NLP),
        (r, r, N),
    ]
    return terms if filtered.system.intercept is None else [*terms, (r, r.ones(), None)]


def _first_state_terms(filtered: Filtered, back: Backward) -> list[Array]:
    """What Gamma, Omega and d add through the stationary distribution of the first state."""
    Gamma, r = filtered.system.transition, back.r.first
    if filtered.first_state:
        return [np.zeros(())] * 3
    by_covariance = lyapunov(Gamma.mT, r @ r.mT - back.N.first)
    by_transition = by_covariance @ Gamma @ filtered.P.first
    if filtered.system.intercept is None:
        return [by_transition, by_covariance]
    by_mean = np.linalg.solve(np.eye(Gamma.shape[-1]) - Gamma.mT, r)
    return [by_transition + by_mean @ filtered.a.first.mT, by_covariance, by_mean]


def _halved(terms: list[Array]) -> System:
    system = System(*terms)
    return system._replace(noise=system.noise / 2, shocks=system.shocks / 2)


def score_by_matrix(filtered: Filtered) -> System:
    """The derivative of log L by every entry of every matrix, from one pass of the smoother."""
    back = backward(filtered)
    terms = _score_terms(filtered, back, back.N.shift(-1).pooled(filtered.P))
    sums = [u.sum_outer(v) - (0 if mean is None else mean.sum()) for u, v, mean in terms]
    for total, first in zip(sums[3:], _first_state_terms(filtered, back), strict=False):
        total += first
    return _halved(sums)


def total_score(filtered: Filtered, derivatives: System) -> Array:
    """The gradient of log L, given the system's derivative by each parameter along axis -3."""
    return np.matvec(derivatives.flatten(), score_by_matrix(filtered).flatten())


def smoothed_terms(filtered: Filtered, derivatives: System) -> Array:
    """Appendix A's summand at each date (T x parameters), E[d log f(y(t), c(t) | c(t-1)) | all y].

    They sum to the score, but they are not the scores of single observations: each depends on
    later data, and their outer product does not estimate the information matrix.
    """
    back = backward(filtered)
    terms = [
        np.array(left @ right.mT if mean is None else left @ right.mT - mean)
        for left, right, mean in _score_terms(filtered, back, back.N.shift(-1))
    ]
    # The recursions date the step from t to t+1 at t, the appendix at t+1.
    for steps, first in zip(terms[3:], _first_state_terms(filtered, back), strict=False):
        steps[..., 1:, :, :] = steps[..., :-1, :, :]
        steps[..., 0, :, :] = first
    return _halved(terms).flatten() @ derivatives.flatten().mT
