"""What the report says of chapter 3. Each sentence is chosen by the numbers that it rests on."""

from collections.abc import Iterable, Mapping
from statistics import fmean

from econrep.model.claims import Numbers, numbers_of
from econrep.model.story import Section, Story
from econrep.model.table import Table
from econrep.model.verdicts import Score, Tally
from econrep.studies.cells import LEVEL
from econrep.studies.chiba.apt.claims import significant
from econrep.studies.chiba.apt.factors import FACTORS
from econrep.studies.chiba.apt.tables import TABLES

_CAUSES = "chiba_3_causes"
_DESCRIPTIVE_CLAIMS = ("fat_tails", "skewness", "correlation")
_VERBS = {"holds": "holds", "mixed": "is mixed", "fails": "fails", "untested": "is untested"}


def _listed(names: Iterable[str]) -> str:
    *others, last = list(names) or ["no factor"]
    return f"{', '.join(others)} and {last}" if others else last


def _scored(score: Score, column: str = "") -> Score:
    left_out = ("not_scored", "calibrated")
    return Score(
        [
            line
            for line in score.lines
            if line.column.endswith(column) and line.verdict not in left_out
        ]
    )


def _share(score: Score) -> str:
    return f"{score.agreeing} of {score.total}"


def _what_replicates(tables: Mapping[str, Table], tally: Tally) -> str:
    if reason := tables["chiba_3_2"].off_design:
        return f"This run is not scored against the print: {reason}."
    described = _scored(tally.of("chiba_3_2", "chiba_3_3", "chiba_3_4"))
    exposures = _scored(tally.of(*TABLES), "exposure")
    text = (
        f"Within tolerance are {_share(described)} descriptive statistics, those that calibrate "
        f"our inflation series aside, {_share(exposures)} exposures and "
        f"{_share(_scored(tally.of('chiba_3_9'), 'statistic'))} tests for omitted factors."
    )
    late = [period for name, period in TABLES.items() if tables[name].off_design]
    if late:
        text += f" These data start too late to score the estimates of periods {_listed(late)}."
    return text


def _is_recovered(numbers: Numbers) -> bool:
    """Whether the author's two changes at least halve the gap to the print in every period."""
    before, after = (numbers.column(_CAUSES, column) for column in ("modern", "author"))
    return bool(after) and all(gap < before.get(period, 0) / 2 for period, gap in after.items())


def _method(numbers: Numbers) -> str:
    before, after = (fmean(numbers.column(_CAUSES, key).values()) for key in ("modern", "author"))
    text = (
        "Fixing every noise variance at one, and starting the latent factor at exactly zero, takes "
        f"the typical gap to the printed exposures from {before:.2f} to {after:.2f}."
    )
    if not _is_recovered(numbers):
        return f"{text} On these data that does not show how the tables were made."
    return (
        f"{text} The chapter describes neither step. We tried a handful of specifications and "
        "fitted no constant of the estimator to the print; this is strong evidence, but not sight "
        "of the program."
    )


def _negations(numbers: Numbers, tally: Tally) -> str:
    negated, claimed = (numbers.column(_CAUSES, column) for column in ("reversed", "claimed"))
    if not any(negated.values()):
        return "No observed factor's printed exposures point against ours."
    exposures, count = _scored(tally.of(*TABLES), "exposure"), len(FACTORS) * len(negated)
    return (
        f"Of the observed factors' {count} columns, {sum(negated.values()):.0f} point against "
        "ours, as if negated together with their premia, which leaves the products alone. With the "
        f"latent factor's arbitrary sign, this explains {exposures.causes['sign']} of the "
        f"{exposures.differing} exposures that differ. Once it is undone, "
        f"{sum(claimed.values()):.0f} of the {count} printed premia have the claimed sign."
    )


def _premia(numbers: Numbers) -> str:
    p_values = numbers.column(_CAUSES, "p")
    if not p_values:
        return ""
    kept = sum(p > LEVEL for p in p_values.values())
    return (
        f"In {kept} of {len(p_values)} periods a likelihood ratio cannot tell the printed premia, "
        f"signs undone, from ours (the least p-value is {min(p_values.values()):.2f})."
    )


def _open_tests(numbers: Numbers, tally: Tally) -> str:
    within, tests = numbers.column("chiba_3_lead", "within"), tally.of("chiba_3_9")
    if not within or not tests.differing:
        return ""
    return (
        f"For the tests, one form of the statistic brings {sum(within.values()):.0f} within "
        "tolerance, but it was picked from thousands and stays a lead."
    )


def _sound_method(tables: Mapping[str, Table], tally: Tally) -> str:
    sound = Numbers(numbers_of(tables, "sound"))
    signs, fewer = (tally.claims[key].sound for key in ("signs", "fewer"))
    text = (
        f"With free variances and a stationary start, the claim of stable signs "
        f"{_VERBS[signs.verdict]}: {signs.why}"
    )
    if tally.claims["factors"].sound.verdict != "untested":
        text += (
            " Over the whole sample, tests with the expected information find "
            f"{_listed(significant(sound, 'A'))} significant at 5%."
        )
    return f"{text} The claim that fewer factors matter over time {_VERBS[fewer.verdict]}."


def _later(table: Table, tally: Tally) -> str:
    numbers = Numbers(numbers_of({"": table}))
    model, plain = (
        [name for name, p in numbers.column("", column).items() if name in FACTORS and p < LEVEL]
        for column in ("p_later", "p_regression")
    )
    check = "agrees" if plain == model else f"finds {_listed(plain)}"
    held = sum(tally.claims[key].later.verdict == "holds" for key in _DESCRIPTIVE_CLAIMS)
    return (
        f"From {table.reruns[0].label} the tests find {_listed(model)} significant, and a plain "
        f"regression {check}. Of the {len(_DESCRIPTIVE_CLAIMS)} descriptive claims, {held} hold."
    )


def story(tables: Mapping[str, Table], tally: Tally) -> Story:
    numbers = Numbers(numbers_of(tables))
    sections = [
        Section(
            "The question",
            [
                "Are macroeconomic risks priced in six stock portfolios that also share a latent "
                "factor? The thesis finds premia of stable sign, and that production growth (MP) "
                "and inflation news (UI, DEI) move returns, though fewer factors do so over time."
            ],
        ),
        Section("What replicates", [_what_replicates(tables, tally)]),
    ]
    if numbers.column(_CAUSES, "author") and numbers.column(_CAUSES, "modern"):
        rest = f"{_premia(numbers)} {_open_tests(numbers, tally)}".strip()
        paragraphs = [_method(numbers), f"{_negations(numbers, tally)} {rest}".strip()]
        sections.append(Section("Why the rest differs", paragraphs, ["chiba_fig_3_causes"]))
    sections += [
        Section("A sound method", [_sound_method(tables, tally)]),
        Section(
            "Later data",
            [_later(tables["chiba_3_later"], tally)],
            ["chiba_3_later", "chiba_fig_3_later"],
        ),
    ]
    verdicts = [tally.claims[key].replicated.verdict for key in (*_DESCRIPTIVE_CLAIMS, "signs")]
    holds = (
        f"Of {len(_DESCRIPTIVE_CLAIMS)} claims that describe the returns and factors, "
        f"{verdicts[:-1].count('holds')} hold; the claim that macroeconomic risk premia keep "
        f"their signs {_VERBS[verdicts[-1]]}."
    )
    negated = sum(numbers.column(_CAUSES, "reversed").values())
    recovered = (
        "The printed risk exposures follow from unit noise variances and a filter started at zero"
        + (f"; {negated:.0f} columns are printed negated." if negated else ".")
    )
    tests = _scored(tally.of("chiba_3_9"), "statistic")
    unexplained = tests.causes["unexplained"]
    still_open = (
        f"Of {tests.total} printed tests for omitted factors, {unexplained} differ without a "
        "known cause."
    )
    return Story(
        holds,
        recovered if _is_recovered(numbers) else "",
        still_open if unexplained else "",
        sections,
    )
