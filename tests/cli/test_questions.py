"""Questions that are easily misread: the answer is right, or says which reading it took."""

import shlex
from fractions import Fraction

import pytest
from support import annuity, command, refusal, rounded

HALF_PERCENT = Fraction(1, 200)


def ask(typed):
    outcome = command(*shlex.split(typed))
    assert outcome.status == 0, outcome.err
    return " ".join(outcome.out.split()), outcome.err


def payment(loan, balloon, n=36):
    return (loan - balloon / (1 + HALF_PERCENT) ** n) / annuity(n, HALF_PERCENT)


@pytest.mark.parametrize(
    ("sums", "expected"),
    [
        ("--loan 10000 --balloon 3000", -payment(10000, 3000)),
        ("--loan 10000 --balloon -3000", -payment(10000, 3000)),
        ("--loan $10,000 --residual $3,000", -payment(10000, 3000)),
        ("--loan 10000 --residual 30%", -payment(10000, 3000)),
        ("--pv -10000 --residual 3000", payment(10000, 3000)),
        ("--pv -10000 --balloon -30%", payment(10000, 3000)),
        ("--loan 10000 --fv 3000", -payment(10000, -3000)),
    ],
)
def test_a_balloon_goes_the_way_of_the_payments(sums, expected):
    out, _ = ask(f"pmt {sums} --rate 6% --months 36")
    assert out.startswith(f"payment = {rounded(expected, 6)}")
    assert f"{rounded(abs(expected), 2)} (to the cent)" in out


def test_a_sum_with_a_letter_for_its_thousands_is_refused_with_the_right_form():
    assert "in figures" in refusal("schedule", "--amount=450k", "--rate=1%", "--n=2")


def test_a_balloon_follows_a_given_payment():
    out, _ = ask("pv --payment -100 --balloon 500 --rate 0% --n 10")
    assert out.startswith("pv = 1500.0")
    assert "a share of no --pv" in refusal(
        *shlex.split("pv --pmt -1 --residual 30% --rate 1% --n 2")
    )


@pytest.mark.parametrize("name", ["--residual", "--balloon", "--fv"])
def test_a_schedules_balloon_may_be_a_share_of_the_loan(name):
    out, _ = ask(f"schedule --amount 20000 --rate 6% --months 36 {name} 30%")
    assert "6000.00 is still owed" in out
    assert f"The payment is {rounded(payment(20000, 6000), 2)}" in out


@pytest.mark.parametrize(
    "options",
    [
        "--amount 900 --extra 10%",
        "--amount 900 --extra 3:10%",
        "--amount 900 --pay 1..6:5%",
        "--amount 900 --pay 1..6:interest+5%",
        "--amount 900 --payment 20%",
        "--amount 80%",
        "--fv 30%",
    ],
)
def test_a_percentage_is_not_a_sum_of_money(options):
    assert "not a sum of money" in refusal("schedule", "--rate=1%", "--n=36", *options.split())


@pytest.mark.parametrize(
    ("typed", "answer", "said"),
    [
        (
            "mortgage --principal 300000 --deposit 30000 --rate 6% --years 25 --monthly",
            "11 payments",
            "--deposit 30000 was taken as the payment|--amount 270000|--years is not used",
        ),
        ("audit 1+i/2 --exact i/delta --rates 5% --loan 1000000", "value of", "as --value|--amount"),
        ("eval a --rate 6% --periods 120 --compounding monthly", "16.200962", "120 years|6%/12"),
        ("table a --rates 3%,4% --periods 9 --compounding monthly", "3%", "each rate divided by 12"),
        ("eval a --rate 6%/12 --years 10", "9.730412", "12 times as many"),
        ("eval 1000*a --rate 6% --n 10 --m 12 --places 2", "7360.09", "--m is not used|a_m would"),
        ("eval 12*Aa(P=2000,Q=-100) --rate 4% --n 8 --m 12", "134969.179951", "--m is not|Aa_m"),
        ("eval a(10,5%) --years 3", "7.721735", "--years (--n) is not used"),
        ("eval a --rate 4% --rate 5% --n 10", "7.721735", "--rate 4% is not used"),
        ("audit i --exact d --exact delta --rates 5%", "delta", "--exact d is not used"),
        ("solve pv --rate 0% --n 10 --payment 5% --fv 1000", "-1000.5", "the sum 0.05|5%*1000"),
        ("fv --deposit 100 --rate 0% --n 3", "-300.0", "payment in every period|--pv"),
        ("loan --payment 500 --rate 0% --n 4", "2000.00", "savings|solve pv"),
        ("schedule --balloon 90 --rate 0% --n 3", "deposit", "a fund's target"),
        ("npv -100,60,60 --rate 0%", "pv = 20.0", "NPV starts at 1"),
    ],
)  # fmt: skip
def test_a_note_says_which_reading_was_taken(typed, answer, said):
    out, err = ask(typed)
    assert answer in out
    first, *others = said.split("|")
    assert first in err.splitlines()[0]
    assert all(words in err for words in others)


@pytest.mark.parametrize(
    ("typed", "answer"),
    [
        ("eval a --rate 6%/12 --periods 120", "90.073453"),
        ("eval 1000*a_m --rate 6% --n 10 --m 12 --places 2", "7560.36"),
        ("eval 12*Aa_m(P=2000,Q=-100) --rate 4% --n 8 --m 12", "137426.092614"),
        ("mortgage --amount 270000 --rate 6% --years 25 --monthly", "1739.61 a month"),
        ("solve rate --pv -100% --payment 4% --fv 100% --n 10", "rate = 0.040000"),
        ("eval 'integral(v^t, t, 0, 0)' --rate 5% --digits 6", "0.00000"),
        ("eval 'integral(v^t, t, n, 10)' --rate 5% --n 10 --rounding up", "0.000000"),
    ],
)
def test_a_plain_question_gets_no_note(typed, answer):
    out, err = ask(typed)
    assert (answer in out, err) == (True, "")


@pytest.mark.parametrize(
    ("repeated", "joined"),
    [
        ("table a --rates 4% --rates 5% --terms 10", "table a --rates 4%,5% --terms 10"),
        ("table a --rate 0 --rate 5% --terms 1 --years 2", "table a --rates 0%,5% --terms 1,2"),
        ("prove d_m<i --between 1% 2% --m 2 --m 4", "prove d_m<i --between 1% 2% --m 2,4"),
        ("solve rate --flows -100,60 --flows 60", "solve rate --flows -100,60,60"),
    ],
)
def test_repeated_lists_are_joined(repeated, joined):
    assert ask(repeated) == ask(joined)


@pytest.mark.parametrize(
    ("typed", "sentence"),
    [
        (
            "solve payment --pv 10000 --fv -3000 --rate 6% --per-year 12 --years 3",
            "A loan of 10,000 at 6% a year (nominal, convertible monthly; 12 payments a year), repaid"
            " by 227.95 (to the cent) at the end of each month for 36 months; at the end 3,000 is left",
        ),
        (
            "solve fv --payment -100 --rate 10% --n 2 --due",
            "A fund that starts from nothing, at 10% a period, with 100 paid in at the start of each"
            " period for 2 periods; at the end 231 is there to receive.",
        ),
        (
            "solve fv --payment 250 --rate 5% --n 2",
            "For savings, give what is paid in a minus sign",
        ),
        # 100 grows to 110, less 60 is 50, which grows to 55.
        (
            "solve term --pv 100 --payment -60 --rate 10%",
            "1 full payment, and a period later a last one of 55.00",
        ),
        ("solve pv --payment 100 --rate 5% --n inf", "of 2,000 at 5% a period, which pays out 100"),
        ("solve fv --pv -100 --rate 10% --years 1", "with no payments, for 1 year;"),
        ("solve pv --flows -100,121 --rate 10%", "value of the flows at time 0, at 10% a period"),
        ("solve x^2=4 --between 0 3", "x^2=4, for x from 0 to 3"),
        ("schedule --amount 9 --rate 1% --per-year 1 --n 2", "one payment a year"),
        (
            "eval a --rate 6% --n 9 --rate-kind nominal:12 --format md",
            "convertible 12 times a period",
        ),
    ],
)
def test_an_answer_restates_its_question(typed, sentence):
    assert sentence in ask(typed)[0]
