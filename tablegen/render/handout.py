"""A handout, a poster or a card: tables that fill one side, centred, in the largest type that suits.

The tables are fitted in 10-point type to a page that is smaller or larger than the real one, and the
whole is then scaled to the paper. So they fold and split by the same rules as on any other page.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from tablegen.document import Bullets, Document, Section, Table, Text
from tablegen.errors import TablegenError
from tablegen.render.measure import Page, TypeSizes, text_height
from tablegen.render.paged import Band, Fitter, least_ems, stacked_bands
from tablegen.render.paper import is_card, paper_size, takes_pages
from tablegen.render.shelves import Shelf, for_paper, shelved

_SIZE = 10.0
_LARGEST_ON_A4, _SMALLEST_ON_A_CARD = 24.0, 5.0
_STEP = 0.96  # From one size that is tried to the next.
_WORTH_REARRANGING = (
    1.4  # A table is folded or split only if its type can then be this much larger.
)
_LEAST_CELL = 15.0  # In square points, at _SIZE. No table fits whose cells would have less.
_BETWEEN_SHELVES = 14.0
_A4_AREA = math.prod(paper_size("a4"))


class Handout(NamedTuple):
    """`page` is the real one. Every other length is multiplied by `scale` when it is printed."""

    page: Page
    scale: float
    sizes: TypeSizes
    title: Text
    subtitles: tuple[Text, ...]
    shelves: list[Shelf]
    notes: tuple[Text, ...]


def is_only_tables(document: Document) -> bool:
    """Say whether the document is a sheet of figures, with at most a key to their formulas."""
    tables = document.tables()
    may_be_paged = len(tables) > 1 and takes_pages(document.style.paper)
    return (
        document.kind == "sheet"
        and len(document.sections) == 1
        and all(isinstance(x, Table | Bullets) for x in document.blocks())
        and all(x.grouped and not (x.own_page and may_be_paged) for x in tables)
        and bool(tables)
    )


def handout(document: Document) -> Handout | None:
    """Return a sheet of tables on one side of its paper, or None if it needs more."""
    side = _Side(document)
    if side.cells * _LEAST_CELL * (side.least / _SIZE) ** 2 > side.page.width * side.page.height:
        return None
    plain, rearranged = side.largest(rearranged=False), side.largest(rearranged=True)
    is_worth_it = not plain or (rearranged and rearranged.scale > plain.scale * _WORTH_REARRANGING)
    return rearranged if is_worth_it else plain


class _Side:
    """One side of the document's paper, and what is to go on it."""

    def __init__(self, document: Document) -> None:
        self.document, self.style = document, document.style
        usual = Page.of(self.style, 48, "")
        # How large the paper is beside A4, by length.
        self.ratio = math.sqrt(usual.paper_width * usual.paper_height / _A4_AREA)
        margin = round(min(46 * self.ratio, min(usual[:2]) * 0.075) * min(1, 0.5 + self.ratio))
        self.page = Page(usual.paper_width, usual.paper_height, margin, margin, margin)
        self.cells = sum(len(x.rows) * len(x.columns) for x in document.tables())
        tables = [for_paper(x, document) for x in document.tables()]
        shared = [x for x in tables[0].notes if all(x in table.notes for table in tables)]
        key = [item for x in document.blocks() if isinstance(x, Bullets) for item in x.items]
        self.notes = (*key, *shared, *([(document.footer,)] if document.footer else []))
        self.tables = [
            replace(x, notes=tuple(note for note in x.notes if note not in shared)) for x in tables
        ]
        # Several tables that would need smaller type are better on more pages, if there may be more.
        self.least = _SIZE if len(tables) > 1 else Fitter.type_sizes(usual, fill=False)[-1]
        self.least = _SMALLEST_ON_A_CARD if is_card(self.style.paper) else self.least

    def _sizes(self) -> Iterator[float]:
        size = max(12.0, _LARGEST_ON_A4 * self.ratio)
        while size > self.least:
            yield size
            size *= _STEP
        yield self.least

    def largest(self, rearranged: bool) -> Handout | None:
        return next(filter(None, (self._at(size, rearranged) for size in self._sizes())), None)

    def _word_sizes(self, size: float) -> TypeSizes:
        """Words grow with the figures only so far, and are never smaller than a card's figures."""
        title = min(1.4 * size, max(14, 30 * self.ratio))
        caption = min(size, max(10, 15 * self.ratio))
        note = max(_SMALLEST_ON_A_CARD, min(0.85 * size, max(8.5, 11.5 * self.ratio)))
        return TypeSizes(*(round(x * _SIZE / size, 2) for x in (title, caption, note)))

    def _at(self, size: float, rearranged: bool) -> Handout | None:
        scale, sizes, style = size / _SIZE, self._word_sizes(size), self.style
        width, height = self.page.width / scale, self.page.height / scale
        title = self.document.sections[0].title
        subtitles = tuple((x,) for x in (self.document.subtitle, self.document.author) if x)
        words = [(title, sizes.title), *((x, sizes.caption) for x in subtitles)]
        words += [(x, sizes.note) for x in self.notes]
        height -= sum(text_height(x, style, type_size, width) + 4 for x, type_size in words if x)
        page, folds = Page.of_text_block(width, height), 4 if rearranged else 1
        fitter = Fitter(page, style, (_SIZE,), folds=folds, roomy=size > _SIZE)
        bands: list[Band] = []
        for table in self.tables:
            if not (own := self._bands(table, fitter, sizes)):
                return None
            bands += own
        shelves = shelved(bands, fitter)
        used = sum(x.height(style, width, sizes) + _BETWEEN_SHELVES for x in shelves)
        if used - _BETWEEN_SHELVES > height:
            return None
        return Handout(self.page, scale, sizes, title, subtitles, shelves, self.notes)

    def _bands(self, table: Table, fitter: Fitter, sizes: TypeSizes) -> list[Band]:
        """Return the table whole, folded, or in blocks one under another; or nothing."""
        caption = text_height(table.caption, self.style, sizes.caption, fitter.page.width)
        room, needs = fitter.page.height - caption - 4, fitter.needs(table)
        if pieces := fitter.on_one_page(table, needs, room):
            return [fitter.band(table, pieces)]
        if fitter.folds == 1 or table.panel or least_ems(needs) * _SIZE <= fitter.page.width:
            return []
        blocks = fitter.one_under_another(fitter.column_blocks(table, needs, _SIZE), room)
        return stacked_bands([fitter.band(table, [x]) for x in blocks]) if blocks else []


def too_much_for_a_card(document: Document) -> TablegenError:
    """Return the refusal of a sheet that does not fit its card, with what would fit."""
    style, tables = document.style, document.tables()

    def most(count: int, cut: Callable[[int], list[Table]]) -> int:
        def fails(kept: int) -> bool:
            key = [x for x in document.blocks() if isinstance(x, Bullets)]
            section = Section("", document.sections[0].title, (*key, *cut(kept)))
            return not handout(replace(document, sections=(section,)))

        return bisect_left(range(1, min(count, 300)), True, key=fails)

    def narrowed(table: Table, kept: int) -> Table:
        end = kept + sum(column.is_stub for column in table.columns)
        return replace(table, columns=table.columns[:end], rows=tuple(x[:end] for x in table.rows))

    rows, columns = len(tables[0].rows), sum(not x.is_stub for x in tables[0].columns)
    room = [
        (most(len(tables), lambda k: tables[:k]), len(tables), "tables"),
        (most(rows, lambda k: [replace(x, rows=x.rows[:k]) for x in tables]), rows, "rows"),
        (most(columns, lambda k: [narrowed(x, k) for x in tables]), columns, "columns"),
    ]
    cures = [f"with {kept} of its {count} {noun}" for kept, count, noun in room if kept]
    papers = (f"a{number}" for number in range(8, 2, -1))
    fitting = (x for x in papers if handout(replace(document, style=replace(style, paper=x))))
    paper = next(fitting, "")
    cures.append(f"on {paper}" if paper else "on several pages of a6 or larger")
    return TablegenError(
        f"this is too much for one side of {style.paper}, even in {_SMALLEST_ON_A_CARD:g}-point"
        f" type; it would fit {', or '.join(cures)}"
    )
