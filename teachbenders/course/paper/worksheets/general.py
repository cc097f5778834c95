"""Questions on any model whose subproblem is too hard to solve by hand: its duals are given."""

from collections.abc import Iterator, Sequence

import numpy as np

from teachbenders.core.cut import Cut
from teachbenders.core.step import Step
from teachbenders.course.judging.asking.general import ModelTutor
from teachbenders.course.paper.worksheets.question import Question, add_questions
from teachbenders.explain.benders_views import BendersNarrator
from teachbenders.explain.document import Line
from teachbenders.kinds.general.cuts.per_block import GeneralCuts
from teachbenders.methods.branch_and_cut.steps import CutsAdded
from teachbenders.methods.classic.steps import SubproblemSolved
from teachbenders.model.arrays import Vector

_MOST_TERMS = 24  # the duals that a cut is made from, or the terms that it has
_OPTIMALITY_CUTS = 2  # that are asked for, with one feasibility cut if the run has any


def model_questions(
    narrator: BendersNarrator, family: GeneralCuts, steps: Sequence[Step]
) -> list[Question]:
    """Questions that each give the duals or the ray at a point of the run, and ask for its cut."""
    tutor = ModelTutor(family, narrator.algebra, _MOST_TERMS)
    made = [(cut, trial) for cut, trial in _cuts_made(steps) if _is_short(cut)]
    optimality = [(cut, trial) for cut, trial in made if cut.estimate is not None]
    feasibility = [(cut, trial) for cut, trial in made if cut.estimate is None]
    chosen: list[Question] = []
    add_questions(chosen, _cut_questions(tutor, optimality), _OPTIMALITY_CUTS)
    add_questions(chosen, _cut_questions(tutor, feasibility))
    return chosen


def _cuts_made(steps: Sequence[Step]) -> Iterator[tuple[Cut, Vector]]:
    """Each cut that came from the subproblem, with the point at which it did."""
    for step in steps:
        if isinstance(step, SubproblemSolved):
            for cut in step.evaluation.cuts:
                yield cut, step.evaluation.trial
        elif isinstance(step, CutsAdded) and step.batch.source == "subproblem":
            first = step.batch.cut(0)
            if first is not None:
                yield first, step.batch.point


def _is_short(cut: Cut) -> bool:
    return bool(np.count_nonzero(cut.slope) <= _MOST_TERMS)


def _cut_questions(tutor: ModelTutor, made: list[tuple[Cut, Vector]]) -> Iterator[Question]:
    algebra = tutor.algebra
    for cut, trial in made:
        task = tutor.cut_task(cut, trial)
        if task is None:
            continue
        where = algebra.point(trial, _MOST_TERMS)
        if not trial.any():
            where = "the point where the master's columns are all 0"
        if cut.estimate is None:
            text = (
                f"At {where}, the subproblem is infeasible, as this ray proves. Write the "
                "feasibility cut."
            )
        else:
            text = (
                f"At {where}, the subproblem has these duals, and the others are 0. Write the "
                f"cut on {algebra.estimates[cut.estimate]}."
            )
        written = algebra.cut(cut)
        # The last layout is the shortest. A nonlinear subproblem's states its value.
        data = [*task.layouts[-1](None).parts, Line(task.hint, "dim")]
        states = [] if tutor.model.is_linear else [cut.at(trial)]
        yield Question(text, data, {"cut": written}, [written, cut.constant], states, [cut])
