"""The errors that users see as a message, never as a traceback."""

import difflib
import re
from collections.abc import Iterable, Sequence
from itertools import islice

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


class InputError(ValueError):
    """A file or an option is wrong. Says where, the text found there, and the likely cause."""

    def __init__(self, cause: str, *, file: str = "", line: int = 0, text: str = "") -> None:
        super().__init__(cause)
        self.cause, self.file, self.line, self.text = cause, file, line, text

    def __str__(self) -> str:
        place = [self.file, f"line {self.line}" if self.line else ""]
        where = ", ".join(filter(None, place))
        message = f"{where}: {self.cause}" if where else self.cause
        if self.text.strip():
            message += f"\n    {self.line} | {self.text.rstrip()[:200]}"
        return printable(message)


class SolverError(RuntimeError):
    """A solver gave no answer that can be trusted."""


def printable(text: str) -> str:
    """The text with anything that could steer a terminal replaced."""
    return _CONTROL.sub("\ufffd", text)


def did_you_mean(name: str, known: Iterable[str], likeness: float = 0.4) -> str:
    """A sentence naming the nearest known name, with a leading space; empty if none is near."""
    folded = {candidate[:80].lower(): candidate for candidate in islice(known, 20_000)}
    nearest = difflib.get_close_matches(name[:80].lower(), folded, n=1, cutoff=likeness)
    return f" Did you mean {folded[nearest[0]]}?" if nearest else ""


def some(names: Sequence[str], most: int = 5) -> str:
    """The first few names, and a count of the rest."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
