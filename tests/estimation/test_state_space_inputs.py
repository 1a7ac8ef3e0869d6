"""The engine's door, and what a fit prints."""

import doctest
import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.datasets import nile
from support import ROOT

from econrep.errors import EstimationError
from econrep.estimation.state_space.covariances import square_root
from econrep.estimation.state_space.kalman import kalman_filter
from econrep.estimation.state_space.likelihood import fit
from econrep.estimation.state_space.model import FREE, Model
from econrep.estimation.state_space.system import FirstState, System, simulate

FLOW = nile.load_pandas().data.astype(int).set_index("year").volume
Y, ONES, START = FLOW.to_numpy(float), np.ones(100), [900, 10000, 0, 10000]
MODEL, SYSTEM = Model(System(1, FREE, FREE, FREE, FREE)), System(1, [], 15099, 0.9, 1469)
GAP = FLOW.where(FLOW.index != 1901)


@pytest.fixture(scope="module")
def found():
    return fit(MODEL, FLOW, pd.Series(1, FLOW.index, name="constant"))


@pytest.mark.parametrize("y", [FLOW.to_frame(), FLOW.tolist(), Y[:, None], np.ma.array(Y)])
def test_everyday_forms_of_data_give_the_same_fit(found, y):
    assert_allclose(fit(MODEL, y, [1] * 100, start=START).parameters, found.parameters, rtol=1e-4)


def test_a_start_is_read_by_its_labels(found):
    backwards = found.to_frame()["estimate"][::-1]
    assert fit(MODEL, Y, ONES, start=backwards).iterations == 0


def test_a_model_with_nothing_free_gives_its_likelihood(found):
    fixed = fit(Model(found.system), Y, ONES)
    assert fixed.converged and fixed.log_likelihood == pytest.approx(found.log_likelihood)
    assert "Log-likelihood: -637.0388" in str(fixed)


def test_a_fit_prints_as_a_short_table_and_becomes_a_frame(found):
    text, frame = repr(found), found.to_frame()
    assert len(text.splitlines()) < 14
    for part in ("transition[0,0]", "volume", "constant", "-637.0388", "Converged: yes"):
        assert part in text
    assert tuple(frame.index) == MODEL.names
    assert_allclose(frame["standard_error"], found.estimate().standard_errors)
    assert str(pickle.loads(pickle.dumps(found))) == text
    assert "-637.039" in repr(found.filtered)


def test_a_system_unpacks_into_the_matrices_that_it_has():
    assert [*SYSTEM] == [1, [], 15099, 0.9, 1469]
    assert System(*SYSTEM._replace(intercept=2)).intercept == 2


def fitted(y=Y, x=ONES, model=MODEL, **options):
    return fit(model, y, x, **{"start": START, **options})


def filtered(first_state=None, **changes):
    return kalman_filter(SYSTEM._replace(**changes), Y, first_state=first_state)


TWO_EFFECTS = Model(MODEL.pattern._replace(effects=[[FREE, FREE]]))
REFUSALS = {
    r"y: row 30 \(1901\) is missing.*statsmodels": lambda: fitted(GAP),
    "y: row 0 is masked.*statsmodels": lambda: kalman_filter(SYSTEM, np.ma.masked_equal(Y, Y[0])),
    "y: row 0 is infinite$": lambda: fitted(Y * np.inf),
    "y has no observations": lambda: fitted([]),
    "y must have a row for each date and 1 columns": lambda: fitted(Y[None]),
    "x has 99 rows but y has 100": lambda: fitted(x=ONES[:99]),
    "x has 101 rows but y has 100": lambda: fitted(x=np.ones(101)),
    "x is required": lambda: fitted(x=None),
    "x has 1 columns but effects has 0": lambda: kalman_filter(SYSTEM, Y, ONES),
    "x and y have different indexes": lambda: fitted(FLOW, pd.Series(ONES)),
    "collinear: b is": lambda: fit(TWO_EFFECTS, Y, pd.DataFrame({"a": ONES, "b": 2 * ONES})),
    "batch axes differ": lambda: fitted(np.ones((2, 100, 1)), np.ones((3, 100, 1))),
    "4 observations are too few for 4": lambda: fitted(Y[:4], ONES[:4]),
    "start must have 4 values": lambda: fitted(start=START[:3]),
    "start has the batch axes": lambda: fitted(start=[START, START]),
    "start: transition has a unit or explosive root": lambda: fitted(start=[0, 1, 1.2, 1]),
    "start: noise is an indefinite": lambda: fitted(start=[0, -1, 0.5, 1]),
    "starting values y has no finite likelihood": lambda: fitted(start=[0, 0, 0.5, 0], check=False),
    "start is required": lambda: fitted(
        model=Model(MODEL.pattern, ["a"], lambda s, _: s), start=None
    ),
    "default start: noise is an indefinite": lambda: fit(
        Model(System([1, 1], [], [[FREE, 9], [9, 1]], 0, 1)), np.eye(9, 2)
    ),
    "no parameter 'phi'": lambda: fitted(zero=["phi"]),
    "named in a list": lambda: fitted(zero="effects[0,0]"),
    "tolerance must be": lambda: fitted(tolerance=0),
    "max_iterations must be": lambda: fitted(max_iterations=-1),
    "link must return a System": lambda: fitted(model=Model(MODEL.pattern, link=lambda s, _: 0)),
    r"link has a wrong derivative by noise\[0,0\]": lambda: fitted(
        model=Model(MODEL.pattern, link=lambda s, _: s._replace(noise=abs(s.noise)))
    ),
    "model must be a Model": lambda: fitted(model=SYSTEM),
    "root, of size 1,.*statsmodels": lambda: filtered(transition=1),
    "root, of size 1.02": lambda: filtered(transition=1.02),
    "unit or explosive.*first_state": lambda: fit(Model(System(1, [], FREE, 1, FREE)), Y),
    "system: noise is an indefinite": lambda: filtered(noise=-15099),
    "system: y has no finite likelihood": lambda: filtered(noise=0, shocks=0),
    "predicted without error": lambda: kalman_filter(
        System([1, 0.3, 0.7], [], np.zeros((3, 3)), 0.5, 1), np.ones((9, 3))
    ),
    r"shocks must have shape \(1, 1\)": lambda: filtered(shocks=np.eye(2)),
    "noise: .* is missing": lambda: filtered(noise=FREE),
    "noise is not symmetric": lambda: filtered(loadings=[1, 1], noise=[[1, 0], [0.5, 1]]),
    "pattern of noise is not": lambda: Model(System([1, 1], [], [[1, FREE], [0, 1]], 0, 1)),
    "extra must be a list": lambda: Model(MODEL.pattern, ["lambda"]),
    "not 'diffuse'.*statsmodels": lambda: filtered("diffuse"),
    "infinite.*no diffuse start": lambda: filtered(FirstState([0], [[np.inf]])),
    "mean must have 1 values": lambda: filtered(FirstState([0, 0], [[1]])),
    "first_state.covariance is an indefinite": lambda: filtered(FirstState([0], [[-1]])),
    "does not forecast.*statsmodels": lambda: fitted().forecast(4),
    "was estimated": lambda: fitted().lm_test(["noise[0,0]"]),
    "at least one parameter": lambda: fitted().lm_test([]),
    "one sample": lambda: fitted(np.tile(Y[:, None], (2, 1, 1))).estimate(),
    "normals must be T x 2": lambda: simulate(SYSTEM, ONES),
    "x has 100 rows but normals has 5": lambda: simulate(
        MODEL.system(START), np.ones((5, 2)), ONES
    ),
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_bad_input_is_refused_with_its_cause(cause):
    with pytest.raises(EstimationError, match=cause):
        REFUSALS[cause]()


def test_the_manuals_examples_run():
    page = str(ROOT / "docs/library/state-space.md")
    result = doctest.testfile(page, module_relative=False, optionflags=doctest.NORMALIZE_WHITESPACE)
    assert result.attempted > 10 and not result.failed


@pytest.mark.parametrize(
    ("noise", "transition", "shocks", "admissible"),
    [(1, 0.9, 0, True), (-1, 0.9, 1, False), (1, 0.9, -1, False), (1, 1.1, 1, False)],
)
def test_each_condition_of_an_admissible_system_binds_alone(noise, transition, shocks, admissible):
    system = System(*np.array([1.0, 0, noise, transition, shocks]).reshape(5, 1, 1))
    assert system.is_admissible(True) == admissible


def test_a_covariance_with_distant_units_and_a_zero_variance_has_an_accurate_root():
    units = np.array([1e-8, 1, 1e8, 0])
    covariance = (np.eye(4) + 1) * np.outer(units, units)
    root = square_root(covariance)
    assert_allclose(root @ root.T, covariance, rtol=1e-12, atol=1e-22)


def test_a_search_that_runs_out_of_iterations_does_not_say_that_it_stalled():
    ended = fit(MODEL, Y, ONES, start=START, max_iterations=1).estimate().convergence
    assert not ended.converged and "iterations" in ended.reason and "stalled" not in ended.reason
