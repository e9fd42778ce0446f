"""The answer to `audit`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

from tablegen.arithmetic.columns.digits import strings
from tablegen.arithmetic.exact import exact_text
from tablegen.arithmetic.rounding import round_value
from tablegen.auditing import audit_pages as pages
from tablegen.auditing.approximation_errors import ApproximationErrors, AuditOptions
from tablegen.auditing.catalogue import Family
from tablegen.auditing.grid_extremes import Extreme
from tablegen.auditing.ranking import Ranking, rank
from tablegen.auditing.rate_range import Cell, blank_data, cell_data
from tablegen.auditing.safety import Safety
from tablegen.auditing.verdict import GRID_MISLEADS, verdict
from tablegen.document import Block, Chart, Document, Paragraph, Section, Strong
from tablegen.errors import TablegenError, warn
from tablegen.formula.evaluate import dimensions
from tablegen.progress import tracked
from tablegen.render.result import Result
from tablegen.tables.axes import Values
from tablegen.tables.grid import Quantity, tabulate
from tablegen.tables.variables import Variables


class Audit(Result):
    """`approximations` is as in the JSON: each family's rivals, best first."""

    def __init__(
        self,
        families: Sequence[Family],
        grid: Mapping[str, Values | None],
        options: AuditOptions,
        variables: Variables | None = None,
    ) -> None:
        self._options, self._digits = options, options.digits
        self._rates_are_given = grid["i"] is not None
        _check_constants(families, options, variables or {})
        self._rankings = [
            rank(family, grid, options, variables) for family in tracked(families, "Auditing")
        ]
        for x in (x for ranking in self._rankings for x in ranking.rivals):
            if x.grid_misleads:
                warn(f"{x.name}: {GRID_MISLEADS}")

    @property
    def approximations(self) -> list[dict[str, Any]]:
        return [
            self._entry(ranking, errors, place)
            for ranking in self._rankings
            for place, errors in enumerate(ranking.rivals, 1)
        ]

    def _entry(self, ranking: Ranking, x: ApproximationErrors, place: int) -> dict[str, Any]:
        def cell(extreme: Extreme) -> dict[str, str | None]:
            error = str(round_value(extreme.value, self._digits(12)))
            return {**cell_data({**extreme.cell, **x.setting}), "error": error}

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
        return {
            "approximations": self.approximations,
            "rounding": self._options.rule,
            "relative": self._options.relative,
        }

    def records(self) -> Iterator[Sequence[object]]:
        names = dimensions({name: None for x in self._rankings for name in x.axes})
        yield ["name", *names, "exact", "approximate", "error", "relative_error"]
        for ranking in self._rankings:
            for x in ranking.rivals:
                axes = {**ranking.axes, **{name: [value] for name, value in x.setting.items()}}
                keys = [list(map(exact_text, axes.get(name, []))) or [""] for name in names]
                approximate, exact = x.sides
                shown = [exact, approximate, x.error(relative=False), x.error(relative=True)]
                grid = tabulate(
                    [Quantity(x.rival.formula, e, self._digits(12)) for e in shown], axes
                )
                columns = [strings(grid.spread(place)) for place in range(len(shown))]
                for cell, *values in zip(product(*keys), *columns, strict=True):
                    yield [x.rival.name, *cell, *values]

    def _findings(self, ranking: Ranking, detailed: bool) -> Iterator[Block]:
        yield from verdict(ranking)
        if chart := pages.error_chart(ranking):
            yield chart
        yield pages.largest_errors(ranking)
        if self._options.tolerance is not None:
            yield pages.safe_rates(ranking)
        if detailed and "i" in ranking.axes:
            yield pages.by_rate(ranking, self._rates_are_given)

    def _memo(self, detailed: bool) -> Document:
        """The answer comes first, and the method last. One family needs no headings."""
        title, method = "Audit of approximations", pages.method(self._options)
        sections = []
        for x in self._rankings:
            family, findings = x.family, self._findings(x, detailed)
            basis = pages.introduction(x, () if family.name == "own" else x.rivals)
            if len(self._rankings) > 1:
                sections.append(Section(family.name, (family.title,), (*findings, basis)))
                continue
            ending = Paragraph((Strong("Method."), " ", *basis.text, " ", *method))
            sections.append(Section(family.name, (), (*findings, ending)))
            if family.name != "own":
                title = family.title
            elif len(x.rivals) == 1:
                title = "Audit of an approximation"
        if len(sections) > 1:
            sections.append(Section("key", ("Method",), (Paragraph(method),)))
        return Document(title, tuple(sections), "article")

    def document(self) -> Document:
        return self._memo(detailed=True)

    def summary(self) -> Document:
        return self._memo(detailed=len(self._rankings) < 3)

    def charts(self) -> list[Chart]:
        """Each family's errors by rate, and a map of them over rate and term."""
        drawn = (draw(x) for x in self._rankings for draw in (pages.error_chart, pages.heat_map))
        return [chart for chart in drawn if chart]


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


def _safety_data(cell: Cell, safety: Safety) -> dict[str, Any]:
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
