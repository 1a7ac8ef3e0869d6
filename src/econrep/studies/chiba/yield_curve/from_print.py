"""Evidence that the author's recipe is the one behind Tables 4.2 to 4.7."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from econrep.model.source import Source
from econrep.model.table import Kind, Table
from econrep.model.verdicts import AGREES
from econrep.printed.numbers import Printed, read_printed
from econrep.printed.slips import mend
from econrep.printed.tolerances import judge, pairs
from econrep.studies.cells import constant
from econrep.studies.chiba.yield_curve.author_factors import VARIANTS
from econrep.studies.chiba.yield_curve.checks import checks
from econrep.studies.chiba.yield_curve.readings import Estimates
from econrep.studies.chiba.yield_curve.series import Inputs
from econrep.studies.chiba.yield_curve.tables import thesis_tables


@dataclass(frozen=True)
class Comparison:
    #: By variant, a row for each printed number but the constants: `printed`, `ours`, `verdict`,
    #: and the first and last of these once more with the print's slips `mended`
    numbers: dict[str, pd.DataFrame]
    source: Source
    off_design: str


def _compared(tables: Mapping[str, Table], printed: Printed) -> pd.DataFrame:
    rows = {
        address: (target.number.value, cell.value, judge(target, cell))
        for name, table in tables.items()
        for address, (target, cell) in pairs(name, table, printed).items()
        if cell.kind is not Kind.CONSTANT
    }
    return pd.DataFrame.from_dict(rows, "index", columns=["printed", "ours", "verdict"])


def compare(
    inputs: Inputs, variants: Mapping[str, Estimates], published: Sequence[Path]
) -> Comparison:
    printed = read_printed(published)
    mended = mend(printed, checks(printed))
    numbers = {}
    for variant, found in variants.items():
        tables = thesis_tables(inputs, {"author": found})
        again = _compared(tables, mended)
        numbers[variant] = _compared(tables, printed).assign(
            mended=again["printed"], mended_verdict=again["verdict"]
        )
    return Comparison(numbers, inputs.source, inputs.off_design)


def chiba_4_recipe(comparison: Comparison) -> Table:
    table = Table(comparison.source, "author", comparison.off_design)
    columns = {
        "numbers": "Numbers",
        "exact": "Exact",
        "agree": "Exact or close",
        "differ": "Differ",
        "differ_mended": "Differ, slips mended",
    }
    panel = table.add_panel("", ["Factors"], columns)
    for variant, numbers in comparison.numbers.items():
        counts = {
            "numbers": len(numbers),
            "exact": (numbers["verdict"] == "exact").sum(),
            "agree": numbers["verdict"].isin(AGREES).sum(),
            "differ": (numbers["verdict"] == "differs").sum(),
            "differ_mended": (numbers["mended_verdict"] == "differs").sum(),
        }
        cells = {column: constant(count) for column, count in counts.items()}
        panel.add(variant, [VARIANTS[variant]], cells, "author")
    table.notes.append(
        "The numbers of Tables 4.2 to 4.7, repeats included. The three middle rows each undo one "
        "part of the recipe. The slips are found and mended from the print alone."
    )
    return table
