"""Answer sheets: plain text, one block for each iteration. docs/homework.md has the format."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from teachbenders.formats.text import Source
from teachbenders.model.errors import did_you_mean

# The version of the format. A sheet of any other is refused.
VERSION = 1
# The labels of the lines: in each iteration, at the end, and at the top.
ITEMS = ("trial", "subproblem", "conservative", "duals", "cut", "optimistic")
FINAL = ("optimum", "plan")
_ABOUT = ("version", "student", "problem")
# A longer sheet is refused, since marking an iteration takes several solves.
_MOST_ITERATIONS = 200


@dataclass(frozen=True)
class Entry:
    """What is written after one label, and the number of its line."""

    text: str = ""
    line: int = 0


@dataclass(frozen=True)
class Doubt:
    """A line that cannot be read with certainty, and may cost marks."""

    line: int
    text: str  # what stands there
    advice: str  # what is in doubt, and how to retype it

    def __str__(self) -> str:
        return f"Line {self.line}, '{self.text}': {self.advice}"


@dataclass
class Sheet:
    """The entries of an answer sheet, by their labels. Blank ones are left out."""

    about: dict[str, Entry] = field(default_factory=dict)  # its first and last lines
    iterations: list[dict[str, Entry]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # on lines that could not be read

    def text(self, key: str) -> str:
        """What is written after a label outside the iterations; empty if nothing is."""
        return self.about.get(key, Entry()).text


def read_sheet(source: Source) -> Sheet:
    """Split a sheet into entries, without judging them. A stray line gets a note."""
    sheet = Sheet(notes=list(source.warnings))
    known = (*ITEMS, *FINAL, *_ABOUT)
    for at, whole_line in enumerate(source.lines, start=1):
        line = re.sub(r"(^|\s)#.*", "", whole_line).strip()
        if not line:
            continue
        if re.fullmatch(r"iteration\s*[0-9]*\W*", line, re.I):
            if len(sheet.iterations) == _MOST_ITERATIONS:
                raise source.error(f"a sheet has at most {_MOST_ITERATIONS} iterations.", at)
            sheet.iterations.append({})
            continue
        found = re.fullmatch(r"([a-z]+)(?: point| bound| value)?\s*[:=]\s*(.*)", line, re.I)
        if not found or found[1].lower() not in known:
            hint = did_you_mean(line.split(":")[0], known, 0.6)
            sheet.notes.append(f"Line {at} was skipped: it is not like 'cut: …'.{hint}")
            continue
        key = found[1].lower()
        answer = found[2]
        if key in ITEMS and not sheet.iterations:
            raise source.error("a line 'iteration 1' is missing above this.", at)
        block = sheet.iterations[-1] if key in ITEMS else sheet.about
        if answer and key in block:
            cause = f"'{key}' is given twice. Keep one, or start a new iteration between them."
            raise source.error(cause, at)
        if answer:
            block[key] = Entry(answer, at)
    if sheet.text("version") not in ("", str(VERSION)):
        cause = f"this teachbenders reads answer sheets of version {VERSION}. Upgrade to open it."
        raise source.error(cause, sheet.about["version"].line)
    if not sheet.iterations:
        raise source.error("this is not an answer sheet: it has no line 'iteration 1'.")
    while sheet.iterations and not sheet.iterations[-1]:
        sheet.iterations.pop()
    return sheet


def write_sheet(
    about: Mapping[str, str], guide: Sequence[str], iterations: Sequence[Mapping[str, str]]
) -> str:
    """The text of a sheet, with `guide` as comments. A label without a value is left blank."""

    def lines(keys: Sequence[str], values: Mapping[str, str]) -> list[str]:
        return [" ".join(f"{key}: {values.get(key, '')}".split()) for key in keys]

    written = ["# teachbenders answer sheet", *lines(_ABOUT, {**about, "version": str(VERSION)})]
    written += ["", *(f"# {line}".rstrip() for line in guide)]
    for k, values in enumerate(iterations, start=1):
        written += ["", f"iteration {k}", *lines([k for k in ITEMS if k != "duals"], values)]
    return "\n".join([*written, "", *lines(FINAL, about), ""])
