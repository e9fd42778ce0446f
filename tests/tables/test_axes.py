"""Named axes: any of them down or across, with the same values in every layout."""

import csv
import itertools
from fractions import Fraction

import pytest
from support import command, refusal, rounded

import tablegen

AXES = {"i": ["0.04", "0.05"], "n": ["2", "3", "5"], "g": ["0", "0.05"], "P": ["1000", "250000"]}
GRID = ["--rates=4%,5%", "--terms=2,3,5", "--with", "g=0%,5%", "--with", "P=1000,250000"]


def growing(i, n, g, P):
    i, g = Fraction(i), Fraction(g)
    return rounded(int(P) * sum((1 + g) ** t / (1 + i) ** (t + 1) for t in range(int(n))), 6)


def test_long_csv_and_json_have_each_variable():
    outcome = command("table", "P*Ga", *GRID, "--layout=long", "--format=csv")
    assert outcome.out.startswith("formula,i,n,m,g,P,value\n")
    expected = [growing(*cell) for cell in itertools.product(*AXES.values())]
    assert [row["value"] for row in outcome.rows()] == expected
    cells = command("table", "P*Ga", *GRID, "--format=json").json()["cells"]
    assert [growing(*(x[axis] for axis in AXES)) for x in cells] == [x["value"] for x in cells]
    assert len(cells) == len(expected)


@pytest.mark.parametrize(("down", "across"), list(itertools.permutations(AXES, 2)))
def test_any_axis_goes_down_or_across(down, across):
    arguments = ["table", "P*Ga", *GRID, "--down", down, "--across", across]
    each = [axis for axis in AXES if axis not in (down, across)]
    expected = [
        [
            *keys,
            *(
                growing(**dict(zip([*each, down, across], [*keys, x], strict=True)))
                for x in AXES[across]
            ),
        ]
        for keys in itertools.product(*(AXES[axis] for axis in [*each, down]))
    ]
    assert list(csv.reader(command(*arguments, "--format=csv").out.splitlines()))[1:] == expected
    printed = [x for x in command(*arguments).out.split() if len(x.partition(".")[2]) == 6]
    assert printed == [x for row in expected for x in row[3:]]


def test_formulas_go_down_or_under_each_value():
    grid = ["table", "s", "v^n", "--rates=25%,100%", "--terms=2", "--places=2"]
    lines = [x.split() for x in command(*grid, "--down=formula").out.splitlines()]
    assert ["s", "2.25", "3.00"] in lines
    assert ["v^n", "0.64", "0.25"] in lines
    paired = command(*grid, "--down=terms", "--across=i,formula", "--format=csv").out
    assert paired.splitlines()[1] == "2,2.25,0.64,3.00,0.25"


def test_values_print_as_they_were_given():
    grid = ["table", "P*g", "--with", "P=100000..150000:50000", "--with", "g=2.5%", "--places=0"]
    assert "g = 2.5%" in command(*grid).out
    assert "150,000  3750" in command(*grid).out
    assert "150.000  3.750" in command(*grid, "--language=de", "--grouping=.").out
    assert "150\u202f000" in command(*grid, "--language=fr").out


@pytest.mark.parametrize(
    ("options", "cure"),
    [
        (["--with", "P=100,000"], "100000"),
        (["--with", "P=100,000..500,000:50,000"], "100000"),
        (["--with", "P=2,5%"], "decimal comma"),
        (["--with", "P=1%..5%:1"], "add %"),
        (["--with", "P"], "--with g="),
        (["--with", "P=1,g=2"], "repeat"),
        (["--with", "P=1", "--with", "P=2"], "twice"),
        (["--with", "n=1"], "--terms"),
        (["--with", "s=1"], "taken"),
        (["--with", "P=1", "--down", "Q"], "i, n, P, formula"),
        (["--with", "P=1", "--down", "P", "--across", "P"], "both"),
        (["--with", "P=1", "--label", "x", "--label", "y"], "one label for each"),
        (["--with", "P=1", "--constants", "s"], "cannot use n"),
    ],
)
def test_a_mistake_gets_its_cure(options, cure):
    assert cure in refusal("table", "P/a", *options)


def test_a_variable_that_was_not_given_leads_to_the_option():
    assert "--with P=... --with g=..." in refusal("table", "P*Ga")
    assert "--with" not in refusal("table", "a(1, 2%, 3)")


def test_what_may_be_misread_gets_a_note():
    assert "read as a list" in command("table", "P", "--with", "P=12,500").err
    assert command("table", "P", "--with", "P=12, 500").err == ""
    assert "--with g is not used" in command("table", "a", "--with", "g=1%").err
    assert "one value" in refusal("eval", "P", "--with", "P=12,500")


def test_eval_takes_variables():
    outcome = command("eval", "P*Ga", "--with", "P=1000", "--with", "g=2%", "--rate=5%", "--n=3")
    assert outcome.out.strip() == growing("0.05", 3, "0.02", 1000)


def test_a_title_labels_and_constants():
    table = tablegen.table(
        "v^n",
        rates="25%,100%",
        terms=2,
        title="Sheet",
        label="Today",
        constants="d,v",
        formulas=False,
    )
    lines = [line.split() for line in str(table).splitlines()]
    wanted = [["Sheet"], ["Term", "Today"], ["2", "0.640000"], ["d", "0.200000"], ["d", "0.500000"]]
    assert [line for line in wanted if line not in lines] == []
    assert [x["value"] for x in table.data()["constants"]][2:] == ["0.800000", "0.500000"]


def test_results_are_saved_and_plotted(here):
    table = tablegen.table("v^n", rates="25%,100%", terms="2,1,inf", places=2)
    assert table.save("v.csv").read_text().splitlines()[1] == "2,0.64,0.25"
    assert tablegen.audit("rule-of-72").save("audit.pdf").read_bytes().startswith(b"%PDF")
    (axes,) = table.plot().axes
    assert [x.get_xydata().tolist() for x in axes.lines] == [
        [[1, 0.8], [2, 0.64]],
        [[1, 0.5], [2, 0.25]],
    ]
    assert tablegen.audit("rule-of-72").plot().axes[0].get_ylabel() == "error"
