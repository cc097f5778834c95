"""The results of a class as a table: for a spreadsheet, and for the terminal."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from teachbenders.course.classroom.results import Result, Status
from teachbenders.course.classroom.students import Student
from teachbenders.explain.document import Line, Part, Row, Table
from teachbenders.formats.table import write_table

_COLUMNS = (
    "student", "file", "problem", "score", "max_score", "notes",
    "status", "late", "student_id", "login", "email",
)  # fmt: skip
# The heading over the students of each status but "marked", in the order in which they are shown.
_HEADINGS: dict[Status, str] = {
    "missing": "Sent nothing",
    "unreadable": "Unreadable, so no score",
    "unidentified": "Sender not identified, so in no file for import",
    "flagged": "Flagged, and marked on their own problem",
    "held": "Held for review, so no score",
}


def grades_csv(results: Sequence[Result]) -> str:
    """A row for each result, as CSV."""
    rows: list[Sequence[object]] = [_COLUMNS]
    for result in results:
        grade = result.grade
        student = result.student or Student()
        score = "" if result.score is None else result.score
        row = [grade.student, grade.file, grade.problem, score, grade.points, result.notes]
        row += [", ".join(result.statuses), "late" if result.is_late else ""]
        rows.append([*row, student.student_id, student.login, student.email])
    return "\ufeff" + write_table(rows)  # the mark tells Excel that it is UTF-8


def tally(results: Sequence[Result]) -> str:
    """How many results have each status, like '37 marked, 1 held'."""
    counts = Counter(status for result in results for status in result.statuses)
    statuses: list[Status] = ["marked", *reversed(_HEADINGS)]
    return ", ".join(f"{counts[status]} {status}" for status in statuses if counts[status])


def overview(results: Sequence[Result]) -> list[Part]:
    """The scores, and then all that needs the instructor, which so stays on the screen."""
    names = Counter(result.name for result in results)

    def who(result: Result) -> str:
        is_certain = result.student or result.stranger or not result.grade.student
        if is_certain and names[result.name] == 1:
            return result.name
        stem = result.student.stem if result.student else ""
        return f"{result.name} ({stem or result.grade.file})"

    rows = [
        Row(
            [who(result), "" if result.score is None else f"{result.score:g}", _in_brief(result)],
            "" if result.statuses == ["marked"] else "bad",
        )
        for result in results
        if result.grade.file
    ]
    parts: list[Part] = [Table(["student", "score", "notes"], "lrl", rows)]
    for status, heading in _HEADINGS.items():
        concerned = [result for result in results if status in result.statuses]
        if not concerned:
            continue
        parts += [Line(), Line(f"{heading} ({len(concerned)})", "head")]
        if status == "missing":
            parts.append(Line("; ".join(map(who, concerned))))
        else:
            for result in concerned:
                parts += [Line(f"• {who(result)}: {' '.join(_reasons(result, status))}")]
    return [*parts, Line(), Line(f"{tally(results)}.", "new")]


def _in_brief(result: Result) -> str:
    """The status, or for a sheet that is simply marked, where it lost marks."""
    said = ["Late."] if result.is_late else []
    if result.statuses == ["marked"]:
        marks = [replace(mark, comment=mark.slip or mark.comment) for mark in result.grade.marks]
        notes = replace(result, grade=replace(result.grade, marks=marks)).notes
        return " ".join([*said, notes]).strip()
    return " ".join([", ".join(result.statuses).upper() + ": see below.", *said])


def _reasons(result: Result, status: Status) -> Iterator[str]:
    grade = result.grade
    if status == "flagged":
        yield result.flag
    if status == "unidentified":
        yield result.stranger
        if result.is_provisional:
            yield "A --roster with the IDs that the download uses may settle it."
    if status == "held":
        yield f"Provisional score {grade.score:g}, in {grade.file}."
        yield from filter(None, [result.hold, *map(str, grade.doubts)])
    if grade.error:
        yield grade.error.partition("\n")[0]
        yield from result.remarks
