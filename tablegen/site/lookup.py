"""What the look-up box is given: each book's pages and expressions, and the script that reads them."""

import json
from collections.abc import Collection
from dataclasses import asdict

from tablegen import limits
from tablegen.arithmetic.exact import Exact, decimal_text
from tablegen.arithmetic.expression import SMALL_POWER, Expr, number
from tablegen.arithmetic.rounding import Rounding
from tablegen.books.compose import Computed
from tablegen.document import Math, Section, Style, Sum, Table, math, plain
from tablegen.formula.lower import AXES
from tablegen.render.figures import THIN_SPACE
from tablegen.render.markup import Html
from tablegen.render.templates import Templates
from tablegen.render.translations import Words
from tablegen.tables.axes import NOUNS, label
from tablegen.tables.grid import Quantity
from tablegen.tables.layout import Part

# Each uses only those before it.
_SCRIPTS = ("intervals", "reals", "series", "resolve", "figures", "computed", "lookup")


def box_script(templates: Templates) -> str:
    """The box itself, which all books share."""
    sizes = {
        "decades": limits.DECADES,
        "places": limits.PLACES,
        "sumTerms": limits.SUM_TERMS,
        "smallPower": SMALL_POWER,
    }
    known = {"LIMITS": sizes, "ENGLISH": Words(Style()).group("lookup")}
    pieces = [f"const {name} = {json.dumps(value)};" for name, value in known.items()]
    pieces += [templates.text(f"html/{name}.js") for name in _SCRIPTS]
    return "\n".join(["(() => {", '"use strict";', *pieces, "})();\n"])


def group(section: Section) -> str:
    """The name under which the box offers a page."""
    return section.part if section.rate else plain(section.title)


def book_script(book: Computed) -> str:
    style = book.document.style
    export = _Export(style)
    pages = [
        export.page(x, book.parts[x.slug]) for x in book.document.sections if x.slug in book.parts
    ]
    known = {
        "Pages": pages,
        "Words": export.words.group("lookup"),
        "Mark": style.decimal_mark,
        "Formulas": {
            "grouping": style.grouping.replace(" ", THIN_SPACE),
            "tables": export.tables,
            "nodes": list(export.nodes),
        },
    }
    return "".join(
        f"window.tablegen{name} = {json.dumps(value, separators=(',', ':'))};\n"
        for name, value in known.items()
    )


class _Export:
    """Pages that differ only in their fixed values share a table, and equal nodes are one."""

    def __init__(self, style: Style) -> None:
        self.html, self.words = Html(style), Words(style)
        self.tables: list[dict[str, object]] = []
        self.nodes: dict[tuple[str | int, ...], int] = {}
        self._table_places: dict[tuple[int, int], int] = {}
        self._node_places: dict[Expr, int] = {}
        self._bound_names: dict[str, str] = {}

    def page(self, section: Section, part: Part) -> dict[str, object]:
        """The rates and terms on a page, and which way they run."""
        axes, layout = part.plan.axes, part.plan.layout
        key = id(part.plan), id(part.quantity)
        if key not in self._table_places:
            self._table_places[key] = len(self.tables)
            self.tables.append(self._table(section, part))

        def printed(axis: str) -> list[str]:
            running = axes.get(axis, ()) if axis in (layout.down, *layout.across) else ()
            return [label(axis, x) for x in ([part.fixed[axis]] if axis in part.fixed else running)]

        return {
            "page": f"{section.slug}.html",
            "group": group(section),
            "down": layout.down,
            "across": layout.across[0] if len(layout.across) == 1 else None,
            "rates": printed("i"),
            "terms": printed("n"),
            "table": self._table_places[key],
            "fixed": [(axis, axes[axis].index(x)) for axis, x in part.fixed.items()],
        }

    def _table(self, section: Section, part: Part) -> dict[str, object]:
        plan, layout, (table,) = part.plan, part.plan.layout, section.blocks
        assert isinstance(table, Table)
        shown = {layout.down, *layout.across, *part.fixed}
        earnable = plan.kind.rate().guard(number(1))
        return {
            "title": self.html(section.title[: len(section.title) - len(part.table.caption)]),
            # After the rule come the reasons for the printed page's own dashes.
            "notes": list(map(self.html, table.notes[: table.notes.index(table.rule) + 1])),
            "heads": {key: self.html(self.words(key)) for key in ("formula", "constant", "value")},
            "down": [layout.down] if layout.down else [],
            "across": layout.across,
            "axes": [self._axis(part, name, xs) for name, xs in plan.axes.items() if name in shown],
            "columns": [
                self._quantity(part, x)
                for x in ([part.quantity] if part.quantity else plan.columns)
            ],
            "constants": [self._quantity(part, x) for x in plan.constants],
            # Where each cell has its own m, only the cell can say whether its rate is possible.
            "earnable": "m" not in earnable.names and self._formula(earnable, Rounding()),
        }

    def _axis(self, part: Part, name: str, values: Collection[Exact]) -> dict[str, object]:
        symbol = self.html((math(part.plan.kind.symbol() if name == "i" else name),))
        if name in AXES and not part.plan.formulas:
            symbol = self.html(self.words(NOUNS[name]))
        labels = [label(name, x) for x in values]
        return {
            "name": name,
            "symbol": symbol,
            "values": [(x, self.html.figure(x if name in AXES else Sum(x), False)) for x in labels],
        }

    def _quantity(self, part: Part, quantity: Quantity) -> dict[str, object]:
        words, formula = self.html(quantity.label), self.html((Math(quantity.formula),))
        head = name = words or formula
        if words and part.plan.formulas:
            name = f"{words}, {formula}"
            if len(part.plan.layout.across) == 1:  # Otherwise the notes give the formulas.
                head = f'<span class="label">{words}</span> {formula}'
        return {"name": name, "head": head, **self._formula(quantity.expr, quantity.rounding)}

    def _formula(self, expr: Expr, rounding: Rounding) -> dict[str, object]:
        root = self._node(expr)
        return {"root": root, "names": sorted(expr.names), "rounding": asdict(rounding)}

    def _node(self, node: Expr) -> int:
        """The place of [op, text, the places of its arguments] among the book's nodes."""
        if node not in self._node_places:
            text = node.text if node.op in ("variable", "sum", "integral") else ""
            if text.startswith("#"):  # Its number depends on what the process has done before.
                text = self._bound_names.setdefault(text, f"#{len(self._bound_names)}")
            if node.op in ("number", "infinity"):
                top, bottom = (decimal_text(x, 0) for x in node.value.as_integer_ratio())
                text = top if bottom == "1" else f"{top}/{bottom}"
            entry: tuple[str | int, ...] = (node.op, text, *map(self._node, node.args))
            self._node_places[node] = self.nodes.setdefault(entry, len(self.nodes))
        return self._node_places[node]
