"""The three tables of equations: ours, Fair's of 2018, and a user's."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from econrep.data.dataset import Dataset
from econrep.data.series_file import column_names, read_series
from econrep.errors import InputError
from econrep.estimation.single_equation.additions import leads_test
from econrep.estimation.single_equation.age import group_scheme, quadratic_scheme
from econrep.estimation.single_equation.search import Search
from econrep.model.source import Source
from econrep.model.table import Reading, Table
from econrep.studies.cells import chi_square
from econrep.studies.fair.battery import LEADS, Battery, columns, equation_of, run_battery
from econrep.studies.fair.equation_file import EquationFile, read_equations
from econrep.studies.fair.layout import NOTES, add_equation
from econrep.studies.fair.terms import Variables

_SEARCHES: dict[Reading, Search] = {"text": "global", "author": "local"}


@dataclass(frozen=True)
class Estimated:
    file: EquationFile
    variables: Variables
    source: Source
    batteries: dict[str, dict[Reading, Battery]]

    def table(self, scored: Reading, seed: int) -> Table:
        table = Table(self.source, scored, math=False, notes=list(NOTES))
        for specification in self.file.equations:
            add_equation(
                table, specification, self.batteries[specification.name], self.variables.dates, seed
            )
        return table


def _estimate(file: EquationFile, frame: pd.DataFrame, source: Source) -> Estimated:
    variables = Variables(frame, file.variables)
    batteries = {
        each.name: {
            reading: run_battery(each, variables, search) for reading, search in _SEARCHES.items()
        }
        for each in file.equations
    }
    return Estimated(file, variables, source, batteries)


def _estimate_own(equations: Path, data: Dataset) -> Estimated:
    """With our equations a fault lies in the data, so the message names them first."""
    try:
        return _estimate(read_equations(equations), data.frame, data.source)
    except InputError as error:
        raise InputError(f"{data.name}: {error}") from None


def estimate_us(equations: Path, data: Dataset, ages: Dataset) -> Estimated:
    by_age = ages.frame.to_numpy() @ np.hstack([group_scheme(), quadratic_scheme()])
    frame = data.frame.join(
        pd.DataFrame(by_age, ages.frame.index, ["AG1", "AG2", "AG3", "AGE1", "AGE2"])
    )
    return _estimate_own(equations, Dataset(data.name, frame, data.source + ages.source))


def fair_us(estimated: Estimated, seed: int) -> Table:
    table = estimated.table("text", seed)
    table.notes.insert(
        0,
        "These equations are ours, in Fair's manner; the chapter prints none. There is no "
        "wealth series.",
    )
    return table


def fair_weights(estimated: Estimated) -> Table:
    table = Table(
        estimated.source,
        notes=["The leads tests of our six equations with each way to compute $M$."],
    )
    panel = table.add_panel(
        "", ["Equation", "Leads"], {"homoskedastic": "Under (4.15)", "general": "General form"}, 2
    )
    for each in estimated.file.equations:
        equation, led = (
            equation_of(each, estimated.variables),
            columns(estimated.variables, each.leads),
        )
        for leads in LEADS[1:]:
            general = leads_test(equation, led, leads, quadratic=leads == LEADS[-1], form="general")
            usual = estimated.batteries[each.name]["text"].tests[f"Leads +{leads}"]
            panel.add(
                f"{each.name}/{leads}",
                [each.title, str(leads)],
                {"homoskedastic": chi_square(usual), "general": chi_square(general)},
            )
    return table


def fair_2018(equations: Path, data: Dataset, seed: int) -> Table:
    if data.source.wanted:
        absent = f"{data.name} is not in the external folder"
        return Table(
            data.source,
            "author",
            absent,
            notes=[
                f"To fetch {data.name} and compute this table, run: snakemake --cores 1 download."
            ],
        )
    return _estimate_own(equations, data).table("author", seed)


def fair_user(equations: Path, data: Path, seed: int) -> Table:
    file = read_equations(equations)
    needed = file.columns()
    present = [name.upper() for name in column_names(data, list(needed))]
    for name, term in needed.items():
        if name not in present:
            raise term.unknown(name, [*present, *map(str.upper, file.variables)])
    frame = read_series(data, dict.fromkeys(needed, "any"), allow_gaps=True)
    return _estimate(
        file, frame, Source("user", (f"Your files {equations.name} and {data.name}.",))
    ).table("text", seed)
