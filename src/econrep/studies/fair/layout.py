"""Equations laid out as Fair lays them out: estimates, statistics of fit, then tests."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd

from econrep.estimation.results import Array, ChiSquareTest
from econrep.estimation.single_equation.estimators import joint_covariance
from econrep.estimation.single_equation.fit import SingleEquation
from econrep.estimation.single_equation.stability import DRAWS, AndrewsPloberger, BreakTest
from econrep.model.table import Cell, Kind, Mark, Reading, Table
from econrep.studies.cells import (
    LEVEL,
    TEST_COLUMNS,
    chi_square_cells,
    coefficient,
    constant,
    fit_marks,
)
from econrep.studies.fair.ages import by_age
from econrep.studies.fair.battery import Battery
from econrep.studies.fair.equation_file import Nonlinear, Specification

NOTES = [
    "Standard errors, t-statistics and chi-squares divide the sum of squares by T - k, but the "
    "overidentification test by T. Robust t is White's, or Newey-West's under a moving average. "
    "2SLAD keeps rho at its 2SLS value, and has q = 0.5 unless its heading says otherwise.",
    "AP is Andrews and Ploberger's test for a break between the dates shown; df counts the "
    f"coefficients that may change, and its p-value comes from {DRAWS:,} draws.",
    "The text reading takes the global minimum over rho and, where leads meet autoregressive "
    "errors, moves the instruments back. The author reading does as Fair's program does: it "
    "iterates from one start, leaves the instruments, and does not count rho in the "
    "overidentification test's df.",
]
_FIT_COLUMNS = {"value": "Value", "degrees": "df", "probability": "p-value"}


def small_sample(fit: SingleEquation) -> float:
    """T / (T - k), by which the tables multiply variances."""
    return len(fit.residuals) / (len(fit.residuals) - len(fit.coefficients))


def estimate_cells(fit: SingleEquation) -> list[Cell]:
    marks = fit_marks(fit.convergence.converged)
    errors = fit.standard_errors * np.sqrt(small_sample(fit))
    return [coefficient(v, se, marks) for v, se in zip(fit.coefficients, errors, strict=True)]


def _t_cells(fit: SingleEquation, covariance: Array) -> list[Cell]:
    marks = fit_marks(fit.convergence.converged)
    ratios = fit.coefficients / np.sqrt(small_sample(fit) * np.diag(covariance))
    return [Cell(ratio, Kind.T_RATIO, marks=marks, digits=2) for ratio in ratios]


def _estimate_columns(battery: Battery) -> dict[str, list[Cell]]:
    fit, equation = battery.fit, battery.equation
    robust = _t_cells(fit, fit.robust_covariance())
    for at in np.flatnonzero(np.count_nonzero(equation.x[equation.sample], axis=0) == 1):
        robust[at] = Cell(None, reason="a dummy for one date leaves no error to measure")
    columns = {
        "2SLS": estimate_cells(battery.two_stage),
        "t": _t_cells(fit, fit.covariance),
        "2SLAD": [Cell(value, marks=robust[0].marks) for value in battery.least_absolute],
        "robust t": robust,
    }
    if isinstance(battery.hansen, str):
        columns["Hansen"] = [Cell(None, reason=battery.hansen)] * equation.size
    elif battery.hansen:
        columns["Hansen"] = estimate_cells(battery.hansen)
    return columns


def _fit_rows(fit: SingleEquation, uncounted: int = 0) -> dict[str, dict[str, Cell]]:
    marks, test = fit_marks(fit.convergence.converged), fit.overidentification
    cells = chi_square_cells(replace(test, df=test.df + uncounted), marks)
    return {
        "Observations": {"value": constant(len(fit.residuals))},
        "SE": {"value": Cell(fit.equation_error * small_sample(fit) ** 0.5, marks=marks, digits=5)},
        "R2": {"value": Cell(fit.r_squared, marks=marks, digits=5)},
        "DW": {"value": Cell(fit.durbin_watson, marks=marks)},
        "Overidentification": dict(zip(_FIT_COLUMNS, cells.values(), strict=True)),
    }


def _fit_and_first_stage(battery: Battery, reading: Reading) -> dict[str, dict[str, Cell]]:
    rows = _fit_rows(battery.fit, battery.equation.ar_order * (reading == "author"))
    for name, test in battery.first_stage.items():
        cells = Cell(test.statistic, digits=2), constant(test.df), Cell(test.p_value)
        rows[f"First-stage F, {name}"] = dict(zip(_FIT_COLUMNS, cells, strict=True))
    for ages, cell in by_age(battery.fit, small_sample(battery.fit)).items():
        rows[f"Coefficient of age {ages}"] = {"value": cell}
    return rows


def stability_cells(test: AndrewsPloberger, dates: pd.PeriodIndex, seed: int) -> dict[str, Cell]:
    cells = {"df": constant(test.coefficients), "lambda": Cell(test.lam, digits=2)}
    if (p_value := test.p_value(seed=seed)) is None:
        return cells | dict.fromkeys(("statistic", "p"), Cell(None, Kind.AP, reason=test.reason))
    date = dates[test.likeliest_row]
    within_year, digits = (date.month, 2) if dates.freqstr == "M" else (date.quarter, 1)
    marks = (Mark.SIGNIFICANT,) * (p_value < LEVEL)
    return cells | {
        "statistic": Cell(test.statistic, Kind.AP, df=test.coefficients, marks=marks),
        "p": Cell(p_value),
        "break": Cell(date.year + within_year / 10**digits, digits=digits),
    }


def _title(equation: Specification | Nonlinear, rows: range, dates: pd.PeriodIndex) -> str:
    return f"{equation.title}: {equation.left.text}, {dates[rows[0]]} to {dates[rows[-1]]}"


def _headers(specification: Specification, battery: Battery) -> dict[str, str]:
    lad = "2SLAD" + f", q = {specification.q:g}" * (specification.q != 0.5)
    headers = {"2SLS": "2SLS", "t": "t-statistic", "2SLAD": lad, "robust t": "Robust t"}
    return headers | ({} if battery.hansen is None else {"Hansen": "Hansen"})


def _notes(title: str, battery: Battery, tests: Mapping[str, object]) -> list[str]:
    """What is particular to one equation: its estimator, and what its break tests hold fixed."""
    notes, equation = [], battery.equation
    if isinstance(battery.hansen, SingleEquation):
        notes.append(f"{title}: the t-statistics and the fit are of {battery.hansen.method}.")
    if equation.ma_order:
        notes.append(
            f"{title}: the errors are a moving average of order {equation.ma_order}, so 2SLS has "
            "Newey and West's standard errors, and the tests use Hansen's estimator."
        )
    held: dict[tuple[str, ...], list[str]] = {}
    for name, test in tests.items():
        if isinstance(test, BreakTest | AndrewsPloberger) and test.held:
            held.setdefault(test.held, []).append(name)
    return notes + [
        f"{title}, {' and '.join(where)}: held fixed are {', '.join(names)}."
        for names, where in held.items()
    ]


def add_equation(
    table: Table,
    specification: Specification,
    readings: Mapping[Reading, Battery],
    dates: pd.PeriodIndex,
    seed: int,
) -> None:
    key, scored = specification.name, readings[table.scored]
    title = _title(specification, scored.equation.sample, dates)
    estimates = table.add_panel(title, ["Variable"], _headers(specification, scored), 5)
    fit = table.add_panel("", ["Fit"], _FIT_COLUMNS)
    panel = table.add_panel(
        "", ["Test"], {**TEST_COLUMNS, "lambda": "Lambda", "break": "Likeliest break"}
    )
    for reading, battery in readings.items():
        columns = _estimate_columns(battery)
        for at, name in enumerate(battery.fit.names):
            cells = {column: cells[at] for column, cells in columns.items()}
            estimates.add(f"{key}/{name}", ["constant" if name == "1" else name], cells, reading)
        for name, cells in _fit_and_first_stage(battery, reading).items():
            fit.add(f"{key}/fit/{name}", [name], cells, reading)
        tests: dict[str, ChiSquareTest | AndrewsPloberger] = dict(battery.tests)
        for each in battery.stability:
            tests[f"AP {dates[each.window[0]]} to {dates[each.window[-1]]}"] = each
        for name, test in tests.items():
            cells = (
                chi_square_cells(test)
                if isinstance(test, ChiSquareTest)
                else stability_cells(test, dates, seed)
            )
            panel.add(f"{key}/test/{name}", [name], cells, reading)
        if battery is scored:
            table.notes += _notes(specification.title, battery, tests)


def add_nonlinear(
    table: Table, equation: Nonlinear, fit: SingleEquation, dates: pd.PeriodIndex
) -> None:
    assert fit.rows
    headers = {"2SLS": "Nonlinear 2SLS", "t": "t-statistic", "robust t": "Robust t"}
    panel = table.add_panel(_title(equation, fit.rows, dates), ["Coefficient"], headers, 5)
    ratios = (_t_cells(fit, covariance) for covariance in (fit.covariance, fit.robust_covariance()))
    for name, *cells in zip(fit.names, estimate_cells(fit), *ratios, strict=True):
        panel.add(f"{equation.name}/{name}", [name], dict(zip(headers, cells, strict=True)))
    panel = table.add_panel("", ["Fit"], _FIT_COLUMNS)
    for name, row in _fit_rows(fit).items():
        panel.add(f"{equation.name}/fit/{name}", [name], row)


def add_covariance(table: Table, fits: Mapping[str, SingleEquation]) -> None:
    """(4.6) for each pair of equations, as correlations, which need no digits for their units."""
    for (first, a), (second, b) in combinations(fits.items(), 2):
        covariance = joint_covariance([a, b])
        errors = np.sqrt(np.diag(covariance))
        across = (covariance / np.outer(errors, errors))[: len(a.names), len(a.names) :]
        of_errors = np.mean(a.residuals * b.residuals) / (a.equation_error * b.equation_error)
        title = f"Correlations of the 2SLS estimates of {first} (rows) and {second} (columns)"
        columns = {f"{second}/{name}": name for name in b.names}
        panel = table.add_panel(title, ["Variable"], columns | {"errors": "Errors"})
        marks = fit_marks(a.convergence.converged and b.convergence.converged)
        for name, row in zip(a.names, across, strict=True):
            cells = {key: Cell(value, marks=marks) for key, value in zip(columns, row, strict=True)}
            panel.add(f"{first}/with {second}/{name}", [name], cells)
        cell = Cell(of_errors, marks=marks)
        panel.add(f"{first}/with {second}/errors", ["Errors"], {"errors": cell})
