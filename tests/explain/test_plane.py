"""The geometry and the layout of a plane, and the plane on paper."""

import re

import pytest
from pytest import approx

from teachbenders.course.paper.html import html
from teachbenders.course.paper.latex import latex
from teachbenders.course.paper.sections import Handout, Section
from teachbenders.explain.document import Area, Arrow, Axis, Label, Pane, Plane, Series
from teachbenders.explain.geometry import clipped
from teachbenders.explain.plane_layout import Grid, ticks

X = Axis("a_1 <b>", 0, 10)
Y = Axis("y", 0, 4e9)


@pytest.mark.parametrize(
    ("axis", "most", "expected"),
    [
        (Axis("", 0, 10), 6, [0, 2, 4, 6, 8, 10]),
        (Axis("", -0.3, 0.3), 3, [-0.2, 0, 0.2]),
        (Axis("", 0, 1, whole=True), 8, [0, 1]),
        (Axis("", 1e9, 4e9), 2, [2e9, 4e9]),
    ],
)
def test_ticks_are_round(axis, most, expected):
    assert ticks(axis, most) == approx(expected)


def test_clipping_keeps_exactly_what_is_inside():
    inside = clipped(Plane(
        X, Axis("", 0, 10),
        [Series([-5, 5, 15, 5], [5, 5, 15, float("inf")], ""),
         Series([1, 11], [1, 1], "", marker="●")],
        [Area([(5, 5), (20, 5), (5, 20)], "")],
        [Arrow((5, 5), (5, 1e12), ""), Arrow((11, 0), (12, 0), "")],
        [Label((20, 0), "outside")],
    ))  # fmt: skip
    curve, marks = inside.series
    assert (curve.x, curve.y, marks.x) == (approx([0, 5, 10]), approx([5, 5, 10]), [1])
    assert sorted(inside.areas[0].corners) == [(5, 5), (5, 10), (10, 5), (10, 10)]
    assert [arrow.end for arrow in inside.arrows] == [approx((5, 10))] and not inside.labels


def test_labels_avoid_each_other_the_markers_and_the_edges():
    points = [(10, 4e9), (0, 0), (5, 2e9), (5, 2e9), (5.5, 2e9)]
    marks = Series(*zip(*points, strict=True), "", marker="●")
    grid = Grid(Plane(X, Y, [marks], labels=[Label(point, "label") for point in points]), 30, 8)
    cells = [(column + k, row) for (column, row), _ in grid.placed_labels() for k in range(5)]
    assert len(set(cells)) == 25 and not set(cells) & set(map(grid.cell, points))
    assert all(0 <= column < 30 and 0 <= row < 8 for column, row in cells)


def test_a_line_carries_its_name_unless_it_is_too_short():
    lines = {"(1)": ((0, 2e9), (10, 2e9)), "(2)": ((0, 0), (1, 0))}
    labels = [Label(line[0], name, line=line) for name, line in lines.items()]
    [(cell, label)] = Grid(Plane(X, Y, labels=labels), 31, 9).placed_labels()
    assert (cell, label.text) == ((14, 4), "(1)")


def test_on_paper_names_are_text_and_no_number_is_too_large_for_tex():
    plane = Plane(
        X, Y, [Series([0, 10], [0, 1e15], "new", "steep")],
        [Area([(0, 0), (10, 0), (0, 4e9)], "bad", "removed", "hatched")],
        [Arrow((0, 0), (5, 2e9), "dim", "path")], [Label((5, 2e9), "50%")],
    )  # fmt: skip
    handout = Handout("", [Section("", panes=[Pane("", [], plane)])])
    page = html(handout)
    assert "a_1 &lt;b&gt;" in page and "<pattern" in page and "4,000,000,000" in page
    source = latex(handout)
    assert "a_{1}" in source and r"50\%" in source and "north east lines" in source
    places = re.findall(r"\(([-\d.]+),([-\d.]+)\)", source)
    assert len(places) == 8 and all(0 <= float(share) <= 1 for place in places for share in place)
