from decimal import Decimal
from fractions import Fraction

import pytest
from support import command, refusal

import tablegen


@pytest.mark.parametrize(
    ("rates", "expected"),
    [
        ("1%..2%:0.5%,12%", ["0.01", "0.015", "0.02", "0.12"]),
        ("4½%, 4 1/4%; 4.75 %", ["0.045", "0.0425", "0.0475"]),
        ("0.1..0.3:0.1", ["0.1", "0.2", "0.3"]),
        ("1%/12,-2%", ["1/1200", "-0.02"]),
    ],
)
def test_rates_are_read_exactly(rates, expected):
    rows = command("table", "v", "--rates", rates, "--layout=long", "--format=csv").rows()
    assert [row["i"] for row in rows] == expected
    assert {(row["n"], row["m"]) for row in rows} == {("", "")}


def test_a_bare_rate_is_refused_with_the_cure():
    assert "5%" in refusal("table", "a", "--rates", "5")


def test_decimal_commas_are_for_output_only():
    assert "decimal comma" in refusal("table", "a", "--rates", "3,75%")
    style = ["table", "(1+i)^n", "--rates=12.5%", "--terms=60", "--places=2", "--decimal-mark=,"]
    assert "1.172,60" in command(*style, "--grouping=.").out
    assert "xlsx" in refusal(*style, "--format=csv")


def test_wide_layouts():
    grid = ["--rates=10%,25%", "--terms=1,2", "--places=2", "--format=csv"]
    assert command("table", "s", *grid).out == "n,10%,25%\n1,1.00,1.00\n2,2.10,2.25\n"
    assert command("table", "s", "v^n", *grid).out.splitlines()[::4] == [
        "i,n,s,v^n",
        "0.25,2,2.25,0.64",
    ]


def test_json_and_markdown():
    grid = ["table", "v^n", "--rates=25%", "--terms=2", "--places=3"]
    cell = {"formula": "v^n", "i": "0.25", "n": "2", "m": None, "value": "0.640"}
    assert command(*grid, "--format=json").json()["cells"] == [cell]
    assert "| $n$ | $v^{n}$ |\n| ---: | ---: |\n| 2 | 0.640 |" in command(*grid, "--format=md").out


@pytest.mark.parametrize("form", ["text", "md", "html", "tex", "csv", "json"])
def test_every_table_states_its_rule(form):
    outcome = command("table", "a", "--rounding=half-even", "--format", form)
    assert "half-even" in outcome.out + outcome.err


def test_python_takes_every_kind_of_number():
    table = tablegen.table(
        "v^n", rates=[0.1, Decimal("0.25"), Fraction(1, 3)], terms=range(2, 3), places=20
    )
    expected = ["0.82644628099173553719", "0.64", "0.5625"]
    assert table.to_frame()["v^n"].tolist() == list(map(Decimal, expected))
    assert table.to_frame(floats=True).loc[(0.25, 2), "v^n"] == 0.64
    assert "<math" in table._repr_html_()
    assert "0.56250000000000000000" in str(table)
