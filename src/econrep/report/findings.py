"""The report's opening, from the audit and from what each study says of itself."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from econrep.model.story import Story
from econrep.model.verdicts import Audit, Judgement, Score
from econrep.model.wording import counted, number, sentences, some_of, verdicts
from econrep.report.overview import Shares, percent


@dataclass(frozen=True)
class Finding:
    heading: str
    text: str
    #: Listed under it
    items: Sequence[str] = ()


def _holds(claims: Sequence[Judgement], score: Score) -> str:
    unscored, numbers = (
        score.verdicts["not_scored"],
        f"their {score.total:,} distinct printed numbers",
    )
    if mostly_unscored := 2 * unscored > score.total:
        score = Score([line for line in score.lines if line.verdict != "not_scored"])
        numbers = f"the {counted(score.total, 'printed number')} that this run can score"
    agreeing, as_written, chance = (
        percent(count, score.total)
        for count in (score.agreeing, score.agreeing_as_written, score.agreeing_by_chance)
    )
    literal = f", but only {as_written} if we follow the texts to the letter"
    literal *= score.agreeing_as_written < score.agreeing
    return sentences(
        f"Of the {counted(len(claims), 'conclusion')} that the texts draw, "
        f"{verdicts(claim.replicated for claim in claims)}." * bool(claims),
        f"We match {agreeing} of {numbers}{literal}; chance alone would match {chance}."
        if score.total
        else "This run can score no printed number.",
        f"This run's data or settings leave {percent(unscored, score.total)} unscored."
        * (not mostly_unscored and 20 * unscored > score.total),
    )


def _open(found: Shares) -> str:
    score = found.total.score
    left, unjudged = score.causes["unexplained"], score.total - score.agreeing - score.differing
    by_text = {share.name: share.score.causes["unexplained"] for share in found.parts}
    worst = max(by_text, key=by_text.__getitem__, default="")
    where = f", {number(by_text[worst])} of them in {worst}" if by_text.get(worst, 0) > 1 else ""
    return sentences(
        f"We have no cause for {some_of(left, score.differing, 'numbers')} that differ{where}."
        if left
        else "No number that we could judge differs without a cause.",
        f"We cannot judge {counted(unjudged, 'other number')}." * bool(unjudged),
    )


def _why_it_matters(claims: Sequence[Judgement]) -> str:
    upheld = [claim for claim in claims if claim.replicated.verdict == "holds"]
    artefacts = sum(claim.is_artefact for claim in upheld)
    later = [claim.later.verdict for claim in upheld if claim.later.verdict != "untested"]
    return sentences(
        "A result can replicate and still be wrong, or out of date.",
        f"A sound method overturns {number(artefacts)} of the conclusions that hold."
        * bool(artefacts),
        f"Later data can test {number(len(later))} of those that hold, and confirm "
        f"{number(later.count('holds'))}." * bool(later),
    )


def opening(audit: Audit, found: Shares, stories: Iterable[Story]) -> list[Finding]:
    claims = [claim for tally in audit.values() for claim in tally.claims.values()]
    recovered = [story.recovered for story in stories if story.recovered]
    how = "Working back from the printed numbers, we infer how several tables were made:"
    return [
        Finding("What holds", _holds(claims, found.total.score)),
        *[Finding("What we recovered", how, recovered)] * bool(recovered),
        Finding("What is open", _open(found)),
        Finding("Why it matters", _why_it_matters(claims)),
    ]
