"""What the report says of chapter 4."""

from collections.abc import Mapping

from econrep.model.claims import Outcome, numbers_of
from econrep.model.story import Section, Story
from econrep.model.table import Mark, Table
from econrep.model.verdicts import AGREES, Tally
from econrep.studies.chiba.yield_curve.author_factors import VARIANTS
from econrep.studies.chiba.yield_curve.nulls import DIRECTIONS, TITLES

Tables = Mapping[str, Table]
#: Recipes tried on the author's yields before this one was fixed
_RIVALS = 55
_FITTED = tuple(f"chiba_4_{number}" for number in range(2, 8))
_IT = {"holds": "holds", "mixed": "is mixed", "fails": "fails", "untested": "cannot be tested"}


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
        f"the economy's effect on yields {_IT[macro_to_yields.verdict]}, and the reverse "
        f"{_IT[yields_to_macro.verdict]}"
    )


def _open_tests(tally: Tally) -> int:
    return sum(
        line.column == "statistic" and line.cause == "unexplained"
        for line in tally.of("chiba_4_7").lines
    )


def _replication(tables: Tables, tally: Tally) -> Section:
    if off_design := tables["chiba_4_7"].off_design:
        return Section("What replicates", [f"This run is not scored: {off_design}."])
    yields, fitted = tally.of("chiba_4_1"), tally.of(*_FITTED)
    data = {"original": "the author's", "stand-in": "stand-in"}
    return Section(
        "What replicates",
        [
            f"On {data.get(tables['chiba_4_1'].source.kind, 'your')} yields, "
            f"{yields.agreeing} of the {yields.total} statistics that describe them are within "
            f"tolerance, and {yields.verdicts['exact']} exact. Of the {fitted.total} distinct "
            f"numbers that rest on the factors, joint estimation as the text describes it gives "
            f"{fitted.agreeing_as_written}. The recipe below gives {fitted.agreeing}."
        ],
    )


def _recipe(tables: Tables, tally: Tally) -> Section:
    recipe = (
        "The author reading takes the factors from a small model of the yields alone, started at "
        "zero, smoothed without its intercept and dated a month early; least squares follows. "
        f"It is the best of about {_RIVALS} variants tried against Tables 4.2 to 4.6 on the "
        "author's yields, and no constant is fitted to the print."
    )
    if not _comparable(tables):
        return Section("Why the rest differs", [f"{recipe} These data cannot test that recipe."])
    differ, exact = (tables["chiba_4_recipe"].column(key) for key in ("differ", "exact"))
    held_out = sum(
        line.column == "statistic" and line.verdict in AGREES
        for line in tally.of("chiba_4_7").lines
    )
    fitted = tally.of(*_FITTED, repeats=True)
    stand_in = tables["chiba_4_1"].source.kind == "stand-in"
    excuse = ", on yields that are not the author's" if stand_in else ""
    return Section(
        "Why the rest differs",
        [
            f"{recipe} With it {differ['recipe']:.0f} printed numbers differ, repeats included, "
            f"against {differ['cross_section']:.0f} with ordinary factors, "
            f"{differ['stationary']:.0f} without the zero start and {differ['aligned']:.0f} "
            "without the shift. Keeping the intercept takes the exact numbers from "
            f"{exact['recipe']:.0f} to {exact['intercept']:.0f}. "
            f"Table 4.7 played no part in the choice, and {held_out} of "
            f"its {len(TITLES)} statistics agree.",
            f"Of the numbers that differ, {fitted.causes['misprint']} are slips that the print "
            "itself exposes, such as swapped variances, a copied column or a wrong digit. Each "
            "was mended without our numbers and then agrees with them; a wrong digit may be the "
            f"scan's. That leaves {fitted.causes['unexplained']} unexplained{excuse}.",
        ],
        ["chiba_fig_4_recipe"],
    )


def _sound(tables: Tables, tally: Tally) -> Section:
    aligned = [
        cell
        for row, column, _, cell in tables["chiba_4_aligned"].cells()
        if row == "aligned" and column in TITLES
    ]
    rejected = sum(Mark.SIGNIFICANT in c.marks and Mark.UNCONVERGED not in c.marks for c in aligned)
    claims = tally.claims
    text = f"With the dates aligned, {rejected} of the {len(aligned)} nulls are rejected. "
    text = (text if aligned else "") + (
        "The nulls of no link also deny that the shocks are correlated, so they cannot show a "
        "direction. Tests on the lags alone can. With factors and variances estimated jointly, "
        f"{_directions(*(claims[key].sound for key in DIRECTIONS))}"
    )
    numbers = numbers_of({"tests": tables["chiba_4_7"]}, "modern")
    towards, away = (numbers.get(("tests", key, "robust")) for key in DIRECTIONS)
    if towards is not None and away is not None:
        text += f" (robust Wald {towards:.1f} towards the yields and {away:.1f} from them)"
    shocks = claims["shocks_grow"]
    text += (
        f". That shocks grow from level to curvature {_IT[shocks.replicated.verdict]} in the "
        f"author reading, and {_IT[shocks.sound.verdict]} in this one."
    )
    return Section("A sound method", [text])


def _later(tables: Tables, tally: Tally) -> Section:
    table = tables["chiba_4_later"]
    verdicts = [claim.later.verdict for claim in tally.claims.values()]
    text = (
        f"From {table.reruns[0].label}, "
        f"{_directions(*(tally.claims[key].later for key in DIRECTIONS))}. Of the chapter's "
        f"{len(verdicts)} conclusions, {verdicts.count('holds')} hold there."
    )
    if table.source.kind == "stand-in":
        text += " The later yields are built from monthly averages, which can flatter both tests."
    return Section("Later data", [text], ["chiba_4_later", "chiba_fig_4_later"])


def story(tables: Tables, tally: Tally) -> Story:
    question = Section(
        "The question",
        [
            "Chiba summarises Treasury yields by a level, a slope and a curvature, and tests "
            "whether these and three macroeconomic series move each other. "
            "He finds links both ways."
        ],
    )
    sections = (write(tables, tally) for write in (_replication, _recipe, _sound, _later))
    unexplained = _open_tests(tally) if _comparable(tables) else 0
    return Story(
        f"By a sound method, {_directions(*(tally.claims[key].sound for key in DIRECTIONS))}.",
        "The yield-curve tables match factors taken from the yields alone and dated a month early, "
        "not the joint model described."
        if _recovered(tables, tally)
        else "",
        f"We cannot reproduce {unexplained} of the {len(TITLES)} printed statistics that test the "
        "yield-curve model."
        if unexplained
        else "",
        [question, *sections],
    )
