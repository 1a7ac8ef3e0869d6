"""Free diagonal blocks of Sigma and Omega, searched through their symmetric square roots.

A root may be indefinite, so a maximum at a singular matrix is reached like any other. Cholesky's
root would do that too, but bends the likelihood into a narrow valley when an early pivot is small.
Blocks are arrays of parameter positions, stacked by size; parameters have one batch axis.
"""

import numpy as np

from econrep.errors import EstimationError
from econrep.estimation.results import Array
from econrep.estimation.state_space.model import COVARIANCES, Model
from econrep.estimation.state_space.system import System, square_root

#: An eigenvalue counts as zero below this share of its starting value.
_SINGULAR = 1e-4


def find_blocks(model: Model, free: np.ndarray, start: System) -> list[np.ndarray]:
    by_size: dict[int, list[np.ndarray]] = {}
    for field in COVARIANCES:
        positions = model.positions[field]
        is_free = np.isin(positions, free)
        nonzero = is_free | getattr(start, field).any(axis=0)
        for members in np.unique(is_free[is_free.diagonal()], axis=0):
            block = np.ix_(members, members)
            if is_free[block].all() and not nonzero[np.ix_(members, ~members)].any():
                by_size.setdefault(int(members.sum()), []).append(positions[block])
    return [np.stack(blocks) for blocks in by_size.values()]


def to_roots(parameters: Array, blocks: list[np.ndarray]) -> Array:
    roots = parameters.copy()
    for block in blocks:
        if (np.linalg.eigvalsh(parameters[..., block]) <= 0).any():
            raise EstimationError("a starting covariance is not positive definite")
        roots[..., block] = square_root(parameters[..., block])
    return roots


def from_roots(roots: Array, blocks: list[np.ndarray]) -> Array:
    parameters = roots.copy()
    for block in blocks:
        parameters[..., block] = np.einsum(
            "...ik,...kj->...ij", roots[..., block], roots[..., block]
        )
    return parameters


def by_roots(gradient: Array, roots: Array, blocks: list[np.ndarray]) -> Array:
    """A gradient by the parameters as one by their roots: G R + R G in each block."""
    result = gradient.copy()
    for block in blocks:
        entries = 2 - np.eye(block.shape[-1])  # A parameter off the diagonal fills two.
        half = gradient[..., block] / entries @ roots[..., block]
        result[..., block] = (half + half.mT) * entries
    return result


def tangent_directions(parameters: Array, start: Array, blocks: list[np.ndarray]) -> Array:
    """Rows that span the ways in which an estimate can move both forward and back.

    Inside the parameter space they are the identity. In a singular block they are the products of
    pairs of eigenvectors, with a row of zeros for each pair of null vectors.
    """
    directions = np.repeat(np.eye(parameters.shape[1])[None], len(parameters), axis=0)
    for block in blocks:
        scale = np.linalg.cholesky(start[..., block])
        whiten = np.linalg.inv(scale)
        sizes, vectors = np.linalg.eigh(whiten @ parameters[..., block] @ whiten.mT)
        for member, number in np.argwhere(sizes[..., 0] < _SINGULAR):
            positions, axes = block[number], (scale[member, number] @ vectors[member, number]).T
            for i, j in zip(*np.tril_indices(len(axes)), strict=True):
                product = np.outer(axes[i], axes[j]) * (sizes[member, number, i] >= _SINGULAR)
                directions[member, positions[i, j], positions] = product + product.T
    return directions
