"""A worksheet on which the student carries out the classic loop, given only its first point."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from teachbenders.core.cut import Evaluation
from teachbenders.core.step import Finished, State, Step
from teachbenders.course.judging.asking.facility import FacilityTutor
from teachbenders.course.judging.asking.master import master_parts
from teachbenders.course.paper.sections import Section
from teachbenders.course.paper.worked import dual_on_paper
from teachbenders.course.paper.worksheets.question import Worksheet
from teachbenders.explain.algebra import Algebra
from teachbenders.explain.benders_views import BendersNarrator
from teachbenders.explain.document import Pane
from teachbenders.explain.formulation import legend
from teachbenders.explain.numbers import count, figure, point
from teachbenders.kinds.facility.cuts.base import FacilityCuts
from teachbenders.kinds.general.cuts.per_block import GeneralCuts
from teachbenders.methods.classic.steps import ClassicState, MasterSolved, SubproblemSolved

# The largest problem that is set in full: its master's columns, and its rows with any early cuts,
_MOST_MASTER_COLUMNS = 6
_MOST_MASTER_ROWS = 12
# and the rows, or the columns, of its subproblem.
_LARGEST_SUBPROBLEM = 20
# There is room for at least this many iterations, so that the room does not tell how many it takes.
_FEWEST_BLANK_ITERATIONS = 6
# Of a run with more iterations than this,
_MOST_ITERATIONS = 12
# only this many are asked for.
_ITERATIONS_OF_A_LONG_RUN = 4
# The lines on which the dual subproblem is written, and those for an iteration's working.
_DUAL_BLANKS = ("objective", "subject to", "", "", "", "", "", "signs")
_WORKING = ("working", "", "", "", "")

_OTHER_ANSWERS = (
    "Where the duals or the master's optimum are not unique, other choices are right too, and "
    "lead to other cuts and trial points."
)


@dataclass
class _Iteration:
    """One iteration of the run, as the worksheet asks for it."""

    evaluation: Evaluation
    is_given: bool  # whether its trial point is printed, since the student's master cannot give it
    end: State  # the state at its last step


def is_loop_by_hand(narrator: BendersNarrator, steps: Sequence[Step]) -> bool:
    """Whether this is the classic loop, with a master and a linear subproblem that are small."""
    first = next((step for step in steps if isinstance(step, SubproblemSolved)), None)
    if first is None:
        return False
    family = narrator.algebra.family
    if len(family.master.columns) > _MOST_MASTER_COLUMNS:
        return False
    if len(family.master.rows) + first.state.cuts_made > _MOST_MASTER_ROWS:
        return False
    if isinstance(family, FacilityCuts):
        return FacilityTutor(family, narrator.algebra).solvable
    if isinstance(family, GeneralCuts) and family.model.is_linear:
        rows, columns = family.split.subproblem_shape
        return max(rows, columns) <= _LARGEST_SUBPROBLEM
    return False


def loop_worksheet(narrator: BendersNarrator, steps: Sequence[Step]) -> Worksheet:
    """Blank iterations, and the same filled in."""
    algebra = narrator.algebra
    iterations = _iterations(steps)
    last = steps[-1]
    is_proven = isinstance(last, Finished) and last.status != "limit"
    if is_proven and len(iterations) <= _MOST_ITERATIONS:
        room = max(len(iterations), _FEWEST_BLANK_ITERATIONS)
        task = "Carry out the loop until it ends. There may be more room below than you need."
        ending = _ending(algebra, last)
    else:
        iterations = iterations[:_ITERATIONS_OF_A_LONG_RUN]
        room = len(iterations)
        task = f"Carry out {count(room, 'iteration')} of the loop."
        ending = {}

    first_state = next(step.state for step in steps if isinstance(step, SubproblemSolved))
    assert isinstance(first_state, ClassicState)
    master = Pane("The master at the start", master_parts(algebra, first_state.cuts))
    questions = [Section("The task", f"{task} {_rules(narrator, steps)}", [master])]
    if dual_on_paper(narrator).is_written:
        text = "Write it once, with the master's columns left as symbols."
        questions.append(Section("The dual subproblem", text, blanks=_DUAL_BLANKS))
    for k in range(room):
        given = iterations[k] if k < len(iterations) and iterations[k].is_given else None
        questions.append(_blank_iteration(algebra, k + 1, given))

    panes = [
        _filled(f"Iteration {k}", _answers(algebra, iteration))
        for k, iteration in enumerate(iterations, start=1)
    ]
    if ending:
        questions.append(Section("The answer", blanks=tuple(ending)))
        panes.append(_filled("The answer", ending))
    return Worksheet(questions, [Section("Answers to the worksheet", _OTHER_ANSWERS, panes)])


def _iterations(steps: Sequence[Step]) -> list[_Iteration]:
    iterations: list[_Iteration] = []
    for step in steps:
        if isinstance(step, SubproblemSolved):
            is_given = not iterations or step.state.chooser == "student"
            iterations.append(_Iteration(step.evaluation, is_given, step.state))
        elif iterations:
            iterations[-1].end = step.state
    return iterations


def _rules(narrator: BendersNarrator, steps: Sequence[Step]) -> str:
    """What the student must be told, beyond the model, in order to go on at each step."""
    tolerance = narrator.context.options.tolerance
    meet = f"are within {figure(tolerance)}" if tolerance else "meet"
    sentences = [
        f"The loop ends when the bounds {meet}, or the master has no point left.",
        "If a subproblem is infeasible, say so, and give a ray in place of its duals.",
    ]
    if any(isinstance(step, MasterSolved) and step.proposal.held_back for step in steps):
        sentences.append(
            "An unbounded master gives no bound: go on from any point that obeys its rows and cuts."
        )
    return " ".join(sentences)


def _blank_iteration(algebra: Algebra, number: int, given: _Iteration | None) -> Section:
    """The lines of one iteration. With several estimates, there is a line for the cut on each."""
    more_cuts = [""] * (len(algebra.estimates) - 1)
    blanks = [*_WORKING, f"subproblem's {algebra.cost}", "duals", "cut", *more_cuts]
    blanks += ["conservative bound", "optimistic bound"]
    if given is None:
        return Section(f"Iteration {number}", blanks=("trial point", *blanks))
    text = f"The trial point is {_in_full(algebra, given.evaluation)}."
    return Section(f"Iteration {number}", text, blanks=tuple(blanks))


def _in_full(algebra: Algebra, evaluation: Evaluation) -> str:
    """The trial point with its zeros."""
    values = zip(algebra.names, evaluation.trial, strict=True)
    return ", ".join(f"{name} = {figure(value)}" for name, value in values) or "empty"


def _answers(algebra: Algebra, iteration: _Iteration) -> dict[str, str]:
    evaluation = iteration.evaluation
    rows = algebra.family.row_names()
    duals = algebra.sign * evaluation.duals.dense(len(rows))
    is_feasible = evaluation.verdict == "feasible"
    value = algebra.value(evaluation.value) if is_feasible else evaluation.verdict
    return {
        "trial point": _in_full(algebra, evaluation),
        f"subproblem's {algebra.cost}": value,
        "duals" if is_feasible else "ray": point(duals, rows, len(rows)),
        "cut": "; ".join(map(algebra.cut, evaluation.cuts)) or "none",
        "conservative bound": _bound(algebra, iteration.end.conservative),
        "optimistic bound": _bound(algebra, iteration.end.optimistic),
    }


def _bound(algebra: Algebra, bound: float) -> str:
    return algebra.value(bound) if math.isfinite(bound) else "none"


def _ending(algebra: Algebra, last: Step) -> dict[str, str]:
    assert isinstance(last, Finished)
    plan = last.state.incumbent
    if last.status != "optimal" or plan is None:
        return {"optimum": f"none: the problem is {last.status}", "best plan": "none"}
    return {
        "optimum": algebra.value(last.state.conservative),
        "best plan": algebra.point(plan, len(plan)),
    }


def _filled(title: str, answers: dict[str, str]) -> Pane:
    return Pane(title, [legend(list(answers.items()))])
