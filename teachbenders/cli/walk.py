"""`teachbenders walk`, and the app with no command."""

import gc
import sys

from teachbenders.cli.options import Given, ProblemName, Save, with_options
from teachbenders.model.errors import InputError
from teachbenders.tui.request import Request


def on_terminal() -> bool:
    return sys.stdin.isatty() and sys.stdout.isatty()


def open_app(request: Request | None = None) -> None:
    if not on_terminal():
        if request:
            request.open()  # a fault in the file is the more useful message
        raise InputError("the app needs a terminal. For a pipe or a script, use solve.")
    # Collecting garbage less often makes the imports faster, and spares the steps its pauses.
    gc.set_threshold(50_000, 20, 100)
    from teachbenders.tui.app import TeachBenders

    app = TeachBenders(request)
    if error := app.run():
        raise error
    sys.exit(app.return_code)


@with_options("Reading", "Method", "Limits")
def walk(given: Given, name: ProblemName, save: Save = None) -> None:
    """Step through a problem, or a restart file, in the app."""
    open_app(Request(name, given, save))
