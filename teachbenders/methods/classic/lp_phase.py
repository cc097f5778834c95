"""The LP phase: Benders decomposition of the LP relaxation, before the first integer master.

A cut made at a fractional point is valid for the integer problem too, and an LP master is quick to
solve. The LP's value is also an optimistic bound.

The LP's point x* leaps from corner to corner, so the phase uses in-out stabilisation. It keeps an
inner point, at first the core point, and in each round

    inner ← (inner + x*) / 2,   and the cuts are made at   λ x* + (1 − λ) inner

Here λ, the pull, is a share between 0 and 1. It doubles whenever those cuts do not cut off the LP's
solution, and jumps to 1 when the bound stalls. With λ = 1 this is Kelley's cutting-plane method,
and the phase ends once that finds no cut or stalls too.

Sources: for the phase, McDaniel and Devine, "A modified Benders' partitioning algorithm for mixed
integer programming", 1977. For in-out, Ben-Ameur and Neto, "Acceleration of cutting-plane and
column generation algorithms: Applications to network design", 2007. This variant of it is adapted
from Fischetti, Ljubić and Sinnl, "Benders decomposition without separability: A computational study
for capacitated facility location problems", 2016.
"""

import math
from collections.abc import Sequence

from teachbenders.core.cut import Cut
from teachbenders.core.cut_rows import CutRows
from teachbenders.core.family import CutFamily
from teachbenders.methods.branch_and_cut.root_loop import IN_OUT_WEIGHT
from teachbenders.methods.classic.optional_cuts import optional_cuts
from teachbenders.methods.master.held_cuts import HeldCuts
from teachbenders.methods.master.relaxation import Relaxation
from teachbenders.model.tolerances import LP_PHASE_STALL
from teachbenders.solvers.clock import Clock

_MOST_ROUNDS = 300  # of solving the LP and adding cuts
_PATIENCE = 5  # rounds in a row that the bound may stall, or that a cut may be slack and be kept


def lp_phase(
    family: CutFamily, known_cuts: Sequence[Cut], purge: bool, clock: Clock
) -> tuple[list[Cut], float]:
    """Cut the master's LP, starting with `known_cuts`. Returns the new cuts and the LP's bound.

    With `purge`, cuts that were slack in the last few rounds are left out.
    """
    program = family.master.program
    inner = family.core_point()
    lp = Relaxation(family, HeldCuts(), clock)
    lp.add(CutRows.of_cuts(inner, known_cuts))
    pull = IN_OUT_WEIGHT
    stalls = 0
    bound = -math.inf
    new_cuts: list[Cut] = []
    for _ in range(_MOST_ROUNDS):
        relaxed = lp.solve(program.lower, program.upper)
        if math.isfinite(bound) and relaxed.bound - bound <= LP_PHASE_STALL * abs(bound):
            stalls += 1
        else:
            stalls = 0
        bound = relaxed.bound
        if bound == math.inf or (stalls >= _PATIENCE and pull == 1):
            break
        if stalls >= _PATIENCE:
            pull = 1.0
            stalls = 0

        inner = (inner + relaxed.point) / 2
        point = pull * relaxed.point + (1 - pull) * inner
        cuts = CutRows.of_cuts(point, optional_cuts(family, point, clock))
        violated = lp.worth_adding(cuts, relaxed.solution)
        if not violated:
            if pull == 1:
                break
            pull = min(1.0, 2 * pull)
        lp.add(violated)
        new_cuts += violated.cuts

    if purge and math.isfinite(bound):
        lp.purge(_PATIENCE)
        kept = {batch.cuts[k] for batch, k in lp.held}
        new_cuts = [cut for cut in new_cuts if cut in kept]
    return new_cuts, bound
