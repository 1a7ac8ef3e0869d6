"""The unrestricted VAR, against statsmodels."""

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from econrep.errors import EstimationError
from econrep.estimation.results import likelihood_ratio_test
from econrep.estimation.var import least_squares, var_moments

LOGS = np.log(sm.datasets.macrodata.load_pandas().data[["pop", "realgdp"]])
ONES = np.ones(len(LOGS))
PEER = sm.tsa.VAR(LOGS).fit(8)


def test_names_estimates_and_errors_agree_with_statsmodels():
    fit = least_squares(var_moments(LOGS, 8, ONES))
    frame = fit.to_frame()
    for ours, theirs in (("const", "const"), ("pop(-3)", "L3.pop"), ("realgdp(-1)", "L1.realgdp")):
        row = frame.loc[f"realgdp: {ours}"]
        assert row.estimate == pytest.approx(PEER.params.realgdp[theirs])
        assert row.standard_error == pytest.approx(
            PEER.stderr.realgdp[theirs] * (178 / 195) ** 0.5, 1e-4
        )
    assert fit.log_likelihood == pytest.approx(PEER.llf)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.tuples(*[st.floats(-6, 9)] * 2), st.tuples(*[st.floats(-1e3, 1e3)] * 2))
def test_units_and_shifts_change_only_what_they_must(powers, shift):
    units = 10.0 ** np.array(powers)
    plain = least_squares(var_moments(LOGS, 8, ONES))
    moved = least_squares(var_moments((LOGS + np.array(shift)) * units, 8, ONES))
    slopes = moved.matrix[:, :-1] * np.outer(1 / units, units.repeat(8))
    assert_allclose(slopes, plain.matrix[:, :-1], atol=1e-5)
    constant = plain.matrix[:, -1] + shift - plain.matrix[:, :-1] @ np.repeat(shift, 8)
    assert_allclose(moved.matrix[:, -1] / units, constant, atol=1e-4)
    assert moved.log_likelihood + 195 * np.log(units).sum() == pytest.approx(PEER.llf, abs=1e-4)


def test_leaving_regressors_out_is_the_smaller_regression():
    smaller = least_squares(var_moments(LOGS, 2, ONES), [True, False, True, False, True])
    assert_allclose(
        smaller.matrix[:, ::2], least_squares(var_moments(LOGS[1:], 1, ONES[1:])).matrix
    )
    assert not smaller.matrix[:, 1::2].any()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: var_moments(LOGS, 0), "lags must be a whole number, at least 1"),
        (lambda: var_moments(LOGS[:13], 4), "13 rows, but 4 lags of 2 series need 14"),
        (lambda: var_moments(LOGS, 2, ONES[2:]), "extra has 201 rows but series has 203"),
        (lambda: var_moments(LOGS[1:], 2, LOGS.realgdp[:-1]), "different indexes"),
        (lambda: var_moments(LOGS.diff(), 2), "row 0, column pop is missing"),
        (lambda: var_moments(LOGS.eval("gap = realgdp - pop"), 1), r"gap\(-1\) is a linear"),
        (lambda: least_squares(var_moments(LOGS, 1), [0, 2]), "True or False"),
        (lambda: likelihood_ratio_test(1, 0, df=0), "df must be"),
        (lambda: likelihood_ratio_test([1, 2], 0, df=1), "each be one log-likelihood"),
        (lambda: likelihood_ratio_test(1, [0, 0], df=1), "each be one log-likelihood"),
        (lambda: likelihood_ratio_test(PEER, PEER, df=1), "unrestricted: .* not a number"),
    ],
)
def test_bad_input_is_refused_with_the_cause(call, message):
    with pytest.raises(EstimationError, match=message):
        call()
