"""The files in a folder or a zip file, and in the zip files among them. None is put on disk."""

import os
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from functools import lru_cache
from itertools import islice
from pathlib import Path, PurePosixPath
from zipfile import ZipFile, ZipInfo

from teachbenders.formats.archive import member_name, open_archive, read_member
from teachbenders.formats.text import read_bytes, too_large
from teachbenders.model.errors import InputError, printable

# A download with more files is refused.
_MOST_FILES = 50_000
# The limits of a zip file inside the download, such as a student's own. Each takes in the zip
# files inside that one. Beyond them it alone is unreadable, and the rest is still marked.
_MOST_INNER_FILES = 2000
_MOST_INNER_BYTES = 200 * 2**20  # unpacked
_MOST_DEPTH = 3
# What a Mac, Word or Windows leaves beside the files, as the starts of their names.
_LITTER = (".", "__MACOSX", "~$", "Thumbs.db", "desktop.ini")


@dataclass(frozen=True, eq=False)
class File:
    """One file of a download. It is read only when it is asked for."""

    parts: tuple[str, ...]  # of its path in the download
    path: Path  # on disk: its own, or that of the outermost zip file that it is in
    modified: float = 0.0  # in seconds
    packed: "tuple[File, ZipInfo] | None" = None  # the zip file that it is in, and its entry there
    fault: str = ""  # why it cannot be read, if that is known already

    @property
    def label(self) -> str:
        """Its path in the download."""
        return "/".join(self.parts)

    @property
    def where(self) -> str:
        """What an error calls it."""
        return self.label if self.packed else str(self.path)

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.label).suffix.lower()

    def read(self, most_bytes: int) -> bytes:
        """Its contents. Raises InputError."""
        if self.fault:
            raise InputError(self.fault, file=self.where)
        if self.packed:
            outer, member = self.packed
            return read_member(_archive(outer), member, most_bytes, self.where)
        if os.path.isfile(self.path) and self.path.stat().st_size > most_bytes:
            raise too_large(most_bytes, self.where)
        return read_bytes(self.path)


def single_file(path: Path) -> File:
    """A file that is named by itself."""
    return File((_clean(path.name),), path)


def is_download(place: Path) -> bool:
    """Whether this is a folder or a zip file, and not a single sheet."""
    return os.path.isdir(place) or place.suffix.lower() == ".zip"


def files_in(place: Path) -> list[File]:
    """Every file in a folder or a zip file, by path. Raises InputError if there are too many."""
    if os.path.isdir(place):
        outer = _in_folder(place)
    elif os.path.exists(place):
        outer = _members(File((), place))
    else:
        raise InputError("there is no such file.", file=str(place))
    files = list(islice((found for file in outer for found in _opened(file)), _MOST_FILES + 1))
    if len(files) > _MOST_FILES:
        raise InputError(f"a download has at most {_MOST_FILES:,} files.", file=str(place))
    return sorted(files, key=lambda file: file.parts)


def _in_folder(folder: Path) -> Iterator[File]:
    for inside, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(_LITTER)]
        for name in names:
            path = Path(inside, name)
            if not name.startswith(_LITTER) and os.path.isfile(path):
                parts = tuple(map(_clean, path.relative_to(folder).parts))
                yield File(parts, path, path.stat().st_mtime)


def _opened(file: File) -> list[File]:
    """The file itself, or if it is a zip file, those inside it."""
    found = []
    waiting = [(file, 0)]
    count = 0
    size = 0
    while waiting:
        inner, depth = waiting.pop()
        if inner.suffix != ".zip":
            found.append(inner)
            continue
        try:
            members = list(_members(inner))
        except InputError as error:
            found.append(replace(inner, fault=error.cause))
            continue
        count += len(members)
        size += sum(member.packed[1].file_size for member in members if member.packed)
        if count > _MOST_INNER_FILES or size > _MOST_INNER_BYTES or depth == _MOST_DEPTH:
            fault = (
                f"a zip file in a download holds at most {_MOST_INNER_FILES:,} files and "
                f"{_MOST_INNER_BYTES >> 20} MB, in {_MOST_DEPTH} levels of zip files."
            )
            return [replace(file, fault=fault)]
        waiting += [(member, depth + 1) for member in members]
    return found or [replace(file, fault="the zip file is empty.")]


def _members(outer: File) -> Iterator[File]:
    for member in _archive(outer).infolist():
        name = member_name(member)
        parts = [_clean(part) for part in name.split("/") if part not in ("", ".", "..")]
        is_file = bool(parts) and not name.endswith("/")
        if is_file and not any(part.startswith(_LITTER) for part in parts):
            yield File((*outer.parts, *parts), outer.path, _modified(member), (outer, member))


@lru_cache(maxsize=_MOST_DEPTH + 1)
def _archive(file: File) -> ZipFile:
    """The file as a zip file. The last few stay open, since their members are read in turn."""
    return open_archive(file.read(_MOST_INNER_BYTES) if file.packed else file.path, file.where)


def _modified(member: ZipInfo) -> float:
    try:
        return datetime(*member.date_time).timestamp()
    except (ValueError, OverflowError, OSError):
        return 0.0


def _clean(name: str) -> str:
    """A Mac keeps a letter and its accent apart."""
    return printable(unicodedata.normalize("NFC", name))
