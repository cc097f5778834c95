"""Reads an answer sheet, however it is laid out.

Reading a sheet only sorts its lines under their labels (labels.py). Nothing is judged, and nothing
is thrown away: a line that has no place is kept as a stray, in case it was meant as an answer.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from teachbenders.course.homework.labels import (
    Labelled,
    heading_rest,
    labelled_answers,
    without_markup,
)
from teachbenders.course.homework.sheet import ABOUT, FINAL, VERSION, Block, Entry, Sheet
from teachbenders.course.judging.characters import plain_answer
from teachbenders.course.judging.parse_answer import LONGEST
from teachbenders.formats.documents.typeset import table_text
from teachbenders.formats.text import Source

# A longer sheet is refused, since marking an iteration takes several solves.
_MOST_ITERATIONS = 200
# A cut on a line of its own, perhaps after the name of its customer.
_UNLABELLED_CUT = re.compile(r"(?:[\w ]+:\s*)?((?:[Qθηαφw]|theta|eta|alpha)\S*\s*[<>].*)")
# Duals on a line of their own, and a line that may go on from the duals above it.
_UNLABELLED_DUALS = re.compile(r"(?:[uvπλ]|pi)_?[0-9]+\s*=.*")
_MORE_DUALS = re.compile(r"[^\s=:]+\s*=\s*[-(\[0-9].*")
# A final answer's label, that of the other one, and how the first line may give the other too.
_BOTH_ON_A_LINE = (
    ("optimum", "plan", re.compile(r"(?:\b(?:at|with|when) |, (?=\S+ ?=))(.*[0-9=].*)")),
    ("optimum", "plan", re.compile(r"\((open [^()]+|\w+ ?=[^()]+)\)")),
    (
        "plan",
        "optimum",
        re.compile(r"\b(?:cost|profit|value|total|z\*?)(?: of| is)?[ :=]+(-?[0-9][0-9.,/]*)"),
    ),
)
_NO_LABEL = Labelled("", "", sure=False)


def read_sheet(source: Source) -> Sheet:
    """Split a sheet into entries, without judging them. Raises InputError if it is no sheet."""
    reader = _Reader()
    for number, line in _without_tables(source.lines):
        reader.take(line, number)
        if len(reader.blocks) > _MOST_ITERATIONS:
            raise source.error(f"a sheet has at most {_MOST_ITERATIONS} iterations.", number)
    sheet = Sheet(reader.outside.entries, reader.blocks, list(source.warnings))
    if sheet.text("version") not in ("", *map(str, range(1, VERSION + 1))):
        cause = (
            f"this teachbenders reads answer sheets up to version {VERSION}. Upgrade to open it."
        )
        raise source.error(cause, sheet.about["version"].line)
    if not reader.has_heading and not any(len(block.entries) > 1 for block in reader.blocks):
        raise source.error("this is not an answer sheet: it has no line 'iteration 1'.")
    sheet.iterations = _iterations([b for b in reader.blocks if b.entries or b.strays])
    for entries in (sheet.about, *(block.entries for block in sheet.iterations)):
        for item, entry in entries.items():  # just enough is kept for it to be refused as too long
            entries[item] = replace(entry, text=entry.text[: LONGEST + 1])
    if reader.late_point:
        sheet.about.setdefault("plan", replace(reader.late_point, sure=False))
    _complete_final_answers(sheet.about)
    return sheet


def _without_tables(lines: Sequence[str]) -> Iterator[tuple[int, str]]:
    """Each line with its number. A Markdown table's cells become lines like 'label: value'."""
    numbered = enumerate(lines, start=1)
    for is_table, run in groupby(numbered, key=lambda pair: pair[1].lstrip().startswith("|")):
        if not is_table:
            yield from run
            continue
        filled = [(number, line) for number, line in run if re.search(r"\w", line)]
        rows = [line.strip().strip("|").split("|") for _, line in filled]
        for cell in table_text(rows).splitlines():
            value = cell.rpartition(": ")[2]
            number = next((number for number, line in filled if value in line), filled[0][0])
            yield number, re.sub(r"^k: ", "k = ", cell)


def _complete_final_answers(about: dict[str, Entry]) -> None:
    """One line may give both: 'optimum: 32 at F3=1', or 'plan: F3=1, total cost 32'."""
    for item, other, pattern in _BOTH_ON_A_LINE:
        if item in about and (found := pattern.search(about[item].text)):
            about.setdefault(other, replace(about[item], text=found[1], sure=False))


def _iterations(blocks: list[Block]) -> list[Block]:
    """The blocks, without any that are only the loose ends of their neighbours.

    Such a block has no work of its own. It holds the bounds that the loop starts with, the master's
    answer between two iterations, or what follows a remark that looked like a heading.
    """
    iterations: list[Block] = []
    announced: dict[str, Entry] = {}  # for the next iteration
    for block in blocks:
        earlier = iterations[-1].entries if iterations else {}
        is_start = not {"trial", "subproblem"}.isdisjoint(block.entries) or block.strays
        is_rest = earlier and not is_start and earlier.keys().isdisjoint(block.entries)
        if (block.has_work or block.headed) and not is_rest:
            for item, entry in announced.items():
                block.entries.setdefault(item, replace(entry, sure=False))
            iterations.append(block)
            announced = {}
            continue
        for item, entry in block.entries.items():
            if iterations and item != "trial" and item not in earlier:
                earlier[item] = entry
            elif iterations or item == "trial":
                announced[item] = entry
        if iterations:
            iterations[-1].strays += block.strays
    if announced.keys() - {"trial"}:
        iterations.append(Block(announced))
    return iterations


class _Reader:
    """Sorts the lines of a sheet into blocks, one at a time."""

    def __init__(self) -> None:
        self.outside = Block()  # what belongs to no iteration
        self.blocks: list[Block] = []
        self.has_heading = False
        self.late_point: Entry | None = None  # one that follows the last iteration's work
        self.latest = _NO_LABEL  # the label that the next line may continue

    def take(self, whole_line: str, number: int) -> None:
        """Read the line with this number."""
        line = plain_answer(whole_line).strip()
        line = re.sub(r"^(\W*iter\w*\W*)#(?=[0-9])", r"\1", line, flags=re.I)  # 'Iteration #2'
        line, *comment = re.split(r"(?:^|\s)#", line, maxsplit=1)
        rest = heading_rest(line)
        if rest is not None:
            self.has_heading = True
            is_start_up = re.search(r"\b0\b", line.removesuffix(rest))  # as 'iteration 0' may be
            self.blocks.append(Block(headed=not is_start_up))
            self.latest = _NO_LABEL
            for answer in labelled_answers(rest):
                self._file(replace(answer, sure=False), number)
        elif line := without_markup(line):
            if answers := labelled_answers(line):
                for answer in answers:
                    self._file(answer, number)
                if comment and not answer.answer and re.search("[0-9]", comment[0]):
                    self._file(Labelled(answer.item, comment[0].strip(), sure=False), number)
            else:
                self._take_unlabelled(line, whole_line, number)

    def _file(self, answer: Labelled, number: int) -> None:
        """Put an answer in its block. If the labels start again, so does an iteration."""
        self.latest = answer
        if not answer.answer:
            return
        entry = Entry(answer.answer, number, answer.sure)
        if answer.item in (*ABOUT, *FINAL):
            if answer.item in FINAL and not self.outside.entries.get(answer.item, entry).sure:
                self.outside.entries.pop(answer.item, None)  # of two guesses, the later counts
            if answer.sure or answer.item in ("student", *FINAL):
                self.outside.add(answer.item, entry)
            return
        if answer.item == "trial" and self.blocks and self.blocks[-1].has_work:
            self.late_point = entry
        elif answer.item in ("subproblem", "cut"):
            self._forget_final_guesses()
        if not self.blocks or self._starts_again(answer):
            self.blocks.append(Block())
        self.blocks[-1].add(answer.item, entry)

    def _forget_final_guesses(self) -> None:
        """The work goes on, so what looked like a final answer was only part of it."""
        self.late_point = None
        for item in FINAL:
            if not self.outside.entries.get(item, Entry()).sure:
                del self.outside.entries[item]

    def _starts_again(self, answer: Labelled) -> bool:
        """Whether the answer has the label that opened the latest block, which is well on."""
        block = self.blocks[-1]
        if not block.has_work or len(block.entries) < 3:
            return False
        item, first = next(iter(block.entries.items()))
        return answer.item == item and item != "cut" and (answer.sure or not first.sure)

    def _take_unlabelled(self, line: str, whole_line: str, number: int) -> None:
        """A line that goes on from the one above, a cut that speaks for itself, or a stray."""
        latest = self.latest
        cut = _UNLABELLED_CUT.fullmatch(line)
        entries = self.blocks[-1].entries if self.blocks else {}
        if cut and self.blocks:
            self._file(Labelled("cut", cut[1], latest.item == "cut" and latest.sure), number)
        elif latest.item == "duals" and latest.answer and _MORE_DUALS.fullmatch(line):
            self._file(replace(latest, answer=line), number)
        elif latest.item and not latest.answer and re.search("[0-9]|infeasible", line):
            self._file(Labelled(latest.item, line, sure=False), number)
        elif latest.item == "cut" and re.fullmatch(r"[-+][^<>:]*", whole_line.strip()):
            earlier = entries.get("cut", Entry(line=number))
            entries["cut"] = replace(earlier, text=f"{earlier.text} {whole_line.strip()}")
        elif self.blocks and _UNLABELLED_DUALS.fullmatch(line):
            self._file(Labelled("duals", line, sure=False), number)
        elif self.blocks and re.fullmatch(r"infeasible\W*", line, re.I):
            self._file(Labelled("subproblem", "infeasible", sure=False), number)
        else:
            self.latest = _NO_LABEL
            has_figures = re.search("[0-9]", line) and not _is_bare_heading(line)
            if has_figures and self.blocks:
                self.blocks[-1].strays.append(Entry(line, number))


def _is_bare_heading(line: str) -> bool:
    """Whether a line is like 'Step 2' or '2)', which no answer could be."""
    return bool(re.fullmatch(r"\W*([^\W\d]+ [0-9]{1,2}|[0-9]{1,2}[.)])\W*", line))
