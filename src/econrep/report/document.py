"""The whole report, as one HTML file and as one LaTeX document."""

import base64
import os
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from econrep import __version__
from econrep.audit.result import Audit
from econrep.catalogue import Part, read_parts
from econrep.model.findings import Check
from econrep.model.table import Table
from econrep.report.environments import render
from econrep.report.layout import Layout, lay_out
from econrep.report.overview import Score, texts, wanted_files

VERDICT_MEANINGS = {
    "exact": "equal within the rounding of the printed digits",
    "close": (
        "within the tolerance for its kind of number, such as one standard error for a coefficient"
    ),
    "differs": "outside that tolerance",
    "calibrated": "something was fitted to this number, so agreement is no evidence",
    "uninformative": (
        "inside a tolerance that is larger than the number itself and than is typical of such "
        "numbers"
    ),
    "not_scored": (
        "run off the paper's design, undefined on these data, or from a fit that did not converge"
    ),
}
CAUSE_MEANINGS = {
    "misprint": "the print contradicts itself",
    "method": "another reading gives the printed number",
    "data": "other data, or a small perturbation of ours, give it",
    "unexplained": "we have computed no reason",
}
READING_MEANINGS = {
    "text": "what the text says",
    "author": (
        "what the printed numbers show was done, where that differs; it was found by studying "
        "the print"
    ),
    "modern": "what one should do today, where that differs again",
}


@dataclass(frozen=True)
class Section:
    part: Part
    #: Each table, with its score if it has printed numbers
    tables: list[tuple[Layout, Score | None]]
    check_count: int
    #: The checks that fail, by rule
    failures: dict[str, list[Check]]
    #: For each table with unexplained numbers, a sentence on them
    unexplained: dict[str, str]


def _section(part: Part, audit: Audit, tables: Mapping[str, Table]) -> Section:
    shown, unexplained = [], {}
    for name, title in part.tables.items():
        lines = audit.scored([name])
        layout = lay_out(
            name, title, tables[name], [line for line in audit.lines if line.table == name]
        )
        shown.append((layout, Score(lines) if lines else None))
        if leads := Counter(line.evidence for line in lines if line.cause == "unexplained"):
            sentences = [
                f"{leads.total()} of {len(lines)} numbers, on {tables[name].source.kind} data."
            ]
            unexplained[name] = " ".join(
                sentences
                + [f"A lead for {count}: {lead}." for lead, count in leads.items() if lead]
            )
    checks, failures = audit.findings[part.name].checks, dict[str, list[Check]]()
    for check in checks:
        if not check.holds:
            failures.setdefault(check.rule, []).append(check)
    return Section(part, shown, len(checks), failures, unexplained)


def _context(audit: Audit, tables: Mapping[str, Table], about: list[Path]) -> dict[str, Any]:
    parts = read_parts(about)
    titles = {name: title for part in parts for name, title in part.tables.items()}
    return {
        "version": __version__,
        "texts": texts(parts, audit, tables),
        "total": Score(audit.scored(titles)),
        "line_count": len(audit.lines),
        "sections": [_section(part, audit, tables) for part in parts],
        "own": [
            lay_out(name, "Your equations", table)
            for name, table in tables.items()
            if name not in titles
        ],
        "titles": titles,
        "wanted": wanted_files(tables),
        "verdicts": VERDICT_MEANINGS,
        "causes": CAUSE_MEANINGS,
        "readings": READING_MEANINGS,
    }


def html_report(
    audit: Audit,
    tables: Mapping[str, Table],
    about: list[Path],
    figures: list[Path],
    template: Path,
) -> str:
    images = {
        path.stem: "data:image/svg+xml;base64," + base64.b64encode(path.read_bytes()).decode()
        for path in figures
    }
    return render(template, figures=images, **_context(audit, tables, about))


def latex_report(
    audit: Audit,
    tables: Mapping[str, Table],
    about: list[Path],
    figures: list[Path],
    template: Path,
    folder: str,
) -> str:
    paths = {path.stem: Path(os.path.relpath(path, folder)).as_posix() for path in figures}
    return render(template, figures=paths, **_context(audit, tables, about))
