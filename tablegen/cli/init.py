from pathlib import Path

import click

from tablegen.cli import options
from tablegen.errors import TablegenError, quoted, suggestion
from tablegen.files.writing import write_whole

# What is not a preset: its package and file, and the command that takes it.
_STARTERS = {
    "answer-key": ("reports", "starter.toml", "report"),
    "review": ("reports", "review.toml", "report"),
    "site": ("site", "starter.toml", "build --site"),
}


@click.command("init", epilog=options.example("init actuarial -o exam.toml"))
@click.argument("preset", metavar="PRESET|site|answer-key|review")
@click.option(
    "-o", "--output", type=options.PATH, metavar="FILE", help="Where; PRESET.toml unless set."
)
@click.option("--language", default="en", metavar="CODE", help="A preset's: en, de, es or fr.")
def command(preset: str, output: Path | None, language: str) -> None:
    """Write a book file, site file, answer key or review of shortcuts for you to edit."""
    from importlib import resources

    from tablegen.books.presets import PRESETS, commented
    from tablegen.render.translations import read_language

    def text(name: str) -> str:
        if preset not in _STARTERS:
            return commented(preset, name, read_language(language))
        package, file, _ = _STARTERS[preset]
        starter = resources.files(f"tablegen.{package}") / file
        return starter.read_text(encoding="utf-8").replace("{file}", name)

    if preset not in (known := [*PRESETS, *_STARTERS]):
        raise TablegenError(f"{quoted(preset)} is not a preset. {suggestion(preset, known)}")
    if preset in _STARTERS and language != "en":
        raise TablegenError("only a preset has other languages than English; leave out --language")
    path = output or Path(f"{preset}.toml")
    if str(path) == "-":
        click.echo(text("FILE.toml"), nl=False)
        return
    if path.exists():
        raise TablegenError(f"{path} already exists and was left alone; give another name with -o")
    name = "".join(c for c in path.name if c.isprintable())
    write_whole(path, [text(name).encode()])
    verb = _STARTERS[preset][2] if preset in _STARTERS else "build"
    options.note(f"Wrote {path}. Edit it, then run: tablegen {verb} {path}")
