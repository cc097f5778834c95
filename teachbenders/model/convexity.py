"""Benders cuts are tangents, and a tangent stays below a function only if it is convex."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from teachbenders.model.arrays import Sparse
from teachbenders.model.curves import OBJECTIVE, Quadratic
from teachbenders.model.errors import InputError
from teachbenders.model.model import Model


def require_convex(model: Model) -> None:
    for curve in model.curves:
        if curve.row == OBJECTIVE:
            continue
        name, lower, upper = (
            part[curve.row] for part in (model.rows, model.row_lower, model.row_upper)
        )
        if np.isfinite(lower) == np.isfinite(upper):
            raise InputError(
                f"the nonlinear row {name} must have exactly one limit: a curved equation or "
                "range is non-convex. Write it as ≤ or as ≥."
            )
        turn, needed = (
            (-1, "concave, as it reads ≥") if np.isfinite(lower) else (1, "convex, as it reads ≤")
        )
        if isinstance(curve, Quadratic) and not is_convex(turn * curve.hessian):
            raise InputError(
                f"the quadratic row {name} is non-convex: its terms must be {needed}, or Benders "
                "cuts could remove the optimum."
            )
    if model.hessian is not None and not is_convex(model.sign * model.hessian):
        needed = "concave" if model.sense == "max" else "convex"
        verb = "maximised" if model.sense == "max" else "minimised"
        other = "min" if model.sense == "max" else "max"
        flipped = is_convex(-model.sign * model.hessian)
        raise InputError(
            f"the quadratic objective is non-convex: to be {verb} it must be {needed}, or Benders "
            "cuts could remove the optimum. "
            + (f"Did you mean --sense {other}?" if flipped else "Check the signs of its terms.")
        )


def is_convex(hessian: Sparse) -> bool:
    """Whether a symmetric matrix is positive semidefinite, up to rounding."""
    used = np.flatnonzero(abs(hessian).sum(axis=0))
    hessian = hessian[used][:, used]
    diagonal = hessian.diagonal()
    if not len(used) or (diagonal <= 0).any():
        return not len(used)
    scale = sparse.diags_array(diagonal**-0.5)
    shifted = (scale @ hessian @ scale + 1e-9 * sparse.eye_array(len(used))).tocsc()
    try:
        # Pivoting on the diagonal only, the pivots have the signs of the eigenvalues.
        factors = splu(shifted, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
    except RuntimeError:
        return False
    return bool((factors.U.diagonal() > 0).all() and (factors.perm_r == factors.perm_c).all())


def with_definitions_relaxed(model: Model) -> Model:
    """Turn a curved equation that only defines a cost, like z = x², into z ≥ x².

    The objective then pushes z onto the curve, so no optimum changes, and the row can be convex.
    """
    equations = [c.row for c in model.curves if c.row != OBJECTIVE]
    equations = [i for i in equations if model.row_lower[i] == model.row_upper[i]]
    if not equations:
        return model
    cost, lower, upper = model.sign * model.cost, model.row_lower.copy(), model.row_upper.copy()
    alone = ((model.matrix != 0).sum(axis=0) == 1) & ~model.integer & (cost != 0)
    alone &= np.isinf(np.where(cost > 0, model.lower, model.upper))
    alone[np.concatenate([curve.columns for curve in model.curves])] = False
    if model.hessian is not None:
        alone[model.hessian.indices] = False
    for i in equations:
        pushes = (model.matrix[[i]].toarray()[0] * cost)[alone]
        if (pushes > 0).any():
            upper[i] = np.inf
        elif (pushes < 0).any():
            lower[i] = -np.inf
    return replace(model, row_lower=lower, row_upper=upper)
