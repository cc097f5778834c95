"""The answer sheet to mark, among all the files that one person handed in."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from teachbenders.course.classroom.download.files import File
from teachbenders.course.classroom.download.senders import COPY_NUMBER, Sent, receipt_text
from teachbenders.course.classroom.download.submissions import PROBLEM_SUFFIXES
from teachbenders.course.homework.read_sheet import read_sheet
from teachbenders.course.homework.sheet import FINAL, Sheet
from teachbenders.formats.documents.read import document_source, web_source
from teachbenders.formats.text import Source
from teachbenders.model.errors import InputError, some

_MOST_BYTES = 20 * 2**20  # of a sheet's file, which in Word may hold pictures
_MOST_FILES = 20  # of one attempt, that are opened in the search for a sheet
# Files are opened in this order, and those with any other suffix after them.
_LIKELY_SUFFIXES = (".txt", ".docx", ".rtf")
# Files that were saved closer together than this, in seconds, may only have been copied together.
_CLEARLY_LATER = 120
# Text that has this was meant for a sheet, even if it cannot be read as one.
_MEANT_FOR_A_SHEET = re.compile(r"teachbenders answer sheet|^\s*(trial|cut)\s*:", re.I | re.M)
_ONLY_ONE = "Keep only the one that counts."
_TYPED_IN_RECEIPT = re.compile(r"^Submission Field:\n(.*)^Comments:", re.S | re.M)


@dataclass(frozen=True)
class Choice:
    """The file to mark, with its sheet or else the reason why it has none."""

    file: File
    sheet: Sheet | None = None
    error: str = ""
    notes: list[str] = field(default_factory=list)  # on the files that were passed over
    hold: str = ""  # why a person must confirm that this is the file to mark
    is_late: bool = False


@dataclass(frozen=True)
class _Opened:
    sent: Sent
    text: str = ""
    sheet: Sheet | None = None
    error: str = ""

    @property
    def rank(self) -> int:
        """3 for a sheet with work on it, even if it is faulty; 2 for a blank one; 0 for no file."""
        if self.sheet is None:
            if _MEANT_FOR_A_SHEET.search(self.text):
                return 3
            return 0 if self.sent.form == "receipt" else 1
        return 3 if self.answers > 1 else 2  # a blank sheet gives the first trial point

    @property
    def answers(self) -> int:
        """How many lines are filled in."""
        if self.sheet is None:
            return 0
        finals = sum(item in self.sheet.about for item in FINAL)
        return finals + sum(len(one.entries) + len(one.strays) for one in self.sheet.iterations)

    @property
    def order(self) -> tuple[int, int]:
        """Its place among the uploads, and then among copies of one name."""
        copy = COPY_NUMBER.search(PurePosixPath(self.sent.file.label).stem)
        return self.sent.upload, int(copy[1]) if copy else 0

    @property
    def words(self) -> str:
        return "".join(self.text.split())


def latest_sheet(files: Sequence[Sent]) -> Choice:
    """The latest sheet of the latest attempt. One with work on it goes before a blank one."""
    attempt = max(one.attempt for one in files)
    current = sorted((one for one in files if one.attempt == attempt), key=_unlikeliness)
    opened = [_open(one) for one in current[:_MOST_FILES]]
    best_rank = max(one.rank for one in opened)
    rivals = [one for one in opened if one.rank == best_rank]
    if best_rank < 2:
        chosen, *others = rivals
    else:
        chosen, *others = sorted(rivals, key=_recency, reverse=True)

    notes = []
    if earlier := {one.attempt for one in files} - {attempt}:
        notes.append(f"This is the latest of {len(earlier) + 1} attempts.")
    others = [one for one in others if best_rank == 3 and one.words != chosen.words]
    hold = ""
    if unordered := [one for one in others if not _is_clearly_later(chosen, one)]:
        hold = f"It is not clear that this sheet is later than {_names(unordered)}. {_ONLY_ONE}"
    elif fuller := [one for one in others if one.answers > 2 * chosen.answers]:
        hold = f"This file has far fewer answers than the earlier {_names(fuller)}. {_ONLY_ONE}"
    elif others:
        notes.append(f"This sheet replaces {_names(others)}.")
    later = [one for one in opened if one.rank == 1 and one.order[0] > chosen.order[0]]
    if chosen.sheet and (later := [one for one in later if _may_be_work(one.sent.file)]):
        notes.append(f"Sent later, but not read as a sheet: {_names(later)}.")
    is_late = chosen.sent.is_late
    return Choice(chosen.sent.file, chosen.sheet, chosen.error, notes, hold, is_late)


def _may_be_work(file: File) -> bool:
    return file.suffix not in (*PROBLEM_SUFFIXES, ".html")


def _unlikeliness(sent: Sent) -> tuple[bool, bool, int]:
    is_likely = sent.file.suffix in _LIKELY_SUFFIXES or sent.form == "typed"
    return not is_likely, not _may_be_work(sent.file), -sent.upload


def _recency(opened: _Opened) -> tuple[tuple[int, int], float]:
    return opened.order, opened.sent.file.modified


def _is_clearly_later(one: _Opened, other: _Opened) -> bool:
    if one.sent.upload != other.sent.upload:
        return True
    gap = one.sent.file.modified - other.sent.file.modified
    if one.order != other.order:
        return gap > -_CLEARLY_LATER  # unless the times say the opposite
    return gap > _CLEARLY_LATER


def _names(opened: Sequence[_Opened]) -> str:
    return some([one.sent.file.parts[-1] for one in opened])


def _open(sent: Sent) -> _Opened:
    text = ""
    try:
        source = _source(sent)
        text = source.text
        return _Opened(sent, text, read_sheet(source))
    except InputError as error:
        return _Opened(sent, text, error=str(error))


def _source(sent: Sent) -> Source:
    file = sent.file
    if sent.form == "receipt":
        typed = _TYPED_IN_RECEIPT.search(receipt_text(file))
        return web_source(typed[1] if typed else "", file.where)
    source = document_source(file.read(_MOST_BYTES), file.where)
    if sent.form == "typed":
        return web_source(source.text, file.where)
    if file.suffix == ".html" and source.text.lstrip().startswith("<"):  # such as the statement
        raise InputError("this is a web page, not an answer sheet.", file=file.where)
    return source
