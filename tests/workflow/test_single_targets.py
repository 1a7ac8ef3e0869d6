import logging
import os
import re
import signal
import sys
import time

import pytest
from project_copy import Project
from support import dataset

from econrep.pipeline import command, freshness, pool
from econrep.pipeline.run import Run

ALL_BUT_CHAPTER_2 = ("sargent", "hansen_singleton", "fair", "apt", "yield_curve")


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return Project(tmp_path_factory.mktemp("single"), without=["chiba"])


def test_one_table_builds_only_what_it_needs_and_says_when_it_is_off_design(project):
    output = project.run("sargent_lr", "--config", "sargent_lags=2")
    assert (
        "Not scored: the number of lags is 2" in output
        and "results/tables/sargent_lr.csv" in output
    )
    built = {path.stem for path in project.root.glob("results/cache/*.pkl")}
    assert {"term_rates", "sargent_lr"} <= built and not built & {"sargent_1", "audit"}
    assert "# done" in (project.root / "results/logs/sargent_lr.log").read_text()


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("replicatons=5", "unknown key 'replicatons'; did you mean replications?"),
        (
            "hs_gmm=three_step",
            "hs_gmm is 'three_step', but must be two_step, iterated or continuous",
        ),
        ("external=nowhere", "external is 'nowhere', which is not a folder"),
        ("hs_start=1940-01", "the sample 1940-01 to 1978-12 is outside the data"),
        ("hs_start=1978-08", "NLAG = 2: there are 5 instruments but only 3 observations"),
    ],
)
def test_a_mistake_gives_one_line_on_the_terminal(project, setting, cause):
    lines = project.run("hs_errata", "--config", setting, fails=True).splitlines()
    assert cause in lines[-1] and len(lines) <= 3


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["sargent1"], "no target 'sargent1'; did you mean sargent_1? `econrep list`"),
        (["fair_user"], "there is no equations.yaml"),
    ],
)
def test_a_slip_on_the_command_line_gives_one_line(project, arguments, cause):
    lines = project.run(*arguments, fails=True).splitlines()
    assert cause in lines[-1] and len(lines) <= 2


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--config", "hs_1"], "--config takes key=value, not 'hs_1'; put targets before it"),
        (["--configfile", "absent.yaml"], "there is no file 'absent.yaml'"),
    ],
)
def test_the_command_refuses_what_snakemake_answers_with_a_traceback(arguments, cause):
    with pytest.raises(SystemExit, match=cause):
        command.launch(arguments)


@pytest.mark.parametrize(
    ("arguments", "all_cores"),
    [([], True), (["-c1"], False), (["--executor", "dryrun"], False), (["--profile", "."], False)],
)
def test_the_command_takes_all_cores_only_here_and_by_default(
    arguments, all_cores, monkeypatch, tmp_path
):
    (tmp_path / "config.yaml").write_text("cores: 2")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(command, "main", lambda: None)
    monkeypatch.setattr(sys, "argv", ["econrep"])
    monkeypatch.setenv(command.COMMAND_VARIABLE, "")
    command.launch(arguments)
    assert ("all" in sys.argv) == all_cores


def test_a_folder_that_cannot_be_written_gives_one_line(monkeypatch):
    monkeypatch.setattr(sys, "argv", ["snakemake"])
    monkeypatch.setattr(os, "access", lambda path, mode: False)  # Root may write anywhere.
    with pytest.raises(SystemExit, match="cannot be written; name another with --directory"):
        Run({}, logging.getLogger(), is_main=True)


def test_an_installed_package_is_not_put_before_the_standard_library(monkeypatch):
    monkeypatch.setattr(pool, "ROOT", pool.PACKAGE / "share")
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.setattr(pool.subprocess, "Popen", lambda command, env, **pipes: env)
    assert "PYTHONPATH" not in pool._start([])


def test_spare_results_are_kept_up_to_a_number(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(freshness, "SPARE_RESULTS", 1)
    (cache := tmp_path / "results/cache/designs").mkdir(parents=True)
    for date, name in enumerate(("planned", "old", "new")):
        (cache / f"{name}.pkl").touch()
        os.utime(cache / f"{name}.pkl", (date, date))
    freshness.prune_cache({"results/cache/designs/planned.pkl"})
    assert {path.stem for path in cache.iterdir()} == {"planned", "new"}


def table_lines(output):
    return output[output.index("hs_errata: ") :].splitlines()


def test_a_single_table_prints_beside_the_print_and_can_be_deleted_again(project):
    output = project.run("fair_2018", "hs_errata")
    assert "The recorded run, which had the downloadable files:" in output
    assert (
        re.search(r"published +-?[\d.]+[=\u2248]", output)
        and "Against the published table: " in output
    )
    assert max(map(len, table_lines(output))) <= 80
    wide = table_lines(project.run("hs_errata", env={"COLUMNS": "160"}))
    assert 80 < max(map(len, wide)) <= 160 and len(wide) < len(table_lines(output))
    assert "published" not in {
        row["reading"] for row in project.rows("results/tables/hs_errata.csv")
    }
    assert "Deleting results/tables/hs_errata.csv" in project.run(
        "hs_errata", "--delete-all-output"
    )


def test_ctrl_c_gives_no_traceback(tmp_path):
    def listen():  # A shell's background job inherits a deaf ear to Ctrl-C.
        signal.signal(signal.SIGINT, signal.default_int_handler)

    project = Project(tmp_path, without=ALL_BUT_CHAPTER_2)
    process = project.start("chiba_2_7", start_new_session=True, preexec_fn=listen)
    while not list(project.root.glob("results/logs/monte_carlo/*")) and process.poll() is None:
        time.sleep(0.02)
    os.killpg(process.pid, signal.SIGINT)
    lines = process.communicate()[0].splitlines()
    assert process.returncode and lines[-1] == "Interrupted." and len(lines) <= 3, lines


def test_a_users_file_in_an_awkward_folder_is_used_and_never_silently_dropped(project):
    (folder := project.root / "it's my $(touch ran) {data}").mkdir()
    arguments, path = ("sargent_lr", "--config", f"external={folder}"), folder / "Term_Rates.csv"
    dataset("term_rates").frame[::-1].to_csv(path, sep=";", decimal=",", encoding="utf-16")
    project.run(*arguments)
    first = project.rows("results/tables/sargent_lr.csv")[0]
    assert (first["data"], float(first["value"])) == ("user", pytest.approx(12.912, abs=1e-3))
    assert not (project.root / "ran").exists()
    path.write_text("date,short,long\n1953Q1,2,three\n")
    os.utime(path, (0, 0))  # As when an older file is moved into place.
    assert "Term_Rates.csv, line 2, column long: 'three' is not a number" in project.run(
        *arguments, fails=True
    )


def test_a_killed_run_keeps_its_finished_jobs_and_any_number_of_cores_agrees(tmp_path):
    killed, whole = (
        Project(tmp_path / name, without=ALL_BUT_CHAPTER_2) for name in ("killed", "whole")
    )
    arguments, cache = (
        ("chiba_2_7", "--config", "replications=10"),
        killed.root / "results/cache/monte_carlo",
    )
    process = killed.start(*arguments, cores=1, start_new_session=True)
    while len(list(cache.glob("*.pkl"))) < 3 and process.poll() is None:
        time.sleep(0.02)
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    first = min(cache.glob("*.pkl"), key=lambda path: path.stat().st_mtime)
    finished = first.stat().st_mtime_ns
    assert "--unlock" in killed.run(*arguments, fails=True)
    assert "Unlocked" in killed.run("--unlock")
    killed.run(*arguments, cores=1)
    whole.run(*arguments, cores=2)
    assert first.stat().st_mtime_ns == finished
    assert len(list(cache.glob("*.pkl"))) == 9
    assert killed.rows("results/tables/chiba_2_7.csv") == whole.rows("results/tables/chiba_2_7.csv")


def test_a_write_that_fails_leaves_no_result_and_the_next_run_resumes(project):
    target = "results/cache/age_shares.pkl"
    assert f"{target}: cannot be written" in project.run(target, fails=True, largest_file=100_000)
    assert not list(project.root.glob("results/cache/*age_shares*"))
    project.run(target)
    assert (project.root / target).stat().st_size > 100_000
