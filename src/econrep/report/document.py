"""The whole report, as one HTML file and as one LaTeX document."""

import base64
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from econrep import __version__
from econrep.catalogue import Part, read_parts
from econrep.model.findings import Check
from econrep.model.story import Section, Story
from econrep.model.table import Table
from econrep.model.verdicts import Audit, Tally
from econrep.report import glossary
from econrep.report.environments import render
from econrep.report.findings import opening
from econrep.report.layout import Layout, lay_out
from econrep.report.overview import recorded_scores, sentence, shares, wanted_files


@dataclass(frozen=True)
class Exhibit:
    name: str
    title: str
    #: None for a figure
    layout: Layout | None = None
    #: Its score against the print, and the recorded one where this run lacks files
    score: str = ""
    recorded: str = ""


@dataclass(frozen=True)
class Chapter:
    part: Part
    tally: Tally
    story: Story
    exhibits: dict[str, Exhibit]

    @property
    def shown(self) -> set[str]:
        return {name for section in self.story.sections for name in section.exhibits}

    @property
    def appendix(self) -> list[Exhibit]:
        """The exhibits that the story has not shown."""
        entries = {**self.part.tables, **self.part.figures}
        return [
            e
            for name, e in self.exhibits.items()
            if name not in self.shown and entries[name].in_report
        ]

    @property
    def failures(self) -> dict[str, list[Check]]:
        """The checks that fail, by rule."""
        found: dict[str, list[Check]] = {}
        for check in self.tally.checks:
            if not check.holds:
                found.setdefault(check.rule, []).append(check)
        return found

    @property
    def unexplained(self) -> dict[str, str]:
        """For each table with unexplained numbers, a sentence on them."""
        found = {}
        for name in self.part.tables:
            lines = self.tally.of(name, repeats=True).lines
            if leads := Counter(line.evidence for line in lines if line.cause == "unexplained"):
                found[name] = f"{leads.total()} of {len(lines)} numbers, on {lines[0].data} data."
                found[name] += "".join(
                    f" A lead for {n}: {lead}." for lead, n in leads.items() if lead
                )
        return found


def _chapter(
    part: Part, tally: Tally, tables: Mapping[str, Table], recorded: list[Path]
) -> Chapter:
    own = {name: tables[name] for name in part.tables if name in tables}
    exhibits, earlier = {}, recorded_scores(recorded, own)
    for name, table in own.items():
        title, score = part.tables[name].title, tally.of(name, repeats=True)
        layout = lay_out(name, title, table, [line for line in tally.lines if line.table == name])
        scored = sentence(score) if score.total and not table.off_design else ""
        exhibits[name] = Exhibit(name, title, layout, scored, earlier.get(name, ""))
    exhibits |= {name: Exhibit(name, entry.title) for name, entry in part.figures.items()}
    story = Story("", "", "", [Section("The question", [part.question])])
    if module := part.module("story"):
        story = import_module(module).story(own, tally)
    return Chapter(part, tally, story, exhibits)


def _context(
    audit: Audit, tables: Mapping[str, Table], about: list[Path], recorded: list[Path]
) -> dict[str, Any]:
    parts = read_parts(about)
    chapters = [_chapter(part, audit[part.name], tables, recorded) for part in parts]
    found = shares(parts, audit)
    *others, last = dict.fromkeys(part.text for part in parts)
    return {
        "version": __version__,
        "opening": opening(audit, found, {c.part.name: c.story for c in chapters}),
        "lead": glossary.LEAD.format(" and ".join(filter(None, [", ".join(others), last]))),
        "shares": found,
        "line_count": sum(len(tally.lines) for tally in audit.values()),
        "chapters": chapters,
        "titles": {name: e.title for chapter in chapters for name, e in chapter.exhibits.items()},
        "reported": {name for c in chapters for name in (*c.shown, *(e.name for e in c.appendix))},
        "references": sorted(
            {text for part in parts for text in (part.citation, *part.references)}
        ),
        "wanted": wanted_files(tables),
        "glossary": glossary,
        "drawn": {
            "overview": Exhibit("overview", "What became of the printed numbers"),
            "agreement": Exhibit("agreement", "Replicated against printed numbers, by cause"),
        },
    }


def html_report(figures: list[Path], **inputs: Any) -> str:
    images = {
        path.stem: base64.b64encode(path.with_suffix(".svg").read_bytes()).decode()
        for path in figures
    }
    return render("document.html.j2", figures=images, **_context(**inputs))


def tex_report(figures: list[Path], **inputs: Any) -> str:
    paths = {path.stem: f"../{path.as_posix()}" for path in figures}
    return render("document.tex.j2", figures=paths, **_context(**inputs))
