"""A question on paper, and how a set of them is chosen so that none gives away another."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TypeAlias

from teachbenders.core.cut import Cut
from teachbenders.course.paper.sections import Section
from teachbenders.explain.document import Pane, Part

# A cost or a bound, as the code has it; or in words, a cut or the like.
Fact: TypeAlias = float | str

_TELLING_SHARE = 0.001  # a figure within this share of an answer gives it away
_WORKING_LINES = 3  # under a question, unless it asks for more
_MOST_TRIED = 12  # candidates for one sort of question, since each may solve a subproblem


@dataclass(frozen=True)
class Worksheet:
    """What the student gets, and what the instructor keeps."""

    questions: list[Section]
    answers: list[Section]


@dataclass(frozen=True, eq=False)
class Question:
    """One question, with its data and its answers."""

    text: str
    data: Sequence[Part]
    answers: dict[str, str]  # by the label of the line on which each is written
    asks: Sequence[Fact] = ()  # what the student is to find, even if only on the way
    states: Sequence[Fact] = ()  # the results of the run that its text or its data tell
    cuts: Sequence[Cut] = ()  # those of its answers that a later question may build on
    remark: str = ""  # for the instructor, on other answers that are right too
    working_lines: int = _WORKING_LINES

    def clashes_with(self, other: "Question") -> bool:
        """Whether one of the two states or asks what the other asks."""
        return any(map(other.mentions, self.asks)) or any(map(self.mentions, other.asks))

    def mentions(self, fact: Fact) -> bool:
        """Whether it states or asks for this, or for a figure so near to it that it would tell."""
        facts = [*self.asks, *self.states]
        if isinstance(fact, str):
            return fact in facts
        figures = (other for other in facts if not isinstance(other, str))
        return any(math.isclose(fact, other, rel_tol=_TELLING_SHARE) for other in figures)

    def section(self, number: int) -> Section:
        """The question as the student sees it, with room for the working and the answers."""
        working = ["working", *[""] * self.working_lines][: self.working_lines]
        blanks = (*working, *self.answers)
        return Section(f"Question {number}", self.text, [Pane("", self.data)], blanks)


def add_questions(chosen: list[Question], candidates: Iterable[Question], most: int = 1) -> None:
    """Add to `chosen` the first `most` candidates that clash with nothing in it."""
    enough = len(chosen) + most
    for candidate in islice(candidates, _MOST_TRIED):
        if not any(candidate.clashes_with(question) for question in chosen):
            chosen.append(candidate)
        if len(chosen) == enough:
            return
