"""Reads a file in a thread. If it is faulty, shows the line and waits for it to be mended."""

import asyncio
from asyncio import Task
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, ClassVar, TypeAlias

from rich.text import Text
from textual import work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.screen import Screen
from textual.widgets import Static

from teachbenders.model.errors import InputError, SolverError, printable
from teachbenders.tui.notations import ScreenWithoutRun
from teachbenders.tui.numpy_stand_ins import put_off_numpy_extras
from teachbenders.tui.request import LessonRequest, Request
from teachbenders.tui.widgets.key_bar import KeyBar

if TYPE_CHECKING:
    from teachbenders.course.lessons.lesson import Lesson
    from teachbenders.course.lessons.scenes import Scene
    from teachbenders.runs.run import Run

_PATIENCE = 0.5  # seconds that the app waits at its start, before it says that it is reading

# What reading comes to: a function that makes the screen to show, or else the file's fault.
_Outcome: TypeAlias = Callable[[], Screen[None]] | InputError


def first_screen(run: "Run", request: Request) -> Screen[None]:
    """The walk or the practice of a run. A model with no split opens with the choice of one."""
    from teachbenders.runs.resplit import lacks_a_split
    from teachbenders.tui.screens.walk import WalkScreen

    screen: WalkScreen
    if request.practice:
        from teachbenders.tui.screens.practice import PracticeScreen

        screen = PracticeScreen(run, request)
    else:
        screen = WalkScreen(run, request)
    screen.offers_split = lacks_a_split(run.job)
    return screen


def _lesson_screen(lesson: "Lesson", scenes: list["Scene"], page: int) -> Screen[None]:
    from teachbenders.tui.screens.lesson import LessonScreen

    return LessonScreen(lesson, scenes, min(page, len(scenes) - 1))


def _read(request: Request | LessonRequest) -> _Outcome:
    """In a thread: all of the slow work, which at first is mostly imports."""
    put_off_numpy_extras()
    try:
        if isinstance(request, LessonRequest):
            return partial(_lesson_screen, *request.open(), request.page)
        run = request.open()
        _ = run.narrator  # made here, so that the screen does not wait for it
        return partial(first_screen, run, request)
    except InputError as error:
        return error
    except SolverError as error:
        return InputError(f"{error}.", file=request.name)


def _start_reading(request: Request | LessonRequest) -> Task[_Outcome]:
    return asyncio.create_task(asyncio.to_thread(_read, request))


async def screen_to_open_with(request: Request | LessonRequest) -> Screen[None]:
    """The request's own screen if its file is read in a moment, or else one that waits for it."""
    reading = _start_reading(request)
    await asyncio.wait([reading], timeout=_PATIENCE)
    if reading.done():
        outcome = reading.result()
        if not isinstance(outcome, InputError):
            return outcome()
    return OpeningScreen(request, reading)


class OpeningScreen(ScreenWithoutRun):
    """Gives way to the walk, the practice or the lesson, once its file has been read."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("r", "read"),
        Binding("E,e", "edit"),
        Binding("escape", "app.go_back"),
        Binding("q", "quit"),
    ]

    def __init__(
        self, request: Request | LessonRequest, reading: Task[_Outcome] | None = None
    ) -> None:
        """`reading` is the reading of the request's file, if that has begun already."""
        super().__init__()
        self._reading = reading
        self.request = request
        self.error: InputError | None = None

    def compose(self) -> ComposeResult:
        yield Static(Text(printable(f"Reading {self.request.name}…")), id="message")
        yield KeyBar("r read it again", "esc back", "q quit")

    def on_mount(self) -> None:
        self._show_when_read(self._reading or _start_reading(self.request))

    def action_read(self) -> None:
        self._show_when_read(_start_reading(self.request))

    @work(exclusive=True)
    async def _show_when_read(self, reading: Task[_Outcome]) -> None:
        outcome = await reading
        if isinstance(outcome, InputError):
            self._failed(outcome)
        elif self.is_current:
            self.app.switch_screen(outcome())

    def _failed(self, error: InputError) -> None:
        self.error = error
        advice = "Mend the file in your editor and save it, then press r."
        if isinstance(self.request, Request):
            advice = "Press E to mend the file here. Or mend it in your own editor, then press r."
            self.query_one(KeyBar).show("E edit it", "r read it again", "esc back", "q quit")
        self.query_one("#message", Static).update(
            Text.assemble(("This could not be opened.", "bold"), f"\n\n{error}\n\n{advice}")
        )

    def action_edit(self) -> None:
        from teachbenders.tui.screens.editing import WayIn

        if self.error and isinstance(self.request, Request):
            WayIn(self, self.request).edit_file(self.error)

    def action_quit(self) -> None:
        self.app.exit(self.error)
