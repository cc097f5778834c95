"""The transportation problem in which a site's load v also costs a v² / y, solved in two ways.

By a tangent: solve the quadratic program. At its loads, the marginal cost of congestion is the toll
t = 2 a v / y. The LP with the arc costs c_ij + t_i d_j then gives the prices and the rents. A large
QP is sifted: it holds only the arcs that such an LP uses, at tolls that are first guessed, and a
few spare ones. If the LP at the QP's own tolls needs no other arc, the QP's answer is optimal.

By segments (a piecewise-linear approximation): replace each parabola by chords, which leaves an LP.
The chord between the breakpoints p and q has the slope a (p + q) / y. If the LP's dual pays a site
s for each unit of load, the site would choose the load w = s y / 2a, within its room. That becomes
a new breakpoint. Inside the room, it gains a (p − w)² / y over the nearest old breakpoint p.

The symbols are those of `problem.py`. The problem's numbers must be finite and suit a solver.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from teachbenders.model.arrays import Mask, Matrix, Vector
from teachbenders.model.errors import SolverError
from teachbenders.model.program import Program
from teachbenders.model.tolerances import (
    INTERIOR_POINT_NOISE,
    NEGLIGIBLE_ARC_SHARE,
    TRANSPORT_CHORD_ERROR,
)
from teachbenders.solvers.clock import Clock
from teachbenders.solvers.highs import STRICT, LinearProgram
from teachbenders.solvers.quadratic import solve_quadratic
from teachbenders.solvers.transportation.problem import (
    TransportProblem,
    TransportSolution,
)
from teachbenders.solvers.transportation.sifting import arc_columns, sift

_FEW_ARCS = 500  # a QP with no more arcs than this takes them all at once
_SPARE_ARCS = 3  # for each customer, beside those that the LP uses
_MOST_REFINEMENTS = 60  # rounds of new breakpoints


def _with_loads(network: TransportProblem, in_use: Mask, cost: Vector, upper: Vector) -> Program:
    """The LP on the arcs that are `in_use`, and then on columns that add up to each site's load.

    Those have this `cost` and these `upper` bounds. They come in groups of one for each site.
    """
    customers = len(network.demand)
    sites = len(network.room)
    arcs = arc_columns(network, *np.nonzero(in_use))
    # A site's row becomes an equation: what its arcs carry, less its load columns, is 0.
    sides = np.append(np.ones(customers), np.zeros(sites))
    one_group = -sparse.eye_array(len(sides), sites, k=-customers)
    program = replace(arcs, row_lower=sides, row_upper=sides)
    loads = sparse.hstack([one_group] * (len(cost) // sites))
    return program.with_columns(cost, np.zeros(len(cost)), upper, loads)


def _shares(in_use: Mask, values: Vector, noise: float) -> Matrix:
    """The arcs' values as a site-by-customer table, without noise, and adding up to 1 again."""
    shares = np.zeros(in_use.shape)
    shares[in_use] = values[: in_use.sum()]
    shares = np.where(shares > noise, shares, 0.0)
    return np.asarray(shares / shares.sum(axis=0))


def by_tangent(network: TransportProblem, hint: Vector | None, clock: Clock) -> TransportSolution:
    """An optimal shipment from the QP, with duals from an LP. `hint` guesses the rents."""
    curvature = 2 * network.a / network.opened
    in_qp = np.ones(network.cost.shape, dtype=bool)
    if network.cost.size > _FEW_ARCS:
        priced = _at_tolls(network, curvature * _even_loads(network), hint, clock)
        in_qp = _promising_arcs(network, priced)
        hint = priced.rents
    while True:
        program = _with_loads(network, in_qp, np.zeros(len(network.room)), network.room)
        hessian = sparse.diags_array(np.append(np.zeros(in_qp.sum()), curvature), format="csr")
        solution = solve_quadratic(program, hessian, clock, polish=False)
        shares = _shares(in_qp, solution, INTERIOR_POINT_NOISE)
        priced = _at_tolls(network, curvature * (shares @ network.demand), hint, clock)
        if in_qp[priced.shares > 0].all():
            return replace(priced, shares=shares)
        in_qp |= _promising_arcs(network, priced)
        hint = priced.rents


def _at_tolls(
    network: TransportProblem, tolls: Vector, hint: Vector | None, clock: Clock
) -> TransportSolution:
    """The solution of the LP in which these tolls stand in for congestion."""
    linear = replace(network, cost=network.with_tolls(tolls), a=0.0)
    return replace(sift(linear, hint, strict=False, clock=clock), tolls=tolls)


def _even_loads(network: TransportProblem) -> Vector:
    """The loads of least congestion: min(room, level × y), at the level that holds the demand."""
    levels = np.sort(network.room / network.opened)  # at which one site after another is full
    held = np.minimum(np.outer(levels, network.opened), network.room).sum(axis=1)
    level = np.interp(network.demand.sum(), np.append(0.0, held), np.append(0.0, levels))
    return np.asarray(np.minimum(level * network.opened, network.room))


def _promising_arcs(network: TransportProblem, priced: TransportSolution) -> Mask:
    """The arcs that this shipment uses, and the few next cheapest to each customer at its duals."""
    promising = priced.shares > 0
    charged = np.where(promising, np.inf, network.with_tolls(priced.tolls + priced.rents))
    np.put_along_axis(promising, charged.argsort(axis=0)[:_SPARE_ARCS], True, axis=0)
    return promising


def by_segments(network: TransportProblem, clock: Clock) -> TransportSolution:
    """An optimal shipment and its duals, from chords that are refined until that gains nothing.

    It is slower than `by_tangent`, but its prices are accurate even where congestion is tiny beside
    the other costs.
    """
    customers = len(network.demand)
    every_arc = np.ones(network.cost.shape, dtype=bool)
    weight = network.a / network.opened
    breakpoints = np.array([np.zeros(len(weight)), network.room])  # a column for each site
    for _ in range(_MOST_REFINEMENTS):
        slopes = weight * (breakpoints[:-1] + breakpoints[1:])
        lengths = np.diff(breakpoints, axis=0)
        program = _with_loads(network, every_arc, slopes.ravel(), lengths.ravel())
        lp = LinearProgram(program, **STRICT)
        if lp.solve(clock) != "optimal":
            raise SolverError("HiGHS found no shipment although the capacity is enough")
        duals = lp.duals
        prices = duals[:customers]
        charges = -duals[customers:]  # s: the toll and the rent together
        best_loads = np.clip(charges / (2 * weight), 0.0, network.room)
        gain = weight @ ((breakpoints - best_loads) ** 2).min(axis=0)
        if gain <= TRANSPORT_CHORD_ERROR * (np.abs(program.cost) @ lp.values):
            break
        breakpoints = np.sort(np.vstack([breakpoints, best_loads]), axis=0)
    tolls = 2 * weight * best_loads
    rents = np.maximum(charges - tolls, 0.0)
    return TransportSolution(
        _shares(every_arc, lp.values, NEGLIGIBLE_ARC_SHARE), prices, rents, tolls
    )
