"""Rates as they are quoted for a year, and as they apply to one payment period."""

from fractions import Fraction
from typing import NamedTuple

from tablegen.arithmetic.exact import Exact, exact_text, read_number
from tablegen.arithmetic.expression import Expr, ln, number
from tablegen.arithmetic.point.value import value_at
from tablegen.arithmetic.ranges.root import Conversion, Root
from tablegen.arithmetic.rounding import Rounded, Rounding
from tablegen.errors import NoValueError, TablegenError
from tablegen.formula.evaluate import Number, constant, optional_text
from tablegen.formula.lower import RateKind
from tablegen.interest.rate import Rate
from tablegen.tables.axes import read_rate_kind, read_value

_OFTEN: dict[Exact, str] = {1: "yearly", 2: "half-yearly", 4: "quarterly", 12: "monthly"}
_PERIODS: dict[Exact | None, str] = {
    1: "year",
    2: "half-year",
    4: "quarter",
    12: "month",
    26: "fortnight",
    52: "week",
    365: "day",
}


def period_name(per_year: Exact | None) -> str:
    """Return the word for a period that comes so many times a year, such as "month" for 12."""
    return _PERIODS.get(per_year, "period")


def number_of_payments(
    n: Number | None, years: Number | None, per_year: Number | None
) -> str | None:
    """Return the number of payments as a formula, from `n` or from `years` and `per_year`."""
    if years is None:
        return optional_text(n)
    if n is not None or per_year is None:
        raise TablegenError("--years needs --per-year, such as 12, and takes the place of --n")
    return f"({optional_text(years)})*({optional_text(per_year)})"


class FoundRate(NamedTuple):
    """A rate for one period, held exactly as the root of an equation.

    With no `power` the root is the rate i itself. With one, root^power is 1 + i.
    """

    root: Root
    power: Fraction | None = None

    def rounded(
        self,
        rounding: Rounding,
        convert: Conversion = lambda i: i,
        invert: Conversion = lambda x: x,
    ) -> Rounded:
        """Return the certified digits of the rate, or of convert(rate). `convert` is monotonic, and
        `invert` undoes it.
        """
        if (power := self.power) is None:
            return self.root.rounded(rounding, convert, invert)
        return self.root.rounded(
            rounding, lambda z: convert(z**power - 1), lambda x: (1 + invert(x)) ** (1 / power)
        )

    def exact(self) -> Expr:
        """Return the rate for one period as a constant, which can be enclosed to any precision."""
        root = self.root.constant()
        return root if self.power is None else root**self.power - 1


class Quoting(NamedTuple):
    """How a yearly rate is quoted: its `kind`, such as nominal, and the number of payment periods
    in the year.
    """

    per_year: Exact = 1
    kind: RateKind = RateKind()

    @staticmethod
    def read(per_year: str | None, kind: str | None) -> "Quoting | None":
        """Read the options --per-year and --rate-kind. With neither, rates are for one period, and
        it returns None.
        """
        if per_year is None and kind is None:
            return None
        periods = 1 if per_year is None else read_value("m", per_year)
        if isinstance(periods, float):
            raise TablegenError("--per-year counts payments, so it must be finite, as in 12")
        found = read_rate_kind(kind or "nominal")
        if found.frequency is None and per_year is None:
            raise TablegenError("a nominal rate needs its frequency: nominal:12, or --per-year 12")
        return Quoting(periods, found._replace(frequency=found.frequency or periods))

    def _rate(self, quoted: Expr) -> Rate:
        if self.kind.convention in ("effective", "force"):
            return Rate(quoted, self.kind.convention)
        return Rate(quoted, self.kind.convention, number(self.kind.frequency or 1))

    def periodic(self, quoted: Expr) -> Expr:
        """Convert a quoted yearly rate to the effective rate for one payment period."""
        rate = self._rate(quoted)
        return rate.guard(rate.growth(1 / number(self.per_year)) - 1)

    def quoted(self, periodic: Expr) -> Expr:
        """Convert the effective rate for one payment period to the yearly rate as it is quoted."""
        times = self.kind.frequency or 1
        if self.kind.convention == "force" or isinstance(times, float):
            return self.per_year * ln(1 + periodic)
        steps = -number(times) if self.kind.convention == "discount" else number(times)
        return steps * ((1 + periodic) ** (self.per_year / steps) - 1)

    def given(self, text: str) -> Expr:
        """Read a user's quoted rate, a figure or a formula, and return the effective rate for one
        period.
        """
        # 4½% and 4 1/2% are rates, but not formulas.
        is_figure = "%" in text and read_number(text)
        quoted = number(read_value("i", text)) if is_figure else constant(text, is_rate=True)
        try:
            return value_at(self.periodic(quoted))
        except NoValueError as reason:
            raise TablegenError(f"that leaves nothing; {reason}") from None

    def words(self) -> str:
        convention, times = self.kind.convention, self.kind.frequency or 1
        if convention in ("effective", "force"):
            return "effective" if convention == "effective" else "as a force of interest"
        often = _OFTEN.get(times, f"{exact_text(times)} times a year")
        return f"{convention}, convertible {often}"

    def in_full(self) -> str:
        """Return what follows a rate in a sentence: "a year (effective; 12 payments a year)"."""
        count = "one payment" if self.per_year == 1 else f"{exact_text(self.per_year)} payments"
        return f"a year ({self.words()}; {count} a year)"
