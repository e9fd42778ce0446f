"""A book's values, and the document that they make."""

from dataclasses import replace
from typing import NamedTuple

from tablegen.books.book_file import Book
from tablegen.books.notation_page import notation_page
from tablegen.document import Document, Figure, Section, Text
from tablegen.files.names import slug, unused
from tablegen.render.translations import Words
from tablegen.tables.axes import label
from tablegen.tables.grid import Grid
from tablegen.tables.layout import Setter, TablePart


class Computed(NamedTuple):
    document: Document
    grids: list[Grid]
    parts: dict[str, TablePart]  # What each page of tables was made from, by its section's slug.


def compute(book: Book, setter: type[Setter] = Setter) -> Computed:
    words = Words(book.style)
    sections = [notation_page(book, words)] if book.notation else []
    grids: list[Grid] = []
    pages: dict[str, TablePart] = {}
    taken = {"index", "notation"}
    for number, table in enumerate(book.tables, 1):
        with book.settings.about(f"tables[{number}]"):
            own = table.plan.grids()
        grids += own
        for part in setter(table.plan, own, words).parts():
            section = _section(table.title, part, words)
            sections.append(replace(section, slug=unused(section.slug, taken)))
            pages[sections[-1].slug] = part
    document = Document(
        book.title,
        tuple(sections),
        "book",
        book.subtitle,
        book.author,
        book.preface,
        words.rule(book.rule),
        book.style,
        book.title_page,
        book.contents,
    )
    return Computed(document, grids, pages)


def _section(title: str, part: TablePart, words: Words) -> Section:
    """Return one table as a page. Its address comes from its titles and its values, so adding other
    tables does not move it."""
    caption, blocks = part.table.caption, (replace(part.table, caption=()),)
    if not caption:
        whole = (title or words("table"),)
        return Section(slug(title, "table"), whole, blocks, short=whole)
    heading: Text = (title, ": ", *caption) if title else caption
    fixed = {axis: label(axis, x) for axis, x in part.fixed.items()}
    spelt = {axis: text.replace("-", "minus ") for axis, text in fixed.items()}
    if list(fixed) == ["i"] and not part.quantity:
        name, rate = f"{slug(title, 'rate')}-{slug(spelt['i'], '')}", fixed["i"]
        return Section(name, heading, blocks, title or words("rates"), (Figure(rate),), rate)
    names = [part.quantity.label or part.quantity.formula.source] if part.quantity else []
    names += [f"{axis} {text}" for axis, text in spelt.items()]
    return Section(slug(" ".join([title, *names]), "table"), heading, blocks, short=caption)
