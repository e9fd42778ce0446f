"""Cells from text that is lined up with spaces, or merely parted by them."""

import re
from bisect import bisect
from collections import Counter
from itertools import pairwise

from tablegen.sheets.cells import is_figure, is_number
from tablegen.sheets.dates import readings
from tablegen.sheets.sheet import Contents, Line, Sheet

BARS = "|│┃║¦"
RULE = re.compile(rf"[-=_+:.*~\s{BARS}─-╿]*")
_MONTH = r"(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
# A date, a mixed fraction, and a number with its sign or its side of the account are one word each.
_WORD = re.compile(
    rf"(?:[0-9]{{1,2}} {_MONTH}(?= [0-9]{{4}}\b)|{_MONTH}(?: [0-9]{{1,2}},?)?) [0-9]{{4}}(?!\S)"
    r"|(?:[inm] ?= ?)?[0-9]+ [0-9]/[0-9]+ ?%"
    r"|(?:[inm] = |[$£€] +(?=[-(0-9]))?\S+(?: (?:%|€|CR|DR|[0-9]{1,2}:[0-9:]{2,5})(?!\S))?"
)
_PHRASE = re.compile(r"\S+(?: \S+)*")
PlacedText = tuple[int, int, str]


def read_spaced(text: str) -> Contents:
    """Read text whose columns are parted by spaces. Runs of lines of numbers fix the columns,
    for the heads above them too."""
    lines: list[Line] = []
    notes: list[str] = []
    heads: list[tuple[int, str]] = []
    run: list[tuple[int, str]] = []
    for number, raw in enumerate(text.split("\n"), 1):
        line = re.sub(rf"[{BARS}]|\.{{3,}}", lambda x: " " * len(x[0]), raw.expandtabs())
        line = re.sub(r"(?<=[0-9])[\u00a0\u202f\u2009](?=[0-9]{3})", "'", line)
        line = re.sub("^#{2,}(?= )", lambda x: " " * len(x[0]), line)  # A heading in Markdown.
        if RULE.fullmatch(line):
            continue
        is_body = _is_body(line, run[-1][1] if run else "")
        if run and not is_body:
            lines += _aligned(heads, run, notes)
            heads, run = [], []
        (run if is_body else heads).append((number, line))
    return Contents([Sheet("", lines + _aligned(heads, run, notes))], notes)


def _is_body(line: str, row_above: str) -> bool:
    """Whether a line of text is a row of a table's values: mostly numbers, and not the rates or
    terms over the columns."""
    words, phrases = _WORD.findall(line), _PHRASE.findall(line)
    if len(phrases) > 1 and any(map(_is_value, phrases[1:])):
        words, numbers = (
            phrases,
            list(filter(_is_value, phrases)),
        )  # A description, and its figures.
    else:
        is_prose = sum(word.endswith((",", ";")) for word in words) > 1 or words[0] == "#"
        if is_prose or not _is_mostly_numbers(words):
            return False
        numbers = list(filter(_is_value, words))
    if row_above and (is_figure(words[0]) or len(numbers) < 2 or not _is_ladder(numbers)):
        return not all(word.endswith("%") for word in numbers) or row_above.count("%") > 1
    return (
        not _is_ladder(numbers)
        or len(numbers) < len(words) - 1
        or (_is_value(words[0]) and "%" not in words[0])
    )


def _is_value(word: str) -> bool:
    return is_figure(word) or bool(readings(word))


def _is_mostly_numbers(words: list[str]) -> bool:
    return len(words) > 1 and 2 * sum(map(_is_value, words)) >= len(words)


def _between_gutters(rows: list[list[PlacedText]]) -> list[tuple[int, int]]:
    """Return the start and end of each column that blank gutters set apart, or none if one would
    hold two cells of a row."""
    columns: list[tuple[int, int]] = []
    for start, end, _ in sorted(x for row in rows for x in row):
        if columns and start < columns[-1][1] + 2:
            columns[-1] = columns[-1][0], max(columns[-1][1], end)
        else:
            columns.append((start, end))
    starts = [start for start, _ in columns]
    is_apart = all(len({bisect(starts, x[0]) for x in row}) == len(row) for row in rows)
    return columns if is_apart else []


def _is_ladder(numbers: list[str]) -> bool:
    """Whether all these numbers are short, as those in a line of rates or terms are."""
    return all(len(x.rstrip("% ").lstrip("0.,")) <= 4 for x in numbers) and len(numbers) > 0


def _spans(line: str, pattern: re.Pattern[str]) -> list[PlacedText]:
    return [(match.start(), match.end(), match[0]) for match in pattern.finditer(line)]


def _cells_of(run: list[tuple[int, str]], notes: list[str]) -> tuple[list[list[PlacedText]], bool]:
    """Split a run of numbered lines into cells, and say whether a cell may have a space inside it.

    A row that lost or gained a space is mended, and a note of that is added to `notes`.
    """
    # Where two spaces always part the columns, one space is inside a cell: 1 234.50, or 5 years.
    phrases = [_spans(line, _PHRASE) for _, line in run]
    whole = all(
        len(row) > 1
        and not any(re.search(r"[.,][0-9]+ [-0-9]*[.,]|^[0-9]+ 0?[.,]", x[2]) for x in row)
        for row in phrases
    ) and (
        len({len(row) for row in phrases}) <= len({len(_WORD.findall(x)) for _, x in run})
        or bool(_between_gutters(phrases))
    )
    rows = phrases if whole else [_spans(line, _WORD) for _, line in run]
    counts = Counter(map(len, rows))
    usual = max(counts, key=counts.__getitem__)
    model = next(row for row in reversed(rows) if len(row) == usual)
    for at, row in enumerate(rows):
        if len(row) == usual:
            model = row
        elif not (whole and _between_gutters([row, model])) and (respaced := _respaced(row, model)):
            notes.append(f"In row {run[at][0]}, {respaced[1]}.")
            rows[at] = respaced[0]
    return rows, whole


def _aligned(
    heads: list[tuple[int, str]], run: list[tuple[int, str]], notes: list[str]
) -> list[Line]:
    """Put a run of numbered lines of values, and the `heads` above it, into the same columns."""
    if not run:
        return [Line(number, _PHRASE.findall(line)) for number, line in heads]
    rows, whole = _cells_of(run, notes)
    counts = Counter(map(len, rows))
    width = max(count for count, times in counts.items() if 10 * times >= max(counts.values()))
    full = [row for row in rows if len(row) == width]
    columns = [
        (min(x[0] for x in cells), max(x[1] for x in cells)) for cells in zip(*full, strict=True)
    ]
    lined_up = all(left[1] <= right[0] for left, right in pairwise(columns))
    # No row need fill every column, as none does of debits and credits.
    if whole and len(gutters := _between_gutters(rows)) >= width:
        columns, width, lined_up = gutters, len(gutters), True
    spaced_out = lined_up and any(right[0] - left[1] > 1 for left, right in pairwise(columns))

    def by_position(spans: list[PlacedText]) -> list[str]:
        cells = [""] * width
        for start, end, word in spans:
            place = min(range(width), key=lambda k: max(columns[k][0] - end, start - columns[k][1]))
            cells[place] = f"{cells[place]} {word}".strip()
        return cells

    def head(line: str) -> list[str]:
        phrases, words = _PHRASE.findall(line), _WORD.findall(line)
        if len(phrases) == width:
            return phrases
        ends_in_keys = 1 < width <= len(words) + 1 and all(map(is_number, words[1 - width :]))
        if ends_in_keys and (width > 2 or len(words) < 3):
            return [" ".join(words[: 1 - width]), *words[1 - width :]]
        if len(words) == width:
            return words
        if spaced_out and len(phrases) > 1:
            return by_position(_spans(line, _PHRASE if len(phrases) < width else _WORD))
        return [line.strip()]

    return [Line(number, head(line)) for number, line in heads] + [
        Line(number, by_position(row) if lined_up and len(row) != width else [x[2] for x in row])
        for (number, _), row in zip(run, rows, strict=True)
    ]


def _places(word: str) -> int | None:
    """Return the decimal places of a plain number, -1 for a whole number, or None for any other
    word."""
    match = re.fullmatch("[0-9]*[.,]([0-9]+)|[0-9]+", word)
    return None if not match else len(match[1]) if match[1] else -1


def _respaced(
    row: list[PlacedText], model: list[PlacedText]
) -> tuple[list[PlacedText], str] | None:
    """Mend a row that lost a space or gained one, to match the sound row `model`. Return it with
    a note of the change, or None."""
    shape = [_places(word) for _, _, word in model]
    if None in shape:
        return None
    found = []
    for k, (start, end, word) in enumerate(row):
        if len(row) == len(model) + 1 and k:
            first, _, before = row[k - 1]
            mended = [*row[: k - 1], (first, end, before + word), *row[k + 1 :]]
            found.append((mended, f"'{before} {word}' was read as {before}{word}"))
        elif len(row) == len(model) - 1:
            for cut in range(1, min(len(word), 40)):
                left, right = word[:cut], word[cut:]
                halves = [(start, start + cut, left), (start + cut, end, right)]
                # Nothing else shows where a term ends, so it must follow the term above.
                if shape[k] != -1 or (left.isdigit() and int(left) == int(model[k][2]) + 1):
                    said = f"'{word}' was read as {left} and {right}"
                    found.append(([*row[:k], *halves, *row[k + 1 :]], said))
    fitting = [
        (mended, said)
        for mended, said in found
        if [(_places(x[2]), x[2][0] in ".,") for x in mended]
        == [(places, x[2][0] in ".,") for places, x in zip(shape, model, strict=True)]
    ]
    return fitting[0] if len(fitting) == 1 else None
