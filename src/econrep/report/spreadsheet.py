"""Results as CSV."""

import csv
import io
import re
from collections.abc import Iterable, Sequence


def _inert(value: object) -> object:
    """A leading apostrophe keeps a spreadsheet from running a user's text as a formula."""
    is_formula = (
        isinstance(value, str)
        and re.match(r"[=+\-@\t\r]", value)
        and not re.fullmatch(r"-[\d.]+", value)
    )
    return f"'{value}" if is_formula else value


def to_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [header, *([_inert(value) for value in row] for row in rows)]
    )
    return text.getvalue()
