"""An audit as its reader gets it. The figures are from the formulas, worked in doubles."""

import math
import random
import re
from decimal import Decimal
from fractions import Fraction

import pytest
from support import command, pdf_text, refusal, seeds

import tablegen
from tablegen.document import LineChart, Paragraph, Table, plain
from tablegen.document import math as formula
from tablegen.render.charts import drawn

DOUBLING = {"exact": "ln(2)/delta", "between": ("2%", "12%")}
RESERVE = ["audit", "1+i/2", "--exact=i/delta", "--between", "2%", "9%"]


def opening(audit):
    paragraphs = [x for x in audit.document().blocks()[:2] if isinstance(x, Paragraph)]
    return " ".join(plain(x.text) for x in paragraphs).replace("\u00a0", " ")


def test_the_error_on_a_reserve_is_one_page_that_opens_with_the_answer(here):
    command(*RESERVE, "--value=200,000,000", "--title=The reserve", "-o", "memo.pdf")
    (page,) = pdf_text(here / "memo.pdf").split("\f")[:-1]
    words = " ".join(page.split())
    assert words.startswith("The reserve On a value of 200,000,000")
    order = ["too high by up to 123,761, at 9%", "against the rate", "123,761.27", "Method."]
    assert sorted(order, key=words.index) == order
    assert f"{2e8 * (1.025 * math.log(1.05) / 0.05 - 1):,.2f}" in words


def test_a_sum_that_is_a_payment_says_so():
    assert re.search(r"not a reserve.*--value", command(*RESERVE, "--amount=200,000,000").out, re.S)
    assert "not a reserve" not in command(*RESERVE, "--value=200,000,000").out


def test_among_rivals_it_says_which_to_use_and_by_how_much():
    audit = tablegen.audit("0.72/i", "0.7/i", "0.69/i", **DOUBLING, title="Rules")
    best, second = 0.7 / 0.12 - math.log(2, 1.12), 0.69 / 0.02 - math.log(2, 1.02)
    assert opening(audit).startswith("Use 0.7/i.")
    assert f"too low by {-best:.4f}, at 12%" in opening(audit)
    assert f"0.69/i, is out by {-second:.4f}, about {second / best:.2f} times" in opening(audit)
    kinds = [type(x) for x in audit.document().blocks()]
    assert kinds == [Paragraph, LineChart, Table, Table, Paragraph]
    assert repr(audit).startswith("Rules\n")


def test_a_tie_and_a_rival_that_cannot_be_ranked_have_no_false_winner(monkeypatch):
    assert "is just as good" in opening(tablegen.audit("i+0.1", "i-0.1", exact="i"))
    unknown = tablegen.audit("i+0.1", "i+1e-9/(i^2-0.002)", exact="i", between=("1%", "9%"))
    assert opening(unknown).startswith("Of those that could be ranked")
    on_value = opening(tablegen.audit("0.7/i", "0.72/i", **DOUBLING, value=1000))
    assert re.search(r"Use 0.7/i.*though, 0.72/i does better", on_value)


def test_legends_are_typeset():
    lines = tuple(((formula(x),), (1.0, 2.0)) for x in ("sqrt(1+delta)*adue_m", "i^2/2"))
    svg = drawn(LineChart((), (1.0, 2.0), (*lines, ("$1 a$", (0.0, 1.0)))), "svg").decode()
    assert r"\sqrt{1+\delta }" in svg
    assert "sqrt(" not in svg


def test_the_range_decides_the_verdict_where_the_grid_hides_the_error():
    with pytest.warns(UserWarning, match="zero at every rate of the grid"):
        audit = tablegen.audit("interpolation", between=("1%", "20%"), terms="10,50")
    (found,) = audit.approximations
    assert (found["sign"], found["correct_decimals"]) == ("never low", 0)
    assert "too high by 0.3105, near 1.484%, with n = 50" in opening(audit)
    by_rate, chart = audit.document().blocks()[4], audit.charts()[0]
    assert all(float(row[3]) > 0 for row in by_rate.rows)
    ((_, y),) = chart.lines
    assert sum(y[k - 1] < y[k] > y[k + 1] for k in range(1, len(y) - 1)) == 19
    assert "not between them" in command("audit", "interpolation", "--rates=1%..3%").err
    assert command("audit", "i*v", "--exact=d").err == ""


def test_a_sign_that_the_grid_misses_is_found():
    given = {"exact": "i", "approx": "i+(i-0.05123)^2-1e-9"}
    signs = [
        tablegen.audit(**given, between=x).approximations[0]["sign"] for x in (None, (0, "10%"))
    ]
    assert signs == ["too high", "both ways"]


def test_a_relative_error_has_its_own_place():
    assert re.search(
        r"0\.2472 +i = 2% +-3\.94\d% +i = 12%", repr(tablegen.audit("0.705/i", **DOUBLING))
    )


def test_each_value_of_a_constant_is_a_rival():
    audit = tablegen.audit("K/i", **DOUBLING, variables={"K": "0.69..0.73:0.01"})
    found = [(x["largest"]["K"], abs(float(x["largest"]["error"]))) for x in audit.approximations]
    assert [k for k, _ in found] == ["0.7", "0.71", "0.69", "0.72", "0.73"]
    for k, size in found:
        assert size == pytest.approx(
            max(abs(float(k) / i - math.log(2, 1 + i)) for i in (0.02, 0.12))
        )
    assert {row[4] for row in list(audit.records())[1:]} == {k for k, _ in found}
    assert "--fit K" in refusal("audit", "K/i", "--exact=1/d", "--with=K=1..2000")


def test_an_open_lower_end_is_left_out():
    given = {"exact": "0", "approx": "1-round(i, 1)*5", "tolerance": "0.6"}
    (found,) = tablegen.audit(**given, between=("above -5%", "9%")).approximations
    assert float(found["largest"]["error"]) == 1  # At -5% itself it is 1.5.
    assert found["safe"][0]["ranges"] == [{"from": "0.050000", "to": None}]


@pytest.mark.parametrize("seed", seeds(1, 6))
def test_each_printed_end_of_a_safe_range_is_safe(seed):
    chance, ends = random.Random(seed), 0
    for _ in range(8):
        exact, approx, tolerance = chance.choice(
            [
                ("ln(2)/delta", f"0.{chance.randint(700, 730)}/i", f"1e-{chance.randint(1, 6)}"),
                ("i/delta", "sqrt(1+i)", f"{chance.randint(1, 99)}e-6"),
                ("a_m(20, m=4)", "a(20)*(1+3*i/8)", f"{chance.randint(1, 99)}e-4"),
            ]
        )
        rounding = {chance.choice(["places", "digits"]): chance.randint(1, 7)}
        rounding["rounding"] = chance.choice(["half-up", "up", "down"])
        between = ("0.1%", "30%") if "ln" in exact else ("-20%", "30%")
        audit = tablegen.audit(
            approx, exact=exact, between=between, tolerance=tolerance, **rounding
        )
        for safe in audit.approximations[0]["safe"][0]["ranges"]:
            assert Fraction(safe["from"] or -1) <= Fraction(safe["to"] or 1)
            for end in filter(None, (safe["from"], safe["to"])):
                error = tablegen.evaluate(f"abs({approx}-{exact})", rate=end, places=40)
                assert error <= Decimal(tolerance), (approx, end)
                ends += 1
    assert ends >= 8
    assert "rounded inward" in repr(audit)


def test_a_safe_rate_that_no_decimal_can_name_is_not_misprinted():
    given = {"exact": "0", "approx": "1+abs(i-1/3)", "between": (0, "50%"), "tolerance": 1}
    (safe,) = tablegen.audit(**given).approximations[0]["safe"]
    assert (safe["ranges"], safe["gaps"][0]["low"][:8]) == ([], "0.333333")


@pytest.mark.parametrize("wrong", [{"rounding": None}, {"rounding": ["up"]}, {"fit": 3}])
def test_arguments_of_the_wrong_type(wrong):
    with pytest.raises(tablegen.TablegenError, match=next(iter(wrong))):
        tablegen.audit("force", **wrong)


def test_the_direction_is_that_of_the_error_where_the_exact_value_is_negative():
    audit = tablegen.audit("i", exact="delta", between=("-9%", "-1%"), relative=True)
    assert f"too high by {1 + 0.09 / math.log(0.91):.3%}, at -9%" in opening(audit)
