"""The reader for dated series in CSV or xlsx files: users' own, and FRED's."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from econrep.data.dates import parse_dates
from econrep.data.grid import Grid, grids
from econrep.data.raw import number
from econrep.data.sources import Unit
from econrep.errors import InputError

_DATE_HEADERS = ("date", "observation_date", "month", "quarter", "period", "time")
_MISSING = ("", ".", "na", "n/a", "#n/a", "nan", "nd")


def _key(header: str) -> str:
    return re.sub(r"[\s-]+", "_", header.lower())


def _find_header(path: Path, wanted: list[str], required: bool = True) -> tuple[Grid, int]:
    """The row that names the most wanted columns, and the grid in which it does."""
    candidates = []
    for grid in grids(path):
        scores = [
            (
                len(set(wanted) & set(map(_key, cells))),
                any(_key(c) in _DATE_HEADERS for c in cells),
                sum(map(bool, cells)) > 1,
            )
            for _, cells in grid.rows[:200]
        ]
        if scores:
            candidates.append((max(scores), grid, scores.index(max(scores))))
    if not candidates:
        raise InputError(f"{path}: the file is empty")
    best, grid, position = max(candidates, key=lambda candidate: candidate[0])
    if not grid.delimiter and best[0] == len(wanted) and [c[0] for c in candidates].count(best) > 1:
        raise InputError(f"{path}: several sheets have these columns; keep one")
    line, cells = grid.rows[position]
    header = [_key(cell) for cell in cells]
    for name in wanted if required else ():
        if header.count(name) != 1:
            found = ", ".join(repr(cell[:30]) for cell in cells[:30] if cell)
            problem = "more than one column" if name in header else "no column"
            raise InputError(
                f"{grid.where}{line}: {problem} named {name!r} in the header ({found})"
            )
    return grid, position


def _records(grid: Grid, position: int, wanted: list[str]) -> tuple[list[str], list[list[str]]]:
    """Each row's place, and its date and wanted cells, less empty rows and footnotes."""
    line, cells = grid.rows[position]
    header = [_key(cell) for cell in cells]
    rows = [(line, cells) for line, cells in grid.rows[position + 1 :] if any(cells)]
    while (
        rows
        and sum(map(bool, rows[-1][1])) < 3
        and not any(cell[:1].isdigit() for cell in rows[-1][1])
    ):
        rows.pop()
    if not rows:
        raise InputError(f"{grid.where}{line}: there are no data below the header")
    first_filled = next(i for i, cell in enumerate(rows[0][1]) if cell)
    date = next((header.index(name) for name in _DATE_HEADERS if name in header), first_filled)
    picked = [date, *map(header.index, wanted)]
    if date in picked[1:]:
        raise InputError(f"{grid.where}{line}: there is no column named 'date'")
    for line, cells in rows:
        if grid.delimiter and (any(cells[len(header) :]) or len(cells) <= max(picked)):
            raise InputError(
                f"{grid.where}{line}: {len(cells)} cells, but the header has {len(header)}"
            )
    records = [[cells[i] if i < len(cells) else "" for i in picked] for _, cells in rows]
    return [f"{grid.where}{line}" for line, _ in rows], records


def _numbers(cells: list[str], places: list[str], delimiter: str) -> list[float]:
    with_comma = [i for i, cell in enumerate(cells) if "," in cell]
    if with_comma:
        thousands = all(re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", cells[i]) for i in with_comma)
        if any("." in cell and cell != "." for cell in cells) or (thousands and delimiter != ";"):
            raise InputError(
                f"{places[with_comma[0]]}: cannot tell whether the comma in "
                f"{cells[with_comma[0]][:40]!r} marks decimals or thousands; use one decimal "
                "mark and no thousands separator"
            )
    return [
        np.nan
        if cell.lower() in _MISSING
        else number(cell.replace(",", ".").replace("\u2212", "-"), place)
        for cell, place in zip(cells, places, strict=True)
    ]


def _check_unit(values: np.ndarray, places: list[str], unit: Unit) -> None:
    everywhere = ~np.isnan(values)
    largest, spread = np.nanmax(np.abs(values)), np.nanstd(values)
    wrong, needed = {
        "gross": ((values < 0.3) | (values > 3), "a gross return, such as 1.02 for 2 percent"),
        "rate": (everywhere & (largest < 0.3) | (np.abs(values) > 100), "percent, such as 5.25"),
        "return": (
            everywhere & (spread < 0.3) | (values < -99),
            "a return in percent, such as 2.5",
        ),
        "level": (values <= 0, "a positive level"),
        "any": (np.zeros(len(values), dtype=bool), ""),
    }[unit]
    if wrong.any():
        raise InputError(
            f"{places[wrong.argmax()]}: found {values[wrong.argmax()]:g} but need {needed}"
        )


def column_names(path: Path, likely: Sequence[str]) -> list[str]:
    """The header, in lower case: the row that names most of the `likely` columns."""
    grid, position = _find_header(path, [_key(name) for name in likely], required=False)
    return [_key(cell) for cell in grid.rows[position][1] if cell]


def read_series(
    path: Path, columns: Mapping[str, Unit], *, allow_gaps: bool = False
) -> pd.DataFrame:
    """The named columns on a monthly or quarterly index, oldest first.

    A series may start late or end early. What could be read in two ways is refused.
    """
    wanted = [_key(name) for name in columns]
    grid, position = _find_header(path, wanted)
    places, records = _records(grid, position, wanted)
    dates, *cells = map(list, zip(*records, strict=True))
    frame = pd.DataFrame(index=parse_dates(dates, places))
    for (name, unit), texts in zip(columns.items(), cells, strict=True):
        column_places = [f"{place}, column {name}" for place in places]
        values = np.array(_numbers(texts, column_places, grid.delimiter))
        known = np.flatnonzero(~np.isnan(values))
        if not len(known):
            raise InputError(f"{column_places[0]}: the column has no values")
        holes = known[:-1][np.diff(known) > 1] + 1
        if len(holes) and not allow_gaps:
            raise InputError(
                f"{column_places[holes[0]]}: a gap, {frame.index[holes[0]]} has no value"
            )
        _check_unit(values, column_places, unit)
        frame[name] = values
    return frame.sort_index()


def read_daily(path: Path, name: str, unit: Unit) -> pd.DataFrame:
    """One column on an index of days."""
    grid, position = _find_header(path, [_key(name)])
    places, records = _records(grid, position, [_key(name)])
    dates, cells = map(list, zip(*records, strict=True))
    values = np.array(_numbers(cells, places, grid.delimiter))
    _check_unit(values, places, unit)
    return pd.DataFrame({name: values}, pd.to_datetime(dates)).sort_index()
