"""Compare a run's audit and claims with the recorded ones in results/reference/."""

import csv
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path

from econrep.errors import InputError
from econrep.model.verdicts import UNCONVERGED
from econrep.printed.numbers import Number

Row = dict[str, str]
#: Rows by table or part, and by what tells them apart there
Groups = dict[str, dict[str, Row]]
_CLAIM_VERDICTS = ("verdict", "on_print", "later")


def _read(path: Path, group: str, *keys: str) -> Groups:
    groups: Groups = defaultdict(dict)
    with path.open(newline="", encoding="utf-8") as lines:
        for row in csv.DictReader(lines):
            groups[row[group]][" ".join(row[key] for key in keys)] = row
    return groups


def _same_number(ours: Row, theirs: Row) -> bool:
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


def _same_claim(ours: Row, theirs: Row) -> bool:
    return all(ours[column] == theirs[column] for column in _CLAIM_VERDICTS)


def _shown(row: Row | None) -> str:
    if row is None:
        return "no line"
    if "claim" in row:
        return ", ".join(f"{column} {row[column]}" for column in _CLAIM_VERDICTS)
    return f"{row['replicated'] or 'no number'} ({row['verdict']})"


def _differences(
    ours: dict[str, Row], theirs: dict[str, Row], same: Callable[[Row, Row], bool]
) -> list[str]:
    return [
        f"{key}: {_shown(ours.get(key))} here, {_shown(theirs.get(key))} in the reference"
        for key in {**ours, **theirs}
        if key not in ours or key not in theirs or not same(ours[key], theirs[key])
    ]


def _compare(
    run: Groups, recorded: list[Groups], same: Callable[[Row, Row], bool], noun: str
) -> Iterator[tuple[str, int, bool]]:
    """Each group must match one recorded run. Yields its name, its size and whether it does."""
    for name in dict.fromkeys(name for groups in (run, *recorded) for name in groups):
        ours = run.get(name, {})
        if any(row["data"] == "user" for row in ours.values()):
            print(f"{name}: its {noun} are skipped, as they rest on your own data")
            continue
        found = min((_differences(ours, other.get(name, {}), same) for other in recorded), key=len)
        if found:
            print(f"{name}: {len(found)} {noun} differ, first {found[0]}")
        yield name, len(ours), not found


def verify(results: Path, reference: Path) -> None:
    failed, compared = [], []
    for stem, keys, same, noun in (
        ("audit", ("table", "row", "column"), _same_number, "numbers"),
        ("claims", ("part", "claim"), _same_claim, "claims"),
    ):
        recorded = [_read(path, *keys) for path in sorted(reference.glob(f"{stem}_*.csv"))]
        if not recorded:
            raise InputError(f"results/reference/ holds no {stem} to compare with")
        groups = list(_compare(_read(results / f"{stem}.csv", *keys), recorded, same, noun))
        failed += [f"the {noun} of {name}" for name, _, agrees in groups if not agrees]
        compared.append(f"{sum(size for _, size, _ in groups):,} compared {noun}")
    if failed:
        raise InputError(f"this run differs from results/reference/ in {', '.join(failed)}")
    print(f"All {' and '.join(compared)} agree with results/reference/.")
