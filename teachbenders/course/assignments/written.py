"""The text of each line of a worked solution. A wrong line is set just like a right one."""

import math
import re

import numpy as np

from teachbenders.course.assignments.slipped import Iteration, Working
from teachbenders.course.homework.exercise import Exercise
from teachbenders.course.homework.sheet import write_sheet
from teachbenders.explain.glyphs import TIE
from teachbenders.explain.numbers import MOST_TERMS, figure, point

# A number in a list of duals, as an answer sheet writes it.
_DUAL_VALUE = re.compile(r"=(-?\d[\d.e+-]*)(?=, |$)")
# A subproblem's solution is cut off after this many columns.
_MOST_SHOWN = 12


def iteration_lines(exercise: Exercise, iteration: Iteration) -> dict[str, str]:
    """By the labels of an answer sheet. The line 'solution' is extra: it helps to check a value."""
    algebra = exercise.algebra
    lines = {"trial": algebra.point(iteration.trial, MOST_TERMS), "subproblem": "infeasible"}
    if iteration.subproblem < math.inf:
        lines["subproblem"] = _value(exercise, iteration.subproblem)
        solution = algebra.family.solution(iteration.trial)
        names = [name for name in solution if name not in algebra.names]
        values = np.array([solution[name] for name in names])
        lines["solution"] = point(values, names, _MOST_SHOWN) if names else "all zeros"
    lines["conservative"] = _value(exercise, iteration.conservative)
    if iteration.duals:
        lines["duals"] = _DUAL_VALUE.sub(_as_a_figure, iteration.duals)
    if iteration.cut:
        lines["cut"] = algebra.cut(iteration.cut)
        lines["optimistic"] = _value(exercise, iteration.optimistic)
    return lines


def final_lines(exercise: Exercise, working: Working) -> dict[str, str]:
    """The optimum and the plan."""
    plan = exercise.algebra.point(working.plan, MOST_TERMS)
    return {"optimum": _value(exercise, working.optimum), "plan": plan}


def as_sheet(exercise: Exercise, working: Working) -> str:
    """The solution, typed into an answer sheet."""
    iterations = [iteration_lines(exercise, iteration) for iteration in working.iterations]
    return write_sheet(final_lines(exercise, working), [], iterations)


def _value(exercise: Exercise, minimised: float) -> str:
    return figure(exercise.algebra.sign * minimised) if math.isfinite(minimised) else "none"


def _as_a_figure(found: re.Match[str]) -> str:
    return f"{TIE}={TIE}{figure(float(found[1]))}"
