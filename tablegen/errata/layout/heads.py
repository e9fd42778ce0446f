"""The heads over each column of values, and the keys that they and the titles give."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import product

from tablegen.errata.layout import hints
from tablegen.errata.layout.columns import Role, SortedColumn
from tablegen.errata.layout.keys import Origin, Source, keys_of
from tablegen.sheets import statements
from tablegen.sheets.cells import Cell
from tablegen.sheets.statements import Key
from tablegen.sheets.tables import TypedTable

_MOST_TITLE_RATES = 3


def column_heads(table: TypedTable, columns: list[SortedColumn]) -> dict[int, list[Cell]]:
    """Return the heads over each column of values, from the top, by the column's number.

    A head that spans several columns is given to them all.
    """
    panels: list[list[SortedColumn]] = [[]]
    for before, column in zip([None, *columns], columns, strict=False):
        if before and before.role == Role.VALUE and column.is_key:
            panels.append([])
        panels[-1].append(column)
    heads: dict[int, list[Cell]] = defaultdict(list)
    for line, panel in product(table.heads, panels):
        cells = {k: table.source.cell(line, k) for k in range(panel[0].place, panel[-1].place + 1)}
        values = {x.place for x in panel if x.role == Role.VALUE}
        for place, head in _heads_in_line(cells, values, is_lowest=line is table.heads[-1]):
            heads[place].append(head)
    return heads


def _heads_in_line(
    cells: Mapping[int, Cell], values: Collection[int], is_lowest: bool
) -> Iterator[tuple[int, Cell]]:
    """Yield each of the columns `values`, with the cell of one line of heads that stands over it."""
    entries = {
        k: x
        for k, x in cells.items()
        if x.text and (k in values or statements.percentages(x.text) or not is_lowest)
    }
    is_alone = len(entries) == 1
    spanning = [
        k
        for k, x in entries.items()
        if _states_something(x) or (is_alone and k in values and statements.frequency(x.text))
    ]
    for place in values:
        if place in entries:
            yield place, entries[place]
        elif spanning and (not is_lowest or is_alone):
            left = max((k for k in entries if k < place), default=spanning[0])
            if left in spanning:
                yield place, entries[left]


def _states_something(head: Cell) -> bool:
    """Whether a head gives a rate, term, formula or setting, which may hold for several columns."""
    readers = (statements.stated_rates, hints.formulas_in, statements.stated_terms)
    return bool(head.key) or "=" in head.text or any(read(head.text) for read in readers)


def head_keys(heads: dict[int, list[Cell]]) -> dict[int, dict[Source, Key]]:
    """Return the rate, term, frequency and other keys that each column's heads give, by the
    column's number."""
    cells = list({id(part): part for parts in heads.values() for part in parts}.values())
    read = dict(zip(map(id, cells), keys_of(cells), strict=True))
    found: dict[int, dict[Source, Key]] = defaultdict(dict)
    for place, own in heads.items():
        keys, parts = found[place], [x.text for x in own]
        for cell, part in zip(own, parts, strict=True):
            key, named = read[id(cell)], statements.variables(part)
            is_formula = not key and hints.formulas_in(part) and "=" not in part
            keys |= {Source(Origin.HEAD, name, symbol=name): x for name, x in named.items()}
            if key and key.percent:
                keys[Source(Origin.HEAD, "i")] = key
            elif key and not statements.frequency(part):
                has_word = any(map(str.isalpha, part.replace("e-", "")))
                keys[Source(Origin.HEAD, hints.axis_named(part) if has_word else "")] = key
            elif not is_formula:
                keys |= {
                    Source(Origin.HEAD, "i"): Key(x, True)
                    for x in statements.stated_rates(part)
                    if statements.percentages(part)
                }
                keys |= {Source(Origin.HEAD, "n"): Key(x) for x in statements.stated_terms(part)}
        if m := statements.frequency(" ".join(parts)) or statements.frequency("".join(parts[-1:])):
            keys[Source(Origin.HEAD, "m")] = Key(m)
    return found


def title_keys(table: TypedTable, earlier: Mapping[Source, Key]) -> dict[Source, Key]:
    """Return the rates, term and other keys that a table's titles give, and those of the
    `earlier` table that they do not replace."""
    titles = [table.sheet.name, *table.titles]
    rates = dict.fromkeys(x for title in reversed(titles) for x in statements.stated_rates(title))
    keys = {
        Source(Origin.TITLE, "i", k): Key(rate, percent=True)
        for k, rate in enumerate(list(rates)[:_MOST_TITLE_RATES])
    }
    for title in titles:
        if len(terms := set(statements.stated_terms(title))) == 1:
            keys[Source(Origin.TITLE, "n")] = Key(terms.pop())
        keys |= {Source(Origin.TITLE, "m"): Key(m) for m in [statements.frequency(title)] if m}
        keys |= {
            Source(Origin.TITLE, x, symbol=x): key for x, key in statements.variables(title).items()
        }
    given = {source.axis for source in keys}
    return keys | {
        x._replace(origin=Origin.EARLIER_TITLE): key
        for x, key in earlier.items()
        if x.axis not in given
    }
