import random
from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest
from support import command, refusal, rounded, seeds

import tablegen
from tablegen.arithmetic.columns.cells import fast_cells
from tablegen.arithmetic.rounding import Rounding
from tablegen.formula.notation import Latex
from tablegen.formula.parse import parse
from tablegen.formula.typeset import typeset
from tablegen.tables.grid import Quantity, crossed

mp = mpmath.mp.clone()
mp.dps = 40


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("20000*Gadue_m(20, 7%, g=3%, m=12)", "276638.617835"),
        ("sum(t^2*v(5%)^t, t, 1, 20)", "1383.103929677"),
        ("100*exp(integral(0.05+0.001*t+0.0001*t^2, t, 0, 10))", "179.200182566"),
        ("integral((100+10*t)*exp(-integral(0.02+0.01*u, u, 0, t)), t, 0, 10)", "1128.759447661"),
        ("integral((8+t)*exp(integral(1/(8+u), u, t, 10)), t, 0, 10)", "180.000000000"),
        ("sum(i^2, i, -2, 3)+sum(s, s, 5, 4)", "19"),
        ("sum(sum(k*t, k, 1, t), t, 1, 3)", "25"),
        ("integral(1/sqrt(t), t, 0, 4)", "4.000000"),
        ("integral(round(t, 0)+abs(t-1), t, 2, 0)", "-3.000000"),
        ("integral(exp(t), t, 0, ln(3))", "2.000000"),
        ("integral(t-(t+t^2)/(1+t), t, 0, 2)", "0.000000"),
        ("integral(t*ln(t), t, 0, 1)", "-0.250000"),
        ("integral(ln(1-t), t, 0, 1)", "-1.000000"),
        ("1000(P/A, 3%, 10)", "8530.203"),
    ],
)
def test_values(formula, value):
    assert tablegen.evaluate(formula, places=len(value.partition(".")[2])) == Decimal(value)


def test_the_integral_of_a_polynomial_is_exact():
    for formula in ("integral(0.02+0.01*t, t, 0, 10)", "integral(0.7*(n+1)*t^n, t, 0, 1)"):
        assert tablegen.evaluate(formula, n=3, rounding="down") == Decimal("0.7")


@pytest.mark.parametrize("discount", ["v^t", "(1+i)^-t", "exp(-i*t)", "exp(-delta*t)"])
def test_a_stream_at_no_interest_is_exact(discount):
    assert tablegen.evaluate(f"integral(t*{discount}, t, 0, 3)", rate=0, places=0) == 5


def test_limits_and_integrals():
    cell = {"rate": "5%", "n": "inf", "m": 1}
    assert tablegen.evaluate("(1+integral(t^m/n, t, 0, 1))^n", **cell) == Decimal("1.648721")
    assert tablegen.evaluate("integral(a*exp(t), t, 0, ln(2))", **cell) == 20
    # The first is atan(n), though its integrand tends to 0. The second is 0 at every n.
    for integrand in ("1/(n*t^2+1/n)", "round(0.5-1/n, 0)*exp(t)"):
        assert "no limit" in refusal("eval", f"integral({integrand}, t, 0, 1)", "--n=inf")


def test_a_stream_that_touches_its_bound_at_no_interest():
    proof = tablegen.prove("integral(v^t, t, 0, 10) <= 10", between=(0, "1%"))
    assert proof.verdict == "proved"


@pytest.mark.parametrize(
    ("equation", "between", "root"),
    [
        (
            "integral(x*(8+t)*exp(integral(1/(8+u), u, t, 10)), t, 0, 10) = 20000",
            (1, 1000),
            Fraction(1000, 9),
        ),
        ("integral(v(x)^t, t, 0, 10) = abar(10, 4.25%)", (0, 1), Fraction("0.0425")),
        ("integral(exp(x*t), t, 0, 1) = 2*(exp(0.5)-1)", (0, 1), Fraction(1, 2)),
        ("integral(1/t, t, 1, x) = ln(7/3)", (1, 9), Fraction(7, 3)),
        ("sum(t*v(x)^t, t, 1, 9) = Ia(9, 1/30)", (0, 1), Fraction(1, 30)),
    ],
)
def test_equations(equation, between, root):
    found = tablegen.solve("equation", equation, between=between, places=9)
    assert found.solutions == [Decimal(rounded(root, 9))]
    assert "no other root" in found.notes[-1]


def test_an_end_that_jumps_is_not_taken_for_a_smooth_one():
    statement = "integral(exp(t), t, 0, round(i, 1)) < 0.05"
    assert tablegen.prove(statement, between=("1%", "9%")).verdict == "refuted"


INTEGRANDS = [
    "(A+B*t)*exp(-C*t)",
    "1/(A+t^2)",
    "ln(A+t)*(1+C)^-t",
    "sqrt(A+B*t)",
    "exp(-C*t^2)*t^3",
    "(A+t)^(C*t)",
]


@pytest.mark.parametrize("seed", seeds(2, 24))
def test_integrals_against_quadrature(seed):
    shape = INTEGRANDS[seed % len(INTEGRANDS)]
    chance = random.Random(f"{shape} {seed}")
    given = {
        "A": chance.randint(1, 90) / 10,
        "B": chance.randint(1, 9),
        "C": chance.randint(1, 40) / 200,
    }
    low, high = chance.randint(0, 3), chance.randint(8, 60) / 2
    names = {"exp": mp.exp, "ln": mp.ln, "sqrt": mp.sqrt} | {
        k: mp.mpf(str(x)) for k, x in given.items()
    }
    code = compile(shape.replace("^", "**"), "", "eval")
    expected = mp.quad(lambda t: eval(code, {**names, "t": t}), mp.linspace(low, high, 12))
    found = tablegen.evaluate(f"integral({shape}, t, {low}, {high})", variables=given, digits=22)
    assert abs(mp.mpf(str(found)) / expected - 1) < 1e-21


SUMS = {
    "a_discounted": lambda n, i: sum(1 / (1 + i * t) for t in range(1, n + 1)),
    "sum(t*(1+i)^(n-t), t, 2, n)": lambda n, i: sum(
        t * (1 + i) ** (n - t) for t in range(2, n + 1)
    ),
    "sum(v^t, t, n, 2*n)": lambda n, i: sum((1 + i) ** -t for t in range(n, 2 * n + 1)),
    "sum(sum(v^k, k, 1, t), t, 1, n)": lambda n, i: sum(
        (n + 1 - k) / (1 + i) ** k for k in range(1, n + 1)
    ),
}


@pytest.mark.parametrize("places", [6, 30])
@pytest.mark.parametrize("formula", SUMS)
def test_sums_run_down_a_column(formula, places):
    rates, terms = [Fraction(k, 700) for k in (-9, 13, 90)], range(25)
    frame = tablegen.table(formula, rates=rates, terms=terms, places=places).to_frame()
    expected = [Decimal(rounded(SUMS[formula](n, i), places)) for i in rates for n in terms]
    assert frame[formula].tolist() == expected
    quantity = Quantity.of(formula, Rounding(places))
    assert (
        fast_cells(
            quantity.expr, crossed({"i": rates, "n": terms}), quantity.rounding
        ).present.mean()
        > 0.9
    )


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("integral(1/t, t, 0, 1)", "does not converge"),
        ("integral(sqrt(t), t, -1, 1)", "negative number"),
        ("0*integral(1/(t^2-2), t, 0, 2)", "could not be bounded"),
        ("integral(integral(exp(u*t), u, 0, t), t, 0, 1)", "take that factor outside"),
        ("integral(exp(-t), t, 0, inf)", "finite ends"),
        ("sum(t, t, 1, 2.5)", "whole numbers"),
        ("sum(1, 2, 3)", "sum(TERM, t, FIRST, LAST)"),
        ("sum(k, k, 1, 99999)", "limit"),
        ("IRR(-1, 2)", "solve rate --flows"),
        ("xirr(1, 2)", "dates and amounts"),
        ("RATE(60, -483.32, 25000)", "solve rate"),
    ],
)
def test_refusals(formula, words):
    assert words in refusal("eval", formula)


@pytest.mark.parametrize(
    ("formula", "latex"),
    [
        ("sum(s*v^s, s, 1, n)", r"\sum _{s=1}^{n}s\,v^{s}"),
        ("integral(1+t, t, 0, n)/2", r"(\int _{0}^{n}(1+t)\,dt)/2"),
    ],
)
def test_notation(formula, latex):
    assert typeset(parse(formula).tree, Latex()) == latex


def test_the_key_to_start_from_agrees(here):
    assert command("init", "answer-key").status == 0
    rows = command("report", "answer-key.toml", "--format=csv").rows()
    assert [row["verdict"] for row in rows] == ["agrees"] * 3


def test_trouble_at_zero_leaves_work_for_the_rest(monkeypatch):
    monkeypatch.setattr("tablegen.limits.RANGE_STEPS", 16_000)
    equation = "integral(exp(t)*(exp(x)-1)/x, t, 0, ln(2)) = (exp(0.3)-1)/0.3"
    assert tablegen.solve("equation", equation, between=(0, 1)).solutions == [Decimal("0.3")]
