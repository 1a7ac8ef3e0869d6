import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.statespace.structural import UnobservedComponents
from support import dataset, gaps, reference

from econrep.model.table import Mark
from econrep.studies.chiba.apt import descriptives, factors, fits

EXPECTED = reference("chiba_apt")["model"]


@pytest.fixture(scope="module")
def inputs(external):
    return factors.prepare(dataset("portfolios", external), dataset("apt_macro", external))


def test_the_descriptive_tables_on_the_originals(inputs):
    assert inputs.source.kind == "original"
    spread = [
        gap
        for (row, _), gap in gaps("chiba_3_2", descriptives.chiba_3_2(inputs)).items()
        if row == "UTS"
    ]
    assert len(spread) == 9 and max(spread) <= 0.0005
    assert max(gaps("chiba_3_3", descriptives.chiba_3_3(inputs)).values()) < 0.007
    assert max(gaps("chiba_3_4", descriptives.chiba_3_4(inputs)).values()) < 0.003


@pytest.mark.parametrize("period", EXPECTED)
def test_fits_and_tests_agree_with_the_reference(inputs, period):
    y, x = fits.sample(inputs, "author", period)
    full, expected = fits.fit_pricing(y, x), EXPECTED[period]
    assert full.log_likelihood == pytest.approx(expected["loglik"], abs=0.05)
    assert_allclose(
        full.exposures[0],
        np.column_stack([expected["UC_loading"], expected["exposure"]]),
        atol=2e-3,
    )
    assert (Mark.BOUNDARY in full.marks) == (period == "A")
    for name, values in expected["tests"].items():
        ours = fits.omission_tests(y, x, factors.FACTORS if name == "ALL" else [name], full)
        assert ours.likelihood_ratio.statistic == pytest.approx(values["LR"], abs=0.01)
        assert ours.outer_product.df == (30 if name == "ALL" else 6)
        if period == "B":  # In A a variance is near zero, and the reference holds it fixed.
            assert_allclose(
                [ours.outer_product.statistic, ours.information.statistic],
                [values["LM_opg"], values["LM_info"]],
                atol=0.01,
            )


def test_known_premia_are_recovered():
    generator = np.random.default_rng(0)
    exposures, premia = (
        np.eye(6) + np.outer(np.ones(6), np.eye(6)[0]),
        np.array([1, -2, 0.5, 3, -1, 0]),
    )
    risks = generator.standard_normal((4000, 6))
    found = fits.fit_pricing(
        (premia + risks) @ exposures.T + generator.standard_normal((4000, 6)),
        np.column_stack([np.ones(4000), risks[:, 1:]]),
    )
    assert (np.abs(found.premia[0] - premia) < 3.5 * found.premia[1]).all()
    assert found.premia[1].max() < 0.2
    assert_allclose(found.contributions[0].sum(axis=1), found.returns[0])


def test_the_real_rate_filter_agrees_with_statsmodels_local_level():
    steps, noise = np.random.default_rng(1).standard_normal((2, 300))
    real = pd.Series(0.3 * steps.cumsum() + noise)
    theirs = UnobservedComponents(real, "local level", use_exact_diffuse=True).fit(disp=False)
    assert_allclose(factors.expected_real_rate(real)[0], theirs.filtered_state[0], atol=1e-3)


def test_stand_ins_say_where_the_sample_is_cut_short():
    table = descriptives.chiba_3_2(factors.prepare(dataset("portfolios"), dataset("apt_macro")))
    assert table.source.kind == "stand-in"
    assert "BG from 1949-01; UTS from 1946-12" in table.notes[0]
