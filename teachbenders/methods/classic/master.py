"""Step 4 of the classic loop: solve the master problem.

Let x be the master's columns, c their costs, and Q_k its estimate of the cost of block k of the
subproblem. A floor is a lower bound on Q_k that is known without any cut.

    min  c·x + Σ_k Q_k   subject to   x's own rows and bounds,  the cuts so far,  Q_k ≥ its floor

Its solution is the next trial point, and its proven bound the optimistic bound. In a textbook that
is one call to a solver. Here the master may also be:

    Unbounded           Usually it only lacks cuts. A Q with no floor and no cut is left out, or x
                        is held in a box. That gives a trial point, but no bound.
    Stopped early       Any point that the cuts value below the incumbent is worth a try, so the
                        master need not be solved to the end until there is no such point.
    Solved wrongly      HiGHS's answer is checked against the cuts as derived. If it fails, HiGHS
                        tries again more strictly, and then master_by_own_tree.py takes over.

Stopping early is from Geoffrion and Graves, "Multicommodity distribution system design by Benders
decomposition", 1974.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from teachbenders.core.family import CutFamily
from teachbenders.core.options import Options
from teachbenders.methods.classic.master_by_highs import HighsMaster
from teachbenders.methods.classic.options import (
    IMPROVEMENT_FACTOR,
    MASTER_SOLUTIONS,
    MASTER_STOP,
    SCALING,
)
from teachbenders.methods.classic.steps import ClassicState, Proposal
from teachbenders.methods.master.rows import master_program
from teachbenders.model.arrays import Vector
from teachbenders.model.errors import SolverError
from teachbenders.model.program import Program
from teachbenders.model.tolerances import (
    MASTER_TARGET_RESOLUTIONS,
    MASTER_TARGET_SHARE,
    STRICT_MASTER_FEASIBILITY,
    TRIAL_POINT_CUT_VIOLATION,
)
from teachbenders.solvers.checked import has_improving_ray
from teachbenders.solvers.clock import Clock, OutOfTime
from teachbenders.solvers.highs import MipAnswer

# HiGHS's settings for a second try.
_STRICT: dict[str, Any] = {
    "mip_feasibility_tolerance": STRICT_MASTER_FEASIBILITY,
    "primal_feasibility_tolerance": STRICT_MASTER_FEASIBILITY,
}
_ROUGH_NODES = 50  # for a hard master, whose best plan comes long before the proof
_MOST_SOLUTIONS = 1e9  # a larger --master-solutions is cut to this, which fits HiGHS's integers
_PROOF_SOLVES = 2000  # of its LP, in which our tree may confirm that a master is infeasible
_BOX_GROWTH = 10  # each box is this many times as wide as the last; the first, as its centre's size
_LARGEST_BOX = 1e14  # the radius, in the solver's units, at which we give up on an unbounded master


class Master:
    """Solves the master of one family, with the cuts of whichever state it is given.

    The program is built afresh at each solve, so a resumed run takes the same path.
    """

    def __init__(self, family: CutFamily, options: Options, clock: Clock) -> None:
        self.family = family
        self.options = options
        self.clock = clock
        self.width = len(family.master.columns)
        self._highs = HighsMaster(family, options[SCALING], clock)

    def solve(self, state: ClassicState) -> Proposal:
        """The next trial point and the optimistic bound, given the cuts in `state`."""
        program = master_program(self.family, state.cuts)
        # An estimate with no floor and no cut yet could be anything, so it is left out.
        is_free = np.isinf(state.estimates_at(self.family, np.zeros(self.width)))
        left_out = np.concatenate([np.zeros(self.width, dtype=bool), is_free])
        program = replace(program, cost=np.where(left_out, 0.0, program.cost))

        if has_improving_ray(program, self.clock):
            return self._solve_unbounded(program, state)
        if not is_free.any():
            proposal = self._solve_roughly(program, state)
            if proposal is not None:
                return proposal
        answer = self._solve_checked(program, state)
        if is_free.any() and answer.outcome != "infeasible":
            return Proposal(self._trial(answer), -math.inf, "no floor")
        return Proposal(self._trial(answer), answer.bound + self.family.master.constant)

    def _solve_roughly(self, program: Program, state: ClassicState) -> Proposal | None:
        """Stop the master early, if it is hard or the options say so, and its point is worth a try.

        The bound is then what the solver had proven, not the value of that point. None means that
        the master must be solved to the end.
        """
        options = self.options
        constant = self.family.master.constant
        to_beat = state.conservative - options.allowed_gap(state.conservative) - constant
        settings = self._early_stops(to_beat)
        if not settings or not program.integer.any():
            return None
        answer = self._highs.solve(program, state, **settings)
        if answer is None or answer.outcome not in ("optimal", "cut off") or answer.values is None:
            return None
        trial = self.family.master.program.snap(answer.values[: self.width])
        value = self._objective_at(program, state, trial)
        if not answer.bound <= value + options.resolution < to_beat:
            return None
        return Proposal(trial, answer.bound + constant)

    def _early_stops(self, to_beat: float) -> dict[str, Any]:
        """The settings that stop HiGHS short of the optimum; empty if none is called for."""
        options = self.options
        settings: dict[str, Any] = {}
        if options[IMPROVEMENT_FACTOR]:
            settings["gap"] = options[IMPROVEMENT_FACTOR]
        if self.family.hard_master:
            settings["mip_max_nodes"] = _ROUGH_NODES
        if solutions := options[MASTER_SOLUTIONS]:
            settings["mip_max_improving_sols"] = int(min(solutions, _MOST_SOLUTIONS))
        if options[MASTER_STOP] == "better" and math.isfinite(to_beat):  # Geoffrion and Graves
            settings["objective_target"] = (
                to_beat
                - MASTER_TARGET_RESOLUTIONS * options.resolution
                - MASTER_TARGET_SHARE * abs(to_beat)
            )
        return settings

    def _solve_checked(self, program: Program, state: ClassicState) -> MipAnswer:
        """Solve by HiGHS, then more strictly, then by our own tree, until an answer holds up."""
        for settings in ({}, _STRICT):
            answer = self._highs.solve(program, state, **settings)
            if answer is None:
                break
            if answer.outcome == "limit":
                return answer
            if answer.outcome == "infeasible" and state.incumbent is None:
                # This would declare the whole problem infeasible, so it gets a second opinion.
                checked = self._by_own_tree(program, state, _PROOF_SOLVES)
                if checked.outcome != "limit":
                    return checked
                if checked.values is None:
                    return answer  # too long a proof, and HiGHS was within its tolerances
            if answer.outcome == "optimal" and self._holds_up(program, state, answer):
                return answer
        answer = self._by_own_tree(program, state)
        if answer.outcome == "limit":
            raise SolverError("no solution of the master passed the check against its duals")
        return answer

    def _by_own_tree(
        self, program: Program, state: ClassicState, most_solves: int | None = None
    ) -> MipAnswer:
        # It loads all of branch-and-cut, which most runs of the classic loop do not need.
        from teachbenders.methods.classic.master_by_own_tree import solve_by_own_tree

        return solve_by_own_tree(self.family, state, program, self.options, self.clock, most_solves)

    def _holds_up(self, program: Program, state: ClassicState, answer: MipAnswer) -> bool:
        """Whether the point, once rounded, is worth what HiGHS says, and its bound is possible."""
        trial = self._trial(answer)
        assert trial is not None
        constant = self.family.master.constant
        value = self._objective_at(program, state, trial)
        allowed = self.options.allowed_gap(answer.bound + constant) / 2
        # The incumbent satisfies every cut, so no true bound can lie beyond its value.
        possible = answer.bound + constant <= state.conservative + allowed
        return possible and abs(value - answer.bound) <= allowed

    def _objective_at(self, program: Program, state: ClassicState, trial: Vector) -> float:
        """The master's objective at a point, from the cuts as derived; ∞ if it is not allowed."""
        master = self.family.master
        if master.broken_rows(trial).any():
            return math.inf
        for cut in state.cuts:
            if cut.estimate is None and (violation := cut.at(trial)) > 0:
                size = min(cut.gross(master.sizes), 1.0)
                if violation > TRIAL_POINT_CUT_VIOLATION * size:
                    return math.inf
        estimates = state.estimates_at(self.family, trial)
        if self._highs.weakened:  # a tamed cut stops at Q's floor
            estimates = np.maximum(estimates, self.family.best_floors(self.clock))
        estimates = np.nan_to_num(estimates, neginf=0.0)
        return float(program.cost @ np.concatenate([trial, estimates]))

    def _solve_unbounded(self, program: Program, state: ClassicState) -> Proposal:
        """An unbounded master proves nothing: usually it only lacks cuts.

        Look for the next trial point in a box around the incumbent, or around any point of the
        master. The box grows until it holds a point that promises to beat the incumbent. It is
        ours, so the master's value in it is no bound.
        """
        centre = state.incumbent
        if centre is None:
            answer = self._solve_checked(program.without_cost(), state)
            centre = self._trial(answer)
            if centre is None:
                return Proposal(None, math.inf if answer.outcome == "infeasible" else -math.inf)
        if self.family.has_improving_ray(self.clock):
            return Proposal(centre, -math.inf, "endless")

        units = self._highs.view.scaling.columns[: self.width]
        radius = _BOX_GROWTH * max(1.0, float(np.abs(centre / units).max(initial=0.0)))
        while radius < _LARGEST_BOX:
            lower = program.lower.copy()
            upper = program.upper.copy()
            lower[: self.width] = np.maximum(lower[: self.width], centre - radius * units)
            upper[: self.width] = np.minimum(upper[: self.width], centre + radius * units)
            answer = self._solve_checked(replace(program, lower=lower, upper=upper), state)
            if answer.outcome == "limit":
                raise OutOfTime
            promise = state.conservative - answer.bound - self.family.master.constant
            if answer.outcome == "optimal" and promise > self.options.allowed_gap(answer.bound):
                box = (lower[: self.width], upper[: self.width])
                return Proposal(self._trial(answer), -math.inf, "box", box)
            radius *= _BOX_GROWTH
        raise SolverError("the master stays unbounded. Give its columns finite bounds")

    def _trial(self, answer: MipAnswer) -> Vector | None:
        """The x of an optimal answer, rounded and within its bounds; None for any other answer."""
        if answer.outcome != "optimal" or answer.values is None:
            return None
        return self.family.master.program.snap(answer.values[: self.width])
