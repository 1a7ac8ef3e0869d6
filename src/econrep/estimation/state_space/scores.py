"""The exact score of each observation, by carrying derivatives through the filter in O(T).

Inside this module a derivative has the layout rows x columns x parameters.
"""

import numpy as np

from econrep.estimation.results import Array
from econrep.estimation.state_space.kalman import Filtered
from econrep.estimation.state_space.recursion import (
    columns,
    kronecker,
    multiply,
    run_forward,
    unfold,
)
from econrep.estimation.state_space.system import System

_CACHED_DATES = 12_000


def _times(matrix: Array, derivative: Array) -> Array:
    """M dX for every parameter, as one product."""
    *batch, rows, width, count = derivative.shape
    product = matrix @ derivative.reshape(*batch, rows, width * count)
    return product.reshape(*product.shape[:-1], width, count)


def _transposed(derivative: Array) -> Array:
    return derivative.swapaxes(-2, -3)


def _sandwich(left: Array, derivative: Array, right: Array) -> Array:
    """A dX B' for every parameter."""
    return _times(left, _transposed(_times(right, _transposed(derivative))))


def _trace(matrix: Array, derivative: Array) -> Array:
    """tr(M' dX) for every parameter."""
    return np.einsum("...ij,...ijp->...p", matrix, derivative)


def _by_stage(derivatives: System) -> System:
    """Parameters last, and an axis that broadcasts over the filter's stages."""
    moved = (np.moveaxis(matrix, -3, -1)[..., None, :, :, :] for matrix in derivatives)
    return System(*map(np.ascontiguousarray, moved))


def _covariance_derivative(filtered: Filtered, d: System) -> Array:
    """Stages of dP(t+1) = L dP L' + K dSigma K' + dOmega + M + M', M = (dGamma - K dPhi) P L'."""
    covariance, gain, feedback = filtered.covariance, filtered.gain, filtered.feedback
    mixed = _times(feedback @ covariance, _transposed(d.transition - _times(gain, d.loadings)))
    source = _sandwich(gain, d.noise, gain) + d.shocks + mixed + _transposed(mixed)
    *batch, stages, size, _, count = source.shape
    transition = filtered.system.transition[..., None, :, :]
    first = _times(transition @ covariance[..., :1, :, :], _transposed(d.transition))
    first = (first + _transposed(first) + d.shocks).reshape(*batch, 1, size**2, count)
    path = np.concatenate(
        [
            np.linalg.solve(np.eye(size**2) - kronecker(transition), first),
            source.reshape(*batch, stages, size**2, count)[..., :-1, :, :],
        ],
        axis=-3,
    )
    squared = kronecker(feedback)
    for stage in range(stages - 1):
        path[..., stage + 1, :, :] += squared[..., stage, :, :] @ path[..., stage, :, :]
    if stages < filtered.dates:  # P has settled; dP may lag behind it.
        path[..., -1, :, :] = np.linalg.solve(
            np.eye(size**2) - squared[..., -1, :, :],
            source[..., -1, :, :, :].reshape(*batch, size**2, count),
        )
    return path.reshape(source.shape)


def _apply(stages: Array, series: Array) -> Array:
    """dM(t) w(t), folded: parameters x rows x dates."""
    *batch, rows, width, count = stages.shape
    product = multiply(np.moveaxis(stages, -1, -3).reshape(*batch, count * rows, width), series)
    return product.reshape(*product.shape[:-2], count, rows, -1)


def _inputs(filtered: Filtered) -> Array:
    """[f(t), a(t|t), x(t)], in which the derivative of the state's update is linear."""
    scaled = filtered.scaled_errors
    x = np.broadcast_to(filtered.x, (*scaled.shape[:-2], *filtered.x.shape[-2:]))
    return np.concatenate([scaled, filtered.updated, x], axis=-2)


def _state_weights(filtered: Filtered, d: System, d_covariance: Array) -> Array:
    """Stages of W in da(t+1) = L da(t) + W `_inputs`(t), which in full is

    L (da + dP Phi' f + P dPhi' f) + dGamma a(t|t) - K (dPhi a(t|t) + dPi x + dSigma f).
    """
    gain, feedback = filtered.gain, filtered.feedback
    loadings = filtered.system.loadings[..., None, :, :]
    on_errors = (
        _sandwich(feedback, d_covariance, loadings)
        + _times(feedback @ filtered.covariance, _transposed(d.loadings))
        - _times(gain, d.noise)
    )
    on_states = d.transition - _times(gain, d.loadings)
    return np.concatenate([on_errors, on_states, -_times(gain, d.effects)], axis=-2)


def _state_derivative(feedback: Array, weights: Array, inputs: Array) -> Array:
    return run_forward(feedback[..., None, :, :, :], _apply(weights, inputs))


def _folded_scores(
    feedback: Array, weights: Array, quadratic: Array, expected: Array, inputs: Array, news: Array
) -> Array:
    *stages, series, _, count = quadratic.shape
    scores = np.einsum("...kt,...pkt->...pt", news, _state_derivative(feedback, weights, inputs))
    products = inputs[..., :series, None, :] * inputs[..., None, :, :]
    products = products.reshape(*products.shape[:-3], -1, products.shape[-1])
    scores += multiply(quadratic.reshape(*stages, -1, count).mT, products)
    scores -= expected[..., -1, :, None]
    scores[..., columns(scores, 0, stages[-1])] += (expected[..., -1:, :] - expected).mT
    return scores


def observation_scores(filtered: Filtered, derivatives: System) -> Array:
    """d log f(y(t) | past) / d theta, T x parameters: Harvey (1989), section 3.4.6.

    With q = Phi' f, the score of date t is
    q' (da + dP q / 2) + f' (dPhi a(t|t) + dPi x + dSigma f / 2) - tr(F^-1 dF) / 2.
    """
    d = _by_stage(derivatives)
    d_covariance = _covariance_derivative(filtered, d)
    loadings = filtered.system.loadings[..., None, :, :]
    on_errors = (_sandwich(loadings, d_covariance, loadings) + d.noise) / 2
    linear = [
        np.broadcast_to(m, (*on_errors.shape[:-3], *m.shape[-3:])) for m in (d.loadings, d.effects)
    ]
    quadratic = np.concatenate([on_errors, *linear], axis=-2)
    expected = _trace(filtered.precision, on_errors)
    expected += _trace(filtered.precision @ loadings @ filtered.covariance, d.loadings)
    weights = _state_weights(filtered, d, d_covariance)
    parts = (filtered.feedback, weights, quadratic, expected, _inputs(filtered), filtered.news)
    if expected.ndim != 3:
        return unfold(_folded_scores(*parts), filtered.dates)
    # The derivatives of a whole batch would not fit in the processor's cache.
    scores = np.empty((len(expected), expected.shape[-1], filtered.dates)).mT
    size = max(_CACHED_DATES // filtered.dates, 1)
    for few in (slice(first, first + size) for first in range(0, len(scores), size)):
        scores[few] = unfold(_folded_scores(*(part[few] for part in parts)), filtered.dates)
    return scores


def expected_information(filtered: Filtered, derivatives: System) -> Array:
    """sum_t de' F^-1 de + tr(F^-1 dF F^-1 dF) / 2: Harvey (1989), equation (3.4.69)."""
    d = _by_stage(derivatives)
    d_covariance = _covariance_derivative(filtered, d)
    d_state = _state_derivative(
        filtered.feedback, _state_weights(filtered, d, d_covariance), _inputs(filtered)
    )
    loadings = filtered.system.loadings[..., None, :, :]
    d_mean = loadings @ d_state + _apply(d.loadings, filtered.predicted)
    d_mean = np.moveaxis(unfold(d_mean + _apply(d.effects, filtered.x), filtered.dates), -3, -1)
    cross = _times(loadings @ filtered.covariance, _transposed(d.loadings))
    d_variance = _sandwich(loadings, d_covariance, loadings) + d.noise + cross + _transposed(cross)

    root = np.linalg.cholesky(filtered.precision).mT
    weights = np.sqrt(np.bincount(filtered.stage_of_date) / 2)[:, None, None, None]
    parts = (
        root[..., filtered.stage_of_date, :, :] @ d_mean,
        weights * _sandwich(root, d_variance, root),
    )
    rows = [part.reshape(*root.shape[:-3], -1, part.shape[-1]) for part in parts]
    return rows[0].mT @ rows[0] + rows[1].mT @ rows[1]
