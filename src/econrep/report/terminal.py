"""Tables as plain text."""

import textwrap
from collections.abc import Sequence

from econrep.report.layout import SIGNS, Block, Layout
from econrep.report.markup import plain

WIDTH = 100


def aligned(rows: Sequence[Sequence[str]], labels: int = 1) -> list[str]:
    """The first `labels` columns flush left, and the others flush right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            text.ljust(width) if position < labels else text.rjust(width)
            for position, (text, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]


def _block(block: Block, math: bool, sources: bool) -> list[str]:
    headers = [
        text
        for header, span in zip(block.headers, block.spans, strict=True)
        for text in (header, "")[:span]
    ]
    rows, headings = [[*block.stub, *[""] * sources, *headers]], [""]
    lines = [line for row in block.rows for line in row.lines]
    room = [
        max((len(entry.marks) for entry in column if entry), default=0)
        for column in zip(*(line.entries for line in lines), strict=True)
    ]
    for row in block.rows:
        for position, line in enumerate(row.lines):
            numbers = [
                entry.text + entry.marks.ljust(width) if entry else ""
                for entry, width in zip(line.entries, room, strict=True)
            ]
            rows.append(
                [
                    *("" if position else label for label in row.labels),
                    *[line.label] * sources,
                    *numbers,
                ]
            )
            headings.append("" if position else row.heading)
    texts = aligned(
        [[plain(text, math) for text in row] for row in rows], len(block.stub) + sources
    )
    return [
        line
        for heading, text in zip(headings, texts, strict=True)
        for line in [plain(heading, math)] * bool(heading) + [f"  {text}"]
    ]


def as_text(layout: Layout, remarks: Sequence[str] = ()) -> str:
    table = layout.table
    notes = [f"{symbol} {plain(text, math=False)}" for symbol, text in layout.legend] + [
        plain(note, table.math) for note in table.notes
    ]
    verdicts = {line.verdict for line in layout.audited}
    signs = [f"{SIGNS[name]} {name.replace('_', ' ')}" for name in SIGNS if name in verdicts]
    notes[:0] = [f"After a printed number: {', '.join(signs)}."] if signs else []
    if table.off_design:
        notes.append(f"Not scored against the print: {table.off_design}.")
    notes.append(
        plain(" ".join([f"Data: {table.source.kind}.", *table.source.details]), math=False)
    )
    parts = [
        f"{layout.name}: {layout.title}",
        *("\n".join(_block(block, table.math, layout.names_sources)) for block in layout.blocks),
    ]
    return (
        "\n\n".join([*parts, "\n".join(textwrap.fill(note, WIDTH) for note in [*notes, *remarks])])
        + "\n"
    )
