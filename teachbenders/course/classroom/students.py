"""A student, and how to tell that two mentions are of the same one."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from itertools import count

_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d")  # which Windows allows no file to be called
# The most characters of a student's name that go into a file's name.
_LONGEST_STEM = 50
# The fields that identify a student, the surest first.
IDS = ("canvas_id", "moodle_id", "student_id", "login", "email")


@dataclass(frozen=True)
class Student:
    """What a roster or a download says of one student. What it does not say is empty."""

    name: str = ""
    stem: str = ""  # of the names of their files
    problem: str = ""  # the name of their problem's file
    sheet_version: int | None = None  # of the answer sheet that they were set
    later_name: str = ""  # on a later roster, if it differs
    first_name: str = ""
    last_name: str = ""
    section: str = ""
    canvas_id: str = ""
    moodle_id: str = ""  # the participant's number, which is new for each assignment
    student_id: str = ""  # the institution's
    login: str = ""
    email: str = ""

    @cached_property
    def spellings(self) -> set[str]:
        """The name's letters, run together, starting from each of its words in turn.

        So 'Ada Tarvik', 'Tarvik, Ada' and Canvas's 'tarvikada' have a spelling in common.
        """
        found = set()
        for name in (self.name, self.later_name):
            words = re.findall(r"[^\W_]+", _bare(name))
            found |= {"".join(words[k:] + words[:k]) for k in range(len(words))}
        return found

    @cached_property
    def ids(self) -> dict[str, str]:
        """The IDs in a form to compare. A spreadsheet may have dropped their leading zeros."""
        given = {field: getattr(self, field) for field in IDS}
        if "@" in self.login and not self.email:
            given["email"] = self.login
        return {field: text.casefold().lstrip("0") or "0" for field, text in given.items() if text}

    def updated(self, later: "Student") -> "Student":
        """This student, with the details of a later mention. The name and the files stay."""
        details = {field: value for field, value in asdict(later).items() if value}
        for field in ("name", "stem", "problem", "sheet_version"):
            if getattr(self, field):
                details.pop(field, None)
        if later.name and not later.spellings & self.spellings:
            details["later_name"] = later.name
        return replace(self, **details)


def with_same_id(wanted: Student, students: Sequence[Student]) -> Student | None:
    """The only student who has one of these IDs, if no surer ID says otherwise."""
    for k, field in enumerate(IDS):
        if field in wanted.ids:
            found = [one for one in students if one.ids.get(field) == wanted.ids[field]]
            if len(found) == 1 and not _differ(wanted, found[0], IDS[:k]):
                return found[0]
    return None


def with_same_name(wanted: Student, students: Sequence[Student]) -> list[Student]:
    """The students who have this name, and no ID that says that they are someone else."""
    named = [one for one in students if one.spellings & wanted.spellings]
    return [one for one in named if not _differ(wanted, one, IDS)]


def _differ(one: Student, other: Student, fields: Sequence[str]) -> bool:
    shared = (one.ids.keys() & other.ids.keys() & set(fields)) - {"moodle_id"}
    if one.email == "" or other.email == "":  # a login that looks like an address may not be one
        shared -= {"email"}
    return any(one.ids[field] != other.ids[field] for field in shared)


def _bare(name: str) -> str:
    """In lower case, and without accents."""
    letters = unicodedata.normalize("NFKD", name)
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).lower()


def file_stem(name: str) -> str:
    """Only letters, digits and hyphens, so that no name can be a path."""
    stem = re.sub(r"[\W_]+", "-", _bare(name))[:_LONGEST_STEM].strip("-") or "student"
    return f"{stem}-" if _DEVICES.fullmatch(stem) else stem


def unused_stem(stem: str, taken: Collection[str]) -> str:
    """The stem, with -2, -3 and so on if an earlier student has it."""
    if stem not in taken:
        return stem
    return next(f"{stem}-{k}" for k in count(2) if f"{stem}-{k}" not in taken)
