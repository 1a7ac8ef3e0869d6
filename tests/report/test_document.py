"""The opening, the references and the fit of tables, on made-up audits."""

import re
from dataclasses import replace

from support import ROOT

from econrep.catalogue import about_files, read_parts
from econrep.model.claims import Outcome
from econrep.model.source import Source
from econrep.model.story import Story
from econrep.model.table import Cell, Kind, Table
from econrep.model.verdicts import Judgement, Line, Score, Tally
from econrep.report.findings import opening
from econrep.report.layout import lay_out
from econrep.report.overview import Share, Shares
from econrep.report.references import DATA_SOURCES, references
from econrep.report.typeset import typeset

EXACT = Line(
    *("t", "r", "c", "1", 1.0, "text", "original", "exact", "", Kind.OTHER, 0.1, ""),
    *(True, "exact", 0.1, "", ""),
)
UNSCORED = replace(EXACT, verdict="not_scored", text_verdict="not_scored", chance=0)


def claim(replicated, sound, later):
    outcomes = (Outcome(name, "") for name in (replicated, "holds", sound, later))
    return Judgement("", "", (), *outcomes, "original")


def said(lines, claims=(), recovered=""):
    audit = {"part": Tally(lines, dict(enumerate(claims)), [])}
    found = Shares([], Share("All", Score(lines), ""), [])
    return {f.heading: f for f in opening(audit, found, [Story("", recovered, "", [])])}


def test_the_opening_counts_conclusions_and_numbers():
    missed = replace(EXACT, verdict="differs", text_verdict="differs", cause="unexplained")
    lines = [EXACT, replace(EXACT, text_verdict="differs"), missed, replace(missed, cause="data")]
    claims = [
        claim("holds", "fails", "untested"),
        claim("holds", "holds", "holds"),
        claim("holds", "holds", "fails"),
        claim("fails", "fails", "holds"),
    ]
    found = said(lines, claims, "A slip.")
    holds = found["What holds"].text
    assert "three hold and one fails" in holds
    assert re.findall(r"\d+%", holds) == ["50%", "25%", "10%"]
    assert found["What we recovered"].items == ["A slip."]
    assert "one of the two numbers" in found["What is open"].text
    assert re.search("overturns one .* test two .* confirm one", found["Why it matters"].text)


def test_a_run_off_the_design_is_not_reported_as_a_failure_to_match():
    found = said([EXACT] * 2 + [UNSCORED] * 8)
    assert "100% of the two printed numbers that this run can score" in found["What holds"].text
    assert "What we recovered" not in found
    assert "%" not in said([UNSCORED])["What holds"].text
    assert "leave 20% unscored" in said([EXACT] * 8 + [UNSCORED] * 2)["What holds"].text


def test_references_are_in_one_style_by_surname_and_each_once():
    found = references(read_parts(about_files()))
    assert all(len(pieces) % 2 and len(pieces) > 1 for pieces in found)
    openings = [pieces[0] for pieces in found]
    assert openings == sorted(set(openings), key=str.casefold)
    assert sum(text.startswith("Chiba, M.") for text in openings) == 1
    assert not [text for text in openings if re.match(r"[A-Z][a-z]+ [A-Z]\. ", text)]


def test_each_data_source_is_cited_as_in_the_manual():
    manual = " ".join((ROOT / "docs/data.md").read_text().split())
    for source in DATA_SOURCES:
        assert all(f"*{title}*" in manual for title in source.split("*")[1::2]), source


def test_only_the_chosen_readings_keep_their_lines_of_standard_errors():
    table = Table(Source("none", ()), "author")
    panel = table.add_panel("", [""], {"a": "A"}, digits=1)
    for reading, value in (("author", 1.0), ("modern", 2.0)):
        panel.add("r", ["Row"], {"a": Cell(value, Kind.COEFFICIENT, value / 10)}, reading)
    (row,) = lay_out("t", "", table).blocks[0].stacked().with_errors_of("author").rows
    assert [line.entries[0].text for line in row.lines] == ["1.0", "(0.1)", "2.0"]


def test_long_headers_are_broken_before_the_type_shrinks():
    table = Table(Source("none", ()))
    headers = {str(column): r"Typical gap, $\alpha + \beta$" for column in range(6)}
    table.add_panel("", [""], headers).add("r", ["Row"], dict.fromkeys(headers, Cell(1.0)))
    tabular = typeset(lay_out("t", "", table).blocks[0], math=True, sources=False)
    assert tabular.size == r"\footnotesize"
    assert tabular.header.count(r"\\") == 6 and tabular.header.count(r"$\alpha + \beta$") == 6
