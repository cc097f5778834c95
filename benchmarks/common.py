"""What the benchmarks share. Import it first: it holds NumPy to one thread."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"


def data_folder() -> Path:
    folder = Path(os.environ.get("TEACHBENDERS_DATA", "-"))
    if not folder.is_dir():
        sys.exit("Skipped: set TEACHBENDERS_DATA to the folder of public test files.")
    return folder


def row(*cells: object) -> None:
    """Print one row of a Markdown table."""
    texts = (f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("| " + " | ".join(texts) + " |", flush=True)


def head(titles: Sequence[str]) -> None:
    print()
    row(*titles)
    row(*["---"] * len(titles))
