"""What a Benders method needs from a problem: a master, and cuts on demand.

Let x be the master's columns, c their costs, and q(x) the optimal value of the subproblem once x is
fixed. The problem is to minimise c·x + q(x). The master cannot see q, so it has an estimate Q in
its place, or one for each independent part of the subproblem. A cut family solves the subproblem
at a trial point, and returns cuts (cut.py) that are

    valid   no cut lies above q at any x, and none removes an x where the subproblem is feasible;
    tight   at the trial point they reach q, or remove that point if the subproblem is infeasible.

Only a family that solves its subproblem roughly may fall short of tight (see `attempt`).

A family writes the three abstract methods, and sets three attributes: `master`, the master problem
before any cut; `estimates`, the name of each Q; and `floors`. All the rest has a default.
docs/developing.md goes through an example. A "whole point" is an x whose integer columns are whole.
"""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from teachbenders.core.cut import Cut, Evaluation, proven_value
from teachbenders.core.cut_rows import CutRows
from teachbenders.core.decomposition import Decomposition
from teachbenders.core.lagrangian import LagrangianRelaxation
from teachbenders.model.arrays import Vector
from teachbenders.model.sizes import typical
from teachbenders.model.tolerances import INTEGRALITY, RESOLUTION_OF_LARGE_COSTS, USUAL_RESOLUTION
from teachbenders.solvers.clock import Clock

_MADE_UP_RANGE = 2  # how far a column with no bound is taken to reach, in finding a core point


@dataclass(frozen=True, eq=False)
class GivenFloors:
    """Floors that the user asked for with --floor, once they are known to be valid."""

    values: Vector  # for each estimate; −∞ for no floor
    proof: tuple[Cut, ...] = ()  # cuts that, with the family's own floors, imply these


class CutFamily(Decomposition):
    """A subproblem and the way it turns trial points into cuts. Any family serves any loop."""

    floors: Vector  # a proven lower bound on each estimate; −∞ where none is known
    given_floors: GivenFloors | None = None  # if set, `floors` holds their values
    strengthened = ""  # what was done to the model before the split, in words
    hard_master = False  # whether an exact master takes far longer than a nearly exact one
    lagrangian: LagrangianRelaxation | None = None  # if set, it bounds a tree's nodes, without LPs
    probing_pays = True  # whether trying a branch in the tree's LP tells what it is worth
    worthwhile_share = 0.05  # of a node's gap, which a round of cuts must close to earn another

    @abstractmethod
    def evaluate(self, trial: Vector, clock: Clock) -> Evaluation:
        """Solve the subproblem with the master's columns fixed: its value, and the cuts there.

        The same point always gives the same answer.
        """

    def attempt(self, trial: Vector, earlier: Callable[[], int], clock: Clock) -> Evaluation:
        """As `evaluate`, but it may solve only roughly, so that its cuts are valid but not tight.

        The classic loop calls this. `earlier` counts its attempts at this point so far, and a
        family must grow more exact as that count rises.
        """
        return self.evaluate(trial, clock)

    @abstractmethod
    def solution(self, trial: Vector) -> dict[str, float]:
        """The nonzero columns of the full solution that goes with a feasible trial point."""

    @abstractmethod
    def row_names(self) -> tuple[str, ...]:
        """The names of the rows that the duals of a cut refer to."""

    def resolution(self) -> float:
        """The least difference in the objective that can be told from rounding."""
        cost = self.typical_cost
        return max(USUAL_RESOLUTION * min(cost, 1.0), RESOLUTION_OF_LARGE_COSTS * cost)

    def named_duals(self, duals: Vector) -> dict[str, float]:
        """A cut's duals, by the names of their rows."""
        return dict(zip(self.row_names(), duals.tolist(), strict=True))

    def column_count(self) -> int:
        """How many columns the reduced costs of a cut refer to."""
        return 0

    def has_improving_ray(self, clock: Clock) -> bool:
        """Whether the whole problem is unbounded, provided that it is feasible."""
        return False

    @cached_property
    def typical_cost(self) -> float:
        """About what one of the cheaper choices costs. It sets the first scale and tolerance."""
        least = max(float(self.derived_floors.sum()), 0.0)
        return typical(np.append(self.master.program.cost * self.master.sizes, least))

    @cached_property
    def derived_floors(self) -> Vector:
        """The family's own floors, whatever the user gave. They hold at fractional points too."""
        return self.floors

    def use_floors(self, given: GivenFloors) -> None:
        """Give the master the user's floors in place of the family's own, before it is solved."""
        self.derived_floors = self.floors
        self.given_floors = given
        self.floors = given.values

    def best_floors(self, clock: Clock) -> Vector:
        """Lower bounds on the estimates that may be higher than `floors`, at more expense."""
        return np.maximum(self.floors, self.derived_floors)

    def master_cost(self, trial: Vector) -> float:
        """The master's own part of the objective at a point: c·x and the constant."""
        return self.master.constant + float(self.master.program.cost @ trial)

    # The rest serves the tree. A family overrides what it can do faster or better.

    def separate(self, point: Vector, solution: Vector, clock: Clock) -> CutRows:
        """The cuts made at `point` that the LP's solution (x, Q) breaks."""
        return CutRows.of_cuts(point, self.evaluate(point, clock).cuts).broken_by(solution)

    def value(self, trial: Vector, clock: Clock) -> float:
        """The subproblem's value at a whole point."""
        return self.evaluate(trial, clock).value

    def least_value(self, trial: Vector, clock: Clock) -> float:
        """What the subproblem is proven to cost at least, at a whole point."""
        found = self.evaluate(trial, clock)
        return proven_value(found.value, found.cuts, trial)

    def whole_point_cut(self, plan: Vector, clock: Clock) -> CutRows | None:
        """A cut that a tree should prefer, at a whole point, to those of `separate`."""
        return None

    def rounding_cuts(self, point: Vector) -> CutRows | None:
        """Cuts from the master's own rows that hold for every whole point, and remove this one."""
        return None

    def core_point(self) -> Vector:
        """A core point, well inside the master's region, for the in-out loop to start from."""
        program = self.master.program
        made_up_upper = np.maximum(program.lower, 0) + _MADE_UP_RANGE
        upper = np.where(np.isfinite(program.upper), program.upper, made_up_upper)
        made_up_lower = np.minimum(upper, 0) - _MADE_UP_RANGE
        lower = np.where(np.isfinite(program.lower), program.lower, made_up_lower)
        return np.asarray((lower + upper) / 2)

    def first_cut_point(self, clock: Clock) -> Vector | None:
        """A rough guess at the root LP's optimum, if the first cuts are best made there."""
        return None

    def anchor(self, clock: Clock) -> tuple[CutRows, Vector] | None:
        """The optimum (x, Q) of the whole model's LP and the cuts there, if the family has them."""
        return None

    def first_plan(self, clock: Clock) -> Vector | None:
        """A whole point that may be a good plan, found before the master is solved at all."""
        return None

    def primal_heuristic(self, point: Vector, to_beat: float, clock: Clock) -> Vector | None:
        """A whole point near a fractional one, which may be a good plan."""
        program = self.master.program
        return program.snap(np.where(program.integer, np.ceil(point - INTEGRALITY), point))
