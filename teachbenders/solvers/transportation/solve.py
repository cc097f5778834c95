"""The subproblem of capacitated facility location: a transportation problem with x ≤ y.

`problem.py` states it, and proves a shipment optimal. This module finds one that passes the proof.

Costs may run from cents to a 999999999 that stands for "forbidden", which is more than a solver can
tell apart. So it sees them cut off at a ceiling. That is a relaxation: if its shipment uses no arc
that was cut off, the shipment is optimal. If it does, the ceiling is raised.
"""

from dataclasses import replace

import numpy as np

from teachbenders.model.arrays import Indices, Vector
from teachbenders.model.errors import SolverError
from teachbenders.model.tolerances import SHORTFALL
from teachbenders.model.units import unit_if_needed, unit_of
from teachbenders.solvers.clock import Clock
from teachbenders.solvers.transportation.congestion import by_segments, by_tangent
from teachbenders.solvers.transportation.problem import TransportProblem, TransportSolution
from teachbenders.solvers.transportation.sifting import sift

CEILING = 2.0**12  # the highest cost that a solver sees, over the size of the costs that matter
_GROWTH = 2.0**10  # the factor on that size, when an arc at the ceiling is used
INFLATED_PRICE = 0.25  # a price above this share of the ceiling may have come from an arc at it
_MOST_SOLVES = 16  # with higher ceilings or tighter tolerances, before giving up


class NoShipment(Exception):
    """These customers want more than the sites that may serve them can ship."""

    def __init__(self, customers: Indices) -> None:
        self.customers = customers


def ship(
    network: TransportProblem, clock: Clock, hint: Vector | None = None, *, proven: bool = True
) -> TransportSolution:
    """An optimal shipment and its duals, for a network that has enough capacity in all.

    Raises NoShipment if forbidden pairs block it. `hint` guesses the rents. Any prices give a valid
    cut, so a caller that wants nothing else can do without the proof, and pass `proven=False`.
    """
    size = network.least_cost_size()
    flaw = ""
    strict = False  # the slower, more accurate way, for use once the quick one has failed
    known_feasible = False
    for _ in range(_MOST_SOLVES):
        ceiling = CEILING * size
        try:
            found = _under_ceiling(network, size, None if strict else hint, strict, clock)
        except SolverError as error:
            if strict:
                raise
            strict = True
            flaw = str(error)
            continue

        # If it uses an arc whose cost was cut off, raise the ceiling, unless it is optimal anyway.
        if found.shares[network.cost > ceiling].any():
            if not known_feasible and found.shares[network.cost == np.inf].any():
                _require_feasible(network, clock)
                known_feasible = True
            found = replace(found, shares=np.where(network.cost < np.inf, found.shares, 0.0))
            flaw = network.flaw(found)
            if flaw:
                size *= _GROWTH
                continue

        # The shipment may be right and only its duals poor. If so, work out better ones from it.
        inflated = found.prices.max() > INFLATED_PRICE * ceiling
        flaw = network.flaw(found) if proven else ""
        if flaw or inflated:
            repaired = network.with_least_prices(found)
            if not network.flaw(repaired):
                return repaired
        if not flaw:
            return found
        if strict:
            break
        strict = True
    raise SolverError(
        f"a transport problem could not be solved accurately: {flaw}. Leave a forbidden pair's "
        "cell empty, and keep the demands within a factor of a million of each other"
    )


def _under_ceiling(
    network: TransportProblem, size: float, hint: Vector | None, strict: bool, clock: Clock
) -> TransportSolution:
    """Solve with every cost cut off at the ceiling for costs of this `size`.

    The solver works in units that suit it, and the answer is in the user's.
    """
    unit = unit_of if strict else unit_if_needed
    money = unit(size)
    goods = unit(float(network.demand.max()))
    capped = replace(network, cost=np.minimum(network.cost, CEILING * size))
    if money == goods == 1:
        return _solve(capped, hint, strict, clock)
    hint = None if hint is None else hint * goods / money
    found = _solve(capped.in_units(money, goods), hint, strict, clock)
    rate = money / goods
    return TransportSolution(
        found.shares, found.prices * money, found.rents * rate, found.tolls * rate
    )


def _solve(
    network: TransportProblem, hint: Vector | None, strict: bool, clock: Clock
) -> TransportSolution:
    if not network.a or not network.demand.any():
        return sift(network, hint, strict, clock)
    if strict:
        return by_segments(network, clock)
    return by_tangent(network, hint, clock)


def _require_feasible(network: TransportProblem, clock: Clock) -> None:
    """Raise NoShipment if the demand cannot be met without forbidden pairs.

    Phase one ships as few units as possible over forbidden pairs, and its prices are a Farkas ray.
    If the network is infeasible, then some set of the customers with the highest prices per unit
    is a bottleneck. Each such set is tested by plain sums.
    """
    demand = network.demand
    allowed = network.cost < np.inf
    phase_one = replace(network, cost=np.where(allowed, 0.0, demand), a=0.0)
    size = float(demand.max()) or 1.0
    prices = _under_ceiling(phase_one, size, hint=None, strict=True, clock=clock).prices
    with_demand = np.flatnonzero(demand)
    price_per_unit = prices[with_demand] / demand[with_demand]
    order = with_demand[np.argsort(-price_per_unit, kind="stable")]

    # Entry k is for the first k + 1 customers: what they want, and what the sites can send them.
    wanted = np.cumsum(demand[order])
    within_reach = np.cumsum(allowed[:, order] * demand[order], axis=1) * network.opened[:, None]
    offered = np.minimum(within_reach, network.room[:, None]).sum(axis=0)
    shortage = wanted * (1 - SHORTFALL) - offered
    if (shortage > 0).any():
        bottleneck = order[: shortage.argmax() + 1]
        raise NoShipment(np.sort(bottleneck))
