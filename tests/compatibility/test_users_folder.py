"""A whole run on what a user of the first release kept: every file, as short as its manual
allowed, and every setting changed."""

import shutil
from pathlib import Path

import yaml
from project_copy import Project
from support import ROOT, as_user_file, dataset

SPANS = {
    "term_rates": ("1953Q1", "1971Q4"),
    "stock_returns": ("1959-02", "1978-12"),
    "consumption": ("1959-01", "1978-12"),
    "industry_returns": ("1959-02", "1977-12"),
    "portfolios": ("1951-01", "2000-06"),
    "apt_macro": ("1949-01", "2000-06"),
    "yields": ("1970-01", "2000-12"),
    "yield_macro": ("1969-01", "2000-12"),
    "us_quarterly": ("1952Q1", "1993Q2"),
}
SETTINGS = {
    "external": "mine",
    "seed": 2,
    "replications": 10,
    "sargent_start": "1954Q1",
    "sargent_end": "1970Q4",
    "sargent_lags": 2,
    "hs_start": "1960-01",
    "hs_end": "1977-06",
    "hs_lags": [1, 3],
    "hs_gmm": "iterated",
    "hs_var_lags": 3,
}
#: Slow work that only test_full_run.py does, and so only on bundled data and default settings: long
#: searches, and each figure's PDF. As module, start of a line, and the line in its place.
LEFT_TO_THE_FULL_RUN = [
    ("studies/chiba/yield_curve/fits", "max_iterations=", "max_iterations=10,"),
    ("studies/hansen_singleton/from_print/month", '"iterated": (', '"iterated": ("", Design()),'),
    ("model/figure", "figure.savefig(pdf", "pass"),
]


def test_the_first_releases_files_and_settings_give_a_whole_report(tmp_path):
    # Chapter 2 reads no file, and test_full_run.py runs it with as few replications.
    project = Project(tmp_path, without=["monte_carlo"]).shorten().leave_results_of("first")
    for change in LEFT_TO_THE_FULL_RUN:
        project.replace_line(*change)
    (folder := project.root / "mine").mkdir()
    for key, (first, last) in SPANS.items():
        frame = as_user_file(key)[1].rename(str)
        if key == "us_quarterly":  # With the series that start late.
            frame = dataset(key).frame.rename(str)
        if key == "consumption":  # The growth of 1959-02 is over a level of 1.
            frame.loc["1959-01"] = 1
        frame.sort_index()[first:last].to_csv(folder / f"{key}.csv", index_label="date")
    shutil.copy(ROOT / "data/bundled/fred_quarterly.csv", folder / "equations.csv")
    shutil.copy(Path(__file__).with_name("first_release_equations.yaml"), folder / "equations.yaml")
    (project.root / "mine.yaml").write_text(yaml.safe_dump(SETTINGS))

    (programs := tmp_path / "programs").mkdir()
    (programs / "bash").symlink_to(shutil.which("bash"))  # All that Snakemake looks for
    no_latex = {"PATH": str(programs)}
    output = project.run("--keep-going", "--configfile", "mine.yaml", env=no_latex)
    said = " ".join(output.split())
    assert "not used" not in said and "for the PDF, install LaTeX" in said
    for name in ("sargent_1", "hs_1", "hs_3", "fair_us", "fair_user", "chiba_3_5", "chiba_4_1"):
        assert {line["data"] for line in project.rows(f"results/tables/{name}.csv")} == {"user"}
    verdicts = {(line["table"], line["verdict"]) for line in project.rows("results/audit.csv")}
    assert {verdict for table, verdict in verdicts if table in ("sargent_1", "hs_1")} == {
        "not_scored"
    }
    assert "Import demand" in (project.root / "report/replication.html").read_text()
