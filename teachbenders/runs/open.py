"""From what the user names, a file or a bundled problem, to a job that can be run."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

from teachbenders.core.option import Stage, flag
from teachbenders.formats.files import refuse_overwriting
from teachbenders.formats.locate import locate
from teachbenders.formats.text import Source, is_zip, read_source
from teachbenders.kinds.general.files.functions_file import load_functions
from teachbenders.model.errors import InputError
from teachbenders.model.model import Model, Problem
from teachbenders.runs.detect import Reading, read_any
from teachbenders.runs.option_table import option_table, options_of, parse_options
from teachbenders.runs.registry import folder_of, kind_of, kinds
from teachbenders.runs.reuse import reusing
from teachbenders.runs.run import Job

Openable: TypeAlias = str | os.PathLike[str] | Source | Problem


def open_job(what: Openable, given: Mapping[str, Any]) -> Job:
    """The job for a file, a bundled problem, a text or a problem from Python. Raises InputError.

    `given` holds the user's options by name; None means that one was not given.
    """
    given = {name: value for name, value in given.items() if value is not None}
    if "functions" in given:
        given["functions"] = load_functions(given["functions"])
    opened = _opened(what, given)
    if isinstance(opened, Job):
        return _resumed(opened, given)
    if "model" in given:
        raise InputError("--model goes with a restart file, whose cuts it reuses.")

    kind = opened.kind
    listed = {option.name for option in options_of(folder_of(kind))}
    for name, option in option_table().items():
        if name in given and option.stage is Stage.READING and name not in listed:
            raise InputError(kind.refusal_of(option))
    file = "" if isinstance(what, Problem | Source) else str(what)
    problem = kind.finish_reading(opened.draft, given, file)
    return Job(problem, parse_options(_for_the_run(given, problem.defaults)))


def _for_the_run(given: Mapping[str, Any], in_file: Mapping[str, Any]) -> dict[str, Any]:
    """The user's options on top of the file's, without those that reading has used up."""
    table = option_table()
    values = dict(in_file)
    for name, value in given.items():
        option = table.get(name)  # an unknown name is passed on, to be refused with a hint
        if option is not None and not option.is_held_by_a_run:
            continue
        # The kind has worked a reading option into the file's own: --master may name a file.
        if option is None or option.stage is not Stage.READING or name not in in_file:
            values[name] = value
    return values


def _resumed(saved: Job, given: Mapping[str, Any]) -> Job:
    changeable = {name for name, option in option_table().items() if option.may_change_on_resume}
    if fixed := sorted(given.keys() - changeable):
        raise InputError(f"{flag(fixed[0])} cannot change in a saved run; only its limits can.")
    job = replace(saved, options=parse_options(_for_the_run(given, {}), saved.options))
    return reusing(job, _changed(job, given)) if "model" in given else job


def _changed(saved: Job, given: Mapping[str, Any]) -> Problem:
    """The changed model. If its file states no sense, it has that of the saved run."""
    problem = open_job(given["model"], {"functions": given.get("functions")}).problem
    if isinstance(problem, Model) and problem.sense_source.startswith("the default"):
        return problem.with_sense(saved.problem.sense, "the saved run")
    return problem


def check_save_path(save: Path | None, name: str, given: Mapping[str, Any], job: Job) -> None:
    """A restart file may be brought up to date in place; a model must never be written over."""
    if save is not None:
        inputs = inputs_of(name, given)
        refuse_overwriting(save, inputs[1:] if job.resumed else inputs)


def inputs_of(name: str, given: Mapping[str, Any]) -> list[Path]:
    """The files that a command reads, and so must not write over. The problem's comes first."""
    options = (option for option in option_table().values() if option.values.may_name_a_file)
    others = (given.get(option.name) for option in options)
    return [locate(name), *(Path(os.path.expanduser(other)) for other in others if other)]


def _opened(what: Openable, given: Mapping[str, Any]) -> Reading | Job:
    if isinstance(what, Problem):
        if "specs" in given:
            raise InputError("specs goes with the path of an IN2 file. Give both to read.")
        return Reading(kind_of(what), what)
    if isinstance(what, Source):
        return read_any(what, given.get("functions", given.get("blocks")))
    path = locate(what)
    if "specs" in given or is_zip(path):
        for kind in kinds():
            if (draft := kind.read_path(path, given)) is not None:
                return Reading(kind, draft)
    return read_any(read_source(path), given.get("functions", given.get("blocks")))
