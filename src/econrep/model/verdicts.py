"""What the audit finds."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from econrep.model.claims import Outcome
from econrep.model.findings import Check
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
AGREES = ("exact", "close")
UNCONVERGED = "the fit did not converge"
CAUSES = ("misprint", "sign", "method", "data", "unidentified", "unexplained")


@dataclass(frozen=True)
class Line:
    """One printed number. The fields are the columns of results/audit.csv."""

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
    #: Whether it enters the shares: constants, repeats and implied numbers do not
    counted: bool
    #: How the `text` reading fares
    text_verdict: Verdict
    #: The probability that it agrees when our numbers are shuffled within table, kind and column
    chance: float
    #: A relation among printed numbers that it breaks, where that is not its cause
    broken_rule: str
    #: The printed mark of significance against ours: `same`, `differs`, or empty without one
    mark: str

    @property
    def address(self) -> Address:
        return self.table, self.row, self.column


@dataclass(frozen=True)
class Score:
    """Counts over some printed numbers."""

    lines: Sequence[Line]

    @property
    def total(self) -> int:
        return len(self.lines)

    @property
    def verdicts(self) -> Counter[str]:
        return Counter(line.verdict for line in self.lines)

    @property
    def agreeing(self) -> int:
        return sum(line.verdict in AGREES for line in self.lines)

    @property
    def differing(self) -> int:
        return self.verdicts["differs"]

    @property
    def causes(self) -> Counter[str]:
        """Of the numbers that differ."""
        return Counter(line.cause for line in self.lines if line.verdict == "differs")

    @property
    def explained(self) -> int:
        return self.differing - self.causes["unexplained"]

    @property
    def agreeing_as_written(self) -> int:
        return sum(line.text_verdict in AGREES for line in self.lines)

    @property
    def agreeing_by_chance(self) -> float:
        return sum(line.chance for line in self.lines)


@dataclass(frozen=True)
class Judgement:
    """One claim's rule on each set of numbers."""

    statement: str
    section: str
    tables: tuple[str, ...]
    #: On the scored reading; `mixed` if it flips between stand-ins or conventions
    replicated: Outcome
    on_print: Outcome
    #: On the modern reading, or the text's where there is none
    sound: Outcome
    later: Outcome
    #: The kind of data behind `replicated`
    data: str

    @property
    def outcomes(self) -> dict[str, Outcome]:
        return {"On the print": self.on_print, "Replicated": self.replicated, "Later": self.later}

    @property
    def is_artefact(self) -> bool:
        return (self.replicated.verdict, self.sound.verdict) == ("holds", "fails")


@dataclass(frozen=True)
class Tally:
    """The audit of one text, or of one chapter."""

    lines: list[Line]
    #: By the claim's key
    claims: Mapping[str, Judgement]
    checks: list[Check]

    def of(self, *tables: str, repeats: bool = False) -> Score:
        """The numbers of these tables, or of all, that count. `repeats` adds all but constants."""
        return Score(
            [
                line
                for line in self.lines
                if (line.table in tables or not tables)
                and (line.counted or (repeats and line.kind is not Kind.CONSTANT))
            ]
        )


#: By the name of the part
Audit = dict[str, Tally]
