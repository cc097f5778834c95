"""A handout as Markdown. It has no plots: their figures are in its tables."""

import re

from teachbenders.course.paper.sections import Handout
from teachbenders.explain.document import Line, Part, Role
from teachbenders.explain.glyphs import TIE

_RULE = "\\_" * 60  # a line to write on


def _text(text: str, role: Role = "") -> str:
    """Text with a backslash before whatever Markdown would read as markup or as a link."""
    text = re.sub(
        r"([\\`*_\[\]<>|#~$&@]|^[-+]|(?<=:)/|(?<=www)\.)", r"\\\1", text.replace(TIE, " ").strip()
    )
    return f"**{text}**" if text and role in ("head", "new") else text


def _part(part: Part) -> str:
    if isinstance(part, Line):
        return _text(part.text, part.role)
    if not part.rows:
        return ""
    rows = [
        [_text(cell) for cell in part.head or [""] * len(part.align)],
        ["--:" if side == "r" else "---" for side in part.align],
        *([_text(cell, row.role) for cell in row.cells] for row in part.rows),
    ]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in rows)


def _heading(level: int, title: str) -> str:
    return f"{'#' * level} {_text(title)}" if title else ""


def markdown(handout: Handout) -> str:
    """The whole document."""
    blocks = [_heading(1, handout.title)]
    for section in handout.sections:
        blocks += [_heading(2, section.title), _text(section.text)]
        for pane in section.panes:
            has_table = any(not isinstance(part, Line) for part in pane.parts)
            if has_table or not pane.chart:
                blocks += [_heading(3, pane.title), *map(_part, pane.parts)]
        blocks += [f"{_text(label)}: {_RULE}" if label else _RULE for label in section.blanks]
    return "\n\n".join(filter(None, blocks)) + "\n"
