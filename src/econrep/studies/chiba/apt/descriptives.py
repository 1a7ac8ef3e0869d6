"""Tables 3.2 to 3.4."""

from econrep.model.table import Table
from econrep.studies.chiba.apt.factors import FACTORS, PERIODS, PORTFOLIOS, Inputs
from econrep.studies.chiba.summaries import add_autocorrelations, add_correlations, add_moments


def chiba_3_2(inputs: Inputs) -> Table:
    names = PORTFOLIOS + FACTORS
    return add_moments(
        Table(inputs.source, "author", notes=inputs.late_starts(names)), inputs.select(names)
    )


def chiba_3_3(inputs: Inputs) -> Table:
    table = Table(inputs.macro_source, "author", notes=inputs.late_starts(FACTORS))
    for period, (first, last) in PERIODS.items():
        add_correlations(
            table, inputs.select(FACTORS, period), f"{period}: {first} to {last}", f"{period}/"
        )
    return table


def chiba_3_4(inputs: Inputs) -> Table:
    table = Table(inputs.macro_source, "author", notes=inputs.late_starts(FACTORS))
    return add_autocorrelations(table, inputs.select(FACTORS))
