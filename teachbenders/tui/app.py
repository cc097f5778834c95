"""The app only wires screens together."""

from collections.abc import Sequence
from typing import ClassVar

from textual import events
from textual.app import App
from textual.binding import Binding, BindingType
from textual.filter import LineFilter

from teachbenders.explain.notation import Notation, use
from teachbenders.model.errors import InputError
from teachbenders.tui.ascii_filter import AsciiFilter
from teachbenders.tui.notations import Notations, ScreenWithoutRun
from teachbenders.tui.request import LessonRequest, Request
from teachbenders.tui.screens.messages import HoldsWork, ReadAgain, WalkDraft
from teachbenders.tui.screens.opening import OpeningScreen, first_screen, screen_to_open_with
from teachbenders.tui.theme import DARK_THEME, LIGHT_THEME
from teachbenders.tui.widgets.key_bar import KeyBar


def _start_screen() -> ScreenWithoutRun:
    from teachbenders.tui.screens.start import StartScreen  # which a walk need not wait for

    return StartScreen()


class TeachBenders(App[InputError]):
    """Returns the error that it was showing, if the user quits at one."""

    TITLE = "teachbenders"
    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("q,ctrl+c", "quit", "quit"),
        Binding("k", "switch_theme"),
        Binding("N", "notation"),
    ]

    def __init__(
        self,
        request: Request | LessonRequest | None = None,
        light: bool = False,
        ascii_only: bool = False,
        notations: Notations | None = None,
    ) -> None:
        self.ascii_filter = AsciiFilter(enabled=ascii_only)
        super().__init__()
        self.request = request
        self.notations = notations or Notations()
        self.register_theme(DARK_THEME)
        self.register_theme(LIGHT_THEME)
        self.theme = (LIGHT_THEME if light else DARK_THEME).name

    def get_line_filters(self) -> Sequence[LineFilter]:
        filters = list(super().get_line_filters())
        if self.ascii_filter.enabled:
            filters.append(self.ascii_filter)
        return filters

    def refresh_css(self, animate: bool = True) -> None:
        """Before there is a screen, only note the theme's colours, or the CSS is parsed twice."""
        if self.screen_stack:
            super().refresh_css(animate)
        else:
            self.stylesheet.set_variables(self.get_css_variables())

    def action_switch_theme(self) -> None:
        self.theme = (LIGHT_THEME if self.current_theme.dark else DARK_THEME).name

    def action_notation(self) -> None:
        from teachbenders.tui.screens.notation_dialog import NotationDialog

        self.push_screen(NotationDialog())

    def action_press(self, key: str) -> None:
        """Press the key whose label was clicked."""
        # Sent by the clicked widget itself, the key would rise no higher than that widget.
        self.call_later(self.simulate_key, key)

    async def on_click(self, event: events.Click) -> None:
        """A question in practice does not dim the walk below it, whose key bar stays in use."""
        screen = self.screen
        if event.widget is screen and screen.is_modal and screen.styles.background.is_transparent:
            below = self.screen_stack[-2]
            if any(bar.region.contains_point(event.screen_offset) for bar in below.query(KeyBar)):
                action = below.get_style_at(*event.screen_offset).meta.get("@click")
                if action:
                    await self.run_action(action)

    async def on_mount(self) -> None:
        if self.request:
            self.push_screen(await screen_to_open_with(self.request))
        else:
            self.push_screen(_start_screen())
        self.screen_change_signal.subscribe(self, self._screen_changed, immediate=True)
        for text in self.notations.warnings:
            self.notify(text, severity="warning", timeout=20, markup=False)

    def _screen_changed(self, screen: object) -> None:
        if isinstance(screen, ScreenWithoutRun):
            use(Notation())

    def on_unmount(self) -> None:
        use(Notation())

    def on_read_again(self, message: ReadAgain) -> None:
        self.switch_screen(OpeningScreen(message.request))

    def on_walk_draft(self, message: WalkDraft) -> None:
        self.push_screen(first_screen(message.run, message.request))

    async def action_quit(self) -> None:
        """Quit, unless a screen has unsaved work, even one below this: then it asks first."""
        for screen in self.screen_stack:
            if isinstance(screen, HoldsWork):
                screen.before_losing_work("quit", self.exit)
                return
        self.exit()

    def action_go_back(self) -> None:
        """Return to the screen below this one, or to the start screen if there is none."""
        if len(self.screen_stack) > 2:  # Textual's own blank screen is always at the bottom
            self.pop_screen()
        else:
            self.switch_screen(_start_screen())
