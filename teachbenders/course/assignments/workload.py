"""How long the classic loop takes, whichever duals a student finds.

Duals are seldom unique, so two students may make different cuts at the same trial point p. But with
every extreme point and ray of the dual listed, it is known what any such cut can say of a plan z:

    weakest[p, z] ≤ the cut's height at z ≤ strongest[p, z]

A feasibility cut counts as ∞ at a plan that it removes, and as 0, the floor of Q, at any other. So
after some trial points, the master values z at no less than its fixed cost plus the largest of its
weakest heights, and at no more than the like sum of its strongest. If one plan's most is below
every other's least, each student's master picks that plan, with no tie.

It is meant for a small minimisation with binary master columns, no negative cost, and a dual whose
extreme points are whole. No solver is used and every number is whole, so all machines agree.
"""

from itertools import product

import numpy as np

from teachbenders.kinds.general.dual_solutions import DualSolution, SubproblemDual
from teachbenders.model.arrays import Indices, Mask, Matrix
from teachbenders.model.model import Model
from teachbenders.model.split import split


class Workload:
    """The cuts that a subproblem can give. They do not depend on the master's own costs.

    `plans` has a row for each point that the master's rows allow, and `value` the subproblem's
    value at each, which is ∞ if it is infeasible.
    """

    def __init__(self, model: Model) -> None:
        parts = split(model)
        master = parts.master()
        points = np.array(list(product([0.0, 1.0], repeat=len(master.columns))))
        self.plans = points[[not master.broken_rows(point).any() for point in points]]
        dual = SubproblemDual(parts, fat=False)
        self._extremes = [dual.extremes(block) or [] for block in dual.blocks]

        count = len(self.plans)
        self.weakest = np.zeros((count, count))
        self.strongest = np.zeros((count, count))
        for extremes in self._extremes:  # an optimality cut is the sum of the blocks' cuts
            heights = self._heights([one for one in extremes if not one.is_ray])
            for p in range(count):
                optimal = heights[heights[:, p] == heights[:, p].max()]
                self.weakest[p] += optimal.min(axis=0)
                self.strongest[p] += optimal.max(axis=0)

        rays = [one for extremes in self._extremes for one in extremes if one.is_ray]
        removes = self._heights(rays) > 0  # ray by plan
        for p in np.flatnonzero(removes.any(axis=0)).tolist():
            proofs = removes[removes[:, p]]
            self.weakest[p] = np.where(proofs.all(axis=0), np.inf, 0.0)
            self.strongest[p] = np.where(proofs.any(axis=0), np.inf, 0.0)
        self.value = self.weakest.diagonal()

    def _heights(self, solutions: list[DualSolution]) -> Matrix:
        """Solution by plan: the height of its cut there."""
        return np.array([one.cut.constant + self.plans @ one.cut.slope for one in solutions])

    def paths(self, fixed: Matrix, iterations: int) -> tuple[Indices, Mask]:
        """Follow the loop for many cases at once. `fixed` is case by plan: the plan's fixed cost.

        Returns each case's trial points, as positions in `plans`; and whether every student is sure
        to try just those, and then to stop.
        """
        cases = np.arange(len(fixed))
        least = fixed  # that the master can value each plan at
        most = fixed
        conservative = np.full(len(fixed), np.inf)
        sure = np.ones(len(fixed), dtype=bool)
        trials = []
        for _ in range(iterations):
            trial = most.argmin(axis=1)
            optimistic = most[cases, trial]  # at its highest
            rivals = (least <= optimistic[:, None]).sum(axis=1) - 1
            sure &= (rivals == 0) & (optimistic < conservative)
            conservative = np.minimum(conservative, fixed[cases, trial] + self.value[trial])
            least = np.maximum(least, fixed + self.weakest[trial])
            most = np.maximum(most, fixed + self.strongest[trial])
            trials.append(trial)
        sure &= least.min(axis=1) >= conservative
        return np.column_stack(trials), sure

    def has_one_solution(self, p: int) -> bool:
        """Whether the subproblem has just one optimal solution at the feasible plan p.

        Take duals from the middle of the optimal ones. By strict complementarity, a column can be
        positive just if its dual constraint is tight there, and a row slack just if its dual is 0.
        The solution is unique if the other rows determine those columns.
        """
        for extremes in self._extremes:
            heights = self._heights(extremes)[:, p]
            is_ray = np.array([one.is_ray for one in extremes])
            values = np.array([one.values for one in extremes])
            points = values[~is_ray & (heights == heights[~is_ray].max())]
            middle = points.mean(axis=0) + values[is_ray & (heights == 0)].sum(axis=0)
            dual = extremes[0].dual
            binding = (middle != 0) | (dual.signs == 0)
            system = dual.matrix.toarray()[dual.tight(middle, is_ray=False)][:, binding]
            if np.linalg.matrix_rank(system) < len(system):
                return False
        return True
