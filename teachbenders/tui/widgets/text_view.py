"""Lines and tables that scroll. Only the visible lines are drawn."""

from collections.abc import Sequence

from rich.segment import Segment
from rich.style import Style
from textual.geometry import Region, Size
from textual.scroll_view import ScrollView
from textual.strip import Strip

from teachbenders.explain.document import Line, Part
from teachbenders.explain.newest_cuts import NumberedCut, holds, lay_out_with_places, rewritten
from teachbenders.explain.notation import in_use
from teachbenders.explain.terminal import lay_out, styled
from teachbenders.tui.widgets.palette import legible, palette


class TextView(ScrollView, can_focus=True):
    """Lays its parts out again only when they or its size change.

    If it follows what is new, it keeps the newest cut wholly in view, shortened if it must be.
    """

    def __init__(self) -> None:
        super().__init__()
        self.parts: Sequence[Part] = ()
        self.lines: list[Line] = []
        self.follow_mark = False
        self.newest: NumberedCut | None = None
        self.zoomed = False  # then the newest cut is followed wherever it is, and never shortened
        self._places: dict[str, range] = {}  # the lines of each paragraph and cell, by its text
        self._newest_text = ""  # the newest cut as it is written here, if it is
        self._notation = in_use()
        self._laid_out_for = 0
        self._base_style = Style()

    def show(
        self,
        parts: Sequence[Part],
        follow_mark: bool = False,
        newest: NumberedCut | None = None,
        zoomed: bool = False,
    ) -> None:
        """With `follow_mark`, scroll to the line that is marked as new, or else to the end."""
        if newest is not None and not holds(parts, newest.text):
            newest = None
        wanted = (parts, newest, zoomed, in_use())
        if wanted != (self.parts, self.newest, self.zoomed, self._notation):
            self._notation = in_use()
            self.parts = parts
            self.newest = newest
            self.zoomed = zoomed
            self.follow_mark = follow_mark or (zoomed and newest is not None)
            self._lay_out()

    def on_resize(self) -> None:
        # The height changes whenever the story above grows or shrinks.
        if self.size.width != self._laid_out_for or (self.follow_mark and self.newest):
            self._lay_out()
        elif self.follow_mark:
            self._scroll_to_mark()

    def has_in_view(self, cuts: Sequence[NumberedCut], height: int) -> bool:
        """Whether every term of these cuts shows in this many lines, before any scrolling."""
        top = self._top(height)
        places = [self._places.get(cut.text) for cut in cuts]
        return all(lines and top <= lines.start and lines.stop <= top + height for lines in places)

    def _lay_out(self) -> None:
        self._laid_out_for = self.size.width
        if not self.size.width:
            return
        newest = self.newest
        if newest is None:
            self._write(self.parts)
        elif self.zoomed:
            self._write_with(newest, newest.in_full())
        else:
            fits = self._write_with(newest, newest.text)
            if self.follow_mark and not fits:
                newest.shortened(lambda text: self._write_with(newest, text))
        self.virtual_size = Size(self.size.width - 1, len(self.lines))
        self._scroll_to_mark()
        self.refresh()

    def _write(self, parts: Sequence[Part]) -> None:
        """Set the lines, and if they have the newest cut, where each of the parts is."""
        width = self.size.width - 1  # the last column is the scroll bar's
        readable = legible(self.app, parts)
        if self.newest is None:
            self.lines = lay_out(readable, width)
            self._places = {}
        else:
            self.lines, self._places = lay_out_with_places(parts, readable, width)
        while self.lines and not self.lines[-1].text:
            self.lines.pop()

    def _write_with(self, newest: NumberedCut, text: str) -> bool:
        """Set the lines with the newest cut written as `text`. Returns whether that fits."""
        self._write(rewritten(self.parts, newest.text, text))
        self._newest_text = text
        return len(self._places[text]) <= self.size.height

    def _top(self, height: int) -> int:
        """The first line to show: of the new lines if following them, and otherwise of all."""
        if not self.follow_mark:
            return 0
        marked = [k for k, line in enumerate(self.lines) if line.role == "new"]
        marked = marked or [len(self.lines) - 1]
        top = min(marked[0], marked[-1] + 1 - height)
        if cut := self._places.get(self._newest_text):
            top = max(top, cut.stop - height)
            top = min(top, cut.start)
        return max(top, 0)

    def _scroll_to_mark(self) -> None:
        # Forced, since Textual would refuse until it has put up the scroll bar.
        self.scroll_to(y=self._top(self.size.height), animate=False, force=True)

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(self.lines) or 1

    def render_lines(self, crop: Region) -> list[Strip]:
        self._base_style = self.rich_style  # which Textual works out afresh each time
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        base = self._base_style
        y += self.scroll_offset.y
        if y >= len(self.lines):
            return Strip.blank(self.size.width, base)
        text = styled(self.lines[y], palette(self.app))
        style = base + self.app.console.get_style(text.style or "none")
        strip = Strip(Segment.apply_style(text.render(self.app.console), style))
        return strip.crop_extend(0, self.size.width, base)
