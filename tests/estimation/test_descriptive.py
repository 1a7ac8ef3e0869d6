import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.stattools import acf

from econrep.errors import EstimationError
from econrep.estimation import descriptive


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.integers(0, 999), st.floats(-1e5, 1e5), st.floats(-6, 9))
def test_textbook_forms_agree_with_other_programs_at_any_location_and_scale(seed, shift, power):
    x = np.random.default_rng(seed).gamma(3, size=90)
    moved = pd.Series((shift + x) * 10**power)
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


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: descriptive.shape([0.1] * 7), "does not vary"),
        (lambda: descriptive.jarque_bera([1, np.nan, 2, np.nan]), "row 1 is missing"),
        (lambda: descriptive.ljung_box([1, 3, 2], 3), "lags must be .* at most 2"),
        (lambda: descriptive.autocorrelation([1, 3, 2], -1), "lag must be"),
        (lambda: descriptive.autocorrelation([1, 3, 2], 3), "lag must be .* at most 2"),
        (lambda: descriptive.ljung_box([1, 3, 2], 0), "lags must be"),
        (lambda: descriptive.shape([1, 3, 2], ddof=3), "ddof must be .* at most 2"),
        (lambda: descriptive.autocorrelation(np.eye(3), 1), "one series"),
    ],
)
def test_undefined_statistics_are_refused(call, message):
    with pytest.raises(EstimationError, match=message):
        call()
