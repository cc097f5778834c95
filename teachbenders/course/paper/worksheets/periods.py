"""Questions on multi-period location: one period's cut, from its customers' prices."""

from collections.abc import Sequence

import numpy as np

from teachbenders.core.cut import Cut
from teachbenders.core.step import Step
from teachbenders.course.judging.asking.periods import CUT_HINT
from teachbenders.course.paper.worksheets import prices as pricing
from teachbenders.course.paper.worksheets.question import Question
from teachbenders.explain.algebra import Algebra
from teachbenders.explain.benders_views import BendersNarrator
from teachbenders.explain.document import Line, Part, Row, Table
from teachbenders.explain.numbers import cost_cell, figure, linear
from teachbenders.kinds.multiperiod.cuts import PeriodCuts
from teachbenders.kinds.multiperiod.inexact_cut import fill_thresholds
from teachbenders.methods.classic.steps import SubproblemSolved
from teachbenders.model.arrays import Vector

_MOST_PERIODS = 3  # whose cuts are asked for
_WORKING_LINES = 5


def period_questions(
    narrator: BendersNarrator, family: PeriodCuts, steps: Sequence[Step]
) -> list[Question]:
    """A question on each of the first periods."""
    periods, sites, customers = family.problem.shape
    is_small = sites <= pricing.MOST_SITES and customers <= pricing.MOST_CUSTOMERS
    if not is_small:
        sites = min(sites, pricing.CORNER_SITES)
        customers = min(customers, pricing.CORNER_CUSTOMERS)
    solved = [step.evaluation for step in steps if isinstance(step, SubproblemSolved)]
    questions = []
    for period in range(min(periods, _MOST_PERIODS)):
        if is_small and solved:
            prices = family.prices(solved[-1].duals, period)
        else:
            cost = family.problem.unit_costs(period, np.arange(sites), slice(customers))
            prices = pricing.middling_prices(cost)
        # A price above the cost of a shortage would make the cut invalid.
        prices = np.minimum(pricing.rounded(prices), family.problem.shortage[period, :customers])
        questions.append(_question(narrator.algebra, family, period, sites, prices))
    return questions


def _question(
    algebra: Algebra, family: PeriodCuts, period: int, sites: int, prices: Vector
) -> Question:
    """The question on the first `sites` sites, and the first customers, whose prices these are."""
    problem = family.problem
    periods, all_sites, all_customers = problem.shape
    customers = len(prices)
    cost = problem.unit_costs(period, np.arange(sites), slice(customers))
    demand = problem.demand[period, :customers]
    capacity = problem.capacity[:sites]

    # Each site's knapsack, by its dual as in inexact_cut.py.
    gains = prices - cost
    threshold = fill_thresholds(gains, demand, capacity)
    profits = capacity * threshold + np.maximum(gains - threshold[:, None], 0.0) @ demand
    columns = slice(period * all_sites, period * all_sites + sites)
    slope = np.zeros(len(algebra.names))
    slope[columns] = -profits
    constant = float(prices @ demand)

    has_own_estimate = family.fat or periods == 1
    estimate = algebra.estimates[period] if has_own_estimate else f"Q{period + 1}"
    written = f"{estimate} ≥ {linear(slope, algebra.names, constant)}"
    text = (
        f"In period {period + 1} the customers have these prices. Write the cut on {estimate}, "
        "that period's cost. Costs and prices are for one unit."
    )
    cuts = []
    if (sites, customers) != (all_sites, all_customers):
        text = f"{pricing.only_a_corner(sites, customers)} {text}"
    elif has_own_estimate:
        cuts = [Cut(period, constant, slope)]

    rows = [
        Row([problem.customer(j), *map(cost_cell, [*cost[:, j], demand[j], prices[j]])])
        for j in range(customers)
    ]
    rows.append(Row(["capacity", *map(figure, capacity), "", ""], "head"))
    head = ["cost", *algebra.names[columns], "demand", "price"]
    data: list[Part] = [Table(head, "l" + "r" * (len(head) - 1), rows), Line(CUT_HINT, "dim")]
    return Question(
        text, data, {"cut": written}, [written, constant], cuts=cuts, working_lines=_WORKING_LINES
    )
