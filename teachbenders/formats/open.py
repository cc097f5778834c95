"""From what the user names, a file or a bundled problem, to a job that can be run."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from teachbenders.formats.bundled import bundled
from teachbenders.formats.files import refuse_overwriting
from teachbenders.formats.json_values import parse_json
from teachbenders.formats.mps import read_mps
from teachbenders.formats.restart import is_restart, read_restart
from teachbenders.formats.text import read_source
from teachbenders.methods.options import LIMITS, Options, flag
from teachbenders.methods.run import Job
from teachbenders.model.errors import InputError, did_you_mean
from teachbenders.model.model import Problem

READING_OPTIONS = ("sense",)
_MAY_CHANGE_ON_RESUME = ("tolerance", "gap", *LIMITS)


def locate(name: str | os.PathLike[str]) -> Path:
    """A file of that name, or else the bundled problem."""
    text, problems = os.fspath(name), bundled()
    path = Path(os.path.expanduser(text))
    if text in problems and not os.path.isfile(path):
        return problems[text]
    if not text or not os.path.exists(path):
        try:
            neighbours = [str(path.with_name(entry)) for entry in os.listdir(path.parent)]
        except (OSError, ValueError):
            neighbours = []
        hint = did_you_mean(text, [*problems, *neighbours])
        raise InputError(f"there is no such file or bundled problem.{hint}", file=text)
    return path


def open_job(what: str | os.PathLike[str] | Problem, given: Mapping[str, Any]) -> Job:
    """`given` holds the user's options by name; None means that one was not given."""
    given = {name: value for name, value in given.items() if value is not None}
    solving = {name: value for name, value in given.items() if name not in READING_OPTIONS}
    opened = what if isinstance(what, Problem) else _read(locate(what))
    if isinstance(opened, Job):
        for name in given.keys() - _MAY_CHANGE_ON_RESUME:
            raise InputError(f"{flag(name)} cannot change in a saved run; only its limits can.")
        return replace(opened, options=opened.options.updated(solving))

    problem = _with_sense(opened, given.get("sense"))
    defaults = dict(problem.defaults)
    if "master" in given:
        defaults.pop("start", None)  # the file's starting point belongs to the file's own split
    return Job(problem, Options().updated(defaults | solving))


def check_save_path(save: Path | None, name: str, job: Job) -> None:
    """A restart file may be brought up to date in place; a model must never be written over."""
    if save is not None and not job.resumed:
        refuse_overwriting(save, [locate(name)])


def _read(path: Path) -> Problem | Job:
    source = read_source(path)
    if source.plain.lstrip()[:1] == "{":
        data = parse_json(source, exact=True)
        if not is_restart(data):
            raise source.error("this JSON file is not a restart file written by --save.")
        return read_restart(data, source)
    return read_mps(source)


def _with_sense(problem: Problem, sense: Any) -> Problem:
    if sense is None:
        return problem
    if sense not in ("min", "max"):
        raise InputError(f"--sense is min or max; not {sense}.")
    return replace(problem, sense=sense, sense_source="--sense")
