"""From what the user names, a sheet, a folder or a zip file, to what each person handed in."""

from pathlib import Path

from teachbenders.course.classroom.download.files import files_in, is_download, single_file
from teachbenders.course.classroom.download.senders import with_senders
from teachbenders.course.classroom.download.submissions import Submission, submissions
from teachbenders.course.classroom.students import Student
from teachbenders.model.errors import InputError


def read_download(place: Path, students: list[Student]) -> list[Submission]:
    """The submissions, in the order of their files. Raises InputError if there are none."""
    if not is_download(place):
        sent = with_senders([single_file(place)], students)
        return submissions(sent, students) or [Submission(None, None, files=sent)]
    files = files_in(place)
    # A class's own folder may be among them, and its keys are nobody's answers.
    keys = {(*file.parts[:-2], "keys") for file in files if file.parts[-2:-1] == ("students",)}
    files = [file for file in files if file.parts[:-1] not in keys]
    found = submissions(with_senders(files, students), students)
    if not found:
        kind = "folder" if place.is_dir() else "zip file"
        raise InputError(f"there is no answer sheet in this {kind}.", file=str(place))
    return found
