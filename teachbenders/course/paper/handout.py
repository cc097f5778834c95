"""A worked solution or a worksheet, as plain data for any paper format."""

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from teachbenders.core.options import TIME_LIMIT
from teachbenders.core.step import Finished, Grain, Step
from teachbenders.course.homework.by_hand import MOST_ITERATIONS
from teachbenders.course.judging.practice import questions
from teachbenders.explain.benders_views import BendersNarrator
from teachbenders.explain.document import Line, Pane, Row, Table
from teachbenders.explain.explainer import DualOnPaper
from teachbenders.explain.narrator import Narrator
from teachbenders.explain.numbers import amount
from teachbenders.methods.branch_and_cut.steps import CutsAdded
from teachbenders.methods.classic.steps import (
    BoundUpdated,
    ClassicState,
    MasterSolved,
    Started,
    SubproblemSolved,
)
from teachbenders.runs.compare import USUAL_LIMIT
from teachbenders.runs.run import Job, Run

# A worked solution shows this many steps, and then the last.
MOST_STEPS = 80
# A worksheet of questions ends with the step that brings it to this many.
MOST_QUESTIONS = 15
# A worksheet for the classic loop has room for at most this many iterations.
_MOST_BLANK_ITERATIONS = 12
# A long table of bounds keeps this many rows at each end.
_HISTORY_END_ROWS = 15
# The lines of a worksheet on which the dual subproblem is written.
_DUAL_BLANKS = ("objective", "subject to", "and", "and", "signs")


@dataclass(frozen=True)
class Section:
    """A heading, and what is printed under it."""

    title: str
    text: str = ""
    panes: list[Pane] = field(default_factory=list)
    blanks: tuple[str, ...] = ()  # labels of lines to write on


@dataclass(frozen=True)
class Handout:
    """A document for any of the writers: html.py, latex.py and markdown.py."""

    title: str
    sections: list[Section]
    floor_warning: str = ""  # for whoever asked for it: why their floor was dropped, if it was
    stepped: bool = False  # whether a browser shows one section at a time, and not the whole page


def handout(job: Job, blank: bool) -> Handout:
    """Solve the job from its start, for the worked solution or, if `blank`, a worksheet."""
    limit = job.options[TIME_LIMIT] or USUAL_LIMIT
    run = Run(Job(job.problem, job.options.changed({TIME_LIMIT: limit})))
    narrator = run.narrator
    steps = _replayed(run, job)
    opening = Section("The problem", job.problem.description, _statement(narrator, Step(run.state)))
    if not blank:
        sections = [opening, *_worked_steps(narrator, steps)]
        title = f"Worked solution: {narrator.heading()}"
        return Handout(title, sections, run.floor_warning, stepped=True)
    opening = replace(opening, text="", blanks=("Name",))
    body = _loop_worksheet if isinstance(run.state, ClassicState) else _question_worksheet
    sections = [opening, *body(narrator, steps)]
    return Handout(f"Worksheet: {narrator.heading()}", sections, run.floor_warning)


def _replayed(run: Run, saved: Job) -> Iterator[Step]:
    """The run from its start. A saved classic run keeps its trial points, whoever chose them."""
    visits = deque(saved.state.visits if isinstance(saved.state, ClassicState) else ())
    steps = run.steps()
    while step := next(steps, None):
        yield from step.slowly()
        state = step.state
        if visits and isinstance(step, Started | BoundUpdated) and isinstance(state, ClassicState):
            trial = visits.popleft().trial
            if state.trial is None or (state.trial != trial).any():
                point = dict(zip(run.master.columns, trial.tolist(), strict=True))
                steps = Run(run.trying(state, point)).steps()
                yield next(steps)


def _statement(narrator: Narrator, step: Step) -> list[Pane]:
    """The panes that state the problem."""
    notes = [Line(f"! {text}", "bad") for text in narrator.context.problem.warnings]
    if "model" not in narrator.views:
        return [narrator.views["problem"].draw(step)]
    pane = narrator.views["model"].draw(step)
    return [replace(pane, parts=[*notes, *pane.parts])]


def _worked_steps(narrator: Narrator, steps: Iterator[Step]) -> Iterator[Section]:
    """A section for each step: its story, and the panes that matter to it.

    The dual subproblem comes before them, and its extreme points and rays after.
    """
    dual = _dual_on_paper(narrator)
    if statement := dual.statement():
        yield Section("The subproblem's dual", panes=statement)
    for k, step in enumerate(steps):
        last = isinstance(step, Finished)
        if k >= MOST_STEPS and not last:
            continue
        if k > MOST_STEPS:
            yield Section("Later steps", f"{k - MOST_STEPS:,} more steps like these are left out.")
        names = [narrator.focus(step)]
        if k == 0 or isinstance(step, MasterSolved) or names == ["problem"]:
            names = ["master"]
        if narrator.side == "tree" and step.grain > Grain.ROUND:
            names.append("tree")
        if last:
            names += ["incumbent", "bounds"]
        panes = [narrator.views[name].draw(step) for name in dict.fromkeys(names)]
        if last:
            panes[-1] = replace(panes[-1], parts=[_history(step)])
        if isinstance(step, SubproblemSolved | CutsAdded) and step.grain >= Grain.ROUND:
            panes += dual.at_trial_point(step)
        stage = re.sub(r"^(\d) (.*)", r"step \1 (\2)", narrator.stages[narrator.stage(step)])
        title = f"{narrator.position(step)}: {stage}".removeprefix("start: ").capitalize()
        yield Section(title, narrator.on_paper(step), panes)
        if last and (extremes := dual.at_end(step)):
            yield Section("Every extreme point and ray", panes=extremes)


def _dual_on_paper(narrator: Narrator) -> DualOnPaper:
    if isinstance(narrator, BendersNarrator):
        return narrator.explainer.dual_on_paper(narrator)
    return DualOnPaper()


def _history(step: Step) -> Table:
    """The two bounds at each iteration so far."""
    sign = step.state.sign
    history = list(enumerate(step.state.history(), start=1))
    if len(history) > 2 * _HISTORY_END_ROWS:
        history = history[:_HISTORY_END_ROWS] + history[-_HISTORY_END_ROWS:]
    rows = [
        Row([f"{k:,}", amount(sign * conservative), amount(sign * optimistic)])
        for k, (conservative, optimistic) in history
    ]
    return Table(["iteration", "conservative", "optimistic"], "rrr", rows)


def _loop_worksheet(narrator: Narrator, steps: Iterator[Step]) -> Iterator[Section]:
    """Blank iterations of the classic loop. A short run gets spare ones, to hide its length."""
    assert isinstance(narrator, BendersNarrator)
    first = next(steps)
    iterations = max((step.iteration for step in steps), default=0)
    task = (
        f"{narrator.story(first)} Carry out the loop by hand. There may be more room below than "
        "you need."
    )
    yield Section("The task", task, [narrator.master_pane(first)])
    if _dual_on_paper(narrator).is_written:
        task = "Write it once, with the master's columns left as symbols."
        yield Section("The dual subproblem", task, blanks=_DUAL_BLANKS)
    lines = ("trial point", "subproblem", "duals", "conservative bound", "cut", "optimistic bound")
    for k in range(min(max(iterations, MOST_ITERATIONS), _MOST_BLANK_ITERATIONS)):
        yield Section(f"Iteration {k + 1}", blanks=lines)
    yield Section("The answer", blanks=("optimum", "best plan"))


def _question_worksheet(narrator: Narrator, steps: Iterator[Step]) -> Iterator[Section]:
    """The questions that practice would ask, but for those on the later cuts of a round."""
    before = next(steps)
    asked = 0
    for step in steps:
        if step.grain >= Grain.ROUND:
            for question in questions(narrator, before, step):
                asked += 1
                yield Section(f"Question {asked}", question.prompt, blanks=("answer", "why"))
        if asked >= MOST_QUESTIONS:
            return
        before = step
