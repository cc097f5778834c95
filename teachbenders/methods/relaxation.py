"""The master as one LP that stays warm for the whole tree: cuts come and go, and bounds change."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import groupby

import numpy as np

from teachbenders.cuts.batch import Batch
from teachbenders.cuts.family import CutFamily
from teachbenders.methods.master import master_program
from teachbenders.methods.tree_steps import HeldCuts, Relaxed
from teachbenders.model.arrays import Indices, Vector
from teachbenders.model.errors import SolverError
from teachbenders.solvers.clock import Clock
from teachbenders.solvers.highs import LinearProgram

_NOTHING = np.zeros(0)


class Relaxation:
    def __init__(self, family: CutFamily, held: HeldCuts, clock: Clock) -> None:
        self.family, self.clock = family, clock
        self.program = master_program(family, [])
        self.width, self._own_rows = len(family.master.columns), len(family.master.rows)
        # Steepest-edge weights would be computed afresh after every change of rows.
        self.lp = LinearProgram(self.program, simplex_dual_edge_weight_strategy=1)
        self.held = HeldCuts()
        self.changed = False  # whether cuts were added since the last solve
        self._constants, self._idle = np.zeros(0), np.zeros(0, dtype=np.intp)
        self._lower, self._upper = self.program.lower.copy(), self.program.upper.copy()
        self.zero = np.zeros(len(self._lower), dtype=bool)  # columns that are 0 in every node
        self.radius = 1e3  # of the box that holds an unbounded LP
        for batch, rows in groupby(held, key=lambda cut: cut[0]):
            self.add(batch.only(np.isin(np.arange(len(batch)), [row for _, row in rows])))

    def add(self, batch: Batch) -> None:
        kept = ~self.zero[batch.columns]
        starts = np.concatenate([[0], np.cumsum(kept)])[batch.starts]
        self.lp.add_rows(batch.constants, starts, batch.columns[kept], batch.weights[kept])
        self.held, self.changed = self.held.plus(batch), True
        self._constants = np.concatenate([self._constants, batch.constants])
        self._idle = np.concatenate([self._idle, np.zeros(len(batch), dtype=np.intp)])

    def purge(self, patience: int, least: int = 1) -> int:
        """Drop the cuts that were slack in that many solves running, if there are enough."""
        idle = self._idle >= patience
        if (count := int(idle.sum())) < least:
            return 0
        self.lp.delete_rows(self._own_rows + np.flatnonzero(idle))
        self.held = HeldCuts(self.held.batches[~idle], self.held.rows[~idle])
        self._constants, self._idle = self._constants[~idle], self._idle[~idle]
        return count

    def set_bounds(self, lower: Vector, upper: Vector) -> None:
        count = len(lower)
        changed = np.flatnonzero((lower != self._lower[:count]) | (upper != self._upper[:count]))
        if len(changed):
            self.lp.set_bounds(changed, lower[changed], upper[changed])
            self._lower[:count], self._upper[:count] = lower, upper

    def solve(self, lower: Vector, upper: Vector, cutoff: float = math.inf) -> Relaxed:
        """Solve within these bounds on x. The dual simplex stops once it passes the cutoff."""
        lp, constant = self.lp, self.family.master.constant
        self.set_bounds(lower, upper)
        small = len(self.held) < 200  # then finish the solve, for a bound that a class can check
        lp.set_option("objective_bound", math.inf if small else cutoff - constant)
        outcome, self.changed = lp.solve(self.clock), False
        if outcome == "unbounded":
            return self._solve_in_box()
        if outcome != "optimal":
            bound = math.inf if outcome == "infeasible" else max(cutoff, lp.objective + constant)
            return Relaxed(bound, _NOTHING, _NOTHING, _NOTHING)
        slack = lp.activities[self._own_rows :] - self._constants
        self._idle = np.where(slack > 1e-6 + 1e-9 * np.abs(self._constants), self._idle + 1, 0)
        return self._answer(lp.objective + constant)

    def _answer(self, bound: float) -> Relaxed:
        solution = np.clip(self.lp.values, self._lower, self._upper)
        return Relaxed(bound, solution, solution[: self.width], self.lp.reduced_costs[: self.width])

    def _solve_in_box(self) -> Relaxed:
        """An unbounded LP only lacks cuts. A box gives a point to cut at, but no bound."""
        lower, upper = self._lower.copy(), self._upper.copy()
        self.lp.set_option("objective_bound", math.inf)
        try:
            while self.radius < 1e14:
                self.set_bounds(
                    np.where(np.isinf(lower), np.minimum(upper, 0) - self.radius, lower),
                    np.where(np.isinf(upper), np.maximum(lower, 0) + self.radius, upper),
                )
                if self.lp.solve(self.clock) == "optimal":
                    return replace(self._answer(-math.inf), boxed=True)
                self.radius *= 10
        finally:
            self.set_bounds(lower, upper)
        raise SolverError("the master stays unbounded. Give its columns finite bounds")

    @contextmanager
    def briefly(self, iterations: int) -> Iterator[None]:
        self.lp.set_option("simplex_iteration_limit", iterations)
        try:
            yield
        finally:
            self.lp.set_option("simplex_iteration_limit", 2**31 - 1)

    def probe(self, lower: Vector, upper: Vector) -> float:
        """A guess at the bound within these limits, for comparing branches."""
        self.set_bounds(lower, upper)
        if self.lp.solve(self.clock) == "infeasible":
            return math.inf
        return self.lp.objective + self.family.master.constant

    def fractional(self, point: Vector, tolerance: float = 1e-6) -> Indices:
        off = np.abs(point - np.round(point)) > tolerance
        return np.flatnonzero(off & self.family.master.program.integer)
