"""The Kalman filter and the exact Gaussian likelihood."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from econrep.estimation.results import Array
from econrep.estimation.state_space.folding import fold, moments, multiply, padding, unfold
from econrep.estimation.state_space.recursion import run_forward
from econrep.estimation.state_space.small_matrices import (
    for_products,
    has_settled,
    inverse,
    product,
)
from econrep.estimation.state_space.system import FirstState, System

#: The relative change below which a covariance recursion counts as settled
ACCURACY = 1e-11


@dataclass(frozen=True)
class Filtered:
    """The filter's output: folded series and staged matrices, as `folding` describes."""

    system: System
    dates: int
    accuracy: float
    #: `None` for the stationary distribution
    first_state: FirstState | None
    #: z(t) = [e(t), a(t), x(t)], where a(t) = E[c(t) | y before t] and e is the error in y
    series: Array
    #: Stages of P, the covariance of the error in a
    covariance: Array
    #: Stages of F, the covariance of e
    error_covariance: Array
    #: Stages of F^-1
    precision: Array
    #: Stages of K = Gamma P Phi' F^-1
    gain: Array
    #: Stages of L = Gamma - K Phi
    feedback: Array

    @property
    def rows(self) -> tuple[slice, slice, slice]:
        """Where e, a and x stand in `series`."""
        return _rows(self.system)

    @cached_property
    def moments(self) -> Array:
        """The sum of e(t) z(t)' in each stage."""
        return moments(self.series[..., self.rows[0], :], self.series, self.gain)

    @property
    def log_likelihood(self) -> Array:
        """-1/2 sum_t [N log 2 pi + log |F(t)| + e(t)' F(t)^-1 e(t)]."""
        log_determinants = np.linalg.slogdet(2 * np.pi * self.error_covariance)[1]
        squares = np.einsum("...sij,...sij->...", self.precision, self.moments[..., self.rows[0]])
        return -(log_determinants @ np.bincount(self.stage_of_date) + squares) / 2

    @cached_property
    def news(self) -> Array:
        """Stages of Phi' F^-1, which turns e(t) into what date t says about the state."""
        return self.system.loadings[..., None, :, :].mT @ self.precision

    @property
    def update(self) -> Array:
        """Stages of the matrix that takes z(t) to w(t) = [f(t), a(t|t), x(t)], with f = F^-1 e."""
        e, a, _ = self.rows
        matrix = np.tile(np.eye(self.series.shape[-2]), (*self.gain.shape[:-2], 1, 1))
        matrix[..., e, e] = self.precision
        matrix[..., a, e] = self.covariance @ self.news
        return matrix

    @property
    def states(self) -> Array:
        """a(t|t) = E[c(t) | y up to t], T x K."""
        return unfold(multiply(self.update[..., self.rows[1], :], self.series), self.dates)

    @property
    def stage_of_date(self) -> np.ndarray:
        return np.minimum(np.arange(self.dates), self.gain.shape[-3] - 1)


def _rows(system: System) -> tuple[slice, slice, slice]:
    series, states = system.loadings.shape[-2:]
    return slice(series), slice(series, series + states), slice(series + states, None)


def _riccati(system: System, first: Array, dates: int, accuracy: float) -> list[Array]:
    """Stages of P, F, F^-1, K and L, up to the date at which P no longer changes."""
    loadings, _, noise, transition, shocks, *_ = map(for_products, system)
    covariance = for_products(np.broadcast_to(first, transition.shape))
    stages = []
    for _ in range(dates):
        cross = product(covariance, loadings.mT)
        error_covariance = product(loadings, cross) + noise
        precision = inverse(error_covariance)
        gain = product(transition, cross, precision)
        feedback = transition - product(gain, loadings)
        stages.append((covariance, error_covariance, precision, gain, feedback))
        following = product(feedback, covariance, transition.mT)
        following = (following + following.mT) / 2 + shocks
        if len(stages) > 1 and has_settled(following, covariance, accuracy):
            break
        covariance = following
    stacked = (np.stack(matrices, axis=-3) for matrices in zip(*stages, strict=True))
    return list(map(np.ascontiguousarray, stacked))


def kalman_filter(
    system: System, y: Array, x: Array | None = None, *, first_state: FirstState | None = None
) -> Filtered:
    """Filter y (T x N) given x (T x J): Chiba's (2.A.13); Durbin and Koopman (2012), section 4.3.

    e(t) = y(t) - Phi a(t) - Pi x(t),  a(t+1) = Gamma a(t) + K(t) e(t).
    """
    dates = y.shape[-2]
    return filter_folded(
        system,
        fold(y),
        fold(np.empty((dates, 0)) if x is None else x),
        dates,
        ACCURACY,
        first_state,
    )


def filter_folded(
    system: System, y: Array, x: Array, dates: int, accuracy: float, first_state: FirstState | None
) -> Filtered:
    """`kalman_filter` for a search, which folds its data only once."""
    mean, covariance = first_state or system.stationary_state()
    stages = _riccati(system, covariance, dates, accuracy)
    *_, gain, feedback = stages
    if system.effects.any():
        y = y - system.effects @ x
    drive = multiply(gain, y)
    if system.intercept is not None:
        drive += system.intercept
        x = np.concatenate([x, np.ones((*x.shape[:-2], 1, x.shape[-1]))], axis=-2)
    width = y.shape[-2] + drive.shape[-2] + x.shape[-2]
    series = np.empty((*drive.shape[:-2], width, drive.shape[-1]))
    errors, predicted, regressors = (series[..., rows, :] for rows in _rows(system))
    regressors[...] = x
    run_forward(feedback, drive, out=predicted, start=mean[..., None, :, None])
    np.matmul(system.loadings, predicted, out=errors)
    np.subtract(y, errors, out=errors)
    series[..., padding(series, dates)] = 0
    return Filtered(system, dates, accuracy, first_state, series, *stages)
