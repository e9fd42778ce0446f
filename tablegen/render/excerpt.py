"""A document with the middle of its long tables left out, for a glance at a result."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from tablegen.document import Block, Column, Document, Paragraph, Table

RowOrColumn = TypeVar("RowOrColumn")
_MOST_ROWS, _MOST_COLUMNS, _MOST_TABLES = 20, 12, 3
_KEPT = 5  # Rows or columns, at each end.
_GAP = ("...",)


def excerpt(document: Document) -> Document:
    """Return the document with all its words, and only the ends of each large table."""
    sections = (replace(x, blocks=_blocks(x.blocks)) for x in document.sections)
    return replace(document, sections=tuple(sections))


def _blocks(blocks: tuple[Block, ...]) -> tuple[Block, ...]:
    if len(blocks) > _MOST_TABLES and all(isinstance(x, Table) for x in blocks):
        blocks = (blocks[0], Paragraph((f"... and {len(blocks) - 1:,} more tables",)))
    return tuple(_table(x) if isinstance(x, Table) else x for x in blocks)


def _ends(items: Sequence[RowOrColumn], most: int, gap: RowOrColumn) -> tuple[RowOrColumn, ...]:
    return tuple(items) if len(items) <= most else (*items[:_KEPT], gap, *items[-_KEPT:])


def _table(table: Table) -> Table:
    if len(table.rows) <= _MOST_ROWS and len(table.columns) <= _MOST_COLUMNS:
        return table
    rows = _ends(table.rows, _MOST_ROWS, (_GAP,) * len(table.columns))
    size = f"[{len(table.rows):,} rows, {len(table.columns):,} columns; print() shows them all]"
    return replace(
        table,
        columns=_ends(table.columns, _MOST_COLUMNS, Column(_GAP)),
        rows=tuple(_ends(row, _MOST_COLUMNS, _GAP) for row in rows),
        notes=((size,), *table.notes),
        grouped=False,
    )
