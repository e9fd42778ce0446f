"""The examples in the manual, and in each --help, run as shown."""

import doctest
import re
import shlex
import shutil
from fractions import Fraction

import pytest
from support import ROOT, annuity, command, compile_latex, pdf_text, rounded
from sweeps import sweep

from tablegen.cli import COMMANDS

WITH_EXAMPLES = sorted(set(COMMANDS) - {"check"})  # Those of check name files of the user's own.
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    for page in PAGES:
        for text in re.findall(
            rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL
        ):
            yield pytest.param(text, id=page.stem)


@pytest.mark.parametrize("text", list(blocks("console")))
def test_commands(text, here, shared_report):
    shutil.copytree(ROOT / "examples", here / "examples")
    for step in re.split(r"^\$ tablegen ", text, flags=re.MULTILINE)[1:]:
        line, _, expected = step.partition("\n")
        outcome = command(*shlex.split(line))
        shown = (outcome.out + outcome.err * bool(expected)).replace("\\", "/")
        assert doctest.OutputChecker().check_output(expected, shown, doctest.ELLIPSIS), shown
        assert expected or outcome.status == 0


@pytest.mark.parametrize("text", [x for x in blocks("python") if ">>>" in x.values[0]])
def test_python(text):
    examples = doctest.DocTestParser().get_doctest(text, {}, "docs", None, 0)
    assert doctest.DocTestRunner().run(examples).failed == 0


@pytest.mark.parametrize("text", list(blocks("toml")))
def test_book_files(text, here):
    (here / "book.toml").write_text(text, encoding="utf-8")
    assert command("build", "book.toml", "-o", "book.pdf").status == 0


def test_the_appendix_goes_into_a_book_of_its_size(here):
    (host,) = (x.values[0] for x in blocks("latex"))
    (here / "main.tex").write_text(host)
    command("build", ROOT / "examples/apendice.toml", "-o", "apendice.tex", "--fragment")
    notation, *pages = pdf_text(compile_latex(here / "main.tex")).split("\f")[:-1]
    assert "pospagable" in notation
    assert [page.count("Valores exactos") for page in pages] == [1, 1, 1]
    assert [len(re.findall(r"\d,\d{4}", page)) for page in pages] == [180] * 3
    assert rounded(annuity(30, Fraction(6, 100)), 4).replace(".", ",") in pages[1]


def test_adding_a_function(monkeypatch):
    from tablegen.interest import FUNCTIONS, annuities

    (code,) = (x.values[0] for x in blocks("python") if "@function" in x.values[0])
    monkeypatch.setitem(FUNCTIONS, "amid", None)  # So that it is taken out again afterwards.
    exec(code, {**vars(annuities), "Fraction": Fraction})
    expected = rounded(annuity(5, Fraction(21, 100)) * Fraction(11, 10), 6)
    assert command("eval", "amid(5, 21%)").out.strip() == expected


@pytest.mark.parametrize("name", sweep(WITH_EXAMPLES, *(x for x in WITH_EXAMPLES if x != "report")))
def test_help_examples(name, here, shared_report):
    for line in command(name, "--help").out.partition("Example:")[2].strip().splitlines():
        assert command(*shlex.split(line)[1:]).status == 0


def test_links_between_pages():
    for page in PAGES:
        for name, anchor in re.findall(
            r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")
        ):
            target = page.parent / name if name else page
            assert target.exists(), (page.name, name)
            if anchor:
                heads = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8").lower())
                slugs = [re.sub(r"[^\w -]", "", head).replace(" ", "-") for head in heads]
                assert anchor in slugs, (page.name, name, anchor)
