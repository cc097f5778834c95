"""Circles drawn in their rectangles, side by side."""

import math
from collections.abc import Sequence

from teachbenders.explain.document import Chart, Line, Pane, Series
from teachbenders.explain.numbers import roughly
from teachbenders.kinds.nonconvex.models.circles import Sheet
from teachbenders.methods.branch_and_price.column import Column
from teachbenders.model.blocks import BlockProblem
from teachbenders.model.tolerances import SHOWN_AS_WHOLE_WEIGHT

_MOST_RECTANGLES = 4  # that are drawn
_SPACING = 0.3  # after a rectangle, as a share of its height
_SEGMENTS = 36  # straight lines that make up a circle
_ANGLES = [2 * math.pi * k / _SEGMENTS for k in range(_SEGMENTS + 1)]


def layout_pane(problem: BlockProblem, weighted: Sequence[tuple[Column, float]], what: str) -> Pane:
    """The rectangles of these columns, each labelled with its weight. `what` goes in the title."""
    used = [(column, weight) for column, weight in weighted if column.values.any()]
    if not used:
        return Pane("Layout", [Line("No circle has been placed yet.", "dim")])
    series: list[Series] = []
    labels = []
    left = 0.0
    for column, weight in used[:_MOST_RECTANGLES]:
        block = problem.blocks[column.block]
        sheet = block.build
        assert isinstance(sheet, Sheet)
        right = left + sheet.width
        top = sheet.height
        across = [left, right, right, left, left]
        series.append(Series(across, [0, 0, top, top, 0], "truth", paper_label="rectangle"))
        for name, radius, is_cut in zip(sheet.circles, sheet.radii, column.values, strict=True):
            if is_cut:
                x = left + column.details[f"x({name})"]
                y = column.details[f"y({name})"]
                series += _circle(name, x, y, radius)
        if weight < 1 - SHOWN_AS_WHOLE_WEIGHT:
            labels.append(f"{roughly(weight, 2)} of {block.name}")
        else:
            labels.append(block.name)
        left = right + _SPACING * top
    if len(used) > _MOST_RECTANGLES:
        labels.append(f"and {len(used) - _MOST_RECTANGLES} more")
    return Pane(f"Layout of {what}", [Line(", ".join(labels))], Chart(series, is_map=True))


def _circle(name: str, x: float, y: float, radius: float) -> list[Series]:
    """The outline of a circle, and its number at its centre."""
    xs = [x + radius * math.cos(angle) for angle in _ANGLES]
    ys = [y + radius * math.sin(angle) for angle in _ANGLES]
    outline = Series(xs, ys, "new", paper_label="circle, with its number")
    return [outline, Series([x], [y], "head", marker=f"•{name[1:]}")]
