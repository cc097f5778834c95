"""The plain data that explanations are made of. Screens and handouts draw it their own way."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias, TypeVar

# What a piece of text or a curve means. Each medium picks a colour for it.
Role: TypeAlias = Literal["", "dim", "head", "new", "conservative", "optimistic", "truth", "bad"]
# The pattern that fills an area, so that it can be told apart without its colour.
Shading: TypeAlias = Literal["solid", "dotted", "hatched", "backslashed"]
Point: TypeAlias = tuple[float, float]

MOST_ROWS = 1000  # of a table, so that a step of a huge model is still drawn at once
_CHART_MARGIN = 0.06  # on each side of a chart, as a share of its data's range


@dataclass(frozen=True)
class Line:
    """A paragraph, which is wrapped to fit. With no text it is a blank line."""

    text: str = ""
    role: Role = ""


@dataclass(frozen=True)
class Row:
    """A cell for each column of a table, all in the colour of one role."""

    cells: Sequence[str]
    role: Role = ""


@dataclass(frozen=True)
class Table:
    """Text in columns. Each medium works out their widths."""

    head: Sequence[str]  # empty for a table without one
    align: str  # a letter per column: l or r
    rows: Sequence[Row]


@dataclass(frozen=True)
class Series:
    """A curve through the points, or with a `marker`, that text at each point."""

    x: Sequence[float]
    y: Sequence[float]
    role: Role
    label: str = ""
    marker: str = ""
    scaled: bool = True  # whether the axes stretch to hold it
    dashed: bool = False  # only on a Plane
    detail: bool = False  # left out of a Plane in a small pane
    paper_label: str = ""  # for the legend on paper, where a screen has no room or no need for it


@dataclass(frozen=True)
class Chart:
    """Curves and markers on one pair of axes."""

    series: Sequence[Series]
    ticks: Sequence[tuple[float, str]] = ()  # along the x axis
    is_map: bool = False  # no axes, and the same scale both ways

    def extent(self) -> list[tuple[float, float]]:
        """The range of x and of y that paper shows, with a margin."""
        points: list[tuple[float, float]] = []
        for series in self.series:
            if series.scaled:
                pairs = zip(series.x, series.y, strict=True)
                points += [(x, y) for x, y in pairs if math.isfinite(y)]
        if not points:
            points = [(0.0, 0.0)]
        x_values = [x for x, _ in [*points, *self.ticks]]
        y_values = [y for _, y in points]
        ranges = []
        for values in (x_values, y_values):
            margin = _CHART_MARGIN * (max(values) - min(values)) or 1.0
            ranges.append((min(values) - margin, max(values) + margin))
        return ranges


@dataclass(frozen=True)
class Axis:
    """One axis of a plane: its name, and the range on show. Each medium picks its own ticks."""

    name: str
    low: float
    high: float
    whole: bool = False  # ticks only at whole numbers


@dataclass(frozen=True)
class Area:
    """A shaded convex polygon, with its corners in order. Draw any outline as a Series."""

    corners: Sequence[Point]
    role: Role
    label: str = ""  # for the legend
    shading: Shading = "solid"
    paper_label: str = ""  # as for a Series


@dataclass(frozen=True)
class Arrow:
    """A line with a head at its end, or where it leaves the plane."""

    start: Point
    end: Point
    role: Role
    label: str = ""  # for the legend
    detail: bool = False  # left out in a small pane
    dashed: bool = False
    paper_label: str = ""  # as for a Series


@dataclass(frozen=True)
class Label:
    """Text beside a point. Earlier labels choose first, and one with no room is left out."""

    at: Point
    text: str
    role: Role = ""
    detail: bool = False  # left out in a small pane
    # The ends of the straight line that it names. On a screen, it is written in a gap in that line.
    line: tuple[Point, Point] | None = None


@dataclass(frozen=True)
class Plane:
    """A picture on two named axes of fixed range. Whatever lies outside them is clipped.

    Areas are drawn first, then curves, arrows, markers and labels, each in the order given. A
    marker is one character. An infinite value leaves a gap in a curve.
    """

    x: Axis
    y: Axis
    series: Sequence[Series] = ()
    areas: Sequence[Area] = ()
    arrows: Sequence[Arrow] = ()
    labels: Sequence[Label] = ()
    equal_scales: bool = False  # so that a right angle looks like one
    # If its window may be chosen freely: the same picture, for this ratio of width to height.
    reshaped: Callable[[float], "Plane"] | None = field(default=None, compare=False)


_Drawn = TypeVar("_Drawn", Series, Area, Arrow)


def for_paper(chart: Chart | Plane) -> Chart | Plane:
    """The chart with its full legend."""

    def labelled(drawn: Sequence[_Drawn]) -> list[_Drawn]:
        return [replace(item, label=item.paper_label or item.label) for item in drawn]

    if isinstance(chart, Plane):
        chart = replace(chart, areas=labelled(chart.areas), arrows=labelled(chart.arrows))
    return replace(chart, series=labelled(chart.series))


Part: TypeAlias = Line | Table


@dataclass(frozen=True)
class Pane:
    """What one view shows of one step: lines and tables under a title, and perhaps a chart."""

    title: str
    parts: Sequence[Part]
    chart: Chart | Plane | None = None
    wide: bool = False  # needs the whole width of a small screen
    grows: bool = False  # so keep in view what is marked as new, or else its end


def left_out(total: int, what: str = "rows", shown: int = MOST_ROWS) -> list[Part]:
    """The line that ends a table cut off at its limit."""
    return [Line(f"… and {total - shown:,} more {what}", "dim")] if total > shown else []
