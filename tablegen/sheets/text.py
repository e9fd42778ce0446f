"""Cells from text: delimited, ruled, Markdown, or lined up with spaces."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, pairwise

from tablegen.errors import TablegenError, quoted
from tablegen.sheets.cells import Kind, has_digit, kind_of
from tablegen.sheets.numerals import read_printed
from tablegen.sheets.sheet import Contents, Limit, Line, Sheet
from tablegen.sheets.spaced import BARS, RULE, read_spaced

_SAMPLE_CHARACTERS = 8_000
_SAMPLE_LINES = 5
_STRETCH, _MOST_PROSE = 1_000, 1_000_000  # In characters.
_ITEM = re.compile(r"( *)((?:[-*+] +)+|[-*+]$)(.*)")
_DECLARED = re.compile(r'"?sep=(.)"?[ \t,;]*(?=\n)', re.IGNORECASE)  # As Excel reads it.
_CUT, _REST = (
    re.compile(r"(\t|;|  )\W{0,2}[0-9][0-9.' ]*$"),
    re.compile(r"[0-9]{3}|[0-9]{2}(?![0-9.])"),
)
_GROUPED = re.compile(r"(^|,)\W{0,3}[1-9]\d{0,2},\d{3}(\.\d+)?\W?(,|$)")
_LIST = "*"  # Stands for a nested list, among the separators.


def read_text(text: str, limit: Limit) -> Contents:
    """Read plain text as one sheet, whether it is CSV, Markdown, ruled with bars, or lined up
    with spaces."""
    if text.count("\n") > limit.rows:
        rows = islice(re.finditer(r"[^\s,;][^\n]*", text), limit.rows + 1)
        limit.check(sum(1 for _ in rows), 0)
    if text.startswith(">") or "\n>" in text:  # Quoted, as in Markdown or in mail.
        text = re.sub(r"(?m)^(?:> ?)+(?=[^\n]*[|\t ])", "", text)
    if declared := _DECLARED.match(text):
        text, separator = text[declared.end() :], declared[1]
    else:
        separator = _separator(_from_the_figures(text))
    if separator == " ":
        limit.check(0, sum(1 for _ in islice(re.finditer(r"\S+", text), limit.cells + 1)))
        return read_spaced(text)
    limit.check(0, text.count(separator))
    return Contents([Sheet("", _split(text, separator), separator=separator)])


def _from_the_figures(text: str) -> str:
    """Return the text from the first stretch of it that is at least half as rich in digits as any.

    The separator is judged from there, so prose before a table or a reference after it has no say.
    """
    starts = range(0, min(len(text), _MOST_PROSE), _STRETCH)
    digits = [sum(map(text[k : k + _STRETCH].count, "0123456789")) for k in starts]
    start = next((k for k, x in zip(starts, digits, strict=True) if 2 * x >= max(digits)), 0)
    return text[text.rfind("\n", 0, start) + 1 :] if 2 * start > _SAMPLE_CHARACTERS else text


def _separator(text: str) -> str:
    """Return the separator that leaves most of a text's cells as numbers and dates. A single
    column gives a new line."""
    # However wide the table is, the sample reaches past its heads.
    sample = "\n".join(x[:_SAMPLE_CHARACTERS] for x in text.split("\n", _SAMPLE_LINES)[:-1])
    sample = max(text[:_SAMPLE_CHARACTERS], sample, key=lambda x: x.count("\n"))
    if _is_one_column(sample):
        return "\n"
    if all(x.count("=") == 1 and re.match(r"[\w ]+=", x) for x in sample.split("\n") if x.strip()):
        return "="
    scores = {x: _score(_split(sample, x)) for x in "\t;|,*" if x in sample or x in "|*"}
    best = max(scores, key=scores.__getitem__)
    # Spaces also split "1 234", so they win only where a delimiter does far worse. They can make no
    # more numbers than there are words.
    is_clear = 2 * scores[best] >= len(sample.split())
    if scores[best] > 0 and (
        is_clear or 2 * scores[best] >= _score(read_spaced(sample).sheets[0].lines)
    ):
        return best
    return " "


def _are_timed(lines: list[str]) -> bool:
    """Return whether lines such as 1,100 and 2,250 could each be a rising time and an amount."""
    pairs = [re.fullmatch(r"([0-9]+)[, ]([1-9][0-9.]*)", x) for x in lines]
    times = [int(pair[1][:9]) for pair in pairs if pair]
    return len(times) == len(lines) and times == sorted(set(times))


def _is_one_column(sample: str) -> bool:
    """Whether most lines of a text are one number each, as 1,100 is, and nothing shows that they
    are two."""
    lines = [line.strip() for line in sample.split("\n") if line.strip()]
    is_number = [kind_of(line.strip('"')) == Kind.NUMBER for line in lines]
    numbers = [line for line, whole in zip(lines, is_number, strict=True) if whole]
    others = [x for x, whole in zip(lines, is_number, strict=True) if not whole and has_digit(x)]
    if not numbers or any(re.fullmatch(r"[^\s,]+[, ]+[-+(]?[0-9.]+\)?", x) for x in others[-1:]):
        return False
    head = lines[is_number.index(True) - 1] if not is_number[0] else ""
    if "," in head and all(x.count(",") == head.count(",") for x in numbers):
        return False
    several = (len(_split(x, ",")[0].cells) > 2 or re.search(r"[\t;|]| {2}", x) for x in others)
    return (
        len(numbers) > sum(map(bool, several))
        and len(numbers) >= len(others)
        and not _are_timed(numbers)
    )


def _score(lines: Sequence[Line]) -> int:
    """Score one way to split a text: its cells that are numbers or dates, less those that seem
    to hold parts of several."""
    rows = [line.cells for line in lines if sum(map(bool, line.cells)) > 1]
    cells = [cell for row in rows for cell in row]
    # A comma that follows a wider gap and some digits may be inside a number.
    cuts = sum(bool(_CUT.search(x) and _REST.match(y)) for row in rows for x, y in pairwise(row))
    return -3 * cuts + sum(
        1
        if kind_of(cell) in (Kind.NUMBER, Kind.DATE, Kind.PERIOD)
        else -bool(re.search(r"[0-9][^a-z]*[\s;|,][^a-z]*[0-9]", cell[:200]))
        for cell in cells
    )


def _split(text: str, separator: str) -> list[Line]:
    if separator in ("|", _LIST):
        return list(_barred(text)) if separator == "|" else _listed(text)
    if separator == "\n":
        return _numbered([x.strip().strip('"')] for x in text.split("\n"))
    try:
        file = io.StringIO(text)
        return _numbered(csv.reader(file, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:  # A stray quotation mark must not swallow the rows after it.
        return _numbered(_lenient(line, separator) for line in text.split("\n"))


def _numbered(rows: Iterable[list[str]]) -> list[Line]:
    lines = (Line(number, tuple(map(str.strip, row))) for number, row in enumerate(rows, 1) if row)
    return [line for line in lines if any(line.cells)]


def _lenient(line: str, mark: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=mark, skipinitialspace=True, strict=True), [])
    except csv.Error:
        return [cell.strip('" ') for cell in line.split(mark)]


def _barred(text: str) -> Iterator[Line]:
    lines = [line.strip() for line in text.split("\n")]
    barred = [line for line in lines if re.search(f"[{BARS}]", line)]
    framed = 2 * sum(line[0] in BARS for line in barred) > len(barred)
    for number, line in enumerate(lines, 1):
        if not RULE.fullmatch(line):
            inner = line[1:] if framed and line[0] in BARS else line
            cells = re.split(rf"(?<!\\)[{BARS}]", inner)
            yield Line(number, tuple(map(_unmarked, cells)))


def _listed(text: str) -> list[Line]:
    """Read a nested Markdown list as lines: each outer item is a row, and the items inside it
    are its cells."""
    rows: list[tuple[int, list[str]]] = []
    outer = None  # The indent of the row that is open.
    for number, raw in enumerate(text.expandtabs(4).split("\n"), 1):
        item = _ITEM.fullmatch(raw)
        if item and outer is not None and len(item[1]) > outer:
            rows[-1][1].append(_unmarked(item[3]))
        elif item:
            is_empty = not item[3].strip() and len(item[2].split()) == 1
            rows.append((number, [] if is_empty else [_unmarked(item[3])]))
            outer = len(item[1])
        elif raw.strip() and raw.startswith(" ") and outer is not None and rows[-1][1]:
            rows[-1][1][-1] += f" {_unmarked(raw)}"
        elif raw.strip():
            rows.append((number, [_unmarked(raw)]))
            outer = None
    return [Line(number, tuple(cells)) for number, cells in rows]


def _unmarked(cell: str) -> str:
    """Return a cell's text without Markdown's emphasis, escapes and formula marks, or a run of
    leader dots."""
    cell = re.sub(r"^(\*\*|__|\*|_|`)(.+)\1$", r"\2", re.sub("^#+ ", "", cell.strip()).strip())
    cell = re.sub(r"(?<!\\)\$+([^$]+)\$+", r"\1", cell)  # One on its own is a dollar sign.
    return re.sub(r"\\(?=\W|_)|\.{3,}", "", cell).strip()


def split_amounts(text: str) -> list[str]:
    """Split a typed list such as "-1000, 300, 400". Refuse one in which a comma may group thousands."""
    text = text.strip().strip("[]{}")
    if ";" in text or "," not in text:
        return text.split(";" if ";" in text else None)
    by_commas, by_gaps = re.split(r",\s*", text), re.split(r",\s+", text)
    is_grouped = len(by_gaps) > 1 and all(read_printed(x, ".") for x in by_gaps)
    is_cut = any(re.match(r"0\d", x) for x in by_commas)
    if is_grouped and is_cut:
        return by_gaps
    if is_cut or (is_grouped and by_gaps != by_commas):
        raise TablegenError(
            f"in {quoted(text)} a comma could part two amounts or group thousands;"
            " write 1000 for 1,000, or put semicolons between the amounts"
        )
    return by_commas


def cut_by_a_comma(head: Line | None, body: Sequence[Line]) -> Line | None:
    """Return the first of a CSV table's rows in which a comma seems to have cut a number in two."""
    rows = [x for x in body if len(x.filled()) > 1 and any(map(has_digit, x.cells))]
    shortest = min((len(x.cells) for x in rows), default=0)
    usual = len(head.cells) if head else shortest
    for line in (x for x in rows if len(x.cells) != usual):
        is_long = head is not None and any(map(has_digit, line.cells[usual:]))
        if is_long and re.match(r"\d", line.cells[-1] or "0"):
            return line
        if len(line.cells) > shortest and _GROUPED.search(",".join(line.cells[1:])):
            return line
    return None
