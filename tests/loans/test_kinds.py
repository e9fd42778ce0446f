"""Holidays, interest-only periods, equal principal, balloons and funds."""

import random
from decimal import Decimal
from fractions import Fraction
from itertools import groupby

import pandas as pd
import pytest
from support import RULES, command, refusal, rounded, seeds

import tablegen


def schedule(options, form="json"):
    outcome = command("schedule", *options.split(), "--format", form)
    assert outcome.status == 0, outcome.err
    return outcome


@pytest.mark.parametrize(
    ("options", "payments", "interest", "balance"),
    [
        ("--amount 1000 --rate 9% --n 10 --pay 1..9:0", "0.00 2367.36", "1367.36", "0.00"),
        ("--amount 1000 --rate 9% --n 10 --pay 1..9:interest", "90.00 1090.00", "900.00", "0.00"),
        (
            "--amount 250000 --rate 6% --per-year 12 --n 360 --pay 1..120:interest",
            "1250.00 1791.08 1790.04",
            "329858.16",
            "0.00",
        ),
        ("--amount 1000 --rate 1% --n 3 --pay 1:0", "0.00 512.59", "25.18", "0.00"),
        (
            "--amount 20000 --rate 6% --per-year 12 --n 36 --fv 8000",
            "405.06 405.19",
            "2582.29",
            "8000.00",
        ),
        ("--fv 50000 --rate 2% --n 4", "12131.19 12131.18", "1475.25", "50000.00"),
        ("--payment 750 --rate 6% --n 5", "750.00", "477.82", "4227.82"),
        # 100, 210, 331 and 364.10 with no deposit, so 35.90 more makes 400.
        ("--payment 100 --rate 10% --fv 400", "100.00 35.90", "64.10", "400.00"),
        ("--payment 100 --rate 10% --n 2 --due", "100.00", "31.00", "231.00"),
    ],
)
def test_the_usual_kinds(options, payments, interest, balance):
    data = schedule(options).json()
    paid = [row.get("payment") or row["deposit"] for row in data["rows"]]
    assert [x for x, _ in groupby(paid)] == payments.split()
    assert (data["totals"]["interest"], data["rows"][-1]["balance"]) == (interest, balance)


def test_equal_principal():
    data = schedule("--amount 100000 --rate 0.5% --n 12 --equal-principal").json()
    paid = [row["payment"] for row in data["rows"]]
    assert [*paid[:2], paid[-1]] == ["8833.33", "8791.66", "8375.04"]
    assert data["totals"]["interest"] == "3250.00"
    assert data["level"] == [{"from": 1, "principal": "8333.33"}]


@pytest.mark.parametrize("options", ["--fv 50000", "--payment 750"])
def test_a_fund_has_its_own_columns(options):
    heads = schedule(f"{options} --rate 2% --n 4", "csv").out.splitlines()[0]
    assert heads == "period,deposit,interest,balance"


@pytest.mark.parametrize(("amount", "pv", "fv"), [("--amount 20000", 20000, -8000), ("", 0, -8000)])
def test_in_advance_the_payment_is_a_spreadsheets(amount, pv, fv):
    data = schedule(f"{amount} --fv 8000 --rate 0.5% --n 36 --due").json()
    growth = Fraction(201, 200)
    level = abs(pv * growth**36 + fv) / sum(growth**t for t in range(1, 37))
    assert data["level"] == [{"from": 1, "payment": rounded(level, 2)}]
    assert (data["payments"], data["rows"][-1]["balance"]) == (36, "8000.00")


class Terms:
    """Random terms of any kind, and their ledger in fractions, from sums of single payments."""

    def __init__(self, seed, kind, exact):
        chance = random.Random(f"{seed} {kind}")

        def money(most):
            return Fraction(chance.randint(100, most * 100), 100)

        def span():
            first = chance.randint(1, n - 1)
            return range(first, min(first + chance.randint(1, 6), n))

        self.kind, self.exact, self.n = kind, exact, (n := chance.randint(3, 50))
        self.is_fund = kind in ("fund", "early fund", "savings")
        self.amount = 0 if self.is_fund else 50_000 + money(10**6)
        self.fv = 20_000 + money(20_000) if "balloon" in kind or kind == "fund" else 0
        self.payment = money(900) if kind == "savings" else None
        changes = [1, *chance.sample(range(2, n + 1), chance.randint(0, min(6, n - 1)))]
        self.rates = {k: Fraction(chance.choice(range(0, 2000, 97)), 120_000) for k in changes}
        sizes = [0, money(200)] + ([] if self.is_fund else ["interest", f"interest+{money(200)}"])
        spans = [span() for _ in range(chance.randint(0, 2))]
        self.pay = {k: size for x in spans for size in [chance.choice(sizes)] for k in x}
        self.extra = {span(): money(300) for _ in range(chance.randint(0, 2))}
        self.due, self.rule = chance.random() < 0.4, chance.choice(RULES)
        if kind == "whole balloon":  # Extras then leave less than the balloon.
            self.fv, self.extra[range(1, n + 1)] = self.amount, money(900)
            self.rates[1] += Fraction(1, 1200)
        if kind == "early fund":  # The fund is so near its target that interest may pass it.
            self.fv = 20_000 + money(20_000)
            self.extra[range(1, 2)] = Fraction(rounded(self.fv * Fraction(9, 10), 2))
            self.pay |= dict.fromkeys(range(1, n), 0)

    def ours(self):
        return tablegen.schedule(
            amount=self.amount or None,
            fv=self.fv or None,
            payment=self.payment,
            n=self.n,
            rate=self.rates[1],
            rate_from={k: x for k, x in self.rates.items() if k > 1},
            pay=self.pay,
            extra=self.extra,
            equal_principal="equal" in self.kind,
            due=self.due,
            rounding=self.rule,
            unrounded=self.exact,
        )

    def cents(self, x):
        return x if self.exact else Fraction(rounded(x, 2, self.rule))

    def before_interest(self, rate):
        """What must be left by the last payment."""
        if not self.due:
            return self.fv
        exact = self.fv / (1 + rate)
        near = [Fraction(rounded(exact, 2, rule)) for rule in ("half-up", "down", "up")]
        fits = [x for x in near if x + self.cents(x * rate) == self.fv]
        return exact if self.exact else (fits or near)[0]

    def extras(self, k):
        return sum(size for periods, size in self.extra.items() if k in periods)

    def loan(self):
        balance, level, is_equal = self.amount, None, "equal" in self.kind
        for k in range(1, self.n + 1):
            if k in self.rates:
                rate = self.rates[k]
                level = level if is_equal else None
            interest = 0 if self.due and k == 1 else self.cents(balance * rate)
            goal, left = self.before_interest(rate), self.n - k + 1
            if k in self.pay:
                level, words = None, str(self.pay[k])
                paid = Fraction(words.removeprefix("interest") or 0)
                paid += interest if "interest" in words else 0
            elif is_equal:
                level = level or self.cents((balance - goal) / left)
                paid = level + interest
            else:
                # Everything is valued at the time of this payment.
                owed = balance if self.due and k == 1 else balance * (1 + rate)
                owed -= self.fv / (1 + rate) ** (left - 1 + self.due)
                if level is None:
                    level = self.cents(max(owed, 0) / sum((1 + rate) ** -t for t in range(left)))
                paid = level
            paid, most = paid + self.extras(k), balance + interest - goal
            may_end = self.amount > self.fv  # A balance that grows to its balloon runs its term.
            is_last = k == self.n or (may_end and paid >= most)
            if is_last:
                paid = most if most >= 0 else 0 if may_end else paid
            balance += interest - paid
            yield paid, interest, paid - interest, balance
            if is_last:
                break
        if self.due and self.fv:
            last = self.fv - goal if most >= 0 else self.cents(balance * rate)
            yield 0, last, -last, balance + last

    def fund(self):
        balance, level = 0, self.payment
        for k in range(1, self.n + 1):
            rate, left = self.rates[max(x for x in self.rates if x <= k)], self.n - k + 1
            if self.fv and (k in self.rates or k - 1 in self.pay):
                grown = sum((1 + rate) ** (t + self.due) for t in range(left))
                level = self.cents(max(self.fv - balance * (1 + rate) ** left, 0) / grown)
            paid = self.pay.get(k, level) + self.extras(k)
            earned = 0 if self.due else self.cents(balance * rate)
            most = self.before_interest(rate) - balance - earned
            if self.fv and most < 0:
                earned = self.cents(balance * rate)
                yield 0, earned, balance + earned
                return
            if self.fv and (k == self.n or paid >= most):
                yield most, self.fv - balance - most, self.fv
                return
            earned = self.cents((balance + paid) * rate) if self.due else earned
            balance += paid + earned
            yield paid, earned, balance


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize(
    "kind",
    [
        "level",
        "balloon",
        "whole balloon",
        "equal",
        "equal balloon",
        "fund",
        "early fund",
        "savings",
    ],
)
def test_every_combination_against_a_ledger_in_fractions(kind, exact):
    for seed in seeds(4, 60):
        terms = Terms(seed, kind, exact)
        expected = list(terms.fund() if terms.is_fund else terms.loan())
        found = terms.ours()
        shown = [[rounded(x, 2, terms.rule) for x in row] for row in expected]
        assert [list(row.values())[1:] for row in found.rows] == shown, seed
        assert found.totals["interest"] == rounded(sum(row[1] for row in expected), 2, terms.rule)
        assert found.totals["interest"] in str(found)
        assert min(row[0] for row in expected) >= 0


def test_extras_cut_a_balloon_that_the_payments_do_not_touch():
    data = schedule(
        "--amount 200000 --rate 6% --per-year 12 --years 10 --fv 200000 --extra 100"
    ).json()
    assert {row["payment"] for row in data["rows"]} == {"1100.00"}
    assert data["rows"][-1]["balance"] == "183612.02"
    assert "not the 200000.00 given" in data["notes"][-1]


def test_interest_below_zero_is_never_paid_out():
    rows = schedule("--amount 1000 --rate -10% --n 3 --pay 1..2:interest").json()["rows"]
    assert [row["payment"] for row in rows] == ["0.00", "0.00", "729.00"]


@pytest.mark.parametrize(
    "options", ["--payment 1", "--amount 1 --pay 1..19999:0", "--amount 9 --payment 1 --fv 10"]
)
def test_a_balance_past_the_limit_is_refused_before_any_row(options, monkeypatch):
    monkeypatch.setattr("tablegen.loans.statement.ledger", None)
    assert "10^10000" in refusal("schedule", "--rate=500%", "--n=20000", *options.split())


def test_unrounded_with_a_change_of_rate_every_sixth_payment():
    rates = {k: Fraction(400 + 7 * (k % 37), 120_000) for k in range(1, 360, 6)}
    later = {k: x for k, x in rates.items() if k > 1}
    found = tablegen.schedule(amount=250000, rate=rates[1], n=360, rate_from=later, unrounded=True)
    balance = 250000.0
    for k, row in enumerate(found.rows, 1):
        if k in rates:
            rate = float(rates[k])
            level = balance * rate / (1 - (1 + rate) ** (k - 361))
        balance += balance * rate - level
        assert float(row["balance"]) == pytest.approx(balance, abs=0.00501)


def test_unrounded_keeps_its_digits_where_interest_would_swell_an_error():
    rows = tablegen.schedule(
        amount=1, rate="90%", n=400, per_year=1, unrounded=True, places=60
    ).rows
    v = Fraction(10, 19)
    assert rows[-2]["balance"] == rounded((1 - v) / (1 - v**400), 60)


@pytest.mark.parametrize("rule", RULES)
def test_a_tie_among_long_values_is_decided_exactly(rule):
    # After 30 of 60 payments, the share of the loan still owed is 1/(1 + v^30).
    loan = {"amount": "12.345*(1+1.0123456789012^-30)", "rate": "0.0123456789012", "n": 60}
    balance = tablegen.schedule(**loan, unrounded=True, rounding=rule).rows[29]["balance"]
    assert balance == rounded(Fraction("12.345"), 2, rule)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--amount 1000 --n 10 --pay 2..4:0", "grows in 3 periods, from 2 to 4"),
        ("--amount 1000 --n 3 --pay 1..3:100", "not the one that was set"),
        ("--amount 1000 --n 9 --extra 1:2000 --pay 5:0", "before period 5"),
        ("--fv 1000 --n 9 --extra 1:900", "Interest alone takes the fund past 1000.00"),
        ("--fv 1000 --n 3 --payment 10", "far larger"),
        ("--fv 1000.07 --n 1 --due", "last interest is moved"),  # 917.49 and 917.50 miss it.
    ],
)
def test_what_is_unusual_is_noted(options, words):
    assert words in " ".join(schedule(f"--rate 9% {options}").json()["notes"])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--n 5", "--amount for a loan"),
        ("--payment 5", "--fv for a fund"),
        ("--fv 100", "--n"),
        ("--fv 100 --n 5 --equal-principal", "a fund has none"),
        ("--fv 100 --n 5 --pay 1:interest", "pays none"),
        ("--amount 100 --n 5 --payment 30 --equal-principal", "leave out --payment"),
        ("--amount 100 --payment 5 --fv 100", "give --n"),
        ("--amount 100 --n 5 --fv 900", "more than the loan would come to"),
        ("--amount 100 --n 5 --fv 110 --extra 2:500", "nothing is left for --fv"),
        ("--amount 100 --n 5 --pay 1..3:0 --pay 3:5", "period 3 is given twice"),
        ("--amount 100 --n 5 --pay 4..2:0", "backwards"),
        ("--amount 100 --n 5 --pay 1..6:0", "from 1 to 5"),
        ("--amount 100 --n 5 --pay interest", "1..12:interest"),
        ("--amount 100 --n 5 --pay 1:interest*2", "interest+SUM"),
        ("--amount 100 --payment 10 --pay 1..5:0", "never repays"),
        ("--amount 100 --n 5 --yearly", "--per-year"),
        ("--amount 100 --n 5 --start 2027-01-01", "--per-year"),
        ("--amount 100 --n 5 --start 2027-02-30 --per-year 1", "--start"),
        ("--amount 100 --n 5 --start 01/03/2027 --per-year 1", "3 January 2027 or 1 March 2027"),
        ("--amount 100 --n 5 --start 2027-01-01 --per-year 5", "no place in the calendar"),
        ("--amount 100 --n 5 --start 9998-01-01 --per-year 1", "9999"),
        ("--amount 100 --n 5 --monthly --weekly", "give one"),
    ],
)
def test_a_combination_with_no_meaning(options, words):
    assert words in refusal("schedule", "--rate=9%", *options.split())


def test_first_guesses():
    guessed = schedule("--principal 9000 --rate 6% --monthly --periods 9 --balloon 50 --pay 1-2:0")
    assert guessed == schedule("--amount 9000 --rate 6% --per-year 12 --n 9 --fv 50 --pay 1..2:0")


def test_a_series_gives_its_periods_by_its_index():
    frame = tablegen.schedule(amount=900, rate=0, n=3, extra=pd.Series({2: 50})).to_frame()
    assert frame["payment"].to_dict() == {1: Decimal(300), 2: Decimal(350), 3: Decimal(250)}
