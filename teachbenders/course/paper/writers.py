"""Chooses a handout's format by the name of its file."""

from collections.abc import Callable
from pathlib import Path

from teachbenders.course.paper.html import html
from teachbenders.course.paper.latex import latex
from teachbenders.course.paper.markdown import markdown
from teachbenders.course.paper.sections import Handout
from teachbenders.model.errors import InputError

WRITERS = {".md": markdown, ".tex": latex, ".html": html, ".htm": html}


def writer_for(path: Path) -> Callable[[Handout], str]:
    """The writer that the file's extension asks for. Raises InputError if there is none."""
    if path.suffix.lower() not in WRITERS:
        raise InputError("the name must end in .md, .tex or .html.", file=str(path))
    return WRITERS[path.suffix.lower()]
