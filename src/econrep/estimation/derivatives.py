"""Derivatives of small parameter maps."""

from collections.abc import Callable, Sequence

import numpy as np

from econrep.estimation.results import Array


def complex_step(
    function: Callable[[Array], Sequence[Array]], point: Array, directions: Array
) -> list[Array]:
    """Derivatives of an analytic function along each direction, exact to rounding.

    Squire and Trapp (1998). The function must take a batch of complex points; the directions
    become the last batch axis of each of its outputs.
    """
    step = 1e-30
    return [np.imag(part) / step for part in function(point[..., None, :] + 1j * step * directions)]


def _partial(function: Callable[[Array], Array], point: Array, centre: Array, index: int) -> Array:
    """Try steps until one is long enough to beat rounding and short enough to be linear."""

    def size(values: Array) -> Array:
        """One for each column, since the columns may be in different units."""
        return np.abs(np.atleast_1d(values)).max(axis=0)

    step, direction = 1e-5 * (abs(point[index]) or 1.0), np.eye(len(point))[index]
    best, least, level = np.zeros_like(centre), np.inf, size(centre)
    for _ in range(16):
        with np.errstate(all="ignore"):
            ahead, behind = function(point + step * direction), function(point - step * direction)
            change = size(ahead - behind)
            moved = np.max(change / np.maximum(level + change, 1e-300))
            bend = np.max(size(ahead + behind - 2 * centre) / np.maximum(level + change, 1e-300))
        if moved == 0 and bend < 1e-12:
            step *= 1e3
            continue
        if not moved > 0:  # Undefined, or symmetric about the point
            step /= 300
            continue
        rounding, truncation = 1e-15 / moved, max(bend / moved, moved / 10) ** 2
        if rounding + truncation < least:
            best, least = (ahead - behind) / (2 * step), rounding + truncation
        if least < 1e-8:
            break
        step *= 30 if bend < 1e-14 and rounding > truncation else 1 / 20
    return best


def jacobian(function: Callable[[Array], Array], point: Array) -> Array:
    """Central differences with steps found from the function, whatever the units.

    The result has the function's shape, and then an axis for the elements of `point`.
    """
    centre = np.asarray(function(point), dtype=float)
    return np.stack([_partial(function, point, centre, at) for at in range(len(point))], axis=-1)
