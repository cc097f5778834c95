"""Finds a big-M coefficient in a cut: one that is larger than any basic duals could make it.

In UFL, with only F2 open at a cost of 29, the cut  Q ≥ 29 − 999 F1 − 999 F3  is valid and tight,
and can be written down without a thought for the duals. It is also weak. Benders decomposition
makes its cuts from extreme points of the dual, which is what the simplex method returns.

If each block's dual is small, its extreme points can be listed. The slope of a cut is a sum of one
slope from each block, so each coefficient lies between the sum of the blocks' least and the sum of
their greatest. No extreme point gives a coefficient outside that range.
"""

from functools import lru_cache

import numpy as np

from teachbenders.core.cut import Cut
from teachbenders.core.family import CutFamily
from teachbenders.course.judging.verdict import leeway
from teachbenders.kinds.facility.cuts.base import FacilityCuts
from teachbenders.kinds.facility.whole_model import compact
from teachbenders.kinds.general.cuts.per_block import GeneralCuts
from teachbenders.kinds.general.dual import BlockDual
from teachbenders.model.arrays import Matrix
from teachbenders.model.split import split

# The extreme points are listed only for a subproblem with at most this many columns.
_MOST_COLUMNS = 100


def big_m_column(family: CutFamily, cut: Cut) -> int | None:
    """A column whose coefficient in this optimality cut no extreme point gives, if one is found."""
    ranges = _slope_ranges(family)
    if ranges is None or cut.estimate is None:
        return None
    least, greatest = ranges
    if len(family.estimates) > 1:
        if len(family.estimates) != len(least):
            return None
        least = least[[cut.estimate]]
        greatest = greatest[[cut.estimate]]
    nearest = np.clip(cut.slope, least.sum(axis=0), greatest.sum(axis=0))
    too_large = np.flatnonzero(np.abs(cut.slope) > np.abs(nearest) + leeway(cut.slope))
    return int(too_large[0]) if len(too_large) else None


@lru_cache(maxsize=2)  # a sheet may be marked with a single cut, and with several
def _slope_ranges(family: CutFamily) -> tuple[Matrix, Matrix] | None:
    """The least and the greatest slopes, by block and master column. None if they are not known."""
    if isinstance(family, GeneralCuts):
        parts = family.split
    elif isinstance(family, FacilityCuts) and family.problem.cost.size <= _MOST_COLUMNS:
        parts = split(compact(family.problem))
    else:
        return None
    model = parts.model
    _, columns = parts.subproblem_shape
    if not model.is_linear or columns > _MOST_COLUMNS:
        return None
    whole = model.program()
    least = []
    greatest = []
    for block in parts.blocks:
        dual = BlockDual(parts, whole, block)
        found = dual.generators
        if found is None or not found.points or found.lines:
            return None
        slopes = [dual.cut(np.array(point, dtype=float), 0).slope for point in found.points]
        least.append(np.min(slopes, axis=0))
        greatest.append(np.max(slopes, axis=0))
    return np.array(least), np.array(greatest)
