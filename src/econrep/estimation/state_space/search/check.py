"""Whether an ascent has ended at a local maximum, and a way on if it has not.

BFGS stops where its own guess at the Hessian promises nothing. That also happens at a saddle, such
as a zero loading or variance, and wherever the guess is stale. So the Hessian is measured.
"""

from copy import deepcopy

import numpy as np

from econrep.estimation.results import Array
from econrep.estimation.state_space.search.ascent import Climb, Criterion, ascend

#: The length of a probe, in standard errors
_PROBE = 1e-3
#: A curvature this small beside 1 is within the probes' error.
_FLAT = 1e-3
#: Rounding in the gradient allows no smaller promise to be confirmed.
_LEAST_PROMISE = 1e-6
#: Iterations for the climb back after a step aside
_ASIDE = 40
_ROUNDS = 20


def _probe(
    criterion: Criterion, climb: Climb, members: np.ndarray, axes: Array
) -> tuple[Array, Array]:
    """Each row of `axes` rescaled to about a standard error, and the gradient's fall along it.

    The lengths come from the criterion itself, so units play no part. NaN where there is no room.
    """
    count = axes.shape[1]
    owners, trials = np.repeat(members, count), _PROBE * axes.reshape(-1, count)
    steps, falls = trials.copy(), np.full(trials.shape, np.nan)
    pending, capped = np.arange(len(trials)), np.zeros(len(trials), dtype=bool)
    for _ in range(14):
        own, tried = owners[pending], trials[pending]
        heights, gradients = criterion(climb.points[own] + tried, own)
        inside, fall = np.isfinite(heights), climb.gradients[own] - gradients
        steps[pending[inside]], falls[pending[inside]] = tried[inside], fall[inside]
        factors = (_PROBE / np.sqrt(np.abs(np.vecdot(tried, fall)))).clip(1e-3, 1e3)
        too_long = ~inside | (factors < 0.1)
        capped[pending[too_long]] = True
        trials[pending] *= np.where(inside, factors, -0.01)[:, None]
        pending = pending[too_long | ((factors > 10) & ~capped[pending])]
        if not len(pending):
            break
    return steps.reshape(axes.shape) / _PROBE, falls.reshape(axes.shape) / _PROBE


def _principal_axes(
    criterion: Criterion, climb: Climb, members: np.ndarray
) -> tuple[Array, Array, np.ndarray]:
    """Rows V with V' V = |H|^-1, the least curvature (along the first), and where H was found.

    Where parameters are nearly collinear the weak axes are measured again, now at full length.
    """
    count = climb.points.shape[1]
    axes = np.sqrt(np.abs(climb.inverse[members].diagonal(0, 1, 2)))[:, None, :] * np.eye(count)
    least, measured = np.zeros(len(members)), np.ones(len(members), dtype=bool)
    rows = np.arange(len(members))
    for _ in range(3):
        scaled, falls = _probe(criterion, climb, members[rows], axes[rows])
        hessians = falls @ scaled.mT
        measured[rows] = np.isfinite(hessians).all(axis=(1, 2))
        # A long probe along a curved ridge overstates its cross terms: keep the smaller of a pair.
        hessians = np.where(abs(hessians) < abs(hessians.mT), hessians, hessians.mT)
        sizes, vectors = np.linalg.eigh(np.nan_to_num(hessians, posinf=0, neginf=0))
        axes[rows] = vectors.mT @ scaled / np.sqrt(np.abs(sizes).clip(_FLAT / 10))[..., None]
        least[rows] = sizes[:, 0]
        rows = rows[measured[rows] & (np.abs(sizes).min(axis=1) < _FLAT / 10)]
        if not len(rows):
            break
    return axes, least, measured


def _take_best(criterion: Criterion, climb: Climb, members: np.ndarray, steps: Array) -> None:
    """Move each member by the best of its `steps` (members x trials x parameters), if it gains."""
    if not len(members):
        return
    owners = np.repeat(members, steps.shape[1])
    points = climb.points[owners] + steps.reshape(len(owners), -1)
    heights, gradients = criterion(points, owners)
    best = heights.reshape(len(members), -1).argmax(axis=1) + np.arange(
        0, len(owners), steps.shape[1]
    )
    best = best[heights[best] > climb.heights[members]]
    climb.move(owners[best], points[best], heights[best], gradients[best])


def _leave_saddle(
    criterion: Criterion, climb: Climb, members: np.ndarray, axes: Array, tolerance: float
) -> None:
    """Look along the axis of least curvature. If the way up bends, step aside and climb again."""
    lengths = np.outer([1, -1], [1e-3, 1e-2, 0.1, 1, 10]).reshape(-1, 1)
    _take_best(criterion, climb, members, lengths * axes[:, :1])
    aside, limits, waiting = deepcopy(climb), climb.iterations.copy(), np.ones(len(members), bool)
    for length in (0.1, 0.01, 0.001):
        own = members[waiting]
        points = climb.points[own] + length * axes[waiting].sum(axis=1)
        heights, gradients = criterion(points, own)
        near = heights > climb.heights[own] - 1
        aside.move(own[near], points[near], heights[near], gradients[near])
        waiting[waiting] = ~near
        if not waiting.any():
            break
    limits[members] += _ASIDE
    ascend(criterion, aside, tolerance, limits)
    higher = np.flatnonzero(aside.heights > climb.heights + _LEAST_PROMISE)
    climb.move(higher, aside.points[higher], aside.heights[higher], aside.gradients[higher])
    climb.inverse[higher] = aside.inverse[higher]


def ascend_to_maximum(
    criterion: Criterion, climb: Climb, tolerance: float, limit: int
) -> np.ndarray:
    """Alternate ascent and check. Returns who ends at a local maximum or on a level ridge."""
    size, count = climb.points.shape
    converged, going = np.zeros(size, dtype=bool), np.ones(size, dtype=bool)
    enough = max(tolerance, _LEAST_PROMISE)
    for attempt in range(_ROUNDS):
        before = climb.heights.copy()
        limits = np.minimum(climb.iterations + 50 + 5 * count, limit) * going
        ascend(criterion, climb, tolerance, limits)
        members = np.flatnonzero(going & ((climb.iterations < limit) | (climb.promise < enough)))
        if not len(members):
            break
        axes, least, measured = _principal_axes(criterion, climb, members)
        climb.inverse[members] = axes.mT @ axes
        level, reached = climb.promise[members] < enough, climb.heights[members]
        # Only a higher point proves a saddle: a ridge's curvature may be measured as negative.
        if (doubtful := level & (least < _FLAT)).any():
            _leave_saddle(criterion, climb, members[doubtful], axes[doubtful], tolerance)
        converged[members] = measured & level & (climb.heights[members] < reached + enough)
        moving = (climb.heights > before + enough / 100) | (attempt == 0)
        going &= ~converged & moving & (climb.iterations < limit)
    done = np.flatnonzero(converged)
    _take_best(criterion, climb, done, climb.steps[done, None])
    return converged
