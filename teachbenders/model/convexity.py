"""Benders cuts are tangents, and a tangent stays below a function only if it is convex.

So a nonlinear model must be a convex program, but for its integer columns. It must minimise a
convex function or maximise a concave one. A row g(x) ≤ b needs a convex g, and a row g(x) ≥ b a
concave one.

The quadratic ½ x'Hx is convex exactly when H is positive semidefinite: when no eigenvalue is
negative. The test needs no eigenvalues. Factor H = L D L', with L triangular and D diagonal. By
Sylvester's law of inertia, the pivots in D have the same signs as the eigenvalues of H.

For cuts from a convex subproblem, see Geoffrion, "Generalized Benders decomposition", 1972.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from teachbenders.model.arrays import Mask, Sparse, Vector
from teachbenders.model.curves import OBJECTIVE, Curve, Quadratic
from teachbenders.model.errors import InputError
from teachbenders.model.model import Model
from teachbenders.model.tolerances import SEMIDEFINITE_SHIFT


def require_convex(model: Model) -> None:
    """Raise an InputError if a row or the objective is seen to be non-convex.

    A user's function cannot be tested, so it is taken to curve the right way.
    """
    for curve in model.curves:
        if curve.row != OBJECTIVE:
            _require_convex_row(model, curve)
    _require_convex_objective(model)


def _require_convex_row(model: Model, curve: Curve) -> None:
    name = model.rows[curve.row]
    has_lower = np.isfinite(model.row_lower[curve.row])
    has_upper = np.isfinite(model.row_upper[curve.row])
    if has_lower == has_upper:
        raise InputError(
            f"the nonlinear row {name} must have exactly one limit: a curved equation or "
            "range is non-convex. Write it as ≤ or as ≥."
        )
    sign = -1 if has_lower else 1
    if isinstance(curve, Quadratic) and not is_convex(sign * curve.hessian):
        needed = "concave, as it reads ≥" if has_lower else "convex, as it reads ≤"
        raise InputError(
            f"the quadratic row {name} is non-convex: its terms must be {needed}, or Benders "
            "cuts could remove the optimum."
        )


def _require_convex_objective(model: Model) -> None:
    if model.hessian is None or is_convex(model.sign * model.hessian):
        return
    if model.sense == "max":
        rule = "to be maximised it must be concave"
        other_sense = "min"
    else:
        rule = "to be minimised it must be convex"
        other_sense = "max"
    if is_convex(-model.sign * model.hessian):
        advice = f"Did you mean --sense {other_sense}?"
    else:
        advice = "Check the signs of its terms."
    raise InputError(
        f"the quadratic objective is non-convex: {rule}, or Benders cuts could remove the "
        f"optimum. {advice}"
    )


def is_convex(hessian: Sparse) -> bool:
    """Whether a symmetric matrix is positive semidefinite, up to rounding."""
    used = np.flatnonzero(abs(hessian).sum(axis=0))
    if not len(used):
        return True
    hessian = hessian[used][:, used]
    diagonal = hessian.diagonal()
    if (diagonal <= 0).any():
        return False

    # Scale it to a diagonal of ones. A small shift then makes a semidefinite matrix definite.
    scale = sparse.diags_array(diagonal**-0.5)
    shifted = (scale @ hessian @ scale + SEMIDEFINITE_SHIFT * sparse.eye_array(len(used))).tocsc()
    try:
        # An LU factorisation that pivots on the diagonal only is L D L', with D on U's diagonal.
        factors = sparse.linalg.splu(
            shifted,
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0.0,
            options={"SymmetricMode": True},
        )
    except RuntimeError:  # it is singular
        return False
    pivots_are_positive = (factors.U.diagonal() > 0).all()
    pivoted_on_diagonal = (factors.perm_r == factors.perm_c).all()
    return bool(pivots_are_positive and pivoted_on_diagonal)


def with_definitions_relaxed(model: Model) -> Model:
    """The model with each curved equation that only defines a cost, like z = x², as z ≥ x².

    The objective then pushes z onto the curve, so no optimum changes, and the row can be convex.
    """
    nonlinear_rows = [curve.row for curve in model.curves if curve.row != OBJECTIVE]
    equations = [i for i in nonlinear_rows if model.row_lower[i] == model.row_upper[i]]
    if not equations:
        return model
    cost = model.sign * model.cost
    defined = _held_by_one_row(model, cost)
    lower = model.row_lower.copy()
    upper = model.row_upper.copy()
    for i in equations:
        # Where this is positive, the objective pushes the row's activity down, to its lower limit.
        downward_push = (model.matrix[[i]].toarray()[0] * cost)[defined]
        if (downward_push > 0).any():
            upper[i] = np.inf
        elif (downward_push < 0).any():
            lower[i] = -np.inf
    return replace(model, row_lower=lower, row_upper=upper)


def _held_by_one_row(model: Model, cost: Vector) -> Mask:
    """The continuous, linear columns that only a single row keeps from lowering the cost."""
    in_one_row = (model.matrix != 0).sum(axis=0) == 1
    bound_in_the_way = np.where(cost > 0, model.lower, model.upper)
    held = in_one_row & ~model.integer & (cost != 0) & np.isinf(bound_in_the_way)
    held[np.concatenate([curve.columns for curve in model.curves])] = False
    if model.hessian is not None:
        held[model.hessian.indices] = False
    return np.asarray(held)
