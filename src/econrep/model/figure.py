"""One style and two vector formats for every figure."""

import io
from collections.abc import Callable
from functools import wraps
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

from econrep.model.source import Source

# Okabe and Ito's colours, which stay apart for colour-blind readers.
BLUE, ORANGE, GREEN, RED, GREY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#666666"
WIDTH = 6.5
_STYLE: dict[Any, Any] = {
    "font.family": "STIXGeneral",
    "mathtext.fontset": "stix",
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": mpl.cycler(color=[BLUE, ORANGE, GREEN, RED, GREY]),  # type: ignore[attr-defined]
    "lines.linewidth": 0.9,
    "lines.markersize": 3.5,
    "legend.frameon": False,
    "pdf.fonttype": 42,
    "svg.hashsalt": "econrep",
}


def grid(rows: int, columns: int, height: float, **options: Any) -> tuple[Figure, list[Any]]:
    """A figure as wide as the text, and its axes by rows."""
    figure = Figure(figsize=(WIDTH, height))
    figure.set_layout_engine("constrained", rect=(0, 0.13 / height, 1, 1 - 0.13 / height))
    return figure, list(figure.subplots(rows, columns, squeeze=False, **options).flat)


def plot(draw: Callable[..., tuple[Figure, Source]]) -> Callable[..., tuple[bytes, bytes]]:
    """Turn a function that draws into one that returns a PDF and an SVG, with a data label."""

    @wraps(draw)
    def render(**inputs: Any) -> tuple[bytes, bytes]:
        pdf, svg = io.BytesIO(), io.BytesIO()
        with mpl.rc_context(_STYLE):
            figure, source = draw(**inputs)
            if source.kind != "none":
                figure.text(
                    0.995,
                    0.005,
                    f"Data: {source.kind}",
                    ha="right",
                    va="bottom",
                    size=7,
                    color=GREY,
                )
            if engine := figure.get_layout_engine():  # Once, and not again for each format.
                engine.execute(figure)
                figure.set_layout_engine(None)
            figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
            figure.savefig(svg, format="svg", metadata={"Date": None})
        return pdf.getvalue(), svg.getvalue()

    return render
