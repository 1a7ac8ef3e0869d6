import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from linearmodels.iv import IVGMM, IVGMMCUE
from numpy.testing import assert_allclose
from statsmodels.stats.sandwich_covariance import S_hac_simple
from support import dataset, reference

from econrep.errors import EstimationError
from econrep.estimation.derivatives import central_differences
from econrep.estimation.euler import euler_equation, lognormal_var
from econrep.estimation.gmm import MomentConditions, gmm, s_statistics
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
    numerical = central_differences(
        lambda at: np.array([conditions.continuously_updated(at, weighting)[0]]), point
    )
    assert_allclose(conditions.continuously_updated(point, weighting)[1], numerical[0], rtol=1e-5)


def test_s_is_chi_square_at_the_truth():
    draws = [
        s_statistics(model[3], model[2], np.array([[2.0]]))[0][0]
        for model in map(linear_model, range(400))
    ]
    assert np.mean(draws) == pytest.approx(4, abs=0.45)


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
        (lambda z: np.where(z > 1.1, np.nan, z), "missing or infinite"),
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
