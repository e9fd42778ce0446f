"""Each cell gets one kind, and its value by the conventions of its sheet."""

import math
from datetime import date
from fractions import Fraction

import pytest

from tablegen import TablegenError
from tablegen.sheets.cells import Kind
from tablegen.sheets.conventions import settle
from tablegen.sheets.finder import find_tables
from tablegen.sheets.number_formats import displayed
from tablegen.sheets.periods import TimeUnit
from tablegen.sheets.sheet import NOT_CALCULATED, Line, Sheet
from tablegen.sheets.tables import TypedSheet


def typed(*rows, mark=None, order=None):
    sheet = Sheet("", [Line(k, tuple(row)) for k, row in enumerate(rows, 1) if row])
    return TypedSheet(sheet, settle(sheet, "choose one", mark, order))


def column(*texts, **given):
    source = typed(*([x] for x in texts), **given)
    return [source.cell(line, 0) for line in source.sheet.lines]


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        ("1,032.80", Kind.NUMBER, Fraction("1032.8")),
        ("(1,032.80)", Kind.NUMBER, Fraction("-1032.8")),
        ("$ 5 DR", Kind.NUMBER, -5),
        ("4.5%", Kind.NUMBER, Fraction(45, 1000)),
        ("9.5/12", Kind.NUMBER, Fraction(19, 24)),
        ("4½", Kind.NUMBER, Fraction(9, 2)),
        ("inf", Kind.NUMBER, math.inf),
        ("20240115", Kind.NUMBER, 20240115),
        ("15 Jan 2024", Kind.DATE, None),
        ("Q1 2024", Kind.DATE, None),
        ("Year 3", Kind.PERIOD, None),
        ("Total", Kind.TEXT, None),
        ("1.O5", Kind.TEXT, None),
        ("#", Kind.TEXT, None),
        ("", Kind.BLANK, None),
        ("–", Kind.BLANK, None),
        ("n/a", Kind.BLANK, None),
        ("#DIV/0!", Kind.ERROR, None),
        ("Err:502", Kind.ERROR, None),
        (NOT_CALCULATED, Kind.UNCALCULATED, None),
    ],
)
def test_kinds_and_values(text, kind, value):
    (cell,) = column(text, mark=".")
    assert (cell.kind, cell.value) == (kind, value)


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("Year 3", TimeUnit.YEAR, 3),
        ("3 Jahre", TimeUnit.YEAR, 3),
        ("FY2001", TimeUnit.YEAR, 2001),
        ("2023/24", TimeUnit.YEAR, 2023),
        ("Q1", TimeUnit.QUARTER, 1),
        ("18 months", TimeUnit.MONTH, 18),
        ("Week 7", TimeUnit.WEEK, 7),
        ("t = 2.5", TimeUnit.PERIOD, Fraction(5, 2)),
    ],
)
def test_a_period_means_the_same_as_a_time_and_as_a_key(text, unit, value):
    (cell,) = column(text)
    assert (cell.kind, cell.period, cell.key.value) == (Kind.PERIOD, (unit, value), value)


@pytest.mark.parametrize(
    ("pattern", "shown"), [("0.00", "2.35"), ("0", "2"), (";;;", "None"), ('"nil"', "None")]
)
def test_a_format_changes_what_is_shown_and_not_the_value(pattern, shown):
    (cell,) = column(displayed(2.3456, pattern), mark=",")
    assert (str(cell.shown), cell.value) == (shown, Fraction("2.3456"))


@pytest.mark.parametrize(
    ("other", "value", "is_ambiguous"),
    [
        ("2,5", "1.05", False),
        ("2.5", "1050", False),
        ("$3,000", "1050", False),
        ("2", "1.05", True),
    ],
)
def test_the_whole_sheet_settles_the_decimal_mark(other, value, is_ambiguous):
    cell, _ = column("1,050", other)
    assert (cell.value, cell.is_ambiguous) == (Fraction(value), is_ambiguous)


def test_a_sheet_with_both_marks_is_refused():
    with pytest.raises(TablegenError, match="choose one"):
        column(*["1.5", "1,5"] * 4)


@pytest.mark.parametrize(
    ("other", "order", "days"),
    [
        ("13/02/2024", None, {date(2024, 2, 1)}),
        ("02/13/2024", None, {date(2024, 1, 2)}),
        ("03/04/2024", None, {date(2024, 2, 1), date(2024, 1, 2)}),
        ("03/04/2024", "month-first", {date(2024, 1, 2)}),
    ],
)
def test_the_whole_sheet_settles_the_order_of_dates(other, order, days):
    cell, _ = column("01/02/2024", other, order=order)
    assert {x.date for x in cell.days.values()} == days


def test_a_date_in_a_title_does_not_settle_a_column():
    source = typed(["Printed", "12/25/2024"], ["01/02/2024", "5"], ["03/04/2024", "6"])
    assert len(source.cell(source.sheet.lines[1], 0).days) == 2


def test_tables_with_their_settings_heads_and_columns():
    source = typed(
        ["Sum lent", "1000"],
        ["n", "4", "5"],
        ["1", "0.9615", "0.9524"],
        ["2", "0.9246", "0.9070"],
        ["At 6%"],
        ["n", "Factor"],
        ["1", "0.9434"],
        ["2", "8900"],
        ["3", "8396"],
        ["The end"],
    )
    first, second = find_tables(source, lambda name: False)
    assert (first.titles, len(first.rows)) == (["Sum lent 1000", "n 4 5"], 2)
    assert [x.head.text for x in first.columns()] == ["n", "4", "5"]
    assert list(first.columns())[2].decimals() == ([9524, 9070], 4)
    factors = list(second.columns())[1].with_whole_parts()
    assert list(map(str, factors.numbers())) == ["0.9434", "0.8900", "0.8396"]
    assert (factors[2].place.address, second.below[0].text()) == ("B9", "The end")


def test_where_heads_are_words_every_line_with_a_value_is_a_row():
    (table,) = find_tables(typed(["Item", "Amount"], ["--", "--"], ["Cost", "-5"], ["Sale", "?"]))
    assert ([x.number for x in table.heads], [x.number for x in table.rows]) == ([1], [3, 4])
