"""Charts, drawn by matplotlib with no date and no random name in them."""

import io
import logging
import math
import threading
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from itertools import islice, pairwise
from typing import TYPE_CHECKING, Literal

import numpy as np

from tablegen.document import Chart, HeatMap, LineChart, Math, Text, plain, printable
from tablegen.errors import TablegenError
from tablegen.formula.notation import Latex
from tablegen.formula.typeset import typeset

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_INCHES = (6.2, 2.7)
_COLOURS = ("#1f4e8c", "#b4451f", "#2b7a4b", "#6b4a9b", "#555555", "#a07a00")
_DASHES = ("-", "--", "-.", ":")
_MOST_CHARTS, _MOST_NAMED_LINES = 60, 24
_LONGEST_LEGEND, _SAMPLE_LENGTH = 80, 10  # In characters.
_STYLE = {
    "svg.hashsalt": "tablegen",
    "pdf.fonttype": 42,
    "font.family": "STIXGeneral",
    "mathtext.fontset": "stix",
    "font.size": 10,
    "axes.linewidth": 0.6,
    "hatch.linewidth": 0.4,
    "hatch.color": "#333333",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.use_mathtext": True,
    "axes.formatter.limits": (-5, 6),
}
_drawing = threading.Lock()  # matplotlib's settings are global.


class _Mathtext(Latex):
    """The part of LaTeX that matplotlib sets."""

    def angle(self, term: str) -> str:
        return rf"\overline{{{term}}}|"

    def scripts(self, base: str, below: str | None, above: str | None) -> str:
        return super().scripts(f"{{{base}}}", below, above)


@lru_cache(maxsize=128)
def drawn(chart: Chart, kind: Literal["svg", "pdf"]) -> bytes:
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    import matplotlib.style
    from matplotlib.figure import Figure

    with _drawing, matplotlib.style.context(["default", _STYLE]):
        figure = Figure(figsize=_INCHES)
        axes = figure.add_axes((0.13, 0.17, 0.84, 0.75))
        _draw(figure, axes, chart)
        file = io.BytesIO()
        undated = {"Date": None} if kind == "svg" else {"CreationDate": None}
        figure.savefig(file, format=kind, metadata={"Creator": None, **undated})
    return file.getvalue()


def plotted(charts: Iterable[Chart]) -> "Figure":
    """By way of pyplot, so that a notebook shows it, and so does pyplot.show()."""
    from matplotlib import pyplot

    chosen = list(islice(charts, _MOST_CHARTS + 1))
    if not chosen:
        raise TablegenError("this result has no chart; a table or an audit of several rates has")
    if len(chosen) > _MOST_CHARTS:
        raise TablegenError(
            f"that makes over {_MOST_CHARTS} charts, which is the limit; use fewer rates or values"
        )
    with _drawing, pyplot.style.context(_STYLE):
        figure = pyplot.figure(figsize=(7.5, 3.6 * len(chosen)), layout="constrained")
        for place, chart in enumerate(chosen, 1):
            axes = figure.add_subplot(len(chosen), 1, place)
            axes.set_title(_literal(plain(chart.caption), 90), fontsize=10)
            _draw(figure, axes, chart)
    return figure


def _literal(text: str, most: int = 40) -> str:
    return printable(text[:most]).replace("$", r"\$")


def _legend(name: str | Text) -> str:
    """With its formulas typeset by matplotlib, unless they are too long for a legend."""
    if isinstance(name, str) or len(plain(name)) > _LONGEST_LEGEND:
        return _literal(plain(name))
    return "".join(
        f"${typeset(span.formula.tree, _Mathtext())}$"
        if isinstance(span, Math)
        else _literal(plain((span,)))
        for span in name
    )


def _draw(figure: "Figure", axes: "Axes", chart: Chart) -> None:
    if isinstance(chart, LineChart):
        _lines(axes, chart)
    else:
        _heat(figure, axes, chart)


def _lines(axes: "Axes", chart: LineChart) -> None:
    for k, (name, values) in enumerate(chart.lines):
        axes.plot(
            chart.x,
            values,
            _DASHES[(k + k // 12) % len(_DASHES)],  # Colour and dash alone repeat after 12.
            color=_COLOURS[k % len(_COLOURS)],
            linewidth=1.3,
            marker="o" if len(values) < 4 else "",
            label=_legend(name),
        )
    axes.set(xlabel=_literal(chart.x_label), ylabel=_literal(chart.y_label))
    if all(float(x).is_integer() for x in chart.x):
        axes.locator_params("x", integer=True)
    low, high = axes.get_ylim()
    if low < 0 < high:
        axes.axhline(0, color="#999999", linewidth=0.5, zorder=1)
    if high - low > 10 and 10**4 <= max(-low, high) < 10**7:
        axes.yaxis.set_major_formatter(lambda y, _: f"{y:,.0f}".replace("-", "−"))
    if not 1 < len(chart.lines) <= _MOST_NAMED_LINES:
        return
    legend = partial(axes.legend, frameon=False, fontsize=9)
    length = sum(len(plain(name)) + _SAMPLE_LENGTH for name, _ in chart.lines)
    if length <= _LONGEST_LEGEND and not axes.get_title():
        # In a row above the plot, it cannot lie across a line.
        legend(ncols=len(chart.lines), loc="center", bbox_to_anchor=(0.53, 1.03))
    else:
        legend(ncols=-(-len(chart.lines) // 8))


def _positions(labels: Sequence[str]) -> list[float] | None:
    """The numbers that labels such as 4.5% or 1/3 show, or None if one is endless."""
    return None if "inf" in labels else [float(Fraction(x.rstrip("%"))) for x in labels]


def _heat(figure: "Figure", axes: "Axes", chart: HeatMap) -> None:
    """Darker is larger on both sides of zero, and what is too low is hatched as well as blue. So
    the map needs no colour to be read."""
    x, y = _positions(chart.rates) or [], _positions(chart.steps)
    if y is None:
        y = [float(k) for k in range(len(chart.steps))]
        axes.set_yticks(y, [step.replace("inf", "∞") for step in chart.steps])
    elif all(step.is_integer() for step in y):
        axes.locator_params("y", integer=True)
    axes.set(xlabel="rate, %", ylabel=chart.axis, xlim=(x[0], x[-1]), ylim=(y[0], y[-1]))
    axes.spines[["top", "right"]].set_visible(True)
    errors = np.ma.masked_invalid(np.array(chart.errors))
    if not errors.count():
        return
    errors = errors * (abs(errors) > abs(errors).max() / 1e6)  # Noise has no side.
    # Where all is within the tolerance the map would be blank, so it shows the errors instead.
    bound = chart.tolerance if chart.tolerance and abs(errors).max() > chart.tolerance else 0
    levels, colours, hatches = _bands(float(errors.min()), float(errors.max()))
    bands = axes.contourf(x, y, errors, levels, colors=colours, hatches=hatches)
    bar = figure.colorbar(bands, ax=axes, label=_literal(chart.error_label), pad=0.03, ticks=levels)
    bar.outline.set_linewidth(0.6)
    if bound:
        bar.ax.axhspan(max(-bound, levels[0]), min(bound, levels[-1]), color="white", zorder=2)
    _map_key(axes, chart, errors, (x, y), bound)


def _bands(least: float, most: float) -> tuple[list[float], list[str], list[str]]:
    """Round levels that cover these errors and zero, and each band's colour and hatching."""
    from matplotlib import colormaps, colors, ticker

    least, most = min(least, 0), max(most, 0)
    locator = ticker.MaxNLocator(7, steps=[1, 2, 5, 10])
    unit = 10.0 ** math.floor(math.log10(most - least or 1))  # It takes tiny spans for none.
    ticks = locator.tick_values(least / unit, most / unit if most > least else 1)
    levels = [float(x) * unit for x in ticks]
    middles = [(low + high) / 2 for low, high in pairwise(levels)]
    largest = max(-levels[0], levels[-1])
    darkness = [0.1 + 0.58 * abs(x) / largest for x in middles]
    scales = [colormaps["Blues" if x < 0 else "Oranges"] for x in middles]
    shades = [scale(dark) for scale, dark in zip(scales, darkness, strict=True)]
    return levels, [colors.to_hex(x) for x in shades], ["///" * (x < 0) for x in middles]


def _map_key(
    axes: "Axes",
    chart: HeatMap,
    errors: np.ma.MaskedArray,
    mesh: tuple[list[float], list[float]],
    bound: float,
) -> None:
    """Draw the tolerance, with white inside it, and a key to that and to the two sides."""
    from matplotlib.patches import Patch

    key = [
        Patch(facecolor=colour, hatch=hatch, edgecolor="#555555", linewidth=0.4, label=words)
        for colour, hatch, words, is_met in (
            ("#fdae6b", "", "too high", errors.max() > bound),
            ("#9ecae1", "///", "too low", errors.min() < -bound),
        )
        if is_met
    ]
    if bound:
        if errors.min() < bound and errors.max() > -bound:
            axes.contourf(*mesh, errors, [-bound, bound], colors=["white"])
        if crossed := [x for x in (-bound, bound) if errors.min() < x < errors.max()]:
            axes.contour(*mesh, errors, crossed, colors="black", linewidths=1.5, linestyles="-")
        unit = "%" if chart.error_label.endswith("%") else ""
        words = f"within {np.format_float_positional(bound, 6, fractional=False, trim='-')}{unit}"
        key.insert(0, Patch(facecolor="white", edgecolor="black", linewidth=1.5, label=words))
    if np.ma.is_masked(errors):
        axes.set_facecolor("#555555")
        key.append(Patch(facecolor="#555555", label="no value"))
    if key:
        is_titled = bool(axes.get_title())
        place = {"loc": "best"} if is_titled else {"loc": "center", "bbox_to_anchor": (0.5, 1.055)}
        axes.legend(handles=key, ncols=len(key), frameon=is_titled, fontsize=9, **place)
