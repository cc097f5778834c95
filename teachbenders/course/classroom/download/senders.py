"""Who sent each file of a download, as its system tells by the names of the files.

Canvas      tarvikada_LATE_5001_67890_sheet.txt: the name, the user's ID and the file's ID
Moodle      Ada Tarvik_701_assignsubmission_file_/sheet.txt: the name and the participant's ID
Blackboard  Homework_atarvik_attempt_2026-03-01-14-05-09_sheet.txt, and a receipt beside it
Gradescope  submission_123/sheet.txt, and submission_metadata.yml, which says whose that is
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

from teachbenders.course.classroom.download.files import File
from teachbenders.course.classroom.students import Student
from teachbenders.formats.text import source_of
from teachbenders.model.errors import InputError

_CANVAS = re.compile(
    r"(?P<name>.*?)(?P<late>(?:^|[_-])(?:LATE|late))?(?:^|_)(?P<id>\d+)_"
    r"(?:(?P<upload>\d+)_.+|(?P<typed>text\.html)|link\.html)"
)
_CANVAS_ANONYMOUS = re.compile(r"(LATE_)?(?P<name>anon_[0-9A-Za-z]{5})_.+")
# A smaller number in a name like hw_3_2026_ada.txt is taken for a Canvas ID only if it is known.
_FEWEST_ID_DIGITS = 3
_MOODLE = re.compile(r"(?P<name>.*)_(?P<id>\d+)_assignsubmission_(?P<kind>[a-z]+)(_.*)?")
_BLACKBOARD = re.compile(r"(?P<start>.+)_attempt_(?P<time>\d{4}(-\d\d){5})(?P<rest>\.txt|_.+)")
_RECEIPT_NAME = re.compile(r"[^:\n]+: *(?P<name>.*) \((?P<login>[^()\n]+)\) *\n")
# What a system adds to the name of a second copy: sheet-1, sheet (2).
COPY_NUMBER = re.compile(r"(?:-| ?\()(\d{1,2})\)?$")
_GRADESCOPE = "submission_metadata.yml"
_MOST_LIST_BYTES = 100 * 2**20  # of that file, which holds the results of every attempt
_MOST_RECEIPT_BYTES = 2**20


@dataclass(frozen=True)
class Sent:
    """A file, and what the download says about it."""

    file: File
    sender: Student | None = None  # None if the download does not say
    attempt: str = ""  # when its submission was made, as text that sorts
    upload: int = 0  # its place in the order of uploads
    is_late: bool = False
    form: str = "file"  # or "typed" for a page with text typed online, or Blackboard's "receipt"


def with_senders(files: Sequence[File], students: Sequence[Student]) -> list[Sent]:
    """Each file with its sender. The students only help to tell where an ID stands in a name."""
    lists = [file for file in files if file.parts[-1] == _GRADESCOPE]
    outermost = min((len(file.parts) for file in lists), default=0)  # any other is a student's
    lists = [file for file in lists if len(file.parts) == outermost]
    lists = [file for file in lists if _by_name(file, students).sender is None]
    folders: dict[tuple[str, ...], list[Sent]] = {}
    for listing in lists:
        for folder, entry in _gradescope_entries(listing):
            folders.setdefault((*listing.parts[:-1], folder), []).append(entry)
    sent = []
    for file in files:
        if entries := folders.get(file.parts[:outermost]):
            sent += [replace(entry, file=file) for entry in entries]
        elif file not in lists:
            sent.append(_by_name(file, students))
    return _with_receipts(_without_lookalikes(sent))


def _without_lookalikes(sent: Sequence[Sent]) -> list[Sent]:
    """Each upload has its own ID, so hw_2026_3_ada.txt and hw_2026_3_bo.txt are not Canvas's."""
    names = defaultdict(set)
    for one in sent:
        if one.upload:
            name = next(part for part in one.file.parts if _CANVAS.fullmatch(part))
            names[one.sender, one.upload].add(COPY_NUMBER.sub("", PurePosixPath(name).stem))
    return [Sent(one.file) if len(names[one.sender, one.upload]) > 1 else one for one in sent]


def _by_name(file: File, students: Sequence[Student]) -> Sent:
    """The outermost name that fits counts, since a student chooses the names inside it."""
    for part in file.parts:
        if found := _MOODLE.fullmatch(part):
            form = "typed" if found["kind"] == "onlinetext" and file.suffix == ".html" else "file"
            sent = Sent(file, Student(found["name"], moodle_id=found["id"]), form=form)
        elif found := _BLACKBOARD.fullmatch(part):
            sender = Student(login=_login(found["start"], students))
            form = "receipt" if found["rest"] == ".txt" else "file"
            sent = Sent(file, sender, attempt=found["time"], form=form)
        else:
            sent = Sent(file)
        # Canvas's mark comes first in a name, so one of the others after it is the student's own.
        if canvas := _canvas(file, part, students):
            ids = [student.canvas_id for student in students]
            if sent.sender is None or (canvas.sender and canvas.sender.canvas_id in ids):
                return canvas
        if sent.sender:
            return sent
    return Sent(file)


def _canvas(file: File, part: str, students: Sequence[Student]) -> Sent | None:
    if found := _CANVAS_ANONYMOUS.fullmatch(part):
        return Sent(file, Student(found["name"]))
    found = _CANVAS.fullmatch(part)
    if not found:
        return None
    is_known = any(student.canvas_id == found["id"] for student in students)
    if len(found["id"]) < _FEWEST_ID_DIGITS and not is_known:
        return None
    return Sent(
        file,
        Student(found["name"], canvas_id=found["id"]),
        upload=int(found["upload"] or 0),
        is_late=bool(found["late"]),
        form="typed" if found["typed"] else "file",
    )


def _login(start: str, students: Sequence[Student]) -> str:
    """The end of 'title_login'. Either may have underscores, so a known login is tried first."""
    known = [one.login for one in students if start.lower().endswith(f"_{one.login.lower()}")]
    return max(known, key=len, default="") or start.rpartition("_")[2]


def receipt_text(file: File) -> str:
    """The text of Blackboard's receipt for an attempt. Empty if it cannot be read."""
    try:
        return source_of(file.read(_MOST_RECEIPT_BYTES), file.where).text
    except InputError:
        return ""


def _with_receipts(sent: Sequence[Sent]) -> list[Sent]:
    """A Blackboard receipt starts 'Name: Ada Tarvik (atarvik)', which settles who sent the rest."""
    senders = {}
    for one in sent:
        if one.form == "receipt" and (found := _RECEIPT_NAME.match(receipt_text(one.file))):
            start = one.file.label.rpartition("_attempt_")[0]
            if start.lower().endswith(f"_{found['login'].lower()}"):
                senders[start] = Student(found["name"], login=found["login"])
    return [
        replace(one, sender=senders.get(one.file.label.partition("_attempt_")[0], one.sender))
        for one in sent
    ]


def _gradescope_entries(listing: File) -> Iterator[tuple[str, Sent]]:
    """The folder of each submission, with each of its senders."""
    import yaml

    text = source_of(listing.read(_MOST_LIST_BYTES), listing.where).text
    try:
        # This loader builds nothing but text, lists and tables, so an ID keeps its leading zeros.
        for folder, entry in yaml.load(text, yaml.BaseLoader).items():
            for person in entry.get(":submitters") or []:
                name, number, email = (person.get(key, "") for key in (":name", ":sid", ":email"))
                sender = Student(name.strip(), student_id=number.strip(), email=email.strip())
                yield folder, Sent(listing, sender, attempt=entry.get(":created_at", "").strip())
    except (yaml.YAMLError, AttributeError, TypeError, RecursionError):
        cause = "this list of Gradescope's is damaged. Export the submissions again."
        raise InputError(cause, file=listing.where) from None
