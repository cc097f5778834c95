"""Capacitated multi-period facility location: when to open each site, as demand changes.

In each period t, y_i is 1 if site i operates, x_ij is what it ships to customer j, and z_j is that
customer's shortage. Their costs per unit are f, c and h. The demand is d, and the capacity q.

    min  Σ f y + Σ c x + Σ h z      over the periods t, sites i and customers j
         Σ_i x + z = d              demand is shipped, or falls short
         Σ_j x ≤ q y                capacity
         Σ_i y ≤ p                  at most p sites operate
         y(t) ≤ y(t + 1)            a site that opens stays open

Only y ties the periods together. So with y in the master, each period is a transportation problem
of its own, and shortage makes it feasible for every y.

Source: Castro, Nasini and Saldanha-da-Gama, "A cutting-plane approach for large-scale capacitated
multi-period facility location using a specialized interior-point method", 2016.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from teachbenders.model.arrays import Indices, Mask, Matrix, Vector
from teachbenders.model.errors import InputError
from teachbenders.model.model import Model, Problem
from teachbenders.model.program import Program
from teachbenders.model.split import MasterProblem

MOST_PLAN_COLUMNS = 20_000  # sites × periods


def refuse_huge_plan(columns: int) -> None:
    """Raise an InputError if a master with this many columns, sites × periods, is too large."""
    if columns > MOST_PLAN_COLUMNS:
        raise InputError(f"sites × periods is over the limit of {MOST_PLAN_COLUMNS:,}.")


@dataclass(frozen=True, eq=False, kw_only=True)
class MultiPeriod(Problem):
    """The data of a multi-period problem. Periods count from 0 in code, and from 1 in names."""

    sites: tuple[str, ...]
    customers: tuple[str, ...] = ()  # none: they are C1, C2, ...
    fixed: Matrix  # period by site: the cost of operating
    capacity: Vector  # by site, the same in every period
    existing: Mask  # by site: whether it must operate from the start
    most_open: Vector  # by period
    demand: Matrix  # period by customer
    shortage: Matrix  # period by customer: the cost of a unit that is not shipped
    rate: Vector  # by period: multiplies the distance, or else `cost`
    # Per unit: one site-by-customer table, or one for each period. A forbidden pair has ∞.
    cost: Matrix | None = None
    site_places: Matrix | None = None
    customer_places: Matrix | None = None
    origin: tuple[str, str] | None = None  # the path and SHA-256 of its .npz file

    @property
    def shape(self) -> tuple[int, int, int]:
        """Periods, sites and customers."""
        return len(self.fixed), len(self.sites), self.demand.shape[1]

    def customer(self, j: int) -> str:
        """The name of customer j."""
        return self.customers[j] if self.customers else f"C{j + 1}"

    def unit_costs(self, period: int, sites: Indices, customers: Indices | slice) -> Matrix:
        """The cost of shipping one unit in this period, site by customer, as a new array.

        From coordinates, the costs are worked out only as they are needed.
        """
        if self.cost is not None:
            of_period = self.cost[min(period, len(self.cost) - 1)]  # one table may serve for all
            table = of_period[:, customers][sites]
        else:
            from scipy.spatial.distance import cdist  # slow to load, and seldom needed

            assert self.site_places is not None and self.customer_places is not None
            table = cdist(self.site_places[sites], self.customer_places[customers])
        if not self.rate[period]:  # a forbidden pair stays so, though shipping is free
            return np.where(table < np.inf, 0.0, np.inf)
        table *= self.rate[period]
        return np.asarray(table)

    def most_staying_open(self) -> Vector:
        """By period, the most sites that may be open: they must fit every later limit too."""
        return np.minimum.accumulate(self.most_open[::-1])[::-1]

    def master(self) -> MasterProblem:
        """The master problem on y, with the rows on how many sites operate, and that they stay.

        Its columns are period by period; Ash_2 says whether Ash operates in period 2.
        """
        periods, site_count, _ = self.shape
        size = self.fixed.size
        counting = sparse.kron(sparse.eye_array(periods), np.ones((1, site_count)))  # Σ_i y ≤ p
        staying = sparse.eye_array(size - site_count, size)  # y(t) − y(t + 1) ≤ 0
        staying -= sparse.eye_array(size - site_count, size, k=site_count)
        row_upper = np.append(self.most_open, np.zeros(staying.shape[0]))
        program = Program(
            cost=self.fixed.ravel(),
            lower=np.tile(self.existing.astype(float), periods),
            upper=np.ones(size),
            integer=np.ones(size, dtype=bool),
            matrix=sparse.vstack([counting, staying], format="csr"),
            row_lower=row_upper - np.inf,
            row_upper=row_upper,
        )
        columns = tuple(f"{site}_{t + 1}" for t in range(periods) for site in self.sites)
        rows = (
            *(f"most_open({t + 1})" for t in range(periods)),
            *(f"stay({name})" for name in columns[:-site_count]),
        )
        return MasterProblem(columns, rows, program)

    def period_rows(self, period: int, with_demand: bool = True) -> list[str]:
        """The names of one period's capacity rows, and then of its demand rows if asked."""
        names = [f"capacity({site},{period + 1})" for site in self.sites]
        if with_demand:
            _, _, customer_count = self.shape
            names += [f"serve({self.customer(j)},{period + 1})" for j in range(customer_count)]
        return names

    def shipment_name(self, period: int, site: int, customer: int) -> str:
        """The name of a shipment's column. The site after the last one stands for shortage."""
        if site == len(self.sites):
            return f"short({self.customer(customer)},{period + 1})"
        return f"x({self.sites[site]},{self.customer(customer)},{period + 1})"

    def transport(self, period: int, sites: Indices, capacity: Vector) -> Program:
        """One period's LP, in which only these sites operate, with these capacities.

        Its columns are each site's shipments, and then the shortages. The column of a forbidden
        pair is fixed at 0. Its rows are the capacities, and then the demands.
        """
        site_count = len(sites)
        _, _, customer_count = self.shape
        cost = np.append(self.unit_costs(period, sites, slice(None)), self.shortage[period])
        allowed = cost < np.inf
        loads = sparse.kron(
            sparse.eye_array(site_count, site_count + 1), np.ones((1, customer_count))
        )
        served = sparse.kron(np.ones((1, site_count + 1)), sparse.eye_array(customer_count))
        return Program(
            cost=np.where(allowed, cost, 0.0),
            lower=np.zeros(len(cost)),
            upper=np.where(allowed, np.inf, 0.0),
            integer=np.zeros(len(cost), dtype=bool),
            matrix=sparse.vstack([loads, served], format="csr"),
            row_lower=np.append(capacity - np.inf, self.demand[period]),
            row_upper=np.append(capacity, self.demand[period]),
        )

    def whole(self) -> Model:
        """The problem as one MILP, not decomposed: the master, and then each period's LP."""
        periods, site_count, customer_count = self.shape
        master = self.master()
        # Each capacity row reads Σ_j x − q y ≤ 0, so its right-hand side is 0.
        parts = [
            self.transport(t, np.arange(site_count), np.zeros(site_count)) for t in range(periods)
        ]
        on_y = sparse.vstack(  # one period's rows, on that period's y
            [-sparse.diags_array(self.capacity), sparse.csr_array((customer_count, site_count))]
        )
        linking = sparse.kron(sparse.eye_array(periods), on_y)
        blocks = [
            [master.program.matrix, None],
            [linking, sparse.block_diag([part.matrix for part in parts])],
        ]
        matrix = sparse.block_array(blocks, format="csr")
        matrix.eliminate_zeros()
        names = ("cost", "lower", "upper", "integer", "row_lower", "row_upper")
        joined: dict[str, Any] = {
            name: np.concatenate([getattr(part, name) for part in (master.program, *parts)])
            for name in names
        }
        shipments = np.ndindex(periods, site_count + 1, customer_count)
        return Model(
            name=self.name,
            description=self.description,
            objective="cost",
            columns=(*master.columns, *(self.shipment_name(*place) for place in shipments)),
            rows=(*master.rows, *(row for t in range(periods) for row in self.period_rows(t))),
            matrix=matrix,
            **joined,
        )

    def require_solvable(self) -> None:
        """Refuse data that is too large or can have no solution, saying what to change."""
        refuse_huge_plan(self.fixed.size)
        existing = int(self.existing.sum())
        if existing > self.most_open.min():
            raise InputError(
                f"{existing} sites exist already and must stay open, but max_open allows only "
                f"{self.most_open.min():g} in period {self.most_open.argmin() + 1}. Raise it."
            )
