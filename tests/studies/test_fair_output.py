"""Against what Fair's own program prints."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import ROOT, dataset, gaps, reference

from econrep.data.publishers import read_fair
from econrep.estimation.single_equation.additions import lags_test
from econrep.estimation.single_equation.equation import Equation
from econrep.estimation.single_equation.estimators import hansen, two_stage, two_stage_lad
from econrep.estimation.single_equation.stability import andrews_ploberger
from econrep.studies.fair.battery import columns
from econrep.studies.fair.tables import fair_2018
from econrep.studies.fair.terms import Term, Variables

EXPECTED = reference("fair")["is_2013"]


@pytest.fixture(scope="module")
def matrix(external):
    variables = Variables(read_fair(external / "IS.DAT"), {})
    return lambda names: columns(
        variables,
        [Term(f"log({name[4:]})" if name.startswith("log") else name, "") for name in names],
    )


def equation(matrix, estimator, name):
    expected, last = EXPECTED[estimator][name], {"two_stage": 247, "hansen": 188}[estimator]
    left = matrix([EXPECTED["two_stage"][name]["left"]])[:, 0]
    return Equation(
        left,
        matrix(expected["regressors"]),
        matrix(EXPECTED["first_stage"]),
        expected["ar_order"],
        range(8, last),
    )


@pytest.mark.parametrize("name", ["consumption", "investment"])
@pytest.mark.parametrize("estimator", ["two_stage", "hansen"])
def test_estimates(matrix, estimator, name):
    expected, model = EXPECTED[estimator][name], equation(matrix, estimator, name)
    fit = (
        hansen(model, expected["ma_order"], search="local")
        if estimator == "hansen"
        else two_stage(model, search="local")
    )
    assert_allclose(fit.coefficients, expected["coefficients"], atol=1e-5, rtol=0)
    assert_allclose(
        [*fit.standard_errors, fit.minimand], [*expected["se"], expected["minimand"]], rtol=1e-3
    )


@pytest.mark.parametrize("name", ["consumption", "investment"])
def test_stability_and_lags(matrix, name):
    expected, model = EXPECTED["two_stage"][name], equation(matrix, "two_stage", name)
    assert andrews_ploberger(model, range(72, 112), search="local").statistic == pytest.approx(
        expected["AP_1970_1979"], abs=0.005
    )
    assert lags_test(
        model, matrix(expected["lags_test"]["adds"]), search="local"
    ).statistic == pytest.approx(expected["lags_test"]["printed"], abs=0.0005)


def test_lad_is_exact_where_fairs_iteration_stops_short(matrix):
    expected, fit = (
        EXPECTED["two_stage"]["investment"],
        two_stage_lad(equation(matrix, "two_stage", "investment")),
    )
    assert_allclose(fit.coefficients, expected["lad_exact_coefficients"], atol=1e-8)
    assert fit.minimand < expected["lad_objective"]["printed_after_20_iterations"]


def test_the_us_model_of_2018(external):
    distances = gaps(
        "fair_2018",
        fair_2018(
            ROOT / "src/econrep/studies/fair/us_model_2018.yaml", dataset("fair_model", external), 1
        ),
    )
    matched = {
        name: np.sum([gap <= tolerance for (_, column), gap in distances.items() if column == name])
        for name, tolerance in (("2SLS", 5e-6), ("t", 0.005), ("statistic", 0.01))
    }
    assert matched["2SLS"] >= 58 and matched["t"] == 60 and matched["statistic"] >= 31
