"""One equation from a file, estimated and put through all of the chapter's tests."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from econrep.errors import EstimationError, InputError
from econrep.estimation.results import Array, ChiSquareTest
from econrep.estimation.single_equation import additions
from econrep.estimation.single_equation.equation import Equation
from econrep.estimation.single_equation.estimators import SingleEquation, two_stage, two_stage_lad
from econrep.estimation.single_equation.search import Search
from econrep.estimation.single_equation.stability import (
    AndrewsPloberger,
    andrews_ploberger,
    break_test,
)
from econrep.studies.fair.equation_file import Addition, Specification
from econrep.studies.fair.terms import Term, Variables

LEADS = (1, 4, 8)


def columns(variables: Variables, terms: Sequence[Term]) -> Array:
    return (
        np.array([variables.values(term) for term in terms])
        .reshape(len(terms), len(variables.dates))
        .T
    )


def equation_of(specification: Specification, variables: Variables) -> Equation:
    """The arrays, refused if any term lacks a value that the sample needs."""
    rows, order = variables.rows(specification.sample), specification.ar_order
    if rows.start < order:
        raise specification.sample[0].error(
            f"errors of order {order} need data from before the sample"
        )
    needs = [(term, order) for term in (specification.left, *specification.regressors)]
    for term, earlier in needs + [(term, 0) for term in specification.first_stage]:
        missing = np.flatnonzero(np.isnan(variables.values(term)[rows.start - earlier : rows.stop]))
        if len(missing):
            raise term.error(
                "a gap in the sample: there is no value for "
                f"{variables.dates[rows.start - earlier + missing[0]]}"
            )
    x, z = (
        columns(variables, specification.regressors),
        columns(variables, specification.first_stage),
    )
    return Equation(variables.values(specification.left), x, z, order, rows)


def _is_among(column: Array, matrix: Array) -> bool:
    return any(np.array_equal(column, other, equal_nan=True) for other in matrix.T)


def without(equation: Equation, variables: Variables, dropped: Sequence[Term]) -> Equation:
    for term in dropped:
        if not _is_among(variables.values(term), equation.x):
            raise term.error("it cannot be dropped, as it is not a regressor")
    kept = [not _is_among(column, columns(variables, dropped)) for column in equation.x.T]
    return replace(equation, x=equation.x[:, kept])


def _default_lags(specification: Specification, variables: Variables, equation: Equation) -> Array:
    """One more lag of the left side and of each regressor, where that is something new."""
    lagged = columns(
        variables, [term.lagged() for term in (specification.left, *specification.regressors)]
    )
    if np.isnan(lagged[equation.sample]).any():
        return lagged  # The test will say where.
    return replace(equation, z=equation.x).with_instruments(lagged).z[:, equation.x.shape[1] :]


def _addition_test(
    equation: Equation, variables: Variables, addition: Addition, search: Search
) -> ChiSquareTest:
    base = without(equation, variables, addition.drop)
    if addition.sample:
        base = replace(base, rows=variables.rows(addition.sample))
    return additions.added_variables_test(
        base,
        columns(variables, addition.add),
        columns(variables, addition.first_stage),
        search=search,
    )


def _tests(
    specification: Specification, variables: Variables, equation: Equation, search: Search
) -> dict[str, ChiSquareTest]:
    lags = (
        _default_lags(specification, variables, equation)
        if specification.lags is None
        else columns(variables, specification.lags)
    )
    tests = {"Lags": additions.lags_test(equation, lags, search=search)} if lags.size else {}
    if specification.rho > equation.ar_order:
        tests["RHO"] = additions.rho_test(equation, specification.rho, search=search)
    tests["T"] = additions.trend_test(equation, search=search)
    for leads in LEADS if specification.leads else ():
        led = columns(variables, specification.leads)
        tests[f"Leads +{leads}"] = additions.leads_test(
            equation,
            led,
            leads,
            quadratic=leads == LEADS[-1],
            search=search,
            move_back=search == "global",
        )
    for name, addition in specification.additions.items():
        if name in tests:
            raise InputError(
                f"{addition.add[0].place}: the name {name!r} belongs to a standard test"
            )
        tests[name] = _addition_test(equation, variables, addition, search)
    for date in specification.breaks:
        tests[f"Break at {date.text}"] = break_test(equation, variables.row(date), search=search)
    return tests


@dataclass(frozen=True)
class Battery:
    fit: SingleEquation
    least_absolute: Array
    tests: dict[str, ChiSquareTest]
    stability: list[AndrewsPloberger]


def run_battery(specification: Specification, variables: Variables, search: Search) -> Battery:
    equation = equation_of(specification, variables)
    quarter = len(equation.sample) // 4
    middle_half = [equation.sample[quarter : len(equation.sample) - quarter]]
    windows = (
        middle_half if specification.windows is None else map(variables.rows, specification.windows)
    )

    def dated(reason: str) -> str:
        return re.sub(r"row (\d+)", lambda match: str(variables.dates[int(match[1])]), reason)

    try:
        return Battery(
            two_stage(equation, search=search),
            two_stage_lad(equation, search=search).coefficients,
            {
                name: replace(test, reason=dated(test.reason))
                for name, test in _tests(specification, variables, equation, search).items()
            },
            [andrews_ploberger(equation, window, search=search) for window in windows],
        )
    except EstimationError as error:
        raise InputError(f"{specification.place}: equation {specification.name}: {error}") from None
