"""The site in real Chromium, from file:// and a folder with a space in its name."""

import json
import re
from itertools import product
from urllib.parse import urldefrag

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from sweeps import IN_FULL, only_in_ci, sample, sweep

SAMPLES = [
    "index.html",
    "irs/index.html",
    "irs/table-k.html",
    "actuarial/rate-25.html",
    "engineering/notation.html",
    "damages/discount-factors.html",
    "report/index.html",
]
PHONE = {"width": 375, "height": 700}
DARK_PHONE = {"viewport": PHONE, "color_scheme": "dark"}


# Going to a page costs far more than setting it. So each is written into the one open window, with
# its own address as its base, and loads its style sheet, font and scripts from there.
SET_PAGE = """async ([address, text]) => {
  document.open();
  const loaded = new Promise((resolve) => addEventListener("load", resolve));
  document.write(text.replace("<head>", () => `<head><base href="${address}">`));
  document.close();
  await loaded;
  document.documentElement.scrollWidth; // Setting the page is what asks for its font.
  await Promise.all([...document.fonts].map((x) => x.status === "loading" && x.loaded));
  return JSON.stringify([
    [...document.links].map(a => a.href),
    [...document.querySelectorAll("[id]")].map(x => x.id),
    document.documentElement.scrollWidth,
  ]);
}"""


@only_in_ci
def test_every_link_leads_somewhere_and_every_page_fits_a_phone(site, new_page):
    page = new_page(viewport=PHONE)
    files = {path.as_uri(): path for path in site.rglob("*") if path.is_file()}
    waiting, anchors, wanted = [(site / "index.html").as_uri()], {}, set()
    # Pages that differ only in their figures are much alike, so by default one of each is visited.
    kinds = {re.sub("[-0-9.]+", "", x.removeprefix(site.as_uri())): x for x in files}
    pages = {x for x in (files if IN_FULL else kinds.values()) if x.endswith(".html")}
    page.goto(waiting[0])
    while waiting:
        if (address := waiting.pop()) in anchors:
            continue
        found = page.evaluate(SET_PAGE, [address, files[address].read_text("utf-8")])
        links, anchors[address], width = json.loads(found)
        assert width <= PHONE["width"], address
        wanted |= (targets := set(map(urldefrag, links)))
        waiting += [url for url, _ in targets if url in pages]
    assert {url for url, _ in wanted} <= set(files)
    assert [
        (url, name) for url, name in wanted if url in pages and name and name not in anchors[url]
    ] == []
    assert set(anchors) == pages


@only_in_ci
@pytest.mark.parametrize(
    ("name", "options"),
    sweep(
        product(SAMPLES, [{}, DARK_PHONE]),
        ("index.html", {}),
        ("engineering/notation.html", DARK_PHONE),
    ),
)
def test_axe_finds_nothing_serious(site, new_page, name, options):
    page = new_page(**options)
    page.goto((site / name).as_uri())
    # Left to preload style sheets, axe itself makes requests that file:// pages may not.
    found = Axe().run(page, options={"preload": False}).response["violations"]
    assert [
        (x["id"], x["nodes"][0]["html"][:200])
        for x in found
        if x["impact"] in ("serious", "critical")
    ] == []


def look_up(page, rate, term=""):
    page.get_by_label("Rate, %").fill(rate)
    page.get_by_label("Term", exact=True).fill(term)
    page.keyboard.press("Enter")


@pytest.mark.parametrize("viewport", sample([PHONE, {"width": 1280, "height": 700}]))
def test_the_look_up_shows_the_row_under_its_heads(site, new_page, viewport):
    page = new_page(viewport=viewport)
    page.goto((site / "actuarial/index.html").as_uri())
    look_up(page, "4.4", "40")
    expect(page.locator(".computed")).to_contain_text("Nearest in print: 4.5%4%")
    look_up(page, "4½", "40")
    page.wait_for_url("**/rate-4.5.html#n-40")
    expect(page.locator("tr:target")).to_contain_text("18.4016")
    expect(page.locator("tr:target > th")).to_be_in_viewport()
    expect(page.locator(".figures thead th").first).to_be_in_viewport(ratio=0.99)
    expect(page.locator("h1", has_text="4.5%")).to_be_in_viewport(ratio=0.99)

    page.goto((site / "accounting/index.html").as_uri())
    page.get_by_role("combobox").select_option(index=1)
    look_up(page, "20%", "50")
    expect(page.locator("tr:target .sought")).to_have_text("4.999")
    for part in ("tr:target .sought", "tr:target > th", "thead .sought"):
        expect(page.locator(part)).to_be_in_viewport()


def test_the_row_and_column_under_the_pointer_light_up(site, new_page):
    page = new_page()
    page.goto((site / "irs/table-b-5.html").as_uri())

    def colour(row, column):
        cell = page.locator(f"#n-{row} td").nth(column)
        return cell.evaluate("x => getComputedStyle(x).backgroundColor")

    page.locator("#n-3 td").nth(1).hover()
    assert colour(3, 0) == colour(7, 1) != colour(7, 0)


def test_it_reads_without_scripts_and_on_paper(site, new_page):
    page = new_page(java_script_enabled=False)
    page.goto((site / "actuarial/rate-4.html").as_uri())
    expect(page.get_by_role("search")).to_be_hidden()
    page.locator("a[rel=next]").first.click()
    expect(page.locator("#n-40")).to_contain_text("18.4016")
    page.emulate_media(media="print")
    expect(page.locator("header")).to_be_hidden()


def test_a_phone_shows_that_more_columns_lie_to_the_right(site, new_page):
    page = new_page(viewport=PHONE)
    page.goto((site / "actuarial/rate-4.html").as_uri())
    sign = page.get_by_text("More columns →")
    expect(sign).to_be_in_viewport()
    page.locator(".frame").first.evaluate("x => (x.scrollLeft = x.scrollWidth)")
    expect(sign).to_be_hidden()
    look_up(page, "4.4", "40")
    expect(page.locator(".computed .more")).to_be_visible()
    page.set_viewport_size({"width": 1280, "height": 700})
    expect(sign).to_be_hidden()
