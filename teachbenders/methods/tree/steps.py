"""The state of a search tree, and the steps that every tree yields."""

import math
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from teachbenders.core.step import Grain, State, Step
from teachbenders.methods.tree.nodes import Fate, Node, Tree
from teachbenders.model.arrays import Vector

# Where an incumbent came from: --start, a relaxation whose point was whole, a heuristic, SCIP's
# tree ("host"), or the restricted master with whole weights ("columns").
Finder: TypeAlias = Literal[
    "start", "greedy", "lp", "rounding", "prices", "local-branching", "proximity", "host", "columns"
]


_SEARCH_NAMES = {
    "greedy": "greedy opening with local search",
    "local-branching": "local branching",
    "proximity": "proximity search",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class TreeState(State):
    """Where a search stands: its bounds, and its open and closed nodes."""

    tree: Tree = field(default_factory=Tree)
    fork: tuple[int, Vector] | None = None  # the student's column to branch on, and the point


@dataclass(frozen=True, eq=False)
class TreeStep(Step):
    """A step of either tree."""

    state: TreeState

    @property
    def current_node(self) -> int:
        """The number of the node that the step is about; 0 if none."""
        diving = self.state.tree.diving
        return diving[-1].number if diving else 0


@dataclass(frozen=True, eq=False)
class TreeStarted(TreeStep):
    """The search begins, or is resumed."""


@dataclass(frozen=True, eq=False)
class IncumbentFound(TreeStep):
    """A plan has been found that is better than any so far. The state holds it."""

    finder: Finder
    previous: float = math.inf  # the conservative bound before this

    @property
    def technique(self) -> str:
        return _SEARCH_NAMES.get(self.finder, "")


@dataclass(frozen=True, eq=False)
class NodeStep(TreeStep):
    """The last step in a node, which is then no longer open."""

    node: Node

    @property
    def current_node(self) -> int:
        return self.node.number

    @property
    def grain(self) -> Grain:
        return Grain.NODE


@dataclass(frozen=True, eq=False)
class Branched(NodeStep):
    """The node has been split in two on this column."""

    column: int
    point: Vector  # the fractional point that both children exclude
    fixed: int  # columns whose bounds were narrowed by their reduced costs
    before: TreeState  # to go back to, for another choice of column
    by_student: bool = False
    at_whole_point: bool = False  # rounding hid a plan's cost from the LP; `point` is made up


@dataclass(frozen=True, eq=False)
class NodeClosed(NodeStep):
    """The node has been pruned: it gets no children."""

    fate: Fate
