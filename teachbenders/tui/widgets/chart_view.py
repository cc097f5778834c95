"""Draws a chart on a braille canvas, with no frame: a pane may be only four lines high."""

import math
from collections.abc import Callable
from itertools import pairwise

from textual import events
from textual.strip import Strip
from textual_hires_canvas import Canvas, HiResMode

from teachbenders.explain.document import Chart, Series
from teachbenders.explain.numbers import amount
from teachbenders.tui.widgets.palette import palette

Point = tuple[float, float]


class ChartView(Canvas):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(1, 1)
        self.chart: Chart | None = None

    def show(self, chart: Chart | None) -> None:
        if chart != self.chart:
            self.chart = chart
            self.redraw()

    def on_mount(self) -> None:
        self.app.theme_changed_signal.subscribe(self, lambda _: self.redraw())

    def on_resize(self, event: events.Resize) -> None:
        self.redraw()

    def render_line(self, y: int) -> Strip:
        # The canvas leaves some segments without a style, which NO_COLOR's filter cannot take.
        strip: Strip = super().render_line(y)
        return strip.apply_style(self.rich_style)

    def redraw(self) -> None:
        if not self.size.area:
            return
        with self.batch_refresh():
            self.reset(size=self.size)
            if self.chart and self.size.height > 1 and self.size.width > 15:
                self._draw(self.chart)
        self.refresh()

    def _draw(self, chart: Chart) -> None:
        points = [
            (x, y)
            for series in chart.series
            for x, y in zip(series.x, series.y, strict=True)
            if series.scaled and math.isfinite(y)
        ]
        if not points:
            return
        xs, ys = [x for x, _ in points] + [x for x, _ in chart.ticks], [y for _, y in points]
        low, high, first, last = min(ys), max(ys), min(xs), max(xs)
        legend = {series.label: series for series in chart.series if series.label}
        width, height = self.size.width - 1, self.size.height - bool(chart.ticks) - bool(legend)
        labels = [] if chart.is_map else [amount(high), amount(low)][: 1 + (high > low)]
        left = max(map(len, labels), default=-1) + 1
        across = (width - left - 1) / ((last - first) or 1)
        down = (height - 1) / ((high - low) or 1)
        if chart.is_map:  # a cell is about twice as tall as it is wide
            across = min((width - 4) / ((last - first) or 1), 2 * down)
            down, left = across / 2, int(width - across * (last - first)) // 2 - 1

        def place(x: float, y: float) -> Point:
            return left + 0.5 + (x - first) * across, 0.5 + (high - y) * down

        for series in sorted(chart.series, key=lambda series: bool(series.marker)):
            self._series(series, place, height)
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

    def _series(self, series: Series, place: Callable[[float, float], Point], height: int) -> None:
        style = palette(self.app)[series.role]
        points = [place(x, y) for x, y in zip(series.x, series.y, strict=True)]
        if series.marker:
            for x, y in points:
                if 0 <= y < height:
                    self._write(int(x), int(y), series.marker, style)
        elif lines := [line for ends in pairwise(points) if (line := _clipped(*ends, height))]:
            self.draw_hires_lines(lines, hires_mode=HiResMode.BRAILLE, style=style)

    def _write(self, x: int, y: int, text: str, style: str) -> None:
        for offset, character in enumerate(text):  # the canvas's own writer would read markup
            self.set_pixel(x + offset, y, character, style)


def _clipped(start: Point, end: Point, height: int) -> tuple[float, float, float, float] | None:
    """The part of a line that lies within the rows of the plot."""
    (x0, y0), (x1, y1) = sorted([start, end], key=lambda point: point[1])
    if not math.isfinite(y0 + y1) or y1 < 0 or y0 >= height - 0.01:
        return None
    run = (x1 - x0) / (y1 - y0) if y1 > y0 else 0.0
    top, bottom = max(y0, 0.0), min(y1, height - 0.01)
    return x0 + (top - y0) * run, top, x1 + (bottom - y1) * run, bottom
