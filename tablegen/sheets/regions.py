"""A page cut into parts, none of which has two unrelated tables side by side."""

import re
from itertools import pairwise

from tablegen.sheets.cells import is_number
from tablegen.sheets.pdf_words import SAME_LINE, TABLE_GAP, RowOfWords, Word, in_lines

_Stack = list[Word]


def regions(rows: list[RowOfWords]) -> list[list[RowOfWords]]:
    """Cut a page's rows into parts, in the order of reading, so that no part has two unrelated
    tables side by side."""
    stacks = _stacks(rows)
    for at, left in enumerate(stacks):
        beside = [
            x
            for x in stacks[at + 1 :]
            if x[0].depth < left[-1].depth and left[0].depth < x[-1].depth
        ]
        if not beside:
            continue
        right = beside[0]
        is_other = _is_out_of_step(left, right) or _is_panel(left, right, rows)
        if is_other or (len(beside) > 1 and _is_new_stub(left, right)):
            above, first, second, below = _parted(rows, stacks, left)
            if first and second and (is_other or _have_own_titles(first, second)):
                return [x for part in (above, first, second, below) if part for x in regions(part)]
    return [rows]


def _stacks(rows: list[RowOfWords]) -> list[_Stack]:
    """Return the columns of three or more numbers that stand under each other on a page, from
    the left."""
    found: list[_Stack] = []
    active: list[_Stack] = []
    for row in rows:
        active = [x for x in active if row[0].depth - x[-1].depth < TABLE_GAP * x[-1].size]
        for cell in (x for x in row if is_number(x.text)):
            for stack in active:
                if stack[-1].left < cell.right and cell.left < stack[-1].right:
                    stack.append(cell)
                    break
            else:
                found.append([cell])
                active.append(found[-1])
    return sorted((x for x in found if len(x) > 2), key=lambda x: x[0].right)


def _is_out_of_step(left: _Stack, right: _Stack) -> bool:
    short, long = sorted((left, right), key=len)
    depths = {x.depth for x in long}
    beside = [x for x in short if long[0].depth - x.size < x.depth < long[-1].depth + x.size]
    level = sum(
        x.depth in depths or any(abs(x.depth - y) < SAME_LINE * x.size for y in depths)
        for x in beside
    )
    return 10 * level < 9 * len(beside)


def _holds_values(stack: _Stack) -> bool:
    return bool(re.fullmatch(r"[^.,]*(,[0-9]{3})*[.,][0-9]+", stack[-1].text))


def _is_panel(left: _Stack, right: _Stack, rows: list[RowOfWords]) -> bool:
    """Whether the column of numbers `right` is a panel of constants, with labels of its own,
    beside the table column `left`."""
    if len(left) == len(right) or not _holds_values(left):
        return False
    edge, start = max(x.right for x in left), min(x.left for x in right)
    between = (x.text for row in rows for x in row if edge < x.left < start)
    return sum(bool(re.search(r"[^\W\d]", x)) for x in between) >= len(right)


def _is_new_stub(left: _Stack, right: _Stack) -> bool:
    terms = [int(x.text) for x in right[:4] if x.text.isdecimal() and len(x.text) < 5]
    steps = [b - a for a, b in pairwise(terms)]
    return _holds_values(left) and len(steps) > 1 and steps[0] == steps[1] > 0


def _have_own_titles(*parts: list[RowOfWords]) -> bool:
    """Whether each part of a page has a title line of its own, and so is not a panel of one
    table with the others."""
    return all(
        any(2 * len(row) <= len(part[-1]) and not is_number(row[0].text) for row in part[:-1])
        for part in parts
    )


def _depths_beside(left: _Stack, stacks: list[_Stack]) -> tuple[float, float]:
    """Return the top and the bottom of a column, together with the columns that stand beside it."""
    top, bottom = left[0].depth, left[-1].depth
    for stack in sorted(stacks, key=lambda x: abs(x[0].depth - left[0].depth)):
        if stack[0].depth <= bottom and top <= stack[-1].depth:
            top, bottom = min(top, stack[0].depth), max(bottom, stack[-1].depth)
    return top, bottom


def _parted(rows: list[RowOfWords], stacks: list[_Stack], left: _Stack) -> list[list[RowOfWords]]:
    """Cut a page at the right of the column `left`, into four: the rows above, the left table,
    the right table, and the rows below."""
    edge, (top, bottom) = max(x.right for x in left), _depths_beside(left, stacks)
    inside = [
        k for k, row in enumerate(rows) if top - row[0].size < row[0].depth < bottom + row[0].size
    ]
    first, last = inside[0], inside[-1] + 1
    start = min((x.left for row in rows[first:last] for x in row if x.left > edge), default=edge)
    ceiling = max((x[-1].depth for x in stacks if x[-1].depth < top), default=-1e9)
    while first and rows[first - 1][0].depth > ceiling + 1:
        if any(x.left < edge and (x.right > start or x.centre > edge) for x in rows[first - 1]):
            break
        first -= 1
    cells = [x for row in rows[first:last] for x in row]
    sides = [x for x in cells if x.left <= edge], [x for x in cells if x.left > edge]
    return [rows[:first], *map(in_lines, sides), rows[last:]]
