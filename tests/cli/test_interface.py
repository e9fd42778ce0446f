import io
import os
import re
import subprocess
import sys
from types import SimpleNamespace

import click
import pytest
from support import ROOT, command

from tablegen import progress
from tablegen.cli import COMMANDS, run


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
    assert arguments == ["--help"] or "tablegen.document" not in imported


def test_progress_shows_only_on_a_terminal(monkeypatch):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    for is_terminal in (True, False):
        stream = io.StringIO()
        stream.isatty = lambda x=is_terminal: x
        with progress.shown_on(stream):
            assert list(progress.tracked("abc", "Building")) == ["a", "b", "c"]
        assert ("Building: 1 of 3" in stream.getvalue()) == is_terminal


@pytest.mark.parametrize(
    ("typed", "offered"), [("tablegen so", "solve"), ("tablegen table a --rou", "--rounding")]
)
def test_shell_completion(typed, offered):
    asked = {
        "_TABLEGEN_COMPLETE": "bash_complete",
        "COMP_WORDS": typed,
        "COMP_CWORD": str(typed.count(" ")),
    }
    done = subprocess.run(
        [sys.executable, "-m", "tablegen"], env=os.environ | asked, capture_output=True, text=True
    )
    assert done.stdout == f"plain,{offered}\n"


def test_windows_expands_wildcards_in_file_names_but_not_in_formulas(here, monkeypatch, capsys):
    (here / "key.toml").write_text((ROOT / "examples/answer-key.toml").read_text())
    (here / "2x3").touch()
    monkeypatch.setattr(click.core, "os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    for arguments, status, shown in [("report k*.toml", 1, "misprint"), ("eval 2*3", 0, "6.0")]:
        monkeypatch.setattr(sys, "argv", ["tablegen", *arguments.split()])
        assert run() == status
        assert shown in capsys.readouterr().out


def test_the_list_opens_with_annuities_and_ends_with_the_hand_methods():
    text = command("list").out
    names = re.findall(r"(?m)^(\w+)\(", text)
    assert names[:4] == ["a", "s", "adue", "sdue"]
    _, _, last = text.partition("Hand methods")
    assert set(re.findall(r"(?m)^(\w+)\(", last)) == {
        *("starting_rate", "interpolated_rate", "fixed_point_step", "newton_step"),
        *("jones", "barrett", "de_morgan", "mclauchlan"),
    }
