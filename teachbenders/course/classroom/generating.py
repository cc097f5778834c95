"""What `generate` makes: a random problem of a given size, or homework."""

import inspect
from collections.abc import Mapping
from pathlib import Path
from typing import Any, cast

from teachbenders.course.assignments.assignment import Assignment, in_form
from teachbenders.course.classroom.handing_out import write_class
from teachbenders.course.assignments.by_hand import homework
from teachbenders.kinds.facility.model import FacilityKind
from teachbenders.model.errors import InputError
from teachbenders.runs.registry import kinds
from teachbenders.runs.write import format_of, write_problem


def generate_files(
    kind: str, seed: int, out: Path, roster: Path | None, sizes: Mapping[str, Any]
) -> str:
    """Write the files, and return what to tell the user.

    UFL or CFL with no sizes means homework: one problem, or with a roster, one for each student.
    """
    generators = {
        name: generator
        for problem_kind in kinds()
        for name, generator in problem_kind.generators.items()
    }
    if kind not in generators:
        raise InputError(f"the kind is one of {', '.join(generators)}; not {kind}.")
    takes = list(inspect.signature(generators[kind]).parameters)
    if unknown := sorted(sizes.keys() - takes):
        raise InputError(
            f"--{unknown[0]} does not apply to {kind}, which takes --{', --'.join(takes)}."
        )
    is_homework = kind in ("ufl", "cfl") and not sizes
    suffix = format_of(out)
    if roster and not is_homework:
        raise InputError("--roster makes homework: give ufl or cfl, and no sizes.")
    if roster:
        folder = out.with_suffix("") if suffix else out
        assignment = Assignment(cast(FacilityKind, kind), suffix or ".mps")
        return write_class(assignment, seed, roster, folder)
    if is_homework:
        problem = in_form(homework(cast(FacilityKind, kind), seed), suffix or ".json")
        write_problem(problem, out, otherwise=".json")
        return (
            f"Wrote {out}. For its answer sheet: teachbenders export {out} --blank --out sheet.txt"
        )
    write_problem(generators[kind](seed, **sizes), out, otherwise=".json")
    return f"Wrote {out}."
