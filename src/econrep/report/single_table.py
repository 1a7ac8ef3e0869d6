"""The files of one table: our numbers alone, laid out as the original is."""

from pathlib import Path

from econrep.model.table import Table
from econrep.report.environments import render
from econrep.report.layout import lay_out
from econrep.report.spreadsheet import to_csv
from econrep.report.terminal import as_text


def table_files(
    table: Table, html: Path, tex: Path, name: str, title: str
) -> tuple[str, str, str, str]:
    """CSV, LaTeX, HTML and plain text."""
    rows = (
        (row, column, reading, cell.value, table.source.kind, " ".join(cell.marks), cell.reason)
        for row, column, reading, cell in table.cells()
    )
    layout = lay_out(name, title, table)
    header = ("row", "column", "reading", "value", "data", "marks", "reason")
    return (
        to_csv(header, rows),
        render(tex, layout=layout),
        render(html, layout=layout),
        as_text(layout),
    )
