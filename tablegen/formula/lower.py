"""A formula's tree to the expression that the arithmetic evaluates."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import NamedTuple, cast

from tablegen.arithmetic import expression as ops
from tablegen.arithmetic.exact import Exact, exact_text, percent_text, read_decimal
from tablegen.arithmetic.expression import Expr, combine, number, variable
from tablegen.errors import quoted, suggestion, warn
from tablegen.formula.parse import Formula, Node, mistake
from tablegen.interest import FUNCTIONS
from tablegen.interest.rate import Convention, Rate, guard_frequency, guard_term
from tablegen.interest.registry import Accumulation, AmountList, Function, Stretches
from tablegen.interest.spreadsheet import INSTEAD

ELEMENTARY: dict[str, tuple[Callable[..., Expr], str]] = {
    "sqrt": (ops.sqrt, "x"),
    "ln": (ops.ln, "x"),
    "exp": (ops.exp, "x"),
    "abs": (abs, "x"),
    "round": (ops.rounded, "x, places"),
}
BINDERS = {
    "sum": ("TERM, t, FIRST, LAST", "sum(t*v^t, t, 1, 20)"),
    "integral": ("F, t, LOW, HIGH", "integral(t*v^t, t, 0, 20)"),
}
AXES = ("i", "n", "m")
_LOGARITHM = "Write ln for the natural logarithm."
# Other books' names for our factors, with the order in which those books give the arguments.
_OTHER_NAMES = {
    "PVIF": ("P/F", "in"),
    "FVIF": ("F/P", "in"),
    "PVIFA": ("P/A", "in"),
    "FVIFA": ("F/A", "in"),
    "YP": ("a", "ni"),
    "ASF": ("A/F", "ni"),
}


class RateKind(NamedTuple):
    """How the rates of a grid are quoted. A frequency of None is the cell's own m."""

    convention: Convention = "effective"
    frequency: Exact | None = 1

    def __str__(self) -> str:
        usual = None if self.convention == "nominal" else 1
        if self.frequency is None or self.frequency == usual:
            return self.convention
        return f"{self.convention}:{exact_text(self.frequency)}"

    def symbol(self) -> str:
        """The formula that gives the quoted figure."""
        if self.convention == "force":
            return "delta"
        letter = "d" if self.convention == "discount" else "i"
        if self.frequency is None:
            return f"{letter}_m"
        return letter if self.frequency == 1 else f"{letter}_m(m={exact_text(self.frequency)})"

    def rate(self) -> Rate:
        if self.convention in ("effective", "force"):
            return Rate(variable("i"), self.convention)
        frequency = variable("m") if self.frequency is None else number(self.frequency)
        return Rate(variable("i"), self.convention, frequency)


EFFECTIVE = RateKind()


def lower(
    formula: Formula, kind: RateKind = EFFECTIVE, names: Mapping[str, Expr] | None = None
) -> Expr:
    """An expression in the variables i (the rate as quoted), n and m.

    `names` adds named values, and may stand in for the cell's own i, n and m.
    """
    return _Lowering(formula.source, kind, dict(names or {})).value(formula.tree)


def is_reserved(name: str) -> bool:
    """A user's own name wins over any function added since the first release."""
    return name in (*ELEMENTARY, "inf") or (name in FUNCTIONS and not FUNCTIONS[name].added)


def in_our_names(node: Node) -> Node:
    """PVIFA(5%, 10) as P/A(i=5%, n=10), and so on. Any other node is left as it is."""
    if node.text.upper() not in _OTHER_NAMES:
        return node
    name, order = _OTHER_NAMES[node.text.upper()]
    marks = [mark or order[k : k + 1] for k, mark in enumerate(node.marks)]
    return node._replace(text=name, marks=tuple(marks))


def literal(text: str) -> Fraction:
    return read_decimal(text[:-1]) / 100 if text.endswith("%") else read_decimal(text)


def bare_rate_problem(text: str, value: Exact) -> str:
    return (
        f"a rate of {quoted(text)} would be {percent_text(value)[:40]}; add % if you mean"
        f" {text[:40]}%, or write {percent_text(value)[:40]}"
    )


def percent_term_problem(text: str) -> str:
    return f"The term {quoted(text)} is a percentage, and was taken as that share of one period."


def _is_percent(node: Node) -> bool:
    return node.kind == "number" and node.text.endswith("%")


def _is_bare_rate(node: Node) -> bool:
    return node.kind == "number" and not _is_percent(node) and literal(node.text) >= 1


def arguments(node: Node, function: Function, source: str = "") -> dict[str, Node]:
    """A call's arguments by name."""
    order = list(function.parameters)
    usage = f"{function.name}({', '.join(order)})"
    bound: dict[str, Node] = {}
    for place, (label, child) in enumerate(zip(node.marks, node.children, strict=True)):
        if label and label not in order:
            raise mistake(source, child.at, f"there is no argument '{label}' in {usage}")
        if not label and place >= len(order):
            raise mistake(source, child.at, f"this argument is one too many for {usage}")
        name = label or order[place]
        if name in bound:
            raise mistake(source, child.at, f"'{name}' is given twice in {usage}; remove one")
        bound[name] = child
    return bound


def _effective(rate: Rate) -> Expr:
    """Return a rate as a number. One that is converted must be a rate that money can earn."""
    return rate.effective if rate.convention == "effective" else rate.guard(rate.effective)


def _operated(node: Node, parts: list[Expr]) -> Expr:
    """Apply a node's operators to the values of its children."""
    if node.kind == "group":
        return parts[0]
    if node.kind == "negate":
        return -parts[0]
    if node.kind == "power":
        return parts[0] ** parts[1]
    marked = list(zip(node.marks, parts, strict=True))
    if node.kind == "sum":
        return combine("add", [-part if mark == "-" else part for mark, part in marked])
    top = combine("mul", [part for mark, part in marked if mark != "/"])
    divisors = [part for mark, part in marked if mark == "/"]
    return top / combine("mul", divisors) if divisors else top


def _guarded(result: Expr, arguments: Mapping[str, object]) -> Expr:
    """Give a function's value only where its rates, its term and its frequency are possible ones."""
    for name, value in arguments.items():
        if isinstance(value, Rate):
            result = value.guard(result)
        elif isinstance(value, Expr) and name in ("n", "m"):
            result = (guard_term if name == "n" else guard_frequency)(value, result)
    return result


def _usage(node: Node, function: Function) -> str:
    """Return a call with its parameters' names, in the form that the user wrote."""
    if "/" in function.name and node.marks == ("i", "n"):
        return f"({function.name}, i, n)"
    return f"{function.name}({', '.join(function.parameters)})"


class _Lowering:
    def __init__(self, source: str, kind: RateKind, names: dict[str, Expr]) -> None:
        self.source, self.kind = source, kind
        self.names = {"n": variable("n"), "m": variable("m"), "inf": number(math.inf), **names}
        self.cell_rate = Rate(names["i"]) if "i" in names else kind.rate()

    def value(self, node: Node) -> Expr:
        if node.kind == "number":
            return number(literal(node.text))
        if node.kind in ("name", "call"):
            result = self._named(node)
            return _effective(result) if isinstance(result, Rate) else result
        parts = [self.value(child) for child in node.children]
        if node.kind in ("negate", "power") and node.children[-1].kind == "power":
            self._check_pasted_power()
        return _operated(node, parts)

    def _check_pasted_power(self) -> None:
        if self.source.lstrip().startswith("="):
            warn("Here -2^2 is -(2^2) and 2^3^2 is 2^(3^2), unlike in a spreadsheet; add brackets.")

    def _rate(self, node: Node) -> Rate:
        if node.kind == "group":
            return self._rate(node.children[0])
        result = self._named(node) if node.kind in ("name", "call") else self._quoted(node)
        return result if isinstance(result, Rate) else Rate(result)

    def _quoted(self, node: Node) -> Expr:
        if _is_bare_rate(node):
            raise mistake(self.source, node.at, bare_rate_problem(node.text, literal(node.text)))
        return self.value(node)

    def _named(self, node: Node) -> Expr | Rate:
        name = node.text
        callable_too = node.kind == "call" and name in (*FUNCTIONS, *ELEMENTARY, *BINDERS)
        if (name == "i" or name in self.names) and not callable_too:
            if node.kind == "call":
                raise mistake(self.source, node.at, f"'{name}' takes no arguments; write {name}*(")
            return self.cell_rate if name == "i" else self.names[name]
        if name in BINDERS:
            return self._bound(node)
        if name in ELEMENTARY:
            return self._elementary(node)
        if name.upper() in _OTHER_NAMES:
            node = in_our_names(node)
            return self._call(node, FUNCTIONS[node.text])
        if name not in FUNCTIONS:
            raise mistake(self.source, node.at, self._unknown(node))
        function = FUNCTIONS[name]
        if Stretches in function.parameters.values():
            return self._stretched(node, function)
        if AmountList in function.parameters.values():
            return self._of_amounts(node, function)
        return self._call(node, function)

    def _elementary(self, node: Node) -> Expr:
        compute, usage = ELEMENTARY[node.text]
        labels = usage.split(", ")
        if len(node.children) != len(labels) or any(
            mark not in ("", label) for mark, label in zip(node.marks, labels, strict=True)
        ):
            raise mistake(self.source, node.at, f"write this as {node.text}({usage})")
        return compute(*[self.value(child) for child in node.children])

    def _unknown(self, node: Node) -> str:
        name = node.text
        if name in INSTEAD or (node.kind == "call" and name.upper() in INSTEAD):
            return f"{name.upper()} is not a function here; {INSTEAD[name.upper()]}"
        known = [*FUNCTIONS, *ELEMENTARY, *BINDERS, "i", *self.names]
        hint = _LOGARITHM if name.lower() == "log" else suggestion(name, known)
        return f"unknown name {quoted(name)}. {hint}"

    def _inner(self, name: str, value: Expr, rate: Rate) -> "_Lowering":
        inner = _Lowering(self.source, self.kind, {**self.names, name: value})
        inner.cell_rate = Rate(value) if name == "i" else rate
        return inner

    def _bound(self, node: Node) -> Expr:
        if len(node.children) != 4 or any(node.marks) or node.children[1].kind != "name":
            usage, example = BINDERS[node.text]
            raise mistake(
                self.source, node.at, f"write this as {node.text}({usage}), as in {example}"
            )
        body, name, *ends = node.children
        low, high = map(self.value, ends)

        def at(time: Expr) -> Expr:
            return self._inner(name.text, time, self.cell_rate).value(body)

        if node.text == "sum":
            return ops.sum_over(low, high, at)
        from tablegen.arithmetic.ranges.integral import integral

        return integral(low, high, at)

    def _spreadsheet_rate(self, node: Node) -> Rate:
        """A spreadsheet takes 1.5 for 150%, so here that is only remarked on."""
        if not _is_bare_rate(node):
            return self._rate(node)
        warn(f"The rate {quoted(node.text)} was taken as {percent_text(literal(node.text))[:40]}.")
        return Rate(self.value(node))

    def _of_amounts(self, node: Node, function: Function) -> Expr:
        if len(node.children) < 2 or any(node.marks):
            example = f"{function.name}(5%, -100, 60, 60)"
            raise mistake(self.source, node.at, f"give a rate and then amounts, as in {example}")
        rate, amounts = self._spreadsheet_rate(node.children[0]), node.children[1:]
        return rate.guard(cast(Expr, function.compute(rate, list(map(self.value, amounts)))))

    def _call(self, node: Node, function: Function) -> Expr | Rate:
        given = arguments(node, function, self.source)
        # Like n, a user's name stands for a needed argument of that name: Ga is then Ga(n, i, g).
        needed = function.parameters.keys() - {*AXES, *function.optional, "acc"}
        for name in needed & self.names.keys():
            given.setdefault(name, Node("name", name, at=node.at))
        rates = [k for k, kind in function.parameters.items() if kind is Rate or k == "rate"]
        self._check_order(
            [x for name, x in given.items() if name in rates],
            {name: x for name, x in given.items() if name in ("n", "m", "nper", "npery")},
            _usage(node, function),
        )
        values: dict[str, object] = {}
        for name, kind in function.parameters.items():
            if kind == Accumulation:
                values[name] = self._accumulation(given.get(name), cast(Rate, values["i"]))
            elif name in given:
                values[name] = self._argument(given[name], name, kind)
            elif name not in function.optional:
                values[name] = self._left_out(name, node, function)
        result = function.compute(**values)
        if "acc" in given and "i" not in given:
            del values["i"]  # The accumulation function uses the cell's rate only if it names it.
        return result if isinstance(result, Rate) else _guarded(result, values)

    def _argument(self, node: Node, name: str, kind: object) -> Expr | Rate:
        """Return the value given for a parameter of this name and type."""
        if kind is Rate:
            return self._spreadsheet_rate(node) if name == "rate" else self._rate(node)
        return self._quoted(node) if name == "rate" else self.value(node)

    def _left_out(self, name: str, node: Node, function: Function) -> Expr | Rate:
        """Return the cell's own i, n or m for an argument that is left out, and refuse any other."""
        if name == "m" and function.name == "discount":
            return number(1)
        if name in AXES:
            return self.cell_rate if name == "i" else self.names[name]
        cure = f"write {function.name}({name}=...), or {_usage(node, function)}"
        raise mistake(self.source, node.at, f"{function.name} needs '{name}'; {cure}")

    def _check_order(self, rates: list[Node], counts: dict[str, Node], usage: str) -> None:
        """Told only to add a % sign, someone who has swapped a term and a rate gets a wrong answer."""
        for name, count in counts.items():
            like_rate = count.kind == "number" and (
                _is_percent(count) or 0 < literal(count.text) < 1
            )
            for rate in filter(_is_bare_rate, rates if like_rate else []):
                noun = "frequency" if name in ("m", "npery") else "term"
                first = noun if count.at < rate.at else "rate"
                problem = (
                    f"the {first} comes first, as in {usage}; swap {count.text} and {rate.text}"
                )
                if not _is_percent(count):
                    problem += f", or write {rate.text}% if {count.text} is the {noun}"
                raise mistake(self.source, count.at, problem)
            if _is_percent(count) and name in ("n", "nper"):
                warn(f"{percent_term_problem(count.text)} The arguments are {usage}.")

    def _accumulation(self, body: Node | None, rate: Rate) -> Accumulation:
        def at_time(t: Expr) -> Expr:
            if body is None:
                return 1 + rate.effective * t
            return self._inner("t", t, rate).value(body)

        return at_time

    def _stretched(self, node: Node, function: Function) -> Expr:
        if not node.children or len(node.children) % 2 or any(node.marks):
            example = f"{function.name}(6, 5%, 4, 4%)"
            raise mistake(self.source, node.at, f"give terms and rates in pairs, as in {example}")
        pairs = list(zip(node.children[::2], node.children[1::2], strict=True))
        for term, quoted_rate in pairs:
            self._check_order([quoted_rate], {"n": term}, f"{function.name}(n1, i1, ...)")
        stretches = [(self.value(n), self._rate(i)) for n, i in pairs]
        result = cast(Expr, function.compute(stretches))
        for n, rate in stretches:
            result = rate.guard(guard_term(n, result))
        return result
