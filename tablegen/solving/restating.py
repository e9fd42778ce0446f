"""A problem in level payments, said back to the reader in one sentence with its answer filled in."""

from collections.abc import Mapping
from dataclasses import dataclass

from tablegen.arithmetic.exact import exact_text
from tablegen.arithmetic.expression import Expr
from tablegen.arithmetic.point.constant import rational, sign
from tablegen.arithmetic.rounding import Rounded, Rounding, round_value
from tablegen.document import Style
from tablegen.render.figures import styled
from tablegen.solving.level import Level
from tablegen.solving.quoting import Quoting, period_name

_CENTS = 2
# By the signs of pv and the payment. Money received is positive.
_PAYMENT_WORDS = {
    (1, -1): "repaid by {}",
    (1, 1): "with {} more borrowed",
    (0, 1): "with {} borrowed",
    (0, -1): "with {} paid in",
    (-1, -1): "with {} more paid in",
    (-1, 1): "which pays out {}",
}
_END_WORDS = {-1: "{} is left to pay", 0: "nothing is left", 1: "{} is there to receive"}


def _grouped(figure: str) -> str:
    """Put commas between the thousands of a plain decimal, and give both places of any cents."""
    whole, point, rest = figure.partition(".")
    padded = whole + point + rest.ljust(_CENTS, "0") if point else whole
    return styled(padded, Style(grouping=","))


@dataclass(frozen=True)
class Restatement:
    """`level` has the answer filled in if it is a sum. `typed` holds the user's own text."""

    unknown: str
    level: Level
    typed: Mapping[str, str | None]
    answers: list[Rounded]
    quoting: Quoting | None
    rounding: Rounding

    def __str__(self) -> str:
        clauses = [f"{self._start()} at {self._rate()}", f"{self._payments()} {self._term()}"]
        if self.level.n.op == "infinity":
            return f"{', '.join(clauses)}."
        return f"{', '.join(clauses)}; at the end {self._end()}."

    def _is_open(self, name: str) -> bool:
        return name == self.unknown and not self.answers

    def _sum(self, name: str) -> str:
        """Return a sum without its sign: exactly if that is short, and otherwise to the cent."""
        if self._is_open(name):
            return "an unknown sum"
        size: Expr = abs(getattr(self.level, name))
        cents = round_value(size, Rounding(_CENTS, self.rounding.rule))
        exact = rational(size)
        is_short = exact is not None and (exact * 10**12).denominator == 1
        if exact is not None and is_short and (name != self.unknown or exact == cents.fraction()):
            return _grouped(exact_text(exact))
        if not cents.units:
            return f"about {round_value(size, Rounding(3, self.rounding.rule, significant=True))}"
        return f"{_grouped(str(cents))} (to the cent)"

    def _start(self) -> str:
        if self._is_open("pv"):
            return "An unknown sum now"
        if side := sign(self.level.pv):
            return f"{'A loan' if side > 0 else 'An investment'} of {self._sum('pv')}"
        return f"{'A debt' if sign(self.level.payment) > 0 else 'A fund'} that starts from nothing,"

    def _rate(self) -> str:
        if self.unknown == "rate":
            return {0: "an unknown rate", 1: "that rate"}.get(len(self.answers), "either rate")
        basis = self.quoting.in_full() if self.quoting else "a period"
        if self.quoting and self.quoting.per_year == 1:  # There may be no payment to count.
            basis = f"a year ({self.quoting.words()})"
        return f"{str(self.typed['rate']).strip()} {basis}"

    def _period(self) -> str:
        return period_name(self.quoting.per_year if self.quoting else None)

    def _payments(self) -> str:
        side = sign(self.level.payment)
        if not side and not self._is_open("payment"):
            return "with no payments,"
        words = _PAYMENT_WORDS.get((sign(self.level.pv), side), "with {} paid")
        when = f"at the {'start' if self.level.due else 'end'} of each {self._period()}"
        return f"{words.format(self._sum('payment'))} {when}"

    def _term(self) -> str:
        if self._is_open("term"):
            return "for an unknown term"
        if self.level.n.op == "infinity":
            return "for ever"
        if self.unknown == "term":
            count = str(self.answers[0])
        else:
            exact = rational(self.level.n)
            count = str(self.typed["n"]).strip() if exact is None else exact_text(exact)
        return f"for {count} {self._period()}{'' if count == '1' else 's'}"

    def _end(self) -> str:
        if self._is_open("fv"):
            return "an unknown sum is left"
        return _END_WORDS[sign(self.level.fv)].format(self._sum("fv"))
