"""The files of one table: our numbers alone, laid out as the original is."""

from collections.abc import Sequence
from pathlib import Path

from econrep.audit.compare import audit_table
from econrep.model.table import Kind, Table
from econrep.model.verdicts import Score
from econrep.printed.numbers import read_printed
from econrep.report.environments import render
from econrep.report.layout import Layout, lay_out
from econrep.report.overview import listed_verdicts, recorded_scores
from econrep.report.spreadsheet import to_csv


def _for_the_terminal(
    table: Table, name: str, title: str, published: Sequence[Path], recorded: Sequence[Path]
) -> tuple[Layout, list[str]]:
    """With the published numbers and their verdicts. Their causes need other tables."""
    lines = list(audit_table(name, table, read_printed(published), shuffle=False))
    remarks = list(recorded_scores(recorded, {name: table}).values())
    if lines and not table.off_design:
        score = Score([line for line in lines if line.kind is not Kind.CONSTANT])
        verdicts = listed_verdicts(score.verdicts)
        remarks.insert(
            0, f"Against the published table: {verdicts}. The target `audit` gives the causes."
        )
    return lay_out(name, title, table, lines), remarks


def table_files(
    table: Table,
    name: str,
    title: str,
    published: Sequence[Path] = (),
    recorded: Sequence[Path] = (),
) -> tuple[str, str, str, tuple[Layout, list[str]]]:
    """CSV, LaTeX, HTML, and what `terminal.as_text` prints once it knows the width."""
    rows = (
        (row, column, reading, cell.value, table.source.kind, " ".join(cell.marks), cell.reason)
        for row, column, reading, cell in table.cells()
    )
    layout = lay_out(name, title, table)
    return (
        to_csv(("row", "column", "reading", "value", "data", "marks", "reason"), rows),
        render("table.tex.j2", layout=layout),
        render("table.html.j2", layout=layout),
        _for_the_terminal(table, name, title, published, recorded),
    )
