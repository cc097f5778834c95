"""A general solver on a problem in one piece: the peer that a decomposition is compared with."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

from teachbenders.model.errors import InputError
from teachbenders.model.model import Model
from teachbenders.solvers.clock import Clock
from teachbenders.solvers.highs import MipAnswer, solve_mip

if TYPE_CHECKING:
    from teachbenders.model.blocks import BlockProblem

MOST_COLUMNS = 5_000_000  # of a whole model that is built from a problem's own, shorter form


@dataclass(frozen=True)
class GeneralSolver:
    """A solver that is loaded and has its problem, so that only the solve is left to be timed."""

    name: str
    solve: Callable[[Clock, float], MipAnswer]  # to a relative gap; as a minimisation


def refuse_huge_model(columns: int) -> None:
    """Raises InputError if a whole model with this many columns should not be built."""
    if columns > MOST_COLUMNS:
        raise InputError(
            f"the whole model would have {columns:,} columns, over the limit of "
            f"{MOST_COLUMNS:,}. Only the decomposition can take a problem of this size."
        )


def solver_for_model(model: Model) -> GeneralSolver | None:
    """HiGHS for a linear model, SCIP for a quadratic one, and none for Python functions."""
    if model.is_linear:
        return GeneralSolver("HiGHS", partial(_solve_linear, model))
    has_functions = len(model.curves) > len(model.quadratic_rows)
    if has_functions:
        return None
    from teachbenders.solvers.scip import solve_model  # SCIP is slow to load

    return GeneralSolver("SCIP", partial(solve_model, model))


def solver_for_blocks(problem: "BlockProblem") -> GeneralSolver:
    """SCIP, with all of the blocks in one model."""
    from teachbenders.solvers.scip_blocks import solve_whole  # SCIP is slow to load

    return GeneralSolver("SCIP", partial(solve_whole, problem))


def _solve_linear(model: Model, clock: Clock, gap: float) -> MipAnswer:
    """Solve a linear model with HiGHS's own settings, as a minimisation, to the relative `gap`."""
    program = model.program()
    constant = model.sign * model.constant
    answer = solve_mip(program, clock, gap, constant=constant, as_shipped=True)
    if answer.outcome != "unbounded":
        return answer
    # That means only "unbounded if feasible", so look for any feasible point.
    feasibility = solve_mip(program.without_cost(), clock)
    if feasibility.outcome in ("infeasible", "limit"):
        return feasibility
    return replace(answer, value=-math.inf)
