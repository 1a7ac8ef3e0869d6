"""What the report says of chapter 4."""

from collections.abc import Mapping

from econrep.model.claims import Outcome, numbers_of
from econrep.model.story import DIFFERS, LATER, REPLICATES, SOUND, Section, Story
from econrep.model.table import Mark, Table
from econrep.model.verdicts import AGREES, Tally
from econrep.model.wording import dates, number, sentences, some_of, verdict, verdicts
from econrep.studies.chiba.yield_curve.author_factors import VARIANTS
from econrep.studies.chiba.yield_curve.nulls import DIRECTIONS, TITLES

Tables = Mapping[str, Table]
#: Recipes tried on the author's yields before this one was fixed
_RIVALS = 55
_FITTED = tuple(f"chiba_4_{table}" for table in range(2, 8))
_YIELDS = {"original": "the author's own", "stand-in": "stand-in", "user": "your"}


def _comparable(tables: Tables) -> bool:
    recipe = tables["chiba_4_recipe"]
    complete = recipe.column("agree").keys() == VARIANTS.keys()
    return complete and not recipe.off_design and recipe.source.kind != "user"


def _recovered(tables: Tables, tally: Tally) -> bool:
    """Whether the yields-only factors beat the joint model's, and do best when dated early."""
    agree, fitted = tables["chiba_4_recipe"].column("agree"), tally.of(*_FITTED)
    return (
        _comparable(tables)
        and agree["recipe"] > max(agree["aligned"], agree["cross_section"])
        and fitted.agreeing > fitted.agreeing_as_written
    )


def _directions(macro_to_yields: Outcome, yields_to_macro: Outcome) -> str:
    if macro_to_yields.verdict == yields_to_macro.verdict == "holds":
        return "the economy and the yield curve each help to predict the other"
    return (
        f"the economy's effect on yields {verdict(macro_to_yields)}, and the reverse effect "
        f"{verdict(yields_to_macro)}"
    )


def _tests(tally: Tally) -> tuple[int, int]:
    """How many of Table 4.7's statistics agree, and how many differ without a cause."""
    lines = [line for line in tally.of("chiba_4_7").lines if line.column == "statistic"]
    unexplained = sum(line.cause == "unexplained" for line in lines)
    return sum(line.verdict in AGREES for line in lines), unexplained


def _replication(tables: Tables, tally: Tally) -> Section:
    if off_design := tables["chiba_4_7"].off_design:
        return Section(REPLICATES, [f"This run is not scored against the print: {off_design}."])
    yields, fitted = tally.of("chiba_4_1"), tally.of(*_FITTED)
    exact = ", to the last digit" * (0 < yields.verdicts["exact"] == yields.agreeing)
    text = (
        f"On {_YIELDS[tables['chiba_4_1'].source.kind]} yields we match "
        f"{some_of(yields.agreeing, yields.total, 'statistics')} that describe them{exact}. The "
        "other tables rest on the estimated factors. Joint estimation, as the text describes it, "
        f"matches {some_of(fitted.agreeing_as_written, fitted.total, 'distinct numbers', 'their')}"
        f". The two-step recipe described next matches {fitted.agreeing}."
    )
    return Section(REPLICATES, [text])


def _differences(tables: Tables, tally: Tally) -> Section:
    recipe = (
        "The recipe first extracts the factors from a small model of the yields alone, started at "
        "zero and smoothed without its intercept. It dates them one month early, so that last "
        "month's factors are in truth this month's, and then runs least squares. It is the best "
        f"of about {_RIVALS} variants that we tried against Tables 4.2 to 4.6 on the author's "
        "yields, and no constant is fitted to the print."
    )
    if not _comparable(tables):
        return Section(DIFFERS, [f"{recipe} This run cannot test that recipe."])
    differ = tables["chiba_4_recipe"].column("differ")
    fitted = tally.of(*_FITTED, repeats=True)
    slips, left = fitted.causes["misprint"], fitted.causes["unexplained"]
    stand_in = tables["chiba_4_1"].source.kind == "stand-in"
    evidence = (
        f"Counting repeats, we miss {differ['recipe']:.0f} printed numbers with it, against "
        f"{differ['cross_section']:.0f} with the usual month-by-month factors "
        f"([chiba_fig_4_recipe]), {differ['stationary']:.0f} without the zero start and "
        f"{differ['aligned']:.0f} without the shift of dates. The evidence on the intercept is "
        f"weaker: keeping it, we miss {differ['intercept']:.0f}. Table 4.7 played no part in the "
        f"choice, and we match {some_of(_tests(tally)[0], len(TITLES), 'test statistics', 'its')}."
    )
    rest = sentences(
        f"The print itself accounts for {some_of(slips, fitted.differing, 'misses', 'our')}: it "
        "contradicts itself through such slips as swapped variances, a copied column or a wrong "
        "digit, which may be the scan's. We mended each without using our numbers, and each then "
        "agrees with them." * bool(slips),
        f"That leaves {number(left)} unexplained"
        + (", on yields that are not the author's." if stand_in else "."),
    )
    return Section(DIFFERS, [f"{recipe} {evidence}", rest], ["chiba_fig_4_recipe"])


def _sound(tables: Tables, tally: Tally) -> Section:
    aligned = [
        cell
        for row, column, _, cell in tables["chiba_4_aligned"].cells()
        if row == "aligned" and column in TITLES
    ]
    rejected = sum(Mark.SIGNIFICANT in c.marks and Mark.UNCONVERGED not in c.marks for c in aligned)
    numbers = numbers_of({"tests": tables["chiba_4_7"]}, "modern")
    towards, away = (numbers.get(("tests", key, "robust")) for key in DIRECTIONS)
    shocks = tally.claims["shocks_grow"]
    text = sentences(
        f"With the dates aligned we reject {some_of(rejected, len(aligned), 'null hypotheses')} "
        "of the thesis." * bool(aligned),
        "The thesis's tests cannot show a direction, however, because each null also denies that "
        "the shocks are correlated. Tests on the lags alone can. We estimate the model jointly, "
        "with free variances of the pricing errors, as Diebold, Rudebusch and Aruoba (2006) do. "
        "Then "
        f"{_directions(*(tally.claims[key].sound for key in DIRECTIONS))}.",
        f"The robust Wald statistics are {towards:.1f} towards the yields and {away:.1f} from them."
        if towards is not None and away is not None
        else "",
        f"The claim that shocks grow from level to slope to curvature {verdict(shocks.replicated)} "
        f"under the recipe, but {verdict(shocks.sound)} here."
        * (shocks.replicated.verdict != shocks.sound.verdict),
    )
    return Section(SOUND, [text])


def _later(table: Table, tally: Tally) -> Section:
    text = sentences(
        f"From {dates(table.reruns[0].label)}, "
        f"{_directions(*(tally.claims[key].later for key in DIRECTIONS))} ([chiba_4_later]). "
        "The joint likelihood has several maxima on short samples, so [chiba_fig_4_later] follows "
        "both directions through time with the simpler month-by-month factors.",
        "The later yields are built from monthly averages, which can flatter both tests."
        * (table.source.kind == "stand-in"),
        f"Of the chapter's conclusions, {verdicts(c.later for c in tally.claims.values())}.",
    )
    return Section(LATER, [text], ["chiba_4_later", "chiba_fig_4_later"])


def story(tables: Tables, tally: Tally) -> Story:
    sound = [tally.claims[key].sound for key in DIRECTIONS]
    survives = all(outcome.verdict == "holds" for outcome in sound)
    left = _tests(tally)[1] if _comparable(tables) else 0
    return Story(
        f"By a sound method, {_directions(*sound)}.",
        "Chiba's yield-curve tables match a two-step shortcut dated one month early"
        f"{'; his main conclusion survives' * survives}." * _recovered(tables, tally),
        f"We cannot reproduce {some_of(left, len(TITLES), 'printed test statistics')}."
        * bool(left),
        [
            _replication(tables, tally),
            _differences(tables, tally),
            _sound(tables, tally),
            _later(tables["chiba_4_later"], tally),
        ],
    )
