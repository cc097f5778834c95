"""This checkout against another, on the facility files and the ordinary models, in turns.

python benchmarks/side_by_side.py OTHER_CHECKOUT [facility lp-cuts plain tuned]

Each checkout runs in a process of its own, and only one works at a time. A case's time is the
median processor time of its runs. The mean and the total are over the cases that both finish.
"""

import math
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from common import FACILITY_FILES, checkouts, data_folder, head, public_models, row

SECONDS_A_CASE = 6.0  # a case is repeated until it has had this long
MOST_REPEATS = 25
Case = tuple[Path, dict[str, Any]]


def timed(path: Path, options: dict[str, Any]) -> float:
    """Processor seconds; infinite if the run stops at its limit."""
    import teachbenders

    problem = teachbenders.read(path, problem=options.get("problem"))
    began = time.process_time()
    result = teachbenders.solve(problem, **options)
    return time.process_time() - began if result.status == "optimal" else math.inf


def cases(part: str) -> list[Case]:
    if part in ("plain", "tuned"):
        options = {"method": "classic" if part == "plain" else "branch-and-cut", "time_limit": 10}
        return [(path, options) for path, _ in public_models()]
    switches = {"price_steps": "off", "time_limit": 30} if part == "lp-cuts" else {}
    groups = ["ufl", "cfl"] if part == "lp-cuts" else list(FACILITY_FILES)
    return [
        (data_folder() / "facility" / file, {"problem": group.replace("hard", "ufl"), **switches})
        for group in groups
        for file in FACILITY_FILES[group]
    ]


def compare(part: str, workers: list[ProcessPoolExecutor]) -> None:
    head([part, "other, s", "this, s", "ratio"])
    table: list[tuple[float, float]] = []
    for path, options in cases(part):
        times: list[list[float]] = [[], []]
        while len(times[0]) < MOST_REPEATS and sum(times[0] + times[1]) < 2 * SECONDS_A_CASE:
            for worker, own in zip(workers, times, strict=True):
                own.append(worker.submit(timed, path, options).result())
        other, this = map(statistics.median, times)
        table.append((other, this))
        ratio = this / other if other + this < math.inf else ""
        row(f"{path.stem} {options.get('problem', '')}", other, this, ratio)
    both = [pair for pair in table if sum(pair) < math.inf]
    other, this = map(sum, zip(*both, strict=True))
    row("total", other, this, this / other)
    solved = [sum(seconds < math.inf for seconds in own) for own in zip(*table, strict=True)]
    row("solved; geometric mean", *solved, statistics.geometric_mean(b / a for a, b in both))


if __name__ == "__main__":
    pools = checkouts(sys.argv[1])
    for name in sys.argv[2:] or ["facility", "lp-cuts", "plain", "tuned"]:
        compare(name, pools)
