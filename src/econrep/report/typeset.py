"""The LaTeX of a block: columns aligned on the decimal point, at a size that fits the page."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise

from econrep.report.layout import Block, Entry, Layout
from econrep.report.markup import latex

VERDICT_SIGNS = {
    "exact": "=",
    "close": r"\approx",
    "differs": r"\neq",
    "calibrated": r"\S",
    "uninformative": "?",
    "not_scored": r"\circ",
}
CAUSE_LETTERS = {"misprint": "p", "sign": "s", "method": "m", "data": "d", "unidentified": "u"}
_MARK_SIGNS = {
    "*": "*",
    "\u2020": r"\dagger",
    "\u2021": r"\ddagger",
    "\u00a7": r"\S",
    "\u00b6": r"\P",
}
#: The line's width, and a digit's at each size, in points
_LINE, _SIZES = 465, {r"\footnotesize": 4.3, r"\scriptsize": 4.0}
#: In ems, of which each is two digits
_AFTER_ERROR = 1.0


def superscript(marks: str) -> str:
    signs = "".join(_MARK_SIGNS.get(mark, rf"\mathrm{{{mark}}}") + " " for mark in marks)
    return f"$^{{{signs}}}$" if marks else ""


def _signs(entry: Entry) -> str:
    if entry.audit is None:
        return superscript(entry.marks)
    signs = VERDICT_SIGNS[entry.audit.verdict]
    if entry.audit.broken_rule:
        signs += "!"
    if letter := CAUSE_LETTERS.get(entry.audit.cause):
        signs += rf"\mathrm{{{letter}}}"
    return f"$^{{{signs}}}$"


def _overhangs(entry: Entry) -> bool:
    """A number printed to very many digits may reach into the next column."""
    return len(entry.parts[1]) > 7


def cells(entry: Entry | None) -> str:
    if entry is None:
        return "&"
    whole, fraction = entry.parts
    tail = fraction + _signs(entry)
    return whole.replace("-", "$-$") + "&" + (rf"\rlap{{{tail}}}" if _overhangs(entry) else tail)


def _length(text: str, math: bool) -> int:
    """In characters as set, where a Greek letter is one."""
    return len(re.sub(r"\\mathrm|[$_{}]|\\[a-z]+(?=[a-z])", "", text) if math else text)


def _label_widths(block: Block, math: bool) -> list[int]:
    return [
        max(_length(label, math) for label in column)
        for column in zip(block.stub, *(row.labels for row in block.rows), strict=True)
    ]


def _number_widths(block: Block) -> list[float]:
    """A generous estimate, in digits, for the numbers under each header."""
    widths = []
    for column in block.columns:
        entries = [entry for entry in column if not _overhangs(entry)]
        tails = (len(e.parts[1]) + 1.2 * len(e.marks) + bool(e.audit) for e in entries)
        widths.append(max((len(e.parts[0]) for e in entries), default=0) + max(tails, default=0))
    ends = list(accumulate(block.spans))
    return [sum(widths[end - span : end]) for end, span in zip(ends, block.spans, strict=True)]


def _lines(header: str, math: bool, room: float) -> list[str]:
    """A header that is wider than its room is broken at the space that best halves it."""
    words = re.findall(r"(?:\$[^$]*\$|\S)+" if math else r"\S+", header)
    if _length(header, math) <= room or len(words) < 2:
        return [header]
    halves = ([" ".join(words[:cut]), " ".join(words[cut:])] for cut in range(1, len(words)))
    return min(halves, key=lambda lines: _longest(lines, math))


def _longest(lines: list[str], math: bool) -> int:
    return max(_length(line, math) for line in lines)


@dataclass(frozen=True)
class _Fit:
    """One way to set a block."""

    block: Block
    size: str
    #: A longer label is broken over lines.
    longest_label: int
    headers: list[list[str]]
    number_widths: list[float]


def _fits(block: Block, math: bool) -> Iterator[_Fit]:
    """From the best to the most cramped."""
    for shaped in (block, block.stacked()):
        widths = _number_widths(shaped)
        pairs = zip(shaped.headers, widths, strict=True)
        broken = [_lines(text, math, room) for text, room in pairs]
        for size in _SIZES:
            yield _Fit(shaped, size, 46, [[text] for text in shaped.headers], widths)
            yield _Fit(shaped, size, 46, broken, widths)
            yield _Fit(shaped, size, 28, broken, widths)


def _width(fit: _Fit, math: bool, sources: bool) -> float:
    """In points."""
    block = fit.block
    widths = [1.05 * min(width, fit.longest_label) for width in _label_widths(block, math)]
    if sources:
        widths.append(max(len(line.label) for row in block.rows for line in row.lines))
    widths += map(max, (_longest(lines, math) for lines in fit.headers), fit.number_widths)
    return (sum(widths) + 2 * (len(widths) + _AFTER_ERROR * sum(block.is_error))) * _SIZES[fit.size]


@dataclass(frozen=True)
class Tabular:
    block: Block
    size: str
    specification: str
    header: str
    column_count: int
    #: For each column of labels, whether they are broken over lines
    wrapped: list[bool]


def tabulars(layout: Layout) -> list[Tabular]:
    """Set each block of a table, in several parts if no size of type would fit the page."""
    math, sources = layout.table.math, layout.names_sources

    def fits(block: Block) -> bool:
        return any(_width(fit, math, sources) <= _LINE for fit in _fits(block, math))

    parts = (part for block in layout.blocks for part in block.in_parts(fits))
    return [typeset(part, math, sources) for part in parts]


def typeset(block: Block, math: bool, sources: bool) -> Tabular:
    """Set a block in the first way that fits the page, or else in the most cramped."""
    for fit in _fits(block, math):
        if _width(fit, math, sources) <= _LINE:
            break
    block = fit.block
    wrapped = [width > fit.longest_label for width in _label_widths(block, math)]
    columns = [f"p{{{fit.longest_label / 2}em}}" if wraps else "l" for wraps in wrapped]
    headers = [latex(text, math) for text in block.stub]
    if sources:
        columns.append("l")
        headers.append("")
    column_count = len(columns) + 2 * len(block.is_error)
    # TeX would put all the room that a long header needs to the right of its numbers. So the
    # header reaches into the gaps on both sides, which widen to match.
    pairs = zip(fit.headers, fit.number_widths, strict=True)
    reaches = [max(_longest(lines, math) - width, 0) / 4 for lines, width in pairs]
    # A wider gap after a standard error ties it to its own estimate.
    extras = [0, *(_AFTER_ERROR * (span - 1) for span in block.spans[:-1]), 0]
    first, *gaps = (
        rf"@{{\hspace{{{0.9 + a + b + extra:.2f}em}}}}"
        for (a, b), extra in zip(pairwise([0, *reaches, -0.4]), extras, strict=True)
    )
    columns.append(first)
    for lines, span, reach, gap in zip(fit.headers, block.spans, reaches, gaps, strict=True):
        columns.append("r@{}l" + r"@{\ }r@{}l" * (span - 1) + gap)
        back = rf"\kern{-reach:.2f}em{{}}" if reach else ""
        text = r"\\".join(latex(line, math) for line in lines)
        if len(lines) > 1:
            text = rf"\begin{{tabular}}[b]{{@{{}}c@{{}}}}{text}\end{{tabular}}"
        headers.append(rf"\multicolumn{{{2 * span}}}{{c{gap}}}{{{back}{text}{back}}}")
    return Tabular(block, fit.size, "".join(columns), " & ".join(headers), column_count, wrapped)
