"""Lagrangian branch-and-bound: the tree of search.py, with subgradient steps in place of its LPs.

The command line calls this "price steps". In each node:

    bound    A few subgradient steps go on from the parent's prices. Any prices give a Benders cut,
             and the cheapest whole plan under that one cut is the node's bound.
    plan     The subproblem is solved for the steps' most promising plan, in search of an incumbent.
    branch   The average of the steps' plans is the guide. A column that is fractional there is one
             that the steps could not agree on, so the node is split on such a column.

A node's cut has done its work once it has given the bound, so only the root's are kept. Subgradient
steps come near the best prices but seldom reach them. So if the steps all agree on one plan, and
the node is still open, it goes to search.py's LP, which can prove a bound exactly.

Source: Görtz and Klose, "A simple but usually fast branch-and-bound algorithm for the capacitated
facility location problem", 2012.
"""

import math
from collections.abc import Generator, Iterator
from dataclasses import replace

from teachbenders.core.family import CutFamily
from teachbenders.core.lagrangian import Goal, LagrangianBound, Multipliers
from teachbenders.core.options import Options
from teachbenders.core.step import Step
from teachbenders.methods.branch_and_cut.branching import SizedPseudoCosts
from teachbenders.methods.branch_and_cut.local_branching import search_near_incumbent
from teachbenders.methods.branch_and_cut.search import BranchAndCut
from teachbenders.methods.branch_and_cut.steps import BranchAndCutState, PricesStepped
from teachbenders.methods.tree.nodes import Dives, Node
from teachbenders.model.arrays import Vector
from teachbenders.solvers.clock import Clock

_NODE_STEPS = 18  # subgradient steps in a node, which has its parent's prices to go on from
_MOST_ROOT_BATCHES = 30  # an incumbent from one batch, and the sites it settles, help the next
_WORTHWHILE_SHARE = 0.03  # of the gap, which a batch at the root must close to earn another
_WIDEST_GAP = 0.002  # for that test, the gap counts as at most this share of the bound
# While the steps agree on one plan, a node gets up to this many more batches before its LP,
_MOST_EXTRA_BATCHES = 2
# each of this many steps. So is the first batch of a node that has only borrowed prices.
_EXTRA_STEPS = 30


class LagrangianSearch(BranchAndCut):
    """The algorithm, for a family that has a Lagrangian relaxation."""

    # No LP has to be kept warm, so a dive is only there to reach a plan. It goes down to a leaf,
    # and then ends, unless it was very short.
    dives = Dives(most_nodes=3, most_going_down=200)

    def __init__(
        self, family: CutFamily, options: Options, clock: Clock, state: BranchAndCutState
    ) -> None:
        super().__init__(family, options, clock, state)
        assert family.lagrangian is not None
        self.relaxation = family.lagrangian
        self.pseudo_costs = SizedPseudoCosts(self.relaxation.sizes)
        self._first_multipliers: Multipliers | None = None  # those of the first node searched

    def goes_up_first(self, value: float) -> bool:
        """Follow the guide: go first to the side that most of the steps chose."""
        return value >= 0.5

    def _process_node(self, node: Node) -> Iterator[Step]:
        """Raise the node's bound with price steps, until it can be closed or must be split."""
        if self.promising:
            found = yield from self._bound_node(node)
            if node.depth == 0 and self.promising:
                yield from search_near_incumbent(self)
            if self.promising and self._is_whole(found):
                if node.depth:
                    self.lp.add(self.relaxation.cuts_of(found))
                yield from super()._process_node(node)
                return
            self._update_pseudo_costs(node)
            if self.promising:
                columns = self.lp.fractional(found.guide)
                column = self.pseudo_costs.choose(columns, found.guide, node, None)
                yield self.branch(column, found.guide)
                return
        yield self.close("infeasible" if self.nodes.current.bound == math.inf else "bound")

    def _bound_node(self, node: Node) -> Generator[Step, None, LagrangianBound]:
        """All the node's batches of steps. Returns what the last one found."""
        if node.multipliers:
            found = yield from self._take_steps(_NODE_STEPS)
        elif self._first_multipliers:  # a restart file keeps no prices, so borrow another node's
            self.nodes.current = replace(node, multipliers=self._first_multipliers)
            found = yield from self._take_steps(_EXTRA_STEPS)
        else:
            found = yield from self._steps_from_scratch()
            self._first_multipliers = found.multipliers
        for _ in range(_MOST_EXTRA_BATCHES):
            if self.promising and self._is_whole(found):
                found = yield from self._take_steps(_EXTRA_STEPS)
        return found

    def _steps_from_scratch(self) -> Generator[Step, None, LagrangianBound]:
        """Batches of steps for as long as they raise the bound enough."""
        bound = -math.inf
        for _ in range(_MOST_ROOT_BATCHES):
            found = yield from self._take_steps(self.relaxation.root_steps)
            rise = found.bound - bound
            bound = found.bound
            gap = min(self.cutoff - bound, _WIDEST_GAP * abs(bound))
            if not self.promising or rise <= _WORTHWHILE_SHARE * gap:
                break
        return found

    def _take_steps(self, most_steps: int) -> Generator[Step, None, LagrangianBound]:
        """One batch of subgradient steps in the current node, and then the search for a plan."""
        node = self.nodes.current
        self.check_cycle_limit()
        root = self.nodes.records[0] if self.nodes.records else node
        goal = Goal(self.cutoff, self.cutoff - root.bound, most_steps, self.conservative)
        found = self.relaxation.bound((node.lower, node.upper), node.multipliers, goal, self.clock)
        self.begin_iteration()
        self.nodes.current = replace(node, multipliers=found.multipliers)
        self.nodes.raise_bound(found.bound)
        fixed = self.narrow(found.lower, found.upper, found.discarded)
        if found.multipliers and node.depth == 0:
            self.keep_cuts(self.relaxation.cuts_of(found))
        elif found.multipliers:
            self.cut_count += len(self.family.estimates)
            self.latest = None  # the cut is written out only if someone asks to see it
        yield PricesStepped(self.state(), self.nodes.current, found, fixed)

        yield from self.try_incumbent(found.plan, "prices")
        if self.promising:
            yield from self._round_now_and_then(found.guide)
        return found

    def _is_whole(self, found: LagrangianBound) -> bool:
        """Whether the steps all agreed on one plan, so that there is nothing to branch on."""
        return not len(self.lp.fractional(found.guide))

    def _round_now_and_then(self, point: Vector) -> Iterator[Step]:
        """Rounding is needed only where the steps' own plans do not serve."""
        if self.incumbent is None or not self.relaxation.finds_plans:
            yield from super()._round_now_and_then(point)

    def _worth_cutting(self, rounds: int, rise: float, bound: float) -> bool:
        """No cuts at the LP's fractional points: the children's steps raise the bound for less."""
        return False
