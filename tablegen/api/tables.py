"""Formulas over a grid."""

from __future__ import annotations

from dataclasses import replace
from functools import reduce
from typing import TYPE_CHECKING

from tablegen import limits
from tablegen.api.arguments import public
from tablegen.errors import TablegenError
from tablegen.files.arguments import texts_argument

if TYPE_CHECKING:
    from collections.abc import Sequence

    from tablegen.tables.axes import Values
    from tablegen.tables.interest_table import InterestTable
    from tablegen.tables.variables import Variables


@public
def table(
    *sources: str | Sequence[str],
    rates: Values | None = None,
    terms: Values | None = None,
    m: Values | None = None,
    variables: Variables | None = None,
    rate_kind: str = "effective",
    layout: str | None = None,
    down: str | None = None,
    across: str | Sequence[str] | None = None,
    places: int | None = None,
    digits: int | None = None,
    rounding: str = "half-up",
    title: str | None = "",
    label: str | Sequence[str] = (),
    constants: str | Sequence[str] = (),
    formulas: bool = True,
    language: str = "en",
    decimal_mark: str | None = None,
    grouping: str = "",
    paper: str = "a4",
    landscape: bool = False,
    live: bool = False,
    for_pages: bool = False,
) -> InterestTable:
    """Formulas over a grid. Each axis is a number, a list, or text such as "1%..10%:0.5%".

    With `for_pages`, a table that is too large to typeset is refused before it is computed.
    """
    from tablegen.arithmetic.rounding import DEFAULT_PLACES, Rounding
    from tablegen.document import Style
    from tablegen.render.paper import read_paper
    from tablegen.render.translations import read_language, usual_mark
    from tablegen.tables.axes import read_rate_kind
    from tablegen.tables.grid import Quantity, read_axes
    from tablegen.tables.interest_table import InterestTable
    from tablegen.tables.plan import Plan, chosen_layout, fullest_layout
    from tablegen.tables.variables import variable_names

    texts = [source for item in sources for source in texts_argument("a formula", item)]
    labels = texts_argument("label", label)
    across = None if across is None else ",".join(texts_argument("across", across))
    if not texts:
        raise TablegenError('a table needs a formula, as in table("a", rates="5%")')
    if labels and len(labels) != len(texts):
        raise TablegenError(
            f"give one label for each formula, in order: {len(texts)} here, not {len(labels)};"
            ' use "" for a formula that has none'
        )
    language = read_language(language)
    mark = decimal_mark or usual_mark(language, grouping)
    style = Style(read_paper(paper), landscape, mark, grouping, language)
    rule = Rounding.requested(places, digits, rounding)
    kind, names = read_rate_kind(rate_kind), variable_names(variables)
    columns = tuple(
        Quantity.of(source, rule, kind, limits.one_line("label", text), names)
        for source, text in zip(texts, labels or [""] * len(texts), strict=True)
    )
    # A constant such as d is small, and would show nothing at a table's two places.
    finer = replace(rule, count=max(rule.count, DEFAULT_PLACES))
    panel = tuple(
        Quantity.of(source, finer, kind, variables=names)
        for listed in texts_argument("constants", constants)
        for source in _between_commas(listed)
    )
    axes = read_axes(columns, {"i": rates, "n": terms, "m": m}, kind, variables)
    name = layout or ("by-rate" if panel else None)
    arranged = chosen_layout(len(columns), axes, name, down, across)
    plan = reduce(Plan.with_constant, panel, Plan(columns, axes, kind, arranged, formulas))
    if for_pages:
        limits.check_page_cells(plan.cells)
    typeset = arranged if name or across else fullest_layout(columns, axes, down)
    return InterestTable(plan, style, typeset, page_each=layout == "by-rate", live=live).titled(
        title
    )


def _between_commas(text: str) -> list[str]:
    """'d, a(10, i)' is two formulas."""
    items, depth = [""], 0
    for c in text:
        depth += (c in "([") - (c in ")]")
        if c == "," and not depth:
            items.append("")
        else:
            items[-1] += c
    return [item.strip() for item in items]
