"""Charts as SVG, by matplotlib. It is slow to load, so import this module late."""

import io
import re
import warnings

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from teachbenders.explain.document import Chart, Plane, Role, Shading, for_paper
from teachbenders.explain.geometry import clipped
from teachbenders.explain.numbers import decimal
from teachbenders.explain.plane_layout import PAPER_TICKS, labels_on_paper, ticks

INK: dict[Role, str] = {
    "": "000000", "dim": "8A9099", "head": "000000", "new": "005A1E", "conservative": "B34A00",
    "optimistic": "003F9E", "truth": "000000", "bad": "A00000",
}  # fmt: skip
_SHAPES = {"●": "o", "○": "o", "■": "s", "□": "s", "◧": "D", "×": "x", "•": ".", "·": "."}
_HATCHES: dict[Shading, str] = {"solid": "", "dotted": "..", "hatched": "//", "backslashed": "\\\\"}
# The strength of an area's colour, and of its pattern.
_TINT = 0.1
_PATTERN_TINT = 0.45


def svg(chart: Chart | Plane, salt: str) -> str:
    """`salt` keeps the ids of one chart apart from those of the others on its page."""
    chart = for_paper(chart)
    style = {"svg.fonttype": "none", "svg.hashsalt": salt, "text.parse_math": False, "font.size": 9}
    with rc_context(style), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.simplefilter("ignore")  # a glyph that its font lacks is left to the browser
        figure = Figure(figsize=(5.6, 3.8 if isinstance(chart, Plane) else 2.8))
        axes = figure.add_subplot()
        if isinstance(chart, Plane):
            _draw_plane(axes, chart)
        else:
            _draw_chart(axes, chart)
        axes.spines[["top", "right"]].set_visible(False)
        handles, labels = axes.get_legend_handles_labels()
        legend = dict(zip(labels, handles, strict=True))  # each label once
        if legend:
            axes.legend(
                legend.values(),
                legend,
                frameon=False,
                loc="center left",
                bbox_to_anchor=(1.03, 0.5),
            )
        stream = io.StringIO()
        no_metadata = dict.fromkeys(["Date", "Creator", "Format", "Type"])
        figure.savefig(stream, format="svg", bbox_inches="tight", metadata=no_metadata)
    text = stream.getvalue()
    return re.sub(r'<g id="[^"]*"', "<g", text[text.index("<svg") :])


def _draw_chart(axes: Axes, chart: Chart) -> None:
    named = set()
    for series in chart.series:
        colour = f"#{INK[series.role]}"
        label = "" if series.label in named else series.label  # once each in the legend
        named.add(series.label)
        if len(series.marker) > 1:  # a name, to be written beside its point
            axes.annotate(
                series.marker[1:], (series.x[0], series.y[0]), (4, 3), textcoords="offset points"
            )
        elif series.marker:
            shape = _SHAPES.get(series.marker, "o")
            face = "white" if series.marker in "○□" else colour
            axes.plot(series.x, series.y, shape, color=colour, mfc=face, label=label)
        else:
            axes.plot(series.x, series.y, color=colour, label=label, linewidth=1.3)
    (left, right), (low, high) = chart.extent()
    axes.set_xlim(left, right)
    axes.set_ylim(low, high)
    axes.set_xticks([x for x, _ in chart.ticks], [label for _, label in chart.ticks])
    if chart.is_map:
        axes.set_aspect("equal")
        axes.set_axis_off()


def _tinted(colour: str, strength: float) -> tuple[float, ...]:
    """The colour mixed with white. In SVG, a see-through fill would fade its pattern too."""
    return tuple(1 - strength * (1 - part) for part in to_rgb(colour))


def _draw_plane(axes: Axes, plane: Plane) -> None:
    plane = clipped(plane)
    for area in plane.areas:
        colour = f"#{INK[area.role]}"
        axes.fill(
            *zip(*area.corners, strict=True),
            facecolor=_tinted(colour, _TINT),
            edgecolor=_tinted(colour, _PATTERN_TINT),
            hatch=_HATCHES[area.shading],
            linewidth=0,
            label=area.label,
        )
    for series in plane.series:
        colour = f"#{INK[series.role]}"
        if series.marker:
            axes.plot(
                series.x,
                series.y,
                _SHAPES.get(series.marker, "o"),
                color=colour,
                mfc="white" if series.marker in "○□" else colour,
                markersize=3 if series.marker == "·" else 6,
                label=series.label,
                clip_on=False,
                zorder=4,  # above the arrows
            )
        else:
            stroke = "--" if series.dashed else "-"
            axes.plot(series.x, series.y, stroke, color=colour, label=series.label, linewidth=1.3)
    for arrow in plane.arrows:
        colour = f"#{INK[arrow.role]}"
        head = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 2}
        stroke = "--" if arrow.dashed else "-"
        head["linestyle"] = stroke
        axes.annotate("", arrow.end, arrow.start, arrowprops=head, annotation_clip=False)
        axes.plot([], [], stroke + ">", color=colour, label=arrow.label)  # only for the legend
    for label in labels_on_paper(plane):
        axes.text(*label.at, label.text, color=f"#{INK[label.role]}", ha="center", va="center")
    for axis, drawn in ((plane.x, axes.xaxis), (plane.y, axes.yaxis)):
        values = ticks(axis, PAPER_TICKS)
        drawn.set_ticks(values, [decimal(value, ",") for value in values])
        drawn.set_label_text(axis.name)
    axes.set_xlim(plane.x.low, plane.x.high)
    axes.set_ylim(plane.y.low, plane.y.high)
    if plane.equal_scales:
        axes.set_aspect("equal")
