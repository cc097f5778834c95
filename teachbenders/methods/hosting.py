"""Hands a tree that has outgrown the walk to SCIP, which calls the same subproblem for its cuts.

SCIP sees only the master. What it brings is speed per node, rounding cuts on the master's rows and
heuristics. Every plan is still priced by the subproblem, and only such a price is an incumbent.
"""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from teachbenders.cuts.batch import Batch
from teachbenders.methods.search import Search
from teachbenders.methods.step import Step
from teachbenders.methods.tree_steps import Hosted, IncumbentFound
from teachbenders.model.arrays import Vector

if TYPE_CHECKING:
    from teachbenders.solvers.lazy import LazyRow

OWN_NODES = 10  # before the tree is handed over
_SLICE = 100  # nodes between steps


def can_host(search: Search) -> bool:
    """SCIP must be able to branch on every column, and its first LP must be bounded."""
    if search.options.host != "scip" or search.endless or search.optimistic == -math.inf:
        return False
    return bool(search.program.integer.all())


def _row(batch: Batch, k: int) -> "LazyRow":
    row = batch.row(k)
    return row.where, row.values, float(batch.constants[k])


def _held(search: Search) -> Iterator["LazyRow"]:
    for batch, k in search.lp.held:
        search.clock.check()
        yield _row(batch, k)


class _Subproblem:
    """The subproblem, as SCIP's callbacks use it. Its objective leaves out the constant."""

    def __init__(self, search: Search) -> None:
        self.search, self.family, self.clock = search, search.family, search.clock
        self.found: list[Batch] = []
        self._told: Vector | None = None

    @property
    def cutoff(self) -> float:
        return self.search.cutoff - self.family.master.constant

    def _priced(self, solution: Vector) -> tuple[Vector, float]:
        plan = self.search.program.snap(solution[: self.search.lp.width])
        list(self.search.offer(plan, "host"))
        return plan, self.family.value(plan, self.clock)

    def accepts(self, solution: Vector) -> bool:
        plan, value = self._priced(solution)
        believed = float(solution[len(plan) :].sum())
        return value <= believed + 1e-9 * (1 + abs(believed))

    def rows(self, solution: Vector, whole: bool) -> list["LazyRow"]:
        point = self._priced(solution)[0] if whole else solution[: self.search.lp.width]
        point = np.clip(point, self.search.program.lower, self.search.program.upper)
        if batch := self.family.separate(point, solution, self.clock):
            self.found.append(batch)
        return [_row(batch, k) for k in range(len(batch))]

    def news(self) -> Vector | None:
        if (plan := self.search.incumbent) is None or plan is self._told:
            return None
        self._told = plan
        cuts = self.family.evaluate(plan, self.clock).cuts
        return (
            np.append(plan, [cut.at(plan) for cut in cuts])
            if all(cut.estimate is not None for cut in cuts)
            else None
        )


def hosted(search: Search) -> Iterator[Step]:
    from teachbenders.solvers.lazy import LazyTree

    subproblem, constant = _Subproblem(search), search.family.master.constant
    tree = LazyTree(search.lp.program, _held(search), subproblem)
    before, done = search.hosted_nodes, False
    yield Hosted(search.state(), 0)
    while not done:
        search.clock.check()
        search.check_cycle_limit()
        search.begin_iteration()
        previous = search.conservative
        done = tree.search(_SLICE, search.clock)
        for batch in subproblem.found:
            search.keep(batch)
        subproblem.found.clear()
        search.hosted_nodes = before + tree.nodes
        search.nodes.raise_all(search.cutoff if done else tree.bound + constant)
        if search.conservative < previous:
            yield IncumbentFound(search.state(), "host", previous)
        if done:
            search.nodes.close_all()
        yield Hosted(search.state(), tree.nodes)
