"""The break statistic by date, and the age profiles, of our six equations."""

import numpy as np
from matplotlib.figure import Figure
from scipy.special import chdtri

from econrep.estimation.single_equation.age import (
    AGES,
    group_scheme,
    implied_coefficients,
    quadratic_scheme,
)
from econrep.estimation.single_equation.estimators import two_stage
from econrep.model.figure import BLUE, GREY, ORANGE, grid, plot
from econrep.model.source import Source
from econrep.studies.cells import LEVEL
from econrep.studies.fair.battery import columns, equation_of, without
from econrep.studies.fair.tables import Estimated

_SCHEMES = {
    "AGE": (group_scheme(), BLUE, "Four groups"),
    "AGE, quadratic": (quadratic_scheme(), ORANGE, "Quadratic"),
}


@plot
def fair_fig_breaks(estimated: Estimated) -> tuple[Figure, Source]:
    figure, axes = grid(2, 3, 3.6, sharex=True)
    dates = estimated.variables.dates
    for axis, each in zip(axes, estimated.file.equations, strict=True):
        test = estimated.batteries[each.name]["text"].stability[0]
        axis.set_title(each.title + " (not available)" * (test.statistic is None))
        if test.statistic is not None:
            axis.plot(np.asarray(dates.year + (dates.quarter - 1) / 4)[test.window], test.path)
            axis.axhline(chdtri(test.coefficients, LEVEL), color=GREY, linestyle=":")
            axis.set_ylim(bottom=0)
    for axis in axes[::3]:
        axis.set_ylabel(r"$\chi^2$")
    return figure, estimated.source


@plot
def fair_fig_ages(estimated: Estimated) -> tuple[Figure, Source]:
    figure, axes = grid(2, 2, 3.8, sharex=True)
    variables = estimated.variables
    with_ages = [each for each in estimated.file.equations if "AGE" in each.additions]
    for axis, each in zip(axes, with_ages, strict=True):
        for name, (scheme, colour, label) in _SCHEMES.items():
            added = columns(variables, each.additions[name].add)
            base = without(equation_of(each, variables), variables, each.additions[name].drop)
            fit = two_stage(base.with_instruments(added).with_regressors(added))
            at = base.x.shape[1] + np.arange(added.shape[1])
            values, errors = implied_coefficients(
                scheme, fit.coefficients[at], fit.covariance[np.ix_(at, at)]
            )
            axis.plot(
                AGES,
                values,
                color=colour,
                label=label + " (not converged)" * (not fit.convergence.converged),
            )
            axis.fill_between(
                AGES, values - 2 * errors, values + 2 * errors, color=colour, alpha=0.2, linewidth=0
            )
        axis.axhline(0, color=GREY, linewidth=0.5)
        axis.set_title(each.title)
    for axis in axes[2:]:
        axis.set_xlabel("Age")
    axes[0].legend()
    return figure, estimated.source
