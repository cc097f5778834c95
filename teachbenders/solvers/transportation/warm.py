"""The transportation problem as one LP that stays warm while y changes.

A search tree solves the problem of `problem.py` at thousands of points, each near the last. Only
limits depend on the point y: those of the arcs, x_ij ≤ y_i, and of the loads, v_i ≤ s_i y_i. So the
last basis stays dual feasible, and the dual simplex method goes on from it for a few pivots.

The LP holds a working set of arcs, as in `sifting.py`. An arc joins it when its reduced cost is
negative, and leaves it once that has long been positive.

The duals depend on the earlier points, and a point that is numerically hard gets no answer here.
`solve.ship` has neither fault.
"""

from dataclasses import replace

import numpy as np

from teachbenders.model.arrays import Indices, Mask, Matrix, Vector
from teachbenders.model.errors import SolverError
from teachbenders.model.program import Program
from teachbenders.model.tolerances import NEGLIGIBLE_ARC_SHARE, SIFTING_REDUCED_COST
from teachbenders.model.units import unit_of
from teachbenders.solvers.clock import Clock
from teachbenders.solvers.highs import DEVEX_PRICING, NO_SCALING, LinearProgram
from teachbenders.solvers.transportation.problem import TransportProblem, TransportSolution
from teachbenders.solvers.transportation.sifting import (
    FIRST_REACH,
    REACH_GROWTH,
    arc_columns,
    nearest,
)
from teachbenders.solvers.transportation.solve import CEILING, INFLATED_PRICE

_PURGE_EVERY = 30  # solves. An arc that was too dear in all of them leaves the LP.
_LARGER_GOODS = 8  # the factor on the unit of goods that brings demands near the other entries, 1

# The limit on an arc from a fully open site, where x ≤ 1 is implied. It never binds, which keeps
# the prices low; and it is finite, which keeps every basis dual feasible.
_LOOSE_LIMIT = 2.0


class WarmTransport:
    """The LP of a network without congestion. `network` has every site, fully open."""

    def __init__(self, network: TransportProblem) -> None:
        size = network.least_cost_size()
        self._ceiling = CEILING * size
        self._money = unit_of(size)
        self._goods = _LARGER_GOODS * unit_of(float(network.demand.max()))
        # An arc that is forbidden, or too dear for a solver to weigh, never joins the LP.
        usable_cost = np.where(network.cost <= self._ceiling, network.cost, np.inf)
        self._network = replace(network, cost=usable_cost).in_units(self._money, self._goods)
        self._opened = network.opened  # the latest y
        self._rents = np.zeros(len(network.room))  # the latest, in the LP's units
        self._solves = 0  # since the last purge

        self._in_lp = self._nearest(FIRST_REACH)  # site by customer
        self._was_cheap = np.zeros(network.cost.shape, dtype=bool)  # since the last purge
        self._sites, self._customers = np.nonzero(self._in_lp)  # of each of the LP's columns
        self._lp = LinearProgram(
            self._columns(self._sites, self._customers),
            simplex_dual_edge_weight_strategy=DEVEX_PRICING,
            simplex_scale_strategy=NO_SCALING,
        )

    def ship(self, point: Vector, clock: Clock) -> TransportSolution | None:
        """The shipment from the sites with y > 0, and its duals; None if the LP finds no sound one.

        It is not yet proven optimal: `TransportProblem.flaw` tests that.
        """
        if self._solves >= _PURGE_EVERY:
            self._purge()
        self._move_to(point)
        try:
            found = self._sift(clock)
        except SolverError:
            return None
        if found is None:
            return None
        prices = found * self._money
        # A price near the ceiling may be owed to an arc that was left out, or to degeneracy.
        if prices.max() > INFLATED_PRICE * self._ceiling:
            return None
        values = self._lp.values
        shares = np.zeros(self._in_lp.shape)
        shares[self._sites, self._customers] = np.where(values > NEGLIGIBLE_ARC_SHARE, values, 0.0)
        used = point > 0
        rents = self._rents[used] * self._money / self._goods
        return TransportSolution(shares[used], prices, rents, tolls=np.zeros(len(rents)))

    def _move_to(self, point: Vector) -> None:
        """Give the arcs and the loads their limits at this y."""
        moved = np.flatnonzero((point != self._opened)[self._sites])
        self._opened = point.copy()
        self._lp.set_bounds(moved, np.zeros(len(moved)), self._arc_limits(self._sites[moved]))
        served = np.ones(len(self._network.demand))
        self._lp.set_row_bounds(
            np.append(served, np.full(len(point), -np.inf)),
            np.append(served, self._network.room * point),
        )

    def _arc_limits(self, sites: Indices) -> Vector:
        """The upper limits of arcs from these sites."""
        return np.where(self._opened < 1, self._opened, _LOOSE_LIMIT)[sites]

    def _sift(self, clock: Clock) -> Vector | None:
        """Solve, and add arcs, until none has a negative reduced cost. Returns the prices."""
        network = self._network
        customer_count = len(network.demand)
        used = np.flatnonzero(self._opened)
        while True:
            if self._lp.solve(clock) == "optimal":
                duals = self._lp.duals
                prices = duals[:customer_count]
                self._rents = np.maximum(-duals[customer_count:], 0.0)
                reduced = self._cost_with_rents(used) - prices
                margin = SIFTING_REDUCED_COST * (1 + np.abs(prices))
                missing = np.zeros(self._in_lp.shape, dtype=bool)
                missing[used] = (reduced < -margin) & ~self._in_lp[used]
                if not missing.any():
                    self._was_cheap[used] |= reduced <= margin
                    self._solves += 1
                    return prices
            else:
                missing = self._nearest_missing()
                if not missing.any():
                    return None
            self._add(missing)

    def _cost_with_rents(self, sites: Indices) -> Matrix:
        """The cost of each arc from these sites, with the latest rent on the capacity it takes."""
        network = self._network
        return np.asarray(network.cost[sites] + np.outer(self._rents[sites], network.demand))

    def _nearest(self, reach: float) -> Mask:
        """Each customer's usable arcs from its nearest sites, until their y adds up to `reach`."""
        used = np.flatnonzero(self._opened)
        cost = self._cost_with_rents(used)
        near = np.zeros(self._network.cost.shape, dtype=bool)
        near[used] = nearest(cost, self._opened[used], reach) & (cost < np.inf)
        return near

    def _nearest_missing(self) -> Mask:
        """More arcs for an LP that cannot serve everyone; none if it has all that are usable."""
        reach = FIRST_REACH
        while True:
            missing = self._nearest(reach) & ~self._in_lp
            if missing.any() or reach > self._opened.sum():
                return missing
            reach *= REACH_GROWTH

    def _columns(self, sites: Indices, customers: Indices) -> Program:
        """The LP on the arcs from `sites[k]` to `customers[k]`, within their limits."""
        columns = arc_columns(self._network, sites, customers)
        return replace(columns, upper=self._arc_limits(sites))

    def _add(self, arcs: Mask) -> None:
        sites, customers = np.nonzero(arcs)
        self._lp.add_columns(self._columns(sites, customers))
        self._sites = np.append(self._sites, sites)
        self._customers = np.append(self._customers, customers)
        self._in_lp |= arcs

    def _purge(self) -> None:
        """Drop the arcs whose reduced cost was positive in every solve since the last purge."""
        kept = self._was_cheap[self._sites, self._customers]
        self._lp.delete_columns(np.flatnonzero(~kept))
        self._sites = self._sites[kept]
        self._customers = self._customers[kept]
        self._in_lp &= self._was_cheap
        self._was_cheap[:] = False
        self._solves = 0
