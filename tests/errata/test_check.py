import random
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
from support import BY_SUMS, command, pdf_text, refusal, rounded
from sweeps import sample

import tablegen

RATES = (3, 5, 8, 12)


def grid(show=lambda x: rounded(x, 4), function="a", terms=range(1, 21)):
    rows = [[str(n), *(show(BY_SUMS[function](n, Fraction(k, 100))) for k in RATES)] for n in terms]
    return [["n", *(f"{k}%" for k in RATES)], *rows]


def checked(rows, mark=",", **options):
    Path("table.csv").write_text("\n".join(map(mark.join, rows)), encoding="utf-8")
    return tablegen.check("table.csv", **options)


@pytest.mark.usefixtures("here")
class TestInATemporaryFolder:
    @pytest.mark.parametrize(
        "show",
        [
            lambda x: rounded(x, 4).rstrip("0").rstrip("."),
            lambda x: rounded(x, 6 - len(str(int(x)))),
            lambda x: f"{float(rounded(x, 4)):.15e}",
            lambda x: f"{float(x):.6e}",
            lambda x: repr(float(x) * (1 + 1e-14)),
            lambda x: f"${float(rounded(x, 4)):,.4f}*",
        ],
    )
    def test_ways_of_writing_numbers(self, show):
        errata = checked(grid(show, "s", range(1, 61)), "\t")
        assert (errata.clean, errata.cells, errata.formulas) == (True, 240, ["s"])

    def test_titles_footnotes_blanks_and_repeated_heads(self):
        head, *body = grid()
        body = [[f"{n}.0", *rest] for n, *rest in body]
        body[3][2] = ""
        rows = [
            ["Table 4", "Annuities"],
            [],
            head,
            *body[:9],
            [],
            ["17"],
            head,
            *body[9:],
            ["Source: ours"],
        ]
        errata = checked(rows)
        assert (errata.clean, errata.cells) == (True, 79)

    def test_rules_totals_and_a_doubles_noise(self):
        head, *body = grid()
        body[1][2] = "1.8593999999999997"
        errata = checked([head, ["", "-", "-", "-", "-"], *body, ["Total", *["170.7508"] * 4]])
        assert (errata.clean, errata.cells) == (True, 80)

    def test_infinity_is_a_value_only_for_ever(self):
        rows = [*grid(function="s"), ["∞", "∞", "∞", "∞", "∞"]]
        rows[2][1] = "inf"
        assert [x["row"] for x in checked(rows).data()["unreadable"]] == [3]

    def test_last_digit_causes(self):
        rows = grid(function="(1+i)^n")
        # 1.08^4 = 1.36048896 and 1.08^7 = 1.71382427.
        rows[4][3], rows[7][3] = "1.3604", "1.7137"
        rows[5][4] = rows[6][4]
        found = [(x["row"], x["cause"], x["severity"]) for x in checked(rows).findings]
        assert found == [
            (6, "a neighbouring cell's value", "error"),
            (5, "truncation", "last-digit"),
            (8, "low working precision", "last-digit"),
        ]

    def test_double_rounding(self):
        twice = grid(lambda x: rounded(Fraction(rounded(x, 5)), 4))
        expected = sum(
            a != b for x, y in zip(twice, grid(), strict=True) for a, b in zip(x, y, strict=True)
        )
        assert [x["cause"] for x in checked(twice).findings] == ["double rounding"] * expected != []

    def test_a_column_that_nothing_fits_is_never_passed(self):
        chance, rows = random.Random(1), grid()
        for row in rows[1:]:
            row[2] = f"{chance.uniform(1, 20):.4f}"
        rows[3][1] = "see note"
        errata = checked(rows)
        data = errata.data()
        assert (errata.clean, errata.cells, errata.findings) == (False, 59, [])
        assert [(x["column"], x["cells"]) for x in data["unchecked"]] == [(3, 20)]
        assert [x["printed"] for x in data["unreadable"]] == ["see note"]

    def test_a_wrong_rate_over_a_column_is_one_finding(self):
        rows = grid()
        rows[0][3] = "7%"
        assert [(x["printed"], x["correct"]) for x in checked(rows).findings] == [
            ("i = 7%", "i = 8%")
        ]

    def test_a_column_of_another_function_among_rates_is_one_finding(self):
        rows = [[*x[:3], y[3], x[4]] for x, y in zip(grid(), grid(function="s"), strict=True)]
        assert [(x["printed"], x["correct"]) for x in checked(rows).findings] == [("a", "s")]

    @pytest.mark.parametrize(
        ("title", "wrong"), [("5%", []), ("6%", ["i = 6%"]), ("60% a year", [])]
    )
    def test_the_rate_in_a_title(self, title, wrong):
        rows = [[f"Interest at {title}"], ["n", "Factor"], *([x[0], x[2]] for x in grid()[1:])]
        assert [x["printed"] for x in checked(rows).findings] == wrong

    def test_the_term_in_a_title(self):
        rates, *_, tenth = grid(terms=range(1, 11))
        rows = [
            ["Annuities for 10 years"],
            ["Rate", "Factor"],
            *zip(rates[1:], tenth[1:], strict=True),
        ]
        assert checked(rows).clean

    @pytest.mark.parametrize("amount", [1000, 2500])
    def test_whole_sums_with_thousands_separators(self, amount):
        rows = grid(lambda x: f"${int(rounded(amount * x, 0)):,}", "s")
        errata = checked([[f"Saving {amount:,} a year"], *rows], "\t")
        assert (errata.clean, errata.formulas) == (True, [f"{amount}*s"])

    def test_whole_parts_printed_only_now_and_then(self):
        head, *body = grid(function="v^n")
        body = [
            row if k % 5 == 0 else [row[0], *(x[2:] for x in row[1:])] for k, row in enumerate(body)
        ]
        errata = checked([head, *body])
        assert (errata.clean, errata.formulas) == (True, ["v^n"])

    def test_no_row_is_dropped_in_silence(self):
        rows = grid()
        rows[6], rows[12][0], rows[12][1] = [" ".join(rows[6])], "l2", "9.5940"
        data = checked(rows).data()
        assert [x["row"] for x in data["unreadable"]] == [7, 13]
        assert [x["correct"] for x in data["findings"]] == ["9.9540"]

    def test_a_users_formula_and_rate(self):
        rows = [[str(n), rounded(n + BY_SUMS["a"](n, Fraction(1, 15)), 5)] for n in range(1, 9)]
        assert not checked(rows).clean
        assert checked(rows, formula="n+a", rate="1/15").clean

    def test_an_ambiguous_file_names_the_option(self):
        rows = grid()
        rows[11:] = [[x.replace(".", ",") for x in row] for row in rows[11:]]
        with pytest.raises(tablegen.TablegenError, match="--decimal-mark"):
            checked(rows, ";")
        assert len(checked(rows, ";", decimal_mark=".").findings) == 40

    def test_marked_pages_and_the_input_is_kept(self):
        rows = grid()
        rows[7][2] = "5.7684"
        checked(rows)
        assert "5.7<b>6</b><b>8</b>4</mark>" in command("check", "table.csv", "--format=html").out
        assert command("check", "table.csv", "-o", "errata.pdf").status == 1
        assert pdf_text("errata.pdf").count("5.7684") == 2
        assert "never changed" in refusal("check", "table.csv", "-o", "table.csv")

    @pytest.mark.parametrize("ending", ["csv", "xlsx", "html"])
    @pytest.mark.parametrize(
        ("arguments", "cells"),
        sample(
            [
                ("a --rates=-1%..4% --terms=0..12,inf", 6 * 14 - 2),
                ("a s v^n 1/s --rates=2%,7.5% --terms=1..9 --places=30", 72),
                ("Ia adue_m --rates=1%..3% --terms=1..6 --m=2,12,inf --layout=long", 108),
                ("a_m Da --rates=1%..3% --terms=1..6 --m=2,12 --layout=by-formula", 54),
                ("i/i_m delta d --rates=1%..9% --m=2,4 --rounding=down", 36),
                ("a abar --rates=3%,4% --terms=1..8 --rate-kind=force --digits=7", 32),
                ("s --rates=3%..6% --terms=1..8 --rate-kind=nominal:12", 32),
                ("a 1/(i+1/s(n,4%)) --rates=6% --terms=5..40:5", 16),
            ]
        ),
    )
    def test_our_own_tables_check_clean(self, arguments, cells, ending):
        command("table", *arguments.split(), "-o", f"ours.{ending}")
        errata = tablegen.check(f"ours.{ending}")
        assert (errata.clean, errata.cells) == (True, cells), errata


@pytest.mark.parametrize(
    ("name", "cells"),
    sample(
        [
            ("actuarial/rate-25.html", 55 * 7 + 23),
            ("actuarial/actuarial.csv", 19 * (55 * 7 + 23)),
            ("actuarial/actuarial.xlsx", 19 * (55 * 7 + 23)),
            ("engineering/rate-50.html", 49 * 8 - 2),
            ("appraisal/monthly-6.html", 51 * 6),
            ("accounting/accounting.xlsx", 4 * 20 * 25),
            ("damages/damages.xlsx", 2 * 19 * 80),
            ("irs/table-j.html", 500),
        ]
    ),
)
def test_our_own_books_check_clean(site, name, cells):
    errata = tablegen.check(site / name)
    assert (errata.clean, errata.cells) == (True, cells), errata


def test_standard_input():
    table = "\n".join(map(",".join, grid())).encode("utf-16")
    done = subprocess.run(
        [sys.executable, "-m", "tablegen", "check", "-"], input=table, capture_output=True
    )
    assert (done.returncode, b"80 cells checked" in done.stdout) == (0, True)
