"""The restricted master: the problem's own rows, over the columns that have been found so far."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from teachbenders.columns.column import Column
from teachbenders.model.arrays import Sparse, Vector
from teachbenders.model.blocks import BlockProblem
from teachbenders.model.errors import SolverError
from teachbenders.model.program import Program
from teachbenders.solvers.clock import Clock
from teachbenders.solvers.highs import LinearProgram, solve_mip


@dataclass(frozen=True, eq=False)
class Mix:
    """A solution of the restricted master."""

    value: float
    columns: tuple[Column, ...]
    weights: Vector
    point: Vector  # the original variables: the master's own, and each block's weighted average
    prices: Vector  # by row; empty for a whole solution
    feasible: bool = True  # if not, `value` is by how much the rows are missed

    @property
    def used(self) -> list[Column]:
        return [self.columns[k] for k in np.flatnonzero(self.weights > 1e-7)]

    @property
    def heaviest(self) -> tuple[Column, ...]:
        """For each block, the column with the most weight."""
        by_block = {self.columns[k].block: self.columns[k] for k in np.argsort(self.weights)}
        return tuple(by_block[block] for block in sorted(by_block))


class RestrictedMaster:
    """Its rows: the problem's own; for scenarios, that each follows the design; then one for each
    block, which says that its weights add up to 1.
    """

    def __init__(self, problem: BlockProblem) -> None:
        self.problem, program, blocks = problem, problem.master.program, problem.blocks
        self.own = np.flatnonzero(problem.in_master)
        self.names = list(problem.master.rows)
        matrix, each = program.matrix, sparse.eye_array(len(program.cost), format="csr")
        if problem.shared:
            self.names += [
                f"same({name},{block.name})" for block in blocks for name in block.linking
            ]
            matrix = sparse.vstack(
                [matrix, *(-each[places] for places in problem.places)], format="csr"
            )
        height, extra = len(self.names), np.zeros(len(self.names) - len(program.row_lower))
        self.names += [f"one({block.name})" for block in blocks]
        self._matrix = sparse.vstack(
            [matrix[:, self.own], sparse.csr_array((len(blocks), len(self.own)))]
        )
        self._sides = [
            np.concatenate([side, extra, np.ones(len(blocks))])
            for side in (program.row_lower, program.row_upper)
        ]
        # How each block's linking variables enter the rows, and what they cost there.
        self.entries: list[Sparse] = []
        for k, places in enumerate(problem.places):
            first = len(program.row_lower) + k * len(places)
            self.entries.append(
                sparse.eye_array(height, len(places), k=-first, format="csr")
                if problem.shared
                else matrix[:, places]
            )
        self.costs = [program.cost[places] * (not problem.shared) for places in problem.places]

    def charges(self, block: int, mix: Mix) -> tuple[Vector, float]:
        """What the prices add to each linking variable, and the value that a column must beat."""
        height = len(self.names) - len(self.entries)
        charges = self.costs[block] * mix.feasible - self.entries[block].T @ mix.prices[:height]
        return charges, float(mix.prices[height + block])

    def allowed(
        self, columns: Sequence[Column], lower: Vector, upper: Vector
    ) -> tuple[Column, ...]:
        limits = [(lower[places], upper[places]) for places in self.problem.places]
        return tuple(
            one
            for one in columns
            if (limits[one.block][0] <= one.values).all()
            and (one.values <= limits[one.block][1]).all()
        )

    def _program(self, columns: Sequence[Column], lower: Vector, upper: Vector) -> Program:
        program, own, count = self.problem.master.program, self.own, len(columns)
        entries, height = np.zeros((len(self.names), count)), len(self.names) - len(self.entries)
        for k, column in enumerate(columns):
            entries[:height, k], entries[height + column.block, k] = (
                self.entries[column.block] @ column.values,
                1,
            )
        cost = np.array([one.cost + self.costs[one.block] @ one.values for one in columns])
        return Program(
            program.cost[own],
            lower[own],
            upper[own],
            program.integer[own],
            self._matrix,
            *self._sides,
        ).with_columns(cost, np.zeros(count), np.full(count, np.inf), sparse.csr_array(entries))

    def _mix(
        self, value: float, columns: tuple[Column, ...], values: Vector, prices: Vector
    ) -> Mix:
        point, weights = (
            np.zeros(len(self.problem.master.columns)),
            values[len(self.own) :][: len(columns)],
        )
        for column, weight in zip(columns, weights, strict=True):
            point[self.problem.places[column.block]] += weight * column.values
        point[self.own] = values[: len(self.own)]
        return Mix(value, columns, weights, point, prices)

    def solve(self, columns: Sequence[Column], lower: Vector, upper: Vector, clock: Clock) -> Mix:
        """If these columns cannot meet the rows, minimise the amount by which they miss."""
        columns = self.allowed(columns, lower, upper)
        lp = LinearProgram(program := self._program(columns, lower, upper))
        if (outcome := lp.solve(clock)) == "optimal":
            return self._mix(lp.objective, columns, lp.values, lp.duals)
        if outcome == "unbounded":
            raise SolverError("the restricted master is unbounded. Give its own variables bounds")
        slack, count = sparse.eye_array(len(self.names)), 2 * len(self.names)
        lp = LinearProgram(
            program.without_cost().with_columns(
                np.ones(count),
                np.zeros(count),
                np.full(count, np.inf),
                sparse.hstack([slack, -slack]),
            )
        )
        if lp.solve(clock) != "optimal":
            raise SolverError("a variable's bounds cross")
        return replace(self._mix(lp.objective, columns, lp.values, lp.duals), feasible=False)

    def solve_whole(self, columns: Sequence[Column], clock: Clock) -> Mix | None:
        """The best plan that takes one known column from each block."""
        master = self.problem.master.program
        program = self._program(columns, master.lower, master.upper)
        program.integer[len(self.own) :] = True
        answer = solve_mip(program, clock, mip_max_nodes=2000)
        if answer.values is None:
            return None
        values = program.snap(answer.values)
        return self._mix(float(program.cost @ values), tuple(columns), values, np.zeros(0))
