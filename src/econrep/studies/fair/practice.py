"""What the chapter says from experience, tried on our equations: Hansen's M, and the iteration."""

from dataclasses import replace

import numpy as np

from econrep.errors import EstimationError
from econrep.estimation.results import Array
from econrep.estimation.single_equation.additions import leads_test, with_leads
from econrep.estimation.single_equation.equation import Equation, Form, shifted
from econrep.estimation.single_equation.estimators import moment_covariance, two_stage
from econrep.model.table import Cell, Table
from econrep.studies.cells import chi_square, constant, fit_marks
from econrep.studies.fair.battery import LEADS
from econrep.studies.fair.estimated import Estimated

_FORMS: dict[Form, str] = {"homoskedastic": "Under (4.15)", "general": "General form"}


def _least_eigenvalue(equation: Equation, led: Array, leads: int, form: Form) -> Cell:
    """Of the M of a leads test, relative to the largest."""
    try:
        base = equation.with_earlier_instruments()
        larger = replace(with_leads(base, led, leads, leads == LEADS[-1])[1], form=form)
        fit = two_stage(larger)
    except EstimationError as error:
        return Cell(None, reason=str(error))
    values = np.linalg.eigvalsh(moment_covariance(larger, fit.residuals))
    return Cell(values[0] / values[-1], marks=fit_marks(fit.convergence.converged), digits=4)


def fair_weights(estimated: Estimated) -> Table:
    table = Table(estimated.source, off_design=estimated.off_design)
    table.notes.append(
        "The leads tests of our six equations with each way to compute $M$. It is positive "
        "definite if its least eigenvalue, shown as a share of the largest, is above zero."
    )
    columns = {f"least {form}": f"Eigenvalue, {header.lower()}" for form, header in _FORMS.items()}
    panel = table.add_panel(
        "", ["Equation", "Leads"], {**{str(f): h for f, h in _FORMS.items()}, **columns}, 2
    )
    for each in estimated.file.equations:
        equation = estimated.batteries[each.name]["text"].equation
        led = estimated.variables.columns(each.leads)
        for leads in LEADS[1:]:
            cells: dict[str, Cell] = {}
            for form in _FORMS:
                test = leads_test(equation, led, leads, quadratic=leads == LEADS[-1], form=form)
                cells[form] = chi_square(test)
                cells[f"least {form}"] = _least_eigenvalue(equation, led, leads, form)
            panel.add(f"{each.name}/{leads}", [each.title, str(leads)], cells)
    return table


def _first_order(equation: Equation) -> Equation:
    if equation.ar_order:
        return equation
    lags = shifted(np.column_stack([equation.y, equation.x]), 1)
    rows = equation.sample[int(np.isnan(lags[equation.sample.start]).any()) :]
    return replace(equation, ar_order=1, rows=rows).with_instruments(lags)


def fair_iteration(estimated: Estimated) -> Table:
    table = Table(estimated.source, off_design=estimated.off_design)
    table.notes.append(
        r"Our six equations with first-order autoregressive errors, and lagged $y$ and $x$ among "
        r"the instruments. (4.21) and (4.22) are iterated from $\rho = 0$. The last column is the "
        "rise in the minimand over the global minimum, on the scale of a chi-square."
    )
    columns = {"iterated": r"$\rho$, iterated", "steps": "Steps", "global": r"$\rho$, global"}
    panel = table.add_panel("", ["Equation"], columns | {"excess": "Excess"})
    for each in estimated.file.equations:
        equation = _first_order(estimated.batteries[each.name]["text"].equation)
        local, best = two_stage(equation, search="local"), two_stage(equation)
        marks = fit_marks(best.convergence.converged)
        cells = {
            "iterated": Cell(local.rho[0], marks=fit_marks(local.convergence.converged)),
            "steps": constant(local.convergence.iterations),
            "global": Cell(best.rho[0], marks=marks),
            "excess": Cell((local.minimand - best.minimand) / best.equation_error**2, marks=marks),
        }
        panel.add(each.name, [each.title], cells)
    return table
