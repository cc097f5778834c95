"""A problem, a blank sheet and a key for each student on a roster, and the record of them."""

import hashlib
from dataclasses import replace
from pathlib import Path

from teachbenders.course.assignments.assignment import Assignment
from teachbenders.course.classroom.record import RECORD, enrol, read_record, record_text
from teachbenders.course.classroom.roster import read_roster
from teachbenders.formats.files import refuse_overwriting, refuse_unnamable, write_atomically
from teachbenders.model.errors import InputError


def student_seed(seed: int, stem: str) -> int:
    """A student's problem depends on the class's seed and their stem, not on who else is listed."""
    return int.from_bytes(hashlib.sha256(f"{seed} {stem}".encode()).digest()[:4])


def write_class(
    assignment: Assignment, seed: int, roster: Path, folder: Path, encoding: str | None = None
) -> str:
    """Write every student's files, and return what to tell the user.

    A sheet that may have been filled in is never replaced.
    """
    refuse_overwriting(folder / RECORD, [roster])
    recorded = read_record(folder)
    enrolled, listed = enrol(recorded, read_roster(roster, encoding))
    files: dict[Path, bytes] = {}
    students = []
    for student in enrolled.students:
        if student.stem in listed:
            drawn = assignment.files(student_seed(seed, student.stem), student.stem, student.name)
            files |= {folder / name: text for name, text in drawn.items()}
            problem = student.stem + assignment.suffix
            student = replace(student, problem=problem, sheet_version=assignment.sheet_version)
        students.append(student)
    _write_new(files, folder)
    write_atomically(folder / RECORD, record_text(replace(enrolled, students=students)))

    lines = [f"! {note}" for note in enrolled.notes]
    with_them = "solutions with a slip" if assignment.slip else "blank sheets"
    lines.append(
        f"Wrote {len(listed)} problems and {with_them} to {folder / 'students'}, "
        f"and their keys to {folder / 'keys'}."
    )
    if recorded.students:
        added = students[len(recorded.students) :]
        new = ", ".join(f"{student.name} ({student.stem})" for student in added)
        lines.append(f"New to the class: {new or 'nobody'}.")
    lines.append(f"{folder / RECORD} records who got which. Keep it, and do not hand it out.")
    return "\n".join(lines)


def _write_new(files: dict[Path, bytes], folder: Path) -> None:
    """Write all of the files, or none if that would change one that is there."""
    try:
        for path, text in files.items():
            refuse_unnamable(path)
            if path.is_symlink() or (path.exists() and path.read_bytes() != text):
                cause = "this file is there already, and differs. Choose a new folder."
                if path.suffix == ".txt" and b"\nversion: 1\n" not in text:
                    cause += " Or if it is a blank sheet of version 1, add --sheet-version 1."
                raise InputError(cause, file=str(path))
        for path, text in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(path, text)
    except OSError as error:
        raise InputError(f"cannot write there: {error.strerror}.", file=str(folder)) from None
