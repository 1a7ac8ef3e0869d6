"""The by-date algebra gives what NumPy gives on one matrix for each date."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from econrep.estimation.state_space.by_date.matrices import Matrices
from econrep.estimation.state_space.by_date.series import Series, stacked

EXPRESSIONS = [
    lambda A, B, C, v, w: A @ B - 2 * B.mT + C @ A / 3 - C,
    lambda A, B, C, v, w: (C - A) @ v + C @ w - (B @ v) * 2,
    lambda A, B, C, v, w: B - v @ w.mT @ A + C,
    lambda A, B, C, v, w: A @ (-v @ w.mT) - B,
    lambda A, B, C, v, w: v.mT @ A @ w,
]


def shifted(values, lag):
    result = np.roll(values, lag, axis=-3)
    sources = np.arange(values.shape[-3]) - lag
    result[..., (sources < 0) | (sources >= len(sources)), :, :] = 0
    return result


@given(
    st.integers(1, 45), st.sampled_from([(), (3,), (30,)]), st.integers(0, 999), st.integers(-2, 2)
)
def test_every_operation_acts_date_by_date(dates, batch, seed, lag):
    generator = np.random.default_rng(seed)

    def matrices():
        early = generator.integers(dates)
        late = generator.integers(dates - early)
        return Matrices(generator.standard_normal((*batch, early + 1 + late, 2, 2)), dates, late)

    A, B, C = matrices(), matrices(), generator.standard_normal((*batch, 2, 2))
    vectors = generator.standard_normal((2, *batch, dates, 2))
    v, w = map(Series.of, vectors)
    plain = np.asarray(A), np.asarray(B), C[..., None, :, :], *vectors[..., None]
    for expression in EXPRESSIONS:
        ours, expected = expression(A, B, C, v, w), expression(*plain)
        assert_allclose(np.asarray(ours), expected, atol=1e-12)
        assert_allclose(np.asarray(ours.shift(lag)), shifted(expected, lag), atol=1e-12)
        assert_allclose(ours.shift(lag).sum(), shifted(expected, lag).sum(axis=-3), atol=1e-11)
        assert_allclose(np.asarray(ours[-1, :1]), expected[..., -1:, :1], atol=1e-12)
    assert_allclose(v.sum_outer(w), vectors[0].mT @ vectors[1], atol=1e-12)
    both = stacked(v, w).vectors(in_order=False)
    assert_allclose(np.sort(both, axis=-2), np.sort(np.concatenate(vectors, axis=-1), axis=-2))
