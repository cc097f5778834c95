"""The usual slips in making a cut from duals, and the cut that each would give."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from teachbenders.core.cut import Cut
from teachbenders.course.judging.judge_loop import own_cost_name
from teachbenders.explain.algebra import Algebra
from teachbenders.kinds.general.cuts.per_block import GeneralCuts
from teachbenders.model.arrays import Vector
from teachbenders.solvers.duality import binding_side

# A slip in a single term is looked for in only this many of a cut's terms.
_MOST_TERMS_TRIED = 200


def cut_slips(algebra: Algebra, true: Cut, trial: Vector) -> Iterator[tuple[str, Cut]]:
    """The comment on each usual slip, and the cut that it would give."""
    family = algebra.family
    slope = true.slope
    constant = true.constant

    flipped = "A sign is flipped: a master column changes sign as it moves to the right-hand side."
    yield flipped, replace(true, slope=-slope)
    # The same slip in the form  Q ≥ Q(x̄) + slope·(x − x̄),  which is still tight.
    yield flipped, replace(true, slope=-slope, constant=constant + 2 * float(slope @ trial))
    yield "The sign is flipped on every term.", replace(true, slope=-slope, constant=-constant)
    yield "The sign is flipped on the constant.", replace(true, constant=-constant)

    if isinstance(family, GeneralCuts):
        columns = true.reduced_costs.where
        reduced_costs = true.reduced_costs.values
        model = family.model
        bounds = binding_side(reduced_costs, model.lower[columns], model.upper[columns])
        missing = "A bound term is missing: a column at a nonzero bound adds to the constant."
        yield missing, replace(true, constant=constant - float(reduced_costs @ bounds))
        yield from _forgotten_duals(family, true)

    with_own_cost = f"The {own_cost_name(algebra)} stays in the master's objective, not in a cut."
    yield with_own_cost, replace(true, slope=slope + family.master.program.cost)
    yield with_own_cost, replace(true, constant=constant + family.master_cost(trial))
    twice = "The constant is not the subproblem's value: that counts the trial point twice."
    yield twice, replace(true, constant=true.at(trial))

    for j in np.flatnonzero(slope)[:_MOST_TERMS_TRIED]:
        name = algebra.names[j]
        term = np.where(np.arange(len(slope)) == j, slope, 0.0)
        yield f"The sign is flipped on {name}.", replace(true, slope=slope - 2 * term)
        yield f"The term in {name} is missing.", replace(true, slope=slope - term)


def _forgotten_duals(family: GeneralCuts, true: Cut) -> Iterator[tuple[str, Cut]]:
    """For each row, the cut in which its right-hand side is not multiplied by its dual."""
    model = family.model
    rows = true.duals.where[:_MOST_TERMS_TRIED]
    duals = true.duals.values[:_MOST_TERMS_TRIED]
    sides = binding_side(duals, model.row_lower[rows], model.row_upper[rows])
    linking = model.matrix[rows][:, family.split.columns].toarray()
    for i, dual, side, entries in zip(rows, duals, sides, linking, strict=True):
        lost = dual - np.sign(dual)
        slipped = replace(
            true, constant=true.constant - lost * side, slope=true.slope + lost * entries
        )
        yield f"The right side of {model.rows[i]} is not multiplied by its dual.", slipped
