"""A page's words, gathered into lines and cells. Distances are in ems unless they are positions."""

import math
import re
from collections.abc import Iterable, Iterator
from operator import attrgetter
from typing import NamedTuple

from tablegen.sheets.cells import is_number
from tablegen.sheets.sheet import Box

Direction = tuple[int, int]  # In which the text runs: (1, 0) unless it is turned.
SAME_LINE = 0.3
TABLE_GAP = 4  # Rows or heads that are farther apart are not of one table.
_TOUCHING = 0.12  # Less than the thinnest space.
_SPACE = 0.45  # More than a space between words, and less than a gap between columns.
_TYPED_SPACE = 0.65  # A typewriter's space is 0.6.
_SCRIPT_SIZE = 0.9  # Of the type that a superscript or subscript belongs to.
_GROUPS = re.compile(
    r"[-−$£€]*[0-9]{1,3}( [0-9]{3})+([.,][0-9]+)?"
    r"|[-−0-9 ]*[.,](([0-9]{3} )+[0-9]{1,3}|([0-9]{4} )+[0-9]{1,4}|([0-9]{5} )+[0-9]{1,5})"
)


class Word(NamedTuple):
    """A piece of text on a PDF's page, and its position. `left`, `right` and `depth` are
    measured as the text reads, however the page is turned."""

    text: str
    left: float
    right: float
    depth: float  # Of the baseline, downwards.
    size: float
    box: Box

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def centre(self) -> float:
        return (self.left + self.right) / 2

    def joined(self, other: "Word", between: str) -> "Word":
        ours, theirs = self.box, other.box
        box = (
            min(ours[0], theirs[0]),
            min(ours[1], theirs[1]),
            max(ours[2], theirs[2]),
            max(ours[3], theirs[3]),
        )
        text, right = self.text + between + other.text, max(self.right, other.right)
        return Word(text, self.left, right, self.depth, self.size, box)


RowOfWords = list[Word]


def with_scripts(words: Iterable[Word]) -> Iterator[Word]:
    """Yield the words, with each superscript or subscript joined to the word before it after ^
    or _."""
    base = script = None
    for word in words:
        if base and _is_script(word, base, script):
            if script and (script.depth < base.depth) == (word.depth < base.depth):
                script = script.joined(word, " " * _is_apart(script, word))
            else:
                base, script = _scripted(base, script), word
        else:
            if base:
                yield _scripted(base, script)
            base, script = word, None
    if base:
        yield _scripted(base, script)


def _is_script(word: Word, base: Word, script: Word | None) -> bool:
    return (
        word.size < _SCRIPT_SIZE * base.size
        and _TOUCHING / 2 < abs(word.depth - base.depth) / base.size < _TYPED_SPACE
        and base.left < word.left < (script or base).right + _SPACE * base.size
    )


def _scripted(base: Word, script: Word | None) -> Word:
    if script is None:
        return base
    bare = re.fullmatch(r"\w+|\(.*\)|[*∗†‡§]+", script.text)
    text = script.text.replace("∗", "*") if bare else f"({script.text})"
    whole = base.joined(script._replace(text=text), "^" if script.depth < base.depth else "_")
    # One figure over another is a fraction, as in 2 1/2%.
    return whole._replace(text=re.sub(r"(?<=[0-9])\^([0-9]+)_([0-9]+)$", r" \1/\2", whole.text))


def _is_apart(word: Word, following: Word) -> bool:
    return following.left - word.right > _TOUCHING * word.size


def in_lines(words: Iterable[Word]) -> list[list[Word]]:
    """Sort words into lines from the top of the page, each from the left."""
    lines: list[list[Word]] = []
    depth, size = -math.inf, 0.0
    for word in sorted(words, key=attrgetter("depth")):
        if word.depth != depth and word.depth - depth >= SAME_LINE * min(word.size, size):
            lines.append([])
        lines[-1].append(word)
        depth, size = word.depth, word.size
    return [sorted(line, key=attrgetter("left")) for line in lines]


def in_cells(line: list[Word]) -> list[Word]:
    """Join a line's words into cells. Words a space apart are one cell, but numbers are only if
    they are the groups of one number."""
    cells = [line[0]]
    for word in line[1:]:
        last = cells[-1]
        gap = (word.left - last.right) / max(last.size, word.size)
        if gap > _TYPED_SPACE and last.text not in ("$", "£", "€"):
            cells.append(word)
        elif gap < _TOUCHING:
            cells[-1] = last.joined(word, "")
        elif _belong_together(last.text, word.text, gap):
            cells[-1] = last.joined(word, " ")
        else:
            cells.append(word)
    return cells


def _belong_together(text: str, following: str, gap: float) -> bool:
    is_decimal = is_number(following) and not re.search("[/¼-¾⅐-⅞]", following)
    if not (is_number(text) and is_decimal):
        return gap < _SPACE or not is_decimal or not re.search("[0-9]$", text)
    return gap < _SPACE and bool(_GROUPS.fullmatch(f"{text} {following}"))
