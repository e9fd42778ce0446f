"""A document made up for paper: its margins, its foot, and which tables share a line."""

import math
from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from tablegen.document import (
    Block,
    Bullets,
    Document,
    Math,
    Paragraph,
    Section,
    Table,
    Text,
    joined,
    plain,
)
from tablegen.render.measure import Page, ems, text_ems
from tablegen.render.paged import WIDEST_HEAD, Band, Fitter
from tablegen.render.translations import Words

SHELF_GAP = 26.0  # Between different tables that stand side by side.


class Shelf(NamedTuple):
    """One band, or several narrow ones side by side, over their notes.

    `rule` is for a fragment, which has no foot of its own in which to state it.
    """

    bands: tuple[Band, ...]
    notes: tuple[Text, ...]
    rule: Text
    new_page: bool = False

    @property
    def whole(self) -> bool:
        return self.bands[0].whole

    @property
    def with_next(self) -> bool:
        return self.bands[0].with_next

    @property
    def width(self) -> float:
        return sum(band.width for band in self.bands) + SHELF_GAP * (len(self.bands) - 1)


class MadeSection(NamedTuple):
    """A section, with shelves in place of its tables. One with no slug continues the last."""

    slug: str
    title: Text
    blocks: tuple[Block | Shelf, ...]
    part: str
    short: Text
    rate: str


class Makeup(NamedTuple):
    """With `runs_on`, a book's first section follows its title and preface on the same page."""

    document: Document
    page: Page
    sections: list[MadeSection]
    runs_on: bool
    spread: bool  # Each table has a page, and spreads across it.


def made_up(document: Document, fragment: bool = False) -> Makeup:
    if fragment and document.kind == "book":
        document = _as_sheet(document)
    rules = {block.rule for block in document.blocks() if isinstance(block, Table)}
    if document.kind == "sheet" and not document.footer and len(rules) == 1:
        document = replace(document, footer=plain(rules.pop()))
    page = Page.of(document.style, 62 if document.kind == "article" else 48, document.footer)
    page = page.of_a_fragment(document.footer) if fragment else page
    longest = max(text_ems(section.title, document.style) for section in document.sections)
    above = 20 * (math.ceil(longest * 15 / page.width) + 0.8)
    opening = _opening_height(document, page)
    runs_on = document.kind == "book" and not document.contents and opening < page.height / 4
    if document.kind == "article" or (runs_on and document.sections[0].slug != "notation"):
        above += opening  # On every page, so that all the tables are set alike.
    tables = [block for block in document.blocks() if isinstance(block, Table)]
    spread = document.kind == "book" or any(table.own_page for table in tables)
    several = document.kind == "sheet" and len(tables) > 1 and not spread
    fitter = Fitter(page, document.style, "book" if spread else document.kind, above, several)
    sections = [
        MadeSection(
            x.slug, x.title, tuple(_blocks(x, document, fitter, fragment)), x.part, x.short, x.rate
        )
        for x in document.sections
    ]
    return Makeup(document, page, sections, runs_on, spread)


def _opening_height(document: Document, page: Page) -> float:
    """Of what an article, or a book without contents, prints before its first table."""
    texts = [(paragraph, 10) for paragraph in document.preface]
    if document.kind == "article":
        lead = document.sections[0].blocks[:1]
        texts += [(plain(x.text), 10) for x in lead if isinstance(x, Paragraph)]
    if document.kind == "article" or not document.title_page:
        texts += [(document.title, 18), (document.subtitle, 11), (document.author, 11)]
    lines = ((math.ceil(ems(text) * size * 1.1 / page.width), size) for text, size in texts if text)
    return sum(count * size * 1.3 + 8 for count, size in lines)


def _as_sheet(book: Document) -> Document:
    """A book for another document's pages, in which its tables run on, each under its title."""
    sections = [Section("preface", (), tuple(Paragraph((text,)) for text in book.preface))]
    tables: list[Block] = []
    for section in book.sections:
        table = section.blocks[0]
        if isinstance(table, Table) and table.rule:
            tables.append(replace(table, caption=section.title))
        else:
            sections.append(section)
    return replace(book, kind="sheet", sections=(*sections, Section("tables", (), tuple(tables))))


def _blocks(
    section: Section, document: Document, fitter: Fitter, fragment: bool
) -> Iterator[Block | Shelf]:
    blocks, first_fitter = _with_room_for_the_key(section.blocks, document, fitter)
    for are_tables, run in groupby(blocks, lambda block: isinstance(block, Table)):
        if not are_tables:
            yield from run
            continue
        shelves: list[Shelf] = []
        may_share = document.kind == "sheet" and not fitter.fill
        for table in (_for_paper(x, document) for x in run if isinstance(x, Table)):
            rule = (document.footer,) if fragment and table.rule and document.footer else ()
            may_be_first = not shelves or (may_share and len(shelves) == 1)
            for place, band in enumerate((first_fitter if may_be_first else fitter).bands(table)):
                new_page = bool(table.own_page and shelves and not place)
                shelf = Shelf((band,), band.notes, () if band.with_next else rule, new_page)
                if shelves and may_share and (both := _beside(shelves[-1], shelf, fitter)):
                    shelves[-1] = both
                else:
                    shelves.append(shelf)
        yield from shelves


def _with_room_for_the_key(
    blocks: tuple[Block, ...], document: Document, fitter: Fitter
) -> tuple[tuple[Block, ...], Fitter]:
    """A sheet's blocks, and the fitter for the tables just under the list of its formulas.

    That list never takes a page for itself: it becomes a note if there is room, or is left out.
    """

    def is_whole(table: Table, by: Fitter) -> bool:
        return all(band.whole for band in by.bands(_for_paper(table, document)))

    match blocks:
        case (Bullets(items), Table() as first, *_) if document.kind == "sheet":
            lower, width = copy(fitter), fitter.page.width - 25
            lines = sum(math.ceil(text_ems(x, document.style) * 10 / width) for x in items)
            lower.above += 14 * lines + 5 * len(items) + 20
            if is_whole(first, lower) or not is_whole(first, fitter):
                return blocks, lower
            noted = replace(first, notes=(joined(". ", items), *first.notes))
            return (noted if is_whole(noted, fitter) else first, *blocks[2:]), fitter
    return blocks, fitter


def _beside(left: Shelf, right: Shelf, fitter: Fitter) -> Shelf | None:
    """Both on one shelf, if they fit. With different notes they stand apart, each over its own."""
    if not (left.whole and right.whole and left.notes == right.notes) or left.with_next:
        return None
    bands = (*left.bands, *right.bands)
    half = (fitter.page.width - SHELF_GAP) / 2

    def may_narrow(band: Band) -> bool:
        height = band.pieces[0].height(fitter.style)
        has_room = band.width <= 1.7 * half or height <= fitter.room(band.caption, band.notes, half)
        return band.least_width <= half < band.width and has_room

    # Failing that, with any caption that is wider than half the page let run to more lines.
    wrapped = tuple(_narrowed(x, half) if may_narrow(x) else x for x in bands)
    tried = (right._replace(bands=x) for x in (bands, wrapped))
    return next((shelf for shelf in tried if shelf.width <= fitter.page.width + 0.01), None)


def _narrowed(band: Band, width: float) -> Band:
    """With no break inside a setting such as 'tax = 40%'."""
    caption = tuple("\u00a0=\u00a0" if span == " = " else span for span in band.caption)
    return band._replace(width=width, caption=caption)


def _for_paper(table: Table, document: Document) -> Table:
    """With long formulas moved from heads to notes, and no rule that the page's foot states."""
    moved: dict[str, str] = {}

    def short(spans: Text) -> Text:
        return tuple(
            moved.setdefault(x.formula.source, f"({len(moved) + 1})")
            if isinstance(x, Math) and text_ems((x,), document.style) > WIDEST_HEAD
            else x
            for x in spans
        )

    columns = tuple(replace(c, head=short(c.head), spanner=short(c.spanner)) for c in table.columns)
    caption = short(table.caption)
    notes = [x for x in table.notes if not (document.footer and x == table.rule)]
    notes[:0] = [
        Words(document.style).text("long_formula", mark=mark, formula=source)
        for source, mark in moved.items()
    ]
    return replace(table, columns=columns, caption=caption, notes=tuple(notes))
