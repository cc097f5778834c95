"""The narrator of branch-and-cut: its stages, and the views of each."""

from functools import lru_cache, partial
from itertools import groupby

import numpy as np

from teachbenders.core.context import Context
from teachbenders.core.cut_rows import CutRows
from teachbenders.core.step import Finished, Step
from teachbenders.explain.algebra import MOST_CUTS
from teachbenders.explain.benders_views import BendersNarrator
from teachbenders.explain.bounds import bounds_pane
from teachbenders.explain.document import MOST_ROWS, Line, Pane, Part, Row, Table, left_out
from teachbenders.explain.explainer import Presentation, PriceStep, Round, Separation
from teachbenders.explain.narrator import View
from teachbenders.explain.newest_cuts import NumberedCut
from teachbenders.explain.numbers import amount, roughly
from teachbenders.explain.space.view import SpaceView
from teachbenders.methods.branch_and_cut.space_view import progress
from teachbenders.methods.branch_and_cut.steps import (
    BranchAndCutState,
    CutsAdded,
    Hosted,
    PricesStepped,
    PriceStepTaken,
    RelaxationSolved,
)
from teachbenders.methods.branch_and_cut.story import TreeStory
from teachbenders.methods.tree.steps import Branched, IncumbentFound, NodeClosed, TreeStarted
from teachbenders.methods.tree.view import TREE_HELP, current_node, node_position, tree_pane
from teachbenders.model.arrays import Vector
from teachbenders.model.tolerances import NEGLIGIBLE_VALUE

_LP_STAGES = ("solve the LP", "cut", "incumbent", "branch", "close", "end")
# The stage of each kind of step. Any other step is at the end.
_STAGE_OF = {
    TreeStarted: "start", PricesStepped: "price steps", PriceStepTaken: "price steps",
    RelaxationSolved: "solve the LP", CutsAdded: "cut", IncumbentFound: "incumbent",
    Branched: "branch", Hosted: "branch", NodeClosed: "close",
}  # fmt: skip

_TERMS_IN_LISTING = 12  # the most terms shown of an older cut in the master's listing
_FEW_COLUMNS = 12  # a master with no more shows every column of a point, even those at 0


def _state(step: Step) -> BranchAndCutState:
    assert isinstance(step.state, BranchAndCutState)
    return step.state


def _newest_row(step: Step, batch: CutRows) -> int:
    """Which cut of the latest round a step is about. Once the round is over, it is the last."""
    if isinstance(step, CutsAdded):
        return step.shown
    return 0 if isinstance(step, PricesStepped | PriceStepTaken) else len(batch) - 1


def _price_step(step: Step) -> PriceStep | None:
    """The subgradient step that a step is about: for a whole batch, its best."""
    batch = step.batch if isinstance(step, PriceStepTaken) else step
    if not isinstance(batch, PricesStepped) or not batch.lagrangian.history:
        return None
    if isinstance(step, PriceStepTaken):
        place = step.place
    else:
        place = int(np.argmax([taken.value for taken in batch.lagrangian.history]))
    node = batch.entered or batch.node
    return PriceStep(
        batch.lagrangian,
        place,
        node.lower,
        node.upper,
        is_fresh_start=node.multipliers is None,
        sums_up=step is batch,
    )


class TreeNarrator(BendersNarrator):
    """Adds the tree, the newest cut and the LP's point to the views of a Benders method."""

    method = "branch-and-cut"
    stages: tuple[str, ...] = ("start", *_LP_STAGES)
    side = "tree"

    def __init__(self, context: Context, presentation: Presentation) -> None:
        super().__init__(context, presentation)
        self._story = TreeStory(self.algebra)
        self.extras = ("map", "master") if "map" in self.views else ("master", "point")
        self.views |= {
            "tree": View("n", "the nodes, and why each was closed", TREE_HELP, self._tree_pane),
            "cut": View(
                "c", "the newest cut, and where it comes from",
                "A cut comes from the subproblem's duals at one point, and is exact there. In "
                "facility location the duals are a price for each customer, and a site's "
                "coefficient is what it would gain at those prices. The violation is how far the "
                "LP's estimate fell short of the cut.",
                self._cut_pane,
            ),
            "point": View(
                "x", "the LP's point, and the point that is cut",
                "The LP's solution. With in-out there are three points: the LP's, an inner "
                "stabilising point that moves halfway towards it in each round, and the point "
                "between them at which the cut is made. Price steps solve no LP, and show a step's "
                "plan, or the average of a batch's plans.",
                self._point_pane,
            ),
            "space": SpaceView(self, progress).view,
            "subproblem": View(
                "u", "the subproblem at the latest cut's point",
                "The subproblem with the master's columns fixed at the point of the newest cut, "
                "which may be fractional, and its solution and duals.",
                self._subproblem_pane, slow=True,
            ),
        }  # fmt: skip
        self._price_cuts = lru_cache(maxsize=1)(self._make_price_cuts)  # several panes ask
        self._price_views: tuple[str, ...] = ()
        if context.family.lagrangian:
            self.stages = ("start", "price steps", *_LP_STAGES)  # an LP may still finish a node
            views = self.explainer.price_step_views(_price_step, self._latest)
            self._price_views = tuple(views)
            self.views |= views

    def position(self, step: Step) -> str:
        return node_position(step) + super().position(step)

    def stage(self, step: Step) -> int:
        return self.stages.index(_STAGE_OF.get(type(step), "end"))

    def story(self, step: Step) -> str:
        if isinstance(step, PriceStepTaken) and (shown := _price_step(step)):
            return self.explainer.price_step_story(shown)
        return self.framed(step, self._story.tell(step))

    def focus(self, step: Step) -> str:
        if isinstance(step, TreeStarted):
            return "master" if step.iteration else "problem"
        if self._price_views and _price_step(step):
            return self._price_views[0]
        if isinstance(step, CutsAdded | PricesStepped | PriceStepTaken):
            return "cut"
        if isinstance(step, Hosted):
            return "bounds"
        if "map" in self.views:
            return "map"
        if self._price_views and isinstance(step, NodeClosed):  # any LP's point is an old one
            return "incumbent"
        return "incumbent" if isinstance(step, IncumbentFound | Finished) else "point"

    def extras_at(self, step: Step) -> tuple[str, ...]:
        if _price_step(step):
            return (*self._price_views, *self.extras)
        return self.extras

    def shown_point(self, step: Step) -> tuple[Vector | None, str]:
        state = _state(step)
        if isinstance(step, PriceStepTaken):
            return step.batch.lagrangian.history[step.place].plan, "this price step's plan"
        if isinstance(step, PricesStepped):
            return step.lagrangian.guide, "the price steps' average"
        if isinstance(step, Branched):
            return step.point, "the point to branch on"
        point_is_stale = isinstance(step, NodeClosed) or (
            isinstance(step, RelaxationSolved) and step.relaxed is not state.relaxed
        )
        if isinstance(step, IncumbentFound | Finished) or point_is_stale or state.relaxed is None:
            return state.incumbent, "the sites" if state.incumbent is None else "the incumbent"
        return state.relaxed.point, "the LP's point"

    def separation(self, step: Step) -> Separation | None:
        batch = None
        if isinstance(step, CutsAdded):
            batch = step.batch
        elif isinstance(step, PricesStepped | PriceStepTaken):
            batch = self._latest(step)
        if batch is None:
            point, _ = self.shown_point(step)
            return None if point is None else Separation(point)
        if batch.source in ("single", "rounding"):  # no duals are behind these
            return Separation(batch.point)
        cuts = (batch.cut(k) for k in range(min(len(batch), MOST_CUTS)))
        shown = batch.cut(_newest_row(step, batch)) if len(batch) else None
        return Separation(batch.point, tuple(filter(None, cuts)), batch.source, shown)

    def rounds(self, step: Step) -> list[Round]:
        """Those of the cuts in the LP now that have duals behind them."""
        rounds = []
        numbered = enumerate(_state(step).held, start=1)
        for batch, group in groupby(numbered, key=lambda held: held[1][0]):
            if batch.cuts:
                cuts = {number: batch.cuts[row] for number, (_, row) in group}
                is_optimal = batch.source == "subproblem" and batch.point_is_known
                rounds.append(Round(batch.point if is_optimal else None, cuts))
        return rounds

    def _tree_pane(self, step: Step) -> Pane:
        algebra = self.algebra
        binary = self._story.binary
        return tree_pane(_state(step).tree, current_node(step), algebra.names, binary, algebra.sign)

    def newest_cuts(self, step: Step) -> list[NumberedCut]:
        state = _state(step)
        if isinstance(step, PriceStepTaken):  # its cut gets no number, as it is not kept
            return []
        if not (batch := self._latest(step)):
            return []
        k = _newest_row(step, batch)
        number = state.cut_count - len(batch) + k + 1
        return [NumberedCut(number, partial(self.algebra.row, batch, k))]

    def _latest(self, step: Step) -> CutRows | None:
        """The newest cuts. Of those of price steps, a run keeps only each root batch's best."""
        if isinstance(step, PricesStepped):
            if step.lagrangian.multipliers is None:
                return None
            return step.state.latest or self._price_cuts(step)
        if isinstance(step, PriceStepTaken):
            return self._price_cuts(step)
        return _state(step).latest

    def _make_price_cuts(self, step: PricesStepped | PriceStepTaken) -> CutRows:
        """The spare family makes them, since a family's heuristics may learn from its cuts.

        That solves no subproblem, so it does not wait for `spare_lock`.
        """
        relaxation = self.spare_family.lagrangian
        assert relaxation is not None
        if isinstance(step, PricesStepped):
            return relaxation.cuts_of(step.lagrangian)
        taken = step.batch.lagrangian.history[step.place]
        return relaxation.cuts(taken.plan, taken.prices)

    def master_pane(self, step: Step) -> Pane:
        held = _state(step).held
        latest = zip(held.batches[-MOST_CUTS:], held.rows[-MOST_CUTS:], strict=True)
        newest = _state(step).latest
        texts = []
        for batch, k in latest:
            if newest is not None and batch is newest and k == _newest_row(step, newest):
                texts.append(self.algebra.row(newest, k))
            else:
                texts.append(self.algebra.row(batch, k, _TERMS_IN_LISTING))
        new = len(step.batch) if isinstance(step, CutsAdded) else 0
        return self.algebra.listing(texts, len(held), new)

    def bounds_pane(self, step: Step) -> Pane:
        if isinstance(step, IncumbentFound):
            return bounds_pane(step, "conservative", self.rivals)
        return bounds_pane(step, "", self.rivals)

    def _cut_pane(self, step: Step) -> Pane:
        state = _state(step)
        if (batch := self._latest(step)) is None:
            return Pane("Cut", [Line("There is no new cut.", "dim")])
        k = _newest_row(step, batch)
        parts = self.explainer.row_parts(batch, k)
        parts.append(Line(f"▸ {self.algebra.row(batch, k)}", "new"))
        if isinstance(step, CutsAdded) and not step.relaxed.boxed:  # or its Q may be made up
            violation = amount(batch.violations(step.relaxed.solution)[k])
            parts.append(Line(f"The LP's solution violates it by {violation}.", "dim"))
        if isinstance(step, PriceStepTaken):
            return Pane(f"The cut of price step {step.place + 1}", parts, grows=True)
        return Pane(f"Cut {state.cut_count - len(batch) + k + 1:,}", parts, grows=True)

    def _point_pane(self, step: Step) -> Pane:
        if points := self._points_of_price_steps(step):
            return Pane("The price steps' point", self._table_of(points, step), grows=True)
        relaxed = _state(step).relaxed
        if relaxed is None and self._price_views:
            return Pane("The LP's point", [Line("There is none: price steps solve no LP.", "dim")])
        if relaxed is None:
            return Pane("The LP's point", [Line("The LP has given no point yet.", "dim")])
        points = {"LP point": relaxed.point}
        if isinstance(step, CutsAdded) and step.stabiliser is not None:
            points |= {"stabilising": step.stabiliser, "cut at": step.batch.point}
        if isinstance(step, CutsAdded) and step.at_guess:
            points["cut at"] = step.batch.point
        if isinstance(step, Branched) and step.point is not relaxed.point:
            points["branched at"] = step.point
        believed = self.algebra.value(float(relaxed.solution[len(relaxed.point) :].sum()))
        parts = [
            *self._table_of(points, step),
            Line(f"The LP believes that Q is {believed}.", "dim"),
        ]
        title = "In-out's three points" if "stabilising" in points else "The LP's latest point"
        return Pane(title, parts, grows=isinstance(step, Branched))

    def _points_of_price_steps(self, step: Step) -> dict[str, Vector]:
        """What takes the place of the LP's point in this step, if price steps gave it."""
        if isinstance(step, PriceStepTaken):
            return {"this step's plan": step.batch.lagrangian.history[step.place].plan}
        if isinstance(step, PricesStepped) and step.lagrangian.multipliers is not None:
            return {"average plan": step.lagrangian.guide}
        if isinstance(step, Branched) and self._story.branches_on_average(step):
            return {"average plan": step.point}
        return {}

    def _table_of(self, points: dict[str, Vector], step: Step) -> list[Part]:
        """These points side by side, with a mark at the column that the step branches on."""
        names = self.algebra.names
        if len(names) > _FEW_COLUMNS:
            sizes = np.abs(list(points.values())).max(axis=0)
            shown = np.flatnonzero(sizes > NEGLIGIBLE_VALUE)
        else:
            shown = np.arange(len(names))
        rows = []
        for j in shown[:MOST_ROWS]:
            cells = [names[j], *(roughly(point[j], 4) for point in points.values())]
            if isinstance(step, Branched) and int(j) == step.column:
                rows.append(Row([*cells, "◂ branch"], "new"))
            else:
                rows.append(Row([*cells, ""]))
        table = Table(["", *points, ""], "l" + "r" * len(points) + "l", rows)
        return [table, *left_out(len(shown))]

    def _subproblem_pane(self, step: Step) -> Pane:
        if (batch := self._latest(step)) is None:
            return Pane("Subproblem", [Line("None has been solved yet.", "dim")])
        return self.explainer.subproblem_pane(self.evaluated(batch.point))
