"""A typed inequality as a cut, whatever name the student's book gives to Q.

A cut on z has two readings (estimate_names.py). Where the master has a single Q, a cut for each
customer or block stands for their sum.
"""

import re
from dataclasses import dataclass, replace

import numpy as np

from teachbenders.core.cut import Cut
from teachbenders.course.judging.characters import plain_answer
from teachbenders.course.judging.column_names import other_spellings
from teachbenders.course.judging.estimate_names import (
    LETTERS,
    TOTAL,
    block_labels,
    block_names,
    estimate_names,
)
from teachbenders.course.judging.parse_answer import typed_inequality
from teachbenders.explain.algebra import Algebra
from teachbenders.formats.numbers import LARGEST
from teachbenders.kinds.general.cuts.per_block import GeneralCuts
from teachbenders.model.arrays import Vector
from teachbenders.model.errors import InputError

# Between two cuts. It counts only if there is an inequality on each side of it.
_BETWEEN_CUTS = re.compile(r"(\s*;\s*|,\s+|,(?=[^\W\d])|\s+and\s+)(?![^\[({]*[\])}])")
_ITS_NUMBER = re.compile(r"^\s*\(?[0-9]{1,2}\)\s+(?=[^\W\d])")  # before a cut: (2) Q >= 10


@dataclass(frozen=True, eq=False)
class Reading:
    """One meaning of a typed cut."""

    cut: Cut  # as a minimisation
    wrong_side: bool  # whether it bounds Q from the wrong side
    namesake: str = ""  # a column in it that the student may have meant for Q


def readings(text: str, algebra: Algebra) -> list[Reading]:
    """What the text can mean: one cut, or two if it uses z. Raises InputError if it is no cut."""
    if block_names(text, algebra):
        return [_summed(_inequalities(text), algebra)]
    width = len(algebra.names)
    master = algebra.family.master
    estimate_of = estimate_names(text, algebra)
    spellings = list(estimate_of)
    positions = {name: width + k for k, name in enumerate(spellings)}

    # The text says  typed·(x, each spelling of an estimate, 1) ≥ 0.
    typed = typed_inequality(text, positions | _column_positions(text, algebra))
    used = [spellings[k] for k in np.flatnonzero(typed[width:-1])]
    if len(used) > 1:
        raise InputError(_why_not_several(used, algebra))
    estimate = None
    q_coefficient = 1.0
    if used:
        estimate = estimate_of[used[0]]
        q_coefficient = algebra.sign * typed[positions[used[0]]]
        if estimate is None:
            raise InputError(
                f"{used[0]} would be the whole objective, but this master has several estimates. "
                f"Write the cut for one of them, such as {algebra.family.estimates[0]}."
            )
    constant, slope = _solved_for_q(typed, width, q_coefficient)

    letters = {letter.lower() for letter in (*LETTERS, TOTAL)}
    columns_used = (algebra.names[j] for j in np.flatnonzero(slope))
    namesake = next((name for name in columns_used if name.lower() in letters), "")
    on_estimate = Reading(Cut(estimate, constant, slope), bool(q_coefficient < 0), namesake)
    if used != [TOTAL]:
        return [on_estimate]
    less_own_costs = Cut(estimate, constant - master.constant, slope - master.program.cost)
    return [on_estimate, replace(on_estimate, cut=less_own_costs)]


def _column_positions(text: str, algebra: Algebra) -> dict[str, int]:
    """The place of each master column, under its own name and any other that the text uses."""
    positions = {name: j for j, name in enumerate(algebra.names)}
    others = other_spellings(text, algebra)
    return {spelling: positions[name] for spelling, name in others.items()} | positions


def _solved_for_q(typed: Vector, width: int, q_coefficient: float) -> tuple[float, Vector]:
    """The constant and the slope, once Q is alone on the left. x has `width` columns."""
    if np.abs(typed).max() >= LARGEST * abs(q_coefficient):
        raise InputError("a number is too large.")
    # Adding 0.0 turns −0.0 into 0.0.
    return -typed[-1] / q_coefficient + 0.0, -typed[:width] / q_coefficient + 0.0


def separate_cuts(text: str, algebra: Algebra) -> list[str]:
    """The text of each cut in an answer that may have several.

    Where the master has a single Q, the blocks' cuts stay together, as one cut. If their sum is
    given too, they are only the working, and are left out.
    """
    return [part for part in _inequalities(text) if not block_names(part, algebra)] or [text]


def cuts_by_block(text: str, algebra: Algebra) -> str:
    """Those of the text's cuts that are for single blocks, where the master has a single Q."""
    return "; ".join(part for part in _inequalities(text) if block_names(part, algebra))


def _inequalities(text: str) -> list[str]:
    """The text in parts, each with one inequality and whatever follows it."""
    first, *rest = _BETWEEN_CUTS.split(_ITS_NUMBER.sub("", plain_answer(text)))
    parts = [first]
    for separator, piece in zip(rest[::2], rest[1::2], strict=True):
        if re.search("[<>]", parts[-1]) and re.search("[<>]", piece):
            parts.append(piece)
        else:
            parts[-1] += separator + piece
    return parts


def _summed(inequalities: list[str], algebra: Algebra) -> Reading:
    """The sum of cuts that together bound each block's estimate once."""
    width = len(algebra.names)
    labels = block_labels(algebra.family)
    times_bounded = np.zeros(len(labels))
    total = Reading(Cut(0, 0.0, np.zeros(width)), wrong_side=False)
    for text in inequalities:
        positions = {name: width + k for name, k in block_names(text, algebra).items()}
        typed = typed_inequality(text, positions | _column_positions(text, algebra))
        on_blocks = algebra.sign * typed[width:-1]
        used = np.flatnonzero(on_blocks)
        if len(set(on_blocks[used])) != 1:
            raise InputError("each cut bounds one block's estimate, or the plain sum of several.")
        q_coefficient = on_blocks[used[0]]
        constant, slope = _solved_for_q(typed, width, q_coefficient)
        cut = Cut(0, total.cut.constant + constant, total.cut.slope + slope)
        total = Reading(cut, total.wrong_side or q_coefficient < 0)
        times_bounded[used] += 1
    if (times_bounded != 1).any():
        raise InputError(
            f"this master has one estimate, {algebra.estimates[0]}. Write the cut for that, or one "
            f"cut for each of its {len(labels)} parts."
        )
    return total


def _why_not_several(used: list[str], algebra: Algebra) -> str:
    """What to say of a cut with more than one name of an estimate in it."""
    if isinstance(algebra.family, GeneralCuts):
        lowercase = {name.lower() for name in used}
        for column in algebra.family.model.columns:
            if column.lower() in lowercase and column not in algebra.family.estimates:
                return f"{column} is a column of the subproblem, and a cut has only the master's."
    return "a cut bounds one estimate. Write a cut for just one of them."
