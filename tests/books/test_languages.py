import re
import tomllib

import openpyxl
import pypdf
import pytest
from support import command, compile_latex, pdf_text
from sweeps import sweep

from tablegen.arithmetic.rounding import RULES, Rounding
from tablegen.books.book_file import checked_book
from tablegen.books.compose import compute
from tablegen.books.presets import PRESETS
from tablegen.books.source import load_source
from tablegen.document import Style
from tablegen.render.templates import Templates
from tablegen.render.translations import Words, language_file
from tablegen.site.book_folders import entry
from tablegen.site.brand import Brand
from tablegen.site.pages import book_pages, front_files

BOOK = """format = 1
preface = "..."
rates = "3.5%"
terms = "0..3"
rate_kind = "nominal:12"
with = { g = "1%" }
[[tables]]
columns = ["1/a", "Ga", { formula = "s", places = 20 }]
across = "formula"
constants = ["d"]
"""
OTHERS = ["de", "es", "fr"]
ENGLISH = re.compile(
    r"\b(the|of|is|and|rate|term|values?|exact values|contents|about|download|next|look up)\b",
    re.IGNORECASE,
)


def texts(value, key=""):
    if isinstance(value, dict):
        return [x for k, item in value.items() for x in texts(item, key if key == "words" else k)]
    if isinstance(value, list):
        return [x for item in value for x in texts(item, key)]
    return (
        [value]
        if key in ("title", "subtitle", "preface", "label", "note", "term_label", "words")
        else []
    )


@pytest.mark.parametrize("language", OTHERS)
def test_every_phrase_and_preset_is_translated(language):
    english, own = Words(Style()).phrases, Words(Style(language=language)).phrases
    assert [key for key in english if own[key] == english[key]] in ([], ["notation"])
    for key, phrase in english.items():
        assert set(re.findall(r"\{\w+\}", own[key])) <= set(re.findall(r"\{\w+\}", phrase))
    used = {x for path in PRESETS.values() for x in texts(tomllib.loads(path.read_text("utf-8")))}
    assert used == set(language_file(language)["presets"])


@pytest.mark.parametrize("language", sweep(OTHERS))
def test_a_book_has_no_english_in_any_format(language, here):
    (here / "b.toml").write_text(f'language = "{language}"\n{BOOK}')
    for ending in ("pdf", "tex", "xlsx"):
        assert command("build", "b.toml", "-o", f"{ending}.{ending}").status == 0
    pdfs = [here / "pdf.pdf", compile_latex(here / "tex.tex")]
    assert [pypdf.PdfReader(x).root_object["/Lang"] for x in pdfs] == [language] * 2
    sheets = openpyxl.load_workbook("xlsx.xlsx").worksheets
    shown = [*map(pdf_text, pdfs), *(f"{x.title} {list(x.values)}" for x in sheets)]
    book = checked_book(load_source("b.toml"))
    pages = dict(book_pages("b", compute(book), Templates(), report=True))
    pages["front.html"] = front_files({"b": entry(book)}, Templates(), True, Brand())["index.html"]
    for page in (x.decode() for name, x in pages.items() if name.endswith(".html")):
        assert f'<html lang="{language}">' in page
        shown += [re.sub("<[^>]*>", " ", page), *re.findall('aria-label="(.*?)"', page)]
    assert ENGLISH.findall(" ".join(shown)) == []
    assert "3,5" in shown[0]


def test_a_user_can_replace_phrases_and_so_add_a_language(here):
    words = (
        '[words]\nContents = "Indice <1>"\nrules.half-up = "al più vicino"\nmeanings.g = "crescita"'
    )
    (here / "b.toml").write_text(f'language = "it"\n{BOOK}{words}', encoding="utf-8")
    command("build", "b.toml", "-o", "b.pdf")
    text = pdf_text(here / "b.pdf")
    assert [x for x in ("Indice <1>", "once, al più vicino.", "crescita") if x not in text] == []
    assert pypdf.PdfReader("b.pdf").root_object["/Lang"] == "it"


def test_a_preset_is_translated_when_built_by_name(here):
    command("build", "accounting", "--language=de", "-o", "b.txt")
    text = (here / "b.txt").read_text(encoding="utf-8")
    assert ENGLISH.findall(text) == []
    assert "9.100,438" in text  # 1.2^50


@pytest.mark.parametrize("rule", RULES)
def test_english_states_a_rule_as_commands_do(rule):
    for rounding in (Rounding(1, rule), Rounding(4, rule, significant=True)):
        assert Words(Style()).rounding([rounding]) == rounding.statement()


@pytest.mark.parametrize(("language", "grouping"), [("de", "."), ("fr", " ")])
def test_init_writes_a_preset_in_the_language(language, grouping, here):
    assert command("init", "mortgage", "--language", language).status == 0
    book, phrases = (
        checked_book(load_source(here / "mortgage.toml")),
        language_file(language)["presets"],
    )
    english = tomllib.loads(PRESETS["mortgage"].read_text("utf-8"))
    written = tomllib.loads((here / "mortgage.toml").read_text("utf-8"))
    assert (book.title, written["preface"]) == (
        phrases[english["title"]],
        phrases[english["preface"]],
    )
    assert (written["language"], written["decimal_mark"], written["grouping"]) == (
        language,
        ",",
        grouping,
    )
