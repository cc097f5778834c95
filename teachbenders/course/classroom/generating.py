"""What `generate` makes: a random problem of a given size, or homework."""

import inspect
from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, cast, get_args

from teachbenders.core.option import flag
from teachbenders.course.assignments.assignment import Assignment
from teachbenders.course.assignments.levels import level_for
from teachbenders.course.assignments.network import Kind
from teachbenders.course.assignments.slips import kinds_for
from teachbenders.course.assignments.statement import statement
from teachbenders.course.classroom.handing_out import write_class
from teachbenders.course.homework.exercise import Exercise
from teachbenders.course.homework.sheet import VERSION
from teachbenders.course.paper.writers import writer_for
from teachbenders.formats.files import refuse_unwritable, write_atomically
from teachbenders.model.errors import InputError
from teachbenders.runs.open import open_job
from teachbenders.runs.registry import kinds
from teachbenders.runs.write import format_of, write_problem

# The formats that can hold a problem with a level, whose rows are its own, and be read for marking.
_MODEL_FORMATS = (".mps", ".lp")


@dataclass(frozen=True)
class HomeworkFlags:
    """The flags that only homework takes. Each is None unless it was given."""

    roster: Path | None = None
    level: int | None = None
    topic: str | None = None
    statement: Path | None = None
    slip: str | None = None
    sheet_version: int | None = None
    encoding: str | None = None


def generate_files(
    kind: str, seed: int, out: Path, flags: HomeworkFlags, sizes: Mapping[str, Any]
) -> str:
    """Write the files, and return what to tell the user.

    UFL, CFL or transport with no sizes means homework: one problem, or one for each student.
    """
    if kind in get_args(Kind) and not sizes:
        assignment = _assignment(cast(Kind, kind), format_of(out), flags)
        if flags.roster:
            folder = out.with_suffix("") if format_of(out) else out
            return write_class(assignment, seed, flags.roster, folder, flags.encoding)
        return _write_one(assignment, seed, out, flags.statement)

    generators = {
        name: generator
        for problem_kind in kinds()
        for name, generator in problem_kind.generators.items()
    }
    if kind == "transport":
        raise InputError(f"--{min(sizes)} does not apply to transport, which takes --level.")
    if kind not in generators:
        raise InputError(f"the kind is one of {', '.join(generators)}, transport; not {kind}.")
    takes = list(inspect.signature(generators[kind]).parameters)
    if unknown := sorted(sizes.keys() - takes):
        raise InputError(
            f"--{unknown[0]} does not apply to {kind}, which takes --{', --'.join(takes)}."
        )
    for name in (field.name for field in fields(flags)):
        if getattr(flags, name) is not None:
            raise InputError(
                f"{flag(name)} makes homework: give ufl, cfl or transport, and no sizes."
            )
    write_problem(generators[kind](seed, **sizes), out, otherwise=".json")
    return f"Wrote {out}."


def _assignment(kind: Kind, suffix: str, flags: HomeworkFlags) -> Assignment:
    """What the flags ask for. Raises InputError if they do not go together."""
    if flags.roster and flags.statement:
        raise InputError("leave out --statement: with --roster, each student gets one anyway.")
    if flags.encoding is not None and not flags.roster:
        raise InputError("--encoding is that of a roster, and so needs --roster.")
    if flags.slip is not None:
        kinds_for(flags.slip)
        if not flags.roster:
            raise InputError("here --slip needs --roster. For one problem, use export --slip.")
    if flags.level is None and flags.topic is None and kind != "transport":
        level = None
        suffix = suffix or (".mps" if flags.roster else ".json")
    else:
        level = level_for(kind, flags.level, flags.topic)
        suffix = suffix or ".mps"
        if suffix not in _MODEL_FORMATS:
            raise InputError(f"write this homework as .mps or .lp; not {suffix}.")
    return Assignment(kind, suffix, flags.sheet_version or VERSION, level, flags.slip)


def _write_one(assignment: Assignment, seed: int, out: Path, page: Path | None) -> str:
    """Write one problem to `out`, and its statement to `page`. Both names are checked first."""
    network, problem = assignment.drawn(seed)
    advice = f"For its answer sheet: teachbenders export {out} --blank --out sheet.txt"
    if page is None:
        write_problem(problem, out, otherwise=assignment.suffix)
        return f"Wrote {out}. {advice}"
    if page.resolve() == out.resolve():
        raise InputError("the statement and the problem need a file each.", file=str(page))
    refuse_unwritable(page)
    exercise = Exercise(open_job(problem, {}))
    text = writer_for(page)(statement(network, exercise, "", assignment.sheet_version))
    write_problem(problem, out, otherwise=assignment.suffix)
    write_atomically(page, text)
    return f"Wrote {out} and {page}. {advice}"
