"""Printed results and their DataFrames."""

from dataclasses import dataclass

import numpy as np
import pytest
import statsmodels.api as sm

from econrep.errors import EstimationError
from econrep.estimation.results import ChiSquareTest, Convergence, Estimate

CONVERGED = Convergence(True, 3, 0.0, 1.0)


@dataclass(frozen=True)
class Tested(Estimate):
    __test__ = False
    test: ChiSquareTest

    def facts(self):
        return {"J": self.test, "Absent": None}


def test_the_frame_agrees_with_statsmodels():
    data = sm.datasets.stackloss.load_pandas()
    peer = sm.OLS(data.endog, data.exog).fit(use_t=False)
    fit = Estimate(peer.params.values, peer.cov_params().values, CONVERGED, names=tuple(data.exog))
    expected = np.column_stack(
        [peer.params, peer.bse, peer.tvalues, peer.pvalues, peer.conf_int(0.1)]
    )
    np.testing.assert_allclose(fit.to_frame(0.9), expected, atol=1e-12)
    for frame in (fit.to_frame(), fit.summary().to_frame()):
        np.testing.assert_allclose(frame[["lower", "upper"]], peer.conf_int(0.05))
    assert list(fit.to_frame().index) == list(data.exog)
    with pytest.raises(EstimationError, match="level"):
        fit.to_frame(95)


def test_a_fit_prints_its_coefficients_tests_and_failure():
    stalled = Convergence(False, 7, 1.0, 1.0, "it is a saddle")
    fit = Tested(np.array([2.0, 0.0]), np.diag([0.25, 0]), stalled, ChiSquareTest(3.8415, 1))
    assert repr(fit).splitlines() == [
        "Tested",
        "      estimate  std. error     z      p  2.5%  97.5%",
        "b[0]         2         0.5  4.00  0.000  1.02   2.98",
        "b[1]         0           0     -      -     -      -",
        "J: chi2(1) = 3.841, p = 0.0500",
        "Converged: NO, after 7 iterations: it is a saddle",
    ]


def test_a_long_table_is_cut_but_its_frame_is_not():
    fit = Estimate(np.ones(100), np.eye(100), CONVERGED)
    assert len(str(fit).splitlines()) == 44
    assert "60 more" in str(fit)
    assert len(fit.to_frame()) == 100


def test_a_test_has_a_frame_even_if_undefined():
    assert ChiSquareTest(2.0, 2).to_frame().iloc[0].tolist() == pytest.approx([2, 2, np.exp(-1)])
    undefined = ChiSquareTest(None, 0, "exactly identified")
    assert str(undefined) == "undefined: exactly identified"
    assert undefined.to_frame().p_value.isna().all()
