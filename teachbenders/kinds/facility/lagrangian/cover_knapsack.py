"""The 0-1 covering knapsack: the cheapest set of sites that has enough capacity.

    min Σ_k c_k z_k   subject to   Σ_k w_k z_k ≥ need,   z_k ∈ {0, 1}

Item k has the cost c_k and the whole weight w_k. Dynamic programming solves it: the least cost
F(k, w) of covering w with the first k items is 0 for w ≤ 0, and otherwise

    F(k, w) = min(F(k − 1, w), c_k + F(k − 1, w − w_k))

Reduced-cost fixing first settles most items, so that the table is needed only for the rest, the
core. A fringe of items that are nearly settled is tried one at a time.
"""

import math

import numpy as np

from teachbenders.model.arrays import Indices, Mask, Matrix, Vector
from teachbenders.model.tolerances import (
    COVER_NEED_ROUNDING,
    KNAPSACK_FIXING_MARGIN,
    ROUNDING,
    WHOLE_NUMBER_ROUNDING,
)

# The need, in cells, is the width of the dynamic program's table. Rounding a weight up to whole
# cells weakens the bound, so a cover of many items gets more cells.
_CELLS_PER_ITEM = 500
_FEWEST_CELLS = 12_000
_MOST_CELLS = 36_000
_HEAVIEST = 2**30  # the largest weight, in cells: far more than any need, and safe to add up


def whole_weights(weights: Vector, needed: float) -> tuple[Indices, int]:
    """Weights and a need in whole cells, rounded so that every true cover is still a cover.

    A cell is the weights' greatest common divisor, if they have one that keeps the table small.
    """
    if needed <= 0:
        return np.zeros(len(weights), dtype=np.intp), 0
    cell = 0.0
    if (weights == np.round(weights)).all() and weights.any():
        cell = float(np.gcd.reduce(weights.astype(np.int64)))
    items_needed = needed * len(weights) / (np.minimum(weights, needed).sum() or needed)
    most_cells = min(max(_CELLS_PER_ITEM * items_needed, _FEWEST_CELLS), _MOST_CELLS)
    if cell * most_cells < needed:
        cell = needed / most_cells
    cells = np.ceil(np.minimum(weights / cell, _HEAVIEST) - WHOLE_NUMBER_ROUNDING).astype(np.intp)
    need = int(np.ceil(needed / cell - COVER_NEED_ROUNDING))
    return cells, max(0, need)


def _table(costs: Vector, weights: Indices, need: int) -> Matrix:
    """Entry (k, w) is the least cost of covering w with the first k items."""
    pad = min(int(weights.max(initial=0)), need)  # columns for w < 0, so that w − w_k is in range
    table = np.empty((len(costs) + 1, pad + need + 1))
    table[0] = np.inf
    table[:, : pad + 1] = 0.0  # a need of 0 or less costs nothing
    for before, after, cost, weight in zip(
        table, table[1:, pad:], costs.tolist(), np.minimum(weights, pad).tolist(), strict=False
    ):
        np.add(before[pad - weight : pad - weight + need + 1], cost, out=after)  # with the item
        np.minimum(after, before[pad:], out=after)  # or without it
    return table[:, pad:]


def cheapest_cover(
    costs: Vector, weights: Indices, need: int, known: Mask | None = None
) -> Mask | None:
    """The best items to take, or None if even all of them are too few.

    `known` is some cover. The cheaper it is, the smaller the core.
    """
    taken = costs <= 0  # these can do no harm
    need -= int(weights.dot(taken))
    if need <= 0:
        return taken
    at_most = math.inf if known is None else costs.dot(known & ~taken)
    items = (~taken & (weights > 0)).nonzero()[0]
    items = items[(costs[items] / weights[items]).argsort()]
    costs = costs[items]
    weights = weights[items]
    covered = weights.cumsum()
    if not len(items) or covered[-1] < need:
        return None

    # The LP takes items in this order, and a part of the critical one, whose cost per cell is the
    # dual. A greedy cover ends instead with the cheapest single item that fills what is short.
    critical = int(covered.searchsorted(need))
    dual = costs[critical] / weights[critical]
    short = need - (covered[critical] - weights[critical])
    before_critical = costs[:critical].sum()
    greedy = before_critical + costs[critical:][weights[critical:] >= short].min()
    lp_bound = before_critical + dual * short
    gap = min(greedy, at_most) - lp_bound + KNAPSACK_FIXING_MARGIN * greedy

    # Changing an item's part in the LP's solution adds its reduced cost to the LP's bound. So an
    # item beyond that gap stays as it is, and of those beyond half of it, at most one changes.
    reduced_costs = costs - dual * weights
    sizes = np.abs(reduced_costs)
    in_core = sizes <= gap / 2
    core = in_core.nonzero()[0]
    fringe = (in_core != (sizes <= gap)).nonzero()[0]
    chosen = reduced_costs < -gap / 2
    need -= int(weights.dot(chosen))

    # Each change in the fringe, or none, leaves the core a need to cover.
    signs = np.where(chosen[fringe], -1, 1)  # an item leaves, or joins
    needs = np.maximum(need - signs * weights[fringe], 0)
    need = max(need, 0)
    table = _table(costs[core], weights[core], int(needs.max(initial=need)))
    totals = table[-1, needs] + signs * costs[fringe]
    if len(fringe) and totals[best := totals.argmin()] < table[-1, need]:
        chosen[fringe[best]] = signs[best] > 0
        need = int(needs[best])

    # Walk back through the table: an item is taken where it lowered the cost.
    for k, weight in reversed(list(enumerate(weights[core].tolist()))):
        if need > 0 and table[k + 1, need] < table[k, need]:
            chosen[core[k]] = True
            need -= weight
    taken[items[chosen]] = True
    return taken


def forced_costs(costs: Vector, weights: Indices, need: int) -> tuple[Vector, Vector]:
    """For each item, lower bounds on the cost of a cover without it, and of a cover with it.

    Let F(w) be the least cost of covering w with any items. One pass finds it for every w. Then

        without item k   adding k to the cover would cover need + w_k:   F(need + w_k) − c_k
        with item k      the rest of the cover must cover need − w_k:    F(need − w_k) + c_k

    The first is exact if k is clearly worth taking, and the second if it clearly is not. Those are
    the cases in which an item can be settled.
    """
    weights = np.minimum(weights, max(need, 0))  # a larger weight covers no more
    taken = costs <= 0  # these are in every cheapest cover
    rest = need - int(weights.dot(taken))
    most = max(rest + int(weights.max(initial=0)), 0)
    least_costs = _last_row(costs[~taken], weights[~taken], most) + costs.dot(taken)
    without = least_costs[np.maximum(rest + weights, 0)] - costs
    with_it = least_costs[np.maximum(rest - weights, 0)] + costs
    error = ROUNDING * len(costs) * (np.abs(costs) - costs.dot(taken))  # these terms may cancel
    return without - error, with_it - error


def _last_row(costs: Vector, weights: Indices, need: int) -> Vector:
    """The last row of `_table`, without keeping the others."""
    pad = int(weights.max(initial=0))
    padded = np.full(pad + need + 1, np.inf)
    padded[: pad + 1] = 0.0
    row = padded[pad:]
    for cost, weight in zip(costs.tolist(), weights.tolist(), strict=True):
        np.minimum(row, padded[pad - weight : pad - weight + need + 1] + cost, out=row)
    return row
