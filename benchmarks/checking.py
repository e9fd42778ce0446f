"""`check` of a published table and of large ones, beside writing 600,000 cells to CSV."""

import random

import xlsxwriter
from tables import table
from timing import HERE, TABLEGEN, compare, compare_with_last_release, cost, show

PUBLISHED = HERE.parent.parent / "shared" / "published"


def ordinary_workbook(name: str) -> None:
    """Some thousands of cells that hold no interest function: pay, and stock that is written down."""
    chance = random.Random(0)
    with xlsxwriter.Workbook(name) as book:
        pay, stock = book.add_worksheet(), book.add_worksheet()
        pay.write_row(0, 0, ["No", "Grade", "Hours", *(f"Pay {x}" for x in "ABCDEFGHIJKL")])
        stock.write_row(0, 0, ["Year", *(f"Asset {x}" for x in "ABCDEFGHIJKL")])
        for row in range(1, 151):
            sums = (chance.randint(30_000, 90_000) / 100 for _ in range(12))
            pay.write_row(row, 0, [row, chance.randint(1, 5), chance.choice([35, 40]), *sums])
            stock.write_row(row, 0, [row, *(round(9000 / (row + k) ** 0.5, 2) for k in range(12))])


def run() -> None:
    writing = table("a", 6, "written.csv")
    for ending, target in (("csv", 3), ("pdf", 6)):
        if (file := PUBLISHED / f"irs-table-b.{ending}").exists():
            what = f"check IRS Table B, {ending} / 600,000 to CSV"
            compare(what, [*TABLEGEN, "check", str(file)], writing, target)
    if (file := PUBLISHED / "irs-table-b.csv").exists():
        compare_with_last_release("check IRS Table B", ["check", str(file)], 1)
        ordinary_workbook("ordinary.xlsx")
        ours, table_b = ([*TABLEGEN, "check", x] for x in ("ordinary.xlsx", str(file)))
        compare("check a workbook of other things / Table B", ours, table_b, 5)
    for layout, step in (("by-formula", "0.00125%"), ("long", "0.0032%")):  # Each is nearly 50 MB.
        cost([*table("a", 6, "large.csv", step), f"--layout={layout}"], 1)
        seconds, megabytes = cost([*TABLEGEN, "check", "large.csv"], 1)
        show(f"check 50 MB, {layout}, peak memory", megabytes, 2000, "MB", f"{seconds:.0f} s")
