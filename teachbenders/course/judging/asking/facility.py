"""The tutor for facility location: a table of costs, and a price for each customer."""

from dataclasses import replace

import numpy as np

from teachbenders.core.cut import Cut, Evaluation
from teachbenders.course.judging.asking.question import MOST_TERMS, Question, first_that_fits
from teachbenders.course.judging.asking.tutor import CutTask, DualsTask, Tutor
from teachbenders.course.judging.judge_prices import cut_at_prices, judge_prices
from teachbenders.course.judging.verdict import Verdict
from teachbenders.explain.algebra import Algebra
from teachbenders.explain.document import Line, Pane, Part, Row, Table
from teachbenders.explain.glyphs import TIE
from teachbenders.explain.numbers import amount, cost_cell, figure
from teachbenders.kinds.facility.cuts.base import FacilityCuts
from teachbenders.kinds.facility.cuts.ufl import critical_costs
from teachbenders.model.arrays import Vector
from teachbenders.model.errors import InputError, did_you_mean
from teachbenders.model.tolerances import NEGLIGIBLE_VALUE

# The largest table of costs that a student is asked to work through.
_MOST_SITES = 8
_MOST_CUSTOMERS = 10

_PRICES_HINTS = {
    "ufl": "Take each customer's cost at the cheapest open site.",
    "cfl": (
        "A price is the cost at a site that serves the customer, plus demand × that site's rent. "
        "The rent is 0 at a site with room to spare."
    ),
}
CUT_HINTS = {
    "ufl": (
        "The constant is the sum of the prices. From it take each site times what it gains: "
        "price − cost, added over the customers for whom that is positive."
    ),
    "qufl": (
        "The constant is the sum of the prices. From it take each site times what it gains from "
        "each price u at the cost c: u²/4c, or u − c if u > 2c."
    ),
    "cfl": (
        "The constant is the sum of the prices. From it take each site times the most it can gain "
        "(price − cost), filling its capacity by gain per unit of demand."
    ),
}
_COVERING_HINT = "Add up the sites that may serve that customer. The sum must be at least 1."
_BOTTLENECK_HINT = (
    "Add up each site times its capacity, or the part of that demand that it may serve if that is "
    "less. The sum must be at least that demand."
)


class FacilityTutor(Tutor):
    """Sets a linear problem in full. With quadratic costs it gives a price, and asks for a cut."""

    def __init__(self, family: FacilityCuts, algebra: Algebra) -> None:
        self.family = family
        self.algebra = algebra
        self.problem = family.problem
        sites, customers = self.problem.cost.shape
        self.is_small = sites <= _MOST_SITES and customers <= _MOST_CUSTOMERS
        self.solvable = self.is_small and self.problem.kind in _PRICES_HINTS

    def unsolved_pane(self) -> Pane | None:
        if not self.is_small:
            return None
        return Pane("The subproblem: serve everyone from the open sites", self._costs({}))

    def _costs(self, more: dict[str, list[str]]) -> list[Part]:
        """The table of costs, with any demands and capacities, and `more` columns by heading."""
        problem = self.problem
        if problem.capacitated:
            more = {"demand": [*map(figure, problem.demand)]} | more
        rows = []
        for j, name in enumerate(problem.customers):
            costs = map(cost_cell, problem.cost[:, j])
            rows.append(Row([name, *costs, *(column[j] for column in more.values())]))
        if problem.capacitated:
            rows.append(
                Row(["capacity", *map(figure, problem.capacity), *[""] * len(more)], "head")
            )
        head = ["cost", *problem.sites, *more]
        notes = []
        if problem.capacitated:
            notes.append("A cost is for a whole demand, which may be split.")
        if problem.kind == "qufl":
            notes.append("A share x costs x² times the figure.")
        if len(problem.restricted):
            notes.append("A dash forbids a pair.")
        table = Table(head, "l" + "r" * (len(head) - 1), rows)
        return [table, Line(" ".join(notes), "dim")] if notes else [table]

    def duals_task(self, evaluation: Evaluation) -> DualsTask | None:
        if not self.solvable or evaluation.verdict != "feasible":
            return None
        problem = self.problem
        trial = evaluation.trial
        shares = self.family.shares(trial)
        found = evaluation.duals

        def given() -> Pane:
            more = {}
            if problem.capacitated:  # without capacities, the server would give the price away
                more["served by"] = [self._servers(by_site) for by_site in shares.T]
            optimum = Line(f"Its optimum is {amount(evaluation.value)}.", "new")
            return Pane("The subproblem", [*self._costs(more), optimum])

        return DualsTask(
            "each customer's price, an optimal dual of its demand row",
            problem.customers,
            found.dense(len(problem.customers)),
            _PRICES_HINTS[problem.kind],
            lambda typed: judge_prices(typed, problem, trial, shares),
            given,
        )

    def _servers(self, shares: Vector) -> str:
        used = np.flatnonzero(shares > NEGLIGIBLE_VALUE)
        return f",{TIE}".join(self.problem.sites[i] for i in used)

    def cut_task(self, cut: Cut, trial: Vector) -> CutTask | None:
        problem = self.problem
        if cut.estimate is None:
            return self._feasibility_task(cut)
        if problem.kind not in CUT_HINTS:
            return None  # under congestion each site's knapsack is nonlinear
        hint = CUT_HINTS[problem.kind]
        if self.family.fat:
            return self._one_customers_task(cut, cut.estimate, hint)
        if not self.solvable:
            return None

        def given(own: Vector | None) -> Pane:
            prices = {"price": cut.duals.dense(len(problem.customers))}
            if own is not None:
                prices["or yours"] = own
            more = {head: [*map(figure, values)] for head, values in prices.items()}
            return Pane("The costs, and the customers' prices", self._costs(more))

        return CutTask(hint, [given], lambda own: cut_at_prices(problem, own))

    def _one_customers_task(self, cut: Cut, customer: int, hint: str) -> CutTask | None:
        """In a multi-cut master a cut is one customer's, and its constant is that one's price."""
        if len(self.problem.sites) > MOST_TERMS:
            return None
        name = self.problem.customers[customer]

        def given(own: Vector | None) -> Pane:
            price = f"The price of {name} is {figure(cut.constant)}"
            if own is not None:
                price += f", or yours: {figure(own[customer])}"
            pane = self._customer_pane(customer, None)
            return replace(pane, parts=[*pane.parts, Line(f"{price}.", "new")])

        return CutTask(
            hint.replace("the sum of the prices", "the price"),
            [given],
            lambda own: cut_at_prices(self.problem, own, customer),
        )

    def _customer_pane(self, customer: int, point: Vector | None) -> Pane:
        """One customer's cost at each site, and the site's y if there is a `point`."""
        problem = self.problem
        rows = [
            Row(
                [
                    site,
                    cost_cell(problem.cost[i, customer]),
                    "" if point is None else figure(point[i]),
                ]
            )
            for i, site in enumerate(problem.sites)
        ]
        table = Table(["site", "cost", "" if point is None else "y"], "lrr", rows)
        return Pane(f"Serving {problem.customers[customer]}", [table])

    def _feasibility_task(self, cut: Cut) -> CutTask | None:
        if not self.is_small or not len(cut.duals.where):
            return None
        names = ", ".join(self.problem.customers[j] for j in cut.duals.where)
        if self.problem.capacitated and self.problem.demand[cut.duals.where].any():
            hint = _BOTTLENECK_HINT
            fault = f"The open sites cannot meet the demand of {names}."
        else:
            hint = _COVERING_HINT
            fault = f"No open site may serve {names}."
        return CutTask(
            hint, [lambda _: Pane("The subproblem", [*self._costs({}), Line(fault, "new")])]
        )

    def critical_site_question(self, customer: int, point: Vector) -> list[Question]:
        """UFL's way to a customer's price, at a point that may be fractional."""
        problem = self.problem
        if len(problem.sites) > MOST_TERMS:
            return []
        cost = problem.cost[:, customer]
        price = critical_costs(cost[None, :], self.family.topped_up(point))[0]
        site_numbers = {name.lower(): i for i, name in enumerate(problem.sites)}

        def judge(text: str) -> Verdict:
            site = site_numbers.get(text.strip().lower())
            if site is None:
                raise InputError(f"name one site.{did_you_mean(text, problem.sites)}")
            if cost[site] == price:
                if point[site]:
                    return Verdict(True)
                return Verdict(True, "It ties with the critical site, so the cut is the same.")
            slip = "still short of 1 at" if cost[site] < price else "already 1 before"
            return Verdict(False, f"In order of cost, the sum of y is {slip} that site.")

        where = self.algebra.point(point, MOST_TERMS)
        question = Question(
            "critical site",
            f"At {where}, which site is critical for {problem.customers[customer]}?",
            "Sort the sites by this customer's cost, and add up their y until the sum reaches 1.",
            problem.sites[int(np.flatnonzero((cost == price) & (point > 0))[0])],
            judge,
            lambda: self._customer_pane(customer, point),
        )
        return first_that_fits(question)
