"""Equations laid out as Fair lays them out: estimates, then tests."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np
import pandas as pd

from econrep.estimation.single_equation.stability import (
    AndrewsPloberger,
    simulate_null,
    simulated_p_value,
)
from econrep.model.table import Cell, Kind, Mark, Panel, Reading, Table
from econrep.studies.cells import (
    LEVEL,
    TEST_COLUMNS,
    chi_square_cells,
    coefficient,
    constant,
    fit_marks,
)
from econrep.studies.fair.battery import Battery
from econrep.studies.fair.equation_file import Specification

_DRAWS = 20_000
NOTES = [
    "Standard errors, t-statistics and chi-squares divide the sum of squares by T - k. 2SLAD "
    "has q = 0.5, and keeps rho at its 2SLS value.",
    "AP is Andrews and Ploberger's test for a break between the dates shown; df counts its "
    f"coefficients, and its p-value comes from {_DRAWS:,} draws.",
    "The text reading takes the global minimum over rho. The author reading iterates from one "
    "start, as Fair's program does.",
]
_null_draws = lru_cache(simulate_null)


def _add_estimates(
    panel: Panel, specification: Specification, battery: Battery, reading: Reading
) -> None:
    fit = battery.fit
    marks, count = fit_marks(fit.convergence.converged), len(fit.residuals)
    errors = fit.standard_errors * np.sqrt(count / (count - len(fit.coefficients)))
    names = [term.text for term in specification.regressors] + [
        f"RHO{lag + 1}" for lag in range(len(fit.rho))
    ]
    for name, value, se, robust in zip(
        names, fit.coefficients, errors, battery.least_absolute, strict=True
    ):
        cells = {
            "2SLS": coefficient(value, se, marks),
            "t": Cell(value / se, Kind.T_RATIO, marks=marks, digits=2),
            "2SLAD": Cell(robust, marks=marks),
        }
        panel.add(
            f"{specification.name}/{name}", ["constant" if name == "1" else name], cells, reading
        )


def _stability_cells(test: AndrewsPloberger, dates: pd.PeriodIndex, seed: int) -> dict[str, Cell]:
    cells = {"df": constant(test.coefficients), "lambda": Cell(test.lam, digits=2)}
    if test.statistic is None:
        return cells | dict.fromkeys(("statistic", "p"), Cell(None, Kind.AP, reason=test.reason))
    p_value = simulated_p_value(
        _null_draws(test.lam, test.coefficients, _DRAWS, seed)[-1], test.statistic
    )
    date = dates[test.likeliest_row]
    within_year, digits = (date.month, 2) if dates.freqstr == "M" else (date.quarter, 1)
    return cells | {
        "statistic": Cell(
            test.statistic,
            Kind.AP,
            df=test.coefficients,
            marks=(Mark.SIGNIFICANT,) * (p_value < LEVEL),
        ),
        "p": Cell(p_value),
        "break": Cell(date.year + within_year / 10**digits, digits=digits),
    }


def add_equation(
    table: Table,
    specification: Specification,
    readings: Mapping[Reading, Battery],
    dates: pd.PeriodIndex,
    seed: int,
) -> None:
    first, last = specification.sample
    title = f"{specification.title}: {specification.left.text}, {first.text} to {last.text}"
    estimates = table.add_panel(
        title, ["Variable"], {"2SLS": "2SLS", "t": "t-statistic", "2SLAD": "2SLAD"}, 5
    )
    tests = table.add_panel(
        "", ["Test"], {**TEST_COLUMNS, "lambda": "Lambda", "break": "Likeliest break"}
    )
    for reading, battery in readings.items():
        _add_estimates(estimates, specification, battery, reading)
        rows = {name: chi_square_cells(test) for name, test in battery.tests.items()}
        for test in battery.stability:
            rows[f"AP {dates[test.window[0]]} to {dates[test.window[-1]]}"] = _stability_cells(
                test, dates, seed
            )
        for name, cells in rows.items():
            tests.add(f"{specification.name}/test/{name}", [name], cells, reading)
