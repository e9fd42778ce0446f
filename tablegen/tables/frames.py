"""A grid as a pandas DataFrame."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd

from tablegen.arithmetic.columns.digits import strings
from tablegen.arithmetic.columns.float_ball import Array
from tablegen.arithmetic.exact import Exact, exact_text
from tablegen.formula.evaluate import dimensions
from tablegen.tables.grid import Grid
from tablegen.tables.plan import FORMULA, Choice, Layout, choices


def long_frame(grid: Grid, floats: bool) -> pd.DataFrame:
    """A column for each formula, and a row for each combination of the axes."""
    names = [name for name in grid.dimensions if name in grid.axes]
    keys = [_keys(grid, name, floats) for name in names]
    index = pd.Index(keys[0], name=names[0]) if len(keys) == 1 else None
    if len(keys) > 1:
        index = pd.MultiIndex.from_product(keys, names=names)
    values = _values(grid, floats).reshape(len(grid.quantities), -1).T
    return pd.DataFrame(values, index, _keys(grid, FORMULA, floats))


def stacked_frame(
    grids: Sequence[tuple[str, Grid]], heads: Sequence[str], floats: bool
) -> pd.DataFrame:
    """Named grids one under another, a cell a row, with the name and the axes as columns.

    `heads` are those of each grid's quantities. An axis that one of them has as its name gets "_".
    """
    frames = []
    for name, grid in grids:
        frame = long_frame(grid, floats).set_axis(list(heads), axis="columns")
        frame.insert(0, "name", name)
        frame.index.names = [f"{x}_" if x in frame.columns else x for x in frame.index.names]
        frames.append(frame.reset_index(drop=not grid.axes))
    whole = pd.concat(frames, ignore_index=True)
    axes = [x for x in dimensions(list(whole.columns)) if x in whole and x not in ("name", *heads)]
    return whole[["name", *axes, *heads]]


def wide_frame(grid: Grid, layout: Layout, floats: bool) -> pd.DataFrame:
    """The layout's tables, one under another. What tells them apart leads the index."""
    apart = [name for name in layout.each if len(_keys(grid, name, floats)) > 1]
    down = [layout.down] if layout.down else []
    rows = [{**x, **row} for x in choices(grid, apart) for row in choices(grid, down)]
    columns = choices(grid, layout.across)
    # Each axis runs either down or across, so a cell's position on it is the sum of the two.
    positions = tuple(
        np.add.outer([x.get(name, 0) for x in rows], [x.get(name, 0) for x in columns])
        for name in (FORMULA, *grid.dimensions)
    )
    return pd.DataFrame(
        _values(grid, floats)[positions],
        _index(grid, [*apart, *down], rows, floats),
        _index(grid, layout.across, columns, floats),
    )


def _values(grid: Grid, floats: bool) -> Array:
    """By formula, and then by the grid's dimensions."""
    cells = [
        float(text or "nan") if floats else Decimal(text) if text else None
        for place in range(len(grid.quantities))
        for text in strings(grid.spread(place))
    ]
    return np.array(cells, dtype=float if floats else object).reshape(-1, *grid.shape)


def _index(
    grid: Grid, names: Sequence[str], lines: Sequence[Choice], floats: bool
) -> "pd.Index | None":
    """A line whose formula does not use an axis has no value at that level."""
    keys = {name: _keys(grid, name, floats) for name in names}
    levels = [[keys[name][x[name]] if name in x else None for x in lines] for name in names]
    if len(names) > 1:
        return pd.MultiIndex.from_arrays(levels, names=list(names))
    return pd.Index(levels[0], name=names[0]) if names else None


def _keys(grid: Grid, name: str, floats: bool) -> list[str | Exact | Decimal]:
    if name == FORMULA:
        return [quantity.formula.source for quantity in grid.quantities]
    return [float(value) if floats else _exact_key(value) for value in grid.axes[name]]


def _exact_key(value: Exact) -> Exact | Decimal:
    if isinstance(value, int | float):
        return value
    text = exact_text(value)
    return Fraction(value) if "/" in text else Decimal(text)
