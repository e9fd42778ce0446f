"""The answer to `prove`."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal

from tablegen.arithmetic.exact import exact_text, percent_text
from tablegen.arithmetic.point.constant import sign
from tablegen.arithmetic.ranges.signs import inner_ends
from tablegen.arithmetic.rounding import Rounding, round_value
from tablegen.auditing.proof import (
    UNCANCELLED,
    Counterexample,
    Statement,
    Verdict,
    examine,
    is_every_frequency,
    term_class,
)
from tablegen.auditing.rate_range import RateRange, blank_data, blank_words, cell_data
from tablegen.auditing.wording import describe_grid, first_few
from tablegen.document import Block, Display, Document, Math, Paragraph, Section, Strong, Text
from tablegen.formula.evaluate import describe_cell
from tablegen.formula.lower import EFFECTIVE
from tablegen.limits import PLACES
from tablegen.render.result import Result
from tablegen.tables.axes import Values
from tablegen.tables.grid import Quantity, read_axes
from tablegen.tables.variables import Variables

_MOST_LINES = 8
_TITLES = {"proved": "Proof", "refuted": "Counterexample", "undecided": "An undecided statement"}
_PROVED_BY = (
    "The range is cut into pieces, and on each the difference of two sides is bounded by a Taylor"
    " polynomial with its remainder. So every rate is covered, and not only those of a grid. Sides are"
    " called equal only where algebra shows that they are."
)
_FOR_EVERY_M = (
    " For every m, 1/m is a second variable of the polynomials, down to an open end at 0, so no m is"
    " too large to be covered."
)
_REFUTED_BY = "The two sides are compared exactly, and then each is rounded once."
_TERMS = {"any": "every term above 0", "whole": "every whole term from 1"}


class Proof(Result):
    """The answer to `tablegen.prove`.

    Attributes
    ----------
    verdict : {"proved", "refuted", "undecided"}
        Whether the statement holds everywhere that was asked about.
    counterexample : dict or None
        If it is refuted, the `i`, `n` and `m` at which it fails, as exact text.
    equal_at : list of str
        The single rates at which two sides meet.
    gaps : list of dict
        If it is undecided, each stretch in doubt: its `low`, `high`, `kind` and `reason`.
    terms : {"any", "whole"} or None
        The class of terms that was examined in place of a list.
    m : {"any"} or None
        "any" if every whole m from 2 was examined.

    Examples
    --------
    >>> import tablegen
    >>> tablegen.prove("i < 2*d", between=("0%", "200%")).verdict
    'refuted'
    """

    def __init__(
        self,
        statement: Statement,
        rates: RateRange,
        grid: Mapping[str, Values | None],
        variables: Variables | None = None,
    ) -> None:
        sides = [side for link in statement.links for side in (link.left, link.right)]
        quantities = [Quantity(statement.formula, side, Rounding()) for side in sides]
        terms = term_class(grid["n"])
        every_m = is_every_frequency(grid["m"])
        given = {"i": 0, "n": 1 if terms else grid["n"], "m": 2 if every_m else grid["m"]}
        axes = dict(read_axes(quantities, given, EFFECTIVE, variables))
        axes.pop("i", None)
        self._statement, self.rates = statement, rates
        self.m: Literal["any"] | None = "any" if every_m and "m" in axes else None
        if self.m:
            del axes["m"]
        self._finding = examine(statement, rates, axes, terms)
        self.terms = terms if "n" in axes else None
        self._axes = {k: x for k, x in axes.items() if not (terms and k == "n")}

    @property
    def verdict(self) -> Verdict:
        return self._finding.verdict

    @property
    def counterexample(self) -> dict[str, str | None] | None:
        found = self._finding.counterexample
        return None if found is None else cell_data(found.cell)

    @property
    def equal_at(self) -> list[str]:
        return [exact_text(rate) for rate in sorted(self._finding.equal_at)]

    @property
    def gaps(self) -> list[dict[str, str | None]]:
        return [blank_data(*gap) for gap in self._finding.gaps]

    def data(self) -> dict[str, Any]:
        at = {name: list(map(exact_text, values)) for name, values in self._axes.items()}
        return {
            "statement": self._statement.formula.source,
            "between": list(map(exact_text, self.rates.ends)),
            "above": self.rates.above,
            "at": at,
            "terms": self.terms,
            "m": self.m,
            "verdict": self.verdict,
            "counterexample": self.counterexample,
            "equal_at": self.equal_at,
            "without": [exact_text(rate) for rate in sorted(self._finding.left_out)],
            "gaps": self.gaps,
        }

    def records(self) -> Iterator[Sequence[object]]:
        cell = self.counterexample or cell_data({})
        yield ["statement", "verdict", *cell]
        yield [self._statement.formula.source, self.verdict, *cell.values()]

    def scope(self) -> Text:
        words = str(self.rates)
        if left_out := sorted(self._finding.left_out):
            words += f", without {' and '.join(map(percent_text, left_out))}"
        classes = [_TERMS[self.terms]] if self.terms else []
        classes += ["every whole m from 2"] if self.m else []
        if classes:
            words += ", ".join(["", *classes[:-1], f"and {classes[-1]}"])
        settings = (", at ", *describe_grid(self._axes)) if self._axes else ()
        return (f"every rate {words}", *settings)

    def explanation(self) -> Iterator[Text]:
        finding = self._finding
        if finding.counterexample:
            yield (Strong("Refuted."), *_refutation(finding.counterexample))
            return
        if finding.gaps:
            yield (Strong("Undecided"), " for ", *self.scope(), ".")
            yield from self._doubts()
        else:
            yield (Strong("Proved"), " for ", *self.scope(), ".")
            if self.terms:
                yield (
                    "The term cancels as a common factor of known sign, so one proof serves for all.",
                )
        if finding.uncancelled:
            return
        if finding.equal_at:
            listed = [percent_text(rate) for rate in sorted(finding.equal_at)]
            more = " and elsewhere" if len(listed) > _MOST_LINES else ""
            sides = "The two sides" if len(self._statement.links) == 1 else "Two sides"
            yield (f"{sides} are equal at {', '.join(listed[:_MOST_LINES])}{more}.",)
        yield from first_few(
            [
                (
                    "The sides of ",
                    Math(link.formula),
                    " are equal between {} and {}".format(
                        *map(percent_text, inner_ends(part.low.high, part.high.low))
                    ),
                    f", with {describe_cell(cell)}." if cell else ".",
                )
                for link, cell, part in finding.equal_over
                if link.mark != "="
            ],
            _MOST_LINES,
        )

    def _doubts(self) -> Iterator[Text]:
        finding = self._finding
        for link in finding.uncancelled:
            yield (
                "In ",
                Math(link.formula),
                f" {UNCANCELLED.reason}, and no counterexample was found at the terms tried. It can"
                " be examined at a list of terms, such as 1..50.",
            )
        gaps = [(blank, cell) for blank, cell in finding.gaps if blank.gap != UNCANCELLED]
        yield from first_few([(blank_words(*gap),) for gap in gaps], _MOST_LINES)
        if not any((blank.low, blank.high) == self.rates.ends for blank, _ in finding.gaps):
            yield ("It holds everywhere else.",)

    def _blocks(self) -> tuple[Block, ...]:
        statement = Display(Math(self._statement.formula, display=True))
        return (statement, *map(Paragraph, self.explanation()))

    def summary(self) -> Document:
        return Document("Proof", (Section("proof", (), self._blocks()),))

    def document(self) -> Document:
        is_refuted = self.verdict == "refuted"
        words = _REFUTED_BY if is_refuted else _PROVED_BY + _FOR_EVERY_M * bool(self.m)
        method = Paragraph((Strong("Method."), " ", words))
        section = Section("proof", (), (*self._blocks(), method))
        return Document(_TITLES[self.verdict], (section,), "article")


def _refutation(found: Counterexample) -> Text:
    start = (f" At {describe_cell(found.cell)}, ", Math(found.link.formula), " fails: ")
    if sign(found.left - found.right) == 0:
        return (*start, "the two sides are equal.")
    for places in (6, 9, 12, 20, 30, 60, 120, 400, PLACES):
        left, right = (round_value(x, Rounding(places)) for x in (found.left, found.right))
        if left != right:
            words = f"the left side is {left} and the right {right}, to {places} places."
            return (*start, words.replace(" -", " −"))
    return (*start, f"the two sides differ, but only after {PLACES:,} places.")
