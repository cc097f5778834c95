"""Wires the commands together.

Commands import what they need when they run, so that the app's first screen opens at once.
"""

from collections.abc import Callable
from importlib import import_module
from typing import Annotated, cast

import typer

from teachbenders.cli.notation import with_notation
from teachbenders.cli.open_app import open_app
from teachbenders.cli.options import Ascii, Theme
from teachbenders.explain.notation import Choices

# Each is a function of that name, in the module of that name.
_COMMANDS = (
    "lesson", "walk", "solve", "resume", "inspect", "compare", "convert", "generate", "export",
    "check", "autograder",
)  # fmt: skip


@with_notation
def start(
    context: typer.Context,
    asked: Choices,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
    theme: Theme = None,
    ascii_only: Ascii = False,
) -> None:
    """Learn and teach Benders decomposition. With no command, opens the app."""
    if version:
        from importlib import metadata

        print(f"teachbenders {metadata.version('teachbenders')}")
        raise typer.Exit
    # A flag before the command's name counts as if it came after, for a command that has it.
    shown_as = {"theme": theme, "ascii_only": ascii_only, **asked}
    context.default_map = dict.fromkeys(_COMMANDS, shown_as)
    if context.invoked_subcommand is None:
        open_app(None, theme, ascii_only, asked)


def _app_for(arguments: list[str]) -> typer.Typer:
    """The program, with only as much of each command as these arguments need.

    Typer prepares every option of every command that it has, and that delays the first screen.
    """
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
    app.callback(invoke_without_command=True)(start)
    may_list_commands = bool(arguments) and arguments[0] not in _COMMANDS
    for name in _COMMANDS:
        if name in arguments:
            app.command()(_command(name))
        elif may_list_commands:  # for --help and for "did you mean"; it is not going to be run
            app.command(name, help=_command(name).__doc__)(lambda: None)
    return app


def _command(name: str) -> Callable[..., None]:
    return cast(Callable[..., None], getattr(import_module(f"teachbenders.cli.{name}"), name))


def run_command(arguments: list[str]) -> None:
    """Read the arguments, and run the command that they name."""
    # On Windows, Typer would take --master 'X*' for a pattern of file names.
    _app_for(arguments)(arguments, prog_name="teachbenders", windows_expand_args=False)
