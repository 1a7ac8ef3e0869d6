import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import minimize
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
seeded = settings(max_examples=20, derandomize=True, deadline=None)
FIVE_YEARS = Average(20)


@pytest.fixture(scope="module")
def rates():
    return levels(dataset("term_rate_stand_ins")["month_end_zeros"])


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


@seeded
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


@seeded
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
@pytest.mark.parametrize("bond", [Average(8), Discounted(0.8)])
def test_standard_errors_match_the_spread_of_estimates(estimator, bond):
    """Three series, with means."""
    rows, generator = np.array([[0.4, 0.2, 0.3], [0.1, 0, 0.5]]), np.random.default_rng(1)
    matrix, constants = np.insert(rows, 1, long_rate_row(rows, bond), axis=0), [2, -1, 3]
    paths = generator.multivariate_normal(constants, 0.4 * np.eye(3) + 0.6, (520, 100))
    for date in range(1, len(paths)):
        paths[date] += paths[date - 1] @ matrix.T
    fits = [estimator(var_moments(paths[20:, at], 1, np.ones(500)), bond) for at in range(100)]
    truth = np.column_stack([matrix, constants]).ravel()
    ratios = np.array([(fit.coefficients - truth) / fit.standard_errors for fit in fits])
    assert_allclose(ratios.mean(axis=0), 0, atol=0.35)
    assert_allclose(ratios.std(axis=0), 1, atol=0.25)


def test_campbell_shiller_agrees_with_a_separate_calculation(rates):
    series = np.column_stack([np.diff(rates[:, 0]), (rates[:, 1] - rates[:, 0])[1:]])
    test = campbell_shiller(least_squares(var_moments(series, 4, np.ones(len(series)))), 4, 20)
    assert (test.statistic, test.df) == (pytest.approx(5.17, abs=0.005), 8)


@pytest.fixture(scope="module")
def three():
    """Changes in both rates and in unemployment."""
    unemployment = sm.datasets.macrodata.load_pandas().data.unemp.to_numpy()[:100]
    rates = levels(dataset("later_term_rates"), "1959Q1", "1983Q4")
    return np.diff(np.column_stack([rates, unemployment]), axis=0)


def test_three_series_with_a_constant_agree_with_a_direct_search(three):
    y, x = three[1:] - three[1:].mean(axis=0), three[:-1] - three[:-1].mean(axis=0)

    def criterion(free):
        matrix = np.insert(free.reshape(2, 3), 1, 0, axis=0)
        for _ in range(25):
            matrix[1] = np.mean([np.linalg.matrix_power(matrix, j)[0] for j in (1, 2, 3, 4)], 0)
        return len(y) * np.linalg.slogdet(np.cov((y - x @ matrix.T).T, ddof=0))[1]

    direct = minimize(lambda free: criterion(free) / 1000, np.zeros(6), tol=1e-8)
    fit = maximum_likelihood(var_moments(three, 1, np.ones(len(three))), Average(4))
    assert_allclose(fit.matrix[::2, :3].ravel(), direct.x, atol=1e-4)
    assert len(y) * np.linalg.slogdet(fit.residual_covariance)[1] == pytest.approx(
        criterion(direct.x)
    )
    assert fit.likelihood_ratio.df == 3
    assert "Likelihood ratio of the restriction: chi2(3)" in str(fit)


@seeded
@given(
    st.sampled_from([two_step, maximum_likelihood]),
    st.sampled_from([FIVE_YEARS, Discounted(0.95)]),
    st.floats(-6, 9),
    st.floats(-6, 9),
    st.tuples(*[st.floats(-1e5, 1e5)] * 3),
)
def test_units_and_shifts_change_only_what_they_must(three, estimator, bond, rates, other, shift):
    units, ones = 10.0 ** np.array([rates, rates, other]), np.ones(len(three))
    plain = estimator(var_moments(three, 2, ones), bond)
    moved = estimator(var_moments((three + shift) * units, 2, ones), bond)
    ratios = np.outer(1 / units, units.repeat(2))
    assert moved.convergence.converged
    for name in ("coefficients", "standard_errors"):
        ours, expected = (getattr(fit, name).reshape(3, -1)[:, :-1] for fit in (moved, plain))
        assert_allclose(ours * ratios, expected, atol=1e-6)
    jacobian = plain.observations * np.log(units).sum()
    assert moved.log_likelihood + jacobian == pytest.approx(plain.log_likelihood)


@seeded
@given(st.floats(-6, 9), st.tuples(*[st.floats(-1e5, 1e5)] * 2))
def test_campbell_shiller_is_free_of_units_and_premia(rates, power, shift):
    series = np.column_stack([np.diff(rates[:, 0]), (rates[:, 1] - rates[:, 0])[1:]])
    plain, moved = (
        campbell_shiller(least_squares(var_moments(values, 4, np.ones(75))), 4, 20).statistic
        for values in (series, (series + shift) * 10**power)
    )
    assert moved == pytest.approx(plain)


def test_the_maximum_is_found_where_iteration_10_diverges():
    generator, paths = np.random.default_rng(0), np.zeros((4000, 2))
    # The roots are 0 and 0.1, and the long row is (1 + 0.1) / 2 times the short row.
    matrix = np.outer([1, 0.55], [2.3, -4])
    for date in range(1, len(paths)):
        paths[date] = matrix @ paths[date - 1] + generator.standard_normal(2)
    with pytest.raises(EstimationError, match="does not converge"):
        two_step(var_moments(paths, 1), Average(2))
    fit = maximum_likelihood(var_moments(paths, 1), Average(2))
    assert fit.convergence.converged
    assert_allclose(fit.matrix, matrix, atol=0.1)


@pytest.mark.parametrize("bond", [FIVE_YEARS, Discounted(0.98)])
def test_rates_in_levels_reach_a_maximum_at_which_the_restriction_is_degenerate(bond):
    rates = levels(dataset("later_term_rates"), "1957Q3", "1976Q1")
    fit = maximum_likelihood(var_moments(rates - rates.mean(axis=0), 4), bond)
    a = companion(fit.matrix)
    weights = np.full(20, 0.05) if bond == FIVE_YEARS else 0.02 * 0.98 ** np.arange(2000)
    mean = sum(weight * np.linalg.matrix_power(a, j)[0] for j, weight in enumerate(weights))
    assert fit.convergence.converged
    assert_allclose(mean, np.eye(8)[4], atol=1e-8)
    assert np.isfinite(fit.standard_errors).all()


def test_a_fit_whose_discounted_sum_diverges_is_reported_and_gives_no_test():
    paths = np.random.default_rng(0).standard_normal((60, 2))
    for date in range(1, len(paths)):
        paths[date] += np.array([1.2, -0.6]) * paths[date - 1, 0]
    fit = maximum_likelihood(var_moments(paths, 1), Discounted(0.99))
    assert "diverges" in fit.convergence.reason
    assert not fit.convergence.converged
    assert fit.likelihood_ratio.statistic is None


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda y: two_step(var_moments(y[:, 0], 2), FIVE_YEARS), "needs two series"),
        (lambda y: two_step(var_moments(y[:, :2], 2, y[:, 2]), FIVE_YEARS), "extra may hold only"),
        (lambda y: two_step(var_moments(y, 1), 20), r"bond must come from Average\(periods\)"),
        (lambda y: maximum_likelihood(y, FIVE_YEARS), "moments must come from var_moments"),
        (lambda y: two_step(var_moments(y[:, :2], 2), FIVE_YEARS, [1, 1, 0, 1]), "last lags"),
        (lambda y: campbell_shiller(least_squares(var_moments(y, 2)), 3, 20), "the fit has 2"),
        (lambda y: Average(0), "periods must be a whole number, at least 1"),
        (lambda y: Discounted(1), "factor must be a number, above 0 and below 1"),
    ],
)
def test_models_outside_the_theory_are_refused(three, call, message):
    with pytest.raises(EstimationError, match=message):
        call(three)


def test_trends_and_seasonals_are_allowed(three):
    dates = np.arange(len(three))
    extra = np.column_stack([np.eye(4)[dates % 4], 1959 + dates / 4])
    assert maximum_likelihood(var_moments(three, 2, extra), FIVE_YEARS).convergence.converged


def test_dropping_the_last_lags_is_the_shorter_var(rates):
    changes = np.diff(rates, axis=0)
    dropped = maximum_likelihood(var_moments(changes, 2), FIVE_YEARS, [True, False, True, False])
    shorter = maximum_likelihood(var_moments(changes[1:], 1), FIVE_YEARS)
    assert_allclose(dropped.matrix[:, ::2], shorter.matrix, atol=1e-7)
    assert dropped.likelihood_ratio.p_value == pytest.approx(shorter.likelihood_ratio.p_value)
