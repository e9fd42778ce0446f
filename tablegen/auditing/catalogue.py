"""Families of approximations: the built-in ones, and a user's own."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from tablegen.arithmetic.expression import Expr
from tablegen.errors import TablegenError, quoted, suggestion
from tablegen.files.settings import Settings
from tablegen.formula.evaluate import lower_with
from tablegen.formula.lower import EFFECTIVE, lower
from tablegen.formula.parse import Formula, parse
from tablegen.interest import FUNCTIONS

DEFAULT_GRID = {"i": "1%..20%", "n": "1,2,5,10..50:10", "m": "2,4,12"}


class Rival(NamedTuple):
    name: str
    formula: Formula
    title: str = ""  # Its name in a sentence, such as "the rule of 72".

    @property
    def heading(self) -> str:
        """Its name in a table or a legend, such as "Rule of 72"."""
        words = self.title.removeprefix("the ")
        return words[:1].upper() + words[1:]


@dataclass(frozen=True)
class Family:
    name: str
    title: str
    exact: Formula
    rivals: tuple[Rival, ...]
    where: tuple[Rival, ...] = ()  # Names that the formulas use.
    grid: Mapping[str, str] = field(default_factory=DEFAULT_GRID.copy)
    variables: tuple[str, ...] = ()

    def expr(self, formula: Formula) -> Expr:
        if not self.where:
            return lower_with(formula, EFFECTIVE, self.variables)
        return lower(formula, names={name: lower(part) for name, part, _ in self.where})

    def error(self, rival: Rival) -> Expr:
        return self.expr(rival.formula) - self.expr(self.exact)


@cache
def catalogue() -> dict[str, Family]:
    def named(table: Settings, key: str) -> tuple[Rival, ...]:
        items = table.tables(key, "name title formula")
        return tuple(
            Rival(item.text("name"), parse(item.text("formula")), item.text("title", ""))
            for item in items
        )

    top = Settings.load(Path(__file__).with_name("approximations.toml"), "families")
    keys = {"i": "rates", "n": "terms", "m": "m"}
    return {
        table.text("name"): Family(
            table.text("name"),
            table.text("title"),
            parse(table.text("exact")),
            named(table, "rivals"),
            named(table, "where"),
            {axis: table.text(key, DEFAULT_GRID[axis]) for axis, key in keys.items()},
        )
        for table in top.tables("families", "name title exact rates terms m where rivals")
    }


def chosen(names: Sequence[str], exact: str | None, approx: Sequence[str]) -> list[Family]:
    """Return the families of approximations to audit, or raise TablegenError for an unknown name.

    A name picks a family or one rival; with `exact`, any other is the user's own formula. With
    nothing named or given, all are chosen.
    """
    families = catalogue().values()
    known = [*catalogue(), *(rival.name for family in families for rival in family.rivals)]
    wanted = [name.strip().lower() for name in names if name.strip().lower() in known]
    others = [name for name in names if name.strip().lower() not in known]
    for name in others if exact is None else ():
        if name.strip() in (*FUNCTIONS, "i") or re.search(r"[(^*+]|/[a-z]|\bi\b", name):
            raise TablegenError(
                f"{quoted(name)} is a formula, not the name of an approximation; say what it"
                ' approximates with --exact, as in audit "i-i^2/2" --exact delta'
            )
        raise TablegenError(
            f"{quoted(name)} is not an approximation. {suggestion(name.lower(), known)}"
        )
    approx = [*others, *approx]
    if (exact is None) != (not approx):
        raise TablegenError(
            '--exact and an approximation go together, as in audit "i-i^2/2" --exact delta'
        )
    if not wanted and exact is None:
        return list(families)
    found = []
    for family in families:
        rivals = tuple(x for x in family.rivals if x.name in wanted or family.name in wanted)
        found += [replace(family, rivals=rivals)] if rivals else []
    return found if exact is None else [*found, own_family(exact, approx)]


def own_family(exact: str, approx: Sequence[str]) -> Family:
    """Return the family of a user's own formulas, each of which is its own name."""
    rivals = tuple(Rival(source, parse(source)) for source in dict.fromkeys(approx))
    return Family("own", "Your own approximation", parse(exact), rivals)
