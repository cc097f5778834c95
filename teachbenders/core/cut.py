"""Benders cuts: what a subproblem tells the master. Everything here is a minimisation.

Let x be the master's columns, and Q its estimate of the subproblem's cost. A cut is one of

    Q ≥ constant + slope·x      an optimality cut, from an extreme point of the subproblem's dual
    0 ≥ constant + slope·x      a feasibility cut, from an extreme ray of it

See Benders, "Partitioning procedures for solving mixed-variables programming problems", 1962.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np

from teachbenders.model.arrays import Indices, Vector
from teachbenders.model.tolerances import CUT_PROVES_VALUE, CUT_ROUNDING

Verdict: TypeAlias = Literal["feasible", "infeasible", "unbounded"]


@dataclass(frozen=True, eq=False)
class Weights:
    """A sparse vector: the positions of its nonzero entries, and their values."""

    where: Indices = field(default_factory=lambda: np.zeros(0, dtype=np.intp))
    values: Vector = field(default_factory=lambda: np.zeros(0))

    @staticmethod
    def of(values: Vector, positions: Indices | None = None) -> "Weights":
        """The nonzero entries of `values`. `positions` places them in a longer vector."""
        kept = np.flatnonzero(values)
        return Weights(kept if positions is None else positions[kept], values[kept])

    @staticmethod
    def joined(parts: Sequence["Weights"]) -> "Weights":
        """The entries of all these parts, in order of position."""
        where = np.concatenate([Weights().where, *(part.where for part in parts)])
        values = np.concatenate([Weights().values, *(part.values for part in parts)])
        order = np.argsort(where, kind="stable")
        return Weights(where[order], values[order])

    def dense(self, size: int) -> Vector:
        """The whole vector, with its zeros. Entries at the same position are added."""
        return np.bincount(self.where, self.values, size).astype(float)


@dataclass(frozen=True, eq=False)
class Cut:
    """Q ≥ constant + slope·x, an optimality cut; or 0 ≥ constant + slope·x, a feasibility cut."""

    estimate: int | None  # which Q it bounds; None in a feasibility cut
    constant: float
    slope: Vector
    duals: Weights = field(default_factory=Weights)  # by row; a ray in a feasibility cut
    reduced_costs: Weights = field(default_factory=Weights)  # by column: the duals of bounds
    allowance: float = 0.0  # what was taken off the constant, for rounding in the duals

    def at(self, point: Vector) -> float:
        """Its height at a point: constant + slope·point."""
        return self.constant + float(self.slope @ point)

    def gross(self, point: Vector) -> float:
        """The sum of the absolute values of its terms at a point, with which rounding grows."""
        return abs(self.constant) + float(np.abs(self.slope) @ np.abs(point))

    def surely_at(self, point: Vector) -> float:
        """Its height at a point, less all that rounding may have added."""
        return self.at(point) - CUT_ROUNDING * self.gross(point)

    def row(self) -> Weights:
        """The left side of  Q − slope·x ≥ constant,  over the master's columns and then each Q."""
        if self.estimate is None:
            return Weights.of(-self.slope)
        row = Weights.of(np.concatenate([-self.slope, [1.0]]))
        row.where[-1] += self.estimate  # move the 1 from the first Q to this cut's own
        return row


def proven_value(value: float, cuts: Sequence[Cut], point: Vector) -> float:
    """The least that a subproblem can cost at a point, given a solution's value and its cuts.

    That is the value itself if the cuts reach it, to within their rounding.
    """
    if not math.isfinite(value):
        return value
    height = sum(cut.at(point) for cut in cuts)
    doubt = sum(2 * CUT_ROUNDING * cut.gross(point) + cut.allowance for cut in cuts)
    if value - height <= CUT_PROVES_VALUE * abs(value) + doubt:
        return value
    return height - doubt


def summed(cuts: Sequence[Cut], width: int) -> Cut:
    """The single cut on one Q that is the sum of the blocks' cuts. `width` is the length of x."""
    return Cut(
        estimate=0,
        constant=float(sum(cut.constant for cut in cuts)),
        slope=sum((cut.slope for cut in cuts), np.zeros(width)),
        duals=Weights.joined([cut.duals for cut in cuts]),
        reduced_costs=Weights.joined([cut.reduced_costs for cut in cuts]),
        allowance=float(sum(cut.allowance for cut in cuts)),
    )


@dataclass(frozen=True, eq=False)
class Evaluation:
    """The subproblem's answer at one trial point."""

    trial: Vector
    verdict: Verdict
    value: float  # +∞ if infeasible, −∞ if unbounded
    cuts: tuple[Cut, ...]
    solution: Weights = field(default_factory=Weights)  # by column of the whole model
    exact: bool = True  # if not, the value is a real solution's and the cuts fall a little short

    @property
    def duals(self) -> Weights:
        """The duals, or the rays, of all of its cuts together, by row."""
        return Weights.joined([cut.duals for cut in self.cuts])
