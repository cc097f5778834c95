"""The cuts of a classic run, in the batches that either solver of its master takes."""

import numpy as np

from teachbenders.core.cut_rows import CutRows
from teachbenders.core.family import CutFamily
from teachbenders.methods.classic.steps import ClassicState


def batches_of(family: CutFamily, state: ClassicState) -> list[CutRows]:
    """The master's cuts, each with the point at which it was made."""
    # The point of a head-start cut was not kept, so the one nearest to 0 stands in for it.
    stand_in = family.master.program.snap(np.zeros(len(family.master.columns)))
    made = [
        (stand_in, state.head_start_cuts),
        *((visit.trial, visit.cuts) for visit in state.visits),
    ]
    return [CutRows.of_cuts(point, cuts) for point, cuts in made if cuts]
