"""Marks for a whole download: each sheet on its sender's own problem."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from teachbenders.course.classroom.download.latest import latest_sheet
from teachbenders.course.classroom.download.submissions import Submission, described
from teachbenders.course.classroom.problem_set import ProblemSet
from teachbenders.course.classroom.redrawing import redrawn
from teachbenders.course.classroom.results import Result
from teachbenders.course.classroom.students import Student, with_same_name
from teachbenders.course.homework.grade import Grade, fits, grade_sheet
from teachbenders.course.homework.scheme import Scheme
from teachbenders.course.homework.sheet import Sheet
from teachbenders.formats.documents.read import HAS_PICTURES
from teachbenders.model.errors import InputError, SolverError
from teachbenders.solvers.clock import OutOfTime

# A sheet that earns this share of its points on its own problem is not tried on the others.
_PLAINLY_OWN = 0.9
_IN_PICTURES = "Answers that seem blank may be in its pictures. They must be typed as text."


def check_submission(problems: ProblemSet, submission: Submission, scheme: Scheme) -> Result:
    """Mark one person's latest sheet. A fault goes into the result, and stops no other's."""
    choice = latest_sheet(submission.files)
    sheet = choice.sheet
    remarks = list(choice.notes)
    student = submission.student
    if student is None and problems.is_shared and not problems.has_roster:
        student = submission.sender  # there is no class in which to look for them
    if sheet and submission.sender and not (student or problems.has_roster):
        student = _absent_from_folder(problems, submission.sender, sheet, remarks)
    if student and submission.sender:
        student = _as_sent(student, submission.sender)

    is_stranger = student is None and (problems.has_roster or submission.sender is not None)
    name = _name(problems, submission, student, sheet)
    result = Result(
        Grade(choice.file.label, name, error=choice.error, points=scheme.points),
        student,
        hold=choice.hold,
        stranger=submission.doubt if is_stranger else "",
        is_provisional=is_stranger and submission.sender is not None and not problems.is_shared,
        is_late=choice.is_late,
        remarks=remarks,
    )
    if sheet is None:
        return result
    if student and scheme.version is None:
        scheme = replace(scheme, version=student.sheet_version)
    try:
        problem = _problem(problems, student, sheet)
        grade = grade_sheet(problems.exercise(problem), sheet, scheme, choice.file.label, problem)
    except InputError as error:
        return replace(result, grade=replace(result.grade, error=str(error), notes=sheet.notes))
    result = replace(result, grade=replace(grade, student=name), sheet=sheet)
    if HAS_PICTURES in sheet.notes and any(mark.outcome == "blank" for mark in grade.marks):
        result = replace(result, hold=f"{result.hold} {_IN_PICTURES}".strip())
    if grade.score < _PLAINLY_OWN * grade.points and not problems.is_shared:
        return replace(result, flag=_flag(problems, problem, sheet))
    return result


def missing(problems: ProblemSet, results: Sequence[Result], scheme: Scheme) -> list[Result]:
    """A result for each student who is not known to have sent anything."""
    heard_from = {result.student.stem for result in results if result.student}
    if not problems.has_roster:  # so a student is no more than a problem's name
        marked = [result for result in results if not result.is_provisional]
        heard_from |= {Path(result.grade.problem).stem for result in marked}
    absent = []
    for student in problems.students:
        if student.stem not in heard_from:
            grade = Grade("", student.name, student.problem, points=scheme.points)
            remark = "Sent nothing."
            if any(result.stranger for result in results):
                remark = "Sent nothing, unless it is among the unidentified."
            absent.append(Result(grade, student, remarks=[remark]))
    return absent


def _as_sent(student: Student, sender: Student) -> Student:
    """The student, with the download's IDs where the roster has none. Moodle's are always newer."""
    known = replace(sender, name=student.name).updated(student)
    return replace(known, moodle_id=sender.moodle_id or student.moodle_id)


def _name(
    problems: ProblemSet, submission: Submission, student: Student | None, sheet: Sheet | None
) -> str:
    """The best name for whoever sent this. The sheet's word counts if nothing speaks against it."""
    written = sheet.text("student") if sheet else ""
    sender = submission.sender
    if student and problems.has_roster:
        return student.name
    if sender is None:
        return written
    if student and with_same_name(Student(written), [student, sender]):
        return written
    return sender.name if student and sender.name else described(sender)


def _problem(problems: ProblemSet, student: Student | None, sheet: Sheet) -> str:
    """The student's own problem. Only if it is not known whose sheet it is: the one it names."""
    if problems.is_shared:
        return problems.folder.name
    if student:
        problems.exercise_of(student)
        return student.problem
    if sheet.text("problem") in problems.files:
        return sheet.text("problem")
    raise InputError(
        f"no problem in {problems.folder} has this sheet's name, or the name on its "
        "'problem:' line."
    )


def _flag(problems: ProblemSet, own: str, sheet: Sheet) -> str:
    """Whose problem the sheet fits, if it does not fit its own. The one it names is tried first."""
    if _fits(problems, own, sheet):
        return ""
    for problem in sorted(problems.files, key=lambda name: name != sheet.text("problem")):
        if problem != own and _fits(problems, problem, sheet):
            owner = problems.owner(problem)
            whose = f"{problem}, the problem of {owner}" if owner else problem
            return f"The sheet does not fit {own}, but fits {whose}."
    return ""


def _fits(problems: ProblemSet, problem: str, sheet: Sheet) -> bool:
    try:
        return fits(problems.exercise(problem), sheet)
    except (InputError, SolverError, OutOfTime):  # the folder may hold a table that is no problem
        return False


def _absent_from_folder(
    problems: ProblemSet, sender: Student, sheet: Sheet, remarks: list[str]
) -> Student | None:
    """A sender for whom the folder has no problem, if theirs can be drawn again with certainty.

    The sheet must name a problem after the sender, and fit what the class's seed gives that name.
    """
    problem = sheet.text("problem")
    stem = Path(problem).stem
    student = Student(stem, stem, problem)
    classmates = [path for path in problems.inputs() if path.suffix == Path(problem).suffix]
    if not classmates or problem in problems.files or not with_same_name(sender, [student]):
        return None
    if with_same_name(sender, problems.students) or not (found := redrawn(stem, classmates[0])):
        return None
    problems.files[problem], seed = found
    if not _fits(problems, problem, sheet):
        del problems.files[problem]
        return None
    remarks.append(
        f"{problem} is not in the folder. It was drawn again from seed {seed}, which gives "
        f"{classmates[0].name} exactly, and the sheet fits it."
    )
    return student
