"""Facility location: hard UFL, quadratic UFL beside SCIP, and every published optimum.

python benchmarks/facility.py speed [hard qufl large]
python benchmarks/facility.py optima
"""

import csv
import statistics
import sys
import time
from typing import Any

from common import FACILITY_FILES, apart, data_folder, head, peak_megabytes, row

import teachbenders
from teachbenders.kinds.facility.generate import random_facility
from teachbenders.kinds.facility.model import Facility
from teachbenders.solvers.scip import new_model, optimise

SCIP_LIMIT = 60.0


def read(file: str, kind: str, **options: Any) -> Any:
    return teachbenders.read(data_folder() / "facility" / file, problem=kind, **options)


def timed(problem: Facility, repeats: int, **options: Any) -> tuple[teachbenders.Result, float]:
    """The result, and the median time. A run that hits its limit counts as infinite."""
    results = [teachbenders.solve(problem, **options) for _ in range(repeats)]
    seconds = statistics.median(result.seconds for result in results)
    return results[0], seconds if results[0].status == "optimal" else float("inf")


def perspective_by_scip(problem: Facility) -> tuple[float, bool]:
    """Seconds for the model with x² ≤ z y, and whether SCIP finished."""
    scip = new_model()
    opened = [scip.addVar(vtype="B", obj=cost) for cost in problem.fixed]
    for costs in problem.cost.T:
        shares = [scip.addVar(ub=1) for _ in opened]
        scip.addCons(sum(shares) == 1)
        for x, y, cost in zip(shares, opened, costs, strict=True):
            scip.addCons(x <= y)
            scip.addCons(x * x <= scip.addVar(ub=1, obj=cost) * y)
    began = time.perf_counter()
    answer = optimise(scip, [], SCIP_LIMIT, 1e-6)
    return time.perf_counter() - began, answer.outcome == "optimal"


def large_quadratic() -> tuple[teachbenders.Result, int]:
    result = teachbenders.solve(random_facility("qufl", 1000, 5000, 1), gap=1e-4, time_limit=300)
    return result, peak_megabytes()


def speed(parts: list[str]) -> None:
    if "large" in parts:
        head(["quadratic UFL, generated", "status", "nodes", "s", "peak MB"])
        result, megabytes = apart(large_quadratic)
        row("1000 × 5000, gap 1e-4", result.status, result.nodes, result.seconds, megabytes)
    if "hard" in parts:
        head(["UFL", "nodes", "ours, s", "LP cuts only, s"])
        for file in FACILITY_FILES["hard"]:
            result, seconds = timed(problem := read(file, "ufl"), 1, time_limit=300)
            plain = timed(problem, 1, price_steps="off", time_limit=120)[1]
            row(problem.name, result.nodes, seconds, plain)
    if "qufl" in parts:
        head(["quadratic UFL", "nodes", "ours, s", "SCIP, s", "ratio"])
        for file in FACILITY_FILES["qufl"]:
            result, seconds = timed(problem := read(file, "qufl"), 3)
            peer, finished = perspective_by_scip(problem)
            over = "" if finished else "over "
            row(
                problem.name,
                result.nodes,
                seconds,
                f"{over}{peer:.3g}",
                f"{over}{peer / seconds:.0f}×",
            )


def optima() -> None:
    """Lists each row that is not matched within five minutes, and the slow ones."""
    with (data_folder() / "facility" / "expected.tsv").open() as lines:
        rows = list(csv.DictReader(lines, delimiter="\t"))
    head(["file", "problem", "outcome", "optimistic", "conservative", "published", "s"])
    matched = 0
    for entry in rows:
        capacity = float(entry["options"].split()[1]) if entry["options"] else None
        problem = read(entry["file"], entry["problem"], capacity=capacity)
        result, optimum = teachbenders.solve(problem, time_limit=300), float(entry["optimum"])
        true = result.bound <= optimum * (1 + 1e-6) and optimum * (1 - 1e-6) <= result.objective
        equal = result.status == "optimal" and abs(result.objective - optimum) <= 1e-6 * optimum
        matched += equal
        if not equal or result.seconds > 10:
            outcome = (
                "matched" if equal else "limit" if true and result.status == "limit" else "WRONG"
            )
            figures = (f"{value:,.2f}" for value in (result.bound, result.objective, optimum))
            row(
                problem.name,
                f"{entry['problem']} {entry['options']}",
                outcome,
                *figures,
                result.seconds,
            )
    print(f"\n{matched} of {len(rows)} matched.")


if __name__ == "__main__":
    if sys.argv[1:2] == ["optima"]:
        optima()
    else:
        speed(sys.argv[2:] or ["hard", "qufl", "large"])
