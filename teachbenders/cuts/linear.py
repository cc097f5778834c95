"""Cuts from the duals of a linear block.

The block is   min c·y   subject to   lower ≤ W y + T x ≤ upper,   l ≤ y ≤ u,   for a fixed x.
Take any row duals π, and let d = c − W'π. Weak duality says that for every x

    cost ≥ Σ π_i (b_i − T_i x) + Σ d_j (bound of y_j)

where b_i and the bound are the lower ones if the weight is positive, else the upper ones.
Optimal duals make this exact at the trial point. With c = 0 and a ray for π, the same sum must
stay ≤ 0 for the block to be feasible.
"""

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from teachbenders.cuts.cut import Cut, Evaluation, Weights
from teachbenders.model.arrays import Indices, Sparse, Vector
from teachbenders.model.errors import SolverError
from teachbenders.model.program import Program
from teachbenders.solvers.clock import Clock
from teachbenders.solvers.highs import LinearProgram


def binding_side(weights: Vector, lower: Vector, upper: Vector) -> Vector:
    """The limit that each weight prices: the lower if it is positive, the upper if negative."""
    return np.where(weights > 0, lower, np.where(weights < 0, upper, 0.0))


class LinearBlock:
    def __init__(self, program: Program, linking: Sparse, rows: Indices, columns: Indices) -> None:
        self.program = program  # c, W and the limits, with x = 0
        self.linking = linking  # T
        self.rows, self.columns = rows, columns  # their positions in the whole model
        self._by_column = sparse.csr_array(program.matrix.T)
        self._by_master_column = sparse.csr_array(linking.T)
        self._sizes = abs(self._by_column)
        self._lp = LinearProgram(program)

    def floor(self) -> float:
        """The least the block can cost, from its columns' bounds alone: the cut with π = 0."""
        program = self.program
        return float(program.cost @ binding_side(program.cost, program.lower, program.upper))

    def at(self, trial: Vector) -> Program:
        """The block with the trial point moved to the right-hand side."""
        used, program = self.linking @ trial, self.program
        return replace(
            program, row_lower=program.row_lower - used, row_upper=program.row_upper - used
        )

    def evaluate(self, trial: Vector, clock: Clock) -> Evaluation:
        return self.solve(trial, self.program.cost, clock)

    def solve(self, trial: Vector, cost: Vector, clock: Clock) -> Evaluation:
        fixed, lp = self.at(trial), self._lp
        lp.set_cost(cost)
        lp.set_row_bounds(fixed.row_lower, fixed.row_upper)
        outcome = lp.solve(clock, afresh=True)
        if outcome == "unbounded":
            return Evaluation(trial, "unbounded", -math.inf, ())
        if outcome == "infeasible":
            return Evaluation(trial, "infeasible", math.inf, (self._feasibility_cut(trial, clock),))
        cut = self.cut_from(lp.duals, cost)
        if cut is None:
            raise SolverError("HiGHS gave duals too inexact for a valid cut. Rescale the model")
        solution = Weights.of(lp.values, self.columns)
        return Evaluation(trial, "feasible", lp.objective, (cut,), solution)

    def cut_from(self, duals: Vector, cost: Vector) -> Cut | None:
        """The cut that these duals prove, or None if they are not dual feasible."""
        program = self.program
        # Repair: a dual of the wrong sign, however small, would price an infinite limit.
        priced = np.isfinite(binding_side(duals, program.row_lower, program.row_upper))
        duals = np.where(priced & (np.abs(duals) > 1e-12), duals, 0.0)
        reduced = cost - self._by_column @ duals
        size = np.abs(cost) + self._sizes @ np.abs(duals)
        unbounded = np.isinf(binding_side(reduced, program.lower, program.upper))
        if (np.abs(reduced) > 1e-6 + 1e-9 * size)[unbounded].any():
            return None
        reduced[unbounded | (np.abs(reduced) <= 1e-14 * size)] = 0.0

        from_rows = duals @ binding_side(duals, program.row_lower, program.row_upper)
        from_bounds = reduced @ binding_side(reduced, program.lower, program.upper)
        return Cut(
            estimate=0,
            constant=float(from_rows + from_bounds),
            slope=-(self._by_master_column @ duals) + 0.0,
            duals=Weights.of(duals, self.rows),
            reduced_costs=Weights.of(reduced, self.columns),
        )

    def _feasibility_cut(self, trial: Vector, clock: Clock) -> Cut:
        program = self.program
        crossed = float(np.max(program.lower - program.upper, initial=0.0))
        if crossed > 0:  # no trial point can mend a column whose bounds cross
            return Cut(None, crossed, np.zeros(len(trial)))
        cut = self._cut_from_ray(self._lp.ray())
        if cut is None or cut.at(trial) <= 1e-9:
            cut = self._cut_from_ray(self._phase_one_duals(trial, clock))
        if cut is None:
            raise SolverError("HiGHS found a subproblem infeasible but gave no proof of it")
        return cut

    def _cut_from_ray(self, ray: Vector | None) -> Cut | None:
        if ray is None or not ray.any():
            return None
        cut = self.cut_from(ray / np.abs(ray).max(), np.zeros(len(self.columns)))
        return cut and replace(cut, estimate=None)

    def _phase_one_duals(self, trial: Vector, clock: Clock) -> Vector:
        """Minimise the total violation of the rows. If it is positive, the duals are a ray."""
        slack = sparse.eye_array(len(self.rows))
        count = 2 * len(self.rows)
        elastic = (
            self.at(trial)
            .without_cost()
            .with_columns(
                np.ones(count), np.zeros(count), np.full(count, np.inf),
                sparse.hstack([slack, -slack]),
            )
        )  # fmt: skip
        lp = LinearProgram(elastic)
        lp.solve(clock)
        return lp.duals
