"""One period's subproblem: a feasible shipment, and capacity prices. Neither need be optimal."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from teachbenders.model.arrays import Indices, Matrix, Vector
from teachbenders.model.errors import SolverError
from teachbenders.model.periods import MultiPeriod
from teachbenders.solvers.clock import Clock
from teachbenders.solvers.highs import LinearProgram
from teachbenders.solvers.interior import Customers, InteriorPoint, Iterate

_CACHED = 50_000  # entries of an array that the processor's cache holds with ease
_NO_PROGRESS = 8  # iterations


@dataclass(frozen=True, eq=False)
class Shipping:
    cost: float  # of a shipment that breaks no row
    sites: Indices  # the open ones
    loads: Vector
    prices: Vector  # of their capacity
    iterates: tuple[Iterate, ...] = ()
    flows: Matrix | None = None  # by site, and then shortage; only from the simplex method


def pieces(count: int, height: int) -> Iterator[slice]:
    width = max(256, _CACHED // (height + 1))
    return (slice(start, start + width) for start in range(0, count, width))


def by_simplex(problem: MultiPeriod, period: int, capacity: Vector, clock: Clock) -> Shipping:
    sites = np.flatnonzero(capacity > 0)
    lp = LinearProgram(problem.transport(period, sites, capacity[sites]))
    if lp.solve(clock) != "optimal":
        raise SolverError("HiGHS could not solve a period's transportation problem")
    flows = lp.values.reshape(len(sites) + 1, -1)
    return Shipping(
        lp.objective,
        sites,
        flows[:-1].sum(axis=1),
        np.maximum(-lp.duals[: len(sites)], 0.0),
        flows=flows,
    )


def by_interior_point(
    problem: MultiPeriod,
    period: int,
    capacity: Vector,
    tolerance: float,
    style: tuple[bool, bool],
    clock: Clock,
) -> Shipping:
    """Stops at this relative gap. `style` says whether to use CG, and Mehrotra's direction."""
    demand, shortage = problem.demand[period], problem.shortage[period]
    sites, wanting = np.flatnonzero(capacity > 1e-12 * demand.sum()), np.flatnonzero(demand)
    if not len(sites) or not len(wanting):
        return Shipping(float(demand @ shortage), sites, np.zeros(len(sites)), np.zeros(len(sites)))
    capacity = np.minimum(capacity[sites], 2 * demand.sum())  # more could never bind
    groups = [wanting[piece] for piece in pieces(len(wanting), len(sites))]

    def costs(group: Indices) -> Matrix:
        return np.vstack([problem.unit_costs(period, sites, group), shortage[group]])

    # Start well inside: every site carries a part of every demand, and every price is high.
    shares = capacity / (capacity.sum() + demand.sum())
    shares = np.append(shares, 1 - shares.sum())
    margin = 0.1 * float(shortage @ demand / demand.sum()) or 1.0
    prices = np.append(np.full(len(sites), margin), 0.0)
    # Single precision is twice as fast, and enough for a rough solve: the repair is in double.
    precision = np.float32 if tolerance >= 1e-4 and len(groups) > 1 else np.float64
    blocks = []
    for group in groups:
        clock.check()
        blocks.append(
            Customers(costs(group).astype(precision), demand[group], shares, prices, margin)
        )
    method, log = InteriorPoint(blocks, capacity, prices[:-1], *style), list[Iterate]()

    def shipping() -> Shipping:
        demands = (demand[group] for group in groups)
        cost, loads = _repaired(blocks, map(costs, groups), demands, capacity)
        return Shipping(cost, sites, loads, np.maximum(method.v, 0.0), tuple(log))

    floor, misses = 1e-13 * margin * float(demand.sum()), 0
    for iterate in method.iterates(clock):
        log.append(iterate)
        gaps = [abs(one.primal - one.dual) for one in log]
        clock.doing = f"period {period + 1}, interior-point iteration {len(log)}"
        if gaps[-1] <= tolerance * abs(iterate.primal) + floor:
            found = shipping()
            if (
                found.cost - iterate.dual <= tolerance * found.cost + floor
                or misses >= _NO_PROGRESS
            ):
                return found
            misses += 1
        if len(gaps) - int(np.argmin(gaps)) > _NO_PROGRESS:
            break
    return shipping()


def _repaired(
    blocks: list[Customers], costs: Iterable[Matrix], demands: Iterable[Vector], capacity: Vector
) -> tuple[float, Vector]:
    """The cost and loads, with whatever overfills a site or a customer scaled down to fit."""
    loads = sum(block.x[:-1].sum(axis=1, dtype=float) for block in blocks)
    fitting, total, carried = np.minimum(capacity / loads, 1.0), 0.0, np.zeros(len(capacity))
    for block, cost, demand in zip(blocks, costs, demands, strict=True):
        flows = block.x[:-1] * fitting[:, None]
        flows *= np.minimum(demand / flows.sum(axis=0), 1.0)
        short = np.maximum(demand - flows.sum(axis=0), 0.0)
        total += float(np.vdot(flows, cost[:-1]) + short @ cost[-1])
        carried += flows.sum(axis=1)
    return total, carried
