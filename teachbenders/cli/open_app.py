"""Opens the app, for `walk`, for `lesson` and for no command at all."""

import gc
import sys
from contextlib import closing
from types import MappingProxyType

from teachbenders.cli.output import lacks_glyphs
from teachbenders.explain.notation import Choices
from teachbenders.model.errors import InputError
from teachbenders.runs.user_defaults import defaults_and_warnings
from teachbenders.tui.request import LessonRequest, Request

_NOTHING_ASKED: Choices = MappingProxyType({})
_START_UP = 2.0  # seconds, within which a small problem is on the screen
_COLLECTION_THRESHOLDS = (50_000, 20, 100)  # far above Python's own, so that few steps pause


def on_terminal() -> bool:
    return sys.stdin.isatty() and sys.stdout.isatty()


def open_app(
    request: Request | LessonRequest | None,
    theme: str | None = None,
    ascii_only: bool = False,
    asked: Choices = _NOTHING_ASKED,
    for_lessons: bool = False,
) -> None:
    """`asked` is what the flags ask of the notation. Only with `for_lessons` do lessons heed it."""
    if theme not in (None, "dark", "light"):
        raise InputError(f"--theme is dark or light; not {theme}.")
    if not on_terminal():
        if request:
            request.open()  # a fault in the file is the more useful message
        raise InputError("the app needs a terminal. For a pipe or a script, use solve.")
    gc.disable()  # imports make many objects, and next to no garbage
    import asyncio

    from teachbenders.tui.app import TeachBenders
    from teachbenders.tui.notations import Notations

    defaults, warnings = defaults_and_warnings()
    notations = Notations(defaults.with_choices(asked), asked if for_lessons else {}, warnings)
    app = TeachBenders(request, theme == "light", ascii_only or lacks_glyphs(), notations)
    # On a loop of its own, the app would wait at the end for every thread that is still at work.
    with closing(asyncio.new_event_loop()) as loop:
        loop.call_later(_START_UP, _collect_garbage_again)
        error = app.run(loop=loop)
    if error:
        raise error
    sys.exit(app.return_code)


def _collect_garbage_again() -> None:
    """Turn the collector on, for new objects only: a pass over the modules would delay a step."""
    gc.freeze()
    gc.set_threshold(*_COLLECTION_THRESHOLDS)
    gc.enable()
