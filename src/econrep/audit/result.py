"""What the audit finds."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from econrep.model.findings import Check, Claim
from econrep.model.table import Address, Kind

Verdict = Literal["exact", "close", "differs", "calibrated", "uninformative", "not_scored"]
VERDICTS: tuple[Verdict, ...] = (
    "exact",
    "close",
    "differs",
    "calibrated",
    "uninformative",
    "not_scored",
)
UNCONVERGED = "the fit did not converge"
CAUSES = ("misprint", "method", "data", "unexplained")


@dataclass(frozen=True)
class Line:
    """One printed number. The fields up to `evidence` are the columns of results/audit.csv."""

    table: str
    row: str
    column: str
    published: str
    replicated: float | None
    reading: str
    data: str
    verdict: Verdict
    cause: str
    kind: Kind
    tolerance: float | None
    evidence: str
    #: How the `text` reading fares, where another one is scored
    text_verdict: Verdict | None = None

    @property
    def address(self) -> Address:
        return self.table, self.row, self.column


@dataclass(frozen=True)
class Findings:
    claims: list[Claim]
    checks: list[Check]


@dataclass(frozen=True)
class Audit:
    lines: list[Line]
    #: By part
    findings: dict[str, Findings]

    def scored(self, tables: Iterable[str]) -> list[Line]:
        """The lines that count towards the shares: all but a table's constants."""
        names = set(tables)
        return [
            line for line in self.lines if line.table in names and line.kind is not Kind.CONSTANT
        ]


def verdict_counts(lines: Iterable[Line]) -> Counter[Verdict]:
    return Counter(line.verdict for line in lines)


def cause_counts(lines: Iterable[Line]) -> Counter[str]:
    return Counter(line.cause for line in lines if line.verdict == "differs")
