import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from support import ROOT, reference

from econrep.errors import EstimationError
from econrep.estimation.factor_tests import FactorModel, specification_test
from econrep.estimation.lagrange import lagrange_multiplier, with_ones
from econrep.estimation.state_space.smoother import smoothed_terms
from econrep.estimation.state_space.system import System, simulate

EXPECTED = reference("chiba_sample")
SAMPLE = np.loadtxt(ROOT / "tests/reference/chiba_sample.csv", delimiter=",", skiprows=1)
GROUPS = {"series": (2, 1), "factors": (1, 1)}


@pytest.mark.parametrize(
    ("hypothesis", "key"),
    [
        ("linear_dependency", "LD/block"),
        ("weak_exogeneity_2", "WE/tri"),
        ("omitted_variable", "OV/block"),
    ],
)
def test_statistics_agree_with_the_reference(hypothesis, key):
    result = specification_test(
        SAMPLE[:, :3], hypothesis, x=SAMPLE[:, 3] if key.startswith("OV") else None, **GROUPS
    )
    expected, lm, null = EXPECTED["tests"][key], result.lm, result.null
    assert null.log_likelihood == pytest.approx(EXPECTED["nulls"][key[3:]]["loglik"], abs=1e-6)
    assert_allclose(
        [lm.outer_product, lm.partitioned, lm.test.statistic], expected["LM_exact"], atol=1e-4
    )
    assert (lm.df, lm.residual_df) == (
        expected["df"],
        500 - len(EXPECTED["nulls"][key[3:]]["free"]),
    )
    assert lm.f_statistic == pytest.approx(
        expected["LM_exact"] * lm.residual_df / 500 / lm.df, abs=1e-4
    )
    terms = smoothed_terms(null.filtered, null.derivatives(null.model.restrictions(hypothesis)[1]))
    assert lagrange_multiplier(with_ones(terms), lm.df).effective == pytest.approx(
        expected["LM_smooth"], abs=1e-4
    )


def test_one_group_gives_the_unrestricted_null():
    result = specification_test(
        SAMPLE[:, :3], "omitted_variable", series=[3], factors=[2], x=SAMPLE[:, 3]
    )
    assert result.null.log_likelihood == pytest.approx(
        EXPECTED["nulls"]["full"]["loglik"], abs=1e-6
    )
    assert result.lm.test.statistic == pytest.approx(
        EXPECTED["tests"]["OV/full"]["LM_exact"], abs=1e-4
    )


@settings(max_examples=6)
@given(st.lists(st.floats(0.1, 10), min_size=3, max_size=3))
def test_units_and_the_order_of_the_groups_do_not_matter(scales):
    swapped = specification_test(
        SAMPLE[:, [2, 0, 1]] * scales, "weak_exogeneity_1", series=(1, 2), factors=(1, 1)
    )
    assert swapped.lm.test.statistic == pytest.approx(
        EXPECTED["tests"]["WE/tri"]["LM_exact"], abs=1e-4
    )


@given(*[st.integers(2, 4)] * 2, *[st.integers(1, 2)] * 3)
def test_degrees_of_freedom_are_those_of_table_2_1(n1, n2, k1, k2, j):
    expected = {
        "weak_exogeneity_1": n1 * (n2 + k2),
        "weak_exogeneity_2": n2 * (n1 + k1),
        "linear_dependency": n1 * n2 + n1 * k2 + n2 * k1,
        "omitted_variable": (n1 + n2) * j,
    }
    model = FactorModel((n1, n2), (k1, k2), j)
    assert {name: len(model.restrictions(name)[1]) for name in expected} == expected


def larger_model(borrowed):
    """Five series, three factors and two regressors; the second group borrows the first factor."""
    generator = np.random.default_rng(5)
    loadings = np.array([[2, 0, 0], [1, 1.5, 0], [0, 2, 0], [borrowed, 0, 2], [0, 0, 1.5]])
    x = generator.standard_normal((2000, 2))
    system = System(
        loadings, generator.uniform(size=(5, 2)), np.eye(5), np.diag([0.9, 0.5, -0.6]), np.eye(3)
    )
    y = simulate(system, generator.standard_normal((2000, 8)), x)
    return lambda name: specification_test(y, name, series=(3, 2), factors=(2, 1), x=x)


@pytest.mark.parametrize(
    "name", ["weak_exogeneity_1", "weak_exogeneity_2", "linear_dependency", "omitted_variable"]
)
def test_a_larger_model_rejects_only_the_false_nulls(name):
    assert (larger_model(0.2)(name).lm.test.p_value > 0.01) == (name == "weak_exogeneity_1")


def test_a_strong_borrowed_factor_does_not_hide_a_groups_own():
    transition = larger_model(0.8)("weak_exogeneity_1").null.system.transition
    assert_allclose(transition.diagonal(), [0.9, 0.5, -0.6], atol=0.06)


@pytest.mark.parametrize("distance", [1, 1e-3, 1e-7])
def test_nearly_collinear_scores_lose_no_accuracy(distance):
    scores = np.random.default_rng(0).standard_normal((200, 4))
    expected = scores.sum(axis=0) @ np.linalg.lstsq(scores, np.ones(200))[0]
    scores[:, 3] = scores[:, 0] + distance * scores[:, 3]
    assert lagrange_multiplier(with_ones(scores), 2).outer_product == pytest.approx(
        expected, abs=1e-6
    )


def test_a_held_parameter_drops_out_and_collinear_scores_give_a_reason():
    scores = np.random.default_rng(0).standard_normal((200, 4))
    assert lagrange_multiplier(
        with_ones(np.insert(scores, 1, 0, axis=1)), 2
    ).effective == pytest.approx(lagrange_multiplier(with_ones(scores), 2).effective)
    assert (
        lagrange_multiplier(with_ones(scores[:, [0, 1, 0]]), 1).test.reason
        == "the scores are collinear"
    )


@pytest.mark.parametrize(
    ("y", "hypothesis", "cause"),
    [
        (SAMPLE, "linear_dependency", "y has shape"),
        (SAMPLE[:, :3], "omitted_variable", "needs x"),
        (SAMPLE[:, [0, 1, 1]], "linear_dependency", "collinear"),
        (SAMPLE[:, :3], "other", "unknown test"),
    ],
)
def test_bad_arguments_are_refused(y, hypothesis, cause):
    with pytest.raises(EstimationError, match=cause):
        specification_test(y, hypothesis, **GROUPS)
