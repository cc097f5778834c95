"""Writing files so that nothing is ever lost."""

import os
import secrets
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from time import sleep

from teachbenders.model.errors import InputError

_PAUSES = (0.01, 0.03, 0.1, 0.3)  # seconds between tries at replacing a file


def write_atomically(path: Path, content: str | bytes) -> None:
    """Write a file whole or not at all: a crash or a full disk leaves the old one as it was."""
    refuse_unwritable(path)
    scratch = None
    try:
        target = Path(os.path.realpath(path))
        scratch = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.tmp")
        with scratch.open("xb") as stream:
            stream.write(content.encode() if isinstance(content, str) else content)
            stream.flush()
            os.fsync(stream.fileno())
        _replace(scratch, target)
    except OSError as error:
        raise InputError(f"cannot write it: {error.strerror or error}.", file=str(path)) from None
    finally:
        if scratch is not None:
            with suppress(OSError):
                scratch.unlink()


def _replace(scratch: Path, target: Path) -> None:
    """Windows refuses while another program, such as a virus scanner, has either file open."""
    for pause in _PAUSES:
        try:
            os.replace(scratch, target)
            return
        except PermissionError:
            sleep(pause)
    os.replace(scratch, target)


def refuse_unwritable(path: Path) -> None:
    """Refuse a mistaken name, which no later try could mend."""
    refuse_unnamable(path)
    target = os.path.realpath(path)
    if os.path.exists(target) and not os.path.isfile(target):
        raise InputError("cannot write here: it is a folder or a device.", file=str(path))
    if not os.path.isdir(os.path.dirname(target)):
        raise InputError("cannot write it: its folder does not exist.", file=str(path))


def refuse_unnamable(path: Path) -> None:
    """Refuse a name with letters that the system's encoding for files does not have."""
    try:
        os.fsencode(path)
    except UnicodeEncodeError:
        cause = "this system's locale cannot write that name. Set PYTHONUTF8=1, and try again."
        raise InputError(cause, file=str(path)) from None


def refuse_overwriting(output: Path, inputs: Iterable[Path | None]) -> None:
    """Raise an InputError if the output is the same file as one of the inputs."""
    for path in inputs:
        if path and os.path.exists(path) and os.path.exists(output) and output.samefile(path):
            raise InputError(
                "this is an input of the command, and would be overwritten. Choose another name.",
                file=str(output),
            )
