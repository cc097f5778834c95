"""The panes that show a facility problem and the solution of its subproblem."""

from collections.abc import Callable

import numpy as np

from teachbenders.core.cut import Cut, Evaluation
from teachbenders.core.cut_rows import CutRows
from teachbenders.core.step import Step
from teachbenders.explain.algebra import Algebra
from teachbenders.explain.document import MOST_ROWS, Line, Pane, Part, Row, Table, left_out
from teachbenders.explain.explainer import Explainer, PriceStep, Viewer
from teachbenders.explain.glyphs import TIE
from teachbenders.explain.narrator import View
from teachbenders.explain.numbers import amount, coefficient, count, figure
from teachbenders.explain.written_dual import DUAL_HELP, DUAL_SUMMARY
from teachbenders.kinds.facility.cuts.base import FacilityCuts
from teachbenders.kinds.facility.explain.cuts import cut_parts
from teachbenders.kinds.facility.explain.data import data_parts
from teachbenders.kinds.facility.explain.dual import facility_dual_pane
from teachbenders.kinds.facility.explain.feasibility import feasibility_parts, shortfall
from teachbenders.kinds.facility.explain.formulation import formulation
from teachbenders.kinds.facility.explain.site_map import map_pane
from teachbenders.kinds.facility.model import FACILITY_KINDS, Facility
from teachbenders.kinds.facility.recognise import Recognised
from teachbenders.model.arrays import Vector
from teachbenders.model.tolerances import NEGLIGIBLE_VALUE

_MOST_SERVERS = 3  # sites that are named as serving one customer
_ROUNDING_CUT = (
    "A mixed-integer rounding cut. The open sites must hold the total demand, and a plan cannot "
    "open just the part of a site that it needs. So that row is divided through, and rounded up."
)


class FacilityExplainer(Explainer):
    """Explains the cuts of facility location by its customers' prices, and draws its map."""

    def __init__(self, family: FacilityCuts, algebra: Algebra) -> None:
        super().__init__(algebra)
        self.family = family
        self.problem = family.problem

    def views(self, viewer: Viewer) -> dict[str, View]:
        views = {
            "dual": View(
                "D", DUAL_SUMMARY, DUAL_HELP,
                lambda step: facility_dual_pane(self.family, self.algebra, viewer.separation(step)),
            )
        }  # fmt: skip
        if self.problem.site_places is not None:
            views["map"] = View(
                "g", "the map of sites and customers",
                "■ is an open site, □ a closed one, and ◧ one that is open in part, as in an "
                "LP's point or an average of plans. A line joins each customer to the sites that "
                "serve it.",
                lambda step: map_pane(self.family, *viewer.shown_point(step)), slow=True,
            )  # fmt: skip
        return views

    def price_step_views(
        self, shown: Callable[[Step], PriceStep | None], cuts: Callable[[Step], CutRows | None]
    ) -> dict[str, View]:
        # These are imported late, as most walks take no price steps.
        from teachbenders.kinds.facility.explain.ascent import ASCENT_HELP, ascent_pane
        from teachbenders.kinds.facility.explain.lagrangian import LAGRANGIAN_HELP, LagrangianView

        view = LagrangianView(self.family, self.algebra)
        return {
            "lagrangian": View(
                "L", "a price step: knapsacks, subgradient, bound and cut", LAGRANGIAN_HELP,
                lambda step: view.pane(shown(step), cuts(step)),
            ),
            "ascent": View(
                "A", "the price steps' values, and where the prices go next", ASCENT_HELP,
                lambda step: ascent_pane(self.problem, shown(step)),
            ),
        }  # fmt: skip

    def price_step_story(self, shown: PriceStep) -> str:
        from teachbenders.kinds.facility.explain.price_story import price_step_story

        return price_step_story(self.problem, shown)

    def problem_pane(self) -> Pane:
        problem = self.problem
        notes = problem.model.warnings if isinstance(problem, Recognised) else problem.warnings
        parts: list[Part] = [Line(f"! {text}", "bad") for text in notes]
        parts += [Line(_description(problem)), Line(), *data_parts(problem)]
        return Pane("The problem", parts, wide=True)

    def model_pane(self) -> Pane:
        return formulation(self.family).pane()

    def _prices(self, evaluation: Evaluation) -> Vector:
        """Each customer's price, gathered from the duals of the cuts."""
        duals = evaluation.duals
        return duals.dense(len(self.problem.customers))

    def subproblem_pane(self, evaluation: Evaluation) -> Pane:
        problem = self.problem
        title = f"Subproblem at {self.algebra.point(evaluation.trial.round(4), 2)}"
        if evaluation.verdict != "feasible":
            return Pane(title, [Line("It is infeasible.", "bad"), Line(self.meaning(evaluation))])
        shares = self.family.shares(evaluation.trial)
        prices = self._prices(evaluation)
        rows = [
            Row([name, _served_by(problem, shares[:, j]), figure(prices[j])])
            for j, name in enumerate(problem.customers[:MOST_ROWS])
        ]
        parts: list[Part] = [
            Line(f"Cost {amount(evaluation.value)}", "new"),
            Table(["customer", "served by", "price"], "llr", rows),
        ]
        return Pane(title, parts + left_out(len(problem.customers), "customers"))

    def cut_parts(self, cut: Cut, trial: Vector) -> list[Part]:
        if cut.estimate is None:
            return feasibility_parts(self.problem, cut)
        return cut_parts(self.family, cut, self.family.topped_up(trial))

    def row_parts(self, rows: CutRows, k: int) -> list[Part]:
        if rows.source == "uncapacitated":
            return cut_parts(self.family, rows.cuts[k], rows.point, ignoring_capacity=True)
        if rows.source == "rounding":
            return [Line(_ROUNDING_CUT)]
        return super().row_parts(rows, k)

    def meaning(self, evaluation: Evaluation) -> str:
        if evaluation.verdict != "feasible":
            return shortfall(self.problem, evaluation.cuts[0], evaluation.trial)
        prices = self._prices(evaluation)
        j = int(prices.argmax())
        return (
            f"The duals are prices, one for each customer; {self.problem.customers[j]} is the "
            f"dearest to serve, at {amount(prices[j])}."
        )


def _description(problem: Facility) -> str:
    """The problem's kind and size, and what is needed to read its table of costs."""
    sites, customers = problem.cost.shape
    opening = "The model is recognised as" if isinstance(problem, Recognised) else "This is"
    sentences = [
        f"{opening} {FACILITY_KINDS[problem.kind]}: {count(sites, 'site')}, "
        f"{count(customers, 'customer')}."
    ]
    if problem.kind == "qufl":
        sentences.append("Serving a share x of a customer costs x² times the figure below.")
    if problem.kind == "congested":
        sentences.append(
            f"A load v costs {coefficient(problem.b)} v + {coefficient(problem.a)} v²."
        )
        if problem.p is not None:
            sentences.append(f"Exactly {problem.p} sites open.")
    if len(problem.restricted):
        sentences.append("A dash marks a forbidden pair.")
    if problem.capacitated:
        sentences.append(
            f"Demand is {amount(problem.demand.sum())} and capacity "
            f"{amount(problem.capacity.sum())}."
        )
    return " ".join(sentences)


def _served_by(problem: Facility, shares: Vector) -> str:
    """The sites that serve one customer, largest first, each with its share unless that is all."""
    largest = np.argsort(-shares)[: _MOST_SERVERS + 1]
    servers = [i for i in largest if shares[i] > NEGLIGIBLE_VALUE]
    labels = []
    for i in servers[:_MOST_SERVERS]:
        if shares[i] < 1 - NEGLIGIBLE_VALUE:
            labels.append(f"{problem.sites[i]}{TIE}{shares[i]:.0%}")
        else:
            labels.append(problem.sites[i])
    if len(servers) > _MOST_SERVERS:
        labels.append("…")
    return ", ".join(labels)
