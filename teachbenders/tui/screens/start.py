"""The first screen: bundled problems, and the user's own files."""

from collections.abc import Iterable
from pathlib import Path
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.screen import Screen
from textual.widgets import DirectoryTree, OptionList, Static, TabbedContent, TabPane
from textual.widgets.option_list import Option

from teachbenders.formats.bundled import bundled, description
from teachbenders.model.errors import printable
from teachbenders.tui.request import Request
from teachbenders.tui.screens.opening import OpeningScreen
from teachbenders.tui.widgets.key_bar import KeyBar


class Files(DirectoryTree):
    ICON_NODE, ICON_NODE_EXPANDED, ICON_FILE = "▸ ", "▾ ", "  "
    BINDINGS: ClassVar[list[BindingType]] = [Binding("backspace", "up")]

    def filter_paths(self, paths: Iterable[Path]) -> Iterable[Path]:
        return [path for path in paths if not path.name.startswith((".", "__"))]

    def process_label(self, label: str | Text) -> Text:
        return Text(printable(str(label)))

    def action_up(self) -> None:
        self.path = Path(self.path).parent


class StartScreen(Screen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("right,tab", "turn(1)", priority=True),
        Binding("left,shift+tab", "turn(-1)", priority=True),
    ]

    def compose(self) -> ComposeResult:
        welcome = "  Benders decomposition, step by step. Start with dairy."
        yield Static(Text.assemble(("teachbenders", "bold"), welcome), id="welcome")
        with TabbedContent():
            with TabPane("Problems"):
                options = [
                    Option(Text.assemble((name, "bold"), "\n  ", description(path)), id=name)
                    for name, path in bundled().items()
                ]
                yield OptionList(*options, id="problems")
            with TabPane("Your files"):
                yield Files(Path.cwd())
        yield KeyBar("↑↓ move", "enter open", "←→ tab", "backspace parent folder", "q quit")

    def on_mount(self) -> None:
        self.query(OptionList).first().focus()

    def action_turn(self, by: int) -> None:
        tabs, panes = self.query_one(TabbedContent), list(self.query(TabPane))
        pane = panes[([pane.id for pane in panes].index(tabs.active) + by) % len(panes)]
        tabs.active = str(pane.id)
        self.call_after_refresh(pane.children[0].focus)

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.app.push_screen(OpeningScreen(Request(str(bundled()[str(event.option_id)]))))

    def on_directory_tree_file_selected(self, event: DirectoryTree.FileSelected) -> None:
        self.app.push_screen(OpeningScreen(Request(str(event.path))))
