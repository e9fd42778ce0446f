"""A level annuity with a spreadsheet's signs: pv (1+i)^n + payment s + fv = 0."""

from dataclasses import dataclass
from typing import NamedTuple

from tablegen.arithmetic.expression import Expr, ln, number
from tablegen.arithmetic.point.constant import sign
from tablegen.arithmetic.point.value import value_at
from tablegen.arithmetic.rounding import Rounding, round_value
from tablegen.errors import NoValueError, TablegenError
from tablegen.interest.annuities import a, adue, s, sdue
from tablegen.interest.rate import Rate


class NoSolutionError(Exception):
    """The question is sound, and the answer is no. The message says why."""


class FinalPayment(NamedTuple):
    """One way to end an annuity whose term is not whole: an odd amount, and the time at which it is
    paid.
    """

    kind: str
    time: Expr
    amount: Expr
    meaning: str


@dataclass(frozen=True)
class Level:
    """The term, rate and sums of a level annuity, as exact numbers. The unknown one is held as 0."""

    n: Expr
    rate: Expr
    payment: Expr
    pv: Expr
    fv: Expr
    due: bool

    def balance(self, rate: Expr | None = None, n: Expr | None = None) -> Expr:
        """Return the value at time n of all the money, which is zero when the problem is solved.

        `rate` and `n`, if given, stand in for the annuity's own.
        """
        i, n = Rate(rate or self.rate), n or self.n
        return self.pv * i.growth(n) + self.payment * (sdue if self.due else s)(n, i) + self.fv

    def flows_one_way(self) -> bool:
        return len({sign(x) for x in (self.payment, self.pv, self.fv)} - {0}) == 1

    def require_no_fv(self) -> None:
        if self.n.op == "infinity" and sign(self.fv):
            raise TablegenError("a term of inf has no end for a future value; leave fv out")

    def amount(self, unknown: str) -> Expr:
        """Solve for "payment", "pv" or "fv", or raise NoSolutionError."""
        self.require_no_fv()
        i = Rate(self.rate)
        try:
            if unknown == "fv":
                if self.n.op == "infinity":
                    raise NoSolutionError("a term of inf has no end for a future value")
                return value_at(-self.balance())
            annuity = value_at((adue if self.due else a)(self.n, i))
            lump = number(0) if self.n.op == "infinity" else self.fv * i.growth(-self.n)
            if unknown == "pv":
                return value_at(-(self.payment * annuity + lump))
            if sign(annuity) == 0:
                raise NoSolutionError("a term of 0 has no payments")
            return value_at(-(self.pv + lump) / annuity)
        except NoValueError as reason:
            raise NoSolutionError(str(reason)) from None

    def term(self) -> Expr:
        """Solve for the number of payments, which need not be whole, or raise NoSolutionError."""
        start, end = self.pv, -self.fv
        if sign(self.rate) == 0:
            moves = self.payment
        else:
            # The balance plus the price of the payments for ever grows at compound interest.
            for_ever = self.payment * (1 + self.rate if self.due else 1) / self.rate
            start, end = start + for_ever, end + for_ever
            moves = start
        if sign(moves) == 0:
            cause = (
                "the payment only covers the interest" if sign(self.payment) else "nothing is paid"
            )
            if sign(self.pv + self.fv) == 0:
                raise NoSolutionError(f"{cause}, so these sums balance at every term and fix none")
            raise NoSolutionError(f"{cause}, so the balance never changes")
        if sign(self.rate) == 0:
            n = (end - start) / self.payment
        elif sign(start) * sign(end) > 0:
            n = ln(end / start) / ln(1 + self.rate)
        else:
            raise NoSolutionError(self._never(sign(start)))
        if sign(n) < 0:
            raise NoSolutionError(self._never(sign(start)))
        return n

    def _never(self, drift: int) -> str:
        if self.flows_one_way():
            return "all the money flows one way; give what is paid out a minus sign"
        if sign(self.rate) > 0 and drift == sign(self.pv) == -sign(self.payment):
            return "the payment does not cover the interest, so the balance only grows"
        return "the balance never reaches the future value at a term of 0 or more"

    def final_payments(self, n: Expr) -> list[FinalPayment]:
        """Return the ways to end when the term n is not whole: a balloon, a drop payment, or one at
        time n.

        Times count from the start. The list is empty for a whole term.
        """
        whole = number(round_value(n, Rounding(0, "down")).units)
        if sign(n - whole) == 0 or sign(self.payment) == 0:
            return []
        growth, early = 1 + self.rate, int(self.due)
        fund = value_at(self.balance(n=whole) - self.fv)

        def settling(time: Expr) -> Expr:
            return -(fund * growth ** (time - whole) + self.fv)

        extra, drop = (settling(whole + k) / growth**early for k in (0, 1))
        endings = [
            FinalPayment("balloon", whole - early, extra, "added to the last full payment"),
            FinalPayment("drop", whole + 1 - early, drop, "a period after the last full payment"),
            FinalPayment("exact-time", n, settling(n), "at the exact term"),
        ]
        return endings[1:] if whole.equals(0) else endings
