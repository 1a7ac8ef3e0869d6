import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import chi2

from econrep.studies.chiba.monte_carlo import simulation, tables
from econrep.studies.chiba.monte_carlo.designs import DESIGNS, EXPERIMENTS, Design
from econrep.studies.chiba.monte_carlo.simulation import Outcomes


def test_108_rows_share_54_designs():
    assert (sum(len(experiment.designs) for experiment in EXPERIMENTS.values()), len(DESIGNS)) == (
        108,
        54,
    )


def test_draws_depend_on_seed_design_and_index_alone():
    def drawn(design, seed, indices):
        return simulation.draw(design, seed, indices)[0][-1]

    base = drawn(Design(500), 1, range(8))
    assert_array_equal(base, drawn(Design(500), 1, range(7, 8)))
    for other in (
        drawn(Design(500), 2, range(8)),
        drawn(Design(500, phi31=0.1), 1, range(8)),
        drawn(Design(500), 1, range(7)),
    ):
        assert abs(np.corrcoef(base.ravel(), other.ravel())[0, 1]) < 0.1


def test_how_jobs_are_split_does_not_matter():
    whole, part = (simulation.run("T500", 1, first, 40)[1] for first in (0, 25))
    for test in whole:
        assert_allclose(whole[test].statistics[25:], part[test].statistics, atol=0.02)


def test_exact_scores_give_the_nominal_size_and_smoothed_terms_do_not():
    outcomes = simulation.run("T1000", 7, 0, 1500)[1]
    size = {
        test: np.mean(found.statistics > chi2.isf(0.1, 5 if test == "linear_dependency" else 3))
        for test, found in outcomes.items()
    }
    assert_allclose(
        [size[test] for test in ("linear_dependency", "weak_exogeneity", "omitted_variable")],
        0.1,
        atol=0.04,
    )
    assert size["omitted_variable/smoothed"] < 0.045
    assert all(found.converged.all() for found in outcomes.values())


def test_boundary_and_failed_fits_are_counted_not_dropped():
    found = Outcomes(
        np.array([99, 99, 0, 0, np.nan]),
        np.array([1, 0, 1, 1, 1], bool),
        np.array([1, 0, 0, 0, 0], bool),
    )
    table = tables.chiba_2_2({name: (name, {"linear_dependency": found}) for name in DESIGNS}, 1)
    assert [table.column(name)["T500"] for name in ("5", "se(5)", "boundary", "failed")] == [
        50,
        25,
        1,
        2,
    ]


def test_the_phi31_designs_lie_inside_the_null():
    table = tables.chiba_2_identification(1)
    assert_allclose(list(table.column("phi31").values()), [0, 0, 0], atol=1e-12)
    assert table.column("rotated") == pytest.approx(table.column("true"), abs=1e-8)
    assert min(table.column("phi12").values()) > 0.09
