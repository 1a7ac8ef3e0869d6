"""A verdict for every printed number of a table, and a cause for each that differs."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import median

from econrep.audit.result import UNCONVERGED, Line, Verdict
from econrep.audit.tolerances import Target, judge, tolerance
from econrep.model.findings import Check
from econrep.model.table import Address, Cell, Evidence, Kind, Reading, Table, se_column
from econrep.printed.numbers import Printed

_AGREES = ("exact", "close")


def _explain(
    address: Address,
    target: Target,
    cell: Cell,
    others: Mapping[Reading, Cell],
    evidence: Sequence[Evidence],
) -> tuple[str, str]:
    """The first of: another reading, evidence with a cause, a mere lead."""
    for reading, other in others.items():
        if judge(target, other) in _AGREES:
            return "method", f"the {reading} reading gives {other.value:.4g}"
    for item in sorted(evidence, key=lambda item: item.cause == "unexplained"):
        if address in item.bounds:
            low, high = item.bounds[address]
            agrees = (
                judge(target, replace(cell, value=low)) in _AGREES
                if low == high
                else low <= target.number.value <= high
            )
            if agrees:
                return item.cause, item.description
    return "unexplained", ""


def _misprint(address: Address, verdict: Verdict, checks: Sequence[Check]) -> str:
    """The proof, if any. Of several suspects, only those that also differ are blamed."""
    for check in checks:
        blamed = verdict == "differs" or (len(check.suspects) == 1 and verdict != "exact")
        if not check.holds and address in check.suspects and blamed:
            return f"it violates the rule '{check.rule}': {check.proof}"
    return ""


def audit_table(
    name: str, table: Table, printed: Printed, checks: Sequence[Check], evidence: Sequence[Evidence]
) -> Iterator[Line]:
    readings: dict[Address, dict[Reading, Cell]] = defaultdict(dict)
    for row, column, reading, cell in table.cells():
        readings[name, row, column][reading] = cell
    absent = Cell(None, reason="not computed on these data")
    cells = {
        address: readings[address].get(table.scored, absent)
        for address in printed
        if address[0] == name
    }
    sizes: dict[Kind, list[float]] = defaultdict(list)
    for address, cell in cells.items():
        sizes[cell.kind].append(abs(printed[address].value))
    typical = {kind: median(values) for kind, values in sizes.items()}
    typical[Kind.REJECTION_RATE] = 10  # A rate has a scale of its own: the largest nominal level.

    for address, cell in cells.items():
        _, row, column = address
        target = Target(
            printed[address], printed.get((name, row, se_column(column))), typical[cell.kind]
        )
        verdict = "not_scored" if table.off_design else judge(target, cell)
        others = {
            reading: other
            for reading, other in readings[address].items()
            if reading != table.scored
        }
        cause, proof = "", _misprint(address, verdict, checks)
        if verdict == "not_scored":
            cause = table.off_design or cell.reason or UNCONVERGED
        elif proof:
            cause = "misprint"
        elif verdict == "differs":
            cause, proof = _explain(address, target, cell, others, evidence)
        allowed = None if verdict == "not_scored" else tolerance(target, cell)
        as_written = (
            judge(target, others["text"]) if "text" in others and not table.off_design else None
        )
        yield Line(
            *address,
            target.number.text,
            cell.value,
            table.scored,
            table.source.kind,
            verdict,
            cause,
            cell.kind,
            allowed,
            proof,
            as_written,
        )
