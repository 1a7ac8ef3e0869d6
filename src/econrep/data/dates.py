"""A column of dates, written in any common way, as months or quarters."""

import calendar
import datetime
import re
from collections.abc import Sequence
from itertools import pairwise

import pandas as pd

from econrep.errors import InputError

_MONTHS = "january february march april may june july august september october november december"
_DAY_MONTH = re.compile(r"(\d{1,2})[-/.](\d{1,2})[-/.](\d{4})")
_NUMBERED = re.compile(r"(\d{4})([:.])(\d{1,2})")
_FORMS = [
    re.compile(form)
    for form in (
        r"(?P<year>\d{4})[-:/ ]?q(?P<quarter>[1-4])",
        r"q(?P<quarter>[1-4])[-:/ ]?(?P<year>\d{4})",
        r"(?P<year>\d{4})(?:[-:/.]|[- ]?m)(?P<month>\d{1,2})",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)?",
        r"(?P<year>\d{4})[-/.](?P<month>\d{1,2})[-/.](?P<day>\d{1,2})",
        r"(?P<month>\d{1,2})[-/.](?P<year>\d{4})",
        r"(?:(?P<day>\d{1,2})[- ])?(?P<month>[a-z]{3,9})\.?,?[-/ ]?(?P<year>\d{4})",
        r"(?P<month>[a-z]{3,9})\.? (?P<day>\d{1,2}), (?P<year>\d{4})",
        r"(?P<year>\d{4})[-/ ]?(?P<month>[a-z]{3,9})",
    )
]
_TIME = re.compile(r"(?<=\d)[t ]\d{1,2}:\d\d(:\d\d(\.\d+)?)?z?$")


def _month_number(text: str) -> int:
    if text.isdigit():
        return int(text)
    return next((n for n, name in enumerate(_MONTHS.split(), 1) if name.startswith(text)), 0)


def parse_date(text: str, place: str) -> pd.Period:
    """One date whose meaning does not depend on its neighbours."""
    if re.fullmatch(r"\d{5}", text, re.ASCII):  # A spreadsheet's count of days.
        text = str(datetime.date(1899, 12, 30) + datetime.timedelta(int(text)))
    for form in _FORMS:
        if text.isascii() and (match := form.fullmatch(text.lower())):
            parts, year = match.groupdict(), int(match["year"])
            if not 1700 <= year <= 2200:
                break
            if "quarter" in parts:
                return pd.Period(year=year, quarter=int(parts["quarter"]), freq="Q")
            month, day = _month_number(parts["month"]), int(parts.get("day") or 1)
            if 1 <= month <= 12 and 1 <= day <= calendar.monthrange(year, month)[1]:
                return pd.Period(year=year, month=month, freq="M")
    raise InputError(
        f"{place}: {text[:40]!r} is not a date such as 1959-02 or 1959Q1, with the year in full"
    )


def _settle_by_column(texts: list[str], places: Sequence[str]) -> list[str]:
    """Rewrite the forms that only the whole column can decide: 01/02/1959 and 1959:2."""
    triples = [match for text in texts if (match := _DAY_MONTH.fullmatch(text))]
    if triples:
        day_first, month_first = (any(int(match[i]) > 12 for match in triples) for i in (1, 2))
        if day_first == month_first:
            text = triples[0][0]
            raise InputError(
                f"{places[texts.index(text)]}: cannot tell day from month in {text!r}; "
                "write dates as 1959-02-01"
            )
        order = r"\3-\2-\1" if day_first else r"\3-\1-\2"
        return [_DAY_MONTH.sub(order, text) for text in texts]
    numbered = [match for text in texts if (match := _NUMBERED.fullmatch(text))]
    if len(numbered) > 4 and all(match[3] in ("1", "2", "3", "4") for match in numbered):
        return [_NUMBERED.sub(r"\1q\3", text) for text in texts]
    for match in numbered:
        if match[2] == "." and len(match[3]) == 1:
            place = places[texts.index(match[0])]
            raise InputError(
                f"{place}: {match[0]!r} could be a month or a quarter; write 1959-02 or 1959Q1"
            )
    return texts


def parse_dates(cells: Sequence[str], places: Sequence[str]) -> pd.PeriodIndex:
    """Unbroken dates, oldest or newest first. Months that are three apart count as quarters."""
    texts = [_TIME.sub("", " ".join(cell.lower().split())) for cell in cells]
    dates, seen = [], set()
    for text, place in zip(_settle_by_column(texts, places), places, strict=True):
        dates.append(date := parse_date(text, place))
        if date.freqstr != dates[0].freqstr:
            raise InputError(f"{place}: months and quarters are mixed")
        if date in seen:
            raise InputError(f"{place}: a duplicate date: {date} has appeared before")
        seen.add(date)
    index = pd.PeriodIndex(dates)
    if index.freqstr == "M" and len(index) > 1 and len({date.month % 3 for date in dates}) == 1:
        index = index.asfreq("Q")
    step = -1 if index[-1] < index[0] else 1
    for (before, after), place in zip(pairwise(index), places[1:], strict=True):
        if after != before + step:
            cause = (
                "the dates are out of order"
                if before + step in index
                else f"a gap, {before + step} is missing"
            )
            raise InputError(f"{place}: {after} follows {before}: {cause}")
    return index


def date_in(text: str, index: pd.PeriodIndex, place: str) -> pd.Period:
    """One date written as a data file may write it, at the frequency of `index`."""
    if index.freqstr != "M":
        text = re.sub(r"^(\d{4})[:.]0?([1-4])$", r"\1q\2", text.strip())
    return parse_date(text.strip(), place).asfreq(index.freqstr)
