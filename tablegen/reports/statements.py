"""The statements in an answer key: proved over a range of rates, checked on a grid, or both."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from tablegen.arithmetic.rounding import Rounding
from tablegen.auditing.catalogue import DEFAULT_GRID
from tablegen.auditing.grid_extremes import Extreme, GridExtremes, figure, greatest
from tablegen.auditing.proof import ALLOWED, Statement, term_class
from tablegen.auditing.proof_result import Proof
from tablegen.auditing.rate_range import RateRange, cell_data
from tablegen.auditing.wording import describe_grid
from tablegen.document import Text
from tablegen.files.settings import Settings
from tablegen.formula.lower import EFFECTIVE
from tablegen.formula.parse import Formula
from tablegen.tables.axes import read_runs
from tablegen.tables.grid import Axes, Quantity, read_axes

_KEYS = "source statement between terms m grid"
_AXIS_KEYS = {"i": "rates", "n": "terms", "m": "m"}


class GridCheck(NamedTuple):
    """`fails` is certain. Where it does not, `complete` says whether every cell had a value."""

    fails: bool
    complete: bool
    comparisons: int
    margin: Extreme | None  # The least, of any link of the chain.
    axes: Axes


class Examined(NamedTuple):
    source: str
    statement: Formula
    proof: Proof | None
    grid: GridCheck | None

    @property
    def verdict(self) -> str:
        proof, grid = self.proof and self.proof.verdict, self.grid
        if proof == "refuted" or (grid and grid.fails):
            return "refuted"
        if proof == "undecided" or (grid and not grid.complete):
            return "undecided"
        return proof or "holds on the grid"

    @property
    def holds(self) -> bool:
        return self.verdict not in ("refuted", "undecided")

    def explanation(self) -> Iterator[Text]:
        yield from self.proof.explanation() if self.proof else ()
        if grid := self.grid:
            points = "each point" if grid.complete else "each point that has a value"
            words = f"It holds at {points}, which is not a proof, of the grid"
            words = "It fails on the grid" if grid.fails else words
            yield (f"{words} ", *describe_grid(grid.axes), ".")

    def data(self) -> dict[str, Any]:
        margin = self.grid and self.grid.margin
        return {
            "source": self.source,
            "statement": self.statement.source,
            "holds": self.holds,
            "proved": self.verdict == "proved",
            "verdict": self.verdict,
            "proof": self.proof and self.proof.data(),
            "comparisons": self.grid.comparisons if self.grid else 0,
            "smallest_margin": margin
            and {**cell_data(margin.cell), "margin": figure(margin.value, 6)},
        }


def read_statements(top: Settings, key: str = "statements") -> list[Examined]:
    """A statement with no grid of its own takes that of `top`, if there is one."""
    return [_examined(table, top, k) for k, table in enumerate(top.tables(key, _KEYS), 1)]


def _examined(table: Settings, top: Settings, number: int) -> Examined:
    source = table.text("statement")
    with table.about("statement"):
        statement = Statement.read(source)
    grids = table.tables("grid", "rates terms m") or top.tables("grid", "rates terms m")
    if "between" not in table.values and (not grids or table.values.keys() & {"terms", "m"}):
        raise table.error("between", 'a proof needs a range; add between = ["0%", "100%"]')
    proof = _proof(statement, table) if "between" in table.values else None
    given = _axes(grids[0]) if grids else None
    with table.about("statement"):
        grid = None if given is None else check_on_grid(statement, given)
    return Examined(table.text("source", f"Statement {number}"), statement.formula, proof, grid)


def _axes(table: Settings, for_proof: bool = False) -> dict[str, str]:
    given = {axis: table.text(key, DEFAULT_GRID[axis]) for axis, key in _AXIS_KEYS.items()}
    for axis, key in _AXIS_KEYS.items():
        with table.about(key):
            if not (for_proof and axis != "i" and term_class(given[axis])):
                read_runs(axis, given[axis])
    return given


def _proof(statement: Statement, table: Settings) -> Proof:
    given = _axes(table, for_proof=True)
    with table.about("between"):
        rates = RateRange.read(table.text("between").split(","))
    with table.about("statement"):
        return Proof(statement, rates, given)


def check_on_grid(statement: Statement, given: dict[str, str]) -> GridCheck:
    sides = [side for link in statement.links for side in (link.left, link.right)]
    axes = read_axes([Quantity(statement.formula, x, Rounding()) for x in sides], given, EFFECTIVE)
    fails, grids = False, []
    for link in statement.links:
        direction = -1 if link.mark in ">≥" else 1  # So that a margin is above zero where it holds.
        cells = GridExtremes(statement.formula, direction * (link.right - link.left), axes)
        fails |= not {direction * side for side in cells.signs} <= ALLOWED[link.mark]
        grids.append(cells)
    margins = [cells.least() for cells in grids if cells.cells]
    return GridCheck(
        fails,
        not any(cells.missing for cells in grids),
        sum(cells.cells for cells in grids),
        greatest(margins, by_size=False) if margins else None,
        axes,
    )
