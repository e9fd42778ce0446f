"""A formula's tree in actuarial notation. It is the tree that is evaluated, so a heading cannot
disagree with its column."""

import re
from typing import Generic

from tablegen.formula.lower import BINDERS, arguments
from tablegen.formula.notation import Notation, Typeset
from tablegen.formula.parse import Node
from tablegen.formula.rewrite import bare
from tablegen.interest import FUNCTIONS
from tablegen.interest.registry import Function, Symbol

_PROPER_NAMES = {
    "jones": "Jones",
    "barrett": "Barrett",
    "de_morgan": "De Morgan",
    "mclauchlan": "McLauchlan",
    "newton_step": "Newton step",
}


def typeset(
    tree: Node, notation: Notation[Typeset], display: bool = False, mark: str = "."
) -> Typeset:
    """`display` stacks fractions; `mark` is the decimal mark."""
    setter, negative = _Setter(notation, display, mark), tree.kind == "negate"
    figure = tree.children[0] if negative else tree
    if figure.kind == "number" and "e" in figure.text:  # On its own it needs no brackets.
        return notation.row(*[notation.sign("−")] * negative, setter.number(figure.text))
    return setter.box(tree)


def _has_fraction(node: Node) -> bool:
    if node.kind == "call" and node.text in FUNCTIONS and FUNCTIONS[node.text].symbol:
        return False
    children = node.children[:1] if node.kind == "power" else node.children
    return "/" in node.marks or any(map(_has_fraction, children))


def _starts_with_digit(node: Node) -> bool:
    if node.kind in ("power", "product"):
        return _starts_with_digit(node.children[0])
    return node.kind in ("number", "negate")


def _is_factor(node: Node) -> bool:
    return node.kind in ("name", "call") and "/" in node.text


def _is_binding(node: Node) -> bool:
    return node.text in BINDERS and len(node.children) == 4


class _Setter(Generic[Typeset]):
    def __init__(
        self, notation: Notation[Typeset], display: bool, mark: str, bound: tuple[str, ...] = ()
    ) -> None:
        self.to, self.display, self.mark, self.bound = notation, display, mark, bound
        self.small: _Setter[Typeset] = _Setter(notation, False, mark, bound) if display else self

    def box(self, node: Node) -> Typeset:
        to = self.to
        match node.kind:
            case "number":
                figure = self.number(node.text)
                return to.fence(figure) if "e" in node.text.lower() else figure
            case "name" | "call":
                return self._named(node)
            case "group":
                return self._fenced(node.children[0])
            case "negate":
                return to.row(to.sign("−"), self._operand(node.children[0]))
            case "power":
                return self._power(*node.children)
            case "product":
                return self._product(node)
        items = []
        for mark, child in zip(node.marks, node.children, strict=True):
            items += [to.sign(mark.replace("-", "−"))] if mark else []
            wrap = mark in ("+", "-") and child.kind == "negate"
            items.append(self._fenced(child) if wrap else self.box(child))
        return to.row(*items)

    def _fenced(self, node: Node, bars: bool = False) -> Typeset:
        return self.to.fence(self.box(node), bars, self.display and _has_fraction(node))

    def _operand(self, node: Node, last: bool = True) -> Typeset:
        loose = node.kind == "negate" or (_is_factor(node) and not node.children)
        return self._fenced(node) if loose or (_is_binding(node) and not last) else self.box(node)

    def number(self, text: str) -> Typeset:
        to = self.to
        digits, _, power = text.lower().replace(".", self.mark).partition("e")
        if not power:
            return to.number(digits)
        size = to.number(power.strip("+-%").lstrip("0") or "0")
        exponent = to.row(to.sign("−"), size) if power[0] == "-" else size
        scaled = [to.number(digits), to.sign("×"), to.scripts(to.number("10"), None, exponent)]
        return to.row(*scaled, *([to.number("%")] if power.endswith("%") else []))

    def _power(self, base: Node, exponent: Node) -> Typeset:
        above = self.small.box(bare(exponent))
        if base.kind in ("name", "call") and base.text == "v" and "v" not in self.bound:
            return self._symbol(base, FUNCTIONS["v"], Symbol("v"), above)
        plain = base.kind == "name" and (len(base.text) == 1 and base.text not in "as")
        plain |= base.text == "delta" and base.kind == "name"
        plain |= base.kind == "group" or (base.kind == "number" and "%" not in base.text)
        return self.to.scripts(self.box(base) if plain else self._fenced(base), None, above)

    def _product(self, node: Node) -> Typeset:
        """Left to right, so a/b*c is (a/b) times c."""
        to = self.to
        run: list[Node] = []
        items: list[Typeset] = []
        for mark, child in zip(node.marks, node.children, strict=True):
            if mark != "/":
                run.append(child)
            elif self.display and run:
                top = self.box(bare(run[0])) if len(run) == 1 else to.row(*self._times(run, False))
                items += [to.sign(" ")] if items else []
                items.append(to.fraction(top, self.box(bare(child))))
                run = []
            else:
                items += [
                    *self._times(run, bool(items), False),
                    to.sign("/"),
                    self._operand(child, False),
                ]
                run = []
        return to.row(*items, *self._times(run, bool(items)))

    def _times(self, factors: list[Node], follows: bool, ends: bool = True) -> list[Typeset]:
        """Factors side by side, with a cross wherever a gap alone could mislead."""
        items = []
        for place, factor in enumerate(factors):
            if place or follows:
                cross = _starts_with_digit(factor) or (not place and not self.display)
                items.append(self.to.sign("×" if cross else " "))
            leading = not (place or follows) and factor.kind == "negate"
            last = ends and place == len(factors) - 1
            items.append(self.box(factor) if leading else self._operand(factor, last))
        return items

    def _named(self, node: Node) -> Typeset:
        name = node.text
        function = None if node.kind == "name" and name in self.bound else FUNCTIONS.get(name)
        if _is_binding(node):
            return self._binding(node)
        if function and function.symbol:
            return self._symbol(node, function, function.symbol)
        if function and _is_factor(node):
            return self._engineering_factor(node, function)
        return self._plain_name(name) if node.kind == "name" else self._plain_call(node)

    def _engineering_factor(self, node: Node, function: Function) -> Typeset:
        to, name = self.to, node.text
        factor = to.row(to.letter(name[0]), to.sign("/"), to.letter(name[2]))
        given = arguments(node, function)
        rest = [self.box(given[p]) if p in given else to.letter(p) for p in "in"]
        return to.fence(self._listed([factor, *rest])) if given else factor

    def _plain_name(self, name: str) -> Typeset:
        to = self.to
        if name == "inf":
            return to.number("∞")
        if indexed := re.fullmatch(r"([A-Za-z])_?([0-9]+)", name):
            return to.scripts(to.letter(indexed[1]), to.number(indexed[2]), None)
        return to.letter(name) if len(name) == 1 and name != "_" else to.word(name)

    def _plain_call(self, node: Node) -> Typeset:
        to, name = self.to, node.text
        if name == "sqrt" and node.children:
            return to.root(self.box(node.children[0]))
        if name == "abs" and node.children:
            return self._fenced(node.children[0], bars=True)
        pairs = zip(node.marks, node.children, strict=True)
        inner = self._listed([self._labelled(label, child) for label, child in pairs])
        tall = self.display and _has_fraction(node)
        title = _PROPER_NAMES.get(name, name.replace("_", " "))
        return to.row(to.word(title), to.fence(inner, tall=tall))

    def _binding(self, node: Node) -> Typeset:
        to, (body, name, low, high) = self.to, node.children
        inner = _Setter(to, self.display, self.mark, (*self.bound, name.text))
        first, last = (self.small.box(bare(end)) for end in (low, high))
        term = inner._fenced(body) if body.kind in ("sum", "negate") else inner.box(body)
        if node.text == "sum":
            start = to.row(inner.box(name), to.sign("="), first)
            return to.row(to.scripts(to.sign("∑"), start, last), term)
        step = to.row(to.sign(" "), to.letter("d"), inner.box(name))
        return to.row(to.scripts(to.sign("∫"), first, last), term, step)

    def _labelled(self, label: str, node: Node) -> Typeset:
        if not label or (node.kind == "name" and node.text == label):
            return self.box(node)
        return self.to.row(self._named(Node("name", label)), self.to.sign("="), self.box(node))

    def _listed(self, items: list[Typeset]) -> Typeset:
        return self.to.row(*[part for item in items for part in (self.to.sign(","), item)][1:])

    def _symbol(
        self, node: Node, function: Function, symbol: Symbol, above: Typeset | None = None
    ) -> Typeset:
        to, small = self.to, self.small
        given = arguments(node, function)

        def argument(name: str) -> Typeset:
            return small.box(bare(given[name])) if name in given else to.letter(name)

        if "m" in function.parameters:
            above = to.fence(argument("m"))
        base = to.letter(symbol.letter)
        if symbol.accent:
            base = to.accent(base, symbol.accent)
        if symbol.prefix:
            prefix = to.letter(symbol.prefix)
            if symbol.prefix_mark == "bar":
                prefix = to.accent(prefix, "bar")
            elif symbol.prefix_mark == "m":
                prefix = to.scripts(prefix, None, above)
            base = to.fence(to.row(prefix, base))
        below = [to.angle(argument("n"))] if "n" in function.parameters else []
        details = [argument("i")] if "i" in given else []
        details += [small._labelled(p, given[p]) for p in given if p not in ("n", "i", "m")]
        if details:
            below += [to.sign(" ")] * len(below) + [self._listed(details)]
        if not below and above is None:
            return base
        return to.scripts(base, to.row(*below) if below else None, above)
