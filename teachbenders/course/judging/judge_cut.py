"""Judges a typed cut. Duals are not unique, so any valid and tight cut is right.

Let x be the master's columns, x̄ the trial point, and Q(x) the subproblem's value, as a
minimisation. A plan is a point that the master allows. The rules, in the order they are applied:

1. The cut must be of the right kind: an optimality cut, Q ≥ constant + slope·x, on the right
   estimate; or, if the subproblem is infeasible, a feasibility cut, 0 ≥ constant + slope·x.
   It may be written in any arrangement, and as any multiple (read_cut.py).
2. It is right if it is the subproblem's own cut, but for rounding (verdict.py).
3. Any other cut must be valid: it cuts off no plan whose subproblem is feasible, at that plan's
   true Q(x). counterexample.py looks for such a plan. If that search cannot be finished, the cut
   is not accepted.
4. It must also do its job at x̄. An optimality cut is tight: constant + slope·x̄ ≥ Q(x̄). A
   feasibility cut is violated: constant + slope·x̄ > 0.
5. A cut from duals is valid all over the LP relaxation of the master, and not just at its whole
   points. One that is not is told so, with a fractional point that it cuts off. Practice tests the
   derivation, and refuses it. An answer sheet asks only for a valid and tight cut, and accepts it.
6. A cut with a larger coefficient than any extreme point of the dual gives is right, but is told
   that it is weak (big_m.py).

Validity and tightness allow for as much as rounding the cut's numbers could change its height.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from teachbenders.core.cut import Cut
from teachbenders.core.family import CutFamily
from teachbenders.course.judging.big_m import big_m_column
from teachbenders.course.judging.counterexample import fractional_refutation, refutation
from teachbenders.course.judging.cut_slips import cut_slips
from teachbenders.course.judging.read_cut import Reading, readings
from teachbenders.course.judging.verdict import Verdict, leeway
from teachbenders.explain.algebra import Algebra
from teachbenders.explain.numbers import amount
from teachbenders.kinds.facility.cuts.base import FacilityCuts
from teachbenders.kinds.general.cuts.per_block import GeneralCuts
from teachbenders.model.arrays import Vector
from teachbenders.model.errors import SolverError
from teachbenders.model.tolerances import TYPED_CUT_VIOLATION
from teachbenders.solvers.clock import OutOfTime


def judge_cut(
    text: str, algebra: Algebra, true: Cut, trial: Vector, *, from_duals: bool = False
) -> Verdict:
    """Judge the text as a cut at the trial point. `true` is the subproblem's own cut there.

    `from_duals` makes rule 5 count. Raises InputError if the text is no cut at all.
    """
    return judged_reading(text, algebra, true, trial, from_duals=from_duals)[1]


def judged_reading(
    text: str, algebra: Algebra, true: Cut, trial: Vector, *, from_duals: bool = False
) -> tuple[Cut, Verdict]:
    """As `judge_cut`, with the cut that the text was taken to mean.

    Of two readings that is a right one, or else the one that is nearer to the true cut.
    """

    def distance(reading: Reading) -> float:
        return float(np.abs(_numbers(reading.cut) - _numbers(true)).sum())

    wrong = []
    for reading in sorted(readings(text, algebra), key=distance):
        verdict = _judge_kind(reading, algebra, true)
        if verdict is None:
            verdict = _judge_numbers(reading.cut, algebra, true, trial, from_duals)
        if verdict.right:
            return reading.cut, verdict
        wrong.append((reading.cut, verdict))
    return wrong[0]


def _judge_kind(reading: Reading, algebra: Algebra, true: Cut) -> Verdict | None:
    """Rule 1. None if the cut is of the right kind."""
    if reading.cut.estimate != true.estimate:
        if true.estimate is None:
            return Verdict(False, "The subproblem is infeasible here, so its cut has no Q.")
        comment = f"This cut should bound {algebra.estimates[true.estimate]}."
        if reading.namesake:
            comment += f" Here {reading.namesake} is one of the model's own columns."
        return Verdict(False, comment)
    if reading.wrong_side:
        return Verdict(False, f"The sign is flipped: a cut here reads Q {algebra.at_least} …")
    return None


def _judge_numbers(
    cut: Cut, algebra: Algebra, true: Cut, trial: Vector, from_duals: bool
) -> Verdict:
    """Rules 2 to 6, for a cut of the right kind."""
    # Rule 2: the subproblem's own cut.
    if is_same_cut(cut, true):
        return Verdict(True)
    if true.estimate is None:  # any positive multiple of a ray is a ray
        cut = _normalised(cut)
        true = _normalised(true)

    # Rule 3: valid. Each number's leeway counts at the size of its column, taken as at least 1.
    sizes = np.append(np.maximum(np.abs(trial), 1), 1)
    allowed = float(np.maximum(leeway(_numbers(cut)), leeway(_numbers(true))) @ sizes)
    slips = (
        comment for comment, slipped in cut_slips(algebra, true, trial) if _alike(cut, slipped)
    )
    slip = next(slips, "")
    try:
        counterexample = refutation(algebra.family, cut, allowed)
    except (OutOfTime, SolverError):
        return Verdict(False, slip or "It could not be proven valid: this problem is too hard.")
    if counterexample:
        plan, true_q = counterexample
        comment = f"{slip} It is not valid: it cuts off {algebra.point(plan)}.".strip()
        return Verdict(False, comment, _evidence(algebra, cut, plan, true_q))

    # Rule 4: violated, or tight, at the trial point.
    shortfall = true.at(trial) - cut.at(trial)
    if cut.estimate is None and cut.at(trial) <= TYPED_CUT_VIOLATION:
        return Verdict(False, f"{slip} It is valid, but the trial point obeys it.".strip())
    if cut.estimate is not None and shortfall > allowed:
        comment = f"{slip} It is valid, but not tight at the trial point.".strip()
        evidence = f"It misses the subproblem's value there by {amount(shortfall)}."
        return Verdict(False, comment, evidence)

    # Rule 5: valid at fractional points too.
    if fractional := _fractional_counterexample(algebra.family, cut, allowed):
        point, true_q = fractional
        source = "no ray gives" if cut.estimate is None else "no duals give"
        comment = (
            f"{slip} It holds at the whole points, but {source} it: it cuts off "
            f"{algebra.point(point)}."
        )
        evidence = _evidence(algebra, cut, point, true_q)
        return Verdict(not from_duals, comment.strip(), evidence, underived=True)

    # Rule 6: no big-M.
    if (j := big_m_column(algebra.family, cut)) is not None:
        comment = (
            "It is valid and tight, but no basic duals give it: the coefficient of "
            f"{algebra.names[j]} is a big-M, larger than at any extreme point of the dual."
        )
        return Verdict(True, comment, underived=True)

    if cut.estimate is None:
        return Verdict(True, "It is valid, and it cuts off the trial point.")
    if shortfall < -allowed:  # possible only at a point that is no plan, or if `true` is inexact
        return Verdict(True, "It is valid, and even stronger here than the subproblem's own cut.")
    return Verdict(
        True, "It is valid and tight. Duals are not unique, and the run finds another cut."
    )


def _evidence(algebra: Algebra, cut: Cut, point: Vector, true_q: float) -> str:
    """Why the cut should not remove this point."""
    if cut.estimate is None:
        return "The subproblem is feasible there."
    name = algebra.estimates[cut.estimate]
    claim = f"{name} {algebra.at_least} {algebra.value(cut.at(point))}"
    return f"It claims {claim} there, but {name} is {algebra.value(true_q)}."


def _fractional_counterexample(
    family: CutFamily, cut: Cut, allowed: float
) -> tuple[Vector, float] | None:
    """A fractional point that the cut wrongly removes, and Q there. None if none is proven.

    Another family may solve a weaker subproblem at such a point than its own cuts come from.
    """
    if isinstance(family, GeneralCuts | FacilityCuts) and family.master.program.integer.any():
        with suppress(OutOfTime, SolverError):
            return fractional_refutation(family, cut, allowed)
    return None


def is_same_cut(typed: Cut, other: Cut) -> bool:
    """Whether they differ only by rounding; or, as feasibility cuts, by a positive factor too."""
    if typed.estimate != other.estimate:
        return False
    if other.estimate is None:
        return _alike(_normalised(typed), _normalised(other))
    return _alike(typed, other)


def _numbers(cut: Cut) -> Vector:
    """The slopes, and then the constant."""
    return np.append(cut.slope, cut.constant)


def _normalised(cut: Cut) -> Cut:
    """A feasibility cut, scaled so that its largest slope, or else its constant, has size 1."""
    size = float(np.abs(cut.slope).max(initial=0)) or abs(cut.constant) or 1.0
    reduced = replace(cut.reduced_costs, values=cut.reduced_costs.values / size)
    duals = replace(cut.duals, values=cut.duals.values / size)
    return Cut(None, cut.constant / size, cut.slope / size, duals, reduced)


def _alike(typed: Cut, other: Cut) -> bool:
    """Whether each number of the typed cut is the other's, but for rounding."""
    return bool((np.abs(_numbers(typed) - _numbers(other)) <= leeway(_numbers(other))).all())
