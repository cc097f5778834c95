"""Grade sheets that Canvas, Moodle and Blackboard import.

A student with no score has no row, since an empty cell could erase a grade that was entered there.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from teachbenders.course.classroom.headings import GradeColumn, assignment_title
from teachbenders.course.classroom.results import Result
from teachbenders.course.classroom.roster import WORKSHEET_COLUMN
from teachbenders.course.classroom.students import Student
from teachbenders.formats.table import as_text, write_plainly
from teachbenders.model.errors import InputError, some

_NEW_COLUMN = "Benders homework"
# The columns of each system's file before the score, and the field of a student that each holds.
_LAYOUTS = {
    "canvas": {
        "Student": "name",
        "ID": "canvas_id",
        "SIS User ID": "student_id",
        "SIS Login ID": "login",
        "Section": "section",
    },
    "moodle": {
        "Full name": "name",
        "ID number": "student_id",
        "Username": "login",
        "Email address": "email",
    },
    "worksheet": {"Identifier": "moodle_id", "Full name": "name", "Email address": "email"},
    "blackboard": {
        "Last Name": "last_name",
        "First Name": "first_name",
        "Username": "login",
        "Student ID": "student_id",
    },
}
# The fields by any one of which each finds a student.
_KEYS = {
    "canvas": ("canvas_id", "student_id", "login"),
    "moodle": ("student_id", "login", "email"),
    "worksheet": ("moodle_id",),
    "blackboard": ("login",),
}


@dataclass(frozen=True)
class Upload:
    """A file to import, and what to tell the user about it."""

    text: str
    advice: str


def grade_column(system: str, columns: Sequence[GradeColumn], named: str | None) -> GradeColumn:
    """The column that is named; or else the roster's only empty one, or if it has none, a new one.

    Raises InputError if that leaves a choice, as a wrong one would overwrite other grades.
    """
    columns = [column for column in columns if column.system == system]
    if columns and columns[0].heading == WORKSHEET_COLUMN:
        return columns[0]
    if named:
        wanted = named.strip().casefold()
        found = [one for one in columns if wanted in (one.heading.casefold(), one.title.casefold())]
        if not found:
            return GradeColumn(system, named.strip(), "")
    elif columns:
        found = [column for column in columns if not column.has_grades]
    else:
        return GradeColumn(system, _NEW_COLUMN, "")
    if len(found) != 1:
        headings = some([f"'{column.heading}'" for column in found or columns], 12)
        raise InputError(
            f"say with --column which column is this homework's: {headings}, or a new."
        )
    return found[0]


def upload(results: Sequence[Result], column: GradeColumn, points: float) -> Upload:
    """The scores, on the scale of the column. Raises InputError if the students have no IDs."""
    students = [result.student for result in results if result.student]
    layout = _layout(column, students)
    worth = column.points or points
    rows = []
    unknown = []
    for result in results:
        if result.score is None:
            continue
        if result.student and _has_key(result.student, layout):
            cells = [_cell(result.student, field) for field in _LAYOUTS[layout].values()]
            score = round(result.score * worth / points, 2)
            rows.append([*cells, f"{score:.2f}"])
        else:
            unknown.append(result.name)
    system = column.system.capitalize()
    if unknown and not rows:
        raise InputError(f"no student has an ID that {system} knows. Give its export as --roster.")

    head = [*_LAYOUTS[layout], column.heading]
    advice = f"{len(rows)} scores for {system}'s column '{column.heading}'."
    if not column.title and not assignment_title(column.system, column.heading):
        advice += " The roster has no such column, so the import may make a new one."
    if layout == "canvas":
        rows.insert(0, ["    Points Possible", "", "", "", "", f"{worth:.2f}"])
    if layout == "worksheet":  # Moodle needs the last column. Left empty, it only adds grades
        head = [*_LAYOUTS[layout], WORKSHEET_COLUMN, "Last modified (grade)"]
        rows = [[*row, ""] for row in rows]
        advice = (
            f"{len(rows)} scores, to upload as the assignment's grading worksheet. To change "
            "earlier grades, allow updating records that were modified more recently."
        )
    if worth != points:
        advice += f" The column is worth {worth:g}, so they are scaled to that from {points:g}."
    if unknown:
        advice += f" Left out, for want of an ID: {some(unknown)}."
    return Upload(write_plainly([head, *rows]), advice)


def _layout(column: GradeColumn, students: Sequence[Student]) -> str:
    """Moodle takes a grading worksheet, or a table for its grade book, with different IDs."""
    if column.system != "moodle":
        return column.system
    has_other_ids = any(_has_key(student, "moodle") for student in students)
    return "moodle" if has_other_ids and column.heading != WORKSHEET_COLUMN else "worksheet"


def _has_key(student: Student, layout: str) -> bool:
    return any(getattr(student, field) for field in _KEYS[layout])


def _cell(student: Student, field: str) -> str:
    """An ID goes in just as it is. A name is kept from being taken for a formula."""
    value: str = getattr(student, field)
    if field == "moodle_id":
        return f"Participant {value}"
    return as_text(value) if field.endswith("name") else value
