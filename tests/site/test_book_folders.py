"""No book replaces a different one."""

import json

import pytest
from support import command, refusal


def build(*arguments):
    return command("build", *arguments, "--no-report")


def written(folder, name, title, rate="4%"):
    text = f'format = 1\ntitle = "{title}"\nrates = "{rate}"\n[[tables]]\ncolumns = ["v"]'
    (folder / f"{name}.toml").write_text(text, encoding="utf-8")
    return f"{name}.toml"


def shelf(folder):
    books = json.loads((folder / "output/manifest.json").read_text())["books"]
    return {book["title"]: name for name, book in books.items()}


def as_first_released(folder, book):
    path = folder / "output/manifest.json"
    manifest = json.loads(path.read_text())
    del manifest["books"][book]["name"], manifest["books"][book]["origin"], manifest["parts"]
    path.write_text(json.dumps(manifest))


@pytest.mark.parametrize(
    ("first", "second", "address"),
    [("利率", "年金", "book"), ("表1", "率1", "1"), ("a b", "a-b", "a-b")],
)
def test_each_book_keeps_its_own_folder(first, second, address, here):
    build(written(here, first, "One"))
    build(written(here, second, "Two"))
    before = shelf(here)
    assert before["One"] == address != before["Two"]
    outcome = build(written(here, second, "New", "5%"))
    assert "'New' replaces 'Two'" in outcome.err
    assert shelf(here) == {"One": address, "New": before["Two"]}


def test_two_such_books_can_be_built_at_once(here):
    assert build(written(here, "利率", "One"), written(here, "年金", "Two")).status == 0
    assert len(set(shelf(here).values())) == 2
    assert "rename" in refusal("build", written(here, "a b", "A"), written(here, "a-b", "B"))


def test_a_book_from_the_first_release_keeps_its_address(here):
    build(written(here, "利率", "One"))
    as_first_released(here, "book")
    build(written(here, "年金", "Two"))
    build(written(here, "利率", "One", "5%"))
    assert shelf(here)["One"] == "book" != shelf(here)["Two"]


def test_a_folder_with_a_files_ending_is_still_a_folder(here):
    (here / "exam.pdf").mkdir()
    build(written(here, "exam", "One"), "-o", "exam.pdf")
    assert (here / "exam.pdf/exam/index.html").exists()


def test_books_of_one_file_name_from_two_folders_both_stay(here):
    for name in "ab":
        (here / name).mkdir()
    build(written(here, "a/exam", "Exam"))
    assert "holds a different book" in build(written(here, "b/exam", "Exam", "5%")).err
    (second,) = (here / "output").glob("exam-*")
    build(written(here, "b/exam", "Two", "7%"), written(here, "a/exam", "One", "6%"))
    assert shelf(here) == {"One": "exam", "Two": second.name}
    assert "0.934579" in (second / f"{second.name}.csv").read_text()  # 1/1.07
    assert here.name not in (here / "output/manifest.json").read_text()


def test_a_book_is_still_itself_when_it_or_its_project_moves(here):
    (here / "old/books").mkdir(parents=True)
    build(written(here, "old/exam", "One"), "-o", "old/output")
    new = (here / "old").rename(here / "new")
    build(written(here, "new/exam", "Two", "5%"), "-o", "new/output")
    (new / "exam.toml").rename(new / "books/exam.toml")
    assert "is now its source" in build("new/books/exam.toml", "-o", "new/output").err
    build(written(here, "new/books/exam", "Three", "6%"), "-o", "new/output")
    assert shelf(new) == {"Three": "exam"}


@pytest.mark.parametrize(
    ("title", "rate", "books"), [("One", "5%", 1), ("Two", "4%", 1), ("Two", "5%", 2)]
)
def test_a_book_of_unknown_origin_is_replaced_only_by_one_like_it(title, rate, books, here):
    build(written(here, "exam", "One"))
    as_first_released(here, "exam")
    assert "exam" in build(written(here, "exam", title, rate)).err
    assert len(shelf(here)) == books
    assert (shelf(here)[title] == "exam") == (books == 1)
