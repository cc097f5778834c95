"""The cut family for any model: solve each block, and add up what its duals prove."""

import math

import numpy as np

from teachbenders.cuts.cut import Evaluation, Weights, summed
from teachbenders.cuts.family import CutFamily
from teachbenders.cuts.linear import LinearBlock
from teachbenders.cuts.quadratic import QuadraticBlock
from teachbenders.model.arrays import Vector
from teachbenders.model.convexity import require_convex
from teachbenders.model.program import Program
from teachbenders.model.split import Block, Split
from teachbenders.solvers.clock import Clock
from teachbenders.solvers.highs import improves_for_ever


class GeneralCuts(CutFamily):
    def __init__(self, split: Split) -> None:
        require_convex(split.model)
        self.split, self.model = split, split.model
        self.master = split.master()
        self.warnings = split.warnings
        self._whole = self.model.program()
        self.blocks = [self._block(block) for block in split.blocks]
        self.estimates = ("Q",)
        self.floors = np.array([sum(block.floor() for block in self.blocks)], dtype=float)

    def _block(self, block: Block) -> LinearBlock | QuadraticBlock:
        whole, model, rows, columns = self._whole, self.model, block.rows, block.columns
        matrix = whole.matrix[rows]
        program = Program(
            cost=whole.cost[columns],
            lower=whole.lower[columns],
            upper=whole.upper[columns],
            integer=whole.integer[columns],
            matrix=matrix[:, columns],
            row_lower=whole.row_lower[rows],
            row_upper=whole.row_upper[rows],
        )
        linear = LinearBlock(program, matrix[:, self.split.columns], rows, columns)
        if model.hessian is None:
            return linear
        both = np.concatenate([columns, block.curved])
        hessian = model.sign * model.hessian[both][:, both]
        curved = np.searchsorted(self.split.columns, block.curved)
        return QuadraticBlock(linear, hessian, curved) if hessian.nnz else linear

    def evaluate(self, trial: Vector, clock: Clock) -> Evaluation:
        answers = [block.evaluate(trial, clock) for block in self.blocks]
        cuts = [cut for answer in answers for cut in answer.cuts]
        if feasibility_cuts := tuple(cut for cut in cuts if cut.estimate is None):
            return Evaluation(trial, "infeasible", math.inf, feasibility_cuts)
        if any(answer.verdict == "unbounded" for answer in answers):
            return Evaluation(trial, "unbounded", -math.inf, ())
        return Evaluation(
            trial,
            "feasible",
            value=float(sum(answer.value for answer in answers)),
            cuts=(summed(cuts, len(trial)),),
            solution=Weights.joined([answer.solution for answer in answers]),
        )

    def solution(self, trial: Vector) -> dict[str, float]:
        values = self.evaluate(trial, Clock()).solution.dense(len(self.model.columns))
        values[self.split.columns] = trial
        return {self.model.columns[j]: float(values[j]) for j in np.flatnonzero(values)}

    def row_names(self) -> tuple[str, ...]:
        return self.model.rows

    def column_count(self) -> int:
        return len(self.model.columns)

    def improves_for_ever(self, clock: Clock) -> bool:
        return improves_for_ever(self._whole, clock, flat=self.model.hessian)
