"""What a formula means and how it is defined, for the reader of a sheet with no notation page."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from tablegen.document import Bullets, Math, Strong, Table, Text, joined, math
from tablegen.formula.lower import AXES, in_our_names
from tablegen.interest import FUNCTIONS
from tablegen.render.translations import Words
from tablegen.tables.grid import Grid, Quantity
from tablegen.tables.layout import Setter
from tablegen.tables.plan import FORMULA, Plan, choices

# The classic factors that are not functions, as they are typed, each with the key of its phrase.
_FACTORS = {
    "(1+i)^n": "amount",
    **dict.fromkeys(("v^n", "(1+i)^-n", "(1+i)^(-n)", "1/(1+i)^n"), "present"),
    "1/a": "payment",
    "1/s": "deposit",
}
_DEFINITIONS = {"v^n": "1/(1+i)^n", "1/a": "i/(1-v^n)", "1/s": "i/((1+i)^n-1)"}


def explained_blocks(plan: Plan, grids: Sequence[Grid], words: Words) -> Iterator[Table | Bullets]:
    """Each table under the meaning of its formula. Formulas that share tables are listed first."""
    layout, setter = plan.layout, Setter(plan, grids, words)
    if FORMULA in layout.each or (len(plan.columns) == 1 and not layout.long):
        for choice in choices(grids[0], layout.each):
            table = setter.part(choice).table
            quantity = plan.columns[choice.get(FORMULA, 0)]
            name, equations = _explained(quantity, plan, words)
            caption = _caption(name, quantity, equations, setter.settings(choice))
            short = joined(", ", [(name,), *setter.settings(choice)])
            yield replace(table, caption=caption, short=short) if name else table
        return
    key: list[Text] = []
    shown: set[Math] = set()
    for name, equations in (_explained(x, plan, words) for x in plan.columns):
        if name and (new := [x for x in equations if x not in shown]):
            key.append((name, ": ", *_listed(new)))
            shown.update(new)
    if key:
        yield Bullets(tuple(key))
    yield from (part.table for part in setter.parts())


def _caption(name: str, quantity: Quantity, equations: list[Math], settings: list[Text]) -> Text:
    """The settings follow a bare formula, but in a definition they would be taken for its end."""
    if all(x.formula == quantity.formula for x in equations):
        return joined(", ", [(Strong(name),), *((x,) for x in equations), *settings])
    return (*joined(", ", [(Strong(name),), *settings]), ": ", *_listed(equations))


def _listed(equations: Sequence[Math]) -> Text:
    return joined(", ", [(x,) for x in equations])


def _explained(quantity: Quantity, plan: Plan, words: Words) -> tuple[str, list[Math]]:
    """The label or else the meaning, if one is known, and the formula with any definition.

    Where the plan shows no formulas there is no definition, and a label stands alone.
    """
    tree, typed = quantity.formula.tree, "".join(quantity.formula.source.split())
    typed = typed.replace("**", "^")
    tree = tree if tree.text in plan.axes else in_our_names(tree)
    meaning, definition = "", _DEFINITIONS.get(typed, "")
    if typed in _FACTORS:
        meaning = words(f"factors.{_FACTORS[typed]}")
    elif tree.text in FUNCTIONS and tree.text not in plan.axes:
        meaning = words(f"meanings.{tree.text}")
        # One in further variables may fail in some cells, as that of Ga does where g = i.
        if tree.kind == "name" and quantity.expr.names <= set(AXES):
            definition = FUNCTIONS[tree.text].definition
    name = quantity.label or meaning[:1].upper() + meaning[1:]
    if quantity.label and not plan.formulas:
        return name, []
    shown = [Math(quantity.formula)]
    if definition and plan.formulas:
        shown = [math(f"{typed} = {definition}")]
        if "v^" in definition:
            shown.append(math(f"v = {FUNCTIONS['v'].definition}"))
    return name, [x._replace(whole=bool(definition)) for x in shown]
