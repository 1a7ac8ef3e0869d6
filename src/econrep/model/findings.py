"""Conclusions of a text, and checks of its print against itself."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from econrep.model.table import Address


@dataclass(frozen=True)
class Claim:
    statement: str
    verdict: Literal["holds", "mixed", "fails", "untested"]
    why: str
    #: The tables on which it is judged
    tables: tuple[str, ...]


def claim(statement: str, cases: Iterable[bool], why: str, *tables: str) -> Claim:
    """It holds if true in at least nine cases of ten, and fails if true in fewer than half.

    `{count}` in `why` becomes "3 of 4".
    """
    outcomes = list(cases)
    true, total = sum(map(bool, outcomes)), len(outcomes)
    if not total:
        return Claim(statement, "untested", "This run has no numbers that bear on it.", tables)
    why = why.replace("{count}", f"{true} of {total}")
    if 10 * true >= 9 * total:
        return Claim(statement, "holds", why, tables)
    return Claim(statement, "fails" if 2 * true < total else "mixed", why, tables)


@dataclass(frozen=True)
class Check:
    """A relation that printed numbers must satisfy whatever the data were."""

    rule: str
    #: The number that the relation is about
    address: Address
    holds: bool
    proof: str
    #: The numbers that a failure shows to be misprinted; none if it cannot tell which
    suspects: tuple[Address, ...]
    #: What the suspects would have to be. One is called a misprint only if ours agrees with that.
    mended: Mapping[Address, float] = field(default_factory=dict)
    #: If the relation holds, the number repeats or follows from others, and does not count again.
    implied: bool = False
