"""The master's LP relaxation: one LP that stays warm while cuts come and go, and bounds change.

Let x be the master's columns, c their costs, and Q its estimates of the subproblem's cost. A node
of a tree gives x a lower and an upper bound. With no column required to be whole, the LP is

    min  c·x + Σ Q   subject to   x's own rows,  the cuts held,  Q ≥ its floor,  lower ≤ x ≤ upper

Its value is an optimistic bound on every plan in the node. A new cut or a tighter bound leaves the
last basis dual feasible, so the dual simplex method goes on from there, usually for a few pivots.

The bounds that it reports are those that its duals prove, and it is infeasible only if a ray proves
that. scaled_view.py gives the units and the form in which the solver sees the cuts.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from teachbenders.core.cut_rows import CutRows
from teachbenders.core.family import CutFamily
from teachbenders.methods.master.held_cuts import HeldCuts
from teachbenders.methods.master.scaled_view import WIDE, MasterView
from teachbenders.model.arrays import Indices, Vector
from teachbenders.model.errors import SolverError
from teachbenders.model.tolerances import (
    HIGHS_TIGHTEST_FEASIBILITY,
    INTEGRALITY,
    MASTER_LP_CUT_VIOLATION,
    MASTER_LP_SLACK,
    MASTER_LP_SLACK_ROUNDING,
    TIGHT_MASTER_LP_CUT_VIOLATION,
)
from teachbenders.solvers.checked import Checked, CheckedProgram
from teachbenders.solvers.clock import Clock
from teachbenders.solvers.highs import DEVEX_PRICING

_NOTHING = np.zeros(0)
_FEW_CUTS = 200  # an LP with fewer is solved to the end, for a bound that a class can check
_NO_ITERATION_LIMIT = 2**31 - 1  # HiGHS's default

# The box that holds an unbounded LP. Its radius is in the solver's units.
_FIRST_BOX = 1e3
_BOX_GROWTH = 10  # the factor by which it is widened
_LARGEST_BOX = 1e14  # the radius at which we give up


@dataclass(frozen=True, eq=False)
class LpSolution:
    """The answer of the master LP."""

    bound: float  # +∞ if it is infeasible; −∞ if it had to be held in a box
    solution: Vector  # x, then each Q; empty if the LP was infeasible or stopped at the cutoff
    point: Vector  # just x
    reduced_costs: Vector  # of x
    boxed: bool = False  # whether the LP was unbounded, so that this solution is from a box


class Relaxation:
    """The master's LP in a solver, with the cuts that it holds and how long each has been slack."""

    def __init__(
        self, family: CutFamily, held: HeldCuts, clock: Clock, size: float | None = None
    ) -> None:
        """Start with the cuts in `held`. `size` is that of the objective, if it is known."""
        self.family = family
        self.clock = clock
        self.view = MasterView(family, clock, size)
        self.program = self.view.program
        self.width = len(family.master.columns)
        self._first_cut_row = len(family.master.rows)  # the master's own rows come before the cuts
        self.changed = False  # whether cuts were added since the last solve
        self.has_tight_tolerances = False  # whether it works to the solver's finest tolerance
        self.fixed_at_zero = np.zeros(
            len(self.program.cost), dtype=bool
        )  # columns that are 0 in every node
        self.radius = _FIRST_BOX  # of the box that holds an unbounded LP, in the solver's units
        self._cost: Vector | None = None  # in place of the master's own
        # The batch that `worth_adding` last passed whole, with its form and units for the solver.
        self._last_seen: tuple[CutRows, CutRows, Vector] | None = None
        self._build(held, self.program.lower, self.program.upper)

    def _build(self, held: HeldCuts, lower: Vector, upper: Vector) -> None:
        """Load a new LP into the solver, in the view's present units."""
        view = self.view
        self.checked = CheckedProgram(
            self.program,
            view.sizes,
            view.scaling,
            # Steepest-edge weights would be computed afresh after every change of rows.
            simplex_dual_edge_weight_strategy=DEVEX_PRICING,
        )
        self.checked.typical_cost = view.size
        self.checked.needs_solution = False
        self.set_bounds(lower, upper)
        if self.has_tight_tolerances:
            self.tighten_tolerances()
        self.held = HeldCuts()
        self._rounds_slack = np.zeros(0, dtype=np.intp)  # by cut: solves in a row with it slack
        self._tamed = False  # whether the solver has any cut in a weaker form
        for batch in held.by_batch():
            self.add(batch)

    def set_cost(self, cost: Vector) -> None:
        """Another objective, for a search that wants any plan, or the nearest."""
        self._cost = cost
        self.checked.set_cost(cost)

    def forget_basis(self) -> None:
        """Have the next solve start from cold."""
        self.checked.lp.forget_basis()

    def tighten_tolerances(self) -> None:
        """From now on, allow the LP as little tolerance as it can do with, and check its rows."""
        self.has_tight_tolerances = True
        self.changed = True
        self.checked.needs_solution = True
        self.checked.lp.set_option("primal_feasibility_tolerance", HIGHS_TIGHTEST_FEASIBILITY)
        self.checked.lp.set_option("dual_feasibility_tolerance", HIGHS_TIGHTEST_FEASIBILITY)

    def worth_adding(self, batch: CutRows, solution: Vector) -> CutRows:
        """Those of the cuts that, as the solver will see them, cut off this solution."""
        if not batch:
            return batch
        seen, units = self.view.seen(batch)
        margin = (
            TIGHT_MASTER_LP_CUT_VIOLATION if self.has_tight_tolerances else MASTER_LP_CUT_VIOLATION
        )
        violated = seen.violations(solution) > margin * units
        if not violated.all():
            return batch.only(violated)
        self._last_seen = batch, seen, units
        return batch

    def separate(self, point: Vector, solution: Vector) -> CutRows:
        """The cuts made at `point` that cut off the LP's solution."""
        try:
            return self.worth_adding(self.family.separate(point, solution, self.clock), solution)
        except SolverError:
            if not len(self.fractional(point, 0.0)):
                raise
            return CutRows.of_cuts(point, [])  # at a fractional point a cut is optional

    def add(self, batch: CutRows) -> None:
        """Add these cuts as the LP's last rows, less their terms in columns that are always 0."""
        if self._last_seen is not None and self._last_seen[0] is batch:
            _, seen, units = self._last_seen
        else:
            seen, units = self.view.seen(batch)
        starts = seen.starts
        columns = seen.columns
        weights = seen.weights
        kept = ~self.fixed_at_zero[columns]
        if not kept.all():
            starts = np.concatenate([[0], np.cumsum(kept)])[starts]
            columns = columns[kept]
            weights = weights[kept]
        self.checked.add_rows(seen.constants, starts, columns, weights, units)
        self.held = self.held.plus(batch)
        self.changed = True
        self._rounds_slack = np.concatenate(
            [self._rounds_slack, np.zeros(len(batch), dtype=np.intp)]
        )
        if seen is not batch:
            self._tamed = True

    def purge(self, patience: int, least: int = 1) -> int:
        """Drop the cuts that were slack in the last `patience` solves. Returns how many went.

        If there are fewer than `least` of them, all are kept.
        """
        slack = self._rounds_slack >= patience
        count = int(slack.sum())
        if count < least:
            return 0
        self.checked.delete_rows(self._first_cut_row + np.flatnonzero(slack))
        self.held = HeldCuts(self.held.batches[~slack], self.held.rows[~slack])
        self._rounds_slack = self._rounds_slack[~slack]
        return count

    def set_bounds(self, lower: Vector, upper: Vector) -> None:
        """Set the bounds of the first columns: of x, or of x and Q if there are that many."""
        count = len(lower)
        now = self.checked.program
        changed = np.flatnonzero((lower != now.lower[:count]) | (upper != now.upper[:count]))
        if len(changed):
            self.checked.set_bounds(changed, lower[changed], upper[changed])

    def solve(self, lower: Vector, upper: Vector, cutoff: float = math.inf) -> LpSolution:
        """Solve within these bounds on x. The dual simplex stops once it passes the cutoff."""
        constant = self.family.master.constant
        self.set_bounds(lower, upper)
        stop_at = math.inf if len(self.held) < _FEW_CUTS else cutoff - constant
        answer = self.checked.solve(self.clock, cutoff=stop_at)
        while self._rescaled(answer.bound + constant, cutoff):
            answer = self.checked.solve(self.clock, cutoff=stop_at)
        self.changed = False
        if answer.verdict == "unbounded":
            return self._solve_in_box()
        if answer.verdict in ("infeasible", "cut off"):
            return LpSolution(max(answer.bound + constant, cutoff), _NOTHING, _NOTHING, _NOTHING)
        if answer.activities is not None:
            self._count_slack_rounds(answer.activities)
        return self._answer(answer, answer.bound + constant)

    def _count_slack_rounds(self, activities: Vector) -> None:
        """Count one more round for each cut that is slack, and start again for each that binds."""
        first = self._first_cut_row
        constants = self.checked.program.row_lower[first:]
        units = self.checked.lp.scaling.rows[first:]
        margin = MASTER_LP_SLACK * units + MASTER_LP_SLACK_ROUNDING * np.abs(constants)
        is_slack = activities[first:] - constants > margin
        self._rounds_slack = np.where(is_slack, self._rounds_slack + 1, 0)

    def _rescaled(self, bound: float, cutoff: float) -> bool:
        """Follow the objective's size. Returns whether the LP had to be built again for that."""
        view = self.view
        checked = self.checked
        old_size = view.size
        old_unit = view.unit
        if self._cost is not None or not view.follow(bound, cutoff):
            return False
        self._last_seen = None
        now = checked.program
        shrank = view.size < old_size
        too_wide = shrank and np.abs(now.matrix.data).max(initial=0) > WIDE * view.size
        if view.unit == old_unit and not self._tamed and not too_wide:
            checked.resize(view.sizes, view.size)
            return False
        rounds_slack = self._rounds_slack
        self._build(self.held, now.lower, now.upper)
        self._rounds_slack = rounds_slack
        self.checked.lp.start_from(checked.lp)  # a change of units does not spoil a basis
        return True

    def _answer(self, answer: Checked, bound: float) -> LpSolution:
        solution = self._middle() if answer.values is None else answer.values
        reduced = 0 * solution if answer.proof is None else answer.proof.reduced_costs
        return LpSolution(bound, solution, solution[: self.width], reduced[: self.width])

    def _middle(self) -> Vector:
        """A point to cut and branch at, where the solver has given none."""
        now = self.checked.program
        nearest = np.clip(0.0, now.lower, now.upper)
        lower = np.where(np.isfinite(now.lower), now.lower, nearest)
        upper = np.where(np.isfinite(now.upper), now.upper, nearest)
        return np.asarray((lower + upper) / 2)

    def widen_box(self) -> None:
        """Give an unbounded LP more room: its box held no solution, or none that gave a cut."""
        self.radius *= _BOX_GROWTH

    def _solve_in_box(self) -> LpSolution:
        """An unbounded LP only lacks cuts. A box gives a point to cut at, but no bound."""
        checked = self.checked
        lower = checked.program.lower.copy()
        upper = checked.program.upper.copy()
        try:
            while self.radius < _LARGEST_BOX:
                reach = self.radius * checked.lp.scaling.columns
                self.set_bounds(
                    np.where(np.isinf(lower), np.minimum(upper, 0) - reach, lower),
                    np.where(np.isinf(upper), np.maximum(lower, 0) + reach, upper),
                )
                answer = checked.solve(self.clock)
                if answer.values is not None:
                    return replace(self._answer(answer, -math.inf), boxed=True)
                self.widen_box()
        finally:
            self.set_bounds(lower, upper)
        raise SolverError("the master stays unbounded. Give its columns finite bounds")

    @contextmanager
    def iteration_limit(self, iterations: int) -> Iterator[None]:
        """Within this block, each solve stops after that many simplex iterations."""
        self.checked.lp.set_option("simplex_iteration_limit", iterations)
        try:
            yield
        finally:
            self.checked.lp.set_option("simplex_iteration_limit", _NO_ITERATION_LIMIT)

    def probe(self, lower: Vector, upper: Vector) -> float:
        """A guess at the bound within these limits, for comparing branches. It is not checked."""
        self.set_bounds(lower, upper)
        try:
            if self.checked.lp.solve(self.clock) == "infeasible":
                return math.inf
        except SolverError:
            return math.nan
        return self.checked.lp.objective + self.family.master.constant

    def fractional(self, point: Vector, tolerance: float = INTEGRALITY) -> Indices:
        """The integer columns that are further than `tolerance` from whole at this point."""
        not_whole = np.abs(point - np.round(point)) > tolerance
        return np.flatnonzero(not_whole & self.family.master.program.integer)
