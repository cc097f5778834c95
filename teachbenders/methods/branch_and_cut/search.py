"""Branch-and-Benders-cut: one search tree over the master's LP, with cuts added as it goes.

Let x be the master's columns, c their costs, and Q_k the estimate of part k of the subproblem's
cost. A node holds x between `lower` and `upper`, and gets its bound from the LP

    min  c·x + Σ_k Q_k   subject to the master's own rows,   lower ≤ x ≤ upper,   and
         Q_k ≥ α + β·x   for each optimality cut so far, with its constant α and slopes β
           0 ≥ α + β·x   for each feasibility cut so far

What comes next depends on the LP's solution:

    it cannot beat the incumbent   The node is pruned. Until then it is called promising.
    it is unbounded                The LP is solved again with x held in a box, and is cut there.
    x is whole                     The subproblem gives its true cost, and any cut that it breaks
                                   must be added: the cuts are lazy constraints. If it breaks none,
                                   x is the best plan in the node.
    x is fractional                Cuts are optional (user cuts), and are added while they raise the
                                   bound enough. Then the node is split (branching.py).

A cut holds for every plan, so adding one can only raise a node's bound. A node that was closed
with fewer cuts therefore stays rightly closed, and the tree never has to start again.

The root has a cut loop of its own (root_loop.py). lagrangian_search.py bounds the nodes in another
way, without an LP.

Sources: Fischetti, Ljubić and Sinnl, "Thinning out facilities: a Benders decomposition approach for
the uncapacitated facility location problem with separable convex costs", 2015, and "Benders
decomposition without separability: A computational study for capacitated facility location
problems", 2016.
"""

import math
from collections import Counter
from collections.abc import Generator, Iterator
from dataclasses import replace

import numpy as np

from teachbenders.core.cut_rows import CutRows
from teachbenders.core.family import CutFamily
from teachbenders.core.options import Options
from teachbenders.core.step import Step, cycle_limit
from teachbenders.methods.branch_and_cut.branching import PseudoCosts
from teachbenders.methods.branch_and_cut.local_branching import search_near_incumbent
from teachbenders.methods.branch_and_cut.options import HOST
from teachbenders.methods.branch_and_cut.root_loop import root_loop
from teachbenders.methods.branch_and_cut.scip_handover import OWN_NODES, can_host, search_in_scip
from teachbenders.methods.branch_and_cut.search_state import Search
from teachbenders.methods.branch_and_cut.steps import BranchAndCutState
from teachbenders.methods.master.relaxation import LpSolution
from teachbenders.methods.tree.nodes import Node
from teachbenders.methods.tree.search import CycleLimit
from teachbenders.methods.tree.steps import Branched
from teachbenders.model.arrays import Vector
from teachbenders.solvers.clock import Clock

STALLED = (
    "Stalled: a whole point broke no cut, yet cost more than the master believed. The cause is "
    "rounding. Both bounds are still true."
)
_MOST_REPEATS = 3  # of cuts at one and the same whole point, in one node
_MOST_ROUNDS = 20  # of cuts at fractional points, in one node
_WIDEST_GAP = 0.05  # in judging a round, the gap counts as at most this share of the node's bound

# Between two tries of rounding, one more node is skipped for each so many that have been closed,
_NODES_PER_SKIP = 5
# up to this many.
_MOST_SKIPPED = 30

# Before a branch, the cuts that were slack in this many solves running are dropped,
_PURGE_PATIENCE = 3
# if there are at least this many of them.
_LEAST_PURGED = 20


class BranchAndCut(Search):
    """The algorithm. It goes on from `state`, with the master and the cuts of `family`."""

    def __init__(
        self, family: CutFamily, options: Options, clock: Clock, state: BranchAndCutState
    ) -> None:
        super().__init__(family, options, clock, state)
        self.pseudo_costs = PseudoCosts(len(family.master.columns))
        self._next_rounding = 0  # how many nodes must be closed before rounding is tried again

    def steps(self, start: Vector | None) -> Iterator[Step]:
        """Every step of the search, up to a `Finished`. `start` is a plan to try first."""
        yield self.first_step()
        try:
            self.check_for_improving_ray()
            yield from self.try_incumbent(start, "start")
            if not self.iteration:
                yield from self.try_incumbent(self.family.first_plan(self.clock), "greedy")
            while self.nodes and self.conservative > -math.inf:
                if (
                    len(self.nodes.records) >= OWN_NODES
                    and self.optimistic < self.cutoff
                    and can_host(self)
                ):
                    yield from search_in_scip(self)
                else:
                    yield from self._process_node(self.nodes.select_node())
        except CycleLimit:
            yield self.last_step(cycle_limit(self.options))
        else:
            # No node is left, so the bounds have met and the last step says what they prove. It
            # gives this reason only if rounding has kept them apart.
            yield self.last_step(STALLED, unsure=True)

    def _process_node(self, node: Node) -> Iterator[Step]:
        """Raise the node's bound with cuts, until it can be closed or must be split."""
        relaxed = None  # the LP's latest answer in this node
        if self.promising and node.depth == 0 and not self.family.lagrangian:
            relaxed = yield from root_loop(self)

        rounds = 0  # of cuts at fractional points
        fixed = 0  # columns narrowed by their reduced costs
        bound = -math.inf
        visits = Counter[bytes]()  # to each whole point
        while self.promising:
            if relaxed is None or self.lp.changed:
                step = self.solve()
                yield step
                relaxed = step.relaxed
            rise = relaxed.bound - bound if math.isfinite(bound) else math.inf
            bound = relaxed.bound
            if not self.promising:
                break
            if relaxed.boxed:
                yield from self.cut_in_box(relaxed)
                relaxed = None
                continue

            # A whole point must be checked: the master may be flattering it.
            if not len(self.lp.fractional(relaxed.point)):
                plan_key = self.program.snap(relaxed.point).tobytes()
                visits[plan_key] += 1
                if visits[plan_key] <= _MOST_REPEATS:
                    was_cut_off = yield from self._check_whole_point(relaxed)
                    if was_cut_off:
                        continue
                if not self.promising:
                    yield self.close("whole")
                    return
                # Rounding keeps the bound below the plan's cost. A point that is only nearly whole
                # is treated as fractional, below. For one that is exactly whole, try a finer LP.
                if not len(self.lp.fractional(relaxed.point, 0.0)):
                    if not self.lp.has_tight_tolerances and not self._is_single_plan():
                        self.lp.tighten_tolerances()
                        visits.clear()
                        continue
                    yield self._split_or_close(relaxed.point)
                    return

            # At a fractional point cuts are optional, and are made while they pay.
            if rounds == 0:
                yield from self._round_now_and_then(relaxed.point)
            if self.promising and self._worth_cutting(rounds, rise, bound):
                rounds += 1
                if batches := self._optional_cuts(relaxed):
                    fixed += self.fix_by_reduced_cost(relaxed)
                    for batch in batches:
                        yield self.add_cuts(batch, relaxed)
                    continue
            if node.depth == 0 and self.promising:
                yield from search_near_incumbent(self)
            if self.promising:
                self._update_pseudo_costs(node)
                fixed += self.fix_by_reduced_cost(relaxed)
                yield self._choose_branch(relaxed, fixed)
                return
        self._update_pseudo_costs(node)
        yield self.close("infeasible" if self.nodes.current.bound == math.inf else "bound")

    def _optional_cuts(self, relaxed: LpSolution) -> list[CutRows]:
        """The rounding cuts and the Benders cuts that remove a fractional solution, if any do."""
        rounding = self.family.rounding_cuts(relaxed.point)
        benders = self.lp.separate(relaxed.point, relaxed.solution)
        return [batch for batch in (rounding, benders) if batch]

    def _worth_cutting(self, rounds: int, rise: float, bound: float) -> bool:
        """Whether to cut again, after `rounds` rounds of which the last gained `rise`.

        This guards against tailing off: many rounds that each raise the bound very little.
        """
        if rounds == 0:
            return True
        gap = min(self.cutoff - bound, _WIDEST_GAP * abs(bound))
        return rounds < _MOST_ROUNDS and rise > self.family.worthwhile_share * gap

    def _check_whole_point(self, relaxed: LpSolution) -> Generator[Step, None, bool]:
        """Price the plan truly, and cut it off if the master was wrong. Returns whether it was."""
        plan = self.program.snap(relaxed.point)
        yield from self.try_incumbent(plan, "lp")
        if not self.promising:
            return False
        batch = self.lp.separate(plan, relaxed.solution)
        if not batch:
            return False
        if preferred := self.family.whole_point_cut(plan, self.clock):
            batch = self.lp.worth_adding(preferred, relaxed.solution) or batch
        yield self.add_cuts(batch, relaxed, whole=True)
        return True

    def _is_single_plan(self) -> bool:
        node = self.nodes.current
        return bool((node.lower == node.upper).all())

    def _split_or_close(self, plan: Vector) -> Step:
        """No cut can lift the LP's bound to the plan's true cost, so rounding is in the way.

        Branch until the plan is alone in its node. Then the subproblem speaks for the whole node.
        """
        node = self.nodes.current
        unfixed = np.flatnonzero(self.program.integer & (node.lower < node.upper))
        if len(unfixed):
            column = int(unfixed[0])
            point = node.point_beside(plan, column)
            return replace(self.branch(column, point), at_whole_point=True)
        if self._is_single_plan():
            self.bound_by_only_plan(plan)
        return self.close("infeasible" if self.nodes.current.bound == math.inf else "whole")

    def _round_now_and_then(self, point: Vector) -> Iterator[Step]:
        """Try the rounding heuristic: at first in every node, then less and less often."""
        closed = len(self.nodes.records)
        if closed >= self._next_rounding or closed == 0:
            self._next_rounding = closed + 1 + min(closed // _NODES_PER_SKIP, _MOST_SKIPPED)
            yield from self.try_rounding(point)

    def _update_pseudo_costs(self, node: Node) -> None:
        """Record what the node's branch gained. `node` still has the bound that it inherited."""
        if node.branch:
            reached = min(self.nodes.current.bound, self.conservative)
            self.pseudo_costs.learn(node.branch, reached - node.bound)

    def _choose_branch(self, relaxed: LpSolution, fixed: int) -> Branched:
        """Split the node at the LP's point."""
        node = self.nodes.current
        point = relaxed.point
        if self.options[HOST] == "own":  # if SCIP is to take over, it can use every cut
            self.purge(_PURGE_PATIENCE, _LEAST_PURGED)
        if node.depth == 0:  # later cuts need no entry for a column that is 0 in the whole tree
            self.lp.fixed_at_zero[: self.lp.width] = (node.lower == 0) & (node.upper == 0)
        columns = self.lp.fractional(point)
        if not len(columns):  # the point is nearly whole, so any trace of a fraction must do
            columns = self.lp.fractional(point, 0.0)
        lp_to_probe = self.lp if self.family.probing_pays else None
        column = self.pseudo_costs.choose(columns, point, node, lp_to_probe)
        return self.branch(column, point, fixed)
