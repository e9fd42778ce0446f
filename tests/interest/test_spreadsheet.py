import os
import warnings
from decimal import Decimal
from fractions import Fraction

import pytest
from support import needs_shared, refusal, rounded, shared_rows

import tablegen


@needs_shared
@pytest.mark.parametrize("name", ["pv", "fv", "pmt", "nper"])
def test_excel(name):
    count = 0
    for row in shared_rows(f"spreadsheet/{name}.csv")[:: 1 if os.environ.get("CI") else 7]:
        *arguments, timing, expected = row.values()
        if float(row["rate"]) <= -1 or float(row.get("nper", expected)) < 0:
            continue
        with warnings.catch_warnings(action="ignore"):
            formula = f"={name.upper()}({','.join(arguments)},{int(timing[0] == 'B')})"
            found = tablegen.evaluate(formula, places=14)
        assert float(found) == pytest.approx(float(expected), rel=1e-10, abs=1e-10), row
        count += 1
    assert count > 10


@pytest.mark.parametrize("due", [0, 1])
@pytest.mark.parametrize("rate", [Fraction(0), Fraction(3, 400), Fraction(-1, 50)])
def test_interest_and_principal_against_a_ledger(rate, due):
    n, lent = 6, 1000
    payment = lent / sum((1 + rate) ** (due - t) for t in range(1, n + 1))
    balance, interest = Fraction(lent), []
    for period in range(1, n + 1):
        interest.append(0 if due and period == 1 else balance * rate)
        balance += interest[-1] - payment
    expected = {f"CUMIPMT({rate}, 6, 1000, 1, 4, {due})": -sum(interest[:4])}
    expected[f"CUMPRINC({rate}, 6, 1000, 2, 6, {due})"] = sum(interest[1:]) - 5 * payment
    for k, charged in enumerate(interest, 1):
        expected[f"IPMT({rate}, {k}, 6, 1000, , {due})"] = -charged
        expected[f"PPMT({rate}, {k}, 6, 1000, 0, {due})"] = charged - payment
    for formula, value in expected.items():
        assert tablegen.evaluate(formula, places=20) == Decimal(rounded(value, 20)), formula


def test_npv_puts_the_first_amount_a_period_away():
    assert tablegen.evaluate("NPV(10%, -110, 242)") == 100


@pytest.mark.parametrize(
    "formula", ["IPMT(1%, 7, 6, 100)", "PPMT(1%, 0, 6, 100)", "CUMIPMT(1%, 6, 100, 1.5, 2, 0)"]
)
def test_a_payment_that_is_not_one_of_them(formula):
    assert "from 1 to nper" in refusal("eval", formula)


def test_a_thousands_separator_is_not_taken_for_another_argument():
    assert "as 200000" in refusal("eval", "PMT(0.5%, 360, 200,000)")
    with pytest.warns(UserWarning, match="212,500 was read as two arguments"):
        tablegen.evaluate("PMT(0.5%, 360, 212,500)")


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("=delta(0.1)", "with no ="),
        ("=ISPMT(0.1/12, 6, 24, 100000)", "--equal-principal"),
        ("MIRR(1, 2)", "is not a function here"),
    ],
)
def test_after_an_equals_sign_a_name_is_the_spreadsheets(formula, words):
    message = refusal("eval", formula)
    assert words in message
    assert "Did you mean" not in message


def test_a_pasted_formula_may_be_in_either_case():
    assert tablegen.evaluate("=ROUND(npv(10%, -110, 242)/SQRT(9), 1)") == Decimal("33.3")


@pytest.mark.parametrize("formula", ["=-2^2", "=2^3^2"])
def test_a_pasted_power_that_a_spreadsheet_would_group_otherwise(formula):
    with pytest.warns(UserWarning, match="unlike in a spreadsheet"):
        tablegen.evaluate(formula)


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        # The examples in Microsoft's and Google's documentation.
        ("=EFFECT(5.25%, 4)", "0.0535427"),
        ("=nominal(0.053543, 4)", "0.05250032"),
        ("=PDURATION(2.5%, 2000, 2200)", "3.86"),
        ("=PDURATION(0.025/12, 1000, 1200)", "87.6"),
        ("=RRI(96, 10000, 11000)", "0.0009933"),
        ("=RRI(10.5, 10, 3)", "-0.1083343751"),
        ("=RRI(1, 10, 0)", "-1.0"),
        ("=RRI(2, -100, -121)", "0.10"),
        ("=2*Effect(20%, 2)", "0.4200"),
    ],
)
def test_conversions_and_growth(formula, value):
    assert str(tablegen.evaluate(formula, places=len(value.partition(".")[2]))) == value


@pytest.mark.parametrize(
    ("formula", "value"), [("EFFECT(20%, 2.9)", "0.21"), ("NOMINAL(21%, 2.5)", "0.2")]
)
def test_the_frequency_is_truncated(formula, value):
    with pytest.warns(UserWarning, match="it is 2"):
        assert tablegen.evaluate(formula, places=20) == Decimal(value)


@pytest.mark.parametrize(
    "call",
    """EFFECT(0,4) EFFECT(-1%,4) EFFECT(0.05,0.9) NOMINAL(0,4) NOMINAL(0.05,-2) PDURATION(0,1,2)
    PDURATION(5%,-1,-2) PDURATION(5%,1,0) RRI(0,1,2) RRI(2,0,2) RRI(1,-1,2)""".split(),  # noqa: SIM905
)
def test_what_a_spreadsheet_calls_an_error(call):
    assert "#NUM!" in refusal("eval", f"={call}")
