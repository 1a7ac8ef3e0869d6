"""One run of everything, on bundled data with short simulations."""

import json
import re
import shutil
import subprocess

import pytest
from econrep.audit.result import CAUSES, VERDICTS
from playwright.sync_api import sync_playwright
from project_copy import Project
from support import ROOT, printed

from econrep.catalogue import about_files, read_parts

SMALL = ("--config", "replications=10")
PARTS = read_parts(about_files())
# Constants that the copy turns down. .ci/run does the run at full size.
SHORTER = {
    "sargent/sensitivity.py": "DRAWS = 8",
    "hansen_singleton/sensitivity.py": "DRAWS = 1",
    "fair/critical_values.py": "DRAWS = 5000",
    "chiba/yield_curve/fits.py": "_MAX_ITERATIONS = 60",
}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    copy = Project(tmp_path_factory.mktemp("full"))
    for name, line in SHORTER.items():
        path = copy.root / "src/econrep/studies" / name
        path.write_text(re.sub(rf"(?m)^{line.split()[0]} = .*", line, path.read_text()))
    copy.output = copy.run(*SMALL)
    return copy


def test_every_table_and_figure_is_built_and_the_terminal_is_brief(project):
    for part in PARTS:
        names = [f"tables/{name}.{end}" for name in part.tables for end in ("csv", "tex", "html")]
        for name in names + [
            f"figures/{name}.{end}" for name in part.figures for end in ("pdf", "svg")
        ]:
            assert (project.root / "results" / name).stat().st_size
    assert len([line for line in project.output.splitlines() if " jobs, " not in line]) < 25
    assert re.search(
        r"On stand-in data: sargent_1.*cores 1 download.*report/replication\.html",
        project.output,
        re.DOTALL,
    )
    record = json.loads((project.root / "results/run.json").read_text())
    assert (
        record["config"]["replications"] == 10
        and "numpy" in record["versions"]
        and len(record["sha256"]["bundled"]["hall.csv"]) == 64
    )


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
            assert line["cause"] in (
                "YAW.DAT is not in the external folder",
                "the fit did not converge",
            )
    assert re.search(r"sargent_lr +stand-in +0 +0 +4 +0 +4 data", project.run("audit", *SMALL))


def test_verify_objects_to_the_short_simulations_only(project):
    output = project.run("verify", *SMALL, fails=True)
    assert "chiba_2_2" in output.splitlines()[-1]
    assert not re.search(r"hs_|chiba_3|chiba_4_1", output)


def test_a_second_run_does_nothing(project):
    assert "Nothing to be done" in project.run(*SMALL)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("src/econrep/report/markup.py", set()),
        (
            "src/econrep/estimation/euler.py",
            {*PARTS[1].tables, "hs_confidence_sets", "audit"},
        ),
        (
            "data/bundled/un_population.csv",
            {"age_shares", "fair_estimates", "fair_us", "fair_weights", "audit"},
        ),
        ("data/published/sargent_1.csv", {"sargent_moments", "audit"}),
    ],
)
def test_an_edit_reruns_what_depends_on_it_and_nothing_else(project, name, expected):
    with project.edited(name):
        assert project.pending(*SMALL) == {*expected, "replication"}


def test_a_config_value_reruns_its_own_tables(project):
    assert project.pending(*SMALL, "hs_gmm=iterated") == {
        "hs_1",
        "hs_3",
        "hs_errata",
        "audit",
        "replication",
    }


def test_an_external_file_switches_exactly_the_dependent_tables(project, tmp_path):
    (tmp_path / "38_Industry_Portfolios_CSV.zip").touch()
    assert project.pending(*SMALL, f"external={tmp_path}") == {
        "industry_returns",
        "hs_3",
        "audit",
        "replication",
    }


@pytest.mark.skipif(not shutil.which("latexmk"), reason="needs LaTeX")
def test_the_pdf_has_nothing_past_the_margin_and_no_undefined_reference(project, tmp_path):
    command = ["latexmk", "-pdf", "-halt-on-error", f"-outdir={tmp_path}", "replication.tex"]
    subprocess.run(
        command,
        cwd=project.root / "report",
        check=True,
        capture_output=True,
        stdin=subprocess.DEVNULL,
    )
    log = (tmp_path / "replication.log").read_text(errors="replace")
    assert not re.findall(r"Overfull .*|.*undefined.*|Missing character.*", log)
    assert (project.root / "report/replication.pdf").read_bytes().startswith(b"%PDF")


@pytest.fixture(scope="module")
def page(project):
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


def test_the_page_is_whole_and_fits_a_phone(page):
    assert page.locator("math").count() > 100
    assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 0)")
    assert page.evaluate("[...document.links].every((link) => document.querySelector(link.hash))")
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_the_controls_work(page, project):
    differing = sum(line["verdict"] == "differs" for line in project.rows("results/audit.csv"))
    page.select_option("#verdict", "differs")
    assert page.text_content("#matches") == f"{differing} numbers"
    assert page.is_visible("#hs_1") and not page.is_visible("#hs_errata")
    assert page.locator(".fraction.differs .sign small").count() == differing
    page.locator("#sargent_lr .sign").first.click()
    assert "differs: data. reproduced from the paper's own" in page.text_content("#detail")
    page.select_option("#verdict", "")
    page.select_option("#reading", "modern")
    assert set(page.locator("#chiba_4_7 .source:visible").all_text_contents()) == {
        "print",
        "modern",
    }
    assert page.is_visible("#hs_errata")


def test_the_manual_maps_every_exhibit_to_its_code():
    manual = (ROOT / "docs/exhibits.md").read_text()
    for part in PARTS:
        for name in (*part.tables, *part.figures):
            row = next(line for line in manual.splitlines() if f"`{name}`" in line)
            source = ROOT / "src/econrep/studies" / re.search(r"`(\S+\.py)`", row)[1]
            assert re.search(rf"^(def )?{name}\b", source.read_text(), re.MULTILINE), name
