"""Marks each sort of answer on a sheet, in both states of the loop, and moves those states on.

course/judging/ says when an answer is right. In place of one that is blank or unreadable, the loop
goes on with the one that was due.
"""

import math
from collections.abc import Callable

import numpy as np

from teachbenders.core.cut import Evaluation
from teachbenders.core.named_points import objection
from teachbenders.course.homework import cuts
from teachbenders.course.homework.answers import Answers, has_value, number_reader
from teachbenders.course.homework.duals import TypedDuals
from teachbenders.course.homework.exercise import Exercise
from teachbenders.course.homework.sheet import Entry
from teachbenders.course.homework.two_states import TwoStates
from teachbenders.course.judging import judge_loop
from teachbenders.course.judging.read_pick import Pick, read_pick
from teachbenders.course.judging.verdict import Verdict, forgiven, leeway, same
from teachbenders.methods.classic.steps import ClassicState, Proposal
from teachbenders.model.arrays import Vector

_ONLY_PRICES = "They are no extreme point of the dual, and the cut is not made from them."
# With no best point to match, any plan will do.
_ANY_PLAN = Proposal(None, -math.inf)


class Examiner:
    """Each method marks one answer, and adds its mark to `answers`."""

    def __init__(self, exercise: Exercise) -> None:
        self.exercise = exercise
        self.algebra = exercise.algebra
        self.answers = Answers(exercise.examples)
        self.states = TwoStates.at_start(exercise)

    def _read_pick(self, text: str) -> Pick:
        return read_pick(text, self.algebra)

    def mark_trial(self, is_first: bool) -> tuple[Evaluation, bool]:
        """The subproblem at the point to go on from, and whether the mended master may pick that.

        It is the student's point, even if that is wrong. But it is the due one if the subproblem's
        value shows that it was only rounded, or miscopied.
        """
        answers = self.answers
        states = self.states

        def judge(state: ClassicState, best: Proposal) -> Callable[[Pick], Verdict]:
            def judge_pick(pick: Pick) -> Verdict:
                if best.trial is not None and judge_loop.is_rounded(
                    pick.point, best.trial, self.algebra
                ):
                    slip = judge_loop.wrong_estimate(pick, best.trial, self.algebra, state)
                    return slip or Verdict(True)
                to_match = _ANY_PLAN if is_first else best
                return judge_loop.judge_pick(pick, self.algebra, state, to_match)

            return judge_pick

        judge_truly = judge(states.mended, states.mended_best)
        pick = answers.mark(
            "trial",
            self.exercise.point(states.due),
            self._read_pick,
            judge_truly,
            judge(states.written, states.written_best),
        )
        point = states.due if pick is None else pick.point
        meant = [states.due] if answers.outcome == "wrong" else []
        for best in (states.mended_best, states.written_best):
            if best.trial is not None and judge_loop.is_rounded(point, best.trial, self.algebra):
                meant.append(best.trial)
        for other in meant:
            if (
                (other != point).any()
                and self._has_value_at(other)
                and not self._has_value_at(point)
            ):
                point = other
        is_masters = answers.outcome == "right" or judge_truly(Pick(point, {}, None)).right
        return self.exercise.evaluate(point), is_masters

    def _has_value_at(self, point: Vector) -> bool:
        """Whether the subproblem's value on the sheet is the true one at this point."""
        entry = self.answers.entries.get("subproblem", Entry())
        return has_value(entry, self.algebra.sign, self.exercise.evaluate(point).value)

    def mark_subproblem(self, evaluation: Evaluation) -> float:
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

    def mark_conservative(self, evaluation: Evaluation, written_value: float) -> None:
        """Mark the conservative bound, and move it in both states."""
        states = self.states
        plan = evaluation.trial
        master_cost = self.algebra.family.master_cost(plan)
        true_value = evaluation.value
        if objection(self.algebra.family.master, plan):  # only a real plan gives a bound
            true_value = written_value = math.inf

        def judge(state: ClassicState, value: float) -> Callable[[float], Verdict]:
            return lambda typed: judge_loop.judge_conservative(
                self.algebra, typed, state.conservative, master_cost, value, state.optimistic
            )

        true_bound = min(states.mended.conservative, master_cost + true_value)
        carried_bound = min(states.written.conservative, master_cost + written_value)
        typed = self.answers.mark(
            "conservative",
            self.exercise.value(carried_bound),
            number_reader(self.algebra.sign, math.inf, states.written.conservative),
            judge(states.mended, true_value),
            judge(states.written, written_value),
        )
        written_bound = carried_bound if typed is None else typed
        self.states = states.with_conservative(plan, written_bound, true_bound)

    def mark_duals(self, evaluation: Evaluation, written_value: float) -> TypedDuals | None:
        """Returns the student's duals, if the problem asks for any and they can be read.

        They are carried if their objective is the student's own, wrong, value of the subproblem.
        """
        question = self.exercise.duals
        right_answer = question.answer(evaluation) if question else ""
        if question is None or not right_answer:
            return None

        def judge(typed: TypedDuals) -> Verdict:
            if typed.verdict.right and typed.needs_cut:
                text = self.answers.entries.get("cut", Entry()).text
                if not cuts.gives(text, typed.cut, self.algebra):
                    return Verdict(False, _ONLY_PRICES)
            return typed.verdict

        def judge_carried(typed: TypedDuals) -> Verdict:
            is_slip = evaluation.verdict == "feasible" and not same(written_value, evaluation.value)
            if is_slip and same(typed.cut.at(evaluation.trial), written_value):
                return Verdict(True)
            return judge(typed)

        return self.answers.mark(
            "duals",
            right_answer,
            lambda text: question.judge(text, evaluation),
            judge,
            judge_carried,
        )

    def mark_cut(
        self, evaluation: Evaluation, written_value: float, duals: TypedDuals | None
    ) -> None:
        """Mark the cut, and add it to both states. The mended one takes only a right cut.

        It is carried if it follows from wrong duals, or is off by just the subproblem's error.
        """
        written = self.states.written

        def judge_carried(typed: cuts.TypedCuts) -> Verdict:
            if typed.is_reversed:
                return typed.verdict
            if duals is not None and cuts.add_up_to(typed.cuts, duals.cut):
                return Verdict(True)
            error = written_value - evaluation.value
            if cuts.is_off_by(typed, error, self.algebra, evaluation, written):
                return Verdict(True)
            return typed.verdict

        typed = self.answers.mark(
            "cut",
            cuts.written_cuts(evaluation.cuts, self.algebra),
            lambda text: cuts.judge_cuts(text, self.algebra, evaluation, written),
            lambda typed: typed.verdict,
            judge_carried,
        )
        written_cuts = evaluation.cuts if typed is None else typed.cuts
        mended_cuts = evaluation.cuts
        if self.answers.outcome == "right":
            mended_cuts = tuple(cuts.unrounded(cut, evaluation) for cut in written_cuts)
        self.states = self.states.with_cuts(evaluation, written_cuts, mended_cuts)

    def mark_optimistic(self, before: float) -> None:
        """Mark the optimistic bound, which was `before` until the latest cut.

        Nothing is worked out from this bound, so neither state takes the number that was typed.
        """
        states = self.states

        def judge(state: ClassicState, best: Proposal) -> Callable[[float], Verdict]:
            master_cost = 0.0 if best.trial is None else self.algebra.family.master_cost(best.trial)
            margin = self._rounding_of(best, state)
            return lambda typed: judge_loop.judge_optimistic(
                self.algebra,
                forgiven(typed, best.bound, margin),
                best.bound,
                master_cost,
                state.conservative,
            )

        self.answers.mark(
            "optimistic",
            self.exercise.value(states.written_best.bound),
            number_reader(self.algebra.sign, -math.inf, before),
            judge(states.mended, states.mended_best),
            judge(states.written, states.written_best),
        )
        if self.answers.outcome == "right":  # then the slip, if any, was not carried on
            self.states = states.with_true_optimistic()

    def _rounding_of(self, best: Proposal, state: ClassicState) -> float:
        """How far the master's value may be off, if it is worked out from its rounded point."""
        if best.trial is None:
            return 0.0
        cost = self.algebra.family.master.program.cost
        slopes = [cut.slope for cut in state.cuts if cut.estimate is not None]
        steepest = np.abs([cost, *(cost + slope for slope in slopes)]).max(axis=0)
        is_fractional = best.trial != np.round(best.trial)
        return float(steepest @ np.where(is_fractional, leeway(best.trial), 0.0))

    def mark_optimum(self) -> None:
        """It is carried if it is the student's own conservative bound, and the bounds truly met."""
        states = self.states
        hint = "It is the conservative bound, once the bounds truly meet."

        def judge_carried(typed: float) -> Verdict:
            return Verdict(states.truly_met and same(typed, states.written.conservative), hint)

        self.answers.mark(
            "optimum",
            self.exercise.value(self.exercise.end.conservative),
            number_reader(self.algebra.sign, math.inf),
            lambda typed: Verdict(self._is_optimal(typed)),
            judge_carried,
        )

    def mark_plan(self) -> None:
        """It must be an optimal one, and is never carried."""
        family = self.algebra.family
        best = self.exercise.end.incumbent
        assert best is not None

        def judge(pick: Pick) -> Verdict:
            total = family.master_cost(pick.point) + self.exercise.evaluate(pick.point).value
            if self._is_optimal(total) and not objection(family.master, pick.point):
                return Verdict(True)
            return Verdict(False, "Another plan is better.")

        self.answers.mark("plan", self.exercise.point(best), self._read_pick, judge)

    def _is_optimal(self, total: float) -> bool:
        """Whether this is the true optimum, within the allowed gap."""
        end = self.exercise.end
        highest = end.conservative + self.exercise.options.allowed_gap(end.conservative)
        return end.optimistic <= total <= highest or same(total, end.conservative)
