"""Benders optimality cuts for capacitated facility location (CFL), with or without congestion.

Let y_i say how far site i is open, s_i be its capacity, and c_ij its cost for serving customer j,
whose demand is d_j. Capacities tie the customers together, so the subproblem is one transportation
problem, in the shares x_ij:

    q(y) = min Σ_ij c_ij x_ij   subject to   Σ_i x_ij = 1,  Σ_j d_j x_ij ≤ s_i y_i,  0 ≤ x_ij ≤ y_i

Let u_j be the dual of customer j's demand row, its price. Move those rows into the objective, and
each site is left to decide alone. Its profit at those prices, if it is open, is

    P_i = max Σ_j (u_j − c_ij) x_ij   subject to   Σ_j d_j x_ij ≤ s_i,   0 ≤ x_ij ≤ 1

So there is one cut in all on Q, the master's estimate of q:

    Q ≥ Σ_j u_j − Σ_i P_i y_i

With congestion, a site with the load v = Σ_j d_j x_ij also pays b v + a v², out of its profit.

There are three styles of cut:

    reduced-cost    The profits come from the LP's reduced costs. The cut is valid, but weak at
                    closed sites, where the LP has no reason to put a dual, or rent, on capacity.
    knapsack        Each profit is the optimum of the site's knapsack (site_knapsack.py). These are
                    the best slopes for the same prices.
    uncapacitated   First try the cut of ufl.py, which ignores capacity and needs no LP. If it is
                    not violated by enough, make the knapsack cut.

Source: Fischetti, Ljubić and Sinnl, "Benders decomposition without separability: A computational
study for capacitated facility location problems", 2016.
"""

import math
from contextlib import suppress
from functools import cached_property

import numpy as np

from teachbenders.core.cut import Cut
from teachbenders.core.cut_rows import CutRows
from teachbenders.kinds.facility.cuts.base import FacilityCuts
from teachbenders.kinds.facility.cuts.feasibility import bottleneck_cut, visible_at
from teachbenders.kinds.facility.cuts.rounding import rounding_cut
from teachbenders.kinds.facility.cuts.site_knapsack import Knapsacks
from teachbenders.kinds.facility.cuts.ufl import critical_costs
from teachbenders.kinds.facility.heuristics.cfl_local_search import CflLocalSearch
from teachbenders.kinds.facility.model import Facility
from teachbenders.model.arrays import Matrix, Vector
from teachbenders.solvers.clock import Clock
from teachbenders.solvers.transportation.problem import TransportProblem, TransportSolution
from teachbenders.solvers.transportation.solve import NoShipment, ship
from teachbenders.solvers.transportation.warm import WarmTransport

# A cut that ignores capacity spares the LP only if it is violated by more than this share of Q.
_WORTHWHILE_VIOLATION = 1e-4


class CflCuts(FacilityCuts):
    """The cut family of CFL and congested CFL, in one of the three styles."""

    def __init__(self, problem: Facility, style: str = "knapsack", large: bool = False) -> None:
        """If the problem is `large`, a tree takes shortcuts that are hard to follow by hand."""
        self.style = style
        self.knapsacks = Knapsacks.of(problem)
        self._large = large
        super().__init__(problem, self.knapsacks.cost.min(axis=0), fat=False)
        self._local_search = CflLocalSearch(problem, self._weights, self._needed, self._solve_warm)
        self._latest_rents: Vector | None = None

    def shares(self, point: Vector) -> Matrix:
        """Site by customer: the best shipment. All 0 if forbidden pairs leave no way to ship."""
        point = self.topped_up(point)
        shares = np.zeros(self.problem.cost.shape)
        with suppress(NoShipment):
            is_whole = bool((point == np.round(point)).all())
            network = transport_problem_at(self.problem, point)
            shares[point > 0] = ship(network, Clock(), proven=is_whole).shares
        return shares

    def value_and_cuts(self, point: Vector, clock: Clock) -> tuple[float, tuple[Cut, ...]]:
        value, cut, _ = self._solve(point, clock)
        return value, (cut,)

    def _solve(
        self, point: Vector, clock: Clock, hint: Vector | None = None, *, proven: bool = True
    ) -> tuple[float, Cut, Vector | None]:
        """Solve the transportation problem: its value, its cut, and the duals of the capacities.

        Those rents are a good `hint` for the next solve. Unless `proven`, the value may be off,
        though the cut is valid. If nothing can be shipped, it gives ∞ and a feasibility cut.
        """
        network = transport_problem_at(self.problem, point)
        used = point > 0
        try:
            shipment = ship(network, clock, None if hint is None else hint[used], proven=proven)
        except NoShipment as blocked:
            cut = bottleneck_cut(self.problem, blocked.customers)
            return math.inf, visible_at(cut, point), hint
        rents = np.zeros(len(point))
        rents[used] = shipment.rents
        return network.cost_of(shipment.shares), self._cut_from(shipment, network, point), rents

    def _cut_from(
        self, shipment: TransportSolution, network: TransportProblem, point: Vector
    ) -> Cut:
        """The cut from the duals of a shipment, over the network of this point."""
        prices = shipment.prices
        if self.style == "reduced-cost":  # at a closed site, the LP puts no rent on capacity
            used = point > 0
            profits = np.maximum(prices - self.knapsacks.cost, 0).sum(axis=1)
            profits[used] = network.profits(shipment) / point[used]
        else:
            profits = self.knapsacks.profits(prices)
        return self.cut_at_prices(prices, profits)

    @cached_property
    def _warm_lp(self) -> WarmTransport | None:
        """One LP for all of a tree's subproblems; None if the problem is small or congested."""
        if not self._large or self.problem.a:
            return None
        return WarmTransport(transport_problem_at(self.problem, np.ones(len(self.problem.sites))))

    def _solve_warm(self, point: Vector, clock: Clock, proven: bool = True) -> tuple[float, Cut]:
        """The value and the cut, as from `evaluate`, with a warm start from the latest solve."""
        if cut := self.violated_master_row(point):
            return math.inf, cut
        if self._warm_lp and (shipment := self._warm_lp.ship(point, clock)):
            network = transport_problem_at(self.problem, point)
            if not (proven and network.flaw(shipment)):
                return network.cost_of(shipment.shares), self._cut_from(shipment, network, point)
        value, cut, self._latest_rents = self._solve(
            point, clock, self._latest_rents, proven=proven
        )
        return value, cut

    def separate_by_prices(self, point: Vector, solution: Vector, clock: Clock) -> CutRows:
        """The cut made at `point`, if the master's `solution` violates it."""
        point = self.topped_up(point)
        if self.style == "uncapacitated":
            cheap_cut = self._cut_ignoring_capacity(point)
            rows = CutRows.of_cuts(point, [cheap_cut], "uncapacitated").broken_by(solution)
            estimate = solution[-1]
            if rows and rows.violations(solution)[0] > _WORTHWHILE_VIOLATION * abs(estimate):
                return rows
        if (point == np.round(point)).all():  # the local search may have solved this plan already
            _, cut = self._local_search.solved(point, clock)
        else:
            _, cut = self._solve_warm(point, clock, proven=False)
        return CutRows.of_cuts(point, [cut]).broken_by(solution)

    def _cut_ignoring_capacity(self, point: Vector) -> Cut:
        """The UFL cut. It is valid here too, as dropping the capacities can only lower Q."""
        cost = self.knapsacks.cost
        prices = critical_costs(cost.T, point)
        return self.cut_at_prices(prices, np.maximum(prices - cost, 0).sum(axis=1))

    def rounding_cuts(self, point: Vector) -> CutRows | None:
        """On a large problem, a mixed-integer rounding cut from the row on total capacity."""
        return rounding_cut(self._weights, self._needed, point) if self._large else None

    def value(self, trial: Vector, clock: Clock) -> float:
        if not self.has_enough(trial):
            return np.inf
        value, _ = self._local_search.solved(self.topped_up(trial), clock)
        return value

    def integer_l_shaped_cut(self, trial: Vector, value: float) -> CutRows:
        """The integer L-shaped cut of base.py. It claims only what the duals prove."""
        if value < math.inf:
            _, cut = self._local_search.solved(self.topped_up(trial), Clock())
            value = min(value, cut.at(trial))
        return super().integer_l_shaped_cut(trial, value)

    def primal_heuristic(self, point: Vector, to_beat: float, clock: Clock) -> Vector | None:
        """A plan that costs less than `to_beat`, if local search from the point finds one."""
        return self._local_search.primal_heuristic(point, to_beat - self.master.constant, clock)

    def cuts_at_prices(self, point: Vector, prices: Vector) -> CutRows:
        """The knapsack cut from any prices. The local search learns it too."""
        cut = self.cut_at_prices(prices, self.knapsacks.profits(prices))
        self._local_search.learn([cut])
        return CutRows.of_cuts(point, [cut], "prices")


def transport_problem_at(problem: Facility, point: Vector) -> TransportProblem:
    """The subproblem at this point: ship from the sites with y > 0, each within y × capacity."""
    used = np.flatnonzero(point)
    return TransportProblem(
        cost=problem.cost[used] + problem.b * problem.demand,
        demand=problem.demand,
        room=problem.usable_capacity[used] * point[used],
        opened=point[used],
        a=problem.a,
        site_name=lambda k: problem.sites[used[k]],
        customer_name=lambda j: problem.customers[j],
    )
