"""A book file, read and checked in full before any value is computed."""

import re
from dataclasses import dataclass

from tablegen import limits
from tablegen.arithmetic.rounding import RULES, Rounding
from tablegen.books.source import INHERITED, BookSource
from tablegen.document import DECIMAL_MARKS, GROUPINGS, Passage, Style
from tablegen.errors import warn
from tablegen.files.settings import Settings
from tablegen.formula.lower import EFFECTIVE, RateKind
from tablegen.render.commonmark import passages
from tablegen.render.paper import read_paper
from tablegen.render.translations import Words, read_language, read_words, usual_mark
from tablegen.tables.axes import Run, check_rates, read_rate_kind, read_runs
from tablegen.tables.grid import Axes, Quantity, sized_axes
from tablegen.tables.names import nameless_note
from tablegen.tables.plan import Layout, Plan, chosen_layout
from tablegen.tables.variables import variable_runs

_TABLE_KEYS = f"title note layout down across columns constants {INHERITED}"
_COLUMN_KEYS = "formula label places digits"
_AXIS_KEYS = {"i": "rates", "n": "terms", "m": "m"}


@dataclass(frozen=True)
class BookTable:
    title: str
    plan: Plan


@dataclass(frozen=True)
class Book:
    name: str
    title: str
    subtitle: str
    author: str
    preface: tuple[Passage, ...]
    style: Style
    rule: str
    title_page: bool
    contents: bool
    notation: bool
    tables: tuple[BookTable, ...]
    settings: Settings


def checked_book(source: BookSource) -> Book:
    top = source.settings
    rule = top.choice("rounding", list(RULES), "half-up")
    tables = tuple(_table(table, top, rule) for table in top.tables("tables", _TABLE_KEYS))
    if not tables:
        raise top.error("tables", 'the book has no table; add [[tables]] with columns = ["a"]')
    with top.about("tables"):
        limits.check_page_cells(sum(table.plan.cells for table in tables))
    style = _style(top, {name for table in tables for name in table.plan.axes} - set(_AXIS_KEYS))
    for note in filter(None, (nameless_note(table.plan, Words(style)) for table in tables)):
        warn(note)
    return Book(
        name=source.name,
        title=_line(top, "title") or Words(style)("title"),
        subtitle=_line(top, "subtitle"),
        author=_line(top, "author"),
        preface=_preface(top),
        style=style,
        rule=rule,
        title_page=top.flag("title_page"),
        contents=top.flag("contents"),
        notation=top.flag("notation"),
        tables=tables,
        settings=top,
    )


def _preface(top: Settings) -> tuple[Passage, ...]:
    """Return the paragraphs of `preface`, which is plain text, and then the text of `preface_file`."""
    text = top.values.get("preface", "")
    if not isinstance(text, str):
        raise top.error("preface", "this must be text, with a blank line between paragraphs")
    lines = (" ".join(x.split()) for x in re.split(r"\n\s*\n", text))
    markdown = top.table("preface_file", 'preface_file = "preface.md"').text("text", "")
    with top.about("preface_file"):
        own = passages(markdown) if markdown else ()
    return (*(Passage("paragraph", (line,)) for line in lines if line), *own)


def _notes(table: Settings) -> tuple[str, ...]:
    """`note` is one text, or a list of them."""
    texts = table.values.get("note")
    text = table.text("note", "")
    with table.about("note"):
        notes = [limits.one_line("note", x) for x in (texts if isinstance(texts, list) else [text])]
    return tuple(filter(None, notes))


def _line(settings: Settings, key: str) -> str:
    return settings.read(key, lambda text: limits.one_line(key, text), "")


def _style(top: Settings, variables: set[str]) -> Style:
    paper = top.read("paper", read_paper, "a4")
    landscape = top.choice("orientation", ["portrait", "landscape"], "portrait") == "landscape"
    with top.about("words"):
        words = read_words(top.values.get("words", {}), variables)
    language = top.read("language", lambda text: read_language(text, bool(words)), "en")
    grouping = top.choice("grouping", GROUPINGS, "")
    mark = top.choice("decimal_mark", DECIMAL_MARKS, usual_mark(language, grouping))
    with top.about("grouping"):
        return Style(paper, landscape, mark, grouping, language, words)


def _rounding(levels: list[Settings], rule: str) -> Rounding:
    """Return the places or digits of the first of `levels` that sets any: a column, its table, the
    book. All of them are checked."""
    chosen = Rounding(rule=rule)
    for level in reversed(levels):
        places, digits = level.whole("places"), level.whole("digits")
        if places is not None or digits is not None:
            with level.about("places" if digits is None else "digits"):
                chosen = Rounding.requested(places, digits, rule)
    return chosen


def _variables(level: Settings) -> dict[str, list[Run]]:
    given = level.table("with", 'with = { g = "0%..5%" }')
    texts = {name: given.text(name, comma=", ") for name in given.values}
    with level.about("with"):
        return variable_runs(texts)


def _owner(key: str, table: Settings, top: Settings) -> Settings:
    """Return the table if it has its own value for the key, or else the book."""
    return table if key in table.values else top


def _runs(table: Settings, top: Settings, used: set[str], kind: RateKind) -> dict[str, list[Run]]:
    """Return the rates, the terms and m. Each must be given if it is used, and is checked if given."""
    runs = {}
    for axis, key in _AXIS_KEYS.items():
        owner = _owner(key, table, top)
        is_needed = key in owner.values or axis in used
        text = owner.text(key) if is_needed else "1%" if axis == "i" else "1"
        with owner.about(key):
            runs[axis] = read_runs(axis, text)
            check_rates(runs[axis] if axis == "i" else [], kind)
    return runs


def _layout(table: Settings, columns: int, axes: Axes) -> Layout:
    down, across = (table.read(key, str.strip, None) for key in ("down", "across"))
    usual = not (down or across) and set(axes) <= set(_AXIS_KEYS)
    name = table.choice("layout", ["by-rate", "by-formula"], "by-rate")
    with table.about("down" if down and not across else "across" if not down else "down, across"):
        return chosen_layout(
            columns, axes, name if usual or "layout" in table.values else None, down, across
        )


def _table(table: Settings, top: Settings, rule: str) -> BookTable:
    def owner(key: str) -> Settings:
        return _owner(key, table, top)

    kind = owner("rate_kind").read("rate_kind", read_rate_kind, EFFECTIVE)
    if kind.frequency is None:
        raise owner("rate_kind").error("rate_kind", 'give the frequency too, as in "nominal:12"')
    variables = _variables(top) | _variables(table)

    def quantities(key: str, *outer: Settings) -> tuple[Quantity, ...]:
        found = []
        for column in table.tables(key, _COLUMN_KEYS, shorthand="formula"):
            source, label = column.text("formula"), _line(column, "label")
            rounding = _rounding([column, *outer], rule)
            with column.about("formula"):
                found.append(Quantity.of(source, rounding, kind, label, variables))
        return tuple(found)

    columns, constants = quantities("columns", table, top), quantities("constants")
    if not columns:
        raise table.error("columns", 'the table has no column; add columns = ["a", "s"]')
    runs = _runs(table, top, {name for column in columns for name in column.expr.names}, kind)
    with table.about("columns"):
        axes = sized_axes(columns, runs | variables, kind)
    layout, formulas = _layout(table, len(columns), axes), owner("formulas").flag("formulas")
    term_label = _line(owner("term_label"), "term_label")
    plan = Plan(columns, axes, kind, layout, formulas, (), term_label, _notes(table))
    for place, constant in enumerate(constants, 1):
        with table.about(f"constants[{place}]"):
            plan = plan.with_constant(constant)
    return BookTable(_line(table, "title"), plan)
