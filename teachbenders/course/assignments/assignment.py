"""One piece of homework, and the files that each student gets for it."""

from dataclasses import dataclass

from teachbenders.course.assignments.by_hand import by_hand, homework
from teachbenders.course.homework.exercise import Exercise
from teachbenders.course.homework.sheet import VERSION
from teachbenders.kinds.facility.model import Facility, FacilityKind
from teachbenders.model.model import Problem
from teachbenders.runs.open import open_job
from teachbenders.runs.write import problem_bytes


def in_form(problem: Facility, suffix: str) -> Problem:
    """The problem for a file with this suffix: as tables of data, or else as a whole model."""
    return problem if suffix in (".json", ".csv") else by_hand(problem)


@dataclass(frozen=True)
class Assignment:
    """What a class is set. Each student's problem is drawn from a seed of their own."""

    kind: FacilityKind
    suffix: str  # of the problem's file
    sheet_version: int = VERSION

    def files(self, seed: int, stem: str, student: str) -> dict[str, bytes]:
        """One student's files, by their paths in the class's folder."""
        problem = in_form(homework(self.kind, seed), self.suffix)
        exercise = Exercise(open_job(problem, {}))
        file = stem + self.suffix
        version = self.sheet_version
        return {
            f"students/{file}": problem_bytes(problem, self.suffix),
            f"students/{stem}.txt": exercise.sheet(file, student, True, version).encode(),
            f"keys/{stem}.txt": exercise.sheet(file, student, False, version).encode(),
        }
