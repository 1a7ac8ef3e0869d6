"""A claim's one rule, run on the print, on our numbers and on later data."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import reduce
from operator import add

from econrep.model.claims import Claim, Outcome, numbers_of
from econrep.model.table import Address, Mark, Rerun, Table
from econrep.model.verdicts import Judgement
from econrep.printed.numbers import Printed

Values = Mapping[Address, float]
#: Outcomes by the words that introduce them, as in "With centred weights"
Outcomes = dict[str, Outcome]
_IT = {"holds": "it holds", "mixed": "it is mixed", "fails": "it fails"}


def _said(lead: str, outcome: Outcome) -> str:
    return f"{lead} {_IT[outcome.verdict]}: {outcome.why}"


def _outcomes(claim: Claim, word: str, base: Values, reruns: Sequence[Rerun]) -> Outcomes:
    found = {f"{word} {rerun.label}": claim.on({**base, **rerun.numbers}) for rerun in reruns}
    return {lead: outcome for lead, outcome in found.items() if outcome.verdict != "untested"}


def _unless_it_flips(own: Outcome, lead: str, others: Outcomes) -> Outcome:
    """Mixed if another outcome has another verdict. Each such verdict is shown once."""
    flips: dict[str, str] = {}
    for other_lead, other in others.items():
        if other.verdict != own.verdict:
            flips.setdefault(other.verdict, _said(other_lead, other))
    if own.verdict == "untested" or not flips:
        return own
    return Outcome("mixed", " ".join([_said(lead, own), *flips.values()]))


def _by_sound_method(scored: Outcome, sound: Outcome) -> list[str]:
    if "untested" in (scored.verdict, sound.verdict) or sound.verdict == scored.verdict:
        return []
    if (scored.verdict, sound.verdict) == ("holds", "fails"):
        lead = "This replicates, but as an artefact of the author's method. By a sound one"
        return [_said(lead, sound)]
    return [_said("By a sound method", sound)]


def _slips(clean: Sequence[Outcome], faulty: Outcomes, undone: Outcomes) -> list[str]:
    """How the print bears a claim out only through a slip. `clean` are our own outcomes."""
    shown = [(lead, found) for lead, found in undone.items() if found.verdict != "holds"]
    if all(found.verdict != "holds" for found in clean):
        shown += [(lead, found) for lead, found in faulty.items() if found.verdict == "holds"]
    sentences = [_said(lead, found) for lead, found in shown]
    return ["That it holds in the print is an artefact.", *sentences] if shown else []


def _later(claim: Claim, samples: Sequence[Rerun], beside: Sequence[Rerun]) -> Outcome:
    if claim.not_later or not samples:
        return Outcome("untested", claim.not_later or "There are no later data.")
    if not (tested := _outcomes(claim, "On", {}, samples)):
        return claim.on(samples[0].numbers)
    lead, first = next(iter(tested.items()))
    verdict, why = outcome = _unless_it_flips(first, lead, tested)
    sentences = [_said(lead, first) if outcome == first else why]
    for other_lead, other in _outcomes(claim, "On", {}, beside).items():
        same = other.verdict == verdict
        sentences.append(f"{other_lead} {_IT[verdict]} too." if same else _said(other_lead, other))
    return Outcome(verdict, " ".join(sentences))


def _off_design(table: Table) -> bool:
    return bool(table.off_design) or any(Mark.OFF_DESIGN in c.marks for *_, c in table.cells())


def judge_claims(
    claims: Sequence[Claim], tables: Mapping[str, Table], printed: Printed, mended: Values
) -> dict[str, Judgement]:
    """`tables` are those of the claims' own part, and `mended` its misprints' right values."""
    ours, sound_numbers, text = (numbers_of(tables, of) for of in ("scored", "sound", "text"))
    in_print = {address: number.value for address, number in printed.items()}
    reruns = defaultdict(list, undone=[Rerun("undone", "the print's own numbers mended", mended)])
    for rerun in (rerun for table in tables.values() for rerun in table.reruns):
        reruns[rerun.role].append(rerun)

    judgements = {}
    for claim in claims:
        on_print, sound = claim.on(in_print), claim.on(sound_numbers)
        base = sound_numbers if claim.sound_only else ours
        scored, variants = claim.on(base), _outcomes(claim, "With", base, reruns["variant"])
        replicated = _unless_it_flips(scored, "As scored", variants)
        if claim.as_written:
            written = _outcomes(claim, "With", {}, [Rerun("variant", claim.as_written, text)])
            sound = _unless_it_flips(sound, "With the author's series", written)
        sentences = [replicated.why]
        if on_print.verdict == "holds":
            sentences += _slips(
                [scored, *variants.values()],
                _outcomes(claim, "With", ours, reruns["fault"]),
                _outcomes(claim, "With", in_print, reruns["undone"]),
            )
        elif claim.contradiction:
            sentences.append(claim.contradiction)
        sentences += _by_sound_method(scored, sound)
        if any(_off_design(tables[name]) for name in claim.tables):
            sentences.append("This run departs from the paper's design.")
        judgements[claim.key] = Judgement(
            claim.statement,
            claim.section,
            claim.tables,
            Outcome(replicated.verdict, " ".join(sentences)),
            on_print,
            replicated if sound == scored else sound,
            _later(claim, reruns["later"], reruns["beside"]),
            reduce(add, (tables[name].source for name in claim.tables)).kind,
        )
    return judgements
