"""`teachbenders walk`."""

from typing import Annotated

import typer

from teachbenders.cli.notation import with_notation
from teachbenders.cli.open_app import open_app
from teachbenders.cli.options import RUNNING, Ascii, Given, ProblemName, Save, Theme, with_options
from teachbenders.explain.notation import Choices
from teachbenders.tui.request import Request


@with_notation
@with_options(RUNNING)
def walk(
    given: Given,
    asked: Choices,
    name: ProblemName,
    save: Save = None,
    practice: Annotated[bool, typer.Option("--practice", help="Ask before each step.")] = False,
    theme: Theme = None,
    ascii_only: Ascii = False,
) -> None:
    """Step through a problem, or a restart file, in the app."""
    open_app(Request(name, given, save, practice), theme, ascii_only, asked)
