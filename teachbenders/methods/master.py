"""The master problem of the classic loop: its own rows, the cuts so far, and the estimates Q."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from teachbenders.cuts.cut import Cut
from teachbenders.cuts.family import CutFamily
from teachbenders.methods.classic_steps import ClassicState, Proposal
from teachbenders.methods.options import Options
from teachbenders.model.arrays import Sparse, Vector
from teachbenders.model.errors import SolverError
from teachbenders.model.program import Program
from teachbenders.solvers.clock import Clock, OutOfTime
from teachbenders.solvers.highs import MipAnswer, improves_for_ever, solve_mip

# A binary that is 1e-6 from whole can slip through a cut with a large coefficient.
_STRICT: dict[str, Any] = {"mip_feasibility_tolerance": 1e-9, "primal_feasibility_tolerance": 1e-9}
_ROUGH_NODES = 50  # for a hard master, whose best plan comes long before the proof


def cut_rows(cuts: Sequence[Cut], width: int, estimates: int) -> tuple[Sparse, Vector]:
    """Cuts as rows over (x, Q), with their lower limits:  Q − slope·x ≥ constant."""
    slopes = np.array([cut.slope for cut in cuts]).reshape(len(cuts), width)
    rows = [i for i, cut in enumerate(cuts) if cut.estimate is not None]
    columns = [cuts[i].estimate for i in rows]
    ones = sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=(len(cuts), estimates))
    matrix = sparse.hstack([sparse.csr_array(-slopes), ones], format="csr")
    return matrix, np.array([cut.constant for cut in cuts], dtype=float)


def master_program(family: CutFamily, cuts: Sequence[Cut]) -> Program:
    count = len(family.estimates)
    program = family.master.program
    matrix, constants = cut_rows(cuts, len(program.cost), count)
    program = program.with_columns(np.ones(count), family.floors, np.full(count, np.inf))
    return program.with_rows(matrix, constants, np.full(len(cuts), np.inf))


class Master:
    """Built afresh from the state at each solve, so a resumed run takes the same path."""

    def __init__(self, family: CutFamily, options: Options, clock: Clock) -> None:
        self.family, self.options, self.clock = family, options, clock
        self.width = len(family.master.columns)

    def solve(self, state: ClassicState) -> Proposal:
        program = master_program(self.family, state.cuts)
        # An estimate with no floor and no cut yet could be anything, so it is left out.
        loose = np.isinf(state.estimates_at(self.family, np.zeros(self.width)))
        left_out = np.concatenate([np.zeros(self.width, dtype=bool), loose])
        program = replace(program, cost=np.where(left_out, 0.0, program.cost))

        if improves_for_ever(program, self.clock):
            return self._solve_unbounded(program, state)
        if not loose.any() and (hasty := self._solve_roughly(program, state)):
            return hasty
        answer = self._solve_checked(program, state)
        if answer.outcome == "unbounded":
            return self._solve_unbounded(program, state)
        if loose.any() and answer.outcome != "infeasible":
            return Proposal(self._trial(answer), -math.inf, "no floor")
        return Proposal(self._trial(answer), answer.bound + self.family.master.constant)

    def _mip(self, program: Program, **settings: Any) -> MipAnswer:
        """With --scaling s, the solver sees Q / s, and each optimality cut divided by s."""
        if (scale := self.options.scaling) != 1:
            unit = np.where(np.arange(len(program.cost)) < self.width, 1.0, scale)
            weight = np.where(abs(program.matrix[:, self.width :]).sum(axis=1) > 0, 1 / scale, 1.0)
            matrix = sparse.diags_array(weight) @ program.matrix @ sparse.diags_array(unit)
            program = Program(
                program.cost * unit, program.lower / unit, program.upper / unit, program.integer,
                matrix, program.row_lower * weight, program.row_upper * weight,
            )  # fmt: skip
        return solve_mip(program, self.clock, **settings)

    def _solve_roughly(self, program: Program, state: ClassicState) -> Proposal | None:
        """Stop the master early, if it is hard or the options say so, and its point is worth a try.

        The bound is then what the solver had proven, not the value of that point.
        """
        options, constant = self.options, self.family.master.constant
        wanted = state.conservative - options.allowed_gap(state.conservative) - constant
        settings: dict[str, Any] = {}
        if options.improvement_factor:
            settings["gap"] = options.improvement_factor
        if self.family.hard_master:
            settings["mip_max_nodes"] = _ROUGH_NODES
        if options.master_solutions:
            settings["mip_max_improving_sols"] = int(min(options.master_solutions, 1e9))
        if options.master_stop == "better" and math.isfinite(wanted):  # Geoffrion and Graves
            settings["objective_target"] = wanted - 1e-6 * (1 + abs(wanted))
        if not settings or not program.integer.any():
            return None
        answer = self._mip(program, **settings)
        if answer.outcome not in ("optimal", "cut off") or answer.values is None:
            return None
        trial = self.family.master.program.snap(answer.values[: self.width])
        point = np.concatenate([trial, state.estimates_at(self.family, trial)])
        if program.cost @ point >= wanted or program.broken_rows(point, 2e-8).any():
            return None
        return Proposal(trial, answer.bound + constant)

    def _solve_checked(self, program: Program, state: ClassicState) -> MipAnswer:
        """Solve, and solve again more strictly if the answer does not hold up."""
        for settings in ({}, _STRICT, {**_STRICT, "presolve": "off"}):
            answer = self._mip(program, **settings)
            # The incumbent satisfies every cut, so no true bound can lie beyond its value.
            excess = answer.bound + self.family.master.constant - state.conservative
            possible = not excess > 1e-6 * (1 + abs(state.conservative))
            if possible and self._survives_rounding(program, state, answer):
                return answer
        if not possible:
            raise SolverError("the master lost the incumbent to rounding. Rescale the model")
        return answer

    def _survives_rounding(self, program: Program, state: ClassicState, answer: MipAnswer) -> bool:
        trial = self._trial(answer)
        if trial is None:
            return True
        estimates = np.nan_to_num(state.estimates_at(self.family, trial), neginf=0.0)
        point = np.concatenate([trial, estimates])
        value = float(program.cost @ point)
        allowed = self.options.allowed_gap(value + self.family.master.constant) / 2
        return value - answer.bound <= allowed and not program.broken_rows(point, 2e-8).any()

    def _solve_unbounded(self, program: Program, state: ClassicState) -> Proposal:
        """An unbounded master proves nothing: usually it only lacks cuts.

        Look for the next trial point in a box. The box is ours, so its value is no bound.
        """
        centre = state.incumbent
        if centre is None:
            answer = solve_mip(program.without_cost(), self.clock, **_STRICT)
            if (centre := self._trial(answer)) is None:
                return Proposal(None, math.inf if answer.outcome == "infeasible" else -math.inf)
        if self.family.improves_for_ever(self.clock):
            return Proposal(centre, -math.inf, "endless")

        radius = 10 * max(1.0, float(np.abs(centre).max(initial=0.0)))
        while radius < 1e14:
            lower, upper = program.lower.copy(), program.upper.copy()
            lower[: self.width] = np.maximum(lower[: self.width], centre - radius)
            upper[: self.width] = np.minimum(upper[: self.width], centre + radius)
            answer = self._solve_checked(replace(program, lower=lower, upper=upper), state)
            if answer.outcome == "limit":
                raise OutOfTime
            promise = state.conservative - answer.bound - self.family.master.constant
            if answer.outcome == "optimal" and promise > self.options.allowed_gap(answer.bound):
                return Proposal(self._trial(answer), -math.inf, "box")
            radius *= 10
        raise SolverError("the master stays unbounded. Give its columns finite bounds")

    def _trial(self, answer: MipAnswer) -> Vector | None:
        if answer.outcome != "optimal" or answer.values is None:
            return None
        return self.family.master.program.snap(answer.values[: self.width])
