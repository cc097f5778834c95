"""Chooses a typical slip to plant in a worked solution.

A slip is planted only if marking the solution finds it, and finds nothing else wrong in any
iteration. A cut with a term left out, for example, may still be valid and tight.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from teachbenders.core.shared_list import SharedList
from teachbenders.course.assignments.slipped import Iteration, Slip, Working, worked
from teachbenders.course.assignments.written import as_sheet
from teachbenders.course.homework.exercise import Exercise
from teachbenders.course.homework.grade import grade_sheet
from teachbenders.course.homework.mark import Mark
from teachbenders.course.homework.read_sheet import read_sheet
from teachbenders.course.homework.scheme import Scheme
from teachbenders.course.judging import judge_loop
from teachbenders.course.judging.cut_slips import cut_slips
from teachbenders.formats.text import Source
from teachbenders.methods.classic.steps import Visit
from teachbenders.model.errors import InputError

ANY = "any"
# A problem with more iterations, or more columns in its master, is too long to check by hand.
_MOST_ITERATIONS = 12
_MOST_COLUMNS = 12
# A solution that a slip ends sooner than this would leave too little to check.
_FEWEST_ITERATIONS = 2
# A slip may make the loop longer by this many iterations.
_MOST_EXTRA_ITERATIONS = 2


class NoSlip(InputError):
    """No slip of the kind that was asked for can be planted in this problem."""


def planted(exercise: Exercise, kind: str, seed: int) -> tuple[Slip, Working, Working]:
    """A slip that the seed picks, the solution with it, and the solution without it."""
    kinds = kinds_for(kind)
    right = None
    if len(exercise.algebra.names) <= _MOST_COLUMNS:
        right = worked(exercise, None, _MOST_ITERATIONS)
    if right is None:
        raise InputError(
            f"--slip needs a problem that can be checked by hand: at most {_MOST_COLUMNS} columns "
            f"in the master, and {_MOST_ITERATIONS} iterations."
        )
    length = len(right.iterations)
    random = np.random.RandomState(seed)
    for name in random.permutation(kinds):
        slips = [slip for one in right.iterations for slip in KINDS[name](exercise, one)]
        for position in random.permutation(len(slips)):
            slip = slips[position]
            working = worked(exercise, slip, length + _MOST_EXTRA_ITERATIONS)
            if working is None or len(working.iterations) < min(length, _FEWEST_ITERATIONS):
                continue
            wrong = _wrong_answers(exercise, working)
            if [(mark.iteration, mark.item) for mark in wrong] == [(slip.iteration, slip.line)]:
                if slip.cut:  # the marker's comment says how it can be seen to be wrong
                    slip = replace(
                        slip, evidence=wrong[0].comment.removeprefix(slip.comment).strip()
                    )
                return slip, working, right
    if kind == ANY:
        raise NoSlip("no usual slip leaves this problem a solution that ends. Try another problem.")
    raise NoSlip(f"this problem has no room for --slip {kind}. Try --slip {ANY}.")


def kinds_for(kind: str) -> list[str]:
    """The kinds that --slip allows. Raises InputError if it names none."""
    if kind == ANY:
        return list(KINDS)
    if kind not in KINDS:
        raise InputError(f"--slip is one of {', '.join((ANY, *KINDS))}; not {kind}.")
    return [kind]


def _wrong_answers(exercise: Exercise, working: Working) -> list[Mark]:
    """The lines of the iterations that `check` would not accept, even given those above them."""
    sheet = read_sheet(Source("", as_sheet(exercise, working)))
    marks = grade_sheet(exercise, sheet, Scheme(), "", "").marks
    return [mark for mark in marks if mark.iteration and mark.line and not mark.earned]


# Each function below gives the slips of one kind in an iteration, from its right answers.


def _cut_slips(exercise: Exercise, right: Iteration) -> Iterator[Slip]:
    """A sign, a term or the constant goes wrong on the way from the duals to the cut."""
    if right.cut:
        for comment, cut in cut_slips(exercise.algebra, right.cut, right.trial):
            if cut.estimate is not None or cut.slope.any():  # or it would be no inequality
                yield Slip(right.number, "cut", comment, cut=cut)


def _forgotten_duals(exercise: Exercise, right: Iteration) -> Iterator[Slip]:
    """One dual is left at 0, and the cut is made from the rest."""
    entries = right.duals.split(", ")
    if exercise.duals is None or len(entries) < 2:
        return
    evaluation = exercise.evaluate(right.trial)
    for entry in entries:
        duals = ", ".join(other for other in entries if other != entry)
        cut = exercise.duals.judge(duals, evaluation).cut
        if math.isfinite(cut.constant) and (cut.estimate is not None or cut.slope.any()):
            comment = f"The dual of {entry.rpartition('=')[0]} is forgotten."
            yield Slip(right.number, "duals", comment, duals=duals, cut=cut)


def _own_cost_slips(exercise: Exercise, right: Iteration) -> Iterator[Slip]:
    """The master's own cost is left out, or is counted twice."""
    family = exercise.algebra.family
    k = right.number
    cost = f"The {judge_loop.own_cost_name(exercise.algebra)}"
    if right.subproblem < math.inf:
        comment = f"{cost} is counted in the subproblem, and so twice in the total."
        total = family.master_cost(right.trial) + right.subproblem
        yield Slip(k, "subproblem", comment, number=total)
        bound = min(right.before.conservative, right.subproblem)
        yield Slip(k, "conservative", f"{cost} is left out of the plan's total.", number=bound)
    if right.pick is not None and math.isfinite(right.optimistic):
        bound = right.optimistic - family.master_cost(right.pick)
        yield Slip(k, "optimistic", f"{cost} is left out of the master's value.", number=bound)


def _incumbent_slips(exercise: Exercise, right: Iteration) -> Iterator[Slip]:
    """The conservative bound moves when it should stay, or stays when it should move."""
    previous = right.before.conservative
    total = exercise.algebra.family.master_cost(right.trial) + right.subproblem
    if total < previous < math.inf:
        comment = "The incumbent is kept, though this plan is better."
        yield Slip(right.number, "conservative", comment, number=previous)
    elif previous < total < math.inf:
        comment = "The incumbent is replaced by a worse plan."
        yield Slip(right.number, "conservative", comment, number=total)


def _ignored_cuts(exercise: Exercise, right: Iteration) -> Iterator[Slip]:
    """The master's best point is valued without one of the older cuts."""
    if right.cut is None or right.pick is None or math.isinf(right.optimistic):
        return
    visits = [*right.before.visits, Visit(right.trial, right.subproblem, (right.cut,))]
    for older in range(1, right.number):
        kept = [visit for k, visit in enumerate(visits, start=1) if k != older]
        relaxed = replace(right.before, visits=SharedList(kept))
        if np.isfinite(relaxed.estimates_at(exercise.algebra.family, right.pick)).all():
            bound = judge_loop.master_objective(exercise.algebra, relaxed, right.pick)
            comment = f"The master's value ignores the cut of iteration {older}. Q obeys them all."
            yield Slip(right.number, "optimistic", comment, number=bound)


KINDS: dict[str, Callable[[Exercise, Iteration], Iterator[Slip]]] = {
    "cut": _cut_slips,
    "dual": _forgotten_duals,
    "fixed-cost": _own_cost_slips,
    "incumbent": _incumbent_slips,
    "old-cut": _ignored_cuts,
}
