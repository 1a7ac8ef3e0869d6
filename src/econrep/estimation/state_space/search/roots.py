"""Free diagonal blocks of Sigma and Omega, searched through their symmetric square roots.

A root may be indefinite, so a maximum at a singular matrix is reached like any other. Cholesky's
root would do that too, but bends the likelihood into a narrow valley when an early pivot is small.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from econrep.estimation.results import Array
from econrep.estimation.state_space.by_date.small_matrices import product
from econrep.estimation.state_space.covariances import square_root, standardised
from econrep.estimation.state_space.model import Model
from econrep.estimation.state_space.system import COVARIANCES, System


class Blocks(NamedTuple):
    """Blocks of one size in one matrix."""

    field: str
    #: Blocks x size: their rows in the matrix
    rows: np.ndarray
    #: Blocks x size x size: their entries' positions among the free parameters
    positions: np.ndarray


def find_blocks(model: Model, free: Sequence[str], system: System) -> list[Blocks]:
    among_free = np.full(len(model.names) + 1, -1)
    among_free[model.indices(free)] = np.arange(len(free))
    blocks = []
    for field in COVARIANCES:
        positions = among_free[model.positions[field]]
        is_free = positions >= 0
        nonzero = is_free | getattr(system, field).any(axis=0)
        by_size: dict[int, list[np.ndarray]] = {}
        for inside in np.unique(is_free[is_free.diagonal()], axis=0):
            if is_free[np.ix_(inside, inside)].all() and not nonzero[np.ix_(inside, ~inside)].any():
                by_size.setdefault(inside.sum(), []).append(np.flatnonzero(inside))
        for rows in map(np.stack, by_size.values()):
            blocks.append(Blocks(field, rows, positions[rows[:, :, None], rows[:, None, :]]))
    return blocks


class Roots:
    """The search's coordinates. A block is D R R D, with D the deviations at the start."""

    def __init__(self, blocks: list[Blocks], start: Array):
        self._blocks = [block.positions for block in blocks]
        self._units, self.start = np.ones(start.shape), start.copy()
        for block in self._blocks:
            correlation, deviations = standardised(start[:, block])
            self._units[:, block] = deviations[..., :, None] * deviations[..., None, :]
            self.start[:, block] = square_root(correlation)

    def values(self, points: Array, members: np.ndarray) -> Array:
        """The parameters at these points."""
        values = points.copy()
        for block in self._blocks:
            values[:, block] = product(points[:, block], points[:, block])
        return values * self._units[members]

    def gradient(self, by_values: Array, points: Array, members: np.ndarray) -> Array:
        """From a gradient G by the parameters: G R + R G in each block. Members are axis -2."""
        gradient = by_values * self._units[members]
        for block in self._blocks:
            entries = 2 - np.eye(block.shape[-1])  # A parameter off the diagonal fills two.
            half = product(gradient[..., block] / entries, points[..., block])
            gradient[..., block] = (half + half.mT) * entries
        return gradient

    def curvature(self, information: Array, by_values: Array) -> Array:
        """Minus the Hessian at the start, from the information and the gradient by the parameters.

        As a root nears zero its information vanishes. The curvature that is left is the squaring's,
        where the gradient pushes toward the boundary.
        """
        members, count = np.arange(len(self.start)), self.start.shape[1]
        curvature = np.broadcast_to(information, (len(members), count, count)).swapaxes(0, 1)
        for _ in range(2):
            curvature = self.gradient(curvature, self.start, members).swapaxes(0, 2)
        curvature = np.ascontiguousarray(curvature.swapaxes(0, 1))
        for block in self._blocks:
            push = (-by_values * self._units)[:, block.diagonal(0, 1, 2)].clip(0)
            both = push[..., :, None] + push[..., None, :]
            curvature[:, block, block] += both * (2 - np.eye(block.shape[-1]))
        return curvature
