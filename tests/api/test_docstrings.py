"""What an editor shows of the public functions and results."""

import doctest
import inspect
import re
import subprocess
import sys
import typing

import pytest
from support import ROOT

import tablegen

PUBLIC = {name: getattr(tablegen, name) for name in tablegen.__all__ if name != "__version__"}
FUNCTIONS = {name: x for name, x in PUBLIC.items() if inspect.isfunction(x)}
RESULTS = {
    name: x
    for name, x in PUBLIC.items()
    if inspect.isclass(x) and issubclass(x, tablegen.Result) and x is not tablegen.Result
}
METHODS = {
    f"{name}.{method}": getattr(result, method)
    for name, result in RESULTS.items()
    for method in ("save", "plot", "data", "to_frame")
    if hasattr(result, method)
}
MANUAL = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")


def described(thing, section):
    """The names that a section of a docstring lists, each with some words under it."""
    found = re.search(rf"(?ms)^{section}\n-+\n(.*?)(?=^\w[\w ]*\n-+$|\Z)", inspect.getdoc(thing))
    entries = re.findall(r"(?m)^([\w*\\][^:\n]*?)(?: : .*)?\n    \S", found[1]) if found else []
    return [name.strip("\\*") for entry in entries for name in entry.split(", ")]


@pytest.mark.parametrize("name", [*FUNCTIONS, *METHODS])
def test_every_parameter_is_described_and_every_hint_resolves(name):
    function = (FUNCTIONS | METHODS)[name]
    parameters = [x for x in inspect.signature(function).parameters if x != "self"]
    assert described(function, "Parameters") == parameters
    hints = typing.get_type_hints(function)
    assert set(hints) == {*parameters, "return"}
    assert hints["return"] is not typing.Any


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_says_what_it_returns_and_raises(name):
    assert described(FUNCTIONS[name], "Returns")
    assert "TablegenError" in described(FUNCTIONS[name], "Raises")


@pytest.mark.parametrize("name", [*FUNCTIONS, *RESULTS])
def test_the_example_runs(name, here, shared_report):
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), {}, name, None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert (failed, attempted > 1) == (0, True)


@pytest.mark.parametrize("name", RESULTS)
def test_the_manual_lists_the_attributes_that_the_docstring_does(name):
    (row,) = (x for x in MANUAL.splitlines() if x.startswith("|") and f"`{name}`" in x)
    members = set(re.findall(r"`\.(\w+)", row))
    assert members - {"to_frame"} == set(described(RESULTS[name], "Attributes"))
    assert ("to_frame" in members) == hasattr(RESULTS[name], "to_frame")


@pytest.mark.parametrize("name", [x for x in METHODS if x.endswith("to_frame")])
def test_every_frame_can_be_had_in_floats(name):
    assert "floats" in inspect.signature(METHODS[name]).parameters


def test_the_choices_in_the_hints_are_the_real_ones():
    from tablegen.api import hints
    from tablegen.arithmetic.rounding import RULES
    from tablegen.document import DECIMAL_MARKS, GROUPINGS
    from tablegen.render.translations import LANGUAGES

    assert set(typing.get_args(hints.RoundingRule)) == set(RULES)
    assert set(typing.get_args(hints.Language)) == set(LANGUAGES)
    assert set(typing.get_args(hints.DecimalMark)) == set(DECIMAL_MARKS)
    assert set(typing.get_args(hints.Grouping)) == set(GROUPINGS)


def test_importing_the_package_loads_no_arithmetic():
    code = "import sys, tablegen; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    heavy = ("tablegen.arithmetic", "tablegen.render", "mpmath", "numpy", "pandas", "decimal")
    assert [x for x in loaded if x.startswith(heavy)] == []
