"""Every replicated number against its printed one."""

from collections.abc import Mapping
from pathlib import Path

from matplotlib.figure import Figure

from econrep.audit.result import VERDICTS, Audit
from econrep.catalogue import read_parts
from econrep.model.figure import BLUE, GREEN, GREY, RED, grid, plot
from econrep.model.source import Source
from econrep.model.table import Table

_STYLES = (
    ("calibrated or uninformative", VERDICTS[3:5], "+", GREY),
    ("differs", ("differs",), "x", RED),
    ("close", ("close",), "o", BLUE),
    ("exact", ("exact",), ".", GREEN),
)
_TICKS = (-10, -0.1, 0, 0.1, 10, 1000)


@plot
def agreement(
    audit: Audit, tables: Mapping[str, Table], about: list[Path]
) -> tuple[Figure, Source]:
    parts = read_parts(about)
    rows = -(-len(parts) // 3)
    figure, axes = grid(rows, 3, 0.4 + 2.1 * rows, sharex=True, sharey=True)
    for axis, part in zip(axes, parts, strict=False):
        lines = audit.scored(part.tables)
        for label, verdicts, marker, colour in _STYLES:
            points = [
                (float(line.published), line.replicated)
                for line in lines
                if line.verdict in verdicts
            ]
            axis.plot(
                [x for x, _ in points],
                [y for _, y in points],
                marker,
                color=colour,
                fillstyle="full" if marker == "." else "none",
                markeredgewidth=0.5,
                label=label,
            )
        axis.plot([-300, 3e4], [-300, 3e4], color=GREY, linewidth=0.4, zorder=0)
        kinds = sorted({tables[line.table].source.kind for line in lines} - {"none"})
        axis.set(
            title=f"{part.title.partition(':')[0]}\n({', '.join(kinds)})",
            xlabel="Printed",
            ylabel="Replicated",
        )
        for scale, ticks in (
            (axis.set_xscale, axis.set_xticks),
            (axis.set_yscale, axis.set_yticks),
        ):
            scale("symlog", linthresh=0.01)
            ticks(_TICKS, [f"${tick:g}$" for tick in _TICKS])
        axis.label_outer()
    figure.legend(
        *axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, reverse=True
    )
    return figure, Source("none", ())
