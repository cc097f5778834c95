"""One sheet's grade."""

from contextlib import suppress
from dataclasses import dataclass, field, replace

from teachbenders.course.homework.answers import has_value
from teachbenders.course.homework.exercise import Exercise
from teachbenders.course.homework.mark import FULL_MARKS, Mark
from teachbenders.course.homework.readings import best_reading
from teachbenders.course.homework.scheme import Scheme
from teachbenders.course.homework.sheet import Block, Doubt, Sheet
from teachbenders.course.judging.read_pick import read_pick
from teachbenders.course.judging.remarks import judged_despite_remark
from teachbenders.model.errors import InputError, SolverError
from teachbenders.solvers.clock import OutOfTime

# A sheet fits a problem if so many of its answers are right there, and so large a share of them.
# Fewer could be right by chance on some problem of a large class.
_FEWEST_FITTING = 4
_FITTING_SHARE = 0.7


@dataclass(frozen=True)
class Grade:
    """The marks of one student's sheet, or why it has none."""

    file: str
    student: str = ""
    problem: str = ""
    marks: list[Mark] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    error: str = ""  # why the sheet could not be marked
    doubts: list[Doubt] = field(default_factory=list)  # why it is held for review
    points: float = FULL_MARKS  # what the whole sheet is worth

    @property
    def held(self) -> bool:
        """Whether a person must look at the sheet. Its score is then only provisional."""
        return bool(self.doubts)

    @property
    def score(self) -> float:
        return round(sum(mark.score for mark in self.marks), 2)

    def withheld(self) -> "Grade":
        """The same grade, without the right answers or the figures that give them away."""
        return replace(self, marks=[replace(mark, answer="") for mark in self.marks])


def grade_sheet(exercise: Exercise, sheet: Sheet, scheme: Scheme, file: str, problem: str) -> Grade:
    """Mark a sheet, which came from `file`, on the exercise in the file `problem`."""
    notes = list(sheet.notes)
    if problem and sheet.text("problem") not in ("", problem):
        notes.append(f"The sheet names {sheet.text('problem')}, and is marked on {problem}.")
    if sheet.text("version") and scheme.version not in (None, sheet.version):
        notes.append(f"It says version {sheet.version}, and is marked as {scheme.version}, as set.")
    if not sheet.text("version") and not scheme.version and sheet.version == 1 and exercise.duals:
        notes.append("It states no version, and is marked as version 1, without duals.")
    result = Grade(file, sheet.text("student"), problem, notes=notes, points=scheme.points)
    try:
        reading = best_reading(exercise, sheet, scheme)
    except (SolverError, OutOfTime):
        return replace(result, error=f"{file}: the master cannot be solved with its cuts.")
    doubts = sorted(dict.fromkeys(reading.doubts), key=lambda doubt: doubt.line)
    return replace(result, marks=reading.marks, notes=notes + reading.notes, doubts=doubts)


def fits(exercise: Exercise, sheet: Sheet) -> bool:
    """Whether the sheet is, by and large, a solution of this exercise."""
    if not any(_has_right_value(exercise, block) for block in sheet.iterations[:2]):
        return False  # which is quick to find
    marks = grade_sheet(exercise, sheet, Scheme(), "", "").marks
    answered = [mark for mark in marks if mark.outcome not in ("blank", "repeated", "unread")]
    right = sum(mark.outcome == "right" for mark in answered)
    return right >= max(_FEWEST_FITTING, _FITTING_SHARE * len(answered))


def _has_right_value(exercise: Exercise, block: Block) -> bool:
    """Whether an iteration gives the subproblem's true value at its trial point."""
    algebra = exercise.algebra
    with suppress(InputError, KeyError):
        trial = block.entries["trial"].text
        pick, _ = judged_despite_remark(trial, lambda text: read_pick(text, algebra), bool)
        value = exercise.evaluate(pick.point).value
        return has_value(block.entries["subproblem"], algebra.sign, value)
    return False
