"""An explainer shows people how the cuts of one family come about.

The base class needs nothing but the `CutFamily` interface, so a new family can be walked at once.
A kind overrides what it can say better, and may add views of its own.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from threading import Lock
from typing import Protocol

import numpy as np

from teachbenders.core.cut import Cut, Evaluation
from teachbenders.core.cut_rows import CutRows, CutSource
from teachbenders.core.lagrangian import LagrangianBound, SubgradientStep
from teachbenders.core.step import Step
from teachbenders.explain.algebra import Algebra
from teachbenders.explain.document import MOST_ROWS, Line, Pane, Part, Row, Table, left_out
from teachbenders.explain.formulation import MODEL_SUMMARY, legend
from teachbenders.explain.narrator import View
from teachbenders.explain.numbers import count, figure
from teachbenders.explain.ranges import NumberReport
from teachbenders.model.arrays import Vector
from teachbenders.model.errors import some


@dataclass(frozen=True, eq=False)
class Separation:
    """The point that a step is about, and the cuts that it made there from duals, if any."""

    point: Vector
    cuts: tuple[Cut, ...] = ()
    source: CutSource = "subproblem"
    shown: Cut | None = None  # the cut that the step is looking at, if it shows one at a time


@dataclass(frozen=True, eq=False)
class Round:
    """Cuts that were made together."""

    trial: Vector | None  # the point at which their duals are optimal, if there is a known one
    cuts: dict[int, Cut]  # by their numbers in the master's listing


@dataclass(frozen=True, eq=False)
class PriceStep:
    """One subgradient step, with what is needed to explain it."""

    batch: LagrangianBound
    place: int  # in the batch's history
    lower: Vector  # the node's bounds on the master's columns, as the batch found them
    upper: Vector
    is_fresh_start: bool  # whether the batch had no earlier prices to go on from
    sums_up: bool  # whether it is shown as the best step of a batch that is over

    @property
    def taken(self) -> SubgradientStep:
        """Its prices, and what came of them."""
        return self.batch.history[self.place]

    def best_before(self, place: int) -> int | None:
        """The place of the best step before this place; None if there is no step before it."""
        return max(range(place), key=lambda k: self.batch.history[k].value, default=None)

    @property
    def is_best_so_far(self) -> bool:
        """Whether its value is above that of every earlier step of the batch."""
        return self.best_before(self.place + 1) == self.place


class Viewer(Protocol):
    """What a view of a kind's own may ask of the narrator that shows it."""

    spare_lock: Lock  # hold it while solving anything

    def shown_point(self, step: Step) -> tuple[Vector | None, str]:
        """The master's point that the step is about, and what to call it."""

    def rounds(self, step: Step) -> list[Round]:
        """The master's cuts, oldest first, and any that the step has just found."""

    def separation(self, step: Step) -> Separation | None:
        """The step's point with its cuts; None if the step has no point."""


class DualOnPaper:
    """What a handout shows of the dual subproblem. By default, nothing."""

    is_written = False  # whether the dual is written out, so that a worksheet may ask for it

    def statement(self) -> list[Pane]:
        """The dual in symbols, which is printed once."""
        return []

    def at_trial_point(self, step: Step) -> list[Pane]:
        """What is new in the dual, at a step that solves the subproblem."""
        return []

    def at_end(self, step: Step) -> list[Pane]:
        """The dual's extreme points and rays, with those that the run has used."""
        return []


class Explainer:
    """Explains any cut family, in terms of the master's columns alone."""

    reported_views: tuple[str, ...] = ()  # those of its own that `solve` prints, given a plan

    def __init__(self, algebra: Algebra) -> None:
        self.algebra = algebra

    def problem_pane(self) -> Pane:
        """How the problem was read and split."""
        master = self.algebra.family.master
        about = (
            f"The master has {count(len(master.columns), 'column')} and "
            f"{count(len(master.rows), 'row')}. The rest of the problem is its subproblem."
        )
        return Pane("The problem", [Line(about), Line(), *self.algebra.master_pane([], 0).parts])

    def statement(self) -> Pane:
        """All of the problem's data."""
        return self.problem_pane()

    def model_pane(self) -> Pane:
        """The model in algebra, with its symbols. Here, all that the cut family tells of it."""
        note = Line("This kind does not write out its subproblem. Its data are in its file.", "dim")
        master = self.algebra.master_pane([], 0).parts
        return Pane("The model", [*master, Line(), self._split_legend(), Line(), note], wide=True)

    def _split_legend(self) -> Table:
        """What the master and the subproblem each do, and what Q stands for."""
        algebra = self.algebra
        return legend([
            ("Master", f"chooses {some(algebra.names) or 'nothing'}, by its own rows and the cuts"),
            ("Subproblem", f"fixes that choice, and finds the best {algebra.cost} of all the rest"),
            (some(algebra.estimates, 2), f"the master's estimate of that {algebra.cost}"),
        ])  # fmt: skip

    def subproblem_pane(self, evaluation: Evaluation) -> Pane:
        """The subproblem at a trial point, solved."""
        algebra = self.algebra
        if math.isfinite(evaluation.value):
            answer = Line(f"{algebra.cost.capitalize()} {algebra.value(evaluation.value)}", "new")
        else:
            answer = Line(f"It is {evaluation.verdict}.", "bad")
        cuts = [Line(algebra.cut(cut)) for cut in evaluation.cuts[:MOST_ROWS]]
        return Pane(f"Subproblem at {algebra.point(evaluation.trial, 2)}", [answer, *cuts])

    def cut_parts(self, cut: Cut, trial: Vector) -> list[Part]:
        """How the cut follows from the subproblem at the trial point."""
        sign = self.algebra.sign
        names = self.algebra.names
        used = np.flatnonzero(cut.slope)
        rows = [Row(["constant", figure(sign * cut.constant)])]
        rows += [Row([names[j], figure(sign * cut.slope[j])]) for j in used[:MOST_ROWS]]
        return [Table(["term", "coefficient"], "lr", rows), *left_out(len(used), "columns")]

    def row_parts(self, rows: CutRows, k: int) -> list[Part]:
        """How row k of a tree's new cuts came about; nothing if it has no duals behind it."""
        if rows.source in ("single", "rounding"):
            return []
        cut = rows.cut(k)
        if cut is None:
            return []
        return self.cut_parts(cut, rows.point)

    def meaning(self, evaluation: Evaluation) -> str:
        """One sentence on what the duals algebra."""
        if evaluation.verdict == "infeasible":
            return "The proof of that gives a cut, which rules out this point."
        return "Its duals say how that value changes with the master's columns."

    def dual_on_paper(self, viewer: Viewer) -> DualOnPaper:
        """What a handout shows of the dual subproblem."""
        return DualOnPaper()

    def remark_on_split(self) -> str:
        """What is odd about the way that the problem was split, if anything is."""
        return ""

    def feasibility_cut_source(self) -> str:
        """What gives a feasibility cut, as the subject of a sentence."""
        return "The ray"

    def cuts_before_choosing(self, trial: Vector) -> tuple[Cut, ...]:
        """If the family chooses among optimal duals, the cuts that the solver's own would give."""
        return ()

    def views(self, viewer: Viewer) -> dict[str, View]:
        """Views of the kind's own, by name."""
        return {}

    def price_step_views(
        self, shown: Callable[[Step], PriceStep | None], cuts: Callable[[Step], CutRows | None]
    ) -> dict[str, View]:
        """The views of a subgradient step, by name. The first is the one that such a step opens.

        `shown` gives the subgradient step that a step is about, and `cuts` the cuts of its prices.
        """
        return {}

    def price_step_story(self, shown: PriceStep) -> str:
        """Two or three sentences on a single subgradient step."""
        return f"Price step {shown.place + 1} has the value {figure(shown.taken.value)}."

    def statement_view(self) -> View:
        """The view of `statement`, for a kind where that says more than `problem_pane`."""

        def draw(step: Step) -> Pane:
            pane = self.statement()
            return replace(pane, parts=[*pane.parts, Line(), self._split_legend()])

        return View(
            "y", MODEL_SUMMARY,
            "The model before the split: as it was read, or as it was then strengthened.", draw,
        )  # fmt: skip


@dataclass(frozen=True)
class Presentation:
    """What the kind of problem adds to the narration of a Benders method."""

    explainer: Callable[[Algebra], Explainer]
    numbers: Callable[[], NumberReport]
    size: int  # nonzeros, or the like: it says how much solving a picture can afford
