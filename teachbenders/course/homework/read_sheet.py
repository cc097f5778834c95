"""Reads an answer sheet, however it is laid out.

Reading a sheet only sorts its lines under their labels (labels.py). Nothing is judged, and nothing
is thrown away: a line that has no place is kept as a stray, in case it was meant as an answer.
"""

import re
from dataclasses import replace

from teachbenders.course.homework.labels import (
    Labelled,
    heading_rest,
    labelled_answers,
    without_markup,
)
from teachbenders.course.homework.sheet import ABOUT, FINAL, VERSION, Block, Entry, Sheet
from teachbenders.course.judging.characters import plain_answer
from teachbenders.formats.text import Source

# A longer sheet is refused, since marking an iteration takes several solves.
_MOST_ITERATIONS = 200
# A cut on a line of its own, perhaps after the name of its customer.
_UNLABELLED_CUT = re.compile(r"(?:[\w ]+:\s*)?((?:[Qθηαφw]|theta|eta|alpha)\S*\s*[<>].*)")
_NO_LABEL = Labelled("", "", sure=False)


def read_sheet(source: Source) -> Sheet:
    """Split a sheet into entries, without judging them. Raises InputError if it is no sheet."""
    reader = _Reader()
    for number, line in enumerate(source.lines, start=1):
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
    return sheet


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
        self.latest = _NO_LABEL  # the label that the next line may continue

    def take(self, whole_line: str, number: int) -> None:
        """Read the line with this number."""
        line = plain_answer(whole_line).strip()
        line = re.sub(r"^(\W*iter\w*\W*)#(?=[0-9])", r"\1", line, flags=re.I)  # 'Iteration #2'
        line = re.sub(r"(^|\s)#.*", "", line)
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
            else:
                self._take_unlabelled(line, whole_line, number)

    def _file(self, answer: Labelled, number: int) -> None:
        """Put an answer in its block. If the labels start again, so does an iteration."""
        self.latest = answer
        if not answer.answer:
            return
        entry = Entry(answer.answer, number, answer.sure)
        if answer.item in (*ABOUT, *FINAL):
            if answer.sure or answer.item in ("student", *FINAL):
                self.outside.add(answer.item, entry)
            return
        if not self.blocks or self._starts_again(answer):
            self.blocks.append(Block())
        self.blocks[-1].add(answer.item, entry)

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
        elif latest.item and not latest.answer and re.search("[0-9]|infeasible", line):
            self._file(Labelled(latest.item, line, sure=False), number)
        elif latest.item == "cut" and re.fullmatch(r"[-+][^<>:]*", whole_line.strip()):
            earlier = entries.get("cut", Entry(line=number))
            entries["cut"] = replace(earlier, text=f"{earlier.text} {whole_line.strip()}")
        else:
            self.latest = _NO_LABEL
            has_figures = re.search("[0-9]", line) and not _is_bare_heading(line)
            if has_figures and self.blocks:
                self.blocks[-1].strays.append(Entry(line, number))


def _is_bare_heading(line: str) -> bool:
    """Whether a line is like 'Step 2' or '2)', which no answer could be."""
    return bool(re.fullmatch(r"\W*([^\W\d]+ [0-9]{1,2}|[0-9]{1,2}[.)])\W*", line))
