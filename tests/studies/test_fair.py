"""Our equations on the chapter's sample and later ones, his of 2018, the claims and the story."""

from copy import deepcopy
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from linearmodels.iv import IV2SLS
from stories import prose
from support import ROOT, dataset, gaps, printed, published_files

from econrep.audit.compare import audit_table
from econrep.audit.run import audit_part
from econrep.catalogue import read_parts
from econrep.errors import InputError
from econrep.estimation.single_equation.estimators import two_stage
from econrep.estimation.single_equation.stability import andrews_ploberger
from econrep.model.source import Source
from econrep.model.table import Cell, Missing
from econrep.model.wording import some_of
from econrep.printed.numbers import Number
from econrep.studies.fair import critical_values, later, practice, sizes, tables
from econrep.studies.fair.checks import checks
from econrep.studies.fair.claims import CLAIMS
from econrep.studies.fair.from_print.causes import fair_causes
from econrep.studies.fair.recursive import simulate
from econrep.studies.fair.story import story

FOLDER = ROOT / "src/econrep/studies/fair"
MODEL = FOLDER / "us_model_2018.yaml"
PUBLISHED = published_files("fair_2018")
INPUTS = FOLDER / "us_equations.yaml", dataset("us_quarterly"), dataset("age_shares")


@pytest.fixture(scope="module")
def sample():
    return later.estimate_later(*INPUTS)


@pytest.fixture(scope="module")
def results(sample):
    estimated = tables.estimate_us(*INPUTS)
    model = MODEL, dataset("fair_model")
    book = tables.fair_2018(*model, 1)
    with pytest.MonkeyPatch.context() as patch:
        for module, draws in ((critical_values, 10_000), (later, 19), (sizes, 19)):
            patch.setattr(module, "DRAWS", draws)
        return {
            "fair_4_1": critical_values.fair_4_1(1),
            "fair_lambda": critical_values.fair_lambda(1),
            "fair_2018": book,
            "fair_causes": fair_causes(*model, book, []),
            "fair_us": tables.fair_us(estimated, 1),
            "fair_weights": practice.fair_weights(estimated),
            "fair_iteration": practice.fair_iteration(estimated),
            "fair_adjustment": practice.fair_adjustment(estimated),
            "fair_later": later.fair_later(sample, 1),
            "fair_sizes": sizes.fair_sizes(sample, 1),
        }


def told(results):
    tally = audit_part(read_parts([FOLDER / "about.yaml"])[0], results, printed())
    return tally, story(results, tally)


def test_the_readings_differ_in_the_timing_of_the_instruments(results):
    text, author = (results["fair_us"].column("statistic", each) for each in ("text", "author"))
    assert text["housing/test/Leads +1"] < 0.01 < 1 < author["housing/test/Leads +1"]
    assert text["services/test/Leads +1"] == author["services/test/Leads +1"]


def test_aps_p_value_counts_the_coefficients_that_change(results):
    table, row = results["fair_us"], "bill_rate/test/AP 1970Q1 to 1979Q4"
    assert table.column("df")[row] == 8
    for row, p_value in table.column("p").items():
        if "/AP " in row:
            count, statistic = str(int(table.column("df")[row])), table.column("statistic")[row]
            for level in (5, 1):
                critical = printed()["fair_4_1", count, str(level)].value
                assert abs(statistic - critical) < 0.3 or (p_value < level / 100) == (
                    statistic > critical
                )


def test_m_is_positive_definite_where_its_test_is_defined(results):
    table = results["fair_weights"]
    for form in ("homoskedastic", "general"):
        least = table.column(f"least {form}")
        assert len(least) == 12
        assert [row for row in least if least[row] > 0] == list(table.column(form))


def imports(first, last):
    """The left side, the exogenous and endogenous regressors, and the other instruments."""
    f = dataset("us_quarterly").frame
    im, y, gov, ex = (
        np.log(f[name] / f.cnp16ov) for name in ("impgsc1", "gdpc1", "gcec1", "expgsc1")
    )
    price = np.log(f.gdp / f.gdpc1 / (f.impgs / f.impgsc1))
    growth = [400 * np.log(f[name]).diff() for name in ("pcectpi", "m1")]
    lagged = [each.shift() for each in (y, price, gov, ex, *growth, f.unrate, f.tb3ms, f.gs10)]
    parts = [im], [im * 0 + 1, im.shift()], [y, price], lagged
    return [pd.concat(part, axis=1)[first:last] for part in parts]


@pytest.mark.parametrize(
    ("column", "dates"), [("earlier", ("1954Q1", "1993Q2")), ("later", ("1993Q3", "2019Q4"))]
)
def test_the_slopes_agree_with_linearmodels(results, column, dates):
    arrays = (part.to_numpy() for part in imports(*dates))
    theirs = IV2SLS(*arrays).fit(cov_type="robust", debiased=True)
    ours = [results["fair_later"].column(name)["imports"] for name in (column, f"se({column})")]
    assert ours == pytest.approx([theirs.params.iloc[2], theirs.std_errors.iloc[2]], rel=1e-6)


def plain_break_test(date, left_out):
    """The score test of the imports equation, from two least-squares regressions."""
    parts = [part.drop(left_out) for part in imports("1954Q1", "2019Q4")]
    y, exogenous, endogenous, others = (part.to_numpy() for part in parts)
    x, z = np.hstack([exogenous, endogenous]), np.hstack([exogenous, others])
    errors = IV2SLS(y, exogenous, endogenous, others).fit().resids.to_numpy()
    after = (parts[0].index >= date)[:, None]
    both = np.hstack([z, after * z])
    fitted, change = (both @ np.linalg.lstsq(both, each)[0] for each in (x, after * x))
    scores = (change - fitted @ np.linalg.lstsq(fitted, change)[0]) * errors[:, None]
    return scores.sum(axis=0) @ np.linalg.solve(scores.T @ scores, scores.sum(axis=0))


def test_the_later_break_tests_and_their_dates_agree_with_a_plain_calculation(results):
    table = results["fair_later"]
    assert table.column("chi2")["imports"] == pytest.approx(plain_break_test("1993Q3", []), 1e-5)
    path = np.array([plain_break_test(f"{year}Q3", []) for year in range(1983, 2003)])
    assert table.column("AP")["imports"] == pytest.approx(np.log(np.exp(path / 2).mean()), 1e-5)


def test_the_checks_of_fragility_leave_out_the_dates_that_they_name(sample):
    parts = sample.subsamples(two_stage(sample.after["imports"]))
    left_out = [("2008Q2", "2009Q1"), ("2006Q4", "2019Q4"), ("1993Q3", "2006Q3")]
    assert [part.span for part in parts] == [
        "2008Q2 to 2009Q1",
        "1993Q3 to 2006Q3",
        "2006Q4 to 2019Q4",
    ]
    for part, dates in zip(parts, left_out, strict=True):
        ours = sample.statistics([sample.across["imports"]], sample.kept(part))[0, 0]
        assert ours == pytest.approx(
            plain_break_test("1993Q3", pd.period_range(*dates, freq="Q")), 1e-5
        )


@pytest.mark.parametrize(("name", "tolerance"), [("bill_rate", 1e-6), ("housing", 0.02)])
def test_the_batched_test_is_the_librarys_with_a_dummy_and_with_rho(sample, name, tolerance):
    equation = sample.across[name]
    theirs = andrews_ploberger(
        equation, sample.window(equation.sample[-1])[::4], covariance="robust"
    )
    assert sample.statistics([equation])[0] == pytest.approx(
        [theirs.path[10], theirs.statistic], tolerance
    )


@pytest.mark.parametrize("name", ["housing", "bill_rate"])
def test_a_simulated_sample_obeys_the_equation_and_has_its_own_lags(sample, name):
    equation = sample.across[name]
    fit, rows = two_stage(equation), equation.sample
    *_, drawn = simulate(equation, 3, np.random.default_rng(1))
    lag = next(at for at, term in enumerate(equation.names) if term in ("IH(-1)", "RS(-1)"))
    assert drawn.x[rows, lag] == pytest.approx(np.roll(drawn.y, 1)[rows])
    errors = drawn.y - drawn.x @ fit.coefficients[: drawn.x.shape[1]]
    signs = (errors - fit.rho.sum() * np.roll(errors, 1))[rows] / fit.residuals
    assert np.abs(signs) == pytest.approx(1, abs=1e-4) and 0.4 < np.mean(signs > 0) < 0.6


def test_the_bootstrap_holds_its_size_and_finds_the_clear_breaks(results):
    known, unknown, _ = results["fair_sizes"].sizes
    assert all(0 < size.rate < 0.15 and size.draws == 114 for size in (known, unknown))
    p = results["fair_later"].column("p")
    assert p["imports"] == p["bill_rate"] == 0.05 and p["durables"] > 0.2


def test_a_half_gives_the_claims_the_numbers_of_that_sample(results):
    rerun = next(r for r in results["fair_later"].reruns if r.label == "2006Q4 to 2019Q4")
    estimated = tables.estimate_us(*INPUTS, "2006Q4", "2019Q4")
    for name, column in (("fair_weights", "least general"), ("fair_iteration", "global")):
        for row, value in getattr(practice, name)(estimated).column(column).items():
            assert rerun.numbers[name, row, column] == pytest.approx(value, abs=1e-6)


def test_the_settings_give_the_later_sample_too(results):
    table = tables.fair_us(tables.estimate_us(*INPUTS, "1993Q3", "2019Q4"), 1)
    slope = results["fair_later"].column("later")["bill_rate"]
    assert table.column("2SLS")["bill_rate/INFL"] == pytest.approx(slope)
    assert "bill_rate/MONEY7982" not in table.column("2SLS")
    assert "imports/test/Break at 2006Q4" in table.column("statistic")
    assert "fair_start is 1993Q3" in table.off_design and not results["fair_us"].off_design


@pytest.mark.parametrize(
    ("start", "end", "cause"),
    [
        ("1954Q1", "2030Q1", r"outside the data.* allow 195\dQ\d to 2021Q2"),
        ("1940Q1", "1993Q2", "outside the data"),
        ("1990Q1", "1980Q1", "fewer than 32 quarters"),
    ],
)
def test_an_impossible_sample_is_refused(start, end, cause):
    with pytest.raises(InputError, match=cause):
        tables.estimate_us(*INPUTS, start, end)


@pytest.mark.parametrize(
    ("last", "end", "kind"), [("2022Q3", "2021Q2", "user"), ("1995Q4", "2019Q4", "stand-in")]
)
def test_a_users_file_extends_the_later_sample_or_gives_way(last, end, kind):
    path, data, ages = INPUTS
    own = replace(data, frame=data.frame[:last], source=Source("user", ()), stand_in=data)
    found = later.estimate_later(path, own, ages)
    assert (str(found.end), found.estimated.source.kind) == (end, kind)


def numbers(table, column, values):
    return {(table, f"e/{at}", column): value for at, value in enumerate(values)}


COUNT = numbers("fair_adjustment", "tests", [5, 5])
BASE = {("fair_4_1", "1", "5"): 2.0}
#: For each claim, numbers on which it must hold, and numbers on which it must fail
CASES = {
    "degrees_of_freedom": [
        COUNT | numbers("fair_adjustment", "alike", n) for n in ([5, 4], [3, 3])
    ],
    "general_m": [numbers("fair_weights", "least general", [-1, 1, v]) for v in (-1, 1)],
    "restricted_m": [numbers("fair_weights", "least homoskedastic", [-1, 1, v]) for v in (1, -1)],
    "iteration": [numbers("fair_iteration", "solved", r) for r in ([1, 1], [1, 0])],
    "lambda": [BASE | numbers("fair_lambda", "1", v) for v in ([1.85, 2.15], [1.75, 2.25])],
}


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.key)
def test_every_rule_can_hold_and_can_fail(claim):
    assert [claim.on(case).verdict for case in CASES[claim.key]] == ["holds", "fails"]


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.key)
def test_no_rule_passes_over_a_missing_fit(claim):
    case = CASES[claim.key][0]
    assert claim.on(case | {list(case)[-1]: Missing("no fit")}).verdict == "untested"


def test_the_verdicts_and_the_story_without_fairs_file(results):
    tally, its = told(results)
    assert {claim.on_print.verdict for claim in tally.claims.values()} <= {"holds", "untested"}
    iteration, adjustment = tally.claims["iteration"], tally.claims["degrees_of_freedom"]
    assert (iteration.replicated.verdict, iteration.later.verdict) == ("holds", "holds")
    assert [trial.rerun.role for trial in iteration.fragility] == ["year", "half", "half"]
    assert (adjustment.replicated.verdict, adjustment.sound.verdict) == ("holds", "untested")
    text = prose(its)
    assert "US model" not in its.recovered and "this run did not have" in text
    assert some_of(tally.of("fair_4_1").agreeing, 28, "critical values", "his") in its.holds
    assert "in three of the six equations it stops at a local minimum" in text
    assert "Fair's sample in two of the six equations, and no check of fragility" in text


def test_the_story_off_the_design_and_with_an_oversized_test(results):
    table = results["fair_sizes"]
    changed = {
        name: replace(results[name], off_design="another sample")
        for name in ("fair_weights", "fair_iteration", "fair_adjustment")
    }
    changed["fair_sizes"] = replace(table, sizes=[replace(s, rejections=57) for s in table.sizes])
    text = prose(told(results | changed)[1])
    assert "that claim cannot be tested" in text and "We find a break" not in text
    assert "rejects 50% of true nulls" in text


def test_the_story_counts_no_breaks_if_a_test_is_undefined(results):
    table = deepcopy(results["fair_later"])
    table.panels[1].rows["imports/known"]["text"]["year"] = Cell(None)
    text = prose(told(results | {"fair_later": table})[1])
    assert "of Fair's sample are undefined" in text and text.count("We find a break") == 1


@pytest.fixture(scope="module")
def book(external):
    return tables.fair_2018(MODEL, dataset("fair_model", external), 1)


@pytest.fixture(scope="module")
def causes(book, external):
    return fair_causes(MODEL, dataset("fair_model", external), book, PUBLISHED)


def test_the_us_model_of_2018(book):
    distances = gaps("fair_2018", book)
    matched = {
        name: np.sum([gap <= tolerance for (_, column), gap in distances.items() if column == name])
        for name, tolerance in (("2SLS", 5e-6), ("t", 0.005), ("statistic", 0.01))
    }
    assert matched["2SLS"] >= 58 and matched["t"] == 60 and matched["statistic"] >= 33


def test_the_stars_and_the_break_dates_of_2018(book):
    # His bootstrapped critical values at 1%, from page 139 and pages 391-394 of the book
    critical = [17.28, 15.16, 14.90, 14.65, 24.06, 20.30, 18.92, 20.78]
    lines = list(audit_table("fair_2018", book, printed()))
    tests = [line for line in lines if line.mark]
    his = [printed()[line.address].mark == "*" for line in tests]
    assert [line.replicated > c for line, c in zip(tests, critical, strict=True)] == his
    ours = [star == (line.mark == "same") for line, star in zip(tests, his, strict=True)]
    assert ours == [p <= 0.01 for p in book.column("bootstrap p").values()]
    assert (book.level, sum(his), sum(ours)) == (1, 4, 5)
    assert [line.verdict for line in lines if line.column == "break"] == ["exact"] * 8


def test_the_causes_of_the_tests_that_differ(book, causes):
    expected = {"2/test/Leads +4": 0, "3/test/Lags": 3.328, "3/test/RHO": 2.622}
    expected |= {"3/test/Leads +8": 86.581, "4/test/Leads +1": 1.577}
    expected |= {"4/test/Leads +4": 3.581, "4/test/Leads +8": 6.031}
    assert causes.column("recipe") == pytest.approx(expected, abs=1e-3)
    lines = list(
        audit_table("fair_2018", book, printed(), list(checks(printed())), causes.evidence)
    )
    by_cause = lambda cause: [line.row for line in lines if line.cause == cause]  # noqa: E731
    assert by_cause("unexplained") == ["27/test/Leads +4", "30/test/RHO"]
    assert by_cause("misprint") == ["2/test/Leads +1"]
    assert {"3/test/Lags", "3/test/RHO", "4/test/Leads +8"} <= set(by_cause("method"))


def test_the_story_with_fairs_file(results, book, causes):
    tally, its = told(results | {"fair_2018": book, "fair_causes": causes})
    text = prose(its)
    assert "five of the seven numbers that differ" in text
    assert "all eight break dates" in text and "agrees in five of the eight" in text
    assert "two differences" in its.open and "37 lists" in its.held_out
    assert set(its.key_numbers.values()) <= {line.address for line in tally.lines}


def test_the_checks_of_the_published_numbers():
    def broken(numbers):
        return [check.address for check in checks(numbers) if not check.holds]

    rounded_twice, address = ("fair_2018", "2/test/Leads +1", "statistic"), ("fair_4_1", "9", "1")
    assert broken(printed()) == [rounded_twice]
    assert broken(printed() | {rounded_twice: Number("2.14"), address: Number("10.20")}) == [
        address
    ]
