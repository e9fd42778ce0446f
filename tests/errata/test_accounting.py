"""However a table is dressed, it gets the same verdict, and no figure is passed over in silence."""

import random
import re
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest
from saving import FORMATS, WORKBOOKS, strict_xlsx, xlsx
from support import BY_SUMS, command, refusal, rounded, seeds

import tablegen

pytestmark = pytest.mark.usefixtures("here")
CASES = Path(__file__).with_name("cases")


def checked(data, **options):
    Path("table").write_bytes(data)
    return tablegen.check("table", **options)


def pairs(errata):
    return [(x["printed"], x["correct"]) for x in errata.findings]


def factors(function="a", rates=(3, 5, 8), count=12):
    terms = range(1, count + 1)
    body = [
        [str(n), *(rounded(BY_SUMS[function](n, Fraction(k, 100)), 4) for k in rates)]
        for n in terms
    ]
    return [["n", *(f"{k}%" for k in rates)], *body]


def loan(amount=24_000, rate=Fraction(1, 200), count=14):
    payment, owed = Fraction(rounded(amount / BY_SUMS["a"](count, rate), 2)), Fraction(amount)
    rows = [["No", "Payment", "Interest", "Principal", "Balance"]]
    for n in range(1, count + 1):
        interest = Fraction(rounded(owed * rate, 2))
        paid = owed + interest if n == count else payment
        owed += interest - paid
        rows.append([str(n), *(rounded(x, 2) for x in (paid, interest, paid - interest, owed))])
    return rows


def dressed(chance):
    """A table with one wrong digit; its count of values; the right figure; and its other figures."""
    is_loan = chance.random() < 0.5
    if is_loan:
        head, *body = loan(chance.randint(9, 900) * 1000, Fraction(chance.randint(8, 48), 4800))
    else:
        head, *body = factors(
            chance.choice(sorted(BY_SUMS)), sorted(chance.sample(range(1, 15), 4))
        )
    count, row, column = len(body) * 4, chance.choice(body[1:-1]), chance.randint(1, 4)
    right = row[column]
    row[column] = right[:-2] + str((int(right[-2]) + chance.randint(2, 8)) % 10) + right[-1]
    if is_loan:
        form = chance.choice(["{}", "{}-", "({})", "{} CR", "${}", "{} DT"])
        for line in body:
            line[1] = form.format(line[1])
    body, others = chance.choice([body, body[::-1]]), []
    if is_loan and chance.random() < 0.5:
        spelling = chance.choice(["{}-{:02}-15", "15/{1:02}/{0}", "{}-{:02}"])
        head = [*head, "Due"]
        body = [[*x, spelling.format(2024 + int(x[0]) // 12, int(x[0]) % 12 + 1)] for x in body]
    if chance.random() < 0.3:
        others.append("417")
        body[2] = [*body[2], "", "see 417"]
    above = chance.choice(
        [[], [["Appendix 93"], []], [["Reference", "55021"], ["Pages", "73"], []]]
    )
    below = chance.choice([[], [[], ["Printed in 1987"]], [[], ["64"]]])
    others += [re.search(r"\d+", x[-1])[0] for x in (*above, *below) if x]
    return [*above, head, *body, *below], count, right, others


@pytest.mark.parametrize("seed", seeds(1, 10))
def test_a_dressed_table_gets_the_same_verdict(seed):
    for case in range(18):
        chance = random.Random(f"{seed} {case}")
        rows, count, right, others = dressed(chance)
        form = sorted(FORMATS)[case % len(FORMATS)]
        data = checked(FORMATS[form](rows)).data()
        found = [x["correct"].lstrip("-") for x in data["findings"]]
        assert (data["cells"], found, data["unchecked"]) == (count, [right], []), (form, rows)
        named = " ".join(
            x["printed"] + f" and {x['cells']}" for x in data["unused"] + data["skipped"]
        )
        assert all(x in named or (x == "73" and "55021 and 2" in named) for x in others), (
            form,
            rows,
        )


def test_a_column_that_is_not_understood_is_never_passed_over():
    rows = [[*x, f"{x[1]} approx. only"] for x in loan()]
    data = checked(FORMATS["csv"](rows)).data()
    assert [(x["range"], x["cells"]) for x in data["unused"]] == [("F2:F15", 14)]
    assert "F2:F15" in command("check", "table", "--format=csv").err


def test_what_a_workbook_hides_is_named():
    Path("book.xlsx").write_bytes(xlsx(factors()))
    book = openpyxl.load_workbook("book.xlsx")
    book.active.row_dimensions[6].hidden = True
    book.save("book.xlsx")
    assert [x["range"] for x in tablegen.check("book.xlsx").data()["unused"]] == ["A6:D6"]


@pytest.mark.parametrize("workbook", WORKBOOKS.values(), ids=WORKBOOKS)
@pytest.mark.parametrize("table", [factors, loan])
def test_errors_and_uncalculated_formulas_are_no_blanks(workbook, table):
    rows = table()
    rows[4][2], rows[8][3] = "#REF!", "=B2"
    data = checked(workbook(rows)).data()
    assert ([x["printed"] for x in data["unreadable"]], data["blank"]) == (["#REF!"], [])
    assert [x["row"] for x in data["unchecked"] if "never calculated" in x["reason"]] == [9]


def test_a_sheet_and_a_range():
    wrong = factors()
    wrong[7][2] = "5.7684"
    data = xlsx(factors(), [["", *x, "9.87654"] for x in wrong])
    assert checked(data, sheet="Sheet1").clean
    errata = checked(data, sheet="Sheet2", range="B1:E13")
    assert [(x["row"], x["column"]) for x in errata.findings] == [(8, 4)]
    assert (errata.cells, errata.data()["unchecked"], errata.data()["unused"]) == (36, [], [])
    assert checked(FORMATS["csv"](wrong), range="A1:B13").clean
    assert "like B9:L19" in refusal("check", "table", "--range", "B9")
    assert "leave out --sheet" in refusal("check", "table", "--sheet", "x")


def test_strict_open_xml():
    rows = factors()
    rows[7][2] = "5.7684"
    assert pairs(checked(strict_xlsx(rows))) == [("5.7684", "5.7864")]


def test_pdfs_from_several_threads():
    with ThreadPoolExecutor(4) as pool:
        results = pool.map(tablegen.check, [CASES / "interest-free-with-unit.pdf"] * 12)
    assert [x.cells for x in results] == [30] * 12


def test_no_output_replaces_an_input_or_a_read_only_file(monkeypatch):
    table = FORMATS["csv"](factors())
    Path("t.csv").write_bytes(table)
    Path("link.csv").hardlink_to("t.csv")
    assert "never changed" in refusal("check", "t.csv", "-o", "link.csv")
    with Path("t.csv").open() as file:
        monkeypatch.setattr("sys.stdin", file)
        assert "never changed" in refusal("check", "-", "-o", "t.csv")
    with pytest.raises(tablegen.TablegenError, match="never changed"):
        tablegen.check("t.csv").save("t.csv")
    Path("f.csv").write_text("-100\n110")
    with pytest.raises(tablegen.TablegenError, match="never changed"):
        tablegen.solve("rate", flows="f.csv").save("f.csv")
    Path("t.csv").chmod(0o444)
    assert "read-only" in refusal("table", "a", "-o", "t.csv")
    assert Path("t.csv").read_bytes() == table


def test_a_file_past_the_limit_is_refused_before_its_cells_are_made(monkeypatch):
    Path("table").write_text("1,2,3,4\n" * 5_000_000)
    monkeypatch.setattr("tablegen.errata.stages.find_tables", None)
    assert "limit" in refusal("check", "table")
