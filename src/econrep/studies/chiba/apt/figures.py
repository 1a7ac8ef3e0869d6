"""Figures 3.1 to 3.3, in the author reading."""

import numpy as np
from matplotlib.figure import Figure

from econrep.model.figure import RED, grid, plot
from econrep.model.source import Source
from econrep.studies.chiba.apt.factors import FACTORS, PORTFOLIOS, Inputs
from econrep.studies.chiba.plots import correlograms, time_series


@plot
def chiba_fig_3_1(inputs: Inputs) -> tuple[Figure, Source]:
    figure, axes = grid(2, 3, 3.6, sharex=True, sharey=True)
    for axis, name in zip(axes, PORTFOLIOS, strict=True):
        x = inputs.readings["author"].values(name)
        axis.hist(x, bins=40, density=True, alpha=0.6, histtype="stepfilled")
        points = np.linspace(x.min(), x.max(), 200)
        axis.plot(
            points,
            np.exp(-((points - x.mean()) ** 2) / 2 / x.var()) / np.sqrt(2 * np.pi * x.var()),
            color=RED,
        )
        axis.set(title=name, xlabel="Excess return (%)", ylabel="Density")
        axis.label_outer()
    return figure, inputs.returns_source


@plot
def chiba_fig_3_2(inputs: Inputs) -> tuple[Figure, Source]:
    return time_series(inputs.select(FACTORS)["author"].frame), inputs.macro_source


@plot
def chiba_fig_3_3(inputs: Inputs) -> tuple[Figure, Source]:
    return correlograms(inputs.select(FACTORS)["author"].frame), inputs.macro_source
