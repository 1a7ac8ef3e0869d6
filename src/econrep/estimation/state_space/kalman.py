"""The Kalman filter and the exact Gaussian likelihood."""

from dataclasses import dataclass

import numpy as np

from econrep.estimation.results import Array
from econrep.estimation.state_space.recursion import (
    columns,
    fold,
    for_products,
    has_settled,
    inverse,
    multiply,
    product,
    run_forward,
    unfold,
)
from econrep.estimation.state_space.system import System, lyapunov

#: The relative change below which a covariance recursion counts as settled
ACCURACY = 1e-11


@dataclass(frozen=True)
class Filtered:
    """The filter's output: folded series and staged matrices, as `recursion` describes."""

    system: System
    dates: int
    accuracy: float
    x: Array
    log_likelihood: Array
    #: a(t) = E[c(t) | y before t]
    predicted: Array
    #: f(t) = F(t)^-1 e(t), where e is the prediction error of y and F its covariance
    scaled_errors: Array
    #: Phi' f(t): what date t says about the state
    news: Array
    #: Stages of P, the covariance of the error in a
    covariance: Array
    #: Stages of F^-1
    precision: Array
    #: Stages of K = Gamma P Phi' F^-1
    gain: Array
    #: Stages of L = Gamma - K Phi
    feedback: Array

    @property
    def updated(self) -> Array:
        """E[c(t) | y up to t]."""
        return self.predicted + multiply(self.covariance, self.news)

    @property
    def states(self) -> Array:
        """`updated` in the order of the dates, T x K."""
        return unfold(self.updated, self.dates)

    @property
    def stage_of_date(self) -> np.ndarray:
        return np.minimum(np.arange(self.dates), self.gain.shape[-3] - 1)


def _riccati(system: System, dates: int, accuracy: float) -> list[Array]:
    """Stages of P, F^-1, K and L, up to the date at which P no longer changes."""
    loadings, _, noise, transition, shocks = map(for_products, system)
    covariance = for_products(lyapunov(transition, shocks))
    stages = []
    for _ in range(dates):
        cross = product(covariance, loadings.mT)
        precision = inverse(product(loadings, cross) + noise)
        gain = product(transition, cross, precision)
        feedback = transition - product(gain, loadings)
        stages.append((covariance, precision, gain, feedback))
        following = product(feedback, covariance, transition.mT)
        following = (following + following.mT) / 2 + shocks
        if has_settled(following, covariance, accuracy):
            break
        covariance = following
    stacked = (np.stack(matrices, axis=-3) for matrices in zip(*stages, strict=True))
    return list(map(np.ascontiguousarray, stacked))


def kalman_filter(
    system: System, y: Array, x: Array | None = None, accuracy: float = ACCURACY
) -> Filtered:
    """Filter y (T x N) given x (T x J): Chiba's (2.A.13); Durbin and Koopman (2012), section 4.3.

    e(t) = y(t) - Phi a(t) - Pi x(t),  a(t+1) = Gamma a(t) + K(t) e(t), and
    log L = -1/2 sum_t [N log 2 pi + log |F(t)| + e(t)' F(t)^-1 e(t)].
    """
    dates, series = y.shape[-2:]
    covariance, precision, gain, feedback = _riccati(system, dates, accuracy)
    y, x = fold(y), fold(np.empty((dates, 0)) if x is None else x)
    if system.effects.any():
        y = y - system.effects @ x
    predicted = run_forward(feedback, multiply(gain, y))
    errors = -system.loadings @ predicted
    errors += y
    errors[..., columns(errors, dates, errors.shape[-1])] = 0
    scaled = multiply(precision, errors)
    log_precision = np.linalg.slogdet(precision)[1]
    log_likelihood = 0.5 * (
        log_precision.sum(axis=-1)
        + (dates - log_precision.shape[-1]) * log_precision[..., -1]
        - np.vecdot(errors, scaled).sum(axis=-1)
        - dates * series * np.log(2 * np.pi)
    )
    news = system.loadings.mT @ scaled
    return Filtered(
        system,
        dates,
        accuracy,
        x,
        log_likelihood,
        predicted,
        scaled,
        news,
        covariance,
        precision,
        gain,
        feedback,
    )
