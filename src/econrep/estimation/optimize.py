"""Newton's method in units of standard errors, ending in a check that the point is a minimum.

The search moves along `axes`, columns A with A' H A = I for the Hessian H, which are renewed at
each step. So neither the parameters' units nor their correlation affects it. SciPy's trust regions
and tolerances are in the parameters' own units, and stall when these are far from one.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from econrep.errors import EstimationError
from econrep.estimation import inputs
from econrep.estimation.linalg import scaled_condition_number
from econrep.estimation.results import Array, Convergence

#: Parameters to the criterion and its analytic gradient. Where it is undefined, return inf.
Objective = Callable[[Array], tuple[float, Array]]

#: The step of the Hessian's differences, in standard errors
_PROBE = 1e-3
#: Less curvature than this along an axis is not trusted until measured again on a longer axis
_FAINT = 1e-4
#: Limits on g' H^-1 g, twice what a Newton step would gain: to stop, and to count as converged
_EXACT, _CLOSE = 1e-12, 1e-8


@dataclass(frozen=True)
class Minimum:
    point: Array
    value: float
    hessian: Array
    convergence: Convergence


@dataclass(frozen=True)
class _Trial:
    point: Array
    value: float
    gradient: Array


def _evaluate(objective: Objective, point: Array) -> _Trial:
    with np.errstate(all="ignore"):
        value, gradient = objective(point)
    if np.isfinite(value) and np.isfinite(gradient).all():
        return _Trial(point, float(value), gradient)
    return _Trial(point, np.inf, np.zeros_like(point))


def _unit(objective: Objective, here: _Trial, index: int) -> float:
    """1 / sqrt |H_ii|, by lengthening or shortening a step until it measures H_ii well."""
    size, slope = abs(here.point[index]) or 1.0, here.gradient[index]
    step, direction = 1e-4 * size, np.eye(len(here.point))[index]
    for _ in range(16):
        there = _evaluate(objective, here.point + step * direction)
        change = abs(there.gradient[index] - slope)
        if there.value == np.inf:
            step /= 300
        elif change <= 1e-10 * abs(slope) or change * step < 1e-12:
            step *= 100
        elif change > 1e-4 * abs(slope) and change * step > 1e-2:
            step /= 30
        else:
            return float(np.sqrt(step / change))
    return float(size)


def _curvature(objective: Objective, here: _Trial, axes: Array) -> tuple[Array, _Trial] | None:
    """A' H A by central differences, and the lowest neighbour. None at the criterion's edge."""
    # Where the criterion or its slope is large, a short step would be lost in rounding error.
    step = max(_PROBE, 1e-6 * np.sqrt(abs(here.value)), 1e-8 * np.abs(here.gradient @ axes).max())
    for _ in range(4):
        around = [_evaluate(objective, here.point + move) for move in step * np.r_[axes.T, -axes.T]]
        if all(trial.value < np.inf for trial in around):
            ahead, behind = np.split(np.array([trial.gradient for trial in around]) @ axes, 2)
            second = (ahead - behind) / (2 * step)
            return (second + second.T) / 2, min(around, key=lambda trial: trial.value)
        step /= 30
    return None


def _descend(objective: Objective, here: _Trial, move: Array) -> _Trial | None:
    """Halve the move until it gains a tenth of what its slope promises: Armijo (1966)."""
    rounding = 1e-8 + 1e-13 * abs(here.value)
    for _ in range(50):
        there, promise = _evaluate(objective, here.point + move), float(-here.gradient @ move)
        if here.value - there.value > 0.1 * max(promise, 0):
            return there
        # So small a gain is lost in the criterion's rounding error, but the slope still shows it.
        if promise < 100 * rounding:
            level = there.value < here.value + rounding and abs(there.gradient @ move) < promise / 2
            if level or promise < _EXACT:
                return there if level else None
        move = move / 2
    return None


def minimise(objective: Objective, start: ArrayLike, *, scale: ArrayLike | None = None) -> Minimum:
    """Minimise a criterion that is scaled like a chi-square or a log-likelihood.

    Nocedal and Wright (2006), section 3.4: where H is not positive definite, its eigenvalues are
    made positive, and a saddle is left along the falling axis. The fit counts as converged if H is
    positive definite, g' H^-1 g < 1e-8, and the criterion rises both ways along every axis.
    `scale`, rough standard errors, saves the search for the first axes.
    """
    here = _evaluate(objective, inputs.vector(start, "start"))
    count = len(here.point)
    if here.value == np.inf:
        raise EstimationError("the criterion is not finite at the starting values")
    if not count:
        return Minimum(here.point, here.value, np.empty((0, 0)), Convergence(True, 0, 0.0, 1.0))
    if scale is None:
        scale = [_unit(objective, here, index) for index in range(count)]
    axes = np.diag(inputs.vector(scale, "scale", count))
    to_axes = np.diag(1 / axes.diagonal())
    hessian, iterations, idle = np.full((count, count), np.nan), 0, 0
    reason = "the limit on iterations was reached"
    while iterations < 200:
        measured = _curvature(objective, here, axes)
        if measured is None:
            reason = "the search ended at the edge of the region where the criterion is defined"
            break
        curvature, neighbour = measured
        hessian = to_axes.T @ curvature @ to_axes
        bends, rotation = np.linalg.eigh(curvature)
        stretch = np.sqrt(np.maximum(np.abs(bends), _FAINT))
        axes, to_axes = axes @ rotation / stretch, (rotation * stretch).T @ to_axes
        slopes = here.gradient @ axes
        gain, curved = slopes @ slopes, bends[0] > _FAINT
        is_minimum = curved and gain < _CLOSE and neighbour.value > here.value
        if bends[0] < -_FAINT:
            slopes[0] = np.copysign(max(abs(slopes[0]), 0.1), slopes[0])
        there = _descend(objective, here, -axes @ slopes)
        if is_minimum and (gain < _EXACT or there is None):
            here, reason = there or here, ""
            break
        there = there or here
        if neighbour.value < there.value:
            there = neighbour
        idle = idle + 1 if here.value - there.value < _EXACT else 0
        here, iterations = there, iterations + 1
        if idle > 3 or not np.abs(axes).max() < 1e100:
            reason = "the search stalled" if gain > _CLOSE else "the criterion is flat here"
            break
    condition_number = scaled_condition_number(hessian)
    if not reason and condition_number > 1e15:
        reason = "the criterion is flat here"
    gradient_norm = float(np.linalg.norm(here.gradient))
    convergence = Convergence(not reason, iterations, gradient_norm, condition_number, reason)
    return Minimum(here.point, here.value, hessian, convergence)
