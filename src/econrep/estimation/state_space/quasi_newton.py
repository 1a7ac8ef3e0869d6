"""BFGS ascent for a batch of problems at once, which SciPy's optimisers cannot do."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from econrep.estimation.results import Array

#: (points, which members of the batch) to values and gradients; -inf outside the domain.
Criterion = Callable[[Array, np.ndarray], tuple[Array, Array]]

# A fall this small is rounding in a log-likelihood of some thousands.
_ROUNDING = 1e-10


class Ascent(NamedTuple):
    points: Array
    gradients: Array
    converged: np.ndarray
    iterations: np.ndarray


def _update(inverse: Array, step: Array, fall: Array) -> Array:
    """The BFGS formula (Nocedal and Wright 2006, 6.17), skipped where curvature is not positive."""
    curvature = np.vecdot(step, fall)
    weight = np.divide(1, curvature, out=np.zeros_like(curvature), where=curvature > 0)[:, None]
    image = np.einsum("bij,bj->bi", inverse, fall)
    other = weight * ((1 + weight * np.vecdot(fall, image)[:, None]) / 2 * step - image)
    half = step[:, :, None] * other[:, None, :]
    return inverse + half + half.mT


def ascend(
    criterion: Criterion, start: Array, curvature: Array, tolerance: float, limit: int
) -> Ascent:
    """Climb from `start`, with `curvature` as the first guess at minus each member's Hessian H.

    Each member has its own step length, and stops once g' H^-1 g < `tolerance`, taking that last
    small step unchecked. An iteration is one evaluation, whether or not its step is accepted.
    """
    points = start.copy()
    values, gradients = criterion(points, np.arange(len(points)))
    # The ridge only keeps a singular start invertible: it does not move the maximum.
    inverse = np.linalg.inv(curvature + np.eye(start.shape[1]) * (1e-8 * curvature + 1e-12))
    lengths = np.ones(len(start))
    iterations = np.zeros(len(start), dtype=int)
    while True:
        directions = np.einsum("bij,bj->bi", inverse, gradients)
        slopes = np.vecdot(directions, gradients)
        converged = np.abs(slopes) < tolerance
        active = np.flatnonzero(~converged & (iterations < limit) & (lengths > 1e-12))
        if not len(active):
            points[converged] += directions[converged]
            return Ascent(points, gradients, converged, iterations)
        iterations[active] += 1
        steps = lengths[active, None] * directions[active]
        new_values, new_gradients = criterion(points[active] + steps, active)
        promised = lengths[active] * slopes[active]
        better = new_values - values[active] >= 1e-4 * promised - _ROUNDING
        moved = active[better]
        fall = gradients[moved] - new_gradients[better]
        inverse[moved] = _update(inverse[moved], steps[better], fall)
        points[moved] += steps[better]
        values[moved], gradients[moved] = new_values[better], new_gradients[better]
        # Where the slope has hardly eased, the step was too timid: try a longer one next.
        timid = np.vecdot(steps[better], fall) <= 0
        lengths[moved] = np.where(timid, 3 * lengths[moved], 1.0)
        lengths[active[~better]] *= 0.3
