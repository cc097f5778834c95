"""The classic loop as a written exercise: one cut at a time, from any state a student reaches."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from teachbenders.core.cut import Evaluation
from teachbenders.core.option import Option
from teachbenders.core.options import CUTS, FLOOR, START, TOLERANCE, Options
from teachbenders.course.homework.cuts import written_cuts
from teachbenders.course.homework.duals import duals_question
from teachbenders.course.homework.sheet import FINAL, ITEMS, VERSION, write_sheet, written_values
from teachbenders.course.judging.judge_loop import best_proposal
from teachbenders.course.judging.verdict import same
from teachbenders.explain.algebra import Algebra
from teachbenders.explain.glyphs import ascii_only
from teachbenders.explain.numbers import figure
from teachbenders.kinds.general.options import MASTER, PROBLEM
from teachbenders.kinds.multiperiod.options import SUBPROBLEM
from teachbenders.methods.classic.head_start import after_first_master
from teachbenders.methods.classic.steps import ClassicState
from teachbenders.model.arrays import Vector
from teachbenders.model.errors import InputError
from teachbenders.runs.run import Job, Run
from teachbenders.solvers.clock import Clock

# Homework takes at most this many iterations, and every blank sheet has room for them.
MOST_ITERATIONS = 6
# A problem that takes more iterations than this gets no answer sheet.
_LONGEST_KEY = 60


class Exercise:
    """A problem, solved by the plain classic loop with a single estimate Q, unless `cuts` is "fat".

    `start` and `end` are the loop's first and last states. `key` has each iteration's right answers
    and the state after it. Raises InputError if the loop does not reach an optimum soon enough.
    """

    def __init__(self, job: Job, cuts: str = "slim") -> None:
        kept: list[Option[Any]] = [PROBLEM, MASTER, START, FLOOR, TOLERANCE]
        by_hand = {option: job.options[option] for option in kept}
        by_hand |= {CUTS: cuts, SUBPROBLEM: "simplex"}
        run = Run(Job(job.problem, Options().changed(by_hand)))
        if not isinstance(run.state, ClassicState):
            raise InputError("answer sheets are for the classic loop, which cannot solve this.")
        self._job = job
        self.problem = job.problem
        self.options = run.options
        self.algebra = Algebra(run.family, job.problem.sign)
        self.duals = duals_question(self.algebra)  # None if they are not asked for
        self.floor_warning = run.floor_warning
        self.start = run.state
        if self.start.trial is None:
            proposal = best_proposal(self.algebra, self.start)
            self.start = after_first_master(self.start, proposal)
        self.key = list(self.continued(self.start))
        self.end = self.key[-1][1] if self.key else self.start
        if self.end.proven(self.options) != "optimal":
            raise InputError(
                f"an answer sheet needs a problem that reaches an optimum within {_LONGEST_KEY} "
                "iterations, and this one does not."
            )

    @cached_property
    def multi_cut(self) -> "Exercise | None":
        """The same exercise with an estimate for each block. None if there can be no such thing."""
        start = dict(zip(self.algebra.names, np.asarray(self.start.trial).tolist(), strict=True))
        try:
            other = Exercise(Job(self.problem, self._job.options.changed({START: start})), "fat")
        except InputError:
            return None
        return other if len(other.algebra.estimates) > 1 else None

    @cached_property
    def examples(self) -> dict[str, str]:
        """How the answer with each label may be typed. None of them says what is right."""
        name = self.algebra.names[0] if self.algebra.names else "X"
        relation = ">=" if self.algebra.sign > 0 else "<="
        return dict.fromkeys((*ITEMS, *FINAL), "1234.5") | {
            "trial": f"{name}=1",
            "duals": self.duals.example if self.duals else "",
            "cut": f"{self.algebra.family.estimates[0]} {relation} 9 - 2 {name}",
            "plan": f"{name}=1",
        }

    def evaluate(self, trial: Vector) -> Evaluation:
        """The subproblem's answer at a trial point. Of any feasibility cuts, only the first."""
        evaluation = self.algebra.family.evaluate(trial, Clock())
        if evaluation.verdict == "feasible":
            return evaluation
        return replace(evaluation, cuts=evaluation.cuts[:1])

    def bounds_met(self, state: ClassicState) -> bool:
        """Whether they are the same as they would be written down. After a slip they may cross."""
        return bool(state.proven(self.options)) or same(state.conservative, state.optimistic)

    def continued(
        self, state: ClassicState, version: int = VERSION
    ) -> Iterator[tuple[dict[str, str], ClassicState]]:
        """The right answers for each iteration that is left, and the state after it."""
        algebra = self.algebra
        for _ in range(_LONGEST_KEY):
            if state.trial is None or state.proven(self.options):
                return
            evaluation = self.evaluate(state.trial)
            state = state.after_subproblem(algebra.family, evaluation)
            infeasible = evaluation.value == math.inf
            answers = {
                "trial": self.point(evaluation.trial),
                "subproblem": "infeasible" if infeasible else self.value(evaluation.value),
                "conservative": self.value(state.conservative),
            }
            if not state.proven(self.options):
                state = state.after_master(best_proposal(algebra, state))
                if version > 1 and self.duals and (duals := self.duals.answer(evaluation)):
                    answers["duals"] = duals
                cuts = written_cuts(evaluation.cuts, algebra)
                answers["cut"] = ascii_only(cuts, names_too=False)
                answers["optimistic"] = self.value(state.optimistic)
            yield answers, state

    def point(self, point: Vector) -> str:
        """A point as it is written on a sheet: 'X1=1, X3=2', or 'none' if it is all 0."""
        return written_values(self.algebra.names, point) or "none"

    def value(self, minimised: float) -> str:
        """An objective value as it is written on a sheet, in the user's own sense."""
        return ascii_only(figure(self.algebra.sign * minimised))

    def sheet(
        self, file: str, student: str = "", blank: bool = True, version: int = VERSION
    ) -> str:
        """The text of an answer sheet for the problem in `file`: blank, or else the key."""
        algebra = self.algebra
        about = {"student": student, "problem": file}
        relation = ">=" if algebra.sign > 0 else "<="
        trial = self.examples["trial"]
        cut = self.examples["cut"]
        on_duals = []
        if self.duals and version > 1:
            first, *rest = self.duals.guide
            on_duals = [f"  duals         {first}", *(" " * 16 + line for line in rest)]
        floor = ""
        if math.isfinite(algebra.family.floors[0]):
            floor = f", with Q {relation} {self.value(algebra.family.floors[0])}"
        elif algebra.family.given_floors is not None:
            floor = ", with Q left out until it has a cut"
        guide = [
            f"Solve {file} by the classic loop. Before any cut, the master is",
            f"  {ascii_only(algebra.objective(40), names_too=False)}{floor}",
            "over its own rows. In each iteration, write after the colons:",
            f"  trial         the master's point, like {trial}; columns left out are 0",
            "  subproblem    its optimal value, or: infeasible",
            "  conservative  the best total so far, or: none",
            *on_duals,
            f"  cut           any valid cut that is tight there, like {cut}",
            "  optimistic    the master's value with all of your cuts",
            "Stop when the bounds meet. Leave other blocks empty, or add more if you need them.",
            "Last, give the optimum and the master's part of the best plan.",
        ]
        rows = [answers for answers, _ in self.key]
        if blank:
            rows = [{"trial": rows[0]["trial"]}] + [{}] * (max(MOST_ITERATIONS, len(rows)) - 1)
        else:
            assert self.end.incumbent is not None
            about |= {
                "optimum": self.value(self.end.conservative),
                "plan": self.point(self.end.incumbent),
            }
        return write_sheet(about, guide, rows, version, asks_duals=bool(self.duals))
