"""Marks for a folder of sheets, and their table."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from teachbenders.course.homework.exercise import Exercise
from teachbenders.course.homework.feedback import row_notes
from teachbenders.course.homework.grade import Grade, grade_sheet
from teachbenders.course.homework.mark import FULL_MARKS
from teachbenders.course.homework.scheme import Scheme
from teachbenders.course.homework.sheet import Sheet, read_sheet
from teachbenders.explain.document import Part, Row, Table
from teachbenders.formats.table import write_table
from teachbenders.formats.text import read_source
from teachbenders.model.errors import InputError, printable

PROBLEM_SUFFIXES = (".mps", ".lp", ".json", ".csv", ".gz")


def sheets_in(folder: Path) -> list[Path]:
    """Every file in the folder that is neither a problem nor hidden."""
    files = (path for path in sorted(folder.iterdir()) if path.is_file())
    found = [p for p in files if p.suffix.lower() not in PROBLEM_SUFFIXES and p.name[0] != "."]
    if not found:
        raise InputError("there is no answer sheet in this folder.", file=str(folder))
    return found


def problem_for(folder: Path, path: Path, sheet: Sheet) -> Path:
    """In a folder of problems: the one named like the sheet, or else the one that it names."""
    problems = [p for p in sorted(folder.iterdir()) if p.suffix.lower() in PROBLEM_SUFFIXES]
    named_like_sheet = [p for p in problems if p.stem == path.stem]
    named_on_sheet = [p for p in problems if p.name == sheet.text("problem")]
    if found := named_like_sheet or named_on_sheet:
        return found[0]
    raise InputError(
        f"no problem in {folder} has this sheet's name, or the name on its 'problem:' line."
    )


def grade(path: Path, exercise_for: Callable[[Path, Sheet], tuple[str, Exercise]]) -> Grade:
    """Mark the sheet at `path`. `exercise_for` gives its problem's name, and the exercise.

    A sheet that cannot be marked gets the reason, so that it does not stop the others.
    """
    result = Grade(printable(path.name))
    try:
        sheet = read_sheet(read_source(path))
        result = replace(result, student=sheet.text("student"), notes=sheet.notes)
        problem, exercise = exercise_for(path, sheet)
    except InputError as error:
        return replace(result, error=str(error))
    return grade_sheet(exercise, sheet, Scheme(), result.file, problem)


def grade_rows(results: list[Grade]) -> list[list[object]]:
    """The table of a class: its headings, and then a row for each sheet."""
    rows: list[list[object]] = [["student", "file", "problem", "score", "max_score", "notes"]]
    for result in results:
        score = "" if result.error else result.score
        rows.append(
            [result.student, result.file, result.problem, score, FULL_MARKS, row_notes(result)]
        )
    return rows


def summary(results: list[Grade]) -> list[Part]:
    """The table of a class for the terminal, with fewer columns."""
    head, *rows = (
        [str(cell).removesuffix(".0") for cell in (student, file, score, notes)]
        for student, file, _, score, _, notes in grade_rows(results)
    )
    return [Table(head, "llrl", [Row(row) for row in rows])]


def grades_csv(results: list[Grade]) -> str:
    """The table of a class as CSV."""
    return "\ufeff" + write_table(grade_rows(results))  # the mark tells Excel that it is UTF-8
