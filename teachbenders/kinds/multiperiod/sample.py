"""A small problem that stands for a large one: the same sites, and a sample of the customers.

Each period has its own systematic sample, with probability proportional to size. Lay the customers'
sizes end to end, cut that line into n equal stretches, and take the customer at the middle of each.
It stands for its whole stretch, and the total demand stays what it was.

A customer's size is its share of the demand, plus its share of the cost if all demand fell short.
The second part brings in a customer that wants little, but must not go without.

The customers are first sorted by their cheapest and second cheapest site, which stratifies the
sample: each district gets its true share of the demand. That needs no coordinates.

Source: Madow, "On the theory of systematic sampling, II", 1949.
"""

from dataclasses import replace

import numpy as np

from teachbenders.kinds.multiperiod.model import MultiPeriod
from teachbenders.kinds.multiperiod.subproblem import customer_groups
from teachbenders.model.arrays import Indices, Vector
from teachbenders.solvers.clock import Clock

_MOST_SORTED = 20_000  # customers; of more, only a first sample of this many is sorted


def sampled(problem: MultiPeriod, count: int, clock: Clock) -> MultiPeriod:
    """The problem with `count` customers in each period; or itself, if it has no more."""
    periods, sites, customers = problem.shape
    if customers <= count:
        return problem
    cost = np.empty((periods, sites, count))
    demand = np.empty((periods, count))
    shortage = np.empty((periods, count))
    for t in range(periods):
        chosen = np.arange(customers)
        weights = problem.demand[t]  # the demand that each chosen customer stands for
        if customers > _MOST_SORTED:
            chosen, weights = _systematic_sample(weights, problem.shortage[t], _MOST_SORTED)
        order = _order_by_district(problem, t, chosen, clock)
        chosen = chosen[order]
        drawn, demand[t] = _systematic_sample(weights[order], problem.shortage[t, chosen], count)
        chosen = chosen[drawn]
        cost[t] = problem.unit_costs(t, np.arange(sites), chosen)
        shortage[t] = problem.shortage[t, chosen]
    return replace(
        problem, customers=(), demand=demand, shortage=shortage, cost=cost, rate=np.ones(periods)
    )


def _systematic_sample(demand: Vector, shortage: Vector, count: int) -> tuple[Indices, Vector]:
    """The positions of `count` customers, which may repeat, and the demand that each stands for."""
    if not demand.any():
        return np.arange(count), np.zeros(count)
    sizes = _shares(demand) + _shares(demand * shortage)
    ends = np.cumsum(sizes)
    middles = (np.arange(count) + 0.5) * ends[-1] / count
    drawn = np.searchsorted(ends, middles)

    # The likelier a customer was to be drawn, the less of its demand each draw counts for.
    return drawn, demand.sum() * _shares(demand[drawn] / sizes[drawn])


def _shares(amounts: Vector) -> Vector:
    """Each amount as a share of their sum; or all 0, if that is 0."""
    return amounts / (amounts.sum() or 1.0)


def _order_by_district(problem: MultiPeriod, period: int, chosen: Indices, clock: Clock) -> Indices:
    """The order that sorts these customers by their cheapest site, and then their next cheapest."""
    sites = np.arange(len(problem.sites))
    cheapest = np.empty(len(chosen), dtype=int)
    second = np.empty(len(chosen), dtype=int)
    for group in customer_groups(len(chosen), len(sites)):
        clock.check()
        cost = problem.unit_costs(period, sites, chosen[group])
        cheapest[group] = cost.argmin(axis=0)
        cost[cheapest[group], np.arange(cost.shape[1])] = np.inf
        second[group] = cost.argmin(axis=0)
    return np.lexsort((second, cheapest))
