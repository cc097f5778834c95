"""The app only wires screens together."""

from typing import ClassVar

from textual.app import App
from textual.binding import Binding, BindingType

from teachbenders.model.errors import InputError
from teachbenders.tui.request import Request
from teachbenders.tui.screens.opening import OpeningScreen
from teachbenders.tui.screens.start import StartScreen
from teachbenders.tui.theme import DARK_THEME


class TeachBenders(App[InputError]):
    """Returns the error that it was showing, if the user quits at one."""

    TITLE = "teachbenders"
    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False
    BINDINGS: ClassVar[list[BindingType]] = [Binding("q,ctrl+c", "quit", "quit")]

    def __init__(self, request: Request | None = None) -> None:
        super().__init__()
        self.request = request
        self.register_theme(DARK_THEME)
        self.theme = DARK_THEME.name

    def on_mount(self) -> None:
        self.push_screen(OpeningScreen(self.request) if self.request else StartScreen())

    def action_go_back(self) -> None:
        if len(self.screen_stack) > 2:
            self.pop_screen()
        else:
            self.switch_screen(StartScreen())
