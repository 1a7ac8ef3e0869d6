"""The scores of many parameters at once, for a batch of small models.

Each parameter's score is q(t)' s(t) + f(t)' B(t) w(t) + c(t), where s(t+1) = L(t) s(t) + W(t) w(t).
Once the matrices have settled, that is a linear combination of a few series that all parameters
share: the entries of f(t) w(t)' and of q(t)' sum_j L^j w(t - j - 1). So the recursion over dates
runs once, and not once for each parameter.
"""

from collections.abc import Iterator
from math import prod
from typing import NamedTuple

import numpy as np

from econrep.estimation.results import Array
from econrep.estimation.state_space.by_date.matrices import Matrices
from econrep.estimation.state_space.by_date.paths import path
from econrep.estimation.state_space.by_date.recursions import LAGS, inherited, powers, run_forward
from econrep.estimation.state_space.by_date.series import BLOCK, Series
from econrep.estimation.state_space.by_date.small_matrices import product

#: More numbers than this would not stay in the processor's cache.
_CACHE = 150_000


class Forms(NamedTuple):
    """The last batch axis runs over the parameters. It has length one in the first four."""

    q: Series
    f: Series
    w: Series
    L: Matrices
    W: Matrices
    first: Array  # s(0)
    B: Matrices
    c: Matrices

    def values(self) -> Series:
        """A vector of all the forms at each date."""
        q, f, w, L, W, first, B, c = self
        if prod(c.stored.shape[:-4]) > 1:
            each = self._from_shared_series()
        else:
            each = q.mT @ run_forward(L, W @ w, first) + f.mT @ (B @ w) + c
        return Series(each.folded[..., 0, :, :], w.dates)

    def _early_dates(self, count: int) -> tuple[Array, Array]:
        """The values at the first dates by the definition, and the s that they leave."""
        dates, where = np.arange(count), self.w.places(0, count)
        q, f, w = (np.asfortranarray(series.take(where)) for series in self[:3])
        states = path(self.L.at(dates), product(self.W.at(dates), w), self.first)
        values = product(q.mT, states[..., :-1, :, :]) + self.c.at(dates)
        return values + product(f.mT, product(self.B.at(dates), w)), states[..., -1, :, :]

    def _from_shared_series(self) -> Series:
        early = max(self.L.early, self.W.early, self.B.early, self.c.early, 1)
        where = self.w.places(0, early)
        early_values, state = self._early_dates(early)
        *batch, count, size, _ = state.shape
        members = prod(batch)
        feedback = self.L.settled.reshape(members, size, size)
        entries = _reachable(feedback)
        # The state that the early dates leave enters like one more input, a 1 at their last date.
        on_paths = np.concatenate([self.W.settled, state], axis=-1)[..., entries % size, :]
        parts = (on_paths.mT, self.B.settled.mT, self.c.settled)
        weights = np.concatenate([part.reshape(members, count, -1) for part in parts], axis=-1)
        weights = np.ascontiguousarray(weights)
        q, f, w = (v.folded.reshape(members, -1, v.folded.shape[-1]) for v in self[:3])
        out = np.empty((members, count, w.shape[-1]))
        for few, shared in _shared_series(q, f, w, feedback, entries, where):
            np.matmul(weights[few], shared, out=out[few])
        values = Series(out.reshape(*batch, count, 1, 1, -1), self.w.dates)
        values.put(where, early_values)
        return values.trimmed()


def _reachable(matrices: Array) -> np.ndarray:
    """The flat positions at which some power of L, in some member of the batch, is not zero."""
    size = matrices.shape[-1]
    links = matrices.any(axis=0) | np.eye(size, dtype=bool)
    return np.flatnonzero(np.linalg.matrix_power(links, size))


def _shared_series(
    q: Array, f: Array, w: Array, feedback: Array, entries: np.ndarray, early: np.ndarray
) -> Iterator[tuple[slice, Array]]:
    """For a few members at a time, the rows q' (power sums of w), w f' and 1."""
    members, width, length = w.shape
    toeplitz, to_exit, across_block = _block_maps(feedback, entries)
    split = (width + 1) * len(entries)
    rows = split + width * f.shape[1] + 1
    group = max(_CACHE // (rows * length), 1)
    space = np.ones((group, rows, length))
    inputs = np.zeros((group, width + 1, BLOCK + len(entries), length // BLOCK))
    for first in range(0, members, group):
        few, shared = slice(first, first + group), space[: members - first]
        sums = shared[:, :split].reshape(len(shared), width + 1, -1, length, copy=False)
        by_block = sums.reshape(*sums.shape[:2], -1, length // BLOCK, copy=False)
        own = _block_inputs(w[few], early, inputs[: len(shared)])
        own[:, :, BLOCK:] = inherited(across_block[few], to_exit[few] @ own[:, :, :BLOCK], 1)
        np.matmul(toeplitz[few], own, out=by_block)
        sums *= q[few, None, entries // q.shape[1]]
        products = shared[:, split:-1].reshape(len(shared), width, -1, length, copy=False)
        np.multiply(w[few, :, None], f[few, None], out=products)
        yield few, shared


def _block_inputs(w: Array, early: np.ndarray, out: Array) -> Array:
    """w with a column for each block and zeros at the early dates, and the added row's one 1."""
    offsets, blocks = np.divmod(early, out.shape[-1])
    out[:, :-1, :BLOCK] = w.reshape(*w.shape[:2], BLOCK, -1)
    out[..., offsets, blocks] = 0
    out[:, -1, offsets[-1], blocks[-1]] = 1
    return out


def _block_maps(matrices: Array, entries: np.ndarray) -> tuple[Array, Array, Array]:
    """For these entries of sum_j L^j w(t - j - 1), the three matrices that a block needs.

    From its ten inputs and what it inherits to its ten sums; from its inputs to what it passes on;
    and from what it inherits to what it passes on.
    """
    stack = powers(matrices)[:, None]
    rows, columns = np.divmod(entries, matrices.shape[-1])
    by_lag = stack[..., rows, columns].mT
    # L^j acts on the entries of a matrix column by column.
    on_entries = stack[..., rows[:, None], rows] * (columns[:, None] == columns)
    on_inherited = on_entries[..., :BLOCK, :, :].swapaxes(-2, -3)
    toeplitz = np.concatenate([by_lag[..., LAGS], on_inherited], axis=-1)
    return (
        np.ascontiguousarray(toeplitz).reshape(len(stack), 1, len(entries) * BLOCK, -1),
        by_lag[..., :BLOCK][..., ::-1].copy(),
        on_entries[..., BLOCK, :, :].copy(),
    )
