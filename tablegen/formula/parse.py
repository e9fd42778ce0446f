"""Formula text to a tree. Nothing here is ever handed to Python's eval."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from tablegen import limits
from tablegen.arithmetic.exact import DECIMAL
from tablegen.errors import TablegenError, warn
from tablegen.interest import FUNCTIONS
from tablegen.interest.spreadsheet import INSTEAD

NodeKind = Literal[
    "number", "name", "call", "group", "negate", "power", "product", "sum", "relation"
]

_LOOK_ALIKES = str.maketrans("−–×·÷（）％", "--**/()%")
_ALIASES = {"∞": "inf", "δ": "delta", "**": "^", "<=": "≤", ">=": "≥", "==": "="}
_FACTOR = "[PFA]/[PFAG]"
_TOKEN = re.compile(
    rf"\s*(?:(?P<number>{DECIMAL}(?:\s*%)?)"
    rf"|(?P<name>{_FACTOR}(?!\w)|[A-Za-z_][A-Za-z0-9_]*|[∞δ])"
    r"|(?P<sign>\*\*|[<>=]=|[-+*/^(),=<>≤≥≈\[\]])|(?P<other>\S))"
)
_RELATIONS = ("=", "<", ">", "≤", "≥", "≈")
_CLOSERS = {"(": ")", "[": "]"}
# A spreadsheet ignores case. These are its names, with our spelling of each.
_PASTED_NAMES = {
    name.upper(): name
    for name in (*filter(str.isupper, FUNCTIONS), *INSTEAD, "sqrt", "ln", "exp", "abs", "round")
}


class Node(NamedTuple):
    """`marks` holds the operator before each child, or a call's argument names ('' if by place)."""

    kind: NodeKind
    text: str = ""
    children: tuple["Node", ...] = ()
    marks: tuple[str, ...] = ()
    at: int = 0


class Formula(NamedTuple):
    source: str
    tree: Node


class _Token(NamedTuple):
    kind: str
    text: str
    at: int


def mistake(source: str, at: int, problem: str) -> TablegenError:
    """An error that shows the formula with a caret under the spot."""
    start = max(0, at - 50)
    shown = "".join(c if c.isprintable() else " " for c in source[start : start + 76])
    return TablegenError(f"{problem}\n  {shown}\n  {' ' * (at - start)}^")


@lru_cache(maxsize=4096)
def parse(source: str, relations: bool = False) -> Formula:
    """`relations` also admits =, < and the like, for equations and for display."""
    if len(source) > limits.FORMULA_CHARACTERS:
        raise TablegenError(
            f"the formula has {len(source):,} characters, and the limit is"
            f" {limits.FORMULA_CHARACTERS:,}; shorten it"
        )
    parser = _Parser(source)
    tree = parser.chain("relation") if relations else parser.chain("sum")
    if parser.next.kind != "end":
        raise parser.unexpected()
    return Formula(source, tree)


class _Parser:
    def __init__(self, source: str) -> None:
        self.source, self.depth = source, 0
        self.tokens = [
            _Token(kind, _ALIASES.get(match[kind], match[kind]), match.start(kind))
            for match in _TOKEN.finditer(source.translate(_LOOK_ALIKES))
            if (kind := match.lastgroup)
        ]
        self.tokens.append(_Token("end", "", len(source.rstrip())))
        self.tokens.reverse()
        self.pasted = self.next.text == "=" and len(self.tokens) > 2  # From a spreadsheet.
        if self.pasted:
            self.tokens.pop()

    @property
    def next(self) -> _Token:
        return self.tokens[-1]

    def unexpected(self) -> TablegenError:
        kind, text, at = self.next
        if kind in ("number", "name") or text in _CLOSERS:
            problem = "an operator is missing here; write * to multiply"
        elif text == ",":
            problem = "a comma only separates arguments; write numbers as 1234.5"
        elif text in _CLOSERS.values():
            problem = "this bracket closes nothing; remove it or add its partner"
        elif text == ";":
            problem = "write a comma between arguments, and a point in decimals"
        elif text == "%":
            problem = "% can only follow a number; to scale a result, write *100"
        else:
            problem = f"{text!r} cannot stand here; the operators are + - * / ^"
        return mistake(self.source, at, problem)

    def chain(self, kind: Literal["relation", "sum", "product"]) -> Node:
        signs = {"relation": _RELATIONS, "sum": ("+", "-"), "product": ("*", "/")}[kind]
        children, marks = [], [""]
        while True:
            if kind == "product":
                children.append(self.factor())
            else:
                children.append(self.chain("sum" if kind == "relation" else "product"))
            if kind == "product" and self.at_factor():  # Textbooks write 1000(P/A, 3%, 10).
                marks.append("*")
                continue
            if self.next.text not in signs:
                break
            marks.append(self.tokens.pop().text)
        if len(children) == 1:
            return children[0]
        return Node(kind, "", tuple(children), tuple(marks), children[0].at)

    def factor(self) -> Node:
        at = self.next.at
        if self.depth > limits.FORMULA_LEVELS:
            problem = f"the formula is nested past the limit of {limits.FORMULA_LEVELS} levels"
            raise mistake(self.source, at, problem + "; flatten it")
        self.depth += 1
        if self.next.text == "-":
            self.tokens.pop()
            node = Node("negate", "", (self.factor(),), at=at)
        elif self.next.text == "+":
            self.tokens.pop()
            node = self.factor()
        else:
            node = self.operand()
            if self.next.text == "^":
                self.tokens.pop()
                node = Node("power", "", (node, self.factor()), at=at)
        self.depth -= 1
        return node

    def operand(self) -> Node:
        kind, text, at = self.next
        if kind not in ("number", "name") and text not in _CLOSERS:
            if kind == "other":
                raise self.unexpected()
            raise mistake(self.source, at, "a number, a name or a bracket is needed here")
        if self.at_factor():
            return self.engineering_factor()
        self.tokens.pop()
        if kind == "number":
            return Node("number", "".join(text.split()), at=at)
        if kind == "name":
            return self.call(text, at) if self.next.text == "(" else Node("name", text, at=at)
        inner = self.chain("sum")
        self.close(text, at)
        return Node("group", "", (inner,), at=at)

    def at_factor(self) -> bool:
        ahead = [token.text for token in self.tokens[:-4:-1]]
        return ahead[::2] == ["(", ","] and bool(re.fullmatch(_FACTOR, ahead[1]))

    def engineering_factor(self) -> Node:
        """(P/A, 3%, 10), which has the rate first."""
        at, name = self.tokens.pop().at, self.tokens.pop().text
        children = []
        for _ in "in":
            if self.tokens.pop().text != ",":
                raise mistake(self.source, at, f"write this as ({name}, RATE, TERM)")
            children.append(self.chain("sum"))
        self.close("(", at)
        return Node("call", name, tuple(children), ("i", "n"), at)

    def call(self, name: str, at: int) -> Node:
        if self.pasted:
            name = _PASTED_NAMES.get(name.upper(), name)
        opened = self.tokens.pop().at
        children: list[Node] = []
        labels = []
        while self.next.text != ")" and (not children or self.next.text == ","):
            if children:
                self.tokens.pop()
            label = ""
            if self.next.kind == "name" and self.tokens[-2].text == "=":
                label = self.tokens.pop().text
                self.tokens.pop()
            labels.append(label)
            is_spreadsheets = len(name) > 1 and name.isupper()
            if is_spreadsheets and children:
                self.check_thousands()
            if self.next.text in (",", ")") and children and is_spreadsheets:
                children.append(Node("number", "0", at=self.next.at))  # As a spreadsheet has it.
            else:
                children.append(self.chain("sum"))
        self.close("(", opened)
        return Node("call", name, tuple(children), tuple(labels), at)

    def check_thousands(self) -> None:
        """With optional arguments to fill, 200,000 would pass for 200 and 0."""
        at = self.next.at
        group = re.match(r"\d{3}(?![\d%])", self.source[at:])
        follows_digits = re.search(r"(?<![\d.])\d{1,3},$", self.source[:at])
        if group and follows_digits and group[0].startswith("0"):
            problem = "a comma parts arguments, so write 200,000 as 200000"
            raise mistake(self.source, at - 1, problem)
        if group and follows_digits and ", " in self.source:
            warn(f"{follows_digits[0]}{group[0]} was read as two arguments, not as one sum.")

    def close(self, opener: str, at: int) -> None:
        if self.next.kind == "end":
            raise mistake(self.source, at, f"this bracket is never closed; add {_CLOSERS[opener]}")
        if self.next.text != _CLOSERS[opener]:
            raise self.unexpected()
        self.tokens.pop()


def without_rounding(node: Node) -> Node:
    """The tree with each round(x, places) replaced by x."""
    if node.kind == "call" and node.text == "round" and node.children:
        inner = without_rounding(node.children[0])
        loose = inner.kind in ("sum", "product", "negate")
        return Node("group", "", (inner,), at=inner.at) if loose else inner
    return node._replace(children=tuple(map(without_rounding, node.children)))
