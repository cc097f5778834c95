"""Tables as spreadsheets save them: commas, semicolons or tabs, with empty rows and cells."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from teachbenders.formats.text import Source

_LOOKED_AT = 100_000  # characters, at the start of a table, from which its separator is told


@dataclass(frozen=True)
class TableRow:
    """A row of a table, with the number of the line on which it ends."""

    line: int
    cells: list[str]  # without the empty ones at the end
    width: int = 0  # with them, which tells an empty last cell from a row that is cut short


def delimiter_of(text: str) -> str:
    """The separator that the most lines have. In a tie a comma loses, as it may be a decimal."""
    lines = re.sub(r'"[^"\n]*"', "", text[:_LOOKED_AT]).split("\n")
    return max(";\t,", key=lambda mark: sum(mark in line for line in lines))


def read_table(source: Source) -> tuple[list[TableRow], str]:
    """The rows that are not empty, and the separator."""
    text = source.plain
    stated = re.match(r"sep=(.)\n", text)
    delimiter = stated[1] if stated and stated[1] in ",;\t|" else delimiter_of(text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows = []
    try:
        for cells in reader:
            cells = [cell.strip() for cell in cells]
            width = len(cells)
            while cells and not cells[-1]:
                cells.pop()
            if cells and not (stated and reader.line_num == 1):
                rows.append(TableRow(reader.line_num, cells, width))
    except csv.Error as error:
        raise source.error(f"this is not a table: {error}.", reader.line_num) from None
    margin = min(map(_first_filled, rows), default=0)  # the empty columns to the table's left
    trimmed = [TableRow(row.line, row.cells[margin:], row.width - margin) for row in rows]
    return trimmed, delimiter


def _first_filled(row: TableRow) -> int:
    return next(k for k, cell in enumerate(row.cells) if cell)


def as_text(cell: object) -> str:
    """A cell that a spreadsheet will not take for a formula."""
    text = str(cell)
    if isinstance(cell, str) and text.lstrip().startswith(("=", "+", "-", "@")):
        return "'" + text
    return text


def write_table(rows: Iterable[Sequence[object]]) -> str:
    """The rows as CSV text for a spreadsheet, with commas between the cells."""
    return write_plainly([as_text(cell) for cell in row] for row in rows)


def write_plainly(rows: Iterable[Sequence[str]], delimiter: str = ",") -> str:
    """The rows as CSV text for a program, which must get each cell just as it is."""
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return stream.getvalue()
