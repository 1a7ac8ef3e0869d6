"""From a start to a maximum: choose the start, take roots, climb, check."""

from typing import NamedTuple

import numpy as np

from econrep.errors import EstimationError
from econrep.estimation.results import Array
from econrep.estimation.state_space.kalman import NO_LIKELIHOOD
from econrep.estimation.state_space.search.ascent import Climb, ascend, first_inverse
from econrep.estimation.state_space.search.check import ascend_to_maximum
from econrep.estimation.state_space.search.problem import Problem
from econrep.estimation.state_space.search.roots import Roots, find_blocks
from econrep.estimation.state_space.search.starts import default_start
from econrep.estimation.state_space.system import require_admissible

#: A start is hopeless if its log L is below the default's by this much for each observation.
_HOPELESS = 2


class Found(NamedTuple):
    values: Array
    heights: Array
    converged: np.ndarray
    iterations: np.ndarray
    gradient_norm: Array


class Settings(NamedTuple):
    tolerance: float
    max_iterations: int
    check: bool


def maximise(problem: Problem, given: Array | None, settings: Settings) -> Found:
    """The given start is kept unless it is hopeless, or leads somewhere worse than the default."""
    if given is not None and not (settings.check and problem.free):
        return _search(problem, given, settings)
    default, default_heights = default_start(problem, given)
    if given is None:
        require_admissible(problem.system(default), problem.first_state, "the default start")
        return _search(problem, default, settings)
    heights = problem.evaluate(given, np.arange(problem.samples))[0]
    observations = problem.y.dates * len(problem.model.pattern.noise)
    hopeless = heights < default_heights - _HOPELESS * observations
    found = _search(problem, np.where(hopeless[:, None], default, given), settings)
    stalled = ~found.converged & (found.iterations < settings.max_iterations)
    # With extra parameters the default is only half a start, and no remedy for a stall.
    stalled &= not problem.model.extra
    doubtful = (stalled | (found.heights < default_heights)) & np.isfinite(default_heights)
    if len(again := np.flatnonzero(doubtful & ~hopeless)):
        second = _search(problem.select(again), default[again], settings)
        better = second.heights > found.heights[again] - 1e-6
        for kept, new in zip(found, second, strict=True):
            kept[again[better]] = new[better]
    return found


def _search(problem: Problem, start: Array, settings: Settings) -> Found:
    """BFGS on the smoother's gradient, with the expected information as its first curvature."""
    members = np.arange(problem.samples)
    iterations = np.zeros(len(members), dtype=int)
    heights, by_values = problem.evaluate(start, members)
    if not np.isfinite(heights).all():
        raise EstimationError(f"at the starting values {NO_LIKELIHOOD}")
    if not problem.free:
        return Found(start, heights, np.isfinite(heights), iterations, np.zeros(len(members)))
    roots = Roots(find_blocks(problem.model, problem.free, problem.system(start)), start)

    def criterion(points: Array, members: np.ndarray) -> tuple[Array, Array]:
        heights, by_values = problem.evaluate(roots.values(points, members), members)
        return heights, roots.gradient(by_values, points, members)

    if settings.check:
        information = problem.information(start, members)
    else:  # Like samples can share it.
        information = problem.information(start[:4], members[:4]).mean(axis=0)
    inverse = first_inverse(roots.curvature(information, by_values))
    gradients = roots.gradient(by_values, roots.start, members)
    climb = Climb(roots.start.copy(), heights, gradients, inverse, iterations)

    tolerance, limit, check = settings
    if check:
        converged = ascend_to_maximum(criterion, climb, tolerance, limit)
    else:
        ascend(criterion, climb, tolerance, np.full(len(members), limit))
        converged = climb.promise < tolerance
        last = climb.points + climb.steps  # Too small to need an evaluation
        taken = converged & problem.is_admissible(problem.system(roots.values(last, members)))
        climb.points[taken] = last[taken]
    values, norms = roots.values(climb.points, members), np.linalg.norm(climb.gradients, axis=-1)
    return Found(values, climb.heights, converged, climb.iterations, norms)
