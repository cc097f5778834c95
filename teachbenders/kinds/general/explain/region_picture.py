"""A picture of the region of a dual that has one or two variables, with its objective.

Every point here is in the user's own signs.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import cast

import numpy as np

from teachbenders.explain.document import Area, Arrow, Axis, Label, Plane, Point, Role, Series
from teachbenders.explain.geometry import cut_polygon, window
from teachbenders.kinds.general.explain.dual_algebra import DualAlgebra
from teachbenders.kinds.general.explain.dual_view import Moment
from teachbenders.kinds.general.explain.full_master_view import Entry
from teachbenders.model.arrays import Matrix, Vector

# A picture is this many times as wide as it is high, which leaves room for its labels.
SCREEN_ASPECT = 4.0
PAPER_ASPECT = 3.0
# The axes have one scale if the region's width over its height is between these.
_NARROWEST = 0.25
_WIDEST = 5.0
_LEAST_WIDTH = 2.2  # of the picture, as a multiple of the region's
_SPARE_ON_THE_LEFT = 0.33  # of the width that is left over, since labels prefer the right
# These are shares of the region's size:
_MARGIN = 0.15  # above and below it
_RAY_LENGTH = 0.7
_ARROW_LENGTH = 0.35  # of the objective's arrow, as a share of the picture's height
_TERMS_IN_A_LABEL = 3
_KEYS = {"●": "used", "○": "unused", "×": "not extreme"}
_RAY_KEYS = {"": "ray, unused", "head": "ray, used", "new": "ray found here"}


@dataclass(frozen=True, eq=False)
class Mark:
    """A point or a ray of the region, as it is drawn."""

    entry: Entry
    start: Vector  # where a ray leaves from; for a point, the point
    end: Vector
    role: Role


class RegionPicture:
    """One block's region at one moment. `listed` holds its points, at least one, and its rays."""

    def __init__(
        self, writer: DualAlgebra, block: int, listed: Sequence[Entry], moment: Moment
    ) -> None:
        self.writer = writer
        self.block = block
        self.dual = writer.duals.blocks[block]
        self.moment = moment
        current = moment.solution(writer, block)
        self.best = None if current is None else current[1]
        self.marks = self._marks(listed)

    def plane(self, aspect: float) -> Plane:
        """The region in the plane of its two variables, or beside the objective's value."""
        return self._polygon(aspect) if self.dual.size == 2 else self._interval()

    def _place(self, values: Vector) -> Vector:
        """Where a solution is drawn. With one variable, that is on the horizontal axis."""
        return np.append(self.writer.sign * values, 0.0)[:2]

    def _marks(self, listed: Sequence[Entry]) -> list[Mark]:
        """Each point and ray. The current one comes first, so that its label has room."""
        places = np.array([self._place(entry.solution.values) for entry in listed])
        is_ray = np.array([entry.solution.is_ray for entry in listed])
        points = places[~is_ray]
        size = _size(np.vstack([points, [0.0, 0.0]]))
        marks = []
        for entry, place in zip(listed, places, strict=True):
            start = end = place
            if entry.solution.is_ray:
                start = _start_of_edge(place, points, places[is_ray])
                end = start + _RAY_LENGTH * place / np.abs(place / size).max()
            role: Role = "" if entry.found is None else "head"
            if self.best is not None and self.best.is_same(entry.solution):
                role = "new"
            marks.append(Mark(entry, start, end, role))
        return sorted(marks, key=lambda mark: ["new", "head", ""].index(mark.role))

    def _objectives(self) -> list[tuple[Vector, Role, str]]:
        """The objective's coefficients at the last trial point and at this, with how to draw it."""
        moment = self.moment
        objectives: list[tuple[Vector, Role, str]] = []
        if moment.previous is not None:
            objectives.append((self.dual.objective(moment.previous), "dim", "before"))
        if moment.trial is not None:
            objectives.append((self.dual.objective(moment.trial), "new", "objective at this point"))
        return objectives

    def _polygon(self, aspect: float) -> Plane:
        names = self.writer.names(self.block)
        places = np.array([[0.0, 0.0], *(mark.end for mark in self.marks)])
        middle = (places.min(axis=0) + places.max(axis=0)) / 2
        width, height = size = _size(places)
        equal_scales = bool(_NARROWEST <= width / height <= _WIDEST)
        width *= _LEAST_WIDTH
        height *= 1 + 2 * _MARGIN
        if equal_scales:
            width = max(width, aspect * height)
            height = width / aspect
        left = middle[0] - size[0] / 2 - _SPARE_ON_THE_LEFT * (width - size[0])
        x = Axis(names[0], left, left + width)
        y = Axis(names[1], middle[1] - height / 2, middle[1] + height / 2)

        # The outline runs beyond the picture, so that an open side is not drawn as closed.
        beyond = window(
            Axis("", x.low - width, x.high + width), Axis("", y.low - height, y.high + height)
        )
        corners = self._region_within(beyond)
        series = [_curve([*corners, *corners[:1]], "truth")]

        # An arrow is at a right angle to the objective's contours as they are drawn.
        tail = np.mean([mark.end for mark in self.marks], axis=0)
        units = np.array([width / aspect, height])
        arrows = []
        for coefficients, role, label in self._objectives():
            if coefficients.any():
                drawn = self.writer.sign * coefficients * units
                step = _ARROW_LENGTH * units * drawn / np.hypot(*drawn)
                head = _point(tail + step)
                arrows.append(Arrow(_point(tail), head, role, label, dashed=role == "dim"))
        return Plane(
            x, y, [*series, *self._markers()], [Area(corners, "dim", paper_label="feasible duals")],
            [*self._rays(), *arrows], self._labels(), equal_scales, reshaped=self._polygon,
        )  # fmt: skip

    def _region_within(self, frame: Sequence[Point]) -> list[Point]:
        """The corners of the region's part in a frame. Exact numbers keep a flat region whole."""
        sign = int(self.writer.sign)
        corners = cast(list[Point], [(Fraction(x), Fraction(y)) for x, y in frame])
        for first, second, limit in self.dual.inequalities():
            normal = cast(Point, (sign * first, sign * second))
            corners = cut_polygon(corners, normal, cast(float, limit))
        return [(float(x), float(y)) for x, y in corners]

    def _interval(self) -> Plane:
        """The region lies along the horizontal axis, and the objective is a line that tilts."""
        ends = np.array([mark.end[0] for mark in self.marks])
        reach = np.array([ends.min(), ends.max()])
        margin = (_LEAST_WIDTH - 1) / 2 * (np.ptp(reach) or np.abs(reach).max() or 1.0)
        x = Axis(self.writer.names(self.block)[0], reach[0] - margin, reach[1] + margin)
        series = [Series(reach.tolist(), [0.0, 0.0], "truth", "region")]
        heights = [0.0]
        for coefficients, role, label in self._objectives():
            values = (coefficients[0] * reach).tolist()
            series.append(Series(reach.tolist(), values, role, label, dashed=role == "dim"))
            heights += values
        room = 2 * _MARGIN * (max(heights) - min(heights)) or 1.0
        y = Axis("value", min(heights) - room, max(heights) + room)
        return Plane(x, y, [*series, *self._markers()], (), self._rays(), self._labels())

    def _markers(self) -> list[Series]:
        """● for a listed point that the run has used, ○ for one that it has not, × for another."""
        markers = []
        for mark in reversed(self.marks):
            if mark.entry.solution.is_ray:
                continue
            if not mark.entry.name:
                marker = "×"
            elif mark.entry.found is None:
                marker = "○"
            else:
                marker = "●"
            point = Series([mark.end[0]], [mark.end[1]], mark.role, _KEYS[marker], marker)
            on_paper = "optimum here" if mark.role == "new" else f"point, {_KEYS[marker]}"
            markers.append(replace(point, paper_label=on_paper))
        return markers

    def _rays(self) -> list[Arrow]:
        rays = [mark for mark in self.marks if mark.entry.solution.is_ray]
        return [
            Arrow(_point(ray.start), _point(ray.end), ray.role, paper_label=_RAY_KEYS[ray.role])
            for ray in rays
        ]

    def _labels(self) -> list[Label]:
        """'v4: Q ≥ 5.6 − 2.2 y' beside each point, and at the head of each ray."""
        labels = []
        for mark in self.marks:
            entry = mark.entry
            text = self.writer.cut(entry.solution, _TERMS_IN_A_LABEL)
            if entry.name:
                text = f"{entry.name}: {text}"
            labels.append(Label(_point(mark.end), f" {text} ", mark.role))
        return labels


def _size(places: Matrix) -> Vector:
    """The width and height of the box around some places. Neither is 0."""
    size = np.ptp(places, axis=0)
    return np.where(size > 0, size, size.max() or 1.0)


def _start_of_edge(ray: Vector, points: Matrix, rays: Matrix) -> Vector:
    """The point from which the region's boundary runs off along this ray."""
    outwards = np.array([-ray[1], ray[0]])
    if (rays @ outwards).sum() > 0:  # the other rays lie on that side, so it is the inside
        outwards = -outwards
    farthest_along = points[np.argsort(-(points @ ray), kind="stable")]
    return np.asarray(farthest_along[np.argmax(farthest_along @ outwards)])


def _point(place: Vector) -> Point:
    return float(place[0]), float(place[1])


def _curve(points: Sequence[Point], role: Role) -> Series:
    return Series([x for x, _ in points], [y for _, y in points], role)
