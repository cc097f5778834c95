"""Writing files so that nothing is ever lost."""

import os
import secrets
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from teachbenders.model.errors import InputError


def write_atomically(path: Path, content: str | bytes) -> None:
    """A crash or a full disk leaves the old file as it was."""
    scratch = None
    try:
        target = Path(os.path.realpath(path))
        if target.exists() and not target.is_file():
            raise InputError("cannot write here: it is a folder or a device.", file=str(path))
        scratch = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.tmp")
        with scratch.open("xb") as stream:
            stream.write(content.encode() if isinstance(content, str) else content)
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(scratch, target)
    except OSError as error:
        raise InputError(f"cannot write it: {error.strerror or error}.", file=str(path)) from None
    finally:
        if scratch is not None:
            with suppress(OSError):
                scratch.unlink()


def refuse_overwriting(output: Path, inputs: Iterable[Path | None]) -> None:
    for path in inputs:
        if path and os.path.exists(path) and os.path.exists(output) and output.samefile(path):
            raise InputError(
                "this is an input of the command, and would be overwritten. Choose another name.",
                file=str(output),
            )
