"""The shape of the package, as docs/architecture.md gives it."""

import ast
from graphlib import TopologicalSorter

from support import ROOT

import tablegen

LAYERS = [
    "version", "errors", "limits", "progress", "question", "libraries",
    "files", "arithmetic", "sheets", "interest", "formula",
    "document", "render", "tables", "books", "cashflows", "solving", "loans", "auditing", "errata",
    "reports", "site", "api", "cli", "__init__", "__main__",
]  # fmt: skip
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): path
    for path in (ROOT / "tablegen").rglob("*.py")
}


def imported(module):
    """Our own modules that it imports, wherever in the file."""
    found = set()
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            for name in node.names:
                tried = [f"{node.module}.{name.name}", node.module, f"{node.module}.__init__"]
                found.add(next((x for x in tried if x in MODULES), None))
    return found - {None}


def layer(module):
    return LAYERS.index(module.split(".")[1])


def test_imports_point_only_up_the_layers():
    assert [(x, y) for x in MODULES for y in imported(x) if layer(y) > layer(x)] == []


def test_no_files_import_each_other_even_by_way_of_others():
    order = TopologicalSorter({x: imported(x) for x in MODULES}).static_order()
    assert set(order) == set(MODULES)


def test_no_package_hides_a_public_function():
    assert set(LAYERS) & set(tablegen.__all__) == set()
