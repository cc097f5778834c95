"""The cut family of multi-period facility location: Benders decomposition with inexact cuts.

With the master's y fixed, the cost of serving is Q(y) = Σ_t Q_t(y), and each period t is a
transportation problem of its own (subproblem.py). It is solved only to a relative gap ε, which
gives a feasible shipment and feasible duals, and so

    the cut's height at y  ≤  Q_t(y)  ≤  the shipment's cost

The shipment gives the upper bound, and the duals give the cut (inexact_cut.py). Most trial points
are never seen again, so ε is loose at first. It shrinks whenever the master repeats a point, which
lets the two bounds meet. Shortage makes every y feasible, so there are no feasibility cuts.

Source: Castro, Nasini and Saldanha-da-Gama, "A cutting-plane approach for large-scale capacitated
multi-period facility location using a specialized interior-point method", 2016.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from teachbenders.core.cut import Cut, Evaluation, Weights, summed
from teachbenders.core.family import CutFamily
from teachbenders.kinds.multiperiod.first_plan import SAMPLE_SIZE, greedy_and_local_search
from teachbenders.kinds.multiperiod.inexact_cut import inexact_cut
from teachbenders.kinds.multiperiod.interior_point import ARRAYS, Iterate
from teachbenders.kinds.multiperiod.model import MultiPeriod
from teachbenders.kinds.multiperiod.subproblem import PeriodSolution, by_interior_point, by_simplex
from teachbenders.model.arrays import Vector
from teachbenders.model.memory import require_memory
from teachbenders.model.tolerances import (
    INTEGRALITY,
    IPM_ACCEPTED_CUT_GAP,
    IPM_TIGHTEST_GAP,
    ROUNDING,
)
from teachbenders.solvers.clock import Clock

_LISTED_PAIRS = 50_000  # of a site and a customer; above this, only totals are reported
_EASY_MASTER = 60  # binaries; with more, filling each period's demand exactly is a hard knapsack
_SIMPLEX_PAIRS = 2_000_000  # up to this, the simplex method steps in where ours falls short
_REMEMBERED = 200  # periods solved; with more, all are forgotten
_TIGHTENING = 100  # divides the tolerance each time that the master repeats a point,
_MOST_TIGHTENINGS = 9  # up to this many times

# Estimates of the memory that a subproblem needs, in bytes.
_IPM_BYTES = 8 * ARRAYS  # for each column: a float in each array
_SIMPLEX_BYTES = 600  # for each column
_CUSTOMER_BYTES = 100  # for each customer, on top of its columns
_SURELY_FREE_BYTES = 1e8  # up to this, the free memory is not looked up


@dataclass(frozen=True)
class SubproblemSettings:
    """How each period is solved. The tolerances are relative gaps of the interior-point method."""

    use_ipm: bool  # the interior-point method, or else the simplex method
    use_cg: bool  # conjugate gradients for its Schur complement, or else Cholesky's factorisation
    mehrotra: bool  # the predictor-corrector direction, or else Newton's
    first_tolerance: float  # for a point that is new
    final_tolerance: float  # for an answer that must be as good as exact


@dataclass(frozen=True, eq=False)
class PeriodEvaluation(Evaluation):
    """An evaluation with each period's own solution, and the relative gap that was asked for."""

    period_solutions: tuple[PeriodSolution, ...] = field(kw_only=True)
    tolerance: float = field(kw_only=True)


class PeriodCuts(CutFamily):
    """The cut family: a cut for each period if `fat` (multi-cut), or else their sum.

    A point is the master's y, period by period, with an entry for each site.
    """

    def __init__(self, problem: MultiPeriod, fat: bool, settings: SubproblemSettings) -> None:
        periods, sites, customers = problem.shape
        self.problem = problem
        self.settings = settings
        self.master = problem.master()
        self.fat = fat and periods > 1
        self.estimates = tuple(f"Q{t + 1}" for t in range(periods)) if self.fat else ("Q",)
        self.floors = np.zeros(len(self.estimates))  # no cost is negative
        self.hard_master = periods * sites > _EASY_MASTER
        # Whether each shipment and each customer's dual is reported.
        self._reports_customers = sites * customers <= _LISTED_PAIRS
        # By period, that period's y, and tolerance.
        self._solved: dict[tuple[int, bytes, float], tuple[PeriodSolution, Cut]] = {}
        # By trial point: the lowest cost that was found there, and that solution's loads.
        self._cheapest: dict[bytes, tuple[float, list[Vector]]] = {}
        self._reported: dict[bytes, list[PeriodSolution]] = {}  # only the latest plan's
        self._require_memory(int(problem.most_open.max()))

    def prices(self, duals: Weights, period: int) -> Vector:
        """A period's duals of its demand rows. They follow those of its capacity rows."""
        periods, sites, customers = self.problem.shape
        return duals.dense(periods * (sites + customers)).reshape(periods, -1)[period, sites:]

    def _require_memory(self, open_sites: int) -> None:
        """Refuse a subproblem with this many open sites if it would not fit in memory."""
        _, sites, customers = self.problem.shape
        open_sites = min(open_sites, sites)
        if self.settings.use_ipm:
            column_bytes = _IPM_BYTES
            advice = "Use fewer customers or open sites."
        else:
            column_bytes = _SIMPLEX_BYTES
            advice = "Use fewer customers or open sites, or --subproblem ipm."
        columns = open_sites + 1  # for each customer; the last is its shortage
        needed = customers * (column_bytes * columns + _CUSTOMER_BYTES)
        if needed > _SURELY_FREE_BYTES:
            require_memory(needed, f"a subproblem with {open_sites:,} open sites", advice)

    def evaluate(self, trial: Vector, clock: Clock) -> PeriodEvaluation:
        return self.evaluate_within(trial, self.settings.final_tolerance, clock)

    def attempt(self, trial: Vector, earlier: Callable[[], int], clock: Clock) -> PeriodEvaluation:
        """Solve roughly at a new point, and more tightly each time that the master repeats it."""
        tightenings = min(earlier(), _MOST_TIGHTENINGS)
        tolerance = max(self.settings.first_tolerance / _TIGHTENING**tightenings, IPM_TIGHTEST_GAP)
        found = self.evaluate_within(trial, tolerance, clock)
        return replace(found, exact=not self.settings.use_ipm or tolerance == IPM_TIGHTEST_GAP)

    def evaluate_within(self, trial: Vector, tolerance: float, clock: Clock) -> PeriodEvaluation:
        """Solve every period to the relative gap `tolerance`.

        The value is the cost of the shipments found, so the cuts may fall short of it by that gap.
        """
        plan = trial.reshape(self.problem.fixed.shape)
        answers = [self._solve_once(t, opened, tolerance, clock) for t, opened in enumerate(plan)]
        solutions, cuts = zip(*answers, strict=True)
        clock.doing = ""
        value = math.fsum(solution.cost for solution in solutions)

        key = trial.tobytes()
        lowest_so_far, _ = self._cheapest.get(key, (math.inf, None))
        if value < lowest_so_far:
            self._cheapest[key] = (value, [self._site_loads(solution) for solution in solutions])
        if not self.fat:
            cuts = (summed(cuts, len(trial)),)
        return PeriodEvaluation(
            trial, "feasible", value, cuts, period_solutions=solutions, tolerance=tolerance
        )

    def _site_loads(self, solution: PeriodSolution) -> Vector:
        """What each site ships, with 0 for the closed ones."""
        return Weights(solution.sites, solution.loads).dense(len(self.problem.sites))

    def _solve_once(
        self, period: int, opened: Vector, tolerance: float, clock: Clock
    ) -> tuple[PeriodSolution, Cut]:
        """As `_solve`, but it remembers: two trial points often agree in some of their periods."""
        key = (period, opened.tobytes(), tolerance)
        if key not in self._solved:
            if len(self._solved) > _REMEMBERED:
                self._solved.clear()
            self._solved[key] = self._solve(period, opened, tolerance, clock)
        return self._solved[key]

    def _solve(
        self, period: int, opened: Vector, tolerance: float, clock: Clock
    ) -> tuple[PeriodSolution, Cut]:
        """One period's solution and cut, given that period's y, `opened`.

        An interior point's answer stands if its cut comes close enough to its cost. Otherwise its
        bounds are true but far apart. Single precision can fail so where the capacity only just
        covers the demand, and is followed by double precision. That can fail on costs of very
        different sizes, and then the simplex method, which is far slower, takes over. A problem
        that is too large for it keeps its first answer.
        """
        problem = self.problem
        _, _, customers = problem.shape
        capacity = problem.capacity * opened
        open_sites = int(np.count_nonzero(capacity))
        self._require_memory(open_sites)
        iterates: tuple[Iterate, ...] = ()
        if self.settings.use_ipm:
            style = (self.settings.use_cg, self.settings.mehrotra)
            too_large = open_sites * customers > _SIMPLEX_PAIRS
            for single in (True, False):
                solution = by_interior_point(
                    problem, period, capacity, tolerance, style, clock,
                    allow_single_precision=single,
                )  # fmt: skip
                cut = self._cut(period, solution, clock)
                proven = cut.constant + cut.slope.reshape(problem.fixed.shape)[period] @ opened
                gap = solution.cost - proven + ROUNDING * cut.constant
                if gap <= max(tolerance, IPM_ACCEPTED_CUT_GAP) * solution.cost or too_large:
                    return solution, cut
                if not solution.in_single_precision:
                    break
            iterates = solution.iterates
        vertex = by_simplex(problem, period, capacity, clock)
        solution = replace(vertex, flows=None, iterates=iterates)  # flows are too large to keep
        return solution, self._cut(period, solution, clock)

    def _cut(self, period: int, solution: PeriodSolution, clock: Clock) -> Cut:
        return inexact_cut(
            self.problem,
            period,
            solution,
            clock,
            estimate=period if self.fat else 0,
            with_demand_duals=self._reports_customers,
        )

    def row_names(self) -> tuple[str, ...]:
        names = []
        for period in range(len(self.problem.fixed)):
            names += self.problem.period_rows(period, with_demand=self._reports_customers)
        return (*names, *self.master.rows)

    def first_plan(self, clock: Clock) -> Vector | None:
        """A plan by greedy opening and local search. A small problem's tree soon finds its own."""
        _, _, customers = self.problem.shape
        if not self.hard_master and customers <= SAMPLE_SIZE:
            return None
        return greedy_and_local_search(self.problem, clock)

    def primal_heuristic(self, point: Vector, to_beat: float, clock: Clock) -> Vector | None:
        """Round the point: in each period, open the sites with the largest y, ⌈Σ y⌉ of them."""
        problem = self.problem
        most_open = problem.most_staying_open()
        plan = np.zeros(problem.fixed.shape)
        opened = problem.existing.astype(float)
        for t, y in enumerate(point.reshape(problem.fixed.shape)):
            wanted = min(int(most_open[t]), math.ceil(y.sum() - INTEGRALITY))
            ranking = np.argsort(-y - opened, kind="stable")  # those already open come first
            opened[ranking[:wanted]] = 1.0
            plan[t] = opened
        return plan.ravel()

    def loads(self, trial: Vector) -> list[Vector]:
        """What each site ships in each period, in the solution that is reported."""
        if self._reports_customers:
            return [self._site_loads(vertex) for vertex in self._vertices(trial)]
        key = trial.tobytes()
        if key not in self._cheapest:
            self.evaluate_within(trial, self.settings.first_tolerance, Clock())
        _, loads = self._cheapest[key]
        return loads

    def _vertices(self, trial: Vector) -> list[PeriodSolution]:
        """Each period's optimal vertex, to report: an interior point ships a little everywhere."""
        key = trial.tobytes()
        if key not in self._reported:
            capacities = self.problem.capacity * trial.reshape(self.problem.fixed.shape)
            vertices = [
                by_simplex(self.problem, t, capacity, Clock())
                for t, capacity in enumerate(capacities)
            ]
            self._reported = {key: vertices}
        return self._reported[key]

    def solution(self, trial: Vector) -> dict[str, float]:
        """The open sites, and each shipment; or in a large problem, only each site's load."""
        problem = self.problem
        found = {self.master.columns[j]: float(trial[j]) for j in np.flatnonzero(trial)}
        if self._reports_customers:
            for t, vertex in enumerate(self._vertices(trial)):
                sources = [*vertex.sites.tolist(), len(problem.sites)]  # the last is shortage
                flows = np.asarray(vertex.flows)
                for k, j in np.argwhere(flows > 0).tolist():
                    found[problem.shipment_name(t, sources[k], j)] = float(flows[k, j])
        else:
            for t, loads in enumerate(self.loads(trial)):
                for i in np.flatnonzero(loads):
                    found[f"load({problem.sites[i]},{t + 1})"] = float(loads[i])
        return found

    def service_levels(self, trial: Vector) -> tuple[list[float], float]:
        """The share of demand that is shipped: in each period, and overall. No demand gives 1."""
        shipped = np.sum(self.loads(trial), axis=1)
        wanted = self.problem.demand.sum(axis=1)
        shipped = np.append(shipped, shipped.sum())
        wanted = np.append(wanted, wanted.sum())
        levels = np.divide(shipped, wanted, out=np.ones(len(wanted)), where=wanted > 0)
        *by_period, overall = np.minimum(levels, 1).tolist()
        return by_period, overall
