"""What the report says of the chapter, from its tables and their audit."""

from collections.abc import Mapping

from econrep.model.story import Section, Story
from econrep.model.table import Table
from econrep.model.verdicts import Tally
from econrep.studies.cells import LEVEL

_QUESTION = (
    "The chapter is a manual: how to estimate one equation of a large model by two-stage least "
    "squares, and test it for missing lags, leads and breaks. It prints one table. So we also hold "
    "our code to six equations in Fair's book of 2018, and try his advice on six of our own."
)


def _replication(tally: Tally, has_file: bool) -> Section:
    critical, book = tally.of("fair_4_1"), tally.of("fair_2018")
    text = (
        f"Of the {critical.total} critical values in Table 4.1, {critical.agreeing} agree with our "
        "simulation, allowing for the error of both simulations. "
    )
    if has_file:
        text += (
            f"On Fair's own data, {book.verdicts['exact']} of the {book.total} numbers of 2018 "
            f"come out to the last digit, and {book.verdicts['close']} more very nearly."
        )
    else:
        text += "The numbers of 2018 need Fair's data file, which this run did not have."
    return Section("What replicates", [text], ["fair_fig_print"])


def _causes(causes: Table) -> Section:
    missed, tried = causes.column("printed"), causes.column("tried")
    found = {
        address[1]: item
        for item in causes.evidence
        for address in item.bounds
        if item.cause != "unexplained"
    }
    by_recipe: dict[str, list[str]] = {}
    for row in found:
        by_recipe.setdefault(causes.panels[0].labels[row][2], []).append(row)
    sentences = [f"We miss {len(missed)} tests of 2018, and a recipe gives {len(found)} of them."]
    for recipe, rows in by_recipe.items():
        tests = ", ".join(row.split("/")[2] for row in rows)
        sentences.append(f"In equation {rows[0].split('/')[0]} ({tests}), {recipe}.")
    if searched := [row for row in found if "search" in found[row].description]:
        sentences.append(
            f"The lists of instruments were found by trying {sum(tried[r] for r in searched):.0f} "
            "against the print; we trust them because separate tests point to the same instrument."
        )
    return Section("Why the rest differs", [" ".join(sentences)])


def _advice(tables: Mapping[str, Table], tally: Tally) -> Section:
    claims = tally.claims
    text = (
        f"The chapter warns against the general form of Hansen's $M$. "
        f"{claims['general_m'].replicated.why} It advises a simpler form instead. "
        f"{claims['restricted_m'].replicated.why} For autoregressive errors it offers an "
        f"iteration. {claims['iteration'].replicated.why}"
    )
    if (excess := max(tables["fair_iteration"].column("excess").values(), default=0)) > 0.01:
        text += (
            f" Elsewhere it stops at a local minimum, up to {excess:.1f} above the best on the "
            "scale of a chi-square, so our own estimates come from a global search."
        )
    return Section("What a sound method gives", [text])


def _later(later: Table, tally: Tally) -> Section:
    known, unknown = (list(later.column(name).values()) for name in ("p", "AP p"))
    years = [int(date) for date in later.column("break").values()]
    likeliest = f"; the likeliest dates lie in {min(years)} to {max(years)}" if years else ""
    tested = [claim for claim in tally.claims.values() if claim.later.verdict != "untested"]
    same = sum(claim.later.verdict == claim.replicated.verdict for claim in tested)
    text = (
        f"On {later.reruns[0].label}, {same} of the {len(tested)} claims that data can test get "
        f"the same verdict. Of our equations, {sum(p < LEVEL for p in known)} of {len(known)} "
        f"reject constant coefficients across the end of the chapter's sample at 5%, and "
        f"{sum(p < LEVEL for p in unknown)} of {len(unknown)} do when the date is left open"
        f"{likeliest}. That is a finding about our equations, which lack Fair's wealth "
        "series, and not about his."
    )
    return Section("What later data say", [text], ["fair_fig_later", "fair_later"])


def story(tables: Mapping[str, Table], tally: Tally) -> Story:
    critical, book, causes = tally.of("fair_4_1"), tally.of("fair_2018"), tables["fair_causes"]
    has_file = bool(causes.panels)
    holds = f"{critical.agreeing} of Fair's {critical.total} critical values for a break replicate"
    holds += (
        f", as do {book.agreeing} of {book.total} numbers in his later model." if has_file else "."
    )
    recovered, still_open = (
        "",
        "Checking his later model needs his data file, which this run lacked.",
    )
    if has_file:
        missed = len(causes.column("printed"))
        explained = sum(item.cause != "unexplained" for item in causes.evidence)
        recovered = (
            f"{explained} of the {missed} tests that differ trace to other instruments, or to "
            "statistics computed where they are undefined."
        ) * bool(explained)
        still_open = f"{missed - explained} tests of his later model have no cause." * (
            missed > explained
        )
    sections = [
        Section("The question", [_QUESTION]),
        _replication(tally, has_file),
        *([_causes(causes)] if has_file else []),
        _advice(tables, tally),
        _later(tables["fair_later"], tally),
    ]
    return Story(holds, recovered, still_open, sections)
