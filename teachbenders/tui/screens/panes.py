"""The layout of a walk: heading, stages, story and panes, and the keys that choose views."""

from collections.abc import Sequence
from typing import ClassVar

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.widgets import Static

from teachbenders.core.step import Step
from teachbenders.explain.document import Line
from teachbenders.explain.narrator import View
from teachbenders.explain.newest_cuts import MOST_IN_FULL, NumberedCut
from teachbenders.explain.terminal import lay_out, styled
from teachbenders.runs.run import Run
from teachbenders.tui.screens.dialogs import Page, Pick
from teachbenders.tui.screens.notated import NotatedScreen
from teachbenders.tui.widgets.key_bar import KeyBar, key_label
from teachbenders.tui.widgets.palette import legible, palette
from teachbenders.tui.widgets.pane_view import PaneView
from teachbenders.tui.widgets.stage_bar import StageBar

# A terminal with this many rows has room for a fourth pane.
_LARGE_HEIGHT = 34
# In a terminal with fewer columns than this, a wide view takes the room of the left panes too.
_LARGE_WIDTH = 120
# With fewer rows than this for the panes, the bounds give up their plot to the pane above them.
_ROOM_FOR_A_PLOT = 14
# These views show a cut as soon as its duals are known, a step before the master gets it.
_A_STEP_AHEAD = ("dual", "region", "full-master")


def _each_view_once(arrangement: dict[str, str]) -> dict[str, str]:
    """The arrangement without any pane that repeats the view of a more important one."""
    shown: dict[str, str] = {}
    for place in ("main", "side", "bounds", "extra"):
        if place in arrangement and arrangement[place] not in shown.values():
            shown[place] = arrangement[place]
    return shown


class PanesScreen(NotatedScreen):
    """Draws the step on show. A pane is a place on the screen, and a view is what fills it."""

    AUTO_FOCUS = "#main TextView"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("v", "pick_view"),
        Binding("z", "zoom"),
        Binding("question_mark", "help"),
    ]

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.pinned: str | None = None  # a view that stays, in place of following the step
        self.zoomed = False
        self._pinned_before_zoom: str | None = None
        self._newest_cuts: Sequence[NumberedCut] = ()
        self._master_is_wanted = False
        self.panes = {name: PaneView(name) for name in ("side", "bounds", "main", "extra")}

    def keys(self) -> list[str]:
        """The key bar's entries."""
        return []

    def key_help(self) -> str:
        """The help page's list of keys."""
        return ""

    def compose(self) -> ComposeResult:
        with Horizontal(id="heading"):
            yield Static(Text(self.narrator.heading()), id="title")
            yield Static("solving…", id="position")
        yield StageBar(self.narrator.stages)
        yield from self.above_story()
        story = Static(id="story", classes="framed")
        story.border_title = "What happened"
        yield story
        with Horizontal(id="panes"):
            yield Vertical(self.panes["side"], self.panes["bounds"], id="left")
            yield Vertical(self.panes["main"], self.panes["extra"], id="right")
        yield KeyBar(*self.keys())

    def above_story(self) -> ComposeResult:
        """Any widgets that a subclass puts between the stages and the story."""
        yield from ()

    def on_mount(self) -> None:
        self.app.theme_changed_signal.subscribe(self, lambda _: self.pin(self.pinned))

    def on_resize(self, event: events.Resize) -> None:
        self.set_class(event.size.height >= _LARGE_HEIGHT, "large")
        if self.index >= 0:
            self.draw()

    def story(self) -> str:
        return self.narrator.story(self.step)

    def position(self) -> str:
        """Where the walk stands, for the top right corner."""
        text = self.narrator.position(self.step)
        if self.solving and self.target > self.index:
            text = f"solving… {text}"
        if self.trace.first:
            text = f"the first {self.trace.first:,} steps are not kept · {text}"
        return text

    def draw(self) -> None:
        self.follow_notation()
        step = self.step
        self.query_one("#position", Static).update(Text(self.position()))
        self.query_one(StageBar).show(self.narrator.stage(step), self.size.width)
        self._draw_story()
        self._draw_panes(step)
        self.query_one(KeyBar).show(*self.keys())

    def _draw_story(self) -> None:
        colours = palette(self.app)
        paragraphs = legible(self.app, [Line(text) for text in self.story().split("\n")])
        lines = lay_out(paragraphs, self.size.width - 4)  # less the frame and its padding
        story = Text("\n").join(styled(line, colours) for line in lines)
        self.query_one("#story", Static).update(story)

    def _draw_panes(self, step: Step) -> None:
        shown = _each_view_once(self.arrangement())
        if self.zoomed:
            shown = {"main": shown["main"]}
        self._newest_cuts = self.narrator.newest_cuts(step)
        for place, name in shown.items():
            pane = self.panes[place]
            pane.newest = self._newest_cuts[-1] if self._newest_cuts else None
            pane.zoomed = self.zoomed
            pane.show(name, self.view(name), step)
        main = self.panes["main"]
        label = key_label("v other views")
        if self.pinned:
            label.append(" · kept")
        main.border_subtitle = label
        self._master_is_wanted = "master" in shown.values()  # even if a wide view takes its room
        wide = not self.view(shown["main"]).slow and main.pane.wide
        if wide and self.size.width < _LARGE_WIDTH:
            shown.pop("side", None)
            shown.pop("bounds", None)
        self.query_one("#left").display = "side" in shown or "bounds" in shown
        for place, pane in self.panes.items():
            if place not in shown and pane.has_focus_within:
                main.text.focus()
            pane.display = place in shown
            pane.set_class(place == "bounds" and "side" not in shown, "alone")
        self._draw_foot()

    def on_pane_view_changed(self) -> None:
        is_short = self.query_one("#panes").size.height < _ROOM_FOR_A_PLOT
        self.panes["bounds"].set_class(is_short, "short")  # on the screen, it would restyle all
        if self.index >= 0:
            self._draw_foot()

    def _draw_foot(self) -> None:
        main = self.panes["main"]
        zoom_keys = "z" if main.text.newest else "a then z"  # key a shows the master
        cuts = self._cuts_for_foot()
        if main.view_name in _A_STEP_AHEAD and self.narrator.has_cut_coming(self.step):
            cuts = ()  # or the master's older cut would seem to be the one in the view
        main.foot.show(cuts, main.size.width, main.size.height, zoom_keys)

    def _cuts_for_foot(self) -> Sequence[NumberedCut]:
        """The newest cuts, if the screen is about them and no pane has them wholly in view."""
        main = self.panes["main"]
        on_show = [pane for pane in self.panes.values() if pane.display]
        just_made = self.narrator.focus(self.step) == "cut"
        cuts = self._newest_cuts if just_made else self._newest_cuts[-1:]
        if not cuts or self.zoomed or not main.size.width:
            return ()
        # A lesson's page or a question may have left the cut off the screen on purpose.
        is_written = self._master_is_wanted or any(pane.text.newest for pane in on_show)
        if not is_written and not (just_made and self.pinned):
            return ()
        if main.text.follow_mark and main.text.newest:  # it has more room than its foot would
            return ()
        if main.view_name == "cut" and main.text.newest:  # a derivation needs its own last line
            on_show = [main]
        if len(cuts) <= MOST_IN_FULL and any(pane.has_in_view(cuts) for pane in on_show):
            return ()
        if just_made or main.foot.has_room(cuts[-1], main.size.width, main.size.height):
            return cuts
        return ()

    def view(self, name: str) -> View:
        return self.narrator.views[name]

    def arrangement(self) -> dict[str, str]:
        """The view for each pane that is on show."""
        narrator = self.narrator
        main = self.pinned or narrator.focus(self.step)
        shown = {"main": main, "side": narrator.side, "bounds": "bounds"}
        if self.has_class("large"):
            extras = narrator.extras_at(self.step)
            others = [name for name in extras if name not in shown.values()]
            if others:
                shown["extra"] = others[0]
        return shown

    def on_key(self, event: events.Key) -> None:
        for name, view in self.narrator.views.items():
            if event.key == view.key:
                self.pin(None if self.pinned == name else name)

    def pin(self, name: str | None) -> None:
        """Keep this view in the main pane, or with None, follow the step again."""
        self.pinned = name
        if self.index >= 0:
            self.draw()

    def action_stage(self, stage: int) -> None:
        """Go to a stage of the step bar, in this iteration or else in the nearest that has it."""
        narrator = self.narrator
        if self.index >= 0:
            self.seek(
                lambda step: narrator.stage(step) == stage,
                f"This run has no step at the stage “{narrator.stages[stage]}”.",
            )

    def action_pick_view(self) -> None:
        views = self.narrator.views
        names = [None, *views]
        width = max(map(len, views))
        choices = ["   follow the step"]
        choices += [f"{view.key}  {name:<{width}}  {view.summary}" for name, view in views.items()]

        def chosen(index: int | None) -> None:
            if index is not None:
                self.pin(names[index])

        self.app.push_screen(
            Pick("Show in the main pane", choices, names.index(self.pinned)), chosen
        )

    def _focused_pane(self) -> PaneView:
        focused = (pane for pane in self.panes.values() if pane.has_focus_within)
        return next(focused, self.panes["main"])

    def action_zoom(self) -> None:
        """Let the view that has the focus fill the screen, or put things back."""
        pane = self._focused_pane()
        if self.zoomed:
            self.pinned = self._pinned_before_zoom
        else:
            self._pinned_before_zoom = self.pinned
            if pane.id != "main":
                self.pinned = pane.view_name
        self.zoomed = not self.zoomed
        self.set_class(self.zoomed, "zoomed")
        self.panes["main"].text.focus()
        self.pin(self.pinned)

    def action_help(self) -> None:
        """Help on the view that has the focus, then on the keys, then on the other views."""
        views = self.narrator.views
        first = self._focused_pane().view_name
        panes = [
            (f"{name.capitalize()} (key {views[name].key})", views[name].help) for name in views
        ]
        panes.sort(key=lambda section: not section[0].startswith(f"{first.capitalize()} "))
        self.app.push_screen(Page("Help", [panes[0], ("Keys", self.key_help()), *panes[1:]]))
