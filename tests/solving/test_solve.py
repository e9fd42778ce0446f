import os
import random
from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest
from support import annuity, command, needs_shared, refusal, rounded, seeds, shared_rows

import tablegen
from tablegen.arithmetic.ranges.polynomial import Polynomial


@needs_shared
def test_hard_problems_to_18_places():
    for row in shared_rows("cases/hard-problems.csv"):
        given = [
            x
            for key in ("n", "rate", "payment", "pv", "fv")
            if row[key]
            for x in (f"--{key}", row[key])
        ]
        given += ["--due"] * (row["due"] == "yes")
        outcome = command("solve", row["unknown"], *given, "--places=18", "--format=json")
        assert outcome.json()["solutions"] == row["solutions"].split(), row["trap"]
        assert outcome.status == (not row["solutions"])


@needs_shared
@pytest.mark.parametrize(
    ("name", "unknown"), [("fv", "fv"), ("pv", "pv"), ("pmt", "payment"), ("nper", "term")]
)
def test_excel(name, unknown):
    names = {"rate": "rate", "nper": "n", "pmt": "payment", "pv": "pv", "fv": "fv"}
    count = 0
    for row in shared_rows(f"spreadsheet/{name}.csv")[:: 1 if os.environ.get("CI") else 7]:
        expected = float(row["expected"])
        if float(row["rate"]) <= -1 or float(row.get("nper", expected)) < 0:
            continue
        given = {ours: row[theirs] for theirs, ours in names.items() if theirs in row}
        given["rate"] = f"{Decimal(row['rate']) * 100}%"
        (found,) = tablegen.solve(
            unknown, **given, due=row["type"].startswith("B"), places=14
        ).solutions
        assert float(found) == pytest.approx(expected, rel=1e-10, abs=1e-10), row
        count += 1
    assert count > 10


@pytest.mark.parametrize("seed", seeds(1, 6))
def test_choose_a_rate_price_it_and_solve_it(seed):
    chance = random.Random(seed)
    cases = [(Fraction(-99, 100), 10_000), (Fraction(10), 10_000)] if seed == 0 else []
    for _ in range(12):
        top = chance.choice([2_000, 100_000])
        cases.append(
            (
                Fraction(chance.randint(-min(top, 9900), top) or 1, 10_000),
                int(10 ** chance.uniform(0.4, 4)),
            )
        )
    for rate, n in cases:
        due = chance.random() < 0.5
        # The price is exact, as a formula in plain arithmetic. It is taken at the end that is small.
        x, i = f"(1+{rate})", f"({rate})"
        price = f"(1-{x}^-{n})/{i}" if rate > 0 else f"({x}^{n}-1)/{i}"
        given = {"pv" if rate > 0 else "fv": price + f"*{x}" * due}
        found = tablegen.solve("rate", n=n, payment=-1, due=due, **given, places=18)
        assert found.solutions == [Decimal(rounded(rate, 18))], (rate, n, due)


def test_two_rates_a_double_one_and_none():
    def rates(fv):  # 100 x^2 - 220 x + (fv - 220) = 0, with x = 1+i.
        return tablegen.solve(
            "rate", n=2, pv=100, payment=-220, fv=fv, places=8, rounding="down"
        ).solutions

    assert rates(340) == [Decimal("0"), Decimal("0.2")]
    assert rates(341) == [Decimal("0.1")]
    assert rates("341.000000001") == []


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ("rate --n 12 --payment 400 --pv 10000", "flows one way"),
        ("term --rate 10% --payment -10 --pv 100", "only covers the interest"),
        ("term --rate 10% --payment -5 --pv 100", "does not cover the interest"),
        ("payment --rate 5% --n 0 --pv 100", "no payments"),
    ],
)
def test_no_solution_says_why(arguments, reason):
    outcome = command("solve", *arguments.split())
    assert outcome.status == 1
    assert reason in outcome.out


def test_the_notes_quarterly_rate_and_hand_methods():
    given = "rate --n 20 --payment 1000 --pv -16000 --m 4 --show-work --format json"
    data = command("solve", *given.split()).json()
    assert (data["solutions"], data["nominal"], data["effective"]) == (
        ["0.022262"],
        ["0.089049"],
        ["0.092067"],
    )
    methods = {x["method"]: (x["rate"], x["error"]) for x in data["methods"]}
    assert methods["Interpolation between 2% and 2.5%"] == ("0.022305173", "0.000042862")
    assert methods["Starting value"][0] == rounded(Fraction(1, 42), 9)


def test_mclauchlans_example_from_the_nearest_tabulated_rate():
    given = "rate --n 98 --payment 1 --pv -21.924788 --show-work --table-step 2% --format json"
    methods = {x["method"]: x["rate"] for x in command("solve", *given.split()).json()["methods"]}
    assert (methods["De Morgan, from 4%"], methods["McLauchlan, from 4%"]) == (
        "0.044980781",
        "0.044994362",
    )


def test_the_notes_three_final_payments():
    data = tablegen.solve("term", rate="5%", pv=-1000, payment=100, places=2).data()
    found = [(x["kind"], x["amount"], x["time"]) for x in data["final_payments"]]
    assert found == [
        ("balloon", "20.07", "14"),
        ("drop", "21.07", "15"),
        ("exact-time", "20.27", "14.21"),
    ]
    assert "final_payments" not in tablegen.solve("term", rate="10%", pv=-210, payment=121).data()


def test_final_payments_in_advance():
    # 250 pays 100 now and 100 at time 1, which leaves 65, or 71.50 a period later.
    data = tablegen.solve("term", rate="10%", pv=-250, payment=100, due=True, places=2).data()
    assert [(x["amount"], x["time"]) for x in data["final_payments"][:2]] == [
        ("65.00", "1"),
        ("71.50", "2"),
    ]


@pytest.mark.parametrize(
    ("equation", "between", "roots", "words"),
    [
        ("x^3 = x", (-2, 2), ["-1", "0", "1"], "no other root"),
        ("1/(x-1) = 0", (0, 3), [], "pole"),
        ("(x-1)*(x-1.000001) = 0", (0, 3), ["1", "1.000001"], "no other root"),
        ("(x^2-2)^2 = 0", (1, 2), [], "cannot be ruled out"),
        ("round(x, 0) = 0.5", (0, 1), [], "jump"),
        ("a(10, x) = 10", ("-5%", "5%"), ["0"], "root"),
        ("x+round(x, 0)/x = 2.5", (0, 3), ["0.5"], "jump"),
        ("x = sqrt(3+2*sqrt(2))-sqrt(2)", (0, 2), ["1"], "no other root"),
        ("ln(x) = 1", (-1, 3), ["2.718282"], "no value"),
    ],
)
def test_equations(equation, between, roots, words):
    found = tablegen.solve("equation", equation, between=between)
    assert found.solutions == list(map(Decimal, roots))
    assert words in " ".join(found.notes)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("payment --n 10 --pv 5", "needs --rate"),
        ("pv --n 10 --rate 5 --payment 1", "add %"),
        ("rate --n 10 --rate 5%", "leave out --rate"),
        ("rat --n 10", "Did you mean 'rate'?"),
        ("equation x=1", "--between"),
    ],
)
def test_bad_questions(arguments, words):
    assert words in refusal("solve", *arguments.split())


def test_a_root_among_the_steps_of_a_rounded_factor():
    # At 4.275% the rounded factor is 0.6580, and 0.3420/0.04275 is exactly 8.
    found = tablegen.solve("equation", "(1-round((1+x)^-10, 4))/x = 8", between=("0%", "10%"))
    assert Decimal("0.04275") in found.solutions


def test_roots_of_any_size():
    assert tablegen.solve("rate", n="0.001", pv=-1, fv=3).solutions == [3**1000 - 1]
    tiny = tablegen.solve("equation", "x^2 = 1e-2000", between=(0, 1), digits=5)
    assert tiny.solutions == [Decimal("1e-1000")]


@pytest.mark.parametrize(
    ("equation", "root", "words"),
    [
        ("x/i_m(x,12)-(2*(1+x)^(11/24)+1+x*11/24)/3 = -1e-7", "0.044783", "no other root"),
        ("Ga(10,x,x) = 8", "0.25", "no other root"),
        ("(x-10%)^2 = 0", "0.1", "no other root"),
        (
            "2000*s(3,4.5%)*Ga(inf,1.045^3-1,x) = 100000",
            "0.078426",
            "0.141166125 to 1 there is no value",
        ),
    ],
)
def test_roots_where_much_cancels_or_a_value_ends(equation, root, words):
    found = tablegen.solve("equation", equation, between=(0, 1))
    assert found.solutions == [Decimal(root)]
    assert words in " ".join(found.notes)


@pytest.mark.parametrize(
    "equation",
    ["integral(round(x+0.5, 0)*exp(t), t, 0, 1) = 1", "2*round(x+0.5, 0)+abs(x)^(1+abs(x)) = 1"],
)
def test_a_jump_across_zero_is_no_root(equation):
    assert tablegen.solve("equation", equation, between=(-0.4, 0.4)).solutions == []


def test_a_logarithm_is_followed_to_the_edge_of_its_domain():
    found = tablegen.solve("equation", "NPER(x, -121, 210) = 2", between=(0, 1))
    assert found.solutions == [Decimal("0.1")]
    assert found.notes[-1] == "There is no other root in the range."


def test_closing_in_on_a_rate_needs_no_algebra(monkeypatch):
    """Written out exactly, a long polynomial has millions of digits at each trial rate."""
    monkeypatch.setattr(Polynomial, "written_out", None)
    found = tablegen.solve("rate", flows=[-1, 0, 2], places=50)
    assert str(found.solutions[0]) == "0.41421356237309504880168872420969807856967187537695"


def test_a_term_in_years():
    found = tablegen.solve("payment", pv=200000, rate="6%", years=30, per_year=12, places=2)
    assert str(found.solutions[0]) == rounded(-200000 / annuity(360, Fraction(1, 200)), 2)


@pytest.mark.parametrize(
    ("equation", "n", "growth", "value"),
    [
        ("Ga(15, nominal(x, 12), g=2%) = 11", 15, lambda x: (1 + x / 12) ** 12, 11),
        ("Ga(15, force(x), g=2%) = 14.7", 15, mpmath.exp, 14.7),
        ("a(9, exp(x)/1.02-1)/1.02 = 8.82", 9, mpmath.exp, 8.82),
    ],
)
def test_a_removable_singularity_at_an_irrational_place_is_no_gap(equation, n, growth, value):
    def by_payments(x):
        return sum(1.02 ** (t - 1) / growth(x) ** t for t in range(1, n + 1)) - value

    data = tablegen.solve("equation", equation, between=["0%", "20%"], places=9).data()
    assert [float(x) for x in data["solutions"]] == [
        round(float(mpmath.findroot(by_payments, 0.03)), 9)
    ]
    assert "gaps" not in data
