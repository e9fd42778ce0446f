"""Schedules from a ledger in fractions, in lenders' layouts, with a cent planted in them."""

import csv
import random
from datetime import date, timedelta
from fractions import Fraction
from pathlib import Path

import pytest
from support import command, rounded, seeds
from sweeps import sample

import tablegen

pytestmark = pytest.mark.usefixtures("here")
EACH, PAYMENT, NOTHING = CONVENTIONS = (
    "interest rounded each period",
    "only the payment rounded",
    "nothing rounded",
)
CENT = Fraction(1, 100)


def cents(value):
    return Fraction(rounded(value, 2))


def ledger(amount, rates, n, convention, extras=None, due=False):
    """`rates` are for one period, by the payment from which each applies."""
    rows, owed = [], Fraction(amount)
    for t in range(1, n + 1):
        if t in rates:
            rate = rates[t]
            first = 0 if due and t == 1 else 1
            level = owed / sum((1 + rate) ** -k for k in range(first, first + n - t + 1))
            level = level if convention == NOTHING else cents(level)
        interest = 0 if due and t == 1 else owed * rate
        interest = cents(interest) if convention == EACH else interest
        extra = (extras or {}).get(t, 0)
        paid = level + extra
        if t == n or paid >= owed + interest:
            paid, extra = owed + interest, 0
        rows.append(
            {
                "opening": owed,
                "payment": paid,
                "regular": paid - extra,
                "extra": extra,
                "interest": interest,
                "principal": paid - interest,
                "own": paid - interest - extra,
                "balance": owed + interest - paid,
                "fee": Fraction(12550, 100),
                "all": paid + Fraction(12550, 100),
                "so far": interest + (rows[-1]["so far"] if rows else 0),
            }
        )
        owed = rows[-1]["balance"]
        if not owed:
            break
    return rows


LAYOUTS = {
    "plain": "period payment interest principal balance",
    "dated": "date principal interest payment balance",
    "both balances": "period date opening payment principal interest balance",
    "opening only": "period opening interest payment principal",
    "no principal": "period interest payment balance",
    "no payment": "date interest principal balance",
    "extra apart": "period regular extra interest own balance",
    "template": "period date opening regular extra payment principal interest balance so_far",
    "escrow": "period date all principal interest fee balance",
}


def printed(rows, layout, opening_row=False, totals=False, money=lambda x: rounded(x, 2)):
    """The lines, and the places of their sums of money."""
    names = [x.replace("_", " ") for x in LAYOUTS[layout].split()]
    lines = [[f"Head {chr(65 + k)}" for k in range(len(names))]]
    if opening_row and "opening" not in names:
        lines.append(
            ["0" if x == "period" else money(rows[0]["opening"]) * (x == "balance") for x in names]
        )
    for t, row in enumerate(rows, 1):
        keys = {"period": str(t), "date": f"{t % 12 + 1:02}/15/{2024 + t // 12}"}
        lines.append([keys.get(x) or money(row[x]) for x in names])
    if totals:
        summed = ("payment", "interest", "principal")
        lines.append(
            ["Total", *(money(sum(x[k] for x in rows)) if k in summed else "" for k in names[1:])]
        )
    places = [
        (r, c)
        for r, line in enumerate(lines[1:], 1)
        for c, text in enumerate(line)
        if text and names[c] not in ("period", "date")
    ]
    return lines, places


def checked(lines):
    with Path("schedule.csv").open("w", newline="") as file:
        csv.writer(file).writerows(lines)
    return tablegen.check("schedule.csv")


def found(errata):
    return [(x["row"] - 1, x["column"] - 1, x["correct"]) for x in errata.findings]


def with_a_cent(lines, r, c, sign=1):
    spoilt = [list(line) for line in lines]
    spoilt[r][c] = rounded(Fraction(lines[r][c]) + sign * CENT, 2)
    return spoilt


def seeded(seed, layout, convention):
    chance = random.Random(f"{seed} {layout} {convention}")
    n, per_year = chance.choice([(12, 12), (24, 12), (60, 12), (20, 4), (15, 1), (120, 12)])
    amount = chance.choice([chance.randint(5, 400) * 1000, chance.randint(10**6, 10**7) * CENT])

    def rate():
        return Fraction(chance.randint(8, 100), chance.choice([800, 1000])) / per_year

    kind = chance.choice(["level", "level", "extras", "recast", "due", "free"])
    rates = {1: Fraction(0) if kind == "free" else rate()}
    rates |= {n // 2: rates[1] + Fraction(1, 80 * per_year)} if kind == "recast" else {}
    has_extras = kind == "extras" or "extra" in LAYOUTS[layout]
    extras = (
        chance.choice([{3: 250, n // 2 + 2: 500}, dict.fromkeys(range(n), 50)])
        if has_extras
        else {}
    )
    rows = ledger(amount, rates, n, convention, extras, kind == "due")
    lines, places = printed(rows, layout, chance.random() < 0.4, chance.random() < 0.4)
    if kind == "free":  # Only its head can tell interest at 0% from any other column of zeros.
        lines[0][LAYOUTS[layout].split().index("interest")] = "Interest"
    return chance, lines, places


@pytest.mark.parametrize("seed", seeds(1, 2))
@pytest.mark.parametrize("convention", sample(CONVENTIONS))
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_sound_schedule_is_clean_and_a_planted_cent_is_found(layout, convention, seed):
    chance, lines, places = seeded(seed, layout, convention)
    errata = checked(lines)
    assert (errata.clean, errata.formulas) == (True, ["schedule"]), errata
    assert errata.cells + len(errata.data()["skipped"]) == len(places)
    # A cent more of extra payment in the first row is a cent more lent, and no error.
    r, c = chance.choice([x for x in places if x != (1, 2) or layout != "extra apart"])
    assert found(checked(with_a_cent(lines, r, c, chance.choice([1, -1])))) == [(r, c, lines[r][c])]


@pytest.mark.parametrize("convention", sample(CONVENTIONS))
def test_a_cent_in_every_cell_in_turn(convention):
    rows = ledger(25_000, {1: Fraction(725, 120_000)}, 14, convention)
    lines, places = printed(rows, "plain", opening_row=True)
    assert convention in checked(lines).data()["conclusions"][0]["remarks"]
    for r, c in places:
        assert found(checked(with_a_cent(lines, r, c))) == [(r, c, lines[r][c])]


def test_a_short_schedule_with_no_opening_balance():
    lines, places = printed(ledger(1000, {1: CENT}, 6, EACH), "plain")
    assert (checked(lines).clean, checked(lines).cells) == (True, 24)
    assert checked([lines[0], *([f"{x[0]}.0", *x[1:]] for x in lines[1:])]).clean
    for r, c in places:
        assert found(checked(with_a_cent(lines, r, c, -1))) == [(r, c, lines[r][c])]


@pytest.mark.parametrize("spoilt", ["interest", "principal", "balance"])
def test_an_error_that_is_carried_on_is_blamed_once(spoilt):
    lines, owed = [["n", "Paid", "Interest", "Principal", "Balance"]], Fraction(20_000)
    for t in range(1, 21):
        slip = {spoilt: 9 * (t == 7)}
        interest = cents(owed / 200) + slip.get("interest", 0)
        principal = 900 - interest + slip.get("principal", 0)
        owed += slip.get("balance", 0) - principal
        lines.append([str(t), *(rounded(x, 2) for x in (900, interest, principal, owed))])
    column = lines[0].index(spoilt.title())
    assert found(checked(lines)) == [(7, column, rounded(Fraction(lines[7][column]) - 9, 2))]


def by_days(basis, dated=True):
    day, owed = date(2024, 1, 15), Fraction(30_000)
    lines = [
        ["Date", "Payment", "Interest", "Principal", "Balance"],
        [str(day), "", "", "", "30000.00"],
    ]
    for t in range(1, 25):
        following = (day + timedelta(days=31)).replace(day=15)
        interest = cents(owed * Fraction(69, 1000) * (following - day).days / basis)
        day, owed = following, owed + interest - 700
        figures = (rounded(x, 2) for x in (700, interest, 700 - interest, owed))
        lines.append([str(day if dated else t), *figures])
    return lines


def test_interest_by_the_day():
    lines = by_days(365)
    assert checked(lines).clean
    assert found(checked(with_a_cent(lines, 9, 2))) == [(9, 2, lines[9][2])]


def test_interest_that_no_rate_gives_is_unchecked_and_not_wrong():
    errata = checked(by_days(365, dated=False))
    assert (errata.clean, errata.findings, errata.cells) == (False, [], 24 * 3 + 1)
    assert [(x["column"], x["cells"]) for x in errata.data()["unchecked"]] == [(3, 24)]


@pytest.mark.parametrize("first", range(20, 60, 5))
def test_an_excerpt_with_hidden_places_is_not_blamed_for_them(first):
    lines, _ = printed(ledger(90_000, {1: Fraction(61, 12_000)}, 120, NOTHING), "plain")
    assert checked([lines[0], *lines[first : first + 30]]).findings == []


def test_money_as_a_bank_prints_it():
    rows = ledger(200_000, {1: Fraction(1, 200)}, 36, EACH)
    lines, places = printed(rows, "dated", totals=True, money=lambda x: f"${float(x):,.2f}")
    lines[:0] = [["Loan amount", "$200,000.00"], ["Annual rate", "6.00%"], []]
    errata = checked(lines)
    assert (errata.clean, errata.cells) == (True, len(places))
    lines[-1][2] = "$19,083.00"
    assert [x["row"] for x in checked(lines).findings] == [len(lines)]


@pytest.mark.parametrize("ending", sample(["csv", "xlsx", "html", "md", "txt", "pdf"]))
@pytest.mark.parametrize(
    "arguments",
    [
        "--amount=200000 --rate=6% --n=360 --per-year=12",
        "--amount=130000 --rate=4.89% --n=60 --per-year=12 --rate-kind=nominal:2 --unrounded",
        "--amount=250000 --rate=4% --n=48 --per-year=12 --rate-from=13:6.5% --extra=5:1000 --due",
        "--amount=1000 --rate=0% --n=12",
    ],
)
def test_our_own_schedules_check_clean(arguments, ending):
    assert command("schedule", *arguments.split(), "-o", f"ours.{ending}").status == 0
    errata = tablegen.check(f"ours.{ending}")
    assert (errata.clean, errata.formulas) == (True, ["schedule"]), errata


def test_a_lease_that_starts_from_an_exact_present_value():
    owed = 1500 * sum(Fraction(200, 201) ** t for t in range(1, 37))
    lines, _ = printed(ledger(owed, {1: Fraction(1, 200)}, 36, NOTHING), "both balances")
    assert checked(lines).clean
    assert found(checked(with_a_cent(lines, 9, 5))) == [(9, 5, lines[9][5])]


def test_interest_alone_at_first_and_rows_of_zeros_at_the_end():
    rows = ledger(50_000, {1: Fraction(1, 200)}, 24, EACH)
    holiday = rows[0] | {"payment": 250, "principal": 0, "balance": 50_000}
    lines, _ = printed([*[holiday] * 10, *rows, *[dict.fromkeys(rows[0], 0)] * 60], "plain")
    assert checked(lines).clean
    assert found(checked(with_a_cent(lines, 20, 3))) == [(20, 3, lines[20][3])]


@pytest.mark.parametrize(
    ("title", "wrong"), [("Rate 6%", []), ("APR 6.4%", []), ("Rate 7%", ["i = 6%"])]
)
def test_the_rate_in_a_title_is_a_claim(title, wrong):
    lines, _ = printed(ledger(50_000, {1: Fraction(1, 200)}, 24, EACH), "plain")
    assert [x["correct"] for x in checked([[title], *lines]).findings] == wrong


def worked(amount, rate, count, paid, carried=cents, shown=lambda x: rounded(x, 2)):
    """`paid` gives a row's payment from its interest, and `carried` rounds that interest."""
    lines, owed = [["n", "Paid", "Interest", "Principal", "Balance"]], Fraction(amount)
    for t in range(1, count + 1):
        interest = carried(owed * rate)
        payment = paid(interest)
        owed += interest - payment
        lines.append([str(t), *map(shown, (payment, interest, payment - interest, owed))])
    return lines


def level_payment(amount, rate, count):
    return amount / sum((1 + rate) ** -t for t in range(1, count + 1))


def assert_checked(lines, r, c):
    """It is clean as it stands, and one wrong cell is the only finding."""
    assert checked(lines).clean
    spoilt = [list(line) for line in lines]
    places = len(lines[r][c].partition(".")[2])
    spoilt[r][c] = rounded(Fraction(lines[r][c]) + 30, places)
    assert found(checked(spoilt)) == [(r, c, lines[r][c])]


def test_the_interest_is_rounded_and_the_payment_is_not():
    rate = Fraction(1, 300)
    assert_checked(worked(25_000, rate, 36, lambda _: level_payment(25_000, rate, 36)), 9, 4)


def test_whole_sums_that_hide_their_cents():
    rate = Fraction(1, 240)
    payment = cents(level_payment(20_000, rate, 36))
    assert_checked(worked(20_000, rate, 36, lambda _: payment, shown=lambda x: rounded(x, 0)), 9, 4)


@pytest.mark.parametrize("carried", [cents, Fraction])
def test_equal_parts_of_the_principal_with_hidden_places(carried):
    lines = worked(10_000, Fraction(3, 200), 9, lambda x: x + Fraction(10_000, 9), carried)
    assert_checked(lines, 4, 2)


def test_ties_that_go_either_way():
    halves = iter([0, 1, 1, 0, 0, 1, 0, 1, 1, 0])

    def either_way(tie):
        return cents(tie) - next(halves) * CENT

    assert checked(worked(20_001, Fraction(1, 200), 10, lambda x: x + 1502, either_way)).clean


def with_cents_carried_on(count, slips):
    lines, owed = [["n", "Paid", "Interest", "Principal", "Balance"]], Fraction(50_000)
    for t in range(1, count + 1):
        interest = cents(owed / 200)
        owed += interest - 900 + CENT * (t in slips)
        lines.append([str(t), *(rounded(x, 2) for x in (900, interest, 900 - interest, owed))])
    return checked(lines)


def test_cents_that_hidden_places_could_leave_are_unchecked():
    errata = with_cents_carried_on(40, (9, 30))
    assert (errata.findings, [x["row"] - 1 for x in errata.data()["unchecked"]]) == ([], [9, 30])
    assert "2 unchecked cells" in errata.verdict


@pytest.mark.parametrize("count", [8, 40])
def test_a_lone_cent_that_is_carried_on_cannot_be_told_from_hidden_places(count):
    errata = with_cents_carried_on(count, (4,))
    (cell,) = errata.data()["unchecked"]
    assert (errata.findings, errata.clean, cell["row"] - 1, cell["column"] - 1) == ([], False, 4, 4)
    assert "cannot be told from places that are not shown" in cell["reason"]


@pytest.mark.parametrize(
    ("later", "given", "wrong"),
    [
        ("9", "9%", []),
        ("9", "0.75%", []),
        ("9", "8.9%", [(2, "i = 9%")]),
        ("9", "0.7%", [(2, "i = 0.75%")]),
        ("9.5", "9%", [(14, "i = 9.5%")]),
        (
            "27",
            "9%",
            [(14, "i = 27%")],
        ),  # 2.25% is a quarter of 9%, but the first rate was a twelfth.
        ("9.5", None, []),
    ],
)
def test_the_users_rate_is_a_claim_about_every_row(later, given, wrong):
    rates = {1: Fraction(9, 1200)} | ({13: Fraction(later) / 1200} if later != "9" else {})
    lines, _ = printed(ledger(24_000, rates, 24, EACH), "plain")
    Path("loan.csv").write_text("\n".join(map(",".join, lines)))
    errata = tablegen.check("loan.csv", rate=given)
    assert [(x["row"], x["correct"]) for x in errata.findings] == wrong
    assert ("a new rate at period 13" in str(errata)) == (later != "9")
    assert ("9% was taken as 0.75% a period" in str(errata)) == (later + "%" == given == "9%")


@pytest.mark.parametrize("is_below", [True, False])
def test_a_row_for_each_year_is_a_total(is_below):
    rows = ledger(20_000, {1: Fraction(1, 240)}, 30, EACH)
    lines = [["Month", "Interest", "Principal", "Balance"]]
    for year, some in (
        (2031, rows[:5]),
        (2032, rows[5:17]),
        (2033, rows[17:29]),
        (2034, rows[29:]),
    ):
        roles = ("interest", "principal", "balance")
        months = [[f"Month {rows.index(x) + 1}", *(rounded(x[k], 2) for k in roles)] for x in some]
        sums = (rounded(sum(x[k] for x in some), 2) for k in roles[:2])
        summary = [str(year), *sums, months[-1][-1]]
        lines += [*months, summary] if is_below else [summary, *months]
    assert_checked(lines, 3, 1)
    assert_checked(lines, [x[0] for x in lines].index("2032"), 1)


@pytest.mark.parametrize("convention", CONVENTIONS)
def test_rows_that_are_left_out_between_dates(convention):
    lines, _ = printed(ledger(90_000, {1: Fraction(1, 200)}, 120, convention), "dated")
    assert_checked([*lines[:6], ["..."] * 5, *lines[-4:]], 3, 2)


def test_a_bond_at_a_discount_and_at_a_premium():
    def bond(price, rate):
        return worked(price, rate, 10, lambda _: 4000, lambda x: Fraction(rounded(x, 0)), str)

    assert_checked([[x.lstrip("-") for x in line] for line in bond(92_278, Fraction(1, 20))], 5, 2)
    heads, *rows = bond(108_530, Fraction(3, 100))
    rows = [[*x[:4], str(int(x[4]) - 100_000), x[4]] for x in rows]
    errata = checked(
        [[*heads[:4], "Premium", heads[4]], ["0", "", "", "", "8530", "108530"], *rows]
    )
    assert (errata.cells, errata.findings, len(errata.data()["unchecked"])) == (52, [], 0)


@pytest.mark.parametrize("carried", [cents, Fraction])
def test_a_sinking_fund_and_a_sum_left_to_grow(carried):
    rate = Fraction(1, 25)
    deposit = carried(level_payment(10_000, rate, 12) / (1 + rate) ** 12)
    fund = worked(0, rate, 12, lambda _: -deposit, carried, lambda x: rounded(abs(x), 2))
    assert_checked(fund, 5, 2)
    assert_checked([x[::2] for x in worked(5000, rate, 12, lambda _: 0, carried)], 5, 2)


@pytest.mark.parametrize("money", ["R$ {}", "₹{}", "Rs. {}", "{} EUR", "{} zł", "CHF {}"])
def test_any_currency(money):
    rows = ledger(9000, {1: CENT}, 8, EACH)
    lines, places = printed(rows, "plain", money=lambda x: money.format(rounded(x, 2)))
    Path("loan.md").write_text("\n".join(map(" | ".join, lines)), encoding="utf-8")
    errata = tablegen.check("loan.md")
    assert (errata.clean, errata.cells) == (True, len(places))


def test_whole_sums_are_not_read_to_three_places():
    lines = worked(900_000, CENT, 8, lambda _: 20_000, round, lambda x: f"{int(x):,}")
    right, lines[4][2] = lines[4][2], "8,111"
    assert found(checked(lines)) == [(4, 2, right.replace(",", ""))]


@pytest.mark.parametrize("layout", ["plain", "no payment", "both balances"])
def test_a_gross_misprint_in_the_first_row_or_the_last(layout):
    lines, places = printed(ledger(45_000, {1: Fraction(3, 200)}, 10, EACH), layout)
    names = LAYOUTS[layout].split()
    for r, c in places:
        if r in (1, 10) and names[c] == "principal":
            assert_checked(lines, r, c)


def test_a_prepayment_in_a_row_of_its_own_and_a_row_of_averages():
    before = worked(15_000, CENT, 6, lambda _: 700)
    owed = Fraction(before[-1][-1]) - 2000
    after = [[str(int(x[0]) + 6), *x[1:]] for x in worked(owed, CENT, 6, lambda _: 700)[1:]]
    lines = [*before, ["Extra", "2000.00", "0.00", "2000.00", rounded(owed, 2)], *after]
    assert_checked([*lines, ["Average", "800.00", "101.23", "698.77", ""]], 9, 2)


@pytest.mark.parametrize("first", [1, 7, 18])
def test_another_rate_for_two_rows_is_no_misprint(first):
    rates = {1: CENT, first: Fraction(1, 80), first + 2: CENT}
    errata = checked(printed(ledger(15_000, rates, 20, EACH), "plain")[0])
    assert (errata.findings, [x["row"] - 1 for x in errata.data()["unchecked"]]) == (
        [],
        [first, first + 1],
    )


def test_a_payment_is_not_blamed_for_a_fee_that_varies():
    rows = ledger(15_000, {1: CENT}, 12, EACH)
    for row in rows:
        row["fee"] = cents(row["interest"] * Fraction(16, 100))
        row["all"] = row["payment"] + row["fee"]
    rows[5]["fee"] += 3
    errata = checked(printed(rows, "escrow")[0])
    assert found(errata) == [(6, 0, None)]  # The row is certain, and the cell is not.


@pytest.mark.parametrize("column", range(5))
def test_a_figure_too_large_for_any_loan_is_no_crash(column):
    lines, _ = printed(ledger(15_000, {1: CENT}, 12, NOTHING), "plain")
    lines[5][column] = "1e400"
    assert not column or not checked(lines).clean
    assert checked(lines).cells >= 47


def plain(count=24, rate=Fraction(1, 200)):
    return printed(ledger(50_000, {1: rate}, count, EACH), "plain")[0]


def unchecked(lines):
    errata = checked(lines)
    assert errata.findings == []
    return [(x["row"] - 1, x["reason"].split(",")[0]) for x in errata.data()["unchecked"]]


def test_a_schedule_that_runs_across_the_page():
    lines = [list(x) for x in zip(*plain(12), strict=True)]
    for line, name in zip(lines, ["Year", "Paid", "Interest", "Repaid", "Owed"], strict=True):
        line[0] = name
    assert_checked(lines, 2, 5)


def test_a_payment_outside_the_columns():
    before = worked(15_000, CENT, 6, lambda _: 700)
    before[-1][-1] = rounded(Fraction(before[-1][-1]) - 2000, 2)
    after = worked(Fraction(before[-1][-1]), CENT, 6, lambda _: 700)[1:]
    lines = [*before, *([str(int(x[0]) + 6), *x[1:]] for x in after)]
    assert unchecked(lines) == [(6, "the balance jumps")]


def test_a_yearly_fee_that_only_the_payment_shows():
    lines = plain(36)
    for row in (6, 18, 30):
        lines[row][1] = rounded(Fraction(lines[row][1]) + 35, 2)
    assert unchecked(lines) == [(x, "several rows are out in the same way") for x in (6, 18, 30)]


def test_a_remainder_that_is_written_off():
    lines = worked(1000, CENT, 12, lambda _: Fraction(8890, 100))
    lines[-1][-1] = "0.00"
    assert unchecked(lines) == [(12, "the last row does not add up")]


def test_a_first_period_of_odd_length():
    first = worked(20_000, Fraction(13, 1000), 1, lambda _: 900)
    rest = worked(Fraction(first[1][-1]), CENT, 14, lambda _: 900)[1:]
    lines = [*first, *([str(int(x[0]) + 1), *x[1:]] for x in rest)]
    assert unchecked(lines) == [(1, "the period seems to be of another length")]


def test_a_total_for_the_year_to_date_starts_again():
    lines = plain(36)
    for at, line in enumerate(lines[1:], 1):
        line.append(
            rounded(sum(Fraction(x[2]) for x in lines[(at - 1) // 12 * 12 + 1 : at + 1]), 2)
        )
    assert_checked(lines, 17, 5)


@pytest.mark.parametrize("shown", ["{:.2f}%", "{:.2f}"])
def test_a_column_of_rates_that_change_every_row(shown):
    chance, owed = random.Random(1), Fraction(80_000)
    lines = [["n", "Rate", "Paid", "Interest", "Principal", "Balance"]]
    for t in range(1, 25):
        rate = Fraction(chance.randint(300, 700), 100)
        interest = cents(owed * rate / 1200)
        owed += interest - 900
        lines.append(
            [
                str(t),
                shown.format(float(rate)),
                *(rounded(x, 2) for x in (900, interest, 900 - interest, owed)),
            ]
        )
    assert_checked(lines, 7, 3)


def test_a_monthly_rate_that_is_cut_short_in_its_column():
    lines = [[*x, "0.42%"] for x in plain(rate=Fraction(1, 240))]
    lines[0][-1] = "Rate"
    assert (checked(lines).clean, checked(lines).cells) == (True, 120)


def test_insurance_on_the_balance():
    lines = plain()
    for before, line in zip([["50000"], *lines[1:]], lines[1:], strict=False):
        line.insert(1, rounded(Fraction(before[-1]) * Fraction(35, 100_000), 2))
    lines[0].insert(1, "Insurance")
    assert checked(lines).clean


def test_a_mistyped_period():
    lines = plain()
    lines[7][0] = "1"
    assert found(checked(lines)) == [(7, 0, "7")]


def test_a_letter_for_a_digit():
    lines = plain()
    right, lines[1][2] = lines[1][2], "25O.00"
    assert found(checked(lines)) == [(1, 2, right)]


def test_years_straight_above_their_months():
    months = plain(36)
    years = [
        [
            str(k + 1),
            *(rounded(sum(Fraction(x[c]) for x in some), 2) for c in (1, 2, 3)),
            some[-1][4],
        ]
        for k, some in enumerate(months[k : k + 12] for k in (1, 13, 25))
    ]
    assert_checked([months[0], *years, *months[1:]], 2, 2)


def test_a_flow_times_its_factor_and_their_running_total():
    chance, lines = random.Random(2), [["Year", "Flow", "Factor", "Value", "So far"]]
    so_far = 0
    for n in range(1, 11):
        flow = chance.randint(100, 900)
        so_far += (value := cents(flow / Fraction(106, 100) ** n))
        lines.append(
            [
                str(n),
                str(flow),
                rounded(Fraction(100, 106) ** n, 4),
                rounded(value, 2),
                rounded(so_far, 2),
            ]
        )
    assert checked(lines).cells == 40
    assert_checked(lines, 4, 3)


@pytest.mark.parametrize("written", [lambda t: str(45_000 + 30 * t), lambda t: f"{2020 + t}0115"])
def test_dates_that_look_like_numbers(written):
    lines = [[*x, written(t)] for t, x in enumerate(plain(12))]
    lines[0][-1] = "Due date"
    assert_checked(lines, 4, 2)


def test_a_gap_and_a_word_among_the_figures_are_named():
    lines = plain()
    lines[4][1], lines[9][1] = "", "see note"
    data = checked(lines).data()
    assert ([x["row"] for x in data["blank"]], [x["row"] for x in data["unreadable"]]) == (
        [5],
        [10],
    )


def test_several_loans_under_repeated_heads():
    first, second = (plain(12, rate) for rate in (Fraction(1, 100), Fraction(7, 600)))
    lines = [
        [name if k else "Loan", *x]
        for name, loan in (("Boat", first), ("Van", second))
        for k, x in enumerate(loan)
    ]
    errata = checked(lines)
    assert (errata.clean, errata.cells) == (True, 96)
    assert errata.data()["conclusions"][0]["i"] == ["0.01", "0.011666666667"]


def test_a_period_with_some_days_at_each_of_two_rates():
    rates = {1: CENT, 9: Fraction(11, 1000), 10: Fraction(1, 80)}
    lines, _ = printed(ledger(15_000, rates, 20, EACH), "plain")
    assert unchecked(lines) == [(9, "the rate seems to change for a row or two")]


def test_interest_that_only_its_running_total_is_tied_to():
    lines, _ = printed(ledger(15_000, {1: CENT}, 20, EACH), "template")
    assert_checked([[x[0], x[2], *x[6:]] for x in lines], 7, 3)


def test_a_run_of_rows_under_another_rule_is_unchecked():
    lines = plain(36)
    for row, fee in ((11, 1723), (12, 2051), (13, 1468)):
        lines[row][1] = rounded(Fraction(lines[row][1]) + fee * CENT, 2)
    assert unchecked(lines) == [
        (x, "these cells seem to follow another rule") for x in (11, 12, 13)
    ]


def test_two_slips_in_rows_that_follow_each_other_are_both_found():
    lines = plain(36)
    right = [lines[11][3], lines[12][3]]
    lines[11][3], lines[12][3] = "7" + right[0][1:], "9" + right[1][1:]
    assert found(checked(lines)) == [(11, 3, right[0]), (12, 3, right[1])]


@pytest.mark.parametrize(
    ("heads", "columns"),
    [
        ("Payment Interest Principal Balance", []),
        ("Payment Principal Interest Balance", [3]),
        ("Principal Interest Payment Balance", [2]),
        ("Payment Interest Repaid Principal", []),
    ],
)
def test_each_head_must_agree_with_the_part_that_its_column_plays(heads, columns):
    errata = checked([["No", *heads.split()], *plain()[1:]])
    assert (errata.findings, errata.clean) == ([], not columns)
    assert [x["column"] for x in errata.data()["unchecked"]] == columns


def test_a_rule_of_hashes_is_no_error_cell():
    assert checked([["######", "Our loan", "######"], [], *plain()]).clean


def test_a_row_of_averages_between_two_periods():
    lines = plain()
    lines.insert(13, ["Average", "2216.03", "193.47", "2022.51", "37001.10"])
    errata = checked(lines)
    assert (errata.findings, errata.cells, errata.data()["unchecked"]) == ([], 96, [])


@pytest.mark.parametrize(
    ("gaps", "reason"),
    [((0, 5), "it is a unit out"), ((900, 900), "these cells seem to follow another rule")],
)
def test_totals_that_may_have_been_worked_in_another_way(gaps, reason):
    lines, _ = printed(ledger(50_000, {1: Fraction(1, 200)}, 24, EACH), "plain", totals=True)
    for column, gap in enumerate(gaps, 1):
        lines[-1][column] = rounded(Fraction(lines[-1][column]) + gap * CENT, 2)
    assert set(unchecked(lines)) == {(25, reason)}


def test_half_of_a_balance_is_interest_only_under_that_head():
    lines = worked(90_000, Fraction(1, 2), 9, lambda _: 46_000)
    assert checked(lines).clean
    assert "schedule" not in checked([["n", "P", "Q", "R", "S"], *lines[1:]]).formulas


def test_a_column_headed_interest_that_follows_no_balance_makes_no_loan():
    lines = plain()
    for t, line in enumerate(lines[1:]):
        line[2] = f"{t * t * 37 % 400 + 1}.00"
        line[1] = rounded(Fraction(line[2]) + Fraction(line[3]), 2)
    assert "schedule" not in checked(lines).formulas
