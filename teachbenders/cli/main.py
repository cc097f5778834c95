"""The program: it runs a command, and turns errors into messages and exit codes."""

import io
import sys

from teachbenders.cli.clean_output import keep_output_clean
from teachbenders.cli.leaving import leave_threads_behind
from teachbenders.cli.open_app import open_app
from teachbenders.model.errors import InputError, SolverError
from teachbenders.tui.request import Request

_INTERRUPTED = 130  # the exit code after ctrl+c, as shells and Typer have it


def main(arguments: list[str] | None = None) -> None:
    """With no arguments given, it reads the command line and is the whole program."""
    if arguments is None:
        keep_output_clean()
    try:
        _run(arguments)
    except SystemExit as stop:
        if arguments is None:
            leave_threads_behind(int(stop.code or 0))
        raise


def _run(arguments: list[str] | None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows pipe has no ≥
    try:
        _dispatch(sys.argv[1:] if arguments is None else arguments)
    except InputError as error:
        print(f"teachbenders: {error}", file=sys.stderr)
        sys.exit(2)
    except SolverError as error:
        print(f"teachbenders: the solver failed: {error}.", file=sys.stderr)
        sys.exit(1)
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    except MemoryError:
        print("teachbenders: out of memory. Try a smaller problem.", file=sys.stderr)
        sys.exit(1)


def _dispatch(arguments: list[str]) -> None:
    """Run the command. The two usual ways into the app have no flags to read, and skip Typer."""
    if not arguments:
        open_app(None)
    elif len(arguments) == 2 and arguments[0] == "walk" and not arguments[1].startswith("-"):
        open_app(Request(arguments[1]))
    else:
        from teachbenders.cli.commands import run_command  # Typer is slow to load

        run_command(arguments)
