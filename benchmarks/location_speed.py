"""UFL, CFL and congested CFL: this checkout beside another, and beside a general solver.

python benchmarks/location_speed.py OTHER_CHECKOUT [ufl cfl large-cfl congested large-congested]

Only one of the three works at a time. A case is repeated while it is quick, and its time is the
median. Every answer is checked against the bounds of the others.
"""

import math
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from common import FACILITY_FILES, checkouts, data_folder, head, row

SECONDS_A_CASE = 4.0  # a case is repeated until it has had this long
MOST_REPEATS = 9
AGREEMENT = 1e-5  # relative: how far one solver's bound may pass another's plan
LARGE_CFL = ("200x200_5", "300x300_15", "500x100_3", "300x300_5", "500x200_5", "500x500_10")
LP_CUTS_ONLY = {"price_steps": "off"}


class Outcome(NamedTuple):
    """How one run ended."""

    seconds: float
    solved: bool
    bound: float
    objective: float  # ∞ without a plan
    nodes: int

    def __str__(self) -> str:
        if self.solved:
            return f"{self.seconds:.3g}"
        if self.objective == math.inf:
            return "no plan"
        return f"gap {1 - self.bound / self.objective:.2%}"


def _outcome(result: Any) -> Outcome:
    objective = math.inf if result.objective is None else result.objective
    bound = -math.inf if result.bound is None else result.bound
    return Outcome(result.seconds, result.status == "optimal", bound, objective, result.nodes)


# These four run inside a checkout's process.


def by_benders(path: Path, kind: str, options: dict[str, Any]) -> Outcome:
    import teachbenders

    return _outcome(teachbenders.solve(teachbenders.read(path, problem=kind), **options))


def by_general_solver(path: Path, kind: str, options: dict[str, Any]) -> Outcome:
    import teachbenders
    from teachbenders.runs.compare import undecomposed
    from teachbenders.runs.option_table import parse_options

    return _outcome(undecomposed(teachbenders.read(path, problem=kind), parse_options(options)))


def seconds_to_first_plan(path: Path, options: dict[str, Any]) -> float:
    import teachbenders

    problem = teachbenders.read(path)
    began = time.perf_counter()
    has_plan = any(step.conservative < math.inf for step in teachbenders.steps(problem, **options))
    return time.perf_counter() - began if has_plan else math.inf


def generate(path: Path, sites: int, customers: int, seed: int) -> None:
    from teachbenders.kinds.facility.files.json import facility_json
    from teachbenders.kinds.facility.generate import random_facility

    path.write_text(facility_json(random_facility("congested", sites, customers, seed)))


Entrant = Callable[[Path, str, dict[str, Any]], Outcome]


def entrant(worker: ProcessPoolExecutor, solver: Entrant, **switches: Any) -> Entrant:
    """`solver`, run in this worker with these switches."""
    return lambda path, kind, options: worker.submit(
        solver, path, kind, options | switches
    ).result()


def race(entrants: Sequence[Entrant], path: Path, kind: str, **options: Any) -> list[Outcome]:
    """Each entrant's run of median time. They take turns."""
    runs: list[list[Outcome]] = [[] for _ in entrants]
    for _ in range(MOST_REPEATS):
        for run, own in zip(entrants, runs, strict=True):
            if sum(outcome.seconds for outcome in own) < SECONDS_A_CASE:
                own.append(run(path, kind, options))
    outcomes = [statistics.median_high(own) for own in runs]
    best_plan = min(outcome.objective for outcome in outcomes)
    assert max(outcome.bound for outcome in outcomes) <= best_plan * (1 + AGREEMENT), outcomes
    return outcomes


def table(titles: Sequence[str], races: Sequence[tuple[str, Callable[[], list[Outcome]]]]) -> None:
    """A row for each race, and the geometric means. A run that stopped counts at its limit."""
    head([*titles, "nodes"])
    seconds = []
    for name, run in races:
        outcomes = run()
        seconds.append([outcome.seconds for outcome in outcomes])
        row(name, *map(str, outcomes), outcomes[-1].nodes)
    row("geometric mean", *map(statistics.geometric_mean, zip(*seconds, strict=True)), "")


def main(other_folder: str, parts: Sequence[str], folder: Path) -> None:
    other_worker, worker = checkouts(other_folder)
    other = entrant(other_worker, by_benders)
    this = entrant(worker, by_benders)
    peer = entrant(worker, by_general_solver)

    def congested(sites: int, customers: int, seed: int) -> Path:
        path = folder / f"{sites}x{customers}-{seed}.json"
        worker.submit(generate, path, sites, customers, seed).result()
        return path

    for kind in ("ufl", "cfl"):
        if kind in parts:
            with_lp_cuts = [entrant(w, by_benders, **LP_CUTS_ONLY) for w in (other_worker, worker)]
            run = partial(race, [peer, *with_lp_cuts, other, this], kind=kind, time_limit=600)
            paths = [data_folder() / "facility" / file for file in FACILITY_FILES[kind]]
            titles = [kind.upper(), "HiGHS", "other, LP cuts", "LP cuts", "other", "this"]
            table(titles, [(path.stem, partial(run, path)) for path in paths])
    if "large-cfl" in parts:
        paths = [data_folder() / "facility-large" / f"T{size}_1.cfl" for size in LARGE_CFL]
        run = partial(race, [other, this], kind="cfl")
        table(["large CFL", "other", "this"], [(path.stem, partial(run, path)) for path in paths])
    if "congested" in parts:
        run = partial(race, [peer, other, this], kind="congested", gap=1e-4, time_limit=120)
        races = [(f"seed {k}", partial(run, congested(50, 100, k))) for k in range(1, 6)]
        table(["congested 50 × 100, gap 1e-4", "SCIP", "other", "this"], races)
    if "large-congested" in parts:
        for size, gap in ((100, 1e-4), (300, 1e-3)):
            head([f"congested {size} × {size}, gap {gap:g}", "SCIP", "other", "this", "first plan"])
            for seed in range(1, 6):
                path = congested(size, size, seed)
                options = {"gap": gap, "time_limit": 60}
                entrants = [peer, other, this] if seed == 1 else [this]
                outcomes = list(map(str, race(entrants, path, "congested", **options)))
                first_plan = worker.submit(seconds_to_first_plan, path, options).result()
                row(f"seed {seed}", *[""] * (3 - len(outcomes)), *outcomes, first_plan)


if __name__ == "__main__":
    every_part = ["ufl", "cfl", "large-cfl", "congested", "large-congested"]
    with TemporaryDirectory() as scratch:
        main(sys.argv[1], sys.argv[2:] or every_part, Path(scratch))
