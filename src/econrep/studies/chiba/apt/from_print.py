"""How well the printed exposures and premia fit our data."""

from pathlib import Path

import numpy as np

from econrep.estimation.state_space.likelihood import fit
from econrep.estimation.state_space.model import Model
from econrep.model.table import Cell, Evidence, Table
from econrep.printed.numbers import read_printed
from econrep.studies.cells import constant, fit_marks
from econrep.studies.chiba.apt.factors import PORTFOLIOS, Inputs
from econrep.studies.chiba.apt.fits import FREE_INTERCEPTS, RISKS, sample
from econrep.studies.chiba.apt.tables import SIZES, TABLES, Fits


def chiba_3_likelihood(inputs: Inputs, fits: Fits, published: list[Path]) -> Table:
    printed, table = read_printed(published), Table(inputs.source, "author")
    columns = {
        "maximum": r"Maximum $\log L$",
        "printed": "At the printed values",
        "shortfall": "Shortfall",
        "reversed": "Signs reversed",
    }
    panel, mirrored = table.add_panel("", ["Period"], columns, 1), {}
    for name, period in TABLES.items():
        ours = fits[period, "author"]
        addresses = [
            [(name, f"{asset[1]}/{risk}", f"{SIZES[asset[0]]}/exposure") for risk in RISKS]
            for asset in PORTFOLIOS
        ]
        exposures = np.array([[printed[address].value for address in row] for row in addresses])
        returns = [
            printed[name, f"{asset[1]}/Return", f"{SIZES[asset[0]]}/contribution"].value
            for asset in PORTFOLIOS
        ]
        model = Model(
            FREE_INTERCEPTS.pattern._replace(
                loadings=exposures[:, :1], effects=np.column_stack([returns, exposures[:, 1:]])
            )
        )
        y, x = sample(inputs, "author", period)
        found = fit(model, y, x, start=np.append(0.2 * y.var(axis=0), 0.0))
        marks = fit_marks(found.converged, found.on_boundary)
        is_reversed = np.sum(exposures * ours.exposures[0], axis=0) < 0
        for i, k in np.argwhere(np.tile(is_reversed, (len(PORTFOLIOS), 1))):
            mirrored[addresses[i][k]] = (-float(ours.exposures[0, i, k]),) * 2
        cells = {
            "maximum": Cell(ours.log_likelihood, marks=ours.marks),
            "printed": Cell(float(found.log_likelihood), marks=marks),
            "shortfall": Cell(
                ours.log_likelihood - float(found.log_likelihood),
                marks=tuple(dict.fromkeys(marks + ours.marks)),
            ),
            "reversed": constant(is_reversed[1:].sum()),
        }
        panel.add(period, [period], cells, "author")
    table.evidence.append(
        Evidence(
            "unexplained", "it agrees with ours once the sign of its column is reversed", mirrored
        )
    )
    table.notes.append(
        "The printed exposures and expected returns are held fixed, and the variances and the "
        "factor's persistence are fitted. The last column counts the five observed factors "
        "whose printed exposures point against ours."
    )
    return table
