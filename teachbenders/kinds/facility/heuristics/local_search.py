"""Primal heuristics for uncapacitated facility location: rounding, and then local search.

A plan is a 0-1 vector y of open sites. With the fixed costs f_i and the serving costs c_ij it costs

    Σ_i f_i y_i + Σ_j min over open i of c_ij            if the costs are linear
    Σ_i f_i y_i + Σ_j 1 / (Σ over open i of 1 / c_ij)    if they are quadratic

The search makes add, drop and swap moves: it opens a site, closes one, or does both, until no move
lowers that cost. It proves nothing, but a good incumbent lets the tree prune more.
"""

import numpy as np

from teachbenders.model.arrays import Indices, Matrix, Vector
from teachbenders.model.tolerances import (
    LOCAL_SEARCH_FIXED_ROUNDING,
    LOCAL_SEARCH_SERVING_ROUNDING,
)
from teachbenders.solvers.clock import Clock

_ROUNDED_SIZES = (0.8, 0.9, 1.0, 1.1, 1.25)  # how many sites a rounding opens, as multiples of Σ y
_SWAP_CANDIDATES = 5  # with quadratic costs, only so many of the best openings are tried in a swap
_NO_SITE = 1e-100  # stands for Σ 1 / c where no open site may serve a customer


def searchable_costs(fixed: Vector, cost: Matrix) -> Matrix:
    """The costs, cut off at twice what it takes to open a site for every customer.

    No good plan pays that much, so the search loses nothing. It can then subtract the cost of a
    forbidden pair, or of a stand-in for one, and keep its digits.
    """
    alone = (np.abs(cost) + np.abs(fixed)[:, None]).min(axis=0)
    ceiling = 2 * float(alone.sum()) or 1.0
    return cost if cost.max() <= ceiling else np.minimum(cost, ceiling)


def roundings(point: Vector) -> list[Vector]:
    """Open the sites with the largest y, for several numbers of sites near the LP's own."""
    rank = np.argsort(np.argsort(-point, kind="stable"))
    counts = {max(1, round(point.sum() * share)) for share in _ROUNDED_SIZES}
    return [(rank < count).astype(float) for count in sorted(counts)]


def greedy_plan(fixed: Vector, cost: Matrix, clock: Clock) -> Vector:
    """Open the best single site, and then the one that saves the most, until none saves anything.

    The costs are linear; `cost` is site by customer, and finite. What a site would save only falls
    as others open. So an old figure is an upper bound, and only the highest needs updating.
    """
    first = (fixed + cost.sum(axis=1)).argmin()
    plan = np.zeros(len(fixed))
    plan[first] = 1
    paid = cost[first]  # by each customer
    savings = np.where(plan > 0, -np.inf, np.inf)
    while savings.max() > 0 and clock.remaining:
        site = savings.argmax()
        savings[site] = np.maximum(paid - cost[site], 0).sum() - fixed[site]
        if savings[site] > 0 and savings[site] == savings.max():
            plan[site] = 1
            paid = np.minimum(paid, cost[site])
            savings[site] = -np.inf
    return plan


def _least_saving(serving_cost: float, fixed: Vector, plan: Vector) -> float:
    """What a move from this plan must save, to be more than rounding."""
    in_fixed_costs = LOCAL_SEARCH_FIXED_ROUNDING * np.abs(fixed) @ plan
    return float(LOCAL_SEARCH_SERVING_ROUNDING * serving_cost + in_fixed_costs)


def nearest_site_search(fixed: Vector, cost: Matrix, plan: Vector, clock: Clock) -> Vector:
    """The plan after making the best move until none helps, with linear costs.

    Each customer uses its cheapest open site. `cost` is site by customer, and finite.
    """
    plan = plan.copy()
    everyone = np.arange(cost.shape[1])
    dearest = cost.max(axis=0)
    while clock.remaining:
        # Each customer's lowest and second lowest cost among the open sites.
        opened = np.flatnonzero(plan)
        offers = cost[opened]
        nearest = offers.argmin(axis=0)
        first = offers[nearest, everyone]
        offers[nearest, everyone] = dearest
        second = offers.min(axis=0)
        serves = np.zeros((len(everyone), len(opened)))  # customer by open site
        serves[everyone, nearest] = 1

        # The change in cost from each move. `swapping` is entering site by leaving site.
        with_new = np.minimum(cost, first)  # what each customer pays if a site opens
        opening = np.where(plan > 0, np.inf, fixed + with_new.sum(axis=1) - first.sum())
        closing = (second - first) @ serves - fixed[opened]
        if len(opened) <= 1:
            closing += np.inf  # the last site must stay
        swapping = opening[:, None] + (np.minimum(cost, second) - with_new) @ serves - fixed[opened]

        best = min(opening.min(), closing.min(), swapping.min())
        if best >= -_least_saving(np.abs(first).sum(), fixed, plan):
            break
        if best == opening.min():
            plan[opening.argmin()] = 1
        elif best == closing.min():
            plan[opened[closing.argmin()]] = 0
        else:
            entering, leaving = divmod(int(swapping.argmin()), len(opened))
            plan[entering] = 1
            plan[opened[leaving]] = 0
    return plan


def shared_service_search(
    fixed: Vector, inverse: Matrix, plan: Vector, promising: Indices, clock: Clock
) -> Vector:
    """The plan after local search with quadratic costs. `inverse` is 1 / c, site by customer.

    Only `promising` and open sites move. Swaps are tried when no single opening or closing helps,
    each as an opening followed by the best closing.
    """
    plan = plan.copy()
    sites = np.union1d(promising, np.flatnonzero(plan))
    fixed = fixed[sites]
    inverse = inverse[sites]
    chosen = plan[sites]

    def serving(pull: Matrix) -> Vector:
        """The cost of serving, from each customer's Σ 1 / c over the open sites."""
        return np.asarray((1 / np.maximum(pull, _NO_SITE)).sum(axis=-1))

    def changes(chosen: Vector) -> Vector:
        """By site, the change in cost from opening it if it is closed, or else closing it."""
        pull = chosen @ inverse
        flip = 1 - 2 * chosen  # +1 opens, and −1 closes
        return np.asarray(flip * fixed + serving(pull + flip[:, None] * inverse) - serving(pull))

    def improving_move(chosen: Vector, least_saving: float) -> list[int]:
        """The one or two sites to flip; none if no move saves enough."""
        change = changes(chosen)
        if change.min() < -least_saving:
            return [int(change.argmin())]
        best_openings = np.argsort(np.where(chosen > 0, np.inf, change))[:_SWAP_CANDIDATES]
        for entering in best_openings:
            if not chosen[entering]:
                wider = chosen + (np.arange(len(sites)) == entering)
                closing = np.where(chosen > 0, changes(wider), np.inf)
                if change[entering] + closing.min() < -least_saving:
                    return [int(entering), int(closing.argmin())]
        return []

    while clock.remaining:
        serving_cost = float(serving(chosen @ inverse))
        move = improving_move(chosen, _least_saving(serving_cost, fixed, chosen))
        if not move:
            break
        moved = chosen.copy()
        moved[move] = 1 - chosen[move]
        if fixed @ moved + serving(moved @ inverse) >= fixed @ chosen + serving_cost:
            break  # taking a cheap site out of Σ 1 / c left only rounding, so the saving was false
        chosen = moved
    plan[sites] = chosen
    return plan
