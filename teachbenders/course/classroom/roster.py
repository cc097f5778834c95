"""The students on a roster, as Canvas, Moodle, Blackboard or Gradescope exports it, or a list."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from teachbenders.course.classroom.headings import (
    GradeColumn,
    assignment_title,
    field_columns,
    name_columns,
    stem_columns,
)
from teachbenders.course.classroom.students import Student, file_stem, unused_stem
from teachbenders.formats.archive import ZIP_START
from teachbenders.formats.table import TableRow, read_table
from teachbenders.formats.text import Source, read_bytes, source_of
from teachbenders.formats.workbook import workbook_source
from teachbenders.model.errors import some

# A longer roster is refused.
_MOST_STUDENTS = 5000
# The headings are looked for in this many rows, as a title may come before them.
_HEADING_ROWS = 10
# The heading under which a Moodle assignment's grading worksheet takes its grades.
WORKSHEET_COLUMN = "Grade"

_STAFF = re.compile(
    r"instructor|teach|\bta\b|\btaenrollment|reader|grader|marker|tutor|professor|lecturer|staff"
    r"|designer|builder|facilitator|observer|manager|admin|trainer",
    re.IGNORECASE,
)
_TEST_NAME = re.compile(r"student, test|test student|.*_previewuser\b.*", re.IGNORECASE)
_SUMS = ("total", "sum", "average", "mean")  # rows that a spreadsheet adds
_TITLE = re.compile(r"[\d#:]")  # what no name has
_SHORTENED_NUMBER = re.compile(r"\d[.,]\d+E\+\d+", re.IGNORECASE)  # such as 2.02E+08


@dataclass(frozen=True)
class Roster:
    """The students of a class, and the columns of its grade book."""

    students: list[Student] = field(default_factory=list)
    grade_columns: list[GradeColumn] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # what the user should know of its reading


@dataclass(frozen=True)
class _Table:
    headings: list[str]  # none, for a plain list
    rows: list[TableRow]  # under them
    # The columns from which a student's stem is made; none if it is made from the name. Which they
    # are must not change between releases, or a seed would give a class other problems.
    stem_columns: list[int]


def read_roster(path: Path, encoding: str | None = None) -> Roster:
    """Each student's name, stem and IDs. Raises InputError."""
    data = read_bytes(path)
    if data.startswith(ZIP_START):
        source = workbook_source(data, str(path))
    else:
        source = source_of(data, str(path), encoding)
    table = _table(source)
    headings = table.headings
    rows = table.rows
    students, left_out = _students(source, table)
    if not 0 < len(students) <= _MOST_STUDENTS:
        raise source.error(
            f"a roster has from 1 to {_MOST_STUDENTS:,} students; this has {len(students):,}."
        )
    notes = [
        f"{warning} If they are wrong, start again with an --encoding such as cp1250 or gbk."
        for warning in source.warnings
    ]
    if left_out:
        notes.append(f"Left out: {'; '.join(left_out)}.")
    odd = [row.cells[0] for row in _above_list(rows) if not _TITLE.search(row.cells[0])]
    if odd and not headings:
        notes.append(f"Taken for a student, though it may be a title: {some(odd)}.")
    if headings[-1:] == ["Groups"] and "role" not in field_columns(headings):
        notes.append("Moodle's list of participants gives no roles, so any staff on it are kept.")
    if spoilt := [one.name for one in students if _SHORTENED_NUMBER.fullmatch(one.student_id)]:
        notes.append(f"A spreadsheet has rounded the IDs of {some(spoilt)}. Export them again.")
    return Roster(students, list(_grade_columns(headings, rows)), notes)


def _table(source: Source) -> _Table:
    rows, delimiter = read_table(source)
    top = range(min(len(rows), _HEADING_ROWS))
    if found := [k for k in top if stem_columns(rows[k].cells)]:
        headings = rows[found[0]].cells
        stem = stem_columns(headings) if len(headings) > 1 else []
        return _Table(headings, rows[found[0] + 1 :], stem)
    starts_with_one_cell = not rows or len(rows[0].cells) == 1
    stem = [0] if starts_with_one_cell else []
    if found := [k for k in top if name_columns(field_columns(rows[k].cells))]:
        return _Table(rows[found[0]].cells, rows[found[0] + 1 :], stem)
    if not starts_with_one_cell and not _is_last_first(source, rows, delimiter):
        raise source.error("with several columns, head the one for names 'name'.", rows[0].line)
    return _Table([], rows, stem)


def _is_last_first(source: Source, rows: Sequence[TableRow], delimiter: str) -> bool:
    """Whether each line is a name like 'Tarvik, Ada', and not a row with unknown headings."""
    is_typed = ", " in source.lines[rows[0].line - 1] or not source.file.lower().endswith(".csv")
    has_only_names = not any(re.search(r"[\d@]", cell) for row in rows for cell in row.cells)
    return delimiter == "," and is_typed and has_only_names


def _students(source: Source, table: _Table) -> tuple[list[Student], list[str]]:
    """The students, and each row that is left out, with the reason."""
    columns = field_columns(table.headings)
    students = []
    left_out = []
    stems: set[str] = set()
    seen: set[Student] = set()
    above_list = [] if table.headings else _above_list(table.rows)
    for row in table.rows:
        details = {field: _detail(row, k) for field, k in columns.items()}
        name = _name(table.headings, columns, row)
        if not any(map(str.isalnum, name)):
            if details.get("canvas_id") != "":  # in Canvas's export, only that row has no ID
                raise source.error("this row has no name.", row.line)
            left_out.append("the row of posting policies")
            continue
        role = details.pop("role", "")
        participant = re.fullmatch(r"\D+(\d+)", details.get("moodle_id", ""))
        details |= {"name": name, "moodle_id": participant[1] if participant else ""}
        student = Student(sheet_version=None, **details)
        for_stem = " ".join(_cell(row, k) for k in table.stem_columns) or name
        stem = unused_stem(file_stem(for_stem), stems)
        stems.add(stem)  # even of a row that is left out, so that no namesake's stem depends on it
        if _TITLE.search(name) and row in above_list:
            left_out.append(f"{name} (a title)")
        elif reason := _why_left_out(student, role, seen):
            left_out.append(f"{name} ({reason})")
        else:
            seen.add(replace(student, section=""))
            students.append(replace(student, stem=stem))
    return students, left_out


def _above_list(rows: Sequence[TableRow]) -> Sequence[TableRow]:
    """The first lines with no comma, if all of the others, and most, are like 'Tarvik, Ada'."""
    first = next((k for k, row in enumerate(rows) if len(row.cells) > 1), len(rows))
    is_list = 2 * first < len(rows) and all(len(row.cells) > 1 for row in rows[first:])
    return rows[:first] if is_list else []


def _name(headings: Sequence[str], columns: dict[str, int], row: TableRow) -> str:
    if len(headings) <= 1:  # so a comma is part of the name
        name = ", ".join(row.cells)
    else:
        name = " ".join(_cell(row, k) for k in name_columns(columns))
    return unicodedata.normalize("NFC", " ".join(name.split()))


def _cell(row: TableRow, column: int) -> str:
    return row.cells[column] if column < len(row.cells) else ""


def _detail(row: TableRow, column: int) -> str:
    """A cell, without what a spreadsheet adds to an ID, as in ="007", '007 and 5001.0."""
    return re.sub(r"""^="(.*)"$|^'(\d+)$|^(\d+)\.0+$""", r"\1\2\3", _cell(row, column))


def _why_left_out(student: Student, role: str, seen: set[Student]) -> str:
    """Empty for a real student who has not been listed before."""
    # Sum is a name too, so such a row must lack the IDs that the others have.
    is_sum = student.name.lower() in _SUMS and not student.ids and any(one.ids for one in seen)
    if student.name.lower() == "points possible" or is_sum:
        return "not a person"
    # In any language, Canvas's test student has 40 hexadecimal digits for a login.
    has_test_login = re.fullmatch("[0-9a-f]{40}", student.login) and not student.student_id
    if has_test_login or _TEST_NAME.fullmatch(student.name) or _TEST_NAME.fullmatch(student.login):
        return "a test student"
    if _STAFF.search(role) and not re.search(r"(^|[,;] ?)student($|[,;])", role, re.IGNORECASE):
        return role
    if student.ids and replace(student, section="") in seen:
        return "listed twice"
    return ""


def _grade_columns(headings: Sequence[str], rows: Sequence[TableRow]) -> Iterator[GradeColumn]:
    """The columns of assignments, each with what it is worth."""
    lower = [heading.lower() for heading in headings]
    if "identifier" in lower and "maximum grade" in lower:
        points = _number(_cell(rows[0], lower.index("maximum grade")))
        yield GradeColumn("moodle", WORKSHEET_COLUMN, WORKSHEET_COLUMN, points)
        return
    is_canvas = "canvas_id" in field_columns(headings)
    worths = [row for row in rows if "points possible" in map(str.lower, row.cells)]
    people = [row for row in rows if row not in worths]
    for system in ["canvas"] if is_canvas else ["moodle", "blackboard"]:
        for k, heading in enumerate(headings):
            if title := assignment_title(system, heading):
                worth = _cell(worths[0], k) if worths else heading.partition(" [")[2]
                has_grades = any(_number(_cell(row, k)) is not None for row in people)
                if "read only" not in worth:
                    yield GradeColumn(system, heading, title, _number(worth), has_grades)


def _number(text: str) -> float | None:
    """The first number in the text, with a decimal point or comma: 100.00, 100,00 or 1,000.00."""
    found = re.search(r"(\d[\d.,]*?)(?:[.,](\d{1,2}))?(?![\d.,])", text)
    if not found:
        return None
    return float(re.sub("[.,]", "", found[1]) + "." + (found[2] or "0"))
