"""Which columns of a table hold its dates, and which series each of them dates."""

import re
from collections.abc import Iterator
from itertools import islice, pairwise
from typing import NamedTuple

import pandas as pd

from econrep.data.date_forms import readings
from econrep.data.dates import read_calendar
from econrep.data.numbers import is_number
from econrep.errors import InputError

DATE_HEADERS = ("date", "observation_date", "time_period", "month", "quarter", "period", "time")
YEAR = re.compile(r"(1[7-9]|2[01])\d\d(\.0)?")
_WITHIN_YEAR_HEADERS = ("month", "mon", "quarter", "qtr", "period")
#: So many filled cells at the top show what a column holds.
_SAMPLE = 40

#: A column's header and cells
Column = tuple[str, list[str]]


class Dates(NamedTuple):
    #: One column, or the year's and the month's or quarter's
    positions: list[int]
    cells: list[str]


def _sample(cells: list[str]) -> list[str]:
    return list(islice(filter(None, cells), _SAMPLE))


def holds_dates(cells: list[str]) -> bool:
    sample = _sample(cells)
    return bool(sample) and 2 * sum(bool(readings(cell)) for cell in sample) >= len(sample)


def holds_numbers(cells: list[str]) -> bool:
    return any(map(is_number, _sample(cells)))


def as_calendar(cells: list[str], limit: int | None = _SAMPLE) -> pd.PeriodIndex | None:
    """The first `limit` dates, if they follow one another by months, quarters or years."""
    if not holds_dates(cells):
        return None
    dates = list(islice(filter(readings, cells), limit))
    try:
        return read_calendar(dates, dates, yearly=True).dates if len(dates) > 1 else None
    except InputError:
        return None


def _joined(years: list[str], parts: list[str]) -> list[str]:
    """Dates from two columns. A year may be written only where it changes."""
    dates, year = [], ""
    for written, part in zip(years, parts, strict=True):
        year = written.removesuffix(".0") or year
        dates.append(f"{year}-{part.removesuffix('.0')}" if part else written)
    return dates


def _candidates(columns: list[Column], wanted: list[str]) -> Iterator[Dates]:
    """The columns that may hold the dates, the likeliest first."""
    header = [name for name, _ in columns]
    for name in DATE_HEADERS:
        if name in header:
            yield Dates([header.index(name)], columns[header.index(name)][1])
    named = [header.index(name) for name in _WITHIN_YEAR_HEADERS if name in header]
    for year, (_, cells) in enumerate(columns):
        if 2 * sum(bool(YEAR.fullmatch(cell)) for cell in _sample(cells)) > len(_sample(cells)):
            for part in (*named, year + 1, max(year - 1, 0)):
                if part < len(header) and not {header[year], header[part]}.intersection(wanted):
                    yield Dates([year, part], _joined(cells, columns[part][1]))
    for position, (name, cells) in enumerate(columns):
        if name not in wanted and any(cells):
            yield Dates([position], cells)


def _refuse_rival(one: Column, other: Column, place: str) -> None:
    """Two calendars may be the same dates twice, but must not date a row differently."""
    first, second = as_calendar(one[1], None), as_calendar(other[1], None)
    if first is None or second is None or first.freq != second.freq:
        return
    if first[: len(second)].equals(second[: len(first)]):
        return
    raise InputError(
        f"{place}: both {one[0]!r} and {other[0]!r} could hold the dates, and they differ; put a "
        "column headed 'date' before the series that it dates"
    )


def find_dates(columns: list[Column], wanted: list[str], place: str) -> Dates:
    """The column that is headed as the dates, or else the one that is a calendar.

    A column that repeats itself, as the time of the last update does, comes last.
    """
    candidates = list(_candidates(columns, wanted))
    if candidates and _is_headed(candidates[0], columns) and _varies(candidates[0].cells):
        return candidates[0]
    if calendars := [dates for dates in candidates if as_calendar(dates.cells) is not None]:
        best, *rivals = sorted(calendars, key=_is_yearly)  # Row numbers can pass for years.
        if len(best.positions) == 1 and not _is_headed(best, columns):
            for rival in rivals:
                _refuse_rival(columns[best.positions[0]], columns[rival.positions[0]], place)
        return best
    # Reading any of these will name the cell at fault.
    faulty = [dates for dates in candidates if _varies(dates.cells)]
    faulty += [dates for dates in candidates if holds_dates(dates.cells)]
    if candidates and columns[candidates[0].positions[0]][0] in (*DATE_HEADERS, ""):
        faulty.append(candidates[0])
    if not faulty:
        raise InputError(f"{place}: no column holds dates such as 1959-02 or 1959Q1")
    return faulty[0]


def _is_yearly(dates: Dates) -> bool:
    return all(map(YEAR.fullmatch, _sample(dates.cells)))


def _is_headed(dates: Dates, columns: list[Column]) -> bool:
    return columns[dates.positions[0]][0] in DATE_HEADERS


def _varies(cells: list[str]) -> bool:
    """Whether these are dates, most of them different."""
    return holds_dates(cells) and 2 * len(set(_sample(cells))) > len(_sample(cells))


def _stem(columns: list[Column], position: int) -> set[str]:
    """The words of a header without its neighbours': `date` for `Date.1` or `date_long`."""
    words = [set(re.findall(r"[^\W\d_]+", name)) for name, _ in [("", 0), *columns, ("", 0)]]
    before, own, after = words[position : position + 3]
    return {word.removesuffix("s") for word in own - before - after}


def _is_date_column(columns: list[Column], position: int) -> bool:
    """A series such as 1850.25 or 21000 only looks like dates, unless it is a calendar."""
    cells, named = columns[position][1], _stem(columns, position) & {*DATE_HEADERS, "year"}
    if not holds_dates(cells):
        return False
    return bool(named) or not holds_numbers(cells) or as_calendar(cells) is not None


def blocks(columns: list[Column], wanted: list[str], place: str) -> list[list[Column]]:
    """The table in parts with one calendar each: several, if the date column is repeated."""
    dated = [i for i, c in enumerate(columns) if c[0] not in wanted and _is_date_column(columns, i)]
    values = [i for i, (_, cells) in enumerate(columns) if i not in dated and holds_numbers(cells)]
    repeats = []
    for position in dated:
        earlier = [i for i in dated if i < position and any(i < j < position for j in values)]
        stem = _stem(columns, position)
        if twins := [i for i in earlier if _stem(columns, i) == stem or not stem]:
            repeats += [twins[0], position]
        elif earlier and any(name in wanted for name, _ in columns[position:]):
            _refuse_rival(columns[earlier[0]], columns[position], place)
    if not repeats:
        return [columns]
    repeats = sorted(set(repeats))
    dates_follow = values[0] < repeats[0] and values[-1] < repeats[-1]
    cuts = [position + 1 for position in repeats[:-1]] if dates_follow else repeats[1:]
    return [columns[start:stop] for start, stop in pairwise([0, *cuts, len(columns)])]
