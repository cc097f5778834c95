"""Judges the customers' prices in linear facility location, which are the duals of its demand rows.

Any prices u give a valid cut, Q ≥ Σ_j u_j − Σ_i P_i(u) y_i, where P_i is the most that site i could
gain by serving customers at those prices (kinds/facility/cuts/base.py). So there is no sign or
feasibility to check. The prices are optimal if the cut reaches the subproblem's value at the trial
point: strong duality. If it falls short, some open site could gain more than it does in the optimal
shipment, and that site is named; or without capacities, the customer whose price is at fault.
"""

import numpy as np

from teachbenders.core.cut import Cut
from teachbenders.course.judging.verdict import Verdict, dual_leeway
from teachbenders.explain.numbers import amount
from teachbenders.kinds.facility.cuts.site_knapsack import Knapsacks
from teachbenders.kinds.facility.model import Facility
from teachbenders.model.arrays import Matrix, Vector
from teachbenders.model.tolerances import ANSWER_SOLVER_NOISE, NEGLIGIBLE_VALUE


def cut_at_prices(problem: Facility, prices: Vector, customer: int | None = None) -> Cut:
    """The cut that these prices give: on one customer's estimate, or else on their sum."""
    gains = np.maximum(prices - problem.cost, 0.0)  # site by customer
    if customer is not None:
        return Cut(customer, float(prices[customer]), -gains[:, customer])
    profits = Knapsacks.of(problem).profits(prices) if problem.capacitated else gains.sum(axis=1)
    return Cut(0, float(prices.sum()), -profits)


def judge_prices(prices: Vector, problem: Facility, trial: Vector, shares: Matrix) -> Verdict:
    """Judge a price for each customer. `shares` is an optimal shipment, site by customer."""
    costs = np.where(problem.allowed, problem.cost, 0.0) * shares
    cut = cut_at_prices(problem, prices)
    # A price moves the cut's height through the constant, and through each open site's profit.
    rounding = dual_leeway(prices) * max(trial.sum(), 1.0)
    rounding += ANSWER_SOLVER_NOISE * np.abs(costs).sum(axis=0)
    failure = f"Strong duality fails: at these prices the cut gives {amount(cut.at(trial))}."

    if not problem.capacitated:
        heights = prices - trial @ np.maximum(prices - problem.cost, 0.0)
        wrong = np.flatnonzero(costs.sum(axis=0) - heights > rounding)
        if not len(wrong):
            return Verdict(True)
        j = wrong[0]
        if prices[j] < problem.cost[shares[:, j] > NEGLIGIBLE_VALUE, j].max():
            cause = "is below its cost at a site that serves it"
        else:
            cause = "is above its cost at an open site that it does not need"
        return Verdict(False, f"{failure} The price of {problem.customers[j]} {cause}.")

    if costs.sum() - cut.at(trial) <= rounding.sum():
        return Verdict(True)
    possible = -cut.slope * trial
    actual = shares @ prices - costs.sum(axis=1)
    i = int((possible - actual).argmax())
    return Verdict(
        False,
        f"{failure} {problem.sites[i]} could gain {amount(possible[i])}, but gains "
        f"{amount(actual[i])} from those that it serves.",
    )
