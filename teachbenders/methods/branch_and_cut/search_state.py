"""What branch-and-cut works on: the LP, the open nodes, the incumbent, and the moves among them."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from teachbenders.core.cut_rows import CutRows
from teachbenders.core.family import CutFamily
from teachbenders.core.options import Options
from teachbenders.core.step import Step
from teachbenders.methods.branch_and_cut.steps import BranchAndCutState, CutsAdded, RelaxationSolved
from teachbenders.methods.master.options import PURGE
from teachbenders.methods.master.relaxation import LpSolution, Relaxation
from teachbenders.methods.tree.nodes import Dives
from teachbenders.methods.tree.search import TreeSearch
from teachbenders.methods.tree.steps import Finder, IncumbentFound
from teachbenders.model.arrays import Vector
from teachbenders.model.tolerances import LEAST_FIXING_REDUCED_COST
from teachbenders.solvers.clock import Clock


class Search(TreeSearch):
    """A tree with one master LP, and the moves that search.py and its neighbours make in it."""

    dives = Dives(most_nodes=200, most_going_down=400)  # then the search jumps to the best bound

    def __init__(
        self, family: CutFamily, options: Options, clock: Clock, state: BranchAndCutState
    ) -> None:
        super().__init__(family.master.program, options, clock, state, self.dives)
        self.family = family
        self.lp = Relaxation(family, state.held, clock)
        self.cut_count = state.cut_count
        self.relaxed = state.relaxed  # the LP's latest answer that had a point
        self.latest = state.latest  # the newest cuts
        self.has_improving_ray = False  # whether the objective improves for ever in some direction
        self.host_ruled_out = False  # whether SCIP's tree has been found unfit for this master
        self.hosted_nodes = state.nodes - len(state.tree.records)  # those that SCIP has searched
        self._purged = 0  # cuts dropped since the last solve
        self._last_in_box = np.zeros(0)  # the last solution that was found in a box

    @property
    def nodes_searched(self) -> int:
        """The nodes of our own tree and of SCIP's together."""
        return len(self.nodes.records) + self.hosted_nodes

    def state(self) -> BranchAndCutState:
        """The tree, with the LP's cuts and its latest answer."""
        return BranchAndCutState(
            **self.shared_fields(),
            held=self.lp.held,
            cut_count=self.cut_count,
            relaxed=self.relaxed,
            latest=self.latest,
        )

    def check_for_improving_ray(self) -> None:
        """With one, any plan at all proves the problem unbounded, so costs no longer matter."""
        self.has_improving_ray = self.family.has_improving_ray(self.clock)
        if self.has_improving_ray:
            self.lp.set_cost(np.zeros(len(self.lp.program.cost)))

    def solve(self) -> RelaxationSolved:
        """Solve the current node's LP, and raise the node's bound to its value."""
        self.check_cycle_limit()
        node = self.nodes.current
        relaxed = self.lp.solve(node.lower, node.upper, self.cutoff)
        if self.has_improving_ray and relaxed.bound < math.inf:
            relaxed = replace(relaxed, bound=-math.inf)
        self.begin_iteration()
        self.nodes.raise_bound(relaxed.bound)
        if len(relaxed.solution):
            self.relaxed = relaxed
        purged = self._purged
        self._purged = 0
        return RelaxationSolved(self.state(), self.nodes.current, relaxed, purged)

    def purge(self, patience: int, least: int = 1) -> None:
        """Drop the cuts that were slack in `patience` solves running, if there are `least` or more.

        With --purge off it does nothing.
        """
        if self.options[PURGE]:
            self._purged += self.lp.purge(patience, least)

    def keep_cuts(self, batch: CutRows) -> None:
        """Put these cuts into the LP, without a step to show them."""
        self.lp.add(batch)
        self.cut_count += len(batch)
        self.latest = batch

    def add_cuts(
        self,
        batch: CutRows,
        relaxed: LpSolution,
        whole: bool = False,
        stabiliser: Vector | None = None,
    ) -> CutsAdded:
        """Put these cuts into the LP, and return the step that shows them cutting off `relaxed`."""
        self.keep_cuts(batch)
        return CutsAdded(self.state(), batch, relaxed, whole, stabiliser)

    def cut_in_box(self, relaxed: LpSolution) -> Iterator[Step]:
        """Cut an unbounded LP at its point in the box. If there is no cut, widen the box."""
        batch = self.lp.separate(relaxed.point, relaxed.solution)
        repeated = np.array_equal(relaxed.solution, self._last_in_box)
        self._last_in_box = relaxed.solution
        if batch and not repeated:
            yield self.add_cuts(batch, relaxed)
        else:
            self.lp.widen_box()

    def try_incumbent(self, plan: Vector | None, finder: Finder) -> Iterator[Step]:
        """Make a whole point the incumbent if it is feasible and better."""
        if plan is None or self.family.master.broken_rows(plan).any():
            return
        cost = self.family.master_cost(plan) + self.family.value(plan, self.clock)
        if self.has_improving_ray and cost < math.inf:
            cost = -math.inf
        if cost < self.conservative:
            previous = self.conservative
            self.conservative = cost
            self.incumbent = plan
            yield IncumbentFound(self.state(), finder, previous)

    def bound_by_only_plan(self, plan: Vector) -> None:
        """The current node holds this plan alone, so its bound is what the plan really costs."""
        if self.family.master.broken_rows(plan).any():
            least = math.inf
        else:
            least = self.family.master_cost(plan) + self.family.least_value(plan, self.clock)
        self.nodes.raise_bound(least)

    def try_rounding(self, point: Vector) -> Iterator[Step]:
        """Look for an incumbent near a fractional point, with the family's primal heuristic."""
        plan = self.family.primal_heuristic(point, self.cutoff, self.clock)
        yield from self.try_incumbent(plan, "rounding")

    def narrow(self, lower: Vector, upper: Vector, discarded: float) -> int:
        """Give the current node's columns tighter bounds. Returns how many columns that touches.

        No plan that this leaves out may cost less than `discarded`.
        """
        node = self.nodes.current
        self.nodes.current = replace(node, lower=lower, upper=upper)
        self.nodes.discard(discarded)
        return int(((lower != node.lower) | (upper != node.upper)).sum())

    def fix_by_reduced_cost(self, relaxed: LpSolution) -> int:
        """Reduced-cost fixing in the current node. Returns how many columns it narrows.

        Let z be the LP's bound. A plan with column j moved t units off its cheaper bound costs at
        least z + t |d_j|, where d_j is the reduced cost. So a plan that beats the cutoff has

            t ≤ ⌊(cutoff − z) / |d_j|⌋,   the column's reach.
        """
        node = self.nodes.current
        reduced = relaxed.reduced_costs
        gap = self.cutoff - relaxed.bound
        if not 0 < gap < math.inf:
            return 0
        rate = np.abs(reduced)
        candidate = self.program.integer & (rate > LEAST_FIXING_REDUCED_COST * gap)
        reach = np.floor(gap / np.where(candidate, rate, gap))
        cheaper_bound = np.where(reduced > 0, node.lower, node.upper)
        lower_rises = candidate & (reduced < 0) & (cheaper_bound - reach > node.lower)
        upper_falls = candidate & (reduced > 0) & (cheaper_bound + reach < node.upper)
        narrowed = lower_rises | upper_falls
        if not narrowed.any():
            return 0
        lower = np.where(lower_rises, cheaper_bound - reach, node.lower)
        upper = np.where(upper_falls, cheaper_bound + reach, node.upper)
        # Each plan that is left out takes some column at least one unit beyond its reach.
        least_extra_cost = float(((reach + 1) * rate)[narrowed].min())
        return self.narrow(lower, upper, relaxed.bound + least_extra_cost)
