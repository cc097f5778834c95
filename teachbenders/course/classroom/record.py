"""The record of a class: who got which problem. It is the file class.json in the class's folder."""

import json
import re
from collections import Counter
from dataclasses import asdict, fields, replace
from pathlib import Path

from teachbenders.course.classroom.headings import GradeColumn
from teachbenders.course.classroom.roster import Roster
from teachbenders.course.classroom.students import (
    IDS,
    Student,
    file_stem,
    unused_stem,
    with_same_id,
    with_same_name,
)
from teachbenders.formats.json_values import parse_json
from teachbenders.formats.text import read_source
from teachbenders.model.errors import some

RECORD = "class.json"
_FORMAT = "teachbenders class"
# The version of the format. A record of any other is refused.
_VERSION = 1


def record_text(roster: Roster) -> str:
    """The record of these students, as JSON."""
    students = [
        {key: value for key, value in asdict(student).items() if value}
        for student in roster.students
    ]
    columns = [asdict(column) for column in roster.grade_columns]
    record = {"format": _FORMAT, "version": _VERSION, "students": students, "columns": columns}
    return json.dumps(record, indent=1, ensure_ascii=False) + "\n"


def read_record(folder: Path) -> Roster:
    """The class that is recorded in this folder. It is empty if there is no record."""
    if not (folder / RECORD).exists():
        return Roster()
    source = read_source(folder / RECORD)
    record = parse_json(source)
    if not isinstance(record, dict) or record.get("format") != _FORMAT:
        raise source.error("this is not the record of a class. Give it another name.")
    if record.get("version") != _VERSION:
        raise source.error(f"this teachbenders reads version {_VERSION}. Upgrade to open it.")
    try:
        students = [Student(**entry) for entry in record["students"]]
        columns = [GradeColumn(**entry) for entry in record["columns"]]
    except (TypeError, KeyError) as error:
        raise source.error(f"the record is damaged: {error}.") from None
    entries: list[Student | GradeColumn] = [*students, *columns]
    for entry in entries:
        for field in fields(entry):
            kind = int | float | None if field.name == "points" else field.type
            if not isinstance(getattr(entry, field.name), kind):  # type: ignore[arg-type]
                raise source.error(f"the record is damaged: a '{field.name}' has the wrong type.")
    stems = Counter(student.stem for student in students)
    for student in students:
        is_plain = re.fullmatch(r"[\w-]+", student.stem) and not re.search(
            r"[/\\]", student.problem
        )
        if not is_plain or stems[student.stem] > 1:
            raise source.error(f"the record is damaged: see the files of {student.name}.")
    return Roster(students, columns)


def enrol(recorded: Roster, roster: Roster) -> tuple[Roster, set[str]]:
    """The recorded class, brought up to date from a roster, and the stems of those it lists.

    Whoever is in the record stays there and keeps their files, wherever the roster now lists them.
    """
    notes = list(roster.notes)
    students = {student.stem: student for student in recorded.students}
    matches = _matches(recorded, roster)
    for listed in roster.students:
        if known := matches.get(listed.stem):
            students[known.stem] = known.updated(listed)
            if students[known.stem].later_name != known.later_name:
                notes.append(f"{known.name} is now listed as {listed.name}, and keeps their files.")
        else:
            stem = listed.stem
            if stem in students:
                stem = unused_stem(file_stem(listed.name), students)
            students[stem] = replace(listed, stem=stem)
    matched = {known.stem for known in matches.values()}
    gone = [student for student in recorded.students if student.stem not in matched]
    if gone:
        names = some([student.name for student in gone])
        notes.append(f"Not on this roster, but still in the record: {names}.")
    by_order = {
        listed.name
        for listed in roster.students
        if listed.ids
        and listed.stem in matches
        and not with_same_id(listed, recorded.students)
        and len(with_same_name(listed, recorded.students)) > 1
    }
    if by_order:
        notes.append(
            f"No ID in the record tells these namesakes apart: {some(sorted(by_order))}. They are "
            "taken in the roster's order, so check that it is the order in which they were set."
        )
    columns = roster.grade_columns or recorded.grade_columns
    on_roster = students.keys() - {student.stem for student in gone}
    return Roster(list(students.values()), columns, notes), on_roster


def _matches(recorded: Roster, roster: Roster) -> dict[str, Student]:
    """The recorded student for each stem of the roster: by an ID, or else by name and order."""
    uses = Counter(pair for student in roster.students for pair in student.ids.items())
    matches: dict[str, Student] = {}
    free = {student.stem: student for student in recorded.students}
    for listed in roster.students:
        own_ids = {
            field: getattr(listed, field)
            for field in IDS
            if uses[field, listed.ids.get(field, "")] == 1
        }
        known = with_same_id(Student(**own_ids), recorded.students)
        if known and known.stem in free:
            matches[listed.stem] = free.pop(known.stem)
    for listed in roster.students:
        if listed.stem not in matches:
            named = with_same_name(listed, list(free.values()))
            named.sort(key=lambda known: known.name != listed.name)
            if named:
                matches[listed.stem] = free.pop(named[0].stem)
    return matches
