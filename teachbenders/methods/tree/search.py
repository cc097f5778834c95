"""Branch-and-bound: what branch-and-cut and branch-and-price have in common.

Each node of the tree is the problem with narrower bounds on its whole columns. A relaxation gives
the node a bound. If that bound cannot beat the incumbent, the node is closed (pruned). Otherwise
the node is split in two on a column x that stands at a fraction v:  x ≤ ⌊v⌋  or  x ≥ ⌊v⌋ + 1.
The least bound of the open nodes is the optimistic bound of the whole problem.

The two methods differ only in how they bound a node: by adding rows, or by adding columns.

Sources: Land and Doig, "An automatic method of solving discrete programming problems", 1960; and,
for the split in two, Dakin, "A tree-search algorithm for mixed integer programming problems", 1965.
"""

from abc import ABC, abstractmethod
from typing import Any

from teachbenders.core.options import Options
from teachbenders.core.step import Finished, Step
from teachbenders.methods.tree.nodes import Dives, Fate, Frontier, Node, Tree
from teachbenders.methods.tree.steps import Branched, NodeClosed, TreeStarted, TreeState
from teachbenders.model.arrays import Vector
from teachbenders.model.program import Program
from teachbenders.solvers.clock import Clock


class CycleLimit(Exception):
    """The master has been solved as often as --max-iterations allows."""


class TreeSearch(ABC):
    """The open nodes, the incumbent and the count of iterations, and the moves among them."""

    def __init__(
        self, program: Program, options: Options, clock: Clock, state: TreeState, dives: Dives
    ) -> None:
        """Go on from `state`. `program` has the root's bounds; nodes.py explains the dives."""
        self.program = program
        self.options = options
        self.clock = clock
        self.sign = state.sign
        self.iteration = state.iteration
        self.earlier = state.earlier
        self.conservative = state.conservative
        self.incumbent = state.incumbent
        self._fork = state.fork
        # A tree that was pruned under a looser gap must be searched again.
        tree = state.tree if state.tree.discarded >= self.cutoff else Tree()
        self.nodes = Frontier(tree, Node(program.lower, program.upper), dives)

    @abstractmethod
    def state(self) -> TreeState:
        """Where the search stands now. `shared_fields` gives the part that every tree has."""

    def shared_fields(self) -> dict[str, Any]:
        """The fields of a `TreeState`, as they stand now."""
        return {
            "sign": self.sign,
            "iteration": self.iteration,
            "nodes": self.nodes_searched,
            "conservative": self.conservative,
            "optimistic": self.optimistic,
            "incumbent": self.incumbent,
            "earlier": self.earlier,
            "tree": self.nodes.snapshot(),
            "fork": None,
        }

    @property
    def nodes_searched(self) -> int:
        """How many nodes have been closed, by branching or by pruning."""
        return len(self.nodes.records)

    @property
    def optimistic(self) -> float:
        """No plan is better than this: neither in an open node, nor the incumbent."""
        return min(self.nodes.bound, self.conservative)

    @property
    def cutoff(self) -> float:
        """The bound at which a node is pruned."""
        return self.options.cutoff(self.conservative)

    @property
    def promising(self) -> bool:
        """Whether the current node may still hold a better plan."""
        return self.nodes.current.bound < self.cutoff

    def check_cycle_limit(self) -> None:
        """Raises CycleLimit if no further iteration is allowed."""
        if self.options.at_cycle_limit(self.iteration):
            raise CycleLimit

    def begin_iteration(self) -> None:
        """Record both bounds as they stand at the end of the last iteration, and count one more."""
        if self.iteration:
            self.earlier = self.earlier.plus((self.conservative, self.optimistic))
        self.iteration += 1

    def first_step(self) -> Step:
        """The start; or, on a student's side trip, the branch that the student chose."""
        if self._fork:
            return self.branch(*self._fork, by_student=True)
        return TreeStarted(self.state())

    def branch(
        self, column: int, point: Vector, fixed: int = 0, by_student: bool = False
    ) -> Branched:
        """Split the current node on a column that is fractional at the point.

        `fixed` is only reported: how many columns the node's reduced costs have narrowed.
        """
        before = self.state()
        value = float(point[column])
        node = self.nodes.split(column, value, by_student or self.goes_up_first(value))
        return Branched(self.state(), node, column, point, fixed, before, by_student)

    def goes_up_first(self, value: float) -> bool:
        """Whether, of a column at this fractional value, the upward branch is searched first."""
        return True

    def close(self, fate: Fate) -> NodeClosed:
        """Be done with the current node, for this reason."""
        node = self.nodes.close(fate)
        return NodeClosed(self.state(), node, fate)

    def last_step(self, reason: str, unsure: bool = False) -> Finished:
        """The end: what the bounds prove, or else the reason why the search stopped short."""
        state = self.state()
        if status := state.proven(self.options):
            return Finished(state, status)
        return Finished(state, "limit", reason, unsure=unsure)
