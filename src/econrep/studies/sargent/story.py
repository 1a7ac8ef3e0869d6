"""What the report says of Sargent's note. Each number and verdict comes from the run."""

from collections import Counter
from collections.abc import Mapping
from math import ceil

from econrep.model.claims import Numbers, numbers_of
from econrep.model.story import DIFFERS, LATER, REPLICATES, SOUND, Section, Story
from econrep.model.table import Mark, Table
from econrep.model.verdicts import Tally
from econrep.model.wording import number, sentences, some_of, tested, verdict
from econrep.studies.cells import LEVEL
from econrep.studies.sargent.from_print import COMBINATIONS_TRIED
from econrep.studies.sargent.sensitivity import LONGER_END

Tables = Mapping[str, Table]
#: A coefficient counts as reproduced within a tenth of its standard error, which is about 0.1.
_REPRODUCED = 0.01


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


def _replication(tables: Tables, tally: Tally, ours: Numbers) -> Section:
    first, score = tables["sargent_1"], tally.of()
    rates = "your own rates" if first.source.kind == "user" else "public stand-ins"
    unjudged = score.total - score.agreeing - score.differing
    numbers = (
        f"With them we match {some_of(score.agreeing, score.total, 'distinct numbers', 'his')} "
        f"within sampling error, and miss {number(score.differing)}"
        f"{'; the others cannot be judged' * bool(unjudged)}."
    )
    if first.off_design:
        numbers = f"It departs from his design ({first.off_design}), so it is not scored."
    main = (
        f"Sargent's rates came from Salomon Brothers and are not public. This run uses {rates}. "
        f"{numbers} The restriction {tested(ours.column('sargent_1', 'p').get('test'), LEVEL)}."
    )
    rejected = [count > 0 for count in _rejections(tables["sargent_stand_ins"])]
    second = (
        "Sargent also finds mild support for forecasting from past bill rates alone, as Modigliani "
        "and Sutch (1966) did. With his design, at least one of his two tests rejects that on "
        f"{some_of(sum(rejected), len(rejected), 'stand-ins')} ([sargent_stand_ins]). Our timing "
        f"of the rates follows his footnote 9, but we compared about {COMBINATIONS_TRIED} "
        "combinations of sources with the print in view. A close stand-in is therefore no "
        "independent confirmation."
    )
    return Section(REPLICATES, [main, second], ["sargent_stand_ins"])


def _cause(tables: Tables, tally: Tally) -> Section:
    moments, score = tables["sargent_moments"], tally.of()
    ours, his = _largest_gap(moments, "rates"), _largest_gap(moments, "moments")
    text = sentences(
        "A gap could lie in the data or in the computation, and the paper prints enough to tell "
        "which. The estimators depend on the data only through their second moments, which his "
        "least-squares estimates determine, apart from end points that we take from our rates. "
        "Fed those moments, our code returns his maximum likelihood coefficients to within "
        f"{his:.3f}, against {ours:.3f} from our rates ([sargent_fig_moments]).",
        "None of those coefficients went in, so we conclude that his computation is right."
        if his < _REPRODUCED
        else "That is too far to confirm his computation.",
        f"His moments explain {some_of(score.causes['data'], score.differing, 'misses', 'our')}."
        * bool(score.differing),
    )
    return Section(DIFFERS, [text], ["sargent_fig_moments"])


def _sound(ours: Numbers) -> Section:
    p = ours.column("sargent_modern", "p")
    text = (
        "A model in changes discards the spread between the two rates, which under the theory "
        "forecasts the bill rate. In Sargent's period, the hypothesis that the spread can be left "
        f"out {tested(p.get('paper/spread'), LEVEL)}. In the model of Campbell and Shiller (1991), "
        f"which keeps it, the theory {tested(p.get('paper/campbell_shiller'), LEVEL)}."
    )
    if longer := p.get("longer/campbell_shiller"):
        text += f" With the sample extended to {LONGER_END} it {tested(longer, LEVEL)}."
    return Section(SOUND, [text])


def _later(later: Table, tally: Tally, ours: Numbers) -> Section:
    p, claims = ours.column("sargent_later", "p"), tally.claims
    shares = later.column("windows")
    windows = "[sargent_fig_later] repeats two of the tests on rolling windows"
    if len(shares) == 2:
        windows += (
            f": {shares['sargent_1/test']:.0f}% of them reject the restriction at the {LEVEL:.0%} "
            f"level, and {shares['sargent_lr/unrestricted']:.0f}% reject bill rates alone"
        )
    text = (
        f"From {later.reruns[0].label} Sargent's restriction "
        f"{tested(p.get('sargent_1/test'), LEVEL)}, and Campbell and Shiller's "
        f"{tested(p.get('campbell_shiller'), LEVEL)}; see [sargent_later]. The case for bill rates "
        f"alone {verdict(claims['short_rates'].later)}, and his finding that a two-step shortcut "
        f"fits clearly worse than maximum likelihood {verdict(claims['two_step'].later)}. "
        f"{windows}. A failure to reject is weak support, however. In changes, the theory says "
        "little more than that the long rate is hard to forecast."
    )
    return Section(LATER, [text], ["sargent_later", "sargent_fig_later"])


def story(tables: Tables, tally: Tally) -> Story:
    ours, claim = Numbers(numbers_of(tables)), tally.claims["restrictions"]
    now, later = verdict(claim.replicated), verdict(claim.later)
    holds = "Sargent's finding that the data do not reject the expectations theory " + (
        f"{now} both in our replication and on later data."
        if now == later
        else f"{now} in our replication, and {later} on later data."
    )
    recovered = (
        "Sargent's calculations are right: given the moments of his own data, our code returns "
        "his estimates."
    )
    still_open = (
        "Whether past bill rates suffice for forecasting depends on which rates stand in for his."
        if len(set(_rejections(tables["sargent_stand_ins"]))) > 1
        else "Without his rates, his least-squares estimates cannot be checked exactly."
    )
    return Story(
        holds,
        recovered * (_largest_gap(tables["sargent_moments"], "moments") < _REPRODUCED),
        still_open,
        [
            _replication(tables, tally, ours),
            _cause(tables, tally),
            _sound(ours),
            _later(tables["sargent_later"], tally, ours),
        ],
    )
