"""How the filter moves with the parameters: Harvey (1989), section 3.4.6.

A derivative has the layout rows x columns x parameters.
"""

import numpy as np

from econrep.estimation.results import Array
from econrep.estimation.state_space.kalman import Filtered
from econrep.estimation.state_space.recursion import run_early
from econrep.estimation.state_space.small_matrices import kronecker
from econrep.estimation.state_space.system import System


def times(matrix: Array, derivative: Array) -> Array:
    """M dX for every parameter, as one product."""
    *batch, rows, width, count = derivative.shape
    product = matrix @ derivative.reshape(*batch, rows, width * count)
    return product.reshape(*product.shape[:-1], width, count)


def transposed(derivative: Array) -> Array:
    return derivative.swapaxes(-2, -3)


def sandwich(left: Array, derivative: Array, right: Array) -> Array:
    """A dX B' for every parameter."""
    return times(left, right[..., None, :, :] @ derivative)


def by_stage(derivatives: System) -> System:
    """Parameters last, and an axis that broadcasts over the filter's stages."""
    moved = (np.moveaxis(matrix, -3, -1)[..., None, :, :, :] for matrix in derivatives)
    return System(*map(np.ascontiguousarray, moved))


def covariance_derivative(filtered: Filtered, d: System) -> Array:
    """Stages of dP(t+1) = L dP L' + K dSigma K' + dOmega + M + M', M = (dGamma - K dPhi) P L'."""
    covariance, gain, feedback = filtered.covariance, filtered.gain, filtered.feedback
    mixed = times(feedback @ covariance, transposed(d.transition - times(gain, d.loadings)))
    source = sandwich(gain, d.noise, gain) + d.shocks + mixed + transposed(mixed)
    *batch, stages, size, _, count = source.shape
    transition = filtered.system.transition[..., None, :, :]
    first = times(transition @ covariance[..., :1, :, :], transposed(d.transition))
    first = (first + transposed(first) + d.shocks).reshape(*batch, 1, size**2, count)
    first = np.linalg.solve(np.eye(size**2) - kronecker(transition, transition), first)
    if filtered.first_state:
        first = np.zeros_like(first)
    drive, squared = source.reshape(*batch, stages, size**2, count), kronecker(feedback, feedback)
    path = run_early(squared, drive[..., :-1, :, :], first)
    if stages < filtered.dates:  # P has settled; dP may lag behind it.
        path[..., -1, :, :] = np.linalg.solve(
            np.eye(size**2) - squared[..., -1, :, :], drive[..., -1, :, :]
        )
    return path.reshape(source.shape)


def state_weights(filtered: Filtered, d: System, d_covariance: Array) -> Array:
    """Stages of W in da(t+1) = L da(t) + W w(t), with the w of `Filtered.update`. In full:

    L (da + dP Phi' f + P dPhi' f) + dGamma a(t|t) - K (dPhi a(t|t) + dPi x + dSigma f).
    """
    gain, feedback = filtered.gain, filtered.feedback
    loadings = filtered.system.loadings[..., None, :, :]
    on_errors = (
        sandwich(feedback, d_covariance, loadings)
        + times(feedback @ filtered.covariance, transposed(d.loadings))
        - times(gain, d.noise)
    )
    on_states = d.transition - times(gain, d.loadings)
    parts = [on_errors, on_states, -times(gain, d.effects)]
    if d.intercept is not None:
        parts.append(d.intercept + 0 * on_states[..., :1, :])
    return np.concatenate(parts, axis=-2)


def first_mean_derivative(filtered: Filtered, d: System) -> Array:
    """da(1) = (I - Gamma)^-1 (dd + dGamma a(1)), unless the first state is known."""
    if filtered.first_state or d.intercept is None:
        return np.zeros_like(d.transition[..., 0, :])
    mean = filtered.system.stationary_state().mean
    source = d.intercept[..., 0, :] + np.vecmat(mean[..., None, None, :], d.transition)
    transition = filtered.system.transition[..., None, :, :]
    return np.linalg.solve(np.eye(mean.shape[-1]) - transition, source)
