"""Draws a chart on a braille canvas, with no frame: a pane may be only four lines high."""

import math
from collections.abc import Callable
from itertools import pairwise

from rich.style import Style
from textual import events
from textual.geometry import Region
from textual.strip import Strip
from textual_hires_canvas import Canvas, HiResMode

from teachbenders.explain.document import Chart, Line, Plane, Point, Series
from teachbenders.explain.notation import in_use
from teachbenders.explain.numbers import amount
from teachbenders.tui.ascii_filter import AsciiFilter
from teachbenders.tui.widgets.palette import legible, palette
from teachbenders.tui.widgets.plane_painter import PlanePainter

# A pane must be wider than this many cells to get a chart.
_TOO_NARROW = 15
# A line ends this share of a row short of the plot's lower edge, which belongs to the next row.
_EDGE_INSET = 0.01


class ChartView(Canvas):  # type: ignore[misc]
    """A chart that fills its pane, and is drawn again when the size or the theme changes."""

    def __init__(self) -> None:
        super().__init__(1, 1)
        self.chart: Chart | Plane | None = None
        self._with_fractions = False  # on its axis
        self._base_style = Style()

    def show(self, chart: Chart | Plane | None) -> None:
        if chart != self.chart or in_use().fractions != self._with_fractions:
            self.chart = chart
            self._with_fractions = in_use().fractions
            self.redraw()

    def on_mount(self) -> None:
        self.app.theme_changed_signal.subscribe(self, lambda _: self.redraw())

    def on_resize(self, event: events.Resize) -> None:
        self.redraw()

    def render_lines(self, crop: Region) -> list[Strip]:
        self._base_style = self.rich_style  # which Textual works out afresh each time
        strips: list[Strip] = super().render_lines(crop)
        return strips

    def render_line(self, y: int) -> Strip:
        # The canvas leaves some segments without a style, which NO_COLOR's filter cannot take.
        strip: Strip = super().render_line(y)
        return strip.apply_style(self._base_style)

    def redraw(self) -> None:
        if not self.size.area:
            return
        with self.batch_refresh():
            self.reset(size=self.size)
            if self.chart and self.size.height > 1 and self.size.width > _TOO_NARROW:
                if isinstance(self.chart, Plane):
                    self._draw_plane(self.chart)
                else:
                    self._draw(self.chart)
        self.refresh()

    def _draw_plane(self, plane: Plane) -> None:
        def shown(text: str) -> str:
            [line] = legible(self.app, [Line(text)])
            assert isinstance(line, Line)
            return line.text

        filters = self.app.get_line_filters()
        ascii_mode = any(isinstance(line_filter, AsciiFilter) for line_filter in filters)
        PlanePainter(self, plane, palette(self.app), shown, ascii_mode).paint()

    def _draw(self, chart: Chart) -> None:
        points = [
            (x, y)
            for series in chart.series
            for x, y in zip(series.x, series.y, strict=True)
            if series.scaled and math.isfinite(y)
        ]
        if not points:
            return
        xs = [x for x, _ in points] + [x for x, _ in chart.ticks]
        ys = [y for _, y in points]
        first = min(xs)
        last = max(xs)
        low = min(ys)
        high = max(ys)

        # The plot gets the cells that the ticks, the legend and the labels of the y axis leave.
        legend = {series.label: series for series in chart.series if series.label}
        width = self.size.width - 1
        height = self.size.height
        if chart.ticks:
            height -= 1
        if legend:
            height -= 1
        if chart.is_map:
            labels = []
        elif high > low:
            labels = [amount(high), amount(low)]
        else:
            labels = [amount(high)]
        left = max(map(len, labels), default=-1) + 1

        # Cells for each unit of x, and of y.
        across = (width - left - 1) / ((last - first) or 1)
        down = (height - 1) / ((high - low) or 1)
        if chart.is_map:  # a cell is about twice as tall as it is wide
            across = min((width - 4) / ((last - first) or 1), 2 * down)
            down = across / 2
            left = int(width - across * (last - first)) // 2 - 1

        def place(x: float, y: float) -> Point:
            """A point's column and row. The extreme points fall in the middle of a cell."""
            return left + 0.5 + (x - first) * across, 0.5 + (high - y) * down

        # Curves come first, so that markers lie on top of them.
        for series in sorted(chart.series, key=lambda series: bool(series.marker)):
            self._draw_series(series, place, height)
        for row, label in zip((0, height - 1), labels, strict=False):
            self._write(left - 1 - len(label), row, label, palette(self.app)["dim"])
        for x, label in chart.ticks:
            column = min(int(place(x, low)[0]), width - len(label))
            self._write(column, height, label, palette(self.app)["dim"])
        column = 0
        for label, series in legend.items():
            entry = f"{series.marker or '─'} {label}  "
            self._write(column, self.size.height - 1, entry, palette(self.app)[series.role])
            column += len(entry)

    def _draw_series(
        self, series: Series, place: Callable[[float, float], Point], height: int
    ) -> None:
        style = palette(self.app)[series.role]
        points = [place(x, y) for x, y in zip(series.x, series.y, strict=True)]
        if series.marker:
            for x, y in points:
                if 0 <= y < height:
                    self._write(int(x), int(y), series.marker, style)
        else:
            clipped = (_clipped(start, end, height) for start, end in pairwise(points))
            lines = [line for line in clipped if line]
            if lines:
                self.draw_hires_lines(lines, hires_mode=HiResMode.BRAILLE, style=style)

    def _write(self, x: int, y: int, text: str, style: str) -> None:
        for offset, character in enumerate(text):  # the canvas's own writer would read markup
            self.set_pixel(x + offset, y, character, style)


def _clipped(start: Point, end: Point, height: int) -> tuple[float, float, float, float] | None:
    """The part of a line that lies within the rows of the plot."""
    (x0, y0), (x1, y1) = sorted([start, end], key=lambda point: point[1])
    if not math.isfinite(y0 + y1) or y1 < 0 or y0 >= height - _EDGE_INSET:
        return None
    x_per_row = (x1 - x0) / (y1 - y0) if y1 > y0 else 0.0
    top = max(y0, 0.0)
    bottom = min(y1, height - _EDGE_INSET)
    return x0 + (top - y0) * x_per_row, top, x1 + (bottom - y1) * x_per_row, bottom
