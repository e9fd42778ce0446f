"""A grid for scripts: one rectangle of CSV, or JSON. Both are written a slice at a time."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, repeat
from typing import NamedTuple

import numpy as np

from tablegen.arithmetic.columns.digits import joined_rows, strings
from tablegen.arithmetic.columns.float_ball import Array
from tablegen.arithmetic.exact import exact_text
from tablegen.formula.evaluate import dimensions
from tablegen.formula.lower import EFFECTIVE
from tablegen.render.data import csv_field, csv_lines
from tablegen.tables.axes import label
from tablegen.tables.grid import Grid
from tablegen.tables.plan import FORMULA, Choice, Layout, choices

_SLICE_CELLS = 50_000


class RowRun(NamedTuple):
    """Consecutive rows. Each array broadcasts to `rows`, with one more axis for its columns."""

    rows: tuple[int, ...]
    arrays: list[Array]

    def slices(self) -> Iterator[list[Array]]:
        spread = [np.broadcast_to(x, (*self.rows, x.shape[-1])) for x in self.arrays]
        total = math.prod(self.rows)
        step = max(1, _SLICE_CELLS // sum(x.shape[-1] for x in spread))
        for start in range(0, total, step):
            index = np.unravel_index(np.arange(start, min(start + step, total)), self.rows)
            yield [x[index] for x in spread]


class Rectangle(NamedTuple):
    heads: list[str]
    stretches: list[RowRun]


def _fields(texts: Sequence[str], shape: tuple[int, ...] = (1,)) -> Array:
    return np.array([text.replace(" ", "\x1f").encode() for text in texts], "S").reshape(shape)


def _keys(grid: Grid, names: Sequence[str], order: Sequence[str]) -> list[Array]:
    """A column for each of these axes, over rows that run through `order`. Any other is blank."""
    return [
        _fields(
            [exact_text(value) for value in grid.axes[name]] if name in order else [""],
            (*(-1 if axis == name else 1 for axis in order), 1),
        )
        for name in names
    ]


def _stretch(
    grid: Grid, before: list[Array], order: Sequence[str], across: str | None, columns: list[Choice]
) -> RowRun:
    """Rows that run through `order`. Each of `columns` gives one column, or all of `across`."""
    kept = [*order, *([across] if across else [])]
    turned = [sorted(kept, key=grid.dimensions.index).index(name) for name in kept]
    values = []
    for choice in columns:
        index = tuple(slice(None) if x in kept else choice.get(x, 0) for x in grid.dimensions)
        block = grid.spread(choice[FORMULA])[(*index, ...)].transpose(turned)
        values.append(block if across else block[..., None])
    return RowRun(tuple(len(grid.axes[name]) for name in order) or (1,), before + values)


def _source(grid: Grid, place: int) -> Array:
    return _fields([csv_field(grid.quantities[place].formula.source)])


def _head(grid: Grid, choice: Choice) -> str:
    settings = [
        (axis, label(axis, grid.axes[axis][k])) for axis, k in choice.items() if axis != FORMULA
    ]
    words = ", ".join(f"{axis} = {text}" for axis, text in settings)
    if FORMULA in choice:
        source = grid.quantities[choice[FORMULA]].formula.source
        return f"{source} ({words})" if words else source
    if "i" in choice:
        return settings[0][1] + ("" if grid.kind == EFFECTIVE else f" {grid.kind}")
    return words or "value"


def wide_rectangle(grid: Grid, layout: Layout) -> Rectangle:
    """The tables one under another, with columns on the left to tell them apart."""
    keys = [axis for axis in (*layout.each, layout.down) if axis and axis != FORMULA]
    symbol = "i" if grid.kind == EFFECTIVE else f"rate ({grid.kind})"
    columns = choices(grid, layout.across)
    heads = [symbol if key == "i" else key for key in keys] + [_head(grid, x) for x in columns]
    if FORMULA in layout.across:
        return Rectangle(heads, [_stretch(grid, _keys(grid, keys, keys), keys, None, columns)])
    named = len(grid.quantities) > 1
    across = next(iter(layout.across), None)
    stretches = []
    for place, quantity in enumerate(grid.quantities):
        order = [key for key in keys if key == layout.down or key in quantity.expr.names]
        before = [_source(grid, place)] * named + _keys(grid, keys, order)
        stretches.append(_stretch(grid, before, order, across, [{FORMULA: place}]))
    return Rectangle([FORMULA] * named + heads, stretches)


def long_rectangle(grids: Sequence[Grid]) -> Rectangle:
    """A cell a row. Where rates are not effective, a last column says how they are quoted."""
    quoted = any(grid.kind != EFFECTIVE for grid in grids)
    names = dimensions(dict.fromkeys(name for grid in grids for name in grid.axes))
    stretches = []
    for grid in grids:
        order = [name for name in grid.dimensions if name in grid.axes]
        keys = _keys(grid, names, order)
        for place in range(len(grid.quantities)):
            stretch = _stretch(grid, [_source(grid, place), *keys], order, None, [{FORMULA: place}])
            stretch.arrays.extend([_fields([str(grid.kind)])] * quoted)
            stretches.append(stretch)
    return Rectangle([FORMULA, *names, "value", *["rate_kind"] * quoted], stretches)


def csv_chunks(table: Rectangle) -> Iterator[bytes]:
    yield from csv_lines([table.heads])
    for stretch in table.stretches:
        yield from map(joined_rows, stretch.slices())


def json_chunks(
    grids: Sequence[Grid], more: Mapping[str, object] | None = None, endings: Iterable[str] = ()
) -> Iterator[bytes]:
    """Yield the JSON in which the first grid is the `cells`, and a second the `constants`.

    `more` adds keys at the top. `endings` adds text to each cell in turn, such as ', "exceeds": true'.
    """
    rounding = grids[0].quantities[0].rounding
    head = {
        "rounding": rounding.rule,
        "digits" if rounding.significant else "places": rounding.count,
        "rate_kind": str(grids[0].kind),
        **(more or {}),
    }
    tails = chain(endings, repeat(""))
    yield json.dumps(head)[:-1].encode()
    for key, grid in zip(("cells", "constants"), grids, strict=False):
        yield f', "{key}": ['.encode()
        yield from _json_cells(grid, tails)
        yield b"\n]"
    yield b"}\n"


def _json_cells(grid: Grid, endings: Iterator[str]) -> Iterator[bytes]:
    separator, keys = "\n", [*grid.dimensions, "value"]
    for quantity, stretch in zip(grid.quantities, long_rectangle([grid]).stretches, strict=True):
        start = '{"formula": ' + json.dumps(quantity.formula.source)
        line = start.replace("%", "%%") + "".join(f', "{key}": %s' for key in keys) + "%s}"
        for _, *arrays in stretch.slices():
            columns = [[f'"{x}"' if x else "null" for x in strings(a)] for a in arrays[: len(keys)]]
            rows = (line % row for row in zip(*columns, endings, strict=False))
            yield (separator + ",\n".join(rows)).encode()
            separator = ",\n"
