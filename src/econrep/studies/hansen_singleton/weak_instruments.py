"""Confidence sets for (alpha, beta) that are valid however weak the instruments are."""

from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from scipy.special import chdtri

from econrep.data.dataset import Dataset
from econrep.estimation.euler import euler_equation
from econrep.estimation.gmm import GMM, gmm, s_statistics
from econrep.estimation.results import Array
from econrep.model.source import Source
from econrep.model.table import Cell, Table
from econrep.studies.cells import LEVEL, fit_marks
from econrep.studies.hansen_singleton.series import (
    CONSUMPTION,
    RETURNS,
    STARTING_VALUES,
    real_series,
)

NLAG = 2
ALPHAS = np.linspace(-20, 20, 81)
BETAS = np.linspace(0.94, 1.06, 81)


@dataclass(frozen=True)
class ConfidenceSet:
    source: Source
    fit: GMM
    #: S over its critical value, `BETAS` by `ALPHAS`: the set is where this is at most one.
    ratios: Array


def confidence_sets(data: Dataset) -> dict[tuple[str, str], ConfidenceSet]:
    points = np.stack(np.meshgrid(ALPHAS, BETAS), axis=-1)
    sets = {}
    for consumption, stock in product(CONSUMPTION, RETURNS):
        model = euler_equation(*real_series(data, consumption, [stock]), NLAG)
        statistics, df = s_statistics(*model, points.reshape(-1, 2))
        ratios = statistics.reshape(points.shape[:2]) / chdtri(df, LEVEL)
        sets[consumption, stock] = ConfidenceSet(data.source, gmm(*model, STARTING_VALUES), ratios)
    return sets


def _ends(inside: Any, grid: Array, digits: int) -> list[Cell]:
    if not inside.any():
        return [Cell(None, reason="the set is empty on the grid")] * 2
    beyond = Cell(None, reason="the set reaches the edge of the grid")
    return [beyond if inside[end] else Cell(grid[inside][end], digits=digits) for end in (0, -1)]


def hs_weak(sets: dict[tuple[str, str], ConfidenceSet]) -> Table:
    table = Table(next(iter(sets.values())).source, scored="modern")
    names = {"wald": r"Wald, $\alpha$", "alpha": r"S, $\alpha$", "beta": r"S, $\beta$"}
    columns = {
        f"{key}/{end}": f"{name} {end}" for key, name in names.items() for end in ("from", "to")
    }
    panel = table.add_panel("", ["Cons.", "Return"], columns)
    for (consumption, stock), found in sets.items():
        alpha, margin = found.fit.coefficients[0], 1.959964 * found.fit.standard_errors[0]
        marks, inside = fit_marks(found.fit.convergence.converged), found.ratios <= 1
        cells = [Cell(alpha + sign * margin, marks=marks, digits=1) for sign in (-1, 1)]
        cells += _ends(inside.any(axis=0), ALPHAS, 1) + _ends(inside.any(axis=1), BETAS, 3)
        panel.add(
            f"{consumption}/{stock}",
            [consumption, stock],
            dict(zip(columns, cells, strict=True)),
            "modern",
        )
    table.notes.append(
        f"95% intervals with NLAG = {NLAG} on the paper's sample. The S intervals are "
        rf"projections of Stock and Wright's joint set, on a grid of $\alpha$ from {ALPHAS[0]:g} "
        rf"to {ALPHAS[-1]:g} and $\beta$ from {BETAS[0]:g} to {BETAS[-1]:g}."
    )
    return table
