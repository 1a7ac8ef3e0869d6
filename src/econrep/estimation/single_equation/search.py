"""The minimum of |A'u|^2 over a linear equation's coefficients. It has local minima in rho."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.ndimage import minimum_filter

from econrep.errors import EstimationError
from econrep.estimation.optimize import minimise
from econrep.estimation.results import Array, Convergence
from econrep.estimation.single_equation.equation import residuals

#: `global`: the lowest minimum found from a grid. `local`: Fair's iteration from the start.
Search = Literal["global", "local"]

_GRID_POINTS = {1: 201, 2: 41, 3: 13, 4: 7}


@dataclass(frozen=True)
class Solution:
    coefficients: Array
    minimand: float
    convergence: Convergence


def _concentrated(weighted: Array, rho: Array) -> tuple[Array, Array]:
    """The best a for given rho (4.21), and the minimand there."""
    filtered = np.concatenate([[1.0], -rho]) @ weighted
    scale = np.linalg.norm(filtered[:, 1:], axis=0).clip(1e-300)
    slopes = np.linalg.lstsq(filtered[:, 1:] / scale, filtered[:, 0])[0] / scale
    return slopes, np.sum((filtered[:, 0] - filtered[:, 1:] @ slopes) ** 2)


def _iterate(weighted: Array, rho: Array) -> Solution:
    """Alternate between (4.21) and (4.22) until rho moves by less than 1e-5.

    Fair's printed coefficients are those of this stopping rule, a little short of the minimum.
    """
    converged, iterations = False, 0
    while not converged and iterations < 2000:
        slopes = _concentrated(weighted, rho)[0]
        errors = weighted @ np.append(1.0, -slopes)
        rho, previous = np.linalg.lstsq(errors[:, 1:], errors[:, 0])[0], rho
        converged, iterations = bool(np.abs(rho - previous).max() < 1e-5), iterations + 1
    coefficients = np.append(slopes, rho)
    errors, derivative = residuals(weighted, coefficients)
    gradient_norm = float(np.linalg.norm(2 * errors @ derivative))
    return Solution(
        coefficients, float(errors @ errors), Convergence(converged, iterations, gradient_norm, 1.0)
    )


def _grid_minima(weighted: Array) -> Array:
    """The best local minima on a grid over the first four partial autocorrelations."""
    order = weighted.shape[1] - 1
    gridded = min(order, 4)
    axis = np.sin(np.linspace(-1.5, 1.5, _GRID_POINTS[gridded]))
    partial = np.stack(np.meshgrid(*[axis] * gridded, indexing="ij"), axis=-1)
    rho = np.zeros((*partial.shape[:-1], order))
    for lag in range(gridded):  # Durbin-Levinson
        rho[..., :lag] -= partial[..., lag, None] * rho[..., :lag][..., ::-1]
        rho[..., lag] = partial[..., lag]
    filtered = weighted[:, 0] - np.einsum("...l,zlv->...zv", rho, weighted[:, 1:])
    values = np.abs(np.asarray(np.linalg.qr(filtered[..., ::-1], mode="r"))[..., -1, -1])
    lowest = values == minimum_filter(values, size=3, mode="nearest")
    return rho[lowest][np.argsort(values[lowest])[:6]]


def solve(weighted: Array, search: Search, start: Array | None = None) -> Solution:
    """Minimise over a and rho, given A' times `Equation.stacked`, scaled to unit variance.

    The descent from `start` (zeros for the orders it lacks) is always among the candidates, so
    that a model started at a smaller model's rho never fits worse than it.
    """
    if search not in ("global", "local"):
        raise EstimationError(f"unknown search {search!r}: choose global or local")
    order = weighted.shape[1] - 1
    first = np.zeros(order)
    if start is not None:
        first[: len(start)] = start
    if not order:
        slopes, minimand = _concentrated(weighted, first)
        return Solution(slopes, float(minimand), Convergence(True, 0, 0.0, 1.0))
    if search == "local":
        return _iterate(weighted, first)

    def objective(rho: Array) -> tuple[float, Array]:
        errors, derivative = residuals(weighted, np.append(_concentrated(weighted, rho)[0], rho))
        return float(errors @ errors), 2 * errors @ derivative[:, -order:]

    starts = [first, *_grid_minima(weighted)]
    best = min((minimise(objective, rho) for rho in starts), key=lambda m: m.value)
    slopes = _concentrated(weighted, best.point)[0]
    return Solution(np.append(slopes, best.point), best.value, best.convergence)
