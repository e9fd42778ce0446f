"""A block's columns sorted into keys and values, and its values into series of one function."""

import math
import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from tablegen.errata import hints
from tablegen.errata.blocks import Block
from tablegen.errata.hints import Key
from tablegen.errata.numerals import (
    LOOK_ALIKES,
    Printed,
    is_blank,
    is_numberlike,
    mended,
    read_printed,
)

_LONGEST_TERM = 1200


class Source(NamedTuple):
    """Where a cell finds one of its keys. `axis` is '' until the numbers show what it is."""

    name: str
    axis: str
    column: int = -1


_HEAD_RATE = Source("head rate", "i")


@dataclass(eq=False, slots=True)
class Entry:
    row: int
    column: int  # From 0.
    text: str
    number: Printed | None  # As read, or else as most likely meant.
    spoilt: bool
    keys: dict[Source, Key | None]


@dataclass(eq=False)
class Series:
    block: Block
    column: int
    head: str
    label: str  # From a column of names, in a table with a cell a row.
    entries: list[Entry]

    @property
    def family(self) -> tuple[str, str, tuple[Source, ...]]:
        """Series that agree in this most likely hold the same function."""
        return hints.without_settings(self.head), self.label, tuple(self.entries[0].keys)


class _Column:
    def __init__(self, block: Block, place: int) -> None:
        self.block, self.place, self.mark = block, place, block.mark
        self.cells = [row.at(place) for row in block.rows]
        self.filled = [cell for cell in self.cells if cell]
        self.heads = [line.at(place) for line in block.heads]
        self.own_head = next((head for head in reversed(self.heads) if head), "")
        self.role, self.source = "", Source("", "")

    def _mostly(self, test: list[bool]) -> bool:
        return sum(test) >= 0.75 * len(test)

    def classify(self, is_first: bool) -> None:
        """As a key, a label or a value; a column of blanks or remarks gets no role."""
        sample = self.filled[:400]
        headed = bool(self.own_head) and hints.read_key(self.own_head, self.mark) is not None
        numeric = 2 * sum(
            is_numberlike(x) or bool(hints.read_key(x, self.mark)) for x in sample
        ) >= len(sample)
        if all(map(is_blank, sample)):
            return
        if not numeric and self._mostly([bool(hints.frequency(cell)) for cell in sample]):
            self.role, self.source = "key", Source("frequency", "m")
        elif not numeric and not headed:
            names = self._mostly([bool(hints.formulas_in(cell)) for cell in sample])
            repeats = 2 * len(set(sample)) <= len(sample) and 2 * len(self.filled) > len(self.cells)
            self.role = "label" if names or repeats or is_first else ""
            self.role = "value" if not self.role and any(map(is_numberlike, sample)) else self.role
        else:
            axis = "" if headed else hints.axis_named(self.own_head)
            under_rate = headed or bool(hints.percentages(self.own_head))
            self.role = "value"
            found = (hints.read_key(x, self.mark) for x in sample if is_first or not under_rate)
            keys = [key for key in found if key]
            if keys and self._is_key(keys, axis, is_first):
                axis = "i" if self._mostly([key.percent for key in keys]) else axis
                self.role, self.source = "key", Source("column", axis, self.place)

    def _is_key(self, keys: list[Key], axis: str, is_first: bool) -> bool:
        """Keys are round numbers that step evenly or repeat. Values are not."""
        values = [key.value for key in keys if key.value != math.inf]
        whole = self._mostly([x == int(x) and 0 <= x <= 100_000 for x in values])
        simple = self._mostly([(x * 240_000) % 1 == 0 for x in values])
        steps = Counter(b - a for a, b in pairwise(values) if a != b)
        rising = whole and min(steps, default=0) > 0 and max(values) <= _LONGEST_TERM
        even = len(steps) <= max(1, len(values) / 3) or rising
        # A key repeats each of its values about equally often. Values that level off do not.
        times = Counter(Counter(values).values()).most_common(1)
        repeats = bool(times) and times[0][0] > 1 and times[0][1] >= 0.6 * len(set(values))
        percent = self._mostly([key.percent for key in keys])
        if self.own_head.lower() in ("i", "n", "m"):
            return True
        if axis and is_first:
            return True
        if (
            axis
            and (whole or (simple and axis == "i"))
            and (even or repeats or (len(values) < 8 and (whole or percent)))
        ):
            return True
        if hints.frequency(self.own_head) or hints.formulas_in(self.own_head):
            return False
        if is_first:
            return whole or (simple and (even or repeats or percent))
        if len(set(values)) == 1:
            short = len(self.filled[0].strip("0.,")) < 5
            return len(values) > 2 and simple and short and values[0] not in (0, 1)
        return (whole and (even or repeats)) or (simple and (repeats or (percent and even)))

    def keys(self) -> list[Key | None]:
        """A rate or a frequency is often written only where it changes."""
        sparse = self.source.axis in ("i", "m") or 3 * len(self.filled) < 2 * len(self.cells)
        found: list[Key | None] = []
        in_years = any("year" in cell.lower() for cell in self.filled)
        for row, cell in zip(self.block.rows, self.cells, strict=True):
            key = hints.read_key(cell, self.mark)
            if self.source.name == "frequency" and (m := hints.frequency(cell)):
                found.append(Key(m))
            elif cell in ("", '"', "do.") and sparse and found:
                found.append(found[-1])
            elif key and in_years and "month" in cell.lower() and key.value != math.inf:
                found.append(Key(Fraction(key.value) / 12))
            else:
                if (
                    not key
                    and re.search("[0-9]", cell)
                    and (key := hints.read_key(cell.translate(LOOK_ALIKES), self.mark))
                ):
                    self.block.strays.append((row.number, self.place, cell))
                found.append(key)
        return found

    def values(self) -> list[str]:
        """Old tables print the whole part only now and then: 0.9615, then 9246 and 8890."""
        bare = [len(cell) for cell in self.filled if cell.isdigit()]
        if 2 * len(bare) < len(self.filled) or len(set(bare)) > 1 or bare[0] < 4:
            return self.cells
        found, lead = [], ""
        for cell in self.cells:
            if complete := re.fullmatch(rf"([0-9]*[.,])[0-9]{{{bare[0]}}}", cell):
                lead = complete[1]
            found.append(lead + cell if lead and cell.isdigit() else cell)
        return found

    def labels(self) -> list[str]:
        found = [""]
        for cell in self.cells:
            found.append(cell or found[-1])
        return found[1:]


def _columns(block: Block) -> list[_Column]:
    columns: list[_Column] = []
    for place in range(block.width):
        column = _Column(block, place)
        column.classify(is_first=not columns)
        columns += [column] if column.role else []
    value_heads = {x.own_head for x in columns if x.role == "value"} - {""}
    for column in columns[1:]:
        if column.role == "key" and not column.source.axis and column.own_head in value_heads:
            column.role = "value"
    keys = [column for column in columns if column.role == "key"]
    if len(keys) == len(columns) > 1:
        keys.pop().role = "value"
    # A key at both edges, or in each of several panels side by side, is one source.
    for count, column in enumerate(keys):
        for earlier in keys[:count]:
            apart = any(
                x.role == "value" and earlier.place < x.place < column.place for x in columns
            )
            alike = earlier.own_head.lower() == column.own_head.lower() or (
                earlier.source.axis == column.source.axis != ""
            )
            agrees = column.source.axis in ("", earlier.source.axis)
            if agrees and (earlier.cells == column.cells or (apart and alike)):
                column.source = earlier.source
                break
    return columns


def _heads(block: Block, columns: list[_Column]) -> dict[int, list[str]]:
    """Each value column's heads, top down. A head that spans several is given to them all."""
    panels: list[list[_Column]] = [[]]
    for before, column in zip([None, *columns], columns, strict=False):
        if before and before.role == "value" and column.role == "key":
            panels.append([])
        panels[-1].append(column)
    heads: dict[int, list[str]] = defaultdict(list)
    for depth, line in enumerate(block.heads):
        is_lowest = depth == len(block.heads) - 1
        for panel in panels:
            values = [x.place for x in panel if x.role == "value"]
            entries = {
                k: line.at(k)
                for k in range(panel[0].place, panel[-1].place + 1)
                if line.at(k) and (k in values or hints.percentages(line.at(k)) or not is_lowest)
            }
            spanning = [
                k for k, x in entries.items()
                if hints.stated_rates(x) or hints.formulas_in(x) or hints.read_key(x, block.mark)
                or (len(entries) == 1 and k in values and hints.frequency(x))
            ]  # fmt: skip
            for place in values:
                left = [k for k in entries if k <= place] or spanning[:1]
                if place in entries or (
                    left and left[-1] in spanning and (not is_lowest or len(entries) == 1)
                ):
                    heads[place].append(entries[place if place in entries else left[-1]])
    return heads


def _head_keys(parts: list[str], mark: str) -> dict[Source, Key | None]:
    """The lowest head that gives a key of each sort."""
    keys: dict[Source, Key | None] = {}
    for part in parts:
        key = hints.read_key(part, mark)
        rates = [] if hints.formulas_in(part) and "=" not in part else hints.percentages(part)
        if rates:
            keys[_HEAD_RATE] = rates[-1]
        elif key and not hints.frequency(part):
            axis = hints.axis_named(part) if any(map(str.isalpha, part.replace("e-", ""))) else ""
            keys[Source(f"head {axis}".strip(), axis)] = key
    if m := hints.frequency(" ".join(parts)):
        keys[Source("head frequency", "m")] = Key(m)
    return keys


def find_series(block: Block) -> list[Series]:
    columns = _columns(block)
    heads = _heads(block, columns)
    if any(Source("head", "") in _head_keys(parts, block.mark) for parts in heads.values()):
        for column in columns:  # A word in the corner may name the heads, and not the stub.
            if column.source.name == "column" and "%" not in column.filled[0]:
                column.source = column.source._replace(axis="")
    key_columns = {column: column.keys() for column in columns if column.role == "key"}
    label_columns = [column.labels() for column in columns if column.role == "label"]
    labels = ["\n".join(parts) for parts in zip(*label_columns, strict=True)]
    keys_lead = bool(columns) and columns[0].role != "value"
    found = []
    for column in (x for x in columns if x.role == "value"):
        # Of each source, the nearest column on the side where this table keeps its keys.
        ranked = sorted(
            key_columns,
            key=lambda x: ((x.place < column.place) == keys_lead, -abs(x.place - column.place)),
        )
        nearest = dict(sorted({x.source: key_columns[x] for x in ranked}.items()))
        from_heads = _head_keys(heads[column.place], block.mark)
        by_label: dict[str, list[Entry]] = defaultdict(list)
        for at, (row, text) in enumerate(zip(block.rows, column.values(), strict=True)):
            endless = Key(math.inf) in (cells[at] for cells in nearest.values())
            if not is_blank(text) and not (
                endless and hints.read_key(text, block.mark) == Key(math.inf)
            ):
                number = read_printed(text, "." if hasattr(text, "stored") else block.mark)
                keys = {source: cells[at] for source, cells in nearest.items()} | from_heads
                if not key_columns and not labels and list(from_heads) == [_HEAD_RATE]:
                    keys[Source("position", "n")] = Key(at + 1)
                meant = number or mended(text, block.mark)
                entry = Entry(row.number, column.place, text, meant, number is None, keys)
                by_label[labels[at] if labels else ""].append(entry)
        for label, entries in by_label.items():
            found.append(
                Series(block, column.place, "\n".join(heads[column.place]), label, entries)
            )
    return found
