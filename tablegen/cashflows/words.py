"""What the heads and labels of a file of cash flows say."""

import re
from enum import Enum, auto
from functools import lru_cache


class Head(Enum):
    """In the order in which they are tried, so that "Balance date" is a date."""

    DATE = auto()
    BALANCE = auto()
    DETAIL = auto()  # Numbers that are neither times nor flows.
    IN = auto()
    OUT = auto()
    AMOUNT = auto()
    TIME = auto()
    MAYBE_AMOUNT = auto()
    OTHER = auto()


_TIME_UNITS = (
    "t|n|time|period|year|yr|fy|month|mo|quarter|qtr|week|wk|day|jahre?|monate?|periode"
    "|année|an|mois|año|mes|ano|anno|年"
)
_HEADS = {
    Head.DATE: r"\w*(date|datum)|posted|when|timestamp|buchungstag|valuta|wertstellung|fecha|data",
    Head.BALANCE: "balance|bal|saldo|solde|kontostand|cumulative|cum|running|to date|ytd|nav"
    "|(market|portfolio|account|present|future|fund|book|closing|ending) value|valuation|pv|npv"
    "|discounted",
    Head.DETAIL: r"(?<!year )(?<!period )(?<!month )(no|nr|num|number)|ref\w*|id|#|index|row|line"
    "|item|code|account|cheque|check|invoice|quantity|qty|units?|shares|price|rate|factor",
    Head.IN: "(paid|money|cash|amount) in|^in$|inflows?|credits?|cr|deposits?|receipts?|received"
    "|income|revenues?|benefits?|distributions?|proceeds|haben|eingang|einnahmen|crédit|ingresos?",
    Head.OUT: "(paid|money|cash|amount) out|^out$|outflows?|debits?|dr|withdrawals?|spent|outlays?"
    "|costs?|expenses?|expenditure|outgoings?|disbursements?|soll|ausgang|ausgaben|débit|gastos?",
    Head.AMOUNT: r"amounts?|amt|\w*flows?|cf|net|betrag|umsatz|montant|importe|monto|bedrag|importo"
    "|belopp|beløb|beløp",
    Head.TIME: f"({_TIME_UNITS})s?|^(age|maturity|term|tenor)$",
    Head.MAYBE_AMOUNT: "cash|value|valor|payments?|contributions?|investments?|invested|paid"
    "|calls?|total|sum|zahlung",
}
# The investor's side of a pair, when the other column is plainly something else.
_PAID_BY_INVESTOR = re.compile("payment|contribution|invest|paid|call", re.IGNORECASE)
_DEBITS, _CREDITS = (
    "debit|dr|db|d|out|s|soll|af|débit|dbit",
    "credit|cr|c|in|h|haben|bij|crédit|crdt",
)
_KINDS = {
    -1: "withdrawal|buy|bought|purchase|fee|expense|outflow|(paid|money) out|contribution|investment",
    1: "deposit|sell|sold|sale|dividend|interest|income|inflow|(paid|money) in|distribution"
    "|redemption|receipt|refund",
}
_TOTAL = r"(grand |sub ?-?)?(totals?|sum|summe|net|gesamt\w*|saldo|somme|suma|totale|totaal|合計)"
_RESULT = (
    r"x?irr|x?npv|mirr|(net )?present value|(discount|interest|hurdle) rate|rate\b|average|count"
)
_VOID = re.compile("(cancel|declin|reject|revert|void|fail|pending|storniert)[a-z]*", re.IGNORECASE)
_LABELLED = re.compile(
    rf"({_TIME_UNITS}|[yqmp]|cf)s?\.? ?[=#]? ?(\d[\d./]*)|(\d[\d./]*) ?({_TIME_UNITS})s?"
)
_ACCOUNTING_YEAR = re.compile(r"(?:fy ?)?((?:19|2[01])\d\d)(?: ?[aefbp]|[-/–](?:\d\d)?(\d\d))")
_WHOLE = re.compile(
    rf"((net|free|total|trans\w*\.?|cash) ?)*({_HEADS[Head.AMOUNT]})( (in )?(\W|[a-z]{{3}}))?"
)
_START = re.compile(r"(now|today|initial|start|outlay|investment)\b", re.IGNORECASE)


def _words(text: str) -> str:
    return " ".join(re.sub("(?<=[a-z])(?=[A-Z])|_", " ", text[:200]).lower().split())


def _without_unit(head: str) -> str:
    return re.sub(r" ?[(\[].*[)\]]$", "", _words(head)) or _words(head)


@lru_cache(maxsize=4096)
def head_kind(head: str) -> Head:
    words = _without_unit(head)
    found = [x for x, form in _HEADS.items() if re.search(rf"(?<!\w)({form})(?!\w)", words)]
    if Head.IN in found and Head.OUT in found:  # Such as Credit/Debit.
        return Head.AMOUNT
    return found[0] if found else Head.OTHER


def is_the_whole_flow(head: str) -> bool:
    """As "Net cash flow" is. "Operating cash flow" and "Loan amount" may be only a part."""
    return bool(_WHOLE.fullmatch(_without_unit(head)))


def is_the_main_date(head: str) -> bool:
    return bool(
        re.fullmatch(r"((trans\w*\.?|trade|booking) )?date|datum|buchungstag", _words(head))
    )


def is_paid_by_investor(head: str) -> bool:
    return head_kind(head) == Head.MAYBE_AMOUNT and bool(_PAID_BY_INVESTOR.search(head))


def side_of(text: str) -> int:
    """-1 for a debit, 1 for a credit, and 0 for any other text."""
    words = _words(text).rstrip(".")
    return bool(re.fullmatch(_CREDITS, words)) - bool(re.fullmatch(_DEBITS, words))


def direction_of(text: str) -> int:
    """-1 for a kind of transaction that pays out, such as a purchase, and 1 for one that pays in."""
    words = _words(text)
    return next((x for x, form in _KINDS.items() if re.fullmatch(f"({form})s?", words)), 0)


def may_be_a_total(label: str) -> bool:
    return bool(re.search(rf"(?<!\w){_TOTAL}(?!\w)", _words(label)))


def is_only_a_total(label: str) -> bool:
    return bool(
        re.fullmatch(rf"\W*{_TOTAL}( (total|amount|cash ?flows?|flows?))?\W*", _words(label))
    )


def is_a_result(label: str) -> bool:
    """Whether it labels a figure that was worked out from the flows, or is used on them."""
    return bool(re.match(rf"\W*({_RESULT})(?!\w)", _words(label)))


def is_void(text: str) -> bool:
    return bool(_VOID.fullmatch(text))


def accounting_year(text: str) -> str | None:
    """The year in which one such as 2023/24 or 2025E starts."""
    match = _ACCOUNTING_YEAR.fullmatch(text.lower())
    is_year = match and (not match[2] or int(match[2]) == (int(match[1]) + 1) % 100)
    return match[1] if match and is_year else None


def labelled_period(text: str) -> tuple[str, str] | None:
    """The unit's first letter and the number, of a period such as Year 3, Q2 or 18 months."""
    if year := accounting_year(text):
        return "y", year
    match = _LABELLED.fullmatch(_words(text))
    return ((match[1] or match[4])[0], match[2] or match[3]) if match else None


def is_the_start(label: str) -> bool:
    return bool(_START.match(label))


def is_multiplier(unit: str) -> bool:
    return bool(
        re.fullmatch(r"\W*(k|m|mm|mn|mio|bn|b|tsd|million|thousand|lakh|万)\.?", unit.lower())
    )


def is_currency_head(head: str) -> bool:
    return _words(head) in ("currency", "ccy", "währung", "devise", "moneda")
