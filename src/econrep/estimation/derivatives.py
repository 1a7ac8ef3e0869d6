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


def central_differences(function: Callable[[Array], Array], point: Array) -> Array:
    """The Jacobian, one column per element of `point`."""
    steps = 1e-6 * np.maximum(np.abs(point), 1.0)
    columns = [function(point + shift) - function(point - shift) for shift in np.diag(steps)]
    return np.column_stack(columns) / (2 * steps)
