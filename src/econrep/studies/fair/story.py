"""What the report says of the chapter, from its tables and their audit."""

from collections import Counter
from collections.abc import Mapping

from econrep.model.story import DIFFERS, LATER, REPLICATES, SOUND, Section, Story
from econrep.model.table import Table
from econrep.model.verdicts import Tally
from econrep.model.wording import counted, number, sentences, some_of, verdict
from econrep.studies.cells import LEVEL

#: An iteration that ends this far above the least criterion, as a chi-square, has missed it.
_MISSED = 0.01


def _replication(tally: Tally, has_file: bool) -> Section:
    critical, book = tally.of("fair_4_1"), tally.of("fair_2018")
    text = sentences(
        "Table 4.1 gives critical values for the test of Andrews and Ploberger (1994), AP, for a "
        "break at an unknown date. Our own simulation matches "
        f"{some_of(critical.agreeing, critical.total, 'values')}, allowing for the error of both "
        "simulations ([fair_fig_print]).",
        "The book of 2018 allows a stricter test, because Fair publishes his data. On his file we "
        f"reproduce {some_of(book.verdicts['exact'], book.total, 'numbers')} to the last digit"
        + f", and {number(book.verdicts['close'])} more very nearly" * bool(book.verdicts["close"])
        + "."
        if has_file
        else "The numbers of 2018 need Fair's data file, which this run did not have.",
    )
    return Section(REPLICATES, [text], ["fair_fig_print"])


def _causes(causes: Table) -> str:
    missed, ours, tried = (causes.column(name) for name in ("printed", "ours", "tried"))
    if not missed:
        return "We miss no test statistic of 2018."
    found = {
        address[1]: item.description
        for item in causes.evidence
        for address in item.bounds
        if item.cause != "unexplained"
    }
    searched = [row for row in found if "search" in found[row]]
    undefined = [row for row in found if row not in ours and row not in searched]
    stated = Counter(
        causes.panels[0].labels[row][2] for row in found if row not in searched + undefined
    )
    return sentences(
        f"We miss {counted(len(missed), 'test statistic')} of 2018, and can reproduce "
        f"{number(len(found))} of them by changing one detail of the calculation.",
        *(f"We get {number(count)} if {recipe}." for recipe, count in stated.items()),
        f"In {counted(len(undefined), 'case')} a value is printed although the test is not "
        "defined, for want of instruments or of a valid weighting matrix." * bool(undefined),
        f"In {counted(len(searched), 'case')} the printed value follows from a shorter list of "
        f"instruments. We found the lists by trying {sum(tried[row] for row in searched):.0f} "
        "against the print, and trust them because separate tests point to the same instrument."
        * bool(searched),
    )


def _differences(causes: Table, tally: Tally) -> Section:
    missed = tally.of("fair_4_1").causes["unexplained"]
    text = sentences(
        f"In Table 4.1 we have no cause for {counted(missed, 'miss', 'misses')}." * bool(missed),
        _causes(causes)
        if causes.panels
        else "The differences from the book of 2018 cannot be studied without Fair's file.",
    )
    return Section(DIFFERS, [text])


def _advice(iteration: Table, tally: Tally) -> Section:
    claims, excess = tally.claims, list(iteration.column("excess").values())
    missed = sum(gap > _MISSED for gap in excess)
    warning, advice = (verdict(claims[key].replicated) for key in ("general_m", "restricted_m"))
    text = sentences(
        "When an equation has leads, the efficient estimator needs a weighting matrix $M$ that is "
        "positive definite. Fair warns that the general form seldom is, and recommends a simpler "
        f"one. On our equations the warning {warning}, and "
        + (
            "so does the recommendation."
            if advice == warning == "holds"
            else f"the advice {advice}."
        ),
        "His claim that a simple iteration finds the estimates when errors are autoregressive "
        f"{verdict(claims['iteration'].replicated)}.",
        "Started from zero, it stops at a local minimum in "
        f"{some_of(missed, len(excess), 'equations')}, as much as {max(excess):.1f} above the best "
        "on the scale of a chi-square. Our own estimates therefore come from a global search."
        if missed
        else "",
    )
    return Section(SOUND, [text])


def _later(later: Table, tally: Tally) -> Section:
    known, unknown = (
        some_of(sum(p < LEVEL for p in column.values()), len(column), "equations")
        for column in map(later.column, ("p", "AP p"))
    )
    testable = [claim for claim in tally.claims.values() if claim.later.verdict != "untested"]
    same = sum(claim.later.verdict == claim.replicated.verdict for claim in testable)
    text = (
        f"From {later.reruns[0].label} we reach the same verdict on "
        f"{some_of(same, len(testable), 'conclusions')} that data can test. The chapter's own "
        f"tests can also ask whether the coefficients stayed put. At the {LEVEL:.0%} level they "
        f"find a break at the end of its sample in {known} ([fair_later]), and a break at some "
        f"date within ten years of it in {unknown} ([fair_fig_later]). That is a finding about "
        "our equations, which lack Fair's wealth series, and not about his."
    )
    return Section(LATER, [text], ["fair_later", "fair_fig_later"])


def story(tables: Mapping[str, Table], tally: Tally) -> Story:
    critical, book, causes = tally.of("fair_4_1"), tally.of("fair_2018"), tables["fair_causes"]
    has_file = bool(causes.panels)
    holds = f"We match {some_of(critical.agreeing, critical.total, 'critical values')}"
    still_open = "Checking Fair's later model needs his data file."
    if has_file:
        holds += f", and {some_of(book.agreeing, book.total, 'numbers')} from Fair's later model"
        left = book.causes["unexplained"]
        still_open = f"There we have no cause for {counted(left, 'difference')}." * bool(left)
    sections = [
        _replication(tally, has_file),
        _differences(causes, tally),
        _advice(tables["fair_iteration"], tally),
        _later(tables["fair_later"], tally),
    ]
    # What was recovered concerns the book of 2018, and the first screen is about the texts.
    return Story(f"{holds}.", "", still_open, sections)
