"""What a formula means and how it is defined, for the reader of a sheet with no notation page."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from tablegen.document import Bullets, Math, Strong, Table, Text, joined, math
from tablegen.formula.lower import AXES
from tablegen.interest import FUNCTIONS
from tablegen.render.translations import Words
from tablegen.tables.grid import Grid, Quantity
from tablegen.tables.layout import Setter
from tablegen.tables.names import as_typed, function_name, meaning, name_in_words
from tablegen.tables.plan import FORMULA, Plan, choices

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
    """Return the name, the formula and settings such as m = 12. These go ahead of a definition,
    since after it they would be taken for its end."""
    if all(x.formula == quantity.formula for x in equations):
        return joined(", ", [(Strong(name),), *((x,) for x in equations), *settings])
    return (*joined(", ", [(Strong(name),), *settings]), ": ", *_listed(equations))


def _listed(equations: Sequence[Math]) -> Text:
    return joined(", ", [(x,) for x in equations])


def _explained(quantity: Quantity, plan: Plan, words: Words) -> tuple[str, list[Math]]:
    """Return the label or else the meaning, if one is known, and the formula with any definition.

    Where the plan shows no formulas, the name stands alone.
    """
    if not plan.formulas:
        return name_in_words(quantity, plan, words), []
    typed, function = as_typed(quantity), function_name(quantity, plan)
    definition = _DEFINITIONS.get(typed, "")
    # One in further variables may fail in some cells, as that of Ga does where g = i.
    if function and quantity.formula.tree.kind == "name" and quantity.expr.names <= set(AXES):
        definition = FUNCTIONS[function].definition
    name, shown = quantity.label or meaning(quantity, plan, words), [Math(quantity.formula)]
    if definition:
        shown = [math(f"{typed} = {definition}")]
        if "v^" in definition:
            shown.append(math(f"v = {FUNCTIONS['v'].definition}"))
    return name, [x._replace(whole=bool(definition)) for x in shown]
