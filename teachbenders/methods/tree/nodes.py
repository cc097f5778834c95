"""The nodes of a search tree: which are open, which is next, and what became of the rest.

Node selection is best-bound search with diving (or plunging). A dive goes depth first: a child's LP
differs from its parent's in one bound, so it is quick to solve, and plans lie deep in the tree. But
only work on the node with the least bound can raise the optimistic bound. So after a set number of
nodes the dive is broken off, and the next one starts from that node.
"""

import heapq
import math
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, TypeAlias

from teachbenders.core.lagrangian import Multipliers
from teachbenders.core.shared_list import SharedList
from teachbenders.model.arrays import Vector

# Why a node was closed: it was split in two, or it was pruned by bound, by infeasibility, or by
# integrality (its relaxation's best point is a real plan).
Fate: TypeAlias = Literal["branched", "bound", "infeasible", "whole"]


class Dives(NamedTuple):
    """After how many nodes a dive is broken off."""

    most_nodes: int
    most_going_down: int  # the longer allowance of a dive whose last node was split


@dataclass(frozen=True)
class Branch:
    """The restriction that made a node: a column that stood at `value` is pushed up or down."""

    column: int
    value: float
    up: bool

    @property
    def limit(self) -> int:
        """The column's new bound: a lower one if it is pushed up, and else an upper one."""
        if self.up:
            return math.floor(self.value) + 1
        return math.floor(self.value)

    def applied_to(self, node: "Node") -> tuple[Vector, Vector]:
        """Copies of the node's lower and upper bounds on the columns, with this restriction."""
        lower = node.lower.copy()
        upper = node.upper.copy()
        if self.up:
            lower[self.column] = self.limit
        else:
            upper[self.column] = self.limit
        return lower, upper


@dataclass(frozen=True, eq=False)
class Node:
    """The problem with each of the master's columns held between `lower` and `upper`."""

    lower: Vector
    upper: Vector
    bound: float = -math.inf  # no plan in this node costs less
    number: int = 1  # in the order of making; the root is 1
    parent: int = 0
    depth: int = 0
    branch: Branch | None = None  # None at the root
    multipliers: Multipliers | None = None  # a warm start for subgradient steps; not saved

    def __lt__(self, other: "Node") -> bool:
        """The better bound comes first, and of two equal ones the newer node."""
        return (self.bound, -self.number) < (other.bound, -other.number)

    def point_beside(self, point: Vector, column: int) -> Vector:
        """A point to branch at when `point` is whole: the same, with a column moved by a half.

        The column goes up, unless it is at the node's upper bound.
        """
        moved = point.copy()
        if point[column] < self.upper[column]:
            moved[column] += 0.5
        else:
            moved[column] -= 0.5
        return moved


@dataclass(frozen=True, eq=False)
class Record:
    """What became of a closed node."""

    number: int
    parent: int
    branch: Branch | None
    bound: float
    fate: Fate


@dataclass(frozen=True, eq=False)
class Tree:
    """A snapshot of a `Frontier`. The node being worked on is the last of the open ones."""

    waiting: tuple[Node, ...] = ()  # open nodes that earlier dives left behind
    diving: tuple[Node, ...] = ()  # open nodes of the current dive
    records: SharedList[Record] = field(default_factory=SharedList)  # the closed nodes
    discarded: float = math.inf  # the best bound of anything given up, which --gap may allow

    @property
    def open(self) -> tuple[Node, ...]:
        """The nodes that are still to be searched."""
        return self.waiting + self.diving


class Frontier:
    """The open nodes: a stack for the current dive, and a heap by bound for all the others."""

    def __init__(self, tree: Tree, root: Node, dives: Dives) -> None:
        """Go on from `tree`, or from `root` if that is empty."""
        started = tree.open or tree.records
        self._waiting = sorted(tree.waiting)  # a sorted list is a heap
        self._waiting_snapshot: tuple[Node, ...] | None = None  # kept until the heap changes
        self._diving = list(tree.diving) if started else [root]
        self._dives = dives
        self._nodes_in_dive = 0
        self.records = tree.records
        self.discarded = tree.discarded
        self._nodes_made = len(self.records) + len(self)

    def __len__(self) -> int:
        return len(self._waiting) + len(self._diving)

    def snapshot(self) -> Tree:
        """The tree as it stands. Later moves do not change it."""
        if self._waiting_snapshot is None:
            self._waiting_snapshot = tuple(self._waiting)
        return Tree(self._waiting_snapshot, tuple(self._diving), self.records, self.discarded)

    @property
    def bound(self) -> float:
        """The least bound of any open node, or of anything that was given up."""
        nodes = self._diving + self._waiting[:1]
        return min([self.discarded, *(node.bound for node in nodes)])

    @property
    def current(self) -> Node:
        """The node being worked on."""
        return self._diving[-1]

    @current.setter
    def current(self, node: Node) -> None:
        """Put an updated copy in that node's place."""
        self._diving[-1] = node

    def select_node(self) -> Node:
        """Choose the node to work on: the next of this dive, or else the one of best bound."""
        backtracking = bool(self.records) and self.records[-1].fate != "branched"
        longest_dive = self._dives.most_nodes if backtracking else self._dives.most_going_down
        self._nodes_in_dive += 1
        if not self._diving or self._nodes_in_dive > longest_dive:
            for node in self._diving:
                heapq.heappush(self._waiting, node)
            self._diving = [heapq.heappop(self._waiting)]
            self._nodes_in_dive = 0
            self._waiting_snapshot = None
        return self.current

    def raise_bound(self, bound: float) -> None:
        """Give the current node this bound, unless it has a higher one."""
        if bound > self.current.bound:
            self.current = replace(self.current, bound=bound)

    def raise_all_bounds(self, bound: float) -> None:
        """Give every open node at least this bound, which another search has proven."""

        def raised(node: Node) -> Node:
            return replace(node, bound=max(node.bound, bound))

        self._waiting = sorted(map(raised, self._waiting))
        self._diving = list(map(raised, self._diving))
        self._waiting_snapshot = None

    def close_all(self) -> None:
        """Prune every open node by its bound."""
        self._diving = self._waiting + self._diving
        self._waiting = []
        self._waiting_snapshot = None
        while self._diving:
            self.close("bound")

    def discard(self, bound: float) -> None:
        """Note that some plans will not be searched, and that none of them costs less than this."""
        self.discarded = min(self.discarded, bound)

    def close(self, fate: Fate) -> Node:
        """Take the current node off the open ones, record why, and return it."""
        node = self._diving.pop()
        record = Record(node.number, node.parent, node.branch, node.bound, fate)
        self.records = self.records.plus(record)
        if fate != "branched":
            self.discard(node.bound)
        return node

    def split(self, column: int, value: float, up_first: bool = True) -> Node:
        """Replace the current node by two children, on either side of `value`, and return it.

        The children inherit its bound. `up_first` says which of them is searched first.
        """
        node = self.close("branched")
        up_child = self._child(node, Branch(column, value, up=True))
        down_child = self._child(node, Branch(column, value, up=False))
        self._diving += [down_child, up_child] if up_first else [up_child, down_child]
        return node

    def _child(self, parent: Node, branch: Branch) -> Node:
        lower, upper = branch.applied_to(parent)
        self._nodes_made += 1
        return replace(
            parent,
            lower=lower,
            upper=upper,
            number=self._nodes_made,
            parent=parent.number,
            depth=parent.depth + 1,
            branch=branch,
        )
