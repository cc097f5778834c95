"""`teachbenders autograder`."""

from pathlib import Path
from typing import Annotated

import typer

from teachbenders.cli.marking import (
    Encoding,
    Points,
    Problems,
    RosterFile,
    SheetVersion,
    Weights,
    problems_of,
    scheme_of,
)
from teachbenders.cli.options import READING, Given, with_options
from teachbenders.core.options import FLOOR
from teachbenders.model.errors import InputError


@with_options([*READING, FLOOR])
def autograder(
    given: Given,
    name: Problems,
    out: Annotated[Path, typer.Option(metavar="FILE.zip", help="The file to upload.")] = Path(
        "autograder.zip"
    ),
    show_answers: Annotated[
        bool, typer.Option("--show-answers", help="Give the right answers, and not only hints.")
    ] = False,
    points: Points = None,
    weights: Weights = None,
    sheet_version: SheetVersion = None,
    roster: RosterFile = None,
    encoding: Encoding = None,
) -> None:
    """Build a Gradescope autograder, for one problem or a whole class."""
    from teachbenders.cli.output import warn
    from teachbenders.course.classroom.autograder.build import autograder_zip
    from teachbenders.formats.files import refuse_overwriting, write_atomically
    from teachbenders.runs.open import inputs_of

    if out.suffix.lower() != ".zip":
        raise InputError("Gradescope takes a zip file. End its name in .zip.", file=str(out))
    scheme = scheme_of(points, weights, sheet_version)
    problems = problems_of(name, given, roster, encoding)
    refuse_overwriting(out, [*inputs_of(name, given), *problems.inputs(), roster])
    write_atomically(out, autograder_zip(problems, scheme, show_answers))
    warn(problems.warnings)
    if not problems.is_shared and not any(student.ids for student in problems.students):
        warn(["Students will be known by their names alone. Gradescope's --roster adds their IDs."])
    if scheme.version is None and not any(student.sheet_version for student in problems.students):
        warn(["Each sheet will be marked as the version that it says it is. See --sheet-version."])
    print(
        f"Wrote {out}. Upload it to a programming assignment on Gradescope, and set the "
        f"autograder's points to {scheme.points:g}."
    )
