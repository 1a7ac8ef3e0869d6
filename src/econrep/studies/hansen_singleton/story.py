"""What the report says of the paper, from its tables and their audit."""

from collections import Counter
from collections.abc import Iterable, Mapping
from statistics import median

import pandas as pd

from econrep.model.claims import ClaimVerdict, Numbers, Outcome, numbers_of
from econrep.model.story import Section, Story
from econrep.model.table import Table
from econrep.model.verdicts import Tally
from econrep.studies.hansen_singleton.claims import CLAIMS

_VERBS: dict[ClaimVerdict, tuple[str, str]] = {
    "holds": ("holds", "hold"),
    "mixed": ("is mixed", "are mixed"),
    "fails": ("fails", "fail"),
    "untested": ("is untested", "are untested"),
}


def _span(values: Iterable[float], digits: int = 1) -> str:
    numbers = list(values)
    if not numbers:
        return "not available"
    return f"${min(numbers):.{digits}f}$ to ${max(numbers):.{digits}f}$"


def _verdicts(outcomes: Iterable[Outcome]) -> str:
    """As in "4 hold, 1 is mixed, 2 fail"."""
    counts = Counter(outcome.verdict for outcome in outcomes)
    return ", ".join(
        f"{counts[verdict]} {verbs[counts[verdict] > 1]}"
        for verdict, verbs in _VERBS.items()
        if counts[verdict]
    )


def _month(search: Table) -> str:
    return pd.Period(search.panels[0].labels["best"][0]).strftime("%B %Y")


def _confirmed(search: Table) -> bool:
    return any(item.cause == "data" for item in search.evidence)


def _replication(tables: Mapping[str, Table], tally: Tally, ours: Numbers) -> Section:
    errata, paper = tally.of("hs_errata"), tally.of("hs_1", "hs_2", "hs_3")
    alphas = (
        rf"Our Table I has $\alpha$ from {_span(ours.column('hs_1', 'alpha').values())}, with "
        f"standard errors of {_span(ours.column('hs_1', 'se(alpha)').values())}"
    )
    if any(tables[name].off_design for name in ("hs_1", "hs_2", "hs_3")):
        return Section("What replicates", [f"This run departs from the paper's design. {alphas}."])
    printed = (
        float(line.published)
        for line in tally.of("hs_1", repeats=True).lines
        if line.column == "se(alpha)"
    )
    text = (
        f"Of the {paper.total} numbers of 1982, {paper.agreeing} agree with ours. {alphas}; the "
        f"printed errors are {_span(printed, 2)}. Of the {errata.total} numbers that we have from "
        f"the authors' own correction, {errata.agreeing} agree."
    )
    return Section("What replicates", [text])


def _search(search: Table, tally: Tally) -> Section:
    # A count that leaves out an unconverged fit is marked in its table, and is still a count.
    cells = search.cells()
    ours = Numbers({("hs_month", r, c): x.value for r, c, _, x in cells if x.value is not None})
    size = {name: tally.of(name, repeats=True).total for name in ("hs_1", "hs_3")}
    best, clean = ours.row("hs_month", "best"), ours.row("hs_month", "clean")
    gaps = ours.column("hs_month", "gap/alpha")
    months = [gap for row, gap in gaps.items() if row.startswith("month/")]
    rivals = [gap for row, gap in gaps.items() if row.startswith("rival/")]
    found = (
        r"One mistyped month of real consumption, with its deflator, would pull $\alpha$ to $-1$, "
        "where the fault cancels, and shrink the standard errors. We tried every month on Table II "
        f"alone. {_month(search)} fits best, with NDS times {best['NDS']:.2f} and ND times "
        f"{best['ND']:.2f}: its distance from the print is {best['distance']:.2f}, the next "
        f"month's {ours['hs_month', 'month/2', 'distance']:.2f}. Out of sample, Table I goes from "
        f"{clean['hs_1']:.0f} to {best['hs_1']:.0f} of {size['hs_1']} numbers within tolerance, "
        "probabilities included. Counts say little, since any large spike pulls that way. Its "
        f"alphas miss the print by {best['gap/alpha']:.3f} (root mean square), against at least "
        f"{min(months):.3f} for the next {len(months)} months and {min(rivals):.2f} for "
        f"{len(rivals)} other faults."
    )
    if not _confirmed(search):
        doubt = "On these data that does not single out the month, so it is a lead and no cause."
        return Section("Why the rest differs", [f"{found} {doubt}"], ["hs_fig_month"])
    forms = ours.column("hs_month", "hs_3")
    certainty = (
        "This is an inference, as we have seen neither the authors' file nor the text of their "
        "Errata. It implies that Table II carries the fault too. Table III goes from "
        f"{clean['hs_3']:.0f} to {best['hs_3']:.0f} of {size['hs_3']}, or to "
        f"{forms['form/centred']:.0f} with the "
        "centred weights that the paper also allows; which the authors used is unknown."
    )
    return Section("Why the rest differs", [found, certainty], ["hs_fig_month"])


def _sound(weak: Table, tally: Tally, ours: Numbers) -> Section:
    rows = list(weak.panels[0].rows)
    lows, highs = (ours.column("hs_weak", f"alpha/{end}") for end in ("from", "to"))
    either = sum(lows[row] < 0 < highs[row] for row in rows if row in lows and row in highs)
    far = {row for name, row, _ in ours.values if name == "hs_weak" and row.startswith("far/")}
    text = (
        rf"Confidence sets that allow for weak instruments leave the sign of $\alpha$ open near "
        f"zero in {either} of {len(rows)} cases, and {len(far)} have further pieces at implausible "
        "values."
    )
    joint = [tally.claims[key].replicated for key in ("aggregates_reject", "industries_reject")]
    if any("centred weights" in outcome.why for outcome in joint):
        text += " Whether several returns reject the model turns on footnote 8's centring."
    return Section("What a sound method gives", [text])


def _later(later: Table, tally: Tally, ours: Numbers) -> Section:
    verdicts = _verdicts(claim.later for claim in tally.claims.values())
    aversion = [-alpha for alpha in ours.column("hs_later", "alpha").values()]
    errors = list(ours.column("hs_later", "se(alpha)").values())
    text = (
        f"On {later.reruns[0].label}, or as far as a series goes, of the {len(tally.claims)} "
        f"conclusions {verdicts}."
    )
    unsteady = sum(
        len({claim.on(rerun.numbers).verdict for rerun in later.reruns} - {"untested"}) > 1
        for claim in CLAIMS
    )
    if unsteady:
        text += f" For {unsteady} the verdict changes with the last month, weights or industries."
    if aversion:
        text += (
            f" Estimates of risk aversion run from {_span(aversion)}, with a median standard error "
            f"of {median(errors):.1f}."
        )
    return Section("What later data say", [text], ["hs_later", "hs_fig_later"])


def _holds(tables: Mapping[str, Table], tally: Tally) -> str:
    verdicts = _verdicts(claim.replicated for claim in tally.claims.values())
    conclusions = f"of {len(tally.claims)} conclusions, {verdicts}"
    if tables["hs_errata"].off_design:
        return f"On this run's own design, {conclusions}."
    errata = tally.of("hs_errata")
    return (
        f"{errata.agreeing} of {errata.total} numbers from the authors' 1984 correction replicate; "
        f"{conclusions}."
    )


def story(tables: Mapping[str, Table], tally: Tally) -> Story:
    ours, search = Numbers(numbers_of(tables)), tables["hs_month"]
    question = (
        r"Do consumption and stock returns obey one consumer's Euler equation, and how large is "
        r"that consumer's risk aversion, $-\alpha$? The paper answers by GMM, and its authors "
        "corrected two of its three tables in 1984."
    )
    left = {name: tally.of(name).causes["unexplained"] for name in ("hs_1", "hs_2", "hs_3")}
    return Story(
        _holds(tables, tally),
        f"One wrong observation, consumption in {_month(search)}, reproduces most of the 1982 "
        "tables, including their tight estimates of risk aversion." * _confirmed(search),
        f"{sum(left.values())} differences have no cause, {left['hs_3']} of them in the table "
        "that fits several returns at once." * any(left.values()),
        [
            Section("The question", [question]),
            _replication(tables, tally, ours),
            _search(search, tally),
            _sound(tables["hs_weak"], tally, ours),
            _later(tables["hs_later"], tally, ours),
        ],
    )
