"""Marks an answer sheet along the student's own path, carrying each slip forward.

The rules say which answers are earned. scoring.py says what each is worth.

1. An iteration has six answers: the trial point, the subproblem's value, the conservative bound,
   the duals, the cut and the optimistic bound. course/judging/ says when each is right. Version 1
   has no duals, nor has a problem whose duals cannot be found by hand.
2. The first trial point is printed on the sheet, and any other plan will do as well. It is counted
   only if it is wrong.
3. There is no fixed key. Each iteration is marked at the student's own trial point, with the
   student's own cuts.
4. A slip costs one mark, once. A later answer that is right given the slip is "carried", and earns
   its mark. In place of a blank or unreadable answer, marking goes on with the one that was due.
5. A repeated iteration neither earns nor costs anything. It is one at a point that was tried
   before, or at a wrongly chosen point that gives only old cuts.
6. The loop ends when the bounds meet, both with the student's slips and without. If the
   conservative bound ends it, no more answers are due. Later iterations are ignored.
7. The optimum is right if it is the true one, within the allowed gap. It is carried if it is the
   student's own conservative bound and the true bounds have met, so a slip that ends the loop too
   soon is not carried. The plan must be an optimal one, and is never carried.

For rule 4, two states of the loop follow the sheet. The *written* state takes the student's answers
at their word, and the *mended* state has each slip put right. An answer is "right" if it is so in
the mended state, and "carried" if it is so only in the written one.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from teachbenders.core.cut import Cut, Evaluation
from teachbenders.core.named_points import objection
from teachbenders.course.homework import cuts
from teachbenders.course.homework.answers import Answers, has_value, number_reader
from teachbenders.course.homework.duals import TypedDuals
from teachbenders.course.homework.exercise import Exercise
from teachbenders.course.homework.mark import Mark
from teachbenders.course.homework.scoring import Stop, Work
from teachbenders.course.homework.sheet import Block, Entry, Sheet
from teachbenders.course.judging import judge_loop
from teachbenders.course.judging.read_pick import Pick, read_pick
from teachbenders.course.judging.verdict import Verdict, same
from teachbenders.methods.classic.steps import ClassicState, Proposal, Visit
from teachbenders.model.arrays import Vector
from teachbenders.model.tolerances import TYPED_CUT_VIOLATION

_NOT_MET = "The bounds have not met yet, so the loop goes on."
_SKIPPED = "A wrong trial point cut the loop short, so this counts as not done."


def mark_sheet(exercise: Exercise, sheet: Sheet, version: int) -> Work:
    """The outcome of each answer that a sheet of this version asks for."""
    marker = _Marker(exercise, version)
    for block in sheet.iterations:
        if marker.loop_ended:
            if "subproblem" in block.entries:
                ended = marker.answers.iteration
                marker.work.notes.append(
                    f"The bounds met in iteration {ended}; later ones are not marked."
                )
            break
        marker.mark_iteration(block)
    marker.list_what_is_not_done()
    marker.mark_final_answers(sheet)
    return marker.work


def _with_cuts(state: ClassicState, evaluation: Evaluation, new: Sequence[Cut]) -> ClassicState:
    visit = Visit(evaluation.trial, evaluation.value, tuple(new))
    return replace(state, visits=state.visits.plus(visit))


class _Marker:
    """Goes down one sheet, keeping the written and the mended state up to date."""

    def __init__(self, exercise: Exercise, version: int) -> None:
        self.exercise = exercise
        self.algebra = exercise.algebra
        self.version = version
        self.answers = Answers(exercise.examples)
        self.work = Work(self.answers.marks, self.answers.doubts)
        self.written = exercise.start
        self.mended = exercise.start
        # The master's latest answer in each of those states.
        self.written_proposal = Proposal(exercise.start.trial, -math.inf)
        self.mended_proposal = self.written_proposal
        self.tried: list[Vector] = []  # the trial points so far
        # The iterations that were still to do when the student first left the master's points.
        self.not_to_be_skipped: list[list[Mark]] = []
        self.done_since = 0  # how many the student has done since then

    @property
    def loop_ended(self) -> bool:
        """Rule 6. After a slip, the written loop may instead be stuck at a point it has tried."""
        if not self._bounds_met(self.mended):
            return False
        stuck = self.written_proposal.trial is None or self._was_tried(self.written_proposal.trial)
        return stuck or self._written_bounds_met(self.written)

    def mark_iteration(self, block: Block) -> None:
        """Mark the next iteration's answers, as far as the loop goes."""
        answers = self.answers
        answers.iteration += 1
        answers.entries = block.entries
        first_mark = len(answers.marks)
        evaluation, is_repeat = self._mark_trial()
        written_value = self._mark_subproblem(evaluation)
        self._mark_conservative(evaluation, written_value)

        has_met = self._bounds_met(self.mended)
        sees_no_end = "cut" in block.entries and not self._written_bounds_met(self.written)
        if evaluation.cuts and (not has_met or sees_no_end):
            without_cut = (self.mended, self.written)
            duals = self._mark_duals(evaluation)
            before_cut = len(answers.marks)
            self._mark_cut(evaluation, written_value - evaluation.value, duals)
            self._mark_optimistic()
            if not is_repeat and not self.loop_ended and self._would_end(*without_cut, evaluation):
                self._add_stop(before_cut, finished=True)

        if is_repeat:
            comment = "This iteration repeats an earlier one."
            answers.marks[first_mark:] = [
                Mark(mark.iteration, mark.item, "repeated", comment, line=mark.line)
                for mark in answers.marks[first_mark:]
            ]
        else:
            self.done_since += 1
        self._add_stop(len(answers.marks), self.loop_ended)
        self._doubt_strays(block, answers.marks[first_mark:])

    def _written_bounds_met(self, written: ClassicState) -> bool:
        """Whether its optimistic bound has reached its own conservative bound, or the true one."""
        best = min(written.conservative, self.mended.conservative)
        return self._bounds_met(replace(written, conservative=best))

    def _add_stop(self, given: int, finished: bool) -> None:
        """Record how the sheet would stand if it had nothing after its first `given` marks."""
        skipped = [mark for marks in self.not_to_be_skipped[self.done_since :] for mark in marks]
        self.work.stops.append(Stop(given, len(self.answers.marks), finished, skipped))

    def _would_end(
        self, mended: ClassicState, written: ClassicState, evaluation: Evaluation
    ) -> bool:
        """Whether the solver's cut, in place of the student's, would have ended the loop."""

        def after_cut(state: ClassicState) -> ClassicState:
            state = _with_cuts(state, evaluation, evaluation.cuts)
            return replace(state, optimistic=judge_loop.best_proposal(self.algebra, state).bound)

        return self._bounds_met(after_cut(mended)) and self._written_bounds_met(after_cut(written))

    def _doubt_strays(self, block: Block, marks: Sequence[Mark]) -> None:
        """A line with no label may be one of the answers that seem to be missing."""
        blank = [mark.item for mark in marks if mark.outcome == "blank"]
        if blank and block.strays:
            self.answers.doubt(blank[0], block.strays[0], "it is not clear which answer this is.")

    def list_what_is_not_done(self) -> None:
        """Add a blank for each answer that the sheet stops short of, or skips."""
        if self.loop_ended:
            rest = self.not_to_be_skipped[self.done_since :]
            comment = _SKIPPED
        else:
            rest = self._iterations_left()
            comment = _NOT_MET
        for k, marks in enumerate(rest, start=self.answers.iteration + 1):
            self.answers.marks += [replace(mark, iteration=k, comment=comment) for mark in marks]
        if not self.loop_ended and not rest:  # only the student's own bounds are still apart
            next_one = self.answers.iteration + 1
            self.answers.marks.append(Mark(next_one, "subproblem", "blank", comment))

    def _iterations_left(self) -> list[list[Mark]]:
        """A blank for each answer of each iteration that the mended state has before it."""
        state = replace(self.mended, trial=self.mended_proposal.trial)
        left = [
            [Mark(0, item, "blank", answer=text) for item, text in answers.items()]
            for answers, _ in self.exercise.continued(state, self.version)
        ]
        if left and not self.tried:
            del left[0][0]  # the first trial point came with the sheet
        return left

    def mark_final_answers(self, sheet: Sheet) -> None:
        """Mark the optimum and the plan (rule 7)."""
        answers = self.answers
        answers.iteration = 0
        answers.entries = sheet.about
        family = self.algebra.family
        end = self.exercise.end
        assert end.incumbent is not None
        truly_met = self._bounds_met(self.mended)
        allowed_gap = self.exercise.options.allowed_gap(end.conservative)

        def is_optimal(total: float) -> bool:
            within_gap = end.optimistic <= total <= end.conservative + allowed_gap
            return within_gap or same(total, end.conservative)

        def judge_plan(pick: Pick) -> Verdict:
            total = family.master_cost(pick.point) + self.exercise.evaluate(pick.point).value
            if is_optimal(total) and not objection(family.master, pick.point):
                return Verdict(True)
            return Verdict(False, "Another plan is better.")

        hint = "It is the conservative bound, once the bounds truly meet."
        answers.mark(
            "optimum",
            self.exercise.value(end.conservative),
            number_reader(self.algebra.sign, math.inf),
            lambda typed: Verdict(is_optimal(typed)),
            lambda typed: Verdict(truly_met and same(typed, self.written.conservative), hint),
        )
        answers.mark("plan", self.exercise.point(end.incumbent), self._read_pick, judge_plan)
        if sheet.iterations:
            self._doubt_strays(sheet.iterations[-1], answers.marks[-2:])

    def _read_pick(self, text: str) -> Pick:
        return read_pick(text, self.algebra)

    def _bounds_met(self, state: ClassicState) -> bool:
        proven = state.proven(self.exercise.options)
        return bool(proven) or same(state.conservative, state.optimistic)

    def _was_tried(self, point: Vector) -> bool:
        return any(all(map(same, point, earlier)) for earlier in self.tried)

    def _mark_trial(self) -> tuple[Evaluation, bool]:
        """Returns the subproblem at the point to go on from, and whether it is a repeat (rule 5).

        That point is the student's, even if it is wrong, or else the master's.
        """
        answers = self.answers
        written_best = self.written_proposal
        mended_best = self.mended_proposal
        due = mended_best.trial if written_best.trial is None else written_best.trial
        assert due is not None
        is_first = not self.tried
        if is_first:  # with no best point to match, any plan will do
            written_best = mended_best = Proposal(None, -math.inf)

        def judge(state: ClassicState, best: Proposal) -> Callable[[Pick], Verdict]:
            return lambda pick: judge_loop.judge_pick(pick, self.algebra, state, best)

        judge_truly = judge(self.mended, mended_best)
        pick = answers.mark(
            "trial",
            self.exercise.point(due),
            self._read_pick,
            judge_truly,
            judge(self.written, written_best),
        )
        point = due if pick is None else pick.point
        if answers.outcome == "wrong" and self._is_miscopied(point, due):
            point = due
        evaluation = self.exercise.evaluate(point)
        is_astray = answers.outcome != "right" and not judge_truly(Pick(point, {}, None)).right
        if is_first:
            self._note_first_trial(point, due)

        is_repeat = (is_astray or self._was_tried(point)) and self._gives_old_cuts(evaluation)
        if is_astray and not is_repeat and not self.not_to_be_skipped:
            room = len(self.exercise.key) - self.done_since
            self.not_to_be_skipped = self._iterations_left()[: max(room, 0)]
            self.done_since = 0
        self.tried.append(point)
        return evaluation, is_repeat

    def _is_miscopied(self, point: Vector, due: Vector) -> bool:
        """Whether the subproblem's value on the sheet is that at the due point, and not at this."""
        entry = self.answers.entries.get("subproblem", Entry())
        at_due = has_value(entry, self.algebra.sign, self.exercise.evaluate(due).value)
        return at_due and not has_value(
            entry, self.algebra.sign, self.exercise.evaluate(point).value
        )

    def _note_first_trial(self, point: Vector, printed: Vector) -> None:
        """Rule 2."""
        answers = self.answers
        if not all(map(same, point, printed)):
            self.work.notes.append(
                f"It starts at {self.exercise.point(point)}, and the key at "
                f"{self.exercise.point(printed)}."
            )
            if answers.odd_remark:  # so the point may not be the one that was meant
                answers.doubt("trial", answers.entries["trial"], "only part of it can be read.")
        if answers.outcome not in ("wrong", "unread"):
            answers.marks.pop()

    def _gives_old_cuts(self, evaluation: Evaluation) -> bool:
        """Whether the mended master already knows all that the subproblem says at this point."""
        trial = evaluation.trial
        if evaluation.verdict == "infeasible":
            return any(
                cut.estimate is None and cut.at(trial) > TYPED_CUT_VIOLATION
                for cut in self.mended.cuts
            )
        estimate = float(self.mended.estimates_at(self.algebra.family, trial).sum())
        total = self.algebra.family.master_cost(trial) + evaluation.value
        is_no_better = total >= self.mended.conservative or same(total, self.mended.conservative)
        return same(estimate, evaluation.value) and is_no_better

    def _mark_subproblem(self, evaluation: Evaluation) -> float:
        """Returns the value to go on from: the student's, or else the true one."""
        true_value = evaluation.value
        typed = self.answers.mark(
            "subproblem",
            "infeasible" if true_value == math.inf else self.exercise.value(true_value),
            number_reader(self.algebra.sign, math.inf),
            lambda typed: judge_loop.judge_subproblem_value(
                typed, true_value, evaluation.trial, self.algebra
            ),
        )
        return true_value if typed is None else typed

    def _mark_conservative(self, evaluation: Evaluation, written_value: float) -> None:
        """Mark the conservative bound, and move it in both states."""
        plan = evaluation.trial
        master_cost = self.algebra.family.master_cost(plan)
        true_value = evaluation.value
        if objection(self.algebra.family.master, plan):  # only a real plan gives a bound
            true_value = written_value = math.inf

        def judge(state: ClassicState, value: float) -> Callable[[float], Verdict]:
            return lambda typed: judge_loop.judge_conservative(
                self.algebra, typed, state.conservative, master_cost, value, state.optimistic
            )

        def with_bound(state: ClassicState, bound: float) -> ClassicState:
            incumbent = plan if bound < state.conservative else state.incumbent
            return replace(state, conservative=bound, incumbent=incumbent)

        true_bound = min(self.mended.conservative, master_cost + true_value)
        carried_bound = min(self.written.conservative, master_cost + written_value)
        typed = self.answers.mark(
            "conservative",
            self.exercise.value(carried_bound),
            number_reader(self.algebra.sign, math.inf, self.written.conservative),
            judge(self.mended, true_value),
            judge(self.written, written_value),
        )
        self.mended = with_bound(self.mended, true_bound)
        self.written = with_bound(self.written, carried_bound if typed is None else typed)

    def _mark_duals(self, evaluation: Evaluation) -> TypedDuals | None:
        """Returns the student's duals, if they are asked for and can be read."""
        question = self.exercise.duals if self.version > 1 else None
        right_answer = question.answer(evaluation) if question else ""
        if question is None or not right_answer:
            return None
        return self.answers.mark(
            "duals",
            right_answer,
            lambda text: question.judge(text, evaluation),
            lambda typed: typed.verdict,
        )

    def _mark_cut(
        self, evaluation: Evaluation, value_error: float, duals: TypedDuals | None
    ) -> None:
        """Mark the cut, and add it to both states. The mended one takes only a right cut.

        It is carried if it follows from wrong duals, or is off by just the subproblem's error.
        """

        def judge_carried(typed: cuts.TypedCuts) -> Verdict:
            if duals is not None and cuts.follows_from(typed, duals.cut):
                return Verdict(True)
            if cuts.is_off_by(typed, value_error, self.algebra, evaluation, self.written):
                return Verdict(True)
            return typed.verdict

        typed = self.answers.mark(
            "cut",
            cuts.written_cuts(evaluation.cuts, self.algebra),
            lambda text: cuts.judge_cuts(text, self.algebra, evaluation, self.written),
            lambda typed: typed.verdict,
            judge_carried,
        )
        written_cuts = evaluation.cuts if typed is None else typed.cuts
        mended_cuts = written_cuts if self.answers.outcome == "right" else evaluation.cuts
        self.written = _with_cuts(self.written, evaluation, written_cuts)
        self.mended = _with_cuts(self.mended, evaluation, mended_cuts)

    def _mark_optimistic(self) -> None:
        """Solve the master in both states, and mark the optimistic bound.

        Nothing is worked out from this bound, so neither state takes the number that was typed.
        """
        before = self.written.optimistic
        self.mended_proposal = judge_loop.best_proposal(self.algebra, self.mended)
        if self.written.cuts == self.mended.cuts:
            self.written_proposal = self.mended_proposal
        else:
            self.written_proposal = judge_loop.best_proposal(self.algebra, self.written)
        carried_bound = self.written_proposal.bound
        true_bound = self.mended_proposal.bound

        def judge(state: ClassicState, best: Proposal) -> Callable[[float], Verdict]:
            master_cost = 0.0 if best.trial is None else self.algebra.family.master_cost(best.trial)
            return lambda typed: judge_loop.judge_optimistic(
                self.algebra, typed, best.bound, master_cost, state.conservative
            )

        self.answers.mark(
            "optimistic",
            self.exercise.value(carried_bound),
            number_reader(self.algebra.sign, -math.inf, before),
            judge(self.mended, self.mended_proposal),
            judge(self.written, self.written_proposal),
        )
        self.mended = replace(self.mended, optimistic=true_bound)
        if self.answers.outcome == "right":  # then the slip, if any, was not carried on
            self.written = replace(self.written, optimistic=true_bound)
        else:
            self.written = replace(self.written, optimistic=carried_bound)
