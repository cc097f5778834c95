"""`teachbenders check`."""

import os
from functools import cache
from pathlib import Path
from typing import Annotated

import typer

from teachbenders.cli.options import READING, Given, with_options
from teachbenders.core.options import FLOOR
from teachbenders.model.errors import InputError


@with_options([*READING, FLOOR])
def check(
    given: Given,
    name: Annotated[
        str, typer.Argument(metavar="PROBLEM", help="A problem, or a roster's folder.")
    ],
    answers: Annotated[
        Path, typer.Argument(metavar="ANSWERS", help="A sheet, or a folder of them.")
    ],
    withhold: Annotated[
        bool, typer.Option("--withhold", help="Give hints, but no answers.")
    ] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.csv", help="Write a grade sheet.")
    ] = None,
    gradescope: Annotated[
        Path | None, typer.Option(metavar="results.json", help="Write one sheet's results.")
    ] = None,
) -> None:
    """Mark answer sheets, iteration by iteration."""
    from teachbenders.cli.output import show, warn
    from teachbenders.course.classroom import grade_book
    from teachbenders.course.homework import feedback
    from teachbenders.course.homework.exercise import Exercise
    from teachbenders.course.homework.sheet import Sheet
    from teachbenders.formats.files import refuse_overwriting, write_atomically
    from teachbenders.formats.locate import locate
    from teachbenders.runs.open import inputs_of, open_job

    @cache
    def exercise(problem: Path) -> tuple[str, Exercise]:
        opened = Exercise(open_job(problem, given))
        if opened.floor_warning:
            warn([opened.floor_warning])
        return problem.name, opened

    def exercise_for(path: Path, sheet: Sheet) -> tuple[str, Exercise]:
        return exercise(grade_book.problem_for(place, path, sheet) if place.is_dir() else place)

    place = locate(name)
    many = os.path.isdir(answers)
    if not place.is_dir():
        exercise(place)  # a fault in the problem is no student's fault
    if many and gradescope:
        raise InputError("--gradescope takes one answer sheet, not a folder.")
    paths = grade_book.sheets_in(answers) if many else [answers]
    results = [grade_book.grade(path, exercise_for) for path in paths]
    results = [result.withheld() if withhold else result for result in results]
    inputs = [*paths, *inputs_of(name, given), *(place / one.problem for one in results)]
    for path in filter(None, [out, gradescope]):
        refuse_overwriting(path, inputs)
    if out:
        write_atomically(out, grade_book.grades_csv(results))
    if gradescope:
        write_atomically(gradescope, feedback.gradescope(results[0]))
    if not many and results[0].error:
        raise InputError(results[0].error)
    show(grade_book.summary(results) if many else feedback.report(results[0]))
