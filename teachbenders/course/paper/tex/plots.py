"""Charts and planes in pgfplots, each with its legend beside it."""

import math
from collections.abc import Iterable, Iterator

from teachbenders.course.paper.tex.typesetter import Typesetter
from teachbenders.explain.document import Chart, Plane, Point, Role, Series, Shading, for_paper
from teachbenders.explain.geometry import clipped, shares
from teachbenders.explain.numbers import decimal
from teachbenders.explain.plane_layout import PAPER_TICKS, labels_on_paper, ticks

_LEGEND = (
    "legend pos=outer north east,legend cell align=left,"
    r"legend style={draw=none,fill=none,font=\small,xshift=5mm}"
)
_PLAIN_TICKS = "scaled y ticks=false,yticklabel style={/pgf/number format/precision=5}"
_COLOURS: dict[Role, str] = {
    "dim": "gray", "new": "green!45!black", "conservative": "orange!80!black",
    "optimistic": "blue!70!black", "bad": "red!70!black",
}  # fmt: skip
_MARKS = {
    "●": "*",
    "○": "o",
    "■": "square*",
    "□": "square",
    "◧": "diamond*",
    "×": "x",
    "•": "*,mark size=1.2pt",
}
_PATTERNS: dict[Shading, str] = {
    "dotted": "dots",
    "hatched": "north east lines",
    "backslashed": "north west lines",
}
# The width and the height of a plane's axes, in centimetres.
_PLANE_WIDTH = 11.5
_PLANE_HEIGHT = 6.0
_PLANE_CHARACTERS = 84  # of a label, that span that width
# A point this many times the height of the axes outside them is too far for TeX's arithmetic.
_FARTHEST_POINT = 15


def picture(chart: Chart | Plane, setter: Typesetter) -> str:
    """The chart as one tikzpicture."""
    chart = for_paper(chart)
    lines = _plane(chart, setter) if isinstance(chart, Plane) else _chart(chart, setter)
    return "\n".join(lines)


def _plot(series: Series, in_legend: bool, low: float, high: float, setter: Typesetter) -> str:
    """TeX cannot hold a point far outside the axes, so such a line is left out."""
    far = _FARTHEST_POINT * (high - low)
    pairs = [(x, y) for x, y in zip(series.x, series.y, strict=True) if math.isfinite(y)]
    if not pairs or not all(low - far < y < high + far for _, y in pairs):
        return ""
    if len(series.marker) > 1:  # a name, to be written beside its point
        x, y = pairs[0]
        name = setter.text(series.marker[1:])
        return rf"\node[above right,font=\scriptsize] at ({x:.8g},{y:.8g}) {{{name}}};"
    style = f"only marks,mark={_MARKS.get(series.marker, '+')}" if series.marker else "thick"
    points = " ".join(f"({x:.8g},{y:.8g})" for x, y in pairs)
    colour = _COLOURS.get(series.role, "black")
    if not in_legend:
        return rf"\addplot[{colour},{style},forget plot] coordinates {{{points}}};"
    legend_entry = rf"\addlegendentry{{{setter.text(series.label)}}}"
    return rf"\addplot[{colour},{style}] coordinates {{{points}}};{legend_entry}"


def _chart(chart: Chart, setter: Typesetter) -> Iterator[str]:
    (left, right), (low, high) = chart.extent()
    ticks = ",".join(f"{x:g}" for x, _ in chart.ticks)
    labels = ",".join(f"{{{setter.text(label)}}}" for _, label in chart.ticks)
    axes = (
        "hide axis,axis equal image,height=7.5cm,clip=false"
        if chart.is_map
        else f"xtick={{{ticks}}},xticklabels={{{labels}}}"
    )
    yield (
        rf"\begin{{tikzpicture}}\begin{{axis}}[width=10cm,height=5.5cm,{axes},axis lines*=left,"
        rf"xmin={left:.8g},xmax={right:.8g},ymin={low:.8g},ymax={high:.8g},"
        f"{_LEGEND},{_PLAIN_TICKS}]"
    )
    named = {""}
    for series in chart.series:
        if plot := _plot(series, series.label not in named, low, high, setter):
            yield plot
            named.add(series.label)
    yield r"\end{axis}\end{tikzpicture}"


def _plane(plane: Plane, setter: Typesetter) -> Iterator[str]:
    """Each point is given as its shares of the two axes, so no number is too large for TeX."""
    plane = clipped(plane)
    named = {""}

    def place(point: Point) -> str:
        across, up = shares(plane, point)
        return f"({across:.4f},{up:.4f})"

    def plot(style: str, points: Iterable[Point], label: str) -> str:
        path = " ".join(map(place, points))
        if label in named:
            return rf"\addplot[{style},forget plot] coordinates {{{path}}};"
        named.add(label)
        return rf"\addplot[{style}] coordinates {{{path}}};\addlegendentry{{{setter.text(label)}}}"

    yield rf"\begin{{tikzpicture}}\begin{{axis}}[{_plane_axes(plane, setter)}]"
    for area in plane.areas:
        colour = _COLOURS.get(area.role, "black")
        fill = f"fill={colour},fill opacity=0.15"
        if area.shading in _PATTERNS:
            fill = f"pattern={_PATTERNS[area.shading]},pattern color={colour}!50"
        yield plot(f"draw=none,area legend,{fill}", area.corners, area.label)
    for series in plane.series:
        if series.marker in ("·", "•"):
            style = "only marks,mark=*,mark size=0.6pt"
        elif series.marker:
            style = f"only marks,mark={_MARKS.get(series.marker, '*')}"
        else:
            style = "thick,dashed" if series.dashed else "thick"
        points = zip(series.x, series.y, strict=True)
        yield plot(f"{_COLOURS.get(series.role, 'black')},{style}", points, series.label)
    for arrow in plane.arrows:
        style = f"{_COLOURS.get(arrow.role, 'black')},thick,-stealth"
        if arrow.dashed:
            style += ",dashed"
        yield plot(style, [arrow.start, arrow.end], arrow.label)
    for label in labels_on_paper(plane, _PLANE_CHARACTERS):
        style = rf"{_COLOURS.get(label.role, 'black')},font=\scriptsize"
        yield rf"\node[{style}] at {place(label.at)} {{{setter.text(label.text)}}};"
    yield r"\end{axis}\end{tikzpicture}"


def _plane_axes(plane: Plane, setter: Typesetter) -> str:
    """The options of pgfplots for a plane's size, ticks, names and legend."""
    width = _PLANE_WIDTH
    height = _PLANE_HEIGHT
    if plane.equal_scales:
        aspect = (plane.x.high - plane.x.low) / (plane.y.high - plane.y.low)
        width = min(width, height * aspect)
        height = width / aspect
    options = [f"scale only axis,width={width:.2f}cm,height={height:.2f}cm,axis lines*=left"]
    for letter, axis in (("x", plane.x), ("y", plane.y)):
        values = ticks(axis, PAPER_TICKS)
        places = ",".join(f"{(value - axis.low) / (axis.high - axis.low):.4f}" for value in values)
        labels = ",".join(f"{{{setter.text(decimal(value, ','))}}}" for value in values)
        options.append(f"{letter}min=0,{letter}max=1,{letter}label={{{setter.text(axis.name)}}}")
        options.append(f"{letter}tick={{{places}}},{letter}ticklabels={{{labels}}}")
    return ",".join([*options, "clip=false", _LEGEND])
