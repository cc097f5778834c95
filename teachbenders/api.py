"""The public Python API. docs/python.md describes it."""

import os
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

from teachbenders.formats.open import check_save_path, open_job
from teachbenders.formats.pulp_bridge import from_pulp
from teachbenders.formats.restart import RestartWriter
from teachbenders.methods.result import Result
from teachbenders.methods.run import Run
from teachbenders.methods.step import Finished, Step
from teachbenders.model.blocks import Block, from_blocks
from teachbenders.model.errors import InputError
from teachbenders.model.model import Problem

__all__ = [
    "Block",
    "InputError",
    "Result",
    "Step",
    "from_blocks",
    "from_pulp",
    "read",
    "solve",
    "steps",
]

Named: TypeAlias = str | os.PathLike[str]


def read(path: Named, **options: Any) -> Problem:
    """Read a file or a bundled problem. Raises InputError, which names the line and the cause."""
    return open_job(path, options).problem


def steps(problem: Problem | Named, /, **options: Any) -> Iterator[Step]:
    """The steps of a run, each computed when it is asked for. Takes the options of `solve`."""
    return _begin(problem, options)[1]


def solve(problem: Problem | Named, /, **options: Any) -> Result:
    """Solve a problem, or continue the run in a restart file.

    The options are those of the command line, with underscores: `max_iterations=5`,
    `master=["X*"]`, `start={"X1": 1}`, `save="run.json"`. Branch-and-price also takes an
    `executor`, on which it prices its blocks.
    """
    run, walked = _begin(problem, options)
    return run.result(next(step for step in walked if isinstance(step, Finished)))


def _begin(problem: Problem | Named, options: dict[str, Any]) -> tuple[Run, Iterator[Step]]:
    save, executor = options.pop("save", None), options.pop("executor", None)
    if executor is not None and not isinstance(executor, Executor):
        raise InputError(
            "executor must be a concurrent.futures.Executor. For Dask: client.get_executor()."
        )
    job = replace(open_job(problem, options), executor=executor)
    if save is not None and not isinstance(problem, Problem):
        files = {
            name: value for name, value in options.items() if isinstance(value, str | os.PathLike)
        }
        check_save_path(Path(save), os.fspath(problem), files, job)
    run = Run(job)
    writer = None if save is None else RestartWriter(Path(save), run)

    def saving() -> Iterator[Step]:
        for step in run.steps():
            if writer:
                writer.save_if_due(step)
            yield step

    return run, saving()
