"""The files that `check` writes."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from teachbenders.course.classroom.grade_book import grades_csv
from teachbenders.course.classroom.headings import GradeColumn
from teachbenders.course.classroom.pages import feedback_pages, summary_page
from teachbenders.course.classroom.results import Result
from teachbenders.course.classroom.uploads import upload
from teachbenders.course.homework.feedback import gradescope
from teachbenders.course.paper.html import html
from teachbenders.formats.files import refuse_overwriting, refuse_unwritable, write_atomically
from teachbenders.model.errors import InputError


@dataclass(frozen=True)
class Outputs:
    """Where each goes; None for one that is not wanted."""

    grades: Path | None
    gradescope: Path | None
    summary: Path | None
    feedback: Path | None  # a folder
    uploads: Mapping[GradeColumn, Path]

    def refuse_mistakes(self, inputs: Sequence[Path]) -> None:
        """Raise an InputError for a name that will not do, before any time goes into marking."""
        paths = [self.grades, self.gradescope, self.summary, *self.uploads.values()]
        taken = {os.path.realpath(self.feedback)} if self.feedback else set()
        for path in filter(None, paths):
            refuse_overwriting(path, inputs)
            if not self.feedback or path.parent != self.feedback:  # which is yet to be made
                refuse_unwritable(path)
            if os.path.realpath(path) in taken:
                raise InputError("two of the outputs have this name.", file=str(path))
            taken.add(os.path.realpath(path))
        if self.summary and self.summary.suffix.lower() not in (".html", ".htm"):
            raise InputError("the summary is a web page. End it in .html.", file=str(self.summary))
        if self.feedback and os.path.exists(self.feedback) and not os.path.isdir(self.feedback):
            raise InputError("--feedback takes a folder.", file=str(self.feedback))

    def write(self, results: Sequence[Result], points: float, inputs: Sequence[Path]) -> list[str]:
        """Write them all, and return what to tell the user."""
        files = {}
        said = []
        if self.grades:
            files[self.grades] = grades_csv(results)
        if self.gradescope:
            files[self.gradescope] = gradescope(results[0].for_student)
        for column, path in self.uploads.items():
            made = upload(results, column, points)
            files[path] = made.text
            said.append(f"Wrote {path}: {made.advice}")
        if self.summary:
            files[self.summary] = html(summary_page(results))
            said.append(f"Wrote the summary to {self.summary}.")
        if self.feedback:
            pages = feedback_pages(results)
            for name, page in pages.items():
                path = self.feedback / name
                real_name = os.path.basename(os.path.realpath(path))
                refuse_overwriting(path, [other for other in inputs if other.name == real_name])
                files[path] = html(page)
            _make_folder(self.feedback)
            said.append(f"Wrote {len(pages)} feedback files to {self.feedback}.")
        for path, text in files.items():
            write_atomically(path, text)
        return said


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot write there: {error.strerror}.", file=str(folder)) from None
