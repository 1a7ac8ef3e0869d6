"""What the report says of chapter 2."""

from collections.abc import Mapping
from statistics import fmean

from econrep.model.story import DIFFERS, LATER, REPLICATES, SOUND, Section, Story
from econrep.model.table import Reading, Table
from econrep.model.verdicts import Tally
from econrep.model.wording import counted, listed, sentences, some_of, verdict
from econrep.studies.cells import LEVEL
from econrep.studies.chiba.monte_carlo.designs import EXPERIMENTS, SIZE_TABLES

Tables = Mapping[str, Table]
#: The recovered program must fit this many times better than its rivals, per degree of freedom
_DECISIVE = 3


def _fit(tables: Tables, column: str, row: str = "all") -> float:
    return tables["chiba_2_fit"].column(column).get(row, 0)


def _is_short(tables: Tables) -> bool:
    return any(tables[name].off_design for name in EXPERIMENTS)


def _is_recovered(tables: Tables) -> bool:
    misfit = {
        key: _fit(tables, key) / max(_fit(tables, f"{key}_df"), 1)
        for key in ("author", "smoother", "text")
    }
    return not _is_short(tables) and _DECISIVE * misfit.pop("author") < min(misfit.values())


def _sizes(tables: Tables, reading: Reading) -> str:
    return listed(f"{fmean(tables[n].column('5', reading).values()):.1f}%" for n in SIZE_TABLES)


def _inside(tables: Tables, reading: Reading) -> float:
    rates = tables["chiba_2_6"].column("5", reading)
    return fmean(rate for row, rate in rates.items() if "phi31" in row)


def _replication(tables: Tables, tally: Tally) -> Section:
    score = tally.of(*EXPERIMENTS)
    text = sentences(
        "This run has fewer replications than the thesis. It is not scored, and its rates are "
        "only rough."
        if _is_short(tables)
        else "Coded as the text defines them, the tests match "
        f"{some_of(score.agreeing_as_written, score.total, 'distinct rejection rates')} within "
        f"simulation error. The program that we recover below matches {score.agreeing}.",
        "The claim that the first two tests have the right size fails already on the thesis's own "
        "tables." * (tally.claims["right_size"].on_print.verdict == "fails"),
    )
    return Section(REPLICATES, [text])


def _differences(tables: Tables) -> Section:
    how = (
        "A simulation uses no data, so a gap beyond chance must come from the code or the print. "
        "We screened over a thousand variants of the tests against seven of the printed designs, "
        "tuning no constant, and left the other designs to test the winner. That recovered "
        "program fits the same restricted model for every test, and starts the Kalman filter at "
        "zero. Above all, its smoother, which estimates the factors from the whole sample, reads "
        "its predictions one date late."
    )
    certainty = "This run does not settle which code made the tables."
    if _is_short(tables):
        shown = "[chiba_fig_2_program] shows our rates with and without that slip."
        return Section(DIFFERS, [sentences(how, shown, certainty)], ["chiba_fig_2_program"])
    if _is_recovered(tables):
        certainty = "That is strong evidence, though we have not seen the author's code" + (
            ", and the misfit that remains is more than chance."
            if _fit(tables, "p") < LEVEL
            else "."
        )
    flagged = _fit(tables, "rows", "flagged")
    evidence = sentences(
        "[chiba_fig_2_program] shows what that one date does. Against the printed rates, the "
        f"program has a chi-square of {_fit(tables, 'author'):,.0f} on "
        f"{_fit(tables, 'author_df'):.0f} degrees of freedom; with the date corrected it has "
        f"{_fit(tables, 'smoother'):,.0f} on {_fit(tables, 'smoother_df'):.0f}, although "
        "that rival is flattered by fewer replications.",
        certainty,
        f"The comparison leaves out {counted(flagged, 'printed row')} whose rates at the three "
        "levels do not fit one another. Such slips may be the scan's, and we cannot mend them."
        * bool(flagged),
    )
    return Section(DIFFERS, [how, evidence], ["chiba_fig_2_program"])


def _sound(tables: Tables, tally: Tally) -> Section:
    size = verdict(tally.claims["right_size"].sound)
    artefacts = all(tally.claims[key].is_artefact for key in ("small_loading", "too_seldom"))
    text = sentences(
        "Computed from the exact score of each observation, the three tests reject a true null "
        f"{_sizes(tables, 'text')} of the time at a nominal 5%. The program gives "
        f"{_sizes(tables, 'author')}.",
        f"With exact scores, the claim of the right size {size}." * (not _is_short(tables)),
        "The two distortions of size that the thesis reports do replicate, but they belong to "
        "the program and not to the tests." * (artefacts and not _is_short(tables)),
    )
    power = (
        "One result on power needs care. Half of the designs in Table 2.6 satisfy the null, "
        "because rotating the factors removes the loading that seems to violate it. Exact scores "
        f"reject those designs {_inside(tables, 'text'):.0f}% of the time, and the program "
        f"{_inside(tables, 'author'):.0f}%."
    )
    return Section(SOUND, [text, power])


def story(tables: Tables, tally: Tally) -> Story:
    size, flagged = tally.claims["right_size"], _fit(tables, "rows", "flagged")
    verdicts = size.sound.verdict, size.on_print.verdict
    better = verdicts == ("holds", "fails") and not _is_short(tables)
    return Story(
        "Computed exactly, Chiba's tests have the right size: they are better than his own "
        "simulations show." * better,
        "Chiba's simulations match code with a one-period slip"
        f"{'; computed exactly, his tests do better than he shows' * better}."
        * _is_recovered(tables),
        f"We cannot mend {counted(flagged, 'row')} that the print gives inconsistently."
        * bool(flagged),
        [
            _replication(tables, tally),
            _differences(tables),
            _sound(tables, tally),
            Section(
                LATER, ["The chapter's results are simulations, which later data cannot test."]
            ),
        ],
    )
