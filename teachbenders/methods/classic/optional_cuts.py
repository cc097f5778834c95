"""Cuts that are made ahead of the classic loop, which can do without them."""

from teachbenders.core.cut import Cut
from teachbenders.core.family import CutFamily
from teachbenders.model.arrays import Vector
from teachbenders.model.errors import SolverError
from teachbenders.solvers.clock import Clock


def optional_cuts(family: CutFamily, point: Vector, clock: Clock) -> tuple[Cut, ...]:
    """The cuts at a point, or none if the subproblem fails there."""
    try:
        return family.evaluate(point, clock).cuts
    except SolverError:
        return ()
