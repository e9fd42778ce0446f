"""The figures that the look-up box computes in Chromium, held to `eval` and `table`."""

import json
import random
import re
from dataclasses import replace
from urllib.parse import urlencode

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from sweeps import only_in_ci, sample, sweep

from tablegen.books.book_file import checked_book
from tablegen.books.compose import compute
from tablegen.books.presets import PRESETS
from tablegen.books.source import load_source
from tablegen.errors import NoLimitError, NoValueError
from tablegen.formula.evaluate import round_cell
from tablegen.render.figures import styled
from tablegen.render.templates import Templates
from tablegen.render.translations import Words
from tablegen.site.book_folders import entry
from tablegen.site.brand import Brand
from tablegen.site.pages import book_pages, front_files
from tablegen.tables.axes import read_value
from tablegen.tables.layout import parts

PHONE = {"width": 375, "height": 700}
READ_TABLES = """async () => {
  const section = document.querySelector(".computed");
  while (section.ariaBusy === "true") await new Promise((resume) => setTimeout(resume));
  return [...section.querySelectorAll("tbody")].map((body) =>
    [...body.rows].map((row) => [...row.querySelectorAll("td")].map((cell) => cell.textContent)));
}"""


def publish(folder, tables, top=""):
    """A site with one book, and none of its downloads. Each table is a dict of its keys."""

    def toml(x):
        if isinstance(x, dict):
            return "{" + ", ".join(f"{key} = {toml(value)}" for key, value in x.items()) + "}"
        return f"[{', '.join(map(toml, x))}]" if isinstance(x, list) else json.dumps(x)

    (folder / "b").mkdir()
    tables = [{"rates": "4%, 5%", "terms": "1, 2", **table} for table in tables]
    (folder / "b.toml").write_text(f"format = 1\ntables = {toml(tables)}\n{top}", "utf-8")
    book = checked_book(load_source(folder / "b.toml"))
    computed = compute(book)
    files = {f"b/{name}": x for name, x in book_pages("b", computed, Templates(), report=False)}
    for name, content in (
        files | front_files({"b": entry(book)}, Templates(), False, Brand())
    ).items():
        (folder / name).write_bytes(content)
    return computed


def computed_at(page, folder, table, rate="", term=""):
    query = urlencode({"table": table, "rate": rate, "term": term})
    page.goto(f"{(folder / 'index.html').as_uri()}?{query}")
    return page.evaluate(READ_TABLES)


def look_up(page, rate, term=""):
    page.locator("[name=rate]").fill(rate)
    page.locator("[name=term]").fill(term)
    page.keyboard.press("Enter")


def tabulated(part, style, rate, term):
    """The page as it would be printed at that rate and term, and its panel."""
    asked = {"i": rate and f"{rate}%", "n": term}
    axes = {**part.plan.axes, **{name: (x,) for name, x in part.fixed.items()}}
    axes |= {k: (read_value(k, text),) for k, text in asked.items() if text and k in axes}
    plan = replace(part.plan, axes=axes)
    found = [
        x.table for x in parts(plan, plan.grids(), Words(style)) if x.quantity is part.quantity
    ]
    return [
        [
            [
                styled(x, style)
                for x, column in zip(row, t.columns, strict=True)
                if not column.is_stub
            ]
            for row in t.rows
        ]
        for t in (*found, found[0].panel)
        if t
    ]


def check_every_table(page, folder, book, questions):
    """Returns how many cells were compared. The last page of each table stands for the rest."""
    lasts = {(id(x.plan), id(x.quantity)): name for name, x in book.parts.items()}
    cells = 0
    for name in lasts.values():
        for rate, term in questions():
            expected = tabulated(book.parts[name], book.document.style, rate, term)
            assert computed_at(page, folder, name, rate, term) == expected, (name, rate, term)
            cells += sum(len(row) for table in expected for row in table)
    return cells


@only_in_ci
@pytest.mark.parametrize("preset", sweep(PRESETS, "actuarial", "damages"))
def test_every_table_of_a_preset_at_new_rates_and_terms(site, new_page, preset):
    seeded = random.Random(preset)

    def questions():
        rate = f"{seeded.uniform(-3, 30):.3f}"
        return [("0", ""), (rate, ""), ("", f"{seeded.uniform(0, 60):.2f}"), ("", "inf")]

    book = compute(checked_book(load_source(preset)))
    assert check_every_table(new_page(), site / preset, book, questions) > 300


LAYOUTS = [
    {"layout": "by-rate", "constants": ["i/i_m(m=12)", "delta"]},
    {"layout": "by-formula"},
    {"down": "i", "across": "n"},
    {"down": "m", "across": "i, formula"},
    {"down": "n", "across": "formula, i"},
    {"down": "formula", "across": "m"},
    {"down": "k", "across": "n, formula"},
]


@only_in_ci
@pytest.mark.parametrize("style", sweep(['language = "de"\ngrouping = "."', 'grouping = " "']))
def test_every_layout_with_a_variable_and_the_books_own_marks(tmp_path, new_page, style):
    columns = ["k*a_m", {"formula": "1000*s", "digits": 7, "label": "<b>"}, "-d"]
    tables = [{"columns": columns, "with": {"k": "1000, 2500"}, **layout} for layout in LAYOUTS]
    book = publish(tmp_path, tables, f'm = "2, inf"\n{style}')
    page = new_page()
    questions = [("4.25", "10.5"), ("0", ""), ("", "3")]
    assert check_every_table(page, tmp_path / "b", book, lambda: questions) > 100
    expect(page.locator(".computed b")).to_have_count(0)


FORMULAS = """(1+i)^n v^n a s adue sdue 1/a 1/s a_m s_m adue_m abar sbar Ia Da Is Ia_m Ima_m Ibarabar
A/G P/G i/i_m d/d_m i/delta 1/a-1/s Ga(g=j) PMT(j,n,1000) round(1000*v^n,2) abs(i-j) ln(1+i)*exp(-n)
(1-v^n)/i ((1+i)^n-1-n*i)/i^2 m*((1+i)^(1/m)-1) (1+i)^((1-1/m)/2)-i/i_m a/n 1/i abs(i)/i (i-j)^n
sqrt(i) sum(t*v^t,t,1,n) (1/m)/(1/m+i) n*v^n s/(1+i)^n n^i (1+1/m)^m*i""".split()  # noqa: SIM905


def evaluated(quantity, cell):
    """What `eval` prints, a dash where there is no value, and ? where it finds none."""
    used = {name: cell[name] for name in quantity.expr.names}
    try:
        return str(round_cell(quantity.expr, used, quantity.rounding)).replace("-", "−")
    except NoValueError as reason:
        return "?" if isinstance(reason, NoLimitError) else "—"


@pytest.mark.parametrize(
    ("rule", "kind", "extent", "m"),
    sweep(
        [
            ("half-up", "effective", {"places": 3}, "2"),
            ("half-even", "effective", {"places": 3}, "inf"),
            ("down", "effective", {"digits": 5}, "1"),
            ("up", "nominal:12", {"places": 8}, "4"),
            ("half-even", "discount", {"digits": 2}, "12"),
            ("down", "force", {"places": 30}, "1/2"),
        ]
    ),
)
def test_seeded_cells_agree_with_eval(tmp_path, new_page, rule, kind, extent, m):
    seeded = random.Random(rule + kind)
    terms = f"0, 0.5, 1, 2, {seeded.uniform(2, 9):.2f}, {seeded.randint(10, 60)}, inf"
    table = {"columns": FORMULAS, "with": {"j": "3%"}, "down": "n", "across": "formula", **extent}
    top = f'rounding = "{rule}"\nrate_kind = "{kind}"\nm = "{m}"'
    ((name, part),) = publish(
        tmp_path, [table | {"rates": "7%", "terms": terms}], top
    ).parts.items()
    page, cells, unsure = new_page(), 0, []
    for rate in ["0", "15", "21", *(f"{seeded.uniform(*x):.3f}" for x in [(-20, 0), (0, 60)])]:
        (rows,) = computed_at(page, tmp_path / "b", name, rate)
        for n, row in zip(part.plan.axes["n"], rows, strict=True):
            cell = {**part.fixed, "i": read_value("i", f"{rate}%"), "n": n}
            for quantity, shown in zip(part.plan.columns, row, strict=True):
                expected, where = evaluated(quantity, cell), (quantity.formula.source, rate, n)
                assert shown in (expected, "?"), where
                unsure += [where] * (shown != expected)
                cells += 1
    assert cells > 1500
    assert len(unsure) < cells / 100, unsure


@pytest.mark.parametrize(
    ("rule", "expected"),
    sample(
        [
            ("half-up", ["1.323", "0.976563", "1.1", "1", "24.9", "1", "0.3"]),
            ("half-even", ["1.322", "0.976562", "1.1", "1", "24.9", "0", "0.2"]),
            ("down", ["1.322", "0.976562", "1.1", "1", "24.8", "0", "0.2"]),
            ("up", ["1.323", "0.976563", "1.1", "2", "24.9", "1", "0.3"]),
        ]
    ),
)
def test_ties_get_their_digits(tmp_path, new_page, rule, expected):
    # At 15%: 1.3225, 0.9765625, 1.1, a hair above 1, a hair below 24.9, 0.5 and 0.25.
    places = {
        "(1+i)^2": 3,
        "1/(0.874+i)": 6,
        "(1.06+i)^0.5": 1,
        "1+v^100000": 0,
        "24.9-v^100000": 1,
        "sqrt(i)*sqrt(i)/0.3": 0,
        "ln(exp(i))+0.1": 1,
    }
    columns = [{"formula": formula, "places": count} for formula, count in places.items()]
    (name,) = publish(tmp_path, [{"columns": columns}], f'rounding = "{rule}"').parts
    assert computed_at(new_page(), tmp_path / "b", name, "15") == [[expected]]


def test_what_cannot_be_decided_gets_no_digit(tmp_path, new_page):
    # The second is exactly a half, but only algebra that the browser lacks can show it.
    columns = ["integral(v^t, t, 0, 2)", "ln(6+6*i)-ln(2+2*i)-ln(3)+0.5", "ln(-i)", "i"]
    (name,) = publish(tmp_path, [{"columns": columns, "places": 0}]).parts
    page = new_page()
    assert computed_at(page, tmp_path / "b", name, "250") == [[["?", "?", "—", "3"]]]
    expect(page.locator(".computed")).to_contain_text("cannot be certain here")
    expect(page.locator(".computed")).to_contain_text("there is no value")


@only_in_ci
def test_huge_input_is_answered_or_refused(site, new_page):
    page, book = new_page(), site / "actuarial"
    (row,), _ = computed_at(page, book, "rate-4", "4", "1e9")
    assert row[:5] == ["…", "0.00000", "…", "25.0000", "650.0000"]
    (row,), _ = computed_at(page, book, "rate-4", "4", "1e999")
    assert row[:5] == ["?", "0.00000", "?", "25.0000", "650.0000"]
    (row,), _ = computed_at(page, book, "rate-4", "1e-999", "10.5")
    assert row[:4] == ["1.00000", "1.00000", "10.5000", "10.5000"]
    for rate, term, message in [
        ("9" * 100_000, "1", "Type the rate as a number"),
        ("1e999999999", "1", "Type the rate as a number"),
        ("inf", "1", "Type the rate as a number"),
        ("1/0", "1", "Type the rate as a number"),
        ("-100", "1", "A rate of −100% leaves nothing"),
        ("4", "-1", "0 or more"),
        ("4", "5%", "Type the term as a number"),
        ("4", "1,000", "Type the term as a number"),
    ]:
        look_up(page, rate, term)
        expect(page.get_by_role("status")).to_contain_text(message)
    page.goto((book / "index.html").as_uri() + "?table=gone&rate=4")
    expect(page.get_by_role("status")).to_contain_text("not here")


def test_a_rate_a_hair_from_a_printed_one_is_not_taken_for_it(site, new_page):
    page = new_page()
    page.goto((site / "actuarial/rate-4.html").as_uri())
    look_up(page, "4.00000000000000000001", "10")
    expect(page.locator(".computed h2")).to_contain_text("4.00000000000000000001%")


@pytest.mark.parametrize("options", sweep([{"viewport": PHONE, "color_scheme": "dark"}, {}]))
def test_from_the_front_page_to_an_address_that_can_be_shared(site, new_page, options):
    page = new_page(**options)
    page.goto((site / "index.html").as_uri())
    expect(page.get_by_label("Term", exact=True)).to_be_visible()  # One book calls it "Years".
    page.get_by_label("Book").select_option("irs")
    page.locator("[name=group]").select_option("Table B")
    look_up(page, "4¼", "10")
    page.wait_for_url("**/irs/index.html?table=table-b-0.2&rate=4.25&term=10")
    other = new_page(**options)
    other.goto(page.url)
    expect(other.locator(".computed tbody td")).to_have_text(["8.0109", "0.340463", "0.659537"])
    expect(other.get_by_text("Computed, not printed")).to_be_in_viewport()
    assert other.evaluate("document.documentElement.scrollWidth <= innerWidth")
    found = Axe().run(other, options={"preload": False}).response["violations"]
    assert [x["id"] for x in found if x["impact"] in ("serious", "critical")] == []
    other.locator(".computed").get_by_role("link", name="4.2%").click()
    other.wait_for_url("**/table-b-4.2.html#n-10")


@pytest.mark.parametrize(
    ("language", "badge"), sweep([("de", "Berechnet"), ("es", "Calculado"), ("fr", "Calculé")])
)
def test_other_languages_and_the_decimal_comma(tmp_path, new_page, language, badge):
    publish(tmp_path, [{"columns": ["a", "v^n"], "places": 4}], f'language = "{language}"')
    page = new_page()
    page.goto((tmp_path / "index.html").as_uri())
    look_up(page, "4,25 %", "10")
    expect(page.locator(".computed .badge")).to_contain_text(badge)
    expect(page.locator(".computed tbody td")).to_have_text(["8,0109", "0,6595"])
    expect(page.locator("[name=rate]")).to_have_value("4,25")


def test_a_book_from_the_first_release_still_finds_its_printed_rows(tmp_path, new_page):
    publish(tmp_path, [{"columns": ["a", "s"]}])
    index = [
        {"page": f"rate-{x}.html", "group": "Rates", "runs": "page", "rates": [f"{x}%"]}
        | {"terms": ["1", "2"]}
        for x in (4, 5)
    ]
    (tmp_path / "b/lookup.js").write_text(f"window.tablegenPages = {json.dumps(index)};\n")
    page = new_page()
    for start in ("index.html", "b/rate-4.html"):
        page.goto((tmp_path / start).as_uri())
        look_up(page, "4.25", "2")
        expect(page.get_by_role("status")).to_contain_text("no rate of 4.25. Nearest: 4% and 5%")
        look_up(page, "5", "2")
        page.wait_for_url(re.compile(r"/b/rate-5\.html#n-2$"))
