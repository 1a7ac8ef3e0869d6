"""Vectors and matrices that differ at every date, because they depend on the data."""

from functools import lru_cache
from typing import Any

import numpy as np

from econrep.estimation.results import Array
from econrep.estimation.state_space.by_date.matrices import Matrices, as_slice
from econrep.estimation.state_space.by_date.small_matrices import product

#: Dates to a block
BLOCK = 10


@lru_cache(256)
def places(length: int, first: int, stop: int) -> np.ndarray:
    """Where the dates from `first` up to `stop` lie in a folded row of this length."""
    block, offset = np.divmod(np.arange(first, stop), BLOCK)
    return offset * (length // BLOCK) + block


class Series:
    """v(t) at every date, with the algebra of `Matrices`. A vector is a matrix of one column."""

    __array_ufunc__ = None

    def __init__(self, folded: Array, dates: int):
        #: rows x columns x folded dates
        self.folded = folded
        self.dates = dates

    @staticmethod
    def of(vectors: Array) -> "Series":
        """From T x n."""
        *batch, dates, size = vectors.shape
        if dates % BLOCK:
            vectors = np.concatenate([vectors, np.zeros((*batch, -dates % BLOCK, size))], axis=-2)
        length = vectors.shape[-2]
        folded = vectors.reshape(*batch, length // BLOCK, BLOCK, size).swapaxes(-1, -3)
        return Series(folded.copy().reshape(*batch, size, 1, length), dates)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        *shape, length = self.folded.shape
        by_block = self.folded.reshape(*shape, BLOCK, length // BLOCK).mT
        return np.moveaxis(by_block.reshape(self.folded.shape)[..., : self.dates], -1, -3)

    def vectors(self, in_order: bool = True) -> Array:
        """T x n. If the order of the dates does not matter, a copy may be spared."""
        unordered = not in_order and not self.dates % BLOCK
        return self._rows.mT if unordered else np.asarray(self)[..., 0]

    @property
    def _rows(self) -> Array:
        return self.folded[..., 0, :]

    @property
    def first(self) -> Array:
        """The value at the first date."""
        return self.folded[..., 0]

    def places(self, first: int, stop: int) -> np.ndarray:
        return places(self.folded.shape[-1], first, stop)

    def take(self, where: np.ndarray) -> Array:
        """The values at these `places`, along axis -3."""
        return self.folded[..., where].swapaxes(-1, -3).mT

    def put(self, where: np.ndarray, values: Array) -> None:
        self.folded[..., where] = values.mT.swapaxes(-1, -3)

    def trimmed(self) -> "Series":
        """Itself, with the zeros past the last date restored."""
        if self.dates % BLOCK:
            self.folded[..., self.places(self.dates, self.folded.shape[-1])] = 0
        return self

    def _ends(self, matrices: Matrices) -> tuple[np.ndarray, Array]:
        """The places of the early and late dates, and their matrices."""
        early, late = self.places(0, matrices.early), matrices.late
        if not late:
            return early, matrices.stored[..., :-1, :, :]
        where = np.concatenate([early, self.places(self.dates - late, self.dates)])
        return where, np.delete(matrices.stored, matrices.early, axis=-3)

    def __rmatmul__(self, other: Array | Matrices) -> "Series":
        matrices = Matrices.constant(other)
        *batch, rows, columns, length = self.folded.shape
        wide = self.folded.reshape(*batch, rows, columns * length)
        wide = matrices.settled * wide if rows == 1 else matrices.settled @ wide
        result = Series(wide.reshape(*wide.shape[:-1], columns, length), self.dates)
        if matrices.early or matrices.late:
            where, own = self._ends(matrices)
            result.put(where, product(own, np.asfortranarray(self.take(where))))
        return result

    def __matmul__(self, other: "Array | Matrices | Series") -> "Series":
        if not isinstance(other, Series):
            return self.mT.__rmatmul__(other.mT).mT
        return Series(np.einsum("...ijt,...jkt->...ikt", self.folded, other.folded), self.dates)

    def _combined(self, other: "Array | Matrices | Series", operation: np.ufunc) -> "Series":
        if isinstance(other, Series):
            return Series(operation(self.folded, other.folded), self.dates)
        matrices = Matrices.constant(other)
        result = Series(operation(self.folded, matrices.settled[..., None]), self.dates)
        if matrices.early or matrices.late:
            where, own = self._ends(matrices)
            result.put(where, operation(self.take(where), own))
        return result.trimmed()

    def __add__(self, other: "Array | Matrices | Series") -> "Series":
        return self._combined(other, np.add)

    __radd__ = __add__

    def __sub__(self, other: "Array | Matrices | Series") -> "Series":
        return self._combined(other, np.subtract)

    def __rsub__(self, other: Array | Matrices) -> "Series":
        return -self + other

    def __mul__(self, number: float) -> "Series":
        return Series(self.folded * number, self.dates)

    __rmul__ = __mul__

    def __truediv__(self, number: float) -> "Series":
        return self * (1 / number)

    def __neg__(self) -> "Series":
        return self * -1

    def __getitem__(self, entries: tuple[int | slice, int | slice]) -> "Series":
        """A block. A single row or column keeps its axis."""
        rows, columns = map(as_slice, entries)
        return Series(self.folded[..., rows, columns, :], self.dates)

    @property
    def mT(self) -> "Series":
        return Series(self.folded.swapaxes(-2, -3), self.dates)

    def flatten(self) -> "Series":
        """Each date's entries as a vector, row after row."""
        *batch, rows, columns, length = self.folded.shape
        return Series(self.folded.reshape(*batch, rows * columns, 1, length), self.dates)

    def shift(self, lag: int) -> "Series":
        """v(t - lag), and zero where that date is outside the sample."""
        if not lag:
            return self
        step, shifted = (1 if lag > 0 else -1), np.empty_like(self.folded, order="C")
        shape = (*shifted.shape[:-1], BLOCK, shifted.shape[-1] // BLOCK)
        # A lead is a lag with time reversed.
        new, old = (part.reshape(shape)[..., ::step, ::step] for part in (shifted, self.folded))
        new[..., 1:, :] = old[..., :-1, :]
        new[..., 0, 1:] = old[..., -1, :-1]
        new[..., 0, 0] = 0
        return Series(shifted, self.dates).trimmed().shift(lag - step)

    def sum(self) -> Array:
        """Over all dates."""
        return self.folded.sum(axis=-1)

    def sum_outer(self, other: "Series") -> Array:
        """sum_t v(t) w(t)' for vectors: `(v @ w.mT).sum()` without the products by date."""
        left, right = self._rows, other._rows
        if other is self and left.shape[-2] < 5:  # BLAS's routine for X X' is slow for so few rows.
            return np.vecdot(left[..., None, :], right[..., None, :, :])
        return left @ right.mT

    def sum_inner(self, other: "Series") -> Array:
        """sum_t v(t)' w(t) for vectors."""
        return np.vecdot(self._rows, other._rows).sum(axis=-1)

    def cross(self, other: "Series") -> Array:
        """sum_t v_i(t)' w_j(t) for every i and j along the batches' last axes."""
        left, right = (v.folded.reshape(*v.folded.shape[:-3], -1) for v in (self, other))
        return left @ right.mT

    def with_axis(self) -> "Series":
        """With a last batch axis of length one."""
        return Series(self.folded[..., None, :, :, :], self.dates)

    def select(self, members: np.ndarray | slice) -> "Series":
        """Some members of a batch."""
        return Series(self.folded[members], self.dates)

    def reshaped(self, batch: tuple[int, ...]) -> "Series":
        return Series(self.folded.reshape(*batch, *self.folded.shape[-3:]), self.dates)

    def ones(self) -> "Series":
        """A 1 at each of the same dates."""
        return Series(np.ones((1, 1, self.folded.shape[-1])), self.dates).trimmed()


def stacked(*parts: Series) -> Series:
    """The parts one above the other."""
    batch = np.broadcast_shapes(*(part.folded.shape[:-3] for part in parts))
    rows = [np.broadcast_to(part.folded, (*batch, *part.folded.shape[-3:])) for part in parts]
    return Series(np.concatenate(rows, axis=-3), parts[0].dates)
