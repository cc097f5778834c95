"""Methods side by side, and a general solver on the undecomposed model."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from teachbenders.methods.options import Options
from teachbenders.methods.run import Job, Run
from teachbenders.methods.step import Finished
from teachbenders.methods.variants import variants
from teachbenders.model.blocks import BlockProblem
from teachbenders.model.compact import MOST_COLUMNS, whole_columns, whole_model
from teachbenders.model.model import Model, Problem
from teachbenders.solvers.clock import Clock, OutOfTime
from teachbenders.solvers.highs import MipAnswer, solve_mip

USUAL_LIMIT = 30.0  # seconds for each line, unless the user gives a limit


@dataclass(frozen=True)
class Entry:
    method: str
    status: str
    objective: float
    bound: float
    iterations: int | None  # None for the general solver
    cuts: int | None
    nodes: int
    seconds: float


def compare(job: Job, everything: bool, finish: Callable[[Run], Finished]) -> Iterator[Entry]:
    limit = job.options.time_limit
    job = replace(
        job, options=replace(job.options, time_limit=USUAL_LIMIT if limit is None else limit)
    )
    runs = [(one.label, Run(one.job)) for one in variants(job) if one.main or everything]
    own = Run(Job(job.problem, job.options))
    if all(run.options != own.options for _, run in runs):
        runs.append((f"{own.options.method}, your options", own))
    while runs:
        label, run = runs.pop(0)
        last = finish(run)
        state = last.state
        yield Entry(
            label, last.status, last.conservative, last.optimistic,
            state.iteration, state.cuts_made, state.nodes, run.clock.seconds,
        )  # fmt: skip
        if run.clock.interrupted:
            return
    problem = job.problem
    if whole_columns(problem) > MOST_COLUMNS:
        return
    if not isinstance(problem, Model) or len(problem.curves) == len(problem.quadratic_rows):
        yield undecomposed(problem, job.options)


def undecomposed(problem: Problem, options: Options) -> Entry:
    """HiGHS on the whole model; SCIP if it is not linear."""
    if isinstance(problem, BlockProblem):
        from teachbenders.solvers.blocks import solve_whole

        with (clock := Clock(options.time_limit)).running():
            answer = solve_whole(problem, clock, options.gap)
        return Entry(
            "SCIP, whole model",
            answer.outcome,
            answer.value,
            answer.bound,
            None,
            None,
            answer.nodes,
            clock.seconds,
        )
    model, clock = whole_model(problem), Clock(options.time_limit)
    program, constant = model.program(), model.sign * model.constant
    if not model.is_linear:
        from teachbenders.solvers.scip import solve_model
    try:
        with clock.running():
            if not model.is_linear:
                answer = solve_model(model, clock, options.gap)
            else:
                answer = solve_mip(program, clock, options.gap, constant=constant, as_shipped=True)
                if answer.outcome == "unbounded":
                    check = solve_mip(program.without_cost(), clock)
                    answer = (
                        check if check.outcome == "infeasible" else replace(answer, value=-math.inf)
                    )
    except OutOfTime:
        answer = MipAnswer("limit", -math.inf, None)
    return Entry(
        f"{'HiGHS' if model.is_linear else 'SCIP'}, whole model", answer.outcome,
        model.sign * answer.value + 0.0, model.sign * answer.bound + 0.0,
        None, None, answer.nodes, clock.seconds,
    )  # fmt: skip
