"""Linear recursions over time without a Python loop over dates.

Two layouts make this fast. The filter's matrices settle after a few dates, so they are kept as
*stages* along axis -3: stage t belongs to date t, and the last stage to every later date too.
Series are *folded*: one row per variable, and the dates in the order 0, 10, 20, ..., 1, 11, ...,
so that one matrix product advances every block of ten dates at once.
"""

from functools import cache

import numpy as np

from econrep.estimation.results import Array

_BLOCK = 10


def fold(series: Array) -> Array:
    """T x N to folded, padded with zeros to whole blocks."""
    *batch, dates, width = series.shape
    if dates % _BLOCK:
        series = np.concatenate([series, np.zeros((*batch, -dates % _BLOCK, width))], axis=-2)
    blocks = series.shape[-2] // _BLOCK
    folded = series.reshape(*batch, blocks, _BLOCK, width).swapaxes(-1, -3)
    return folded.reshape(*batch, width, blocks * _BLOCK)


def unfold(folded: Array, dates: int) -> Array:
    """Folded to T x N."""
    by_block = folded.reshape(*folded.shape[:-1], _BLOCK, folded.shape[-1] // _BLOCK).mT
    return by_block.reshape(folded.shape)[..., :dates].mT


def columns(folded: Array, first: int, stop: int) -> np.ndarray:
    """Where the dates first, ..., stop - 1 stand in a folded series."""
    block, offset = np.divmod(np.arange(first, stop), _BLOCK)
    return offset * (folded.shape[-1] // _BLOCK) + block


def multiply(stages: Array, series: Array) -> Array:
    """M(t) w(t) for each date."""
    head = columns(series, 0, stages.shape[-3] - 1)
    result = stages[..., -1, :, :] @ series
    early = stages[..., :-1, :, :] @ series.take(head, axis=-1).mT[..., None]
    result[..., head] = early[..., 0].mT
    return result


@cache
def _layouts(size: int, direction: int) -> tuple[np.ndarray, np.ndarray]:
    """Which entries of the flattened powers fill a block's Toeplitz matrix, and its exit rows."""
    by_lag = np.moveaxis(np.arange((_BLOCK + 2) * size**2).reshape(-1, size, size), 0, -1)
    offsets = np.arange(_BLOCK)
    lags = direction * np.subtract.outer(offsets, offsets) - 1
    toeplitz = by_lag[..., lags.clip(-1)].swapaxes(1, 2)  # Lag -1 is the zero matrix at the end.
    return toeplitz.reshape(size * _BLOCK, -1), by_lag[..., offsets[::-direction]].reshape(size, -1)


def _scan(transition: Array, drive: Array, direction: int) -> Array:
    """s(t) = sum_{j >= 0} A^j w(t - d (j + 1)), with d = 1 forward in time and -1 backward.

    Within a block this is a product with a Toeplitz matrix of powers of A. What each block
    inherits obeys the same recursion in A^10, solved by doubling until those powers vanish.
    """
    size = transition.shape[-1]
    powers = np.zeros((*transition.shape[:-2], _BLOCK + 2, size, size))
    powers[..., 0, :, :] = np.eye(size)
    for lag in range(_BLOCK):
        powers[..., lag + 1, :, :] = transition @ powers[..., lag, :, :]
    entries = powers.reshape(*transition.shape[:-2], -1)
    toeplitz, to_exit = (entries.take(layout, axis=-1) for layout in _layouts(size, direction))
    blocks = drive.reshape(*drive.shape[:-2], size * _BLOCK, -1)

    exits = to_exit @ blocks
    power, span = powers[..., _BLOCK, :, :], 1
    while True:
        later, earlier = (slice(span, None), slice(None, -span))[::direction]
        if span >= exits.shape[-1] or np.abs(power).max() < 1e-17:
            break
        exits[..., later] += power @ exits[..., earlier]
        power, span = power @ power, 2 * span

    states = np.zeros_like(exits)
    later, earlier = (slice(1, None), slice(None, -1))[::direction]
    states[..., later] = exits[..., earlier]
    entry = 0 if direction == 1 else _BLOCK - 1
    blocks[..., entry::_BLOCK, :] += transition @ states
    result = toeplitz @ blocks
    result[..., entry::_BLOCK, :] = states
    return result.reshape(drive.shape)


def run_forward(stages: Array, drive: Array) -> Array:
    """s(t+1) = L(t) s(t) + w(t) from s(0) = 0. Overwrites `drive`."""
    head = columns(drive, 0, stages.shape[-3] - 1)
    early = np.moveaxis(drive[..., head], -1, 0)[..., None]
    for date in range(1, len(head)):
        early[date] += stages[..., date, :, :] @ early[date - 1]
    # The settled recursion starts from the state that the early dates leave.
    drive[..., head] = 0
    drive[..., head[-1:]] = np.moveaxis(early[-1:, ..., 0], 0, -1)
    states = _scan(stages[..., -1, :, :], drive, 1)
    states[..., head[1:]] = np.moveaxis(early[:-1, ..., 0], 0, -1)
    return states


def run_backward(stages: Array, drive: Array) -> Array:
    """r(t-1) = L(t)' r(t) + w(t) from r(T-1) = 0."""
    head = columns(drive, 0, stages.shape[-3] - 1)
    states = _scan(stages[..., -1, :, :].mT, drive.copy(), -1)
    for date in range(len(head) - 1, 0, -1):
        carried = np.vecmat(states[..., head[date]], stages[..., date, :, :])
        states[..., head[date - 1]] = drive[..., head[date]] + carried
    return states


def kronecker(matrix: Array) -> Array:
    """A (x) A, which maps the flattened X to the flattened A X A'."""
    size = matrix.shape[-1] ** 2
    pairs = matrix[..., :, None, :, None] * matrix[..., None, :, None, :]
    return pairs.reshape(*matrix.shape[:-2], size, size)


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
