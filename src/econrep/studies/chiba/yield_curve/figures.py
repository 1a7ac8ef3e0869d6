"""Figures 4.1 to 4.3, in the author reading."""

import numpy as np
from matplotlib.figure import Figure
from mpl_toolkits.mplot3d import Axes3D

from econrep.data.sources import MATURITIES
from econrep.model.figure import WIDTH, plot
from econrep.model.source import Source
from econrep.studies.chiba.plots import correlograms, time_series, years
from econrep.studies.chiba.yield_curve.series import Inputs


@plot
def chiba_fig_4_1(inputs: Inputs) -> tuple[Figure, Source]:
    figure = Figure(figsize=(WIDTH, 3.8))
    axis: Axes3D = figure.add_axes((-0.04, 0.03, 1, 1.05), projection="3d")
    dates, maturities = np.meshgrid(years(inputs.yields), MATURITIES, indexing="ij")
    axis.plot_surface(
        dates,
        maturities,
        inputs.yields.to_numpy(),
        rstride=2,
        cstride=2,
        cmap="viridis",
        linewidth=0,
        antialiased=False,
    )
    axis.set(ylabel="Maturity (months)", zlabel="Yield (%)")
    axis.set_box_aspect((2.4, 1, 1), zoom=1.2)
    axis.view_init(22, -65)
    return figure, inputs.yields_source


@plot
def chiba_fig_4_2(inputs: Inputs) -> tuple[Figure, Source]:
    return time_series(inputs.states[["L", "CU", "S", "FFR", "C", "INFR"]]), inputs.source


@plot
def chiba_fig_4_3(inputs: Inputs) -> tuple[Figure, Source]:
    return correlograms(inputs.states), inputs.source
