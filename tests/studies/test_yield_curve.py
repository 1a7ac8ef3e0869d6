import numpy as np
import pytest
from numpy.testing import assert_allclose
from peers import YieldsMacro, root_entries
from support import dataset, gaps, reference

from econrep.data.sources import MATURITIES
from econrep.estimation.state_space.kalman import kalman_filter
from econrep.estimation.state_space.likelihood import fit
from econrep.estimation.state_space.model import FREE
from econrep.estimation.state_space.smoother import total_score
from econrep.studies.chiba.yield_curve import fits, series, tables

EXPECTED = reference("chiba_yield_curve")


@pytest.fixture(scope="module")
def inputs(external):
    return series.prepare(dataset("yields", external), dataset("yield_macro"))


def test_table_4_1_is_exact_on_the_originals(inputs):
    distances = gaps("chiba_4_1", tables.chiba_4_1(inputs))
    assert len(distances) == 153 and max(distances.values()) <= 0.0005 + 1e-12


def test_the_author_reading_agrees_with_the_reference(inputs):
    found = fits.estimate(inputs, "author").nulls
    for null, expected in EXPECTED["author_reading"].items():
        assert_allclose(
            [*found[null].transition, found[null].shocks[0]],
            [expected[name] for name in ("Gamma", "SE", "Omega")],
            atol=1e-6,
        )
        assert_allclose(
            [found[null].tests[name].statistic for name in ("LM", "LR")],
            [expected["LM"], expected["LR"]],
            atol=1e-4,
        )


def test_the_modern_reading_agrees_with_the_reference(inputs):
    found, expected = fits.estimate(inputs, "modern").nulls, EXPECTED["modern_reading"]
    assert found["U"].log_likelihood == pytest.approx(expected["loglik"], abs=0.01)
    assert_allclose(found["U"].transition[0], expected["Gamma"], atol=1e-3)
    for null, values in expected["tests"].items():
        assert found[null].log_likelihood == pytest.approx(values["loglik"], abs=0.01)
        assert (found[null].tests["LM"].statistic, found[null].tests["LM"].df) == (
            pytest.approx(values["LM_opg"], rel=1e-3),
            values["df"],
        )


@pytest.mark.parametrize(
    "null", [null for null, values in EXPECTED["text_reading"].items() if values["converged"]]
)
def test_the_text_reading_reaches_the_references_singular_maximum(inputs, null):
    found = fits.fit_null(inputs, "text", null)
    assert found.log_likelihood > EXPECTED["text_reading"][null]["loglik"] - 0.01
    assert found.converged and found.on_boundary


def test_yields_alone_give_matlabs_lambda(inputs):
    y, factors = (
        inputs.yields["1972-01":].to_numpy(),
        inputs.states.loc["1972-01":, series.CURVE].to_numpy(),
    )
    model, expected = fits.yields_model(3, FREE), EXPECTED["yields_only_1972_2000_free_sigma"]
    found = fit(
        model,
        y,
        np.ones((len(y), 1)),
        start=fits.two_step_start(model, y, factors, np.zeros((2, 3, 3), bool)),
    )
    assert found.log_likelihood > expected["loglik"] - 0.01
    assert found.parameters[-1] == pytest.approx(expected["matlab"]["lam"], abs=2e-4)


def test_likelihood_and_gradient_agree_with_statsmodels():
    inputs, model = (
        series.prepare(dataset("yields"), dataset("yield_macro")),
        fits.yields_model(6, 1.0),
    )
    start = fits.two_step_start(model, inputs.observed, inputs.states.to_numpy(), fits.NULLS["U"])
    system, peer = model.system(start), YieldsMacro(inputs.observed, MATURITIES)
    filtered, theirs = (
        kalman_filter(system, inputs.observed, np.ones((372, 1))),
        np.r_[system.transition.ravel(), root_entries(system.shocks), start[-7:]],
    )
    assert len(start) == 64
    assert filtered.log_likelihood == pytest.approx(peer.loglike(theirs), abs=1e-6)
    shared = np.r_[:36, 57:64]
    assert_allclose(
        total_score(filtered, model.derivatives(start))[shared],
        peer.score(theirs)[shared],
        atol=1e-3,
        rtol=1e-5,
    )
