"""Where the data are among a file's cells: the header, the dates, and rows that are not notes."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from econrep.data.date_forms import readings
from econrep.data.grid import Grid, grids
from econrep.data.numbers import is_missing, is_number
from econrep.errors import InputError

_DATE_HEADERS = ("date", "observation_date", "month", "quarter", "period", "time")
_YEAR = re.compile(r"(1[7-9]|2[01])\d\d(\.0)?")
_WITHIN_YEAR_HEADERS = ("month", "mon", "quarter", "qtr", "period")
#: A header is looked for in so many rows at the top.
_TOP = 200

Row = tuple[int, list[str]]


def key(header: str) -> str:
    """What two spellings of one name have in common."""
    return re.sub(r"[\s-]+", "_", unicodedata.normalize("NFC", header.casefold()))


@dataclass(frozen=True)
class Records:
    """The rows that hold data: each one's place and date, and the other cells by column."""

    places: list[str]
    dates: list[str]
    columns: list[tuple[str, list[str]]]
    delimiter: str

    def cells(self, name: str) -> list[str]:
        return next(cells for header, cells in self.columns if header == key(name))


def _header_score(cells: list[str], wanted: list[str], width: int | None) -> tuple[int, ...]:
    names = set(map(key, cells))
    # Split at its spaces, a title can name the columns too.
    fits = width is None or len(cells) in (width - 1, width)
    return (
        len(names.intersection(wanted)) * fits,
        fits and width is None,
        fits and bool(names.intersection(_DATE_HEADERS)),
        fits and sum(map(bool, cells)) > 1,
    )


def find_header(path: Path, wanted: list[str]) -> tuple[Grid, int]:
    """The row that names the most wanted columns, and the grid in which it does."""
    candidates = []
    for grid in grids(path):
        widths = Counter(len(cells) for _, cells in grid.rows if cells).most_common(1)
        width = widths[0][0] if widths and grid.delimiter == " " else None
        if scores := [_header_score(cells, wanted, width) for _, cells in grid.rows[:_TOP]]:
            candidates.append((max(scores), grid, scores.index(max(scores))))
    if not candidates:
        raise InputError(f"{path}: the file is empty")
    best, grid, position = max(candidates, key=lambda candidate: candidate[0])
    if not grid.delimiter and best[0] == len(wanted) and [c[0] for c in candidates].count(best) > 1:
        raise InputError(f"{path}: several sheets have these columns; keep one")
    return grid, position


def _require(wanted: list[str], cells: list[str], place: str) -> None:
    for name in wanted:
        matches = [cell for cell in cells if key(cell) == name]
        if not matches:
            found = ", ".join(repr(cell[:30]) for cell in cells[:30] if cell)
            raise InputError(f"{place}: no column named {name!r} in the header ({found})")
        if len(matches) > 1:
            raise InputError(
                f"{place}: more than one column is named {name!r} ({matches[0]!r} and "
                f"{matches[1]!r}); letter case does not tell names apart"
            )


def _column(rows: list[Row], position: int) -> list[str]:
    return [cells[position] if position < len(cells) else "" for _, cells in rows]


def _holds_years(cells: list[str]) -> bool:
    return 2 * sum(bool(_YEAR.fullmatch(cell)) for cell in cells) > sum(map(bool, cells))


def _joined(years: list[str], parts: list[str]) -> list[str]:
    """Dates from two columns. A year may be written only where it changes."""
    dates, year = [], ""
    for written, part in zip(years, parts, strict=True):
        year = written.removesuffix(".0") or year
        dates.append(f"{year}-{part.removesuffix('.0')}" if part else written)
    return dates


def _date_candidates(
    header: list[str], rows: list[Row], wanted: list[str]
) -> Iterator[tuple[list[int], list[str]]]:
    """The columns that may hold the dates, the likeliest first, and their cells."""
    for name in _DATE_HEADERS:
        if name in header:
            yield [header.index(name)], _column(rows, header.index(name))
    for year in (i for i in range(len(header)) if _holds_years(_column(rows[:_TOP], i))):
        named = [header.index(name) for name in _WITHIN_YEAR_HEADERS if name in header]
        for part in (*named, year + 1, max(year - 1, 0)):
            if part < len(header) and not {header[year], header[part]}.intersection(wanted):
                yield [year, part], _joined(_column(rows, year), _column(rows, part))
    for position, name in enumerate(header):
        if name not in wanted and any(cells := _column(rows, position)):
            yield [position], cells


def _dates(
    header: list[str], rows: list[Row], wanted: list[str], place: str
) -> tuple[list[int], list[str]]:
    first = None
    for positions, cells in _date_candidates(header, rows, wanted):
        first = first or (positions, cells)
        if 2 * sum(bool(readings(cell)) for cell in cells[:_TOP]) >= len(cells[:_TOP]):
            return positions, cells
    if first is None or not {*_DATE_HEADERS, ""} & {header[first[0][0]]}:
        raise InputError(f"{place}: no column holds dates such as 1959-02 or 1959Q1")
    return first  # Reading it will name the cell at fault.


def _comment(cell: str) -> bool:
    return cell.startswith("#") and not is_missing(cell)


def _holds_data(date: str, cells: list[str]) -> bool:
    """False for units, codes, totals and footnotes. A mistyped date is kept, to be refused."""
    if readings(date):
        return any(map(is_number if _YEAR.fullmatch(date) else bool, cells))
    return bool(re.fullmatch(r"\S*\d\d\S*", date)) and all(map(is_number, cells))


def read_records(path: Path, names: Sequence[str]) -> Records:
    wanted = [key(name) for name in names]
    grid, position = find_header(path, wanted)
    line, written = grid.rows[position]
    place, header = grid.place(line), [key(cell) for cell in written]
    _require(wanted, written, place)
    rows = [row for row in grid.rows[position + 1 :] if any(row[1]) and not _comment(row[1][0])]
    if not rows:
        raise InputError(f"{place}: there are no data below the header")
    if all(cells[0].isdigit() and len(cells) == len(header) + 1 for _, cells in rows) and (
        _column(rows, 0) == [str(number + 1) for number in range(len(rows))]
    ):
        header.insert(0, "")  # R numbers the rows, and gives that column no name.
    positions, dates = _dates(header, rows, wanted, place)
    picked = [header.index(name) for name in wanted]
    records = zip(dates, *(_column(rows, i) for i in picked), strict=True)
    data = [row for row, (date, *cells) in enumerate(records) if _holds_data(date, cells)]
    kept = slice(data[0], data[-1] + 1) if data else slice(None)
    rows, dates = rows[kept], dates[kept]
    # Between spaces, an empty cell cannot be seen: the next one would take its place.
    least = len(header) if grid.delimiter == " " else max(picked, default=0) + 1
    for line, cells in rows if grid.delimiter else ():
        if any(cells[len(header) :]) or len(cells) < least:
            raise InputError(
                f"{grid.place(line)}: {len(cells)} cells, but the header has {len(header)}"
            )
    columns = [
        (name, _column(rows, i))
        for i, name in enumerate(header)
        if i in picked or i not in positions
    ]
    return Records([grid.place(line) for line, _ in rows], dates, columns, grid.delimiter)
