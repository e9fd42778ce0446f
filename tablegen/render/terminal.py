"""A document as plain text and as Markdown."""

import re
import textwrap
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from tablegen.document import (
    Block,
    Bullets,
    Column,
    Display,
    Document,
    Heading,
    Paragraph,
    Table,
    Text,
    plain,
)
from tablegen.render.figures import by_column, group_starts, is_figures, spanners, tails
from tablegen.render.markup import Markdown, Plain

WIDTH = 100
_GAP = "  "


def as_text(document: Document) -> str:
    words = Plain(document.style)
    parts = [] if document.kind == "sheet" else [_underlined(words(document.title), "=")]
    parts += [_text_block(paragraph, words) for paragraph in _opening(document)]
    for section in document.sections:
        parts += [_underlined(words(section.title), "-")] if section.title else []
        parts += [text for block in section.blocks if (text := _text_block(block, words))]
    # No-break spaces have done their work, and would only hinder a search of the output.
    return "\n\n".join(parts).replace("\u00a0", " ") + "\n"


def _opening(document: Document) -> list[Paragraph]:
    lines = [(line,) for line in (document.subtitle, document.author) if line]
    texts = [*lines, *(text for passage in document.preface for text in passage.paragraphs())]
    return [Paragraph(text) for text in texts if document.kind == "book"]


def _underlined(title: str, rule: str) -> str:
    return f"{title}\n{rule * min(_width(title), WIDTH)}"


def _wrapped(text: str, width: int = WIDTH) -> list[str]:
    return textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False)


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(
        0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF")
        for c in text
    )


def _text_block(block: Block, words: Plain) -> str:
    if isinstance(block, Heading | Paragraph):
        return "\n".join(_wrapped(words(block.text)))
    if isinstance(block, Bullets):
        return "\n".join("- " + "\n  ".join(_wrapped(words(x), WIDTH - 2)) for x in block.items)
    if isinstance(block, Display):
        return "    " + words.math(block.math)
    if not isinstance(block, Table):
        return ""
    return "\n\n".join("\n".join(_text_table(x, words)) for x in (block, block.panel) if x)


def _spanner(text: str, width: int) -> str:
    """Between dashes that show how far it reaches, where there is room for them."""
    spare = width - _width(text)
    if not text or spare < 4:
        return " " * spare + text
    return f"{'-' * (spare // 2 - 1)} {text} {'-' * (spare - spare // 2 - 1)}"


def _column_texts(column: Column, cells: Sequence[str | Text], words: Plain) -> list[str]:
    """Return the label, the head and then the cells, with spaces after figures to align them."""
    texts = [words.cell(cell, column) for cell in cells]
    if is_figures(column):
        texts = [text + " " * lack for text, lack in zip(texts, tails(cells), strict=True)]
    return [words(column.label), words(column.head), *texts]


def _spanned(widths: Sequence[int], run: range) -> int:
    return sum(widths[k] for k in run) + len(_GAP) * (len(run) - 1)


def _widths(
    columns: Sequence[list[str]], prose: Sequence[int], runs: Sequence[tuple[str, range]]
) -> list[int]:
    """Return each column's width. Those of `prose` give way, so that a line is not too long."""
    widths = [max(map(_width, texts)) for texts in columns]
    while prose and _spanned(widths, range(len(widths))) > WIDTH:
        widest = max(prose, key=widths.__getitem__)
        if widths[widest] <= 24:
            break
        widths[widest] -= 1
    for text, run in runs:
        widths[run[0]] += max(0, _width(text) - _spanned(widths, run))
    return widths


def _lines(cells: Sequence[str], widths: Sequence[int], prose: Sequence[int]) -> Iterator[str]:
    """Yield a row's lines. Words are wrapped and set left, and figures are set right."""
    folded = [_wrapped(cell, widths[k]) if k in prose else [cell] for k, cell in enumerate(cells)]
    for texts in zip_longest(*folded, fillvalue=""):
        spaces = (" " * (width - _width(text)) for text, width in zip(texts, widths, strict=True))
        pairs = enumerate(zip(texts, spaces, strict=True))
        yield _GAP.join(x + space if k in prose else space + x for k, (x, space) in pairs).rstrip()


def _text_table(table: Table, words: Plain) -> Iterator[str]:
    pairs = zip(table.columns, by_column(table), strict=True)
    columns = [_column_texts(column, cells, words) for column, cells in pairs]
    prose = [k for k, column in enumerate(table.columns) if not is_figures(column)]
    runs = [(words(text), run) for text, run in spanners(table.columns)]
    widths = _widths(columns, prose, runs)
    labels, heads, *rows = zip(*columns, strict=True)
    yield from _wrapped(words(table.caption))
    if runs:
        yield _GAP.join(_spanner(text, _spanned(widths, run)) for text, run in runs).rstrip()
    if any(column.label for column in table.columns):
        yield from _lines(labels, widths, prose)
    yield from _lines(heads, widths, prose)
    yield _GAP.join("-" * width for width in widths)
    for gap, row in zip(group_starts(table), rows, strict=True):
        yield from [""] * gap
        yield from _lines(row, widths, prose)
    if table.notes:
        yield ""
    for note in table.notes:
        yield from _wrapped(words(note))


def as_markdown(document: Document) -> str:
    words = Markdown(document.style)
    parts = [] if document.kind == "sheet" else [f"# {words(document.title)}"]
    parts += [_paragraph(words(paragraph.text)) for paragraph in _opening(document)]
    for section in document.sections:
        parts += [f"## {words(section.title)}"] if section.title else []
        parts += [text for block in section.blocks for text in _markdown_block(block, words)]
    return "\n\n".join(parts) + "\n"


def _paragraph(text: str) -> str:
    """At the start of a line, 1. or - would begin a list, and four spaces a block of code."""
    return re.sub(r"^(\d+(?=[.)](?: |$))|(?=[-+=]))", lambda start: start[0] + "\\", text.lstrip())


def _markdown_block(block: Block, words: Markdown) -> Iterator[str]:
    if isinstance(block, Heading):
        yield f"### {words(block.text)}"
    elif isinstance(block, Paragraph):
        yield _paragraph(words(block.text))
    elif isinstance(block, Bullets):
        yield "\n".join(f"- {_paragraph(words(item))}" for item in block.items)
    elif isinstance(block, Display):
        yield f"${words.math(block.math)}$"
    elif isinstance(block, Table):
        if plain(block.caption):
            yield _paragraph(words(block.caption))
        heads = [
            ", ".join(words(part) for part in (column.label, column.full_head) if part)
            for column in block.columns
        ]
        rules = ["---:" if is_figures(column) else ":---" for column in block.columns]
        rows = [list(map(words.cell, row, block.columns)) for row in block.rows]
        yield "\n".join(f"| {' | '.join(row)} |" for row in [heads, rules, *rows])
        yield from map(_paragraph, map(words, block.notes))
        if block.panel:
            yield from _markdown_block(block.panel, words)
