"""Our rejection rates against the printed ones."""

from collections.abc import Mapping
from pathlib import Path

from matplotlib.figure import Figure

from econrep.model.figure import BLUE, GREY, ORANGE, grid, plot
from econrep.model.source import Source
from econrep.model.table import Reading, Table
from econrep.printed.numbers import read_printed
from econrep.studies.chiba.monte_carlo.designs import EXPERIMENTS

_STYLES: dict[Reading, tuple[str, str, str]] = {
    "text": ("o", BLUE, "Exact scores"),
    "author": ("^", ORANGE, "Smoothed terms"),
}


def _against_print(
    tables: Mapping[str, Table], published: list[Path], names: list[str], nominal: bool
) -> tuple[Figure, Source]:
    printed = read_printed(published)
    figure, axes = grid(1, 3, 2.6, sharex=True, sharey=True)
    for axis, name in zip(axes, names, strict=True):
        axis.axline((0, 0), slope=1, color=GREY, linewidth=0.5)
        if nominal:
            axis.axhline(5, color=GREY, linewidth=0.5, linestyle=":")
        for reading, (marker, colour, label) in _STYLES.items():
            if ours := tables[name].column("5", reading):
                theirs = [printed[name, row, "5"].value for row in ours]
                axis.plot(
                    theirs, list(ours.values()), marker, color=colour, fillstyle="none", label=label
                )
        test = EXPERIMENTS[name].test.replace("_", " ")
        axis.set(title=f"Table 2.{name[-1]}: {test}", xlabel="Printed (%)")
    axes[0].set_ylabel("Replicated (%)")
    axes[-1].legend(loc="lower right", handletextpad=0)
    return figure, tables[name].source


@plot
def chiba_fig_2_size(tables: Mapping[str, Table], published: list[Path]) -> tuple[Figure, Source]:
    return _against_print(tables, published, list(EXPERIMENTS)[:3], nominal=True)


@plot
def chiba_fig_2_power(tables: Mapping[str, Table], published: list[Path]) -> tuple[Figure, Source]:
    return _against_print(tables, published, list(EXPERIMENTS)[3:], nominal=False)
