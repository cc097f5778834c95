"""Each site's continuous knapsack: whom it would serve, at given prices, within its capacity.

It is the site's Lagrangian subproblem, once the demand rows are relaxed with the prices u_j. With
the costs c_j, the demands d_j, the capacity s and the shares x_j, the site's profit is

    max Σ_j (u_j − c_j) x_j − b v − a v²   subject to   v = Σ_j d_j x_j ≤ s,   0 ≤ x_j ≤ 1

where a and b are 0 without congestion. The greedy rule solves it. A site takes customers in order
of gain per unit of demand, (u_j − c_j) / d_j. It stops when it is full or, under congestion, when
that gain falls to the marginal cost b + 2 a v of its load v.

Source: Fischetti, Ljubić and Sinnl, "Benders decomposition without separability: A computational
study for capacitated facility location problems", 2016.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from teachbenders.kinds.facility.model import Facility
from teachbenders.model.arrays import Indices, Matrix, Vector

_TINY_DEMAND = 1e-200  # stands for a demand of 0 in a division, so that such a customer goes first
_EXACT_WHOLE_NUMBERS = 2**53  # a float holds every whole number below this exactly


class Packing(NamedTuple):
    """The solutions of all the knapsacks."""

    profits: Vector  # by site
    margins: Vector  # by site: the gain per unit of demand at which it stops; its knapsack's dual
    # The rest lists each pair that was looked at, site by site, best first.
    sites: Indices
    customers: Indices
    shares: Vector


@dataclass(frozen=True, eq=False)
class Knapsacks:
    """The knapsacks of some sites. They are solved together, in flat arrays."""

    cost: Matrix  # site by customer. It includes b d_j, as that part of congestion is linear
    unit_cost: Matrix  # the same, for one unit of demand
    capacity: Vector
    demand: Vector  # with a tiny number in place of 0
    a: float
    sums_are_exact: bool  # whether the demands of all pairs can be added up without rounding

    @staticmethod
    def of(problem: Facility) -> "Knapsacks":
        """The knapsacks of all the problem's sites."""
        cost = problem.cost + problem.b * problem.demand
        demand = np.maximum(problem.demand, _TINY_DEMAND)
        whole = bool((demand == np.round(demand)).all())
        exact = whole and demand.sum() * len(cost) < _EXACT_WHOLE_NUMBERS
        return Knapsacks(cost, cost / demand, problem.usable_capacity, demand, problem.a, exact)

    def only(self, sites: Indices) -> "Knapsacks":
        """The knapsacks of these sites."""
        return replace(
            self,
            cost=self.cost[sites],
            unit_cost=self.unit_cost[sites],
            capacity=self.capacity[sites],
        )

    def profits(self, prices: Vector) -> Vector:
        """Each site's profit at these prices, one for each customer."""
        return self.pack(prices).profits

    def pack(self, prices: Vector, least_margins: Vector | None = None) -> Packing:
        """Solve every site's knapsack at these prices.

        `least_margins` guesses, for each site, a gain per unit below which it takes nobody. A good
        guess saves time. A wrong one is found out, so the answer is the same.
        """
        site_count, customer_count = self.cost.shape
        unit_gains = prices / self.demand - self.unit_cost
        floors = np.zeros(site_count) if least_margins is None else np.maximum(least_margins, 0.0)
        while True:
            pairs = (unit_gains > floors[:, None]).ravel().nonzero()[0]
            sites = pairs // customer_count
            customers = pairs - sites * customer_count
            demand = self.demand[customers]
            offered = np.bincount(sites, demand, site_count).astype(float, copy=False)
            wants_more = (offered < self._load_limit(self.capacity, floors)) & (floors > 0)
            if not wants_more.any():
                break
            floors[wants_more] = 0.0

        # Sort best first, and then by site, which leaves `sites` as it is. NumPy's stable sort is
        # fastest on small integer types.
        unit_gain = unit_gains.ravel()[pairs]
        order = unit_gain.argsort()[::-1]
        small_type = np.min_scalar_type(site_count)
        order = order[sites.astype(small_type)[order].argsort(kind="stable")]
        customers = customers[order]
        unit_gain = unit_gain[order]
        demand = demand[order]

        # Each customer gets what the better ones leave of the load at which the site stops.
        room = self._load_limit(self.capacity[sites], unit_gain)
        room -= self._loads_ahead(sites, demand, offered)
        taken = np.minimum(np.maximum(room, 0.0), demand)
        if not self.sums_are_exact:
            taken[demand == _TINY_DEMAND] = _TINY_DEMAND  # it needs no room

        profits = np.bincount(sites, unit_gain * taken, site_count).astype(float, copy=False)
        margins: Vector = np.zeros(site_count)
        if self.a:
            loads = np.bincount(sites, taken, site_count).astype(float, copy=False)
            profits -= self.a * loads**2
            margins = 2 * self.a * loads
        critical = (room == taken).nonzero()[0]  # the pairs that use up their site's room
        margins[sites[critical]] = unit_gain[critical]
        return Packing(profits, margins, sites, customers, taken / demand)

    def _load_limit(self, capacity: Vector, unit_gain: Vector) -> Vector:
        """The load up to which a site wants a customer with this gain per unit of demand."""
        if self.a:
            return np.minimum(capacity, unit_gain / (2 * self.a))
        return capacity

    def _loads_ahead(self, sites: Indices, demand: Vector, offered: Vector) -> Vector:
        """For each pair, the demand of the same site's better customers.

        It is one running sum over all pairs, less what was `offered` to the sites before.
        """
        if self.sums_are_exact:
            return np.asarray(demand.cumsum() - demand - (offered.cumsum() - offered)[sites])
        # Start each site's sum from about 0, so that the sites before it cost it no digits.
        last_of_site = np.flatnonzero(np.diff(sites))
        steps = demand.copy()
        steps[last_of_site] -= offered[sites[last_of_site]]
        ahead = steps.cumsum() - steps
        return np.asarray(ahead - ahead[np.searchsorted(sites, sites)])
