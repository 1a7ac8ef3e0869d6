"""The weak-instrument confidence sets."""

import numpy as np
from matplotlib.figure import Figure
from scipy.special import chdtri

from econrep.model.figure import BLUE, RED, grid, plot
from econrep.model.source import Source
from econrep.studies.cells import LEVEL
from econrep.studies.hansen_singleton.weak_instruments import ALPHAS, BETAS, ConfidenceSet


@plot
def hs_fig_weak(sets: dict[tuple[str, str], ConfidenceSet]) -> tuple[Figure, Source]:
    figure, axes = grid(2, 2, 4.4, sharex=True, sharey=True)
    angles = np.linspace(0, 2 * np.pi, 200)
    circle = np.sqrt(chdtri(2, LEVEL)) * np.array([np.cos(angles), np.sin(angles)])
    for axis, (names, found) in zip(axes, sets.items(), strict=True):
        empty = found.ratios.min() > 1
        if not empty:
            axis.contourf(ALPHAS, BETAS, found.ratios, [0, 1], colors=[BLUE], alpha=0.35)
        ellipse = (
            found.fit.coefficients[:, None] + np.linalg.cholesky(found.fit.covariance) @ circle
        )
        axis.plot(*ellipse, color=RED)
        axis.plot(*found.fit.coefficients, "+", color=RED)
        axis.set(
            title=", ".join(names) + " (the S set is empty)" * bool(empty),
            xlim=ALPHAS[[0, -1]],
            ylim=BETAS[[0, -1]],
        )
        axis.set(xlabel=r"$\alpha$", ylabel=r"$\beta$")
        axis.label_outer()
    return figure, found.source
