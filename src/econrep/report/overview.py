"""The audit summed up by table and by text, for every format."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from econrep.audit.result import CAUSES, VERDICTS, Audit, Line, cause_counts, verdict_counts
from econrep.catalogue import Part
from econrep.model.findings import Claim
from econrep.model.table import Table


def listed(counts: Mapping[str, int], order: Iterable[str]) -> str:
    return ", ".join(
        f"{counts[name]} {name.replace('_', ' ')}" for name in order if counts.get(name)
    )


@dataclass(frozen=True)
class Score:
    lines: Sequence[Line]

    @property
    def counts(self) -> dict[str, int]:
        counts = verdict_counts(self.lines)
        return {verdict: counts[verdict] for verdict in VERDICTS}

    @property
    def shares(self) -> dict[str, int]:
        """Percent of all printed numbers. `other` never counts as replicated."""
        counts: dict[str, int] = {verdict: self.counts[verdict] for verdict in VERDICTS[:3]}
        counts["other"] = len(self.lines) - sum(counts.values())
        return {name: round(100 * count / len(self.lines)) for name, count in counts.items()}

    @property
    def causes(self) -> str:
        return listed(cause_counts(self.lines), CAUSES)

    @property
    def sentence(self) -> str:
        text = (
            f"Of {len(self.lines)} printed numbers, in the {self.lines[0].reading} reading: "
            f"{listed(self.counts, VERDICTS).replace('differs', 'differing')}."
        )
        if self.causes:
            text += f" Causes: {self.causes}."
        if as_written := Counter[str](
            line.text_verdict for line in self.lines if line.text_verdict
        ):
            text += (
                " The text reading would score "
                f"{listed(as_written, VERDICTS).replace('differs', 'differing')}."
            )
        return text


@dataclass(frozen=True)
class Text:
    name: str
    parts: list[Part]
    claims: list[Claim]
    score: Score
    #: How many of its audited tables ran on each kind of data
    data: str


def texts(parts: Sequence[Part], audit: Audit, tables: Mapping[str, Table]) -> list[Text]:
    result = []
    for name, group in groupby(parts, lambda part: part.text):
        own = list(group)
        score = Score(audit.scored(table for part in own for table in part.tables))
        kinds = Counter[str](
            tables[table].source.kind.replace("none", "missing")
            for table in {line.table for line in score.lines}
        )
        claims = [claim for part in own for claim in audit.findings[part.name].claims]
        data = ", ".join(
            f"{kind} in {count} table{'s' * (count > 1)}" for kind, count in sorted(kinds.items())
        )
        result.append(Text(name, own, claims, score, data))
    return result


def wanted_files(tables: Mapping[str, Table]) -> list[str]:
    return sorted({name for table in tables.values() for name in table.source.wanted})
