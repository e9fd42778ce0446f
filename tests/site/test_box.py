"""The look-up box as a visitor meets it, and the pages on a phone."""

import zipfile

import openpyxl
import pytest
from playwright.sync_api import expect
from sweeps import sample

from tablegen.books.presets import PRESETS

PHONE = {"viewport": {"width": 375, "height": 700}, "has_touch": True}
DESKTOP = {"viewport": {"width": 1280, "height": 700}}


def look_up(page, rate, term):
    page.locator("[name=rate]").fill(rate)
    page.locator("[name=term]").fill(term)
    page.keyboard.press("Enter")


def expect_box(page, table, rate, term):
    for name, value in (("group", table), ("rate", rate), ("term", term)):
        expect(page.locator(f"[name={name}]")).to_have_value(value)
        expect(page.locator(f"[name={name}]")).to_be_in_viewport()


@pytest.mark.parametrize("device", sample([DESKTOP, PHONE]))
def test_a_first_visit_a_second_look_up_and_back(site, new_page, device):
    page = new_page(**device)
    page.goto((site / "index.html").as_uri())
    expect(page.locator(".offered")).to_contain_text(
        "Present and future value tables – Present value of 1"
    )
    page.get_by_label("Book").select_option("appraisal")
    page.locator("[name=group]").select_option("Monthly")
    expect(page.get_by_label("Months")).to_be_visible()
    look_up(page, "12", "360")
    # 1.01^360 is 35.9496413...
    expect(page.locator(".answer")).to_contain_text("Rate12%Months360Amount of 135.949641")
    expect_box(page, "Monthly", "12", "360")
    look_up(page, "12", "2")
    expect(page.locator(".answer")).to_contain_text("Amount of 11.020100")
    page.locator("[name=group]").select_option("Annual")
    look_up(page, "4.3", "2")
    expect(page.locator(".computed")).to_contain_text("1.087849")
    expect_box(page, "Annual", "4.3", "2")
    for term in ("2", "360", "360"):
        page.go_back()
        expect_box(page, "Monthly", "12", term)
    expect(page.get_by_label("Book")).to_have_value("appraisal")


def test_a_fraction_is_answered_as_typed_and_queried(site, new_page):
    page = new_page()
    page.goto((site / "actuarial/index.html").as_uri())
    look_up(page, "0.045%", "1")
    expect(page.locator(".computed")).to_contain_text("Term, in periods")
    expect(page.locator("output")).to_be_empty()
    look_up(page, "0.045", "1")
    expect(page.locator("output")).to_have_text("That is 0.045%; did you mean 4.5%?")
    expect(page.locator(".computed")).to_contain_text("1.00045")
    expect(page.locator(".computed")).to_contain_text(
        "Present value of 1 at the end of each period"
    )
    page.locator("output a").click()
    page.wait_for_url("**/rate-4.5.html#n-1")


def test_tables_are_offered_by_name(site, new_page):
    page = new_page()
    page.goto((site / "valuation/index.html").as_uri())
    assert page.locator("option").all_inner_texts()[:3] == [
        "Years' purchase: single rate",
        "Years' purchase: quarterly in advance",
        "Years' purchase: dual rate, j = 2.5%, tax = 0%",
    ]


@pytest.mark.parametrize("name", sample(["valuation/years-purchase-single-rate", "irs/table-b-5"]))
def test_the_title_never_covers_the_heads(site, new_page, name):
    page = new_page(viewport={"width": 1280, "height": 500})
    page.goto((site / f"{name}.html").as_uri())
    for top in (100, 200, 300, 600):
        page.evaluate(f"scrollTo(0, {top})")
        title, heads = (page.locator(x).bounding_box() for x in (".heading", "thead"))
        assert title["y"] + title["height"] <= heads["y"] + 1


def test_a_finger_can_hit_each_target_and_a_charts_labels_can_be_read(site, new_page):
    page = new_page(**PHONE)
    small = """xs => xs.filter(x => {
      const box = x.getBoundingClientRect();
      return box.width > 1 && Math.min(box.width, box.height) < 44;
    }).map(x => x.outerHTML)"""
    for name in ("index", "irs/index", "irs/table-b-5", "report/index"):
        page.goto((site / f"{name}.html").as_uri())
        assert page.locator("a, input, select, button").evaluate_all(small) == []
    # A chart is drawn 446 points wide, with labels of 9 points or more.
    assert page.locator("figure img").first.bounding_box()["width"] * 9 / 446 >= 11


def test_the_reports_latex_comes_with_its_charts(site):
    assert 'href="report/report.zip" download>LaTeX' in (site / "index.html").read_text("utf-8")
    with zipfile.ZipFile(site / "report/report.zip") as archive:
        source, names = archive.read("report.tex").decode(), archive.namelist()
    assert len(names) - 1 == source.count(r"\includegraphics") > 0
    assert all(f"{{{name}}}" in source for name in names[1:])


def test_a_workbooks_tabs_can_be_told_apart(site):
    tabs = {
        x: openpyxl.load_workbook(site / x / f"{x}.xlsx", read_only=True).sheetnames
        for x in PRESETS
    }
    assert [name for names in tabs.values() for name in names if name.endswith("(2)")] == []
    assert "dual rate, j = 3%, tax = 40%" in tabs["valuation"]
    assert "half-yearly" in tabs["mortgage"][1]
