"""A minimum subject to equations: approached by penalties, found by SLSQP, and then checked."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.optimize import leastsq, minimize

from econrep.estimation.optimize import Objective, minimise
from econrep.estimation.results import Array, Convergence

#: Parameters to the values that must be zero, and their derivative
Restriction = Callable[[Array], tuple[Array, Array]]

#: In standard errors: a point that Newton's method would move by less satisfies the equations
_ON_SURFACE = 1e-9
#: The penalties only supply a start, so they stop early. SLSQP runs down to rounding.
_PENALTY_TOLERANCE, _SLSQP_TOLERANCE = 1e-3, 1e-13
#: A point that is worse than the one approached by more than these is another, distant minimum.
_WORSE_FACTOR, _WORSE_MARGIN = 1.01, 0.5


@dataclass(frozen=True)
class ConstrainedMinimum:
    point: Array
    #: C C' is the inverse Hessian along the surface on which the equations hold
    root: Array
    convergence: Convergence


class _Surface:
    """The points that satisfy the equations, charted by the tangent plane at one of them."""

    def __init__(self, restriction: Restriction, origin: Array):
        slopes = restriction(origin)[1]
        self.restriction, self.origin = restriction, origin
        self.across, self.along = np.hsplit(np.linalg.qr(slopes.T, "complete").Q, [len(slopes)])

    def locate(self, offset: Array) -> tuple[Array, Array] | None:
        """The point above `offset`, by Newton's method, and its derivative by `offset`."""
        point = self.origin + self.along @ offset
        for _ in range(10):
            values, slopes = self.restriction(point)
            try:
                back = self.across @ np.linalg.inv(slopes @ self.across)
            except np.linalg.LinAlgError:
                break
            correction = back @ values
            point = point - correction
            if np.abs(correction).max() < _ON_SURFACE:
                return point, self.along - back @ slopes @ self.along
        return None


def _remembering(restriction: Restriction) -> Restriction:
    """SciPy asks for the values and for their derivative in separate calls. This makes them one."""
    remembered = lru_cache(maxsize=1)(lambda point: restriction(np.frombuffer(point)))
    return lambda point: remembered(point.tobytes())


def nearest_point(restriction: Restriction, count: int) -> Array:
    """The point nearest to zero, by ever heavier penalties: Nocedal and Wright (2006), 17.1.

    Imposing curved equations at once can throw the search to a distant part of the surface.
    """
    at = _remembering(restriction)

    def residuals(point: Array, weight: float) -> Array:
        return np.concatenate([point, weight * at(point)[0]])

    def slopes(point: Array, weight: float) -> Array:
        return np.vstack([np.eye(count), weight * at(point)[1]])

    point = np.zeros(count)
    steps = {"ftol": _PENALTY_TOLERANCE, "factor": 1, "diag": np.ones(count)}
    for weight in (1, 10, 100):
        point = leastsq(residuals, point, (weight,), slopes, full_output=True, **steps)[0]
    return point


def minimise_subject_to(
    objective: Objective, restriction: Restriction, count: int
) -> ConstrainedMinimum:
    """Minimise `objective` where `restriction` is zero.

    The `count` parameters must be distances from the free minimum, in standard errors.
    """
    norms = np.linalg.norm(restriction(np.zeros(count))[1], axis=1)

    @_remembering
    def scaled(point: Array) -> tuple[Array, Array]:
        values, slopes = restriction(point)
        return values / norms, slopes / norms[:, None]

    equations = {"type": "eq", "fun": lambda at: scaled(at)[0], "jac": lambda at: scaled(at)[1]}
    with np.errstate(all="ignore"):
        near = nearest_point(scaled, count)
        rough = minimize(
            objective, near, jac=True, method="SLSQP", constraints=equations, tol=_SLSQP_TOLERANCE
        )
        surface = _Surface(scaled, rough.x)
        zero = np.zeros(surface.along.shape[1])
        start = surface.locate(zero)
    if start is None or objective(start[0])[0] > _WORSE_FACTOR * objective(near)[0] + _WORSE_MARGIN:
        reason = "the restriction is singular near the best fit, and holds there only roughly"
        failed = Convergence(False, rough.nit, np.nan, np.inf, reason)
        return ConstrainedMinimum(near, np.full((count, count), np.nan), failed)

    def on_surface(offset: Array) -> tuple[float, Array]:
        located = surface.locate(offset)
        if located is None:
            return np.inf, offset
        value, gradient = objective(located[0])
        return value, gradient @ located[1]

    found = minimise(on_surface, zero, scale=zero + 1)
    point, tangent = surface.locate(found.point) or start
    convergence = found.convergence.after(rough.nit)
    if not convergence.converged:
        return ConstrainedMinimum(point, tangent * np.nan, convergence)
    root = np.linalg.solve(np.linalg.cholesky(found.hessian), tangent.T).T
    return ConstrainedMinimum(point, root, convergence)
