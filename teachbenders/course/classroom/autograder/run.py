"""What the autograder does on Gradescope. It runs in the folder into which its zip was unpacked.

What is printed here is shown to the instructor alone.
"""

import json
import sys
from dataclasses import replace
from pathlib import Path

from teachbenders.course.classroom.autograder.build import SETTINGS
from teachbenders.course.classroom.checking import check_submission
from teachbenders.course.classroom.download.files import files_in
from teachbenders.course.classroom.download.senders import Sent
from teachbenders.course.classroom.download.submissions import Submission, submissions
from teachbenders.course.classroom.problem_set import ProblemSet
from teachbenders.course.classroom.students import Student
from teachbenders.course.homework.feedback import gradescope
from teachbenders.course.homework.grade import Grade, grade_sheet
from teachbenders.course.homework.read_sheet import read_sheet
from teachbenders.course.homework.scheme import Scheme
from teachbenders.formats.files import write_atomically
from teachbenders.formats.text import Source
from teachbenders.model.errors import InputError


def main(root: Path, is_self_test: bool) -> None:
    """Mark the submission under `root`, and write its results."""
    settings = json.loads(Path(SETTINGS).read_text("utf-8"))
    problems = ProblemSet(Path(settings["problems"]), settings["options"])
    scheme = Scheme(**settings["scheme"])
    if is_self_test:
        _self_test(problems, scheme)
        return
    try:
        grade = _grade(root, problems, scheme)
    except InputError as error:
        grade = Grade("", error=str(error), points=scheme.points)
    if not settings["show_answers"]:
        grade = grade.withheld()
    write_atomically(root / "results" / "results.json", gradescope(grade))


def _grade(root: Path, problems: ProblemSet, scheme: Scheme) -> Grade:
    files = [Sent(file) for file in files_in(root / "submission")]
    if not files:
        raise InputError("No file was handed in. Upload your answer sheet: .txt, .docx or .rtf.")
    submission = Submission(None, None, files=files)
    if not problems.is_shared:
        sender = _sender(root / "submission_metadata.json")
        (submission,) = submissions(
            [replace(one, sender=sender) for one in files], problems.students
        )
        if submission.student is None:
            print(submission.doubt)
            raise InputError(
                f"It is not certain which problem was set for {sender.name} ({sender.email}), so "
                "this is not your mark. Tell your instructor."
            )
    result = check_submission(problems, submission, scheme)
    print(f"{', '.join(result.statuses)}: {result.notes}")
    return result.for_student


def _sender(metadata: Path) -> Student:
    """Who handed it in, on Gradescope's word."""
    users = json.loads(metadata.read_text("utf-8"))["users"]
    if not users:  # as when the instructor tries the autograder
        raise InputError("Each student has their own problem, so upload this for one of them.")
    if len(users) > 1:
        raise InputError("Each student has their own problem, so hand this in alone.")
    name, number, email = (str(users[0].get(key) or "") for key in ("name", "sid", "email"))
    return Student(name, student_id=number, email=email)


def _self_test(problems: ProblemSet, scheme: Scheme) -> None:
    """Exit with an error unless a key earns full marks with the libraries that are installed."""
    problem = next(iter(problems.files))
    exercise = problems.exercise(problem)
    key = read_sheet(Source("key", exercise.sheet(problem, blank=False)))
    grade = grade_sheet(exercise, key, replace(scheme, version=None), "key", problem)
    report = f"The key of {problem} earns {grade.score:g} of {scheme.points:g}."
    if grade.score != round(scheme.points, 2):
        sys.exit(report)
    print(report)


if __name__ == "__main__":
    main(Path(sys.argv[1]), "--self-test" in sys.argv)
