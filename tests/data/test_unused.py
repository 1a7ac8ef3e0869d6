import subprocess
import sys

import pytest

from econrep.data.sources import ORIGINALS
from econrep.data.unused import unused_files


@pytest.mark.parametrize(
    ("names", "advice"),
    [
        (["term rates.csv"], "named term_rates.csv"),
        (["Term-Rates.xlsx"], "named term_rates.xlsx"),
        (["yields.csv.csv"], "named yields.csv"),
        (["yeild_macro.csv"], "named yield_macro.csv"),
        (["my consumption data 2024.txt"], "named consumption.csv"),
        (["LTGOVTBD (1).csv"], "named LTGOVTBD.csv"),
        (["6_Portfolios_2x3_CSV (2).zip"], "named 6_Portfolios_2x3_CSV.zip"),
        (["equations.yml"], "named equations.yaml"),
        (["equations.yaml.txt"], "named equations.yaml"),
        (["equations.csv"], "needs equations.yaml"),
        (["yields.dta", "yields.csv"], "yields.csv is read instead"),
        (["FBFITTED.txt", "yields.csv"], "yields.csv takes its place"),
        (["mcj.zip"], "unpack YAW.DAT"),
        (["fredgraph.csv"], "LTGOVTBD.csv"),
        (["holiday.jpg"], "must be named term_rates"),
    ],
)
def test_a_file_that_is_passed_over_is_named(tmp_path, names, advice):
    for name in names:
        (tmp_path / name).touch()
    (sentence,) = unused_files(tmp_path)
    assert sentence.startswith(f"{tmp_path / names[0]} is not used: ")
    assert advice in sentence


def test_files_in_use_and_litter_are_not_named(tmp_path):
    own = ["TERM_RATES.CSV", "equations.yaml", "equations.dta"]
    litter = [".DS_Store", "~$yields.xlsx", "downloads.json"]
    for name in *own, *litter, *(original.name for original in ORIGINALS.values()):
        (tmp_path / name).touch()
    assert unused_files(tmp_path) == unused_files(tmp_path / "absent") == []


def test_it_does_not_load_pandas():
    code = "import sys, econrep.data.unused; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
