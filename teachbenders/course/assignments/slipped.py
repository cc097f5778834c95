"""The classic loop as a student would work it who makes one slip, and goes on without noticing."""

import math
from dataclasses import dataclass, replace

from teachbenders.core.cut import Cut
from teachbenders.course.homework.exercise import Exercise
from teachbenders.course.judging.judge_loop import best_proposal
from teachbenders.methods.classic.steps import ClassicState, Visit
from teachbenders.model.arrays import Vector


@dataclass(frozen=True, eq=False)
class Slip:
    """One wrong line, and what is written on it. Wrong `duals` come with the cut that they give."""

    iteration: int
    line: str  # its label on an answer sheet, such as "cut"
    comment: str  # what went wrong
    number: float = math.nan
    duals: str = ""  # as on an answer sheet
    cut: Cut | None = None
    evidence: str = ""  # how it can be seen to be wrong


@dataclass(frozen=True, eq=False)
class Iteration:
    """What is written in one iteration. Its values are a minimisation's."""

    number: int
    before: ClassicState  # the bounds and cuts that it starts from
    trial: Vector
    subproblem: float
    conservative: float
    duals: str = ""  # as on an answer sheet; empty if there are none to find by hand
    cut: Cut | None = None  # None if the conservative bound has ended the loop
    optimistic: float = math.nan
    pick: Vector | None = None  # the master's best point, at which it has that value


@dataclass(frozen=True, eq=False)
class Working:
    """A whole solution, as it is written."""

    iterations: list[Iteration]
    plan: Vector

    @property
    def optimum(self) -> float:
        return self.iterations[-1].conservative


def worked(exercise: Exercise, slip: Slip | None, most: int) -> Working | None:
    """The loop with this slip, and with every later line right given it.

    None if the slip stops it from ending, in `most` iterations, with a plan: the master may be left
    with no point, or come back to one that was tried.
    """
    state = exercise.start
    iterations: list[Iteration] = []
    while len(iterations) < most and state.trial is not None:
        k = len(iterations) + 1
        iteration, state = _iterate(
            exercise, k, state, slip if slip and slip.iteration == k else None
        )
        if any((iteration.trial == earlier.trial).all() for earlier in iterations):
            return None
        iterations.append(iteration)
        if exercise.bounds_met(state) and state.optimistic < math.inf:
            assert state.incumbent is not None
            return Working(iterations, state.incumbent)
    return None


def _iterate(
    exercise: Exercise, k: int, before: ClassicState, slip: Slip | None
) -> tuple[Iteration, ClassicState]:
    """Iteration k, and the state after it. No bound is checked against another, as on paper."""

    def written(line: str, right: float) -> float:
        return slip.number if slip and slip.line == line else right

    trial = before.trial
    assert trial is not None
    evaluation = exercise.evaluate(trial)
    value = written("subproblem", evaluation.value)
    total = exercise.algebra.family.master_cost(trial) + value
    conservative = written("conservative", min(before.conservative, total))
    incumbent = before.incumbent if conservative == before.conservative else trial
    state = replace(before, conservative=conservative, incumbent=incumbent)
    iteration = Iteration(k, before, trial, value, conservative)
    if exercise.bounds_met(state):
        return iteration, state

    duals = exercise.duals.answer(evaluation) if exercise.duals else ""
    if slip and slip.duals:
        duals = slip.duals
    cut = slip.cut if slip and slip.cut else evaluation.cuts[0]
    state = replace(state, visits=state.visits.plus(Visit(trial, evaluation.value, (cut,))))
    proposal = best_proposal(exercise.algebra, state)
    optimistic = written("optimistic", proposal.bound)
    state = replace(state, optimistic=optimistic, trial=proposal.trial)
    return replace(
        iteration, duals=duals, cut=cut, optimistic=optimistic, pick=proposal.trial
    ), state
