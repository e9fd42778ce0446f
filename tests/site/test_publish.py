import hashlib
import json
import os
import subprocess
import sys
from pathlib import Path

import pypdf
import pytest
from support import command, refusal
from sweeps import IN_FULL, only_in_ci

from tablegen.errors import TablegenError
from tablegen.site.publish import Folder

OLD = {"index.html": b"old", "book/a.html": b"old a", "book/b.html": b"old b"}
NEW = {"index.html": b"new", "book/a.html": b"new a", "other/c.html": b"new c"}


def contents(folder):
    return {
        x.relative_to(folder).as_posix(): x.read_bytes() for x in folder.rglob("*") if x.is_file()
    }


def publish(folder, files):
    Folder(folder).publish(files, {}, {})


def test_the_manifest_lists_every_file(site):
    files = contents(site)
    manifest = json.loads(files.pop("manifest.json"))
    assert manifest["files"] == {name: hashlib.sha256(x).hexdigest() for name, x in files.items()}
    assert manifest["books"]["irs"]["settings"]["paper"] == "letter"
    assert f"tablegen {manifest['version']}\n" == command("--version").out


@only_in_ci
def test_the_same_input_gives_the_same_bytes(tmp_path):
    (tmp_path / "site.toml").write_text('format = 1\nurl = "https://a.example"\ncolour = "red"')
    options = ["--site", tmp_path / "site.toml", *([] if IN_FULL else ["--no-report"])]
    for seed in "12":
        settings = {
            **os.environ,
            "PYTHONHASHSEED": seed,
            "SOURCE_DATE_EPOCH": "1700000000",
            "TZ": f"X-{seed}",
        }
        arguments = [sys.executable, "-m", "tablegen", "build", "damages", "-o", tmp_path / seed]
        subprocess.run([*arguments, *options], env=settings, check=True)
    first, second = contents(tmp_path / "1"), contents(tmp_path / "2")
    assert [name for name in first | second if first.get(name) != second.get(name)] == []
    assert pypdf.PdfReader(tmp_path / "1/damages/damages.pdf").metadata.creation_date.year == 2023


def test_only_our_own_stale_files_are_removed(tmp_path):
    publish(tmp_path, {**OLD, "book/edited.html": b"ours", "kept/k.html": b"k"})
    theirs = {"book/notes.txt": b"theirs", "book/edited.html": b"edited"}
    for name, content in theirs.items():
        (tmp_path / name).write_bytes(content)
    publish(tmp_path, NEW)
    found = contents(tmp_path)
    del found["manifest.json"]
    assert found == {**NEW, **theirs, "kept/k.html": b"k"}


@pytest.mark.parametrize("name", ["index.html", "other/c.html", "manifest.json", "other"])
def test_a_file_that_is_not_ours_stops_the_build(tmp_path, name):
    publish(tmp_path, OLD)
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_bytes(b"mine")
    before = contents(tmp_path)
    with pytest.raises(TablegenError, match="not written by tablegen"):
        publish(tmp_path, NEW)
    assert contents(tmp_path) == before


def test_a_link_does_not_lead_files_out_of_the_folder(tmp_path):
    for name in ("out", "elsewhere"):
        (tmp_path / name).mkdir()
    (tmp_path / "out" / "book").symlink_to(tmp_path / "elsewhere")
    with pytest.raises(TablegenError):
        publish(tmp_path / "out", NEW)
    assert contents(tmp_path / "elsewhere") == {}


@pytest.mark.parametrize("killed", [False, True])
@pytest.mark.parametrize("step", range(9))
def test_an_interruption_at_any_step_leaves_the_last_good_output(
    tmp_path, monkeypatch, step, killed
):
    publish(tmp_path, OLD)
    before, folder, steps, replace = (
        contents(tmp_path),
        Folder(tmp_path),
        iter(range(99)),
        Path.replace,
    )

    def failing(self, target):
        if next(steps) == step:
            raise KeyboardInterrupt
        return replace(self, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", failing)
        if killed:
            patch.setattr(Folder, "_undo", lambda self: None)
        with pytest.raises(KeyboardInterrupt):
            folder.publish(NEW, {}, {})
    if killed:
        Folder(tmp_path)
    assert contents(tmp_path) == before


def test_one_template_can_be_replaced(here):
    (here / "mine" / "html").mkdir(parents=True)
    (here / "mine/html/page.css").write_text("body { color: teal }")
    page = command("table", "a", "--format=html", "--templates=mine").out
    assert "color: teal" in page
    assert "0.990099" in page
    (here / "mine/html/base.html").write_text("\n{% oops %}")
    assert "base.html, line 2" in refusal("table", "a", "--format=html", "--templates=mine")
