"""`teachbenders generate`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from teachbenders.cli.options import (
    GENERATING,
    HOMEWORK,
    Given,
    SheetVersion,
    SlipKind,
    with_options,
)
from teachbenders.runs.option_table import generated_names


def _for_homework(metavar: str, help: str, **limits: Any) -> Any:
    return typer.Option(metavar=metavar, help=help, rich_help_panel=HOMEWORK, **limits)


@with_options(GENERATING)
def generate(
    given: Given,
    kind: Annotated[
        str,
        typer.Argument(metavar="KIND", help=f"{', '.join(generated_names())}, transport."),
    ],
    out: Annotated[
        Path, typer.Option(metavar="FILE", help=".json, .csv, .npz or .mps; or a roster's folder.")
    ],
    seed: Annotated[int, typer.Option(metavar="S", min=0, max=2**32 - 1)] = 1,
    roster: Annotated[Path | None, _for_homework("NAMES.csv", "Homework for each student.")] = None,
    level: Annotated[
        int | None, _for_homework("L", "The same number of iterations for all.", min=1, max=3)
    ] = None,
    topic: Annotated[
        str | None, _for_homework("CUTS", "optimality, or feasibility to need such a cut too.")
    ] = None,
    statement: Annotated[
        Path | None, _for_homework("FILE", "Also write it in words: .html, .md or .tex.")
    ] = None,
    slip: SlipKind = None,
    sheet_version: SheetVersion = None,
    encoding: Annotated[str | None, _for_homework("NAME", "The roster's, such as cp1250.")] = None,
) -> None:
    """Make a random problem; for ufl, cfl or transport with no sizes, one to do by hand."""
    from teachbenders.course.classroom.generating import HomeworkFlags, generate_files

    flags = HomeworkFlags(roster, level, topic, statement, slip, sheet_version, encoding)
    sizes = {name: value for name, value in given.items() if value is not None}
    print(generate_files(kind, seed, out, flags, sizes))
