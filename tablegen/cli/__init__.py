"""The command line. Each command is a module here, imported only when it is run or listed."""

import codecs
import errno
import gc
import os
import sys
import unicodedata
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from io import TextIOWrapper
from typing import Any, NoReturn, cast

import click

from tablegen.cli.arguments import prepared
from tablegen.cli.other_names import OTHER_COMMANDS, usage_message
from tablegen.errors import TablegenError, TablegenWarning, ordinary_errors
from tablegen.files.reading import keeping_inputs
from tablegen.progress import shown_on
from tablegen.version import __version__

COMMANDS = (
    "build",
    "table",
    "eval",
    "solve",
    "schedule",
    "audit",
    "prove",
    "report",
    "check",
    "init",
    "list",
)
_TAKE_FILES = ("build", "report", "check")
_PLAIN_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "—": "-", "‘": "'", "’": "'", "“": '"', "”": '"', "„": '"', "×": "*"}
    | {"⁄": "/", "≤": "<=", "≥": ">=", "≈": "~", "∞": "inf", "δ": "delta", "€": "EUR", "ß": "ss"}
)
_TYPED = "tablegen.typed"  # In a context's `meta`: the other names that the user gave to options.
_INTERRUPTED, _PIPE_CLOSED = 130, 141


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [*COMMANDS]  # Here the name `list` is the command's module.

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        return cast(click.Command, import_module(f"{__name__}.{cmd_name}").command)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] == "help":
            args = [*args[1:2], "--help"]
        typed = args[0]
        args = [*OTHER_COMMANDS.get(typed, [typed]), *args[1:]]
        name, command, rest = super().resolve_command(ctx, args)
        if command and not ctx.resilient_parsing:
            given = prepared(command, typed, rest)
            ctx.meta[_TYPED] = {x.name: x.typed for x in given if x.typed != x.name}
            rest = [word for x in given for word in (x.name, *x.values)]
        if command and name in _TAKE_FILES and _shell_leaves_wildcards():
            rest = [*_with_files_expanded(command, rest)]
        return name, command, rest

    def make_context(self, *arguments: Any, **settings: Any) -> click.Context:
        with _failures_as_statuses():
            return super().make_context(*arguments, **settings)

    def invoke(self, ctx: click.Context) -> None:
        with _failures_as_statuses(), shown_on(sys.stderr), _as_notes(ctx), keeping_inputs():
            super().invoke(ctx)


def _shell_leaves_wildcards() -> bool:
    """Whether Click would expand them itself, as it does on Windows."""
    return bool(click.core.os.name == "nt")  # type: ignore[attr-defined]


def _with_files_expanded(command: click.Command, arguments: Sequence[str]) -> Iterator[str]:
    """Wildcards in file arguments only, since the * of --formula P*s multiplies."""
    from glob import glob

    options = (x for x in command.params if isinstance(x, click.Option) and not x.is_flag)
    with_values = {name for option in options for name in option.opts}
    for before, argument in zip(["", *arguments], arguments, strict=False):
        is_file = before not in with_values and not argument.startswith("-")
        pattern = os.path.expandvars(os.path.expanduser(argument))  # noqa: PTH111
        yield from (sorted(glob(pattern, recursive=True)) or [pattern]) if is_file else [argument]  # noqa: PTH207


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog='\b\nExample:\n  tablegen table a s "v^n" --rates 4%,5% --terms 1..20',
)
@click.version_option(__version__, prog_name="tablegen", message="%(prog)s %(version)s")
def tablegen() -> None:
    """Compound-interest tables in which every number is the exact value, rounded once."""


def run(arguments: Sequence[str] | None = None) -> int:
    """The exit status: 0 done, 1 the answer is no, 2 bad input. With None, the process's own."""
    given = sys.argv[1:] if arguments is None else arguments
    status = tablegen.main(
        arguments if given else ["--help"],
        prog_name="tablegen",
        standalone_mode=False,
        windows_expand_args=False,
    )
    return status or 0


@contextmanager
def _failures_as_statuses() -> Iterator[None]:
    """Left to Click, a closed pipe and an interruption would both have the status of a "no"."""
    try:
        with ordinary_errors():
            try:
                yield
            finally:
                sys.stdout.flush()
        return
    except click.UsageError as error:
        path = error.ctx.command_path if error.ctx else "tablegen"
        status = _fail(f"{usage_message(error)} See `{path} --help`.")
    except TablegenError as error:
        status = _fail(str(error))
    except KeyboardInterrupt:
        print("tablegen: interrupted", file=sys.stderr)
        status = _INTERRUPTED
    except OSError as error:
        if error.errno in (errno.EPIPE, errno.EINVAL) and not error.filename:  # EINVAL on Windows.
            status = _PIPE_CLOSED
        else:
            cure = "free some space" if error.errno == errno.ENOSPC else "check that it can be used"
            status = _fail(f"{error.filename or 'the output'}: {error.strerror or error}; {cure}")
    raise click.exceptions.Exit(status)


@contextmanager
def _as_notes(ctx: click.Context) -> Iterator[None]:
    """Print each warning once, on standard error. An unused option is named as it was typed."""
    said = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in said:
            said.add(str(message))
            name, unused, cure = str(message).partition(" is not used")
            typed = ctx.meta.get(_TYPED, {}).get(name)
            click.echo(f"{typed} ({name}){unused}{cure}" if typed else message, err=True)

    with warnings.catch_warnings(action="always", category=TablegenWarning):
        warnings.showwarning = show
        yield


def _fail(message: str) -> int:
    print(f"tablegen: {message}", file=sys.stderr)
    return 2


def _nearest_ascii(error: UnicodeError) -> tuple[str, int]:
    """For a console that lacks a character: a thin space becomes a space, and é becomes e."""
    assert isinstance(error, UnicodeEncodeError)
    parts = unicodedata.normalize("NFKD", error.object[error.start : error.end])
    letters = "".join(c for c in parts.translate(_PLAIN_SIGNS) if not unicodedata.combining(c))
    return letters.encode("ascii", "replace").decode(), error.end


def main() -> NoReturn:
    # No matrix is ever multiplied, so the threads that numpy's BLAS starts would only cost time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)  # Most objects here live to the end, so collecting often is wasted.
    codecs.register_error("nearest", _nearest_ascii)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, TextIOWrapper):
            stream.reconfigure(errors="nearest")
    status = run()
    try:
        sys.stdout.flush()
    except OSError:  # Python flushes again on leaving, and would report the same failure.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(status)
