"""BFGS ascent."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from econrep.estimation.results import Array
from econrep.estimation.state_space.covariances import standardised

#: (points, whose they are) to heights and gradients; -inf outside the domain.
Criterion = Callable[[Array, np.ndarray], tuple[Array, Array]]


@dataclass
class Climb:
    """Where each member stands. `inverse` is its guess at the inverse of minus the Hessian."""

    points: Array
    heights: Array
    gradients: Array
    inverse: Array
    iterations: np.ndarray

    @property
    def steps(self) -> Array:
        """To the top of each member's quadratic model."""
        return np.einsum("bij,bj->bi", self.inverse, self.gradients)

    @property
    def promise(self) -> Array:
        """g' H^-1 g: twice what those steps would gain, in any units."""
        return np.abs(np.vecdot(self.steps, self.gradients))

    def move(self, members: np.ndarray, points: Array, heights: Array, gradients: Array) -> None:
        self.points[members] = points
        self.heights[members], self.gradients[members] = heights, gradients

    def rounding(self, members: np.ndarray) -> Array:
        """A fall that says nothing."""
        return 1e-10 + 1e-14 * np.abs(self.heights[members])


def first_inverse(curvature: Array) -> Array:
    """The ridge only keeps a singular curvature invertible: it does not move the maximum."""
    scaled, units = standardised(np.nan_to_num(curvature, posinf=0, neginf=0))
    identity = np.eye(scaled.shape[-1])
    scaled = np.where(identity, 1 + 1e-8, scaled)
    return np.linalg.inv(scaled) / (units[:, :, None] * units[:, None, :])


def _update(inverse: Array, step: Array, fall: Array) -> Array:
    """The BFGS formula (Nocedal and Wright 2006, 6.17), skipped where curvature is not positive."""
    curvature = np.vecdot(step, fall)
    weight = np.divide(1, curvature, out=np.zeros_like(curvature), where=curvature > 0)[:, None]
    image = np.einsum("bij,bj->bi", inverse, fall)
    other = weight * ((1 + weight * np.vecdot(fall, image)[:, None]) / 2 * step - image)
    half = step[:, :, None] * other[:, None, :]
    return inverse + half + half.mT


def ascend(criterion: Criterion, climb: Climb, tolerance: float, limits: np.ndarray) -> None:
    """Climb until a member's promise is below `tolerance`, or its iterations reach its limit.

    Each member has its own step length. An iteration is one evaluation, accepted or not.
    """
    lengths = np.ones(len(climb.points))
    while True:
        promise = climb.promise
        going = (promise >= tolerance) & (climb.iterations < limits)
        active = np.flatnonzero(going & (lengths * promise > 1e-6 * tolerance))
        if not len(active):
            return
        climb.iterations[active] += 1
        steps = lengths[active, None] * climb.steps[active]
        heights, gradients = criterion(climb.points[active] + steps, active)
        needed = 1e-4 * (lengths * promise)[active] - climb.rounding(active)
        better = heights - climb.heights[active] >= needed
        moved, steps = active[better], steps[better]
        fall = climb.gradients[moved] - gradients[better]
        climb.inverse[moved] = _update(climb.inverse[moved], steps, fall)
        climb.move(moved, climb.points[moved] + steps, heights[better], gradients[better])
        # Where the slope has not eased, the step was too timid: try a longer one next.
        lengths[moved] = np.where(np.vecdot(steps, fall) <= 0, 3 * lengths[moved], 1.0)
        lengths[active[~better]] *= 0.3
