"""A classic master solved by our own tree, in which every bound and every ray is checked.

The master is itself a Benders problem: its "subproblem" only looks up the cuts that are known. So
branch-and-cut solves it. It is slower than HiGHS, and serves where HiGHS cannot be trusted.
"""

import math
from dataclasses import replace

import numpy as np

from teachbenders.core.cut import Cut, Evaluation, proven_value
from teachbenders.core.family import CutFamily
from teachbenders.core.options import GAP, MAX_ITERATIONS, TOLERANCE, Options
from teachbenders.methods.branch_and_cut.search import BranchAndCut
from teachbenders.methods.branch_and_cut.steps import BranchAndCutState
from teachbenders.methods.classic.batches import batches_of
from teachbenders.methods.classic.steps import ClassicState
from teachbenders.methods.master.held_cuts import HeldCuts
from teachbenders.methods.master.options import PURGE
from teachbenders.methods.master.scaled_view import TRAVEL
from teachbenders.model.arrays import Vector
from teachbenders.model.program import Program
from teachbenders.model.tolerances import CUT_ROUNDING, OWN_TREE_CUT_VIOLATION
from teachbenders.solvers.clock import Clock
from teachbenders.solvers.highs import MipAnswer, Outcome

_GAP_SHARE = 0.01  # of the run's own gap and tolerance, to which a master is solved
_RESOLUTION_SHARE = 0.25  # the same, of the run's resolution


class _KnownCuts(CutFamily):
    """What the master believes: the highest of its cuts, or the true value of a plan once tried."""

    def __init__(
        self, family: CutFamily, state: ClassicState, program: Program, clock: Clock
    ) -> None:
        self.family = family
        self.estimates = family.estimates
        width = len(family.master.columns)
        without_cuts = program.part(np.arange(len(family.master.rows)), np.arange(width))
        self.master = replace(family.master, program=without_cuts)
        self.typical_cost = family.typical_cost
        # An estimate with no floor and no cut is left out of the objective.
        self._in_objective = program.cost[width:] != 0
        self.floors = np.where(self._in_objective, family.best_floors(clock), 0.0)
        self.batches = [
            batch.only(np.array([self._is_needed(cut) for cut in batch.cuts]))
            for batch in batches_of(family, state)
        ]
        self.cuts = [cut for batch in self.batches for cut in batch.cuts]
        self._values_of_tried_points = {
            visit.trial.tobytes(): proven_value(visit.value, visit.cuts, visit.trial)
            for visit in state.visits
            if self._in_objective.all() or visit.value == math.inf
        }

    def _is_needed(self, cut: Cut) -> bool:
        """Whether it is a feasibility cut, or bounds an estimate that is in the objective."""
        return cut.estimate is None or bool(self._in_objective[cut.estimate])

    def evaluate(self, trial: Vector, clock: Clock) -> Evaluation:
        value = self.value(trial, clock)
        return Evaluation(trial, "feasible" if value < math.inf else "infeasible", value, ())

    def value(self, trial: Vector, clock: Clock) -> float:
        # The LP has each cut less its rounding, so its point may be just that far beyond one.
        master = self.master
        estimates = self.floors.copy()
        reach = np.abs(trial) + np.where(master.program.integer, 0.0, TRAVEL * master.sizes)
        for cut in self.cuts:
            if cut.estimate is not None:
                height = cut.at(trial) - 2 * CUT_ROUNDING * cut.gross(reach)
                estimates[cut.estimate] = max(estimates[cut.estimate], height)
            elif cut.at(trial) > OWN_TREE_CUT_VIOLATION * cut.gross(reach):
                return math.inf
        true_value = self._values_of_tried_points.get(trial.tobytes(), -math.inf)
        return max(float(estimates.sum()), true_value)

    def least_value(self, trial: Vector, clock: Clock) -> float:
        return self.value(trial, clock)

    def solution(self, trial: Vector) -> dict[str, float]:
        return {}

    def row_names(self) -> tuple[str, ...]:
        return ()


def solve_by_own_tree(
    family: CutFamily,
    state: ClassicState,
    program: Program,
    options: Options,
    clock: Clock,
    most_solves: int | None = None,
) -> MipAnswer:
    """The master's optimum within the bounds of `program`. The answer's values hold only x.

    Its outcome is "limit" if the tree did not finish, as when `most_solves` of its LP were too few.
    """
    known = _KnownCuts(family, state, program, clock)
    held = HeldCuts()
    for batch in known.batches:
        held = held.plus(batch)
    settings = Options(resolution=_RESOLUTION_SHARE * options.resolution).changed(
        {
            PURGE: False,
            GAP: _GAP_SHARE * options.gap,
            TOLERANCE: _GAP_SHARE * options.tolerance,
            MAX_ITERATIONS: most_solves,
        }
    )
    tree = BranchAndCut(known, settings, clock, BranchAndCutState(held=held))
    start = state.incumbent if _within_bounds(program, state.incumbent) else None
    for _ in tree.steps(start):
        pass  # only the tree's last state matters
    if tree.optimistic == math.inf:
        return MipAnswer("infeasible", math.inf, None)
    outcome: Outcome = "optimal" if tree.incumbent is not None and not tree.nodes else "limit"
    return MipAnswer(outcome, tree.optimistic - family.master.constant, tree.incumbent)


def _within_bounds(program: Program, point: Vector | None) -> bool:
    if point is None:
        return False
    width = len(point)
    return bool(((program.lower[:width] <= point) & (point <= program.upper[:width])).all())
