"""What the report says of the paper, from its tables and their audit."""

from collections.abc import Mapping
from statistics import median

from econrep.model.claims import Numbers, numbers_of
from econrep.model.story import DIFFERS, LATER, REPLICATES, SOUND, Section, Story
from econrep.model.table import Table
from econrep.model.verdicts import Tally
from econrep.model.wording import (
    counted,
    dates,
    number,
    sentences,
    some_of,
    span,
    verdict,
    verdicts,
)
from econrep.studies.hansen_singleton.claims import CLAIMS

Tables = Mapping[str, Table]
_PAPER = ("hs_1", "hs_2", "hs_3")


def _month(search: Table) -> str:
    return dates(search.panels[0].labels["best"][0])


def _confirmed(search: Table) -> bool:
    return any(item.cause == "data" for item in search.evidence)


def _replication(tables: Tables, tally: Tally, ours: Numbers) -> Section:
    alphas, errors = (ours.column("hs_1", name).values() for name in ("alpha", "se(alpha)"))
    estimates = (
        rf"Our estimates of $\alpha$ in Table I run {span(alphas)}, with standard errors "
        f"{span(errors)}."
        if alphas and errors
        else ""
    )
    if any(tables[name].off_design for name in _PAPER):
        text = "This run departs from the paper's design, and the tables affected are not scored."
        return Section(REPLICATES, [sentences(text, estimates)])
    errata, paper = tally.of("hs_errata"), tally.of(*_PAPER)
    printed = [
        float(line.published)
        for line in tally.of("hs_1", repeats=True).lines
        if line.column == "se(alpha)"
    ]
    text = sentences(
        f"We match {some_of(errata.agreeing, errata.total, 'numbers')} that we have from the "
        f"Errata, and {some_of(paper.agreeing, paper.total, 'distinct numbers')} of 1982.",
        estimates,
        f"The standard errors printed in 1982 run {span(printed, 2)}.",
        "The paper thus reports a precision that these data do not have."
        if errors and min(errors) > max(printed)
        else "",
        "The conclusion that the consumer is risk averse at all "
        f"{verdict(tally.claims['risk_averse'].replicated)}.",
    )
    return Section(REPLICATES, [text])


def _search(search: Table) -> Section:
    # A count that leaves out an unconverged fit is marked in its table, and is still a count.
    cells = search.cells()
    ours = Numbers({("hs_month", r, c): x.value for r, c, _, x in cells if x.value is not None})
    # The headers end with each table's size. The audit's count would depend on the settings.
    size = {name: header.split()[-1] for name, header in search.panels[0].columns.items()}
    best, clean = ours.row("hs_month", "best"), ours.row("hs_month", "clean")
    gaps = ours.column("hs_month", "gap/alpha")
    months = [gap for row, gap in gaps.items() if row.startswith("month/")]
    rivals = [gap for row, gap in gaps.items() if row.startswith("rival/")]
    idea = (
        r"The printed estimates of $\alpha$ cluster near $-1$, and that is a clue. Suppose that "
        "real consumption was mistyped in one month, and the price index derived from it went "
        "wrong in the opposite direction. Consumption growth and real returns would jump "
        r"together, and the jump cancels from the Euler equation only if $\alpha$ is $-1$. The "
        "estimates would be drawn there, and would look precise."
    )
    found = (
        "We planted such an error in every month in turn, and compared the results with Table II "
        f"alone. The best month is {_month(search)}, with nondurables multiplied by "
        f"{best['ND']:.2f}, and nondurables and services by {best['NDS']:.2f} ([hs_fig_month]). "
        "Table I played no part in that choice, and so can test it. With the error we match "
        f"{best['hs_1']:.0f} of its {size['hs_1']} printed numbers, and without it "
        f"{clean['hs_1']:.0f}. Any large spike would raise that count, so the sharper test is "
        rf"the typical gap to the printed $\alpha$. It is {best['gap/alpha']:.3f}, against at "
        f"least {min(months):.3f} for the {number(len(months))} runners-up and "
        f"{min(rivals):.2f} for {counted(len(rivals), 'other kind')} of error."
    )
    certainty = "On these data that does not single out the month, so it is a lead and no cause."
    if _confirmed(search):
        certainty = (
            "This remains an inference, as we have seen neither the authors' file nor the text of "
            "their Errata. It implies that Table II carries the error too. In Table III, which "
            f"fits several returns at once, the error takes us from {clean['hs_3']:.0f} to "
            f"{best['hs_3']:.0f} matches out of {size['hs_3']}."
        )
    return Section(DIFFERS, [idea, f"{found} {certainty}"], ["hs_fig_month"])


def _sound(weak: Table, tally: Tally, ours: Numbers) -> Section:
    rows = list(weak.panels[0].rows)
    lows, highs = (ours.column("hs_weak", f"alpha/{end}") for end in ("from", "to"))
    either = sum(lows[row] < 0 < highs[row] for row in rows if row in lows and row in highs)
    far = {row for name, row, _ in ours.values if name == "hs_weak" and row.startswith("far/")}
    joint = [tally.claims[key].replicated for key in ("aggregates_reject", "industries_reject")]
    text = sentences(
        "If past data barely predict consumption growth, the instruments are weak and the usual "
        "standard errors mislead. The S sets of Stock and Wright (2000) are confidence sets that "
        "stay valid in that case. In the paper's period they cover both moderate risk aversion "
        f"and risk seeking for {some_of(either, len(rows), 'pairs')} of consumption and return "
        "series.",
        f"They admit implausibly large values for {some_of(len(far), len(rows), 'pairs')}."
        * bool(far),
        "Whether several returns together reject the model turns on a detail that the paper "
        "leaves open: whether the moments are centred before they are weighted."
        * any("centred weights" in outcome.why for outcome in joint),
    )
    return Section(SOUND, [text])


def _later(later: Table, tally: Tally, ours: Numbers) -> Section:
    aversion = [-alpha for alpha in ours.column("hs_later", "alpha").values()]
    errors = list(ours.column("hs_later", "se(alpha)").values())
    unsteady = sum(
        len({claim.on(rerun.numbers).verdict for rerun in later.reruns} - {"untested"}) > 1
        for claim in CLAIMS
    )
    text = sentences(
        f"[hs_later] refits the model from {dates(later.reruns[0].label)}, or as far as a series "
        "goes.",
        f"Estimates of risk aversion run {span(aversion)}, with a median standard error of "
        f"{median(errors):.1f}."
        if aversion and errors
        else "",
        f"Of the paper's conclusions, {verdicts(c.later for c in tally.claims.values())}.",
        "A verdict counts as mixed if it changes with the last month, the weights or the choice of "
        f"industries, as happens for {number(unsteady)}." * bool(unsteady),
        "[hs_fig_later] shows how much a sample as long as the paper's can say at each date.",
    )
    return Section(LATER, [text], ["hs_later", "hs_fig_later"])


def story(tables: Tables, tally: Tally) -> Story:
    ours, search = Numbers(numbers_of(tables)), tables["hs_month"]
    outcomes = verdicts(claim.replicated for claim in tally.claims.values())
    errata, paper = tally.of("hs_errata"), tally.of(*_PAPER)
    corrected = errata.agreeing == errata.total and 2 * paper.differing > paper.total
    left = paper.causes["unexplained"]
    return Story(
        sentences(
            "The authors' corrected estimates replicate; most of those of 1982 do not." * corrected,
            f"Of the paper's conclusions, {outcomes}.",
        ),
        "Hansen and Singleton's precise estimates of risk aversion, which they later revised, "
        f"point to one wrong month of consumption data, {_month(search)}." * _confirmed(search),
        f"We have no cause for {counted(left, 'difference')}." * bool(left),
        [
            _replication(tables, tally, ours),
            _search(search),
            _sound(tables["hs_weak"], tally, ours),
            _later(tables["hs_later"], tally, ours),
        ],
    )
