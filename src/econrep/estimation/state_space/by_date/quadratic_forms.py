"""The scores of many parameters at once, for a batch of small models.

Each parameter's score is q(t)' s(t) + f(t)' B(t) w(t) + c(t), where s(t+1) = L(t) s(t) + W(t) w(t).
Once the matrices have settled, that is a linear combination of a few series that all parameters
share: the entries of f(t) w(t)' and of q(t)' sum_j L^j w(t - j - 1). So the recursion over dates
runs once, and not once for each parameter.
"""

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
_CACHE = 500_000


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
        q, f, w = (v.folded.reshape(members, -1, v.folded.shape[-1]) for v in self[:3])
        out = np.empty((members, count, w.shape[-1]))
        group = max(_CACHE // (weights.shape[-1] * w.shape[-1]), 1)
        for few in (slice(first, first + group) for first in range(0, members, group)):
            shared = _shared_series(q[few], f[few], w[few], feedback[few], entries, where)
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
) -> Array:
    members, width, length = w.shape
    inputs = np.concatenate([w, np.zeros((members, 1, length))], axis=1)
    inputs[..., early] = 0
    inputs[:, -1, early[-1]] = 1
    split = (width + 1) * len(entries)
    shared = np.empty((members, split + width * f.shape[1] + 1, length))
    np.multiply(
        _power_sums(feedback, inputs, entries),
        q[:, None, entries // q.shape[1]],
        out=shared[:, :split].reshape(members, width + 1, -1, length, copy=False),
    )
    products = shared[:, split:-1].reshape(members, width, -1, length, copy=False)
    np.multiply(w[:, :, None], f[:, None], out=products)
    shared[:, -1] = 1
    return shared


def _power_sums(matrices: Array, series: Array, entries: np.ndarray) -> Array:
    """These entries of sum_j L^j w(t - j - 1), for each row w of `series`, block by block."""
    members, size, _ = matrices.shape
    stack = powers(matrices)[:, None]
    rows, columns = np.divmod(entries, size)
    by_lag = stack[..., rows, columns].mT
    # L^j acts on the entries of a matrix column by column.
    on_entries = stack[..., rows[:, None], rows] * (columns[:, None] == columns)
    blocks = series.reshape(*series.shape[:-1], BLOCK, -1)
    exits = by_lag[..., :BLOCK][..., ::-1].copy() @ blocks
    states = inherited(on_entries[..., BLOCK, :, :].copy(), exits, 1)
    on_states = on_entries[..., :BLOCK, :, :].swapaxes(-2, -3)
    weights = np.concatenate([by_lag[..., LAGS], on_states], axis=-1)
    weights = np.ascontiguousarray(weights).reshape(members, 1, len(entries) * BLOCK, -1)
    sums = weights @ np.concatenate([blocks, states], axis=-2)
    return sums.reshape(*series.shape[:-1], len(entries), -1)
