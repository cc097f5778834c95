"""Pareto-optimal cuts, after Magnanti and Wong.

Where the duals are not unique, many cuts are tight at the trial point. The best of them at a core
point, inside the master's region, is beaten by no other everywhere. To find it, solve the
subproblem a tiny step towards the core point: that breaks the tie in just this way.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import sparse

from teachbenders.cuts.cut import Evaluation
from teachbenders.model.arrays import Indices, Vector
from teachbenders.model.program import Program
from teachbenders.solvers.highs import LinearProgram

_STEPS = (1e-3, 1e-5)


def pareto_optimal(
    found: Evaluation, core: Vector, solve: Callable[[Vector], Evaluation]
) -> Evaluation:
    """The evaluation with better cuts. A step is short enough if its cuts are still tight."""
    trial = found.trial
    for step in _STEPS:
        near = solve(trial + step * (core - trial))
        if near.verdict != "feasible":
            break
        if sum(cut.at(trial) for cut in near.cuts) >= found.value - 1e-10 * (1 + abs(found.value)):
            return replace(found, cuts=near.cuts)
    return found


def inner_point(whole: Program, columns: Indices) -> Vector | None:
    """Values of these columns that the whole LP allows, as far from their bounds as it can."""
    count, width = len(columns), len(whole.cost)
    lower, upper = whole.lower[columns], whole.upper[columns]
    half = np.minimum((upper - lower) / 2, np.where(np.isinf(upper - lower), 2.0, np.inf))
    # Each column keeps a share m of that half from both bounds. Raise the least m, and their sum.
    each, margin = sparse.eye_array(width, format="csr")[columns], sparse.diags_array(half)
    rows = sparse.block_array(
        [
            [each, -margin, None],
            [-each, -margin, None],
            [None, sparse.eye_array(count), -np.ones((count, 1))],
        ]
    )
    program = whole.without_cost().with_columns(
        -np.append(np.ones(count), count), np.zeros(count + 1), np.ones(count + 1)
    )
    sides = np.concatenate([lower, -upper, np.zeros(count)])
    lp = LinearProgram(program.with_rows(rows, sides, np.full(len(sides), np.inf)))
    if not count or lp.solve() != "optimal":
        return None
    return np.asarray(np.clip(lp.values[columns], lower, upper))
