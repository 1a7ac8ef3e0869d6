"""The whole report, as one HTML file and as one LaTeX document."""

import base64
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from importlib import import_module
from itertools import count
from pathlib import Path
from typing import Any

from econrep import __version__
from econrep.catalogue import Part, read_parts
from econrep.model.findings import Check
from econrep.model.story import QUESTION, Section, Story
from econrep.model.table import Table
from econrep.model.verdicts import Audit, Tally
from econrep.model.wording import listed
from econrep.report import glossary
from econrep.report.environments import render
from econrep.report.findings import opening
from econrep.report.layout import Layout, lay_out
from econrep.report.overview import recorded_scores, sentence, shares, wanted_files
from econrep.report.references import references

#: In characters. A pointer to such a note would save nothing.
_SHORT_NOTE = 80
#: The exhibits that come before the studies
_FRONT = {
    "overview": "What became of the printed numbers",
    "conclusions": "Each conclusion, judged on the printed numbers, on ours and on later data",
    "shares": "The verdicts on the printed numbers",
    "agreement": "Our numbers against the printed ones, by cause (later publications included)",
}


@dataclass(frozen=True)
class Exhibit:
    name: str
    title: str
    #: None for a figure
    layout: Layout | None = None
    #: Its score against the print, and the recorded one where this run lacks files
    score: str = ""
    recorded: str = ""
    #: In the main text. The appendix keeps the texts' own numbers.
    number: int = 0

    @property
    def label(self) -> str:
        return f"Exhibit {self.number}" if self.number else self.title.partition(":")[0]

    @property
    def caption(self) -> str:
        return f"{self.label}. {self.title}" if self.number else self.title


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
    def data_notes(self) -> dict[str, int]:
        """What its tables say of their data, each sentence once, and numbered."""
        tables = (e.layout.table for e in self.exhibits.values() if e.layout)
        details = dict.fromkeys(text for table in tables for text in table.source.details)
        return {text: number for number, text in enumerate(details, 1)}

    def cited_notes(self, table: Table) -> list[int]:
        return sorted(self.data_notes[text] for text in table.source.details)

    def repeated_notes(self, name: str) -> dict[str, str]:
        """A table's long notes that the appendix has given before, each with where it did."""
        notes = {e.name: e.layout.table.notes for e in self.appendix if e.layout}
        first = {note: table for table in reversed(notes) for note in notes[table]}
        return {n: first[n] for n in notes[name] if first[n] != name and len(n) > _SHORT_NOTE}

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


def _told(part: Part, tables: Mapping[str, Table], tally: Tally) -> Story:
    module = part.module("story")
    story = import_module(module).story(tables, tally) if module else Story("", "", "", [])
    return replace(story, sections=[Section(QUESTION, [part.question]), *story.sections])


def _cited(section: Section, numbers: Mapping[str, int]) -> Section:
    """With "Exhibit 4" for `[id]`."""

    def label(found: re.Match[str]) -> str:
        return f"Exhibit {numbers[found[1]]}" if found[1] in numbers else found[0]

    return replace(section, paragraphs=[re.sub(r"\[(\w+)]", label, p) for p in section.paragraphs])


def _chapter(
    part: Part,
    tally: Tally,
    tables: Mapping[str, Table],
    recorded: list[Path],
    counter: Iterator[int],
) -> Chapter:
    own = {name: tables[name] for name in part.tables if name in tables}
    exhibits, earlier = {}, recorded_scores(recorded, own)
    for name, table in own.items():
        title, score = part.tables[name].title, tally.of(name, repeats=True)
        layout = lay_out(name, title, table, [line for line in tally.lines if line.table == name])
        scored = sentence(score) if score.total and not table.off_design else ""
        exhibits[name] = Exhibit(name, title, layout, scored, earlier.get(name, ""))
    exhibits |= {name: Exhibit(name, entry.title) for name, entry in part.figures.items()}
    story = _told(part, own, tally)
    numbers = {name: next(counter) for section in story.sections for name in section.exhibits}
    exhibits |= {name: replace(exhibits[name], number=n) for name, n in numbers.items()}
    story = replace(story, sections=[_cited(section, numbers) for section in story.sections])
    return Chapter(part, tally, story, exhibits)


def _context(
    audit: Audit, tables: Mapping[str, Table], about: list[Path], recorded: list[Path]
) -> dict[str, Any]:
    parts = read_parts(about)
    counter = count(1)
    front = {name: Exhibit(name, title, number=next(counter)) for name, title in _FRONT.items()}
    chapters = [_chapter(part, audit[part.name], tables, recorded, counter) for part in parts]
    found = shares(parts, audit)
    return {
        "version": __version__,
        "opening": opening(audit, found, (chapter.story for chapter in chapters)),
        "lead": glossary.LEAD.format(listed(dict.fromkeys(part.text for part in parts))),
        "method": [
            text.format_map({name: e.number for name, e in front.items()})
            for text in glossary.METHOD
        ],
        "shares": found,
        "line_count": sum(len(tally.lines) for tally in audit.values()),
        "chapters": chapters,
        "titles": {name: e.label for chapter in chapters for name, e in chapter.exhibits.items()},
        "reported": {name for c in chapters for name in (*c.shown, *(e.name for e in c.appendix))},
        "references": references(parts),
        "wanted": wanted_files(tables),
        "glossary": glossary,
        "front": front,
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
