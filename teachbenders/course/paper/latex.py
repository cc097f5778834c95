"""A handout as one LaTeX file, with its plots in pgfplots. Any engine compiles it.

A page never breaks after a heading or a caption, nor inside a short pane or a question.
"""

import math
from collections.abc import Iterator
from importlib.resources import files

from teachbenders.course.paper.sections import Handout, Section
from teachbenders.course.paper.tex.plots import picture
from teachbenders.course.paper.tex.tables import (
    LINE_WIDTH,
    MOST_LINES_UNBROKEN,
    Block,
    table_blocks,
    width_of,
)
from teachbenders.course.paper.tex.typesetter import Typesetter
from teachbenders.explain.document import Line, Pane

# About how many lines of text each of these takes: a heading, a line to write on, and a plot.
_HEADING_LINES = 2
_BLANK_LINES = 2
_PLOT_LINES = 16
# A pane or a question of up to this many lines is kept on one page.
_SHORT_PANE = 30
_SHORT_QUESTION = 48
_FIRST_ROWS = 6  # of a long table, that must fit on the page with its caption


def latex(handout: Handout) -> str:
    """The whole file."""
    setter = Typesetter(handout.names)
    preamble = files(__package__).joinpath("preamble.tex").read_text(encoding="utf-8")
    lines = [preamble, rf"{{\Large\strong{{{setter.text(handout.title)}}}\par}}"]
    for section in handout.sections:
        lines += ["", *map(_kept_together, _groups(section, setter))]
    return "\n".join([*lines, r"\end{document}", ""])


def _groups(section: Section, setter: Typesetter) -> list[list[Block]]:
    """The section's blocks, in groups between which the page may break."""
    opening = []
    if section.title:
        opening.append(Block(rf"\heading{{{setter.text(section.title)}}}", _HEADING_LINES))
    if section.text:
        opening.append(_paragraph(Line(section.text), setter))
    groups = [group for pane in section.panes for group in _pane_groups(pane, setter)]
    for label in section.blanks:
        written = f"{setter.text(label)}: " if label else ""
        groups.append([Block(rf"\blank{{{written}}}", _BLANK_LINES)])

    blocks = [*opening, *(block for group in groups for block in group)]
    if not groups or (section.blanks and _height(blocks) <= _SHORT_QUESTION):
        return [blocks]
    return [opening + groups[0], *groups[1:]]


def _pane_groups(pane: Pane, setter: Typesetter) -> Iterator[list[Block]]:
    """A short pane is one group. In a long one, a line stays with the table or plot after it."""
    groups: list[list[Block]] = [[]]
    if pane.title:
        groups[-1].append(Block(rf"\panetitle{{{setter.text(pane.title)}}}", 1))
    for part in pane.parts:
        if isinstance(part, Line):
            if _height(groups[-1]) > _FIRST_ROWS:  # it is a run of paragraphs, and no caption
                groups.append([])
            if part.text:
                groups[-1].append(_paragraph(part, setter))
        elif part.rows:
            for block in table_blocks(part, setter):
                groups[-1].append(block)
                groups.append([])
    if pane.chart:
        groups[-1].append(Block(f"\\fitted{{%\n{picture(pane.chart, setter)}}}", _PLOT_LINES))
    blocks = [block for group in groups for block in group]
    yield from filter(None, [blocks] if _height(blocks) <= _SHORT_PANE else groups)


def _paragraph(line: Line, setter: Typesetter) -> Block:
    lines = math.ceil(width_of(line.text) / LINE_WIDTH)
    return Block(setter.text(line.text, line.role) + r"\par", lines)


def _height(blocks: list[Block]) -> int:
    return sum(block.lines for block in blocks)


def _kept_together(blocks: list[Block]) -> str:
    """The blocks with no page break between them.

    A long table invites a break just before itself, so room for its first rows is asked for.
    """
    source = "\\nopagebreak\n".join(block.source for block in blocks)
    if any(block.lines > MOST_LINES_UNBROKEN for block in blocks):
        short = [block for block in blocks if block.lines <= MOST_LINES_UNBROKEN]
        return f"\\room{{{2 * _height(short) + _FIRST_ROWS}}}\n{source}"
    return source
