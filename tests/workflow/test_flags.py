"""Real runs of two tiny studies: Snakemake's flags mean what they say, and nothing goes stale."""

import base64
import json
import os
import re
import shutil
import signal
import time
from pathlib import Path

import pytest
from project_copy import Project
from support import ROOT
from tiny_studies import FILES


class Folder(Project):
    """A working folder that runs a Snakefile from elsewhere on the tiny studies alone."""

    def __init__(self, parent, snakefile):
        super().__init__(parent, source=None)
        self.snakefile = snakefile

    def arguments(self, arguments, cores):
        ours = ("--snakefile", self.snakefile, "--configfile", "settings.yaml")
        flags = () if (self.root / "Snakefile").exists() else ours
        return super().arguments([*arguments, *flags], cores=1)

    def calls(self):
        """The functions that were called since the last look."""
        path = self.root / "calls.txt"
        called = set(path.read_text().splitlines()) if path.exists() else set()
        path.unlink(missing_ok=True)
        return called

    def value(self, table):
        return float(self.rows(f"results/tables/{table}.csv")[0]["value"])

    def audited(self):
        return float(self.rows("results/audit.csv")[0]["replicated"])

    def rewrite(self, name, text):
        """An edit that keeps the file's dates, and its size if `text` is as long."""
        path = self.root / "studies" / name
        status = path.stat()
        path.write_text(text)
        os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))

    def summary(self, *arguments):
        lines = [line.split("\t") for line in self.run(*arguments, "--summary").splitlines()]
        return {line[0]: tuple(line[-2:]) for line in lines if line[0].startswith("results/")}


TEXTS = ("sargent", "hansen_singleton", "fair", "chiba")
TARGETS = ("tiny", "other", "audit")


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    checkout = Project(tmp_path_factory.mktemp("checkout"), without=TEXTS)
    folder = Folder(tmp_path_factory.mktemp("tiny"), checkout.root / "Snakefile")
    for name, text in FILES.items():
        path = Path(os.path.normpath(folder.root / "studies" / name))
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    folder.output = folder.run(*TARGETS)
    folder.calls()
    return folder


@pytest.fixture
def folder(finished, tmp_path):
    copy = Folder(tmp_path, finished.snakefile)
    shutil.copytree(finished.root, copy.root)
    return copy


def test_two_studies_may_give_a_step_one_name(finished):
    assert (finished.value("tiny_1"), finished.value("other_1")) == (111, 222)
    assert "The second" in finished.output and "report --configfile" in finished.output


def test_rerunning_a_table_recomputes_it_and_all_that_follows(folder):
    folder.run(*TARGETS, "-R", "tiny_1", env={"NOISE": "5"})
    assert folder.calls() == {"tiny_1", "tiny_2"}
    assert folder.value("tiny_1") == folder.audited() == 116


def test_what_follows_a_forced_table_is_renewed_later_though_dates_and_metadata_are_gone(folder):
    output = folder.run("tiny_1", "--force", "--quiet", env={"NOISE": "5"})
    assert output.count("116") == 1 and "Nothing to be done" not in output
    assert folder.calls() == {"tiny_1"}
    shutil.rmtree(folder.root / ".snakemake")
    for path in folder.root.rglob("*"):
        os.utime(path, (1e9, 1e9))
    folder.run(*TARGETS, "-R", "other")
    assert folder.calls() == {"tiny_2", "other fits", "other_1"} and folder.audited() == 116


def test_a_dry_run_and_the_summary_give_the_cause_and_the_run_mends_it(folder):
    folder.rewrite("other/methods/regression.py", "SLOPE = 333\n")
    scaled = ("tiny_1", "other_1", "--config", "tiny_scale=2")
    output = folder.run("--dry-run", *scaled)
    reasons = dict(re.findall(r"rule (\w+):.*?reason: (.*?)\n", output, re.DOTALL))
    assert set(reasons) == {"tiny_1", "estimate_other_fits", "other_1"}
    assert reasons["tiny_1"].endswith("/setting_tiny_scale")
    assert reasons["estimate_other_fits"].endswith("/code_studies.other.methods.regression")
    assert "updated by another job" in reasons["other_1"]

    summary = folder.summary(*scaled)
    assert summary["results/tables/tiny_1.csv"] == ("updated input files", "update pending")
    assert summary["results/cache/tiny/fits.pkl"] == ("ok", "no update")
    folder.run(*scaled)
    assert (folder.value("tiny_1"), folder.value("other_1")) == (222, 333)
    assert set(folder.summary(*scaled).values()) == {("ok", "no update")}


def test_until_and_omit_from_stop_there_and_show_nothing_stale(folder):
    folder.rewrite("tiny/numbers.txt", "112")
    folder.rewrite("other/methods/regression.py", "SLOPE = 333\n")
    output = folder.run(*TARGETS, "--omit-from", "tiny")
    assert folder.calls() == {"other fits", "other_1"}
    assert "111" not in output and "Out of date" in output
    output = folder.run(*TARGETS, "--until", "tiny_1")
    assert folder.calls() == {"fits", "tiny_1"}
    assert (folder.value("tiny_1"), folder.audited()) == (112, 111) and "audit.csv" not in output


def test_an_edit_during_a_run_that_is_undone_leaves_no_result_that_passes_for_current(folder):
    output = folder.run("tiny_1", "-R", "estimate_tiny_fits", env={"EDIT": "1"})
    assert folder.value("tiny_1") == 999 and "numbers.txt was edited during the run" in output
    folder.run("tiny_1")
    assert folder.value("tiny_1") == 111


def test_a_copy_with_shuffled_dates_and_a_broken_study_beside_it_reruns_nothing(folder):
    shutil.rmtree(folder.root / ".snakemake")
    (folder.root / "studies/other/tables copy.py").write_text("def (")
    (folder.root / "studies/other/latin.py").write_text("# caf\xe9", encoding="latin-1")
    for path in folder.root.rglob("*"):  # What a table rests on looks newer than the table.
        os.utime(path, (1e9 if "tiny_" in path.name else 1.5e9,) * 2)
    output = folder.run("tiny", "--directory", folder.root)
    assert "Nothing to be done" in output and "The second" in output


def test_snakemakes_report_holds_the_tables_and_the_stale_ones_are_named(folder, tmp_path):
    folder.rewrite("tiny/numbers.txt", "112")
    output = folder.run("tiny", "--report", tmp_path / "report.html")
    assert "Out of date, from other code, data or settings: tiny_1, tiny_2." in output
    page = (tmp_path / "report.html").read_text()
    results = json.JSONDecoder().raw_decode(page.rpartition("var results = ")[2])[0]
    table = results["results/tables/tiny_1.csv"]
    assert "results/tables/tiny_2.html" in results
    assert b"x,y," in base64.b64decode(table["data_uri"].partition("base64,")[2])


def test_the_graphs_and_the_list_show_the_paper_from_its_data_to_its_tables(folder):
    folder.snakefile = ROOT / "Snakefile"
    graph = folder.run("sargent", "--filegraph")
    for word in ("clean_term_rates", "five_year.csv", "estimate_sargent_windows", "sargent_1.csv"):
        assert word in graph
    assert "input function" not in graph and "chiba" not in graph
    lines = folder.run("--list-rules").splitlines()
    assert "tiny_1 (Tiny. The first)" in lines
    assert not [line for line in lines if re.fullmatch(r"\w+", line)]


OWN_RULE = """
rule mine:
    input: "notes.txt", "results/tables/tiny_1.csv", "results/tables/tiny_1.json"
    output: "mine.txt"
    shell: "cat {input} > {output}"
"""


def test_a_users_rule_reads_any_file_and_never_a_stale_table(folder):
    (folder.root / "Snakefile").write_text(f"{OWN_RULE}\ninclude: {str(folder.snakefile)!r}\n")
    (folder.root / "notes.txt").write_text("my notes\n")
    folder.rewrite("tiny/numbers.txt", "112")
    folder.run("--force-use-threads", "--config", "key_of_mine=1")
    assert re.search(r"my notes.*x,y,.*112", (folder.root / "mine.txt").read_text(), re.DOTALL)
    assert folder.calls() == {"fits", "tiny_1"}


def test_the_workflow_is_a_module(folder):
    module = f"""
module papers:
    snakefile: {str(folder.snakefile)!r}
    config: {{"tiny_scale": 3, "key_of_mine": 1}}

use rule * from papers as papers_*
"""
    (folder.root / "Snakefile").write_text(OWN_RULE + module)
    (folder.root / "notes.txt").touch()
    folder.run()
    assert "333" in (folder.root / "mine.txt").read_text() and folder.calls() == {"tiny_1"}
    assert "Nothing to be done" in folder.run("mine", "papers_tiny_1", "papers_other")


def test_a_worker_ends_when_the_run_is_killed(folder):
    hang = os.environ | {"HANG": "1"}
    process = folder.start("-R", "estimate_tiny_fits", "--until", "tiny_1", env=hang)
    note = folder.root / "worker"
    while not (note.exists() and note.read_text()) and process.poll() is None:
        time.sleep(0.02)
    process.kill()
    try:
        process.communicate(timeout=60)  # The worker holds the pipe open as long as it lives.
    except BaseException:
        os.kill(int(note.read_text()), signal.SIGKILL)
        raise
    assert process.returncode == -signal.SIGKILL and note.read_text()
