import csv
import doctest
import os
import re
import subprocess
import sys
import tomllib
from collections import Counter

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from support import ROOT

from econrep import __version__
from econrep.catalogue import about_files, read_parts
from econrep.data.sources import ORIGINALS, USER_FILES

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def recorded(name):
    with (ROOT / "results/reference" / name).open(encoding="utf-8") as lines:
        return list(csv.DictReader(lines))


@pytest.mark.parametrize("python", ["3.11.0", "3.12.0", "3.14.0"])
@pytest.mark.parametrize(
    ("files", "wanted"),
    [
        ("requirements.txt", PROJECT["dependencies"]),
        ("requirements*.txt", PROJECT["optional-dependencies"]["dev"]),
    ],
    ids=["run", "dev"],
)
def test_the_pins_satisfy_the_package(files, wanted, python):
    lines = [
        line
        for path in ROOT.glob(files)
        for line in path.read_text().splitlines()
        if line[0] not in "#-"
    ]
    applying = [
        pin
        for pin in map(Requirement, lines)
        if not pin.marker or pin.marker.evaluate({"python_full_version": python})
    ]
    pins = {canonicalize_name(pin.name): str(pin.specifier) for pin in applying}
    assert all(version.startswith("==") for version in pins.values())
    for requirement in map(Requirement, wanted):
        assert pins[canonicalize_name(requirement.name)][2:] in requirement.specifier


def test_environment_and_citation_agree_with_the_package():
    python, _, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert (python, pip) == (
        "python" + PROJECT["requires-python"],
        {"pip": ["-r requirements.txt", "-e ."]},
    )
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == __version__


def test_the_readmes_figures_are_those_of_the_recorded_runs():
    readme, parts = (ROOT / "README.md").read_text(), read_parts(about_files())
    for run, label in (("bundled", "bundled"), ("originals", "downloaded")):
        audit, claims = recorded(f"audit_{run}.csv"), recorded(f"claims_{run}.csv")
        assert f"{len(audit):,} printed numbers" in readme
        for text in {part.text for part in parts}:
            own = [part for part in parts if part.text == text]
            verdicts = Counter(
                line["verdict"]
                for line in audit
                if line["kind"] != "constant" and any(line["table"] in part.tables for part in own)
            )
            judged = Counter(
                line["verdict"] for line in claims if any(line["part"] == part.name for part in own)
            )
            shares = " | ".join(
                f"{round(100 * verdicts[name] / verdicts.total())}%"
                for name in ("exact", "close", "differs")
            )
            outcomes = " / ".join(str(judged[name]) for name in ("holds", "mixed", "fails"))
            figures = f"{verdicts.total():,} | {shares} | {outcomes}"
            assert any(f"| {text} | {data} | {figures} |" in readme for data in (label, "either"))


def test_the_recorded_monte_carlo_has_the_sizes_of_a_separate_implementation():
    audit = recorded("audit_bundled.csv")
    for table, expected in (("chiba_2_2", (11.1, 5.8, 1.3)), ("chiba_2_3", (10.6, 5.4, 1.1))):
        means = [
            sum(
                float(line["replicated"])
                for line in audit
                if (line["table"], line["column"]) == (table, level)
            )
            / 18
            for level in ("10", "5", "1")
        ]
        assert means == pytest.approx(expected, abs=1.5)
    missed = {
        (line["table"], line["row"])
        for line in audit
        if line["table"] in ("chiba_2_4", "chiba_2_7") and line["verdict"] not in ("exact", "close")
    }
    assert len(missed) <= 3


def test_the_librarys_examples_run():
    result = doctest.testfile(
        str(ROOT / "docs/library.md"),
        module_relative=False,
        optionflags=doctest.NORMALIZE_WHITESPACE,
    )
    assert result.attempted > 20 and not result.failed


def test_the_manual_names_every_key_file_and_column():
    usage, data = ((ROOT / "docs" / name).read_text() for name in ("usage.md", "data.md"))
    config, schema = (
        yaml.safe_load((ROOT / "workflow" / name).read_text())
        for name in ("config.yaml", "config.schema.yaml")
    )
    assert list(config) == list(schema["properties"])
    assert not [key for key in config if f"`{key}`" not in usage]
    provenance = (ROOT / "data/bundled/README.md").read_text()
    assert not [path for path in ROOT.glob("data/bundled/*.csv") if path.name not in provenance]
    assert not [original.name for original in ORIGINALS.values() if original.address not in data]
    own = (ROOT / "docs/own-data.md").read_text()
    assert not [
        name
        for key, columns in USER_FILES.items()
        for name in (key, *columns)
        if not re.search(rf"\b{name}\b", own)
    ]


@pytest.mark.parametrize(
    ("argument", "expected"),
    [("--version", __version__), ("--help", "usage: econrep"), ("list", "chiba_fig_4_3")],
)
def test_the_command_answers_without_loading_the_heavy_libraries(argument, expected):
    script = (
        "import sys, econrep.cli; econrep.cli.main(); assert not {'snakemake', 'numpy'} & "
        "set(sys.modules)"
    )
    assert (
        expected
        in subprocess.run(
            [sys.executable, "-c", script, argument], capture_output=True, text=True, check=True
        ).stdout
    )


def test_the_list_ends_quietly_when_its_reader_has_left():
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-c", "import econrep.cli; econrep.cli.main()", "list"]
    ended = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert ended.stderr == b""
