"""What the look-up box is given: each book's pages and expressions, and the script that reads them.

A book's lookup.js has the graph of each column's expression, so the browser knows no interest
function. The box's own script is joined from these files of templates/html/:

    intervals.js  intervals of BigInt, rounded outward, with exp and ln
    reals.js      exact fractions and roots, which settle ties; other numbers, enclosed
    series.js     series, for limits
    resolve.js    branches, domains and infinities, by the rules of arithmetic/point/resolve.py and
                  value.py, with which it must be changed
    figures.js    numbers as they are typed and printed
    computed.js   the table for a rate or a term that is not printed
    lookup.js     the box

tests/site/test_lookup.py holds Chromium's figures to `table` and to `eval`.
"""

import json
from collections.abc import Collection
from dataclasses import asdict, replace
from itertools import count

from tablegen import limits
from tablegen.arithmetic.exact import Exact, decimal_text
from tablegen.arithmetic.expression import SMALL_POWER, Expr, number
from tablegen.arithmetic.rounding import Rounding
from tablegen.books.compose import Computed
from tablegen.document import Math, Section, Style, Sum, Table, Text, joined, plain
from tablegen.formula.lower import AXES
from tablegen.render.figures import THIN_SPACE, styled
from tablegen.render.markup import Html
from tablegen.render.templates import Templates
from tablegen.render.translations import Words
from tablegen.tables.axes import label
from tablegen.tables.grid import Quantity
from tablegen.tables.layout import TablePart, axis_head, quantity_name
from tablegen.tables.names import capitalised, name_in_words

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


def _table_title(section: Section, part: TablePart) -> Text:
    """Return the start of a page's title, which is the user's own, with the colon after it."""
    return section.title[: len(section.title) - len(part.table.caption)]


def group_names(book: Computed) -> dict[str, str]:
    """Return the name in words under which the box offers each page, by the page's slug.

    The pages of one table for different rates have one name. Any other page has its own.
    """
    style, words = book.document.style, Words(book.document.style)
    pages = [(x, book.parts[x.slug]) for x in book.document.sections if x.slug in book.parts]
    untitled = {id(part.plan) for x, part in pages if x.rate and not _table_title(x, part)}

    def name(section: Section, part: TablePart) -> str:
        plan, title = part.plan, plain(_table_title(section, part)).removesuffix(": ")
        if section.rate and (title or len(untitled) == 1):
            return section.part
        named = [part.quantity] if part.quantity else plan.columns if not title else []
        said = list(filter(None, (name_in_words(x, plan, words) for x in named)))
        for axis, value in () if section.rate else part.fixed.items():
            head = plain(axis_head(axis, replace(plan, formulas=False), words))
            said.append(f"{head} = {styled(label(axis, value), style)}")
        return ": ".join(filter(None, [title, ", ".join(said)])) or words("table")

    names, owners = {}, dict[str, object]()
    for section, part in pages:
        usual = name(section, part)
        # Tables that have one title and different rates or terms are looked up as one.
        owner = (
            (usual if _table_title(section, part) else id(part.plan))
            if section.rate
            else section.slug
        )
        numbered = (f"{usual} ({k})" if k > 1 else usual for k in count(1))
        names[section.slug] = next(x for x in numbered if owners.setdefault(x, owner) == owner)
    return names


def _term_counts(part: TablePart, words: Words) -> str:
    """Return what the terms count: their label, the book's own word for them, or else periods."""
    own = words("term") if "term" in words.own else words("meanings.n")
    return part.plan.term_label or capitalised(own)


def key_to(part: TablePart, words: Words) -> Text:
    """Return a line that says in words what the symbols in a page's heads stand for."""
    plan = part.plan
    said: list[Text] = [
        (Math(x.formula), ": ", name)
        for x in ([part.quantity] if part.quantity else plan.columns)
        if plan.formulas and not x.label and (name := name_in_words(x, plan, words))
    ]
    head, counts = axis_head("n", plan, words), _term_counts(part, words)
    if "n" in plan.axes and head != (counts,):
        said.insert(0, (*head, ": ", counts) if plan.formulas else (counts,))
    return (*joined(". ", said), ".") if said else ()


def book_script(book: Computed) -> str:
    style, names = book.document.style, group_names(book)
    export = _Export(style)
    sections = (x for x in book.document.sections if x.slug in names)
    pages = [export.page(x, book.parts[x.slug], names[x.slug]) for x in sections]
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

    def page(self, section: Section, part: TablePart, group: str) -> dict[str, object]:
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
            "group": group,
            "down": layout.down,
            "across": layout.across[0] if len(layout.across) == 1 else None,
            "rates": printed("i"),
            "terms": printed("n"),
            "table": self._table_places[key],
            "fixed": [(axis, axes[axis].index(x)) for axis, x in part.fixed.items()],
        }

    def _table(self, section: Section, part: TablePart) -> dict[str, object]:
        plan, layout, (table,) = part.plan, part.plan.layout, section.blocks
        assert isinstance(table, Table)
        shown = {layout.down, *layout.across, *part.fixed}
        earnable = plan.kind.rate().guard(number(1))
        return {
            "title": self.html(_table_title(section, part)),
            "key": self.html(key_to(part, self.words)),
            "rate": self.words("rate"),
            "term": plan.term_label or self.words("term"),
            "counts": _term_counts(part, self.words) if "n" in plan.axes else "",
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

    def _axis(self, part: TablePart, name: str, values: Collection[Exact]) -> dict[str, object]:
        symbol = self.html(axis_head(name, part.plan, self.words))
        labels = [label(name, x) for x in values]
        return {
            "name": name,
            "symbol": symbol,
            "values": [(x, self.html.figure(x if name in AXES else Sum(x), False)) for x in labels],
        }

    def _quantity(self, part: TablePart, quantity: Quantity) -> dict[str, object]:
        """A computed table has few rows, so each head has room for its words over its formula."""
        plan, formula = part.plan, self.html((Math(quantity.formula),))
        head = name = self.html(quantity_name(quantity, plan, self.words))
        words = self.html(name_in_words(quantity, plan, self.words))
        # Heads that are repeated under each value of an axis leave their formulas to the notes.
        if words and plan.formulas and len(plan.layout.across) == 1:
            head = f'<span class="label">{words}</span> {formula}'
        elif quantity.label:
            head = words
        said = {"name": name, "head": head, "words": words or name}
        return said | self._formula(quantity.expr, quantity.rounding)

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
