"""Text in each output language. Whatever a user wrote is escaped here, and nowhere else."""

import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import lru_cache
from html import escape
from typing import ClassVar

from tablegen.document import (
    Column,
    Figure,
    Inline,
    Marked,
    Math,
    Passage,
    Span,
    Strong,
    Style,
    Text,
    plain,
    printable,
)
from tablegen.formula import notation
from tablegen.formula.typeset import typeset
from tablegen.render.figures import DASH, THIN_SPACE, is_figures, marked_figure, styled

BREAK = "\u200b"
LONGEST_WORD = 24
PaddedCells = Sequence[tuple[str | Text, float]]  # Each with the space after it, in ems.


def breakable(text: str) -> str:
    """Return the text with a chance to break the line inside any word too long for a narrow column."""
    return re.sub(rf"[^ ]{{{LONGEST_WORD + 1},}}", lambda word: BREAK.join(word[0]), text)


class Markup(ABC):
    """Call it with text, or with a passage, to have that in one output language."""

    # What stands before and after each kind of Inline and of Passage.
    AROUND: ClassVar[dict[str, tuple[str, str]]] = {"break": (" ", "")}
    MINUS = "−"

    def __init__(self, style: Style) -> None:
        self.style = style

    @abstractmethod
    def words(self, text: str) -> str: ...

    @abstractmethod
    def math(self, math: Math) -> str: ...

    def strong(self, text: str) -> str:
        return self.words(text)

    def wrong(self, text: str, severity: str) -> str:
        return self.words(text)

    def figure(self, text: str, grouped: bool = True) -> str:
        return self.words(styled(text, self.style, grouped))

    def marked(self, cell: Marked) -> str:
        return "".join(
            self.wrong(c, cell.severity) if place in cell.wrong else self.words(c)
            for place, c in enumerate(cell.text)
        )

    def around(self, part: Inline | Passage) -> tuple[str, str]:
        """Return what opens and closes the part. A link that cannot be followed shows its address."""
        if isinstance(part, Inline) and ":" in part.address:
            address = part.address.removeprefix("mailto:").removeprefix("tel:")
            return "", self.words(f" ({address})") if address not in part.text else ""
        return self.AROUND.get(part.kind, ("", ""))

    def span(self, span: Span) -> str:
        if isinstance(span, Inline):
            return self(span.spans).join(self.around(span))
        if isinstance(span, Math):
            return self.math(span)
        if isinstance(span, Figure):
            return self.figure(span.text)
        if isinstance(span, Strong):
            return self.strong(span.text)
        return self.marked(span) if isinstance(span, Marked) else self.words(plain((span,)))

    def __call__(self, text: Text | str | Passage) -> str:
        if isinstance(text, Passage):
            return (self(text.text) + "".join(map(self, text.children))).join(self.around(text))
        return self.words(text) if isinstance(text, str) else "".join(map(self.span, text))

    def cell(self, cell: str | Text, column: Column) -> str:
        if isinstance(cell, str) and is_figures(column):
            return self.figure(cell, grouped=column.kind == "number")
        if marked := marked_figure(cell, column):
            return self.marked(marked._replace(text=marked.text.replace("-", self.MINUS)))
        return self(cell)


class Plain(Markup):
    """Text for a terminal, in which numbers keep the ASCII signs that other programs read."""

    MINUS = "-"

    def words(self, text: str) -> str:
        return printable(text)

    def math(self, math: Math) -> str:
        return " ".join(math.formula.source.split())

    def figure(self, text: str, grouped: bool = True) -> str:
        figure = styled(text, self.style, grouped)
        return figure.replace("−", "-").replace(DASH, "-").replace("∞", "inf")


class Markdown(Plain):
    AROUND: ClassVar = {"break": (" ", ""), "strong": ("**", "**"), "emphasis": ("*", "*")}

    def words(self, text: str) -> str:
        return re.sub(r"([\\`*_\[\]<>|$#&~])", r"\\\1", printable(text))

    def math(self, math: Math) -> str:
        latex = typeset(
            math.formula.tree, notation.MarkdownLatex(), math.display, self.style.decimal_mark
        )
        return f"${latex.strip()}$"

    def strong(self, text: str) -> str:
        return f"**{self.words(text)}**"

    def marked(self, cell: Marked) -> str:
        return self.strong(cell.text) if cell.severity else self.words(cell.text)

    def figure(self, text: str, grouped: bool = True) -> str:
        return super().figure(text, grouped) if text else DASH


class Html(Markup):
    AROUND: ClassVar = {
        "strong": ("<strong>", "</strong>"),
        "emphasis": ("<em>", "</em>"),
        "code": ("<code>", "</code>"),
        "break": ("<br>", ""),
        "paragraph": ("<p>", "</p>"),
        "rule": ("<hr>", ""),
        "list": ("<ul>", "</ul>"),
        "item": ("<li>", "</li>"),
        "quote": ("<blockquote>", "</blockquote>"),
    }

    def around(self, part: Inline | Passage) -> tuple[str, str]:
        match part:
            case Inline(kind="link", address=address):
                return f'<a href="{self.words(address)}">', "</a>"
            case Passage("heading", number=level):
                return f"<h{level}>", f"</h{level}>"
            case Passage("code"):
                return "<pre>", "</pre>"
            case Passage("list", children=(Passage(number=int(first)), *_)):
                return f'<ol start="{first}">', "</ol>"
        return self.AROUND[part.kind]

    def words(self, text: str) -> str:
        return escape(printable(text))

    def math(self, math: Math) -> str:
        body = typeset(math.formula.tree, notation.MathML(), math.display, self.style.decimal_mark)
        stacked = ' displaystyle="true"' if math.display else ""
        return f'<math alttext="{self.words(math.formula.source)}"{stacked}>{body}</math>'

    def strong(self, text: str) -> str:
        return f"<strong>{self.words(text)}</strong>"

    def wrong(self, text: str, severity: str) -> str:
        return f"<b>{self.words(text)}</b>"

    def marked(self, cell: Marked) -> str:
        if not cell.severity:
            return self.words(cell.text)
        note, severity = self.words(cell.note), self.words(cell.severity)
        return f'<mark class="{severity}" title="{note}">{super().marked(cell)}</mark>'


class TypstText(Markup):
    AROUND: ClassVar = {
        "strong": ("#strong[", "]"),
        "emphasis": ("#emph[", "]"),
        "code": ('#text(font: "DejaVu Sans Mono", size: 0.8em)[', "]"),
        "break": ("#linebreak()", ""),
        "paragraph": ("#par[", "]"),
        "heading": ("#block(above: 16pt, sticky: true, strong[", "])"),
        "rule": ("#line(length: 100%, stroke: 0.4pt)", ""),
        "quote": ("#pad(left: 1.6em)[", "]"),
    }

    def around(self, part: Inline | Passage) -> tuple[str, str]:
        match part:
            case Inline(kind="link", address=address) if ":" in address:
                return f"#link({self.string(address)})[", "]" + super().around(part)[1]
            case Passage("item", number=number):
                marker = self.words("•" if number is None else f"{number}.")
                return f"#grid(columns: (1.6em, 1fr), [{marker}], [", "])"
            case Passage("code"):
                return "#par(justify: false)[" + self.AROUND["code"][0], "]]"
        return super().around(part)

    def string(self, text: str) -> str:
        return '"' + printable(text).replace("\\", "\\\\").replace('"', '\\"') + '"'

    def words(self, text: str) -> str:
        # The font would join the hyphens of --value into a dash. An empty box parts them.
        return "#box()".join("#" + self.string(x) for x in re.split("(?<=-)(?=-)", breakable(text)))

    def figure(self, text: str, grouped: bool = True) -> str:
        return "#" + self.string(styled(text, self.style, grouped))

    def math(self, math: Math) -> str:
        body = typeset(math.formula.tree, notation.Typst(), math.display, self.style.decimal_mark)
        inline = f"#box(${body}$)" if math.whole else f"${body}$"
        return f"#tgfit($display({body})$)" if math.display else inline

    def strong(self, text: str) -> str:
        return f"#strong({self.string(text)})"

    def wrong(self, text: str, severity: str) -> str:
        return f"#tgwrong({self.string(text)}, {self.string(severity)})"

    def row(self, cells: PaddedCells, columns: Sequence[Column]) -> str:
        return "".join(
            f"[{self.cell(cell, column)}" + (f"#h({pad:.2f}em)]," if pad else "],")
            for (cell, pad), column in zip(cells, columns, strict=True)
        )


# The signs that TeX's original text fonts lack, or that TeX reads as commands.
_LATEX_SIGNS = {
    "\\": r"\ensuremath{\backslash}", "{": r"\ensuremath{\lbrace}", "}": r"\ensuremath{\rbrace}",
    "$": r"{\char36}", "&": r"\&", "#": r"\#", "%": r"\%", "_": r"\_", "^": r"\^{}", "~": r"\~{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\ensuremath{\vert}", "[": "{[}", "]": "{]}",
    '"': r"{\ttfamily\char34}", "`": r"\`{}", "*": "{*}", "−": r"\ensuremath{-}",
    "∞": r"\ensuremath{\infty}", "×": r"\ensuremath{\times}", "≤": r"\ensuremath{\le}",
    "≥": r"\ensuremath{\ge}", "±": r"\ensuremath{\pm}", "·": r"\ensuremath{\cdot}",
    "δ": r"\ensuremath{\delta}", "§": r"\ensuremath{\mathsection}", "„": ",,", "\u00a0": "~",
    "£": r"\ensuremath{\mathsterling}", "€": r"\tgeuro{}", "½": r"\ensuremath{\frac12}",
    "¼": r"\ensuremath{\frac14}", "¾": r"\ensuremath{\frac34}", THIN_SPACE: r"\,",
    BREAK: r"\allowbreak{}",
}  # fmt: skip
_LATEX_LETTERS = "ßæÆœŒøØłŁı¡¿–—‘’“”…"
_LATEX_ACCENTS = "\u0300\u0301\u0302\u0303\u0307\u0308\u030a\u030b\u030c\u0327"


@lru_cache(maxsize=1024)
def _latex_character(c: str) -> str:
    if c in _LATEX_SIGNS or c.isascii() or c in _LATEX_LETTERS:
        return _LATEX_SIGNS.get(c, c)
    letter, *accents = list(unicodedata.normalize("NFD", c))
    if ord(c) < 0x180 and letter.isascii() and accents and accents[0] in _LATEX_ACCENTS:
        return c
    return rf"\tgchar{{{c}}}{{{ord(c):04X}}}"


class LatexText(Markup):
    # Lists are indented by hand, since LaTeX's own stop at four levels.
    AROUND: ClassVar = {
        "strong": (r"\textbf{", "}"),
        "emphasis": (r"\emph{", "}"),
        "code": (r"\texttt{", "}"),
        "break": (r"\leavevmode\newline\hbox{}", ""),
        "paragraph": ("", "\\par\n"),
        "heading": (r"\medskip\noindent{\bfseries ", "\\par}\\nopagebreak\n"),
        "rule": (r"\noindent\hrulefill", "\\par\n"),
        "quote": (r"{\advance\leftskip1.6em\relax ", "\\par}\n"),
    }

    def around(self, part: Inline | Passage) -> tuple[str, str]:
        match part:
            case Passage("item", number=number):
                marker = r"$\bullet$" if number is None else f"{number}."
                indent, end = self.AROUND["quote"]
                return rf"{indent}\noindent\llap{{{marker}\enspace}}", end
            case Passage("code"):
                return r"{\noindent\raggedright\ttfamily ", "\\par}\n"
        return super().around(part)

    def _escaped(self, text: str) -> str:
        return "".join(map(_latex_character, text))

    def words(self, text: str) -> str:
        text = breakable(unicodedata.normalize("NFC", printable(text)))
        return re.sub("-(?=-)", "-{}", self._escaped(text))

    def figure(self, text: str, grouped: bool = True) -> str:
        return self._escaped(styled(text, self.style, grouped))

    def math(self, math: Math) -> str:
        body = typeset(math.formula.tree, notation.Latex(), math.display, self.style.decimal_mark)
        inline = f"${{{body}}}$" if math.whole else f"${body}$"
        return rf"\tgfit{{$\displaystyle {body}$}}" if math.display else inline

    def strong(self, text: str) -> str:
        return rf"\textbf{{{self.words(text)}}}"

    def wrong(self, text: str, severity: str) -> str:
        return rf"\tg{'wrong' if severity == 'error' else 'doubt'}{{{self.words(text)}}}"

    def row(self, cells: PaddedCells, columns: Sequence[Column]) -> str:
        return " & ".join(
            self.cell(cell, column) + (rf"\hspace*{{{pad:.2f}em}}" if pad else "")
            for (cell, pad), column in zip(cells, columns, strict=True)
        )

    def bookmark(self, text: Text | str) -> str:
        """Return text for the PDF's outline and properties, which take no formula or font command."""
        names = {"\\": "backslash", "^": "asciicircum", "~": "asciitilde"}
        return "".join(
            rf"\text{names[c]}{{}}" if c in names else "\\" + c if c in "{}$&#%_" else c
            for c in printable(plain(text))
            if ord(c) < 0x180
        )
