"""The first table of an Excel workbook, as the text that its cells show."""

import io
import re
import warnings
from itertools import islice

from teachbenders.formats.archive import open_archive, read_member
from teachbenders.formats.table import write_plainly
from teachbenders.formats.text import Source, too_large
from teachbenders.model.errors import InputError

_MOST_BYTES = 50 * 2**20  # of a workbook, unpacked
_MOST_ROWS = 20_000  # that are read
_MOST_COLUMNS = 1000


def workbook_source(data: bytes, file: str) -> Source:
    """The first sheet that is neither hidden nor empty, as tab-separated text."""
    archive = open_archive(data, file)
    if "xl/workbook.xml" not in archive.namelist():
        raise InputError("this is not an Excel workbook. Save it as CSV or .xlsx.", file=file)
    room = _MOST_BYTES
    for member in archive.infolist():
        room -= len(read_member(archive, member, _MOST_BYTES, file))
        if room < 0:
            raise too_large(_MOST_BYTES, file)
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            rows = _first_table(data)
    except Exception:  # openpyxl has no one error for a damaged file
        raise InputError("the workbook is damaged. Save it again, or as CSV.", file=file) from None
    if not rows:
        raise InputError("the workbook is empty.", file=file)
    return Source(file, write_plainly(rows, delimiter="\t"))


def _first_table(data: bytes) -> list[list[str]]:
    from openpyxl import load_workbook

    for sheet in load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
        if sheet.sheet_state != "visible":
            continue
        sheet.reset_dimensions()  # some writers state them wrongly
        rows = [
            [_shown(cell.value, cell.number_format) for cell in row[:_MOST_COLUMNS]]
            for row in islice(sheet.iter_rows(), _MOST_ROWS)
        ]
        if any(map(any, rows)):
            return [[*row, ""] for row in rows]  # so that even a single column has its tabs
    return []


def _shown(value: object, number_format: str | None) -> str:
    """A cell's text. The number 2023100 in the format 000000000 keeps its leading zeros."""
    if value is None:
        return ""
    if isinstance(value, int | float) and value % 1 == 0:
        is_padded = re.fullmatch("0+", number_format or "")
        return str(int(value)).zfill(len(is_padded[0]) if is_padded else 0)
    return " ".join(str(value).split())
