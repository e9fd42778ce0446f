import ast
import io
import subprocess
import sys

import pytest
from support import ROOT, command

from tablegen import progress
from tablegen.cli import COMMANDS

LAYERS = [
    "arithmetic",
    "interest",
    "formula",
    "document",
    "tables",
    "solving",
    "accuracy",
    "errata",
    "render",
    "cli",
]


@pytest.mark.parametrize("name", ["", *COMMANDS])
def test_every_help_ends_with_an_example(name):
    assert (
        command(*name.split(), "--help").out.splitlines()[-1].strip().startswith(f"tablegen {name}")
    )


@pytest.mark.parametrize("arguments", [["--help"], ["eval", "a_m(10, 5%, 12)"]])
def test_start_up_stays_light(arguments):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "tablegen", *arguments],
        capture_output=True,
        text=True,
        check=True,
    )
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "click" in imported
    assert imported & {"pandas", "matplotlib", "typst", "numpy", "jinja2"} == set()


def test_imports_point_only_up_the_layers():
    for path in (ROOT / "tablegen").rglob("*.py"):
        layer = path.relative_to(ROOT / "tablegen").parts[0].removesuffix(".py")
        if layer in LAYERS:
            nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
            modules = [x.module.split(".") for x in nodes if isinstance(x, ast.ImportFrom)]
            used = {x[1] for x in modules if x[0] == "tablegen" and len(x) > 1} & set(LAYERS)
            allowed = (
                ["document", "formula", "render"]
                if layer == "render"
                else LAYERS[: LAYERS.index(layer) + 1]
            )
            assert used <= set(allowed), path


def test_progress_shows_only_on_a_terminal(monkeypatch):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    for is_terminal in (True, False):
        stream = io.StringIO()
        stream.isatty = lambda x=is_terminal: x
        with progress.shown_on(stream):
            assert list(progress.tracked("abc", "Building")) == ["a", "b", "c"]
        assert ("Building: 1 of 3" in stream.getvalue()) == is_terminal
