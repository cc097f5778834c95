"""Prices any block to global optimality with SCIP, or as far as the effort allows."""

from typing import Any

import numpy as np

from teachbenders.columns.column import Column, Offer, Task
from teachbenders.model.errors import SolverError
from teachbenders.solvers.blocks import add_block, quiet_model
from teachbenders.solvers.clock import Clock
from teachbenders.solvers.scip import optimise

_FIRST_NODES = 100


def price_globally(task: Task, clock: Clock) -> Offer:
    scip = quiet_model(clock, None if task.effort is None else _FIRST_NODES * 10**task.effort)
    y = [
        scip.addVar(lb=low, ub=high, vtype="I")
        for low, high in zip(task.lower, task.upper, strict=True)
    ]
    cost, own = add_block(scip, task.block, y)
    _exclude(scip, task, y)
    scip.setObjective(
        task.weight * cost + sum(charge * one for charge, one in zip(task.charges, y, strict=True))
    )
    if np.isfinite(task.limit):
        scip.setObjlimit(task.limit)
    answer = optimise(scip, [*y, cost, *own.values()], clock.remaining, 0.0)
    if answer.outcome == "unbounded":
        raise SolverError(
            f"block {task.block.name} is unbounded, or SCIP cannot "
            "bound it. Give its variables bounds"
        )
    bound = task.limit if answer.outcome == "infeasible" else min(answer.bound, task.limit)
    column = None
    if answer.values is not None:
        values, (paid,), details = np.split(answer.values, [len(y), len(y) + 1])
        column = Column(
            task.number,
            np.round(values) + 0.0,
            float(paid),
            dict(zip(own, details.tolist(), strict=True)),
        )
    if (
        column and not task.weight
    ):  # its cost was of no interest to that solve, and could be anything
        fixed = Task(
            task.number,
            task.block,
            column.values,
            column.values,
            0 * task.charges,
            effort=task.effort,
        )
        column = price_globally(fixed, clock).column or column
    return Offer(
        column if column and task.value(column) < task.limit else None,
        bound,
        answer.outcome != "limit",
    )


def _exclude(scip: Any, task: Task, y: list[Any]) -> None:
    """A cut against each infeasible design: some variable must be above it, or else below."""
    for design in task.excluded:
        ways = []
        for variable, value, low, high in zip(y, design, task.lower, task.upper, strict=True):
            ways.append(above := scip.addVar(vtype="B"))
            scip.addCons(variable >= low + (value + 1 - low) * above)
            if not task.monotone:
                ways.append(below := scip.addVar(vtype="B"))
                scip.addCons(variable <= high - (high - value + 1) * below)
        scip.addCons(sum(ways) >= 1)
