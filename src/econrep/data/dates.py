"""A column of dates as months or quarters: the reading that makes it a calendar is right."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple, get_args

import numpy as np
import pandas as pd

from econrep.data.date_forms import Date, Form, is_midnight_further_east, readings, with_centuries
from econrep.errors import InputError

#: Rows may be missing, but a reading that jumps at more than this share of them is no calendar.
_MOST_JUMPS = 0.1


class Calendar(NamedTuple):
    #: One date for each row, in the file's order
    dates: pd.PeriodIndex
    form: Form


class _FaultError(Exception):
    def __init__(self, row: int, cause: str) -> None:
        self.row, self.cause = row, cause


def _not_a_date(cell: str) -> str:
    return f"{cell[:40]!r} is not a date such as 1959-02 or 1959Q1"


def _columns(cells: Sequence[str], places: Sequence[str]) -> dict[Form, list[Date]]:
    """The dates under each form that fits every cell."""
    columns: dict[Form, list[Date]] = {form: [] for form in get_args(Form)}
    for cell, place in zip(cells, places, strict=True):
        found = readings(cell)
        if "stated" not in found:
            columns = {form: dates for form, dates in columns.items() if form in found}
        if not columns:
            unlike = f"{cell!r} is not a date in the form of those above it"
            raise InputError(f"{place}: {unlike if found else _not_a_date(cell)}")
        for form, dates in columns.items():
            dates.append(found.get(form) or found["stated"])
    forms: list[Form] = ["stated"] if "stated" in columns else list(columns)
    return {form: with_centuries(columns[form]) for form in forms}


def _days(dates: list[Date]) -> pd.DatetimeIndex | None:
    """The days, if these are the ordered dates of daily or weekly data."""
    if len(dates) < 2 or not all(date.day for date in dates):
        return None
    days = pd.DatetimeIndex([f"{date.year}-{date.month:02}-{date.day:02}" for date in dates])
    steps = np.diff(days.to_numpy()) / np.timedelta64(1, "D")
    ordered = (steps > 0).all() or (steps < 0).all()
    return days if ordered and np.median(np.abs(steps)) <= 7 else None


def _months_apart(dates: list[Date], yearly: bool) -> int:
    months = {date.months for date in dates}
    for step in (12, 3) if yearly else (3,):
        if len(months) > 1 and len({month % step for month in months}) == 1:
            return step
    return 3 if dates[0].is_quarter else 1


def _periods(dates: list[Date], yearly: bool) -> tuple[pd.PeriodIndex, int]:
    """The dates as months, quarters or years, and the number of jumps."""
    months, step = [date.months for date in dates], _months_apart(dates, yearly)
    ordinals = [month // step for month in months]
    index = pd.PeriodIndex.from_ordinals(ordinals, freq={1: "M", 3: "Q", 12: "Y"}[step])
    direction, seen, jumps = (-1 if ordinals[-1] < ordinals[0] else 1), {ordinals[0]}, []
    for row, (before, after) in enumerate(pairwise(ordinals), 1):
        if dates[row].is_quarter != dates[0].is_quarter:
            raise _FaultError(row, "months and quarters are mixed")
        if after in seen:
            cause = f"a duplicate date: {index[row]} has appeared before"
            if len(dates) - len(set(ordinals)) > max(1, _MOST_JUMPS * len(dates)):
                cause += (
                    ", as if several series or countries were stacked; keep one row for each date"
                )
            raise _FaultError(row, cause)
        if (after - before) * direction < 0:
            raise _FaultError(row, f"{index[row]} follows {index[row - 1]}: out of order")
        if after != before + direction:
            jumps.append(row)
        seen.add(after)
    if len(jumps) > max(1, _MOST_JUMPS * len(dates)):
        row = jumps[0]
        if not yearly and len({month % 12 for month in months}) == 1:
            raise _FaultError(row, "the dates are yearly, but months or quarters are needed")
        raise _FaultError(
            row,
            f"{index[row]} follows {index[row - 1]}, the first of {len(jumps)} gaps: "
            "the dates are neither monthly nor quarterly",
        )
    return index, len(jumps)


def _too_frequent(columns: dict[Form, list[Date]]) -> str | None:
    for form, dates in columns.items():
        # Quarters such as 19531, 19532 would pass for counts of days.
        rival = form == "serial" and "quarter" in columns
        if not rival and (days := _days(dates)) is not None:
            weekly = abs(days[-1] - days[0]).days > 5 * (len(days) - 1)
            return "weekly" if weekly else "daily"
    return None


def read_calendar(cells: Sequence[str], places: Sequence[str], *, yearly: bool = False) -> Calendar:
    """Dates in order, oldest or newest first, under the form that leaves the fewest gaps.

    They are months or quarters, or with `yearly` perhaps years.
    """
    columns = _columns(cells, places)
    if all(map(is_midnight_further_east, cells)):
        raise InputError(
            f"{places[0]}: {cells[0]!r} may be the first of the next month in your time zone; "
            "write the dates without a time"
        )
    found: list[tuple[int, Calendar]] = []
    faults = []
    for form, dates in columns.items():
        try:
            index, jumps = _periods(dates, yearly)
            found.append((jumps, Calendar(index, form)))
        except _FaultError as fault:
            faults.append(fault)
    if not found:
        if frequency := _too_frequent(columns):
            raise InputError(
                f"{places[1]}: the data are {frequency}; keep one row for each month or quarter"
            )
        furthest = max(faults, key=lambda fault: fault.row)
        raise InputError(f"{places[furthest.row]}: {furthest.cause}")
    fewest = min(jumps for jumps, _ in found)
    best, *rivals = (calendar for jumps, calendar in found if jumps == fewest)
    if best.form == "month" and all(re.fullmatch(r"\d{4}\D?\d\d|\d\d\D\d{4}", c) for c in cells):
        return best
    for rival in rivals:
        if not rival.dates.equals(best.dates):
            row = next(i for i, date in enumerate(rival.dates) if date != best.dates[i])
            raise _ambiguous(cells[row], places[row], best.dates[row], rival.dates[row])
    return best


def _ambiguous(cell: str, place: str, one: object, other: object) -> InputError:
    return InputError(f"{place}: {cell!r} could be {one} or {other}; write it in one of these ways")


def read_days(cells: Sequence[str], places: Sequence[str]) -> pd.DatetimeIndex:
    found = [
        days for dates in _columns(cells, places).values() if (days := _days(dates)) is not None
    ]
    if not found:
        raise InputError(f"{places[0]}: the dates are not days in order, but daily data are needed")
    if not found[0].equals(found[-1]):
        raise InputError(f"{places[0]}: cannot tell day from month; write dates as 1959-02-01")
    return found[0]


def on_calendar(frame: pd.DataFrame) -> pd.DataFrame:
    """Oldest first, with an empty row for each date that the file skips."""
    return frame.reindex(pd.period_range(frame.index.min(), frame.index.max()))


def date_in(text: str, index: pd.PeriodIndex, place: str, form: Form = "stated") -> pd.Period:
    """One date at the frequency of `index`. The data's own `form` decides what 4/1/1972 means."""
    found, monthly = dict(readings(text)), index.freqstr == "M"
    if form in found:
        found = {form: found[form]}
    elif not monthly and "quarter" in found and not re.search(r"(?<!\d)0\d(?!\d)|\d{6}", text):
        found = {"quarter": found["quarter"]}
    elif "month" in found:
        found.pop("fraction", None)
    elif text.strip().isdigit() and len(text.strip()) == 4:  # A year alone.
        found = {}
    dates = {
        pd.Period(year=date.year, month=date.month, freq="M").asfreq(index.freqstr)
        for date in found.values()
        if not (monthly and date.is_quarter)
    }
    if not dates:
        cause = f"{text!r} is a quarter, but the data are monthly" if found else _not_a_date(text)
        raise InputError(f"{place}: {cause}")
    if len(dates) > 1:
        raise _ambiguous(text, place, min(dates), max(dates))
    return dates.pop()
