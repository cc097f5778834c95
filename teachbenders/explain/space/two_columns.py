"""A master of two columns: the plane, and the part of it that each row and cut has ruled out.

A feasibility cut removes a half-plane. So, in effect, does an optimality cut: the half in which
c·x plus that cut is no better than the incumbent. What is left is a polygon of open points, which
shrinks to nothing as the bounds meet.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from teachbenders.explain.algebra import Algebra
from teachbenders.explain.document import (
    Area,
    Arrow,
    Axis,
    Label,
    Line,
    Plane,
    Point,
    Role,
    Series,
)
from teachbenders.explain.geometry import between, window
from teachbenders.explain.numbers import count
from teachbenders.explain.space.costs import model_cost
from teachbenders.explain.space.marks import MOST_NUMBERED, trial_marks
from teachbenders.explain.space.plans import Plans
from teachbenders.explain.space.progress import Progress
from teachbenders.explain.space.tracing import ROUNDING, UNSEEN, HalfPlane, region_under
from teachbenders.explain.space.truth import Truth
from teachbenders.explain.space.window import own_rows
from teachbenders.model.arrays import Vector
from teachbenders.model.tolerances import SHOWN_AS_BINDING

_MOST_SAMPLES = 1000  # of the master's model
_MOST_DOTS = 60  # along an axis: more whole points than that are not marked
_LINES_ON_PAPER = {
    "new": "newest cut",
    "optimistic": "older cut, or floor",
    "bad": "feasibility cut",
}


def _place(point: Vector) -> Point:
    return float(point[0]), float(point[1])


class OpenRegion:
    """The picture of one step, built up by cutting parts off a rectangle."""

    def __init__(
        self, algebra: Algebra, truth: Truth, progress: Progress, axes: Sequence[Axis]
    ) -> None:
        self.algebra = algebra
        self.family = algebra.family
        self.progress = progress
        self.axes = tuple(axes)
        self.series: list[Series] = []
        self.areas: list[Area] = []
        self.labels: list[Label] = []  # of the cuts
        self.heights: list[Label] = []  # of the contours
        # To beat the incumbent, a point must cost less by more than rounding.
        self.level = progress.conservative
        if math.isfinite(self.level):
            self.level -= self.family.resolution() + SHOWN_AS_BINDING * abs(self.level)

        self.plans = Plans.within(self.family, self.axes)
        self.open_plans = self.plans.open(progress.cuts, self.level) if self.plans else None
        # Once no whole point is open, the sliver between them is not worth outlining.
        self.is_over = self.open_plans is not None and not len(self.open_plans)

        allowed = self._within_own_rows(window(*axes))
        self.dots = self._dots()
        if not self.dots:  # among which several dashed lines could not be followed
            for level in truth.levels(tuple(allowed), self.axes):
                self._draw_contour(truth, level, allowed, detail=True)
        uncut = self._within_feasibility_cuts(allowed)
        self.untraced = not self._draw_contour(truth, self.level, uncut, detail=False)
        self.open = self._within_optimality_cuts(uncut)

    def caption(self) -> Line:
        """How much of the space is still open."""
        plans = self.plans
        if plans is not None and self.open_plans is not None:
            left = len(self.open_plans)
            total = count(len(plans.points), "plan") + ("" if plans.are_all else " on show")
            if not left:
                return Line(f"Of {total}, none is left open.")
            return Line(f"Of {total}, {left:,} {'is' if left == 1 else 'are'} still open.")
        if not math.isfinite(self.level):
            return Line("No incumbent yet: the clear part is open.")
        best = self.algebra.value(self.progress.conservative)
        if self.open:
            return Line(f"Only the clear part may beat {best}.")
        return Line(f"Nothing here can beat {best}.")

    def plane(self) -> Plane:
        progress = self.progress
        proposed = None if progress.proposed is None else _place(progress.proposed)
        markers, numbers = trial_marks(progress, _place, proposed)
        series = [*self.dots, *self.series, *markers]
        x, y = self.axes
        return Plane(x, y, series, self.areas, self._path(), numbers + self.labels + self.heights)

    def _length(self, ends: Sequence[Point]) -> float:
        """A line's length, as a share of the picture."""
        sides = zip(ends[0], ends[1], self.axes, strict=True)
        return math.hypot(*((end - start) / (axis.high - axis.low) for start, end, axis in sides))

    def _draw_line(
        self, ends: Sequence[Point], role: Role, name: str = "", label: str = ""
    ) -> None:
        """A line with its name on it, unless it is too short to see."""
        if not ends or self._length(ends) <= UNSEEN:
            return
        line_drawn = Series([x for x, _ in ends], [y for _, y in ends], role, label)
        self.series.append(replace(line_drawn, paper_label=_LINES_ON_PAPER.get(role, "")))
        if name:
            line = (ends[0], ends[1])
            self.labels.append(Label(between(*line, 0.5), name, role, line=line))

    def _within_own_rows(self, corners: list[Point]) -> list[Point]:
        """What the master's inequalities leave. An equation leaves no area, so is only drawn."""
        drawn = []  # not those that the frame of the picture shows already
        for half_plane, is_equation in own_rows(self.family.master):
            if is_equation:
                drawn.append((half_plane, "equation"))
            elif outside := half_plane.removed(corners, self.axes):
                self.areas.append(Area(outside, "dim", "own rows", "backslashed"))
                corners = half_plane.kept(corners)
                drawn.append((half_plane, ""))
        for half_plane, label in drawn:
            self._draw_line(half_plane.edge(corners, self.axes), "dim", label=label)
        return corners

    def _within_feasibility_cuts(self, corners: list[Point]) -> list[Point]:
        cuts = [cut for cut in self.progress.cuts if cut.estimate is None]
        for cut in cuts:
            half_plane = HalfPlane.under(cut)
            outside = half_plane.removed(corners, self.axes)
            self.areas.append(Area(outside, "bad", "cut off", "hatched"))
            corners = half_plane.kept(corners)
        for cut in cuts:
            role: Role = "new" if cut in self.progress.newest else "bad"
            edge = HalfPlane.under(cut).edge(corners, self.axes)
            self._draw_line(edge, role, self.progress.name([cut]))
        return corners

    def _within_optimality_cuts(self, corners: list[Point]) -> list[Point]:
        """Where the master's model is better than the incumbent. Each edge is named by its cuts."""
        if not math.isfinite(self.level):
            return corners
        model = model_cost(self.family, self.progress.cuts)
        region = region_under(model, self.level, corners, self.axes, _MOST_SAMPLES, ROUNDING)
        for part in region.slices:
            self.areas.append(Area(part.corners, "optimistic", "no better"))
            if self.is_over:
                continue
            cuts = part.sample.sources
            is_new = any(cut in self.progress.newest for cut in cuts)
            self._draw_line(
                part.half_plane.edge(region.corners, self.axes),
                "new" if is_new else "optimistic",
                self.progress.name(cuts),
            )
        return region.corners

    def _draw_contour(self, truth: Truth, level: float, corners: list[Point], detail: bool) -> bool:
        """The edge of the part where the true cost is finite, and no worse than this level.

        Returns False if the problem is too large to trace it.
        """
        if self.is_over and not detail:
            return True
        region = truth.region(level, tuple(corners), self.axes)
        if not region.complete:
            return False
        parts = region.slices
        if detail:  # which leaves the edge of the feasible part to the main contour
            parts = [part for part in parts if math.isfinite(part.sample.value)]
        edges = [part.half_plane.edge(region.corners, self.axes) for part in parts]
        edges = [edge for edge in edges if edge and self._length(edge) > UNSEEN]
        if detail:
            role: Role = "dim"
            label = f"true {self.algebra.cost}"
        elif math.isfinite(level):
            role = "conservative"
            label = "truly better"
        else:
            role = "bad"
            label = "truly feasible"
        needs_room = detail or bool(self.dots)  # in a small pane, dashes are lost among dots
        for edge in edges:
            x, y = zip(*edge, strict=True)
            self.series.append(Series(x, y, role, label, dashed=True, detail=needs_room))
        if detail and edges:
            longest = max(edges, key=self._length)
            middle = between(longest[0], longest[1], 0.5)
            self.heights.append(Label(middle, self.algebra.value(level), role, detail=True))
        return True

    def _dots(self) -> list[Series]:
        """The whole points that are still open, if there are few enough to tell apart."""
        if self.open_plans is None or self.is_over:
            return []
        if any(axis.high - axis.low > _MOST_DOTS for axis in self.axes):
            return []
        x, y = self.open_plans.T.tolist()
        return [Series(x, y, "", "open", "·")]

    def _path(self) -> list[Arrow]:
        """From each trial point to the next."""
        progress = self.progress
        points = [tried.point for tried in progress.tried if tried.number is not None]
        if points and progress.proposed is not None:
            points.append(progress.proposed)
        moves = pairwise(map(_place, points[-MOST_NUMBERED:]))
        return [Arrow(start, end, "dim", "path", detail=True) for start, end in moves]
