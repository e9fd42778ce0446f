import codecs
import tomllib

import pytest
from support import command, refusal

from tablegen.books.book_file import checked_book
from tablegen.books.compose import compute
from tablegen.books.presets import PRESETS
from tablegen.books.source import load_source

BOOK = """format = 1
title = "Tafeln für Prüfer"
rates = "4%"
terms = "1..3"
[[tables]]
columns = ["a"]
"""


@pytest.mark.parametrize("name", PRESETS)
def test_init_writes_the_preset_with_comments(name, here):
    assert command("init", name).status == 0
    text = (here / f"{name}.toml").read_text(encoding="utf-8")
    assert tomllib.loads(text) == tomllib.loads(PRESETS[name].read_text(encoding="utf-8"))
    assert '"6x9in"\npaper' in text
    assert "already exists" in refusal("init", name)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("title", "titel", ["titel", "Did you mean 'title'?"]),
        ('["a"]', '[{ formula = "a", plcaes = 3 }]', ["tables[1].columns[1].plcaes", "'places'"]),
        ('["a"]', '["adeu"]', ["columns[1].formula", "'adue'"]),
        ('"4%"', '"4"', ["rates", "add %"]),
        ('"4%"', "4%", ["not valid TOML", "quotation marks"]),
        ("format = 1", "format = 2", ["format", "upgrade"]),
        ("format = 1", 'format = 1\npaper = "leter"', ["paper", "'letter'"]),
        (
            "format = 1",
            'format = 1\ndecimal_mark = ","\ngrouping = ","',
            ["grouping", "also the decimal"],
        ),
        ("format = 1", 'format = 1\npaper = "17x24mm"', ["paper", "check the unit"]),
        ("format = 1", 'format = 1\nlanguage = "it"', ["language", "[words]"]),
        ("format = 1", 'format = 1\nwords.contens = "x"', ["words", "'contents'"]),
        ("format = 1", 'format = 1\nwords.rounded = "{rul}"', ["words", "{rul}", "{rule}"]),
        ("format = 1", 'format = 1\ncontents = "no"', ["contents", "true or false"]),
        ("format = 1", 'format = 1\nwith = "g=2%"', ["with", "{ g ="]),
        ("format = 1", 'format = 1\nwith.P = "100,000"', ["with", "100000"]),
        ('["a"]', '["a"]\ndown = "g"', ["tables[1].down", "i, n, formula"]),
        ('terms = "1..3"', "", ["terms", "missing"]),
        ('["a"]', '["a"]\nconstants = ["s"]', ["constants[1]", "cannot use n"]),
    ],
)
def test_an_error_names_the_file_the_key_and_the_cure(old, new, words, here):
    (here / "book.toml").write_text(BOOK.replace(old, new), encoding="utf-8")
    message = refusal("build", "book.toml")
    assert [x for x in ["book.toml", *words] if x not in message] == []
    assert not (here / "output").exists()


@pytest.mark.parametrize(
    "saved",
    [
        codecs.BOM_UTF8 + BOOK.encode(),
        BOOK.replace("\n", "\r\n").encode("utf-16"),
        BOOK.encode("cp1252"),
        BOOK.replace(" = ", "\u00a0=\u00a0").encode(),
        BOOK.replace('"4%"', "[0.04]").replace('"1..3"', "[1, 2, 3.0]").encode(),
    ],
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(saved, here):
    (here / "book.toml").write_bytes(saved)
    document = compute(checked_book(load_source("book.toml"))).document
    assert document.title == "Tafeln für Prüfer"
    assert document.sections[1].blocks[0].rows == (
        ("1", "0.961538"),
        ("2", "1.886095"),
        ("3", "2.775091"),
    )


def test_an_exam_can_leave_out_the_formulas(here):
    (here / "book.toml").write_text("notation = false\n" + BOOK, encoding="utf-8")
    assert [x.slug for x in compute(checked_book(load_source("book.toml"))).document.sections] == [
        "rate-4"
    ]


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        ('"4%"', '"4"', 3),
        ('["a"]', '["a"]\nformulas = "no"', 7),
        ('["a"]', '[\n  "a",\n  { formula = "s", plcaes = 3 },\n]', 8),
        ('["a"]', '["a"]\nnote = """\ncolumns = 1\n"""\n[[tables]]\n\ncolumns = ["adeu"]', 12),
        ('["a"]', '["a"]\n[[tables]]\ntitle = "None"', 7),
    ],
)
def test_an_error_names_its_line(old, new, line, here):
    (here / "book.toml").write_text(BOOK.replace(old, new), encoding="utf-8")
    assert refusal("build", "book.toml").endswith(f" (line {line})\n")
