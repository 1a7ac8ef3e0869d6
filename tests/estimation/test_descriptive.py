import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.stattools import acf

from econrep.estimation import descriptive


@given(st.integers(0, 999), st.floats(-100, 100), st.floats(0.01, 100))
def test_textbook_forms_agree_with_other_programs_at_any_location_and_scale(seed, shift, scale):
    x = np.random.default_rng(seed).gamma(3, size=90)
    moved = shift + scale * x
    assert descriptive.shape(moved) == pytest.approx(
        (stats.skew(x), stats.kurtosis(x, fisher=False))
    )
    assert descriptive.jarque_bera(moved).p_value == pytest.approx(stats.jarque_bera(x).pvalue)
    assert descriptive.ljung_box(moved, 12).statistic == pytest.approx(
        acorr_ljungbox(x, [12])["lb_stat"].item()
    )
    assert descriptive.autocorrelation(moved, 5, unbiased=True) == pytest.approx(
        acf(x, adjusted=True)[5] * 89 / 90
    )


def test_the_authors_forms_of_a_constant_series():
    assert descriptive.jarque_bera(np.ones(60), centre=False).statistic == pytest.approx(60 / 3)
    assert descriptive.last_uncentred_term(np.ones(60), 12) == pytest.approx(62 * 48 / 60)
