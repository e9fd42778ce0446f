"""Charts of errors, drawn by matplotlib with no date and no random name in them."""

import io
import logging
import threading
from functools import lru_cache
from typing import TYPE_CHECKING, Literal

import numpy as np

from tablegen.document import Chart, HeatMap, LineChart

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_INCHES = (6.2, 2.7)
_COLOURS = ("#1f4e8c", "#b4451f", "#2b7a4b", "#6b4a9b", "#555555", "#a07a00")
_DASHES = ("-", "--", "-.", ":")
_STYLE = {
    "svg.hashsalt": "tablegen",
    "pdf.fonttype": 42,
    "font.family": "STIXGeneral",
    "mathtext.fontset": "stix",
    "font.size": 10,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.use_mathtext": True,
    "axes.formatter.limits": (-5, 6),
}
_drawing = threading.Lock()  # matplotlib's settings are global.


@lru_cache(maxsize=128)
def drawn(chart: Chart, kind: Literal["svg", "pdf"]) -> bytes:
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    import matplotlib.style
    from matplotlib.figure import Figure

    with _drawing, matplotlib.style.context(["default", _STYLE]):
        figure = Figure(figsize=_INCHES)
        axes = figure.add_axes((0.13, 0.17, 0.84, 0.75))
        if isinstance(chart, LineChart):
            _lines(axes, chart)
        else:
            _heat(figure, axes, chart)
        file = io.BytesIO()
        undated = {"Date": None} if kind == "svg" else {"CreationDate": None}
        figure.savefig(file, format=kind, metadata={"Creator": None, **undated})
    return file.getvalue()


def _lines(axes: "Axes", chart: LineChart) -> None:
    axes.axhline(0, color="#999999", linewidth=0.5)
    for k, (name, errors) in enumerate(chart.lines):
        axes.plot(
            chart.rates,
            errors,
            _DASHES[k % len(_DASHES)],
            color=_COLOURS[k % len(_COLOURS)],
            linewidth=1.3,
            marker="o" if len(errors) < 4 else "",
            label=name[:40].replace("$", r"\$"),
        )
    axes.set(xlabel="rate, %", ylabel="error")
    if len(chart.lines) > 1:
        axes.legend(frameon=False, fontsize=9)


def _heat(figure: "Figure", axes: "Axes", chart: HeatMap) -> None:
    errors = np.ma.masked_invalid(np.array(chart.errors))
    largest = float(np.abs(errors.filled(0)).max()) or 1.0
    image = axes.imshow(
        errors,
        cmap="RdBu_r",
        vmin=-largest,
        vmax=largest,
        aspect="auto",
        origin="lower",
        interpolation="none",
    )
    for axis, labels in ((axes.xaxis, chart.rates), (axes.yaxis, chart.steps)):
        places = range(0, len(labels), -(-len(labels) // 9))
        axis.set_ticks(list(places), [labels[k][:10].replace("inf", "∞") for k in places])
    axes.set(xlabel="rate", ylabel=chart.axis)
    figure.colorbar(image, ax=axes, label="error", pad=0.03)
