"""The page of a book that defines each symbol it uses, and no others."""

from collections.abc import Collection, Iterable

from tablegen.books.book_file import Book
from tablegen.document import Block, Column, Paragraph, Row, Section, Table, math
from tablegen.formula.evaluate import dimensions
from tablegen.formula.lower import AXES, EFFECTIVE
from tablegen.formula.parse import Node, parse
from tablegen.formula.rewrite import descendants
from tablegen.interest import FUNCTIONS
from tablegen.render.translations import Words


def _with_definitions(formulas: Iterable[Node], axes: Collection[str]) -> set[str]:
    """Return the names in some formulas, and in the definitions of the functions that they need."""
    used: set[str] = set()
    waiting = list(formulas)
    while waiting:
        for name in {node.text for node in descendants(waiting.pop())} - used:
            used.add(name)
            if name in FUNCTIONS and name not in axes and FUNCTIONS[name].definition:
                waiting.append(parse(FUNCTIONS[name].definition).tree)
    return used


def notation_page(book: Book, words: Words) -> Section:
    plans = [table.plan for table in book.tables]
    axes = dimensions(dict.fromkeys(name for plan in plans for name in plan.axes))
    functions = {name: function for name, function in FUNCTIONS.items() if name not in axes}
    formulas = [x.formula.tree for plan in plans for x in plan.columns + plan.constants]
    quoting = list(dict.fromkeys(plan.kind.symbol() for plan in plans if plan.kind != EFFECTIVE))
    used = _with_definitions([*formulas, *(parse(symbol).tree for symbol in quoting)], axes)
    used |= {"i", *(name for plan in plans for name in plan.axes)}

    def meaning(name: str) -> str:
        """A user's variable has the words that [words.meanings] gives it, if any."""
        key = f"meanings.{name}"
        own = name in AXES or name in functions or key in dict(book.style.words)
        return words(key if own else "variable")

    rows: list[Row] = [((math(name),), (meaning(name),), ()) for name in axes if name in used]
    for name, function in functions.items():
        if name in used:
            definition = (math(function.definition, display=True),) if function.definition else ()
            rows.append(((math(name),), (meaning(name),), definition))
    columns = (
        Column((words("symbol"),), "label"),
        Column((words("meaning"),), "text"),
        Column((words("formula"),), "text"),
    )
    blocks: list[Block] = [Table(columns, tuple(rows))]
    blocks += [Paragraph(words.text("quoted_rate", symbol=math(x), i=math("i"))) for x in quoting]
    blocks.append(Paragraph(words.text("exactness", rule=words(f"rules.{book.rule}"))))
    return Section(
        "notation", (words("notation_title"),), tuple(blocks), short=(words("notation"),)
    )
