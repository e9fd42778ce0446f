"""A rate is a number together with the convention in which it was quoted."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from tablegen.arithmetic.expression import (
    Expr,
    Operand,
    exp,
    if_infinite,
    if_positive,
    if_zero,
    ln,
    number,
    undefined,
)

Convention = Literal["effective", "nominal", "discount", "force"]
_ONCE = number(1)


@dataclass(frozen=True, eq=False)
class Rate:
    """`quoted` is convertible `frequency` times a period. It is zero just when interest is."""

    quoted: Expr
    convention: Convention = "effective"
    frequency: Expr = _ONCE

    @cached_property
    def _step(self) -> Expr:
        """What 1 grows to, or is discounted to, in one conversion period."""
        if self.convention == "effective":
            return 1 + self.quoted
        share = self.quoted / self.frequency
        return 1 + (share if self.convention == "nominal" else -share)

    @cached_property
    def _continuous(self) -> Expr:
        return exp(self.quoted)

    def growth(self, time: Operand) -> Expr:
        """(1+i)^time, from the quoted figure, so that a rational result stays rational."""
        if self.convention == "effective":
            return self._step**time
        if self.convention == "force":
            return self._continuous**time
        steps = self.frequency * time
        discrete = self._step ** (steps if self.convention == "nominal" else -steps)
        return if_infinite(self.frequency, self._continuous**time, discrete)

    @cached_property
    def effective(self) -> Expr:
        return self.quoted if self.convention == "effective" else self.growth(1) - 1

    @cached_property
    def force(self) -> Expr:
        if self.convention == "force":
            return self.quoted
        size = self.frequency * ln(self._step)
        discrete = -size if self.convention == "discount" else size
        return if_infinite(self.frequency, self.quoted, discrete)

    def at_zero(self, limit: Operand, otherwise: Expr) -> Expr:
        return if_zero(self.quoted, limit, otherwise)

    def guard(self, value: Expr) -> Expr:
        """`value`, where the rate is one that money can earn."""
        if self.convention == "discount":
            reason = "a rate of discount must take less than 100% in a conversion period"
            value = if_positive(self._step, value, undefined(reason))
        elif self.convention != "force":
            value = if_positive(self._step, value, undefined("a rate must be above -100%"))
        if self.frequency is not _ONCE:
            value = guard_frequency(self.frequency, value)
        return if_infinite(self.quoted, undefined("a rate must be finite"), value)


def guard_frequency(m: Expr, value: Expr) -> Expr:
    return if_positive(m, value, undefined("m, the number of times a period, must be above zero"))


def guard_term(n: Expr, value: Expr) -> Expr:
    return if_positive(-n, undefined("a term cannot be negative"), value)
