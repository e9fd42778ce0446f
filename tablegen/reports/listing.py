"""Everything that can be named: functions, presets and approximations."""

import re
import tomllib
from collections.abc import Iterator, Sequence
from typing import Any

from tablegen.auditing.catalogue import catalogue
from tablegen.books.presets import PRESETS
from tablegen.document import Document, Section, stub_column, text_column, text_table
from tablegen.formula.lower import BINDERS
from tablegen.interest import FUNCTIONS
from tablegen.render.result import Result

_BASICS = [
    ("i", "", "the cell's effective rate for one period"),
    ("n", "", "the cell's term"),
    ("m", "", "the cell's number of payments a period"),
    ("sqrt", "x", "square root"),
    ("ln", "x", "natural logarithm"),
    ("exp", "x", "e to the power x"),
    ("abs", "x", "size, without the sign"),
    ("round", "x, places", "x rounded half-up, for work done from rounded factors"),
    ("sum", BINDERS["sum"][0], "TERM added up for each whole t from FIRST to LAST"),
    ("integral", BINDERS["integral"][0], "the integral of F over t"),
]
# The functions' heads in the order shown, by the modules of `tablegen.interest` that define them.
_HEADS = {
    "annuities": "Annuities",
    "conversions": "Rates and the discount factor",
    "basics": "Variables and arithmetic",
    "growing": "Payments that grow by a rate",
    "arithmetic": "Payments that change by a sum",
    "spreadsheet": "Spreadsheet functions",
    "engineering": "Engineering factors",
    "varying": "Rates that change, and interest that is not compound",
}
_HAND_METHODS = "unknown_rate"
ListedName = tuple[str, str, str]  # A name, its arguments and its meaning.


def _functions_by_module() -> dict[str, list[ListedName]]:
    groups: dict[str, list[ListedName]] = {module: [] for module in _HEADS} | {"basics": [*_BASICS]}
    for name, function in FUNCTIONS.items():
        arguments = ", ".join(function.parameters)
        arguments = arguments.replace("stretches", "n1, i1, ...").replace("amounts", "x1, x2, ...")
        module = function.compute.__module__.rpartition(".")[2]
        groups.setdefault(module, []).append((name, arguments, function.meaning))
    groups[_HAND_METHODS] = groups.pop(_HAND_METHODS)
    return groups


class Listing(Result):
    """The answer to `list`. The commonest functions come first, and the hand methods last."""

    def __init__(self) -> None:
        self.functions = _functions_by_module()
        books = {k: tomllib.loads(path.read_text(encoding="utf-8")) for k, path in PRESETS.items()}
        approximations = []
        for family in catalogue().values():
            approximations.append((family.name, "", f"{family.title} (the whole family)"))
            approximations += [
                (name, "", f"{formula.source} for {family.exact.source}")
                for name, formula, _ in family.rivals
            ]
        self.groups = {
            "functions": [item for items in self.functions.values() for item in items],
            "presets": [(k, "", f"{x['title']}. {x['subtitle']}") for k, x in books.items()],
            "approximations": approximations,
        }

    def data(self) -> dict[str, Any]:
        keys = ("name", "arguments", "meaning")
        return {
            group: [{k: x for k, x in zip(keys, item, strict=True) if x} for item in items]
            for group, items in self.groups.items()
        }

    def records(self) -> Iterator[Sequence[object]]:
        yield ("kind", "name", "arguments", "meaning")
        for group, items in self.groups.items():
            yield from ((group[:-1], *item) for item in items)

    def document(self) -> Document:
        sections, columns = [], [stub_column("Name"), text_column("Meaning")]
        *usual, (_, hand_methods) = self.functions.items()
        parts = [(_HEADS.get(module, "Other functions"), items) for module, items in usual]
        parts += [(group.title(), self.groups[group]) for group in ("presets", "approximations")]
        for head, items in [*parts, ("Hand methods for an unknown rate", hand_methods)]:
            rows = [((f"{name}({x})" if x else name,), (text,)) for name, x, text in items]
            slug = re.sub("[^a-z]+", "-", head.lower())
            sections.append(Section(slug, (head,), (text_table(columns, rows),)))
        return Document("Names in tablegen", tuple(sections))
