"""The files of a download, gathered by the student who sent them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from teachbenders.course.classroom.download.senders import COPY_NUMBER, Sent
from teachbenders.course.classroom.students import (
    Student,
    with_same_id,
    with_same_name,
)

PROBLEM_SUFFIXES = (".mps", ".lp", ".json", ".csv", ".gz")
# Of a file with no known sender, these are the instructor's: problems, statements and results.
_NOT_HANDED_IN = (*PROBLEM_SUFFIXES, ".html", ".tex")


@dataclass
class Submission:
    """All that one person handed in."""

    sender: Student | None  # as the download has them; None for files under plain names
    student: Student | None  # of the class; None unless it is certain which
    doubt: str = ""  # why it is not
    files: list[Sent] = field(default_factory=list)


def submissions(sent: Sequence[Sent], students: Sequence[Student]) -> list[Submission]:
    """A submission for each sender, and one for each file that is nobody's."""
    senders = list(dict.fromkeys(one.sender for one in sent if one.sender))
    known = _identified(senders, students)
    stems = {student.stem: student for student in students}
    gathered: dict[object, Submission] = {}
    for one in sent:
        if one.sender:
            student, doubt = known[one.sender]
            key: object = student or tuple(one.sender.ids.items()) or one.sender
        elif one.file.suffix in _NOT_HANDED_IN:
            continue
        else:
            student = _named_in(one.file.parts, stems)
            doubt = "" if student else "The file's name is that of no student."
            key = student or one.file
        submission = gathered.setdefault(key, Submission(one.sender, student, doubt))
        submission.sender = submission.sender or one.sender
        submission.files.append(one)
    return list(gathered.values())


def _identified(
    senders: Sequence[Student], students: Sequence[Student]
) -> dict[Student, tuple[Student | None, str]]:
    """For each sender: the student, or else the reason why none is certain.

    An ID settles it. A name does only if one student has it, and no other sender could be them.
    """
    by_id = {sender: with_same_id(sender, students) for sender in senders}
    taken = set(by_id.values())
    free = [student for student in students if student not in taken]
    by_name = {sender: with_same_name(sender, free) for sender in senders if not by_id[sender]}
    known: dict[Student, tuple[Student | None, str]] = {}
    for sender in senders:
        named = by_name.get(sender, [])
        rivals = [other for other in by_name if other.ids != sender.ids and by_name[other] == named]
        if by_id[sender]:
            known[sender] = (by_id[sender], "")
        elif not named:
            known[sender] = (None, f"No student of the class is {described(sender)}.")
        elif len(named) > 1:
            stems = " or ".join(student.stem for student in named)
            known[sender] = (None, f"{described(sender)} may be {stems}.")
        elif rivals:
            doubt = (
                f"{described(sender)} and {described(rivals[0])} cannot both be {named[0].stem}."
            )
            known[sender] = (None, doubt)
        else:
            known[sender] = (named[0], "")
    return known


def described(sender: Student) -> str:
    """A sender's name, and their surest ID."""
    ids = (sender.canvas_id, sender.moodle_id, sender.student_id, sender.login, sender.email)
    surest = next(filter(None, ids), "")
    return f"{sender.name} ({surest})" if sender.name and surest else sender.name or surest


def _named_in(parts: Sequence[str], stems: dict[str, Student]) -> Student | None:
    """The student after whom a file, or a folder that it is in, is named: by stem, name or ID."""
    students = list(stems.values())
    for part in parts:
        whole = PurePosixPath(part).stem
        for name in (part, whole, COPY_NUMBER.sub("", whole)):
            if name in stems:
                return stems[name]
            named = with_same_name(Student(name), students)
            named += [one for one in students if name in (one.student_id, one.login, one.email)]
            if name and len(set(named)) == 1:
                return named[0]
    return None
