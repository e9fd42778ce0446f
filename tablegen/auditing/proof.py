"""A chain of inequalities, proved for every rate in a range or refuted at one."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import pairwise, product
from typing import TYPE_CHECKING, Literal, NamedTuple

from tablegen.arithmetic.exact import Exact
from tablegen.arithmetic.expression import Binding, Expr, parts_of
from tablegen.arithmetic.point.constant import enclose, sign
from tablegen.arithmetic.ranges.every_term import TERM, EveryTerm, are_whole
from tablegen.arithmetic.ranges.signs import Blank, Part, blanks, chart
from tablegen.arithmetic.ranges.subdivision import (
    FIRST,
    FREQUENCY,
    OUT_OF_STEPS,
    SECOND,
    TRIAL_SHARES,
    Budget,
    Curve,
    Gap,
    OutOfStepsError,
    Subdivision,
)
from tablegen.arithmetic.rounding import Rounding, round_value
from tablegen.auditing.rate_range import GridPoint, RateRange, cells
from tablegen.errors import TablegenError, UndecidedError, quoted
from tablegen.formula.evaluate import lower_with
from tablegen.formula.lower import EFFECTIVE
from tablegen.formula.parse import Formula, Node, parse

if TYPE_CHECKING:
    from tablegen.arithmetic.ranges.every_frequency import EveryFrequency

# The signs that the right side less the left may have.
ALLOWED = {"<": {1}, "≤": {0, 1}, "=": {0}, "≥": {-1, 0}, ">": {-1}}
Verdict = Literal["proved", "refuted", "undecided"]
TermClass = Literal["any", "whole"]
UNCANCELLED = Gap("undecided", "the term could not be cancelled as a common factor of known sign")
_TERM_CLASSES: dict[str, TermClass] = {"any": "any", "all": "any", "whole": "whole"}
_TRIAL_FREQUENCIES = (2, 12, 10**6)
_LONGEST_SUM, _SHORT_DENOMINATOR = 100, 10**15
_TRIAL_TERMS = """2 2.5 0.5 3 1.5 5 10 10.25 0.1 0.9 20 30 50 75 100 0.01 200 500 1000 0.001 3000
    10000 1e-6 1e5 1e6 1e-12 1e9 1e12 1e-30 1e30"""


class Link(NamedTuple):
    """Two neighbouring sides of a chain."""

    formula: Formula
    mark: str
    left: Expr
    right: Expr

    @property
    def is_strict(self) -> bool:
        return 0 not in ALLOWED[self.mark]

    def curve(self, cell: GridPoint) -> Curve:
        return Curve([self.left, self.right], SECOND - FIRST, "i", cell)


class Statement(NamedTuple):
    formula: Formula
    links: list[Link]

    @staticmethod
    def read(source: str, variables: Collection[str] = ()) -> "Statement":
        formula = parse(source, relations=True)
        tree = formula.tree
        if tree.kind != "relation" or not set(tree.marks[1:]) <= set(ALLOWED):
            raise TablegenError(
                f"{quoted(source)} is not a statement; join its sides with <, <=, =, >= or >,"
                ' as in "d < delta < i"'
            )
        sides = [lower_with(Formula(source, x), EFFECTIVE, variables) for x in tree.children]
        links = []
        for k, (left, right) in enumerate(pairwise(sides)):
            pair = Node("relation", "", tree.children[k : k + 2], ("", tree.marks[k + 1]))
            links.append(Link(Formula(_text_of(formula, k), pair), pair.marks[1], left, right))
        return Statement(formula, links)


def _text_of(chain: Formula, link: int) -> str:
    sides = chain.tree.children
    end = sides[link + 2].at if link + 2 < len(sides) else None
    return chain.source[sides[link].at : end].rstrip("<>=≤≥+ ")


class Counterexample(NamedTuple):
    link: Link
    cell: GridPoint
    left: Expr
    right: Expr


@dataclass
class ProofFindings:
    """`equal_at` has the rates at which two sides meet, and `left_out` those that are ends of the
    range at which the inequality is strict. Sides that stay equal are in `equal_over`. The
    links in `uncancelled` could not be taken for every term at once."""

    counterexample: Counterexample | None = None
    equal_at: set[Fraction] = field(default_factory=set)
    left_out: set[Fraction] = field(default_factory=set)
    equal_over: list[tuple[Link, GridPoint, Part]] = field(default_factory=list)
    gaps: list[tuple[Blank, GridPoint]] = field(default_factory=list)
    uncancelled: list[Link] = field(default_factory=list)

    @property
    def verdict(self) -> Verdict:
        return "refuted" if self.counterexample else "undecided" if self.gaps else "proved"


def term_class(terms: object) -> TermClass | None:
    """The class of terms that a user has named in place of a list, if any."""
    return _TERM_CLASSES.get(terms.strip().lower()) if isinstance(terms, str) else None


def is_every_frequency(m: object) -> bool:
    """Whether a user has asked for every whole m from 2, in place of a list."""
    return term_class(m) is not None


class _LinkSearch(NamedTuple):
    """The signs of a link at the cell `searched` are its signs at each of `cells`."""

    link: Link
    searched: GridPoint
    cells: list[GridPoint]


def examine(
    statement: Statement,
    rates: RateRange,
    axes: Mapping[str, Sequence[Exact]],
    terms: TermClass | None = None,
) -> ProofFindings:
    """Look for a proof or a counterexample, at every rate and at each cell of `axes`.

    With `terms`, that whole class takes the place of the axis n. If the statement uses m and there is
    no such axis, it is examined for every whole m from 2.
    """
    findings, first = ProofFindings(), {name: values[0] for name, values in axes.items()}
    if any(FREQUENCY in link.left.names | link.right.names for link in statement.links):
        first.setdefault(FREQUENCY, 2)
    whole = terms == "whole" or (not terms and are_whole(axes.get(TERM, ())))
    searches, uncancelled = _planned(statement, axes, terms, EveryTerm(*rates, whole))
    charts, budget = _Charts(rates), Budget(len(searches))
    for done, search in enumerate(searches, 1):
        budget.next_search(last=done == len(searches) and not uncancelled)
        for setting, parts in charts.of(search, budget):
            curve = search.link.curve({**search.searched, **setting})
            if curve.has_free_frequency:
                parts = [_in_doubt_if_failing(search.link, part, rates) for part in parts]
            elif (rate := _failure(search.link, curve, parts, rates)) is not None:
                cell = first | {**curve.cell, "i": rate}
                return ProofFindings(Counterexample(search.link, cell, *curve.values(rate)))
            _record(findings, search, setting, parts, of_class=bool(terms))
    for link, other in uncancelled:
        budget.next_search()
        is_free = link.curve(other).has_free_frequency
        for setting in [{FREQUENCY: m} for m in _TRIAL_FREQUENCIES] if is_free else [{}]:
            cell = first | {**other, **setting}
            if found := _failure_at_some_term(link, cell, rates, whole, budget):
                return ProofFindings(found)
        if link not in findings.uncancelled:
            findings.uncancelled.append(link)
        if (gap := (Blank(*rates.ends, UNCANCELLED), other)) not in findings.gaps:
            findings.gaps.append(gap)
    return findings


def _planned(
    statement: Statement,
    axes: Mapping[str, Sequence[Exact]],
    terms: TermClass | None,
    every_term: EveryTerm,
) -> tuple[list[_LinkSearch], list[tuple[Link, GridPoint]]]:
    """The searches to make, and the links and cells at which the term does not cancel."""
    searches: list[_LinkSearch] = []
    uncancelled: list[tuple[Link, GridPoint]] = []
    for link in statement.links:
        used = {k: x for k, x in axes.items() if k in link.left.names | link.right.names}
        if not terms or TERM not in used:
            searches += _at_listed_terms(link, used, every_term)
            continue
        for cell in cells({k: x for k, x in used.items() if k != TERM}):
            deciding = every_term.deciding(link.curve(cell))
            for n in deciding or [1]:
                searched = {**cell, TERM: n}
                served = cell if n in deciding[-1:] else searched
                searches.append(_LinkSearch(link, searched, [served]))
            if not deciding:
                uncancelled.append((link, cell))
    return searches, uncancelled


class _Charts:
    """The signs of links over one range of rates."""

    def __init__(self, rates: RateRange) -> None:
        self.rates = rates

    @cached_property
    def _every_frequency(self) -> "EveryFrequency":
        from tablegen.arithmetic.ranges.every_frequency import EveryFrequency

        return EveryFrequency(*self.rates.ends, self.rates.ends[: self.rates.above])

    def of(self, search: _LinkSearch, budget: Budget) -> Iterator[tuple[GridPoint, list[Part]]]:
        """One chart, or if m is left free as many as cover it. Each has its m, if it is at one."""
        curve, rates = search.link.curve(search.searched), self.rates
        if not curve.has_free_frequency:
            yield {}, chart(Subdivision(curve, budget), *rates.ends)[rates.above :]
            return
        for m, parts in self._every_frequency.bands(curve, ALLOWED[search.link.mark], budget):
            yield {} if m is None else {FREQUENCY: m}, parts


def _fails(link: Link, part: Part, rates: RateRange) -> bool:
    """Sides that meet only at an end of the range do not count: that end is left out."""
    meets_at_end = part.is_point and part.finding == 0 and part.low.low in rates.ends
    return part.finding in {-1, 0, 1} - ALLOWED[link.mark] and not meets_at_end


def _in_doubt_if_failing(link: Link, part: Part, rates: RateRange) -> Part:
    """A failure at many m is shown at one of them first. If that gave no counterexample, the
    budget had run out."""
    return part._replace(finding=OUT_OF_STEPS) if _fails(link, part, rates) else part


def _at_listed_terms(
    link: Link, axes: Mapping[str, Sequence[Exact]], every_term: EveryTerm
) -> Iterator[_LinkSearch]:
    """A search for each cell, but that where the term cancels, the first term serves for the rest."""
    usual = [n for n in axes.get(TERM, ()) if 0 < n < math.inf]
    searches: dict[tuple[Exact, ...], _LinkSearch] = {}
    cancels: dict[tuple[Exact, ...], bool] = {}
    for cell in cells(axes):
        searched = cell
        if len(usual) > 2 and 0 < cell[TERM] < math.inf:
            others = {name: x for name, x in cell.items() if name != TERM}
            if (key := tuple(others.values())) not in cancels:
                cancels[key] = every_term.deciding(link.curve(others)) == [1]
            searched = {**cell, TERM: usual[0]} if cancels[key] else cell
        search = searches.setdefault(tuple(searched.values()), _LinkSearch(link, searched, []))
        search.cells.append(cell)
    yield from searches.values()


def _record(
    findings: ProofFindings,
    search: _LinkSearch,
    setting: GridPoint,
    parts: list[Part],
    of_class: bool,
) -> None:
    """Add to `findings` what the `parts` of a range of rates show of an inequality that was not
    refuted.

    That is the undecided stretches, and the stretches and single rates where its sides are equal. A
    strict inequality leaves those single rates out. With `of_class`, an equal stretch is recorded
    only for the cell that was searched.
    """
    link = search.link
    for blank, cell in product(blanks(parts), search.cells):
        if (gap := (blank, {**cell, **setting})) not in findings.gaps:
            findings.gaps.append(gap)
    for before, part, after in zip([None, *parts], parts, [*parts[1:], None], strict=False):
        if part.finding == 0 and not part.is_point:
            shown = [search.searched] if of_class else search.cells
            if not link.curve({**search.searched, **setting}).has_free_frequency:
                findings.equal_over += [(link, {**cell, **setting}, part) for cell in shown]
        elif part.finding == 0 and all(x is None or x.finding != 0 for x in (before, after)):
            # A rate that was taken apart from its neighbours may lie in a stretch of equality.
            if len(parts) > 1 or all(x != link for x, *_ in findings.equal_over):
                findings.equal_at.add(part.low.low)
            if link.is_strict:
                findings.left_out.add(part.low.low)


def _failure_at_some_term(
    link: Link, cell: GridPoint, rates: RateRange, whole: bool, budget: Budget
) -> Counterexample | None:
    """Try ordinary terms, and then very long and very short ones, at a few rates each."""
    inner = [rates.low + (rates.high - rates.low) * x for x in TRIAL_SHARES]
    tried = [*inner, *rates.ends[rates.above :]]
    terms = [n for n in map(Fraction, _TRIAL_TERMS.split()) if n.denominator == 1 or not whole]
    if any(isinstance(part, Binding) for part in parts_of(link.left - link.right, TERM)):
        terms = [n for n in terms if n <= _LONGEST_SUM]
    with budget.in_use(), suppress(UndecidedError, OutOfStepsError):
        for n, rate in product(terms, tried):
            try:
                left, right = link.curve({**cell, TERM: n}).values(rate)
                side = sign(right - left)
                if side not in ALLOWED[link.mark] and (side or rate not in rates.ends):
                    for value in (left, right):  # `eval` must be able to confirm it.
                        round_value(value, Rounding())
                    return Counterexample(link, {**cell, TERM: n, "i": rate}, left, right)
            except UndecidedError:
                raise
            except TablegenError:  # There is no value, or it is past a limit.
                continue
    return None


def _failure(link: Link, curve: Curve, parts: list[Part], rates: RateRange) -> Fraction | None:
    """A short rate at which the link plainly fails, by exact evaluation, if the chart has one."""
    wrong = {-1, 0, 1} - ALLOWED[link.mark]
    failing = [part for part in parts if _fails(link, part, rates)]
    tried = [x for part in failing[:20] for x in _short_rates(part)]
    margins = {x: margin for x in tried if sign(margin := curve.at(x)) in wrong}
    if failing and not margins:
        raise AssertionError("the chart and exact evaluation disagree")

    def size(x: Fraction) -> Fraction:
        enclosure = enclose(margins[x], 96)
        return (
            min(abs(enclosure).as_fractions()[0], Fraction(1, 1000)) if enclosure else Fraction(0)
        )

    short = [x for x in margins if x.denominator <= _SHORT_DENOMINATOR]
    return max(short or margins, key=lambda x: (size(x), -x.denominator), default=None)


def _short_rates(part: Part) -> Iterator[Fraction]:
    if part.is_point:
        if part.low.low == part.low.high:
            yield part.low.low
        return
    bits = 0
    while part.low.high >= part.high.low or bits < 32:
        bits += 32
        part.low.narrow(bits)
        part.high.narrow(bits)
    low, width = part.low.high, part.high.low - part.low.high
    places = math.floor((width.denominator.bit_length() - width.numerator.bit_length()) * 0.301)
    for finer, share in product(range(3), (Fraction(1, 2), Fraction(1, 8), Fraction(7, 8))):
        unit = Fraction(10) ** -(places + finer)
        if low < (rate := round((low + width * share) / unit) * unit) < low + width:
            yield rate
    yield low + width / 2
