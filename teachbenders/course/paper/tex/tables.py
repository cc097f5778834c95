"""Tables that fit the line: wide columns wrap, and too many columns go on in another table."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from teachbenders.course.paper.tex.characters import is_rare
from teachbenders.course.paper.tex.typesetter import Typesetter
from teachbenders.explain.document import Row, Table

# Widths are in ems. This is the line's on A4 paper, less a little for error in the estimates,
LINE_WIDTH = 46.0
# this the space between two columns,
_COLUMN_GAP = 1.6
# and this the least that a column is squeezed to.
_NARROWEST_COLUMN = 7.0
_BOLD = 1.15  # how much wider bold type is
# A table with more lines than this may break across pages, and repeats its head on each.
MOST_LINES_UNBROKEN = 24
_CUT_NUMBER = re.compile(r"\(\d+\)( ◂)?")
_TREE_INDENT = re.compile(r"^[ │]*(?=[├└])")


@dataclass(frozen=True)
class Block:
    """Some LaTeX, and about how many lines of the page it takes."""

    source: str
    lines: int


def width_of(text: str) -> float:
    """About how wide the text is set."""
    return sum(map(_character_width, text))


def _character_width(character: str) -> float:
    if is_rare(character):
        return 4.6  # as its number
    if character.isspace() or character in ".,:;'()[]-ijlt":
        return 0.33
    if character in "mwMWΣ" or not character.isalnum():
        return 0.9
    return 0.75 if character.isupper() else 0.52


def table_blocks(table: Table, setter: Typesetter) -> Iterator[Block]:
    """The table, or its parts if it has too many columns. Each part repeats the first column."""
    rows = [Row(table.head), *table.rows] if table.head else list(table.rows)
    widths = {}
    for k in range(len(table.align)):
        width = max(
            width_of(row.cells[k]) * (_BOLD if row.role in ("head", "new") else 1) for row in rows
        )
        if width:  # an empty column is left out
            widths[k] = width
    if not widths:
        return
    first, *others = widths
    columns = [first]
    for k in others:
        if len(columns) > 1 and _total([widths[j] for j in [*columns, k]]) > LINE_WIDTH:
            yield _block(table, {j: widths[j] for j in columns}, setter)
            columns = [first]
        columns.append(k)
    yield _block(table, {j: widths[j] for j in columns}, setter)


def _total(widths: Sequence[float], cap: float = _NARROWEST_COLUMN) -> float:
    """The width of a table whose columns are capped."""
    return sum(min(width, cap) for width in widths) + _COLUMN_GAP * (len(widths) - 1)


def _block(table: Table, widths: dict[int, float], setter: Typesetter) -> Block:
    """These columns of the table, with the widest capped so that all fit."""
    cap = LINE_WIDTH
    while cap > _NARROWEST_COLUMN and _total(list(widths.values()), cap) > LINE_WIDTH:
        cap -= 0.5
    sides = "".join(
        f"L{{{cap:g}em}}" if width > cap else table.align[k] for k, width in widths.items()
    )
    body = []
    for row in table.rows:
        cells = " & ".join(_cell(row, k, setter) for k in widths)
        body.append(cells + (r" \\[3pt]" if r"\frac" in cells else r" \\"))
    head = []
    if table.head:
        head.append(" & ".join(setter.text(table.head[k]) for k in widths) + r" \\ \midrule")
    lines = len(head) + sum(
        max(1, *(math.ceil(width_of(row.cells[k]) / cap) for k in widths)) for row in table.rows
    )
    if lines <= MOST_LINES_UNBROKEN:
        source = [rf"\begin{{tabular}}{{@{{}}{sides}@{{}}}}", *head, *body, r"\end{tabular}"]
        return Block("\\fitted{%\n" + "\n".join(source) + "}", lines)
    source = [rf"\begin{{longtable}}{{@{{}}{sides}@{{}}}}", *head, r"\endhead", *body]
    return Block("\n".join([*source, r"\end{longtable}"]), lines)


def _cell(row: Row, k: int, setter: Typesetter) -> str:
    text = row.cells[k]
    if indent := _TREE_INDENT.match(text):  # its spaces show the depth of a node
        bars = (r"\treeline{}" if mark == "│" else r"\hspace*{1em}" for mark in indent[0])
        return "".join(bars) + setter.text(text[indent.end() :], row.role)
    if k and _CUT_NUMBER.fullmatch(text):  # set well apart from its cut, or it reads as a factor
        return r"\quad{}" + setter.text(text, row.role)
    return setter.text(text, row.role)
