"""The two states of the loop that follow a sheet, so that a slip can be carried.

The *written* state takes the student's answers at their word, and the *mended* state has each slip
put right. An answer is "right" if it is so in the mended state, and "carried" if it is so only in
the written one.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from teachbenders.core.cut import Cut, Evaluation
from teachbenders.course.homework.exercise import Exercise
from teachbenders.course.judging.judge_loop import best_proposal
from teachbenders.course.judging.verdict import same
from teachbenders.methods.classic.steps import ClassicState, Proposal, Visit
from teachbenders.model.arrays import Vector
from teachbenders.model.tolerances import TYPED_CUT_VIOLATION


@dataclass(frozen=True, eq=False)
class TwoStates:
    """Both states, and the master's latest answer in each. A method returns the next pair."""

    exercise: Exercise
    written: ClassicState
    mended: ClassicState
    written_best: Proposal
    mended_best: Proposal

    @staticmethod
    def at_start(exercise: Exercise) -> "TwoStates":
        first = Proposal(exercise.start.trial, -math.inf)
        return TwoStates(exercise, exercise.start, exercise.start, first, first)

    @property
    def due(self) -> Vector:
        """The next trial point: the written master's, if that has one."""
        trial = self.written_best.trial
        due = self.mended_best.trial if trial is None else trial
        assert due is not None
        return due

    @property
    def truly_met(self) -> bool:
        """Whether the bounds have met in the mended state."""
        return self.exercise.bounds_met(self.mended)

    @property
    def met_as_written(self) -> bool:
        """Whether the written optimistic bound has reached either conservative one."""
        best = min(self.written.conservative, self.mended.conservative)
        return self.exercise.bounds_met(replace(self.written, conservative=best))

    @property
    def ended(self) -> bool:
        return self.truly_met and self.met_as_written

    def knows(self, evaluation: Evaluation) -> bool:
        """Whether the mended state has nothing to learn from the subproblem at this point."""
        family = self.exercise.algebra.family
        trial = evaluation.trial
        if evaluation.verdict == "infeasible":
            heights = (cut.at(trial) for cut in self.mended.cuts if cut.estimate is None)
            return any(height > TYPED_CUT_VIOLATION for height in heights)
        estimate = float(self.mended.estimates_at(family, trial).sum())
        total = family.master_cost(trial) + evaluation.value
        incumbent = self.mended.conservative
        return same(estimate, evaluation.value) and (total >= incumbent or same(total, incumbent))

    def with_conservative(self, plan: Vector, written: float, mended: float) -> "TwoStates":
        """After this plan has been tried, with these conservative bounds."""

        def moved(state: ClassicState, bound: float) -> ClassicState:
            incumbent = plan if bound < state.conservative else state.incumbent
            return replace(state, conservative=bound, incumbent=incumbent)

        return replace(
            self, written=moved(self.written, written), mended=moved(self.mended, mended)
        )

    def with_cuts(
        self, evaluation: Evaluation, written_cuts: Sequence[Cut], mended_cuts: Sequence[Cut]
    ) -> "TwoStates":
        """After these cuts are added, and each master is solved for its optimistic bound."""

        def with_visit(state: ClassicState, cuts: Sequence[Cut]) -> ClassicState:
            visit = Visit(evaluation.trial, evaluation.value, tuple(cuts))
            return replace(state, visits=state.visits.plus(visit))

        algebra = self.exercise.algebra
        written = with_visit(self.written, written_cuts)
        mended = with_visit(self.mended, mended_cuts)
        mended_best = best_proposal(algebra, mended)
        written_best = mended_best
        if written.cuts != mended.cuts:
            written_best = best_proposal(algebra, written)
        return TwoStates(
            self.exercise,
            replace(written, optimistic=written_best.bound),
            replace(mended, optimistic=mended_best.bound),
            written_best,
            mended_best,
        )

    def with_solvers(self, evaluation: Evaluation) -> "TwoStates":
        """After the solver's own cuts are added to both."""
        return self.with_cuts(evaluation, evaluation.cuts, evaluation.cuts)

    def with_true_optimistic(self) -> "TwoStates":
        """After the student has written the true optimistic bound, whatever their cuts give."""
        return replace(self, written=replace(self.written, optimistic=self.mended.optimistic))
