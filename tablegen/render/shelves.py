"""A shelf: what stands on one line of a page, which is a fitted table or several narrow ones."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from tablegen.document import Document, Math, Style, Table, Text
from tablegen.render.measure import TypeSizes, text_ems, text_height
from tablegen.render.paged import WIDEST_HEAD, Band, Fitter
from tablegen.render.translations import Words

SHELF_GAP = 26.0  # Between different tables that stand side by side.


class NumberedCaption(NamedTuple):
    """A table's caption in a manuscript, its line in the list of tables, and its label.

    The later blocks of a split table have no label, and repeat the number of the first.
    """

    text: Text
    listed: Text
    label: str


class Shelf(NamedTuple):
    """One band, or several narrow ones side by side, over their notes.

    `rule` and `caption` are for a fragment, which has no foot or title of its own.
    """

    bands: tuple[Band, ...]
    notes: tuple[Text, ...]
    rule: Text = ()
    new_page: bool = False
    caption: NumberedCaption | None = None

    @property
    def whole(self) -> bool:
        return self.bands[0].whole

    @property
    def with_next(self) -> bool:
        return self.bands[0].with_next

    @property
    def width(self) -> float:
        return sum(band.width for band in self.bands) + SHELF_GAP * (len(self.bands) - 1)

    def height(self, style: Style, width: float, sizes: TypeSizes) -> float:
        """Return the height of the captions, the tables and the notes, which are `width` wide."""
        caption = max(text_height(x.caption, style, sizes.caption, x.width) for x in self.bands)
        table = max(piece.height(style) for band in self.bands for piece in band.pieces)
        notes = sum(text_height(x, style, sizes.note, width) + 4 for x in self.notes)
        return caption + 4 * bool(caption) + table + notes

    def breakable(self) -> "Shelf":
        """Return the shelf free to run over a page's end, unless it has tables side by side."""
        band, *others = self.bands
        if others or len(band.pieces) > 1:
            return self
        return self._replace(bands=(band._replace(whole=False),))


def beside(left: Shelf, right: Shelf, fitter: Fitter) -> Shelf | None:
    """Return both on one shelf if they fit across the page and have the same notes, or else None."""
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
    """Return the band at this width, with no line break inside a setting such as 'tax = 40%'."""
    caption = tuple("\u00a0=\u00a0" if span == " = " else span for span in band.caption)
    return band._replace(width=width, caption=caption)


def with_short_heads(table: Table, style: Style) -> Table:
    """Return the table with each long formula of its heads and caption moved to a numbered note."""
    moved: dict[str, str] = {}

    def short(spans: Text) -> Text:
        return tuple(
            moved.setdefault(x.formula.source, f"({len(moved) + 1})")
            if isinstance(x, Math) and text_ems((x,), style) > WIDEST_HEAD
            else x
            for x in spans
        )

    columns = tuple(replace(c, head=short(c.head), spanner=short(c.spanner)) for c in table.columns)
    caption = short(table.caption)
    notes = [Words(style).text("long_formula", mark=k, formula=x) for x, k in moved.items()]
    return replace(table, columns=columns, caption=caption, notes=(*notes, *table.notes))


def for_paper(table: Table, document: Document) -> Table:
    """Return the table with short heads, and without a rounding rule that the page's foot states."""
    notes = tuple(x for x in table.notes if not (document.footer and x == table.rule))
    return with_short_heads(replace(table, notes=notes), document.style)


def shelved(bands: Iterable[Band], fitter: Fitter) -> list[Shelf]:
    """Return a shelf for each band, or for each run of them that can stand side by side."""
    shelves: list[Shelf] = []
    for shelf in (Shelf((band,), band.notes) for band in bands):
        both = beside(shelves[-1], shelf, fitter) if shelves else None
        shelves[len(shelves) - bool(both) :] = [both or shelf]
    return shelves
