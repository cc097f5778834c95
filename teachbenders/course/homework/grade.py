"""One sheet's grade."""

from dataclasses import dataclass, field, replace

from teachbenders.course.homework.exercise import Exercise
from teachbenders.course.homework.mark import FULL_MARKS, Mark
from teachbenders.course.homework.marking import mark_sheet
from teachbenders.course.homework.scheme import Scheme
from teachbenders.course.homework.sheet import Doubt, Sheet
from teachbenders.model.errors import SolverError
from teachbenders.solvers.clock import OutOfTime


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
        """Whether a person must look at the sheet. Its score is then only the least that is due."""
        return bool(self.doubts)

    @property
    def score(self) -> float:
        return round(sum(mark.score for mark in self.marks), 2)

    def withheld(self) -> "Grade":
        """The same grade, without the right answers or the figures that give them away."""
        return replace(self, marks=[replace(mark, answer="") for mark in self.marks])


def grade_sheet(exercise: Exercise, sheet: Sheet, scheme: Scheme, file: str, problem: str) -> Grade:
    """Mark a sheet, which came from `file`, on the exercise in the file `problem`."""
    result = Grade(file, sheet.text("student"), problem, notes=sheet.notes, points=scheme.points)
    if sheet.text("problem") not in ("", problem):
        sheet.notes.append(f"The sheet names {sheet.text('problem')}, and is marked on {problem}.")
    try:
        return replace(result, marks=mark_sheet(exercise, sheet))
    except (SolverError, OutOfTime):
        return replace(result, error=f"{file}: the master cannot be solved with its cuts.")


def fits(exercise: Exercise, sheet: Sheet) -> bool:
    """Whether the sheet is, by and large, a solution of this exercise."""
    marks = [mark for mark in mark_sheet(exercise, sheet) if mark.outcome != "blank"]
    return 2 * sum(mark.outcome == "right" for mark in marks) > len(marks)
