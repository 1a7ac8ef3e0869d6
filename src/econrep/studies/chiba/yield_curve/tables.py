"""Tables 4.1 to 4.7."""

from collections.abc import Mapping
from dataclasses import replace

from econrep.model.table import Cell, Mark, Reading, Table
from econrep.studies.cells import chi_square, chi_square_cells, coefficient
from econrep.studies.chiba.summaries import (
    Readings,
    Series,
    add_autocorrelations,
    add_correlations,
    add_moments,
)
from econrep.studies.chiba.yield_curve.fits import NULLS, Estimates
from econrep.studies.chiba.yield_curve.series import CURVE, DECAY, STATES, Inputs

Fits = Mapping[Reading, Estimates]
TITLES = {
    "A": "Diagonal",
    "B": "No interaction",
    "C": "No macro to yield",
    "D": "No yield to macro",
}
_READINGS = (
    f"Author: least squares on cross-section factors at $\\lambda = {DECAY}$. "
    r"Text: maximum likelihood with $\Sigma = I$. Modern: the same with a free diagonal $\Sigma$."
)


def _table(inputs: Inputs) -> Table:
    return Table(inputs.source, "author", notes=[_READINGS])


def _states(fits: Fits) -> Readings:
    return {
        reading: Series(found.states, dict.fromkeys(CURVE, found.nulls["U"].marks))
        for reading, found in fits.items()
    }


def chiba_4_1(inputs: Inputs) -> Table:
    series = Series(inputs.yields)
    return add_moments(Table(inputs.yields_source, "author"), {"author": series, "text": series})


def chiba_4_2(inputs: Inputs, fits: Fits) -> Table:
    return add_moments(_table(inputs), _states(fits))


def chiba_4_3(inputs: Inputs, fits: Fits) -> Table:
    return add_autocorrelations(_table(inputs), _states(fits))


def chiba_4_4(inputs: Inputs, fits: Fits) -> Table:
    return add_correlations(_table(inputs), _states(fits))


def chiba_4_5(inputs: Inputs, fits: Fits) -> Table:
    table = _table(inputs)
    for null, title in TITLES.items():
        panel = table.add_panel(
            f"{null}: {title}", [""], {name: rf"$\mathrm{{{name}}}_{{t-1}}$" for name in STATES}
        )
        for reading, found in fits.items():
            (values, errors), marks = found.nulls[null].transition, found.nulls[null].marks
            for i, row in enumerate(STATES):
                cells = {
                    name: coefficient(values[i, j], errors[i, j], marks, star=True)
                    for j, name in enumerate(STATES)
                    if not NULLS[null][0][i, j]
                }
                panel.add(f"{null}/{row}", [rf"$\mathrm{{{row}}}_t$"], cells, reading)
    return table


def chiba_4_6(inputs: Inputs, fits: Fits) -> Table:
    table = _table(inputs)
    for null, title in TITLES.items():
        panel = table.add_panel(f"{null}: {title}", [""], {name: name for name in STATES})
        for reading, found in fits.items():
            (values, errors), marks = found.nulls[null].shocks, found.nulls[null].marks
            rows = {
                row: {
                    STATES[j]: coefficient(values[i, j], errors[i, j], marks, star=True)
                    for j in range(i + 1)
                    if not NULLS[null][1][i, j]
                }
                for i, row in enumerate(STATES)
            }
            if null == "A":
                panel.add(
                    "A/diagonal",
                    [r"$\Omega_{ii}$"],
                    {name: rows[name][name] for name in STATES},
                    reading,
                )
                continue
            for row, cells in rows.items():
                panel.add(f"{null}/{row}", [row], cells, reading)
    return table


def _without_law(cell: Cell) -> Cell:
    return replace(cell, marks=tuple(mark for mark in cell.marks if mark is not Mark.SIGNIFICANT))


def chiba_4_7(inputs: Inputs, fits: Fits) -> Table:
    table = _table(inputs)
    panel = table.add_panel(
        "", ["Null"], {"statistic": "LM", "df": "df", "p": "p-value", "LR": "LR", "Wald": "Wald"}
    )
    levels = table.add_panel("The fits", ["Null"], {"loglik": r"$\log L$", "lambda": r"$\lambda$"})
    for reading, found in fits.items():
        full = found.nulls["U"]
        for null, title in {"U": "None", **TITLES}.items():
            own = found.nulls[null]
            numbers = {
                "loglik": Cell(own.log_likelihood, marks=own.marks),
                "lambda": Cell(own.decay, marks=own.marks, digits=4),
            }
            levels.add(f"fit/{null}", [title], numbers, reading)
            if own.tests:
                cells = chi_square_cells(own.tests["LM"], own.marks)
                cells["LR"] = chi_square(
                    own.tests["LR"], tuple(dict.fromkeys(own.marks + full.marks))
                )
                cells["Wald"] = chi_square(own.tests["Wald"], full.marks)
                # With Sigma = I it is Omega, the matrix under test, that turns singular.
                if reading == "text" and Mark.BOUNDARY in own.marks + full.marks:
                    cells = {key: _without_law(cell) for key, cell in cells.items()}
                    cells["p"] = replace(
                        cells["p"],
                        value=None,
                        reason=(
                            "the shocks have a singular covariance matrix, where none of the "
                            "three tests is chi-square"
                        ),
                    )
                panel.add(null, [title], cells, reading)
    table.notes.append("The author reading's likelihood is that of the factors, not of the yields.")
    return table
