"""A verdict for every published number of a table, and a cause for each that differs."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean

from econrep.audit.causes import (
    broken_rules,
    explain,
    gives,
    judge_reading,
    misprint,
    reading_gives,
    violation,
)
from econrep.model.findings import Check
from econrep.model.table import Address, Cell, Evidence, Kind, Mark, Reading, Table
from econrep.model.verdicts import UNCONVERGED, Line
from econrep.printed.numbers import Printed
from econrep.printed.tolerances import Target, judge, pairs, tolerance

#: Another reading explains a number only if it gives this share of the panel, and so many more
#: than the scored reading does: luck alone gives one more.
_NEARLY_ALL, _BEYOND_LUCK = 0.9, 2


def _chance(address: Address, target: Target, cells: Mapping[Address, Cell]) -> float:
    """The probability of agreeing when our numbers are shuffled within the column and kind."""
    cell = cells[address]
    return fmean(
        gives(target, cell, other.value)
        for (*_, column), other in cells.items()
        if (column, other.kind) == (address[2], cell.kind) and other.value is not None
    )


def _credible(
    name: str, table: Table, paired: Mapping[Address, tuple[Target, Cell]]
) -> dict[str, set[Reading]]:
    """For each row, the readings that give nearly all of its panel."""
    found: dict[str, set[Reading]] = {}
    for panel in table.panels:
        matches = Counter(
            reading
            for row, readings in panel.rows.items()
            for reading, cells in readings.items()
            for column, cell in cells.items()
            if (name, row, column) in paired and reading_gives(*paired[name, row, column], cell)
        )
        size = sum(row in panel.rows for _, row, _ in paired)
        needed = max(_NEARLY_ALL * size, matches[table.scored] + _BEYOND_LUCK)
        best = {reading for reading in matches if matches[reading] >= needed}
        found |= dict.fromkeys(panel.rows, best)
    return found


def _mark(target: Target, cell: Cell) -> str:
    """Compare a published mark of significance with ours."""
    if not target.number.mark:
        return ""
    return "same" if (target.number.mark == "*") == (Mark.SIGNIFICANT in cell.marks) else "differs"


def audit_table(
    name: str,
    table: Table,
    printed: Printed,
    checks: Sequence[Check] = (),
    evidence: Sequence[Evidence] = (),
    *,
    shuffle: bool = True,
) -> Iterator[Line]:
    """Yield one line of the audit for each published number of a table.

    Without `shuffle`, which takes most of the time, the agreement by chance is left at zero.
    """
    readings: dict[Address, dict[Reading, Cell]] = defaultdict(dict)
    for row, column, reading, cell in table.cells():
        readings[name, row, column][reading] = cell
    paired = pairs(name, table, printed)
    cells = {address: cell for address, (_, cell) in paired.items()}
    implied = {check.address for check in checks if check.implied and check.holds}
    counted = {
        address: pair
        for address, pair in paired.items()
        if pair[1].kind is not Kind.CONSTANT and address not in implied
    }
    credible = _credible(name, table, counted)
    failed = [check for check in checks if not check.holds]

    for address, (target, cell) in paired.items():
        broken = broken_rules(address, failed)
        verdict = "not_scored" if table.off_design else judge(target, cell)
        scored = verdict != "not_scored"
        cause, proof = "", misprint(address, target, cell, verdict, broken)
        if not scored:
            cause = table.off_design or cell.reason or UNCONVERGED
            # Where our number is undefined, evidence may still show how the text came by one.
            if cell.value is None and not table.off_design:
                proof = explain(address, target, cell, {}, (), evidence)[1]
        elif proof:
            cause = "misprint"
        elif verdict == "differs":
            cause, proof = explain(
                address, target, cell, readings[address], credible[address[1]], evidence
            )
        text = readings[address].get("text") if scored else None
        yield Line(
            *address,
            published=target.number.text,
            replicated=cell.value,
            reading=table.scored,
            data=table.source.kind,
            verdict=verdict,
            cause=cause,
            kind=cell.kind,
            tolerance=tolerance(target, cell) if scored else None,
            evidence=proof,
            counted=address in counted,
            text_verdict=judge_reading(target, cell, text) if text else "not_scored",
            chance=round(_chance(address, target, cells), 4) if scored and shuffle else 0.0,
            broken_rule=violation(address, broken[0]) if broken and cause != "misprint" else "",
            mark=_mark(target, cell) if scored else "",
        )
