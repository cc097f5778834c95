"""What a tree needs from a Lagrangian relaxation: a bound for a node, found without an LP.

Relax some rows of the subproblem, each with a multiplier, or price. Any prices give a valid Benders
cut. The cheapest whole plan under that one cut is therefore a bound, and subgradient steps move the
prices so as to raise it. kinds/facility/lagrangian/ does this for facility location.

Source: Geoffrion, "Lagrangean relaxation for integer programming", 1974.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

from teachbenders.core.cut_rows import CutRows
from teachbenders.model.arrays import Vector
from teachbenders.solvers.clock import Clock


class Multipliers(NamedTuple):
    """Where subgradient steps have got to. A node's children go on from there."""

    prices: Vector  # the best so far, one for each relaxed row
    direction: Vector  # the average of the latest subgradients


class Goal(NamedTuple):
    """What a batch of subgradient steps is to reach."""

    cutoff: float  # the steps end once the bound is this high, as the node can then be pruned
    root_gap: float  # from the root's bound up to the cutoff. It tells what rise is a small one
    most_steps: int
    incumbent: float = math.inf  # its cost. It is above the cutoff by the gap that is allowed


class SubgradientStep(NamedTuple):
    """One set of prices, and what came of it.

    A step that does not beat an earlier one of its batch may settle for a dearer plan than the
    cheapest. Its value is then no bound.
    """

    prices: Vector
    plan: Vector  # the cheapest whole plan under the cut that they give
    value: float  # its cost under that cut, which is a bound
    subgradient: Vector  # by relaxed row: how far that plan's solution falls short of it


@dataclass(frozen=True, eq=False)
class LagrangianBound:
    """What a batch of subgradient steps has proved about one node of a tree."""

    bound: float  # ∞ if the node holds no plan
    lower: Vector  # the node's bounds, narrowed to what could still beat the incumbent
    upper: Vector
    discarded: float  # the best that anything outside those narrower bounds can be
    guide: Vector  # the average of the steps' plans: a fractional point to round, and to branch on
    multipliers: Multipliers | None
    steps: int
    plan: Vector | None = None  # the steps' most promising plan, if that could beat the incumbent
    # The steps in order: all of them in a problem small enough to follow, and else the best alone.
    history: tuple[SubgradientStep, ...] = ()


class LagrangianRelaxation(ABC):
    """A cut family's way of bounding a node by subgradient steps."""

    # By master column: how much it weighs in a plan, relative to the others. Until branching on a
    # column has been tried, its pseudo-costs are taken to be in proportion to this.
    sizes: Vector
    # Whether the steps' own plans make good incumbents. If not, the guide is rounded as well.
    finds_plans: bool
    root_steps: int  # in each batch at the root

    @abstractmethod
    def bound(
        self, limits: tuple[Vector, Vector], start: Multipliers | None, goal: Goal, clock: Clock
    ) -> LagrangianBound:
        """Bound the node whose lower and upper bounds on the master's columns are `limits`."""

    @abstractmethod
    def cuts(self, point: Vector, prices: Vector) -> CutRows:
        """The Benders cuts that any prices give, marked as made at `point`."""

    def cuts_of(self, found: LagrangianBound) -> CutRows:
        """The cuts of a batch's best prices, which are behind its bound."""
        assert found.multipliers is not None
        return self.cuts(found.guide, found.multipliers.prices)
