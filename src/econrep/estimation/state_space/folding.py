"""The two layouts that spare the engine a Python loop over dates.

The filter's matrices settle after a few dates, so they are kept as *stages* along axis -3: stage t
belongs to date t, and the last stage to every later date too. Series are *folded*: one row per
variable, and the dates in the order 0, 10, 20, ..., 1, 11, ..., so that one matrix product advances
every block of ten dates at once.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache

import numpy as np

from econrep.estimation.results import Array

BLOCK = 10


@contextmanager
def short_buffers() -> Iterator[None]:
    """With a buffer longer than a series, NumPy copies the rows that it slices or broadcasts."""
    usual = np.setbufsize(256)
    try:
        yield
    finally:
        np.setbufsize(usual)


def fold(series: Array) -> Array:
    """T x N to folded, padded with zeros to whole blocks."""
    *batch, dates, width = series.shape
    if dates % BLOCK:
        series = np.concatenate([series, np.zeros((*batch, -dates % BLOCK, width))], axis=-2)
    blocks = series.shape[-2] // BLOCK
    folded = series.reshape(*batch, blocks, BLOCK, width).swapaxes(-1, -3)
    return folded.reshape(*batch, width, blocks * BLOCK)


def unfold(folded: Array, dates: int) -> Array:
    """Folded to T x N."""
    by_block = folded.reshape(*folded.shape[:-1], BLOCK, folded.shape[-1] // BLOCK).mT
    return by_block.reshape(folded.shape)[..., :dates].mT


@lru_cache
def _columns(length: int, first: int, stop: int) -> np.ndarray:
    block, offset = np.divmod(np.arange(first, stop), BLOCK)
    return offset * (length // BLOCK) + block


def head(folded: Array, stages: Array) -> np.ndarray:
    """The columns of the early dates, which have a stage each."""
    return _columns(folded.shape[-1], 0, stages.shape[-3] - 1)


def padding(folded: Array, dates: int) -> np.ndarray:
    """The columns past the last date."""
    return _columns(folded.shape[-1], dates, folded.shape[-1])


def multiply(stages: Array, series: Array, out: Array | None = None) -> Array:
    """M(t) w(t) for each date."""
    first = head(series, stages)
    settled = stages[..., -1, :, :].copy()  # BLAS is slower on a transposed view.
    result = np.matmul(settled, series, out=out)
    early = stages[..., :-1, :, :] @ series[..., first].mT[..., None]
    result[..., first] = early[..., 0].mT
    return result


def moments(left: Array, right: Array, stages: Array) -> Array:
    """The sum of v(t) w(t)' over the dates of each stage."""
    first = head(left, stages)
    early_left, early_right = left[..., first], right[..., first]
    early = np.einsum("...it,...jt->...tij", early_left, early_right)
    if left is right:  # NumPy's routine for X X' is slow for so few rows.
        whole = np.vecdot(left[..., None, :], right[..., None, :, :])
    else:
        whole = left @ right.mT
    settled = whole - early.sum(axis=-3)
    return np.concatenate([early, settled[..., None, :, :]], axis=-3)
