"""From bytes on disk to clean text, the same way for every format."""

import codecs
import gzip
import re
import zlib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from teachbenders.model.errors import InputError, printable

MOST_BYTES = 256 * 2**20  # the largest file that is read, after decompression
_CHUNK = 2**20  # bytes that are decompressed at a time
_GZIP_START = b"\x1f\x8b"
_ZIP_START = b"PK"

# UTF-16 without a byte order mark is told by its zeros, since every other byte of plain text is 0.
_SAMPLE = 200  # bytes that are looked at
_MANY_ZEROS = 0.4  # the even or the odd places must hold more zeros than this share of the sample
_FEW_ZEROS = 0.05  # and the other places fewer than this share

# How files of other kinds start.
_NOT_TEXT = {
    b"%PDF": "a PDF",
    b"PK\x03\x04": "a Word, Excel or zip file",
    b"\xd0\xcf\x11\xe0": "a Word or Excel file",
    b"{\\rtf": "a Rich Text (Word) file",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"BZh9": "a bzip2 archive",
    b"\xfd7zXZ": "an xz archive",
}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# What a word processor or a PDF puts in place of the characters that were typed.
_TYPESET = {
    " ": "[\u00a0\u2000-\u200a\u202f\u205f\u3000]",
    "-": "[\u2010-\u2013\u2212\uff0d]",
    "": "[\u200b-\u200d\u2060\ufeff\u00ad]",
    "'": "[\u2018\u2019]",
    "<=": "[\u2264\u2a7d]",
    ">=": "[\u2265\u2a7e]",
}


def plain_text(text: str) -> str:
    """The text with typeset spaces, signs and quotes made plain, and no terminal escapes."""
    text = text.replace("\f", " ").replace("\v", " ").rstrip("\x1a")
    if not text.isascii():
        for typed, typeset in _TYPESET.items():
            text = re.sub(typeset, typed, text)
    return printable(text)


@dataclass(frozen=True)
class Source:
    """A file's text, with Unix line ends."""

    file: str
    text: str
    warnings: tuple[str, ...] = ()

    @cached_property
    def plain(self) -> str:
        """The text with typeset characters made plain, which is what the readers read."""
        return plain_text(self.text)

    @cached_property
    def lines(self) -> list[str]:
        return self.plain.split("\n")

    @property
    def stem(self) -> str:
        """The file's name without its folder or any extension: dairy, for dairy.mps.gz."""
        return printable(Path(self.file).name.split(".")[0])

    def error(self, cause: str, line: int = 0) -> InputError:
        """An error at a line, counted from 1."""
        text = self.lines[line - 1] if 0 < line <= len(self.lines) else ""
        return InputError(cause, file=self.file, line=line, text=text)


def is_zip(path: Path) -> bool:
    """Whether the file starts as a zip archive does. A pipe is left unread, and is none."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as stream:
            return stream.read(len(_ZIP_START)) == _ZIP_START
    except OSError:
        return False


def read_source(path: Path) -> Source:
    """A file's text, decompressed and decoded. Raises an InputError if it is empty or not text."""
    return source_of(read_bytes(path), str(path))


def source_of(data: bytes, file: str, encoding: str | None = None) -> Source:
    """The text in these bytes. `encoding` is the user's word for them, in place of a guess."""
    for magic, kind in _NOT_TEXT.items():
        if data.startswith(magic):
            raise InputError(
                f"this is {kind}, not text. Save or export its contents as plain text.", file=file
            )
    text, warnings = _decode(data, file, encoding)
    if "\0" in text:
        raise InputError("this is a binary file, not text.", file=file)
    if not text.strip():
        raise InputError("the file is empty.", file=file)
    if "\r" in text:
        text = re.sub("\r+\n|\r", "\n", text)
    return Source(file, text, warnings)


def too_large(most_bytes: int, file: str) -> InputError:
    """The error for a file that is over its limit."""
    return InputError(f"the file is over the limit of {most_bytes >> 20} MB.", file=file)


def read_bytes(path: Path) -> bytes:
    """A file's contents, decompressed. Raises an InputError if it cannot be read."""
    file = str(path)
    try:
        if path.is_dir():
            raise InputError("this is a folder. Name a file inside it.", file=file)
        if path.stat().st_size > MOST_BYTES:
            raise too_large(MOST_BYTES, file)
        with path.open("rb") as stream:
            if stream.peek(2)[:2] != _GZIP_START:
                data = stream.read(MOST_BYTES + 1)
            else:
                unpacked = gzip.GzipFile(fileobj=stream)
                size = 0
                while chunk := unpacked.read(_CHUNK):  # measure first, keeping nothing
                    size += len(chunk)
                    if size > MOST_BYTES:
                        raise too_large(MOST_BYTES, file)
                unpacked.seek(0)
                data = unpacked.read()
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise InputError("the gzip file is damaged or cut short.", file=file) from None
    except FileNotFoundError:
        raise InputError("there is no such file.", file=file) from None
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror or error}.", file=file) from None
    if len(data) > MOST_BYTES:
        raise too_large(MOST_BYTES, file)
    return data


def evident_encoding(data: bytes) -> str | None:
    """The encoding that the first bytes show; None if they show none."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:_SAMPLE]
    if len(head) > 3:
        even = head[::2].count(0)
        odd = head[1::2].count(0)
        if max(even, odd) > _MANY_ZEROS * len(head) and min(even, odd) < _FEW_ZEROS * len(head):
            return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode(data: bytes, file: str, named: str | None) -> tuple[str, tuple[str, ...]]:
    """The text, and a warning if its encoding had to be guessed."""
    encoding = evident_encoding(data)
    if named and not encoding:
        return _decode_as(data, file, named), ()
    try:
        return data.decode(encoding or "utf-8"), ()
    except UnicodeDecodeError:
        if encoding:
            cause = f"the file is damaged or cut short: it is not valid {encoding.upper()}."
            raise InputError(cause, file=file) from None
    note = "The file is not UTF-8, so it was read as Windows-1252. Check the accents in names."
    return data.decode("cp1252", errors="replace"), (note,)


def _decode_as(data: bytes, file: str, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise InputError(
            f"no encoding is called {encoding}. Some are utf-8, cp1250, cp1252, mac-roman, gbk "
            "and shift-jis."
        ) from None
    except ValueError:
        raise InputError(f"this is not valid {encoding}. Name another.", file=file) from None
