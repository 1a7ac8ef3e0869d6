"""The audit summed up by table and by text, for every format."""

import csv
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from econrep.catalogue import Part
from econrep.model.table import Table
from econrep.model.verdicts import CAUSES, VERDICTS, Audit, Line, Score


def listed(counts: Mapping[str, int], order: Iterable[str]) -> str:
    return ", ".join(
        f"{counts[name]} {name.replace('_', ' ')}" for name in order if counts.get(name)
    )


def percent(count: float, total: float) -> str:
    """Never 0% or 100% unless it is none or all."""
    if not total:
        return "n/a"
    return f"{min(max(round(100 * count / total), count > 0), 100 - (count < total)):d}%"


def listed_verdicts(counts: Mapping[str, int]) -> str:
    return listed(counts, VERDICTS).replace("differs", "differing")


def sentence(score: Score) -> str:
    """A table's score."""
    reading, verdicts = score.lines[0].reading, listed_verdicts(score.verdicts)
    text = f"Of {score.total} printed numbers, in the {reading} reading: {verdicts}."
    if score.causes:
        text += f" Causes: {listed(score.causes, CAUSES)}."
    if reading != "text" and score.verdicts["not_scored"] < score.total:
        text += f" As the text is written, {score.agreeing_as_written} agree."
    if marks := Counter(line.mark for line in score.lines if line.mark):
        text += f" Marks of significance: {marks['same']} of {marks.total()} as ours."
    return text


def recorded_scores(paths: Sequence[Path], tables: Mapping[str, Table]) -> dict[str, str]:
    """For each table that lacks its original files, its score in the recorded run on them."""
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for path in paths:
        with path.open(newline="", encoding="utf-8") as lines:
            for row in csv.DictReader(lines):
                table = tables.get(row["table"])
                if table and table.source.wanted and row["kind"] != "constant":
                    counts[row["table"]][row["verdict"]] += 1
    return {
        name: f"Recorded earlier, with the downloaded files: {listed_verdicts(verdicts)}."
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
        return [
            f"{score.total:,}",
            *(percent(count, score.total) for count in parts),
            percent(score.agreeing_as_written, score.total),
            percent(score.agreeing_by_chance, score.total),
            percent(score.explained, score.differing),
        ]


def _share(name: str, lines: Sequence[Line]) -> Share:
    kinds = sorted({line.data for line in lines} - {"none"}) or ["missing"]
    return Share(name, Score(lines), ", ".join(kinds))


@dataclass(frozen=True)
class Shares:
    """Only the texts themselves enter the total. Later publications have lines of their own."""

    parts: list[Share]
    total: Share
    elsewhere: list[Share]

    @property
    def lines(self) -> list[Share]:
        return [*self.parts, self.total, *self.elsewhere]


def shares(parts: Sequence[Part], audit: Audit) -> Shares:
    own: dict[str, list[Line]] = defaultdict(list)
    elsewhere: dict[str, list[Line]] = defaultdict(list)
    for part in parts:
        for line in audit[part.name].of().lines:
            other = part.tables[line.table].printed_in
            (elsewhere[other] if other else own[part.short_title]).append(line)
    return Shares(
        [_share(*item) for item in own.items()],
        _share("All the texts", [line for lines in own.values() for line in lines]),
        [_share(*item) for item in elsewhere.items()],
    )


def wanted_files(tables: Mapping[str, Table]) -> list[str]:
    return sorted({name for table in tables.values() for name in table.source.wanted})
