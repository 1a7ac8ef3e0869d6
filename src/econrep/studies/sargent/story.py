"""What the report says of Sargent's note. Each number and verdict comes from the run."""

from collections import Counter
from collections.abc import Mapping
from math import ceil

from econrep.model.story import Section, Story
from econrep.model.table import Mark, Table
from econrep.model.verdicts import Tally
from econrep.studies.cells import LEVEL
from econrep.studies.sargent.from_print import COMBINATIONS_TRIED

Tables = Mapping[str, Table]
_VERDICT = {"holds": "holds", "mixed": "is mixed", "fails": "fails", "untested": "is untested"}
_THEORY = {
    "holds": "not rejected",
    "mixed": "rejected by some tests",
    "fails": "rejected",
    "untested": "untested",
}
#: A coefficient counts as reproduced within a tenth of its standard error, which is about 0.1.
_REPRODUCED = 0.01


def _test(p: float | None) -> str:
    if p is None:
        return "untested"
    size = "< 0.001" if p < 0.001 else f"= {p:.3f}"
    return f"{'rejected' if p < LEVEL else 'not rejected'} ($p {size}$)"


def _largest_gap(moments: Table, column: str) -> float:
    printed = moments.column("printed")
    gaps = [abs(v - printed[row]) for row, v in moments.column(column).items() if "/ml/" in row]
    return ceil(1000 * max(gaps)) / 1000 if gaps else float("inf")


def _rejections(stand_ins: Table) -> list[int]:
    """For each stand-in at hand, how many tests reject leaving out lagged long rates."""
    counts: Counter[str] = Counter()
    for row, column, _, cell in stand_ins.cells():
        if column.startswith("sargent_lr") and cell.df:
            counts[row] += Mark.SIGNIFICANT in cell.marks
    return list(counts.values())


def _replication(tables: Tables, tally: Tally) -> Section:
    first, score = tables["sargent_1"], tally.of()
    rates = "the user's rates" if first.source.kind == "user" else "public stand-ins for his rates"
    numbers = (
        f"On {rates}, {score.agreeing} of his {score.total} distinct numbers agree with ours, "
        f"against {score.differing} outside sampling error; the rest cannot be judged."
    )
    if first.off_design:
        numbers = f"This run departs from his design, so it is not scored: {first.off_design}."
    rejected = [count > 0 for count in _rejections(tables["sargent_stand_ins"])]
    text = (
        f"{numbers} The theory's restriction is {_test(first.column('p').get('test'))}. He also "
        "finds mild support for forecasting from lagged short rates alone, as Modigliani and Sutch "
        f"did. One of his two tests, or both, rejects that on {sum(rejected)} of the "
        f"{len(rejected)} stand-ins at hand. We timed the closer ones by his footnote 9, but "
        f"compared about {COMBINATIONS_TRIED} combinations of sources with the print in view, so "
        "their agreement is no independent confirmation."
    )
    return Section("What replicates", [text], ["sargent_stand_ins"])


def _cause(tables: Tables, tally: Tally) -> Section:
    moments, score = tables["sargent_moments"], tally.of()
    ours, his = _largest_gap(moments, "rates"), _largest_gap(moments, "moments")
    text = (
        "The estimators need only the second moments of the data, and his least-squares estimates "
        "determine those, apart from end points that we take from our rates. From these moments "
        f"our code gives his maximum likelihood coefficients to within {his:.3f}, against "
        f"{ours:.3f} from our rates. "
    )
    text += (
        "None of those coefficients went in, so this shows that his computation is right."
        if his < _REPRODUCED
        else "That is too far to confirm his computation."
    )
    if score.differing:
        text += (
            f" The data are the computed cause in {score.causes['data']} of "
            f"{score.differing} differences."
        )
    return Section("Why the rest differs", [text], ["sargent_fig_moments"])


def _sound_method(tables: Tables) -> Section:
    p = tables["sargent_modern"].column("p")
    text = (
        "A model in changes leaves out the spread between the two rates. Leaving out its lag "
        f"is {_test(p.get('paper/spread'))} on his sample. In Campbell and "
        "Shiller's model, which has the spread, the theory is "
        f"{_test(p.get('paper/campbell_shiller'))}."
    )
    return Section("A sounder model", [text])


def _later(tables: Tables, tally: Tally) -> Section:
    later, claims = tables["sargent_later"], tally.claims
    p = later.column("p")
    text = (
        f"From {later.reruns[0].label} his restriction is {_test(p.get('sargent_1/test'))}, and "
        f"Campbell and Shiller's is {_test(p.get('campbell_shiller'))}. The case for lagged short "
        f"rates alone {_VERDICT[claims['short_rates'].later.verdict]} there, and the claim that "
        f"two-step estimates fit clearly worse {_VERDICT[claims['two_step'].later.verdict]}. "
    )
    if len(shares := later.column("windows")) == 2:
        text += (
            f"Of all rolling windows, {shares['sargent_1/test']:.0f}% reject the restriction and "
            f"{shares['sargent_lr/unrestricted']:.0f}% reject short rates alone, at a level of "
            f"{LEVEL:.0%}. "
        )
    text += (
        "Not rejecting is weak support: in changes, the theory says little more than that the long "
        "rate is hard to forecast."
    )
    return Section("Later data", [text], ["sargent_later", "sargent_fig_later"])


def story(tables: Tables, tally: Tally) -> Story:
    claim, gap = tally.claims["restrictions"], _largest_gap(tables["sargent_moments"], "moments")
    turns_on_data = len(set(_rejections(tables["sargent_stand_ins"]))) > 1
    holds = (
        f"The expectations theory of interest rates is {_THEORY[claim.replicated.verdict]} in our "
        f"replication, and {_THEORY[claim.later.verdict]} on later data."
    )
    recovered = (
        "The data's moments, recovered from his least-squares estimates, give his maximum "
        f"likelihood coefficients to within {gap:.3f}: his computation is right."
    )
    still_open = (
        "His own rates are not public, and the evidence that past short rates suffice for "
        "forecasting depends on the stand-in."
        if turns_on_data
        else "His own rates are not public, so his least squares cannot be checked exactly."
    )
    sections = [
        _replication(tables, tally),
        _cause(tables, tally),
        _sound_method(tables),
        _later(tables, tally),
    ]
    return Story(holds, recovered if gap < _REPRODUCED else "", still_open, sections)
