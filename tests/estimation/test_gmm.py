import doctest
from pathlib import Path

import linearmodels
import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from linearmodels.iv import IV2SLS, IVGMM, IVGMMCUE
from linearmodels.system import IVSystemGMM
from numpy.testing import assert_allclose
from scipy.stats import chi2
from statsmodels.datasets import longley, macrodata
from statsmodels.stats.sandwich_covariance import S_hac_simple
from support import ROOT, dataset, reference

from econrep.errors import EstimationError
from econrep.estimation import gmm as gmm_module
from econrep.estimation.derivatives import jacobian
from econrep.estimation.euler import (
    euler_equation,
    lognormal_var,
    lognormal_variables,
    s_grid,
    solve_lognormal,
)
from econrep.estimation.gmm import gmm, s_statistics
from econrep.estimation.moment_conditions import MomentConditions
from econrep.estimation.weighting import Weighting
from econrep.studies.hansen_singleton.series import real_series

EXPECTED = reference("hansen_singleton")


def euler(consumption="NDS", returns=("VWR",), lags=2, end="1978-12"):
    return euler_equation(
        *real_series(dataset("consumption_returns"), consumption, returns, end=end), lags
    )


@pytest.mark.parametrize("method", ["two_step", "iterated"])
@pytest.mark.parametrize("key", EXPECTED["gmm"])
def test_estimates_agree_with_the_reference_and_gretl(key, method):
    table, first, second, lags = key.split("/")
    model = (
        euler(first, [second], int(lags))
        if table == "I"
        else euler(second, ["EWR", "VWR"], int(lags))
    )
    fit, expected = gmm(*model, [-1, 1], method=method), EXPECTED["gmm"][key][method]
    assert fit.convergence.converged
    assert (fit.observations, fit.j_test.df) == (expected["T"], expected["df"])
    assert_allclose(fit.standard_errors, [expected["se_alpha"], expected["se_beta"]], rtol=1e-5)
    for other in [expected, *[EXPECTED["gmm"][key]["gretl_two_step"]] * (method == "two_step")]:
        assert_allclose(
            [fit.coefficients[0], fit.j_test.statistic], [other["alpha"], other["J"]], atol=1e-4
        )
        assert fit.coefficients[1] == pytest.approx(other["beta"], abs=1e-6)


def test_gretls_printed_example():
    fit, expected = (
        gmm(*euler("NDS", ["EWR"], 2, "1997-12"), [-0.5, 0.5], method="iterated"),
        EXPECTED["gretl_guide_iterated_on_all_of_hall_gdt"],
    )
    assert fit.coefficients[0] + 1 == pytest.approx(expected["gamma"], abs=1e-4)
    assert fit.coefficients[1] == pytest.approx(expected["beta"], abs=1e-6)
    assert fit.j_test.statistic == pytest.approx(expected["J"], abs=1e-4)


@pytest.mark.parametrize("method", ["two_step", "iterated", "continuous"])
@pytest.mark.parametrize("start", [(-30, 0.5), (25, 1.5), (0, 0.1)])
def test_the_start_does_not_matter(start, method):
    far, near = (gmm(*euler(), point, method=method) for point in (start, (-1, 1)))
    assert far.convergence.converged
    assert_allclose(far.coefficients, near.coefficients, atol=1e-5)


@given(st.integers(0, 999))
def test_recombining_the_instruments_changes_nothing(seed):
    errors, instruments = euler()
    mixing = np.eye(5) * 10.0 ** np.arange(5) + np.random.default_rng(seed).uniform(size=(5, 5))
    assert_allclose(
        gmm(errors, instruments @ mixing, [0, 1]).coefficients,
        gmm(errors, instruments, [0, 1]).coefficients,
        atol=1e-5,
    )


def linear_model(seed=0, count=300):
    generator = np.random.default_rng(seed)
    z, (u, v) = generator.standard_normal((count, 4)), generator.standard_normal((2, count))
    x = (z.sum(axis=1) + v)[:, None]
    y = 2 * x[:, 0] + (u + v) * (1 + np.abs(z[:, 0]))
    return y, x, z, lambda b: ((y - x @ b)[:, None], -x[:, None, :])


@pytest.mark.parametrize(
    ("method", "weighting", "peer", "options"),
    [
        ("two_step", Weighting(), IVGMM, {}),
        ("two_step", Weighting(centre=True), IVGMM, {"center": True}),
        (
            "two_step",
            Weighting(3, "bartlett"),
            IVGMM,
            {"weight_type": "kernel", "kernel": "bartlett", "bandwidth": 3},
        ),
        ("continuous", Weighting(), IVGMMCUE, {"center": False}),
    ],
)
def test_linear_models_agree_with_linearmodels(method, weighting, peer, options):
    y, x, z, errors = linear_model()
    ours, theirs = (
        gmm(errors, z, [0], method=method, weighting=weighting),
        peer(y, None, x, z, **options).fit(),
    )
    assert_allclose(ours.coefficients, theirs.params, atol=1e-6)
    assert ours.j_test.statistic == pytest.approx(theirs.j_stat.stat, abs=1e-6)


def test_the_continuously_updated_covariance_takes_s_at_the_estimate():
    y, x, z, errors = linear_model()
    fit = gmm(errors, z, [0], method="continuous")
    f, d = (y - x @ fit.coefficients)[:, None] * z, z.T @ x
    assert_allclose(fit.covariance, np.linalg.inv(d.T @ np.linalg.solve(f.T @ f, d)))


def test_weights_that_have_not_settled_are_reported(monkeypatch):
    monkeypatch.setattr(gmm_module, "_ROUNDS", 2)
    ended = gmm(*euler(), method="iterated").convergence
    assert (ended.converged, ended.reason) == (False, "the weights had not settled after 2 rounds")


def test_n_period_weights_agree_with_statsmodels():
    moments = np.random.default_rng(0).standard_normal((80, 3))
    assert_allclose(
        80 * Weighting(2).covariance(moments),
        S_hac_simple(moments, 2, lambda lags: np.ones(lags + 1)),
    )


def test_the_continuously_updated_gradient_is_exact():
    conditions, weighting, point = (
        MomentConditions(*euler(returns=["EWR", "VWR"])),
        Weighting(2, "bartlett", True),
        np.array([-2, 0.99]),
    )
    numerical = jacobian(
        lambda at: np.array([conditions.continuously_updated(at, weighting)[0]]), point
    )
    assert_allclose(conditions.continuously_updated(point, weighting)[1], numerical[0], rtol=1e-5)


def test_s_is_chi_square_at_the_truth():
    draws = [s_statistics(model[3], model[2], [2.0]) for model in map(linear_model, range(400))]
    assert {df for _, df in draws} == {4}
    assert np.mean([statistics for statistics, _ in draws]) == pytest.approx(4, abs=0.45)


def test_the_euler_equations_grid_is_s_and_spans_the_whole_set():
    model, alphas = euler(), np.array([-60.0, -3, 0, 2])
    grid = s_grid(*model, alphas, 0.05, 7)
    points = np.column_stack([alphas.repeat(7), grid.betas.ravel()])
    assert_allclose(grid.ratios.ravel(), s_statistics(*model, points)[0] / chi2.isf(0.05, 5))
    assert grid.ratios[:, [0, -1]].min() >= 1 > grid.ratios.min()


def test_the_grid_has_no_negative_beta():
    growth, returns = np.exp(np.random.default_rng(0).normal(0.005, 0.02, (2, 30)))
    grid = s_grid(*euler_equation(growth, returns, 2), np.linspace(-300, -20, 29), 0.05, 21)
    outside = np.isnan(grid.betas)
    assert outside.any() and (grid.betas[~outside] > 0).all()
    assert (np.isinf(grid.ratios) == outside).all()


def test_a_batch_of_lognormal_samples_is_each_by_itself():
    logs = np.random.default_rng(0).normal(0.005, 0.02, (3, 61, 2))
    variables = np.array([lognormal_variables(each, 1) for each in logs])
    batch = solve_lognormal(np.linalg.cholesky(variables.mT @ variables / 60), 60)
    assert_allclose(batch.covariance, [lognormal_var(*np.exp(x.T), 1).covariance for x in logs])


@pytest.mark.parametrize("key", EXPECTED["ml"])
def test_lognormal_var_agrees_with_the_reference(key):
    fit = lognormal_var(*real_series(dataset("consumption_returns"), key.split("/")[1], ["VWR"]), 6)
    ours = [
        *fit.coefficients,
        *fit.standard_errors,
        fit.likelihood_ratio.statistic,
        fit.likelihood_ratio.df,
        fit.log_likelihood,
        fit.error_variance,
    ]
    names = ("alpha", "beta", "se_alpha", "se_beta", "LR", "df", "loglik_restricted", "sigma2_u")
    assert_allclose(ours, [EXPECTED["ml"][key][name] for name in names], rtol=1e-7)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda z: np.column_stack([z, z[:, 1] - z[:, 2]]), "instruments are collinear: number 6"),
        (lambda z: z[:, :1], r"more parameters \(2\) than moment conditions \(1\)"),
        (lambda z: z[1:], "237 errors but 236"),
        (lambda z: np.where(z > 1.1, np.nan, z), "instruments: row .* is missing"),
    ],
)
def test_bad_instruments_are_refused_with_the_cause(change, cause):
    errors, instruments = euler()
    with pytest.raises(EstimationError, match=cause):
        gmm(errors, change(instruments), [0, 1])


def test_an_exactly_identified_model_has_no_j_test():
    errors, instruments = euler()
    test = gmm(errors, instruments[:, :2], [0, 1]).j_test
    assert (test.statistic, test.p_value, test.reason) == (None, None, "exactly identified")
    assert test.df == 0


def with_constant(seed=0, count=200):
    normal = np.random.default_rng(seed).standard_normal
    z, u = np.column_stack([np.ones(count), normal((count, 3))]), normal(count)
    x = np.column_stack([z[:, 0], z[:, 1:].sum(axis=1) + u])
    return x @ [1, 2] + (u / 2 + normal(count)) * (1 + np.abs(z[:, 1])), x, z


def linear(y, x, *, derivatives=True):
    return (lambda b: (y - x @ b, -x)) if derivatives else (lambda b: y - x @ b)


def same_fit(found, expected, scale=1.0, within=1e-4):
    assert found.convergence.converged
    gap = found.coefficients / scale - expected.coefficients
    assert np.abs(gap / expected.standard_errors).max() < within
    assert_allclose(found.standard_errors / scale, expected.standard_errors, rtol=within)
    assert found.j_test.statistic == pytest.approx(expected.j_test.statistic, abs=within)


METHODS = st.sampled_from(["one_step", "two_step", "iterated", "continuous"])
UNITS = st.integers(-6, 9).map(lambda power: 10.0**power)


@given(st.lists(UNITS, min_size=7, max_size=7), METHODS, st.booleans(), st.sampled_from([0, 1]))
def test_units_change_a_linear_model_as_the_algebra_says(units, method, derivatives, start):
    y, x, z = with_constant()
    left, right, instruments = units[0], np.array(units[1:3]), np.array(units[3:])
    errors = linear(left * y, right * x, derivatives=derivatives)
    found = gmm(errors, instruments * z, [start, start], method=method)
    same_fit(found, gmm(linear(y, x), z, [0, 0], method=method), left / right)


@given(st.lists(st.floats(-1e5, 1e5), min_size=3, max_size=3), METHODS, st.booleans())
@example(shifts=[0, 97430, 0], method="two_step", derivatives=False)
def test_shifts_move_only_the_constant(shifts, method, derivatives):
    y, x, z = with_constant()
    errors = linear(y + shifts[0], x + np.array([0, shifts[1]]), derivatives=derivatives)
    found = gmm(errors, z + np.array([0, 1, 1, 1]) * shifts[2], [0, 0], method=method)
    expected = gmm(linear(y, x), z, [0, 0], method=method)
    assert found.convergence.converged
    level = found.coefficients @ [1, shifts[1]] - shifts[0]
    assert_allclose([level, found.coefficients[1]], expected.coefficients, atol=1e-4)
    assert found.standard_errors[1] == pytest.approx(expected.standard_errors[1], rel=1e-4)


@given(UNITS, UNITS, METHODS, st.booleans(), st.sampled_from([0, 1]))
def test_units_change_a_nonlinear_model_as_the_algebra_says(left, right, method, given, start):
    _, x, z = with_constant()
    x = x[:, 1] / 4
    y = 3 * np.exp(x / 2) + np.random.default_rng(1).standard_normal(200) / 5

    def model(y, x):
        def errors(b):
            curve = np.exp(b[1] * x)
            slopes = -np.column_stack([curve, b[0] * x * curve])
            return y - b[0] * curve, slopes if given else None

        return errors

    found = gmm(model(left * y, right * x), z, [start, 0], method=method)
    same_fit(found, gmm(model(y, x), z, [1, 1], method=method), np.array([left, 1 / right]))


@given(UNITS, UNITS)
def test_each_equation_may_have_its_own_units(first, second):
    (y, x, z), (w, *_) = with_constant(), with_constant(1)
    w = x @ [3, -1] + w / 5

    def fit(units):
        left = np.column_stack([y, w]) * units
        return gmm(lambda b: left - x @ b.reshape(2, 2).T, z, np.zeros(4))

    # The first step adds the equations up, so one that is 1e13 times smaller drowns in rounding.
    same_fit(fit([first, second]), fit([1, 1]), np.repeat([first, second], 2), within=0.01)


@pytest.mark.parametrize("method", ["one_step", "two_step", "iterated", "continuous"])
@pytest.mark.parametrize("unit", [1e-9, 1e9, 1e12])
def test_an_exactly_identified_model_is_free_of_units_and_weights(unit, method):
    y, x, z = with_constant()
    v = unit * y
    fit = gmm(lambda b: np.c_[v - b[0], (v - b[0]) ** 2 - b[1]], z[:, 0], [0, 1], method=method)
    assert fit.convergence.converged
    assert_allclose(fit.coefficients, [v.mean(), v.var()])
    deviations = [v.std(), ((v - v.mean()) ** 2).std()]
    assert_allclose(fit.standard_errors * np.sqrt(200), deviations, rtol=1e-6)

    fit = gmm(linear(y, x), z[:, :2] * [1, unit], [0, 0], method=method, first_weights=np.eye(2))
    theirs = IV2SLS(y, x[:, 0], x[:, 1], z[:, 1]).fit(cov_type="robust")
    assert fit.convergence.converged
    assert_allclose(fit.coefficients, theirs.params)
    assert_allclose(fit.covariance, theirs.cov, rtol=1e-6)


def test_lopsided_weights_keep_the_digits_of_the_standard_errors():
    """Two moments that outweigh the others give the fit on those two alone."""
    y, x, z = with_constant()
    weights = np.diag([1e16, 1, 1, 1e30])
    ours = gmm(linear(y, x), z, [0, 0], method="one_step", first_weights=weights)
    theirs = IV2SLS(y, x[:, 0], x[:, 1], z[:, 3]).fit(cov_type="robust")
    assert_allclose(ours.covariance, theirs.cov, rtol=1e-6)


def test_a_flat_list_is_one_point_unless_there_is_one_parameter():
    y, x, z = with_constant()

    def by_hand(errors):
        f = errors[:, None] * z
        return 200 * f.mean(axis=0) @ np.linalg.solve(np.cov(f.T, ddof=0), f.mean(axis=0))

    assert_allclose(s_statistics(linear(y, x), z, [1, 2])[0], [by_hand(y - x @ [1, 2])])
    slopes = s_statistics(linear(y, x[:, 1:]), z, [1, 2])[0]
    assert_allclose(slopes, [by_hand(y - slope * x[:, 1]) for slope in (1, 2)])
    assert s_statistics(linear(y, x[:, 1:]), z, [2])[0] == slopes[1]


def test_a_system_agrees_with_linearmodels():
    (y, x, z), (w, *_) = with_constant(), with_constant(1)
    left = np.column_stack([y, x @ [3, -1] + w / 5])
    parts = {"exog": x[:, :1], "endog": x[:, 1:], "instruments": z[:, 1:]}
    theirs = IVSystemGMM({str(at): {"dependent": left[:, at], **parts} for at in (0, 1)}).fit()
    ours = gmm(lambda b: left - x @ b.reshape(2, 2).T, z, np.zeros(4), standard_errors="final")
    assert_allclose(ours.coefficients, theirs.params, rtol=1e-6)
    assert_allclose(ours.covariance, theirs.cov, rtol=1e-5)


@pytest.mark.parametrize("derivatives", [True, False])
def test_large_and_nearly_collinear_regressors_from_zeros(derivatives):
    data = macrodata.load_pandas().data
    c, income = data.realcons.to_numpy() * 1e3, data.realdpi.to_numpy() * 1e3
    x = np.column_stack([np.ones(201), income[2:]])
    z = np.column_stack([np.ones(201), income[1:-1], income[:-2], c[1:-1]])
    ours = gmm(linear(c[2:], x, derivatives=derivatives), z, [0, 0])
    theirs = IVGMM(c[2:] / 1e6, x[:, 0], x[:, 1] / 1e6, z[:, 1:] / 1e6).fit()
    assert_allclose(ours.coefficients, theirs.params * [1e6, 1], rtol=1e-6)

    data = longley.load_pandas()
    x = np.column_stack([np.ones(16), data.exog])
    ours = gmm(linear(data.endog, x, derivatives=derivatives), x, np.zeros(7))
    assert ours.convergence.converged
    # NIST's certified values
    assert_allclose(ours.coefficients[[0, 6]], [-3482258.63459582, 1829.15146461355], rtol=1e-6)


@pytest.mark.parametrize(
    "written",
    [
        lambda h, d: h,
        lambda h, d: list(h),
        lambda h, d: (h, None),
        lambda h, d: (h, d),
        lambda h, d: (h[:, None], d),
        lambda h, d: (h, d[:, None]),
        lambda h, d: (h, d[:, :, None]),
        lambda h, d: (pd.Series(h), pd.DataFrame(d)),
    ],
)
def test_one_equation_may_be_written_in_any_natural_shape(written):
    y, x, z = with_constant()
    expected = IVGMM(y, x[:, 0], x[:, 1], z[:, 1:]).fit().params
    assert_allclose(gmm(lambda b: written(y - x @ b, -x), z, (0, 0)).coefficients, expected, 1e-6)


@pytest.mark.parametrize(
    "slip", [lambda b: 1, lambda b: -np.exp(b), lambda b: 0, lambda b: 1.01 * np.exp(b)]
)
def test_a_wrong_derivative_is_refused_even_if_it_is_right_at_the_start(slip):
    y, x, z = with_constant()
    with pytest.raises(EstimationError, match="derivative of error 0 by parameter 1 is wrong"):
        gmm(lambda b: (y - x @ [b[0], np.exp(b[1])], -x * [1, slip(b[1])]), z, [0, 0])


def test_final_standard_errors_are_statas():
    """`ivregress gmm rent pcturban (hsngval = faminc i.region)`, as linearmodels records it."""
    data = pd.read_csv(Path(linearmodels.__file__).parent / "tests/iv/results/housing.csv")
    x = data[["hsngval", "pcturban"]].assign(constant=1)
    z = pd.get_dummies(data[["pcturban", "faminc", "region"]])
    fit = gmm(linear(data.rent, x), z, dict.fromkeys(x, 0), standard_errors="final")
    frame = fit.to_frame()
    assert list(frame.index) == ["hsngval", "pcturban", "constant"]
    assert_allclose(frame.estimate, [0.00146432787, 0.76154815601, 112.12271295], rtol=1e-7)
    assert_allclose(frame.z, [3.2739198727, 2.6304685206, 10.379483568], rtol=1e-7)
    assert fit.j_test.statistic == pytest.approx(6.8364006463)


def test_one_step_is_robust_two_stage_least_squares():
    y, x, z = with_constant()
    ours = gmm(linear(y, x), z, [0, 0], method="one_step")
    theirs = IV2SLS(y, x[:, 0], x[:, 1], z[:, 1:]).fit(cov_type="robust")
    assert_allclose(ours.coefficients, theirs.params)
    assert_allclose(ours.covariance, theirs.cov)
    assert ours.j_test.df == 2
    assert ours.j_test.statistic == pytest.approx(theirs.wooldridge_overid.stat)


@pytest.mark.parametrize(("method", "steps"), [("one_step", 1), ("two_step", 2)])
def test_own_first_weights_agree_with_linearmodels(method, steps):
    y, x, z = with_constant()
    z, weights = z * [1, 10, 0.1, 3], np.diag([1.0, 2, 3, 4]) + 0.5
    ours = gmm(
        linear(y, x), z, [0, 0], method=method, first_weights=weights, standard_errors="final"
    )
    theirs = IVGMM(y, x[:, 0], x[:, 1], z[:, 1:]).fit(iter_limit=steps, initial_weight=weights)
    assert_allclose(ours.coefficients, theirs.params, rtol=1e-7)
    assert_allclose(ours.covariance, theirs.cov, rtol=1e-6)


def test_identity_weights_do_not_leave_alpha_at_its_start():
    first, second = (
        gmm(*euler(), start, method="one_step", first_weights=np.eye(5))
        for start in ([-1, 1], [5, 0.9])
    )
    same_fit(first, second)


def test_lemma_4_1_is_the_textbook_formula_and_gives_j():
    y, x, z = with_constant()
    z, weights = z * [1, 10, 0.1, 3], np.diag([1.0, 2, 3, 4])
    fit = gmm(linear(y, x), z, [0, 0], method="one_step", first_weights=weights)
    f, d = (y - x @ fit.coefficients)[:, None] * z, -z.T @ x / 200
    m = np.eye(4) - d @ np.linalg.solve(d.T @ weights @ d, d.T @ weights)
    variance, a = m @ (f.T @ f / 200) @ m.T, np.array([0, 1, -2, 0.5])
    assert_allclose(fit.moments, f.mean(axis=0))
    test = fit.moment_test([a, 2 * a])
    assert test.df == 1
    assert test.statistic == pytest.approx(200 * (a @ fit.moments) ** 2 / (a @ variance @ a))
    assert fit.moment_test(d.T @ weights).reason == "the estimate sets these moments to zero"

    efficient = gmm(*euler(returns=["EWR", "VWR"]))
    test = efficient.moment_test(np.eye(14))
    assert (test.statistic, test.df) == (pytest.approx(efficient.j_test.statistic), 12)


def test_a_test_of_one_moment_holds_its_size_and_finds_a_bad_instrument():
    def statistic(seed, leak):
        y, x, z = with_constant(seed)
        fit = gmm(linear(y + leak * z[:, 3], x), z, [1, 2], method="one_step")
        return fit.moment_test([0, 0, 0, 1]).statistic

    assert np.mean([statistic(seed, 0) for seed in range(200)]) == pytest.approx(1, abs=0.3)
    assert statistic(0, 1.5) > 15


def test_a_fit_prints_its_names_and_counts_the_iterations_of_every_step():
    one, two, many = (gmm(*euler(), method=name) for name in ("one_step", "two_step", "iterated"))
    assert one.convergence.iterations < two.convergence.iterations < many.convergence.iterations
    assert two.names == ("alpha", "beta")
    assert "J test: chi2(3) = 2.434" in str(two)


def test_a_saddle_at_the_start_is_left():
    y, x, z = with_constant()
    fit = gmm(lambda b: y - b[0] - b[1] ** 2 * x[:, 1], z, [0, 0])
    slope = gmm(linear(y, x), z, [0, 0]).coefficients[1]
    assert fit.coefficients[1] ** 2 == pytest.approx(slope, rel=1e-5)


Y, X, Z = with_constant()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"errors": Y}, "errors must be a function"),
        ({"errors": lambda b: (Y - X @ b, -X.T)}, r"shape \(2, 200\), but must have \(200, 1, 2\)"),
        ({"errors": lambda b: Y[:, None] - X @ b}, r"too few .* shape \(200, 200\), as when a"),
        (
            {"errors": lambda b: Y - np.log(b[0])},
            "errors at the starting values: row 0 is infinite",
        ),
        ({"errors": lambda b: Y - (b[0] + b[1]) * X[:, 1]}, "do not identify"),
        ({"errors": lambda b: Y - b[0]}, "do not identify"),
        ({"errors": lambda b: X @ ([1, 2] - b)}, "fits the data exactly"),
        ({"errors": lambda b: np.ma.masked_greater(Y - X @ b, 9)}, "is masked"),
        (
            {"errors": lambda b: pd.Series(Y - X @ b), "instruments": pd.DataFrame(Z)[::-1]},
            "different indexes",
        ),
        ({"instruments": pd.DataFrame(Z).assign(twice=2.0)}, "collinear: twice is"),
        ({"start": None}, "start is required"),
        ({"start": []}, "start is empty"),
        ({"start": [0, 0, 0]}, "errors failed at start, an array of 3 values"),
        ({"start": [0, np.nan]}, "start: row 1 is missing"),
        ({"method": "three_step"}, "unknown method"),
        ({"standard_errors": "robust"}, "unknown standard_errors"),
        ({"weighting": np.eye(4)}, "a matrix belongs in first_weights"),
        ({"weighting": Weighting(200)}, "moving average of order 200"),
        ({"first_weights": np.eye(3)}, r"must have shape \(4, 4\)"),
        ({"first_weights": np.tri(4)}, "first_weights is not symmetric"),
        ({"first_weights": np.ones((4, 4))}, "first_weights is not positive definite"),
    ],
)
def test_bad_arguments_are_refused_with_the_cause(arguments, cause):
    with pytest.raises(EstimationError, match=cause):
        gmm(**{"errors": linear(Y, X), "instruments": Z, "start": [0, 0], **arguments})


GROWTH, RETURNS = np.exp(np.random.default_rng(0).normal(0.005, 0.02, (2, 60)))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Weighting(-1), "order must be a whole number"),
        (lambda: Weighting(1, "parzen"), "unknown kernel"),
        (lambda: euler_equation(GROWTH, RETURNS[1:], 1), "returns has 59 rows but growth has 60"),
        (lambda: euler_equation(GROWTH - 1, RETURNS, 1), "growth must be gross, and so positive"),
        (lambda: euler_equation(GROWTH, 100 * RETURNS, 1), "returns must be gross, such as 1.01"),
        (lambda: euler_equation(GROWTH, RETURNS / 100, 1), "returns must be gross, such as 1.01"),
        (lambda: euler_equation(np.c_[GROWTH, GROWTH], RETURNS, 1), "growth must be one series"),
        (lambda: euler_equation(GROWTH, RETURNS, 1.5), "lags must be a whole number"),
        (lambda: gmm(*euler_equation(GROWTH, RETURNS, 1), [1]), "start must have 2 values"),
        (lambda: gmm(*euler_equation(GROWTH, RETURNS, 1)).moment_test([1, 0]), "3 weights"),
        (lambda: lognormal_var(GROWTH, np.c_[RETURNS, RETURNS], 1), "takes one return"),
        (lambda: lognormal_var(GROWTH, GROWTH, 1), "collinear"),
        (lambda: lognormal_var(GROWTH, RETURNS, 25), "only 35 observations"),
        (
            lambda: s_statistics(linear(Y, X), Z, [[1, 2, 3]]),
            "first of points, an array of 3 values",
        ),
        (lambda: s_statistics(linear(Y, X), Z, [1, 2, 3]), "first of points, an array of 3 values"),
        (lambda: gmm(linear(Y[:4], X[:4]), Z[:4], [0, 0]), r"too few for 4 .* shape \(4,\)$"),
    ],
)
def test_the_other_calls_refuse_bad_input_too(call, cause):
    with pytest.raises(EstimationError, match=cause):
        call()


def test_the_lognormal_model_recovers_known_preferences_from_pandas():
    shocks = np.random.default_rng(0).normal(0, 0.01, (2, 5001))
    log_growth = 0.01 + shocks[0, 1:] + 0.5 * shocks[0, :-1]
    log_return = 3 * log_growth + shocks[1, 1:] - np.log(0.97) - 0.01**2 / 2
    fit = lognormal_var(pd.Series(np.exp(log_growth)), list(np.exp(log_return)), 4)
    assert (np.abs(fit.coefficients - [-3, 0.97]) < 3 * fit.standard_errors).all()
    assert fit.standard_errors[0] < 0.05
    assert "Likelihood ratio: chi2(7)" in str(fit)


def test_the_manuals_examples_run():
    result = doctest.testfile(str(ROOT / "docs/library/gmm.md"), module_relative=False)
    assert result.attempted and not result.failed
