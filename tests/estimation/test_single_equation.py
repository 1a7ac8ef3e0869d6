from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from linearmodels.iv import IV2SLS, IVGMM
from linearmodels.system import IV3SLS
from numpy.testing import assert_allclose
from scipy.signal import lfilter
from scipy.stats import chi2
from statsmodels.regression.quantile_regression import QuantReg
from support import ROOT, reference

from econrep.errors import EstimationError
from econrep.estimation.single_equation import additions, age, stability
from econrep.estimation.single_equation.equation import Equation, shifted
from econrep.estimation.single_equation.estimators import (
    hansen,
    joint_covariance,
    nonlinear_two_stage,
    two_stage,
    two_stage_lad,
)


def simulated(seed, count=200, rho=()):
    """y = 1 + 2 x + w, with x endogenous and the instruments persistent enough to forecast it."""
    normal = np.random.default_rng(seed).standard_normal
    z = np.column_stack([lfilter([1], [1, -a], normal(count)) for a in (0.9, -0.8, 0.3) * 2])
    u, v = normal((2, count))
    x = np.column_stack(
        [np.ones(count), z[:, :3].sum(axis=1) + shifted(z[:, 3:], 1).sum(axis=1) + v + 0.5 * u]
    )
    y = x @ [1, 2] + lfilter([1], [1, *np.negative(rho)], u)
    lags = [shifted(series, lag + 1) for lag in range(len(rho)) for series in (y, x[:, 1])]
    return Equation(y, x, np.column_stack([np.ones(count), z, *lags]), len(rho), range(8, count))


def peer(kind, equation):
    y, x, z = (part[equation.sample] for part in (equation.y, equation.x, equation.z))
    return kind(y, x[:, :1], x[:, 1:], z[:, 1:])


def test_kleins_consumption_equation():
    k = pd.read_csv(ROOT / "data/bundled/klein.csv").assign(
        one=1, W=lambda k: k.Wp + k.Wg, P1=lambda k: k.P.shift(), X1=lambda k: k.X.shift()
    )
    x, z = k[["one", "P1", "P", "W"]], k[["one", "P1", "K.lag", "X1", "G", "T", "Wg", "date"]]
    fit, expected = (
        two_stage(Equation(k.C.to_numpy(), x.to_numpy(), z.to_numpy(), rows=range(1, 22))),
        reference("fair")["klein_consumption_2sls"],
    )
    assert_allclose(
        [fit.coefficients, fit.standard_errors], [expected["coef"], expected["se"]], rtol=1e-8
    )


def test_two_stage_and_hansen_agree_with_linearmodels():
    equation = simulated(0)
    ours, theirs = two_stage(equation), peer(IV2SLS, equation).fit(cov_type="unadjusted")
    assert_allclose([ours.coefficients, ours.standard_errors], [theirs.params, theirs.std_errors])
    ours, theirs = hansen(equation, 0, form="general"), peer(IVGMM, equation).fit()
    assert_allclose([*ours.coefficients, ours.minimand / 192], [*theirs.params, theirs.j_stat.stat])


def test_hansens_estimator_is_equations_4_12_and_4_13():
    equation = simulated(1)
    y, x, z = (part[8:] for part in (equation.y, equation.x, equation.z))
    v = two_stage(equation).residuals
    first = v[1:] @ v[:-1] / 191 * z[1:].T @ z[:-1] / 191
    c = z @ np.linalg.inv(v @ v / 192 * z.T @ z / 192 + first + first.T) @ z.T
    fit = hansen(equation, 1)
    assert_allclose(fit.coefficients, np.linalg.solve(x.T @ c @ x, x.T @ c @ y))
    assert_allclose(fit.covariance, 192 * np.linalg.inv(x.T @ c @ x))


def test_covariance_across_equations_agrees_with_linearmodels():
    first = simulated(0)
    equations = [first, replace(simulated(1), y=first.y + simulated(1).y - first.x @ [1, 2])]
    parts = {
        f"e{i}": {
            "dependent": e.y[8:],
            "exog": e.x[8:, :1],
            "endog": e.x[8:, 1:],
            "instruments": e.z[8:, 1:],
        }
        for i, e in enumerate(equations)
    }
    theirs = IV3SLS(parts).fit(method="ols", cov_type="unadjusted")
    assert_allclose(joint_covariance(list(map(two_stage, equations))), theirs.cov, atol=1e-12)


@pytest.mark.parametrize("q", [0.2, 0.5, 1])
def test_lad_agrees_with_quantile_regression(q):
    equation = simulated(2)
    basis, y = equation.basis(), equation.y[8:]
    theirs = QuantReg(q * y + (1 - q) * basis @ (y @ basis), basis @ basis.T @ equation.x[8:]).fit(
        p_tol=1e-10, max_iter=9000
    )
    ours = two_stage_lad(equation, q)
    assert_allclose(ours.coefficients, theirs.params, atol=1e-4)
    assert ours.minimand <= np.abs(theirs.resid).sum() + 1e-9


@pytest.mark.parametrize("rho", [(0.6,), (0.5, -0.3), (0.3, 0, 0, 0.2, -0.2)])
@pytest.mark.parametrize("search", ["global", "local"])
def test_autoregressive_errors_of_any_order_are_recovered(rho, search):
    fit = two_stage(simulated(3, 3000, rho), search=search)
    assert fit.convergence.converged
    assert (np.abs(fit.coefficients - [1, 2, *rho]) < 3.5 * fit.standard_errors).all()
    assert fit.standard_errors[1:].max() < 0.05


def test_the_nonlinear_estimator_agrees_on_an_ar1():
    equation = simulated(4, rho=(0.5,))
    y, x = equation.y, equation.x

    def errors(b):
        w = y - x @ b[:2]
        return (w[8:] - b[2] * w[7:-1])[:, None], -np.column_stack(
            [x[8:] - b[2] * x[7:-1], w[7:-1]]
        )[:, None]

    general, special = nonlinear_two_stage(errors, equation.z[8:], [0, 1, 0]), two_stage(equation)
    assert_allclose(
        [general.coefficients, general.standard_errors],
        [special.coefficients, special.standard_errors],
        atol=1e-6,
    )


def test_the_global_search_leaves_a_local_minimum():
    # With a lagged left side, its coefficient and rho can nearly trade places.
    normal = np.random.default_rng(0).standard_normal
    x = normal(400)
    y = lfilter([1], [1, -0.1], 0.4 * x + lfilter([1], [1, -0.9], normal(400)))
    regressors = np.column_stack([shifted(y, 1), x])
    equation = Equation(
        y, regressors, np.hstack([regressors, shifted(regressors, 1)]), 1, range(2, 400)
    )
    local, best = two_stage(equation, search="local"), two_stage(equation)
    assert local.rho < 0.3 < 0.8 < best.rho
    assert best.minimand < local.minimand


def battery(equation, seed):
    extra = np.random.default_rng([seed, 1]).standard_normal((len(equation.y), 2))
    return [
        additions.added_variables_test(equation, extra, extra),
        additions.lags_test(equation, shifted(equation.x[:, 1:], 1)),
        additions.trend_test(equation),
        additions.leads_test(equation, equation.x[:, 1:], 1),
        additions.leads_test(equation, equation.x[:, 1:], 4, quadratic=True),
        stability.break_test(equation, 100),
        additions.rho_test(equation, 2, search="local"),
    ]


@given(st.integers(0, 999), st.floats(1e-3, 1e3), st.sampled_from([(), (0.5,)]))
def test_statistics_are_never_negative_and_do_not_depend_on_units(seed, scale, rho):
    equation = simulated(seed, rho=rho)
    plain, scaled = (
        [test.statistic for test in battery(each, seed)]
        for each in (equation, replace(equation, y=scale * equation.y))
    )
    assert min(plain) >= 0
    assert_allclose(plain, scaled, atol=1e-4)


def test_chi_square_tests_have_about_their_nominal_size():
    p_values = np.array(
        [[test.p_value for test in battery(simulated(seed), seed)] for seed in range(400)]
    )
    assert_allclose((p_values < 0.05).mean(axis=0), 0.05, atol=0.033)
    assert_allclose(p_values.mean(axis=0), 0.5, atol=0.05)


def test_andrews_ploberger_has_its_size_and_finds_a_break():
    window = range(85, 135, 10)
    tests = [stability.andrews_ploberger(simulated(seed), window) for seed in range(250)]
    draws = stability.simulate_null(tests[0].lam, 2, 20_000, 0)[-1]
    assert np.mean(
        [stability.simulated_p_value(draws, test.statistic) < 0.05 for test in tests]
    ) == pytest.approx(0.05, abs=0.04)
    equation = simulated(0)
    broken = stability.andrews_ploberger(
        replace(equation, y=equation.y + 60 * (np.arange(200) >= 105)), window
    )
    assert broken.likeliest_row == 105
    assert broken.statistic == pytest.approx(broken.path.max() / 2 - np.log(5))


def test_at_one_date_ap_is_half_a_chi_square():
    for count, draws in enumerate(stability.simulate_null(1, 3, 20_000, 0), 1):
        value, error = stability.critical_value(draws, 0.05)
        exact = chi2.isf(0.05, count)
        assert value == pytest.approx(exact / 2, abs=3.5 * error)
        assert error == pytest.approx(
            np.sqrt(0.05 * 0.95 / 20_000) / chi2.pdf(exact, count) / 2, rel=0.35
        )
    assert stability.window_lambda(65, 104, 158) == pytest.approx(2.753, abs=5e-4)


def test_undefined_tests_give_their_reason():
    equation = simulated(0)
    alternating = replace(equation, y=equation.y + 50 * (-1.0) ** np.arange(200))
    for test, cause in (
        (
            additions.leads_test(equation, equation.x[:, 1:], 8),
            "not identified: it has 10 coefficients but 7",
        ),
        (additions.leads_test(alternating, equation.x[:, 1:], 2), "M is not positive definite"),
        (additions.rho_test(equation, 9), "no value for row"),
        (additions.added_variables_test(equation, equation.x[:, :1]), "collinear"),
        (stability.break_test(equation, 10), "too few"),
        (stability.andrews_ploberger(equation, range(9, 50)), "one side of the break"),
    ):
        assert test.statistic is None
        assert cause in test.reason
    with pytest.raises(EstimationError, match="not identified"):
        two_stage(replace(equation, z=equation.z[:, :1]))


def test_age_schemes_meet_their_constraints():
    grouped, _ = age.implied_coefficients(age.group_scheme(), np.array([1.0, 2, 4]), np.eye(3))
    assert list(grouped) == [-7] * 10 + [1] * 30 + [2] * 10 + [4] * 5
    curved, _ = age.implied_coefficients(age.quadratic_scheme(), np.array([3.0, 0.5]), np.eye(2))
    assert curved.sum() == pytest.approx(0, abs=1e-9)
    assert_allclose(np.polyfit(np.arange(1, 56), curved, 2)[:2], [0.5, 3])
