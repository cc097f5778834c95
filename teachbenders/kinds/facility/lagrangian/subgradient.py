"""Lagrangian relaxation with subgradient steps: a bound for one node of the tree, without an LP.

The command line calls this "price steps". Relax each customer's demand row, Σ_i x_ij = 1, with a
multiplier u_j, its price. Each site i then decides alone whom to serve, for a profit P_i(u). With
the fixed costs f_i, the capacities s_i and the total demand D, the Lagrangian bound is

    L(u) = Σ_j u_j + min Σ_i (f_i − P_i(u)) y_i   subject to   Σ_i s_i y_i ≥ D,   y_i ∈ {0, 1}

markets.py finds the profits, and site_choice.py the minimum. As that is over whole plans, L can
beat the LP's bound. Any u also gives a valid Benders cut, Q ≥ Σ_j u_j − Σ_i P_i(u) y_i, and L(u) is
just the optimum of the master with that one cut.

A subgradient of L is g_j = 1 − (the share of customer j that the chosen sites serve). A step along
it raises the price of each customer that is left unserved, and lowers it where sites overlap. As
in the volume algorithm, each step starts from the best prices so far, along an average of the
subgradients, which stops the zigzag. A like average of the y is a fractional point to branch on.

Source: Barahona and Anbil, "The volume algorithm: producing primal solutions with a subgradient
method", 2000.
"""

import math
from typing import NamedTuple

import numpy as np

from teachbenders.core.lagrangian import Goal, Multipliers, SubgradientStep
from teachbenders.kinds.facility.lagrangian.markets import Market
from teachbenders.kinds.facility.lagrangian.site_choice import SiteChoice
from teachbenders.model.arrays import Indices, Vector
from teachbenders.model.tolerances import ZERO_SUBGRADIENT
from teachbenders.solvers.clock import Clock

_NEWEST_WEIGHT = 0.1  # the least weight of the newest step in the averages
_FIRST_STEP_SIZE = 0.15  # as a share of the step that would reach the target if L were linear
_STEP_GROWTH = 1.2  # multiplies the step size when the bound rises
_STEP_DECAY = 0.9  # multiplies it when the bound does not
_SMALLEST_STEP_SIZE = 1e-4  # below this, the steps stop
_MOST_TARGET_RISE = 0.05  # a step aims at the cutoff, but at most this share above the bound
_OVERSHOOT = 0.03  # and this share of the root's gap further, so that it can pass the cutoff
# A batch that goes on from an earlier one is near the best prices, and is steadier:
_LATER_WEIGHT = 0.06  # the weight of its newest subgradient in the direction
_LATER_DECAY = 0.8  # its factor on the step size when the bound does not rise


class LagrangianFunction(NamedTuple):
    """L(u) in one node. Its arrays are over the sites that may open there."""

    market: Market
    choice: SiteChoice  # among the free sites
    fixed_costs: Vector
    free: Indices  # the sites that may also stay closed
    price_scale: Vector  # by customer: how fast its price moves


class Ascent(NamedTuple):
    """What a batch of steps has found."""

    history: list[SubgradientStep]
    best: SubgradientStep
    net_costs: Vector  # f_i − P_i(u), at the best prices
    average_plan: Vector
    direction: Vector


def ascend(function: LagrangianFunction, start: Multipliers, goal: Goal, clock: Clock) -> Ascent:
    """Raise L(u) by subgradient steps, until it reaches the cutoff or the steps run out."""
    market, choice, fixed_costs, free, scale = function
    prices, direction = start
    cutoff, root_gap, steps, _ = goal
    has_direction = direction.any()
    history: list[SubgradientStep] = []
    bound = -math.inf
    step_size = _FIRST_STEP_SIZE
    average_plan = np.zeros(len(fixed_costs))
    must_open = np.ones(len(fixed_costs))
    must_open[free] = 0.0
    for count in range(1, steps + 1):
        clock.check()

        # Work out L at these prices. A choice that shows it to be no higher than before will do.
        net_costs = fixed_costs - market.profits(prices)
        income = float(prices.sum())
        plan = must_open.copy()
        plan[free] = choice.cheapest(net_costs[free], bound - income - net_costs.dot(must_open))
        value = income + float(net_costs.dot(plan))
        subgradient = 1 - market.served(plan)
        history.append(SubgradientStep(prices, plan, value, subgradient))
        if value > bound:
            bound = value
            best = history[-1]
            best_net_costs = net_costs
            step_size *= _STEP_GROWTH
        else:
            step_size *= _LATER_DECAY if has_direction else _STEP_DECAY

        # Take this plan and its subgradient into the averages.
        weight = max(1 / count, _NEWEST_WEIGHT)
        average_plan += weight * (plan - average_plan)
        if has_direction:
            weight = _LATER_WEIGHT
        direction = direction + weight * (subgradient - direction)
        scaled_direction = direction * scale
        squared_length = float(direction.dot(scaled_direction))
        if bound >= cutoff or squared_length < ZERO_SUBGRADIENT or step_size < _SMALLEST_STEP_SIZE:
            break

        # Polyak's step length: the rise that is aimed at, over the direction's squared length.
        gap = min(cutoff - bound, _MOST_TARGET_RISE * abs(bound))
        rise = gap + _OVERSHOOT * (root_gap if root_gap < math.inf else gap)
        prices = best.prices + step_size * rise / squared_length * scaled_direction
    return Ascent(history, best, best_net_costs, average_plan, direction)
