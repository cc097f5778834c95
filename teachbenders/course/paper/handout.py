"""A worked solution or a worksheet, as plain data for any paper format."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

from teachbenders.core.options import TIME_LIMIT
from teachbenders.core.step import Grain, Step, walked
from teachbenders.course.paper.sections import Handout, Section
from teachbenders.course.paper.worked import worked_steps
from teachbenders.course.paper.worksheets.worksheet import worksheet
from teachbenders.explain.document import Line, Pane
from teachbenders.explain.narrator import Narrator
from teachbenders.explain.notation import texts_in
from teachbenders.methods.classic.steps import BoundUpdated, ClassicState, Started
from teachbenders.runs.compare import USUAL_LIMIT
from teachbenders.runs.run import Job, Run

# A worksheet is drawn from this many of the run's first steps. So it is quick to make, and its
# answers match it even if the run later stops at a time limit.
_WORKSHEET_STEPS = 120


def handout(job: Job, blank: bool) -> Handout:
    """Solve the job from its start, for the worked solution or, if `blank`, a worksheet.

    The worked solution ends with the answers to the worksheet.
    """
    limit = job.options[TIME_LIMIT] or USUAL_LIMIT
    run = Run(Job(job.problem, job.options.changed({TIME_LIMIT: limit})))
    narrator = run.narrator
    # Warnings on the file are for whoever made it, so a worksheet has none.
    statement = _statement(narrator, Step(run.state), () if blank else job.problem.warnings)
    steps = walked(_replayed(run, job))
    first_steps = _first_steps(steps)
    sheet = worksheet(narrator, [step for step in first_steps if step.grain >= Grain.ROUND])
    if blank:
        title = "Worksheet"
        # The problem's description is left out, since it may tell how the run goes.
        sections = [Section("", blanks=("Name",)), Section("The problem", panes=statement)]
        sections += sheet.questions
    else:
        title = "Worked solution"
        sections = [Section("The problem", job.problem.description, statement)]
        sections += worked_steps(narrator, chain(first_steps, steps))
        sections += sheet.answers
    return Handout(
        f"{title}: {narrator.heading()}",
        sections,
        run.floor_warning,
        stepped=not blank,
        names=_names(run),
    )


def _names(run: Run) -> frozenset[str]:
    """The names of the problem's columns, rows, sites and so on."""
    problem = run.problem
    names = set(texts_in(problem)) - {problem.name, problem.description}
    return frozenset({*names, *run.master.columns, *run.master.rows})


def _first_steps(steps: Iterator[Step]) -> list[Step]:
    """Takes the steps that a worksheet is drawn from. A round of cuts counts as one."""
    taken = []
    rounds = 0
    for step in steps:
        taken.append(step)
        if step.grain >= Grain.ROUND:
            rounds += 1
        if rounds == _WORKSHEET_STEPS:
            break
    return taken


def _replayed(run: Run, saved: Job) -> Iterator[Step]:
    """The run from its start. A saved classic run keeps its trial points, whoever chose them."""
    visits = deque(saved.state.visits if isinstance(saved.state, ClassicState) else ())
    steps = run.steps()
    while step := next(steps, None):
        yield step
        state = step.state
        if visits and isinstance(step, Started | BoundUpdated) and isinstance(state, ClassicState):
            trial = visits.popleft().trial
            if state.trial is None or (state.trial != trial).any():
                point = dict(zip(run.master.columns, trial.tolist(), strict=True))
                steps = Run(run.trying(state, point)).steps()
                yield next(steps)


def _statement(narrator: Narrator, step: Step, warnings: Sequence[str]) -> list[Pane]:
    """The panes that state the problem."""
    notes = [Line(f"! {text}", "bad") for text in warnings]
    if "model" not in narrator.views:
        return [narrator.views["problem"].draw(step)]
    pane = narrator.views["model"].draw(step)
    return [replace(pane, parts=[*notes, *pane.parts])]
