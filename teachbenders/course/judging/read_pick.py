"""A typed point of the master, which may give Q's value too: 'y=28/11, Q=0', or '(28/11, 0)'.

Q may have any of its names in estimate_names.py. So z is either Q or the whole objective.
"""

from dataclasses import dataclass

from teachbenders.core.named_points import named_point
from teachbenders.course.judging.column_names import other_spellings
from teachbenders.course.judging.estimate_names import estimate_names
from teachbenders.course.judging.parse_point import typed_point
from teachbenders.explain.algebra import Algebra
from teachbenders.model.arrays import Vector
from teachbenders.model.errors import InputError


@dataclass(frozen=True, eq=False)
class Pick:
    """A point, and what the student says of the master there, as a minimisation."""

    point: Vector  # a value for each of the master's columns
    estimates: dict[int, float]  # by the estimate's number
    z: float | None


def read_pick(text: str, algebra: Algebra) -> Pick:
    """What the text says. Raises InputError if it is no point of this master."""
    spellings = other_spellings(text, algebra)
    try:
        values = typed_point(text, algebra.names, spellings)
    except InputError as without_estimates:
        try:  # a list may go on to the estimates
            values = typed_point(text, [*algebra.names, *algebra.family.estimates], spellings)
        except InputError:
            raise without_estimates from None

    estimate_of = {name.lower(): k for name, k in estimate_names(text, algebra).items()}
    columns = {}
    estimates = {}
    z = None
    for name, value in values.items():
        if name in algebra.names or name.lower() not in estimate_of:
            columns[name] = value
        elif (estimate := estimate_of[name.lower()]) is None or name.lower() == "z":
            z = algebra.sign * value
        elif estimate in estimates:
            raise InputError(f"{algebra.estimates[estimate]} is given twice.")
        else:
            estimates[estimate] = algebra.sign * value
    return Pick(named_point(algebra.family.master, columns), estimates, z)
