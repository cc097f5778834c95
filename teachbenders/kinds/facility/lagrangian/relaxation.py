"""The Lagrangian bound of one node of the tree, and the sites that it settles.

subgradient.py finds good prices u. Their bound L(u) is eased for rounding, and then used twice:

    pruning             The node is closed if L(u) reaches the cutoff.
    Lagrangian fixing   At the same prices, force one site the other way. If that lifts L(u) to the
                        cutoff, the site stays as it is in the node and in all of its subtree. A
                        site that stays closed takes its pairs with it, so the steps get cheaper.

Source: Görtz and Klose, "A simple but usually fast branch-and-bound algorithm for the capacitated
facility location problem", 2012.
"""

import math

import numpy as np

from teachbenders.core.cut_rows import CutRows
from teachbenders.core.lagrangian import (
    Goal,
    LagrangianBound,
    LagrangianRelaxation,
    Multipliers,
)
from teachbenders.kinds.facility.cuts.cfl import CflCuts
from teachbenders.kinds.facility.cuts.ufl import UflCuts
from teachbenders.kinds.facility.lagrangian.best_projection import BestProjection
from teachbenders.kinds.facility.lagrangian.cover_knapsack import whole_weights
from teachbenders.kinds.facility.lagrangian.markets import CapacitatedMarket, UncapacitatedMarket
from teachbenders.kinds.facility.lagrangian.site_choice import (
    AtLeastOne,
    EnoughCapacity,
    ExactlyP,
    SiteChoice,
)
from teachbenders.kinds.facility.lagrangian.subgradient import LagrangianFunction, ascend
from teachbenders.kinds.facility.model import Facility
from teachbenders.model.arrays import Indices, Vector
from teachbenders.model.tolerances import ROUNDING, SHORTFALL
from teachbenders.solvers.clock import Clock

_ROOT_STEPS = 50
_UNCAPACITATED_ROOT_STEPS = 30  # without capacities the prices settle sooner
_LEAST_PRICE_SCALE = 0.01  # lets the price of a customer without demand move too
# A cost is taken as a stand-in for a forbidden pair if it is over this many times the cost of
# opening a site for that customer alone.
_STAND_IN_RATIO = 100
_INFEASIBLE_TARGET = 2  # with no incumbent, steps end at this many times the dearest plan's cost


class DemandRelaxation(LagrangianRelaxation):
    """The relaxation of the demand rows of UFL, CFL or congested CFL."""

    def __init__(self, family: UflCuts | CflCuts, keeps_history: bool) -> None:
        """`keeps_history` keeps every step's prices and plan, so that a walk can show them."""
        self.family = family
        self.problem = problem = family.problem
        self.constant = family.master.constant  # of the objective; the steps leave it out
        self.keeps_history = keeps_history
        # The choice of sites knows nothing of forbidden pairs, so its plans often strand someone.
        self.finds_plans = problem.capacitated and not len(problem.restricted)
        self.root_steps = _ROOT_STEPS if problem.capacitated else _UNCAPACITATED_ROOT_STEPS
        self._projection = BestProjection(family)
        _, self.sizes, self._needed = problem.enough()
        self._market = (CapacitatedMarket if problem.capacitated else UncapacitatedMarket)(problem)
        self._price_scale = _price_scale(problem)
        self._dearest_plan = _dearest_plan(problem)
        self._covering = problem.allowed[:, problem.restricted]

    def cuts(self, point: Vector, prices: Vector) -> CutRows:
        return self.family.cuts_at_prices(point, prices)

    def bound(
        self, limits: tuple[Vector, Vector], start: Multipliers | None, goal: Goal, clock: Clock
    ) -> LagrangianBound:
        lower, upper = limits
        alive = upper.nonzero()[0]  # the sites that may open
        free = (lower[alive] == 0).nonzero()[0]  # the places of those that may also stay closed
        choice = self._site_choice(lower, alive[free])
        if choice is None or not self._covering[alive].any(axis=0).all():
            return _no_plan(limits, 0)
        if start is None:
            prices = first_prices(self.problem, alive)
            start = Multipliers(prices, np.zeros(len(prices)))

        self._market.restrict_to(alive)
        fixed_costs = self.problem.fixed[alive]
        function = LagrangianFunction(self._market, choice, fixed_costs, free, self._price_scale)
        target = min(goal.cutoff - self.constant, _INFEASIBLE_TARGET * self._dearest_plan)
        ascent = ascend(function, start, goal._replace(cutoff=target), clock)
        best = ascent.best
        steps = len(ascent.history)

        # The bound is a difference of far larger sums, and each site's sum has its own error.
        open_costs = ascent.net_costs[lower[alive] > 0]  # of the sites that must open
        profits = fixed_costs - ascent.net_costs
        gross = (len(alive) + 1) * np.abs(best.prices).sum() + np.abs(profits).sum()
        error = ROUNDING * float(gross + np.abs(open_costs).sum() + abs(best.value))
        if best.value - error > self._dearest_plan:
            return _no_plan(limits, steps)
        bound = best.value - error + self.constant

        discarded = math.inf
        if bound < goal.cutoff:
            apart_from_choice = best.prices.sum() + open_costs.sum() - error + self.constant
            without, with_it = choice.forced(ascent.net_costs[free])
            lower, upper, discarded = _fix_sites(
                limits, alive[free], apart_from_choice + without, apart_from_choice + with_it, goal
            )

        # Even a node that is pruned may hold a better plan, which would lower the cutoff.
        plan = None
        if self.problem.capacitated and bound < goal.incumbent:
            to_beat = goal.incumbent - self.constant
            plan = self._projection.better_plan(ascent.history, alive, to_beat, clock)

        guide = np.clip(self._for_all_sites(ascent.average_plan, alive), lower, upper)
        history = tuple(
            step._replace(
                plan=self._for_all_sites(step.plan, alive), value=step.value + self.constant
            )
            for step in (ascent.history if self.keeps_history else [best])
        )
        multipliers = Multipliers(best.prices, ascent.direction)
        return LagrangianBound(
            bound, lower, upper, discarded, guide, multipliers, steps, plan, history
        )

    def _for_all_sites(self, plan: Vector, sites: Indices) -> Vector:
        """A plan over these sites alone, with a 0 for each of the others."""
        whole = np.zeros(len(self.sizes))
        whole[sites] = plan
        return whole

    def _site_choice(self, lower: Vector, free_sites: Indices) -> SiteChoice | None:
        """The choice among the free sites; None if no choice could give enough capacity."""
        problem = self.problem
        sizes = self.sizes[free_sites]
        still_needed = self._needed * (1 - SHORTFALL) - float(self.sizes.dot(lower))
        if problem.p is not None:
            count = problem.p - round(lower.sum())
            largest = np.sort(sizes)[::-1][:count]
            if not 0 <= count <= len(sizes) or largest.sum() < still_needed:
                return None
            return ExactlyP(count)
        if sizes.sum() < still_needed:
            return None
        if problem.capacitated:
            return EnoughCapacity(*whole_weights(sizes, still_needed))
        return AtLeastOne(needed=still_needed > 0)


def _fix_sites(
    limits: tuple[Vector, Vector], sites: Indices, if_closed: Vector, if_open: Vector, goal: Goal
) -> tuple[Vector, Vector, float]:
    """Lagrangian fixing, from the node's bound if each of these sites is closed, and if it is open.

    Returns the narrower lower and upper bounds, and the best that anything outside them can be.
    """
    lower = limits[0].copy()
    upper = limits[1].copy()
    lower[sites[if_closed >= goal.cutoff]] = 1
    upper[sites[if_open >= goal.cutoff]] = 0
    either = np.concatenate([if_closed, if_open])
    return lower, upper, float(either[either >= goal.cutoff].min(initial=math.inf))


def _no_plan(limits: tuple[Vector, Vector], steps: int) -> LagrangianBound:
    """The answer for a node that is proven infeasible."""
    lower, upper = limits
    return LagrangianBound(math.inf, lower, upper, math.inf, lower, None, steps)


def first_prices(problem: Facility, sites: Indices) -> Vector:
    """Multipliers to start from, when only these sites may open.

    Each is a little above the customer's lowest cost: its third lowest, unless that is a stand-in.
    """
    cost = problem.cost[sites]
    third = min(2, len(sites) - 1)
    third_lowest = np.partition(cost, third, axis=0)[third]
    lowest = cost.min(axis=0)
    opening = np.abs(problem.fixed[sites])[cost.argmin(axis=0)]
    is_real_cost = third_lowest <= _STAND_IN_RATIO * (np.abs(lowest) + opening)
    average_load = problem.demand.sum() / (problem.p or len(sites))
    congestion = (problem.b + 2 * problem.a * average_load) * problem.demand
    return np.asarray(np.where(is_real_cost, third_lowest, lowest) + congestion)


def _dearest_plan(problem: Facility) -> float:
    """A bound above this proves that a node has no plan; ∞ where no such proof is needed.

    Forbidden pairs and capacities together can leave a node no plan, and L would rise for ever.
    """
    if not (problem.capacitated and len(problem.restricted)):
        return math.inf
    serving = np.abs(problem.cost).max(axis=0, where=problem.allowed, initial=0.0).sum()
    load = problem.demand.sum()
    return float(np.abs(problem.fixed).sum() + serving + problem.b * load + problem.a * load**2)


def _price_scale(problem: Facility) -> Vector:
    """How fast each price moves. It is for a customer's whole demand, so a large one moves more."""
    if problem.capacitated and problem.demand.any():
        return np.asarray(problem.demand / problem.demand.mean() + _LEAST_PRICE_SCALE)
    return np.ones(len(problem.customers))
