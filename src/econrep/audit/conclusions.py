"""A claim's one rule, run on the print, on our numbers and on later data."""

from collections.abc import Mapping, Sequence
from functools import reduce
from operator import add

from econrep.model.claims import Claim, Outcome, numbers_of
from econrep.model.table import Address, Mark, Rerun, Table
from econrep.model.verdicts import Judgement
from econrep.printed.numbers import Printed

_IT = {"holds": "it holds", "mixed": "it is mixed", "fails": "it fails"}


def _across_variants(
    claim: Claim, ours: Mapping[Address, float], variants: Sequence[Rerun]
) -> Outcome:
    own = claim.on(ours)
    flips = [
        f"With {variant.label} {_IT[other.verdict]}: {other.why}"
        for variant in variants
        if (other := claim.on({**ours, **variant.numbers})).verdict not in (own.verdict, "untested")
    ]
    if own.verdict == "untested" or not flips:
        return own
    return Outcome("mixed", " ".join([f"As scored {_IT[own.verdict]}: {own.why}", *flips]))


def _with_method(replicated: Outcome, scored: Outcome, sound: Outcome) -> Outcome:
    """Say so where the sound method gives another verdict than the author's."""
    if "untested" in (scored.verdict, sound.verdict) or sound.verdict == scored.verdict:
        return replicated
    lead = "By a sound method"
    if scored.verdict == "holds" and sound.verdict == "fails":
        lead = "This replicates, but as an artefact of the author's method. By a sound one"
    return replicated._replace(why=f"{replicated.why} {lead} {_IT[sound.verdict]}: {sound.why}")


def _later(claim: Claim, samples: Sequence[Rerun]) -> Outcome:
    if claim.not_later:
        return Outcome("untested", claim.not_later)
    outcomes = [(sample.label, claim.on(sample.numbers)) for sample in samples]
    tested = [(label, outcome) for label, outcome in outcomes if outcome.verdict != "untested"]
    if not tested:
        return outcomes[0][1] if outcomes else Outcome("untested", "There are no later data.")
    sentences = (f"On {label} {_IT[outcome.verdict]}: {outcome.why}" for label, outcome in tested)
    return Outcome(tested[0][1].verdict, " ".join(sentences))


def _off_design(table: Table) -> bool:
    return bool(table.off_design) or any(Mark.OFF_DESIGN in c.marks for *_, c in table.cells())


def judge_claims(
    claims: Sequence[Claim], tables: Mapping[str, Table], printed: Printed
) -> dict[str, Judgement]:
    """`tables` are those of the claims' own part."""
    ours, sound_numbers = numbers_of(tables), numbers_of(tables, "sound")
    in_print = {address: number.value for address, number in printed.items()}
    reruns = [rerun for table in tables.values() for rerun in table.reruns]
    variants, later = ([r for r in reruns if r.role == role] for role in ("variant", "later"))
    judgements = {}
    for claim in claims:
        sound, on_print = claim.on(sound_numbers), claim.on(in_print)
        verdict, why = _with_method(_across_variants(claim, ours, variants), claim.on(ours), sound)
        if claim.contradiction:
            why += f" {claim.contradiction}"
        if any(_off_design(tables[name]) for name in claim.tables):
            why += " This run departs from the paper's design."
        data = reduce(add, (tables[name].source for name in claim.tables)).kind
        judgements[claim.key] = Judgement(
            claim.statement,
            claim.section,
            claim.tables,
            Outcome(verdict, why),
            on_print,
            sound,
            _later(claim, later),
            data,
        )
    return judgements
