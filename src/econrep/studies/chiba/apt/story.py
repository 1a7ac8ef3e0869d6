"""What the report says of chapter 3. Each sentence is chosen by the numbers that it rests on."""

from collections.abc import Iterable, Mapping
from statistics import fmean

from econrep.model.claims import Numbers, Outcome, judged, numbers_of
from econrep.model.story import DIFFERS, LATER, REPLICATES, SOUND, Section, Story
from econrep.model.table import Table
from econrep.model.verdicts import Score, Tally
from econrep.model.wording import counted, dates, listed, sentences, some_of, verdict
from econrep.studies.cells import LEVEL
from econrep.studies.chiba.apt.claims import significant
from econrep.studies.chiba.apt.factors import FACTORS
from econrep.studies.chiba.apt.tables import TABLES

_CAUSES = "chiba_3_causes"
_DESCRIPTIVE_CLAIMS = ("fat_tails", "skewness", "correlation")
_NAMES = {
    "MP": "monthly production growth",
    "YP": "yearly production growth",
    "UTS": "the term spread",
    "UI": "unexpected inflation",
    "DEI": "the change in expected inflation",
}


def _named(factors: Iterable[str]) -> str:
    return listed((_NAMES[name] for name in factors), "no factor")


def _description(outcomes: Iterable[Outcome]) -> str:
    """One verdict for the claims that describe the data."""
    cases = (outcome.verdict == "holds" for outcome in outcomes if outcome.verdict != "untested")
    return verdict(judged(cases, ""))


def _scored(score: Score, column: str = "") -> Score:
    left_out = ("not_scored", "calibrated")
    return Score(
        [
            line
            for line in score.lines
            if line.column.endswith(column) and line.verdict not in left_out
        ]
    )


def _replication(tables: Mapping[str, Table], tally: Tally) -> Section:
    if reason := tables["chiba_3_2"].off_design:
        return Section(REPLICATES, [f"This run is not scored against the print: {reason}."])
    described, exposures, tests = (
        some_of(score.agreeing, score.total, nouns)
        for score, nouns in (
            (_scored(tally.of("chiba_3_2", "chiba_3_3", "chiba_3_4")), "descriptive statistics"),
            (_scored(tally.of(*TABLES), "exposure"), "exposures"),
            (_scored(tally.of("chiba_3_9"), "statistic"), "tests"),
        )
    )
    late = [period for name, period in TABLES.items() if tables[name].off_design]
    text = sentences(
        f"We match {described}, not counting those from which we calibrated expected inflation. "
        f"With the estimator described next we match {exposures}, and {tests} of whether a factor "
        "can be left out.",
        f"These data start too late to score the estimates of the thesis's "
        f"period{'s' * (len(late) > 1)} {listed(late)}, which those counts omit." * bool(late),
    )
    return Section(REPLICATES, [text])


def _is_recovered(numbers: Numbers) -> bool:
    """Whether the author's two changes at least halve the gap to the print in every period."""
    before, after = (numbers.column(_CAUSES, column) for column in ("modern", "author"))
    return bool(after) and all(gap < before.get(period, 0) / 2 for period, gap in after.items())


def _method(numbers: Numbers) -> str:
    before, after = (fmean(numbers.column(_CAUSES, key).values()) for key in ("modern", "author"))
    return sentences(
        f"Maximum likelihood misses the printed exposures by a typical {before:.2f}, signs aside. "
        f"The gap becomes {after:.2f} if we fix the variance of every portfolio's own noise at one "
        "and start the latent factor at exactly zero ([chiba_fig_3_causes]).",
        "The chapter describes neither step. We tried only a handful of specifications and tuned "
        "no constant of the estimator, so the evidence is strong, though we have not seen the "
        "author's code."
        if _is_recovered(numbers)
        else "On these data that does not show how the tables were made.",
    )


def _signs(numbers: Numbers) -> str:
    negated, claimed, p_values = (
        numbers.column(_CAUSES, column).values() for column in ("reversed", "claimed", "p")
    )
    count, kept = len(FACTORS) * len(negated), sum(p > LEVEL for p in p_values)
    return sentences(
        f"The printed exposures have the opposite sign to ours in "
        f"{some_of(sum(negated), count, 'columns')}. Reversing a column together with its premium "
        "leaves expected returns unchanged, but it matters for the conclusion: with the reversals "
        f"undone, the claimed sign is found in {some_of(sum(claimed), count, 'printed premia')}."
        if any(negated)
        else "No observed factor's printed exposures have the opposite sign to ours.",
        "The data say little about the premia in any case. The printed ones, reversals undone, "
        f"pass a likelihood-ratio test in {some_of(kept, len(p_values), 'periods')}."
        * (2 * kept > len(p_values)),
    )


def _differences(numbers: Numbers, tally: Tally) -> Section:
    if not (numbers.column(_CAUSES, "author") and numbers.column(_CAUSES, "modern")):
        return Section(DIFFERS, ["This run cannot show how the printed tables were made."])
    lead = (
        "For the tests we have only a lead: a form of the statistic that we picked from thousands "
        "for its fit to the print, and do not count as a cause."
    )
    has_lead = numbers.column("chiba_3_lead", "within") and tally.of("chiba_3_9").differing
    paragraphs = [_method(numbers)]
    if _is_recovered(numbers):  # Else our exposures are no measure of the printed signs.
        paragraphs.append(sentences(_signs(numbers), lead * bool(has_lead)))
    return Section(DIFFERS, paragraphs, ["chiba_fig_3_causes"])


def _sound(tables: Mapping[str, Table], tally: Tally) -> Section:
    sound = Numbers(numbers_of(tables, "sound"))
    signs, fewer = (tally.claims[key].sound for key in ("signs", "fewer"))
    text = sentences(
        "We estimate the noise variances, and start the latent factor from its stationary "
        f"distribution. The claim that the premia keep their signs then {verdict(signs)}. The "
        "thesis's form of the test rejects too often in a model this large, so we use one based "
        "on the expected information.",
        "Over the whole sample, with the factors as the author built them, returns respond to "
        f"{_named(significant(sound, 'A'))}."
        if tally.claims["factors"].sound.verdict != "untested"
        else "",
        f"The claim that fewer factors matter as time goes by {verdict(fewer)}.",
    )
    return Section(SOUND, [text])


def _later(table: Table, tally: Tally) -> Section:
    numbers = Numbers(numbers_of({"": table}))
    model, plain = (
        [name for name, p in numbers.column("", column).items() if name in FACTORS and p < LEVEL]
        for column in ("p_later", "p_regression")
    )
    check = "agrees" if plain == model else f"points to {_named(plain)}"
    text = (
        f"From {dates(table.reruns[0].label)} returns respond to {_named(model)} by that test, "
        f"and a plain regression {check} ([chiba_3_later]). [chiba_fig_3_later] follows each "
        "factor through time. Chiba's description of the data, such as fat-tailed returns, "
        f"{_description(tally.claims[key].later for key in _DESCRIPTIVE_CLAIMS)} there."
    )
    return Section(LATER, [text], ["chiba_3_later", "chiba_fig_3_later"])


def story(tables: Mapping[str, Table], tally: Tally) -> Story:
    numbers, claims = Numbers(numbers_of(tables)), tally.claims
    described = _description(claims[key].replicated for key in _DESCRIPTIVE_CLAIMS)
    negated = any(numbers.column(_CAUSES, "reversed").values())
    left = _scored(tally.of("chiba_3_9"), "statistic").causes["unexplained"]
    return Story(
        f"Chiba's description of the data {described}; his claim that risk premia keep "
        f"their signs {verdict(claims['signs'].replicated)}.",
        "Chiba's stock-pricing tables match a simpler estimator than the one described"
        f"{', with some signs reversed' * negated}." * _is_recovered(numbers),
        f"We cannot account for {counted(left, 'printed test statistic')}." * bool(left),
        [
            _replication(tables, tally),
            _differences(numbers, tally),
            _sound(tables, tally),
            _later(tables["chiba_3_later"], tally),
        ],
    )
