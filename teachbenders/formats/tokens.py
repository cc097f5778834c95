"""A stretch of a file as words, wrapped anywhere, where a fault still gets its line."""

import re

import numpy as np

from teachbenders.formats.numbers import LARGEST, number
from teachbenders.formats.text import Source
from teachbenders.model.arrays import Indices, Vector
from teachbenders.model.errors import InputError


class Tokens:
    def __init__(self, source: Source, start: int = 0, end: int | None = None) -> None:
        """The words of lines `start` up to `end`, counted from 0."""
        self.source, self._start = source, start
        self._lines = source.lines[start:end]
        self.words = " ".join(self._lines).split()

    def error(self, cause: str, word: int) -> InputError:
        ends = np.cumsum([len(line.split()) for line in self._lines])
        word = min(word, len(self.words) - 1)
        return self.source.error(cause, self._start + 1 + int(np.searchsorted(ends, word, "right")))

    def count(self, word: int, what: str) -> int:
        text = self.words[word] if word < len(self.words) else ""
        if not re.fullmatch(r"[0-9]{1,15}(\.0*)?", text):
            raise self.error(f"expected the number of {what}, not '{text[:40]}'.", word)
        return int(float(text))

    def numbers(self) -> Vector:
        try:
            values = np.array(self.words, dtype=float)
            if (np.abs(values) < LARGEST).all() and not any("_" in line for line in self._lines):
                return values
        except ValueError:
            pass
        found = []
        for k, word in enumerate(self.words):
            try:
                found.append(number(word))
            except InputError as error:
                raise self.error(error.cause, k) from None
        return np.array(found)

    def refuse_negative(self, values: Vector, places: Indices, what: str) -> None:
        for place in places[values[places] < 0]:
            raise self.error(f"a {what} cannot be negative: {self.words[place]}.", int(place))

    def require_length(self, needed: int, header: str) -> None:
        found = len(self.words)
        if found != needed:
            fault = "cut short, or a number is missing" if found < needed else "too long"
            raise self.error(
                f"the header promises {header}, which takes {needed:,} numbers, but there are "
                f"{found:,}. The file is {fault}; mend it or the header.",
                needed,
            )
