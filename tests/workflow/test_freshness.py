"""Real runs: a result belongs to the present code, data and settings, however it travelled."""

import json
import os
import re
import shutil
import sys
import time
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

import pytest
from project_copy import Project

from econrep.pipeline.imports import Sources
from econrep.pipeline.job import Job

TABLE = "results/tables/hs_errata.csv"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("finished"), without=["chiba", "sargent"])
    project.run("hs_errata")
    return project


def travelled(project, parent, date=lambda path: time.time()):
    """Copied to another path without .snakemake, with new dates."""
    ignored = shutil.ignore_patterns(".snakemake")
    copy = Project(parent, source=None)
    shutil.copytree(project.root, copy.root, ignore=ignored)
    for path in copy.root.rglob("*"):
        os.utime(path, (date(path),) * 2)
    return copy


def test_a_copy_whose_sources_look_newer_reruns_nothing(finished, tmp_path):
    copy = travelled(finished, tmp_path, lambda path: 1e9 if "results" in path.parts else 2e9)
    assert "Nothing to be done" in copy.run("hs_errata")


def test_a_copy_from_a_later_time_zone_answers_to_another_setting(finished, tmp_path):
    copy = travelled(finished, tmp_path, lambda path: time.time() + 36_000)
    copy.run(TABLE, "--config", "hs_gmm=iterated")
    assert copy.rows(TABLE) != finished.rows(TABLE)
    record = json.loads((copy.root / "results/tables/hs_errata.json").read_text())
    assert record["settings"]["hs_gmm"] == "iterated" and len(record["data"]["hall.csv"]) == 64
    assert copy.pending("hs_errata") == {"hs_errata"}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("src/econrep/estimation/euler.py", {"hs_errata"}),
        ("data/bundled/hall.csv", {"consumption_returns", "hs_errata"}),
        ("results/cache/hs_errata.pkl", {"hs_errata"}),
    ],
)
def test_a_change_with_an_old_date_is_noticed(finished, name, expected):
    with finished.edited(name):
        assert finished.pending("hs_errata") == expected


def test_another_version_of_a_library_is_noticed(finished, tmp_path):
    (tmp_path / "scipy-99.dist-info").mkdir()
    (tmp_path / "scipy-99.dist-info/METADATA").write_text("Name: scipy\nVersion: 99\n")
    environment = {**os.environ, "PYTHONPATH": str(tmp_path)}
    assert "hs_errata" in finished.pending("hs_errata", env=environment)


def test_results_without_records_as_the_first_release_left_them_are_renewed(finished, tmp_path):
    copy = travelled(finished, tmp_path)
    shutil.rmtree(copy.root / "results/records")
    (copy.root / "results/tables/hs_errata.json").unlink()
    for path in copy.root.glob("results/cache/*.pkl"):
        path.write_bytes(b"ceconrep.audit.result\nAudit\n.")
    copy.run("hs_errata")
    assert copy.rows(TABLE) == finished.rows(TABLE)


def test_the_table_of_a_users_file_that_is_gone_is_set_aside(finished, tmp_path):
    copy = travelled(finished, tmp_path)
    (copy.root / "results/tables/fair_user.csv").write_text("mine")
    (external := copy.root / "data/external").mkdir()
    (external / "equations.yml").touch()
    output = copy.run("hs_errata")
    assert "fair_user" in output and "results/outdated" in output
    assert "equations.yml" in output and "equations.yaml" in output
    assert not (copy.root / "results/tables/fair_user.csv").exists()
    assert (copy.root / "results/outdated/fair_user.csv").read_text() == "mine"


def test_a_download_and_the_tables_that_it_changes_are_one_run(tmp_path, external):
    project = Project(tmp_path, without=["chiba", "fair", "hansen_singleton"])
    handler = partial(SimpleHTTPRequestHandler, directory=external)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        # The copy knows one address only, and that is the test's own server.
        served = f'Original("DTB3.csv", "http://127.0.0.1:{server.server_port}/DTB3.csv")'
        path = project.root / "src/econrep/data/download.py"
        only = f'ORIGINALS = {{k: {served} for k, v in ORIGINALS.items() if v.name == "DTB3.csv"}}'
        source, count = re.subn(r"(?m)^def download\(", f"{only}\ndef download(", path.read_text())
        assert count == 1
        path.write_text(source)
        output = project.run("download", "sargent_lr", env={**os.environ, "NO_PROXY": "127.0.0.1"})
        server.shutdown()
    assert "DTB3.csv: waiting for 127.0.0.1" in output and "9.534" in output
    assert not project.pending("sargent_lr")


def test_the_import_graph_follows_a_lazy_package_and_keeps_studies_apart(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "lazy_user.py").write_text("from econrep.estimation import ols")
    (tmp_path / "studies").mkdir()
    (tmp_path / "studies/lone.py").write_text("import lazy_user")
    monkeypatch.delitem(sys.modules, "studies", raising=False)
    sources = Sources([tmp_path])
    assert "econrep.estimation.var" in sources.files("studies.lone")
    files = sources.files("econrep.studies.sargent.tables")
    assert "econrep.estimation.var" in files and "econrep.estimation.euler" not in files
    assert not [name for name in files if re.search("chiba|fair|hansen|sources", name)]


def test_a_file_in_a_list_of_lists_is_among_a_jobs_files():
    names = dict.fromkeys(("rule", "name", "description", "function"), "")
    job = Job(stage="estimate", outputs=(), arguments={"x": [[Path("a.csv"), 1]]}, **names)
    assert job.files == [Path("a.csv")]
