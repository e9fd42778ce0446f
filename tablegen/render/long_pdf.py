"""A long PDF, set in parts that each fit in memory and then bound as one."""

import io
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from tablegen.document import Block, plain
from tablegen.progress import tracked
from tablegen.render.page_layout import LaidSection, PageLayout
from tablegen.render.shelves import Shelf

if TYPE_CHECKING:
    from pypdf import PdfReader, PdfWriter

PART_CELLS = 40_000  # Typst needs some 10 kB a cell.
_BLOCK_CELLS = 60  # A table's heads and rules, with its page, weigh about as much as this many.
_PAGE_LINK = "page:"  # How the contents, in document.typ, link to a page of another part.

# Sets these sections from this page on, and before them, from page 1, whatever opens the document.
# The last argument has the page of each section, if they are in other parts.
SetPart = Callable[[list[LaidSection], int, Mapping[str, int]], bytes]


def in_parts(layout: PageLayout, set_part: SetPart) -> bytes:
    parts = list(_parts(layout.sections))
    if len(parts) == 1:
        return set_part(layout.sections, 1, {})
    from pypdf import PdfReader, PdfWriter

    # The contents are set twice: first for their length, and last with their page numbers.
    listed = layout.document.kind == "book" and layout.document.contents
    pages = {section.slug: 0 for section in layout.sections}
    first_page = 1 + (len(PdfReader(io.BytesIO(set_part([], 1, pages))).pages) if listed else 0)
    readers = []
    for sections in tracked(parts, "Setting the PDF"):
        ungrouped = [section._replace(part="") for section in sections]
        readers.append(reader := PdfReader(io.BytesIO(set_part(ungrouped, first_page, {}))))
        titled = [section.slug for section in sections if section.slug and section.title]
        marked = _bookmarked_pages(reader)[-len(titled) :]
        pages.update((slug, first_page + k) for slug, k in zip(titled, marked, strict=False))
        first_page += len(reader.pages)
    if listed:
        readers.insert(0, PdfReader(io.BytesIO(set_part([], 1, pages))))
    writer = PdfWriter(clone_from=readers[0])
    for reader in readers[1:]:
        for page in reader.pages:
            writer.add_page(page)
    _link(writer, len(readers[0].pages))
    _bookmark(writer, layout.sections, pages, keep=listed)
    file = io.BytesIO()
    writer.write(file)
    return file.getvalue()


def _cells(block: Block | Shelf) -> int:
    bands = block.bands if isinstance(block, Shelf) else ()
    tables = [piece.table for band in bands for piece in band.pieces]
    return sum(_BLOCK_CELLS + len(table.rows) * len(table.columns) for table in tables)


def _cut(block: Block | Shelf) -> Iterator[Block | Shelf]:
    """A table that is too long for a part, as several that are not."""
    if not isinstance(block, Shelf) or block.whole or _cells(block) <= PART_CELLS:
        yield block
        return
    (band,) = block.bands
    (piece,) = band.pieces
    rows, step = piece.table.rows, max(5, PART_CELLS // len(piece.widths) // 5 * 5)
    for start in range(0, len(rows), step):
        run = replace(piece, table=replace(piece.table, rows=rows[start : start + step]))
        yield block._replace(bands=(band._replace(pieces=(run,)),))


def _parts(sections: list[LaidSection]) -> Iterator[list[LaidSection]]:
    part: list[LaidSection] = []
    held = 0
    for section in sections:
        blocks: list[Block | Shelf] = []
        for block in (run for whole in section.blocks for run in _cut(whole)):
            if held and held + _cells(block) > PART_CELLS:
                if blocks:
                    part.append(section._replace(blocks=tuple(blocks)))
                    section = section._replace(slug="")
                yield part
                part, blocks, held = [], [], 0
            blocks.append(block)
            held += _cells(block)
        part.append(section._replace(blocks=tuple(blocks)))
    yield part


def _bookmarked_pages(reader: "PdfReader") -> list[int]:
    marks = (mark for mark in reader.outline if not isinstance(mark, list))
    return [reader.get_destination_page_number(mark) or 0 for mark in marks]


def _link(writer: "PdfWriter", opening_pages: int) -> None:
    from pypdf.generic import ArrayObject, NameObject

    pages = list(writer.pages)
    for page in pages[:opening_pages]:
        for link in (x.get_object() for x in page.get("/Annots", [])):
            address = link.get("/A", {}).get("/URI", "")
            if address.startswith(_PAGE_LINK):
                target = pages[int(address.removeprefix(_PAGE_LINK)) - 1].indirect_reference
                del link["/A"]
                link[NameObject("/Dest")] = ArrayObject([target, NameObject("/Fit")])


def _bookmark(
    writer: "PdfWriter", sections: list[LaidSection], pages: Mapping[str, int], keep: bool
) -> None:
    """`keep` leaves those of the first part, which are then only the preface and the contents."""
    if not keep:
        writer.root_object.pop("/Outlines", None)
    part, parent = "", None
    for section in (x for x in sections if x.title and pages[x.slug]):
        page = writer.pages[pages[section.slug] - 1]
        if section.part != part:
            part = section.part
            parent = writer.add_outline_item(title=part, page_number=page) if part else None
        title = plain(section.short if section.rate else section.title)
        writer.add_outline_item(title=title, page_number=page, parent=parent)
