"""What the audit finds."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, get_args

from econrep.model.claims import Outcome
from econrep.model.findings import Check
from econrep.model.numbers import UNCONVERGED as UNCONVERGED
from econrep.model.table import Address, Kind, Rerun

Verdict = Literal["exact", "close", "differs", "calibrated", "uninformative", "not_scored"]
VERDICTS: tuple[Verdict, ...] = get_args(Verdict)
AGREES = ("exact", "close")
CAUSES = ("misprint", "sign", "method", "data", "unidentified", "unexplained")


@dataclass(frozen=True)
class Line:
    """One published number. The fields are the columns of results/audit.csv."""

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
    #: A relation among published numbers that it breaks, where that is not its cause
    broken_rule: str
    #: The published mark of significance against ours: `same`, `differs`, or empty without one
    mark: str

    @property
    def address(self) -> Address:
        return self.table, self.row, self.column


@dataclass(frozen=True)
class Score:
    """Counts over some published numbers."""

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
class Trial:
    """A claim's rule on one rerun."""

    rerun: Rerun
    outcome: Outcome
    #: For a check of fragility: whether its verdict is another than the whole later sample's
    differs: bool = False


@dataclass(frozen=True, kw_only=True)
class Judgement:
    """One claim's rule on each set of numbers."""

    statement: str
    section: str
    tables: tuple[str, ...]
    central: bool
    hindsight: str
    on_print: Outcome
    #: On the scored reading; untested off the paper's design
    replicated: Outcome
    #: On the modern reading, or the text's where there is none
    sound: Outcome
    later: Outcome
    #: The later verdict without a year, on each half, and with the series as the text defines them
    fragility: Sequence[Trial]
    #: On this run's numbers, if it departs from the paper's design
    this_run: Outcome | None
    #: The kind of data behind `replicated`
    data: str

    @property
    def outcomes(self) -> dict[str, Outcome]:
        """By the heading of their column in the report."""
        return {
            "Published": self.on_print,
            "Replicated": self.replicated,
            "Sound method": self.sound,
            "Later data": self.later,
        }

    @property
    def fragile(self) -> list[Trial]:
        """The checks of fragility that change the later verdict."""
        return [trial for trial in self.fragility if trial.differs]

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
