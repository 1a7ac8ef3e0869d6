import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import chi2
from stories import prose
from support import ROOT, printed, published_files, reference

from econrep.audit.run import audit_part
from econrep.catalogue import PACKAGE, read_parts
from econrep.estimation.factor_model import FactorModel
from econrep.estimation.state_space.likelihood import fit
from econrep.estimation.state_space.smoother import smoothed_terms
from econrep.studies.chiba.late_smoother import zero_start
from econrep.studies.chiba.monte_carlo import programs, simulation, story, tables
from econrep.studies.chiba.monte_carlo.batch import Batch, Outcomes
from econrep.studies.chiba.monte_carlo.designs import DESIGNS, EXPERIMENTS, Design
from econrep.studies.chiba.monte_carlo.from_print.goodness_of_fit import chiba_2_fit

SAMPLE = np.loadtxt(ROOT / "tests/reference/chiba_sample.csv", delimiter=",", skiprows=1)
#: From the count of restrictions in section 2.4
DF = {"linear_dependency": 5, "weak_exogeneity": 3, "omitted_variable": 3}
PUBLISHED = published_files("chiba_2_*")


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


@given(st.integers(0, 400), st.integers(1, 3000), st.sampled_from([500, 1500, 10**6]))
def test_batches_hold_each_replication_once(first, count, dates):
    indices = range(first, first + count)
    parts = simulation.batches(Design(dates), indices)
    assert [index for part in parts for index in part] == list(indices)


def test_how_jobs_are_split_does_not_matter(monkeypatch):
    monkeypatch.setattr(simulation, "RIVAL_REPLICATIONS", 30)
    whole, part = (simulation.run("T1000", 1, first, 40)[1] for first in (0, 25))
    for key in whole:
        # This one divides by a variance that is nearly zero.
        rtol = 0.2 if key == programs.SCORES_FIRST.key("weak_exogeneity") else 0
        assert_allclose(whole[key].statistics[25:], part[key].statistics, rtol, atol=0.05)
    assert [len(whole[f"weak_exogeneity/{key}"].statistics) for key in ("author", "smoother")] == [
        40,
        30,
    ]


def test_a_jobs_rough_fits_give_the_statistics_and_the_boundary_of_tight_ones():
    design = Design(500, sigma31=0.3)
    job = simulation.run(design.name, 1, 200, 300)[1]
    tests = ["linear_dependency", "weak_exogeneity"]
    for test, tight in simulation.replicate(design, 1, range(200, 300), tests).items():
        assert_allclose(job[test].statistics, tight.statistics, rtol=0.03)
        assert tight.on_boundary.sum() > 1
        assert_array_equal(job[test].on_boundary, tight.on_boundary)


def test_a_simulation_leaves_numpys_buffer_as_it_was():
    with np.errstate():
        np.setbufsize(4096)
        simulation.replicate(Design(500), 1, range(2), ["linear_dependency"])
        assert np.getbufsize() == 4096


@pytest.mark.parametrize("tests", [list(DF), *([test] for test in DF)])
def test_both_readings_agree_with_separate_programs_on_one_sample(tests):
    batch = Batch(SAMPLE[None, :, :3], SAMPLE[None, :, 3:], tests)
    by = programs.TEXT, programs.AUTHOR, programs.BLOCK_NULL
    found = {program.key(test): batch.outcomes(test, program) for program in by for test in tests}
    exact = {key: test["LM_exact"] for key, test in reference("chiba_sample")["tests"].items()}
    # The author's are from a date-by-date filter and smoother written outside this project.
    expected = {
        "linear_dependency": exact["LD/block"],
        "weak_exogeneity": exact["WE/tri"],
        "weak_exogeneity/block": exact["WE/block"],
        "omitted_variable": exact["OV/block"],
        "linear_dependency/block": exact["LD/block"],
        "omitted_variable/block": exact["OV/block"],
        "linear_dependency/author": 8.976,
        "weak_exogeneity/author": 3.303,
        "omitted_variable/author": 1.250,
    }
    assert {key: outcomes.statistics[0] for key, outcomes in found.items()} == pytest.approx(
        {key: value for key, value in expected.items() if key.split("/")[0] in tests}, abs=3e-3
    )


@pytest.mark.parametrize(
    ("program", "hypothesis", "first_state"),
    [
        (programs.RIGHT_DATE, "linear_dependency", zero_start(2)),
        (programs.STATIONARY, "linear_dependency", None),
        (programs.OWN_NULL, "weak_exogeneity_2", None),
    ],
)
def test_each_step_undoes_its_own_departure(program, hypothesis, first_state):
    model, y = FactorModel((2, 1), (1, 1)), SAMPLE[:, :3]
    zero = model.restrictions(hypothesis)[0]
    null = fit(model, y, start=model.start(y), zero=zero, first_state=first_state)
    tested = model.restrictions("weak_exogeneity_2")[1]
    unfitted = [name for name in zero if name not in tested]
    G = smoothed_terms(null.filtered, null.derivatives(unfitted + tested))[1:]
    G1, G2 = G[:, -3:], G[:, :-3]
    rest = G1 - G2 @ np.linalg.lstsq(G2, G1)[0]
    total = (G1 if program.projected else rest).sum(axis=0)
    found = Batch(y[None], SAMPLE[None, :, 3:], list(DF)).outcomes("weak_exogeneity", program)
    expected = total @ np.linalg.solve(rest.T @ rest, total)
    assert found.statistics[0] == pytest.approx(expected, abs=3e-3)


def test_the_authors_null_has_the_likelihood_of_a_separate_program():
    model, y = FactorModel((2, 1), (1, 1)), SAMPLE[:, :3]
    zero = model.restrictions("linear_dependency")[0]
    null = fit(model, y, start=model.start(y), zero=zero, first_state=zero_start(2))
    assert null.log_likelihood == pytest.approx(-2711.2344, abs=1e-4)


def test_exact_scores_give_the_nominal_size_and_the_authors_program_the_published():
    outcomes = simulation.run("T1000", 7, 0, 1000)[1]
    size = {
        test: tables.rates(found, DF[test.split("/")[0]])["10"].value
        for test, found in outcomes.items()
    }
    assert_allclose([size[test] for test in DF], 10, atol=4)
    # The means of the published tables, within about three standard errors.
    assert_allclose([size[f"{test}/author"] for test in DF], [13.1, 19.8, 2.4], atol=3.5)
    assert size["linear_dependency/smoother"] < 8
    assert not any(outcomes[test].failed.any() for test in DF)
    assert outcomes["linear_dependency/author"].failed.mean() < 0.02


def outcomes_of(statistics):
    count = len(statistics)
    return Outcomes(np.array(statistics), np.ones(count, bool), *np.zeros((2, count), bool))


def made_up_jobs(count=1000, matching=(programs.AUTHOR,)):
    """The `matching` programs give the published rates exactly, the others their nominal size."""
    jobs = {name: (name, {}) for name in DESIGNS}
    # Every fifth first, so that the first 200 are spread evenly too.
    order = np.argsort((np.arange(count) + 3) % 5, kind="stable")
    quantiles = (order + 0.5) / count
    for table, (_, test, _, designs) in EXPERIMENTS.items():
        nominal = chi2.isf(quantiles, DF[test])
        values = chi2.isf([0.005, 0.03, 0.07, 0.5], DF[test])
        for design in designs:
            shares = [
                printed()[table, design.name, level].value / 100 for level in ("1", "5", "10")
            ]
            published = values[np.searchsorted(shares, quantiles)]
            for program in programs.PROGRAMS:
                statistics = published if program in matching else nominal
                jobs[design.name][1][program.key(test)] = outcomes_of(statistics)
    return jobs


def told(jobs):
    names = [*EXPERIMENTS, "chiba_2_departures", "chiba_2_sizes"]
    built = {name: getattr(tables, name)(jobs, 1) for name in names}
    built["chiba_2_fit"] = chiba_2_fit(jobs, PUBLISHED, 1)
    (part,) = read_parts([PACKAGE / "studies/chiba/monte_carlo/about.yaml"])
    tally = audit_part(part, built, printed())
    return built, tally, story.story(built, tally)


def test_each_table_has_its_degrees_of_freedom_and_scores_the_authors_program():
    built, tally, said = told(made_up_jobs())
    for name in EXPERIMENTS:
        assert set(built[name].column("5", "text").values()) == {5}
    score = tally.of(repeats=True)
    assert (score.total, score.verdicts["exact"], tally.of().total) == (324, 324, 300)
    fit_table = built["chiba_2_fit"]
    groups = ("all", "flagged", "held_out")
    assert [fit_table.column("rows")[row] for row in groups] == [102, 6, 37]
    assert fit_table.column("author")["all"] == 0
    assert fit_table.column("smoother")["all"] > 10 * fit_table.column("smoother_df")["all"]
    assert 0 < fit_table.column("late")["all"] < 30  # The first 200 alone give rounded rates.
    assert tally.claims["too_seldom"].is_artefact
    sizes = built["chiba_2_sizes"].sizes
    assert [(size.rejections, size.draws) for size in sizes] == [(900, 18000)] * 3
    assert {key for size in sizes for key in size.claims} < set(tally.claims)
    assert said.holds and "misdates" in said.recovered
    assert "matches all 110 rates" in said.held_out and "is not rejected" in said.held_out
    assert set(said.key_numbers.values()) < set(printed())
    assert "falls when we correct the smoother's date" in prose(said)


def test_the_story_blames_the_departure_that_moves_the_sizes():
    steps = programs.AUTHOR, programs.RIGHT_DATE
    built, _, said = told(made_up_jobs(matching=steps))
    cells = [cell for _, column, _, cell in built["chiba_2_departures"].cells() if column in DF]
    assert {cell.draws[0] for cell in cells} == {18 * 200}
    text = prose(said)
    assert "falls when we correct the filter's start, and rises when" in text
    assert "correct the smoother's date" not in text and "the fitted null" not in text
    # A rival fits as well, so nothing is called recovered.
    assert not said.recovered and "does not settle" in text


def test_fewer_replications_than_the_thesis_are_not_scored_and_test_no_claim():
    built, tally, said = told(made_up_jobs(999))
    assert built["chiba_2_3"].off_design == "replications is 999, the paper's is 1000"
    assert set(tally.of().verdicts) <= {"not_scored"}
    for claim in tally.claims.values():
        assert (claim.replicated.verdict, claim.sound.verdict) == ("untested", "untested")
    assert "too few replications" in said.holds and (said.recovered, said.held_out) == ("", "")
    assert "when we correct" not in prose(said) and "spurious" not in prose(said)
    assert not tables.chiba_2_7(made_up_jobs(1001), 1).off_design


def test_the_story_is_told_when_a_designs_only_fit_fails():
    jobs = made_up_jobs(1)
    jobs["T500_phi31=0.2"][1][programs.AUTHOR.key("weak_exogeneity")] = outcomes_of([np.nan])
    _, tally, said = told(jobs)
    assert "every fit failed" in tally.claims["link_power"].this_run.why
    assert "rates are rough" in prose(said)


def test_boundary_and_failed_fits_are_counted_and_only_the_failed_left_out():
    found = Outcomes(
        np.array([99, 99, 99, 0, 0, np.nan]),
        np.array([1, 1, 0, 1, 1, 1], bool),
        np.array([1, 0, 0, 0, 0, 0], bool),
        np.ones(6, bool),
    )
    both = dict.fromkeys(("linear_dependency", "linear_dependency/author"), found)
    table = tables.chiba_2_2({name: (name, both) for name in DESIGNS}, 1)
    row = [table.column(name)["T500"] for name in ("5", "se(5)", "boundary", "failed")]
    assert row == [50, 25, 1, 2]


def test_the_phi31_designs_lie_inside_the_null():
    table = tables.chiba_2_identification(1)
    assert_allclose(list(table.column("phi31").values()), [0, 0, 0], atol=1e-12)
    assert table.column("rotated") == pytest.approx(table.column("true"), abs=1e-8)
    assert min(table.column("phi12").values()) > 0.09
