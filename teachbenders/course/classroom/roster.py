"""The students on a roster."""

import re
import unicodedata

from teachbenders.formats.fields import plain_key
from teachbenders.formats.table import read_table
from teachbenders.formats.text import Source

# The headings of a column of whole names, and of columns that each hold a part of a name.
_NAME_HEADINGS = ("name", "student", "full_name", "student_name", "names", "students")
_PART_HEADINGS = (
    "first_name",
    "first",
    "given_name",
    "last_name",
    "last",
    "surname",
    "family_name",
)
_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d")  # which Windows allows no file to be called
# A longer roster is refused.
_MOST_STUDENTS = 5000
# The headings are looked for in this many rows, as a title may come before them.
_HEADING_ROWS = 10
# The most characters of a student's name that go into a file's name.
_LONGEST_STEM = 50


def read_roster(source: Source) -> list[str]:
    """The names under a heading such as 'name', or 'first' and 'last'; else the first column."""
    rows, _ = read_table(source)
    columns = [0]
    for k, row in enumerate(rows[:_HEADING_ROWS]):
        keys = [plain_key(cell) for cell in row.cells]
        if name_columns := _name_columns(keys):
            columns = name_columns
            rows = rows[k + 1 :]
            if len(keys) == 1:  # so a comma is part of the name
                rows = [type(row)(row.line, [", ".join(row.cells)]) for row in rows]
            break
    else:
        if rows and len(rows[0].cells) > 1:
            raise source.error("with several columns, head the one for names 'name'.", rows[0].line)
    names = []
    for row in rows:
        name = " ".join(" ".join(row.cells[j] for j in columns if j < len(row.cells)).split())
        if not any(map(str.isalnum, name)):
            raise source.error("this row has no name.", row.line)
        names.append(unicodedata.normalize("NFC", name))
    if not 0 < len(names) <= _MOST_STUDENTS:
        raise source.error(
            f"a roster has from 1 to {_MOST_STUDENTS:,} names; this has {len(names):,}."
        )
    return names


def _name_columns(headings: list[str]) -> list[int]:
    """The column of whole names, or else those of their parts. Empty if there are neither."""
    for heading in _NAME_HEADINGS:
        if heading in headings:
            return [headings.index(heading)]
    return [headings.index(heading) for heading in _PART_HEADINGS if heading in headings]


def file_stem(name: str) -> str:
    """Only letters, digits and hyphens, so that no name can be a path."""
    bare = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    stem = re.sub(r"[\W_]+", "-", bare.lower())[:_LONGEST_STEM].strip("-") or "student"
    return f"{stem}-" if _DEVICES.fullmatch(stem) else stem
