"""The frozen document that books, audits, reports and errata lists all become.

Every number in it is finished text. Renderers set it and do no arithmetic.
"""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from tablegen.errors import TablegenError
from tablegen.formula.parse import Formula, parse


class Math(NamedTuple):
    formula: Formula
    display: bool = False
    whole: bool = False  # No line may break inside it. None ever does inside a displayed one.


class Figure(NamedTuple):
    """A number in running text, as a plain decimal, so that it takes the book's decimal mark."""

    text: str


class Sum(str):
    """A plain decimal whose thousands are grouped even in a book that groups no others."""


class Strong(NamedTuple):
    text: str


class Marked(NamedTuple):
    """Characters to set just as they are, on one line, with the positions of any wrong ones."""

    text: str
    wrong: frozenset[int] = frozenset()
    severity: str = ""
    note: str = ""


class Input(NamedTuple):
    """A value of an axis, as a cell to change in a live workbook. Equal inputs are one cell."""

    text: str
    value: float
    axis: str
    head: str
    among: str  # The axis's values. Tables share their inputs only where these are the same.


class Live(NamedTuple):
    """A value in a live workbook. Its formula has the axis of each of its inputs in braces."""

    text: str
    formula: str
    inputs: tuple[Input, ...]
    places: int | None  # None where it is rounded to significant digits.


class Inline(NamedTuple):
    """Part of a line of an owner's own text. `text` is what `spans` say, without their markup."""

    text: str
    kind: Literal["strong", "emphasis", "code", "link", "break"]
    spans: "tuple[str | Inline, ...]" = ()
    address: str = ""


Span = str | Math | Figure | Strong | Marked | Input | Live | Inline
Text = tuple[Span, ...]
NO_VALUE = ""
DECIMAL_MARKS = [".", ","]
GROUPINGS = ["", " ", ",", ".", "'"]


def math(source: str, display: bool = False) -> Math:
    return Math(parse(source, relations=True), display)


def prose(text: str) -> Text:
    """Our own words, with formulas between backticks. A user's text never comes through here."""
    parts = text.split("`")
    return tuple(
        math(part)._replace(whole=True) if k % 2 else part for k, part in enumerate(parts) if part
    )


def printable(text: str) -> str:
    """Without control characters, which no format can show and a terminal would obey."""
    if text.isprintable():
        return text
    hidden = ("Cc", "Cs", "Cn", "Zl", "Zp")
    return "".join(" " if unicodedata.category(c) in hidden else c for c in text)


def joined(between: str, texts: Sequence[Text]) -> Text:
    return tuple(span for text in texts for span in (between, *text))[1:]


def plain(text: Text | str) -> str:
    if isinstance(text, str):
        return text
    return "".join(
        span
        if isinstance(span, str)
        else span.formula.source
        if isinstance(span, Math)
        else span[0]
        for span in text
    )


@dataclass(frozen=True)
class Column:
    """A `number` or `key` column holds plain decimals; a `text` column holds Text.

    `key` and `label` (a text column that names its row) are the stub, and repeat in every block of
    a split table. `label` over `head` is the user's own name for the column.
    """

    head: Text
    kind: Literal["number", "key", "label", "text"] = "number"
    label: str = ""
    spanner: Text = ()

    @property
    def is_stub(self) -> bool:
        return self.kind in ("key", "label")

    @property
    def full_head(self) -> Text:
        """With its spanner, for formats that have one line of heads: 'g = 2%' or 'a_m, m = 12'."""
        is_value = len(self.head) == 1 and isinstance(self.head[0], Figure)
        return joined(" = " if is_value else ", ", [x for x in (self.spanner, self.head) if x])


Row = tuple[str | Text, ...]


@dataclass(frozen=True)
class Table:
    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    caption: Text = ()
    notes: tuple[Text, ...] = ()
    panel: "Table | None" = None  # Constants, set beside the table where there is room.
    grouped: bool = False  # Rows in groups of five.
    rule: Text = ()  # The note that states the rounding rule, which a page's foot may state instead.
    down: str = ""  # The axis that the first column holds, which names each row's address.
    own_page: bool = False  # On paper it is set as a page of a book is, and no other shares it.
    groups: tuple[int, ...] = ()  # The rows that open groups, such as years, in place of fives.
    settings: tuple[Input, ...] = ()  # In a live workbook, what holds for the whole table.
    short: Text = ()  # Where the caption defines a formula, the caption without the definition.


@dataclass(frozen=True)
class Heading:
    text: Text


@dataclass(frozen=True)
class Paragraph:
    text: Text


@dataclass(frozen=True)
class Bullets:
    items: tuple[Text, ...]


@dataclass(frozen=True)
class Passage:
    """A block of an owner's own text. A list holds items, and an item or a quote holds passages.

    `number` is the level of a heading, or the number of an item in a numbered list.
    """

    kind: Literal["paragraph", "heading", "code", "rule", "list", "item", "quote"]
    text: Text = ()
    children: "tuple[Passage, ...]" = ()
    number: int | None = None

    def paragraphs(self) -> Iterator[Text]:
        """Yield each run of its text, for a format that has no lists or quotes."""
        inner = [text for child in self.children for text in child.paragraphs()]
        if self.kind == "item" and inner:
            inner[0] = ("• " if self.number is None else f"{self.number}. ", *inner[0])
        yield from filter(None, [self.text, *inner])


@dataclass(frozen=True)
class Display:
    math: Math


@dataclass(frozen=True)
class LineChart:
    """Named lines over the same `x`. Charts are drawn from floats, and print no result."""

    caption: Text
    x: tuple[float, ...]
    lines: tuple[tuple[str | Text, tuple[float, ...]], ...]
    x_label: str = "rate, %"
    y_label: str = "error"


@dataclass(frozen=True)
class HeatMap:
    caption: Text
    rates: tuple[str, ...]
    axis: str
    steps: tuple[str, ...]
    errors: tuple[tuple[float, ...], ...]  # A row for each step.
    tolerance: float | None = None  # The size of error at which a line is drawn.
    error_label: str = "error"


Chart = LineChart | HeatMap
Block = Heading | Paragraph | Bullets | Display | Table | Chart


@dataclass(frozen=True)
class Section:
    """One page of a site. `part` groups sections in the contents, and `short` names it there."""

    slug: str
    title: Text
    blocks: tuple[Block, ...]
    part: str = ""
    short: Text = ()
    rate: str = ""  # In percent, on a page that is all at one rate.


@dataclass(frozen=True)
class Style:
    """`words` are the user's own phrases, by key, in place of the language's."""

    paper: str = "a4"
    landscape: bool = False
    decimal_mark: str = "."
    grouping: str = ""
    language: str = "en"
    words: tuple[tuple[str, str], ...] = ()

    def __post_init__(self) -> None:
        if self.decimal_mark not in DECIMAL_MARKS or self.grouping not in GROUPINGS:
            raise TablegenError(
                "the decimal mark is a point or a comma; grouping is one of those, a space or '"
            )
        if self.grouping == self.decimal_mark:
            raise TablegenError(
                f"'{self.grouping}' is also the decimal mark; group with another sign"
            )


@dataclass(frozen=True)
class Document:
    """A `book` has a title page and a page for each section. An `article` runs on, under its title.
    A `sheet` is one table or a few, and shows a title only if the user gave it one."""

    title: str
    sections: tuple[Section, ...]
    kind: Literal["book", "article", "sheet"] = "sheet"
    subtitle: str = ""
    author: str = ""
    preface: tuple[Passage, ...] = ()
    footer: str = ""
    style: Style = Style()
    title_page: bool = True  # This and `contents` are for a book on paper.
    contents: bool = True

    def blocks(self) -> list[Block]:
        return [block for section in self.sections for block in section.blocks]

    def tables(self) -> list[Table]:
        return [block for block in self.blocks() if isinstance(block, Table)]

    def titled(self, title: str | None) -> "Document":
        """Under the user's title, if there is one. On a sheet it heads the first section."""
        if title is None or (self.kind == "sheet" and not title):
            return self
        if self.kind != "sheet":
            return replace(self, title=title)
        first, *others = self.sections
        if first.title and not self.shows_title:
            first, others = Section("title", (), ()), [first, *others]
        return replace(self, title=title, sections=(replace(first, title=(title,)), *others))

    @property
    def shows_title(self) -> bool:
        return self.kind != "sheet" or self.sections[0].title == (self.title,)


def block_kind(block: object) -> str:
    """The name by which templates tell blocks apart."""
    return "Chart" if isinstance(block, Chart) else type(block).__name__


def stub_column(head: str) -> Column:
    """Words that name each row. Here and below, a head may have formulas between backticks."""
    return Column(prose(head), "label")


def text_column(head: str) -> Column:
    return Column(prose(head), "text")


def number_column(head: str) -> Column:
    return Column(prose(head))


def text_table(
    columns: Sequence[Column], rows: Sequence[Row], caption: Text = (), notes: Sequence[str] = ()
) -> Table:
    return Table(tuple(columns), tuple(rows), caption, tuple(map(prose, notes)))
