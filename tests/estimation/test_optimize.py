"""The optimiser and the numerical derivatives, on functions with known answers."""

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import rosen, rosen_der, rosen_hess

from econrep.errors import EstimationError
from econrep.estimation.constrained import minimise_subject_to
from econrep.estimation.derivatives import complex_step, jacobian
from econrep.estimation.optimize import minimise

UNITS = st.lists(st.floats(-9, 9), min_size=3, max_size=3).map(
    lambda powers: 10 ** np.array(powers)
)
seeded = settings(max_examples=25, derandomize=True, deadline=None)


@seeded
@given(UNITS, st.sampled_from([(0, 0, 0), (-1.2, 1, 1), (5, -3, 8)]))
def test_rosenbrocks_valley_in_any_units(units, start):
    found = minimise(lambda b: (rosen(b / units), rosen_der(b / units) / units), start * units)
    assert found.convergence.converged
    np.testing.assert_allclose(found.point / units, 1, atol=1e-8)
    hessian = found.hessian * np.outer(units, units)
    np.testing.assert_allclose(hessian, rosen_hess(np.ones(3)), atol=0.01)


def test_longleys_regression_from_zeros():
    data = sm.datasets.longley.load()
    y, x = np.asarray(data.endog) / 300, np.asarray(sm.add_constant(data.exog)) / 300
    found = minimise(lambda b: (np.sum((y - x @ b) ** 2), 2 * (x @ b - y) @ x), np.zeros(7))
    assert found.convergence.converged
    np.testing.assert_allclose(found.point[:2], [-3482258.63459582, 15.0618722713733], rtol=1e-7)


@pytest.mark.parametrize(
    ("objective", "start", "lowest"),
    [
        (lambda b: (b[0] ** 2 + (b[1] ** 2 - 1) ** 2, b * [2, 4 * (b[1] ** 2 - 1)]), [0, 0], 0),
        (lambda b: (np.cos(b[0]), -np.sin(b)), [0], -1),
        (lambda b: (b[0] ** 4 + 4 * b[0] ** 3, 4 * b**3 + 12 * b**2), [1], -27),
        (lambda b: (b[0] - np.log(b[0]), 1 - 1 / b), [1e4], 1),
    ],
    ids=["saddle", "maximum", "inflection", "undefined below zero"],
)
def test_false_optima_are_left(objective, start, lowest):
    found = minimise(objective, start)
    assert found.convergence.converged
    assert found.value == pytest.approx(lowest, abs=1e-10)


@pytest.mark.parametrize(
    "objective",
    [
        lambda b: ((b.sum() - 1) ** 2, 2 * (b.sum() - 1) * np.ones(2)),
        lambda b: (b[0] ** 2, b * [2, 0]),
        lambda b: (np.exp(-b[0]) + b[1] ** 2, np.array([-np.exp(-b[0]), 2 * b[1]])),
        lambda b: (b[0] + b[1] ** 2, np.array([1, 2 * b[1]])),
        lambda b: (b @ b if b[0] > 1 else np.inf, 2 * b),
        lambda b: (b @ b, 2 * (b - 1)),
    ],
    ids=["ridge", "absent parameter", "asymptote", "unbounded", "edge", "wrong gradient"],
)
def test_no_minimum_is_reported_with_a_reason(objective):
    convergence = minimise(objective, [2, 3]).convergence
    assert not convergence.converged
    assert convergence.reason


def test_a_point_that_the_gradient_contradicts_has_not_converged():
    assert not minimise(lambda b: (b @ b, 2 * (b - 1)), [0, 0]).convergence.converged


def test_an_undefined_start_is_refused():
    with pytest.raises(EstimationError, match="starting values"):
        minimise(lambda b: (np.log(b[0]), 1 / b), [-1])


@seeded
@given(UNITS, st.sampled_from([0.0, 1e-12, 0.7]))
def test_the_jacobian_in_any_units(units, at):
    x = np.linspace(0.1, 2, 9)

    def errors(b):
        first, second = b / units[:2]
        return np.column_stack([units[2] * (3 - np.exp(first * x)), 1 - np.tanh(second * x)])

    slopes = jacobian(errors, at * units[:2]) * units[:2]
    np.testing.assert_allclose(slopes[:, 0, 0] / units[2], -x * np.exp(at * x), rtol=1e-6)
    np.testing.assert_allclose(slopes[:, 1, 1], -x / np.cosh(at * x) ** 2, rtol=1e-6)
    assert not slopes[:, 0, 1].any()


@pytest.mark.parametrize("level", [100, 1e9])
def test_a_constant_in_the_criterion_costs_no_accuracy(level):
    """At 1e9 the last gains are lost in rounding, and only the slope shows them."""
    found = minimise(lambda b: (level + 50 * np.sum(np.exp(b) - b), 50 * np.expm1(b)), [1, -2])
    assert found.convergence.converged
    np.testing.assert_allclose(found.point, 0, atol=1e-7)
    np.testing.assert_allclose(found.hessian, 50 * np.eye(2), atol=1e-3)


def test_a_quadratic_takes_one_iteration():
    assert minimise(lambda b: (b @ b, 2 * b), [3, 4]).convergence.iterations == 1


def on_a_circle(centre):
    def restriction(b):
        return np.array([(b - centre) @ (b - centre) - 1]), 2 * (b - centre)[None]

    return minimise_subject_to(lambda b: (b @ b / 2, b), restriction, 2)


def test_the_nearest_point_of_a_circle_and_the_curvature_along_it():
    """At an angle t from it, half the squared distance from zero is 13 - 5 cos t."""
    found, tangent = on_a_circle(np.array([3.0, 4])), np.array([0.8, -0.6])
    assert found.convergence.converged
    np.testing.assert_allclose(found.point, [2.4, 3.2])
    np.testing.assert_allclose(found.root @ found.root.T, np.outer(tangent, tangent) / 5, 1e-5)


def test_a_constrained_minimum_that_is_not_unique_has_no_covariance():
    found = minimise_subject_to(
        lambda b: (b[0] ** 2 / 2, b * [1, 0]), lambda b: (b[:1] - 1, np.eye(1, 2)), 2
    )
    assert not found.convergence.converged
    assert np.isnan(found.root).all()


def test_the_complex_step_is_exact():
    (slopes,) = complex_step(lambda b: [np.exp(b)], np.array([0.0, 1]), np.array([[2.0, 3]]))
    np.testing.assert_allclose(slopes, [[2, 3 * np.e]], rtol=1e-15)
