"""How each student of a class stands, once their sheet is marked."""

from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

from teachbenders.course.classroom.students import Student
from teachbenders.course.homework.feedback import row_notes
from teachbenders.course.homework.grade import Grade
from teachbenders.course.homework.sheet import Sheet

Status: TypeAlias = Literal["marked", "flagged", "held", "unreadable", "unidentified", "missing"]


@dataclass(frozen=True)
class Result:
    """A grade, and what the instructor alone should know about it."""

    grade: Grade
    student: Student | None = None  # whose it is; None unless that is certain
    flag: str = ""  # says whose problem the sheet fits, if not the student's own
    hold: str = ""  # why it is held for review, apart from any lines that are in doubt
    stranger: str = ""  # why it is not certain whose it is
    is_provisional: bool = False  # marked on a problem that may not be the sender's
    is_late: bool = False
    remarks: list[str] = field(default_factory=list)
    sheet: Sheet = field(default_factory=Sheet)  # as it was read

    @property
    def is_held(self) -> bool:
        return not self.grade.error and (self.grade.held or bool(self.hold))

    @property
    def statuses(self) -> list[Status]:
        """All that apply, the gravest first."""
        if not self.grade.file:
            return ["missing"]
        found: list[Status] = []
        if self.stranger:
            found.append("unidentified")
        elif self.grade.error:
            found.append("unreadable")
        if self.is_held:
            found.append("held")
        if self.flag:
            found.append("flagged")
        return found or ["marked"]

    @property
    def score(self) -> float | None:
        """None unless it can go into a grade book."""
        if not self.grade.file or self.grade.error or self.is_held or self.is_provisional:
            return None
        return self.grade.score

    @property
    def name(self) -> str:
        return self.grade.student or self.grade.file

    @property
    def for_student(self) -> Grade:
        """The grade, with all among its notes that the student may know."""
        notes = [*self.remarks, *self.grade.notes]
        if self.hold:
            notes.insert(0, f"Held for review, so the score is provisional. {self.hold}")
        return replace(self.grade, notes=notes)

    @property
    def notes(self) -> str:
        """All that there is to say, on one line."""
        grade = self.grade
        said = [self.flag, self.stranger, self.hold]
        if grade.file and self.score is None and not (grade.error or grade.held):
            said.append(f"Provisional score on {grade.problem}: {grade.score:g}.")
        own = row_notes(grade)
        said += [str(doubt) for doubt in grade.doubts if str(doubt) not in own]
        return " ".join(filter(None, [*said, *self.remarks, own]))
