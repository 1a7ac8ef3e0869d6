"""The LaTeX of a block: columns aligned on the decimal point, at a size that fits the page."""

import re
from dataclasses import dataclass
from itertools import accumulate, pairwise

from econrep.report.layout import Block, Entry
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
_LINE, _SIZES = 465, {r"\footnotesize": 4.3, r"\scriptsize": 4.0, r"\tiny": 3.4}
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
        + "!" * bool(entry.audit.broken_rule)
        + (rf"\mathrm{{{letter}}}" if letter else "")
        + "}$"
    )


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
    lines = [line for row in block.rows for line in row.lines]
    widths = []
    for column in zip(*(line.entries for line in lines), strict=True):
        entries = [entry for entry in column if entry and not _overhangs(entry)]
        tails = (len(e.parts[1]) + 1.2 * len(e.marks) + bool(e.audit) for e in entries)
        widths.append(max((len(e.parts[0]) for e in entries), default=0) + max(tails, default=0))
    ends = list(accumulate(block.spans))
    return [sum(widths[end - span : end]) for end, span in zip(ends, block.spans, strict=True)]


def _width(block: Block, math: bool, sources: bool) -> float:
    widths = [1.05 * min(width, _LONGEST_LABEL) for width in _label_widths(block, math)]
    widths += [max(len(line.label) for row in block.rows for line in row.lines)] * sources
    widths += map(max, (_length(header, math) for header in block.headers), _number_widths(block))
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
        block = block.stacked()
    size = next(
        (name for name, digit in _SIZES.items() if _width(block, math, sources) * digit <= _LINE),
        r"\tiny",
    )
    columns = [
        "l" if width <= _LONGEST_LABEL else f"p{{{_LONGEST_LABEL / 2}em}}"
        for width in _label_widths(block, math)
    ]
    columns += ["l"] * sources
    headers = [latex(text, math) for text in block.stub] + [""] * sources
    column_count = len(columns) + 2 * len(block.is_error)
    # TeX would put all the room that a long header needs to the right of its numbers. So the
    # header reaches into the gaps on both sides, which widen to match.
    pairs = zip(block.headers, _number_widths(block), strict=True)
    reaches = [max(_length(text, math) - width, 0) / 4 for text, width in pairs]
    first, *gaps = (
        rf"@{{\hspace{{{0.9 + a + b:.2f}em}}}}" for a, b in pairwise([0, *reaches, -0.4])
    )
    columns.append(first)
    for text, span, reach, gap in zip(block.headers, block.spans, reaches, gaps, strict=True):
        columns.append("r@{}l" + r"@{\ }r@{}l" * (span - 1) + gap)
        back = rf"\kern{-reach:.2f}em{{}}" if reach else ""
        headers.append(rf"\multicolumn{{{2 * span}}}{{c{gap}}}{{{back}{latex(text, math)}{back}}}")
    return Tabular(block, size, "".join(columns), " & ".join(headers), column_count)
