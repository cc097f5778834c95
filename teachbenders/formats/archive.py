"""Zip files, read in memory and within a limit. Word and Excel files are zip files too."""

import io
import zlib
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from teachbenders.formats.text import too_large
from teachbenders.model.errors import InputError

ZIP_START = b"PK\x03\x04"
_ENCRYPTED = 0x1  # the flag of a member that needs a password
_UTF8_NAME = 0x800  # the flag of a member whose name is said to be in UTF-8
_DAMAGE = (BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError, OSError)


def open_archive(content: bytes | Path, file: str) -> ZipFile:
    """The zip file in these bytes, or at this path. Raises InputError."""
    try:
        return ZipFile(io.BytesIO(content) if isinstance(content, bytes) else content)
    except _DAMAGE:
        raise InputError("the file is damaged or cut short.", file=file) from None


def member_name(member: ZipInfo) -> str:
    """A member's path. Many programs write it in UTF-8 without saying so."""
    name = member.filename.replace("\\", "/")
    if member.flag_bits & _UTF8_NAME:
        return name
    try:
        return name.encode("cp437").decode("utf-8")
    except UnicodeError:
        return name


def read_member(archive: ZipFile, member: ZipInfo, most_bytes: int, file: str) -> bytes:
    """A member's contents. No more than `most_bytes` are unpacked, whatever size it claims."""
    if member.file_size > most_bytes:
        raise too_large(most_bytes, file)
    if member.flag_bits & _ENCRYPTED:
        raise InputError("the zip file needs a password. Unpack it first.", file=file)
    if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):  # no limit would hold for the rest
        raise InputError("the zip file is packed in an unusual way. Unpack it first.", file=file)
    try:
        with archive.open(member) as stream:
            return stream.read(most_bytes)
    except _DAMAGE:
        raise InputError("the file is damaged or cut short.", file=file) from None
