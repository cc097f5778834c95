"""The questions that practice asks before it shows a step, and how each is judged.

    before a step that           the question                      right is
    comes first after the start  what is the dual subproblem?      see judge_dual_model.py
    solves the subproblem        is it feasible?                   the run's yes or no
                                 what is its value?                see verdict.py
                                 what are its duals, or a ray?     see judge_duals.py
    adds a cut                   what is the cut?                  see judge_cut.py
    solves the master            what will it pick?                see judge_loop.py
    finds a bound                which one moves, and to what?     see judge_loop.py
    may bring the bounds close   can the loop stop?                the run's yes or no
    closes a node or branches    can the node be closed?           the run's yes or no
    adds one customer's UFL cut  which site is critical?           any that costs the same as it

Each comes before the first step that would give its answer away. One that cannot be done by hand is
left out. The questions themselves are written in asking/.
"""

import math
from dataclasses import replace
from functools import partial

from teachbenders.core.step import Finished, Step
from teachbenders.course.judging.asking import master
from teachbenders.course.judging.asking.dual import dual_questions
from teachbenders.course.judging.asking.facility import FacilityTutor
from teachbenders.course.judging.asking.question import Question
from teachbenders.course.judging.asking.subproblem import OwnDuals, SubproblemQuestions
from teachbenders.course.judging.remarks import judged_despite_remark
from teachbenders.course.judging.verdict import Verdict
from teachbenders.explain.algebra import Algebra
from teachbenders.explain.benders_views import BendersNarrator
from teachbenders.explain.narrator import Narrator
from teachbenders.methods.branch_and_cut.steps import CutsAdded
from teachbenders.methods.classic.steps import (
    BoundUpdated,
    CutAdded,
    MasterSolved,
    Started,
    SubproblemSolved,
)
from teachbenders.methods.tree.steps import IncumbentFound, NodeStep, TreeStarted

# The answers that may have a remark after them, as on an answer sheet: numbers, and the others.
_NUMBER_TOPICS = ("value", "conservative bound", "optimistic bound")
_REMARKED_TOPICS = (*_NUMBER_TOPICS, "duals", "ray", "cut", "pick")


def questions(
    narrator: Narrator, before: Step, step: Step, own_duals: OwnDuals | None = None
) -> list[Question]:
    """What to ask, in order, while `before` is on show and `step` is not.

    Pass the same `own_duals`, at first empty, for every step of a run.
    """
    if isinstance(step, NodeStep):
        return master.closing_question(step, narrator.context.options)
    if not isinstance(narrator, BendersNarrator):
        return []

    def judge(question: Question, text: str) -> Verdict:
        is_number = question.topic in _NUMBER_TOPICS
        with narrator.spare_lock:  # a pane may be solving the same subproblem
            if question.topic not in _REMARKED_TOPICS:
                return question.judge(text)
            return judged_despite_remark(text, question.judge, lambda one: one.right, is_number)[0]

    algebra = Algebra(narrator.spare_family, narrator.algebra.sign)
    subproblem = SubproblemQuestions(algebra, {} if own_duals is None else own_duals)
    asked = _benders_questions(narrator, subproblem, before, step)
    is_fresh_start = isinstance(before, Started | TreeStarted) and not before.state.iteration
    if is_fresh_start and not isinstance(step, Finished):
        asked = dual_questions(algebra) + asked
    return [replace(question, judge=partial(judge, question)) for question in asked]


def _benders_questions(
    narrator: BendersNarrator, subproblem: SubproblemQuestions, before: Step, step: Step
) -> list[Question]:
    """The questions on a subproblem, a cut, the master or a bound. Other steps have none."""
    algebra = subproblem.algebra
    options = narrator.context.options
    match step:
        case SubproblemSolved(evaluation=evaluation):
            return [
                *subproblem.feasibility(evaluation),
                *subproblem.value(evaluation),
                *subproblem.duals(evaluation),
            ]
        case CutAdded(evaluation=evaluation):
            trial = evaluation.trial
            asked = [master.conservative_question(algebra, before, step, trial, evaluation.value)]
            if evaluation.cuts:
                asked += subproblem.cut(evaluation.cuts[0], trial)
            if step.state.conservative < step.previous and math.isfinite(step.state.optimistic):
                asked.append(master.stop_question(step.state, options))
            return asked
        case MasterSolved():
            return master.pick_question(algebra, step) + master.optimistic_question(algebra, step)
        case BoundUpdated() if step.state.conservative > -math.inf:
            return [master.stop_question(step.state, options)]
        case IncumbentFound() if step.state.incumbent is not None:
            plan = step.state.incumbent
            value = step.state.conservative - algebra.family.master_cost(plan)
            return [master.conservative_question(algebra, before, step, plan, value)]
        case CutsAdded() if step.batch.source == "subproblem":
            return _tree_cut_questions(narrator, subproblem, step)
    return []


def _tree_cut_questions(
    narrator: BendersNarrator, subproblem: SubproblemQuestions, step: CutsAdded
) -> list[Question]:
    """The questions on a cut of branch-and-cut. Only a round's first cut is asked for in full."""
    tutor = subproblem.tutor
    point = step.batch.point
    cut = step.batch.cut(step.shown)
    if cut is None:
        return []
    is_first = step.shown == 0
    is_multi_cut = len(subproblem.algebra.family.estimates) > 1

    # One customer's UFL cut is easy at any point. Its price is the cost of its critical site.
    is_ufl = isinstance(tutor, FacilityTutor) and tutor.problem.kind == "ufl"
    if is_ufl and is_multi_cut and cut.estimate is not None:
        assert isinstance(tutor, FacilityTutor)
        asked = tutor.critical_site_question(cut.estimate, point)
        return asked + subproblem.cut(cut, point) if is_first else asked

    if not step.whole or not is_first:
        return []
    asked = []
    if tutor.solvable:
        evaluation = narrator.evaluated(point)
        if not is_multi_cut:  # the tree's solver, being warm, may have found other duals
            evaluation = replace(evaluation, cuts=(cut,))
        asked = subproblem.duals(evaluation)
    return asked + subproblem.cut(cut, point)
