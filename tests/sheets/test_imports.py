"""Only sheets/ turns a cell's text into a number, a date or a period."""

import ast

from support import ROOT

PACKAGE = ROOT / "tablegen"
# Of the files that parse text, these names parse none: they are records, or write a date.
PARSERS = {
    "numerals": {"Printed"},
    "dates": {"Day", "check_order", "in_words"},
    "periods": {"TimeUnit", "FREQUENCIES", "TIME_WORDS"},
    "cells": {"Cell", "Kind"},
    "number_formats": set(),
}
# Options on the command line are not cells, but are written as cells are.
FOR_OPTIONS = {"read_printed", "readings"}
READERS_OF_CELLS = ("errata", "cashflows")


def imports(folder):
    for path in (PACKAGE / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                yield from ((path.name, node.module, x.name) for x in node.names)


def parses_text(module, name):
    if module == "tablegen.sheets":
        return name in PARSERS
    file = module.removeprefix("tablegen.sheets.")
    return (file, name) == ("statements", "read_key") or name not in PARSERS.get(file, {name})


def test_nothing_above_sheets_imports_a_parser_of_cells():
    found = [
        (folder.name, *x)
        for folder in PACKAGE.iterdir()
        if folder.is_dir() and folder.name != "sheets"
        for x in imports(folder.name)
        if parses_text(*x[1:]) and (folder.name in READERS_OF_CELLS or x[2] not in FOR_OPTIONS)
    ]
    assert found == []


def test_the_readers_of_cells_have_no_other_way_to_parse_a_number():
    names = {x[2] for folder in READERS_OF_CELLS for x in imports(folder)}
    assert "Cell" in names
    assert names & {"read_number", "read_decimal", "Decimal"} == set()


def test_causes_are_free_of_sheets():
    assert [x for x in imports("errata") if x[0] == "causes.py" and "sheets" in x[1]] == []
