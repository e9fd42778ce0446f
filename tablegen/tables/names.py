"""A formula's name in words, for a reader who is not shown the formula or may not know it."""

import re

from tablegen.formula.lower import in_our_names
from tablegen.interest import FUNCTIONS
from tablegen.render.translations import Words
from tablegen.tables.grid import Quantity
from tablegen.tables.plan import Plan

# The classic factors that are not functions, as they are typed, each with the key of its phrase.
_FACTORS = {
    "(1+i)^n": "factors.amount",
    **dict.fromkeys(("v^n", "(1+i)^-n", "(1+i)^(-n)", "1/(1+i)^n"), "factors.present"),
    "1/a": "factors.payment",
    "1/s": "factors.deposit",
    "i": "meanings.i",
}
_ONE_SETTING = re.compile(r"\w+\((\w+)=([0-9]+%?)\)")  # Such as i_m(m=12).


def as_typed(quantity: Quantity) -> str:
    return "".join(quantity.formula.source.split()).replace("**", "^")


def function_name(quantity: Quantity, plan: Plan) -> str:
    """Return the name of the function that the formula consists of, or else nothing."""
    tree = quantity.formula.tree
    name = "" if tree.text in plan.axes else in_our_names(tree).text
    return name if name in FUNCTIONS and name not in plan.axes else ""


def meaning(quantity: Quantity, plan: Plan, words: Words) -> str:
    """Return what a function or a classic factor means. Other formulas have no known meaning."""
    name = function_name(quantity, plan)
    key = _FACTORS.get(as_typed(quantity)) or (name and f"meanings.{name}")
    return capitalised(words(key)) if key else ""


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def name_in_words(quantity: Quantity, plan: Plan, words: Words) -> str:
    """Return the label, or else a meaning that no other formula beside it has, or else nothing."""

    def described(x: Quantity) -> str:
        name, setting = meaning(x, plan, words), _ONE_SETTING.fullmatch(as_typed(x))
        return x.label or (f"{name}, {setting[1]} = {setting[2]}" if name and setting else name)

    name = described(quantity)
    beside = plan.constants if any(x is quantity for x in plan.constants) else plan.columns
    is_shared = any(described(x) == name for x in beside if as_typed(x) != as_typed(quantity))
    return "" if is_shared and not quantity.label else name


def column_name(quantity: Quantity, plan: Plan, words: Words) -> str:
    """Return a column's name in words, or failing that "Value", numbered if there are several."""
    place = next(k for k, x in enumerate(plan.columns, 1) if x is quantity)
    number = f" {place}" * (len(plan.columns) > 1)
    return name_in_words(quantity, plan, words) or words("value") + number


def nameless_note(plan: Plan, words: Words) -> str:
    """Return a note on the formulas that are not to be shown and have no words, if there are any."""
    shown = plan.columns if len(plan.columns) > 1 and not plan.formulas else ()
    nameless = (x for x in shown if not name_in_words(x, plan, words))
    said = [f"{x.formula.source} is headed '{column_name(x, plan, words)}'" for x in nameless]
    return f"With no formulas shown, {' and '.join(said)}; a label would name it." if said else ""
