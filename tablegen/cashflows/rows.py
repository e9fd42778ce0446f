"""Which rows of a table are cash flows, and which are totals, results or notes.

A row that may be a flow is never left out on a guess: the user is asked instead.
"""

from collections.abc import Iterator
from fractions import Fraction

from tablegen.cashflows import words
from tablegen.cashflows.columns import TIME, Roles
from tablegen.cashflows.sources import FlowSource
from tablegen.cashflows.table import FlowRow, FlowTable, is_amount
from tablegen.cashflows.words import Head, head_kind
from tablegen.errors import TablegenError, quoted
from tablegen.sheets.cells import Kind
from tablegen.sheets.tables import holds_a_value

_CROP = "if it is no flow, leave it out with --range"


class FlowRows:
    """Iterates over the rows of a table that are flows, given the `roles` of its columns."""

    def __init__(self, table: FlowTable, roles: Roles, source: FlowSource) -> None:
        self.table, self.source = table, source
        self.time = roles[TIME][0] if TIME in roles else None
        self.amounts = [k for role, columns in roles.items() if role != TIME for k in columns]
        # Of each column of amounts: over all the flows so far, and as far as the last total.
        self.total = dict.fromkeys(self.amounts, Fraction(0))
        self.summed = dict(self.total)
        self.count = 0

    def __iter__(self) -> Iterator[FlowRow]:
        for row in self.table.outside:
            if self._has_time(row) and self._has_amount(row) and not _label(row).endswith(":"):
                raise self._error(
                    row, "looks like a flow, but is not under the heads of the others"
                )
        rows = self.table.rows
        last = next((k for k in reversed(range(len(rows))) if self._has_amount(rows[k])), 0)
        for at, row in enumerate(rows):
            is_apart = at > 0 and row[0].place.row > rows[at - 1][0].place.row + 1
            values = self._values(row)
            if self._adds_up(values) and self._is_total(row, at == last and any(values.values())):
                self.summed = dict(self.total)
            elif not self._is_spanned(row) and self._is_flow(row, at < last, is_apart):
                self.count += 1
                for k, value in values.items():
                    self.total[k] += value
                if void := next(
                    (x for x in row if x.kind == Kind.TEXT and words.is_void(x.text)), None
                ):
                    raise self._error(
                        row, f"is marked {quoted(void.text)}", "remove it, or the mark"
                    )
                yield row

    def _error(self, row: FlowRow, problem: str, cure: str = _CROP) -> TablegenError:
        return TablegenError(f"{self.source.where(row[self.amounts[0]])} {problem}; {cure}")

    def _has_time(self, row: FlowRow) -> bool:
        return self.time is not None and holds_a_value(row[self.time])

    def _has_amount(self, row: FlowRow) -> bool:
        return any(is_amount(row[k]) for k in self.amounts)

    def _is_spanned(self, row: FlowRow) -> bool:
        """Whether a row only continues the flow above, whose amount and time cover both rows.

        An amount that covers several times may be due at each or at one, so that is refused.
        """
        filled = [row[k] for k in self.amounts if row[k].text]
        if not any(x.is_spanned for x in filled):
            return False
        if self._has_time(row) and not row[self.time or 0].is_spanned:
            raise self._error(row, "shares one amount with another time", "give each time its own")
        return all(x.is_spanned for x in filled)

    def _values(self, row: FlowRow) -> dict[int, Fraction]:
        found = ((k, row[k].value) for k in self.amounts if not row[k].is_spanned)
        return {k: Fraction(x) for k, x in found if x is not None and not isinstance(x, float)}

    def _adds_up(self, values: dict[int, Fraction]) -> bool:
        """Whether a row's amounts are the totals of all the flows above, or of those since a total."""
        if self.count < 2 or not values or not (self.source.is_file or self.table.heads):
            return False
        return all(x == self.total[k] for k, x in values.items()) or (
            any(self.summed.values())
            and all(x + self.summed[k] == self.total[k] for k, x in values.items())
        )

    def _is_total(self, row: FlowRow, is_last: bool) -> bool:
        """Whether a row that adds up the flows above it is meant as their total. If unsure, ask."""
        if words.may_be_a_total(_label(row)) or (self.time is not None and not self._has_time(row)):
            return True
        if self.source.is_cropped:
            return False
        if head_kind(_label(row)) == Head.BALANCE:
            cure = "leave out balances with --range"
            raise self._error(row, "is the balance of the rows above", cure)
        if is_last and self.time is None and self.count > 2 and self.source.is_file:
            cure = "give the cells of the flows with --range"
            raise self._error(row, "is the total of the others, and may be a flow too", cure)
        return False

    def _is_flow(self, row: FlowRow, is_inside: bool, is_apart: bool) -> bool:
        """Whether a row is a flow. It `is_inside` if amounts follow, and `is_apart` after a gap."""
        if not self.source.is_file:  # Python's data has no notes among it.
            return self.time is None or not words.is_only_a_total(_label(row))
        if not self._has_time(row):
            return self._is_untimed_flow(row, is_inside, is_apart)
        is_filled = any(row[k].text and row[k].kind != Kind.DATE for k in self.amounts)
        return is_filled or (sum(bool(x.text) for x in row) == 1 and not is_apart)

    def _is_untimed_flow(self, row: FlowRow, is_inside: bool, is_apart: bool) -> bool:
        label, cells = _label(row), [row[k] for k in self.amounts]
        if label.startswith("#") and self.time is not None:  # A comment.
            return False
        if not any(is_amount(x) or (x.text and x.is_nothing) for x in cells):
            if self.time is None and is_inside and self.count and not label.startswith("#"):
                # It may stand for a period, and leaving it out would move every later one.
                raise self._error(row, "lacks an amount", "write 0 for none, or remove the line")
            return False
        if not label:
            return True
        if any(x.is_percent for x in cells) or words.is_a_result(label):
            return False
        if self.time is not None:
            return not (is_apart or label.endswith(":") or words.may_be_a_total(label))
        if not self.source.is_cropped and (words.is_only_a_total(label) or is_apart):
            problem = f"({quoted(label)}) is not the total of the others, or in line with them"
            raise self._error(row, problem)
        return True


def _label(row: FlowRow) -> str:
    """Return a row's first words, or ""."""
    return next((x.text for x in row if x.kind == Kind.TEXT and not holds_a_value(x)), "")
