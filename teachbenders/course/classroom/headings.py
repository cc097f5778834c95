"""What the columns of a roster hold, to judge by their headings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from teachbenders.formats.fields import plain_key

# The columns from which the stem of a student's files is made: one of whole names, or else those
# of the parts. A problem is drawn from its stem, so a change here would change a class's problems.
_STEM_NAMES = ("name", "student", "full_name", "student_name", "names", "students")
_STEM_PARTS = ("first_name", "first", "given_name", "last_name", "last", "surname", "family_name")

# The headings of each field, in lower case and with their letters alone. The first found is used.
_HEADINGS = {
    "name": "name student fullname studentname names students sortablename",
    "first_name": "firstname first givenname givennames firstnames forename vorname prénom nombre",
    "last_name": "lastname last surname familyname nachname nom nomdefamille apellidos apellido",
    "section": "section sections",
    "moodle_id": "identifier",
    "student_id": "sisuserid sid studentid idnumber studentnumber sisid matrikelnummer id",
    "login": "sisloginid username loginid login netid anmeldename",
    "email": "email emailaddress emailadresse adressedecourriel direccióndecorreo",
    "role": "role roles courserole",
}
# The heading of an assignment's column in each system's grade book.
_ASSIGNMENTS = {
    "canvas": re.compile(r"(?P<title>.+) \(\d+\)"),
    "moodle": re.compile(r"[^:]+: (?P<title>.+) \(Real\)"),
    "blackboard": re.compile(r"(?P<title>.+?) ?(\[[^\[\]]*\] ?)?\|\d+"),
}


@dataclass(frozen=True)
class GradeColumn:
    """An assignment's column in a system's grade book."""

    system: str  # canvas, moodle or blackboard
    heading: str
    title: str
    points: float | None = None  # what it is worth there, if the roster says
    has_grades: bool = False


def field_columns(headings: Sequence[str]) -> dict[str, int]:
    """The position of each field of a student that these headings have."""
    keys = [re.sub(r"[\W_]", "", heading.lower()) for heading in headings]
    columns = {}
    is_canvas = "id" in keys and "sisloginid" in keys
    if is_canvas or (keys[:2] == ["student", "id"] and "section" in keys):
        columns["canvas_id"] = keys.index("id")
        keys[keys.index("id")] = ""
    for field, known in _HEADINGS.items():
        if found := [keys.index(key) for key in known.split() if key in keys]:
            columns[field] = found[0]
    if {"name", "first_name"} <= columns.keys() and "last_name" not in columns:
        columns["last_name"] = columns.pop("name")  # as in 'Name, Vorname'
    return columns


def name_columns(columns: dict[str, int]) -> list[int]:
    """The column of whole names, or else those of their parts. Empty if there are neither."""
    if "name" in columns:
        return [columns["name"]]
    return [columns[field] for field in ("first_name", "last_name") if field in columns]


def stem_columns(headings: Sequence[str]) -> list[int]:
    """The columns that give the stem. If there are none, the name gives it."""
    keys = [plain_key(heading) for heading in headings]
    for key in _STEM_NAMES:
        if key in keys:
            return [keys.index(key)]
    return [keys.index(key) for key in _STEM_PARTS if key in keys]


def assignment_title(system: str, heading: str) -> str:
    """The title in the heading of an assignment's column. Empty if it is no such heading."""
    found = _ASSIGNMENTS[system].fullmatch(heading)
    if not found or "up to" in heading.partition("[")[2]:  # Blackboard's totals are 'up to 100'
        return ""
    return found["title"]
