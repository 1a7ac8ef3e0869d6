"""The LaTeX of a block: columns aligned on the decimal point, at a size that fits the page."""

from dataclasses import dataclass, replace

from econrep.report.layout import Block, Entry, Line
from econrep.report.markup import latex, plain

VERDICT_SIGNS = {
    "exact": "=",
    "close": r"\approx",
    "differs": r"\neq",
    "calibrated": r"\S",
    "uninformative": "?",
    "not_scored": r"\circ",
}
CAUSE_LETTERS = {"misprint": "p", "method": "m", "data": "d"}
_MARK_SIGNS = {"*": "*", "\u2020": r"\dagger", "\u2021": r"\ddagger", "\u00a7": r"\S"}
#: The line's width, and a digit's at each size, in points
_LINE, _SIZES = 470, {r"\footnotesize": 4.3, r"\scriptsize": 4.0, r"\tiny": 3.4}
#: A longer label is broken over lines.
_LONGEST_LABEL = 46


def superscript(marks: str) -> str:
    signs = "".join(_MARK_SIGNS.get(mark, rf"\mathrm{{{mark}}}") + " " for mark in marks)
    return f"$^{{{signs}}}$" if marks else ""


def _signs(entry: Entry) -> str:
    if entry.audit is None:
        return superscript(entry.marks)
    letter = CAUSE_LETTERS.get(entry.audit.cause)
    return (
        "$^{"
        + VERDICT_SIGNS[entry.audit.verdict]
        + (rf"\mathrm{{{letter}}}" if letter else "")
        + "}$"
    )


def cells(entry: Entry | None) -> str:
    if entry is None:
        return "&"
    whole, fraction = entry.parts
    return f"{whole.replace('-', '$-$')}&{fraction}{_signs(entry)}"


def _stacked(block: Block) -> Block:
    """Standard errors on lines of their own, below their numbers."""
    kept = [position for position, is_error in enumerate(block.is_error) if not is_error]
    rows = []
    for row in block.rows:
        lines = []
        for line in row.lines:
            errors = [
                line.entries[position + 1] if span == 2 else None
                for position, span in zip(kept, block.spans, strict=True)
            ]
            lines += [Line(line.sources, [line.entries[position] for position in kept])] + [
                Line((), errors)
            ] * any(errors)
        rows.append(replace(row, lines=lines))
    return replace(block, is_error=[False] * len(kept), rows=rows)


def _label_widths(block: Block, math: bool) -> list[int]:
    return [
        max(len(plain(label, math)) for label in column)
        for column in zip(block.stub, *(row.labels for row in block.rows), strict=True)
    ]


def _width(block: Block, math: bool, sources: bool) -> float:
    """A generous estimate, in digits."""
    lines = [line for row in block.rows for line in row.lines]
    numbers = [
        max((len(entry.parts[0]) for entry in column if entry), default=0)
        + max(
            (
                len(entry.parts[1]) + 1.2 * len(entry.marks) + 2.2 * bool(entry.audit)
                for entry in column
                if entry
            ),
            default=0,
        )
        for column in zip(*(line.entries for line in lines), strict=True)
    ]
    widths = [1.05 * min(width, _LONGEST_LABEL) for width in _label_widths(block, math)]
    widths += [max(len(", ".join(line.sources)) for line in lines)] * sources
    for header, span in zip(block.headers, block.spans, strict=True):
        widths.append(max(len(plain(header, math)), sum(numbers[:span])))
        del numbers[:span]
    return sum(widths) + 2 * len(widths)


@dataclass(frozen=True)
class Tabular:
    block: Block
    size: str
    specification: str
    header: str
    column_count: int


def typeset(block: Block, math: bool, sources: bool) -> Tabular:
    if _width(block, math, sources) * _SIZES[r"\scriptsize"] > _LINE:
        block = _stacked(block)
    size = next(
        (name for name, digit in _SIZES.items() if _width(block, math, sources) * digit <= _LINE),
        r"\tiny",
    )
    stub = [
        "l" if width <= _LONGEST_LABEL else f"p{{{_LONGEST_LABEL / 2}em}}"
        for width in _label_widths(block, math)
    ] + ["l"] * sources
    numbers = "".join(r"@{\,}r@{}l" if is_error else "r@{}l" for is_error in block.is_error)
    headers = [latex(text, math) for text in block.stub] + [""] * sources
    headers += [
        rf"\multicolumn{{{2 * span}}}{{c}}{{{latex(text, math)}}}"
        for text, span in zip(block.headers, block.spans, strict=True)
    ]
    return Tabular(
        block,
        size,
        "".join(stub) + numbers,
        " & ".join(headers),
        len(stub) + 2 * len(block.is_error),
    )
