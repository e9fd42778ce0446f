"""An expression as a spreadsheet's formula, in functions that Excel and LibreOffice both have.

The interest functions are already written out in the expression, so none is named here.
"""

import sys
from collections.abc import Iterator, Mapping
from itertools import accumulate

from tablegen.arithmetic.exact import exact_text
from tablegen.arithmetic.expression import BRANCHES, Expr
from tablegen.arithmetic.rounding import Rounding
from tablegen.render.figures import DASH

_LONGEST, _DEEPEST = 8192, 64  # Excel's limits, in characters and in nested functions.
_ADDRESS = "$AA$10000"  # Stands for any cell's address, when a formula is measured.
_GUARD_DIGITS = 6  # Rounding to these first puts back on a tie what binary noise took off it.
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_FUNCTIONS = {"exp": "EXP", "ln": "LN", "abs": "ABS", "round": "ROUND"}
_RULES = {"half-up": "ROUND", "down": "ROUNDDOWN", "up": "ROUNDUP"}


class InexpressibleError(Exception):
    """A spreadsheet has no such operation, or the formula would be past its limits."""


def cell_formula(expr: Expr, rounding: Rounding) -> str:
    """The formula of the rounded value, or of a dash, with each variable's name in braces.

    The expression must have no `if_infinite`, since no cell is infinite.
    """
    value = _rounded(_FormulaWriter({x: f"{{{x}}}" for x in expr.names}).text(expr), rounding)
    formula = f'=IFERROR({value},"{DASH}")'
    depth = max(accumulate((c == "(") - (c == ")") for c in formula))
    if len(formula.format_map(dict.fromkeys(expr.names, _ADDRESS))) > _LONGEST or depth > _DEEPEST:
        raise InexpressibleError
    return formula


def _rounded(value: str, rounding: Rounding) -> str:
    places, finer = str(rounding.count), str(rounding.count + _GUARD_DIGITS)
    if rounding.significant:
        size = f"IFERROR(INT(LOG10(ABS({value})))+1,0)"
        places, finer = f"({places}-{size})", f"{finer}-{size}"
    if rounding.rule in _RULES:
        return f"{_RULES[rounding.rule]}(ROUND({value},{finer}),{places})"
    # The nearest whole number, or of two the even one, is floor(y/2 + 1/4) + ceil(y/2 - 1/4).
    units = f"ROUND(({value})*10^{places},{_GUARD_DIGITS})"
    return f"(INT({units}/2+0.25)-INT(0.25-{units}/2))/10^{places}"


class _FormulaWriter:
    def __init__(self, names: Mapping[str, str], known: Mapping[str, bool] | None = None) -> None:
        """`known` has the tests of the branches that lead here, which need not be made again."""
        self.names, self.known = names, dict(known or {})

    def text(self, node: Expr, least: int = _SUM) -> str:
        """In brackets, if it binds less tightly than `least`."""
        text, level = self._written(node)
        if len(text) > _LONGEST:
            raise InexpressibleError
        return text if level >= least else f"({text})"

    def _written(self, node: Expr) -> tuple[str, int]:
        if node.op in BRANCHES:
            return self._branch(node)
        if node.op in _FUNCTIONS:
            return f"{_FUNCTIONS[node.op]}({','.join(map(self.text, node.args))})", _ATOM
        if not node.args:
            return self._leaf(node)
        match node.op, node.args:
            case "neg", (x,):  # A spreadsheet takes -x^2 for (-x)^2.
                return f"-{self.text(x, _ATOM)}", _SUM
            case "add", (x, y) if y.op == "neg" or (y.op == "number" and y.value < 0):
                taken = y.args[0] if y.args else -y
                return f"{self.text(x)}-{self.text(taken, _PRODUCT)}", _SUM
            case "add", (x, y):
                return f"{self.text(x)}+{self.text(y, _PRODUCT)}", _SUM
            case "mul", (x, y):
                return f"{self.text(x, _PRODUCT)}*{self.text(y, _PRODUCT)}", _PRODUCT
            case "div", (x, y):
                return f"{self.text(x, _PRODUCT)}/{self.text(y, _POWER)}", _PRODUCT
            case "pow", (x, y):
                return self._power(x, y)
            case "sum", (first, last, term) if not any(x.startswith("#") for x in self.names):
                return self._sum(node.text, first, last, term), _ATOM
        raise InexpressibleError

    def _leaf(self, node: Expr) -> tuple[str, int]:
        if node.op == "variable":
            return self.names[node.text], _ATOM
        if node.op in ("infinity", "undefined"):
            return "NA()", _ATOM
        if node.op != "number" or abs(node.value) >= sys.float_info.max:
            raise InexpressibleError
        text = exact_text(node.value)
        text = text if len(text) < 30 else repr(float(node.value)).upper()
        return text, _SUM if text[0] == "-" else _PRODUCT if "/" in text else _ATOM

    def _power(self, base: Expr, exponent: Expr) -> tuple[str, int]:
        """0^0 is 1, but in Excel it is an error."""
        text = f"{self.text(base, _ATOM)}^{self.text(exponent, _ATOM)}"
        if _is_never_zero(base) or _is_never_zero(exponent):
            return text, _POWER
        return f"IF({self._compared(exponent, '=')},1,{text})", _ATOM

    def _compared(self, node: Expr, sign: str) -> str:
        """Return the test that the node is = 0 or > 0, with what it subtracts on the other side.

        A spreadsheet compares two numbers to 15 digits, so 0.1+0.2=0.3 holds. But inside brackets
        Excel leaves the binary noise in a difference, so (0.1+0.2-0.3)=0 does not.
        """
        if sign == "=" and node.op in ("div", "neg", "abs"):
            return self._compared(node.args[0], sign)
        if sign == "=" and node.op == "mul":
            return (
                f"({self._compared(node.args[0], sign)})+({self._compared(node.args[1], sign)})>0"
            )
        terms = list(_signed_terms(node))
        left, right = (
            "+".join(self.text(term, _PRODUCT) for term, is_added in terms if is_added == side)
            for side in (True, False)
        )
        return f"{left or 0}{sign}{right or 0}"

    def _branch(self, node: Expr) -> tuple[str, int]:
        tested, *branches = node.args
        test = self._compared(tested, "=" if node.op == "if_zero" else ">")
        if test in self.known:
            return self._written(branches[0 if self.known[test] else 1])
        then, otherwise = (
            _FormulaWriter(self.names, self.known | {test: holds}).text(branch)
            for holds, branch in zip((True, False), branches, strict=True)
        )
        return f"IF({test},{then},{otherwise})", _ATOM

    def _sum(self, name: str, first: Expr, last: Expr, term: Expr) -> str:
        """An array formula, in which the numbers of as many rows as there are terms count them."""
        start, end = (f"ROUND({self.text(x)},0)" for x in (first, last))
        count = f"({end}-{start}+1)"
        index = f'(ROW(INDIRECT("1:"&{count}))+{start}-1)'
        text = _FormulaWriter({**self.names, name: index}, self.known).text(term, _PRODUCT)
        terms = text if name in term.names else f"{count}*{text}"
        whole = f"AND({self.text(first)}={start},{self.text(last)}={end})"
        return f"IF({whole},IF({count}>0,SUM({terms}),0),NA())"


def _signed_terms(node: Expr, is_added: bool = True) -> Iterator[tuple[Expr, bool]]:
    """Yield the terms of a sum, each with whether it is added and not subtracted."""
    if node.op in ("add", "neg"):
        for term in node.args:
            yield from _signed_terms(term, is_added == (node.op == "add"))
    elif node.op == "number" and node.value < 0:
        yield -node, not is_added
    else:
        yield node, is_added


def _is_never_zero(node: Expr) -> bool:
    """Say whether the node is a constant other than 0, or 1+i, which is above 0 for any rate."""
    if node.op == "number":
        return bool(node.value)
    if node.op == "add":
        return {x.text if x.op == "variable" else x.equals(1) for x in node.args} == {"i", True}
    return node.op == "exp"
