"""Users' text and files, on the way out."""

import io
import os
import subprocess
import sys
from datetime import datetime

import openpyxl
import pytest
from support import ROOT, command

from tablegen.document import Bullets, Column, Document, Heading, Marked, Paragraph, Section, Table
from tablegen.render.data import csv_lines
from tablegen.render.terminal import as_markdown
from tablegen.render.workbook import as_xlsx


def test_terminal_escapes_do_not_reach_csv():
    assert list(csv_lines([["a\x1b[2Jb\x9b1m\x07"]])) == [b"a [2Jb 1m\n"]


@pytest.mark.parametrize(
    ("encoding", "title"), [("ascii", b"Prufer - 1/2"), ("cp437", b"Pr\x81fer - \xab")]
)
def test_a_console_gets_the_nearest_characters_that_it_has(encoding, title):
    arguments = ["table", "1234567", "--places=0", "--grouping= ", "--title=Prüfer – ½"]
    settings = {**os.environ, "PYTHONIOENCODING": encoding}
    done = subprocess.run(
        [sys.executable, "-m", "tablegen", *arguments], env=settings, capture_output=True
    )
    assert b"1 234 567" in done.stdout
    assert title in done.stdout


@pytest.mark.skipif(os.name != "posix", reason="permissions are POSIX")
def test_a_replaced_file_keeps_its_permissions(here):
    (here / "t.csv").touch(mode=0o600)
    command("table", "a", "-o", "t.csv")
    assert (here / "t.csv").stat().st_mode & 0o777 == 0o600
    assert "0.990099" in (here / "t.csv").read_text()


def test_a_long_paragraph_is_whole_in_a_workbook(here):
    preface = " ".join(f"word{k}" for k in range(6000))
    (here / "b.toml").write_text(f'format = 1\npreface = "{preface}"\n[[tables]]\ncolumns = ["1"]')
    command("build", "b.toml", "-o", "b.xlsx")
    assert preface in " ".join(x for (x,) in openpyxl.load_workbook("b.xlsx")["About"].values)


def test_a_keys_sheets_name_their_questions(here):
    command("report", ROOT / "examples/answer-key.toml", "-o", "key.xlsx")
    sources = [x.value for x in openpyxl.load_workbook("key.xlsx").active["A"]]
    assert {"Question 1", "Question 2", "Question 3"} <= set(sources)


def test_a_sheet_is_named_by_the_heading_above_its_table():
    blocks = (Heading(("Question 2",)), Table((Column(("Due",), "key"),), (("1 Mar 2027",),)))
    book = openpyxl.load_workbook(io.BytesIO(as_xlsx(Document("", (Section("x", (), blocks),)))))
    assert list(book["Question 2"].values) == [("Question 2",), ("Due",), (datetime(2027, 3, 1),)]


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("1. A loan", r"1\. A loan"),
        ("2) B", r"2\) B"),
        ("- C", r"\- C"),
        ("    + D", r"\+ D"),
        ("1.5 E", "1.5 E"),
    ],
)
def test_text_does_not_become_a_markdown_list(text, written):
    blocks = (Paragraph((text,)), Bullets(((text,),)))
    assert as_markdown(Document("", (Section("x", (), blocks),))) == f"{written}\n\n- {written}\n"


def test_a_marked_figure_is_still_a_number_in_a_workbook():
    marked = Marked("-1.097%", frozenset(range(7)), "error")
    document = Document("", (Section("x", (), (Table((Column(("e",)),), (((marked,),),)),)),))
    cell = openpyxl.load_workbook(io.BytesIO(as_xlsx(document))).active["A2"]
    assert (cell.value, cell.number_format, cell.font.b) == (-0.01097, "0.000%", True)
