"""What `generate` makes: a random problem of a given size, or homework."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from teachbenders.course import homework
from teachbenders.course.roster import in_form, write_class
from teachbenders.formats.text import read_source
from teachbenders.formats.write import format_of, write_problem
from teachbenders.model.errors import InputError
from teachbenders.model.facility import KINDS
from teachbenders.model.instances import random_facility


def generate_files(
    kind: str, seed: int, out: Path, roster: Path | None, sizes: Mapping[str, Any]
) -> str:
    """Returns what to tell the user."""
    if kind not in KINDS:
        raise InputError(f"the kind is one of {', '.join(KINDS)}; not {kind}.")
    by_hand, suffix = kind in homework.KINDS and not sizes, format_of(out)
    if roster and not by_hand:
        raise InputError("--roster makes homework: give ufl or cfl, and no sizes.")
    if roster:
        folder = out.with_suffix("") if suffix else out
        students = write_class(kind, seed, names := read_source(roster), folder, suffix or ".mps")
        return "".join(f"! {text}\n" for text in names.warnings) + (
            f"Wrote {students} problems and blank sheets to {folder / 'students'}, "
            f"and their keys to {folder / 'keys'}."
        )
    if by_hand:
        write_problem(in_form(homework.homework(kind, seed), suffix or ".json"), out, ".json")
        return (
            f"Wrote {out}. For its answer sheet: teachbenders export {out} --blank --out sheet.txt"
        )
    problem = random_facility(kind, sizes.get("facilities", 10), sizes.get("customers", 30), seed)
    write_problem(problem, out, otherwise=".json")
    return f"Wrote {out}."
