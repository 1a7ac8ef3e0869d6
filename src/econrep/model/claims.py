"""A text's conclusions as rules, which can be run on any numbers: the print's, ours, later ones."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from econrep.model.table import Address, Cell, Mark, Reading, Table

ClaimVerdict = Literal["holds", "mixed", "fails", "untested"]
CLAIM_VERDICTS: tuple[ClaimVerdict, ...] = ("holds", "mixed", "fails", "untested")


class MissingNumberError(LookupError):
    """A rule asked for a number that is not there, which leaves its claim untested."""


@dataclass(frozen=True)
class Numbers:
    values: Mapping[Address, float]

    def __getitem__(self, address: Address) -> float:
        if address not in self.values:
            raise MissingNumberError(" ".join(address))
        return self.values[address]

    def __contains__(self, address: Address) -> bool:
        return address in self.values

    def column(self, table: str, column: str) -> dict[str, float]:
        """By row."""
        return {r: value for (t, r, c), value in self.values.items() if (t, c) == (table, column)}

    def row(self, table: str, row: str) -> dict[str, float]:
        """By column."""
        return {c: value for (t, r, c), value in self.values.items() if (t, r) == (table, row)}


def numbers_of(
    tables: Mapping[str, Table], reading: Reading | Literal["scored", "sound"] = "scored"
) -> dict[Address, float]:
    """What a rule may rest on: no undefined number, and none from a fit that did not converge.

    `sound` takes each number from the modern reading, or from the text's where there is none.
    """
    cells: dict[Address, Cell] = {}
    for name, table in tables.items():
        named = table.scored if reading == "scored" else reading
        for chosen in ("text", "modern") if reading == "sound" else (named,):
            cells |= {(name, r, c): cell for r, c, of, cell in table.cells() if of == chosen}
    return {
        address: cell.value
        for address, cell in cells.items()
        if cell.value is not None and Mark.UNCONVERGED not in cell.marks
    }


class Outcome(NamedTuple):
    verdict: ClaimVerdict
    why: str


def judged(cases: Iterable[object], why: str) -> Outcome:
    """It holds if true in at least nine cases of ten, and fails if true in fewer than half.

    `{count}` in `why` becomes "3 of 4".
    """
    outcomes = list(cases)
    true, total = sum(map(bool, outcomes)), len(outcomes)
    if not total:
        return Outcome("untested", "There are no numbers that bear on it.")
    why = why.replace("{count}", f"{true} of {total}")
    if 10 * true >= 9 * total:
        return Outcome("holds", why)
    return Outcome("fails" if 2 * true < total else "mixed", why)


def bracketed(strict: Iterable[object], lenient: Iterable[object], why: str, tie: str) -> Outcome:
    """For a threshold of our own: mixed, adding `tie`, unless both ways to set it agree."""
    first, second = judged(strict, why), judged(lenient, why)
    return first if first.verdict == second.verdict else Outcome("mixed", f"{first.why} {tie}")


@dataclass(frozen=True)
class Claim:
    key: str
    #: As strong as the text words it, and no stronger
    statement: str
    #: Where the text says it, as in "section 5"
    section: str
    #: The tables that the rule reads
    tables: tuple[str, ...]
    rule: Callable[[Numbers], Outcome]
    #: Why later data cannot test it, if so
    not_later: str = ""
    #: How the text contradicts its own tables. Required if the print does not pass the rule.
    contradiction: str = ""
    #: The rule reads a test of our own, which the author's method would spoil
    sound_only: bool = False
    #: What sets the `text` reading apart, if it is as sound as `modern`. Completes "with ...".
    as_written: str = ""

    def on(self, numbers: Mapping[Address, float]) -> Outcome:
        if not any(table in self.tables for table, _, _ in numbers):
            return judged([], "")
        try:
            return self.rule(Numbers(numbers))
        except MissingNumberError as error:
            return Outcome("untested", f"It needs {error}, which is not available.")
