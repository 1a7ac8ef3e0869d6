"""The audit summed up by table and by text, for every format."""

import csv
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from econrep.catalogue import Part
from econrep.model.table import Table
from econrep.model.verdicts import CAUSES, Audit, Line, Score
from econrep.model.wording import counted, number, some_of
from econrep.model.wording import listed as in_words

#: Each verdict after a count
_COUNTED = {
    "exact": "exact",
    "close": "close",
    "differs": "differing",
    "calibrated": "calibrated",
    "uninformative": "uninformative",
    "not_scored": "not scored",
}


def listed(counts: Mapping[str, int], order: Iterable[str]) -> str:
    return ", ".join(
        f"{counts[name]} {name.replace('_', ' ')}" for name in order if counts.get(name)
    )


def percent(count: float, total: float) -> str:
    """Never 0% or 100% unless it is none or all."""
    if not total:
        return "n/a"
    rounded = round(100 * count / total)
    if 0 < count < total:
        rounded = min(max(rounded, 1), 99)
    return f"{rounded}%"


def listed_verdicts(counts: Mapping[str, int]) -> str:
    return ", ".join(
        f"{counts[name]} {word}" for name, word in _COUNTED.items() if counts.get(name)
    )


def sentence(score: Score) -> str:
    """A table's score."""
    reading, verdicts = score.lines[0].reading, listed_verdicts(score.verdicts)
    where = "" if reading == "text" else f", in the {reading} reading"
    text = f"Of {counted(score.total, 'published number')}{where}: {verdicts}."
    if score.causes:
        text += f" Causes: {listed(score.causes, CAUSES)}."
    if reading != "text" and score.verdicts["not_scored"] < score.total:
        text += f" As the text is written, {score.agreeing_as_written} agree."
    if marks := Counter(line.mark for line in score.lines if line.mark):
        text += f" Marks of significance: {marks['same']} of {marks.total()} as ours."
    return text


def agreement_sentence(score: Score) -> str:
    """A study's score, as its text is written and by the inferred procedure."""
    if score.verdicts["not_scored"] == score.total:
        return "None of the published numbers can be compared here." if score.total else ""
    matched = some_of(score.agreeing_as_written, score.total, "distinct published numbers")
    text = f"Following the text, we match {matched}."
    if any(line.reading != "text" for line in score.lines):
        text += f" By the procedure that we infer, we match {number(score.agreeing)}."
    rest = {
        "differ{s} for a reason that we can trace": score.explained,
        "differ{s} for no known reason": score.causes["unexplained"],
        "cannot be judged": score.total - score.agreeing - score.differing,
    }
    said = [
        f"{number(count)} {words.format(s='s' if count == 1 else '')}"
        for words, count in rest.items()
        if count
    ]
    if len(said) > 1:
        return f"{text} Of the others, {in_words(said)}."
    return f"{text} The other {said[0]}." if said else text


def recorded_scores(paths: Sequence[Path], tables: Mapping[str, Table]) -> dict[str, str]:
    """For each table that lacks its original files, its score in the recorded run on them."""
    lacking = {name for name, table in tables.items() if table.source.wanted}
    if not lacking:
        return {}
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for path in paths:
        with path.open(newline="", encoding="utf-8") as lines:
            for row in csv.DictReader(lines):
                if row["table"] in lacking and row["kind"] != "constant":
                    counts[row["table"]][row["verdict"]] += 1
    return {
        name: f"The recorded run, which had the downloadable files: {listed_verdicts(verdicts)}."
        for name, verdicts in counts.items()
    }


@dataclass(frozen=True)
class Share:
    """A line of the table of shares."""

    name: str
    score: Score
    #: The kinds of data behind it
    data: str

    HEADERS = (
        "Numbers",
        "Exact",
        "Close",
        "Differ",
        "Other",
        "As written",
        "By chance",
        "Explained",
    )

    @property
    def figures(self) -> list[str]:
        score, counts = self.score, self.score.verdicts
        other = score.total - score.agreeing - score.differing
        parts = (counts["exact"], counts["close"], score.differing, other)
        judged = 0 if counts["not_scored"] == score.total else score.total
        return [
            f"{score.total:,}",
            *(percent(count, score.total) for count in parts),
            percent(score.agreeing_as_written, judged),
            percent(score.agreeing_by_chance, judged),
            percent(score.explained, score.differing),
        ]


def _share(name: str, lines: Sequence[Line]) -> Share:
    kinds = sorted({line.data for line in lines} - {"none"}) or ["missing"]
    return Share(name, Score(lines), ", ".join(kinds))


@dataclass(frozen=True)
class Shares:
    """The texts, their total, and outside it later publications and users' studies."""

    parts: list[Share]
    total: Share
    elsewhere: list[Share]

    @property
    def lines(self) -> list[Share]:
        return [*self.parts, self.total, *self.elsewhere]


def in_the_totals(parts: Sequence[Part]) -> list[Part]:
    """Users' studies enter the totals only of a report that has none of our texts."""
    return [part for part in parts if not part.own] or list(parts)


def shares(parts: Sequence[Part], audit: Audit) -> Shares:
    own: list[Share] = []
    apart: list[Share] = []
    elsewhere: dict[str, list[Line]] = defaultdict(list)
    for part in parts:
        lines = []
        for line in audit[part.name].of().lines:
            if publication := part.tables[line.table].printed_in:
                elsewhere[publication].append(line)
            else:
                lines.append(line)
        if lines:
            group = own if part in in_the_totals(parts) else apart
            group.append(_share(part.short_title, lines))
    return Shares(
        own,
        _share("All the texts", [line for share in own for line in share.score.lines]),
        [*(_share(*item) for item in elsewhere.items()), *apart],
    )


def wanted_files(tables: Iterable[Table]) -> list[str]:
    """The downloadable files that would replace some stand-in."""
    return sorted({name for table in tables for name in table.source.wanted})
