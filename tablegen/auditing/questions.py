"""The questions that `audit` and `prove` answer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from tablegen.arithmetic.expression import Expr
from tablegen.arithmetic.point.constant import sign
from tablegen.arithmetic.rounding import Rounding
from tablegen.auditing.approximation_errors import AuditOptions
from tablegen.auditing.audit import Audit
from tablegen.auditing.catalogue import DEFAULT_GRID, Family, chosen
from tablegen.auditing.error_grid import GridOptions
from tablegen.auditing.fit import read_starts
from tablegen.auditing.proof import Statement
from tablegen.auditing.proof_result import Proof
from tablegen.auditing.rate_range import RateRange
from tablegen.auditing.wording import amount_words
from tablegen.errors import TablegenError, without_notes
from tablegen.files.arguments import text_argument, texts_argument
from tablegen.formula.evaluate import Number, as_text, as_texts
from tablegen.formula.sums import sum_of_money
from tablegen.formula.unused import unused_inputs
from tablegen.question import Question
from tablegen.tables.axes import Values
from tablegen.tables.variables import Variables, variable_names


@dataclass(frozen=True, kw_only=True, eq=False)
class AuditQuestion(Question[Audit]):
    """The arguments of `tablegen.audit`."""

    names: Sequence[str]
    exact: str | None
    approx: str | Sequence[str]
    rates: Values | None
    terms: Values | None
    m: Values | None
    tolerance: Number | None
    amount: Number | None
    between: Sequence[Number] | None
    relative: bool
    value: Number | None
    variables: Variables | None
    places: int | None
    digits: int | None
    rounding: str
    fit: str | Sequence[str] | Mapping[str, Number | None]
    title: str | None
    grid: bool
    down: str | None
    across: str | Sequence[str] | None
    label: str | Sequence[str]

    @cached_property
    def _families(self) -> list[Family]:
        return chosen(texts_argument("names", self.names), self.exact, as_texts(self.approx))

    @cached_property
    def _options(self) -> AuditOptions:
        rounding = Rounding.requested(self.places, self.digits, self.rounding)
        sums = {"amount": self.amount, "value": self.value}
        texts = {name: as_text(x) for name, x in sums.items() if x is not None}
        money = {name: sum_of_money(text) for name, text in texts.items()}
        readings = [
            f"The {name} {text.strip()} was taken as a sum of {amount_words(money[name])}; for errors"
            " as percentages, use --relative."
            for name, text in texts.items()
            if text.strip().endswith("%")
        ]
        tolerance = None
        if self.tolerance is not None:
            tolerance = read_tolerance(text := as_text(self.tolerance))
            readings += [] if self.relative else absolute_reading(text, "--relative")
        fit = self.fit
        if isinstance(fit, Mapping):
            fit = [name if x is None else f"{name}={as_text(x)}" for name, x in fit.items()]
        return AuditOptions(
            between=None if self.between is None else _read_range(self.between),
            relative=self.relative,
            tolerance=tolerance,
            amount=money.get("amount"),
            value=money.get("value"),
            rounding=None if self.places is None and self.digits is None else rounding,
            rule=self.rounding,
            fit=read_starts(texts_argument("fit", fit or ())),
            readings=tuple(readings),
        )

    @cached_property
    def _as_grid(self) -> GridOptions | None:
        """An option that lays out the grid of errors also asks for it."""
        across = None if self.across is None else ",".join(texts_argument("across", self.across))
        asked = GridOptions(self.down, across, tuple(texts_argument("label", self.label)))
        return asked if self.grid or asked != GridOptions() else None

    def answer(self) -> Audit:
        options, axes = self._options, {"i": self.rates, "n": self.terms, "m": self.m}
        variable_names(self.variables)
        return Audit(self._families, axes, options, self.variables, self._as_grid).titled(
            self.title
        )

    def unused(self) -> dict[str, str]:
        own = (*(self.variables or ()), *self._options.fit)
        families = [replace(x, variables=own) for x in self._families]
        with without_notes():
            used = {name for x in families for rival in x.rivals for name in x.error(rival).names}
        formulas = [y for x in families for y in (x.exact, *(rival.formula for rival in x.rivals))]
        unused = _without_rate_kind(unused_inputs(formulas, used, self.variables or ()))
        if self._as_grid:
            cure = "a grid has the errors alone; leave out --grid for the memo, which uses it"
            unused |= dict.fromkeys(("amount", "value"), cure)
            if self.rates is not None and not self._options.fit:
                unused["between"] = cure
        return unused


@dataclass(frozen=True, kw_only=True, eq=False)
class ProofQuestion(Question[Proof]):
    """The arguments of `tablegen.prove`."""

    statement: str
    between: Sequence[Number]
    terms: Values | None
    m: Values | None
    variables: Variables | None
    title: str | None

    @cached_property
    def _chain(self) -> Statement:
        source = text_argument("statement", self.statement)
        return Statement.read(source, variable_names(self.variables))

    def answer(self) -> Proof:
        given = {"n": self.terms, "m": self.m}
        grid = {axis: DEFAULT_GRID[axis] if x is None else x for axis, x in given.items()}
        return Proof(self._chain, _read_range(self.between), grid, self.variables).titled(
            self.title
        )

    def unused(self) -> dict[str, str]:
        used = {name for x in self._chain.links for name in x.left.names | x.right.names}
        return _without_rate_kind(unused_inputs([self._chain.formula], used, self.variables or ()))


def read_tolerance(text: str) -> Expr:
    tolerance = sum_of_money(text)
    if sign(tolerance) <= 0:
        raise TablegenError("the tolerance must be above zero, such as 0.0005")
    return tolerance


def absolute_reading(tolerance: str, cure: str) -> list[str]:
    """Return the sentence, if one is needed, that says how a tolerance such as 1% was taken."""
    if not tolerance.strip().endswith("%"):
        return []
    return [
        f"The tolerance {tolerance.strip()} was taken as an error of"
        f" {amount_words(sum_of_money(tolerance))}; for a share of the exact value, add {cure}."
    ]


def _read_range(between: Sequence[Number]) -> RateRange:
    is_pair = isinstance(between, list | tuple)
    return RateRange.read([as_text(end) for end in between] if is_pair else [])


def _without_rate_kind(unused: Mapping[str, str]) -> dict[str, str]:
    """These commands have no --rate-kind, so a cure must not offer it."""
    cures = {name: x.partition(", and --rate-kind")[0] for name, x in unused.items()}
    for name, cure in cures.items():
        if "--rate-kind" in cure:
            cures[name] = f"{cure.partition(';')[0]}; i_m or a_m would use it"
    return cures
