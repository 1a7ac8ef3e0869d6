"""A table as lines of formatted numbers, which all three formats then only have to spell.

A row has a line for the published numbers, if there are any, and one for each distinct reading.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from math import ceil
from string import ascii_lowercase

from econrep.model.table import Cell, Mark, Panel, Reading, Table, se_column
from econrep.model.verdicts import Line as AuditLine

PRINT = "published"
_SCIENTIFIC_FROM = 1e7
SIGNS = {
    "exact": "=",
    "close": "\u2248",
    "differs": "\u2260",
    "calibrated": "\u00a7",
    "uninformative": "?",
    "not_scored": "\u25cb",
}
MARKS = {
    Mark.SIGNIFICANT: ("*", "significant at {level}%"),
    Mark.BOUNDARY: ("\u2020", "a variance of the fit is at or near zero"),
    Mark.UNCONVERGED: ("\u2021", "the fit did not converge"),
    Mark.CALIBRATED: ("\u00a7", "depends on constants that were fitted to published numbers"),
    Mark.OFF_DESIGN: ("\u00b6", "not comparable with the published number"),
}


@dataclass(frozen=True)
class Entry:
    text: str
    #: Marks, a published number's verdict, or the letter of the note on why there is no number
    marks: str = ""
    audit: AuditLine | None = field(default=None, compare=False)
    #: Its row, its column and, for a number of ours, its reading: what a link names
    place: tuple[str, ...] = field(default=(), compare=False)

    @cached_property
    def parts(self) -> tuple[str, str]:
        """Before the decimal point, and from it on."""
        whole, point, fraction = self.text.partition(".")
        return whole, point + fraction


@dataclass(frozen=True)
class Line:
    #: `PRINT`, or the readings that give these numbers
    sources: tuple[str, ...]
    label: str
    entries: list[Entry | None]


@dataclass(frozen=True)
class Row:
    #: The panel's title, on its first row
    heading: str
    labels: Sequence[str]
    lines: list[Line]


@dataclass(frozen=True)
class Block:
    """Consecutive panels with one header."""

    stub: Sequence[str]
    headers: list[str]
    #: For each column of entries, whether it holds the standard errors of the one before
    is_error: list[bool]
    rows: list[Row]

    @property
    def spans(self) -> list[int]:
        """How many columns of entries stand under each header."""
        following = [*self.is_error[1:], False]
        return [
            1 + after for error, after in zip(self.is_error, following, strict=True) if not error
        ]

    @property
    def columns(self) -> list[list[Entry]]:
        """The entries of each column, without the gaps."""
        lines = [line.entries for row in self.rows for line in row.lines]
        return [list(filter(None, column)) for column in zip(*lines, strict=True)]

    def part(self, start: int, stop: int) -> "Block":
        """The same rows, with only the headers from `start` up to `stop`."""
        kept = slice(sum(self.spans[:start]), sum(self.spans[:stop]))
        rows = [
            replace(row, lines=[replace(line, entries=line.entries[kept]) for line in row.lines])
            for row in self.rows
        ]
        return Block(self.stub, self.headers[start:stop], self.is_error[kept], rows)

    def in_parts(self, fits: Callable[["Block"], bool]) -> list["Block"]:
        """A block that is too wide, as the fewest parts of about equal width that fit."""
        columns = len(self.headers)
        for count in range(1, columns + 1):
            cuts = [ceil(columns * part / count) for part in range(count + 1)]
            parts = [self.part(start, stop) for start, stop in pairwise(cuts)]
            if count == columns or all(map(fits, parts)):
                return parts
        return [self]

    def with_errors_of(self, *sources: str) -> "Block":
        """A stacked block, without the lines of standard errors of any other source."""
        rows = [
            replace(row, lines=[x for x in row.lines if x.label or set(x.sources) & set(sources)])
            for row in self.rows
        ]
        return replace(self, rows=rows)

    def stacked(self) -> "Block":
        """With standard errors on unlabelled lines of their own, below their numbers."""
        kept = [position for position, is_error in enumerate(self.is_error) if not is_error]
        rows = []
        for row in self.rows:
            lines = []
            for line in row.lines:
                errors = [
                    line.entries[position + 1] if span == 2 else None
                    for position, span in zip(kept, self.spans, strict=True)
                ]
                lines.append(replace(line, entries=[line.entries[position] for position in kept]))
                if any(errors):
                    lines.append(Line(line.sources, "", errors))
            rows.append(replace(row, lines=lines))
        return replace(self, is_error=[False] * len(kept), rows=rows)


@dataclass(frozen=True)
class Layout:
    name: str
    title: str
    table: Table
    blocks: list[Block]
    #: Symbol and plain text of each mark and reason used
    legend: list[tuple[str, str]]
    audited: Sequence[AuditLine]

    @property
    def names_sources(self) -> bool:
        """Whether the lines need a column that says where each comes from."""
        return (
            len({line.sources for block in self.blocks for row in block.rows for line in row.lines})
            > 1
        )


def decimals(published: str) -> int:
    """How many decimals a published number shows."""
    return max(-int(Decimal(published).as_tuple().exponent), 0)


def formatted(value: float, digits: int) -> str:
    if abs(value) >= _SCIENTIFIC_FROM:
        return f"{value:.2e}"
    text = f"{value:.{digits}f}"
    return text.lstrip("-") if float(text) == 0 else text


class _Builder:
    """Formats a table's panels, and gives a letter to each reason why a number is missing."""

    def __init__(self, table: Table, audit: Sequence[AuditLine]):
        self.table, self.audit = table, {(line.row, line.column): line for line in audit}
        self.has_readings = len({reading for _, _, reading, _ in table.cells()}) > 1
        self.reasons: dict[str, str] = {}

    def entry(
        self, cell: Cell | None, digits: int, is_error: bool, place: tuple[str, ...]
    ) -> Entry | None:
        if cell is None:
            return None
        if cell.value is None:
            letter = self.reasons.setdefault(cell.reason, ascii_lowercase[len(self.reasons) % 26])
            return Entry("n/a ", letter, place=place)
        if cell.digits is not None:
            digits = cell.digits
        if self.table.complete and (line := self.audit.get((place[0], place[1]))):
            digits = max(digits, decimals(line.published))
        text = formatted(cell.value, digits)
        if is_error:
            return Entry(f"({text})", place=place)
        return Entry(text, "".join(MARKS[mark][0] for mark in cell.marks), place=place)

    def lines(
        self,
        key: str,
        readings: Mapping[Reading, Mapping[str, Cell]],
        columns: Mapping[str, bool],
        digits: int,
    ) -> list[Line]:
        printed = [
            Entry(
                f"({line.published})" if is_error else line.published,
                SIGNS[line.verdict],
                line,
                (key, column),
            )
            if (line := self.audit.get((key, column)))
            else None
            for column, is_error in columns.items()
        ]
        lines: list[Line] = []
        ours = "supplied" if self.table.source.kind == "supplied" else "ours"
        for reading in sorted(
            readings, key=lambda name: (name != self.table.scored, name != "text")
        ):
            entries = [
                self.entry(readings[reading].get(column), digits, is_error, (key, column, reading))
                for column, is_error in columns.items()
            ]
            twin = next((line for line in lines if line.entries == entries), None)
            if twin:
                lines[lines.index(twin)] = Line(
                    (*twin.sources, reading), f"{twin.label}, {reading}", entries
                )
            else:
                lines.append(Line((reading,), reading if self.has_readings else ours, entries))
        return [Line((PRINT,), PRINT, printed), *lines] if any(printed) else lines

    def block(self, panel: Panel) -> Block:
        present = {
            column
            for readings in panel.rows.values()
            for cells in readings.values()
            for column in cells
        }
        columns = {}
        for column in panel.columns:
            columns[column] = False
            if se_column(column) in present and se_column(column) not in panel.columns:
                columns[se_column(column)] = True
        rows = [
            Row(
                "" if position else panel.title,
                panel.labels[key],
                self.lines(key, readings, columns, panel.digits),
            )
            for position, (key, readings) in enumerate(panel.rows.items())
        ]
        return Block(panel.stub, list(panel.columns.values()), list(columns.values()), rows)


def lay_out(name: str, title: str, table: Table, audit: Sequence[AuditLine] = ()) -> Layout:
    builder = _Builder(table, audit)
    blocks: list[Block] = []
    for block in map(builder.block, table.panels):
        if blocks and (blocks[-1].stub, blocks[-1].headers, blocks[-1].is_error) == (
            block.stub,
            block.headers,
            block.is_error,
        ):
            blocks[-1].rows.extend(block.rows)
        else:
            blocks.append(block)
    used = {mark for *_, cell in table.cells() for mark in cell.marks}
    legend = [
        (symbol, meaning.format(level=table.level))
        for mark, (symbol, meaning) in MARKS.items()
        if mark in used
    ]
    legend += [(letter, f"not available: {reason}") for reason, letter in builder.reasons.items()]
    return Layout(name, title, table, blocks, legend, audit)
