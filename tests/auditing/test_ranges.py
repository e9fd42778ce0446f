"""Largest errors and safe ranges, against a dense search in Arb."""

import os
import re
from fractions import Fraction

import pytest
from flint import arb
from support import command, refusal

import tablegen
from tablegen import limits
from tablegen.auditing.catalogue import catalogue

RIVALS = [(family, rival) for family in catalogue().values() for rival in family.rivals]
if not os.environ.get("CI"):
    RIVALS = RIVALS[::4]
POINTS = 1201


def level(n, j):
    return (1 - (1 + j) ** -n) / j


def corrected(n, k, j, first, second=None):
    short, last = j * (level(n, j) - k), n * (1 + j) ** (-n - 1)
    bend = 0 if second is None else n * (n + 1) / 2 * short * (1 + j) ** (-n - 2) / (second - last)
    return j + short / (first - last + bend)


METHODS = {
    "sqrt": arb.sqrt,
    "ln": lambda x: arb(x).log(),
    "round": lambda x, places: (x * 10**places + 0.5).floor() / 10**places,
    "level": level,
    "K": arb,
    "interpolated_rate": lambda n, k, j, h: (
        j + (h - j) * (level(n, j) - k) / (level(n, j) - level(n, h))
    ),
    "starting_rate": lambda n, k: 2 * (n - k) / (k * (n + 1)),
    "fixed_point_step": lambda n, k, j: (1 - (1 + j) ** -n) / k,
    "newton_step": lambda n, k, j: corrected(n, k, j, level(n, j)),
    "barrett": lambda n, k, j: corrected(n, k, j, level(n, j)),
    "jones": lambda n, k, j: corrected(n, k, j, k),
    "de_morgan": lambda n, k, j: corrected(n, k, j, k, k),
    "mclauchlan": lambda n, k, j: corrected(n, k, j, k, level(n, j)),
}


def in_python(formula):
    source = re.sub(r"\ba\(", "level(", formula.source).replace("^", "**")
    return compile(re.sub(r"([0-9.]+)%", r'(K("\1")/100)', source), "", "eval")


def error_function(family, rival, n, m):
    parts = [(name, in_python(formula)) for name, formula, _ in family.where]
    approximate, exact = in_python(rival.formula), in_python(family.exact)

    def error(rate):
        i = arb(rate)
        d, v_n = i / (1 + i), (1 + i) ** -n
        i_m, d_m = m * ((1 + i) ** (1 / m) - 1), m * (1 - (1 + i) ** (-1 / m))
        rising = (1 - v_n) / d - n * v_n
        names = {"i": i, "n": n, "m": m, "d": d, "i_m": i_m, "d_m": d_m, "delta": (1 + i).log()}
        names |= {"a": (1 - v_n) / i, "adue": (1 - v_n) / d, "s": (1 / v_n - 1) / i, **METHODS}
        names |= {"a_m": (1 - v_n) / i_m, "adue_m": (1 - v_n) / d_m}
        names |= {"Ia": rising / i, "Ia_m": rising / i_m}
        names |= {name: eval(code, names) for name, code in parts}
        return float(eval(approximate, names) - eval(exact, names))

    return error


@pytest.mark.parametrize(("family", "rival"), RIVALS, ids=[x.name for _, x in RIVALS])
def test_the_catalogue_agrees_with_a_dense_search(family, rival):
    terms = ["0.3", "0.8"] if family.name == "fraction" else ["10", "40"]
    low, high = (0.0212, 0.0689) if family.where else (0.002, 0.25)
    functions = [error_function(family, rival, arb(n), arb(12)) for n in terms]

    def error(rate):
        return max((f(rate) for f in functions), key=abs)

    rates = [low + (high - low) * k / (POINTS - 1) for k in range(POINTS)]
    rates += [k / 200 + side for k in range(5, 14) for side in (-1e-12, 1e-12) if family.where]
    errors = [error(rate) for rate in rates]
    worst = max(errors, key=abs)
    tolerance = float(f"{abs(worst) / 3:.2g}")
    (found,) = tablegen.audit(
        rival.name, between=(low, high), terms=terms, m=12, tolerance=tolerance, digits=12
    ).approximations
    assert float(found["largest"]["error"]) == pytest.approx(worst, rel=1e-4)
    assert abs(float(found["largest"]["error"])) > abs(worst) * (1 - 1e-7)

    (safe,) = found["safe"]
    ranges = [(float(x["from"] or low), float(x["to"] or high)) for x in safe["ranges"]]
    assert not safe["more"]
    for rate, size in zip(rates, map(abs, errors), strict=True):
        assert any(a <= rate <= b + 1e-15 for a, b in ranges) == (size <= tolerance), rate


def largest(*names, **settings):
    return tablegen.audit(*names, **settings).approximations[0]["largest"]


def safe_ranges(*names, **settings):
    (safe,) = tablegen.audit(*names, **settings).approximations[0]["safe"]
    return [(x["from"], x["to"]) for x in safe["ranges"]], safe["more"]


def test_largest_errors_at_an_end_and_between_the_rates_of_any_grid():
    given = {"exact": "i/i_m(m=12)", "places": 14}
    at_end = largest(approx="(1+i)^(11/24)", between=("0%", "20%"), **given)
    assert (at_end["error"], at_end["i"]) == ("-0.00149591624557", "0.2")
    inside = largest(approx="(1+i)^(11/24)+i^2/30", between=("0%", "50%"), **given)
    assert (inside["error"], inside["i"][:7]) == ("-0.00021486933552", "0.30006")


def test_a_largest_error_on_a_rounding_boundary_or_at_a_jump():
    down = {"between": (0, "100%"), "places": 2, "rounding": "down"}
    assert largest(exact="i^2", approx="i", **down)["error"] == "0.25"
    jump = largest(exact="2*i", approx="round(i, 1)", between=(0, "36%"), places=9, rounding="down")
    assert (jump["error"], jump["i"]) == ("-0.400000000", "0.35")


def test_an_error_with_no_bound_is_given_no_figure():
    (found,) = tablegen.audit("rule-of-72", between=("0%", "10%")).approximations
    assert found["largest"] is None
    assert "without limit" in found["gaps"][0]["reason"]


def test_a_break_narrower_than_any_scan_and_a_stretch_with_no_value():
    ranges, more = safe_ranges("mclauchlan", tolerance="0.00002", between=("0.01%", "3%"))
    assert (ranges, more) == ([("0.005435", "0.014693"), ("0.015000", None)], False)


def test_a_share_of_nothing_at_an_endless_term_is_its_limit():
    (found,) = tablegen.audit("exp(-n*i)", exact="v^n", rates="5%", terms="3,inf").approximations
    assert (found["worst_relative"]["n"], float(found["worst_relative"]["error"])) == ("inf", -1)


def test_a_safe_range_narrower_than_any_scan():
    assert safe_ranges("rule-of-70", tolerance="0.001") == ([("0.019781", "0.019895")], False)


@pytest.mark.filterwarnings("ignore:.*zero at every rate of the grid")
def test_steps_finer_than_the_budget_are_left_undecided(monkeypatch):
    monkeypatch.setattr(limits, "RANGE_STEPS", 0)
    given = {"exact": "a", "approx": "a(n,round(i,4))", "tolerance": "0.0001", "places": 12}
    ranges, more = safe_ranges(**given)
    assert more
    # The slope of a(50) is about 1/i^2, so only above 70.7% is half a step within the tolerance.
    assert all(
        float(a or 0) > 0.707 or Fraction(b) - Fraction(a or "0.0001") < 1e-6 for a, b in ranges
    )
    ranges, more = safe_ranges(**given, between=("0.998%", "1.012%"))
    assert ([round(float(a), 6) for a, _ in ranges], more) == ([0.01, 0.0101], False)


def test_the_factors_for_continuous_payment_are_audited_at_infinite_m():
    ours, continuous = (
        [
            x["largest"]["error"]
            for x in tablegen.audit(name, m="inf", between=(0, "20%")).approximations
        ]
        for name in ("arrear", "continuous")
    )
    assert ours == continuous
    assert float(ours[-1]) == pytest.approx(1.1 - 0.2 / float(arb("1.2").log()))


def test_each_heading_says_what_it_measures():
    given = ["audit", "annuity-simple", "--rates=10%", "--terms=20", "--m=12", "--tolerance=0.1%"]
    given += ["--amount=50,000,000", "--value=50,000,000"]
    (found,) = command(*given, "--format=json").json()["approximations"]
    assert (found["money"], found["on_value"]) == ("335696.48", "37731.19")
    text = command(*given).out
    assert "n a payment of 50,000,000 a period" in text
    assert "absolute error within 0.001" in text
    assert "relative error within 0.1%" in command(*given, "--relative").out


def test_a_relative_error_is_a_share_of_the_exact_value():
    given = {"exact": "1+i", "approx": "1", "between": (0, "25%"), "relative": True}
    (found,) = tablegen.audit(**given, tolerance="10%", value=1000, amount=1000).approximations
    assert float(found["largest"]["error"]) == -0.2
    assert (found["on_value"], found["money"]) == ("-200.00", "-250.00")
    assert found["safe"][0]["ranges"] == [{"from": None, "to": "0.111111"}]


def test_a_users_variable():
    given = {"exact": "(1+i)*(1+g)", "approx": "1+i+g", "variables": {"g": "1%,2%"}}
    (found,) = tablegen.audit(**given, between=(0, "10%"), tolerance="0.0005").approximations
    assert (float(found["largest"]["error"]), found["largest"]["g"]) == (-0.002, "0.02")
    assert [x["ranges"][0]["to"] for x in found["safe"]] == ["0.050000", "0.025000"]


def test_a_formula_typed_as_a_name():
    assert "with --exact" in refusal("audit", "(1+i)^(11/24)")
