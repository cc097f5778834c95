"""What `check` and `autograder` share: the options for marking, and the opening of a class."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from teachbenders.cli.options import Given
from teachbenders.model.errors import InputError

if TYPE_CHECKING:
    from teachbenders.course.classroom.problem_set import ProblemSet
    from teachbenders.course.homework.scheme import Scheme

_MARKING = "Marking"
_ROSTER = "A class's roster"
_LEAST_POINTS = 1.0  # that a sheet may be worth, so that a score to two decimals still says much
_MOST_POINTS = 10_000.0

Problems = Annotated[str, typer.Argument(metavar="PROBLEM", help="A problem, or a class's folder.")]
Points = Annotated[
    float | None,
    typer.Option(
        metavar="N", help="What a sheet is worth; 100 unless set.", rich_help_panel=_MARKING
    ),
]
Weights = Annotated[
    str | None,
    typer.Option(metavar="cut=2,...", help="The weights of the answers.", rich_help_panel=_MARKING),
]
SheetVersion = Annotated[
    int | None,
    typer.Option(
        metavar="V",
        min=1,
        help="The version of the sheets that were set.",
        rich_help_panel=_MARKING,
    ),
]
RosterFile = Annotated[
    Path | None,
    typer.Option(
        metavar="NAMES.csv",
        help="The students' IDs, if the folder has no record of them.",
        rich_help_panel=_ROSTER,
    ),
]
Encoding = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The roster's, if not UTF-8.", rich_help_panel=_ROSTER),
]


def scheme_of(points: float | None, weights: str | None, version: int | None) -> "Scheme":
    """The marking scheme that the options ask for. Raises InputError."""
    from teachbenders.course.homework.mark import FULL_MARKS
    from teachbenders.course.homework.scheme import Scheme, read_weights
    from teachbenders.course.homework.sheet import VERSION

    if points is not None and not _LEAST_POINTS <= points <= _MOST_POINTS:
        raise InputError(f"--points is a number from {_LEAST_POINTS:g} to {_MOST_POINTS:,g}.")
    if version is not None and version > VERSION:
        raise InputError(f"--sheet-version is at most {VERSION}.")
    return Scheme(points or FULL_MARKS, read_weights(weights) if weights else {}, version)


def problems_of(name: str, given: Given, roster: Path | None, encoding: str | None) -> "ProblemSet":
    """The problems that the user names, with their students. Raises InputError."""
    from teachbenders.course.classroom.problem_set import ProblemSet
    from teachbenders.course.classroom.roster import read_roster
    from teachbenders.formats.locate import locate

    if encoding and not roster:
        raise InputError("--encoding goes with --roster.")
    return ProblemSet(locate(name), given, read_roster(roster, encoding) if roster else None)
