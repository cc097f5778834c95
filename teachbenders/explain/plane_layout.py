"""Where a plane's ticks and labels go. The terminal and paper both use a grid of cells."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count, pairwise

from rich.cells import cell_len

from teachbenders.explain.document import Area, Axis, Label, Plane, Point
from teachbenders.explain.geometry import between, cut_polygon, shares

Cell = tuple[int, int]  # a column, and a row counted from the top

PAPER_TICKS = 8  # the most on an axis
# About how many small letters fit across a plane on paper, and how many lines down it.
_PAPER_COLUMNS = 60
_PAPER_ROWS = 20
CELL_ASPECT = 2  # a cell is about twice as tall as it is wide
# A tick this share of a step beyond the end of its axis is at that end but for rounding.
_TICK_SLACK = 1e-6
# An axis may shrink to this share of its room, to space its whole numbers evenly.
_LEAST_SHARE_KEPT = 0.68
# A label would rather move one place down its list than hide this many cells of a line.
_CELLS_HIDDEN_PER_PLACE = 0.25
_BACKGROUND = 0.2  # to hide a cell of shading, or a dot, counts as this much of a cell of a line
# Where a label may interrupt its line, as shares of the line's length, best first.
_SHARES_OF_A_LINE = (0.5, 0.4, 0.6, 0.3, 0.7)
# A line has room for a label if this many of its columns, or of its rows, remain to be seen.
_COLUMNS_LEFT = 4
_ROWS_LEFT = 3


def ticks(axis: Axis, most: int) -> list[float]:
    """At most this many round values along the axis, 1, 2 or 5 times a power of ten apart."""
    most = max(most, 1)
    power = math.floor(math.log10((axis.high - axis.low) / most))
    if axis.whole:
        power = max(power, 0)
    steps = (digit * 10.0**exponent for exponent in count(power) for digit in (1, 2, 5))
    while True:
        step = next(steps)
        first = math.ceil(axis.low / step - _TICK_SLACK)
        last = math.floor(axis.high / step + _TICK_SLACK)
        if last - first < most:
            return [k * step for k in range(first, last + 1)]


def _evenly(axis: Axis, cells: int) -> int:
    """So many cells, or a few less, if that puts an axis's whole numbers equally far apart."""
    span = round(axis.high - axis.low)
    if not axis.whole or not 0 < span < cells:
        return cells
    even = (cells - 1) // span * span + 1
    return even if even >= _LEAST_SHARE_KEPT * cells else cells


@dataclass(frozen=True)
class Grid:
    """A clipped plane on so many cells. The ends of its axes fall in the middle of a cell."""

    plane: Plane
    columns: int
    rows: int

    @classmethod
    def fitted(cls, plane: Plane, columns: int, rows: int) -> "Grid":
        """The largest grid within this size. For equal scales or even steps, it may be less."""
        if plane.equal_scales:
            aspect = CELL_ASPECT * (plane.x.high - plane.x.low) / (plane.y.high - plane.y.low)
            columns = max(2, min(columns, round((rows - 1) * aspect) + 1))
            rows = max(2, min(rows, round((columns - 1) / aspect) + 1))
        else:
            columns = _evenly(plane.x, columns)
            rows = _evenly(plane.y, rows)
        return cls(plane, columns, rows)

    def place(self, point: Point) -> Point:
        """A point's column and row, with their fractions."""
        across, up = shares(self.plane, point)
        return 0.5 + across * (self.columns - 1), 0.5 + (1 - up) * (self.rows - 1)

    def cell(self, point: Point) -> Cell:
        column, row = self.place(point)
        return int(column), int(row)

    def point(self, column: float, row: float) -> Point:
        """The point in the middle of a cell."""
        x = self.plane.x
        y = self.plane.y
        across = column / (self.columns - 1)
        down = row / (self.rows - 1)
        return x.low + across * (x.high - x.low), y.high - down * (y.high - y.low)

    def along(self, start: Point, end: Point, per_column: int, per_row: int) -> list[Point]:
        """Places along a line, one for each dot, if a cell has so many dots across and down."""
        first = self.place(start)
        last = self.place(end)
        dots = max(abs(last[0] - first[0]) * per_column, abs(last[1] - first[1]) * per_row)
        steps = max(1, math.ceil(dots))
        return [between(first, last, k / steps) for k in range(steps + 1)]

    def cells_in(self, area: Area) -> Iterator[Cell]:
        """Each cell whose middle lies in the area."""
        corners = [self.place(corner) for corner in area.corners]
        sliver = 0.01  # of a row, on each side of its middle
        for row in range(self.rows):
            strip = cut_polygon(corners, (0, 1), row + 0.5 + sliver)
            strip = cut_polygon(strip, (0, -1), -(row + 0.5 - sliver))
            if strip:
                first = math.ceil(min(x for x, _ in strip) - 0.5 - sliver)
                last = math.floor(max(x for x, _ in strip) - 0.5 + sliver)
                for column in range(first, last + 1):
                    yield column, row

    def _cells_on(self, start: Point, end: Point) -> set[Cell]:
        return {(int(x), int(y)) for x, y in self.along(start, end, 1, 1)}

    def placed_labels(self) -> list[tuple[Cell, Label]]:
        """The first cell of each label that has room: inside the grid, and clear of the markers,
        the arrows' heads and the other labels. Of such places it takes one that hides little.
        """
        plane = self.plane
        lines = [(arrow.start, arrow.end) for arrow in plane.arrows]
        taken = {self.cell(arrow.end) for arrow in plane.arrows}
        taken |= {self.cell(label.at) for label in plane.labels if label.line is None}
        background = {cell for area in plane.areas for cell in self.cells_in(area)}
        for series in plane.series:
            points = list(zip(series.x, series.y, strict=True))
            if not series.marker:
                lines += pairwise(points)
            elif series.marker == "·":  # those are a background, which a label may hide
                background |= set(map(self.cell, points))
            else:
                taken |= set(map(self.cell, points))
        inked = {cell for line in lines for cell in self._cells_on(*line)}

        placed = []
        for label in plane.labels:
            length = cell_len(label.text)
            if label.line is None:
                places = self._places_near(self.cell(label.at), length)
                other_lines = inked
            else:
                places = self._places_on(label.line, length)
                other_lines = inked - self._cells_on(*label.line)
            choices = []
            for rank, (column, row) in enumerate(places):
                cells = {(column + k, row) for k in range(length)}
                if not cells & taken:
                    hidden = len(cells & other_lines) + _BACKGROUND * len(cells & background)
                    cost = hidden + _CELLS_HIDDEN_PER_PLACE * rank
                    choices.append((cost, column, row))
            if choices:
                _, column, row = min(choices)
                placed.append(((column, row), label))
                taken |= {(column + k, row) for k in range(-1, length + 1)}  # and a space each side
        return placed

    def _places_on(self, line: tuple[Point, Point], length: int) -> Iterator[Cell]:
        """Where text of this length could interrupt a line, best first. A short line has none."""
        first = self.cell(line[0])
        last = self.cell(line[1])
        columns = abs(last[0] - first[0]) + 1
        rows = abs(last[1] - first[1]) + 1
        if length > self.columns or (columns - length < _COLUMNS_LEFT and rows - 1 < _ROWS_LEFT):
            return
        for share in _SHARES_OF_A_LINE:
            column, row = self.cell(between(*line, share))
            yield min(max(column - length // 2, 0), self.columns - length), row

    def _places_near(self, cell: Cell, length: int) -> Iterator[Cell]:
        """Where text of this length could start, inside the grid and next to a cell, best first."""
        column, row = cell
        right = column + 1
        left = column - length
        centred = min(max(column - length // 2, 0), self.columns - length)
        places = [(right, row), (left, row)]
        places += [(start, row + rise) for start in (right, centred, left) for rise in (-1, 1)]
        places += [(right + 1, row), (left - 1, row)]
        for start, line in places:
            if 0 <= start <= self.columns - length and 0 <= line < self.rows:
                yield start, line


def labels_on_paper(plane: Plane, columns: int = _PAPER_COLUMNS) -> list[Label]:
    """The labels of a clipped plane, each moved to where the middle of its text should be.

    `columns` is how many characters of a label span the plane.
    """
    # Paper's lines have no gaps, so every label goes beside its point.
    plane = replace(plane, labels=[replace(label, line=None) for label in plane.labels])
    grid = Grid(plane, columns, _PAPER_ROWS)
    if plane.equal_scales:
        grid = Grid.fitted(plane, columns, _PAPER_ROWS)
    moved = []
    for (column, row), label in grid.placed_labels():
        middle = column + (cell_len(label.text) - 1) / 2
        if row == grid.cell(label.at)[1]:  # level with its point, and a cell clear of the marker
            middle += 1 if column > grid.cell(label.at)[0] else -1
            at = (grid.point(middle, row)[0], label.at[1])
        else:
            at = grid.point(middle, row)
        moved.append(replace(label, at=at))
    return moved
