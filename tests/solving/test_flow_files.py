"""Cash flows as people keep them: each gives the right answer, or a question."""

import random
import re
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from saving import FORMATS, WORKBOOKS, strict_xlsx
from support import command, refusal, seeds

import tablegen

pytestmark = pytest.mark.usefixtures("here")
CASES = Path(__file__).with_name("flows")
DATED, YEARLY = "0.110042", "0.088963"


def solved(flows, **options):
    return tablegen.solve("rate", flows=flows, **options).data()


def saved(text):
    Path("flows").write_bytes(text.encode() if isinstance(text, str) else text)
    return "flows"


@pytest.mark.parametrize(
    ("name", "rate", "unused"),
    [
        ("discounted-beside.csv", YEARLY, ["column C (Present value)"]),
        ("market-value.csv", DATED, ["column C (Market value)"]),
        ("in-out-balance.csv", DATED, ["column D (Cash balance)"]),
        ("type-column.csv", DATED, []),
        ("cr-dr.csv", DATED, []),
        ("months.csv", "0.091085", []),
        ("labelled-years.csv", "0.064733", []),
        ("hash-reference.csv", DATED, ["column A (Ref)"]),
        ("starts-with-total.csv", DATED, []),
        ("net-below.csv", YEARLY, ["row 6 (Net 200)"]),
        (
            "details-above.csv",
            DATED,
            ["row 1 (Account: 0000)", "row 2 (Statement date: 2026-02-01)"],
        ),
        ("time-zones.csv", DATED, []),
        ("pandas-series.csv", YEARLY, []),
        ("across.csv", YEARLY, []),
        ("fraction-of-a-year.csv", "0.127939", []),
        ("zeros-hidden.xlsx", "0.106682", []),
        ("rowspan.html", "0.100000", []),
        ("hidden-body.html", "0.100000", ["a hidden row (2 500)"]),
        ("windows-1252.csv", "0.100000", []),
        ("unsigned-types.csv", "0.110334", []),
        ("two-projects.csv", "0.194860", []),
    ],
)
def test_files_that_are_read(name, rate, unused):
    data = solved(CASES / name)
    assert (data["solutions"], data["read"]["unused"]) == ([rate], unused)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("error-cell.xlsx", "A5 is #REF!"),
        ("uncalculated.xlsx", "no stored value"),
        ("unquoted-thousands.csv", "longer than the head"),
        ("two-digit-years.csv", "--dates year-first"),
        ("one-uncalculated.xlsx", "B5 is a formula with no stored value"),
        ("salvage-column.csv", "amount=B+C"),
        ("frequency-column.csv", "column C (Number of years) holds numbers"),
    ],
)
def test_files_that_are_refused(name, words):
    assert words in refusal("solve", "rate", "--flows", CASES / name)


def test_columns_are_added_up():
    data = solved(CASES / "salvage-column.csv", columns="amount=B+C")
    assert (data["solutions"], data["read"]["unused"]) == (["0.086034"], [])
    assert data["read"]["columns"]["amount"] == "Cash flow+Salvage value"
    for columns, words in (
        ("amount=B+B", "twice"),
        ("time=A+C", "one column"),
        ("amount=B+", "no column"),
    ):
        assert words in refusal(
            "solve", "rate", "--flows", CASES / "salvage-column.csv", "--columns", columns
        )


def test_pooled_projects_are_named():
    assert "pools the flows of 'North' and 'South'" in " ".join(
        solved(CASES / "two-projects.csv")["notes"]
    )
    assert "pools" not in " ".join(solved(CASES / "type-column.csv")["notes"])


def test_what_was_read_is_said():
    outcome = command("solve", "rate", "--flows", CASES / "in-out-balance.csv")
    assert (
        "Read 5 flows, from 15 January 2024 to 20 January 2026: 14901.40 in and 12500.60 out."
        in " ".join(outcome.out.split())
    )
    assert solved(CASES / "in-out-balance.csv")["read"] == {
        "flows": 5,
        "paid_in": "14901.40",
        "paid_out": "12500.60",
        "columns": {"time": "Date", "in": "Paid in", "out": "Paid out"},
        "unused": ["column D (Cash balance)"],
    }
    assert "first day" in " ".join(solved(CASES / "months.csv")["notes"])
    assert solved(CASES / "two-digit-years.csv", dates="year-first")["solutions"] == [DATED]
    same_day = solved(CASES / "same-day.csv")
    assert (same_day["solutions"], "+100" in same_day["notes"][0]) == ([], True)


@pytest.mark.parametrize(
    ("text", "words", "cure"),
    [
        ("t,Plan,Actual\n0,-100,-90\n1,110,95", "--columns amount=B", {"columns": "amount=plan"}),
        (
            "t,Operating cash flow,Capex,FCF\n0,-5,-95,-100\n1,130,-20,110",
            "amount=B",
            {"columns": "amount=FCF"},
        ),
        (
            "t,Text,Amount\n0,Opening,500\n0,a,-100\n1,b,110\n1,Closing balance,510",
            "balances",
            {"range": "3:4"},
        ),
        ("Year,Net profit,Cash flow\n0,-5,-100\n1,20,110", "column B", {"columns": "amount=C"}),
        ("t,Amount,Tax\n0,-50,-10\n1,0,0\n1,55,11", "column C (Tax)", {"columns": "amount=B+C"}),
        ("t,Amount,Times\n0,-100,1\n1,110,3", "--columns time=A", {"columns": "time=A,amount=B"}),
        ("Year,0,1\nNet,-100,80\nScrap,,30", "amount=2+3", {"columns": "amount=net + scrap"}),
        ("t,In,Out,Fee\n0,,90,10\n1,110,,", "in=B,out=C", {"columns": "in=B,out=C+D"}),
        (
            "Step,Amount\nStage 1,-100\nStage 2,110\nStage 5,0",
            "time=none",
            {"columns": "time=none"},
        ),
        ("t,Amount\n0,-100\n1,110\n\nYear,Cost\n2,7", "not under the heads", {"range": "1:3"}),
        ("t,Amount,Scrap\n0,-100,\n1,0,\n1,,110", "amount=B+C", {"columns": "amount=B+C"}),
        (
            "Amount,Frequency\n-100,1\n110,2\n0,3",
            "(Frequency) holds",
            {"columns": "time=none,amount=A"},
        ),
        ("Amount,Number\n-100,1\n110,3\n0,3", "(Number) holds", {"columns": "amount=A"}),
        (
            "t,Amount,Chance\n0,-100,100%\n1,110,90%\n2,0,81%",
            "(Chance) holds",
            {"columns": "amount=B"},
        ),
        ("t,Balance\n0,-100\n1,110", "--columns amount=B", {"columns": {"amount": "B"}}),
        ("t,x,y\n0,100,\n1,,110", "in= and out=", {"columns": "time=A,in=y,out=x"}),
        ("Lot,Amount\n1042,-100\n1057,110", "--columns time=A", {"columns": "time=none"}),
        ("Week,Amount\n2024-W03,-100\n2024-W09,110", "not a time", {"columns": "time=none"}),
        (
            "Bought,Sold,Amount\n2021-01-01,2021-03-01,-100\n2022-01-01,2022-09-01,110",
            "time=A",
            {"columns": "time=Bought"},
        ),
        ("t,Amount\n0,-100\n1,110\nCurrent value,90", "line 4", {"range": "A1:B3"}),
        ("Item,Amount\nCost,-100\nSale,110\nTotal,99", "--range", {"range": "2:3"}),
        ("-100\n10\n10\n110\n30", "--range", {"range": "A1:A4"}),
        ("t,Amount,Status\n0,-100,\n1,110,\n2,70,Cancelled", "'Cancelled'", {"range": "A1:C3"}),
        ("t,Amount\n0,-$100\n1,$110\n2,€5", "one currency", {"range": "A1:B3"}),
        ("t,Amount,Currency\n0,-100,USD\n1,110,USD\n2,5,EUR", "one currency", {"range": "A1:C3"}),
        ("t,Amount\n0,-100\n1,110\n2,5 k", "in full", {"range": "A1:B3"}),
        ("t,Amount,Type\n0,100,buy\n1,110,sell\n2,5,transfer", "which way", {"range": "A1:C3"}),
        ("Month,Amount\n0,-100\n1,110\n0,5", "start again", {"range": "A1:B3"}),
        ("When,Amount\nYear 0,-100\nYear 1,110\nMonth 18,5", "unit", {"range": "A1:B3"}),
        ("2020-01-01,5\nDate,Amount\n2021-01-01,-100\n2022-01-01,110", "line 1", {"range": "2:4"}),
    ],
)
def test_a_question_and_the_option_that_settles_it(text, words, cure):
    assert words in refusal("solve", "rate", "--flows", saved(text))
    assert solved("flows", **cure)["solutions"] == ["0.100000"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("t,Amount,Balance\n0,100,900\n1,50,950\n2,70,880\n3,200,1080", "falls as well as rises"),
        ("t,Amount,Fee\n0,100 paid out,1\n1,110 paid in,2", "is not an amount"),
        ("timestamp,amount\n1610668800,-100\n1632096000,110", "count of days"),
        ("<table><tr><td>0<td>-100<tr><td>1<td rowspan=2>60<tr><td>2</table>", "shares one amount"),
        ("t,Type,Amount\n0,Buy,100\n1,Withdrawal,10\n2,Sell,110", "could go either way"),
        ("t,In,Out\n0,,100\n1,,-50\n2,110,", "half of column C"),
        ("t,Amount,Note\n0,-1,000.50,\n1,500,\n2,700,", "cut a number"),
    ],
)
def test_signs_and_commas_that_cannot_be_trusted(text, words):
    assert words in refusal("solve", "rate", "--flows", saved(text))


@pytest.mark.parametrize(
    "text",
    [
        "t,Amount\n0,100\n1,110 CR",
        "Date,Contribution,Withdrawal\n2021-01-01,100,\n2022-01-01,,110",
        "t,Inflow,Outflow,Net\n0,20,120,-100\n1,150,40,110",
        "2021-01-01,,100,900\n2021-06-01,0,,900\n2022-01-01,110,,1010",
        "Period,Flow\nNow,-100\nYear 1,110\n\nIRR,10%\nNPV at 5%,4.76",
        "# From the 2021 accounts\n2021-01-01,-100\n# 2021-06-01,7\n2022-01-01,110",
        "Date,Text,Amount,Balance\n2021-01-01,Opening,,500\n2021-01-01,a,-100,400\n2022-01-01,b,110,510",
        "Quarter,Amount\nQ1 2021,-100\n2022Q1,110",
        "Date,Amount\n01/01/2021 as of 12/30/2020,-100\n01/01/2022,110",
        "Year,Net\n2023/24,-100\n2024/25,110",
        "Year,Net\n2008-09,-100\n2009-10,110",
        "Year,Net\n2023A,-100\n2024E,110",
        "Age,Cash flow\n60,-100\n61,110",
        "CF0 = -100\nCF1 = 110",
        "Year,Sales,Wages,Tax,Net cash flow\n0,0,100,0,-100\n1,200,70,20,110",
        "No,Year,Amount,Rate,Discount factor,PV,Cumulative PV\n1,0,-100,5%,1.000,-100.00,-100.00"
        "\n2,1,0,5%,0.952,0.00,-100.00\n3,2,121,5%,0.907,109.75,9.75",
        "Date,Days,Year,Amount,Fee\n2021-01-01,0,2021,-100,0\n2022-01-01,365,2022,110,",
        "Year,Amount,,\n0,-100,NPV,4.76\n1,110,,",
        "Date,Credit/Debit\n44197,-100\n44562,110",
        "t,Amount,Balance\n0,-100,400\n1,60,\n1,50,510",
        "t,Type,Amount\n0,Deposit,100\n1,Redemption,110",
        "sep=;\n0;-100\n1;110",
        "1 Jan 2021   100.00 DR\n1 Jan 2022   110.00 CR",
    ],
)
def test_other_shapes(text):
    assert solved(saved(text))["solutions"] == ["0.100000"]


@pytest.mark.parametrize("workbook", WORKBOOKS.values(), ids=WORKBOOKS)
def test_workbooks(workbook):
    flows = [["Amount"], ["-100"], ["110"]]
    saved(workbook([["Notes"]], flows, [["1"], ["2"]]))
    assert "--sheet" in refusal("solve", "rate", "--flows", "flows")
    assert "'Sheet2'" in refusal("solve", "rate", "--flows", "flows", "--sheet", "Shet2")
    assert solved("flows", sheet="sheet2")["solutions"] == ["0.100000"]
    assert solved("flows", range="Sheet2!A2:A3")["solutions"] == ["0.100000"]
    for cell, words in (("#REF!", "A4 is #REF!"), ("=A3", "A4 is a formula with no stored value")):
        assert words in refusal("solve", "rate", "--flows", saved(workbook([*flows, [cell]])))


def test_strict_open_xml():
    assert solved(saved(strict_xlsx([["Amount"], ["-100"], ["110"]])))["solutions"] == ["0.100000"]


@pytest.mark.parametrize("row", ["2024-01-15,12.50\n", "12.5,", "12.5 "])
def test_a_file_past_the_limit_is_refused_before_its_cells_are_made(row, monkeypatch):
    saved(row * (40_000_000 // len(row)))
    monkeypatch.setattr("tablegen.cashflows.reading.find_table", None)
    assert "limit of 20,000" in refusal("solve", "rate", "--flows", "flows")


DAYS = [date(2024, 1, 15), date(2024, 7, 3), date(2025, 1, 15), date(2025, 3, 4), date(2026, 1, 20)]
AMOUNTS = [-10000.50, 250.25, 1250.75, -2500.10, 13400.40]
LEVEL = [-1000, 300, 400, 500]


@pytest.mark.parametrize(
    ("flows", "rate"),
    [
        (pd.DataFrame({"date": pd.to_datetime(DAYS), "x": AMOUNTS}).set_index("date"), DATED),
        (pd.Series(AMOUNTS, DAYS), DATED),
        (pd.Series(AMOUNTS, pd.to_datetime(DAYS).tz_localize("Asia/Tokyo")), DATED),
        (pd.Series(AMOUNTS, pd.PeriodIndex(DAYS, freq="D")), DATED),
        (pd.Series(AMOUNTS, pd.to_datetime(DAYS) - pd.Timestamp(DAYS[0])), DATED),
        (
            pd.Series(
                LEVEL, pd.PeriodIndex(["2024-01", "2024-03", "2025-12", "2027-08"], freq="M")
            ),
            "0.091085",
        ),
        (pd.Series(LEVEL, pd.PeriodIndex(["2020", "2021", "2022", "2025"], freq="Y")), "0.064733"),
        (pd.Series(LEVEL, [0, 1, 2, 5]), "0.064733"),
        (pd.Series(LEVEL, list("abcd")), YEARLY),
        (pd.DataFrame({"year": [9, 0, 1, 2, 5], "amount": [7, *LEVEL]})[1:], "0.064733"),
        (pd.DataFrame(list(zip([0, 1, 2, 5], LEVEL, strict=True))), "0.064733"),
        ({"date": DAYS, "amount": AMOUNTS}, DATED),
        ([{"date": x, "amount": y} for x, y in zip(DAYS, AMOUNTS, strict=True)], DATED),
        (zip(np.array(DAYS, "datetime64[D]"), AMOUNTS, strict=True), DATED),
        (np.array(LEVEL), YEARLY),
    ],
)
def test_pythons_data(flows, rate):
    assert solved(flows)["solutions"] == [rate]


@pytest.mark.parametrize("kind", [list, np.array, pd.Series])
def test_a_short_float_means_its_own_shortest_decimal(kind):
    flows = kind(np.array([0.35, 0.1], "float32"))
    assert tablegen.solve("pv", flows=flows, rate=0, places=12).solutions == [Decimal("0.45")]


@pytest.mark.parametrize("missing", [pd.NA, pd.NaT, None, float("nan"), True, object()])
@pytest.mark.parametrize("kind", [list, pd.Series, lambda x: dict(enumerate(x))])
@pytest.mark.parametrize("at", [0, 2])
def test_a_missing_flow_is_refused(missing, kind, at):
    flows = [-100, 50, 60]
    flows[at] = missing
    with pytest.raises(tablegen.TablegenError, match=f"flow {at + 1}"):
        solved(kind(flows))


SPELLINGS = [
    "%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d %b %Y", "%B %d, %Y", "%d-%b-%y", "%y-%m-%d",
    "%d/%m/%y", "%y/%m/%d", "%Y%m%d", "%Y-%m-%dT23:30:00-07:00", "%a, %d %b %Y 01:00:00 GMT",
]  # fmt: skip


class Dresser:
    """Known flows, dressed at random as a file."""

    def __init__(self, seed):
        self.chance = chance = random.Random(seed)
        count, self.places = chance.randint(3, 14), chance.choice([0, 2, 2])
        sizes = [
            Fraction(chance.randint(1, 10 ** chance.randint(4, 7)), 10**self.places)
            for _ in range(count)
        ]
        self.amounts = [-sizes[0], *(x * chance.choice([1, 1, -1]) for x in sizes[1:-1]), sizes[-1]]
        self.timing = chance.choice(["dates", "dates", "periods", "labels", "years", "none"])
        longest = {"dates": 200, "none": 1}.get(self.timing, 3)
        self.steps = [0, *accumulate(chance.randint(1, longest) for _ in sizes[1:])]
        self.marks = chance.choice([".", ".", ",.", " .", "'.", ".,", ",", " ,"])
        self.sign = chance.choice(["{}", "{}", "$", "EUR", "()", "after", "CR", "pair", "type"])

    def value_at(self, rate):
        unit = 365 if self.timing == "dates" else 1
        return sum(
            float(x) / (1 + rate) ** (t / unit)
            for x, t in zip(self.amounts, self.steps, strict=True)
        )

    def money(self, amount):
        figure = f"{abs(float(amount)):,.{self.places}f}"
        figure = figure.translate({ord(","): self.marks[:-1], ord("."): self.marks[-1]})
        negative, positive = {
            "$": ("-${}", "${}"),
            "EUR": ("−{} EUR", "+{} EUR"),
            "()": ("({})", "{}"),
            "after": ("{}-", "{}"),
            "CR": ("{} DR", "{} CR"),
        }.get(self.sign, ("-{}", "{}"))
        return (negative if amount < 0 else positive).format(figure)

    def times(self):
        chance = self.chance
        start, spelling = (
            date(2019, 1, 1) + timedelta(chance.randint(0, 900)),
            chance.choice(SPELLINGS),
        )
        return {
            "dates": (
                chance.choice(["Date", "Posted", "Datum", "Day of payment"]),
                lambda t: f"{start + timedelta(t):{spelling}}",
            ),
            "periods": (chance.choice(["Year", "t", "Period"]), str),
            "labels": (chance.choice(["", "When"]), "Year {}".format),
            "years": ("Year", lambda t: str(2020 + t)),
            "none": ("Item", lambda t: chance.choice(["Plant", "Sales", "Total return fund"])),
        }[self.timing]

    def columns(self):
        chance, amounts = self.chance, self.amounts
        head, written = self.times()
        columns = [[head, *map(written, self.steps), "Total"]]
        total = sum(amounts)
        if self.sign == "pair":
            for name, sign in zip(
                chance.choice([("Credit", "Debit"), ("Money in", "Money out")]),
                (1, -1),
                strict=True,
            ):
                cells = [max(sign * x, 0) for x in amounts]
                columns.append([name, *(self.money(x) if x else "" for x in [*cells, sum(cells)])])
        elif self.sign == "type":
            columns.append(["Amount", *(self.money(abs(x)) for x in amounts), self.money(total)])
            columns.append(["Type", *("Debit" if x < 0 else "Credit" for x in amounts), ""])
        else:
            name = chance.choice(["Amount", "Cash flow", "Betrag", "Payment", "Project A"])
            columns.append([name, *map(self.money, [*amounts, total])])
        extras = {
            chance.choice(["Balance", "Cash balance", "Position"]): [
                self.money(5000 + x) for x in accumulate(amounts)
            ],
            chance.choice(["Ref", "No", "Voucher"]): [
                str(x) for x in sorted(chance.sample(range(1000, 9999), len(amounts)))
            ],
            chance.choice(["Units", "Price", "Market value", "Fee"]): [
                self.money(chance.randint(1, 9999)) for _ in amounts
            ],
            "Note": [chance.choice(["", "", "invoice 12", "#7", "see p. 3"]) for _ in amounts],
        }
        for name in chance.sample(sorted(extras), chance.choice([0, 0, 1, 2])):
            columns.insert(chance.randint(0, len(columns)), [name, *extras[name], ""])
        return columns

    def rows(self):
        chance = self.chance
        head, *body, total = map(list, zip(*self.columns(), strict=True))
        if self.timing != "none":
            body = chance.choice([body, body, body[::-1], chance.sample(body, len(body))])
        table = [head, *body, *chance.choice([[], [total], [[], total]])]
        if (
            self.timing in ("periods", "labels", "years")
            and [] not in table
            and chance.random() < 0.2
        ):
            table = list(map(list, zip(*table, strict=True)))
        above = chance.choice(
            [
                [],
                [["Project 7, 2024"], []],
                [["Account:", "12345678"], ["As at:", "2026-02-01"], []],
            ]
        )
        below = chance.choice(
            [[], [[], ["Printed on 1 May 2026, page 1 of 1"]], [[], ["IRR", "11.2%"]]]
        )
        return [*above, *table, *below]


def valued(file):
    """The value at 7%. Asked about a column of units, prices or fees, it leaves that out."""
    try:
        return tablegen.solve("pv", flows=file, rate="7%").data()
    except tablegen.TablegenError as error:
        asked = r"\((?:Units|Price|Market value|Fee)\) holds .* leave it out with --columns (\S+),"
        if not (cure := re.search(asked, str(error))):
            raise
        return tablegen.solve("pv", flows=file, rate="7%", columns=cure[1]).data()


@pytest.mark.parametrize("seed", seeds(2, 10))
def test_dressed_flows_give_the_same_answer_or_a_refusal(seed):
    answered = 0
    for case in range(100):
        dresser = Dresser(f"{seed} {case}")
        rows, form = dresser.rows(), dresser.chance.choice(sorted(FORMATS))
        if form in (*WORKBOOKS, "csv") and dresser.marks == ".,":  # There 1.200 is 1.2.
            continue
        try:
            data = valued(saved(FORMATS[form](rows)))
        except tablegen.TablegenError:
            continue
        answered += 1
        assert float(data["solutions"][0]) == pytest.approx(dresser.value_at(0.07), abs=1e-5), (
            form,
            rows,
        )
        assert Fraction(data["read"]["paid_in"]) == sum(x for x in dresser.amounts if x > 0)
        named = " ".join(data["read"]["unused"])
        for line in rows:
            if re.match("Account|Printed|IRR|Project 7", "".join(line[:1])):
                assert line[0][:7] in named, (form, rows)
    assert answered > 60
