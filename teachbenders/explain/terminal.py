"""Lines and tables laid out for a terminal of a given width. Names stay text, never markup."""

import re
import textwrap
from collections.abc import Mapping, Sequence

from rich.cells import cell_len
from rich.text import Text

from teachbenders.explain.document import Line, Part, Role, Row, Table
from teachbenders.explain.glyphs import TIE
from teachbenders.explain.notation import UPPER_LOWER, in_use

Palette = Mapping[Role, str]  # Rich's style for each role

_NARROWEST = 4  # characters: no line or column is wrapped to fewer
_CUT_NUMBER = re.compile(r"\(\d+\)")
_BOUNDS: tuple[Role, ...] = ("conservative", "optimistic")

DARK: Palette = {
    "": "", "dim": "#9aa3ad", "head": "bold", "new": "bold #8fe388", "conservative": "#ffb454",
    "optimistic": "#5cc8ff", "truth": "#f5f5f5", "bad": "bold #ff7b72",
}  # fmt: skip
# For output whose background is unknown: the terminal's own colours.
PLAIN: Palette = {
    "": "", "dim": "dim", "head": "bold", "new": "bold green", "conservative": "yellow",
    "optimistic": "cyan", "truth": "", "bad": "bold red",
}  # fmt: skip


# For projectors: every colour has a contrast of at least 7 to 1 on white.
LIGHT: Palette = {
    "": "", "dim": "#4a4f57", "head": "bold", "new": "bold #005a1e", "conservative": "#8a3800",
    "optimistic": "#003f9e", "truth": "#000000", "bad": "bold #a00000",
}  # fmt: skip


def styled(line: Line, palette: Palette) -> Text:
    """A line in the colour of its role."""
    return with_bound_colours(Text(line.text, style=palette[line.role]), palette)


def with_bound_colours(text: Text, palette: Palette) -> Text:
    """A bound keeps its colour wherever it is named."""
    notation = in_use()
    for bound in _BOUNDS:
        name = notation.bound_name(bound)
        if name == bound:
            pattern = rf"(?i){name}( bound)?"
        else:  # "its upper bound" and "a lower bound on y" are a column's, and get no colour
            pattern = rf"(?i)(?<!its )(?<!'s )\b{name}( bound\b(?! on | of )|(?= N\b| one\b))"
        text.highlight_regex(re.compile(pattern), palette[bound])
    return text


def lay_out(parts: Sequence[Part], width: int) -> list[Line]:
    """These paragraphs and tables as lines of the screen, wrapped to this many characters."""
    lines: list[Line] = []
    for part in parts:
        if isinstance(part, Table):
            lines += _table(part, width)
        else:
            lines += [Line(text, part.role) for text in _wrap(part.text, width)]
    return [Line(line.text.replace(TIE, " "), line.role) for line in lines]


def _wrap(text: str, width: int, hanging: str = "") -> list[str]:
    """The text in lines. The later ones are indented as the first is, and by `hanging` more."""
    if cell_len(text) <= width:
        return [text]
    if in_use().bounds == UPPER_LOWER:  # on one line, so that it can be found and coloured
        text = re.sub(r"(?i)\b(upper|lower) (?=bound)", rf"\1{TIE}", text)
    indent = " " * (len(text) - len(text.lstrip(" "))) + hanging
    return textwrap.wrap(
        text, max(width, _NARROWEST), subsequent_indent=indent, break_on_hyphens=False
    )


def _table(table: Table, width: int) -> list[Line]:
    rows = [Row(table.head, "dim"), *table.rows] if table.head else table.rows
    if not rows:
        return []
    widths, gap = _column_widths(rows, len(table.align), width)
    if (
        gap == 1
        and table.align[-1] == "r"
        and any(_CUT_NUMBER.fullmatch(row.cells[-1]) for row in rows)
    ):
        # After only one space, the number in 'Q ≥ 400 (2)' would read as a factor.
        widths, _ = _column_widths(rows, len(table.align), width - 1)
        widths[-1] += 1
    lines = []
    for row in rows:
        cells = [_wrap(cell, size, " ") for cell, size in zip(row.cells, widths, strict=True)]
        for depth in range(max(map(len, cells))):
            padded = []
            for cell, size, side in zip(cells, widths, table.align, strict=True):
                if not size:  # an empty column takes no gap either
                    continue
                text = cell[depth] if depth < len(cell) else ""
                padding = " " * (size - cell_len(text))
                padded.append(text + padding if side == "l" else padding + text)
            lines.append(Line((" " * gap).join(padded).rstrip(), row.role))
    return lines


def _column_widths(rows: Sequence[Row], columns: int, width: int) -> tuple[list[int], int]:
    """The width of each column and of the gaps between them, for a table that is to fit `width`."""
    widths = [max(cell_len(row.cells[k]) for row in rows) for k in range(columns)]
    gap = 2 if sum(widths) + 2 * (columns - 1) <= width else 1
    # Too wide: narrow the widest columns, whose cells are then wrapped.
    room = width - gap * (columns - 1)
    cap = min(max(widths), width)
    while cap > _NARROWEST and sum(min(size, cap) for size in widths) > room:
        cap -= 1
    return [min(size, cap) for size in widths], gap
