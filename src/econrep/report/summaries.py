"""The audit's CSV files, and what the terminal shows at the end of a run."""

import textwrap
from collections import Counter
from collections.abc import Mapping
from dataclasses import astuple, fields
from pathlib import Path

from econrep.audit.result import VERDICTS, Audit, Line
from econrep.catalogue import read_parts
from econrep.model.table import Table
from econrep.report.overview import Score, listed, texts, wanted_files
from econrep.report.spreadsheet import to_csv
from econrep.report.terminal import WIDTH, aligned


def _by_table(audit: Audit) -> str:
    rows = [["table", "data", "exact", "close", "differs", "other"]]
    notes = ["causes"]
    for name in dict.fromkeys(line.table for line in audit.lines):
        score = Score(audit.scored([name]))
        counts = [score.counts[verdict] for verdict in VERDICTS]
        rows.append([name, score.lines[0].data, *map(str, [*counts[:3], sum(counts[3:])])])
        notes.append(
            score.causes or (score.lines[0].cause if counts[-1] == len(score.lines) else "")
        )
    lines = [f"{row}  {note}".rstrip() for row, note in zip(aligned(rows, 2), notes, strict=True)]
    return "\n".join(
        [*lines, "other: calibrated, uninformative or not scored. Constants are left out.", ""]
    )


def _by_text(audit: Audit, tables: Mapping[str, Table], about: list[Path]) -> str:
    rows, claims = [["", "numbers", "exact", "close", "differs", "other"]], ["claims"]
    for text in texts(read_parts(about), audit, tables):
        rows.append(
            [
                text.name,
                str(len(text.score.lines)),
                *(f"{share}%" for share in text.score.shares.values()),
            ]
        )
        verdicts = Counter[str](claim.verdict for claim in text.claims)
        claims.append(
            listed(verdicts, ("holds", "mixed", "fails", "untested"))
            .replace("holds", "hold")
            .replace("fails", "fail")
        )
    lines = [f"{row}  {note}" for row, note in zip(aligned(rows), claims, strict=True)]
    audited = dict.fromkeys(line.table for line in audit.lines)
    notes = [
        f"{label}: {', '.join(names)}."
        for kind, label in (
            ("stand-in", "On stand-in data"),
            ("user", "On your data"),
            ("none", "Not computed, for lack of data"),
        )
        if (names := [name for name in audited if tables[name].source.kind == kind])
    ]
    if wanted := wanted_files(tables):
        notes.append(
            f"To use the originals ({', '.join(wanted)}), run: snakemake --cores 1 download"
        )
    return "\n".join([*lines, "", *(textwrap.fill(note, WIDTH) for note in notes), ""])


def audit_files(
    audit: Audit, tables: Mapping[str, Table], about: list[Path]
) -> tuple[str, str, str, str, str]:
    """audit.csv, claims.csv and checks.csv, and the summaries by table and by text."""
    columns = [field.name for field in fields(Line)][:-1]
    claims = (
        (part, c.statement, c.verdict, c.why, " ".join(c.tables))
        for part, found in audit.findings.items()
        for c in found.claims
    )
    checks = (
        (*c.address, c.rule, c.holds, "" if c.holds else c.proof)
        for found in audit.findings.values()
        for c in found.checks
    )
    return (
        to_csv(columns, (astuple(line)[:-1] for line in audit.lines)),
        to_csv(("part", "claim", "verdict", "why", "tables"), claims),
        to_csv(("table", "row", "column", "rule", "holds", "proof"), checks),
        _by_table(audit),
        _by_text(audit, tables, about),
    )
