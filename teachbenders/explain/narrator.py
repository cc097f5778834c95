"""What a screen or a handout may ask about a step, whatever the method."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from teachbenders.core.context import Context
from teachbenders.core.step import Finished, State, Step
from teachbenders.explain.document import Line, Pane, Part, Row, Table
from teachbenders.explain.newest_cuts import NumberedCut
from teachbenders.explain.numbers import amount, count, look_alike

SEE_IN_FULL = "This table is shortened. solve --full prints all of it."
_SEE_THE_WALK = "To see each cut as it is made, use walk in place of solve."


@dataclass(frozen=True)
class View:
    """One way of looking at a step."""

    key: str  # the letter that shows it
    summary: str
    help: str
    draw: Callable[[Step], Pane]
    slow: bool = False  # solves something, so it is drawn in a worker


class Narrator(ABC):
    """Tells the story of one run, step by step, and draws its views."""

    method: str  # its name for people
    stages: tuple[str, ...]
    views: dict[str, View]
    side: str  # the view kept beside the main one
    extras: tuple[str, ...]  # views for a larger screen, the most useful first
    reported_before_solution: tuple[str, ...] = ()  # views that `solve` prints, given a plan
    reported_after_solution: tuple[str, ...] = ()  # views that it prints, given duals

    def __init__(self, context: Context) -> None:
        self.context = context
        self.rivals: list[tuple[str, State]] = []  # other runs on the problem, to plot beside it

    def heading(self) -> str:
        """The title of the run: 'dairy · minimise · classic Benders'."""
        problem = self.context.problem
        return f"{problem.name} · {problem.sense}imise · {self.method}"

    def position(self, step: Step) -> str:
        """Where in the run the step is, in a word or two."""
        return f"iteration {step.iteration}" if step.iteration else "start"

    @abstractmethod
    def stage(self, step: Step) -> int:
        """Which of the stages the step is, from 0."""

    @abstractmethod
    def story(self, step: Step) -> str:
        """Two or three sentences on what happened and why, with this run's numbers."""

    def on_paper(self, step: Step) -> str:
        """The story without its sentences on which key to press."""
        return re.sub(r" (Press|Key|Step on) [^.]*\.", "", self.story(step))

    @abstractmethod
    def focus(self, step: Step) -> str:
        """The view that shows the step best."""

    def extras_at(self, step: Step) -> tuple[str, ...]:
        """The `extras` that suit this step."""
        return self.extras

    def newest_cuts(self, step: Step) -> list[NumberedCut]:
        """The cuts to keep in view: those that the step is about, or else the last to be made."""
        return []

    def has_cut_coming(self, step: Step) -> bool:
        """Whether the step has found a cut that the master gets only at the next step."""
        return False

    def ending(self, step: Finished) -> str:
        """How the run ended, in a sentence or two."""
        return ending(step)

    def work_done(self, last: Finished) -> str:
        """What the run added to its master, counted: '12 cuts'."""
        return count(last.state.cuts_made, "cut")

    def iteration_table(self, last: Finished, iterations: Sequence[int]) -> Table:
        """A row for each of these iterations, counted from 0, as `solve` prints them."""
        sign = last.state.sign
        history = last.state.history()
        rows = [
            Row([f"{k + 1:,}", *(amount(sign * bound + 0.0) for bound in history[k])])
            for k in iterations
        ]
        return Table(["iteration", "conservative", "optimistic"], "rrr", rows)

    def notes_on_table(self, last: Finished, iterations: Sequence[int]) -> list[Part]:
        """What goes under the table of these iterations: where to find what it leaves out."""
        notes: list[Part] = []
        if len(iterations) < last.state.iteration:
            notes.append(Line(SEE_IN_FULL, "dim"))
        if last.state.cuts_made:
            notes.append(Line(_SEE_THE_WALK, "dim"))
        return notes

    def iterations_in_full(self, last: Finished) -> list[Part]:
        """Every iteration, with nothing shortened, as `solve --full` prints them."""
        every = range(last.state.iteration)
        return [Line(), self.iteration_table(last, every), *self.notes_on_table(last, every)]


_NO_POINT_LEFT = (
    "The problem is infeasible. Every cut removed only points that cannot work, and "
    "the master has no point left."
)


def ending(step: Finished, if_infeasible: str = _NO_POINT_LEFT) -> str:
    """How a run ended, in a sentence or two."""
    if step.status == "infeasible":
        return if_infeasible
    if step.status == "unbounded":
        return (
            "The problem is unbounded: it has a solution, and a direction from there that "
            "improves the objective without end. "
            + (step.reason or "A bound or a row may be missing.")
        )
    low, high = (amount(bound) for bound in sorted([step.conservative, step.optimistic]))
    if step.status == "limit":
        return f"{step.reason} The optimum, if there is one, lies between {low} and {high}."
    if look_alike(step.conservative, step.optimistic):
        return f"The bounds have met: the optimum is {amount(step.conservative)}."
    return f"The bounds are within the tolerance: the optimum lies between {low} and {high}."
