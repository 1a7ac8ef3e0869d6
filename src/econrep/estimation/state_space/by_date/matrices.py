"""Matrices that change with the date only near the sample's ends."""

from typing import Any

import numpy as np

from econrep.estimation.results import Array
from econrep.estimation.state_space.by_date.small_matrices import invert, order, product


class Matrices:
    """M(t) at every date. `@`, `+`, `-` and `.mT` act date by date; `np.asarray` is T x r x c.

    A plain array in an expression is a matrix that never changes. Leading axes are a batch.
    """

    __array_ufunc__ = None  # Makes `array @ matrices` come here.

    def __init__(self, stored: Array, dates: int = 0, late: int = 0):
        #: Along axis -3: the early dates' matrices, the settled one and the late dates'
        self.stored = stored
        #: 0 for a constant that fits any sample
        self.dates = dates
        self.early, self.late = stored.shape[-3] - 1 - late, late

    @staticmethod
    def constant(matrix: "Array | Matrices") -> "Matrices":
        if isinstance(matrix, Matrices):
            return matrix
        return Matrices(np.asarray(matrix, order=order(matrix.shape))[..., None, :, :])

    @property
    def settled(self) -> Array:
        return np.ascontiguousarray(self.stored[..., self.early, :, :])

    @property
    def first(self) -> Array:
        """The matrix of the first date."""
        return self.stored[..., 0, :, :]

    def at(self, dates: np.ndarray) -> Array:
        """The matrices of these dates, along axis -3."""
        positions = np.minimum(dates, self.early)
        if self.late:
            positions = np.maximum(positions, dates - self.dates + self.stored.shape[-3])
        if self.stored.flags.f_contiguous:
            return self.stored.T.take(positions, axis=2).T
        return self.stored.take(positions, axis=-3)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return self.at(np.arange(self.dates))

    def _like(self, stored: Array) -> "Matrices":
        return Matrices(stored, self.dates, self.late)

    def _combined(self, other: Any, operation: Any) -> "Matrices":
        if isinstance(other, np.ndarray):
            other = Matrices.constant(other)
        elif not isinstance(other, Matrices):
            return NotImplemented
        if not (self.dates and other.dates):
            stored = operation(self.stored, other.stored)
            return Matrices(stored, self.dates or other.dates, self.late or other.late)
        (left, right), dates, late = aligned(self, other)
        return Matrices(operation(left, right), dates, late)

    def __matmul__(self, other: "Array | Matrices") -> "Matrices":
        return self._combined(other, product)

    def __rmatmul__(self, other: Array) -> "Matrices":
        return Matrices.constant(other) @ self

    def __add__(self, other: "Array | Matrices") -> "Matrices":
        return self._combined(other, np.add)

    __radd__ = __add__

    def __sub__(self, other: "Array | Matrices") -> "Matrices":
        return self._combined(other, np.subtract)

    def __rsub__(self, other: Array) -> "Matrices":
        return Matrices.constant(other) - self

    def __mul__(self, number: float) -> "Matrices":
        return self._like(self.stored * number)

    __rmul__ = __mul__

    def __truediv__(self, number: float) -> "Matrices":
        return self * (1 / number)

    def __neg__(self) -> "Matrices":
        return self * -1

    def __getitem__(self, entries: tuple[int | slice, int | slice]) -> "Matrices":
        """A block. A single row or column keeps its axis."""
        rows, columns = map(as_slice, entries)
        return self._like(self.stored[..., rows, columns])

    @property
    def mT(self) -> "Matrices":
        return self._like(self.stored.mT)

    def shift(self, lag: int) -> "Matrices":
        """M(t - lag), and zero where that date is outside the sample."""
        kept, late = _stored_dates(self.early + max(lag, 0), self.late + max(-lag, 0), self.dates)
        sources = (kept - lag).clip(0, self.dates - 1)
        stored = self.at(sources)
        stored[..., sources != kept - lag, :, :] = 0
        return Matrices(stored, self.dates, late)

    def inverse(self) -> tuple["Matrices", "Matrices"]:
        """Of covariances: the inverses, and the log determinants (1 x 1). NaN where singular."""
        inverses, log_determinants = invert(self.stored)
        return self._like(inverses), self._like(log_determinants[..., None, None])

    def inner(self, other: "Array | Matrices") -> "Matrices":
        """tr(M(t)' O(t)), 1 x 1."""

        def traces(left: Array, right: Array) -> Array:
            return np.einsum("...ij,...ij->...", left, right, order="F")[..., None, None]

        return self._combined(other, traces)

    def _counts(self) -> Array:
        counts = np.ones(self.stored.shape[-3])
        counts[self.early] += self.dates - len(counts)
        return counts

    def sum(self) -> Array:
        """Over all dates."""
        return np.einsum("...sij,s->...ij", self.stored, self._counts())

    def pooled(self, beside: "Matrices") -> "Matrices":
        """Averaged over the dates at which `beside` has settled. Sums of products stay the same."""
        kept, late = _stored_dates(max(self.early, beside.early), self.late, self.dates)
        stored = self.at(kept)
        counts = Matrices(stored, self.dates, late)._counts()[beside.early :]
        mean = np.einsum(
            "...sij,s->...ij", stored[..., beside.early :, :, :], counts / counts.sum()
        )
        stored[..., beside.early, :, :] = mean
        return Matrices(stored[..., : beside.early + 1, :, :], self.dates)

    def cross(self, other: "Matrices") -> Array:
        """sum_t tr(M_i(t)' O_j(t)) for every i and j along the batches' last axes."""
        (left, right), dates, late = aligned(self, other)
        left = left * Matrices(left, dates, late)._counts()[:, None, None]
        return left.reshape(*left.shape[:-3], -1) @ right.reshape(*right.shape[:-3], -1).mT

    def with_axis(self) -> "Matrices":
        """With a last batch axis of length one."""
        return self._like(self.stored[..., None, :, :, :])


def as_slice(entry: int | slice) -> slice:
    return entry if isinstance(entry, slice) else slice(entry, entry + 1 or None)


def _stored_dates(early: int, late: int, dates: int) -> tuple[np.ndarray, int]:
    """The dates that have a stored matrix, and how many are late. None may be left to settle."""
    if early + late >= dates:
        return np.arange(dates), 0
    return np.concatenate([np.arange(early + 1), np.arange(dates - late, dates)]), late


def aligned(left: Matrices, right: Matrices) -> tuple[list[Array], int, int]:
    """The two stacks for the same dates, T, and how many of those dates are late."""
    dates, stacks = max(left.dates, right.dates), [left.stored, right.stored]
    early, late = max(left.early, right.early), max(left.late, right.late)
    if (left.early, left.late) == (right.early, right.late):
        return stacks, dates, late
    kept, late = _stored_dates(early, late, dates)
    return [left.at(kept), right.at(kept)], dates, late


def side_by_side(*parts: Matrices) -> Matrices:
    """[A(t), B(t), ...], for matrices without late dates."""
    dates, kept = max(part.dates for part in parts), max(part.early for part in parts) + 1
    batch = np.broadcast_shapes(*(part.stored.shape[:-3] for part in parts))
    shape = (*batch, kept, parts[0].stored.shape[-2])
    ends = np.cumsum([part.stored.shape[-1] for part in parts])
    stored = np.empty((*shape, ends[-1]), order=order((*shape, ends[-1])))
    for part, block in zip(parts, np.split(stored, ends[:-1], axis=-1), strict=True):
        block[...] = part.at(np.arange(kept)) if 0 < part.early < kept - 1 else part.stored
    return Matrices(stored, dates)
