"""The zip file of an autograder: its two scripts, its settings, the problems, and teachbenders."""

import io
import json
import os
import stat
from collections.abc import Iterator, Mapping
from dataclasses import asdict, replace
from importlib import metadata
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from teachbenders.course.classroom.problem_set import ProblemSet
from teachbenders.course.classroom.record import RECORD, record_text
from teachbenders.course.classroom.roster import Roster
from teachbenders.course.homework.scheme import Scheme
from teachbenders.formats.bundled import shipped_folder
from teachbenders.model.errors import InputError
from teachbenders.runs.option_table import option_table

SETTINGS = "settings.json"
_SCRIPTS = ("setup.sh", "run_autograder")
_HERE = Path(__file__).parent
_PACKAGE = _HERE.parents[2]
_UNIX = 3  # the system that a zip file's entry must name, for its permissions to count


def autograder_zip(problems: ProblemSet, scheme: Scheme, show_answers: bool) -> bytes:
    """The contents of the zip file. Raises InputError if a problem cannot be set."""
    # A checkout on Windows may have given the scripts line ends that bash does not take.
    files = {name: (_HERE / name).read_bytes().replace(b"\r\n", b"\n") for name in _SCRIPTS}
    requirements = [
        line for line in metadata.requires("teachbenders") or [] if "extra ==" not in line
    ]
    files["requirements.txt"] = "\n".join([*requirements, ""]).encode()
    place = f"class/{problems.folder.name}" if problems.is_shared else "class/students"
    files |= _problem_files(problems, place)
    given = _with_files_copied(problems.given, files)
    settings = {"problems": place, "options": given, "scheme": asdict(scheme)}
    files[SETTINGS] = json.dumps({**settings, "show_answers": show_answers}, indent=1).encode()
    files |= _package_files()

    stream = io.BytesIO()
    with ZipFile(stream, "w") as archive:
        for name, content in files.items():
            entry = ZipInfo(name)
            entry.create_system = _UNIX
            entry.external_attr = (stat.S_IFREG | (0o755 if name in _SCRIPTS else 0o644)) << 16
            archive.writestr(entry, content, ZIP_DEFLATED)
    return stream.getvalue()


def _problem_files(problems: ProblemSet, place: str) -> dict[str, bytes]:
    """The problems, and for a class, no more of its record than tells whose each is."""
    if problems.is_shared:
        return {place: problems.folder.read_bytes()}
    if not problems.students:
        raise InputError("there is no problem in this folder.", file=str(problems.folder))
    files = {}
    for student in problems.students:
        problems.exercise_of(student)
        files[f"{place}/{student.problem}"] = (problems.folder / student.problem).read_bytes()
    students = [replace(one, canvas_id="", moodle_id="", section="") for one in problems.students]
    return {**files, f"class/{RECORD}": record_text(Roster(students)).encode()}


def _with_files_copied(given: Mapping[str, Any], files: dict[str, bytes]) -> dict[str, Any]:
    """The options for reading the problem. A file that one names is added to `files`."""
    options = {name: value for name, value in given.items() if value is not None}
    for name, value in options.items():
        if option_table()[name].values.may_name_a_file:
            path = Path(os.path.expanduser(value))
            if os.path.isfile(path):
                options[name] = f"options/{name}/{path.name}"
                files[options[name]] = path.read_bytes()
    return options


def _package_files() -> Iterator[tuple[str, bytes]]:
    """teachbenders as a wheel lays it out, whether it runs from one or from a checkout."""
    folders = {"teachbenders": _PACKAGE, "teachbenders/problems": shipped_folder("problems")}
    for name, folder in folders.items():
        for path in sorted(folder.rglob("*")):
            if path.is_file() and "__pycache__" not in path.parts:
                yield f"{name}/{path.relative_to(folder).as_posix()}", path.read_bytes()
