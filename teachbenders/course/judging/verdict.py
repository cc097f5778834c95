"""What is said about one answer, and when a typed number counts as equal to the true one.

The rules:

1. A whole number has no leeway, but for a solver's noise. So 4161 does not pass for 4160.
2. Any other number may be rounded: to two decimals (but by no more than 2%), or by one part in
   10,000, whichever allows more.
3. Two numbers are the same if they differ by no more than the larger of their leeways. So 3 passes
   for 3.004, and 3.004 for 3.
4. An infinity equals only itself.
5. An answer that is worked out from figures on the screen may also be off by as much as the
   rounding of those figures could move it.
"""

import math
from dataclasses import dataclass

import numpy as np

from teachbenders.explain.numbers import decimal
from teachbenders.model.arrays import Vector
from teachbenders.model.tolerances import (
    ANSWER_IS_WHOLE,
    ANSWER_ROUNDING,
    ANSWER_ROUNDING_LARGEST_SHARE,
    ANSWER_ROUNDING_LEAST_SHARE,
    ANSWER_SOLVER_NOISE,
)


@dataclass(frozen=True)
class Verdict:
    """Whether an answer is right, and what to tell the student."""

    right: bool
    comment: str = ""  # names the likely slip; never gives the answer away
    evidence: str = ""  # figures that show why; these may give it away
    underived: bool = False  # whether it is a valid cut that no extreme point or ray gives


def leeway(values: Vector | float) -> Vector:
    """How far each number may be off, from being written down: rules 1 and 2."""
    size = np.abs(values)
    two_decimals = np.minimum(ANSWER_ROUNDING, ANSWER_ROUNDING_LARGEST_SHARE * size)
    rounding = np.maximum(ANSWER_ROUNDING_LEAST_SHARE * size, two_decimals)
    fractional = np.abs(size - np.round(size)) > ANSWER_IS_WHOLE
    return np.asarray(np.where(fractional, rounding, 0) + ANSWER_SOLVER_NOISE * (1 + size))


def dual_leeway(duals: Vector) -> Vector:
    """As `leeway`, but always a share of the number, since a dual may be of any size."""
    size = np.abs(duals)
    least = ANSWER_ROUNDING_LEAST_SHARE * size
    return np.clip(leeway(duals), least, ANSWER_ROUNDING_LARGEST_SHARE * size)


def same(typed: float, true: float) -> bool:
    """Whether a typed number counts as equal to the true one."""
    if not np.isfinite([typed, true]).all():
        return typed == true
    return bool(abs(typed - true) <= max(leeway(true), leeway(typed)))


def doubt(coefficients: Vector, values: Vector) -> float:
    """Rule 5: how far  coefficients·values  may be off, if both are read from the screen."""
    from_coefficients = _lost_on_screen(coefficients) @ np.abs(values)
    from_values = np.abs(coefficients) @ _lost_on_screen(values)
    return float(from_coefficients + from_values)


def _lost_on_screen(values: Vector) -> Vector:
    """How far each number is from its figure on the screen."""
    shown = np.array([as_shown(value) for value in values.tolist()])
    return np.asarray(np.abs(values - shown))


def as_shown(value: float) -> float:
    """The number that is read back from its decimal figure on the screen."""
    if not math.isfinite(value):
        return value
    return float(decimal(value).replace("−", "-"))


def forgiven(typed: float, true: float, margin: float) -> float:
    """The true number if the typed one is within `margin` and its own leeway of it; else itself."""
    if margin > 0 and math.isfinite(typed) and abs(typed - true) <= margin + leeway(typed):
        return true
    return typed
