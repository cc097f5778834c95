"""Judges the other answers of the classic loop: a value, a bound, and the master's choice.

The rules, for a minimisation:

1. The conservative (upper) bound is the least total cost of any plan tried so far. A plan's total
   is its cost in the master plus the subproblem's value there.
2. The optimistic (lower) bound is the master's optimal value, with every cut so far.
3. A trial point is right if it is any optimum of the master, so a tie may be broken either way.
   If the master has no optimum, any point that obeys its rows and feasibility cuts is right.
4. A value that is given for Q beside the point must be the least that its floor and its cuts allow
   there.

Numbers are compared as verdict.py says. A wrong one is matched against what each usual slip would
give, and the first slip that matches is named. If none does, the student gets a hint.
"""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from teachbenders.core.named_points import objection
from teachbenders.core.options import Options
from teachbenders.core.shared_list import SharedList
from teachbenders.course.judging.read_pick import Pick
from teachbenders.course.judging.verdict import Verdict, doubt, forgiven, same
from teachbenders.explain.algebra import Algebra
from teachbenders.kinds.facility.cuts.base import FacilityCuts
from teachbenders.kinds.multiperiod.cuts import PeriodCuts
from teachbenders.methods.classic.master import Master
from teachbenders.methods.classic.steps import ClassicState, Proposal
from teachbenders.methods.master.rows import master_program
from teachbenders.model.arrays import Vector
from teachbenders.model.tolerances import TYPED_POINT_VIOLATION
from teachbenders.solvers.clock import Clock
from teachbenders.solvers.highs import solve_mip

SWAPPED = (
    "The bounds are swapped: a real plan gives the conservative bound, and the master the "
    "optimistic one."
)


def own_cost_name(algebra: Algebra) -> str:
    """What to call the master's part of the objective. Only a site has a fixed cost."""
    if isinstance(algebra.family, FacilityCuts | PeriodCuts):
        return "fixed cost"
    return "master's own cost"


def _own_cost_left_out(algebra: Algebra) -> str:
    return f"The {own_cost_name(algebra)} is left out: add it to the subproblem's part."


def judge_value(typed: float, true: float, slips: Mapping[str, float], hint: str) -> Verdict:
    """Judge a number. `slips` maps the comment on each likely slip to the value it would give."""
    if same(typed, true):
        return Verdict(True)
    slips = {**slips, "The sign is flipped.": -true}
    for comment, slipped_value in slips.items():
        if same(typed, slipped_value):
            return Verdict(False, comment)
    return Verdict(False, hint)


def judge_subproblem_value(typed: float, true: float, trial: Vector, algebra: Algebra) -> Verdict:
    """Judge the subproblem's value at a trial point. It is ∞ if the subproblem is infeasible."""
    with_own_cost = f"The {own_cost_name(algebra)} is no part of the subproblem."
    slips = {with_own_cost: true + algebra.family.master_cost(trial)}
    if math.inf in (typed, true):
        hint = "Solve the subproblem again, with the trial point on its right-hand side."
    elif typed < true:
        hint = "No solution of the subproblem is that good: check yours against every constraint."
    else:
        hint = "The subproblem has a better solution than that."
    return judge_value(typed, true, slips, hint)


def judge_conservative(
    algebra: Algebra,
    typed: float,
    before: float,
    master_cost: float,
    subproblem_value: float,
    optimistic: float,
) -> Verdict:
    """Rule 1: judge the conservative bound, which was `before` until a plan with these costs."""
    total = master_cost + subproblem_value
    slips = {
        _own_cost_left_out(algebra): subproblem_value,
        "This plan is no better than the incumbent, so the bound stays.": total,
        "This plan beats the incumbent, so the bound moves.": before,
        "The subproblem's part is left out.": master_cost,
        SWAPPED: optimistic,
    }
    if not master_cost:
        del slips[_own_cost_left_out(algebra)]
    hint = "It is the best total, master and subproblem, of any plan tried so far."
    return judge_value(typed, min(before, total), slips, hint)


def judge_optimistic(
    algebra: Algebra, typed: float, true: float, master_cost: float, conservative: float
) -> Verdict:
    """Rule 2: judge the optimistic bound. `master_cost` is the part of `true` that is not Q."""
    slips = {
        _own_cost_left_out(algebra): true - master_cost,
        "Q is left out.": master_cost,
        SWAPPED: conservative,
    }
    return judge_value(typed, true, slips, "It is the master's best value, with every cut so far.")


def best_proposal(algebra: Algebra, state: ClassicState) -> Proposal:
    """The master's answer to these cuts, solved exactly. They need not be valid."""
    clock = Clock()
    with clock.running():
        return Master(algebra.family, Options(), clock).solve(replace(state, conservative=math.inf))


def master_objective(algebra: Algebra, state: ClassicState, point: Vector) -> float:
    """The master's objective at a point. An estimate that nothing limits yet is left out."""
    estimates = state.estimates_at(algebra.family, point)
    return algebra.family.master_cost(point) + float(estimates[np.isfinite(estimates)].sum())


def judge_pick(pick: Pick, algebra: Algebra, state: ClassicState, best: Proposal) -> Verdict:
    """Rules 3 and 4. `best` is the master's own answer to the cuts of `state`."""
    verdict = _judge_point(pick.point, algebra, state, best)
    if not verdict.right:
        return verdict
    return wrong_estimate(pick, pick.point, algebra, state) or verdict


def is_rounded(typed: Vector, exact: Vector, algebra: Algebra) -> bool:
    """Whether a point is the exact one, but for rounding in its continuous columns."""
    whole = algebra.family.master.program.integer
    return bool((typed == exact)[whole].all() and all(map(same, typed, exact)))


def wrong_estimate(
    pick: Pick, exact: Vector, algebra: Algebra, state: ClassicState
) -> Verdict | None:
    """Rule 4, for a right point, which is `exact` before rounding. None if the rule holds."""
    family = algebra.family
    estimates = state.estimates_at(family, exact)
    margin = 0.0  # what the rounding of the point, and of the cuts on the screen, can do to a Q
    for cut in state.cuts:
        if cut.estimate is not None:
            on_screen = doubt(np.append(cut.slope, cut.constant), np.append(exact, 1.0))
            margin = max(margin, on_screen + abs(cut.at(pick.point) - cut.at(exact)))

    for k, typed in pick.estimates.items():
        true = float(estimates[k])
        if true == -math.inf or same(forgiven(typed, true, margin), true):
            continue  # books give any value to a Q that nothing limits yet
        name = algebra.estimates[k]
        if typed < true:
            slip = f"that value of {name} breaks a cut, or its floor"
        else:
            slip = f"the master can do better on {name}: it takes the best that the cuts allow"
        evidence = f"There {name} is {algebra.value(true)}."
        return Verdict(False, f"The point is right, but {slip}.", evidence)

    if pick.z is not None and np.isfinite(estimates).all():
        margin *= len(estimates)
        margin += abs(family.master_cost(pick.point) - family.master_cost(exact))
        meanings = (master_objective(algebra, state, exact), float(estimates.sum()))
        if not any(same(forgiven(pick.z, true, margin), true) for true in meanings):
            return Verdict(False, "The point is right, but z is not the master's value there.")
    return None


def _judge_point(point: Vector, algebra: Algebra, state: ClassicState, best: Proposal) -> Verdict:
    """Rule 3: judge a trial point."""
    if reason := objection(algebra.family.master, point):
        return Verdict(False, f"The master cannot pick that: {reason}.")
    for k, cut in enumerate(state.cuts, start=1):
        if cut.estimate is None and cut.at(point) > TYPED_POINT_VIOLATION * (1 + abs(cut.constant)):
            return Verdict(False, f"The master cannot pick that: it breaks cut {k}.")
    if best.trial is None or best.held_back in ("box", "endless"):  # the master has no optimum
        return Verdict(True)
    value = master_objective(algebra, state, point)
    least = master_objective(algebra, state, best.trial)
    if value <= least or same(value, least):
        if (point != best.trial).any():
            return Verdict(True, "It ties with the point that the run picks.")
        return Verdict(True)
    evidence = (
        f"It values that point at {algebra.value(value)}, and another at {algebra.value(least)}."
    )
    return Verdict(False, _why_picked(point, algebra, state), evidence)


def _why_picked(point: Vector, algebra: Algebra, state: ClassicState) -> str:
    """The slip that would make this point seem the master's best, or else a hint."""
    earlier = replace(state, visits=SharedList(state.visits[:-1]))
    earlier_best = best_proposal(algebra, earlier).trial
    if earlier_best is not None and same(
        master_objective(algebra, earlier, point), master_objective(algebra, earlier, earlier_best)
    ):
        return "That was the best point before the newest cut. Take that cut in too."
    program = master_program(algebra.family, state.cuts)
    program.cost[: len(point)] = 0.0
    least_q = solve_mip(program, Clock()).bound
    q_at_point = master_objective(algebra, state, point) - algebra.family.master_cost(point)
    if same(q_at_point, least_q):
        return f"The {own_cost_name(algebra)} is left out: that point is best for Q alone."
    return "The master has a better point. Q must obey all of the cuts at once."
