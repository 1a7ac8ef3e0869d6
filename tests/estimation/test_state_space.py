"""The filter, the smoother and the scores, beside the plain recursions and statsmodels."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from plain_kalman import (
    first_state_of,
    plain_derivatives,
    plain_filter,
    plain_smoother,
    random_case,
)
from scipy.stats import multivariate_normal
from statsmodels.tsa.statespace.mlemodel import MLEModel

from econrep.estimation.state_space import sensitivity
from econrep.estimation.state_space.information import expected_information
from econrep.estimation.state_space.kalman import kalman_filter
from econrep.estimation.state_space.model import FREE, Model
from econrep.estimation.state_space.scores import observation_scores
from econrep.estimation.state_space.smoother import backward, smooth, smoothed_terms, total_score
from econrep.estimation.state_space.system import FirstState, System, lyapunov, simulate

# Series, states, regressors, dates, a seed and an intercept. Short samples end before P settles.
shapes = st.tuples(
    st.integers(1, 4),
    st.integers(1, 3),
    st.integers(0, 2),
    st.integers(1, 90),
    st.integers(0, 999),
    st.booleans(),
)
first_states = st.sampled_from(["stationary", "zero", "known"])


def assert_close(ours, expected, tolerance=1e-7):
    assert_allclose(np.reshape(ours, expected.shape), expected, atol=tolerance, rtol=tolerance)


def assert_plain_recursions(system, y, x, first):
    filtered, plain = (
        kalman_filter(system, y, x, first_state=first),
        plain_filter(system, y, x, first),
    )
    for name in ("a", "P", "e", "F", "K", "L", "updated"):
        assert_close(np.asarray(getattr(filtered, name)), getattr(plain, name))
    assert filtered.log_likelihood == pytest.approx(plain.density.sum(), abs=1e-6)
    (r, N), smoothed, theirs = backward(filtered), smooth(filtered), plain_smoother(system, plain)
    ours = {"r": r, "N": N, "c": smoothed.states, "V": smoothed.covariances}
    for name, values in ours.items():
        assert_close(np.asarray(values), getattr(theirs, name))


def assert_plain_derivatives(model, parameters, y, x, first):
    scores, information = plain_derivatives(model, parameters, y, x, first)
    system, derivatives = model.system(parameters), model.derivatives(parameters)
    filtered = kalman_filter(system, y, x, first_state=first)
    assert_close(observation_scores(filtered, derivatives), scores, 1e-6)
    assert_close(total_score(filtered, derivatives), scores.sum(axis=0), 1e-6)
    assert_close(smoothed_terms(filtered, derivatives).sum(axis=0), scores.sum(axis=0), 1e-6)
    assert_close(expected_information(filtered, derivatives), information, 1e-6)
    # A batch takes another way to the scores.
    twice = kalman_filter(system, np.stack([-y, y]), x, first_state=first)
    assert_close(observation_scores(twice, derivatives)[1], scores, 1e-6)


@given(shapes, first_states)
@example((3, 2, 1, 1, 0, True), "stationary")
@example((6, 5, 1, 200, 0, True), "zero")
def test_filter_and_smoother_are_the_plain_recursions(shape, kind):
    model, parameters, y, x = random_case(*shape)
    assert_plain_recursions(model.system(parameters), y, x, first_state_of(kind, shape[1]))


@settings(max_examples=12)
@given(shapes, first_states)
@example((2, 2, 1, 70, 0, True), "stationary")
@example((2, 2, 1, 70, 1, True), "zero")
def test_scores_and_information_are_the_plain_filters_derivatives(shape, kind):
    assert_plain_derivatives(*random_case(*shape), first_state_of(kind, shape[1]))


MOVING_AVERAGE = Model(System([[1, FREE]], [], 0, [[0, 0], [1, 0]], [[FREE, 0], [0, 0]]))
LOCAL_LEVEL = Model(System(1, [], FREE, FREE, FREE))
CHAIN = Model(
    System(np.diag([FREE, 0, 0]), [], np.eye(3), np.diag([FREE] * 3) + np.eye(3, k=1), np.eye(3))
)


@pytest.mark.parametrize(
    ("model", "parameters", "first"),
    [
        (MOVING_AVERAGE, [-1, 1], None),
        (MOVING_AVERAGE, [-0.9, 1], None),
        (MOVING_AVERAGE, [-1.1, 1], None),
        (LOCAL_LEVEL, [1, 1, 0], FirstState(np.ones(1), np.eye(1))),
        (LOCAL_LEVEL, [1, 1, 1e-4], FirstState(np.ones(1), 1e4 * np.eye(1))),
        (LOCAL_LEVEL, [1, 1.02, 1e-6], FirstState(np.ones(1), np.zeros((1, 1)))),
        (LOCAL_LEVEL, [1, 1, 0.5], FirstState(np.ones(1), np.eye(1))),
        (CHAIN, [1, 0.8, 0.5, -0.6], None),
    ],
    ids=["unit MA", "MA", "outside MA", "constant", "slow", "explosive", "settled", "chain"],
)
def test_filters_that_settle_late_never_or_at_once(model, parameters, first):
    parameters, x = np.array(parameters, dtype=float), np.empty((333, 0))
    y = np.random.default_rng(0).standard_normal((333, len(model.pattern.noise)))
    assert_plain_recursions(model.system(parameters), y, x, first)
    assert_plain_derivatives(model, parameters, y, x, first)


def test_a_variance_on_its_way_to_zero_counts_as_settled():
    assert kalman_filter(MOVING_AVERAGE.system([0.5, 1]), np.ones(5000)).P.early < 40


def test_parameters_taken_a_few_at_a_time_give_the_same(monkeypatch):
    monkeypatch.setattr(sensitivity, "_GROUP", 1000)
    assert_plain_derivatives(*random_case(2, 2, 1, 40, 3, True), None)


class Peer(MLEModel):
    def __init__(self, model, y, x, first):
        states = len(model.pattern.transition)
        super().__init__(y, k_states=states, tolerance=0, initialization="stationary")
        self.ours, self.x, self["selection"] = model, x, np.eye(states)
        if first:
            self.ssm.initialize_known(*first)

    def update(self, params, **kwargs):
        names = ("design", "obs_intercept", "obs_cov", "transition", "state_cov", "state_intercept")
        for name, matrix in zip(names, self.ours.system(params), strict=False):
            self[name] = matrix @ self.x.T if name == "obs_intercept" else matrix


@pytest.mark.parametrize("kind", ["stationary", "zero", "known"])
def test_the_engine_agrees_with_statsmodels(kind):
    (model, parameters, y, x), first = random_case(3, 2, 1, 50, 2, True), first_state_of(kind, 2)
    filtered = kalman_filter(model.system(parameters), y, x, first_state=first)
    peer, derivatives = Peer(model, y, x, first), model.derivatives(parameters)
    theirs, smoothed = peer.smooth(parameters, return_ssm=True), smooth(filtered)
    assert filtered.log_likelihood == pytest.approx(theirs.llf, abs=1e-7)
    assert_close(filtered.states, theirs.filtered_state.T)
    assert_close(filtered.covariance, theirs.predicted_state_cov.T[:-1])
    assert_close(smoothed.states, theirs.smoothed_state.T)
    assert_close(smoothed.covariances, theirs.smoothed_state_cov.T)
    assert_close(smoothed.lag_one_covariances, theirs.smoothed_state_autocov.T[:-1])
    if first:  # Its stationary start loses digits under a complex step.
        assert_close(observation_scores(filtered, derivatives), peer.score_obs(parameters), 1e-6)
        information = peer.observed_information_matrix(parameters, approx_complex_step=True)
        assert_close(expected_information(filtered, derivatives), 50 * information, 1e-6)


def test_smoothed_terms_are_those_of_appendix_a():
    model, parameters, y, x = random_case(3, 2, 1, 60, 4)
    phi, pi, sigma, gamma, omega = system = model.system(parameters)
    filtered = kalman_filter(system, y, x)
    smoothed, terms = smooth(filtered), smoothed_terms(filtered, model.derivatives(parameters))
    c, p, inverse = smoothed.states, smoothed.covariances, np.linalg.inv
    for t in (1, 30, 59):
        u, v, lagged = (
            y[t] - phi @ c[t] - pi @ x[t],
            c[t] - gamma @ c[t - 1],
            smoothed.lag_one_covariances[t - 1],
        )
        w = np.outer(u, u) + phi @ p[t] @ phi.T
        z = np.outer(v, v) + p[t] - gamma @ lagged - lagged.T @ gamma.T + gamma @ p[t - 1] @ gamma.T
        by_matrix = System(
            inverse(sigma) @ (np.outer(u, c[t]) - phi @ p[t]),
            inverse(sigma) @ np.outer(u, x[t]),
            inverse(sigma) @ (w - sigma) @ inverse(sigma) / 2,
            inverse(omega) @ (np.outer(v, c[t - 1]) + lagged.T - gamma @ p[t - 1]),
            inverse(omega) @ (z - omega) @ inverse(omega) / 2,
        )
        assert_allclose(
            terms[t], model.derivatives(parameters).flatten() @ by_matrix.flatten(), atol=1e-9
        )


def test_simulation_and_likelihood_follow_the_joint_normal_law():
    model, parameters, y, _ = random_case(2, 2, 0, 11, 1)
    phi, _, sigma, gamma, omega = system = model.system(parameters)
    lagged = [
        phi @ np.linalg.matrix_power(gamma, lag) @ lyapunov(gamma, omega) @ phi.T
        + sigma * (lag == 0)
        for lag in range(11)
    ]
    joint = np.block(
        [[lagged[s - t] if s >= t else lagged[t - s].T for t in range(11)] for s in range(11)]
    )
    responses = simulate(system, np.eye(44).reshape(44, 11, 4)).reshape(44, 22)
    assert_allclose(responses.T @ responses, joint, atol=1e-10)
    assert kalman_filter(system, y).log_likelihood == pytest.approx(
        multivariate_normal(cov=joint).logpdf(y.ravel()), abs=1e-9
    )


def test_simulation_starts_from_the_first_state_and_adds_the_intercept():
    system, zeros = System(2, [], 1, 0.5, 1, intercept=3), np.zeros((3, 2))
    assert_allclose(simulate(system, zeros)[:, 0], [12, 12, 12])
    known = FirstState([1], [[4]])
    assert_allclose(simulate(system, np.eye(3, 2), first_state=known)[:, 0], [6, 10, 10.5])


def test_a_batch_gives_what_its_members_give_alone():
    cases = [random_case(2, 2, 1, 200, seed) for seed in range(40)]
    model, (parameters, y, x) = (
        cases[0][0],
        (np.array([case[part] for case in cases]) for part in (1, 2, 3)),
    )
    together = kalman_filter(model.system(parameters), y, x)
    for method in (observation_scores, smoothed_terms, total_score, expected_information):
        for member in (0, 39):
            alone = kalman_filter(model.system(parameters[member]), y[member], x[member])
            assert_allclose(
                method(together, model.derivatives(parameters))[member],
                method(alone, model.derivatives(parameters)),
                atol=1e-6,
            )
