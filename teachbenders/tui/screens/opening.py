"""Reads a file in a worker. If it is faulty, shows the line and waits for it to be mended."""

from typing import TYPE_CHECKING, ClassVar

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


class OpeningScreen(ScreenWithoutRun):
    """Gives way to the walk, the practice or the lesson, once its file has been read."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("r", "read"),
        Binding("E,e", "edit"),
        Binding("escape", "app.go_back"),
        Binding("q", "quit"),
    ]

    def __init__(self, request: Request | LessonRequest) -> None:
        super().__init__()
        self.request = request
        self.error: InputError | None = None

    def compose(self) -> ComposeResult:
        yield Static(Text(printable(f"Reading {self.request.name}…")), id="message")
        yield KeyBar("r read it again", "esc back", "q quit")

    def on_mount(self) -> None:
        self.action_read()

    @work(thread=True, exclusive=True)
    def action_read(self) -> None:
        request = self.request
        put_off_numpy_extras()
        try:
            if isinstance(request, LessonRequest):
                self.call_later(self._opened_lesson, request, *request.open())
            else:
                run = request.open()
                _ = run.narrator  # made here, so that the screen does not wait for it
                self.call_later(self._opened, request, run)
        except InputError as error:
            self.call_later(self._failed, error)
        except SolverError as error:
            self.call_later(self._failed, InputError(f"{error}.", file=self.request.name))

    def _opened(self, request: Request, run: "Run") -> None:
        if self.is_current:
            self.app.switch_screen(first_screen(run, request))

    def _opened_lesson(
        self, request: LessonRequest, lesson: "Lesson", scenes: list["Scene"]
    ) -> None:
        from teachbenders.tui.screens.lesson import LessonScreen

        if self.is_current:
            page = min(request.page, len(scenes) - 1)
            self.app.switch_screen(LessonScreen(lesson, scenes, page))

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
