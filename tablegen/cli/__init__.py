"""The command line. Each command is a module here, imported only when it is run or listed."""

import errno
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from io import TextIOWrapper
from typing import NoReturn, cast

import click

from tablegen.errors import TablegenError, ordinary_errors
from tablegen.progress import shown_on
from tablegen.version import __version__

COMMANDS = ("build", "table", "eval", "solve", "audit", "report", "check", "init", "list")
_INTERRUPTED, _PIPE_CLOSED = 130, 141


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [*COMMANDS]  # Here the name `list` is the command's module.

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        return cast(click.Command, import_module(f"{__name__}.{cmd_name}").command)


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog='\b\nExample:\n  tablegen table a s "v^n" --rates 4%,5% --terms 1..20',
)
@click.version_option(__version__, prog_name="tablegen", message="%(prog)s %(version)s")
def tablegen() -> None:
    """Compound-interest tables in which every number is the exact value, rounded once."""


def run(arguments: Sequence[str]) -> int:
    """The exit status: 0 done, 1 the answer is no, 2 bad input."""
    try:
        with ordinary_errors(), shown_on(sys.stderr):
            with tablegen.make_context("tablegen", [*arguments] or ["--help"]) as context:
                tablegen.invoke(context)
            sys.stdout.flush()
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.UsageError as error:
        path = error.ctx.command_path if error.ctx else "tablegen"
        return _fail(f"{error.format_message()} See `{path} --help`.")
    except TablegenError as error:
        return _fail(str(error))
    except KeyboardInterrupt:
        print("tablegen: interrupted", file=sys.stderr)
        return _INTERRUPTED
    except OSError as error:
        if error.errno in (errno.EPIPE, errno.EINVAL) and not error.filename:  # EINVAL on Windows.
            return _PIPE_CLOSED
        cure = "free some space" if error.errno == errno.ENOSPC else "check that it can be used"
        return _fail(f"{error.filename or 'the output'}: {error.strerror or error}; {cure}")
    return 0


def _fail(message: str) -> int:
    print(f"tablegen: {message}", file=sys.stderr)
    return 2


def main() -> NoReturn:
    # No matrix is ever multiplied, so the threads that numpy's BLAS starts would only cost time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)  # Most objects here live to the end, so collecting often is wasted.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, TextIOWrapper):
            stream.reconfigure(errors="replace")
    status = run(sys.argv[1:])
    try:
        sys.stdout.flush()
    except OSError:  # Python flushes again on leaving, and would report the same failure.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(status)
