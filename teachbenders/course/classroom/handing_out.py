"""A problem, a blank sheet and a key for each student on a roster."""

import hashlib
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from teachbenders.course.assignments.assignment import Assignment
from teachbenders.course.classroom.roster import file_stem, read_roster
from teachbenders.formats.files import write_atomically
from teachbenders.formats.text import read_bytes, source_of
from teachbenders.model.errors import InputError


def _unused_stem(name: str, taken: set[str]) -> str:
    """The stem for this name, with -2, -3 and so on if an earlier student has it."""
    stem = file_stem(name)
    if stem not in taken:
        return stem
    return next(f"{stem}-{k}" for k in count(2) if f"{stem}-{k}" not in taken)


def _files(assignment: Assignment, seed: int, names: list[str]) -> Iterator[tuple[str, bytes]]:
    """The path and contents of each file.

    A student's problem depends on the seed and the stem of the name, not on who else is listed.
    """
    taken: set[str] = set()
    for name in names:
        stem = _unused_stem(name, taken)
        taken.add(stem)
        student_seed = int.from_bytes(hashlib.sha256(f"{seed} {stem}".encode()).digest()[:4])
        yield from assignment.files(student_seed, stem, name).items()


def write_class(
    assignment: Assignment, seed: int, roster: Path, folder: Path, encoding: str | None = None
) -> str:
    """Write every student's files, and return what to tell the user.

    A sheet that may have been filled in is never replaced.
    """
    source = source_of(read_bytes(roster), str(roster), encoding)
    names = read_roster(source)
    files = {folder / name: text for name, text in _files(assignment, seed, names)}
    try:
        for path, text in files.items():
            if path.is_symlink() or (path.exists() and path.read_bytes() != text):
                raise InputError(
                    "this file is there already, and differs. Choose a new folder.", file=str(path)
                )
        for path, text in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(path, text)
    except OSError as error:
        raise InputError(f"cannot write there: {error.strerror}.", file=str(folder)) from None
    return "".join(f"! {text}\n" for text in source.warnings) + (
        f"Wrote {len(names)} problems and blank sheets to {folder / 'students'}, "
        f"and their keys to {folder / 'keys'}."
    )
