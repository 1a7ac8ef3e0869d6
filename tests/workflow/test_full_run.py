"""One run of everything, over the last release's results: bundled data, short simulations."""

import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from collections import Counter
from importlib import import_module

import pytest
from playwright.sync_api import sync_playwright
from project_copy import Project, released
from support import ROOT, printed

from econrep.catalogue import about_files, read_parts
from econrep.model.verdicts import CAUSES, VERDICTS
from econrep.model.wording import number

SMALL = ("--config", "replications=10")
PARTS = read_parts(about_files())
#: Stands before latexmk on the PATH, and keeps the log that the run would throw away
KEEP_LOG = """#!/bin/sh
"{latexmk}" "$@" || exit
for word; do case $word in -outdir=*) cp "${{word#*=}}/replication.log" "{folder}";; esac; done
"""


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("full")
    if latexmk := shutil.which("latexmk"):
        (folder / "latexmk").write_text(KEEP_LOG.format(latexmk=latexmk, folder=folder))
        (folder / "latexmk").chmod(0o755)
    copy = Project(folder).shorten().leave_results_of("second")
    copy.output = copy.run(*SMALL, env={"PATH": f"{folder}:{os.environ['PATH']}"})
    return copy


def test_every_table_and_figure_is_built_and_the_terminal_is_brief(project):
    for part in PARTS:
        tables = set(part.tables) - {"fair_user"}
        names = [
            f"tables/{name}.{end}" for name in tables for end in ("csv", "tex", "html", "json")
        ]
        for name in names + [
            f"figures/{name}.{end}" for name in part.figures for end in ("pdf", "svg")
        ]:
            assert (project.root / "results" / name).stat().st_size
    assert len([line for line in project.output.splitlines() if " jobs, " not in line]) < 40
    assert re.search(
        r"On stand-in data: sargent_1.*download all --config replications=10.*replication\.html",
        project.output,
        re.DOTALL,
    )
    record = json.loads((project.root / "results/run.json").read_text())
    assert (
        record["config"]["replications"] == 10
        and "numpy" in record["versions"]
        and len(record["sha256"]["bundled"]["hall.csv"]) == 64
    )


def test_the_simulations_wait_for_the_other_studies(project):
    logs = project.root / "results/logs"
    first = min(path.stat().st_mtime for path in logs.glob("monte_carlo/T*.log"))
    assert max(path.stat().st_mtime for path in logs.glob("*_fig_[!2]*.log")) <= first


def test_every_printed_number_has_a_verdict_and_every_difference_a_cause(project):
    lines = project.rows("results/audit.csv")
    assert sorted((line["table"], line["row"], line["column"]) for line in lines) == sorted(
        printed()
    )
    for line in lines:
        assert line["verdict"] in VERDICTS
        if line["verdict"] == "differs":
            assert line["cause"] in CAUSES and (line["evidence"] or line["cause"] == "unexplained")
        if line["verdict"] == "not_scored":
            assert line["cause"]
    assert {line["verdict"] for line in lines if line["table"] == "chiba_2_3"} == {"not_scored"}


def test_the_print_passes_every_rule_unless_the_text_contradicts_its_tables(project):
    declared = [claim for part in PARTS for claim in import_module(part.module("claims")).CLAIMS]
    for claim, line in zip(declared, project.rows("results/claims.csv"), strict=True):
        assert (line["on_print"] in ("mixed", "fails")) == bool(claim.contradiction), claim.key
        assert line["section"] and line["later_why"]


def test_the_headline_counts_the_texts_alone_and_each_number_once(project):
    shares = {line["text"]: line["numbers"] for line in project.rows("results/shares.csv")}
    counted = [line for line in project.rows("results/audit.csv") if line["counted"] == "True"]
    own = [line for line in counted if line["table"] not in ("hs_errata", "fair_2018")]
    assert shares["All the texts"] == f"{len(own):,}" and shares["Fair (1994), chapter 4"] == "28"
    assert not [line for line in counted if line["table"] == "sargent_lr" and line["column"] == "p"]


@pytest.mark.parametrize("release", [released("first"), released("second")], ids=["1.0", "1.1"])
def test_every_file_column_and_row_of_a_release_is_still_there(project, release):
    for name in release["figures"]:
        assert "<svg" in (project.root / f"results/figures/{name}.svg").read_text()
    for name, header in release["headers"].items():
        assert (project.root / name).read_text().startswith(header)
    for name, keys in release.get("json", {}).items():
        assert not set(keys) - set(json.loads((project.root / name).read_text()))
    lost = {}
    for name, keys in release["tables"].items():
        lines = project.rows(f"results/tables/{name}.csv")
        for key, old in keys.items():
            if gone := set(old.split("|")) - {line[key] for line in lines}:
                lost[name, key] = gone
    assert not lost


def test_the_archive_is_whole_and_holds_nothing_external(project):
    shutil.copy(ROOT / "pyproject.toml", project.root)
    (project.root / "data/external").mkdir()
    (project.root / "data/external/notes.csv").write_text("not ours")
    project.run("archive", *SMALL)
    shutil.rmtree(project.root / "data/external")
    with zipfile.ZipFile(next(project.root.glob("dist/*.zip"))) as archive:
        files = {name.split("/", 1)[1]: archive.read(name) for name in archive.namelist()}
    sums = dict(line.split("  ")[::-1] for line in files.pop("SHA256SUMS").decode().splitlines())
    assert sums == {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    assert {
        "Snakefile",
        "data/bundled/hall.csv",
        "results/audit.csv",
        "report/replication.html",
    } < {*files}
    assert not [name for name in files if re.search("external|cache", name)]


def test_verify_objects_to_the_short_simulations_only(project):
    output = project.run("verify", *SMALL, fails=True)
    assert "in the numbers of fair_4_1" in output.splitlines()[-1]
    assert re.search(r"replications.*chiba_2_2", output, re.DOTALL)
    assert not re.search(r"hs_|hansen|sargent|chiba|apt|yield", output.splitlines()[-1])


def test_a_second_run_does_nothing_and_shows_what_is_asked(project):
    output = project.run("all", "audit", *SMALL)
    assert "Nothing to be done" in output
    assert re.search(r"hs_2 +stand-in +0 +9 +15 +0 +15 data", output)


@pytest.mark.skipif(not shutil.which("latexmk"), reason="needs LaTeX")
def test_the_pdf_has_nothing_past_the_margin_and_no_undefined_reference(project):
    log = (project.root.parent / "replication.log").read_text(errors="replace")
    assert not re.findall(r"Overfull .*|.*undefined.*|Missing character.*", log)
    assert (project.root / "report/replication.pdf").read_bytes().startswith(b"%PDF")


@pytest.fixture(scope="module")
def loaded_page(project):
    browser_path = shutil.which("chromium") or shutil.which("chromium-browser")
    if not browser_path:
        pytest.skip("needs Chromium on the PATH")
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update"]
        opened, problems = (
            playwright.chromium.launch(executable_path=browser_path, args=quiet).new_page(),
            [],
        )
        opened.on("console", lambda message: problems.append(message.text))
        opened.on("pageerror", lambda error: problems.append(str(error)))
        address = (project.root / "report/replication.html").as_uri()
        opened.on(
            "request",
            lambda request: (
                request.url == address
                or request.url.startswith("data:")
                or problems.append(request.url)
            ),
        )
        opened.goto(address)
        yield opened
        assert not problems


@pytest.fixture
def page(loaded_page):
    """A laptop's window, at the top, with the tables folded and none filtered out."""
    loaded_page.set_viewport_size({"width": 1280, "height": 800})
    loaded_page.evaluate("""() => {
        history.replaceState(null, "", "#");
        const controls = document.getElementById("controls");
        controls.reset();
        controls.dispatchEvent(new Event("change"));
        document.querySelectorAll("#appendix details").forEach((part) => (part.open = false));
        scrollTo(0, 0);
    }""")
    return loaded_page


def unfold(page):
    page.evaluate("document.querySelectorAll('details').forEach((part) => (part.open = true))")


def test_the_first_screen_counts_what_the_csv_files_hold(page, project):
    abstract = page.locator(".abstract")
    box, text = abstract.bounding_box(), abstract.text_content()
    assert box["y"] + box["height"] < 800
    central = [line for line in project.rows("results/claims.csv") if line["central"] == "True"]
    counts = Counter(claim["verdict"] for claim in central)
    sentence = re.search(rf"\b{len(central)} central conclusions[^.]*", text)[0]
    for verdict, words in (
        ("holds", "holds?"),
        ("mixed", "gets? mixed support"),
        ("fails", "(?:is|are) not borne out"),
        ("untested", "cannot be tested"),
    ):
        expected = [number(counts[verdict])] if counts[verdict] else []
        assert re.findall(rf"(\w+) {words}", sentence) == expected
    sound = Counter(claim["sound"] for claim in central)
    assert re.search(rf"changing variance, {number(sound['holds'])} holds?\b", text)
    later = Counter(claim["later"] for claim in central)
    tested = number(len(central) - later["untested"])
    assert re.search(rf"Later data can test {tested}\b[^.]* {number(later['holds'])}\b", text)

    (total,) = (x for x in project.rows("results/shares.csv") if x["text"] == "All the texts")
    as_written, agreeing, by_chance = re.findall(r"\d+%", text)
    assert (as_written, by_chance) == (total["as_written"], total["by_chance"])
    exact_or_close = int(total["exact"][:-1]) + int(total["close"][:-1])
    assert abs(int(agreeing[:-1]) - exact_or_close) <= 1  # Each share is rounded.
    assert f" {total['numbers']} distinct published numbers" in text


@pytest.mark.parametrize("sign", ["", "-"])
def test_the_browsers_search_finds_a_published_number_and_ours(page, project, sign):
    line = next(
        line
        for line in project.rows("results/audit.csv")
        if line["table"] == "hs_1" and re.fullmatch(rf"{sign}\d*\.\d{{4}}", line["published"])
        if line["replicated"].startswith("-") == bool(sign)
    )
    unfold(page)
    for text in (line["published"], f"{float(line['replicated']):.4f}"):
        assert page.evaluate(
            """(text) => {
                const table = document.getElementById("hs_1");
                getSelection().collapse(table, 0);
                return window.find(text) && table.contains(getSelection().anchorNode);
            }""",
            text,
        ), text


@pytest.mark.parametrize("width", [1280, 700])
def test_the_headings_stay_in_view_of_a_cell_low_in_a_long_table(page, width):
    page.set_viewport_size({"width": width, "height": 600})
    address = page.evaluate("""() => {
        const tables = [...document.querySelectorAll("#appendix details table")];
        const longest = tables.reduce((a, b) => (b.rows.length > a.rows.length ? b : a));
        return (location.hash = [...longest.querySelectorAll("td.number")].at(-1).id);
    }""")
    table = page.locator("table", has=page.locator(f"[id='{address}']"))
    table.wait_for()
    assert table.bounding_box()["height"] > 600
    for part in (table.locator(f"[id='{address}']"), table.locator("thead th").last):
        # What is at its centre is the part itself, so it is in the window and nothing covers it.
        assert part.evaluate("""(part) => {
            const { x, y, width, height } = part.getBoundingClientRect();
            return part.contains(document.elementFromPoint(x + width / 2, y + height / 2));
        }""")


def test_no_table_is_cut_off_or_scrolls_sideways_on_a_laptop(page):
    unfold(page)
    too_wide = page.locator("table").evaluate_all("""(tables) => tables
        .filter((table) => table.offsetWidth > table.parentElement.clientWidth + 1)
        .map((table) => table.closest("[id]").id)""")
    assert page.locator("table:visible").count() > 100 and not too_wide
    assert page.evaluate("document.documentElement.scrollWidth") <= 1280


def test_the_page_is_whole_and_fits_a_phone(page):
    assert page.locator("math").count() > 100
    assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 0)")
    assert page.evaluate(
        "[...document.links].every((link) => document.getElementById(link.hash.slice(1)))"
    )
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_link_to_a_cell_opens_its_table_and_gives_its_evidence(page):
    assert not page.is_visible("#hs_2 table")
    page.evaluate("location.hash = '#hs_2/alpha/NDS/EWR'")
    page.wait_for_selector("#hs_2 table")
    assert re.search("hs_2 alpha NDS/EWR: .* differs: data.*1975", page.text_content("#detail"))


def test_the_controls_work(page, project):
    differing = sum(line["verdict"] == "differs" for line in project.rows("results/audit.csv"))
    page.select_option("#verdict", "differs")
    assert page.text_content("#matches") == f"{differing} numbers"
    assert page.is_visible("#hs_1 table") and not page.is_visible("#hs_errata")
    assert page.locator("td.number.differs > small").count() == differing
    page.select_option("#verdict", "")
    page.select_option("#reading", "modern")
    page.evaluate("document.getElementById('chiba_4_7').open = true")
    sources = set(page.locator("#chiba_4_7 .source:visible").all_text_contents())
    assert sources - {""} == {"published", "modern"} and page.is_visible("#hs_errata")


def test_the_manuals_list_of_exhibits_is_current():
    listed = subprocess.run(
        [sys.executable, ROOT / "scripts/list_exhibits.py"], capture_output=True, check=True
    )
    assert listed.stdout == (ROOT / "docs/exhibits.md").read_bytes(), "run: make docs"
