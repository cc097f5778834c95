"""The tutor for multi-period location: one period's cut, from its customers' prices.

Every trial point is feasible, and an interior point's duals are not found by hand. So only the cut
is asked for.
"""

import numpy as np

from teachbenders.core.cut import Cut
from teachbenders.course.judging.asking.question import MOST_TERMS
from teachbenders.course.judging.asking.tutor import CutTask, Tutor
from teachbenders.explain.document import Line, Pane, Row, Table
from teachbenders.explain.numbers import cost_cell, figure
from teachbenders.kinds.multiperiod.cuts import PeriodCuts
from teachbenders.model.arrays import Vector

CUT_HINT = (
    "The constant is the sum of demand × price. From it take each site times the most it can "
    "gain, filling its capacity with the units of highest price − cost."
)


class PeriodTutor(Tutor):
    """Gives a period's costs and prices, and asks for its cut."""

    def __init__(self, family: PeriodCuts) -> None:
        self.family = family
        self.problem = family.problem

    def cut_task(self, cut: Cut, trial: Vector) -> CutTask | None:
        problem = self.problem
        periods, sites, customers = problem.shape
        period = cut.estimate
        is_one_period = self.family.fat or periods == 1
        if period is None or not is_one_period or max(sites, customers) > MOST_TERMS:
            return None

        def given(_: Vector | None) -> Pane:
            prices = self.family.prices(cut.duals, period)
            costs = problem.unit_costs(period, np.arange(sites), slice(None))
            rows = []
            for j in range(customers):
                numbers = [*costs[:, j], problem.demand[period, j], prices[j]]
                rows.append(Row([problem.customer(j), *map(cost_cell, numbers)]))
            rows.append(Row(["capacity", *map(figure, problem.capacity), "", ""], "head"))
            names = self.family.master.columns[period * sites : (period + 1) * sites]
            head = ["cost", *names, "demand", "price"]
            table = Table(head, "l" + "r" * (len(head) - 1), rows)
            note = Line("Costs and prices are for one unit.", "dim")
            return Pane(f"Period {period + 1}, and its customers' prices", [table, note])

        return CutTask(CUT_HINT, [given])
