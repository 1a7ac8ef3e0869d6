"""Linear recursions over time, on the layouts of `folding`."""

from functools import cache

import numpy as np

from econrep.estimation.results import Array
from econrep.estimation.state_space.folding import BLOCK, head
from econrep.estimation.state_space.small_matrices import kronecker

#: Row t, column s: the power of A that takes w(s) to the state at t within a block, or -1
_LAGS = (np.subtract.outer(np.arange(BLOCK), np.arange(BLOCK)) - 1).clip(-1)
#: A power of A this small counts as zero: a tenth of the filter's best accuracy
_NEGLIGIBLE = 1e-12


def _powers(transition: Array) -> Array:
    """A^0, ..., A^10, and a zero matrix that stands for the lag -1."""
    size = transition.shape[-1]
    powers = np.zeros((*transition.shape[:-2], BLOCK + 2, size, size))
    powers[..., 0, :, :] = np.eye(size)
    for lag in range(BLOCK):
        np.matmul(transition, powers[..., lag, :, :], out=powers[..., lag + 1, :, :])
    return powers


@cache
def _layouts(size: int, direction: int) -> tuple[np.ndarray, np.ndarray]:
    """Which entries of the flattened powers fill a block's Toeplitz matrix, and its exit rows."""
    by_lag = np.moveaxis(np.arange((BLOCK + 2) * size**2).reshape(-1, size, size), 0, -1)
    toeplitz = by_lag[..., _LAGS if direction == 1 else _LAGS.T].swapaxes(1, 2)
    to_exit = by_lag[..., :BLOCK][..., ::-direction]
    return toeplitz.reshape(size * BLOCK, -1), to_exit.reshape(size, -1)


def _inherited(power: Array, exits: Array, direction: int) -> Array:
    """The state on entering each block, from what each block alone leaves on exit.

    That is the same recursion in `power` = A^10, solved by doubling until the powers vanish.
    """
    states, span = np.zeros_like(exits), 1
    later, earlier = (slice(1, None), slice(None, -1))[::direction]
    states[..., later] = exits[..., earlier]
    while True:
        later, earlier = (slice(span, None), slice(None, -span))[::direction]
        if span >= states.shape[-1] or np.abs(power).max() < _NEGLIGIBLE:
            return states
        states[..., later] += power @ states[..., earlier]
        power, span = power @ power, 2 * span


def _scan(transition: Array, drive: Array, direction: int, out: Array | None = None) -> Array:
    """s(t) = sum_{j >= 0} A^j w(t - d (j + 1)), with d = 1 forward in time and -1 backward.

    Within a block this is a product with a Toeplitz matrix of powers of A.
    """
    size, powers = transition.shape[-1], _powers(transition)
    entries = powers.reshape(*transition.shape[:-2], -1)
    toeplitz, to_exit = (entries.take(layout, axis=-1) for layout in _layouts(size, direction))
    blocks = drive.reshape(*drive.shape[:-2], size * BLOCK, -1)
    states = _inherited(powers[..., BLOCK, :, :], to_exit @ blocks, direction)
    entry = 0 if direction == 1 else BLOCK - 1
    blocks[..., entry::BLOCK, :] += transition @ states
    target = None if out is None else out.reshape(blocks.shape, copy=False)
    result = np.matmul(toeplitz, blocks, out=target)
    result[..., entry::BLOCK, :] = states
    return result.reshape(drive.shape)


def reachable(transition: Array) -> np.ndarray:
    """The flat positions at which some power of A, in some member of a batch, is not zero."""
    size = transition.shape[-1]
    links = transition.reshape(-1, size, size).any(axis=0) | np.eye(size, dtype=bool)
    return np.flatnonzero(np.linalg.matrix_power(links, size))


def power_sums(transition: Array, series: Array, entries: np.ndarray) -> Array:
    """The `reachable` entries of sum_{j >= 0} A^j w(t - j - 1), for each row w of `series`."""
    *batch, size, _ = transition.shape
    powers = _powers(transition)[..., None, :, :, :]
    by_lag = powers.reshape(*batch, 1, -1, size**2).take(entries, axis=-1).mT
    on_entries = kronecker(powers, np.eye(size)).take(entries, axis=-1).take(entries, axis=-2)
    blocks = series.reshape(*series.shape[:-1], BLOCK, -1)
    exits = by_lag[..., :BLOCK][..., ::-1].copy() @ blocks
    states = _inherited(on_entries[..., BLOCK, :, :], exits, 1)
    on_states = on_entries[..., :BLOCK, :, :].swapaxes(-2, -3)
    weights = np.concatenate([by_lag[..., _LAGS], on_states], axis=-1)
    weights = weights.reshape(*batch, 1, len(entries) * BLOCK, -1)
    sums = weights @ np.concatenate([blocks, states], axis=-2)
    return sums.reshape(*series.shape[:-1], len(entries), -1)


def run_early(stages: Array, drive: Array, start: Array | float = 0.0) -> Array:
    """S(t+1) = L(t) S(t) + W(t) from S(0) = `start`, for matrices at a few dates along axis -3."""
    *batch, dates, rows, width = drive.shape
    path = np.concatenate([np.broadcast_to(start, (*batch, 1, rows, width)), drive], axis=-3)
    for date in range(dates):
        path[..., date + 1, :, :] += stages[..., date, :, :] @ path[..., date, :, :]
    return path


def run_forward(
    stages: Array, drive: Array, out: Array | None = None, start: Array | float = 0.0
) -> Array:
    """s(t+1) = L(t) s(t) + w(t) from s(0) = `start`. Overwrites `drive`."""
    first = head(drive, stages)
    early = run_early(stages, drive[..., first].mT[..., None], start)[..., 0].mT
    # The settled recursion starts from the state that the early dates leave.
    drive[..., first] = 0
    drive[..., first[-1:]] = early[..., -1:]
    states = _scan(stages[..., -1, :, :], drive, 1, out)
    states[..., first] = early[..., :-1]
    return states


def run_backward(stages: Array, drive: Array) -> Array:
    """r(t-1) = L(t)' r(t) + w(t) from r(T-1) = 0. Overwrites `drive`."""
    first = head(drive, stages)
    early = drive[..., first]
    states = _scan(stages[..., -1, :, :].mT, drive, -1)
    for date in range(len(first) - 1, 0, -1):
        carried = np.vecmat(states[..., first[date]], stages[..., date, :, :])
        states[..., first[date - 1]] = early[..., date] + carried
    return states
