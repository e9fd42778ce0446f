"""Why a printed answer is wrong: the usual mistakes that would give exactly that figure.

A mistake of method is a change to the formula. Each is tried at every place where it could be made,
and at all of them together. The slips of the hand are those that `check` knows.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from itertools import islice

from tablegen.arithmetic.rounding import Rounded, Rounding
from tablegen.errata.causes import CAUSES, Cause, slip_in
from tablegen.errors import TablegenError, without_notes
from tablegen.formula.lower import arguments, in_our_names, literal
from tablegen.formula.parse import Node, parse
from tablegen.formula.rewrite import bare, descendants, operand, replaced, written
from tablegen.interest import FUNCTIONS

FROM_TABLES = "from four-figure tables"
_IN_ARREAR, _IN_ADVANCE = "paid in arrear, not in advance", "paid in advance, not in arrear"
_AS_EFFECTIVE, _AS_NOMINAL = (
    "a nominal rate taken as effective",
    "an effective rate taken as nominal",
)
# A wrong, lost or extra digit fits too many figures to explain one.
_SLIPS = (Cause.SIGN, Cause.SWAP, Cause.SLIPPED_POINT)
_RATES = ("nominal", "discount", "force")
_MOST_NODES, _MOST_PLACES_TRIED = 400, 8

Change = Callable[[Node], Node | None]  # What a part of a formula becomes, or None if it stays.
Worth = Callable[[Node, Rounding], Rounded]  # The figure that a formula or an equation gives.


def causes(tree: Node, printed: Rounded, rounding: Rounding, worth: Worth) -> list[str]:
    """Return, in words, each mistake that gives the figure `printed` in place of the tree's own.

    For 100*adue(10, 5%) and 772.17 that is ["paid in arrear, not in advance"].
    """
    found: list[str] = []
    with without_notes():
        for words, change in _changes(tree, worth):
            for variant in () if words in found else _variants(tree, change):
                with suppress(TablegenError):
                    found += [words] * (worth(variant, rounding) == printed)
        with suppress(TablegenError):
            if (slip := slip_in(str(printed), str(worth(tree, rounding)))) in _SLIPS:
                found.append(CAUSES[slip])
            if worth(tree, Rounding(rounding.count, "down")) == printed:
                found.append("truncated, not rounded")
    return list(dict.fromkeys(found))


def written_in(tree: Node, names: Mapping[str, Node]) -> Node:
    """Return the tree with earlier figures' formulas in place of their names, so that a mistake in
    one is followed through. One that would grow too long keeps the names."""
    whole = replaced(tree, names)
    return tree if any(islice(descendants(whole), _MOST_NODES, None)) else whole


def _changes(tree: Node, worth: Worth) -> Iterator[tuple[str, Change]]:
    yield _IN_ARREAR, partial(_other_timing, due=False)
    yield _IN_ARREAR, partial(_without_a_years_interest, worth=worth)
    yield _IN_ADVANCE, partial(_other_timing, due=True)
    yield "a term out by one: too short", partial(_other_term, step="-1")
    yield "a term out by one: too long", partial(_other_term, step="+1")
    yield _AS_EFFECTIVE, _as_effective
    yield _AS_NOMINAL, _root_as_share
    own = [written(m) for node in descendants(tree) if (m := _given(node).get("m"))]
    for frequency in dict.fromkeys(["2", "4", "12", *own]):
        yield _AS_NOMINAL, partial(_as_nominal, m=parse(frequency).tree)
    if tree.kind != "relation":
        yield FROM_TABLES, partial(_from_table, worth=worth)
        yield FROM_TABLES, partial(_reciprocal_from_table, worth=worth)


def _variants(tree: Node, change: Change) -> list[Node]:
    """Return the tree with the change made at every outermost place, and then at each alone."""
    places: dict[Node, Node] = {}

    def find(node: Node) -> None:
        with suppress(TablegenError):
            if (changed := change(node)) is not None:
                places[node] = operand(changed)
                return
        for child in node.children:
            find(child)

    def made(node: Node, at: Mapping[Node, Node]) -> Node:
        return at.get(node) or node._replace(children=tuple(made(x, at) for x in node.children))

    find(tree)
    alone = [{old: new} for old, new in islice(places.items(), _MOST_PLACES_TRIED)]
    return [made(tree, at) for at in ([places, *alone] if len(places) > 1 else alone)]


def _like(pattern: str, **parts: Node) -> Node:
    return replaced(parse(pattern).tree, parts)


def _given(node: Node) -> dict[str, Node]:
    """Return the arguments of a call to an interest function, by name; none for any other node."""
    call = in_our_names(node)
    if call.kind == "call" and call.text in FUNCTIONS:
        with suppress(TablegenError):  # Some take any number of arguments.
            return arguments(call, FUNCTIONS[call.text])
    return {}


def _with(node: Node, **others: Node) -> Node:
    given = _given(node) | others
    return in_our_names(node)._replace(marks=tuple(given), children=tuple(given.values()))


def _is_rate(node: Node) -> bool:
    return bare(node).kind == "number" and 0 < literal(bare(node).text) < 1


def _other_timing(node: Node, due: bool) -> Node | None:
    call = in_our_names(node)
    if call.kind != "call" or call.text not in FUNCTIONS:
        return None
    if "type" in FUNCTIONS[call.text].parameters:
        is_due = written(bare(_given(call).get("type", _like("0")))) != "0"
        return _with(call, type=_like(str(int(due)))) if is_due != due else None
    in_advance = {x.replace("due", ""): x for x in FUNCTIONS if "due" in x}
    others = {x: y for y, x in in_advance.items()}
    if due:
        others = in_advance | {"P/A": "adue", "F/A": "sdue"}
    return call._replace(text=others[call.text]) if call.text in others else None


def _without_a_years_interest(node: Node, worth: Worth) -> Node | None:
    """Payments in advance may be written as a(10, 5%)*1.05."""
    rates = [x["i"] for child in node.children if {"i", "n"} <= (x := _given(child)).keys()]
    if node.kind != "product" or not rates:
        return None
    growth = worth(_like("1+r", r=rates[0]), Rounding(30))
    for mark, factor in zip(node.marks, node.children, strict=True):
        if mark != "/" and worth(factor, Rounding(30)) == growth:
            return _like("whole/factor", whole=node, factor=factor)
    return None


def _other_term(node: Node, step: str) -> Node | None:
    given = _given(node)
    if name := next((x for x in ("n", "nper") if x in given), None):
        return _with(node, **{name: _like(f"term{step}", term=given[name])})
    if node.kind != "power":
        return None
    base, exponent = node.children
    count = bare(bare(exponent).children[0] if bare(exponent).kind == "negate" else exponent)
    if count.kind not in ("number", "product") or "/" in count.marks:
        return None
    minus = "" if count == bare(exponent) else "-"
    return _like(f"base^({minus}(term{step}))", base=base, term=count)


def _as_effective(node: Node) -> Node | None:
    """nominal(6%, 12) becomes 6%, and 6%/12 the twelfth root of 1.06, less 1."""
    if node.text == "nominal" and "rate" in (given := _given(node)):
        return given["rate"]
    if node.kind == "product" and node.marks[1:] == ("/",) and _is_rate(node.children[0]):
        return _like("(1+r)^(1/k)-1", r=node.children[0], k=node.children[1])
    return None


def _root_as_share(node: Node) -> Node | None:
    """The twelfth root of 1.06 becomes 1 + 6%/12, and i_m(6%, 12) becomes 6%."""
    if node.text in ("i_m", "d_m"):
        return _given(node).get("i")
    if node.kind == "power" and bare(node.children[1]).marks[1:] == ("/",):
        base, (top, bottom) = node.children[0], bare(node.children[1]).children
        return _like("(1+(base-1)/k)^top", base=base, k=bottom, top=top)
    return None


def _as_nominal(node: Node, m: Node) -> Node | None:
    """A plain rate, in a function or in a power of 1 + it, becomes convertible m times a period."""
    given = {} if node.text in _RATES else _given(node)
    if name := next((x for x in ("i", "rate") if x in given and _is_rate(given[x])), None):
        return _with(node, **{name: _like("nominal(r, k)", r=given[name], k=m)})
    if node.kind == "power" and bare(node.children[0]).kind in ("number", "sum"):
        base, exponent = node.children
        return _like("(1+(base-1)/k)^(k*term)", base=base, k=m, term=exponent)
    return None


def _from_table(node: Node, worth: Worth) -> Node | None:
    """A factor or a power becomes its value to four places."""
    name = in_our_names(node).text
    is_factor = node.kind == "call" and name in FUNCTIONS and name not in _RATES
    if node.kind == "power" or (is_factor and "rate" not in FUNCTIONS[name].parameters):
        return parse(str(worth(node, Rounding(4)))).tree
    return None


def _reciprocal_from_table(node: Node, worth: Worth) -> Node | None:
    """To divide by a factor, a table of its reciprocal may be used."""
    if node.kind != "product" or node.marks[-1] != "/":
        return None
    *others, divisor = node.children
    if _from_table(bare(divisor), worth) is None:
        return None
    reciprocal = parse(str(worth(_like("1/factor", factor=divisor), Rounding(4)))).tree
    return node._replace(marks=(*node.marks[:-1], "*"), children=(*others, reciprocal))
