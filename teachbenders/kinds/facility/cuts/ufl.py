"""Benders optimality cuts for uncapacitated facility location (UFL), in closed form.

As is usual in facility location, the master's columns are called y here, and the subproblem's x.
Let y_i say how far site i is open, and c_ij be its cost for serving customer j. That customer's
subproblem is a continuous knapsack, in the shares x_ij of its demand:

    q_j(y) = min Σ_i c_ij x_ij   subject to   Σ_i x_ij = 1,   0 ≤ x_ij ≤ y_i

A customer takes y from the cheapest site, then from the next, until it has a whole unit. The site
that completes the unit is the critical one. Its cost is u_j, the dual of the demand row, called the
customer's price. The dual of  x_ij ≤ y_i  is what site i saves on that price. So the cut on Q_j,
the master's estimate of q_j, is

    Q_j ≥ u_j − Σ_i max(u_j − c_ij, 0) y_i

That holds for any prices, by Lagrangian relaxation of the demand rows (base.py). So subgradient
steps (lagrangian/) give such cuts too.

Source: Fischetti, Ljubić and Sinnl, "Thinning out facilities: a Benders decomposition approach for
the uncapacitated facility location problem with separable convex costs", 2015.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from teachbenders.core.cut_rows import CutRows
from teachbenders.kinds.facility.cuts.base import SeparableCuts
from teachbenders.kinds.facility.heuristics.local_search import (
    greedy_plan,
    nearest_site_search,
    roundings,
    searchable_costs,
)
from teachbenders.kinds.facility.model import Facility
from teachbenders.model.arrays import Indices, Matrix, Vector
from teachbenders.model.tolerances import SHORTFALL
from teachbenders.solvers.clock import Clock

_MOST_REMEMBERED = 5000  # results of local search; beyond this, all are forgotten
# One round of cuts, a cut for each customer, takes a fat master most of the way to a node's bound.
# So on a large problem a round earns another only if it closes this share of the node's gap.
_FAT_WORTHWHILE_SHARE = 0.5


def critical_costs(cost: Matrix, point: Vector) -> Vector:
    """Each customer's cost at its critical site. `cost` is customer by site."""
    used = np.flatnonzero(point)
    cost = cost[:, used]
    order = cost.argsort(axis=1)
    still_short = np.cumsum(point[used][order], axis=1) < 1 - SHORTFALL
    critical = np.minimum(still_short.sum(axis=1), len(used) - 1)  # a place in `order`
    everyone = np.arange(len(cost))
    return np.asarray(cost[everyone, order[everyone, critical]])


class UflCuts(SeparableCuts):
    """The cut family of UFL: a cut for each customer if `fat` (multi-cut), or else their sum."""

    def __init__(self, problem: Facility, fat: bool, large: bool = False) -> None:
        """If the problem is `large`, a tree takes shortcuts that are hard to follow by hand."""
        super().__init__(problem, problem.cost.min(axis=0), fat)
        self.cost = np.ascontiguousarray(problem.cost.T)  # customer by site
        self._local_optima: dict[bytes, Vector] = {}  # by the plan that a search began with
        self._large_and_fat = large and fat
        if self._large_and_fat:
            self.worthwhile_share = _FAT_WORTHWHILE_SHARE

    def prices(self, point: Vector) -> Vector:
        """The duals of the demand rows at this point: each customer's critical cost."""
        return critical_costs(self.cost, point)

    def profits(self, prices: Vector, customers: Indices | slice, sites: Indices | slice) -> Matrix:
        """Customer by site: max(price − cost, 0)."""
        margins = prices[customers, None] - self.cost[customers][:, sites]
        return np.asarray(np.maximum(margins, 0.0, out=margins))

    def cuts_at_prices(self, point: Vector, prices: Vector) -> CutRows:
        """The cuts from any prices, such as those that subgradient steps found."""
        if not self.fat:
            cut = self.cut_at_prices(prices, self.total_profits(prices))
            return CutRows.of_cuts(point, [cut], "prices")
        slopes = -self.profits(prices, slice(None), slice(None))
        return replace(CutRows.of_slopes(point, self._everyone, prices, slopes), source="prices")

    def shares(self, point: Vector) -> Matrix:
        """Site by customer: each customer fills its unit from its cheapest sites."""
        used = np.flatnonzero(point)
        order = used[self.problem.cost[used].argsort(axis=0, kind="stable")]
        offered = point[order]
        from_cheaper_sites = np.cumsum(offered, axis=0) - offered
        taken = np.clip(1 - from_cheaper_sites, 0, offered)
        shares = np.zeros(self.problem.cost.shape)
        np.put_along_axis(shares, order, taken, axis=0)
        return np.where(self.problem.allowed, shares, 0.0)

    def value(self, trial: Vector, clock: Clock) -> float:
        """The cost of serving at a whole point: each customer uses its cheapest open site."""
        return float(self.problem.cost[trial > 0].min(axis=0, initial=np.inf).sum())

    @cached_property
    def _searchable(self) -> Matrix:
        return searchable_costs(self.problem.fixed, self.problem.cost)

    def first_cut_point(self, clock: Clock) -> Vector | None:
        """For a large fat master: half of a greedy plan, with the other half spread over all sites.

        The LP's own first point opens one site. A customer's cut there has a term for each site
        that is cheaper, so about half of all, and dense rows slow down every later solve.
        """
        if not self._large_and_fat:
            return None
        plan = greedy_plan(self.problem.fixed, self._searchable, clock)
        return np.asarray((plan + plan.mean()) / 2)

    def primal_heuristic(self, point: Vector, to_beat: float, clock: Clock) -> Vector:
        """A good plan: the best of several roundings of the point, improved by local search."""
        fixed = self.problem.fixed
        best = min(roundings(point), key=lambda plan: fixed @ plan + self.value(plan, clock))
        if best.tobytes() not in self._local_optima:
            plan = nearest_site_search(fixed, self._searchable, best, clock)
            if len(self._local_optima) > _MOST_REMEMBERED:
                self._local_optima.clear()
            self._local_optima |= {best.tobytes(): plan, plan.tobytes(): plan}
        return self._local_optima[best.tobytes()]
