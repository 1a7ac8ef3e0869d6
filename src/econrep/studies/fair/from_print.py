"""Why some tests in Fair's book of 2018 differ from ours. All of this reads the print."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from pathlib import Path
from typing import Literal

import numpy as np
from matplotlib.figure import Figure
from scipy.linalg import null_space

from econrep.data.dataset import Dataset
from econrep.errors import EstimationError
from econrep.estimation.results import Array
from econrep.estimation.single_equation.additions import nested_chi_square, with_leads
from econrep.estimation.single_equation.equation import Equation, independent
from econrep.estimation.single_equation.estimators import moment_covariance, two_stage
from econrep.model.figure import BLUE, GREY, ORANGE, grid, plot
from econrep.model.source import Source
from econrep.model.table import Cell, Evidence, Table
from econrep.model.verdicts import AGREES
from econrep.printed.numbers import Number, read_printed
from econrep.printed.tolerances import judge, pairs
from econrep.studies.cells import constant
from econrep.studies.fair.battery import LEADS, equation_of
from econrep.studies.fair.equation_file import Specification, read_equations
from econrep.studies.fair.tables import needs_file
from econrep.studies.fair.terms import Variables

_MOST_LEFT_OUT = 2


@dataclass(frozen=True)
class Recipe:
    cause: Literal["method", "unidentified", "unexplained"]
    description: str
    bounds: tuple[float, float]
    tried: int = 1
    #: For a list of instruments found by search: what it lacks
    left_out: tuple[str, ...] = ()


def _shorter_lists(
    specification: Specification, variables: Variables, test: str, number: Number
) -> Iterator[Recipe]:
    """The lists that give the print exactly, of all that lack one or two added instruments."""
    equation, own = equation_of(specification, variables), specification.regressors
    terms = (
        [t.lagged() for t in (specification.left, *own)] if test == "RHO" else specification.lags
    )
    basis = equation.basis()
    added = {
        term.text.replace("(", "", 1).replace(")", "", 1) if test == "RHO" else term.text: values
        for term in terms or ()
        if independent((values := variables.columns([term]))[equation.sample], basis)[0]
    }
    lists = [out for count in range(_MOST_LEFT_OUT) for out in combinations(added, count + 1)]
    for out in lists:
        kept = [values for name, values in added.items() if name not in out]
        base = equation.with_instruments(np.hstack([equation.z[:, :0], *kept]))
        larger = (
            replace(base, ar_order=specification.rho)
            if test == "RHO"
            else base.with_regressors(variables.columns(terms or ()))
        )
        try:
            value = nested_chi_square(base, larger, "local")
        except EstimationError:
            continue
        if abs(value - number.value) <= number.rounding:
            description = f"the instruments lack {' and '.join(out)}"
            yield Recipe("method", description, (value, value), len(lists), out)


def _minimand(equation: Equation, m: Array) -> float:
    """(4.24) at (4.12), for an M that need not be positive definite."""
    moments = equation.basis().T @ equation.stacked()[:, 0]
    products = moments.T @ np.linalg.solve(m, moments)
    return float(1 / np.linalg.inv(products)[0, 0])


def _indefinite(smaller: Equation, larger: Equation) -> Recipe:
    m = moment_covariance(larger, two_stage(larger).residuals)
    value = (_minimand(smaller, m) - _minimand(larger, m)) / len(larger.sample)
    return Recipe("method", "M is inverted although it is not positive definite", (value, value))


def _unidentified(smaller: Equation, larger: Equation, number: Number) -> Recipe:
    """The statistic along the line of estimates that all bring the minimand to zero."""
    data, basis = larger.stacked()[:, 0], larger.basis()
    moments = basis.T @ data
    errors = data[:, 0] - data[:, 1:] @ np.linalg.lstsq(moments[:, 1:], moments[:, 0])[0]
    free = data[:, 1:] @ null_space(moments[:, 1:])[:, 0]
    free *= np.linalg.norm(errors) / np.linalg.norm(free)
    steps = np.outer([-1, 1], np.logspace(-2, 3, 26)).ravel()
    matrices = [moment_covariance(larger, errors + step * free) for step in steps]
    values = [_minimand(smaller, m) / len(data) for m in matrices if np.linalg.eigvalsh(m)[0] > 0]
    low, high = (round(bound(values, default=np.nan), number.decimals) for bound in (min, max))
    description = (
        f"{larger.size} coefficients have {basis.shape[1]} instruments, and equally good estimates "
        f"give anything from {low:.2f} to {high:.2f}"
    )
    return Recipe("unidentified", description, (low, high))


def _recipes(
    specification: Specification,
    variables: Variables,
    test: str,
    number: Number,
    readings: dict[str, Cell],
) -> Iterator[Recipe]:
    ours, text = readings["author"], readings["text"].value
    if specification.ar_order:
        if test.startswith("Leads") and text is not None:
            how = "the instruments are moved back a quarter, as footnote 4 prescribes"
            yield Recipe("method", how, (text, text))
    elif test in ("Lags", "RHO"):
        yield from _shorter_lists(specification, variables, test, number)
    elif test.startswith("Leads") and ours.value is None:
        leads, led = int(test.partition("+")[2]), variables.columns(specification.leads)
        both = with_leads(equation_of(specification, variables), led, leads, leads == LEADS[-1])
        identified = both[1].size <= both[1].z.shape[1]
        yield _indefinite(*both) if identified else _unidentified(*both, number)


def _confirmed(row: str, recipe: Recipe, found: dict[str, list[Recipe]]) -> bool:
    """A searched list needs another test of its equation that lacks one of the same instruments."""
    return not recipe.left_out or any(
        set(recipe.left_out) & set(other.left_out)
        for other_row, others in found.items()
        if other_row != row and other_row.partition("/")[0] == row.partition("/")[0]
        for other in others
    )


def fair_causes(equations: Path, data: Dataset, table: Table, published: list[Path]) -> Table:
    if data.source.wanted:
        return needs_file(data)
    file = read_equations(equations)
    variables, named = Variables(data.frame, file.variables), {e.name: e for e in file.equations}
    missed = {
        row: (target, cell)
        for (_, row, column), (target, cell) in pairs(
            "fair_2018", table, read_printed(published)
        ).items()
        if column == "statistic" and judge(target, cell) not in AGREES
    }
    found: dict[str, list[Recipe]] = {}
    for row, (target, cell) in missed.items():
        name, _, test = row.split("/", 2)
        readings = {
            str(of): c for r, column, of, c in table.cells() if (r, column) == (row, "statistic")
        }
        found[row] = [
            recipe
            for recipe in _recipes(named[name], variables, test, target.number, readings)
            if recipe.bounds[0] <= target.number.value <= recipe.bounds[1]
            or judge(target, replace(cell, value=recipe.bounds[0])) in AGREES
        ]
    result = Table(data.source, math=False)
    result.notes.append(
        "Each printed test that we miss. Lists of instruments come from a search over all that "
        "lack one or two of those the test adds; a list is a cause only if another test of the "
        "equation points to the same instrument, and else a lead. The other recipes are stated "
        "in the chapter or in Fair's program."
    )
    columns = {"printed": "Printed", "ours": "Ours", "recipe": "By the recipe"}
    panel = result.add_panel(
        "", ["Equation", "Test", "Recipe"], columns | {"tried": "Tried", "fit": "That fit"}
    )
    for row, (target, cell) in missed.items():
        cells = {"printed": Cell(target.number.value, digits=2), "ours": replace(cell, marks=())}
        label = "none found"
        if found[row]:
            recipe = max(found[row], key=lambda each: _confirmed(row, each, found))
            label, cause = recipe.description, recipe.cause
            if not _confirmed(row, recipe, found):
                label, cause = f"a lead only: {label}", "unexplained"
            searched = f" (by search; lists tried: {recipe.tried})" * bool(recipe.left_out)
            bounds = {("fair_2018", row, "statistic"): recipe.bounds}
            result.evidence.append(Evidence(cause, recipe.description + searched, bounds))
            cells |= {"tried": constant(recipe.tried), "fit": constant(len(found[row]))}
            cells["recipe"] = Cell(recipe.bounds[0])
        panel.add(row, [*row.split("/")[::2], label], cells)
    return result


@plot
def fair_fig_print(
    critical: Table, tests: Table, causes: Table, published: list[Path]
) -> tuple[Figure, Source]:
    printed = read_printed(published)
    figure, axes = grid(1, 2 if tests.panels else 1, 2.2)
    for level, colour in (("5", BLUE), ("1", ORANGE)):
        ours = critical.column(level)
        counts = [int(row) for row in ours]
        axes[0].plot(counts, list(ours.values()), color=colour, label=f"{level}%, simulated")
        theirs = [printed["fair_4_1", row, level].value for row in ours]
        axes[0].plot(counts, theirs, "o", color=colour, label=f"{level}%, printed")
    axes[0].set(title="Table 4.1", xlabel="Coefficients", ylabel="Critical value")
    axes[0].locator_params(axis="x", integer=True)
    axes[0].legend(fontsize=7)
    if not tests.panels:
        return figure, critical.source
    missed = causes.column("printed")
    before, after = causes.column("ours"), causes.column("recipe")
    for numbers, style in (
        (before, {"color": ORANGE, "marker": "x", "label": "Ours"}),
        (after, {"color": BLUE, "marker": "o", "label": "By the recipe"}),
    ):
        places = [list(missed).index(row) for row in numbers]
        gaps = [value - missed[row] for row, value in numbers.items()]
        axes[1].plot(gaps, places, linestyle="", **style)
    axes[1].axvline(0, color=GREY, linewidth=0.5)
    axes[1].set_yticks(range(len(missed)), [row.replace("/test/", ": ") for row in missed], size=7)
    axes[1].set(title="Tests of 2018 that we miss", xlabel="Gap to the printed statistic")
    axes[1].invert_yaxis()
    axes[1].legend(fontsize=7)
    return figure, tests.source
