"""The report's opening paragraphs, from the audit and from what each study says of itself."""

from collections import Counter
from collections.abc import Mapping, Sequence

from econrep.model.story import Story
from econrep.model.verdicts import Audit, Judgement
from econrep.report.overview import Shares, percent


def _counted(count: int, verb: str) -> str:
    return f"{count} {verb}{'s' * (count == 1)}"


def _conclusions(claims: Sequence[Judgement]) -> str:
    now = Counter(claim.replicated.verdict for claim in claims)
    text = (
        f"Of the texts' {len(claims)} conclusions, {_counted(now['holds'], 'hold')} in our "
        f"replication and {_counted(now['fails'], 'fail')}."
    )
    upheld = [claim for claim in claims if claim.replicated.verdict == "holds"]
    if artefacts := sum(claim.is_artefact for claim in upheld):
        text += f" By a sound method, {artefacts} of those that hold would fail."
    if later := [claim.later.verdict for claim in upheld if claim.later.verdict != "untested"]:
        text += (
            f" Later data can test {len(later)} of those that hold, and "
            f"{_counted(later.count('holds'), 'survive')}."
        )
    return text


def _open(found: Shares) -> str:
    score = found.total.score
    unexplained, unjudged = (
        score.causes["unexplained"],
        score.total - score.agreeing - score.differing,
    )
    text = (
        f"We have no cause for {unexplained} of the numbers ({percent(unexplained, score.total)})"
    )
    if unexplained:
        worst = max(found.parts, key=lambda share: share.score.causes["unexplained"])
        text += f", {worst.score.causes['unexplained']} of them in {worst.name}"
    return f"{text}; {unjudged} more cannot be judged."


def opening(audit: Audit, found: Shares, stories: Mapping[str, Story]) -> dict[str, str]:
    """Paragraphs by their headings."""
    score = found.total.score
    claims = [claim for tally in audit.values() for claim in tally.claims.values()]
    numbers = (
        f"We match {percent(score.agreeing, score.total)} of {score.total:,} distinct printed "
        f"numbers. Following the texts to the letter matches "
        f"{percent(score.agreeing_as_written, score.total)}, and chance "
        f"{percent(score.agreeing_by_chance, score.total)}."
    )
    causes = (
        f"Of the {score.differing} numbers that differ, {score.explained} have a computed cause."
    )
    recovered = [story.recovered for story in stories.values() if story.recovered]
    return {
        "What holds": f"{_conclusions(claims)} {numbers}",
        "How the numbers were made": " ".join([*recovered, causes]),
        "What is open": _open(found),
    }
