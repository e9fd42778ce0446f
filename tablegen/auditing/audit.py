"""The answer to `audit`."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

from tablegen import libraries
from tablegen.arithmetic.columns.digits import strings
from tablegen.arithmetic.exact import exact_text
from tablegen.arithmetic.rounding import round_value
from tablegen.auditing import audit_pages as pages
from tablegen.auditing.approximation_errors import ApproximationErrors, AuditOptions
from tablegen.auditing.catalogue import Family
from tablegen.auditing.error_grid import ErrorGrid, GridOptions
from tablegen.auditing.grid_extremes import Extreme
from tablegen.auditing.memo import memo, title
from tablegen.auditing.ranking import Ranking, rank
from tablegen.auditing.rate_range import GridPoint, blank_data, cell_data
from tablegen.auditing.safety import Safety
from tablegen.auditing.verdict import GRID_MISLEADS
from tablegen.document import Chart, Document, Section
from tablegen.errors import TablegenError, warn
from tablegen.formula.evaluate import dimensions
from tablegen.progress import tracked
from tablegen.render.output import Output
from tablegen.render.result import Result
from tablegen.tables.axes import Values
from tablegen.tables.grid import Grid, Quantity, tabulate
from tablegen.tables.variables import Variables

_COLUMNS = ("exact", "approximate", "error", "relative")


class Audit(Result):
    """The answer to `tablegen.audit`: a memo, or with `grid` a table of every error.

    Attributes
    ----------
    approximations : list of dict
        Each family's rivals, best first, with the keys that the JSON has.

    Examples
    --------
    >>> import tablegen
    >>> audit = tablegen.audit("doubling", rates="8%")
    >>> audit.approximations[0]["name"]
    'doubling-root'
    """

    def __init__(
        self,
        families: Sequence[Family],
        grid: Mapping[str, Values | None],
        options: AuditOptions,
        variables: Variables | None = None,
        as_grid: GridOptions | None = None,
    ) -> None:
        self._options, self._digits = options, options.digits
        self._rates_are_given = grid["i"] is not None
        _check_constants(families, options, variables or {})
        self._rankings = [rank(family, grid, options, variables) for family in families]
        self._grid = None if as_grid is None else self._error_grid(as_grid)
        for ranking in () if self._grid else tracked(self._rankings, "Auditing"):
            for x in ranking.rivals:
                x.settle()
                if x.grid_misleads:
                    warn(f"{x.name}: {GRID_MISLEADS}")

    def _error_grid(self, asked: GridOptions) -> ErrorGrid:
        if len(self._rankings) > 1:
            raise TablegenError(
                "a grid of errors is for one exact value; name one approximation or one family, as in"
                " audit annuity-simple --grid"
            )
        return ErrorGrid(self._rankings[0], asked)

    @property
    def approximations(self) -> list[dict[str, Any]]:
        return [
            self._entry(ranking, errors, place)
            for ranking in self._rankings
            for place, errors in enumerate(ranking.rivals, 1)
        ]

    def _entry(self, ranking: Ranking, x: ApproximationErrors, place: int) -> dict[str, Any]:
        def cell(extreme: Extreme) -> dict[str, str | None]:
            return extreme_data(x, extreme)

        entry: dict[str, Any] = {
            "name": x.name,
            "family": ranking.family.name,
            "rank": place,
            "exact": ranking.family.exact.source,
            "formula": x.rival.formula.source,
            "cells": x.on_grid.cells,
            "worst": x.worst and cell(x.worst),
            "worst_relative": x.worst_relative and cell(x.worst_relative),
            "correct_decimals": x.correct_decimals,
            "sign": x.direction,
        }
        options = self._options
        if x.fit:
            entry["fitted"] = {name: str(value) for name, value in x.fit.constants.items()}
            entry["best"] = "proved" if x.is_proved_best else "searched"
            least = x.fit.least
            entry["least_possible"] = (
                None if least is None else str(round_value(least, self._digits(12).toward(-1)))
            )
        if found := x.over_range(options.relative):
            peak = x.greatest(options.relative)
            entry["largest"] = cell(peak) if peak else None
            gaps = [found.obstacle, *found.left_out] if found.obstacle else found.left_out
            entry["gaps"] = [blank_data(blank, curve.cell) for curve, blank in gaps]
        if options.amount is not None:
            entry["money"] = x.in_money(relative=False)
        if options.value is not None:
            entry["on_value"] = x.in_money(relative=True)
        if options.tolerance is not None:
            entry["safe"] = [_safety_data({**at, **x.setting}, safe) for at, safe in x.safe]
            entry["searched"] = list(map(exact_text, ranking.rates.ends))
        return entry

    def data(self) -> dict[str, Any]:
        if self._grid:
            return dict(json.loads(b"".join(self._grid.json_chunks())))
        return {
            "approximations": self.approximations,
            "rounding": self._options.rule,
            "relative": self._options.relative,
        }

    def _cells(self) -> Iterator[tuple[str, Grid]]:
        """Yield each approximation's name, and its `_COLUMNS` over the grid."""
        for ranking in self._rankings:
            for x in ranking.rivals:
                axes = {**ranking.axes, **{name: [value] for name, value in x.setting.items()}}
                approximate, exact = x.sides
                shown = [exact, approximate, x.error(relative=False), x.error(relative=True)]
                quantities = [Quantity(x.rival.formula, e, self._digits(12)) for e in shown]
                yield x.rival.name, tabulate(quantities, axes)

    def records(self) -> Iterator[Sequence[object]]:
        if self._grid:
            yield from self._grid.table.records()
            return
        names = dimensions({name: None for x in self._rankings for name in x.axes})
        yield ["name", *names, *_COLUMNS[:-1], "relative_error"]
        for rival, grid in self._cells():
            keys = [list(map(exact_text, grid.axes.get(name, []))) or [""] for name in names]
            columns = [strings(grid.spread(place)) for place in range(len(_COLUMNS))]
            for cell, *values in zip(product(*keys), *columns, strict=True):
                yield [rival, *cell, *values]

    def csv_chunks(self) -> Iterable[bytes]:
        if not self._grid:
            return super().csv_chunks()
        if self._grid.marks:
            warn(f"{self._grid.count()}, the --tolerance. CSV cannot mark them; JSON does.")
        return self._grid.table.csv_chunks()

    def json_chunks(self) -> Iterable[bytes]:
        return self._grid.json_chunks() if self._grid else super().json_chunks()

    def to_frame(self, wide: bool = False, floats: bool = False) -> "libraries.DataFrame":
        """Return the errors at every point of the grid as a DataFrame.

        Parameters
        ----------
        wide : bool, default False
            Give the errors alone, laid out as `grid=True` prints them. They are shares of the exact
            value if the audit is `relative`.
        floats : bool, default False
            Give floats, with NaN for no value, in place of Decimal and None. `.plot()`, and a merge
            on a float rate, need them.

        Returns
        -------
        pandas.DataFrame
            Unless it is wide, a row for each approximation and point. The columns are `name`, those
            of `i`, `n`, `m` and your variables that are used, and `exact`, `approximate`, `error` and
            `relative`. Values have 12 significant digits, unless `places` or `digits` was set.

        Raises
        ------
        TablegenError
            If it is to be wide, and several families were audited.

        Examples
        --------
        >>> import tablegen
        >>> frame = tablegen.audit("1+2*i", exact="(1+i)^2", rates="10%,20%").to_frame(floats=True)
        >>> frame[["i", "exact", "error"]].values.tolist()
        [[0.1, 1.21, -0.01], [0.2, 1.44, -0.04]]
        """
        from tablegen.tables.frames import stacked_frame

        if wide:
            grid = self._grid or self._error_grid(GridOptions())
            return grid.table.to_frame(floats=floats, wide=True)
        return stacked_frame(list(self._cells()), _COLUMNS, floats)

    def _document(self, form: str) -> Document:
        """Return the document for a format, or for a "notebook". Those that are read on a screen
        leave out the tables by rate of a long audit."""
        if self._grid:
            blocks = self._grid.blocks(form in ("pdf", "tex", "html"), form in ("text", "notebook"))
            return Document(title(self._rankings), (Section("grid", (), tuple(blocks)),), "article")
        by_rate = form not in ("text", "md", "notebook") or len(self._rankings) < 3
        return memo(self._rankings, form not in ("text", "md"), by_rate, self._rates_are_given)

    def document(self) -> Document:
        return self._document("html")

    def summary(self) -> Document:
        return self._document("notebook")

    def document_for(self, output: Output) -> Document:
        return super().document_for(output) if output.live else self._document(output.format)

    def charts(self) -> list[Chart]:
        """Return each family's errors by rate, and a map of them over rate and term or frequency."""
        drawn: list[Chart | None] = []
        for x in self._rankings:
            drawn += [pages.error_chart(x), pages.error_map(x) or pages.error_map(x, "m")]
        return [chart for chart in drawn if chart]


def extreme_data(errors: ApproximationErrors, extreme: Extreme) -> dict[str, str | None]:
    """Return a largest error for scripts: its `i`, `n`, `m` and `error`."""
    error = str(round_value(extreme.value, errors.options.digits(12)))
    return {**cell_data({**extreme.cell, **errors.setting}), "error": error}


def _check_constants(
    families: Sequence[Family], options: AuditOptions, variables: Variables
) -> None:
    """Each constant to be fitted must be the approximations' own."""
    if not options.fit:
        return
    own = replace(families[-1], variables=(*variables, *options.fit))
    for name in options.fit:
        if name in variables:
            raise TablegenError(f"{name} has both --fit and --with; leave out one of them")
        if name in own.expr(own.exact).names:
            raise TablegenError(
                f"{name} is in the exact value, so it cannot be fitted; give it with --with"
            )
        if not any(name in own.expr(x.formula).names for x in own.rivals):
            raise TablegenError(
                f'no approximation has the constant {name}; write it in one, as in audit "{name}/i"'
                f' --exact "ln(2)/delta" --fit {name}'
            )


def _safety_data(cell: GridPoint, safety: Safety) -> dict[str, Any]:
    ranges = []
    for low, high, without in safety.ranges:
        ends: dict[str, object] = {"from": low and str(low), "to": high and str(high)}
        ranges.append(ends | ({"without": list(map(str, without))} if without else {}))
    return {
        **{name: x for name, x in cell_data(cell).items() if name not in ("i", "n")},
        "ranges": ranges,
        "more": bool(safety.gaps),
        "gaps": [blank.data() for blank in safety.gaps],
    }
