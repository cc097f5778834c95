"""The subproblem of capacitated facility location: a transport problem with x ≤ y on each arc.

Most arcs are far too long to be used. So the LP starts with each customer's nearest sites, and
takes in any other arc only when the duals say that it would pay.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from teachbenders.model.arrays import Indices, Mask, Matrix, Vector
from teachbenders.model.errors import SolverError
from teachbenders.model.facility import Facility
from teachbenders.model.program import Program
from teachbenders.solvers.clock import Clock
from teachbenders.solvers.highs import LinearProgram
from teachbenders.solvers.quadratic import solve_quadratic


@dataclass(frozen=True, eq=False)
class Shipment:
    value: float
    shares: Matrix  # site by customer
    prices: Vector  # the duals of the customers' rows
    rents: Vector  # by site: what one more unit of capacity would save


def ship(problem: Facility, point: Vector, clock: Clock, hint: Vector | None = None) -> Shipment:
    """Solve at a point with enough capacity. `hint` guesses the rents, to pick the first arcs."""
    used = np.flatnonzero(point)
    opened, demand = point[used], problem.demand
    cost = problem.cost[used] + problem.b * demand
    room = problem.usable_capacity[used] * opened
    curved = 0.0
    if problem.a:
        # With the optimal loads known, congestion is a known cost per unit, and an LP is left.
        congested = _congested_shares(cost, demand, room, opened, problem.a, clock)
        loads = congested @ demand
        curved = float((cost * congested).sum() + problem.a * (loads**2 / opened).sum())
        cost = cost + np.outer(2 * problem.a * loads / opened, demand)
    guess = cost if hint is None else cost + np.outer(hint[used], demand)
    value, served, prices, used_rents = _sift(cost, guess, demand, room, opened, clock)
    shares, rents = np.zeros(problem.cost.shape), np.zeros(len(point))
    shares[used], rents[used] = congested if problem.a else served, used_rents
    return Shipment(curved if problem.a else value, shares, prices, rents)


def _arcs(cost: Matrix, demand: Vector, opened: Vector, sites: Indices, who: Indices) -> Program:
    """These arcs as columns, over a row for each customer and then a row for each site."""
    count, height = len(sites), len(demand) + len(opened)
    rows = np.column_stack([who, len(demand) + sites]).ravel()
    entries = np.column_stack([np.ones(count), demand[who]]).ravel()
    matrix = sparse.csc_array((entries, rows, 2 * np.arange(count + 1)), shape=(height, count))
    # At an open site x ≤ 1 is implied. Leaving it out keeps the prices as low as they can be.
    upper = np.where(opened < 1, opened, np.inf)[sites]
    served = np.concatenate([np.ones(len(demand)), np.full(len(opened), -np.inf)])
    return Program(
        cost[sites, who], np.zeros(count), upper, np.zeros(count, bool), matrix, served, served
    )


def _with_room(program: Program, room: Vector) -> Program:
    upper = np.concatenate([program.row_lower[: -len(room)], room])
    return replace(program, row_upper=upper)


def _nearest(cost: Matrix, opened: Vector, reach: float) -> Mask:
    """For each customer, its cheapest sites until their y adds up to `reach`."""
    order = cost.argsort(axis=0)
    near = np.zeros(cost.shape, dtype=bool)
    np.put_along_axis(near, order, np.cumsum(opened[order], axis=0) - opened[order] < reach, 0)
    return near


def _sift(
    cost: Matrix, guess: Matrix, demand: Vector, room: Vector, opened: Vector, clock: Clock
) -> tuple[float, Matrix, Vector, Vector]:
    reach = 3.0
    held = _nearest(guess, opened, reach)
    sites, who = np.nonzero(held)
    lp = LinearProgram(_with_room(_arcs(cost, demand, opened, sites, who), room))
    while True:
        if lp.solve(clock) == "optimal":
            prices, rents = lp.duals[: len(demand)], np.maximum(-lp.duals[len(demand) :], 0.0)
            wanted = cost + np.outer(rents, demand) < prices - 1e-9 * (1 + np.abs(prices))
            if not (wanted & ~held).any():
                shares = np.zeros(cost.shape)
                shares[sites, who] = lp.values
                return lp.objective, shares, prices, rents
        elif held.all():
            raise SolverError("HiGHS found no shipment although the capacity is enough")
        else:
            wanted = _nearest(guess, opened, reach := 2 * reach)
        more = np.nonzero(wanted & ~held)
        lp.add_columns(_arcs(cost, demand, opened, *more))
        sites, who, held = np.append(sites, more[0]), np.append(who, more[1]), held | wanted


def _congested_shares(
    cost: Matrix, demand: Vector, room: Vector, opened: Vector, a: float, clock: Clock
) -> Matrix:
    """Minimise the linear cost plus the perspective Σ a v² / y of the loads v."""
    arcs = _arcs(cost, demand, opened, *np.nonzero(np.ones(cost.shape)))
    zeros = np.zeros(len(room))
    sides = np.concatenate([np.ones(len(demand)), zeros])
    carried = -sparse.eye_array(len(sides), len(room), k=-len(demand))
    program = replace(arcs, row_lower=sides, row_upper=sides)
    program = program.with_columns(zeros, zeros, room, carried)
    curvature = np.concatenate([np.zeros(cost.size), 2 * a / opened])
    solution = solve_quadratic(program, sparse.diags_array(curvature, format="csr"), clock, 0)
    shares = solution[: cost.size].reshape(cost.shape)
    return np.where(shares > 1e-9, shares, 0.0)
