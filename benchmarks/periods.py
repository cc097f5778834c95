"""Multi-period facility location, on generated problems.

python benchmarks/periods.py [subproblem scaling first whole largest]
"""

import sys
import time
from typing import Any
from unittest.mock import patch

from common import apart, head, peak_megabytes, row

import teachbenders
from teachbenders.kinds.multiperiod.generate import random_periods
from teachbenders.kinds.multiperiod.subproblem import by_interior_point
from teachbenders.runs.open import open_job
from teachbenders.runs.run import Run
from teachbenders.solvers.clock import Clock
from teachbenders.solvers.highs import _load


def ours(customers: int, layout: str, style: tuple[bool, bool]) -> tuple[float, int, int, float]:
    """Seconds, iterations, growth in MB and cost, with 40 open sites in the last period."""
    problem = random_periods(1, 40, customers, layout=layout)
    before, began = peak_megabytes(), time.perf_counter()
    found = by_interior_point(problem, 2, problem.capacity, 1e-3, style, Clock())
    return time.perf_counter() - began, len(found.iterates), peak_megabytes() - before, found.cost


def subproblem() -> None:
    head(
        ["40 × 10,000", "Cholesky, Mehrotra", "Newton", "CG", "HiGHS simplex", "HiGHS ipm", "ratio"]
    )
    for layout in ("line", "uniform"):
        styles = [(False, True), (False, False), (True, True)]
        runs = [min(ours(10_000, layout, style) for _ in range(3)) for style in styles]
        problem, peers = random_periods(1, 40, 10_000, layout=layout), []
        program = problem.transport(2, problem.capacity.nonzero()[0], problem.capacity)
        for options in (
            {},
            {"solver": "ipm", "run_crossover": "off", "ipm_optimality_tolerance": 1e-3},
        ):
            highs, began = _load(program, **options), time.perf_counter()
            highs.run()
            peers.append(time.perf_counter() - began)
            assert abs(highs.getObjectiveValue() / runs[0][3] - 1) < 5e-3
        row(layout, *(run[0] for run in runs), *peers, f"{min(peers) / runs[0][0]:.0f}×")


def scaling() -> None:
    head(["customers", "iterations", "ms per iteration", "MB", "s"])
    for customers in (10_000, 100_000, 1_000_000):
        seconds, iterations, megabytes, _ = apart(ours, customers, "line", (False, True))
        row(
            f"{customers:,}",
            iterations,
            f"{1000 * seconds / iterations:,.0f}",
            f"{megabytes:,}",
            seconds,
        )


def first() -> None:
    """Branch-and-cut's first plan, and where it stands after 40 s. A solve takes in every period.

    To measure another checkout, put it on PYTHONPATH.
    """
    options = {"method": "branch-and-cut", "gap": 1e-3, "time_limit": 40}
    titles = ["first plan", "solves", "s", "last plan", "solves", "bound", "gap"]
    head(["100 × 20,000 × 3, alpha 0.7", *titles])
    for layout in ("line", "uniform"):
        problem = random_periods(1, 100, 20_000, alpha=0.7, layout=layout)
        periods, _, _ = problem.shape
        run = Run(open_job(problem, options))
        first_plan: list[object] = []
        with patch.object(run.family, "_solve", wraps=run.family._solve) as period_solves:
            began = time.perf_counter()
            for step in run.steps():
                solves = round(period_solves.call_count / periods)
                if not first_plan and step.state.incumbent is not None:
                    first_plan = [f"{step.conservative:,.0f}", solves, time.perf_counter() - began]
        row(
            layout,
            *(first_plan or ["none", "", ""]),
            f"{step.conservative:,.0f}",
            solves,
            f"{step.optimistic:,.0f}",
            f"{1 - step.optimistic / step.conservative:.1%}",
        )


def solved(sites: int, customers: int, limit: float, shape: dict[str, Any]) -> list[object]:
    problem = random_periods(1, sites, customers, **shape)
    result = teachbenders.solve(problem, gap=1e-3, time_limit=limit)
    label = ", ".join([f"{sites} × {customers:,} × 3", *(f"{k} {v}" for k, v in shape.items())])
    gap = f"{1 - result.bound / result.objective:.1e}"
    served = f"{(result.service_levels or {})['overall']:.0%}"
    return [
        label,
        result.iterations,
        gap,
        served,
        f"{result.seconds:,.0f}",
        f"{peak_megabytes():,}",
    ]


if __name__ == "__main__":
    parts = sys.argv[1:] or ["subproblem", "scaling", "first", "whole"]
    for part in (subproblem, scaling, first):
        if part.__name__ in parts:
            part()
    if {"whole", "largest"} & set(parts):
        head(["problem", "iterations", "gap", "served", "s", "peak MB"])
    for shape in ({}, {"layout": "uniform"}, {"alpha": 0.7}) if "whole" in parts else ():
        row(*apart(solved, 100, 100_000, 300, shape))
    if "largest" in parts:
        row(*apart(solved, 200, 1_000_000, 5400, {}))
