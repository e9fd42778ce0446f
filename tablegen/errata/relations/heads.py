"""What the heads of a schedule's columns call them, and whether each column plays that part."""

import re
from collections.abc import Collection, Iterator
from enum import Enum

import numpy as np

from tablegen.errata.relations.ledger import Ledger
from tablegen.errata.relations.relation import STRAY_UNITS


class NamedPart(Enum):
    """A part that a column may play in a schedule. Each value is a pattern for the heads that name it.

    A head names the first that it matches, so "Principal balance" is a balance.
    """

    OTHER = r"\brate\b|satz|\(%\)|cumul|\bcum\b|to date|ytd|acumul|kumul|\+|&|\band\b|/"
    BALANCE = r"balance|\bbal\b|outstanding|remaining|saldo|solde|restschuld|restant|pendiente"
    INTEREST = r"int[eé]r[eéê]|\bint\b|zins|juros|rente|利息|процент"
    PRINCIPAL = r"princip|tilgung"
    PAYMENT = r"payment|\bpmt\b|\bemi\b|instal+ment|cuota|mensualit"


def part_named(head: str) -> NamedPart:
    """Return the part that a head names: `INTEREST` for "Interest paid", and `OTHER` for "Fee"."""
    words = re.sub("_|(?<=[a-z])(?=[A-Z])", " ", head).lower()
    return next((x for x in NamedPart if re.search(x.value, words)), NamedPart.OTHER)


def headed(ledger: Ledger, part: NamedPart) -> list[int]:
    """Return the ledger's columns whose heads name this part."""
    return [k for k in range(len(ledger.columns)) if part_named(ledger.head(k)) == part]


def misheaded(
    ledger: Ledger, columns: Collection[int], interest: int, balances: Collection[int]
) -> Iterator[int]:
    """Yield those of a loan's `columns` whose heads name one part while their figures play another.

    `interest` is the column that is a rate times a balance. `balances` are carried down the rows.
    """
    if part_named(ledger.head(interest)) in (
        NamedPart.BALANCE,
        NamedPart.PRINCIPAL,
        NamedPart.PAYMENT,
    ):
        yield interest
    for column in set(headed(ledger, NamedPart.PRINCIPAL)) & set(columns) - {interest, *balances}:
        if not _is_repaid(ledger, column, interest, balances):
            yield column


def _is_repaid(ledger: Ledger, principal: int, interest: int, balances: Collection[int]) -> bool:
    """Whether, in most rows, some balance moves by the column `principal`.

    It may move by an extra payment as well, but not by the interest.
    """
    now, before = ledger.values, ledger.before(ledger.values)
    room = 2 * STRAY_UNITS * ledger.units[[principal, *balances]].max()
    extras = np.nan_to_num(np.delete(now, [principal, interest], axis=1))
    extras = np.column_stack([np.zeros(len(now)), extras, -extras])
    for balance in balances:
        falls = before[:, balance] - now[:, balance]
        for repaid in (now[:, principal], before[:, principal]):
            gaps = np.abs(np.abs(falls) - np.abs(repaid[:, None] + extras).T)
            if 2 * (gaps <= room).any(axis=0).sum() >= np.isfinite(gaps[0]).sum():
                return True
    return False
