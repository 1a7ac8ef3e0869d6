import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.stats import multivariate_normal
from statsmodels.tsa.arima.model import ARIMA
from statsmodels.tsa.statespace.mlemodel import MLEModel

from econrep.errors import EstimationError
from econrep.estimation.derivatives import central_differences
from econrep.estimation.state_space.information import expected_information
from econrep.estimation.state_space.kalman import kalman_filter
from econrep.estimation.state_space.likelihood import fit
from econrep.estimation.state_space.model import FREE, Model
from econrep.estimation.state_space.scores import observation_scores
from econrep.estimation.state_space.smoother import smooth, smoothed_terms, total_score
from econrep.estimation.state_space.system import FirstState, System, lyapunov, simulate

# Series, states, regressors, dates and a seed. Short samples end before the filter settles.
shapes = st.tuples(
    st.integers(1, 4),
    st.integers(1, 3),
    st.integers(0, 2),
    st.integers(2, 150),
    st.integers(0, 999),
)


def random_case(n, k, j, dates, seed):
    normal = np.random.default_rng(seed).standard_normal
    transition, noise, shocks = normal((k, k)), normal((n, n + 2)), normal((k, k + 2))
    transition *= 0.9 / np.abs(np.linalg.eigvals(transition)).max()
    system, x = (
        System(normal((n, k)), normal((n, j)), noise @ noise.T, transition, shocks @ shocks.T),
        normal((dates, j)),
    )
    model = Model(System(*(np.full(matrix.shape, FREE) for matrix in system)))
    return model, model.parameters(system), simulate(system, normal((dates, k + n)), x), x


class Peer(MLEModel):
    def __init__(self, model, y, x):
        states = len(model.pattern.transition)
        super().__init__(y, k_states=states, tolerance=0)
        self.ours, self.x, self["selection"] = model, x, np.eye(states)

    def update(self, params, **kwargs):
        self["design"], effects, self["obs_cov"], self["transition"], self["state_cov"] = (
            self.ours.system(params)
        )
        self["obs_intercept"] = effects @ self.x.T
        # statsmodels' own stationary start loses digits under a complex step.
        gamma, size = self["transition"], self.k_states
        start = np.linalg.solve(np.eye(size**2) - np.kron(gamma, gamma), self["state_cov"].ravel())
        self.ssm.initialize_known(np.zeros(size), start.reshape(size, size))


@given(shapes)
@example((3, 2, 1, 3, 0))
def test_filter_smoother_and_scores_agree_with_statsmodels(shape):
    model, parameters, y, x = random_case(*shape)
    filtered, peer = kalman_filter(model.system(parameters), y, x), Peer(model, y, x)
    theirs, smoothed = peer.smooth(parameters, return_ssm=True), smooth(filtered)
    assert filtered.log_likelihood == pytest.approx(theirs.llf, abs=1e-7)
    assert_allclose(filtered.states, theirs.filtered_state.T, atol=1e-7)
    assert_allclose(smoothed.states, theirs.smoothed_state.T, atol=1e-7)
    assert_allclose(smoothed.covariances, theirs.smoothed_state_cov.T, atol=1e-7)
    assert_allclose(smoothed.lag_one_covariances, theirs.smoothed_state_autocov.T[:-1], atol=1e-7)
    assert_allclose(
        observation_scores(filtered, model.derivatives(parameters)),
        peer.score_obs(parameters),
        atol=1e-6,
        rtol=1e-6,
    )


@pytest.mark.parametrize("links", [0, 1])
def test_scores_agree_with_statsmodels_where_the_states_are_apart_or_in_a_chain(links):
    model, _, y, x = random_case(3, 3, 1, 97, 0)
    transition = np.diag([0.8, 0.5, -0.6]) + links * 0.4 * np.eye(3, k=1)
    loadings = np.diag([1, 1 - links, 1 - links])  # Unobserved states keep the chain's zeros in L.
    parameters = model.parameters(
        System(loadings, np.ones((3, 1)), np.eye(3), transition, np.eye(3))
    )
    filtered = kalman_filter(model.system(parameters), y, x)
    assert np.asarray(filtered.L)[-1, 0, 2] == 0
    assert_allclose(
        observation_scores(filtered, model.derivatives(parameters)),
        Peer(model, y, x).score_obs(parameters),
        atol=1e-6,
    )


@given(shapes)
def test_all_three_scores_sum_to_the_gradient(shape):
    model, parameters, y, x = random_case(*shape)
    filtered, derivatives = (
        kalman_filter(model.system(parameters), y, x),
        model.derivatives(parameters),
    )
    total = total_score(filtered, derivatives)
    numerical = central_differences(
        lambda at: kalman_filter(model.system(at), y, x).log_likelihood[None], parameters
    )
    assert_allclose(total, numerical[0], atol=1e-3, rtol=1e-4)
    assert_allclose(observation_scores(filtered, derivatives).sum(axis=0), total, atol=1e-6)
    assert_allclose(smoothed_terms(filtered, derivatives).sum(axis=0), total, atol=1e-8)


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


def test_expected_information_agrees_with_statsmodels():
    model, parameters, y, x = random_case(3, 2, 1, 50, 2)
    ours = expected_information(
        kalman_filter(model.system(parameters), y, x), model.derivatives(parameters)
    )
    assert_allclose(
        ours,
        50 * Peer(model, y, x).observed_information_matrix(parameters, approx_complex_step=True),
        atol=1e-6,
    )


def test_a_batch_gives_what_its_members_give_alone():
    cases = [random_case(2, 2, 1, 500, seed) for seed in range(40)]
    model, (parameters, y, x) = (
        cases[0][0],
        (np.array([case[part] for case in cases]) for part in (1, 2, 3)),
    )
    together = kalman_filter(model.system(parameters), y, x)
    for method in (observation_scores, smoothed_terms, total_score):
        for member in (0, 39):
            alone = kalman_filter(model.system(parameters[member]), y[member], x[member])
            assert_allclose(
                method(together, model.derivatives(parameters))[member],
                method(alone, model.derivatives(parameters)),
                atol=1e-6,
            )


def one_factor(noise=FREE):
    return Model(
        System(np.eye(1), np.full((1, 1), FREE), np.full((1, 1), noise), *np.full((2, 1, 1), FREE))
    )


def test_an_ar1_agrees_with_statsmodels_arima():
    model, ones = one_factor(noise=0), np.ones((400, 1))
    y = simulate(
        model.system(np.array([3, 0.7, 2])),
        np.random.default_rng(0).standard_normal((400, 2)),
        ones,
    )
    ours, theirs = (
        fit(model, y, ones, start=np.array([0, 0, 1.0])),
        ARIMA(y, order=(1, 0, 0)).fit(cov_type="oim"),
    )
    assert ours.converged and not ours.on_boundary
    assert ours.log_likelihood == pytest.approx(theirs.llf, abs=1e-6)
    assert_allclose(ours.parameters, theirs.params, atol=1e-3)
    assert_allclose(ours.estimate().standard_errors, theirs.bse, rtol=1e-3)


def test_a_maximum_on_the_boundary_is_reached_and_flagged():
    # Positive moving-average errors would need a negative noise variance.
    draws, ones = np.random.default_rng(0).standard_normal(501), np.ones((500, 1))
    y = (draws[1:] + 0.8 * draws[:-1])[:, None]
    found, held = (
        fit(one_factor(), y, ones, start=np.array([0, 0.5, 0.5, 1])),
        fit(one_factor(0), y, ones, start=np.array([0, 0.5, 1])),
    )
    assert found.converged and found.on_boundary
    assert found.log_likelihood == pytest.approx(held.log_likelihood, abs=1e-7)


def test_any_pattern_of_zeros_recovers_its_parameters():
    banded = np.array([[FREE, FREE, 0], [FREE, FREE, FREE], [0, FREE, FREE]])
    model = Model(
        System(np.array([[1], [FREE], [FREE]]), np.empty((3, 0)), banded, *np.full((2, 1, 1), FREE))
    )
    truth = np.array([0.5, -1, 1, 0.4, 1, -0.3, 1, 0.8, 1.5])
    y = simulate(model.system(truth), np.random.default_rng(3).standard_normal((3000, 4)))
    estimate = fit(model, y, start=np.array([1, -1, 2, 0, 2, 0, 2, 0.5, 1])).estimate()
    assert estimate.convergence.converged
    assert (np.abs(estimate.coefficients - truth) < 3.5 * estimate.standard_errors).all()


def test_trending_data_leave_the_state_stationary_and_a_short_search_says_so():
    y, ones, start = 1.03 ** np.arange(150.0)[:, None], np.ones((150, 1)), np.array([0, 0.5, 1])
    assert abs(fit(one_factor(0), y, ones, start=start).parameters[1]) < 1
    assert not fit(one_factor(0), y, ones, start=start, max_iterations=2).converged


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"start": np.array([0, 1, 1.2, 1])}, "explosive"),
        ({"start": np.ones(4) / 2, "zero": ["phi"]}, "no parameter 'phi'"),
    ],
)
def test_bad_arguments_are_refused(options, cause):
    with pytest.raises(EstimationError, match=cause):
        fit(one_factor(), np.ones((20, 1)), np.ones((20, 1)), **options)


@pytest.mark.parametrize("known", [None, 0, 1])
def test_an_intercept_and_a_known_first_state(known):
    model, parameters, y, x = random_case(3, 2, 1, 60, 4)
    model = Model(model.pattern._replace(intercept=np.full((2, 1), FREE)))
    parameters = np.append(parameters, [0.5, -1])
    first = None if known is None else FirstState(known * np.ones(2), known * np.eye(2))

    class Started(Peer):
        def update(self, params, **kwargs):
            system = model.system(params)
            self["design"], effects, self["obs_cov"], self["transition"], self["state_cov"], d = (
                system
            )
            self["obs_intercept"], self["state_intercept"] = effects @ x.T, d
            self.ssm.initialize_known(*(first or system.stationary_state()))

    filtered = kalman_filter(model.system(parameters), y, x, first_state=first)
    derivatives, peer = model.derivatives(parameters), Started(model, y, x)
    theirs, scores = peer.smooth(parameters, return_ssm=True), peer.score_obs(parameters)
    assert filtered.log_likelihood == pytest.approx(theirs.llf)
    assert_allclose(smooth(filtered).states, theirs.smoothed_state.T, atol=1e-7)
    assert_allclose(observation_scores(filtered, derivatives), scores, atol=1e-6)
    assert_allclose(total_score(filtered, derivatives), scores.sum(axis=0), atol=1e-6)
    assert_allclose(
        smoothed_terms(filtered, derivatives).sum(axis=0), scores.sum(axis=0), atol=1e-6
    )
    information = 60 * peer.observed_information_matrix(parameters, approx_complex_step=True)
    assert_allclose(expected_information(filtered, derivatives), information, atol=1e-6)
    found = fit(model, np.stack([y, y]), x, start=parameters, first_state=first, max_iterations=1)
    assert (found.log_likelihood >= filtered.log_likelihood - 1e-6).all()
