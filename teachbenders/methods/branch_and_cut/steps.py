"""The state of branch-and-cut, and the steps that are its own. It shares those of a tree."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from teachbenders.core.cut_rows import CutRows
from teachbenders.core.lagrangian import LagrangianBound
from teachbenders.core.step import Grain, State, Step
from teachbenders.methods.master.held_cuts import HeldCuts
from teachbenders.methods.master.relaxation import LpSolution
from teachbenders.methods.tree.nodes import Node
from teachbenders.methods.tree.steps import TreeState, TreeStep
from teachbenders.model.arrays import Vector
from teachbenders.model.tolerances import SHOWN_RISE

_MOST_SHOWN = 40  # cuts of one round that a walk stops at
# In a run's first batch of subgradient steps, a walk stops at this many, whatever they achieve,
_OPENING_STEPS = 7
# and then at those that raise the bound, up to this many stops in all.
_MOST_STOPS_IN_FIRST_BATCH = 12
_MOST_STOPS_IN_LATER_BATCH = 2  # there it stops only at steps that raise the bound


@dataclass(frozen=True, eq=False, kw_only=True)
class BranchAndCutState(TreeState):
    """An iteration is one solve of the master: as an LP, or by a batch of subgradient steps."""

    held: HeldCuts = field(default_factory=HeldCuts)  # the cuts that are in the LP now
    cut_count: int = 0  # all that were ever added
    relaxed: LpSolution | None = None  # the LP's latest answer that had a point
    latest: CutRows | None = None  # the newest cuts

    @property
    def cuts_made(self) -> int:
        return self.cut_count


@dataclass(frozen=True, eq=False)
class BranchAndCutStep(TreeStep):
    """A step that only branch-and-cut takes."""

    state: BranchAndCutState


@dataclass(frozen=True, eq=False)
class RelaxationSolved(BranchAndCutStep):
    """The master's LP has been solved within this node's bounds."""

    node: Node
    relaxed: LpSolution
    purged: int  # slack cuts dropped just before


@dataclass(frozen=True, eq=False)
class CutsAdded(BranchAndCutStep):
    """One round of separation: the cuts made at one point have joined the LP."""

    batch: CutRows
    relaxed: LpSolution  # the solution that they cut off
    whole: bool  # whether that was a whole point
    stabiliser: Vector | None = None  # in-out's inner point
    anchored: bool = False  # whether that inner point is the optimum of the whole model's LP
    at_guess: bool = False  # whether they were made at the family's guess at the root's optimum
    shown: int = 0  # which of the cuts a walk is looking at

    @property
    def grain(self) -> Grain:
        return Grain.CUT if self.shown else Grain.ROUND

    @property
    def technique(self) -> str:
        if self.batch.source == "rounding":
            return "mixed-integer rounding cuts"
        return "" if self.stabiliser is None else "in-out stabilisation"

    def slowly(self, before: State | None = None) -> Iterator[Step]:
        return (replace(self, shown=k) for k in range(min(len(self.batch), _MOST_SHOWN)))


@dataclass(frozen=True, eq=False)
class PricesStepped(BranchAndCutStep):
    """A batch of subgradient steps has given this node a Lagrangian bound."""

    node: Node
    lagrangian: LagrangianBound
    fixed: int  # columns whose bounds that has narrowed
    entered: Node | None = None  # the node as it was before the batch. Only a walk fills this in

    @property
    def technique(self) -> str:
        return "Lagrangian subgradient steps"

    def slowly(self, before: State | None = None) -> Iterator[Step]:
        """Some of the single steps, if the batch has kept them, and then the batch as a whole."""
        if not isinstance(before, BranchAndCutState):
            yield self
            return
        open_nodes = reversed(before.tree.open)  # it is usually the last
        entered = next(node for node in open_nodes if node.number == self.node.number)
        batch = replace(self, entered=entered)
        for place, bound in self._stops(entered.bound):
            node = replace(entered, bound=bound)
            yield PriceStepTaken(self._part_way(before, node), batch, place)
        yield batch

    def _stops(self, bound: float) -> list[tuple[int, float]]:
        """The place of each step that a walk stops at, and the node's bound by then."""
        found = self.lagrangian
        if len(found.history) < max(found.steps, 2):  # one step alone is shown by its batch
            return []
        is_first = self.iteration == 1
        stops = []
        for place, step in enumerate(found.history):
            proven = min(step.value, found.bound)  # the batch's bound allows for rounding
            rises = proven - bound > SHOWN_RISE * abs(proven)
            bound = max(bound, proven)
            if rises or (is_first and place < _OPENING_STEPS):
                stops.append((place, bound))
        return stops[: _MOST_STOPS_IN_FIRST_BATCH if is_first else _MOST_STOPS_IN_LATER_BATCH]

    def _part_way(self, before: BranchAndCutState, node: Node) -> BranchAndCutState:
        """The state inside the batch: the node has a bound, but no new cut and no new fixing."""
        tree = self.state.tree
        diving = (*tree.diving[:-1], node)
        return replace(
            before,
            iteration=self.iteration,
            earlier=self.state.earlier,
            optimistic=min(self.state.optimistic, node.bound),
            tree=replace(tree, diving=diving, discarded=before.tree.discarded),
        )


@dataclass(frozen=True, eq=False)
class PriceStepTaken(BranchAndCutStep):
    """One subgradient step of a batch. A run does not yield it, but a walk stops at it."""

    batch: PricesStepped
    place: int  # in the batch's history

    @property
    def grain(self) -> Grain:
        return Grain.CUT


@dataclass(frozen=True, eq=False)
class Hosted(BranchAndCutStep):
    """SCIP's tree has searched this many nodes of the master; none, as it takes over."""

    searched: int

    @property
    def current_node(self) -> int:
        return 0

    @property
    def technique(self) -> str:
        return "SCIP's tree hosting the master, with Benders cuts as lazy constraints"

    @property
    def grain(self) -> Grain:
        return Grain.NODE
