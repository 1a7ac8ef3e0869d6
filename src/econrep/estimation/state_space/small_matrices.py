"""Algebra for a batch of many small matrices, where a call to BLAS for each would be slow."""

import numpy as np

from econrep.estimation.results import Array


def kronecker(left: Array, right: Array) -> Array:
    """A (x) B, which maps the flattened X to the flattened A X B'."""
    pairs = left[..., :, None, :, None] * right[..., None, :, None, :]
    return pairs.reshape(*pairs.shape[:-4], left.shape[-1] ** 2, -1)


def for_products(matrices: Array) -> Array:
    """The same array with the batch running fastest in memory, which `product` keeps."""
    return np.asfortranarray(matrices) if _is_many(matrices) else matrices


def _is_many(matrices: Array) -> bool:
    return matrices.ndim > 2 and len(matrices) > 4 * matrices.shape[-1] * matrices.shape[-2]


def product(first: Array, *others: Array) -> Array:
    """A chain of matrix products. For many small matrices einsum is three times as fast as BLAS."""
    for other in others:
        first = np.einsum("...ij,...jk->...ik", first, other) if _is_many(first) else first @ other
    return first


def inverse(matrices: Array) -> Array:
    """Of positive definite matrices. Many small ones are swept together (Goodnight 1979)."""
    if not _is_many(matrices):
        return np.linalg.inv(matrices)
    for k in range(matrices.shape[-1]):
        reciprocal, column = 1 / matrices[..., k, k, None], matrices[..., k]
        scaled = column * reciprocal
        matrices = matrices - scaled[..., :, None] * column[..., None, :]
        matrices[..., k, :] = matrices[..., k] = scaled
        matrices[..., k, k] = -reciprocal[..., 0]
    return -matrices


def has_settled(new: Array, old: Array, accuracy: float) -> bool:
    """Whether a monotone sequence of covariances has stopped moving, for the whole batch."""
    variances = new.diagonal(0, -2, -1)
    return bool((abs(variances - old.diagonal(0, -2, -1)) <= accuracy * variances).all())
