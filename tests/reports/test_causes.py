"""A marker's key says why an answer is wrong. Each wrong figure is worked here, in doubles."""

from pathlib import Path

import openpyxl
import pytest
from support import command


def a(n, i):
    return (1 - (1 + i) ** -n) / i


def key(*figures):
    listed = ", ".join(f"{{ {x} }}" for x in figures)
    Path("key.toml").write_text(f"format = 1\n[[problems]]\nfigures = [{listed}]", encoding="utf-8")
    return "report", "key.toml"


@pytest.mark.parametrize(
    ("formula", "wrong", "cause"),
    [
        ("100*adue(10, 5%)", 772.17, "paid in arrear"),
        ("100*a(10, 5%)*1.05", 772.17, "paid in arrear"),
        ("-PV(5%, 10, 100, 0, 1)", 772.17, "paid in arrear"),
        ("100*PVIFA(5%, 10)", 810.78, "paid in advance"),
        ("900/s_m(10, 5%, 4)", 900 * 4 * (1 - 1.05**-0.25) / (1.05**10 - 1), "paid in advance"),
        ("100*a(10, 5%)", 100 * a(9, 0.05), "a term out by one: too short"),
        (
            "50*a(10, 4%)+1000*1.04^-10",
            50 * a(11, 0.04) + 1000 / 1.04**11,
            "a term out by one: too long",
        ),
        ("1000*(1+6%/12)^120", 1000 * 1.06**10, "a nominal rate taken as effective"),
        ("1000*a(10, nominal(6%, 12))", 1000 * a(10, 0.06), "a nominal rate taken as effective"),
        ("1000*1.06^10", 1000 * 1.005**120, "an effective rate taken as nominal"),
        ("1200*a_m(10, 6%, 12)", 100 * a(120, 0.005), "an effective rate taken as nominal"),
        ("5000*s(20, 6%)", 183928.00, "from four-figure tables"),
        ("100000/a(10, 5%)", 12950.00, "from four-figure tables"),
        ("100*a(10, 6%)", 736.00, "truncated"),
        ("100*a(10, 5%)", 727.17, "swapped digits"),
        ("100*a(10, 5%)", 775.17, None),
    ],
)
def test_the_cause(formula, wrong, cause, here):
    figure = f'formula = "{formula}", printed = "{wrong:.2f}"'
    (found,) = command(*key(figure), "--format=json").json()["examples"]
    assert found["verdict"] == "misprint"
    assert found["cause"].startswith(cause) if cause else found["cause"] is None


def test_where_several_causes_fit_it_says_so(here):
    given = key(
        'formula = "200*a(10, 5%)", printed = "1544.34"', 'formula = "2/3", printed = "0.67"'
    )
    assert [x["cause"] for x in command(*given, "--format=json").json()["examples"]] == [None, None]
    assert "several fit: from four-figure tables; truncated" in command(*given, "--format=md").out


def test_a_mistake_is_followed_through_names_and_into_equations(here):
    given = key(
        'name = "j", formula = "6%/12", printed = "0.5%"',
        f'formula = "25000/a(60, j)", printed = "{25000 / a(60, 1.06 ** (1 / 12) - 1):.2f}"',
        'equation = "100*adue(12, x) = 1000", between = ["1%", "9%"], printed = "2.92%"',
    )
    causes = [x["cause"] for x in command(*given, "--format=json").json()["examples"]]
    assert causes == [None, "a nominal rate taken as effective", "paid in arrear, not in advance"]


def test_figures_keep_their_currency_signs_and_commas(here):
    given = key('formula = "-5000*s(20, 6%)", printed = "-£183,928.00"')
    assert "| -£183,928.00 | -£183,927.96 |" in command(*given, "--format=md").out
    command(*given, "-o", "key.xlsx")
    assert -183928 in [
        cell.value for row in openpyxl.load_workbook("key.xlsx").active for cell in row
    ]
    assert command(*given, "--format=csv").rows()[0]["printed"] == "-183928.00"
