"""`teachbenders check`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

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


def _for_grade_book(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="Into a grade book")


@with_options([*READING, FLOOR])
def check(
    given: Given,
    name: Problems,
    answers: Annotated[
        Path, typer.Argument(metavar="ANSWERS", help="A sheet, or a folder or zip file of them.")
    ],
    withhold: Annotated[
        bool, typer.Option("--withhold", help="Give hints, but no answers.")
    ] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.csv", help="Write a grade sheet.")
    ] = None,
    feedback: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Write a page for each student.")
    ] = None,
    summary: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Write a page of the commonest slips.")
    ] = None,
    canvas: Annotated[Path | None, _for_grade_book("FILE.csv", "Write Canvas's import.")] = None,
    moodle: Annotated[Path | None, _for_grade_book("FILE.csv", "Write Moodle's import.")] = None,
    blackboard: Annotated[
        Path | None, _for_grade_book("FILE.csv", "Write Blackboard's import.")
    ] = None,
    column: Annotated[str | None, _for_grade_book("TITLE", "The homework's column.")] = None,
    gradescope: Annotated[
        Path | None, _for_grade_book("results.json", "Write one sheet's results.")
    ] = None,
    points: Points = None,
    weights: Weights = None,
    sheet_version: SheetVersion = None,
    roster: RosterFile = None,
    encoding: Encoding = None,
) -> None:
    """Mark answer sheets, iteration by iteration."""
    from teachbenders.cli.output import show, warn
    from teachbenders.course.classroom.checking import check_submission, missing
    from teachbenders.course.classroom.download.files import is_download
    from teachbenders.course.classroom.download.reading import read_download
    from teachbenders.course.classroom.grade_book import overview
    from teachbenders.course.classroom.outputs import Outputs
    from teachbenders.course.classroom.uploads import grade_column
    from teachbenders.course.homework.feedback import report
    from teachbenders.explain.document import Line
    from teachbenders.runs.open import inputs_of

    scheme = scheme_of(points, weights, sheet_version)
    problems = problems_of(name, given, roster, encoding)
    many = is_download(answers)
    if many and gradescope:
        raise InputError(
            "--gradescope takes one answer sheet, not a folder. For a class, use "
            "'teachbenders autograder'."
        )
    systems = {"canvas": canvas, "moodle": moodle, "blackboard": blackboard}
    uploads = {
        grade_column(system, problems.grade_columns, column): path
        for system, path in systems.items()
        if path
    }
    if column and not uploads:
        raise InputError("--column goes with --canvas, --moodle or --blackboard.")
    submissions = read_download(answers, problems.students)
    sent = {one.file.path for submission in submissions for one in submission.files}
    inputs = [answers, *sent, *inputs_of(name, given), *problems.inputs(), *filter(None, [roster])]
    outputs = Outputs(out, gradescope, summary, feedback, uploads)
    outputs.refuse_mistakes(inputs)

    results = [check_submission(problems, submission, scheme) for submission in submissions]
    if withhold:
        results = [replace(result, grade=result.grade.withheld()) for result in results]
    absent = missing(problems, results, scheme) if many else []
    warn(problems.warnings)
    # Without a roster or a system's download, the folder's other problems may be nobody's.
    is_class = problems.has_roster or any(submission.sender for submission in submissions)
    written = outputs.write([*results, *absent] if is_class else results, scheme.points, inputs)
    if many:
        show([*overview([*results, *absent]), *map(Line, written)])
        return
    (result,) = results
    if result.grade.error:
        raise InputError(result.grade.error)
    cautions = filter(None, [result.flag, result.stranger])
    show([*report(result.for_student), *(Line(f"! {text}", "bad") for text in cautions)])
    show([Line(text) for text in written])
