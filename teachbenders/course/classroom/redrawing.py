"""A student's problem that is missing from a folder with no record, drawn again from its seed.

A problem is named after the seed that it was drawn from, and that is a hash of the class's seed and
the student's stem. So the class's seed can be searched for, and it gives any other student's.
"""

import re
from pathlib import Path
from typing import cast

from teachbenders.course.assignments.assignment import Assignment
from teachbenders.course.assignments.network import Kind
from teachbenders.course.classroom.handing_out import student_seed
from teachbenders.formats.text import Source, read_bytes, source_of
from teachbenders.runs.write import problem_bytes

_DRAWN = re.compile(rb"\b(ufl|cfl)-homework-(\d+)")
# The class's seed is looked for below this.
_SEEDS = 100_000


def redrawn(stem: str, classmates: Path) -> tuple[Source, int] | None:
    """The problem for this stem, and the class's seed, given the problem of a classmate.

    None unless some seed gives the classmate's file, byte for byte.
    """
    data = read_bytes(classmates)
    drawn = _DRAWN.search(data)
    if not drawn:
        return None
    hashed = int(drawn[2])
    seed = next((k for k in range(_SEEDS) if student_seed(k, classmates.stem) == hashed), None)
    if seed is None:
        return None
    assignment = Assignment(cast(Kind, drawn[1].decode()), classmates.suffix)

    def problem(stem: str) -> bytes:
        _, drawn_again = assignment.drawn(student_seed(seed, stem))
        return problem_bytes(drawn_again, classmates.suffix)

    if problem(classmates.stem) != data:
        return None
    return source_of(problem(stem), stem + classmates.suffix), seed
