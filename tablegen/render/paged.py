"""Tables fitted to a page: the type size, the column widths, and where a wide table splits."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product
from typing import NamedTuple

from tablegen.document import Column, Marked, Math, Row, Style, Table, Text
from tablegen.render.figures import by_column, group_starts, is_figures, padding, spanners, styled
from tablegen.render.measure import Page, em, ems, line_count, text_ems, unbreakable_ems

_SIZES = (10.0, 9.0, 8.5, 8.0)
_SMALL_SIZES = (7.5, 7.0)
_SMALL_PAGE = 200_000  # Square points of text block, about B5's. Below it the small sizes are used.
_LEADING, _TIGHT_LEADING = 1.3, 1.12
_LEAST_GAP, _BOOK_GAP, _ARTICLE_GAP = 0.9, 4.0, 1.8  # Between columns, in ems.
_GUTTER = 20.0  # Between tables that stand side by side.
_GROUP_GAP = 0.45  # Of a line.
_CAPTION_SIZE, _CAPTION_LINE = 10.0, 16.0
_BETWEEN_BANDS = 30.0
_LEAST_ROWS = 4  # On the page where a table starts, and on that where it ends.
_LONGEST_RUN = 25  # Lines of one long number that are kept on a page together.
WIDEST_HEAD = 24.0
_AS_ZEROS = str.maketrans("123456789", "0" * 9)


class SpacedRow(NamedTuple):
    """A row, under a gap of so many points. Each cell has the ems after it that line up the points."""

    cells: tuple[tuple[str | Text, float], ...]
    gap: float


@dataclass(frozen=True)
class TablePiece:
    """A table, or a block of one, that is no wider than the page."""

    table: Table
    widths: tuple[float, ...]
    size: float
    pitch: float
    gap: float

    @property
    def width(self) -> float:
        return sum(self.widths) + self.gap * (len(self.widths) - 1)

    @property
    def stacked(self) -> bool:
        """Whether any cell holds a displayed formula."""
        spans = (span for row in self.table.rows for cell in row for span in cell)
        return not self.table.grouped and any(isinstance(x, Math) and x.display for x in spans)

    @property
    def row_gap(self) -> float:
        """Rows of words and formulas need air; rows of figures have it between groups."""
        if self.table.grouped and all(map(is_figures, self.table.columns)):
            return 0.0
        return self.size * (0.8 if self.stacked else 0.3)

    def spanners(self) -> Iterator[tuple[Text, int, int, float]]:
        """Yield each spanner's text, its first column, its number of columns, and its width."""
        for text, run in spanners(self.table.columns):
            width = sum(self.widths[k] for k in run) + self.gap * (len(run) - 1)
            yield text, run.start, len(run), width

    def runs(self) -> list[list[SpacedRow]]:
        """Return the rows in runs that a page break must not split.

        A run is a group of figures or one long number, but no fewer than a few rows start or end
        the table.
        """
        columns = []
        for column, cells in zip(self.table.columns, by_column(self.table), strict=True):
            columns.append(list(zip(cells, (x / 2 for x in padding(column, cells)), strict=True)))
        runs: list[list[SpacedRow]] = []
        for gap, row in zip(group_starts(self.table), zip(*columns, strict=True), strict=True):
            runs_on = bool(runs) and row[0][0] == () and len(runs[-1]) < _LONGEST_RUN
            if gap or not runs or not (self.table.grouped or runs_on):
                runs.append([])
            runs[-1].append(SpacedRow(row, self.group_gap * gap))
        while len(runs) > 1 and len(runs[0]) < _LEAST_ROWS:
            runs[:2] = [runs[0] + runs[1]]
        while len(runs) > 1 and len(runs[-1]) < _LEAST_ROWS:
            runs[-2:] = [runs[-2] + runs[-1]]
        return runs

    @property
    def group_gap(self) -> float:
        return self.pitch * _GROUP_GAP if self.table.grouped else 0.0

    def height(self, style: Style) -> float:
        return self.head_height(style) + self.body_height(sum(group_starts(self.table)))

    def wrapped_height(self, style: Style) -> float:
        """Return the height of a table whose cells may wrap. A displayed formula is two lines."""
        lines = sum(
            max(
                1 + self.stacked,
                *(
                    line_count(x, style, self.size, width)
                    for x, width in zip(row, self.widths, strict=True)
                ),
            )
            for row in self.table.rows
        )
        return self.height(style) + (lines - len(self.table.rows)) * self.pitch

    def body_height(self, gaps: int) -> float:
        return len(self.table.rows) * (self.pitch + self.row_gap) + gaps * self.group_gap

    def head_height(self, style: Style) -> float:
        def lines(text: Text | str, width: float) -> int:
            return line_count(text, style, self.size, width)

        pairs = zip(self.table.columns, self.widths, strict=True)
        heads: float = max(
            lines(x.label, width) + max(1, lines(x.head, width)) for x, width in pairs
        )
        heads += max((lines(text, width) + 0.5 for text, _, _, width in self.spanners()), default=0)
        return heads * self.size * 1.3 + 22


class Band(NamedTuple):
    """One piece, which may run over pages, or several side by side, which fit on one."""

    pieces: tuple[TablePiece, ...]
    width: float
    caption: Text
    notes: tuple[Text, ...]
    whole: bool  # Short enough to be kept on one page.
    with_next: bool = False  # The next band has more columns of the same table, on the same page.

    @property
    def least_width(self) -> float:
        return _side_by_side(self.pieces)


def _side_by_side(pieces: Sequence[TablePiece]) -> float:
    return sum(piece.width + _GUTTER for piece in pieces) - _GUTTER


def stacked_bands(bands: Sequence[Band]) -> list[Band]:
    """A table's blocks of columns on one page, with its caption over them and its notes beneath."""
    first, *middle, last = bands
    last = last._replace(caption=(), width=max(x.width for x in bands))
    upper = [first, *(x._replace(caption=()) for x in middle)]
    return [*(x._replace(notes=(), with_next=True, width=last.width) for x in upper), last]


class Need(NamedTuple):
    """A column's width in ems: the least that it can take, and what it would like."""

    least: float
    natural: float


def least_ems(needs: Sequence[Need]) -> float:
    """Return the narrowest that a table of these columns can be."""
    return sum(need.least for need in needs) + _LEAST_GAP * (len(needs) - 1)


@dataclass(frozen=True)
class Fitter:
    """Fits tables to one kind of page, in the largest of `sizes` that will do."""

    page: Page
    style: Style
    sizes: tuple[float, ...]
    above: float = 0.0  # The height to leave for titles.
    fill: bool = False  # A table spreads across its page, as in a book.
    folds: int = 3  # The most parts, side by side, into which a long table may be folded.
    several: bool = False  # Tables run on, and are closed up if two will then go on a page.
    roomy: bool = False  # Lines and columns are never closed up.
    rigid: bool = False  # No line can break inside a formula or a word.

    @staticmethod
    def type_sizes(page: Page, fill: bool) -> tuple[float, ...]:
        """Return the sizes of type that suit tables on this page, largest first."""
        small = _SMALL_SIZES if page.width * page.height < _SMALL_PAGE else ()
        return (*(_SIZES if fill else _SIZES[1:]), *small)

    def room(self, caption: Text, notes: Sequence[Text], width: float) -> float:
        """The height that a page leaves for a table whose caption is set to this width."""
        room = self.page.height - self.above
        room -= _CAPTION_LINE * math.ceil(self._caption_width(caption) / width)
        for note in notes:
            room -= 8 + 11 * math.ceil(text_ems(note, self.style) * 9 / self.page.width)
        return room

    def _caption_width(self, caption: Text) -> float:
        return text_ems(caption, self.style) * _CAPTION_SIZE * 1.05

    def band(self, table: Table, pieces: Sequence[TablePiece], whole: bool = True) -> Band:
        width = max(_side_by_side(pieces), self._caption_width(table.caption))
        width = self.page.width if self.fill or not whole else min(width, self.page.width)
        return Band(tuple(pieces), width, table.caption, table.notes, whole)

    def bands(self, table: Table) -> list[Band]:
        """Return the table on one page if it can be, or else in as many bands as it needs."""
        table = self.with_long_figures_cut(table)
        room, needs = self.room(table.caption, table.notes, self.page.width), self.needs(table)
        if self.folds and (pieces := self.on_one_page(table, needs, room)):
            # Each of two tables has its own caption and notes, under the page's one title.
            half = room - (self.page.height - self.above + _BETWEEN_BANDS) / 2
            if self.several and len(pieces) == 1:
                pieces = (self._closed_up(pieces[0], half) or pieces[0],)
            return [self.band(table, pieces)]
        if table.groups and (pages := self._in_two_columns(table, needs, room)):
            return [self.band(table, pieces) for pieces in pages]
        panel = table.panel and replace(self._folded_panel(table.panel), caption=table.caption)
        return [*(self.bands(panel) if panel else ()), *self._in_blocks(table, needs, room)]

    def _in_blocks(self, table: Table, needs: Sequence[Need], room: float) -> list[Band]:
        """Return a band for each block of columns, with each kept on one page where it can be."""
        blocks = self.column_blocks(table, needs)
        if not table.grouped:  # Its cells may wrap, so its height is known only roughly.
            few = len(table.rows) <= 10
            short = (few and x.wrapped_height(self.style) <= 0.8 * room for x in blocks)
            return [self.band(table, [x], whole) for x, whole in zip(blocks, short, strict=True)]
        if self.folds and not self.fill and len(blocks) > 1:
            wide = replace(self, fill=True, sizes=self.type_sizes(self.page, fill=True))
            if stacked := wide.one_under_another(blocks, room):
                return stacked_bands([self.band(table, [x]) for x in stacked])
        bands = []
        for piece in blocks:
            halved = self._squeezed(piece, room / 2 - 14) if self.fill and len(blocks) > 1 else None
            fitted = halved or self._closed_up(piece, room)
            bands.append(self.band(table, [fitted or piece], whole=bool(fitted)))
        return bands

    def one_under_another(self, blocks: Sequence[TablePiece], room: float) -> list[TablePiece]:
        """Return all the blocks in the largest type that lets them share a page, or else nothing."""
        share = (room + _BETWEEN_BANDS) / len(blocks) - _BETWEEN_BANDS
        needs = [self.needs(x.table) for x in blocks]
        for size in self.sizes:
            pieces = (
                self._piece(x.table, need, size, self.page.width)
                for x, need in zip(blocks, needs, strict=True)
            )
            fitted = [short for x in pieces if x and (short := self._squeezed(x, share))]
            if len(fitted) == len(blocks):
                return fitted
        return []

    def _closed_up(self, piece: TablePiece, room: float) -> TablePiece | None:
        """Return the piece in the largest type, up to its own, that makes it no taller than `room`."""
        smaller = (replace(piece, size=size) for size in self.sizes if size < piece.size)
        return next(filter(None, (self._squeezed(x, room) for x in (piece, *smaller))), None)

    def needs(self, table: Table) -> list[Need]:
        """Return the widths that the columns need, for their cells, their heads and their spanners."""
        needs = list(map(self._need, table.columns, by_column(table)))
        for text, run in spanners(table.columns):
            have = sum(needs[k].least for k in run) + _LEAST_GAP * (len(run) - 1)
            wanted = min(text_ems(text, self.style), 12) + 0.2
            wanted = max(wanted, self._unbreakable(text)) if self.rigid else wanted
            more = max(0, wanted - have) / len(run)
            for k in run:
                needs[k] = Need(needs[k].least + more, max(needs[k].least + more, needs[k].natural))
        return needs

    def _unbreakable(self, text: Text | str) -> float:
        return unbreakable_ems(text, self.style, self.rigid)

    def _need(self, column: Column, cells: Sequence[str | Text]) -> Need:
        head = min(text_ems(column.head, self.style), WIDEST_HEAD) + 0.1
        least = max(self._unbreakable(column.head), self._unbreakable(column.label))
        if not is_figures(column):
            natural = max([head, *(text_ems(cell, self.style) + 0.3 for cell in cells)])
            least = max([least, *map(self._unbreakable, cells)])
            return Need(max(least, min(natural, 9)), max(least, natural))
        if all(isinstance(span, Math) for span in column.head):
            least = max(least, head)
        least = max(self._figures_ems(column, cells) + 0.05, least, min(ems(column.label) / 2.5, 9))
        return Need(least, max(least, min(head, 8)))

    def _figures_ems(self, column: Column, cells: Sequence[str | Text]) -> float:
        """Return the width of the figures with their points in line. All digits are of one width,
        so of the figures that differ only in their digits, one is measured."""
        shapes = {x.translate(_AS_ZEROS) if isinstance(x, str) else x: x for x in cells}
        unlike = list(shapes.values())
        grouped = column.kind == "number"
        shown = (styled(x, self.style, grouped) if isinstance(x, str) else x for x in unlike)
        padded = zip(shown, padding(column, unlike), strict=True)
        return max((text_ems(x, self.style) + pad / 2 for x, pad in padded), default=0)

    def _piece(
        self, table: Table, needs: Sequence[Need], size: float, width: float
    ) -> TablePiece | None:
        gaps, unit = len(needs) - 1, em(size)
        spare = width / unit - least_ems(needs)
        if spare < self.roomy * gaps / 2:
            return None
        # Spare room goes first to the columns that need little more, so that fewest cells wrap.
        widths = [need.least for need in needs]
        order = sorted(range(len(needs)), key=lambda k: needs[k].natural - needs[k].least)
        for done, k in enumerate(order):
            more = min(needs[k].natural - needs[k].least, spare / (len(order) - done))
            widths[k] += more
            spare -= more
        gap = min(_LEAST_GAP + spare / max(gaps, 1), _BOOK_GAP if self.fill else _ARTICLE_GAP)
        return TablePiece(
            table, tuple(w * unit for w in widths), size, size * _LEADING, gap * unit * 0.99
        )

    def _squeezed(self, piece: TablePiece, room: float) -> TablePiece | None:
        """The piece with its lines closed up until it is no taller than `room`, if it can be."""
        heads, gaps = piece.head_height(self.style), sum(group_starts(piece.table))
        if len(piece.table.rows) * piece.size * _TIGHT_LEADING > room:
            return None
        while heads + piece.body_height(gaps) > room:
            piece = replace(piece, pitch=piece.pitch - 0.05)
            if self.roomy or piece.pitch < piece.size * _TIGHT_LEADING:
                return None
        return piece

    def on_one_page(
        self, table: Table, needs: Sequence[Need], room: float
    ) -> tuple[TablePiece, ...]:
        """Return the table whole, or folded into parts side by side, with any panel after it, in the
        largest type that fits one page. Return nothing if none does."""
        if not table.grouped or len(table.rows) > 300:
            return ()
        for size in self.sizes:
            width, beside = self.page.width, []
            if table.panel:
                fitter = replace(self, fill=False)
                panel = fitter._piece(table.panel, self.needs(table.panel), size, width / 3)
                # Superscripts make the panel's rows taller than their pitch.
                if panel is None or panel.height(self.style) * 1.15 > room:
                    continue
                width, beside = width - panel.width - _GUTTER, [panel]
            for folds in range(1, self.folds + 1):
                length = 5 * math.ceil(len(table.rows) / folds / 5)
                share = (width - 1.5 * _GUTTER * (folds - 1)) / folds
                parts = [table.rows[k : k + length] for k in range(0, len(table.rows), length)]
                fitted = [self._piece(replace(table, rows=x), needs, size, share) for x in parts]
                if fitted[0] and (first := self._squeezed(fitted[0], room)):
                    # Columns must stand closer to each other than to the next piece.
                    gap = min(first.gap, _GUTTER) if folds > 1 or beside else first.gap
                    return (*(replace(x, pitch=first.pitch, gap=gap) for x in fitted if x), *beside)
        return ()

    def _in_two_columns(
        self, table: Table, needs: Sequence[Need], room: float
    ) -> list[Sequence[TablePiece]]:
        """A table that is longer than a page, as a pair of columns of whole groups for each page."""
        share = (self.page.width - _GUTTER) / 2
        tried = (self._piece(table, needs, size, share) for size in (*_SIZES[1:], *_SMALL_SIZES))
        pieces = list(filter(None, tried))[:2]  # One size smaller is worth a page.
        if not pieces or len(table.rows) * pieces[0].size * _TIGHT_LEADING <= room:
            return []
        edges = [*table.groups, len(table.rows)]

        def column(piece: TablePiece, first: int, last: int) -> TablePiece | None:
            groups = tuple(edge - edges[first] for edge in edges[first:last])
            part = replace(table, rows=table.rows[edges[first] : edges[last]], groups=groups)
            return self._squeezed(replace(piece, table=part), room + self.above - _CAPTION_SIZE)

        for pages, piece in product(range(1, len(table.groups) // 2 + 1), pieces):
            # The pages are filled in turn, and the last shares what is left between its columns.
            count = len(table.groups)
            cuts = [min(k * math.ceil(count / 2 / pages), count - 2) for k in range(2 * pages - 1)]
            cuts = list(dict.fromkeys([*cuts, (cuts[-1] + count + 1) // 2, count]))
            columns = [x for ends in pairwise(cuts) if (x := column(piece, *ends))]
            if len(columns) == len(cuts) - 1:
                pitch = min(x.pitch for x in columns)
                columns = [replace(x, pitch=pitch) for x in columns]
                return [columns[k : k + 2] for k in range(0, len(columns), 2)]
        return []

    def column_blocks(
        self, table: Table, needs: Sequence[Need], size: float = 9.0
    ) -> list[TablePiece]:
        """Return the table whole if it is narrow enough, or else in blocks that each repeat the stub
        and fit the page in type of this size. Only a column that is too wide alone is set smaller."""
        natural = sum(need.natural + _LEAST_GAP for need in needs)
        for tried in self.sizes:
            piece = self._piece(table, needs, tried, self.page.width)
            if piece and (tried <= size or natural * em(tried) <= self.page.width):
                return [piece]
        stub = [k for k, column in enumerate(table.columns) if column.is_stub]
        body = [k for k in range(len(needs)) if k not in stub]

        def block(chosen: list[int], size: float) -> TablePiece | None:
            places = stub + chosen
            columns = tuple(table.columns[k] for k in places)
            piece = self._piece(table, [needs[k] for k in places], size, self.page.width)
            if piece is None:
                return None
            rows = tuple(tuple(row[k] for k in places) for row in table.rows)
            return replace(piece, table=replace(table, columns=columns, rows=rows))

        def filled(most: int) -> list[list[int]]:
            runs: list[list[int]] = [[]]
            for k in body:
                wanted = [needs[j] for j in [*stub, *runs[-1], k]]
                fits = len(runs[-1]) < most and self._piece(table, wanted, size, self.page.width)
                runs += [[]] if runs[-1] and not fits else []
                runs[-1].append(k)
            return runs

        runs = filled(len(body))
        even = filled(math.ceil(len(body) / len(runs)))  # So that no column is left on its own.
        sizes = [size * 0.9**step for step in range(60)]
        return [
            next(piece for x in sizes if (piece := block(run, round(x, 2))))
            for run in (even if len(even) == len(runs) else runs)
        ]

    def with_long_figures_cut(self, table: Table) -> Table:
        """Return the table with any number that is too long for a line continued in rows below."""
        limit = int(self.page.width / em(9) * 2 * 0.7)
        if not any(isinstance(x, str) and len(x) > limit for row in table.rows for x in row):
            return table
        columns = [
            replace(column, kind="label" if column.is_stub else "text")
            if any(isinstance(cell, str) and len(cell) > limit for cell in cells)
            else column
            for column, cells in zip(table.columns, by_column(table), strict=True)
        ]
        rows: list[Row] = []
        for row in table.rows:
            lines: list[list[str | Text]] = []
            for cell, old, new in zip(row, table.columns, columns, strict=True):
                if old == new or not isinstance(cell, str):
                    lines.append([cell])
                else:
                    text = styled(cell, self.style)
                    lines.append(
                        [(Marked(text[k : k + limit]),) for k in range(0, len(text), limit)]
                    )
            depth = max(map(len, lines))
            rows += [tuple(x[k] if k < len(x) else () for x in lines) for k in range(depth)]
        return replace(table, columns=tuple(columns), rows=tuple(rows), grouped=False)

    def _folded_panel(self, panel: Table) -> Table:
        """Return the constants in several pairs of columns, to stand above their table."""
        pair = sum(need.natural + _ARTICLE_GAP for need in self.needs(panel)) * em(9)
        across = max(1, min(int(self.page.width / pair), len(panel.rows)))
        if across == 1:
            return panel
        depth = math.ceil(len(panel.rows) / across)
        across = math.ceil(len(panel.rows) / depth)
        cells: list[Row] = [*panel.rows, *[((), ())] * depth]
        rows = [sum((cells[k + depth * j] for j in range(across)), ()) for k in range(depth)]
        name, value = panel.columns
        return replace(
            panel, columns=(replace(name, kind="text"), value) * across, rows=tuple(rows)
        )
