"""The public Python API. docs/python.md describes it."""

import os
from collections.abc import Iterator
from typing import Any, TypeAlias

from teachbenders.formats.open import open_job
from teachbenders.formats.pulp_bridge import from_pulp
from teachbenders.methods.result import Result
from teachbenders.methods.run import Run
from teachbenders.methods.step import Finished, Step
from teachbenders.model.errors import InputError
from teachbenders.model.model import Problem

__all__ = ["InputError", "Result", "Step", "from_pulp", "read", "solve", "steps"]

Named: TypeAlias = str | os.PathLike[str]


def read(path: Named, **options: Any) -> Problem:
    """Read a file or a bundled problem. Raises InputError, which names the line and the cause."""
    return open_job(path, options).problem


def steps(problem: Problem | Named, /, **options: Any) -> Iterator[Step]:
    """The steps of a run, each computed when it is asked for. Takes the options of `solve`."""
    return Run(open_job(problem, options)).steps()


def solve(problem: Problem | Named, /, **options: Any) -> Result:
    """Solve a problem, or continue the run in a restart file.

    The options are those of the command line, with underscores: `max_iterations=5`,
    `master=["X*"]`, `start={"X1": 1}`.
    """
    run = Run(open_job(problem, options))
    return run.result(next(step for step in run.steps() if isinstance(step, Finished)))
