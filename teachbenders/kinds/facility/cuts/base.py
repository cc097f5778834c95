"""Benders optimality cuts for facility location: what all of its cut families share.

Let y_i say how far site i is open, x_ij be the share of customer j that it serves, and Q the cost
of serving everyone. Every cut comes from a Lagrangian relaxation of the demand rows, Σ_i x_ij = 1,
with a multiplier u_j for each customer, its price. Without those rows, each site decides alone whom
to serve. Let P_i(u) be its profit if it opens: the most that the prices of the customers it serves
can exceed the cost of serving them. Then for any prices

    Q ≥ Σ_j u_j − Σ_i P_i(u) y_i

The subproblem's own duals are the prices that make this cut exact at the trial point. The families
differ in how they find those prices, and in the formula for P_i.

Sources: Fischetti, Ljubić and Sinnl, "Thinning out facilities: a Benders decomposition approach for
the uncapacitated facility location problem with separable convex costs", 2015; and their "Benders
decomposition without separability: A computational study for capacitated facility location
problems", 2016.
"""

import math
from abc import abstractmethod
from dataclasses import replace

import numpy as np

from teachbenders.core.cut import Cut, Evaluation, Weights
from teachbenders.core.cut_rows import CutRows, matters
from teachbenders.core.family import CutFamily
from teachbenders.kinds.facility.cuts.feasibility import covering_cut, visible_at
from teachbenders.kinds.facility.model import Facility
from teachbenders.kinds.facility.recognise import Recognised
from teachbenders.model.arrays import Indices, Matrix, Vector
from teachbenders.model.split import MasterProblem, split
from teachbenders.model.tolerances import (
    NEGLIGIBLE_ARC_SHARE,
    NEGLIGIBLE_VALUE,
    SHORTFALL,
    VISIBLE_VIOLATION,
)
from teachbenders.solvers.clock import Clock


def _master_of(problem: Facility) -> MasterProblem:
    """The master problem.

    A recognised model keeps its own. The standard master's rows, which that model implies, are
    added with their names in brackets.
    """
    standard = problem.master()
    if not isinstance(problem, Recognised):
        return standard
    as_written = split(problem.model).master()
    implied = standard.program
    program = as_written.program.with_rows(implied.matrix, implied.row_lower, implied.row_upper)
    implied_names = tuple(f"({name})" for name in standard.rows)
    return replace(as_written, rows=as_written.rows + implied_names, program=program)


class FacilityCuts(CutFamily):
    """The base of the facility cut families. A point is a vector y, with an entry for each site."""

    probing_pays = False  # the master holds few of its cuts at any time, so probing misleads
    prefers_l_shaped_cut = False  # at a tree's whole points, in place of the Benders cuts

    def __init__(self, problem: Facility, floors: Vector, fat: bool) -> None:
        """`floors` holds the least that each customer can cost.

        A `fat` (multi-cut) master has an estimate for each customer, and a slim one only their sum.
        """
        self.problem = problem
        self.fat = fat
        self.master = _master_of(problem)
        if fat:
            self.estimates = tuple(f"Q({name})" for name in problem.customers)
            self.floors = floors
        else:
            self.estimates = ("Q",)
            self.floors = floors.sum(keepdims=True)
        # The master's row on total capacity, or on opening one site: weights·y ≥ needed.
        _, self._weights, self._needed = problem.enough()
        self._everyone = np.arange(len(problem.customers))
        # Its covering rows: site by restricted customer, 1 where the pair is allowed.
        self._covering = problem.allowed[:, problem.restricted].astype(float)

    @abstractmethod
    def shares(self, point: Vector) -> Matrix:
        """The subproblem's solution: the share of each customer that each site serves."""

    @abstractmethod
    def value_and_cuts(self, point: Vector, clock: Clock) -> tuple[float, tuple[Cut, ...]]:
        """The value and the cuts at a point that `has_enough`; or else ∞ and a feasibility cut."""

    def cut_at_prices(self, prices: Vector, profits: Vector) -> Cut:
        """The cut Q ≥ Σ u − Σ P y, from the customers' prices u and the sites' profits P."""
        slope = -profits + 0.0  # adding 0.0 turns −0.0 into 0.0
        return Cut(0, float(prices.sum()), slope, Weights(self._everyone, prices))

    def violated_master_row(self, point: Vector) -> Cut | None:
        """The capacity row or covering row that the point breaks, as a feasibility cut; or None."""
        if self._weights @ point < self._needed * (1 - SHORTFALL):
            return visible_at(Cut(None, self._needed, -self._weights), point)
        restricted = self.problem.restricted
        if len(restricted):
            cover = point @ self._covering
            if cover.min() < 1 - SHORTFALL:
                return covering_cut(self.problem, int(restricted[cover.argmin()]))
        return None

    def has_enough(self, point: Vector) -> bool:
        """Whether the point has enough capacity in all, and covers every customer."""
        return self.violated_master_row(point) is None

    def topped_up(self, point: Vector) -> Vector:
        """The point, scaled up if it falls short of the capacity or the cover that is needed.

        An LP's point may fall short by rounding. The cut is valid wherever it is made. If no factor
        could be enough, every site opens.
        """
        point = np.where(point > NEGLIGIBLE_VALUE, point, 0.0)
        offered = float(self._weights @ point)
        least_cover = 1.0
        if len(self.problem.restricted):
            least_cover = float((point @ self._covering).min())
        if offered <= 0 or least_cover <= 0:
            return np.ones(len(point))
        return point * max(1.0, self._needed / offered, 1 / least_cover)

    def evaluate(self, trial: Vector, clock: Clock) -> Evaluation:
        clock.check()
        if cut := self.violated_master_row(trial):
            return Evaluation(trial, "infeasible", math.inf, (cut,))
        value, cuts = self.value_and_cuts(self.topped_up(trial), clock)
        return Evaluation(trial, "feasible" if value < math.inf else "infeasible", value, cuts)

    def separate(self, point: Vector, solution: Vector, clock: Clock) -> CutRows:
        cut = self.violated_master_row(point)
        if cut is not None and cut.at(point) >= VISIBLE_VIOLATION * cut.constant:
            return CutRows.of_cuts(point, [cut]).broken_by(solution)
        return self.separate_by_prices(point, solution, clock)

    def separate_by_prices(self, point: Vector, solution: Vector, clock: Clock) -> CutRows:
        """As `separate`, at a point that needs no more than topping up."""
        return super().separate(self.topped_up(point), solution, clock)

    def core_point(self) -> Vector:
        return np.ones(len(self.problem.sites))

    def whole_point_cut(self, plan: Vector, clock: Clock) -> CutRows | None:
        if not self.prefers_l_shaped_cut:
            return None
        return self.integer_l_shaped_cut(plan, self.value(plan, clock))

    def integer_l_shaped_cut(self, trial: Vector, value: float) -> CutRows:
        """The cut "pay `value`, or open another site", at a whole point where Q is `value`.

        Let C be the sites that are closed at `trial`, and L the floor of Q. The cut is

            Q ≥ value − (value − L) Σ over i in C of y_i

        or, if `value` is ∞, the feasibility cut Σ over i in C of y_i ≥ 1. It is the integer
        L-shaped cut without its terms for the open sites, as closing a site never lowers Q. See
        Laporte and Louveaux, "The integer L-shaped method for stochastic integer programs with
        complete recourse", 1993.
        """
        closed = trial == 0
        if value == math.inf:
            row = np.concatenate([closed, np.zeros(len(self.estimates))])
            return CutRows.of_rows("single", trial, row[None, :], np.ones(1))
        above_floor = max(value - float(self.derived_floors.sum()), 0.0)
        row = np.concatenate([above_floor * closed, np.ones(len(self.estimates))])
        return CutRows.of_rows("single", trial, row[None, :], np.array([value]))

    def solution(self, trial: Vector) -> dict[str, float]:
        problem = self.problem
        shares = self.shares(trial)
        found = {problem.sites[i]: float(trial[i]) for i in np.flatnonzero(trial)}
        flows = shares * problem.whole_flow if isinstance(problem, Recognised) else shares
        for i, j in np.argwhere(shares > NEGLIGIBLE_ARC_SHARE).tolist():
            found[problem.flow_name(i, j)] = float(flows[i, j])
        if problem.kind == "congested":
            loads = shares @ problem.demand
            found |= {f"load({problem.sites[i]})": float(loads[i]) for i in np.flatnonzero(loads)}
        return found

    def named_duals(self, duals: Vector) -> dict[str, float]:
        named = super().named_duals(duals)
        if not isinstance(self.problem, Recognised):
            return named
        # A price is for a customer's whole demand, and the model's dual for one unit of its row.
        sides = zip(self.problem.customers, self.problem.sides.tolist(), strict=True)
        return {row: named[row] / side for row, side in sides}

    def row_names(self) -> tuple[str, ...]:
        return self.problem.demand_rows() + self.master.rows


class SeparableCuts(FacilityCuts):
    """Without capacities each customer is a subproblem of its own, solved without any LP.

    A fat (multi-cut) master has an estimate and a cut for each customer; a slim one has their sum.
    """

    @abstractmethod
    def prices(self, point: Vector) -> Vector:
        """The duals of the demand rows at this point, one for each customer."""

    @abstractmethod
    def profits(self, prices: Vector, customers: Indices | slice, sites: Indices | slice) -> Matrix:
        """Customer by site: what the site makes from the customer at its price."""

    def total_profits(self, prices: Vector) -> Vector:
        """By site, its profit from all customers at these prices."""
        return np.asarray(self.profits(prices, slice(None), slice(None)).sum(axis=0))

    def value_and_cuts(self, point: Vector, clock: Clock) -> tuple[float, tuple[Cut, ...]]:
        """The cuts are exact at the point, so the value is the sum of their heights there."""
        prices = self.prices(point)
        if self.fat:
            slopes = -self.profits(prices, slice(None), slice(None)) + 0.0
            cuts = tuple(
                Cut(j, float(prices[j]), slopes[j], Weights(self._everyone[j : j + 1], price))
                for j, price in enumerate(prices[:, None])
            )
        else:
            cuts = (self.cut_at_prices(prices, self.total_profits(prices)),)
        return sum(cut.at(point) for cut in cuts), cuts

    def separate_by_prices(self, point: Vector, solution: Vector, clock: Clock) -> CutRows:
        """For a fat master, it works out in full only the cuts that `solution` violates."""
        if not self.fat:
            return super().separate_by_prices(point, solution, clock)
        prices = self.prices(self.topped_up(point))
        opened = solution[: len(point)]
        estimates = solution[len(point) :]
        used = np.flatnonzero(opened)
        heights = prices - self.profits(prices, slice(None), used) @ opened[used]
        broken = np.flatnonzero(matters(heights - estimates, prices))
        slopes = -self.profits(prices, broken, slice(None))
        return CutRows.of_slopes(point, broken, prices[broken], slopes)
