"""`teachbenders generate`."""

from pathlib import Path
from typing import Annotated

import typer

from teachbenders.cli.options import GENERATING, Given, with_options
from teachbenders.runs.option_table import generated_names


@with_options(GENERATING)
def generate(
    given: Given,
    kind: Annotated[
        str,
        typer.Argument(metavar="KIND", help=f"{', '.join(generated_names())}."),
    ],
    out: Annotated[
        Path, typer.Option(metavar="FILE", help=".json, .csv, .npz or .mps; or a roster's folder.")
    ],
    seed: Annotated[int, typer.Option(metavar="S", min=0, max=2**32 - 1)] = 1,
    roster: Annotated[
        Path | None, typer.Option(metavar="NAMES.csv", help="Homework for each student.")
    ] = None,
) -> None:
    """Make a random problem; for ufl or cfl with no sizes, one that can be done by hand."""
    from teachbenders.course.classroom.generating import generate_files

    sizes = {name: value for name, value in given.items() if value is not None}
    print(generate_files(kind, seed, out, roster, sizes))
