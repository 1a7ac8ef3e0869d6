"""The cells of a CSV or xlsx file, as text."""

import csv
import io
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from econrep.data.raw import check_size, read_bytes, read_lines
from econrep.errors import InputError

MAX_ROWS = 50_000
_MAX_COLUMNS = 2_000


@dataclass(frozen=True)
class Grid:
    """One way to split a file into cells: by one delimiter, or as one sheet."""

    #: The start of a place in an error message, to be followed by a line's number
    where: str
    rows: list[tuple[int, list[str]]]
    delimiter: str = ""


def _delimited(path: Path, lines: list[str], delimiter: str) -> Grid:
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}") from None
    return Grid(f"{path}, line ", rows, delimiter)


def _sheets(path: Path) -> list[Grid]:
    from openpyxl import load_workbook  # Slow to import, and seldom needed.

    content = io.BytesIO(read_bytes(path))
    try:
        check_size(
            sum(part.file_size for part in zipfile.ZipFile(content).infolist()), f"{path}, unpacked"
        )
        with warnings.catch_warnings(action="ignore"):
            grids = []
            for sheet in load_workbook(content, read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()
                cells = islice(sheet.iter_rows(values_only=True), MAX_ROWS + 1)
                rows = [
                    ["" if c is None else str(c).strip() for c in row[:_MAX_COLUMNS]]
                    for row in cells
                ]
                grids.append(Grid(f"{path}, sheet {sheet.title}, line ", list(enumerate(rows, 1))))
            return grids
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error class of its own for a damaged file.
        raise InputError(f"{path}: not a readable xlsx workbook ({error})") from None


def grids(path: Path) -> Iterator[Grid]:
    if path.suffix.lower() in (".xls", ".ods"):
        raise InputError(f"{path}: this format is not read; save it as CSV or xlsx")
    if path.suffix.lower() == ".xlsx":
        yield from _sheets(path)
        return
    lines = read_lines(path)
    if len(lines) > MAX_ROWS and any(line.strip(" ,;\t") for line in lines[MAX_ROWS:]):
        raise InputError(f"{path}: longer than the limit of {MAX_ROWS:,} lines")
    for delimiter in ",;\t|":
        yield _delimited(path, lines[:MAX_ROWS], delimiter)
