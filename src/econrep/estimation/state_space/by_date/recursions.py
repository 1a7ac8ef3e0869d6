"""The filter's and the smoother's recursions for a `Series`."""

from functools import cache

import numpy as np

from econrep.estimation.results import Array
from econrep.estimation.state_space.by_date.matrices import Matrices
from econrep.estimation.state_space.by_date.paths import path
from econrep.estimation.state_space.by_date.series import BLOCK, Series

#: Row t, column s: the power of A that takes w(s) to the state at t within a block, or -1
LAGS = (np.subtract.outer(np.arange(BLOCK), np.arange(BLOCK)) - 1).clip(-1)
#: A power of A this small counts as zero: a tenth of the filter's best accuracy
_NEGLIGIBLE = 1e-12


def powers(matrix: Array) -> Array:
    """A^0, ..., A^10, and a zero matrix that stands for the lag -1."""
    identity = np.eye(matrix.shape[-1])
    stack = np.zeros((*matrix.shape[:-2], BLOCK + 2, *identity.shape))
    stack[..., 0, :, :], stack[..., 1, :, :] = identity, matrix
    rows = stack.reshape(*matrix.shape[:-2], -1, len(identity))
    known = 1
    while known < BLOCK:  # [A; ...; A^k] A^k gives the next k powers in one product.
        count, size = min(known, BLOCK - known), len(identity)
        following = rows[..., (known + 1) * size : (known + 1 + count) * size, :]
        np.matmul(rows[..., size : (count + 1) * size, :], stack[..., known, :, :], out=following)
        known += count
    return stack


@cache
def _layouts(size: int, direction: int) -> tuple[np.ndarray, np.ndarray]:
    """Which entries of the flattened powers fill a block's Toeplitz matrix, and its exit rows."""
    by_lag = np.moveaxis(np.arange((BLOCK + 2) * size**2).reshape(-1, size, size), 0, -1)
    lags = LAGS if direction == 1 else LAGS.T + np.triu(np.ones_like(LAGS))
    to_exit = by_lag[..., :BLOCK][..., ::-direction]
    return by_lag[..., lags].swapaxes(1, 2).reshape(size * BLOCK, -1), to_exit.reshape(size, -1)


def inherited(power: Array, exits: Array, direction: int) -> Array:
    """The state on entering each block, from what each block alone leaves on exit.

    That is the same recursion in `power` = A^10, solved by doubling until the powers vanish.
    """
    states, span = np.zeros_like(exits), 1
    later, earlier = (slice(1, None), slice(None, -1))[::direction]
    states[..., later] = exits[..., earlier]
    while span < states.shape[-1] and (np.abs(power) > _NEGLIGIBLE).any():
        later, earlier = (slice(span, None), slice(None, -span))[::direction]
        states[..., later] += power @ states[..., earlier]
        power, span = power @ power, 2 * span
    return states


def _settled(matrix: Array, drive: Series, direction: int) -> Series:
    """sum_j A^j w(t - j - 1) if `direction` is 1, and sum_j A^j w(t + j) if it is -1.

    Within a block this is a product with a Toeplitz matrix of powers of A.
    """
    size, stack = matrix.shape[-1], powers(matrix)
    entries = stack.reshape(*matrix.shape[:-2], -1)
    toeplitz, to_exit = (entries.take(layout, axis=-1) for layout in _layouts(size, direction))
    blocks = drive.folded.reshape(*drive.folded.shape[:-3], size * BLOCK, -1)
    states = inherited(stack[..., BLOCK, :, :], to_exit @ blocks, direction)
    blocks[..., (0 if direction == 1 else BLOCK - 1) :: BLOCK, :] += matrix @ states
    result = toeplitz @ blocks
    if direction == 1:
        result[..., ::BLOCK, :] = states
    return Series(result.reshape(drive.folded.shape), drive.dates)


def run_forward(matrices: Matrices, drive: Series, first: Array) -> Series:
    """s(t+1) = A(t) s(t) + w(t) from s(0) = `first`. It uses up `drive`."""
    count = max(matrices.early, 1)
    where = drive.places(0, count)
    early = path(matrices.at(np.arange(count)), drive.take(where), first)
    # The settled recursion starts from the state that the early dates leave.
    drive.folded[..., where[:-1]] = 0
    drive.put(where[-1:], early[..., -1:, :, :])
    states = _settled(matrices.settled, drive, 1)
    states.put(where, early[..., :-1, :, :])
    return states.trimmed()


def run_backward(matrices: Matrices, drive: Series) -> Series:
    """s(t) = w(t) + A(t) s(t+1), with s = 0 past the last date. It uses up `drive`."""
    where = drive.places(0, matrices.early + 1)[::-1]
    early = drive.take(where[1:])
    states = _settled(matrices.settled, drive, -1)
    reversed_matrices = matrices.stored[..., -2::-1, :, :][..., : matrices.early, :, :]
    states.put(where, path(reversed_matrices, early, states.folded[..., where[0]]))
    return states
