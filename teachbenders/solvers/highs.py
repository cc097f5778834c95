"""HiGHS: linear programs that keep their basis between solves, and mixed-integer ones.

These give HiGHS's own verdicts. `checked.py` tests them before anything is called proven.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

import highspy
import numpy as np
from scipy import sparse

from teachbenders.model.arrays import Indices, Vector
from teachbenders.model.errors import SolverError
from teachbenders.model.program import Program
from teachbenders.model.scaling import Scaling
from teachbenders.model.tolerances import HIGHS_SMALLEST_ENTRY, HIGHS_TIGHTEST_FEASIBILITY
from teachbenders.solvers.clock import Clock, OutOfTime
from teachbenders.solvers.highs_instance import new_highs, run_lp, run_mip

# "limit" means out of time, or interrupted. "cut off" means stopped where the caller asked: at an
# objective value, or at a number of iterations, nodes or solutions.
Outcome: TypeAlias = Literal["optimal", "infeasible", "unbounded", "limit", "cut off"]

_Status = highspy.HighsModelStatus
_OUTCOMES: dict[Any, Outcome] = {
    _Status.kOptimal: "optimal",
    _Status.kInfeasible: "infeasible",
    _Status.kUnbounded: "unbounded",
    _Status.kObjectiveBound: "cut off",
    _Status.kIterationLimit: "cut off",
    _Status.kSolutionLimit: "cut off",
    _Status.kObjectiveTarget: "cut off",
    _Status.kTimeLimit: "limit",
    _Status.kInterrupt: "limit",
}

_LP_OPTIONS = {
    "presolve": "off",  # it loses rays
    "small_matrix_value": HIGHS_SMALLEST_ENTRY,
    "large_matrix_value": math.inf,  # a poor answer is caught by its check; a refusal ends the run
}
_MASTER_OPTIONS = {"mip_abs_gap": 0.0, "mip_heuristic_run_feasibility_jump": False}

# Options for an LP whose rows or costs differ by less than HiGHS's usual tolerances.
STRICT: dict[str, Any] = {
    "primal_feasibility_tolerance": HIGHS_TIGHTEST_FEASIBILITY,
    "dual_feasibility_tolerance": HIGHS_TIGHTEST_FEASIBILITY,
}

# HiGHS's codes.
DUAL_SIMPLEX = 1  # a simplex strategy
PRIMAL_SIMPLEX = 4  # another
DEVEX_PRICING = 1  # a rule for choosing the dual simplex method's pivot row
NO_SCALING = 0  # a scaling strategy, for an LP that is in good units already
_BY_ROWS = 2  # the format of a matrix
_MINIMISE = 1  # the sense of an objective
_FEASIBLE_SOLUTION = 2  # the status of a solution

# When an LP ends without a verdict, each of these options is tried in turn, from a cold start.
_FALLBACK_OPTIONS = (
    ("simplex_strategy", DUAL_SIMPLEX),
    ("simplex_strategy", PRIMAL_SIMPLEX),
    ("presolve", "on"),
    ("solver", "ipm"),
)

_FARTHEST = 1e19  # from 0, that a limit may push a row or a column


def _load(program: Program, **options: Any) -> Any:
    """A new HiGHS instance that holds the program."""
    highs = new_highs(**options)
    if not len(program.cost):  # HiGHS does not look at the rows of a model without columns
        program = program.with_columns(np.zeros(1), np.zeros(1), np.zeros(1))
    matrix = program.matrix.tocsr()
    height, width = matrix.shape
    objective_constant = 0.0
    status = highs.passModel(
        width, height, matrix.nnz, _BY_ROWS, _MINIMISE, objective_constant,
        program.cost, program.lower, program.upper, program.row_lower, program.row_upper,
        matrix.indptr, matrix.indices, matrix.data, program.integer.astype(np.int32),
    )  # fmt: skip
    if status == highspy.HighsStatus.kError:
        raise SolverError("HiGHS refused a coefficient as too large")
    return highs


def _within_reach(program: Program) -> Program:
    """The program with any enormous limit eased to one that HiGHS accepts.

    HiGHS refuses a lower limit of 1e20 or more. The eased program at least has an answer to check.
    """
    return replace(
        program,
        lower=np.minimum(program.lower, _FARTHEST),
        upper=np.maximum(program.upper, -_FARTHEST),
        row_lower=np.minimum(program.row_lower, _FARTHEST),
        row_upper=np.maximum(program.row_upper, -_FARTHEST),
    )


def _in_own_units(numbers: list[float], units: Vector) -> Vector:
    """Numbers from HiGHS, taken back to the program's units."""
    return np.fromiter(numbers, np.float64, len(units)) * units


class LinearProgram:
    """An LP that can be changed and solved again from its last basis (a warm start).

    HiGHS sees it in the units of `scaling`. All that goes in or comes out is in the program's own.
    """

    def __init__(self, program: Program, scaling: Scaling | None = None, **options: Any) -> None:
        """Load the program's LP relaxation. `options` are HiGHS's own, by name."""
        self.width = len(program.cost)
        self.scaling = scaling or Scaling.none(program)
        scaled = scaling.apply(program) if scaling else program
        self._highs = _load(_within_reach(scaled.relaxed()), **(_LP_OPTIONS | options))
        self._solution: Any = None
        self._cutoff = math.inf

    def solve(
        self, clock: Clock | None = None, *, afresh: bool = False, cutoff: float = math.inf
    ) -> Outcome:
        """Solve it. `afresh` forgets the basis, so the answer does not depend on earlier solves.

        The dual simplex method may stop, as "cut off", once its bound passes `cutoff`.
        Raises OutOfTime if the clock runs out.
        """
        highs = self._highs
        scaled_cutoff = cutoff / self.scaling.cost
        if scaled_cutoff != self._cutoff:
            highs.setOptionValue("objective_bound", scaled_cutoff)
            self._cutoff = scaled_cutoff
        time_limit = math.inf
        if clock is not None:
            clock.check()
            time_limit = highs.getRunTime() + clock.remaining  # HiGHS counts earlier solves too
        highs.setOptionValue("time_limit", time_limit)
        if afresh:
            highs.clearSolver()
        run_lp(highs, clock)
        self._solution = None
        outcome = _OUTCOMES.get(highs.getModelStatus()) or self._try_other_ways(clock)
        if outcome == "limit":
            raise OutOfTime
        return outcome

    def _try_other_ways(self, clock: Clock | None) -> Outcome:
        highs = self._highs
        for name, value in _FALLBACK_OPTIONS:
            _, usual = highs.getOptionValue(name)
            highs.setOptionValue(name, value)
            highs.clearSolver()
            run_lp(highs, clock)
            highs.setOptionValue(name, usual)
            if outcome := _OUTCOMES.get(highs.getModelStatus()):
                return outcome
        raise SolverError("HiGHS could not solve a linear program")

    @property
    def _latest_solution(self) -> Any:
        if self._solution is None:
            self._solution = self._highs.getSolution()
        return self._solution

    @property
    def objective(self) -> float:
        """The objective value at which the last solve ended."""
        return float(self._highs.getObjectiveValue()) * self.scaling.cost

    @property
    def values(self) -> Vector:
        """The primal solution: a value for each column."""
        return _in_own_units(self._latest_solution.col_value, self.scaling.columns)

    @property
    def duals(self) -> Vector:
        """The dual solution: per row, the change in the objective per unit of right-hand side."""
        return _in_own_units(self._latest_solution.row_dual, self.scaling.cost / self.scaling.rows)

    def start_from(self, other: "LinearProgram") -> None:
        """Take the basis of an LP with the same rows and columns, for a warm start."""
        basis = other._highs.getBasis()
        if basis.valid:
            self._highs.setBasis(basis)

    def forget_basis(self) -> None:
        """Have the next solve start from cold."""
        self._highs.clearSolver()

    def set_option(self, name: str, value: Any) -> None:
        """Set one of HiGHS's own options for all later solves."""
        self._highs.setOptionValue(name, value)

    def add_rows(
        self, lower: Vector, starts: Indices, columns: Indices, values: Vector, units: Vector
    ) -> None:
        """Add rows that have only a lower limit. The basis is kept, and their slacks join it.

        Row k has the entries `values[starts[k]:starts[k + 1]]`, in the same slice of `columns`.
        HiGHS sees it divided by `units[k]`.
        """
        scaling = self.scaling
        upper = np.full(len(lower), np.inf)
        row_lengths = starts[1:] - starts[:-1]
        values = values * scaling.columns[columns] / np.repeat(units, row_lengths)
        status = self._highs.addRows(
            len(lower), lower / units, upper, len(values), starts, columns, values
        )
        if status == highspy.HighsStatus.kError:
            raise SolverError("HiGHS refused a cut's coefficient as too large")
        self.scaling = Scaling(scaling.columns, np.concatenate([scaling.rows, units]), scaling.cost)

    def delete_rows(self, rows: Indices) -> None:
        """Remove the rows at these positions. Later rows move up."""
        self._highs.deleteRows(len(rows), rows.astype(np.int32))
        self.scaling = replace(self.scaling, rows=np.delete(self.scaling.rows, rows))

    def add_columns(self, more: Program) -> None:
        """Add the columns of a program that has the same rows. They keep their own units."""
        added = replace(self.scaling, columns=np.ones(len(more.cost)))
        more = added.apply(more)
        matrix = sparse.csc_array(more.matrix)
        self._highs.addCols(
            len(more.cost), more.cost, more.lower, more.upper,
            matrix.nnz, matrix.indptr, matrix.indices, matrix.data,
        )  # fmt: skip
        self.width += len(more.cost)
        self.scaling = replace(added, columns=np.append(self.scaling.columns, added.columns))

    def delete_columns(self, columns: Indices) -> None:
        """Remove the columns at these positions. Later columns move left."""
        self._highs.deleteCols(len(columns), columns.astype(np.int32))
        self.width -= len(columns)
        self.scaling = replace(self.scaling, columns=np.delete(self.scaling.columns, columns))

    def ray(self) -> Vector | None:
        """A Farkas ray: row weights that prove the last solve infeasible, if HiGHS has them."""
        _, found, ray = self._highs.getDualRay()
        return np.array(ray) / self.scaling.rows if found else None

    def set_cost(self, cost: Vector, unit: float | None = None) -> None:
        """Replace every column's cost. If `unit` is given, HiGHS sees the costs in that unit."""
        if unit is not None:
            self.scaling = replace(self.scaling, cost=unit)
        scaled = cost * self.scaling.columns / self.scaling.cost
        self._highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), scaled)

    def set_bounds(self, columns: Indices, lower: Vector, upper: Vector) -> None:
        """Replace the bounds of these columns."""
        units = self.scaling.columns[columns]
        self._highs.changeColsBounds(
            len(columns), columns.astype(np.int32), lower / units, upper / units
        )

    def set_row_bounds(self, lower: Vector, upper: Vector) -> None:
        """Replace the limits (the right-hand sides) of every row."""
        rows = np.arange(len(lower), dtype=np.int32)
        units = self.scaling.rows
        self._highs.changeRowsBounds(len(rows), rows, lower / units, upper / units)


@dataclass(frozen=True, eq=False)
class MipAnswer:
    """How the solve of a mixed-integer program ended."""

    outcome: Outcome
    bound: float  # the dual bound: no solution costs less
    values: Vector | None  # the incumbent, which is the best solution found
    value: float = math.inf  # of that solution
    nodes: int = 0  # of the search tree


def solve_mip(
    program: Program,
    clock: Clock,
    gap: float = 0.0,
    *,
    constant: float = 0.0,
    as_shipped: bool = False,
    **options: Any,
) -> MipAnswer:
    """Solve a mixed-integer program from scratch. "unbounded" means: unbounded if feasible.

    It stops at the relative `gap`, measured on the objective with its `constant`.
    `as_shipped` keeps HiGHS's own settings, for a fair comparison, in place of those for masters.
    """
    clock.check()
    if not program.integer.any():
        lp_options = {"presolve": "choose"} if as_shipped else options
        lp = LinearProgram(program, None, **lp_options)
        outcome = lp.solve(clock)
        if outcome != "optimal":
            return _without_solution(outcome)
        optimum = lp.objective + constant
        return MipAnswer(outcome, optimum, lp.values, optimum)

    settings = options if as_shipped else _MASTER_OPTIONS | options
    highs = _load(program, mip_rel_gap=gap, time_limit=clock.remaining, **settings)
    highs.changeObjectiveOffset(constant)
    run_mip(highs, clock)
    return _read_answer(highs)


def _read_answer(highs: Any) -> MipAnswer:
    status = highs.getModelStatus()
    info = highs.getInfo()
    outcome = "unbounded" if status == _Status.kUnboundedOrInfeasible else _OUTCOMES.get(status)
    if outcome is None:
        raise SolverError(f"HiGHS stopped with '{highs.modelStatusToString(status)}'")
    if outcome in ("infeasible", "unbounded"):
        return _without_solution(outcome)
    bound = float(info.mip_dual_bound)
    nodes = int(info.mip_node_count)
    if outcome == "optimal" or info.primal_solution_status == _FEASIBLE_SOLUTION:
        values = np.array(highs.getSolution().col_value)
        return MipAnswer(outcome, bound, values, float(info.objective_function_value), nodes)
    return MipAnswer(outcome, bound, None, math.inf, nodes)


def _without_solution(outcome: Outcome) -> MipAnswer:
    bound = math.inf if outcome == "infeasible" else -math.inf
    return MipAnswer(outcome, bound, None)
