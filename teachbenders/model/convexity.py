"""Benders cuts are tangents, and a tangent stays below a function only if it is convex."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from teachbenders.model.arrays import Sparse
from teachbenders.model.errors import InputError
from teachbenders.model.model import Model


def require_convex(model: Model) -> None:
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
