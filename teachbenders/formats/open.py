"""From what the user names, a file or a bundled problem, to a job that can be run."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from teachbenders.formats.bundled import bundled
from teachbenders.formats.detect import read_any
from teachbenders.formats.facility_draft import FACILITY_OPTIONS, Draft, completed
from teachbenders.formats.files import refuse_overwriting
from teachbenders.formats.text import read_source
from teachbenders.methods.options import LIMITS, Options, flag
from teachbenders.methods.run import Job
from teachbenders.model.errors import InputError, did_you_mean
from teachbenders.model.facility import Facility
from teachbenders.model.model import Problem

READING_OPTIONS = ("sense", *FACILITY_OPTIONS)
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
    opened = what if isinstance(what, Problem) else read_any(read_source(locate(what)))
    if isinstance(opened, Job):
        for name in given.keys() - _MAY_CHANGE_ON_RESUME:
            raise InputError(f"{flag(name)} cannot change in a saved run; only its limits can.")
        return replace(opened, options=opened.options.updated(solving))

    if isinstance(opened, Facility):
        opened = Draft(opened, opened.kind)
    if isinstance(opened, Draft):
        problem: Problem = _facility(opened, given, "" if isinstance(what, Problem) else str(what))
        defaults = {"method": "branch-and-cut"}
    else:
        for name in given.keys() & FACILITY_OPTIONS:
            raise InputError(f"{flag(name)} is for facility files. Change this model in its file.")
        problem = _with_sense(opened, given.get("sense"))
        defaults = dict(problem.defaults)
    if "master" in given:
        defaults.pop("start", None)  # the file's starting point belongs to the file's own split
    return Job(problem, Options().updated(defaults | solving))


def _facility(draft: Draft, given: Mapping[str, Any], file: str) -> Facility:
    if "master" in given or given.get("sense", "min") != "min":
        raise InputError(
            "a facility problem is minimised, with its sites in the master. For another --sense "
            "or --master, write it as MPS with convert."
        )
    try:
        return completed(draft, given)
    except InputError as error:
        raise InputError(error.cause, file=file) from None


def inputs_of(name: str, given: Mapping[str, Any]) -> list[Path]:
    """The files that a command reads, and so must not write over."""
    return [locate(name)]


def check_save_path(save: Path | None, name: str, job: Job) -> None:
    """A restart file may be brought up to date in place; a model must never be written over."""
    if save is not None and not job.resumed:
        refuse_overwriting(save, [locate(name)])


def _with_sense(problem: Problem, sense: Any) -> Problem:
    if sense is None:
        return problem
    if sense not in ("min", "max"):
        raise InputError(f"--sense is min or max; not {sense}.")
    return replace(problem, sense=sense, sense_source="--sense")
