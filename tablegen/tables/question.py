"""The question that `table` answers: some formulas over a grid, and how they are to be set."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce

from tablegen import limits
from tablegen.arithmetic.rounding import DEFAULT_PLACES, Rounding
from tablegen.document import Style
from tablegen.errors import TablegenError, warn
from tablegen.files.arguments import texts_argument
from tablegen.formula.unused import unused_inputs
from tablegen.question import Question
from tablegen.render.paper import read_paper
from tablegen.render.translations import Words, read_language, usual_mark
from tablegen.tables.axes import Values, read_rate_kind
from tablegen.tables.grid import Quantity, read_axes
from tablegen.tables.interest_table import InterestTable
from tablegen.tables.names import nameless_note
from tablegen.tables.plan import Plan, chosen_layout, fullest_layout
from tablegen.tables.variables import Variables, variable_names


@dataclass(frozen=True, kw_only=True, eq=False)
class TableQuestion(Question[InterestTable]):
    """The arguments of `tablegen.table`."""

    sources: Sequence[str | Sequence[str]]
    rates: Values | None
    terms: Values | None
    m: Values | None
    variables: Variables | None
    rate_kind: str = "effective"
    layout: str | None
    down: str | None
    across: str | Sequence[str] | None
    places: int | None
    digits: int | None
    rounding: str
    title: str | None
    label: str | Sequence[str]
    constants: str | Sequence[str]
    note: str | Sequence[str]
    term_label: str | None
    formulas: bool = True
    language: str
    decimal_mark: str | None
    grouping: str
    paper: str
    landscape: bool
    live: bool
    for_pages: bool

    def answer(self) -> InterestTable:
        style, plan = self._style(), self._plan
        if self.for_pages:
            limits.check_page_cells(plan.cells)
        if note := nameless_note(plan, Words(style)):
            warn(note)
        is_chosen = self.layout or plan.constants or self._across
        typeset = plan.layout if is_chosen else fullest_layout(plan.columns, plan.axes, self.down)
        page_each = self.layout == "by-rate"
        return InterestTable(plan, style, typeset, page_each, self.live).titled(self.title)

    def unused(self) -> dict[str, str]:
        plan = self._plan
        unused = unused_inputs([x.formula for x in plan.columns], plan.axes, self.variables or ())
        if "terms" in unused:
            unused["term_label"] = "the table has no terms"
        return unused

    def _style(self) -> Style:
        language = read_language(self.language)
        mark = self.decimal_mark or usual_mark(language, self.grouping)
        return Style(read_paper(self.paper), self.landscape, mark, self.grouping, language)

    @cached_property
    def _across(self) -> str | None:
        return None if self.across is None else ",".join(texts_argument("across", self.across))

    def _labelled(self) -> list[tuple[str, str]]:
        """Return each formula with its label."""
        texts = [source for item in self.sources for source in texts_argument("a formula", item)]
        labels = [limits.one_line("label", x) for x in texts_argument("label", self.label)]
        if not texts:
            raise TablegenError('a table needs a formula, as in table("a", rates="5%")')
        if labels and len(labels) != len(texts):
            raise TablegenError(
                f"give one label for each formula, in order: {len(texts)} here, not {len(labels)};"
                ' use "" for a formula that has none'
            )
        return list(zip(texts, labels or [""] * len(texts), strict=True))

    @cached_property
    def _plan(self) -> Plan:
        labelled = self._labelled()
        rule = Rounding.requested(self.places, self.digits, self.rounding)
        kind, names = read_rate_kind(self.rate_kind), variable_names(self.variables)
        columns = tuple(Quantity.of(source, rule, kind, label, names) for source, label in labelled)
        # A constant such as d is small, and would show nothing at a table's two places.
        finer = replace(rule, count=max(rule.count, DEFAULT_PLACES))
        panel = tuple(
            Quantity.of(source, finer, kind, variables=names)
            for listed in texts_argument("constants", self.constants)
            for source in _between_commas(listed)
        )
        given = {"i": self.rates, "n": self.terms, "m": self.m}
        axes = read_axes(columns, given, kind, self.variables)
        name = self.layout or ("by-rate" if panel else None)
        layout = chosen_layout(len(columns), axes, name, self.down, self._across)
        term_label = limits.one_line("term_label", self.term_label or "")
        notes = (limits.one_line("note", x) for x in texts_argument("note", self.note))
        plan = Plan(
            columns, axes, kind, layout, self.formulas, (), term_label, tuple(filter(None, notes))
        )
        return reduce(Plan.with_constant, panel, plan)


def _between_commas(text: str) -> list[str]:
    """Split at the commas that are outside brackets, so that 'd, a(10, i)' is two formulas."""
    items, depth = [""], 0
    for c in text:
        depth += (c in "([") - (c in ")]")
        if c == "," and not depth:
            items.append("")
        else:
            items[-1] += c
    return [item.strip() for item in items]
