"""A primal heuristic that needs no master: greedy opening, and then local search by interchange.

A site that opens stays open, so a plan is given by each site's opening period, with the period
after the last standing for "never". Plans are compared on a sample of the customers (sample.py),
on which a period's subproblem is quick. Each solve gives a Benders cut as well, and with the
fixed costs f added to its slope, that cut bounds the period's whole cost for any open sites y:

    f·y + Q(y) ≥ constant + slope·y,   where Q(y) is the cost of shipping and shortage

1. The greedy ADD heuristic opens the site whose slope promises most for each unit of capacity,
   while that pays and the limits allow. It does so first for the period of peak demand, and then
   for the others in order. Before the peak, it chooses only among the peak's sites.
2. Local search then shifts one site's opening period, or interchanges those of two sites. Moves are
   tried in the order of their bounds, and one that the cuts show to be no gain is never solved.

These cuts hold only for the sample, so none goes into the master. The plan proves nothing, and the
tree prices it with all the customers.

Sources: Kuehn and Hamburger, "A heuristic program for locating warehouses", 1963. Teitz and Bart,
"Heuristic methods for estimating the generalized vertex median of a weighted graph", 1968.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from teachbenders.kinds.multiperiod.inexact_cut import inexact_cut
from teachbenders.kinds.multiperiod.model import MultiPeriod
from teachbenders.kinds.multiperiod.sample import sampled
from teachbenders.kinds.multiperiod.subproblem import by_interior_point
from teachbenders.model.arrays import Indices, Mask, Matrix, Vector
from teachbenders.model.tolerances import FIRST_PLAN_GAIN, FIRST_PLAN_IPM_GAP
from teachbenders.solvers.clock import Clock

SAMPLE_SIZE = 500  # customers in each period
_SITES_PER_OPENING = 100  # between two solves, the greedy heuristic opens one site in this many
_SEARCH_EFFORT = 80_000  # local search ends once its solves times the sites come to this
_MOST_INTERCHANGED = 1000  # sites; more have too many pairs to rank, so only shifts are tried
_TIME_SHARE = 0.25  # of the time that is left; the rest is for pricing the plan, and for the tree


def greedy_and_local_search(problem: MultiPeriod, clock: Clock) -> Vector:
    """A plan that obeys every row of the master, as the master's y."""
    time_to_leave = (1 - _TIME_SHARE) * clock.remaining

    def is_late() -> bool:
        return clock.remaining < time_to_leave

    sample = sampled(problem, SAMPLE_SIZE, clock)
    periods = [_Period(sample, t, clock) for t in range(len(sample.fixed))]
    opening = _greedy(sample, periods, is_late)
    opening = _local_search(sample, periods, opening, is_late)
    return np.concatenate([opening <= t for t in range(len(periods))], dtype=float)


class _Solved(NamedTuple):
    """One period's answer, with some sites open."""

    cost: float  # with the fixed costs
    slope: Vector  # of its cut, with the fixed costs
    shipped: float  # by all the sites together


class _Period:
    """One period of the sample, with the answers and the cuts of its solves so far."""

    def __init__(self, sample: MultiPeriod, period: int, clock: Clock) -> None:
        self.sample = sample
        self.period = period
        self.clock = clock
        self.solved: dict[bytes, _Solved] = {}
        self.constants = np.zeros(0)
        self.slopes = np.zeros((0, len(sample.sites)))  # cut by site

    def solve(self, opened: Mask) -> _Solved:
        """Solve it roughly with these sites open, unless that was done before, and keep the cut."""
        key = opened.tobytes()
        if key not in self.solved:
            sample = self.sample
            t = self.period
            style = (False, True)  # Cholesky's factorisation, and Mehrotra's direction
            solution = by_interior_point(
                sample, t, sample.capacity * opened, FIRST_PLAN_IPM_GAP, style, self.clock,
                allow_single_precision=False,
            )  # fmt: skip
            cut = inexact_cut(sample, t, solution, self.clock, estimate=0, with_demand_duals=False)
            slope = sample.fixed[t] + cut.slope.reshape(sample.fixed.shape)[t]
            self.constants = np.append(self.constants, cut.constant)
            self.slopes = np.vstack([self.slopes, slope])
            cost = float(sample.fixed[t] @ opened) + solution.cost
            self.solved[key] = _Solved(cost, slope, float(solution.loads.sum()))
        return self.solved[key]

    def bound(self, opened: Mask) -> float:
        """The least that the period can cost with these sites open, by its cuts."""
        return float((self.constants + self.slopes @ opened).max())

    def shortfalls(self, opened: Mask) -> Vector:
        """For each cut, how far it lies below the period's cost with these sites open."""
        cost = self.solve(opened).cost
        return cost - (self.constants + self.slopes @ opened)

    def flip_bounds(self, opened: Mask) -> Vector:
        """For each site, the least rise in cost if it alone is opened, or closed if it is open."""
        shortfalls = self.shortfalls(opened)
        changes = np.where(opened, -self.slopes, self.slopes)  # in each cut's height: cut by site
        return np.asarray((changes - shortfalls[:, None]).max(axis=0))

    def swap_bounds(self, opened: Mask) -> Matrix:
        """The least rise in cost if one site opens and another closes: closed by open site."""
        bounds = np.full((np.count_nonzero(~opened), np.count_nonzero(opened)), -np.inf)
        for shortfall, slope in zip(self.shortfalls(opened), self.slopes, strict=True):
            changes = slope[~opened, None] - slope[opened]
            np.maximum(bounds, changes - shortfall, out=bounds)
        return bounds


def _greedy(sample: MultiPeriod, periods: list[_Period], is_late: Callable[[], bool]) -> Indices:
    """Each site's opening period, by the ADD heuristic."""
    opening = np.where(sample.existing, 0, len(periods))
    any_site = np.ones(len(opening), dtype=bool)
    peak = int(sample.demand.sum(axis=1).argmax())
    peak_sites = _add(periods[peak], sample.existing, any_site, is_late)
    opened = sample.existing
    for t, period in enumerate(periods):
        if t < peak:
            opened = _add(period, opened, peak_sites, is_late)
        elif t == peak:
            opened = peak_sites
        else:
            opened = _add(period, opened, any_site, is_late)
        opening[opened & (opening > t)] = t
    return opening


def _add(period: _Period, opened: Mask, candidates: Mask, is_late: Callable[[], bool]) -> Mask:
    """The open sites, with those of the candidates that the ADD heuristic opens in this period.

    Once it is late, a last round opens as many as it takes to end the shortage.
    """
    sample = period.sample
    demand = sample.demand[period.period].sum()
    most_open = int(sample.most_staying_open()[period.period])
    batch = math.ceil(len(opened) / _SITES_PER_OPENING)
    while (room := most_open - np.count_nonzero(opened)) > 0:
        before = period.solve(opened)
        promising = np.flatnonzero(candidates & ~opened & (before.slope < 0))
        if not len(promising):
            break

        # A site takes up one of the places that the limit leaves. So however small it is, it counts
        # as having the capacity which each of those must bring to end the shortage.
        shortage = demand - before.shipped
        size = np.clip(sample.capacity[promising], shortage / room, demand)
        order = np.argsort(before.slope[promising] / size, kind="stable")

        # Several open at once only while the shortage is large enough for them all.
        fitting = np.count_nonzero(np.cumsum(size[order]) <= shortage)
        count = max(1, min(fitting, batch, room))
        is_last_round = is_late()
        if is_last_round:
            count = min(fitting + 1, room)
        trial = opened.copy()
        trial[promising[order[:count]]] = True
        if period.solve(trial).cost >= before.cost:
            break
        opened = trial
        if is_last_round:
            break
    return opened


def _local_search(
    sample: MultiPeriod, periods: list[_Period], opening: Indices, is_late: Callable[[], bool]
) -> Indices:
    """Take the first move that lowers the cost, until none does, or effort or time runs out."""

    def solves() -> int:
        return sum(len(period.solved) for period in periods)

    def cost_of(plan: Indices) -> float:
        return sum(period.solve(plan <= t).cost for t, period in enumerate(periods))

    def bound_of(plan: Indices) -> float:
        return sum(period.bound(plan <= t) for t, period in enumerate(periods))

    most_solves = solves() + _SEARCH_EFFORT / len(opening)
    while True:
        to_beat = (1 - FIRST_PLAN_GAIN) * cost_of(opening)
        for neighbour in _neighbours(sample, periods, opening):
            if solves() >= most_solves or is_late():
                return opening
            if bound_of(neighbour) < to_beat and cost_of(neighbour) < to_beat:
                opening = neighbour
                break
        else:
            return opening


def _neighbours(sample: MultiPeriod, periods: list[_Period], opening: Indices) -> Iterator[Indices]:
    """The plans one move away that obey the master's rows and may cost less, lowest bound first."""
    shifts = _shift_bounds(sample, periods, opening)
    swaps = np.zeros((0, 0))
    if len(opening) <= _MOST_INTERCHANGED:
        swaps = _interchange_bounds(sample, periods, opening)
    bounds = np.append(shifts, swaps)  # a move is a place in this list: a shift, or else a swap
    promising = np.flatnonzero(bounds < 0)
    for move in promising[np.argsort(bounds[promising], kind="stable")]:
        neighbour = opening.copy()
        if move < shifts.size:
            period, site = divmod(move, len(opening))
            neighbour[site] = period
        else:
            first, second = divmod(move - shifts.size, len(opening))
            neighbour[[first, second]] = opening[[second, first]]
        yield neighbour


def _shift_bounds(sample: MultiPeriod, periods: list[_Period], opening: Indices) -> Matrix:
    """The least rise in cost if one site gets a new opening period: that period by site."""
    opened = opening <= np.arange(len(periods))[:, None]
    flips = np.array([period.flip_bounds(opened[t]) for t, period in enumerate(periods)])
    is_full = opened.sum(axis=1) + 1 > sample.most_open
    flips[is_full[:, None] & ~opened] = np.inf
    flips[:, sample.existing] = np.inf

    # To open in period s, a site must open wherever it is closed from s on, and close before s.
    bounds = np.zeros((len(periods) + 1, len(opening)))
    bounds[:-1] += np.cumsum(np.where(opened, 0.0, flips)[::-1], axis=0)[::-1]
    bounds[1:] += np.cumsum(np.where(opened, flips, 0.0), axis=0)
    return bounds


def _interchange_bounds(sample: MultiPeriod, periods: list[_Period], opening: Indices) -> Matrix:
    """The least rise in cost if two sites trade opening periods: the later by the earlier site.

    The number of open sites stays the same in every period.
    """
    bounds = np.zeros((len(opening), len(opening)))
    for t, period in enumerate(periods):
        opened = opening <= t
        bounds[np.ix_(~opened, opened)] += period.swap_bounds(opened)
    bounds[:, sample.existing] = np.inf  # such a site never closes
    return bounds
