"""A firm's shortcuts, reviewed from one file."""

import math
import random
from pathlib import Path

import pytest
from support import command, pdf_text, refusal, seeds

MID_YEAR = 'approx = "1+i/2"\nexact = "i/delta"\nbetween = ["2%", "9%"]\nrelative = true'
SIX = {
    "Mid-year": f'{MID_YEAR}\ntolerance = "0.1%"\nvalue = "200,000,000"',
    "Small fund": f'{MID_YEAR}\ntolerance = "0.06%"\nvalue = 1000',
    "Quick": 'approx = "n/(1+i*(n+1)/2)"\nexact = "a"\nbetween = ["1%", "10%"]\nterms = "5..40:5"\n'
    'tolerance = "1%"\nrelative = true\nvalue = 3e6',
    "rule-of-72": 'between = ["6%", "10%"]\ntolerance = 0.15',
    "Root": 'approx = "i+sqrt(i-2%)/1000"\nexact = "i"\nbetween = ["1%", "6%"]\ntolerance = 0.1',
    "rule-of-70": 'between = ["0%", "10%"]\ntolerance = 5',
}


def review(shortcuts):
    tables = (f'[[shortcuts]]\nname = "{name}"\n{keys}\n' for name, keys in shortcuts.items())
    Path("review.toml").write_text("format = 1\n" + "".join(tables), encoding="utf-8")
    return "report", "review.toml"


def verdict(approx, tolerance, between='"1%", "10%"', others=""):
    keys = f'approx = "{approx}"\nexact = "a"\nbetween = [{between}]\ntolerance = "{tolerance}"'
    outcome = command(*review({"One": f"{keys}\n{others}"}), "--format=json")
    (found,) = outcome.json()["shortcuts"]
    assert outcome.status == (found["verdict"] != "within")
    return found["verdict"]


def test_six_shortcuts_make_one_document_that_opens_with_those_that_fail(here):
    outcome = command(*review(SIX), "--format=json")
    found = outcome.json()["shortcuts"]
    verdicts = ["within", "exceeds", "exceeds", "within", "undecided", "exceeds"]
    assert ([x["name"] for x in found], [x["verdict"] for x in found]) == (list(SIX), verdicts)
    share = 1.045 * math.log(1.09) / 0.09 - 1
    assert float(found[0]["largest"]["error"]) == pytest.approx(share)
    assert (outcome.status, found[0]["on_value"], found[5]["largest"]) == (
        1,
        f"{2e8 * share:.2f}",
        None,
    )
    written = command(*review(SIX), "-o", "review.pdf")
    assert (written.status, "Of 6 shortcuts, 3 exceed" in written.err) == (1, True)
    text = " ".join(pdf_text(here / "review.pdf").split())
    order = [
        "Of 6 shortcuts, 3 exceed",
        "Quick",
        "1,023,321.22",
        "Small fund",
        "rule-of-70",
        "Root",
    ]
    order += [
        "Mid-year",
        "123,761.27",
        "rule-of-72",
        "up to 7 periods at 5%",
        "Undecided.",
        "Method",
    ]
    assert sorted(order, key=text.index) == order


def test_the_example_from_init_passes(here):
    command("init", "review")
    outcome = command("report", "review.toml")
    assert (outcome.status, "All 3 shortcuts are proved" in outcome.out, outcome.err) == (
        0,
        True,
        "",
    )
    assert [x["verdict"] for x in command("report", "review.toml", "--format=csv").rows()] == [
        "within"
    ] * 3


@pytest.mark.parametrize("seed", seeds(1, 8))
def test_a_tolerance_that_is_passed_only_between_the_points_of_the_grid(seed, here):
    chance = random.Random(seed)
    for _ in range(2):
        rate, width = f"0.0{chance.randint(10001, 99999)}7", f"1e-{chance.randint(8, 24)}"
        term = chance.randint(2, 9)
        terms = f"terms = [{term}, 12]"
        peaks = [  # Each is at most 1, and reaches 1 or comes as near as you like.
            f"{width}/((i-{rate})^2+{width})",
            f"exp(-(i-{rate})^2/{width})",
            f"{width}/((i-{rate})^2+(n-{term})^2+{width})",
            f"(1-abs(i-{rate}))",
            "200*(i-round(i, 2))",
        ]
        approx = f"a{chance.choice('+-')}0.001*{chance.choice(peaks)}"
        assert verdict(approx, "0.000999999", others=terms) == "exceeds", approx
        assert verdict(approx, "0.001001", others=terms) == "within", approx


def test_the_ends_of_the_range_and_a_tolerance_that_is_just_met(here):
    assert verdict("a+i", "0.1") == "within"
    assert verdict("a+1-round(i, 1)*5", "1", '"-5%", "9%"') == "exceeds"
    assert verdict("a+1-round(i, 1)*5", "1", '"above -5%", "9%"') == "within"
    assert verdict("a+0*ln(abs(i-3%))", "1") == "undecided"


@pytest.mark.parametrize(
    ("change", "key"),
    [
        (("tolerance", "tolerence"), "tolerence"),
        (('tolerance = "0.1%"', ""), "tolerance"),
        (('"0.1%"', '"-1"'), "tolerance"),
        (('"2%", "9%"', '"9%", "2%"'), "between"),
        (("1+i/2", "1+j/2"), "approx"),
        (('exact = "i/delta"', ""), "exact"),
        (('approx = "1+i/2"\nexact = "i/delta"', ""), "name"),
        (("true", '"yes"'), "relative"),
        (("true", 'true\nterms = "5.."'), "terms"),
        (('"200,000,000"', '"a lot"'), "value"),
    ],
)
def test_a_mistake_names_its_shortcut_and_its_key(change, key, here):
    shortcuts = {"rule-of-72": SIX["rule-of-72"], "Mid-year": SIX["Mid-year"].replace(*change)}
    assert f"'Mid-year', shortcuts[2].{key}: " in refusal(*review(shortcuts))


def test_a_key_that_no_formula_uses_is_named(here):
    outcome = command(*review({"Mid-year": SIX["Mid-year"] + "\nm = 12"}))
    assert "shortcuts[1].m: this is not used" in outcome.err
