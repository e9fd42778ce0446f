"""An audit or a proof claims no more than was found."""

import re

import pytest
from support import command


def said(*arguments):
    return " ".join(command(*arguments).out.split())


@pytest.mark.parametrize(
    ("listed", "words"),
    [
        ("2..12,inf", "2 to 12, and ∞."),
        ("2..40:2", "2 to 40 by 2."),
        ("2..9,12,52,365", "2 to 9, 12, 52, and 365."),
        ("2,3,5,8,13,21,34,55,89,144,233", "11 listed values, the least 2 and the greatest 233."),
    ],
)
def test_a_list_suggests_no_value_that_it_lacks(listed, words):
    assert f"at m = {words}" in said(
        "prove", "d_m <= delta", "--between", "1%", "10%", "--m", listed
    )


@pytest.mark.parametrize("money", ["--value=1000", "--value=-1000", "--amount=-1000"])
def test_the_error_has_one_direction_where_the_exact_value_or_the_sum_is_negative(money):
    text = said("audit", "i", "--exact=delta", "--between", "-5%", "4%", money)
    assert re.findall(r"too (\w+) by", text) == ["high", "high"]
    assert "never too low" in text
    assert ("too high by up to 25.21" in text) == money.startswith("--value")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--places=2"], "too high by less than 0.005,"),
        (["--places=2", "--rounding=down"], "too high by less than 0.01,"),
        (["--places=2", "--relative"], "too high by less than 0.5%,"),
        (["--value=1"], "too high by less than 0.005,"),
        (["--places=2", "1+i/2+0.001"], "is out by less than 0.005,"),
    ],
)
def test_an_error_that_rounds_to_zero_is_not_called_zero(options, words):
    assert words in said("audit", "1+i/2", "--exact=i/delta", "--between", "2%", "9%", *options)


def test_the_advice_names_a_shortcut_in_words_and_gives_its_formula():
    text = said("audit", "annuity", "--between", "1%", "10%", "--m=12", "--terms=10")
    assert "Use the blend, a*(2*(1+i)^((m-1)/(2*m))+1+i*(m-1)/(2*m))/3." in text
    assert "annuity-" not in text.partition("Method.")[0]


@pytest.mark.parametrize(("error", "decimals"), [("25.36", "none"), ("0.5", "none"), ("0.49", "0")])
def test_no_decimal_is_called_correct_where_the_units_are_not(error, decimals):
    assert f" {decimals} too high" in said("audit", f"i+{error}", "--exact=i")


def test_a_percentage_that_could_mean_two_things_says_how_it_was_taken():
    given = ["audit", "rule-of-72", "--rates=8%"]
    assert "taken as an error of 0.01;" in said(*given, "--tolerance=1%")
    assert "taken as" not in said(*given, "--tolerance=1%", "--relative")
    assert "taken as a sum of 0.05;" in said(*given, "--value=5%")


def test_the_help_gives_the_real_default_of_places():
    assert "4 significant digits, or 12 in csv" in said("audit", "--help")
    given = ["audit", "1/3", "--exact=0"]
    assert "0.3333 " in said(*given)
    assert command(*given, "--format=csv").rows()[0]["error"] == "0." + "3" * 12
