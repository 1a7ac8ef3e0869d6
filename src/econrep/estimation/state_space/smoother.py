"""The smoother, and the score that follows: Durbin and Koopman (2012), 4.4 to 4.7 and 7.3.3."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from econrep.estimation import dates, inputs
from econrep.estimation.results import Array
from econrep.estimation.state_space.by_date.covariances import sandwich_backward
from econrep.estimation.state_space.by_date.matrices import Matrices
from econrep.estimation.state_space.by_date.paths import path
from econrep.estimation.state_space.by_date.recursions import run_backward
from econrep.estimation.state_space.by_date.series import Series, stacked
from econrep.estimation.state_space.covariances import lyapunov, square_root
from econrep.estimation.state_space.kalman import Filtered, run_filter
from econrep.estimation.state_space.system import COVARIANCES, FirstState, System
from econrep.estimation.state_space.vague import is_vague

if TYPE_CHECKING:
    import pandas as pd

    from econrep.estimation.state_space.fitted import Fit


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

    states: Array  # T x K
    covariances: Array  # T x K x K
    #: Cov[c(t), c(t+1)] for all dates but the last
    lag_one_covariances: Array
    #: The row labels of pandas data
    index: Any = None

    @property
    def dated_states(self) -> "pd.DataFrame":
        """`states` with the dates of y."""
        return dates.labelled(self.states, self.index)


def smooth(filtered: "Filtered | Fit") -> Smoothed:
    """The means and covariances of the states given all of y.

    Args:
        filtered: The result of `kalman_filter`, or of `fit` to smooth at the estimate.
    """
    found: Any = getattr(filtered, "filtered", filtered)
    inputs.instance(found, "filtered", Filtered, "kalman_filter or fit")
    usual = found.usual_covariance
    if is_vague(found.P.first, usual):
        return Smoothed(*_vague_moments(found, usual), found.index)
    return Smoothed(*_moments(found, backward(found)), found.index)


def _moments(filtered: Filtered, back: Backward) -> tuple[Array, Array, Array]:
    a, P, L = filtered.a, filtered.P, filtered.L
    r, N = back
    remaining = Matrices.constant(np.eye(P.first.shape[-1])) - N @ P
    c = a + P @ r
    V = P @ remaining
    lag_one = P @ L.mT @ remaining.shift(-1)
    return c.vectors(), np.asarray(V), np.asarray(lag_one)[..., :-1, :, :]


def _vague_moments(filtered: Filtered, usual: Array) -> tuple[Array, Array, Array]:
    """`_moments` after a vague first state, where P - P N P would keep no digit.

    The first state is split into a part of the `usual` size and R delta, with delta ~ N(0, I).
    Given delta the smoother is accurate, and its states move by B(t) delta, where B = (I - P N) A
    and A(t+1) = L(t) A(t) from R. Then delta is a regression coefficient: de Jong (1991).
    """
    variances = usual.diagonal(0, -2, -1)[..., None]
    units = np.sqrt(np.where(variances > 0, variances, np.inf))
    root = square_root(filtered.P.first)
    root = root @ np.linalg.svd(root / units).Vh.mT  # Each column is then a principal axis.
    share = 1 / np.maximum(((root / units) ** 2).sum(axis=-2, keepdims=True), 1)
    R = root * np.sqrt(1 - share)
    moderate = FirstState(filtered.a.first[..., 0], root * share @ root.mT)
    y = filtered.e + filtered.Phi @ filtered.a + filtered.system.effects @ filtered.x
    given = run_filter(filtered.system, y, filtered.x, moderate, filtered.accuracy)
    r, N = back = backward(given)
    states, V, lag_one = _moments(given, back)

    L, identity = np.asarray(given.L)[..., :-1, :, :], np.eye(R.shape[-1])
    B = np.asarray(identity - given.P @ N) @ path(L, np.zeros_like(L), R)
    variance = np.linalg.inv(identity + R.mT @ N.first @ R)[..., None, :, :]
    delta = variance @ (R.mT @ r.first)[..., None, :, :]
    return (
        states + (B @ delta)[..., 0],
        V + B @ variance @ B.mT,
        lag_one + B[..., :-1, :, :] @ variance @ B[..., 1:, :, :].mT,
    )


def smoothing_error_variance(filtered: Filtered, N: Matrices) -> Matrices:
    """D(t), the variance of u(t) = F(t)^-1 e(t) - K(t)' r(t), given N(t)."""
    return filtered.F_inverse + filtered.K.mT @ N @ filtered.K


class _Term(NamedTuple):
    """At each date, the product of two series less its mean: left right' - mean."""

    left: Series
    right: Series
    mean: Matrices | None = None

    def by_date(self) -> Series:
        products = self.left @ self.right.mT
        return products if self.mean is None else products - self.mean

    def sum(self) -> Array:
        products = self.left.sum_outer(self.right)
        return products if self.mean is None else products - self.mean.sum()


def _score_terms(filtered: Filtered, r_before: Series, N: Matrices) -> dict[str, _Term]:
    """The derivative of log L by each matrix, or twice that for a covariance, from r(t-1) and N(t).

    These are Chiba's (2.A.16-24) in the form of Koopman and Shephard (1992), in which
    u = Sigma^-1 E[u(t) | y] and r = Omega^-1 E[v(t+1) | y] exist for singular covariances too.
    """
    Phi, P, K, L = filtered.Phi, filtered.P, filtered.K, filtered.L
    c = filtered.a + P @ r_before
    r = r_before.shift(-1)
    u = filtered.f - K.mT @ r
    NLP = N @ (L @ P)
    terms = {
        "loadings": _Term(u, c, filtered.F_inverse @ (Phi @ P) - K.mT @ NLP),
        "effects": _Term(u, filtered.x),
        "noise": _Term(u, u, smoothing_error_variance(filtered, N)),
        "transition": _Term(r, c, NLP),
        "shocks": _Term(r, r, N),
    }
    if filtered.system.intercept is not None:
        terms["intercept"] = _Term(r, r.ones())
    return terms


def _first_state_terms(filtered: Filtered, back: Backward) -> dict[str, Array]:
    """What Gamma, Omega and d add through the stationary distribution of the first state."""
    if filtered.first_state:
        return {}
    Gamma, r = filtered.system.transition, back.r.first
    by_covariance = lyapunov(Gamma.mT, r @ r.mT - back.N.first)
    terms = {"transition": by_covariance @ Gamma @ filtered.P.first, "shocks": by_covariance}
    if filtered.system.intercept is not None:
        terms["intercept"] = np.linalg.solve(np.eye(Gamma.shape[-1]) - Gamma.mT, r)
        terms["transition"] += terms["intercept"] @ filtered.a.first.mT
    return terms


def _halved(terms: dict[str, Array]) -> System:
    return System(**terms | {field: terms[field] / 2 for field in COVARIANCES})


def score_by_matrix(filtered: Filtered) -> System:
    """The derivative of log L by every entry of every matrix, from one pass of the smoother."""
    back = backward(filtered)
    terms = _score_terms(filtered, back.r, back.N.shift(-1).pooled(filtered.P))
    first = _first_state_terms(filtered, back)
    return _halved({field: term.sum() + first.get(field, 0) for field, term in terms.items()})


def total_score(filtered: Filtered, derivatives: System) -> Array:
    """The gradient of log L, given the system's derivative by each parameter along axis -3."""
    return np.matvec(derivatives.flatten(), score_by_matrix(filtered).flatten())


def smoothed_terms(filtered: Filtered, derivatives: System) -> Array:
    """Appendix A's summand at each date (T x parameters), E[d log f(y(t), c(t) | c(t-1)) | all y].

    They sum to the score, but they are not the scores of single observations: each depends on
    later data, and their outer product does not estimate the information matrix.
    """
    back = backward(filtered)
    terms = _score_terms(filtered, back.r, back.N.shift(-1))
    first = _first_state_terms(filtered, back)
    entries = []
    for field, term in terms.items():
        by_date = term.by_date()
        if field in ("transition", "shocks", "intercept"):
            # The recursions date the step from t to t+1 at t, the appendix at t+1.
            by_date = by_date.shift(1)
            by_date.first[...] = first.get(field, 0)
        entries.append(by_date.flatten())
    weights = Matrices.constant(_halved(derivatives.matrices).flatten())
    return (weights @ stacked(*entries)).vectors()
