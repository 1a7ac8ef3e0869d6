"""What many tests need: the project's files, its datasets and the expected values."""

import json
from functools import cache
from importlib import import_module
from pathlib import Path

from econrep.data.sources import DATASETS, find
from econrep.printed.numbers import read_printed

ROOT = Path(__file__).resolve().parents[1]


def reference(name):
    return json.loads((ROOT / "tests/reference" / f"{name}.json").read_text())


@cache
def printed():
    return read_printed(sorted((ROOT / "data/published").glob("*.csv")))


@cache
def dataset(name, external=None):
    recipe = DATASETS[name]
    files = {key: ROOT / f"data/bundled/{key}.csv" for key in recipe.bundled}
    files |= {key: find(external, key) for key in recipe.external if external}
    return getattr(import_module(f"econrep.data.clean.{recipe.module}"), name)(**files)


def gaps(name, table):
    """For each printed number of a table, how far the scored reading lies from it."""
    ours = {
        (row, column): cell.value
        for row, column, reading, cell in table.cells()
        if reading == table.scored
    }
    return {
        (row, column): float("inf")
        if ours[row, column] is None
        else abs(ours[row, column] - number.value)
        for (of, row, column), number in printed().items()
        if of == name
    }
