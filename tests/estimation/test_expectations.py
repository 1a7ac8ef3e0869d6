import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from statsmodels.tsa.api import VAR
from support import dataset, reference

from econrep.errors import EstimationError
from econrep.estimation.expectations import (
    Average,
    Discounted,
    campbell_shiller,
    long_rate_row,
    maximum_likelihood,
    two_step,
)
from econrep.estimation.var import companion, least_squares, var_moments
from econrep.studies.sargent.fits import both_tables, information_tests, levels, moments_of

EXPECTED = reference("sargent")


@pytest.fixture(scope="module")
def rates():
    return levels(dataset("term_rates"))


@pytest.mark.parametrize(
    ("fit", "key", "tolerance"),
    [("ols", "unrestricted", 1e-9), ("two_step", "two_step", 1e-9), ("ml", "ml", 1e-5)],
)
def test_table_1_agrees_with_the_reference(rates, fit, key, tolerance):
    ours, expected = getattr(both_tables(moments_of(rates))[0], fit), EXPECTED[f"table1_{key}"]
    assert ours.convergence.converged
    assert_allclose(
        ours.coefficients,
        np.ravel([expected[name] for name in ("alpha", "beta", "gamma", "delta")]),
        atol=tolerance,
    )
    assert_allclose(ours.residual_covariance, expected["V"], atol=tolerance)


def test_likelihood_ratios_agree_with_the_reference(rates):
    wide, narrow = both_tables(moments_of(rates))
    tests = [
        wide.restriction_test,
        narrow.restriction_test,
        *information_tests(wide, narrow).values(),
    ]
    expected = [(test["stat"], test["df"], test["p"]) for test in EXPECTED["lr_tests"].values()]
    assert_allclose(
        [(test.statistic, test.df, test.p_value) for test in tests], expected, atol=1e-7
    )


def test_least_squares_agrees_with_statsmodels(rates):
    ours, theirs = least_squares(moments_of(rates)), VAR(np.diff(rates, axis=0)).fit(4, trend="n")
    by_series = [0, 2, 4, 6, 1, 3, 5, 7]
    assert_allclose(ours.matrix, theirs.params[by_series].T, atol=1e-12)
    assert_allclose(ours.standard_errors * np.sqrt(71 / 63), theirs.stderr[by_series].T.ravel())
    assert ours.log_likelihood == pytest.approx(theirs.llf)


@given(st.floats(-0.9, 0.9), st.integers(1, 40))
def test_restriction_has_the_closed_form_of_an_ar1(alpha, periods):
    row = np.array([alpha, 0.0])
    assert_allclose(
        long_rate_row(row, Average(periods)),
        [alpha * (1 - alpha**periods) / (1 - alpha) / periods, 0],
        atol=1e-12,
    )
    assert_allclose(
        long_rate_row(row, Discounted(0.9)), [0.1 * alpha / (1 - 0.9 * alpha), 0], atol=1e-12
    )


@given(st.integers(1, 5), st.integers(2, 30), st.integers(0, 999))
def test_restricted_row_solves_equation_9(lags, periods, seed):
    short = np.random.default_rng(seed).uniform(-0.3, 0.3, 2 * lags) / lags
    long = long_rate_row(short, Average(periods))
    a = companion(np.array([short, long]))
    assert_allclose(
        long,
        np.mean([np.linalg.matrix_power(a, j)[0] for j in range(1, periods + 1)], axis=0),
        atol=1e-12,
    )


@pytest.mark.parametrize("bond", [Average(20), Discounted(0.99)])
def test_an_explosive_short_rate_is_refused(bond):
    with pytest.raises(EstimationError, match=r"does not converge|diverges"):
        long_rate_row(np.array([1.5, 0.9]), bond)


@pytest.mark.parametrize("estimator", [two_step, maximum_likelihood])
def test_standard_errors_match_the_spread_of_estimates(estimator):
    bond, short, generator = Average(8), np.array([0.4, 0.2]), np.random.default_rng(1)
    matrix = np.array([short, long_rate_row(short, bond)])
    paths = generator.multivariate_normal([0, 0], [[1, 0.6], [0.6, 1]], (500, 100))
    for date in range(1, len(paths)):
        paths[date] += paths[date - 1] @ matrix.T
    fits = [estimator(var_moments(paths[:, draw], 1), bond) for draw in range(100)]
    ratios = np.array([(fit.coefficients - matrix.ravel()) / fit.standard_errors for fit in fits])
    assert_allclose(ratios.mean(axis=0), 0, atol=0.35)
    assert_allclose(ratios.std(axis=0), 1, atol=0.25)


def test_campbell_shiller_agrees_with_a_separate_calculation(rates):
    series = np.column_stack([np.diff(rates[:, 0]), (rates[:, 1] - rates[:, 0])[1:]])
    test = campbell_shiller(least_squares(var_moments(series, 4, np.ones(len(series)))), 4, 20)
    assert (test.statistic, test.df) == (pytest.approx(5.17, abs=0.005), 8)
