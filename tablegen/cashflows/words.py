"""What the heads and labels of a file of cash flows say."""

import re
from enum import Enum, auto
from functools import lru_cache

from tablegen.sheets.periods import TIME_WORDS


class Head(Enum):
    """What a column's head says that it holds. They are tried in order, so "Balance date" is a
    date."""

    DATE = auto()
    BALANCE = auto()
    DETAIL = auto()  # Numbers that are neither times nor flows.
    IN = auto()
    OUT = auto()
    AMOUNT = auto()
    TIME = auto()
    MAYBE_AMOUNT = auto()
    OTHER = auto()


_HEADS = {
    Head.DATE: r"\w*(date|datum)|posted|when|timestamp|buchungstag|valuta|wertstellung|fecha|data",
    Head.BALANCE: "balance|bal|saldo|solde|kontostand|cumulative|cum|running|to date|ytd|nav"
    "|(market|portfolio|account|present|future|fund|book|closing|ending) value|valuation|pv|npv"
    "|discounted",
    Head.DETAIL: r"(?<!year )(?<!period )(?<!month )(no|nr|num|number)|ref\w*|id|#|index|row|line"
    "|item|code|account|cheque|check|invoice|quantity|qty|units?|shares|price|rate|factor"
    r"|freq\w*|count|repeats?|occurrences",
    Head.IN: "(paid|money|cash|amount) in|^in$|inflows?|credits?|cr|deposits?|receipts?|received"
    "|income|revenues?|benefits?|distributions?|proceeds|haben|eingang|einnahmen|crédit|ingresos?",
    Head.OUT: "(paid|money|cash|amount) out|^out$|outflows?|debits?|dr|withdrawals?|spent|outlays?"
    "|costs?|expenses?|expenditure|outgoings?|disbursements?|soll|ausgang|ausgaben|débit|gastos?",
    Head.AMOUNT: r"amounts?|amt|\w*flows?|cf|net|betrag|umsatz|montant|importe|monto|bedrag|importo"
    "|belopp|beløb|beløp",
    Head.TIME: f"(?!terms?(?!$))({TIME_WORDS})|^(age|maturity|tenor)$",
    Head.MAYBE_AMOUNT: "cash|value|valor|payments?|contributions?|investments?|invested|paid"
    "|calls?|total|sum|zahlung",
}
# The investor's side of a pair, when the other column is plainly something else.
_PAID_BY_INVESTOR = re.compile("payment|contribution|invest|paid|call", re.IGNORECASE)
_EITHER_SIDE = (
    "buy|bought|purchase|fee|expense|outflow|(paid|money) out",
    "sell|sold|sale|dividend|interest|income|inflow|(paid|money) in|receipt|refund",
)
# The words for money out and for money in. A withdrawal leaves an account but comes to an investor,
# so the last two must agree on a column whose words they both know.
DIRECTIONS = (
    (
        r"(debit|dr|db|d|out|s|soll|af|débit|dbit)\.?",
        r"(credit|cr|c|in|h|haben|bij|crédit|crdt)\.?",
    ),
    (f"({_EITHER_SIDE[0]}|withdrawal)s?", f"({_EITHER_SIDE[1]}|deposit)s?"),
    (
        f"({_EITHER_SIDE[0]}|deposit|contribution|investment)s?",
        f"({_EITHER_SIDE[1]}|withdrawal|distribution|redemption)s?",
    ),
)
_REFERENCE = (
    r"no|nr|num|number|ref\w*|id|#|index|row|line|item|code|account|cheque|check|invoice|voucher"
    r"|step|seq\w*|serial|entry|order|sr|sl|sn"
)
_TOTAL = r"(grand |sub ?-?)?(totals?|sum|summe|net|gesamt\w*|saldo|somme|suma|totale|totaal|合計)"
_RESULT = (
    r"x?irr|x?npv|mirr|(net )?present value|(discount|interest|hurdle) rate|rate\b|average|count"
)
_VOID = re.compile("(cancel|declin|reject|revert|void|fail|pending|storniert)[a-z]*", re.IGNORECASE)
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
    """Return what a head says its column holds: `Head.IN` for "Credit", `Head.OTHER` for "Note"."""
    words = _without_unit(head)
    found = [x for x, form in _HEADS.items() if re.search(rf"(?<!\w)({form})(?!\w)", words)]
    if Head.IN in found and Head.OUT in found:  # Such as Credit/Debit.
        return Head.AMOUNT
    return found[0] if found else Head.OTHER


def is_the_whole_flow(head: str) -> bool:
    """Whether a head names the whole flow, as "Net cash flow" does and "Operating cash flow"
    does not."""
    return bool(_WHOLE.fullmatch(_without_unit(head)))


def is_the_main_date(head: str) -> bool:
    """Whether a head names the date of a transaction itself, as "Date" does and "Value date"
    does not."""
    return bool(
        re.fullmatch(r"((trans\w*\.?|trade|booking) )?date|datum|buchungstag", _words(head))
    )


def is_paid_by_investor(head: str) -> bool:
    """Whether a head names what an investor pays in, as "Contributions" does."""
    return head_kind(head) == Head.MAYBE_AMOUNT and bool(_PAID_BY_INVESTOR.search(head))


def may_be_a_total(label: str) -> bool:
    """Whether a row's label has a word such as "total" or "net" anywhere in it."""
    return bool(re.search(rf"(?<!\w){_TOTAL}(?!\w)", _words(label)))


def is_only_a_total(label: str) -> bool:
    """Whether a row's label says nothing but that it is a total, as "Grand total" does."""
    return bool(
        re.fullmatch(rf"\W*{_TOTAL}( (total|amount|cash ?flows?|flows?))?\W*", _words(label))
    )


def is_a_result(label: str) -> bool:
    """Whether a label names a figure that is no flow but is about the flows, such as "IRR" or
    "Rate"."""
    return bool(re.match(rf"\W*({_RESULT})(?!\w)", _words(label)))


def is_void(text: str) -> bool:
    """Whether a text marks a transaction as cancelled, failed or pending."""
    return bool(_VOID.fullmatch(text))


def is_the_start(label: str) -> bool:
    """Whether a label in a column of times means time 0, as "Now" does."""
    return bool(_START.match(label))


def is_multiplier(unit: str) -> bool:
    """Whether the unit after a number scales it, as "k" and "million" do."""
    return bool(
        re.fullmatch(r"\W*(k|m|mm|mn|mio|bn|b|tsd|million|thousand|lakh|万)\.?", unit.lower())
    )


def is_currency_head(head: str) -> bool:
    """Whether a head names a column of currency codes."""
    return _words(head) in ("currency", "ccy", "währung", "devise", "moneda")


@lru_cache(maxsize=4096)
def direction(text: str, vocabulary: tuple[str, str]) -> int:
    """Return -1 if a text is one of a vocabulary's words for money out, 1 for money in, or else 0."""
    paid_out, paid_in = (bool(re.fullmatch(x, _words(text))) for x in vocabulary)
    return paid_in - paid_out


@lru_cache(maxsize=4096)
def is_a_reference(head: str) -> bool:
    """Whether a head names a reference, as "Invoice no." does and "Number of years" does not."""
    words = _words(head)
    is_a_count = re.search(rf"\b(of|units|shares|payments|(?=\w+s\b)({TIME_WORDS}))\b", words)
    return bool(re.search(rf"(?<!\w)({_REFERENCE})(?!\w)", words)) and not is_a_count


def is_a_factor(head: str) -> bool:
    """Whether a head names a discount factor, as "DF" and "PV factor" do."""
    return bool(re.search(r"\b(\w*fa[ck]t(or|eur)s?|discount\w*|df|pv\w*|v)\b", _words(head)))
