"""A document laid out for paper: its margins, its foot, and the shelves that its tables stand on.

The PDF, the LaTeX, a LaTeX fragment and a browser's print all take their tables from here.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, groupby
from typing import NamedTuple

from tablegen.document import (
    Block,
    Bullets,
    Chart,
    Document,
    Heading,
    Paragraph,
    Section,
    Style,
    Table,
    Text,
    block_kind,
    joined,
    plain,
)
from tablegen.errors import TablegenError
from tablegen.render.handout import Handout, handout, is_only_tables, too_much_for_a_card
from tablegen.render.measure import Page, TypeSizes, em, ems, text_ems
from tablegen.render.paged import Fitter, least_ems
from tablegen.render.paper import PAGE_MM, is_card, takes_pages
from tablegen.render.shelves import NumberedCaption, Shelf, beside, for_paper, with_short_heads

# The share of a manuscript's page that is left under the heading of a chapter.
UNDER_A_CHAPTER = 0.55
_CAPTION_HEIGHT = 36.0
_CHART_SHAPE = 0.37  # Its height, as a share of the page's width.
# A browser prints at least 520 points across A4, which is this many ems of 8-point type. Its font
# is unknown, so each is taken to be as wide as DejaVu Serif, in which a digit is 0.636 em.
BROWSER_EMS, _BROWSER_SIZE, _WIDEST_FONT = 65, 8.0, 0.636 / 0.5


class LaidSection(NamedTuple):
    """A section, with shelves in place of its tables. One with no slug continues the last."""

    slug: str
    title: Text
    blocks: tuple[Block | Shelf, ...]
    part: str
    short: Text
    rate: str


class PageLayout(NamedTuple):
    """With `runs_on`, a book's first section follows its title and preface on the same page."""

    document: Document
    page: Page
    sections: list[LaidSection]
    runs_on: bool = False
    spread: bool = False  # Each table has a page, and spreads across it.
    handout: Handout | None = None  # If so, it holds everything, and there are no sections.


def laid_out(document: Document) -> PageLayout:
    """Lay a document out on its own paper, or raise TablegenError if that is too small for it."""
    document, paper = _with_rule_as_footer(_bare_book_as_sheet(document)), document.style.paper
    if is_only_tables(document):
        if side := handout(document):
            return PageLayout(document, side.page, [], handout=side)
        if is_card(paper):
            raise too_much_for_a_card(document)
    if not takes_pages(paper):
        raise TablegenError(
            f"{paper} is a card, which holds only one side of tables; this needs paper of at least"
            f" {PAGE_MM} mm each way, such as a6"
        )
    page = Page.of(document.style, 62 if document.kind == "article" else 48, document.footer)
    longest = max(text_ems(section.title, document.style) for section in document.sections)
    above = 20 * (math.ceil(longest * 15 / page.width) + 0.8)
    opening = _opening_height(document, page)
    runs_on = document.kind == "book" and not document.contents and opening < page.height / 4
    if document.kind == "article" or (runs_on and document.sections[0].slug != "notation"):
        above += opening  # On every page, so that all the tables are set alike.
    fitter = _fitter(document, page, above)
    sections = [_laid(x, list(_blocks(x, document, fitter))) for x in document.sections]
    return PageLayout(document, page, sections, runs_on, fitter.fill)


def _laid(section: Section, blocks: Sequence[Block | Shelf]) -> LaidSection:
    x = section
    return LaidSection(x.slug, x.title, tuple(blocks), x.part, x.short, x.rate)


def _fitter(document: Document, page: Page, above: float) -> Fitter:
    tables = document.tables()
    fill = document.kind == "book" or any(table.own_page for table in tables)
    sizes, folds = Fitter.type_sizes(page, fill), 3
    if document.kind == "article" and not fill:  # One whose tables are all figures centres them.
        fill, folds = all(table.grouped for table in tables), 0
    several = document.kind == "sheet" and len(tables) > 1 and not fill
    return Fitter(page, document.style, sizes, above, fill, folds, several)


def _with_rule_as_footer(document: Document) -> Document:
    """Give a sheet whose tables are all rounded alike that rule as the foot of each page."""
    rules = {table.rule for table in document.tables()}
    if document.kind == "sheet" and not document.footer and len(rules) == 1:
        return replace(document, footer=plain(rules.pop()))
    return document


def _bare_book_as_sheet(book: Document) -> Document:
    """Return a book of one table that fits a side, and has no other page, as a sheet."""
    has_more = book.title_page or book.contents or book.preface or len(book.sections) > 1
    if book.kind != "book" or has_more:
        return book
    (section,), (table,) = book.sections, book.tables()
    alone = replace(section, title=(book.title,), blocks=(replace(table, caption=section.title),))
    sheet = _with_rule_as_footer(replace(book, kind="sheet", sections=(alone,), footer=""))
    return sheet if is_card(book.style.paper) or handout(sheet) else book


def _opening_height(document: Document, page: Page) -> float:
    """Return the height of what an article, or a book without contents, opens with."""
    texts = [(plain(x), 10) for passage in document.preface for x in passage.paragraphs()]
    if document.kind == "article":
        lead = document.sections[0].blocks[:1]
        texts += [(plain(x.text), 10) for x in lead if isinstance(x, Paragraph)]
    if document.kind == "article" or not document.title_page:
        texts += [(document.title, 18), (document.subtitle, 11), (document.author, 11)]
    lines = ((math.ceil(ems(text) * size * 1.1 / page.width), size) for text, size in texts if text)
    return sum(count * size * 1.3 + 8 for count, size in lines)


def _blocks(section: Section, document: Document, fitter: Fitter) -> Iterator[Block | Shelf]:
    blocks, first_fitter = _with_room_for_the_key(section.blocks, document, fitter)
    if document.kind == "article" and section is document.sections[-1]:
        blocks, first_fitter = _with_charts_first(blocks, fitter)
    may_share = document.kind == "sheet" and not fitter.fill
    for are_tables, run in groupby(blocks, lambda block: isinstance(block, Table)):
        if not are_tables:
            yield from run
            continue
        shelves: list[Shelf] = []
        for table in (for_paper(x, document) for x in run if isinstance(x, Table)):
            may_be_first = not shelves or (may_share and len(shelves) == 1)
            for place, band in enumerate((first_fitter if may_be_first else fitter).bands(table)):
                new_page = bool(table.own_page and shelves and not place)
                shelf = Shelf((band,), band.notes, new_page=new_page)
                if shelves and may_share and (both := beside(shelves[-1], shelf, fitter)):
                    shelves[-1] = both
                else:
                    shelves.append(shelf)
        yield from shelves


def _with_room_for_the_key(
    blocks: tuple[Block, ...], document: Document, fitter: Fitter
) -> tuple[tuple[Block, ...], Fitter]:
    """Return a sheet's blocks, and the fitter for the tables just under the list of its formulas.

    That list never takes a page for itself: it becomes a note if there is room, or is left out.
    """

    def is_whole(table: Table, by: Fitter) -> bool:
        return all(band.whole for band in by.bands(for_paper(table, document)))

    match blocks:
        case (Bullets(items), Table() as first, *_) if document.kind == "sheet":
            width = fitter.page.width - 25
            lines = sum(math.ceil(text_ems(x, document.style) * 10 / width) for x in items)
            lower = replace(fitter, above=fitter.above + 14 * lines + 5 * len(items) + 20)
            if is_whole(first, lower) or not is_whole(first, fitter):
                return blocks, lower
            noted = replace(first, notes=(joined(". ", items), *first.notes))
            return (noted if is_whole(noted, fitter) else first, *blocks[2:]), fitter
    return blocks, fitter


def _with_charts_first(
    blocks: tuple[Block, ...], fitter: Fitter
) -> tuple[tuple[Block, ...], Fitter]:
    """Return closing charts ahead of the tables that they follow, and the fitter for under them.

    After a table, a chart may be left on a page by itself.
    """
    runs = [list(run) for _, run in groupby(blocks, block_kind)]
    match runs:
        case [*before, [Table(), *_] as tables, charts] if isinstance(charts[0], Chart):
            opening = [block for run in before for block in run]
            height = len(charts) * (fitter.page.width * _CHART_SHAPE + _CAPTION_HEIGHT)
            return (*opening, *charts, *tables), replace(fitter, above=fitter.above + height)
    return blocks, fitter


def laid_out_as_fragment(document: Document, name: str) -> PageLayout:
    """Lay a document out for the pages of a manuscript. Its tables are tab:NAME, tab:NAME-2, ..."""
    is_book, is_titled = document.kind == "book", document.shows_title
    document = _with_rule_as_footer(_with_captions_and_legends(document))
    page = Page.of(document.style, 0, "").of_a_fragment(document.footer)
    fitter = replace(_fitter(document, page, _CAPTION_HEIGHT), several=False)
    fitters = [fitter]
    if document.kind == "sheet" and not (is_book or fitter.fill):
        # A folded table cannot be broken, so one is folded only if it is then short.
        lower = fitter.above + page.height * (1 - UNDER_A_CHAPTER)
        fitters = [replace(fitter, above=lower), replace(fitter, folds=0)]
    labels = (f"tab:{name}-{k}" if k > 1 else f"tab:{name}" for k in count(1))
    is_alone, sections = len(document.tables()) == 1, []
    for section in document.sections:
        blocks: list[Block | Shelf] = []
        heading = section.title
        for block in section.blocks:
            heading = block.text if isinstance(block, Heading) else heading
            if not isinstance(block, Table):
                blocks.append(block)
                continue
            caption = None
            if not (is_book and section.slug == "notation"):
                title = (document.title,) if is_titled else ()
                untitled = heading or (document.title,)
                caption = _numbered(block, title, untitled, next(labels), is_alone)
            first, *others = _in_a_manuscript(block, caption, document, fitters)
            blocks += [first._replace(new_page=block.own_page and bool(blocks)), *others]
        # The captions have a sheet's title.
        is_said = section.title == (document.title,) and any(isinstance(x, Shelf) for x in blocks)
        sections.append(_laid(replace(section, title=()) if is_said else section, blocks))
    return PageLayout(document, page, sections, spread=fitter.fill)


def _with_captions_and_legends(document: Document) -> Document:
    """Make a book a sheet of tables under their titles, and a sheet's key a note to each table."""
    sections = []
    for section in document.sections:
        match document.kind, section.blocks:
            case "book", (Table(grouped=True) as table,):
                section = replace(
                    section, title=(), blocks=(replace(table, caption=section.title),)
                )
            case "sheet", (Bullets(items), *rest) if {type(x) for x in rest} == {Table}:
                tables = (x for x in rest if isinstance(x, Table))
                noted = (replace(x, notes=(joined(". ", items), *x.notes)) for x in tables)
                section = replace(section, blocks=tuple(noted))
        sections.append(section)
    kind = "sheet" if document.kind == "book" else document.kind
    return replace(document, kind=kind, sections=tuple(sections))


def _numbered(
    table: Table, title: Text, heading: Text, label: str, is_alone: bool
) -> NumberedCaption:
    """Return a caption that is the user's title, or else the table's own caption or `heading`.

    Where several tables have one title, the list of tables adds what tells them apart.
    """
    own = table.short or table.caption or heading
    if not title:
        return NumberedCaption(table.caption or heading, own, label)
    is_enough = is_alone or own == title
    return NumberedCaption(title, title if is_enough else joined(": ", [title, own]), label)


def _in_a_manuscript(
    table: Table, caption: NumberedCaption | None, document: Document, fitters: Sequence[Fitter]
) -> Iterator[Shelf]:
    """Yield a table's shelves. One that would not fit under a chapter's heading may be broken."""
    page, is_said = fitters[0].page, caption and caption.text == table.caption
    table = for_paper(table, document)
    caption = caption._replace(text=table.caption) if caption and is_said else caption
    rule = (document.footer,) if table.rule and document.footer else ()
    for fitter in fitters:
        bands = fitter.bands(table)
        if all(band.whole for band in bands):
            break
    for band in bands:
        band = band._replace(width=page.width, caption=() if is_said else band.caption)
        shelf = Shelf((band,), band.notes, () if band.with_next else rule, caption=caption)
        height = shelf.height(fitter.style, page.width, TypeSizes()) + _CAPTION_HEIGHT
        yield shelf if height <= page.height * UNDER_A_CHAPTER else shelf.breakable()
        caption = caption and caption._replace(label="")


class BrowserPrint(NamedTuple):
    """How a browser is to print a table: its blocks, and the ems that the widest line needs."""

    blocks: list[Table]
    ems: float
    panel_beside: bool


def for_browser_print(table: Table, style: Style) -> BrowserPrint:
    """Split a table into blocks that a browser can print upright, in type of 8 points or more."""
    width = (BROWSER_EMS - 1) / _WIDEST_FONT * em(_BROWSER_SIZE)
    fitter = Fitter(Page.of_text_block(width, math.inf), style, (_BROWSER_SIZE,), rigid=True)
    table = fitter.with_long_figures_cut(with_short_heads(table, style))
    needs = fitter.needs(table)
    blocks = [piece.table for piece in fitter.column_blocks(table, needs, _BROWSER_SIZE)]
    widest = max(map(least_ems, map(fitter.needs, blocks) if len(blocks) > 1 else [needs]))
    panel = least_ems(fitter.needs(table.panel)) + 2 if table.panel else 0
    is_beside = len(blocks) == 1 and (widest + panel) * _WIDEST_FONT + 1 <= BROWSER_EMS
    widest = widest + panel if is_beside else max(widest, panel)
    return BrowserPrint(blocks, round(widest * _WIDEST_FONT + 1, 1), is_beside)
