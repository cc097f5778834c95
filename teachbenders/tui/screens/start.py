"""The first screen: lessons, bundled problems, a glossary, and the user's own files."""

from collections.abc import Iterable
from pathlib import Path
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.widgets import DirectoryTree, OptionList, Static, TabbedContent, TabPane
from textual.widgets.option_list import Option

from teachbenders.course.lessons.catalogue import lessons
from teachbenders.formats.bundled import bundled, description
from teachbenders.model.errors import printable
from teachbenders.tui.notations import ScreenWithoutRun
from teachbenders.tui.request import LessonRequest, Request
from teachbenders.tui.screens.new_model import TemplateList
from teachbenders.tui.screens.opening import OpeningScreen
from teachbenders.tui.widgets.glossary_view import GlossaryView
from teachbenders.tui.widgets.key_bar import KeyBar
from teachbenders.tui.widgets.lesson_list import LessonList

# The key that only one tab has, by that tab's id.
_OWN_KEYS = {"lessons-tab": ["space done, or not"], "files-tab": ["backspace up a folder"]}


class Files(DirectoryTree):
    """A folder's tree, without hidden files. Backspace goes up to its parent."""

    ICON_NODE = "▸ "
    ICON_NODE_EXPANDED = "▾ "
    ICON_FILE = "  "
    BINDINGS: ClassVar[list[BindingType]] = [Binding("backspace", "up")]

    def filter_paths(self, paths: Iterable[Path]) -> Iterable[Path]:
        return [path for path in paths if not path.name.startswith((".", "__"))]

    def process_label(self, label: str | Text) -> Text:
        return Text(printable(str(label)))

    def action_up(self) -> None:
        self.path = Path(self.path).parent


class StartScreen(ScreenWithoutRun):
    """Five tabs. Choosing a lesson, a problem, a file or a template opens it."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("right,tab", "turn(1)", priority=True),
        Binding("left,shift+tab", "turn(-1)", priority=True),
    ]

    def compose(self) -> ComposeResult:
        welcome = "  Benders decomposition, step by step. New here? Press enter."
        yield Static(Text.assemble(("teachbenders", "bold"), welcome), id="welcome")
        with TabbedContent():
            with TabPane("Lessons", id="lessons-tab"):
                yield LessonList()
            with TabPane("Problems"):
                options = [
                    Option(Text.assemble((name, "bold"), "\n  ", description(path)), id=name)
                    for name, path in bundled().items()
                ]
                yield OptionList(*options, id="problems")
            with TabPane("Your files", id="files-tab"):
                yield Files(Path.cwd())
            with TabPane("New model"):
                yield TemplateList()
            with TabPane("Glossary"), VerticalScroll():
                yield GlossaryView()
        yield KeyBar(*self._keys("lessons-tab"))

    def _keys(self, tab: str) -> list[str]:
        return ["↑↓ move", "enter open", "←→ tab", *_OWN_KEYS.get(tab, []), "k light", "q quit"]

    def on_mount(self) -> None:
        self.query(OptionList).first().focus()

    def on_screen_resume(self) -> None:
        for listing in self.query(LessonList):
            listing.catch_up()

    def on_tabbed_content_tab_activated(self, event: TabbedContent.TabActivated) -> None:
        self.query_one(KeyBar).show(*self._keys(str(event.pane.id)))

    def action_turn(self, by: int) -> None:
        """Go to the next or the previous tab, round and round."""
        tabs = self.query_one(TabbedContent)
        panes = list(self.query(TabPane))
        current = [pane.id for pane in panes].index(tabs.active)
        pane = panes[(current + by) % len(panes)]
        tabs.active = str(pane.id)
        self.call_after_refresh(pane.children[0].focus)

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        name = str(event.option_id)
        if event.option_list.id == "lessons":
            self.app.push_screen(OpeningScreen(LessonRequest(str(lessons()[name]))))
        else:
            self.app.push_screen(OpeningScreen(Request(str(bundled()[name]))))

    def on_directory_tree_file_selected(self, event: DirectoryTree.FileSelected) -> None:
        kind = LessonRequest if event.path.suffix.lower() == ".md" else Request
        self.app.push_screen(OpeningScreen(kind(str(event.path))))
