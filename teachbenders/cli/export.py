"""`teachbenders export`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from teachbenders.cli.notation import notation_for, with_notation
from teachbenders.cli.options import (
    HOMEWORK,
    RUNNING,
    Given,
    ProblemName,
    SheetVersion,
    SlipKind,
    with_options,
)
from teachbenders.cli.output import warn
from teachbenders.explain.notation import Choices, Notation
from teachbenders.model.errors import InputError

if TYPE_CHECKING:
    from teachbenders.runs.run import Job

Made = tuple[dict[Path, str], str]  # the text of each file, and any warning about the floor


@with_notation
@with_options(RUNNING)
def export(
    given: Given,
    asked: Choices,
    name: ProblemName,
    out: Annotated[
        Path, typer.Option(metavar="FILE", help=".md, .tex, .html; .txt for an answer sheet.")
    ],
    blank: Annotated[bool, typer.Option("--blank", help="A worksheet, without answers.")] = False,
    slip: SlipKind = None,
    seed: Annotated[
        int | None,
        typer.Option(
            metavar="S", min=0, max=2**32 - 1, help="Picks the slip.", rich_help_panel=HOMEWORK
        ),
    ] = None,
    sheet_version: SheetVersion = None,
) -> None:
    """Write the worked solution of a problem or a saved run, or a worksheet."""
    from teachbenders.formats.files import refuse_overwriting, refuse_unwritable, write_atomically
    from teachbenders.formats.locate import locate
    from teachbenders.runs.open import inputs_of, open_job

    is_sheet = out.suffix.lower() == ".txt"
    if seed is not None and slip is None:
        raise InputError("--seed picks a slip, and so needs --slip.")
    if slip is not None and blank:
        raise InputError("leave out --blank: --slip writes both the student's page and its key.")
    if sheet_version and not is_sheet:
        raise InputError("--sheet-version is for an answer sheet, whose name ends in .txt.")
    job = open_job(name, given)
    refuse_overwriting(out, inputs_of(name, given))
    if slip is not None:
        files, floor_warning = _slip_pages(job, asked, out, slip, 1 if seed is None else seed)
    elif is_sheet:
        files, floor_warning = _sheet(job, asked, out, locate(name).name, blank, sheet_version)
    else:
        files, floor_warning = _handout(job, asked, out, blank)
    for path in files:
        refuse_overwriting(path, inputs_of(name, given))
        refuse_unwritable(path)
    for path, text in files.items():
        write_atomically(path, text)
    warn(job.problem.warnings)
    if floor_warning:
        warn([floor_warning])
    print(f"Wrote {' and '.join(map(str, files))}.")


def _sheet(
    job: "Job", asked: Choices, out: Path, file: str, blank: bool, version: int | None
) -> Made:
    """An answer sheet or its key, for the problem in `file`."""
    from teachbenders.course.homework.exercise import Exercise
    from teachbenders.course.homework.sheet import VERSION

    # A sheet's labels are a format that `check` reads, so it has only the one notation.
    if Notation().with_choices(asked) != Notation():
        warn(["--fractions, --estimate and --bounds have no effect on an answer sheet."])
    exercise = Exercise(job)
    text = exercise.sheet(file, blank=blank, version=version or VERSION)
    if out.is_file() and out.read_bytes() != text.encode():
        raise InputError(
            "this file may hold someone's answers. Choose another name.", file=str(out)
        )
    return {out: text}, exercise.floor_warning


def _handout(job: "Job", asked: Choices, out: Path, blank: bool) -> Made:
    """A worked solution or a worksheet."""
    from teachbenders.course.paper.handout import handout
    from teachbenders.course.paper.writers import WRITERS, writer_for
    from teachbenders.explain.renaming import renamed

    if out.suffix.lower() not in WRITERS:
        raise InputError("the name must end in .md, .tex, .html or .txt.", file=str(out))
    with notation_for(job.problem, asked):
        paper = renamed(handout(job, blank))
    return {out: writer_for(out)(paper)}, paper.floor_warning


def _slip_pages(job: "Job", asked: Choices, out: Path, kind: str, seed: int) -> Made:
    """A worked solution with one slip in it, and beside it the key."""
    from teachbenders.course.assignments.find_the_slip import find_the_slip, stated
    from teachbenders.course.homework.exercise import Exercise
    from teachbenders.course.paper.writers import writer_for
    from teachbenders.explain.renaming import renamed

    write = writer_for(out)
    exercise = Exercise(job)
    with notation_for(job.problem, asked):
        page, key = renamed(find_the_slip(exercise, stated(exercise), kind, seed))
    return {out: write(page), out.with_stem(f"{out.stem}-key"): write(key)}, exercise.floor_warning
