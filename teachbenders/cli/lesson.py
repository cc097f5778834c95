"""`teachbenders lesson`."""

import os
from pathlib import Path
from typing import Annotated

import typer

from teachbenders.cli.notation import with_notation
from teachbenders.cli.open_app import open_app
from teachbenders.cli.options import Ascii, Theme
from teachbenders.course.lessons.catalogue import find_lesson, lessons, title
from teachbenders.explain.notation import Choices
from teachbenders.model.errors import InputError
from teachbenders.tui.request import LessonRequest


@with_notation
def lesson(
    asked: Choices,
    name: Annotated[
        str | None, typer.Argument(metavar="NAME", help="A lesson's name or number, or a file.")
    ] = None,
    listing: Annotated[bool, typer.Option("--list", help="Print the lessons, one a line.")] = False,
    check: Annotated[
        bool, typer.Option("--check", help="Check its steps, panes and figures against its runs.")
    ] = False,
    script: Annotated[
        Path | None,
        typer.Option("--script", metavar="FILE", help="Write the lesson's Python to a new file."),
    ] = None,
    theme: Theme = None,
    ascii_only: Ascii = False,
) -> None:
    """Play a lesson beside the live walk."""
    if listing:
        for short, path in lessons().items():
            print(f"{short:<20} {title(path)}")
    elif script:
        _write_script(name, script)
    elif check:
        from teachbenders.course.lessons.check_figures import faults

        for path in [find_lesson(name)] if name else lessons().values():
            played, scenes = LessonRequest(str(path)).open()
            if found := [str(fault) for fault in faults(played, scenes)]:
                raise InputError("\n".join(found))
            print(f"{path.name}: all {len(scenes)} pages play, and their figures hold.")
    else:
        request = LessonRequest(str(find_lesson(name))) if name else None
        open_app(request, theme, ascii_only, asked, for_lessons=True)


def _write_script(name: str | None, path: Path) -> None:
    from teachbenders.course.lessons.lesson import read_lesson
    from teachbenders.course.lessons.script import script_in
    from teachbenders.formats.files import write_atomically
    from teachbenders.formats.text import read_source

    if not name:
        raise InputError("name the lesson, as in: lesson write-the-loop --script loop.py")
    script = script_in(read_lesson(read_source(find_lesson(name))))
    if not script:
        raise InputError("this lesson has no ```python block.", file=name)
    if os.path.lexists(path):  # it may hold the student's own work by now
        raise InputError("this exists already. Choose another name.", file=str(path))
    write_atomically(path, script)
    print(f"Wrote {path}.")
