"""Cuts for capacitated facility location, with or without congestion.

Capacities tie the customers together, so the prices come from an LP and there is one cut in all.
The LP's reduced costs give a valid cut, but a weak one at closed sites, where the LP has no reason
to put a rent on capacity. Solving each site's knapsack at the same prices gives the best slopes.
"""

import numpy as np

from teachbenders.cuts.batch import Batch
from teachbenders.cuts.cut import Cut
from teachbenders.cuts.facility import FacilityCuts
from teachbenders.cuts.knapsack import Knapsacks
from teachbenders.cuts.plans import CapacityPlans
from teachbenders.cuts.transport import Shipment, ship
from teachbenders.cuts.ufl import critical_costs
from teachbenders.model.arrays import Indices, Matrix, Vector
from teachbenders.model.facility import Facility
from teachbenders.solvers.clock import Clock


class CflCuts(FacilityCuts):
    def __init__(self, problem: Facility, style: str = "knapsack") -> None:
        self.style = style
        self.knapsacks = Knapsacks(problem)
        super().__init__(problem, self.knapsacks.cost.min(axis=0), fat=False)
        self._plans = CapacityPlans(problem, self._weights, self._needed, self._remembered)
        self._latest: Shipment | None = None

    def shares(self, point: Vector) -> Matrix:
        return ship(self.problem, self.topped_up(point), Clock()).shares

    def priced(self, point: Vector, clock: Clock) -> tuple[float, tuple[Cut, ...]]:
        shipment = ship(self.problem, point, clock)
        return shipment.value, (self._cut(point, shipment),)

    def _cut(self, point: Vector, shipment: Shipment) -> Cut:
        prices = shipment.prices
        if self.style == "reduced-cost":
            return self.cut_at_prices(prices, self.reduced_cost_profits(point, shipment))
        return self.cut_at_prices(prices, self.knapsacks.profits(prices))

    def reduced_cost_profits(self, point: Vector, shipment: Shipment) -> Vector:
        """The reduced cost of each y: the duals of its capacity row and of its rows x ≤ y."""
        problem = self.problem
        full_load = shipment.shares @ problem.demand / np.maximum(point, 1e-12)
        toll = shipment.rents + 2 * problem.a * full_load
        margins = shipment.prices - self.knapsacks.cost - np.outer(toll, problem.demand)
        capacity_part = shipment.rents * problem.usable_capacity + problem.a * full_load**2
        return np.asarray(capacity_part + np.maximum(margins, 0).sum(axis=1))

    def _remembered(self, point: Vector, clock: Clock) -> tuple[float, Cut]:
        """As `priced`, but faster for starting from the last rents."""
        hint = None if self._latest is None else self._latest.rents
        self._latest = ship(self.problem, point, clock, hint)
        return self._latest.value, self._cut(point, self._latest)

    def separate(self, point: Vector, solution: Vector, clock: Clock) -> Batch:
        point = self.topped_up(point)
        if self.style == "uncapacitated":
            cost = self.knapsacks.cost
            prices = critical_costs(cost.T, point)
            cheap = self.cut_at_prices(prices, np.maximum(prices - cost, 0).sum(axis=1))
            batch = Batch.of_cuts(point, [cheap], "uncapacitated")
            if batch.violations(solution)[0] > 1e-4 * abs(solution[-1]) + 1e-6:
                return batch
        whole = (point == np.round(point)).all()
        _, cut = self._plans.solved(point, clock) if whole else self._remembered(point, clock)
        return Batch.of_cuts(point, [cut]).broken_by(solution)

    def value(self, trial: Vector, clock: Clock) -> float:
        if not self.has_enough(trial):
            return np.inf
        return self._plans.solved(self.topped_up(trial), clock)[0]

    def guess(self, point: Vector, to_beat: float, clock: Clock) -> Vector | None:
        return self._plans.guess(point, to_beat - self.master.constant, clock)

    def market(self, sites: Indices) -> Knapsacks:
        return Knapsacks(self.problem, sites)

    def cuts_at_prices(self, point: Vector, prices: Vector) -> Batch:
        cut = self.cut_at_prices(prices, self.knapsacks.profits(prices))
        self._plans.learn([cut])
        return Batch.of_cuts(point, [cut], "prices")
