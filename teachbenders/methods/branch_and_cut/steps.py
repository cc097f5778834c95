"""The state of branch-and-cut, and the steps that are its own. It shares those of a tree."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from teachbenders.core.cut_rows import CutRows
from teachbenders.core.lagrangian import LagrangianBound
from teachbenders.core.step import Grain, Step
from teachbenders.methods.master.held_cuts import HeldCuts
from teachbenders.methods.master.relaxation import LpSolution
from teachbenders.methods.tree.nodes import Node
from teachbenders.methods.tree.steps import TreeState, TreeStep
from teachbenders.model.arrays import Vector

_MOST_SHOWN = 40  # cuts of one round that a walk stops at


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

    def slowly(self) -> Iterator[Step]:
        return (replace(self, shown=k) for k in range(min(len(self.batch), _MOST_SHOWN)))


@dataclass(frozen=True, eq=False)
class PricesStepped(BranchAndCutStep):
    """A batch of subgradient steps has given this node a Lagrangian bound."""

    node: Node
    lagrangian: LagrangianBound
    fixed: int  # columns whose bounds that has narrowed

    @property
    def technique(self) -> str:
        return "Lagrangian subgradient steps"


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
