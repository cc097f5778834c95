"""Answer sheets: plain text, one block for each iteration. docs/marking.md has the format."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from teachbenders.model.arrays import Vector

# The version of new sheets. Version 1 is the same, but does not ask for duals.
VERSION = 2
# The labels of the lines: in each iteration, at the end, and at the top.
ITEMS = ("trial", "subproblem", "conservative", "duals", "cut", "optimistic")
FINAL = ("optimum", "plan")
ABOUT = ("version", "student", "problem")
# So much of a line is quoted.
_LONGEST_QUOTE = 60


@dataclass(frozen=True)
class Entry:
    """What is written after one label, and the number of its line."""

    text: str = ""
    line: int = 0
    sure: bool = True  # whether its label can mean only this answer
    rival_line: int = 0  # of another, different answer under the same label


@dataclass(frozen=True)
class Doubt:
    """A line that cannot be read with certainty, and may cost marks."""

    line: int
    text: str  # what stands there
    advice: str  # what is in doubt, and how to retype it

    def __str__(self) -> str:
        quote = self.text if len(self.text) <= _LONGEST_QUOTE else f"{self.text[:_LONGEST_QUOTE]}…"
        return f"Line {self.line}, '{quote}': {self.advice}"


@dataclass
class Block:
    """The lines of one iteration."""

    entries: dict[str, Entry] = field(default_factory=dict)  # by label; blank ones are left out
    strays: list[Entry] = field(default_factory=list)  # lines with figures, but no place
    headed: bool = False  # whether a heading opened it

    @property
    def has_work(self) -> bool:
        """Whether it has an answer from the subproblem."""
        return any(item in self.entries for item in ("subproblem", "duals", "cut"))

    def add(self, item: str, entry: Entry) -> None:
        """Cuts and duals may take several lines. Of any other answer, the first sure one counts."""
        earlier = self.entries.get(item)
        if earlier is None or (entry.sure and not earlier.sure):
            self.entries[item] = entry
        elif entry.text == earlier.text:
            return
        elif earlier.sure and not entry.sure:
            self.strays.append(entry)  # it may be another answer
        elif item in ("cut", "duals"):
            self.entries[item] = replace(earlier, text=f"{earlier.text}; {entry.text}")
        else:
            self.entries[item] = replace(earlier, rival_line=entry.line)


@dataclass
class Sheet:
    """The entries of an answer sheet, by their labels."""

    about: dict[str, Entry] = field(default_factory=dict)  # its first and last lines
    iterations: list[Block] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # on how its file was read

    def text(self, key: str) -> str:
        """What is written after a label outside the iterations; empty if nothing is."""
        return self.about.get(key, Entry()).text

    @property
    def version(self) -> int:
        """The version that it states. If it states none, that is 2 if it gives any duals."""
        if stated := self.text("version"):
            return int(stated)
        return 2 if any("duals" in block.entries for block in self.iterations) else 1


def write_sheet(
    about: Mapping[str, str],
    guide: Sequence[str],
    iterations: Sequence[Mapping[str, str]],
    version: int = VERSION,
    asks_duals: bool = True,
) -> str:
    """The text of a sheet, with `guide` as comments. A label without a value is left blank."""

    def lines(keys: Sequence[str], values: Mapping[str, str]) -> list[str]:
        return [" ".join(f"{key}: {values.get(key, '')}".split()) for key in keys]

    items = [item for item in ITEMS if item != "duals" or (asks_duals and version > 1)]
    written = ["# teachbenders answer sheet", *lines(ABOUT, {**about, "version": str(version)})]
    written += ["", *(f"# {line}".rstrip() for line in guide)]
    for k, values in enumerate(iterations, start=1):
        written += ["", f"iteration {k}", *lines(items, values)]
    return "\n".join([*written, "", *lines(FINAL, about), ""])


def written_values(names: Sequence[str], values: Vector) -> str:
    """Those that are not 0, as on a sheet: 'X1=1, X3=2'. Empty if there are none."""
    named = zip(names, values.tolist(), strict=True)
    return ", ".join(f"{name}={value:.10g}" for name, value in named if value)
