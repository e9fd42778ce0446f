"""Files that have misled the checker, and others of their kinds."""

import io
import math
import zipfile
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest
from support import BY_SUMS, command, refusal, rounded
from sweeps import sample

import tablegen

pytestmark = pytest.mark.usefixtures("here")
CASES = Path(__file__).with_name("cases")


def grid(function="a", rates=(3, 5, 8), terms=range(1, 13), places=4):
    body = [
        [str(n), *(rounded(BY_SUMS[function](n, Fraction(k) / 100), places) for k in rates)]
        for n in terms
    ]
    return [["n", *(f"{k}%" for k in rates)], *body]


def checked(rows, mark=",", **options):
    text = rows if isinstance(rows, str) else "\n".join(map(mark.join, rows))
    Path("table").write_text(text, encoding="utf-8")
    return tablegen.check("table", **options)


def pairs(errata):
    return [(x["printed"], x["correct"]) for x in errata.findings]


@pytest.mark.parametrize(
    ("name", "cells", "status", "findings"),
    [
        ("zeros.csv", 0, 1, []),
        ("stored-zeros.xlsx", 0, 1, []),
        ("uncalculated-column.xlsx", 24, 1, []),
        ("format-without-zero.xlsx", 32, 1, [("5.8044", "5.7864")]),
        ("titled-wrongly.csv", 24, 1, [("a", "adue")]),
        ("rate-not-given.csv", 44, 0, []),
        ("two-stub-columns.txt", 12, 0, []),
        ("broken-title.txt", 36, 0, []),
        ("settings-above.csv", 8, 0, []),
        ("na-cells.csv", 17, 0, []),
        ("hidden-text.html", 32, 0, []),
        ("footnote.html", 32, 1, [("5.7684^[1]", "5.7864")]),
        ("decimal-commas.txt", 30, 1, [("1,2635", "1.2653")]),
        ("glued-and-split.txt", 30, 1, [("1.2635", "1.2653")]),
        ("wrong-term-and-blank.csv", 29, 1, [("1", "7")]),
        ("payments-and-totals.csv", 32, 1, [("5.72", "5.22")]),
        ("ragged-bars.txt", 32, 1, [("5.72", "5.22")]),
        ("nested-list.md", 9, 0, []),
        ("schedule.csv", 24, 0, []),
        ("trailing-minus.csv", 48, 1, [("1932.80-", "-1032.80")]),
        ("interest-only-months.csv", 120, 0, []),
        ("totals-include-extras.csv", 83, 0, []),
        ("bare-settings-row.csv", 97, 0, []),
        ("balance-with-interest.csv", 108, 0, []),
        ("interest-one-place.xlsx", 60, 0, []),
        ("principal-twice.csv", 108, 1, [("1216.81", "1216.36")]),
        ("newest-first.csv", 48, 1, [("49.40", "40.40")]),
        ("interest-free-with-unit.pdf", 30, 0, []),
        ("data-table-corner.xlsx", 60, 0, []),
        ("quoted-table.md", 32, 0, []),
        ("term-with-unit.txt", 24, 1, [("0.8743", "0.8734")]),
        ("simple-interest-annuity.csv", 24, 1, [("5.3722", "5.2822")]),
        ("cash-flow-times-factor.csv", 24, 0, []),
        ("natural-logarithms.csv", 0, 1, []),
        ("sines.csv", 0, 1, []),
        ("cube-roots.csv", 0, 1, []),
        ("bisection.csv", 0, 1, []),
        ("grace-months.csv", 61, 0, []),
        ("grace-months-with-slip.csv", 61, 1, [("185.87", "155.87")]),
        ("balance-less-whole-payment.csv", 54, 1, []),
        ("fiscal-year-keys.csv", 48, 1, [("95.48", "86.48")]),
        ("nested-list-with-reference.md", 800, 0, []),
    ],
)
def test_cases(name, cells, status, findings):
    outcome = command("check", CASES / name, "--format=json")
    data = outcome.json()
    assert (data["cells"], outcome.status, data["unreadable"]) == (cells, status, [])
    assert [(x["printed"], x["correct"]) for x in data["findings"]] == findings
    assert bool(data["unchecked"]) == (status == 1 and not findings)


@pytest.mark.parametrize(
    ("name", "rate"), [("bare-settings-row.csv", "0.004"), ("interest-free-with-unit.pdf", "0")]
)
def test_the_rate_of_a_schedule(name, rate):
    (conclusion,) = tablegen.check(CASES / name).data()["conclusions"]
    assert (conclusion["formula"], conclusion["i"]) == ("schedule", [rate])


def test_error_cells_are_named_as_errors():
    errata = tablegen.check(CASES / "errors-after-the-end.xlsx")
    data = errata.data()
    assert (errata.cells, errata.findings, errata.clean, data["unused"]) == (48, [], False, [])
    assert [(x["printed"], x["is_error"]) for x in data["unreadable"]] == [("#NUM!", True)] * 48
    assert "48 spreadsheet error cells" in errata.verdict
    assert not checked([["Made on", "#REF!"], [], *grid()]).clean


def test_options_that_have_no_effect_are_named():
    outcome = command("check", CASES / "interest-one-place.xlsx", "--decimal-mark=,")
    assert (outcome.status, "--decimal-mark is not used" in outcome.err) == (0, True)
    assert "not used" not in command("check", CASES / "schedule.csv", "--decimal-mark=.").err
    checked([["n", "Square"], *([str(n), f"{n**2}.0"] for n in range(1, 9))])
    assert "--rate is not used" in command("check", "table", "--formula=n^2", "--rate=5%").err


def test_a_head_that_names_a_function_is_a_claim():
    errata = tablegen.check(CASES / "named-column-mostly-wrong.csv")
    i, n = Fraction(3, 1000), 4
    right = rounded(sum((t - 1) / (1 + i) ** t for t in range(1, n + 1)), 3)
    assert (errata.cells, errata.data()["unchecked"]) == (120, [])
    assert {x["formula"] for x in errata.findings} == {"P/G"} and len(errata.findings) > 30
    assert ("5.947", right) in pairs(errata)
    rows = [["n", "P/G", "i"], *([str(n), f"{n**2 / 3:.3f}", "0.3%"] for n in range(1, 21))]
    assert (checked(rows).findings, checked(rows).clean) == ([], False)


@pytest.mark.parametrize("name", ["settings-only.xlsx", "one-paragraph.html"])
def test_cases_with_no_table(name):
    assert "no table" in refusal("check", CASES / name)


@pytest.mark.parametrize(
    "text",
    [
        "Sum lent,1200\nRate,6%\nPaid,Monthly\nYears,2",
        "<html><body><p>Years Value 1 0.935 2 1.808 3 2.624</p></body></html>",
    ],
)
def test_settings_and_prose_are_no_table(text):
    Path("table").write_text(text)
    assert "no table" in refusal("check", "table")


def test_too_little_to_go_on_is_unchecked_unless_the_user_names_it():
    rows = grid(rates=[5], terms=[1, 2], places=2)
    assert (checked(rows).cells, checked(rows).clean) == (0, False)
    named = checked(rows, formula="a")
    assert (named.cells, named.clean, "on your word" in repr(named)) == (2, True, True)


def test_zeros_do_not_bear_out_even_a_named_formula():
    assert not checked("n,3%,4%\n1,0,0\n2,0,0\n3,0,0", formula="v^n").clean


def test_the_evidence_is_stated():
    evidence = checked(grid()).data()["conclusions"][0]["evidence"]
    assert 6 < evidence["needed"] < 10 < 100 < evidence["digits"] < 36 * 5


def one_rate(i, places=6):
    body = [
        [str(n), *(rounded(BY_SUMS[x](n, Fraction(i)), places) for x in ("(1+i)^n", "a"))]
        for n in range(1, 31)
    ]
    return [["n", "First", "Second"], *body]


@pytest.mark.parametrize(
    ("i", "rate", "remark"),
    [
        (math.expm1(0.08), "0.08", "rates are quoted as force"),
        (Fraction(201, 200) ** 12 - 1, "0.06", "rates are quoted as nominal:12"),
        (Fraction(5, 1200), "1/240", "rate found from the numbers"),
    ],
)
def test_the_simplest_rate_under_any_convention(i, rate, remark):
    errata = checked(one_rate(i))
    assert errata.clean
    assert all(x["i"] == [rate] and remark in x["remarks"] for x in errata.data()["conclusions"])


@pytest.mark.parametrize("places", sample([3, 6, 9, 14]))
def test_a_rate_that_is_known_only_to_an_interval(places):
    rows = one_rate(math.pi / 47, places)
    errata = checked(rows)
    assert (errata.clean, errata.cells) == (True, 60)
    assert any("between 6.684" in x for x in errata.data()["conclusions"][0]["remarks"])
    rows[9][2] = "7" + rows[9][2][1:]
    assert [(x["row"], x["column"]) for x in checked(rows).findings] == [(10, 3)]


def test_a_rate_that_its_head_cuts_short_is_no_error():
    rows = grid(rates=[5, Fraction(25, 3), 10, 12], places=6)
    rows[0][2] = "8.33%"
    assert checked(rows).clean


@pytest.mark.parametrize(
    ("title", "function", "findings"),
    [
        ("Present value of an annuity due", "a", [("adue", "a")]),
        ("Future value of an ordinary annuity", "a", [("s", "a")]),
        ("Table 2: Future Value of $1", "v^n", [("(1+i)^n", "v^n")]),
        ("Present value of 1 a year paid at the end of each year", "adue", [("a", "adue")]),
        ("Present value of an annuity due", "adue", []),
        ("Present value of 1 due at the end of n years", "v^n", []),
        ("Present and future value tables", "s", []),
        ("For an annuity due multiply by 1 + i", "a", []),
        ("Annuity whose present value is 1", "1/a", []),
        ("Factors to apply to a future value", "v^n", []),
        ("Present value of a future amount", "v^n", []),
        ("Annuity certain: present value (the annuity-due table follows)", "a", []),
    ],
)
def test_a_title_is_a_claim(title, function, findings):
    assert pairs(checked([[title], *grid(function)], "\t")) == findings


@pytest.mark.parametrize(("row", "typed"), [(1, "7"), (6, "60"), (6, "5"), (12, "21")])
def test_a_mistyped_term_is_one_finding(row, typed):
    rows = grid()
    rows[row][0] = typed
    assert pairs(checked(rows)) == [(typed, str(row))]


def test_a_mistyped_term_over_a_column_or_rate_in_a_stub():
    rows = [list(x) for x in zip(*grid(rates=range(2, 9)), strict=True)]
    rows[0][4], rows[3][0] = "14", "9%"
    assert pairs(checked(rows)) == [("n = 14", "n = 4"), ("9%", "0.04")]


def test_all_are_right_only_if_every_number_was_checked():
    rows = grid()
    rows[3][2], rows[4][1] = "", "N/A"
    assert "all are right" in checked(rows).verdict and "Blank: 2 cells" in checked(rows).verdict
    errata = checked([*rows, ["over 12", "9.9999", "9.9999", "9.9999"]])
    assert errata.clean and "all are right" not in errata.verdict and "3 cells" in errata.verdict


@pytest.mark.parametrize("mark", ["*", " (a)", "†", "b", "²", " [12]", "^1,2", " (1)"])
def test_footnote_marks(mark):
    rows = grid()
    rows[5][2] += mark
    errata = checked(rows, "\t")
    assert (errata.clean, errata.cells) == (True, 36)


@pytest.mark.parametrize(
    "hidden",
    ["<span hidden>7</span>", "<i class='key'><b>7</b></i>", "<td style='display: none'>7<td>"],
)
def test_hidden_text(hidden):
    rows = ["<tr><td>" + "<td>".join(row) for row in grid()]
    rows[4] = rows[4].replace("<td>3.5", f"{'' if '<td' in hidden else '<td>'}{hidden}3.5")
    errata = checked("<style>.key { display:none }</style><table>" + "".join(rows))
    assert (errata.clean, errata.cells) == (True, 36)


def workbook(pattern, scale=1):
    book = openpyxl.Workbook()
    book.active.append(grid()[0])
    for n in range(1, 13):
        book.active.append(
            [n, *(float(scale * BY_SUMS["a"](n, Fraction(k, 100))) for k in (3, 5, 8))]
        )
        for cell in book.active[n + 1][1:]:
            cell.number_format = pattern
    return book


@pytest.mark.parametrize(
    ("pattern", "scale", "places"),
    [
        (".0000", 1, 4),
        ("#.###", 1, 3),
        ('_($* #,##0.00_);_($* (#,##0.00);_($* "-"??_);_(@_)', 1, 2),
        ("[Red][<0]0.0;[Blue]0.00000", 1, 5),
        ('0.000" p.a.; 0.0"', 1, 3),
        ("0.0000E+00", 1, 4),
        ("0.00%", 1, 4),
        ("#,##0.0,", 10**6, 0),
        ("0.0;(0.000)", -1, 3),
    ],
)
def test_number_formats(pattern, scale, places):
    workbook(pattern, scale).save("book.xlsx")
    errata = tablegen.check("book.xlsx")
    assert (errata.clean, errata.cells) == (True, 36)
    assert errata.data()["conclusions"][0]["places"] == [places]


def test_what_a_workbook_hides_is_not_read():
    book = workbook("0.0000")
    for row in range(1, 14):
        book.active.cell(row, 5, row * 1.2345)
    book.active["B6"] = 9.1234
    book.active.column_dimensions["E"].hidden = book.active.row_dimensions[6].hidden = True
    book.copy_worksheet(book.active).sheet_state = "hidden"
    book.save("book.xlsx")
    errata = tablegen.check("book.xlsx")
    assert (errata.clean, errata.cells, len(errata.data()["notes"])) == (True, 33, 1)


def test_an_open_document_sheet():
    rows = grid()
    rows[7][2] = "5.7684"

    def cell(text):
        if text.endswith(("n", "%")):
            return f'<table:table-cell office:value-type="string" office:string-value="{text}"/>'
        return f'<table:table-cell office:value-type="float" office:value="{text}"/>'

    body = "".join(f"<table:table-row>{''.join(map(cell, x))}</table:table-row>" for x in rows)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        table = f'<table:table table:name="Factors">{body}</table:table>'
        archive.writestr("content.xml", f"<office:spreadsheet>{table}</office:spreadsheet>")
    Path("book.ods").write_bytes(file.getvalue())
    assert pairs(tablegen.check("book.ods")) == [("5.7684", "5.7864")]


def test_an_old_workbook():
    """Saved by LibreOffice from formulas, with one value typed wrongly and one rightly."""
    errata = tablegen.check(Path(__file__).with_name("annuities.xls"))
    assert (errata.cells, pairs(errata)) == (100, [("5.4712", "5.4172")])


def test_a_variable_in_the_stub():
    sums = range(50_000, 300_001, 50_000)
    body = [
        [str(x), *(rounded(x / BY_SUMS["a"](n, Fraction(6, 100)), 2) for n in (10, 20, 30))]
        for x in sums
    ]
    rows = [["At 6%"], ["Loan", "10 years", "20 years", "30 years"], *body]
    rows[3][2] = "8781.46"
    errata = checked(rows, formula="P/a", variables={"P": "50000..300000:50000"})
    assert [(x["P"], x["n"], x["correct"]) for x in errata.findings] == [
        ("100000", "20", "8718.46")
    ]
    assert (errata.cells, errata.data()["unchecked"]) == (18, [])


def test_a_variable_across_or_as_a_constant():
    def value(n, g):
        return rounded(
            sum((1 + Fraction(g, 100)) ** t / Fraction(107, 100) ** (t + 1) for t in range(n)), 4
        )

    rows = [
        ["n", "1%", "2%", "3%"],
        *([str(n), *(value(n, g) for g in (1, 2, 3))] for n in range(1, 11)),
    ]
    assert checked(rows, formula="Ga", rate="7%", variables={"g": "1%..3%"}).clean
    assert checked([["Interest at 7%"], *rows], formula="Ga", variables={"g": "1%..3%"}).clean
    checked([["n", "7%"], *([x[0], x[2]] for x in rows[1:])])
    assert command("check", "table", "--formula=Ga", "--with=g=2%").status == 0
    assert command("check", "table", "--formula=Ga", "--with=g=3%").status == 1
    assert "no formula uses" in refusal("check", "table", "--with=g=2%")


def discounted(n, percent):
    return (1 + Fraction(percent) / 100) ** -n


def monthly_payment(amount, years, percent):
    return amount / BY_SUMS["a"](12 * years, Fraction(percent, 1200))


def unchecked_rows(errata):
    return [(x["row"], x["cells"]) for x in errata.data()["unchecked"]]


def test_a_rate_that_changes_down_the_column_is_no_misprint():
    factors = (discounted(min(n, 30), "3.5") * discounted(max(n - 30, 0), 3) for n in range(1, 34))
    rows = [["Year", "Factor"], *([str(n), rounded(x, 4)] for n, x in enumerate(factors, 1))]
    assert (checked(rows).findings, unchecked_rows(checked(rows))) == ([], [(32, 3)])
    assert len(checked([["Year", "3.5%"], *rows[1:]]).findings) == 3


def test_other_rates_at_the_start_and_a_capital_sum_at_the_end():
    curve = [[str(n), rounded(discounted(n, 3 + Fraction(min(n, 3), 10)), 4)] for n in range(1, 21)]
    flows = [
        [str(n), rounded((100 + 1000 * (n == 10)) * discounted(n, 8), 2)] for n in range(1, 11)
    ]
    for rows, unchecked in ((curve, (2, 2)), (flows, (11, 1))):
        errata = checked([["Year", "Value"], *rows])
        assert (errata.findings, unchecked_rows(errata)) == ([], [unchecked])


def test_a_monthly_rate_that_is_cut_short():
    rows = [[str(n), rounded(1 / BY_SUMS["s"](n, Fraction(1, 150)), 6)] for n in range(1, 13)]
    assert checked([["n", "0.6667%"], *rows]).clean


def test_sums_of_money_in_the_stub_and_one_that_is_mistyped():
    rows = [["Monthly payments at 6%"], ["Loan", "10 years", "20 years", "30 years"]]
    for amount in (1000, 2000, 5000, 10_000, 25_000):
        rows.append(
            [str(amount), *(rounded(monthly_payment(amount, n, 6), 2) for n in (10, 20, 30))]
        )
    assert (checked(rows).clean, checked(rows).cells) == (True, 15)
    rows[2][0] = "1200"
    assert pairs(checked(rows)) == [("1200", "1000")]


def test_years_of_the_calendar():
    rows = [["Year", "Factor"], *([str(2030 + n), rounded(discounted(n, 4), 4)] for n in range(15))]
    assert checked(rows).formulas == ["v^(n-2030)"]
    assert checked(rows).clean


def test_heads_in_words_that_are_packed_to_the_left():
    rows = [["Rate"], ["15 Year Term", "30 Year Term"], ["Monthly Payment", "Total Amount"] * 2]
    for rate in range(3, 10):
        sums = (k * monthly_payment(1000, n, rate) for n in (15, 30) for k in (1, 12 * n))
        rows.append([f"{rate}%", *(rounded(x, 2) for x in sums)])
    assert (checked(rows, "|").clean, checked(rows, "|").cells) == (True, 28)


def test_large_values_with_an_exponent():
    rows = grid("(1+i)^n", rates=(20, 30), terms=[*range(1, 11), 40, 50])
    rows[-1][2] = f"{1.3**50:.2E}"
    assert checked(rows).clean


def test_finance_charges_and_savings_in_advance():
    rates = (6, 9, 12)
    for value in (
        lambda n, i: 100 * (n / BY_SUMS["a"](n, i) - 1),
        lambda n, i: 100 * BY_SUMS["s"](n, i) * (1 + i),
    ):
        body = [
            [str(n), *(rounded(value(n, Fraction(k, 1200)), 2) for k in rates)]
            for n in range(6, 18)
        ]
        assert checked([["Months", *(f"{k}%" for k in rates)], *body]).clean


def test_a_truncated_column_is_not_taken_for_a_rounded_one_at_an_odd_rate():
    values = {n: rounded(BY_SUMS["1/a"](n, Fraction(6, 100)), 5, "down") for n in range(1, 13)}
    Path("t.csv").write_text("".join(f"{n},{x}\n" for n, x in (values | {1: "10.6000"}).items()))
    errata = tablegen.check("t.csv")
    assert [(x["i"], x["correct"]) for x in errata.findings] == [("0.06", "1.06000")]
    assert errata.rounding == "down"


def test_a_rate_that_does_not_fit_is_not_asked_for_again():
    rows = (f"{n},{rounded(BY_SUMS['a'](n, Fraction(6, 100)), 4)}\n" for n in range(1, 13))
    Path("t.csv").write_text("".join(rows))
    assert "leave out --rate" in " ".join(str(tablegen.check("t.csv", rate="5%")).split())


@pytest.mark.parametrize(("heads", "findings"), [("n a Other", [("a", "s")]), ("n a b", [])])
def test_a_head_of_one_letter_is_a_claim_unless_the_columns_are_lettered(heads, findings):
    rows = [[*x, y[1]] for x, y in zip(grid("s", [5]), grid("v^n", [5]), strict=True)]
    assert pairs(checked([["At 5%"], heads.split(), *rows[1:]])) == findings


def test_a_head_that_cuts_an_odd_rate_short():
    rows = grid(rates=[2, 3, Fraction(25, 8), 4], places=6)
    rows[0][3] = "3.12%"
    assert checked(rows).clean


@pytest.mark.parametrize(("rate", "cells"), [(Fraction(201, 200) ** 12 - 1, 60), (math.pi / 47, 0)])
def test_a_titled_rate_may_be_quoted_in_another_way_but_is_not_overruled_by_an_odd_one(rate, cells):
    errata = checked([["Interest at 6%"], *one_rate(rate)])
    assert (errata.cells, errata.findings) == (cells, [])


def test_terms_that_are_not_printed_count_the_rows():
    assert checked([x[1:] for x in grid(terms=range(1, 21))]).cells == 60


def test_a_stray_figure_at_the_side_and_a_row_for_ever():
    rows = [*grid(), ["Perpetuity", "33.3333", "20.0000", "12.5000"]]
    rows[4] += ["", "7.25"]
    errata = checked(rows)
    assert (errata.cells, [x["printed"] for x in errata.data()["unused"]]) == (39, ["7.25"])


def test_a_second_table_under_the_heads_of_the_first():
    rows = [["Present value"], *grid(), ["Future value"], *grid("s")[1:]]
    assert (checked(rows).clean, checked(rows).formulas) == (True, ["a", "s"])


def test_a_figure_where_there_is_no_value():
    rows = [*grid("1/a")[:1], ["0", "1.0000", "", ""], *grid("1/a")[1:]]
    assert [(x["row"], x["cause"]) for x in checked(rows).findings] == [
        (2, "there is no such value")
    ]


def test_a_formula_for_only_some_of_the_columns():
    assert checked([["At 6%"], *one_rate(Fraction(6, 100))], formula="a").clean


def test_a_wrong_percentage_in_a_workbook_is_shown_as_one():
    book = workbook("0.00%")
    book.active["C8"] = 5.7684
    book.save("book.xlsx")
    assert "Sheet, C8 a, i = 5%, n = 7 576.84% 578.64%" in " ".join(
        str(tablegen.check("book.xlsx")).split()
    )


def test_a_long_table_is_shown_only_near_its_findings():
    rows = grid("v^n", rates=[Fraction(k, 8) for k in range(1, 61)], terms=range(1, 91))
    rows = [["n", *(f"{k / 8}%" for k in range(1, 61))], *rows[1:]]
    rows[50][8] = "0.6800"
    checked(rows)
    assert "Rows 49 to 53" in command("check", "table", "--format=html").out


@pytest.mark.parametrize(
    ("data", "options", "words"),
    [
        (b"\x89PNG\r\n", [], "is a picture"),
        (b"PK\x03\x04 cut short", [], "not a workbook that can be read"),
        (b"n,5%,6%\n1,0.9524,0.9434\n2,1.8594,1.8334", ["--rate=5%"], "leave out --rate"),
        (b"n,5%\n1,0.9524", ["--range=F8:G9"], "nothing in those cells"),
    ],
)
def test_refusals(data, options, words):
    Path("table").write_bytes(data)
    assert words in refusal("check", "table", *options)
