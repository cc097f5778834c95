"""Questions on facility location. Each asks for a cut, and each is about a point of its own."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from teachbenders.core.cut import Cut, Evaluation
from teachbenders.course.judging.asking.facility import CUT_HINTS
from teachbenders.course.judging.judge_prices import cut_at_prices
from teachbenders.course.paper.worksheets import prices as pricing
from teachbenders.course.paper.worksheets.question import Question, add_questions
from teachbenders.explain.benders_views import BendersNarrator
from teachbenders.explain.document import Line, Part, Row, Table
from teachbenders.explain.glyphs import TIE
from teachbenders.explain.numbers import amount, cost_cell, figure, linear, terms
from teachbenders.kinds.facility.cuts.base import FacilityCuts
from teachbenders.kinds.facility.cuts.qufl import shares_and_profits
from teachbenders.kinds.facility.cuts.site_knapsack import Knapsacks
from teachbenders.kinds.facility.cuts.ufl import critical_costs
from teachbenders.kinds.facility.model import Facility
from teachbenders.model.arrays import Vector

_LONG_WORKING = 5  # lines, for a question with a sum or a knapsack for each site
_OTHER_PRICES = "Other prices are right too, if their cut gives the same cost at this plan."
_CONGESTED_RULE = (
    "The constant is the sum of the prices. From it take each site times the most it can gain "
    "(price − cost), less {congestion} for its load v. It takes customers by gain per unit of "
    "demand, until it is full or that gain falls to {marginal}."
)


def location_questions(
    narrator: BendersNarrator, family: FacilityCuts, plans: Sequence[Vector]
) -> list[Question]:
    """Cuts from given prices and, if the subproblem is linear, from the student's own."""
    writer = _Writer(narrator, family)
    problem = family.problem
    chosen: list[Question] = []
    if writer.is_small and problem.kind == "ufl":
        add_questions(chosen, map(writer.solved_by_hand, writer.evaluations(plans)))
        add_questions(chosen, writer.at_fractional_points(plans), most=2)
    elif writer.is_small:
        add_questions(chosen, map(writer.from_duals, writer.evaluations(plans)), most=2)
        if problem.kind == "cfl":
            add_questions(chosen, map(writer.solved_by_hand, writer.evaluations(plans)))
    if not chosen:
        chosen.append(writer.from_made_up_prices())
    return chosen


class _Writer:
    """Writes the questions on one problem, or on its first few sites and customers."""

    def __init__(self, narrator: BendersNarrator, family: FacilityCuts) -> None:
        self.narrator = narrator
        self.algebra = narrator.algebra
        self.family = family
        self.problem = family.problem
        sites, customers = self.problem.cost.shape
        self.is_small = sites <= pricing.MOST_SITES and customers <= pricing.MOST_CUSTOMERS
        self.sites = sites if self.is_small else min(sites, pricing.CORNER_SITES)
        self.customers = customers if self.is_small else min(customers, pricing.CORNER_CUSTOMERS)
        self.cost = self.problem.cost[: self.sites, : self.customers]

    def evaluations(self, plans: Sequence[Vector]) -> Iterator[Evaluation]:
        """The subproblem's answer at each of the plans that is feasible."""
        for plan in plans:
            evaluation = self.narrator.evaluated(plan)
            if evaluation.verdict == "feasible":
                yield evaluation

    def _prices(self, evaluation: Evaluation) -> Vector:
        return evaluation.duals.dense(self.customers)

    def _open_sites(self, plan: Vector) -> str:
        *others, last = (self.problem.sites[i] for i in np.flatnonzero(plan))
        return f"only {', '.join(others)} and {last} open" if others else f"only {last} open"

    def _whole_cut(self, prices: Vector) -> tuple[str, list[Cut]]:
        """The cut on the cost of serving everyone: as text, and as a cut if the master takes it."""
        profits = _profits(self.problem, self.sites, prices)
        right = linear(-profits, self.algebra.names, float(prices.sum()))
        if self.family.fat or not self.is_small:
            return f"Q ≥ {right}", []
        cut = Cut(0, float(prices.sum()), -profits)
        return self.algebra.cut(cut), [cut]

    def _from_prices(self, opening: str, prices: Vector) -> Question:
        written, cuts = self._whole_cut(prices)
        return Question(
            f"{opening} Write the cut that they give on Q, the cost of serving everyone.",
            [self._table(prices), Line(_rule(self.problem), "dim")],
            {"cut": written},
            asks=[written, float(prices.sum())],
            cuts=cuts,
            working_lines=_LONG_WORKING,
        )

    def from_duals(self, evaluation: Evaluation) -> Question:
        """The prices at a plan are given."""
        opening = f"With {self._open_sites(evaluation.trial)}, the customers have these prices."
        return self._from_prices(opening, pricing.rounded(self._prices(evaluation)))

    def from_made_up_prices(self) -> Question:
        """Prices are given that need no plan."""
        opening = "Any prices for the customers give a valid cut, so take these."
        if not self.is_small:
            opening = f"{pricing.only_a_corner(self.sites, self.customers)} {opening}"
        return self._from_prices(opening, pricing.rounded(pricing.middling_prices(self.cost)))

    def solved_by_hand(self, evaluation: Evaluation) -> Question:
        """Nothing is given but the plan."""
        problem = self.problem
        plan = evaluation.trial
        prices = self._prices(evaluation)
        if problem.kind == "ufl":
            prices = critical_costs(problem.cost.T, plan)
        written, _ = self._whole_cut(prices)
        named = zip(problem.customers, prices, strict=True)
        total = self.family.master_cost(plan) + evaluation.value
        return Question(
            f"Solve the subproblem with {self._open_sites(plan)}. Give each customer's price, the "
            "cut on the cost Q of serving everyone, and the plan's total cost.",
            [self._table(None)],
            {
                "subproblem's cost": amount(evaluation.value),
                "prices": ", ".join(
                    f"u({name}){TIE}={TIE}{figure(price)}" for name, price in named
                ),
                "cut": written,
                "total cost": amount(total),
            },
            asks=[evaluation.value, total, written],
            remark=_OTHER_PRICES,
            working_lines=_LONG_WORKING,
        )

    def at_fractional_points(self, plans: Sequence[Vector]) -> Iterator[Question]:
        """One UFL customer's cut, half way between two plans. Each time it is another customer."""
        problem = self.problem
        unasked = list(range(self.customers))
        for first, second in combinations(plans, 2):
            point = (first + second) / 2
            prices = critical_costs(problem.cost.T, point)
            is_served = problem.allowed.T @ point >= 1
            # The customer with the most cheaper sites has the longest cut.
            cheaper = (problem.cost < prices).sum(axis=0) * is_served
            j = max(unasked, key=lambda j: cheaper[j], default=None)
            if j is not None and cheaper[j]:
                unasked.remove(j)
                yield self._one_customer(j, point, prices)

    def _one_customer(self, j: int, point: Vector, prices: Vector) -> Question:
        problem = self.problem
        name = problem.customers[j]
        cost = problem.cost[:, j]
        cut = cut_at_prices(problem, prices, j)
        estimate = self.algebra.estimates[j] if self.family.fat else f"Q({name})"
        written = f"{estimate} ≥ {linear(cut.slope, self.algebra.names, cut.constant)}"
        critical = [problem.sites[i] for i in np.flatnonzero((cost == prices[j]) & (point > 0))]
        rows = [Row(["cost", *map(cost_cell, cost)]), Row(["y", *map(figure, point)])]
        return Question(
            f"At this fractional point, which site is critical for customer {name}? Write the cut "
            f"on {estimate}, that customer's cost.",
            [Table(["site", *problem.sites], "l" + "r" * self.sites, rows)],
            {"critical site": " or ".join(critical), "cut": written},
            asks=[written],
            working_lines=2,
        )

    def _table(self, prices: Vector | None) -> Part:
        """The costs, with any demands and capacities, and either the prices or the fixed costs."""
        problem = self.problem
        by_customer = {"demand": problem.demand} if problem.capacitated else {}
        by_site = {"capacity": problem.capacity} if problem.capacitated else {}
        if prices is None:
            by_site["to open"] = problem.fixed
        else:
            by_customer["price"] = prices
        rows = []
        for j in range(self.customers):
            more = (figure(values[j]) for values in by_customer.values())
            rows.append(Row([problem.customers[j], *map(cost_cell, self.cost[:, j]), *more]))
        for label, values in by_site.items():
            cells = [label, *map(figure, values[: self.sites]), *[""] * len(by_customer)]
            rows.append(Row(cells, "head"))
        head = ["cost", *problem.sites[: self.sites], *by_customer]
        return Table(head, "l" + "r" * (len(head) - 1), rows)


def _profits(problem: Facility, sites: int, prices: Vector) -> Vector:
    """What each of the first sites can gain from the first customers, whose prices these are."""
    cost = problem.cost[:sites, : len(prices)]
    if problem.capacitated:
        every_price = np.full(len(problem.customers), -np.inf)  # nobody gains from the others
        every_price[: len(prices)] = prices
        return Knapsacks.of(problem).only(np.arange(len(cost))).profits(every_price)
    if problem.kind == "qufl":
        return np.asarray(shares_and_profits(prices, cost)[1].sum(axis=1))
    return np.asarray(np.maximum(prices - cost, 0.0).sum(axis=1))


def _rule(problem: Facility) -> str:
    """How prices give a cut."""
    if problem.kind in CUT_HINTS:
        return CUT_HINTS[problem.kind]
    return _CONGESTED_RULE.format(
        congestion=terms([(problem.b, "v"), (problem.a, "v²")]),
        marginal=terms([(problem.b, ""), (2 * problem.a, "v")]),
    )
