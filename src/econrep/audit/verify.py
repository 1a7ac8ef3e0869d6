"""Compare a run's audit with the recorded ones in results/reference/."""

import csv
from collections import defaultdict
from pathlib import Path

from econrep.audit.result import UNCONVERGED
from econrep.errors import InputError
from econrep.printed.numbers import Number

Rows = dict[tuple[str, str], dict[str, str]]


def _read(path: Path) -> dict[str, Rows]:
    tables: dict[str, Rows] = defaultdict(dict)
    with path.open(newline="", encoding="utf-8") as lines:
        for row in csv.DictReader(lines):
            tables[row["table"]][row["row"], row["column"]] = row
    return tables


def _agree(ours: dict[str, str], theirs: dict[str, str]) -> bool:
    """Other hardware may move a number by its last printed digit plus 1% of its tolerance.

    It may also stop a drifting fit elsewhere. Causes can rest on such fits, so are not compared.
    """
    if ours["published"] != theirs["published"]:
        return False
    if UNCONVERGED in (ours["cause"], theirs["cause"]):
        return True
    if not (ours["replicated"] and theirs["replicated"]):
        return ours["replicated"] == theirs["replicated"]
    gap = abs(float(ours["replicated"]) - float(theirs["replicated"]))
    if gap < 1e-9:
        return ours["verdict"] == theirs["verdict"]
    last_digit = min(2 * Number(ours["published"]).rounding, 0.1)
    return gap <= last_digit + float(theirs["tolerance"] or 0) / 100 + 1e-9


def _differences(ours: Rows, theirs: Rows) -> list[str]:
    def shown(row: dict[str, str] | None) -> str:
        return f"{row['replicated'] or 'no number'} ({row['verdict']})" if row else "no line"

    return [
        f"{' '.join(key)}: {shown(ours.get(key))} here, {shown(theirs.get(key))} in the reference"
        for key in {**ours, **theirs}
        if key not in ours or key not in theirs or not _agree(ours[key], theirs[key])
    ]


def verify(audit: Path, references: list[Path]) -> None:
    """Each table must match a reference run. Tables on a user's own data have none."""
    run, recorded = _read(audit), [_read(path) for path in references]
    if not recorded:
        raise InputError("results/reference/ holds no audit to compare with")
    failed, compared = [], 0
    for name in dict.fromkeys(name for tables in (run, *recorded) for name in tables):
        ours = run.get(name, {})
        if any(row["data"] == "user" for row in ours.values()):
            print(f"{name}: skipped, as it ran on your own data")
            continue
        compared += len(ours)
        if differences := min(
            (_differences(ours, tables.get(name, {})) for tables in recorded), key=len
        ):
            failed.append(name)
            print(f"{name}: {len(differences)} numbers differ, first {differences[0]}")
    if failed:
        raise InputError(f"{audit} differs from results/reference/ in {', '.join(failed)}")
    print(f"All {compared:,} compared numbers agree with results/reference/.")
