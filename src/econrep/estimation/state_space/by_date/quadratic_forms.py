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
_CACHE = 90_000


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
    toeplitz, inputs = _power_sums(feedback, w, entries, early)
    split = (width + 1) * len(entries)
    rows = split + width * f.shape[1] + 1
    group = max(_CACHE // (rows * length), 1)
    space = np.ones((group, rows, length))
    for first in range(0, members, group):
        few, shared = slice(first, first + group), space[: members - first]
        sums = shared[:, :split].reshape(len(shared), width + 1, -1, length, copy=False)
        by_block = sums.reshape(*sums.shape[:2], -1, length // BLOCK, copy=False)
        np.matmul(toeplitz[few], inputs[few], out=by_block)
        sums *= q[few, None, entries // q.shape[1]]
        products = shared[:, split:-1].reshape(len(shared), width, -1, length, copy=False)
        np.multiply(w[few, :, None], f[few, None], out=products)
        yield few, shared


def _power_sums(
    matrices: Array, w: Array, entries: np.ndarray, early: np.ndarray
) -> tuple[Array, Array]:
    """Two factors of these entries of sum_j L^j w(t - j - 1), for each row of w and one more.

    The second has a column for each block: its ten inputs, and the sums that it inherits. The
    early dates give no input, but for a 1 in the added row at the last of them.
    """
    members, width, length = w.shape
    stack = powers(matrices)[:, None]
    rows, columns = np.divmod(entries, matrices.shape[-1])
    by_lag = stack[..., rows, columns].mT
    # L^j acts on the entries of a matrix column by column.
    on_entries = stack[..., rows[:, None], rows] * (columns[:, None] == columns)
    on_inherited = on_entries[..., :BLOCK, :, :].swapaxes(-2, -3)
    toeplitz = np.ascontiguousarray(np.concatenate([by_lag[..., LAGS], on_inherited], axis=-1))

    inputs = np.empty((members, width + 1, BLOCK + len(entries), length // BLOCK))
    own, (offsets, blocks) = inputs[:, :, :BLOCK], np.divmod(early, length // BLOCK)
    own[:, :-1], own[:, -1] = w.reshape(members, width, BLOCK, -1), 0
    own[..., offsets, blocks] = 0
    own[:, -1, offsets[-1], blocks[-1]] = 1
    exits = by_lag[..., :BLOCK][..., ::-1].copy() @ own
    inputs[:, :, BLOCK:] = inherited(on_entries[..., BLOCK, :, :].copy(), exits, 1)
    return toeplitz.reshape(members, 1, len(entries) * BLOCK, -1), inputs
