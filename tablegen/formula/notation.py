"""Mathematical notation in MathML, LaTeX and Typst, and an estimate of its width."""

from abc import ABC, abstractmethod
from html import escape
from typing import Generic, TypeVar

Typeset = TypeVar("Typeset")


class Notation(ABC, Generic[Typeset]):
    """The pieces from which the typesetter builds a formula."""

    @abstractmethod
    def letter(self, text: str) -> Typeset: ...

    @abstractmethod
    def word(self, text: str) -> Typeset: ...

    @abstractmethod
    def number(self, text: str) -> Typeset: ...

    @abstractmethod
    def sign(self, text: str) -> Typeset: ...

    @abstractmethod
    def row(self, *items: Typeset) -> Typeset: ...

    @abstractmethod
    def fraction(self, top: Typeset, bottom: Typeset) -> Typeset: ...

    @abstractmethod
    def scripts(self, base: Typeset, below: Typeset | None, above: Typeset | None) -> Typeset: ...

    @abstractmethod
    def accent(self, base: Typeset, kind: str) -> Typeset: ...

    @abstractmethod
    def angle(self, term: Typeset) -> Typeset: ...

    @abstractmethod
    def root(self, inner: Typeset) -> Typeset: ...

    @abstractmethod
    def fence(self, inner: Typeset, bars: bool = False, tall: bool = False) -> Typeset: ...


class MathML(Notation[str]):
    def letter(self, text: str) -> str:
        return f"<mi>{escape(text)}</mi>"

    def word(self, text: str) -> str:
        return f'<mi mathvariant="normal">{escape(text)}</mi>'

    def number(self, text: str) -> str:
        return f"<mn>{escape(text)}</mn>"

    def sign(self, text: str) -> str:
        if text == " ":
            return '<mspace width="0.15em"></mspace>'
        tight = ' lspace="0" rspace="0" stretchy="false"' if text == "/" else ""
        return f"<mo{tight}>{escape(text)}</mo>"

    def row(self, *items: str) -> str:
        return f"<mrow>{''.join(items)}</mrow>"

    def fraction(self, top: str, bottom: str) -> str:
        return f"<mfrac>{top}{bottom}</mfrac>"

    def scripts(self, base: str, below: str | None, above: str | None) -> str:
        tag = "m" + ("sub" if below else "") + ("sup" if above else "")
        return f"<{tag}>{base}{below or ''}{above or ''}</{tag}>"

    def accent(self, base: str, kind: str) -> str:
        mark = "\u00a8" if kind == "dots" else "\u00af"  # The combining accents drift.
        return f'<mover accent="true">{base}<mo stretchy="false">{mark}</mo></mover>'

    def angle(self, term: str) -> str:
        return f'<mrow class="angle">{term}</mrow>'  # Chromium draws nothing for menclose.

    def root(self, inner: str) -> str:
        return f"<msqrt>{inner}</msqrt>"

    def fence(self, inner: str, bars: bool = False, tall: bool = False) -> str:
        tag = "<mo>" if tall else '<mo stretchy="false">'
        left, right = "||" if bars else "()"
        return f"<mrow>{tag}{left}</mo>{inner}{tag}{right}</mo></mrow>"


_LATEX = {
    "δ": r"\delta ", "∞": r"\infty ", "−": "-", "×": r"\times ", "≤": r"\le ", "≥": r"\ge ",
    "≈": r"\approx ", " ": r"\,", "∑": r"\sum ", "∫": r"\int ",
}  # fmt: skip


class Latex(Notation[str]):
    def letter(self, text: str) -> str:
        return _LATEX.get(text, text)

    def word(self, text: str) -> str:
        return r"\mathrm{" + text.replace("_", r"\_").replace(" ", r"\ ") + "}"

    def number(self, text: str) -> str:
        return _LATEX.get(text) or text.replace("%", r"\%").replace(",", "{,}")

    def sign(self, text: str) -> str:
        return _LATEX.get(text, text)

    def row(self, *items: str) -> str:
        return "".join(items)

    def fraction(self, top: str, bottom: str) -> str:
        return rf"\frac{{{top}}}{{{bottom}}}"

    def scripts(self, base: str, below: str | None, above: str | None) -> str:
        return base + (f"_{{{below}}}" if below else "") + (f"^{{{above}}}" if above else "")

    def accent(self, base: str, kind: str) -> str:
        return rf"\ddot{{{base}}}" if kind == "dots" else rf"\bar{{{base}}}"

    def angle(self, term: str) -> str:
        return rf"\tgangle{{{term}}}"

    def root(self, inner: str) -> str:
        return rf"\sqrt{{{inner}}}"

    def fence(self, inner: str, bars: bool = False, tall: bool = False) -> str:
        left, right = (r"\vert ", r"\vert ") if bars else "()"
        return rf"\left{left}{inner}\right{right}" if tall else f"{left}{inner}{right}"


class MarkdownLatex(Latex):
    """LaTeX with no macro of ours, and no bar to end a table's cell."""

    def angle(self, term: str) -> str:
        return rf"\overline{{{term}}}\vert "


_TYPST = {"/": r"\/", " ": "thin", ",": r"\,"}


class Typst(Notation[str]):
    def letter(self, text: str) -> str:
        return text

    def word(self, text: str) -> str:
        return f'op("{text}")'

    def number(self, text: str) -> str:
        return f'#"{text}"' if "," in text else text

    def sign(self, text: str) -> str:
        return _TYPST.get(text, text)

    def row(self, *items: str) -> str:
        return " ".join(items).replace(r" \/ ", r"\/")

    def fraction(self, top: str, bottom: str) -> str:
        return f"frac({top}, {bottom})"

    def scripts(self, base: str, below: str | None, above: str | None) -> str:
        parts = (f", br: {below}" if below else "") + (f", tr: {above}" if above else "")
        return f"attach({base}{parts})"

    def accent(self, base: str, kind: str) -> str:
        return f"dot.double({base})" if kind == "dots" else f"macron({base})"

    def angle(self, term: str) -> str:
        return f"tgangle({term})"

    def root(self, inner: str) -> str:
        return f"sqrt({inner})"

    def fence(self, inner: str, bars: bool = False, tall: bool = False) -> str:
        if bars:
            return f"abs({inner})"
        return f"lr(({inner}))" if tall else rf"\({inner}\)"


class Width(Notation[float]):
    """Ems in Computer Modern, a little on the wide side."""

    def letter(self, text: str) -> float:
        return 0.9 if text == "m" else 0.8 if text.isupper() else 0.58

    def word(self, text: str) -> float:
        return 0.55 * len(text)

    def number(self, text: str) -> float:
        return sum(1.0 if c in "%∞" else 0.5 for c in text)

    def sign(self, text: str) -> float:
        return {" ": 0.17, "/": 0.5, ",": 0.45}.get(text, 1.3)

    def row(self, *items: float) -> float:
        return sum(items)

    def fraction(self, top: float, bottom: float) -> float:
        return max(top, bottom) + 0.25

    def scripts(self, base: float, below: float | None, above: float | None) -> float:
        return base + 0.8 * max(below or 0, above or 0) + 0.05

    def accent(self, base: float, kind: str) -> float:
        return base

    def angle(self, term: float) -> float:
        return term + 0.3

    def root(self, inner: float) -> float:
        return inner + 0.85

    def fence(self, inner: float, bars: bool = False, tall: bool = False) -> float:
        return inner + (1.5 if tall else 0.8)
