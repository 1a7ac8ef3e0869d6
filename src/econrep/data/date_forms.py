"""Every way in which one cell can be read as a date."""

import calendar
import datetime
import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import Literal, NamedTuple

#: `stated` is a form with one meaning. The others are rivals, which only a whole column can decide.
Form = Literal[
    "stated", "month", "quarter", "hundredths", "fraction", "day first", "month first", "serial"
]

# In English, German, French, Spanish, Italian, Portuguese and Dutch, without accents.
_MONTH_NAMES = (
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_ROMAN = ("i", "ii", "iii", "iv")

_YEAR, _SHORT_YEAR = r"(?P<year>\d{4})", r"(?P<year>\d{4}|\d\d)"
_DAY, _MONTH, _NAME = r"(?P<day>\d\d?)", r"(?P<month>\d\d?)", r"(?P<month>[a-z]{3,10})\.?"
_QUARTER, _MARK, _AND = r"0?(?P<quarter>[1-4])", r"(?:q|qtr|quarter|t) ?", r"[-:/.,_ ]{0,2}"
_PATTERNS: dict[Form, list[str]] = {
    "stated": [
        rf"{_YEAR}(?P<mark>[-/.]){_MONTH}(?P=mark){_DAY}",
        rf"{_YEAR}(?P<month>\d\d)(?P<day>\d\d)(?:\.0)?",
        rf"{_YEAR}{_AND}m{_MONTH}",
        rf"{_SHORT_YEAR}{_AND}{_MARK}{_QUARTER}",
        rf"{_YEAR}{_AND}(?P<quarter>i{{1,3}}|iv)",
        rf"{_YEAR}{_AND}{_NAME}(?:{_AND}{_DAY})?",
        rf"{_MARK}(?P<quarter>[1-4]){_AND}{_SHORT_YEAR}",
        rf"(?P<quarter>[1-4])q{_AND}{_SHORT_YEAR}",
        rf"(?:{_DAY}{_AND})?{_NAME}{_AND}{_SHORT_YEAR}",
        rf"{_NAME}[- ]{_DAY}(?:st|nd|rd|th)?,?[- ]{_YEAR}",
    ],
    "month": [rf"{_YEAR}[-:/._ ]?{_MONTH}(?:\.0)?", rf"{_MONTH}[-/.]{_YEAR}"],
    "quarter": [rf"{_YEAR}[-:/._ ]?{_QUARTER}(?:\.0)?", rf"{_QUARTER}[-/.]{_YEAR}"],
    "day first": [rf"{_DAY}[-/.] ?{_MONTH}[-/.] ?{_SHORT_YEAR}"],
    "month first": [rf"{_MONTH}[-/.] ?{_DAY}[-/.] ?{_SHORT_YEAR}"],
}
_COMPILED = [(form, re.compile(text)) for form, texts in _PATTERNS.items() for text in texts]
_TIME = re.compile(
    r"(?<=\d)[t :](?P<clock>\d\d?:\d\d)(:\d\d(\.\d+)?)? ?([ap]m)?"
    r" ?(?P<zone>z|[a-z]{3,4}|[a-z]+/[a-z_]+)? ?(?P<offset>[-+]\d\d(:?\d\d)?)?$"
)


class Date(NamedTuple):
    year: int
    #: For a quarter, its first month
    month: int
    #: 0 if none is written
    day: int = 0
    is_quarter: bool = False
    #: False for a year of two digits
    has_century: bool = True

    @property
    def months(self) -> int:
        """Since January 1970, as pandas counts them."""
        return 12 * (self.year - 1970) + self.month - 1

    @property
    def days_in_month(self) -> int:
        return calendar.monthrange(self.year, self.month)[1]


def _plain(cell: str) -> str:
    """In lower case, without accents, and with ordinary spaces and hyphens."""
    text = unicodedata.normalize("NFKD", " ".join(cell.lower().lstrip("'").split()))
    if not text.strip("0123456789-./"):  # As most cells are
        return text
    text = re.sub("[\u0300-\u036f]", "", re.sub("[\u2010-\u2015\u2212]", "-", text))
    text = re.sub(r"^(mon|tues|wednes|thurs|fri|satur|sun)day,? |(?<=\d-\d\d) (utc|gmt)$", "", text)
    # The Chinese and Japanese signs for year, month and day
    text = re.sub("[\u5e74\u6708\u65e5]", "-", re.sub("[\u6708\u65e5]$", "", text))
    return re.sub(r"^(\d{4}),(\d+)$", r"\1.\2", text)


def _month_number(text: str) -> int:
    if text.isdigit():
        return int(text)
    found = [n for n, names in enumerate(_MONTH_NAMES, 1) if f" {text}" in f" {names}"]
    return found[0] if len(found) == 1 else 0


def _from_parts(parts: dict[str, str]) -> Date:
    year, has_century = int(parts["year"]), len(parts["year"]) == 4
    if not has_century:  # Data do not lie in the future.
        year += 2000 if 2000 + year <= datetime.date.today().year else 1900
    if quarter := parts.get("quarter"):
        before = int(quarter) - 1 if quarter.isdigit() else _ROMAN.index(quarter)
        return Date(year, 3 * before + 1, is_quarter=True, has_century=has_century)
    day = 0
    if parts.get("day"):
        day = int(parts["day"]) or -1  # A day written as 0 does not exist.
    return Date(year, _month_number(parts["month"]), day, has_century=has_century)


def _exists(date: Date) -> bool:
    return (
        1700 <= date.year <= 2200 and 1 <= date.month <= 12 and 0 <= date.day <= date.days_in_month
    )


# Finding the dates and then reading them asks about a cell many times. The longest column fits.
@lru_cache(maxsize=2**16)
def readings(cell: str) -> Mapping[Form, Date]:
    """The date under each form that fits the cell. A time of day and its zone are dropped."""
    text = _TIME.sub("", _plain(cell[:60]))
    if not text.isascii():
        return {}
    found = [
        (form, _from_parts(match.groupdict()))
        for form, pattern in _COMPILED
        if (match := pattern.fullmatch(text))
    ]
    if match := re.fullmatch(r"(\d{4})(?:\.(\d+))?", text):
        year, digits = int(match[1]), match[2] or "0"
        # 1953.08 is February: a fraction may have been rounded down.
        found.append(("fraction", Date(year, 1 + int(12 * float(f".{digits}") + 0.1))))
        if len(digits) <= 2:  # Shiller's 1953.1 is October.
            found.append(("hundredths", Date(year, int(digits.ljust(2, "0")))))
    elif match := re.fullmatch(r"(\d{5})(\.\d+)?", text):  # A spreadsheet's count of days.
        day = datetime.date(1899, 12, 30) + datetime.timedelta(int(match[1]))
        found.append(("serial", Date(day.year, day.month, day.day)))
    dates = {form: date for form, date in found if _exists(date)}
    return {"stated": dates["stated"]} if "stated" in dates else dates


def with_centuries(dates: list[Date]) -> list[Date]:
    """Each two-digit year in the century nearest to the date before, and none in the future."""
    if any(date.has_century for date in dates):
        return dates
    years = [date.year for date in dates[:1]]
    for date in dates[1:]:
        years.append(date.year + 100 * round((years[-1] - date.year) / 100))
    shift = (datetime.date.today().year - max(years, default=0)) // 100 * 100
    moved = [date._replace(year=year + shift) for date, year in zip(dates, years, strict=True)]
    return moved if all(map(_exists, moved)) else dates


def is_midnight_further_east(cell: str) -> bool:
    """Whether this could be the next month's first midnight, converted to universal time."""
    time, date = _TIME.search(_plain(cell[:60])), readings(cell).get("stated")
    if not time or not date or date.day != date.days_in_month:
        return False
    universal = time["zone"] in ("z", "utc", "gmt") or time["offset"] in ("+00", "+0000", "+00:00")
    return universal and bool(re.fullmatch(r"(1[1-9]|2[0-3]):[03]0", time["clock"]))
