"""What the benchmarks share. Import it first: it holds NumPy to one thread."""

import csv
import os
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"

FACILITY_FILES = {
    "ufl": ["orlib/capa.txt", "orlib/capb.txt", "orlib/capc.txt", "kratica/MO1", "kratica/MP1"],
    "hard": ["koerkel-ghosh/ga250c-2", "kratica/MR1"],
    "qufl": ["orlib/cap41.txt", "bilde-krarup/B1.1", "kratica/MO1"],
    "cfl": [
        f"klose/T{size}_1.cfl" for size in ("100x100_3", "100x100_5", "100x100_10", "200x100_5")
    ],
}


def data_folder() -> Path:
    folder = Path(os.environ.get("TEACHBENDERS_DATA", "-"))
    if not folder.is_dir():
        sys.exit("Skipped: set TEACHBENDERS_DATA to the folder of public test files.")
    return folder


def public_models() -> list[tuple[Path, float]]:
    """Each public MILP model's file, and its published optimum."""
    folder = data_folder() / "mps"
    with (folder / "expected.tsv").open() as lines:
        listed = [row for row in csv.reader(lines, delimiter="\t") if row[0].startswith("models/")]
    return [(folder / file, float(optimum)) for file, optimum, *_ in listed]


def row(*cells: object) -> None:
    """Print one row of a Markdown table."""
    texts = (f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("| " + " | ".join(texts) + " |", flush=True)


def head(titles: Sequence[str]) -> None:
    print()
    row(*titles)
    row(*["---"] * len(titles))


def peak_megabytes() -> int:
    """Of this process alone, on Linux. getrusage would count its parent's peak too."""
    status = Path("/proc/self/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) // 1024


def apart(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call it in a fresh process."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def checkouts(other: str) -> list[ProcessPoolExecutor]:
    """A process for the checkout in that folder, and one for this. Import teachbenders in them."""
    folders = [Path(other).resolve(), Path(__file__).resolve().parents[1]]
    return [ProcessPoolExecutor(1, get_context("spawn"), _use, (str(f),)) for f in folders]


def _use(folder: str) -> None:
    sys.path.insert(0, folder)
    import teachbenders

    assert Path(teachbenders.__file__).is_relative_to(folder)
    teachbenders.solve("weak-cuts", method="branch-and-cut", root_cuts="on")  # loads the solvers
