"""The transportation problem without congestion, as an LP that is solved by sifting.

Most arcs are far too long to be used. So the LP starts with a working set: each customer's nearest
sites. At its prices u and rents r, the arc from site i to customer j has the reduced cost

    c_ij + r_i d_j − u_j

The arcs for which that is negative join the LP, which is solved again. Once there are none, the
solution is optimal among all arcs. The problem's numbers must be finite and suit a solver.

Source of sifting: Bixby, Gregory, Lustig, Marsten and Shanno, "Very large-scale linear programming:
a case study in combining interior point and simplex methods", 1992.
"""

import numpy as np
from scipy import sparse

from teachbenders.model.arrays import Indices, Mask, Matrix, Vector
from teachbenders.model.errors import SolverError
from teachbenders.model.program import Program
from teachbenders.model.tolerances import (
    NEGLIGIBLE_ARC_SHARE,
    SIFTING_REDUCED_COST,
    SIFTING_STRICT_REDUCED_COST,
)
from teachbenders.solvers.clock import Clock
from teachbenders.solvers.highs import STRICT, LinearProgram
from teachbenders.solvers.transportation.problem import (
    TransportProblem,
    TransportSolution,
)

FIRST_REACH = 3.0  # each customer starts with its nearest sites whose y adds up to this
REACH_GROWTH = 2  # the factor on that reach, when the arcs in the LP cannot serve everyone


def arc_columns(network: TransportProblem, sites: Indices, customers: Indices) -> Program:
    """The LP on the arcs from `sites[k]` to `customers[k]`, with a column for each.

    It has a row for each customer, and then a row for each site.
    """
    demand = network.demand
    opened = network.opened
    count = len(sites)
    height = len(demand) + len(opened)
    # A column has two entries: 1 in its customer's row, and the demand in its site's row.
    rows = np.column_stack([customers, len(demand) + sites]).ravel()
    entries = np.column_stack([np.ones(count), demand[customers]]).ravel()
    starts = 2 * np.arange(count + 1)
    # At an open site x ≤ 1 is implied. Leaving it out keeps the prices as low as they can be.
    upper = np.where(opened < 1, opened, np.inf)[sites]
    served = np.ones(len(demand))
    return Program(
        cost=network.cost[sites, customers],
        lower=np.zeros(count),
        upper=upper,
        integer=np.zeros(count, bool),
        matrix=sparse.csc_array((entries, rows, starts), shape=(height, count)),
        row_lower=np.append(served, np.full(len(opened), -np.inf)),
        row_upper=np.append(served, network.room),
    )


def nearest(cost: Matrix, opened: Vector, reach: float) -> Mask:
    """For each customer, its cheapest sites until their y adds up to `reach`."""
    order = cost.argsort(axis=0)
    opened_nearer = np.cumsum(opened[order], axis=0) - opened[order]
    near = np.zeros(cost.shape, dtype=bool)
    np.put_along_axis(near, order, opened_nearer < reach, axis=0)
    return near


def sift(
    network: TransportProblem, hint: Vector | None, strict: bool, clock: Clock
) -> TransportSolution:
    """An optimal shipment and its duals, with congestion left out.

    `hint` guesses the rents, to pick the first arcs. `strict` asks for tight tolerances.
    """
    cost = network.cost
    demand = network.demand
    tolerance = SIFTING_STRICT_REDUCED_COST if strict else SIFTING_REDUCED_COST
    options = STRICT if strict else {}

    guessed_cost = cost if hint is None else cost + np.outer(hint, demand)
    reach = FIRST_REACH
    in_lp = nearest(guessed_cost, network.opened, reach)
    sites, customers = np.nonzero(in_lp)  # of each of the LP's columns
    lp = LinearProgram(arc_columns(network, sites, customers), **options)
    while True:
        if lp.solve(clock) == "optimal":
            duals = lp.duals
            prices = duals[: len(demand)]
            rents = np.maximum(-duals[len(demand) :], 0.0)
            margin = tolerance * (1 + np.abs(prices))
            wanted = cost + np.outer(rents, demand) < prices - margin
            if not (wanted & ~in_lp).any():
                values = lp.values
                shares = np.zeros(cost.shape)
                shares[sites, customers] = np.where(values > NEGLIGIBLE_ARC_SHARE, values, 0.0)
                return TransportSolution(shares, prices, rents, tolls=np.zeros(len(rents)))
        elif in_lp.all():
            raise SolverError("HiGHS found no shipment although the capacity is enough")
        else:
            reach *= REACH_GROWTH
            wanted = nearest(guessed_cost, network.opened, reach)
        new_sites, new_customers = np.nonzero(wanted & ~in_lp)
        lp.add_columns(arc_columns(network, new_sites, new_customers))
        sites = np.append(sites, new_sites)
        customers = np.append(customers, new_customers)
        in_lp = in_lp | wanted
