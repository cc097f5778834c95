"""Two or three sentences on each step of branch-and-cut."""

import math
from typing import cast

import numpy as np

from teachbenders.core.step import Finished, Step
from teachbenders.explain.algebra import Algebra
from teachbenders.explain.narrator import ending
from teachbenders.explain.numbers import amount, count, figure, roughly
from teachbenders.methods.branch_and_cut.steps import (
    BranchAndCutState,
    CutsAdded,
    Hosted,
    PricesStepped,
    RelaxationSolved,
)
from teachbenders.methods.tree.nodes import Branch, Node
from teachbenders.methods.tree.steps import Branched, IncumbentFound, NodeClosed, TreeStarted
from teachbenders.methods.tree.view import branch_text, node_text
from teachbenders.model.tolerances import INTEGRALITY

_COLUMNS_NAMED = 3  # the most columns of a point that a sentence lists

# How the sentence about a new incumbent begins, by where the plan came from.
_FINDERS = {
    "start": "The start that was given is",
    "greedy": "Before the master is solved, greedy opening and local search find",
    "lp": "The LP's point is whole, so it is priced truly. It is",
    "rounding": "Rounding the fractional point, and improving on that, gives",
    "prices": "The subproblem finds the true cost of the steps' most promising choice. It is",
    "local-branching": "Local branching, a short search near the incumbent, finds",
    "proximity": "Proximity search, for the nearest plan that is better, finds",
    "host": "SCIP's tree proposes, and the subproblem prices,",
}


class TreeStory:
    """Writes the sentences, with the names and in the sense of the user's own model."""

    def __init__(self, algebra: Algebra) -> None:
        self.algebra = algebra
        self.program = algebra.family.master.program
        self.binary = self.program.integer & (self.program.lower == 0) & (self.program.upper == 1)

    def tell(self, step: Step) -> str:
        """What happened in this step, and why."""
        match step:
            case TreeStarted():
                return self._started(step)
            case RelaxationSolved():
                return self._solved(step)
            case CutsAdded():
                return self._cuts(step)
            case PricesStepped():
                return self._prices(step)
            case IncumbentFound():
                return self._incumbent(step)
            case Hosted():
                return self._hosted(step)
            case Branched():
                return self._branched(step)
            case NodeClosed():
                return self._closed(step)
        assert isinstance(step, Finished)
        if step.status == "limit":
            return ending(step)
        work = f"{count(step.state.nodes, 'node')} and {count(step.state.cuts_made, 'cut')}"
        return f"{ending(step)} One tree proved it, with {work}."

    def branches_on_average(self, step: Branched) -> bool:
        """Whether the point that is branched on is the price steps' average, and not an LP's."""
        if not self.algebra.family.lagrangian or step.at_whole_point:
            return False
        relaxed = cast(BranchAndCutState, step.state).relaxed
        return relaxed is None or not np.array_equal(step.point, relaxed.point)

    def _branch(self, branch: Branch) -> str:
        return branch_text(branch, self.algebra.names, self.binary)

    def _node(self, node: Node) -> str:
        return node_text(node, self.algebra.names, self.binary)

    def _started(self, step: TreeStarted) -> str:
        state = cast(BranchAndCutState, step.state)
        if state.iteration:
            return (
                f"Resumed with {count(len(state.held), 'cut')} and "
                f"{count(len(state.tree.open), 'open node')}. Cuts stay valid, so closed nodes "
                "stay closed."
            )
        if self.algebra.family.lagrangian:
            return (
                "Here each node of one search tree gets its bound from price steps, with no LP. A "
                "step puts a price on each customer, and lets each site decide alone whom to "
                "serve. Press the full stop to skip to the end of a batch of steps."
            )
        return (
            "The classic loop solves a whole integer master for every cut. Here the master is an "
            "LP, whose choices may be fractional, and one search tree makes them whole. Cuts "
            "are added on the way, and hold in every node."
        )

    def _hosted(self, step: Hosted) -> str:
        if not step.searched:
            return (
                "This tree will be long, so SCIP's faster one takes over the master and its cuts. "
                "It never sees the subproblem, and asks for cuts just as before. --host own keeps "
                "ours."
            )
        return (
            f"SCIP has searched {count(step.searched, 'node')} of the master, with rounding cuts "
            f"of its own. Apart from those, the run has made {count(step.state.cuts_made, 'cut')}. "
            f"The optimistic bound is {amount(step.optimistic)}."
        )

    def _solved(self, step: RelaxationSolved) -> str:
        relaxed = step.relaxed
        where = f"At {self._node(step.node)}, the master's LP"
        if self._follows_price_steps(step):
            where = f"The price steps agree on one plan, so an LP takes over. {where}"
        if relaxed.bound == math.inf:
            return f"{where} is infeasible: no point obeys the branches and all the cuts."
        if not len(relaxed.point):
            return f"{where} passes {amount(step.conservative)}, the incumbent, and is cut short."
        point = self.algebra.point(relaxed.point, _COLUMNS_NAMED)
        if relaxed.boxed:
            return (
                f"{where} is unbounded, so it has no best point and gives no bound. Any point will "
                "give a cut, so it is held within wide, made-up limits that are not in the model. "
                f"There it picks {point}."
            )
        if relaxed.bound == -math.inf:
            return f"Any plan at all would prove the model unbounded. The LP offers {point}."
        fractional = np.abs(relaxed.point - np.round(relaxed.point)) > INTEGRALITY
        if fractional[self.program.integer].any():
            kind = "That is fractional, so no plan"
        elif fractional.any():
            kind = "No integer column is fractional, so that counts as whole, but Q is a guess"
        else:
            kind = "That is whole, but Q is a guess"
        story = (
            f"{where} with {count(len(step.state.held), 'cut')} picks {point}. {kind}; its value, "
            f"{self.algebra.value(relaxed.bound)}, bounds every plan in this node."
        )
        if step.purged:
            story += f" First, {count(step.purged, 'slack cut')} made way."
        return story

    def _follows_price_steps(self, step: RelaxationSolved) -> bool:
        """Whether the node's LP has had no cut of its own since the price steps ended."""
        latest = step.state.latest
        return bool(self.algebra.family.lagrangian) and (
            latest is None or latest.source == "prices"
        )

    def _cuts(self, step: CutsAdded) -> str:
        batch = step.batch
        size = amount(batch.violations(step.relaxed.solution)[step.shown])
        which = "The cut" if len(batch) == 1 else f"Cut {step.shown + 1} of {len(batch):,}"
        broken = f"{which} is violated by {size} at the LP's solution."
        if step.relaxed.boxed:  # its Q may rest on a made-up limit, and so would the violation
            return (
                "The master's LP is unbounded, so it needs cuts before it can give a bound. "
                f"{which} removes the point that it picked within the made-up limits."
            )
        if batch.source == "single":
            return (
                "This whole point costs more than the master believed. In place of a cut per "
                f"customer, one cut says: open another site, or pay its true cost. {broken}"
            )
        if batch.source == "rounding":
            return (
                "This is no Benders cut, and needs no subproblem. It rounds one of the master's "
                "own rows, so that every plan still obeys it but this fractional point does not. "
                f"{broken}"
            )
        if batch.source == "anchor":
            return (
                "The whole model is solved once as an LP. The cut from its duals gives the master "
                f"that LP's bound at a stroke. {broken}"
            )
        if batch.source == "deepest" and not step.whole:
            where = (
                "at the LP's point" if step.stabiliser is None else "near the whole LP's optimum"
            )
            return (
                f"Many cuts are broken {where}. This is the deepest: the one that the point would "
                f"have to move furthest to obey. {broken}"
            )
        if step.at_guess:
            return (
                "An LP without cuts picks a poor point, so the first cuts are made at a rough "
                f"guess at where it will end up. {broken} Key x shows both points."
            )
        if step.whole:
            return (
                "At a whole point a cut is a must: without it the master would take its own "
                f"guess for the plan's true {self.algebra.cost}. {broken}"
            )
        if step.stabiliser is not None:
            share = "a twentieth" if step.anchored else "a fifth"
            return (
                f"In-out does not cut at the LP's point, which leaps about, but {share} of the way "
                f"to it from a steadier inner point. {broken} Key x shows the three points."
            )
        story = (
            "At a fractional point a cut is optional, but it tightens the bound and so saves "
            "branching."
        )
        if batch.source == "uncapacitated":
            story += " This one ignores capacities, so it needs no LP."
        return f"{story} {broken}"

    def _prices(self, step: PricesStepped) -> str:
        found = step.lagrangian
        if found.bound == math.inf:
            return f"At {self._node(step.node)}, the sites still allowed cannot serve everyone."
        story = (
            f"At {self._node(step.node)}, a batch of {count(found.steps, 'price step')} ends. Any "
            "prices give a valid cut, and the best step's cut shows that no plan left in this "
            f"node costs less than {amount(found.bound)}."
        )
        if step.fixed:
            story += f" Lagrangian fixing settles {count(step.fixed, 'site')}."
        return story

    def _incumbent(self, step: IncumbentFound) -> str:
        assert step.state.incumbent is not None
        plan = self.algebra.point(step.state.incumbent, _COLUMNS_NAMED)
        if step.state.conservative == -math.inf:
            return f"{plan} is a real plan, and from it the model improves without end."
        before = ""
        if math.isfinite(step.previous) and self.algebra.sign > 0:
            before = f", down from {amount(step.previous)}"
        return (
            f"{_FINDERS[step.finder]} a real plan: {plan}. Its {self.algebra.cost}, "
            f"{amount(step.conservative)}, is the new conservative bound{before}."
        )

    def _branched(self, step: Branched) -> str:
        value = float(step.point[step.column])
        name = self.algebra.names[step.column]
        up = self._branch(Branch(step.column, value, up=True))
        down = self._branch(Branch(step.column, value, up=False))
        if step.at_whole_point:
            return (
                "This point is whole, but rounding keeps the LP's bound below its true "
                f"{self.algebra.cost}, so nothing is proven yet. Branch on {name} all the same: "
                f"one child has {up} and the other {down}."
            )
        # A tiny fraction must not read as 0.
        shown = roughly(value, 3) if round(value, 3) else figure(value)
        if self.branches_on_average(step):
            work = "steps"
            fraction = f"averages {shown} over the price steps"
        else:
            work = "cuts"
            fraction = f"is {shown}"
        chooser = "You chose" if step.by_student else f"More {work} would gain little, so branch on"
        story = f"{chooser} {name}, which {fraction}: one child has {up} and the other {down}."
        if step.fixed:
            story += f" Reduced costs fix {count(step.fixed, 'column')}."
        return f"{story} Press f to branch on another."

    def _closed(self, step: NodeClosed) -> str:
        node = self._node(step.node)
        left = len(step.state.tree.open)
        rest = f"Open nodes left: {left:,}." if left else "No open node is left."
        if step.fate == "infeasible":
            return f"Close {node}: it holds no plan at all. {rest}"
        if step.state.conservative == -math.inf:
            return f"Close {node}: the problem is proven unbounded, so the search can stop."
        if step.fate == "whole":
            return (
                f"Close {node}: its best point is whole and the master's estimate there is exact, "
                f"so nothing in it is better. {rest}"
            )
        return (
            f"Close {node}: its bound, {self.algebra.value(step.node.bound)}, cannot beat the "
            f"incumbent's {amount(step.conservative)}. Later cuts can only tighten that bound, so "
            f"it stays closed. {rest}"
        )
