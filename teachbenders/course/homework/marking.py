"""Marks an answer sheet along the student's own path, carrying each slip forward.

These rules say which answers are due. examiner.py marks each, and scoring.py says what it is worth.

1. An iteration has six answers: the trial point, the subproblem's value, the conservative bound,
   the duals, the cut and the optimistic bound. Version 1 has no duals, nor has a problem whose
   duals cannot be found by hand.
2. The first trial point is printed on the sheet, and any other plan will do as well. It is counted
   only if it is wrong.
3. There is no fixed key. Each iteration is marked at the student's own trial point, with the
   student's own cuts.
4. A slip costs one mark, once. A later answer that is right given the slip is "carried", and earns
   its mark (two_states.py).
5. A repeated iteration earns nothing. It is one that tells the master nothing new, at a point that
   was tried before or that the master would not pick.
6. The loop ends when the bounds meet, both with the student's slips and without. If the
   conservative bound ends it, no more answers are due. Later iterations are ignored.
7. If the sheet stops too soon, the answers still needed are blank. So are those of the iterations
   that the student skipped, by going to a point that the master would not pick.
"""

from collections.abc import Sequence
from dataclasses import replace

from teachbenders.core.cut import Evaluation
from teachbenders.course.homework.answers import UNCLEAR
from teachbenders.course.homework.examiner import Examiner
from teachbenders.course.homework.exercise import Exercise
from teachbenders.course.homework.mark import Mark
from teachbenders.course.homework.scoring import Stop, Work
from teachbenders.course.homework.sheet import Block, Sheet
from teachbenders.course.judging.verdict import same
from teachbenders.model.arrays import Vector

_NOT_MET = "The bounds have not met yet, so the loop goes on."
_SKIPPED = "A slip cut the loop short, so this counts as not done."


def mark_sheet(exercise: Exercise, sheet: Sheet, version: int) -> Work:
    """The outcome of each answer that a sheet of this version asks for."""
    marker = _Marker(exercise, version)
    for k, block in enumerate(sheet.iterations):
        if marker.examiner.states.ended:
            if "subproblem" in block.entries:
                note = f"The bounds met in iteration {k}; later ones are not marked."
                marker.work.notes.append(note)
            break
        marker.mark_iteration(block)
    marker.list_what_is_not_done()
    marker.mark_final_answers(sheet)
    return marker.work


class _Marker:
    """Goes down one sheet, iteration by iteration."""

    def __init__(self, exercise: Exercise, version: int) -> None:
        self.exercise = exercise
        self.version = version
        self.examiner = Examiner(exercise)
        self.answers = self.examiner.answers
        self.marks = self.answers.marks
        self.work = Work(self.marks, self.answers.doubts)
        self.tried: list[Vector] = []  # the trial points so far
        self.done = 0  # how many iterations were no repeats
        # Once the student leaves the master's points: the iterations that were still to do, less
        # one for each that has been done since.
        self.owed: list[list[Mark]] | None = None

    def mark_iteration(self, block: Block) -> None:
        """Mark the next iteration's answers, as far as the loop goes."""
        examiner = self.examiner
        self.answers.iteration += 1
        self.answers.entries = block.entries
        first_mark = len(self.marks)
        evaluation, is_repeat = self._mark_trial()
        written_value = examiner.mark_subproblem(evaluation)
        examiner.mark_conservative(evaluation, written_value)

        before = examiner.states
        has_cut = "cut" in block.entries
        goes_on = not before.truly_met or (has_cut and not before.met_as_written)
        if goes_on and evaluation.cuts:
            self._mark_cut_and_master(evaluation, written_value, is_repeat)

        if is_repeat:
            self._void(first_mark, evaluation.trial)
        self.tried.append(evaluation.trial)
        self._add_stop(len(self.marks), examiner.states.ended)
        self._doubt_strays(block, self.marks[first_mark:])

    def _mark_cut_and_master(
        self, evaluation: Evaluation, written_value: float, is_repeat: bool
    ) -> None:
        examiner = self.examiner
        before = examiner.states
        first_mark = len(self.marks)
        duals = examiner.mark_duals(evaluation, written_value) if self.version > 1 else None
        marks_before_cut = len(self.marks)
        examiner.mark_cut(evaluation, written_value, duals)
        examiner.mark_optimistic(before.written.optimistic)
        if before.met_as_written:
            self.marks[first_mark:] = [
                replace(mark, comment=_SKIPPED) if mark.outcome == "blank" else mark
                for mark in self.marks[first_mark:]
            ]
        # With the cut left blank, the solver's would have been used, and may have ended the loop.
        if not is_repeat and not examiner.states.ended and before.with_solvers(evaluation).ended:
            self._add_stop(marks_before_cut, finished=True)

    def _mark_trial(self) -> tuple[Evaluation, bool]:
        """Returns the subproblem at the trial point, and whether the iteration is a repeat."""
        is_first = not self.tried
        evaluation, is_masters = self.examiner.mark_trial(is_first)
        if is_first:
            self._note_first_trial(evaluation.trial)
        elif not is_masters or self._was_tried(evaluation.trial):
            if self.examiner.states.knows(evaluation):
                return evaluation, True
            if not is_masters and self.owed is None:
                left_in_key = max(len(self.exercise.key) - self.done, 0)
                self.owed = self._iterations_left()[:left_in_key]
        self.done += 1
        if self.owed:
            self.owed.pop()
        return evaluation, False

    def _note_first_trial(self, point: Vector) -> None:
        """Rule 2."""
        answers = self.answers
        printed = self.examiner.states.due
        if not all(map(same, point, printed)):
            written = self.exercise.point
            self.work.notes.append(f"It starts at {written(point)}, not at {written(printed)}.")
            if answers.odd_remark:  # so the point may not be the one that was meant
                answers.doubt("trial", answers.entries["trial"], "only part of it can be read.")
        if answers.outcome not in ("wrong", "unread"):
            self.marks.pop()

    def _was_tried(self, point: Vector) -> bool:
        return any(all(map(same, point, earlier)) for earlier in self.tried)

    def _void(self, first_mark: int, trial: Vector) -> None:
        """Rule 5, for the marks from this one on."""
        comment = "This point was tried before."
        if not self._was_tried(trial):
            comment = "This point tells the master nothing new."
            if self.marks[first_mark].outcome == "wrong":
                first_mark += 1  # choosing it is still a slip
        self.marks[first_mark:] = [
            Mark(mark.iteration, mark.item, "repeated", comment, line=mark.line)
            for mark in self.marks[first_mark:]
        ]

    def _add_stop(self, given: int, finished: bool) -> None:
        """Record how the sheet would stand if it had nothing after its first `given` marks."""
        skipped = [mark for marks in self.owed or [] for mark in marks]
        self.work.stops.append(Stop(given, len(self.marks), finished, skipped))

    def _doubt_strays(self, block: Block, marks: Sequence[Mark]) -> None:
        """A line with no label may be one of the answers that seem to be missing."""
        blank = [mark.item for mark in marks if mark.outcome == "blank"]
        if blank and block.strays:
            self.answers.doubt(blank[0], block.strays[0], UNCLEAR)

    def list_what_is_not_done(self) -> None:
        """Rule 7."""
        if self.examiner.states.ended:
            rest = self.owed or []
            comment = _SKIPPED
        else:
            # If no iteration is left, it is only the student's own bounds that are still apart.
            rest = self._iterations_left() or [[Mark(0, "subproblem", "blank")]]
            comment = _SKIPPED if self.examiner.states.met_as_written else _NOT_MET
        for k, marks in enumerate(rest, start=self.answers.iteration + 1):
            self.marks += [replace(mark, iteration=k, comment=comment) for mark in marks]

    def _iterations_left(self) -> list[list[Mark]]:
        """A blank for each answer of each iteration that the mended state has before it."""
        states = self.examiner.states
        state = replace(states.mended, trial=states.mended_best.trial)
        left = [
            [
                Mark(0, item, "blank", answer=f"A right answer: {text}")
                for item, text in answers.items()
            ]
            for answers, _ in self.exercise.continued(state, self.version)
        ]
        if left and not self.tried:
            del left[0][0]  # the first trial point came with the sheet
        return left

    def mark_final_answers(self, sheet: Sheet) -> None:
        """Mark the optimum and the plan."""
        self.answers.iteration = 0
        self.answers.entries = sheet.about
        self.examiner.mark_optimum()
        self.examiner.mark_plan()
        if sheet.iterations:
            self._doubt_strays(sheet.iterations[-1], self.marks[-2:])
