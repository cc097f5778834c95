"""Mixed-integer rounding (MIR) cuts from the master's row on total capacity, Σ_i s_i y_i ≥ D.

The LP meets the demand D with just the part of a last site that it needs, and a plan must pay for
all of that site. No Benders cut can see this, as it is about y being whole, and not about Q.

Let a row  Σ_i a_i z_i ≥ b  have whole z_i ≥ 0, and write f(t) = t − ⌊t⌋. If f(b) > 0, then

    Σ_i (⌊a_i⌋ + min(1, f(a_i) / f(b))) z_i ≥ ⌈b⌉

For example, 10 y_1 + 10 y_2 + 2 y_3 ≥ 14 divided by 10 has b = 1.4, and gives the cut
y_1 + y_2 + ½ y_3 ≥ 2. That removes the LP's point y = (1, 0.4, 0).

Two choices lead from the capacity row to such a row. One is the divisor. The other is which sites
to complement: z_i = 1 − y_i for those, and z_i = y_i for the rest. A few of each are tried, and the
cut that lies furthest from the LP's point is kept.

Source: Marchand and Wolsey, "Aggregation and mixed integer rounding to solve MIPs", 2001.
"""

import numpy as np

from teachbenders.core.cut_rows import CutRows
from teachbenders.model.arrays import Mask, Matrix, Vector
from teachbenders.model.tolerances import (
    CUT_ROUNDING,
    INTEGRALITY,
    MIR_DEMAND_EASING,
    MIR_LEAST_FRACTION,
)

# The sites to complement are those with y above one of these: mostly, fully or at all open.
_THRESHOLDS = (0.5, 1 - INTEGRALITY, INTEGRALITY)
_PARTS = (1, 2, 3)  # a divisor is the capacity of a partly open site, over one of these
_LARGEST_COEFFICIENT = 1000  # that a divisor may leave in the row; beyond it, digits are lost
_LEAST_DEPTH = 0.002  # the distance from the point at which a cut is worth a row of the LP


def rounding_cut(capacity: Vector, demand: float, point: Vector) -> CutRows | None:
    """The cut from  capacity·y ≥ demand  that best removes the point; None if none is found."""
    partly_open = (point > INTEGRALITY) & (point < 1 - INTEGRALITY)
    largest = capacity.max()
    divisors = np.unique(np.append(np.divide.outer(capacity[partly_open], _PARTS), largest))
    divisors = divisors[divisors > largest / _LARGEST_COEFFICIENT]
    eased_demand = demand * (1 - MIR_DEMAND_EASING)
    tried = [_rounded(capacity, eased_demand, divisors, point > least) for least in _THRESHOLDS]
    rows = np.vstack([rows for rows, _ in tried])
    constants = np.concatenate([constants for _, constants in tried])

    lengths = np.linalg.norm(rows, axis=1)
    violations = constants - rows @ point
    depths = np.divide(violations, lengths, out=np.zeros(len(rows)), where=lengths > 0)
    if depths.max(initial=0.0) < _LEAST_DEPTH:
        return None
    deepest = [depths.argmax()]
    return CutRows.of_rows("rounding", point, rows[deepest], constants[deepest])


def _rounded(
    capacity: Vector, demand: float, divisors: Vector, complemented: Mask
) -> tuple[Matrix, Vector]:
    """The cuts  rows @ y ≥ constants:  one for each divisor that leaves b fractional."""
    b = (demand - capacity[complemented].sum()) / divisors
    is_fractional = np.abs(b - np.round(b)) > MIR_LEAST_FRACTION
    b = b[is_fractional]
    a = np.where(complemented, -capacity, capacity) / divisors[is_fractional, None]
    on_z = np.floor(a) + np.minimum(1, (a % 1) / (b % 1)[:, None])

    # Put 1 − y back in the place of each complemented z.
    rows = np.where(complemented, -on_z, on_z)
    constants = np.ceil(b) - on_z[:, complemented].sum(axis=1)
    return rows, constants - CUT_ROUNDING * np.abs(rows).sum(axis=1)
