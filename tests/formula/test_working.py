"""`eval --show-work`."""

import re
from fractions import Fraction

import pytest
from support import annuity, command, compile_latex, pdf_text, rounded
from sweeps import only_in_ci

import tablegen


def working(formula, **settings):
    return " ".join(repr(tablegen.evaluate(formula, show_work=True, **settings)).split())


def test_the_symbol_the_formula_the_numbers_and_the_result():
    text = command("eval", "500*a(10, 6%)", "--places=2", "--show-work", "--title=Question 1").out
    factor = rounded(annuity(10, Fraction(6, 100)), 6)
    lines = ["Question 1", "a = (1-v^n)/i", f"a(10, 6%) = (1-1.06^-10)/0.06 = {factor}"]
    lines.append(f"500*a(10, 6%) = 500*{factor} = 3680.04")
    assert [x for x in map(str.strip, text.splitlines()) if x in lines] == lines
    assert "does not come from the rounded figures" in " ".join(text.split())


@pytest.mark.parametrize(
    ("formula", "settings", "words"),
    [
        ("a", {"rate": "5%", "n": "inf"}, "a = 1/i a(inf, 5%) = 1/0.05 = 20"),
        ("a(5, 0%)", {}, "single payments: a(5, 0%) = 5"),
        ("Ia_m(2.5, 5%, 4)", {}, "single payments: Ia_m(2.5, 5%, 4) = 4.1536859"),
        ("i/i_m", {"rate": 0, "m": 2}, "In the limit, i/i_m = 1.000000"),
        ("a", {"rate": "6%", "n": 1, "rate_kind": "nominal:2"}, "(1+0.06/2)^2-1 = 0.0609"),
        ("sum(a, n, 1, 2)", {"rate": 0, "n": 9}, "sum(a, n, 1, 2) = 3"),
        ("v^2", {"rate": "-50%"}, "v^2 = 0.5^-2 = 4.000000"),
        ("=PMT(10%, 1, -100)", {}, "PMT(rate, nper, pv) = -pv/a(nper, rate)"),
        ("10^3000*v(25%)", {"places": 0}, "*0.8 = 8000"),
    ],
)
def test_the_working_is_true_in_special_cases(formula, settings, words):
    assert words in working(formula, **settings)


def test_a_figure_is_not_worked_from_a_rounded_one():
    # From 0.666667 the second would be 2.000001.
    assert "v(50%) = 1/1.5 = 0.666667" in working("3*v(50%)", places=0)
    assert tablegen.evaluate("3*v(50%)", show_work=True).value == 2


@only_in_ci
def test_it_is_typeset_in_every_format(here):
    answer = tablegen.evaluate("PMT(1%, 12, -P)*Ia_m(3, 5%, 4)", variables={"P": 9}, show_work=True)
    for ending, mark in {"html": "<mfrac>", "md": r"\frac", "tex": r"\frac"}.items():
        assert mark in answer.save(f"answer.{ending}").read_text(encoding="utf-8")
    for file in (answer.save("typst.pdf"), compile_latex(here / "answer.tex")):
        assert str(answer.value) in re.sub(r"\s", "", pdf_text(file))


def test_the_output_options_without_the_working():
    outcome = command("eval", "1/8", "--places=2", "--format=json")
    assert outcome.json() == {"formula": "1/8", "value": "0.13", "rounding": "half-up"}
    with pytest.raises(tablegen.TablegenError, match="one value"):
        tablegen.evaluate("v", rate=[0.1], show_work=True)
