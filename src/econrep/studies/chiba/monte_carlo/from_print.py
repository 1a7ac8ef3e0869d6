"""Our rejection rates against the printed ones."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator

from econrep.estimation.results import ChiSquareTest
from econrep.model.figure import BLUE, GREY, ORANGE, RED, grid, plot
from econrep.model.source import Source
from econrep.model.table import Cell, Kind, Reading, Table
from econrep.printed.numbers import Printed, read_printed, values
from econrep.studies.cells import constant
from econrep.studies.chiba.monte_carlo.checks import one_law, row_of
from econrep.studies.chiba.monte_carlo.counts import binned, homogeneity
from econrep.studies.chiba.monte_carlo.designs import (
    DF,
    EXPERIMENTS,
    POWER_TABLES,
    SIZE_TABLES,
    THESIS_REPLICATIONS,
)
from econrep.studies.chiba.monte_carlo.simulation import RIVAL_REPLICATIONS
from econrep.studies.chiba.monte_carlo.tables import Jobs, pooled, rates, simulated

#: The key of each program, its label, and the suffix of its outcomes
_PROGRAMS = {
    "author": ("Recovered program", "/author"),
    "smoother": ("Correct smoother", "/smoother"),
    "text": ("Exact scores", ""),
}
_STYLES: dict[Reading, tuple[str, str, str]] = {
    "text": ("o", BLUE, "Exact scores"),
    "author": ("^", ORANGE, "Recovered program"),
}


class _Row(NamedTuple):
    """One design's rates at the three levels."""

    table: str
    printed: list[float]
    ours: list[float]
    draws: int
    #: The print alone shows that the three printed rates do not belong together.
    flagged: bool


def _flagged(printed: Printed) -> set[tuple[str, str]]:
    return {check.address[:2] for check in one_law(printed) if not check.holds}


def _rows(
    jobs: Jobs, printed: Printed, flagged: set[tuple[str, str]], suffix: str
) -> Iterator[_Row]:
    for table, (test, _, designs) in EXPERIMENTS.items():
        for design in designs:
            cells = list(rates(pooled(jobs, [design], test + suffix), DF[test]).values())
            yield _Row(
                table,
                values(printed, row_of(table, design.name)),
                [cell.value or 0.0 for cell in cells],
                cells[0].draws[0],
                (table, design.name) in flagged,
            )


def _goodness_of_fit(rows: list[_Row]) -> ChiSquareTest:
    parts = [
        homogeneity(binned(row.printed, THESIS_REPLICATIONS), binned(row.ours, row.draws))
        for row in rows
    ]
    statistic, df = sum(part[0] for part in parts), sum(part[1] for part in parts)
    return ChiSquareTest(statistic, df) if df else ChiSquareTest(None, 0, "too few replications")


def chiba_2_fit(jobs: Jobs, published: list[Path], seed: int) -> Table:
    """Could the printed rates be draws from each program? A stricter test than the tolerance."""
    printed = read_printed(published)
    flagged = _flagged(printed)
    rows = {key: list(_rows(jobs, printed, flagged, _PROGRAMS[key][1])) for key in _PROGRAMS}
    groups = {name: (f"Table 2.{name[-1]}", [name], False) for name in EXPERIMENTS}
    groups["all"] = ("All", list(EXPERIMENTS), False)
    groups["flagged"] = ("Rows left out", list(EXPERIMENTS), True)
    columns = {"rows": "Rows"}
    for key, (label, _) in _PROGRAMS.items():
        columns |= {key: label, f"{key}_df": "df"} | ({"p": "p-value"} if key == "author" else {})
    table = Table(simulated(seed))
    panel = table.add_panel("", [""], columns)
    for group, (label, names, left_out) in groups.items():
        cells = {}
        for key in _PROGRAMS:
            chosen = [row for row in rows[key] if row.table in names and row.flagged == left_out]
            test = _goodness_of_fit(chosen)
            cells["rows"], cells[f"{key}_df"] = constant(len(chosen)), constant(test.df)
            cells[key] = Cell(test.statistic, Kind.CHI_SQUARE, reason=test.reason, digits=0)
            if key == "author":
                cells["p"] = Cell(test.p_value, Kind.P_VALUE, df=test.df, reason=test.reason)
        panel.add(group, [label], {column: cells[column] for column in columns})
    table.notes.append(
        "Pearson's chi-square that the printed counts and ours have one law, summed over rows. "
        "The correct smoother differs from the recovered program in the date of the predictions "
        f"alone; it runs on at most {RIVAL_REPLICATIONS} replications, which understates its "
        "misfit. Rows are left out where the print alone shows that their three rates fit no "
        "noncentral chi-square. The tables share draws, so the overall p-value is approximate."
    )
    return table


@plot
def chiba_fig_2_program(jobs: Jobs, published: list[Path], seed: int) -> tuple[Figure, Source]:
    printed = read_printed(published)
    flagged = _flagged(printed)
    figure, axes = grid(1, 2, 2.5, sharex=True, sharey=True)
    for axis, key in zip(axes, ("smoother", "author"), strict=True):
        label, suffix = _PROGRAMS[key]
        rows = list(_rows(jobs, printed, flagged, suffix))
        kinds = (
            ("Size", "o", BLUE, [row for row in rows if row.table in SIZE_TABLES]),
            ("Power", "^", ORANGE, [r for r in rows if r.table in POWER_TABLES and not r.flagged]),
            ("Inconsistent row", "x", RED, [row for row in rows if row.flagged]),
        )
        axis.plot([0, 100], [0, 100], color=GREY, linewidth=0.5)
        for name, marker, colour, chosen in kinds:
            points = np.ravel([r.printed for r in chosen]), np.ravel([r.ours for r in chosen])
            axis.plot(*points, marker, color=colour, fillstyle="none", label=name, clip_on=False)
        title = f"{label} ({max(row.draws for row in rows):,} replications)"
        axis.set(title=title, xlabel="Printed rejection rate (%)", xlim=(0, 100), ylim=(0, 100))
    # Square roots spread the sizes, which are all small.
    roots = (lambda x: np.sign(x) * np.sqrt(np.abs(x)), lambda x: x * np.abs(x))
    axes[0].set_xscale("function", functions=roots)
    axes[0].set_yscale("function", functions=roots)
    for scale in (axes[0].xaxis, axes[0].yaxis):
        scale.set_major_locator(FixedLocator([0, 1, 5, 10, 25, 50, 75, 100]))
    axes[0].set_ylabel("Replicated (%)")
    axes[1].legend(loc="upper left", handletextpad=0, borderaxespad=0)
    return figure, simulated(seed)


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
    return _against_print(tables, published, SIZE_TABLES, nominal=True)


@plot
def chiba_fig_2_power(tables: Mapping[str, Table], published: list[Path]) -> tuple[Figure, Source]:
    return _against_print(tables, published, POWER_TABLES, nominal=False)
