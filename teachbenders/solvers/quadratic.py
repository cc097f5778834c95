"""Convex quadratic programs, by Clarabel. HiGHS's own QP solver can cycle on small ones."""

from collections.abc import Sequence
from typing import Any

import clarabel
import numpy as np
from scipy import sparse

from teachbenders.model.arrays import Sparse, Vector
from teachbenders.model.errors import SolverError
from teachbenders.model.program import Program
from teachbenders.solvers.clock import Clock, OutOfTime

_LARGEST_POLISH = 1200  # unknowns in the dense system


def as_cones(program: Program, without: Sequence[int] = ()) -> tuple[Sparse, Vector, list[Any]]:
    """Rows and bounds in Clarabel's form, equations first. `without` lists ≤ rows to omit."""
    rows = sparse.vstack([program.matrix, sparse.eye_array(len(program.cost))], format="csr")
    lower = np.concatenate([program.row_lower, program.lower])
    upper = np.concatenate([program.row_upper, program.upper])
    upper[[row for row in without if row >= 0]] = np.inf
    equal = lower == upper
    above, below = np.isfinite(upper) & ~equal, np.isfinite(lower) & ~equal
    matrix = sparse.vstack([rows[equal], rows[above], -rows[below]], format="csr")
    limits = np.concatenate([upper[equal], upper[above], -lower[below]])
    count = int(equal.sum())
    return (
        matrix,
        limits,
        [clarabel.ZeroConeT(count), clarabel.NonnegativeConeT(len(limits) - count)],
    )


def solve_quadratic(
    program: Program, hessian: Sparse, clock: Clock, largest_polish: int = _LARGEST_POLISH
) -> Vector:
    """Minimise cost·x + ½ x'(hessian)x over a program known to be feasible and bounded.

    Only the solution is returned. Where duals are not unique, an interior-point solver gives
    ones from deep inside the optimal face: valid, but they make weak and baffling cuts.
    """
    clock.check()
    matrix, limits, cones = as_cones(program)
    equalities = cones[0].dim

    for tolerance, equilibrate in [(1e-11, True), (1e-8, False)]:
        settings = clarabel.DefaultSettings()
        settings.verbose = False
        settings.time_limit = clock.remaining
        settings.equilibrate_enable = equilibrate
        settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = tolerance
        answer = clarabel.DefaultSolver(
            sparse.triu(hessian, format="csc"),
            program.cost,
            matrix.tocsc(),
            limits,
            cones,
            settings,
        ).solve()
        if str(answer.status) == "MaxTime":
            raise OutOfTime
        if str(answer.status) in ("Solved", "AlmostSolved"):
            break
    else:
        raise SolverError(f"Clarabel stopped with '{answer.status}' on a quadratic subproblem")

    values = np.array(answer.x)
    active = (np.array(answer.z) > np.array(answer.s)) | (np.arange(len(limits)) < equalities)
    if len(values) + active.sum() <= largest_polish:
        polished = _polish(values, program.cost, hessian, matrix[active], limits[active])
        excess = (matrix @ polished - limits) / (1 + np.abs(limits))
        before, after = (program.cost @ x + x @ (hessian @ x) / 2 for x in (values, polished))
        feasible = (excess < 1e-10).all() and (excess[:equalities] > -1e-10).all()
        if feasible and after <= before + 1e-8 * (1 + abs(before)):
            values = polished
    return np.asarray(np.clip(values, program.lower, program.upper))


def _polish(values: Vector, cost: Vector, hessian: Sparse, rows: Sparse, limits: Vector) -> Vector:
    """One Newton step with the active rows as equations, which lands on the exact optimum."""
    system = sparse.block_array([[hessian, rows.T], [rows, None]]).toarray()
    residual = np.concatenate([-(cost + hessian @ values), limits - rows @ values])
    return np.asarray(values + np.linalg.lstsq(system, residual)[0][: len(values)])
