"""The problems that a class was set, and whose each one is."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from teachbenders.course.classroom.download.submissions import PROBLEM_SUFFIXES
from teachbenders.course.classroom.record import RECORD, enrol, read_record
from teachbenders.course.classroom.roster import Roster
from teachbenders.course.classroom.students import Student, with_same_name
from teachbenders.course.homework.exercise import Exercise
from teachbenders.formats.text import Source
from teachbenders.model.errors import InputError, printable
from teachbenders.runs.open import open_job


class ProblemSet:
    """One problem for everybody, or a folder with a problem for each student.

    The students come from the folder's record and from the roster. With neither, each problem's
    name is taken for a student's.
    """

    def __init__(self, place: Path, given: Mapping[str, Any], roster: Roster | None = None) -> None:
        self.given = given  # the options with which a problem is read
        self.is_shared = not place.is_dir()
        self.folder = place / "students" if _problems_in(place / "students") else place
        self.record = _record_beside(self.folder)
        listed = read_record(self.record.parent) if self.record else Roster()
        if roster:
            listed, _ = enrol(listed, roster)
        self.has_roster = bool(listed.students)
        self.grade_columns = listed.grade_columns
        self.warnings = list(listed.notes)
        paths = [place] if self.is_shared else _problems_in(self.folder)
        self.files: dict[str, Path | Source] = {path.name: path for path in paths}
        self._exercises: dict[str, Exercise] = {}
        if self.is_shared:
            self.students = [replace(student, problem=place.name) for student in listed.students]
            self.exercise(place.name)  # a fault in the problem is no student's fault
        else:
            owners = _owners(paths)
            students = listed.students or owners
            self.students = [_with_problem(student, students, owners) for student in students]

    def exercise(self, problem: str) -> Exercise:
        """The exercise in the file of this name. Raises InputError."""
        if problem not in self._exercises:
            if problem not in self.files:
                raise InputError(f"{problem} is missing from {self.folder}.")
            exercise = Exercise(open_job(self.files[problem], self.given))
            if exercise.floor_warning:
                self.warnings.append(exercise.floor_warning)
            self._exercises[problem] = exercise
        return self._exercises[problem]

    def exercise_of(self, student: Student) -> Exercise:
        """The exercise that this student was set. Raises InputError."""
        if not student.problem:
            raise InputError(f"{self.folder} has no problem for {student.name}.")
        return self.exercise(student.problem)

    def owner(self, problem: str) -> str:
        """The name of the student who was set this problem; empty if that is not known."""
        owners = (student.name for student in self.students if student.problem == problem)
        return next(owners, "") if self.has_roster else ""

    def inputs(self) -> list[Path]:
        """The files that must not be written over: all that `generate` wrote."""
        paths = [path for path in self.files.values() if isinstance(path, Path)]
        if self.record:
            stems = {student.stem for student in self.students}
            written = [*self.folder.iterdir(), *(self.record.parent / "keys").glob("*")]
            paths += [self.record, *(path for path in written if path.stem in stems)]
        return paths


def _problems_in(folder: Path) -> list[Path]:
    """The files that may be problems; none if this is no folder."""
    paths = [path for path in sorted(folder.glob("[!.]*")) if path.name != RECORD]
    return [path for path in paths if path.suffix.lower() in PROBLEM_SUFFIXES]


def _owners(paths: Sequence[Path]) -> list[Student]:
    """A student for each problem, named after it. ada-tarvik-2 is a namesake of ada-tarvik."""
    problems = {path.stem: path.name for path in reversed(paths)}  # so the first of a stem counts
    owners = []
    for stem, problem in sorted(problems.items()):
        name = re.sub(r"-\d+$", "", stem)
        owners.append(Student(printable(name if name in problems else stem), stem, problem))
    return owners


def _with_problem(
    student: Student, students: Sequence[Student], owners: Sequence[Student]
) -> Student:
    """If the record does not say: the problem with their stem, or the only one with their name."""
    if student.problem:
        return student
    found = [owner for owner in owners if owner.stem == student.stem]
    if not found and len(with_same_name(Student(student.name), students)) == 1:
        found = with_same_name(student, owners)
    if len(found) != 1:
        return student
    return replace(student, stem=found[0].stem, problem=found[0].problem)


def _record_beside(folder: Path) -> Path | None:
    """The record of the class whose folder of problems this is."""
    record = folder.resolve().parent / RECORD
    if folder.is_dir() and folder.resolve().name == "students" and record.is_file():
        return record
    return None
