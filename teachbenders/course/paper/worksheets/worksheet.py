"""Chooses the form of a run's worksheet, and its questions."""

from collections.abc import Sequence

from teachbenders.core.step import Step
from teachbenders.course.paper.sections import Section
from teachbenders.course.paper.worksheets import bounds
from teachbenders.course.paper.worksheets.columns import column_questions
from teachbenders.course.paper.worksheets.general import model_questions
from teachbenders.course.paper.worksheets.location import location_questions
from teachbenders.course.paper.worksheets.loop import is_loop_by_hand, loop_worksheet
from teachbenders.course.paper.worksheets.periods import period_questions
from teachbenders.course.paper.worksheets.question import Question, Worksheet, add_questions
from teachbenders.explain.benders_views import BendersNarrator
from teachbenders.explain.document import Line, Pane, Part
from teachbenders.explain.formulation import legend
from teachbenders.explain.narrator import Narrator
from teachbenders.kinds.facility.cuts.base import FacilityCuts
from teachbenders.kinds.general.cuts.per_block import GeneralCuts
from teachbenders.kinds.multiperiod.cuts import PeriodCuts
from teachbenders.methods.branch_and_price.narrator import ColumnNarrator
from teachbenders.model.arrays import Vector

_NOTHING_TO_ASK = "No step of this run can be done by hand."
_ON_ROUNDING = "The data are printed rounded, so a right answer may differ in its last digits."


def worksheet(narrator: Narrator, steps: Sequence[Step]) -> Worksheet:
    """The worksheet for a run that begins with these steps."""
    if isinstance(narrator, BendersNarrator) and is_loop_by_hand(narrator, steps):
        return loop_worksheet(narrator, steps)
    numbered = list(enumerate(questions_on(narrator, steps), start=1))
    if not numbered:
        return Worksheet([Section("Questions", _NOTHING_TO_ASK)], [])
    answers = [_answer_pane(question, number) for number, question in numbered]
    return Worksheet(
        [question.section(number) for number, question in numbered],
        [Section("Answers to the worksheet", _ON_ROUNDING, answers)],
    )


def questions_on(narrator: Narrator, steps: Sequence[Step]) -> list[Question]:
    """Questions on the subproblem and its cuts, then on the tree, the master and the bounds."""
    chosen: list[Question] = []
    plans = bounds.plans_of(narrator, steps) if isinstance(narrator, BendersNarrator) else []
    if isinstance(narrator, ColumnNarrator):
        chosen = column_questions(narrator, steps)
    elif isinstance(narrator, BendersNarrator):
        chosen = _cut_questions(narrator, steps, plans)
    add_questions(chosen, bounds.node_questions(narrator, steps, chosen))
    if isinstance(narrator, BendersNarrator):
        add_questions(chosen, bounds.master_questions(narrator.algebra, chosen, plans))
        add_questions(chosen, bounds.incumbent_questions(narrator, steps, plans))
    return chosen


def _cut_questions(
    narrator: BendersNarrator, steps: Sequence[Step], plans: Sequence[Vector]
) -> list[Question]:
    family = narrator.algebra.family
    if isinstance(family, FacilityCuts):
        return location_questions(narrator, family, plans)
    if isinstance(family, PeriodCuts):
        return period_questions(narrator, family, steps)
    if isinstance(family, GeneralCuts):
        return model_questions(narrator, family, steps)
    return []


def _answer_pane(question: Question, number: int) -> Pane:
    parts: list[Part] = [legend(list(question.answers.items()))]
    if question.remark:
        parts.append(Line(question.remark, "dim"))
    return Pane(f"Question {number}", parts)
