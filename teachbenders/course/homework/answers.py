"""Reads and judges one entry of a sheet, and keeps its mark. examiner.py supplies the judges."""

import math
import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import Generic, NamedTuple, TypeVar

from teachbenders.course.homework.mark import Mark, Outcome
from teachbenders.course.homework.sheet import Doubt, Entry
from teachbenders.course.homework.slips import kind_of_slip
from teachbenders.course.judging.parse_answer import typed_number
from teachbenders.course.judging.remarks import is_plainly_a_remark, judged_despite_remark
from teachbenders.course.judging.verdict import Verdict, same
from teachbenders.model.errors import InputError

Answer = TypeVar("Answer")  # what an entry is read as: a number, a point, duals or cuts

UNCLEAR = "it is not clear which answer this is."
_NUMBERS = ("subproblem", "conservative", "optimistic", "optimum")
# Ways to say that there is no value. If the subproblem is infeasible, its dual is unbounded.
_NO_VALUE = re.compile(
    r"none( yet)?|-+|—|n/?a|no (feasible )?(solution|bound|plan)( yet)?"
    r"|(primal )?(in|un|not )feasible|(dual )?(is )?unbounded"
)
_UNCHANGED = re.compile(r"unchanged|no change|(the )?same( as before)?|stays( the same)?")
_NO_ANSWER = re.compile(r"[?._ ]+|(i )?(do not|don'?t) know\W*|todo", re.I)


class _Judged(NamedTuple, Generic[Answer]):
    answer: Answer
    outcome: Outcome
    verdict: Verdict


def number_reader(
    sign: float, none_means: float, before: float = math.nan
) -> Callable[[str], float]:
    """Reads an objective value as a minimisation's. 'unchanged' stands for the value `before`."""

    def read(text: str) -> float:
        words = text.lower().strip(" .!")
        if _NO_VALUE.fullmatch(words):
            return none_means
        if _UNCHANGED.fullmatch(words) and not math.isnan(before):
            return before
        return sign * typed_number(text)

    return read


def has_value(entry: Entry, sign: float, value: float, none_means: float = math.inf) -> bool:
    """Whether the entry gives this objective value, which is a minimisation's."""
    read = number_reader(sign, none_means)
    try:
        typed, _ = judged_despite_remark(entry.text, read, partial(same, true=value), True)
    except InputError:
        return False
    return same(typed, value)


class Answers:
    """The marks so far, and the doubts that go with them."""

    def __init__(self, examples: Mapping[str, str]) -> None:
        """`examples` shows how the answer with each label may be typed."""
        self.examples = examples
        self.marks: list[Mark] = []
        self.doubts: dict[tuple[int, str], Doubt] = {}  # by iteration and label
        self.iteration = 0  # the one being marked; 0 for the final answers
        self.entries: Mapping[str, Entry] = {}  # what the student wrote in it
        self.odd_remark = ""  # after the latest answer, if it may have been meant as part of it

    @property
    def outcome(self) -> Outcome:
        """That of the latest answer."""
        return self.marks[-1].outcome

    def mark(
        self,
        item: str,
        right_answer: str,
        read: Callable[[str], Answer],
        *judges: Callable[[Answer], Verdict],
    ) -> Answer | None:
        """Add the mark for one item, and return the student's answer: None if none can be read.

        The first judge knows the truth. A second one, if any, knows the student's slips.
        """

        def judged(text: str) -> _Judged[Answer]:
            answer = read(text)
            verdict = judges[0](answer)
            if verdict.right:
                return _Judged(answer, "right", verdict)
            for judge in judges[1:]:
                verdict = judge(answer)
            if verdict.right and all(mark.earned for mark in self.marks):
                return _Judged(answer, "right", verdict)  # it follows from rounded figures
            if verdict.right:
                return _Judged(answer, "carried", Verdict(True, "Right, given the earlier slip."))
            return _Judged(answer, "wrong", verdict)

        entry = self.entries.get(item, Entry())
        answer: Answer | None = None
        outcome: Outcome = "blank"
        verdict = Verdict(False)
        self.odd_remark = ""
        if entry.text and not _NO_ANSWER.fullmatch(entry.text):
            try:
                (answer, outcome, verdict), remark = judged_despite_remark(
                    entry.text, judged, lambda one: one.verdict.right, item in _NUMBERS
                )
                self.odd_remark = "" if is_plainly_a_remark(remark) else remark
                if not verdict.right:
                    _refuse_if_uncertain(entry)
            except InputError as error:
                answer = None
                outcome = "unread"
                verdict = Verdict(False, f"It cannot be read: {error.cause}")
                self.doubt(item, entry, error.cause)

        correction = ""
        if not verdict.right:
            correction = f"{verdict.evidence} A right answer: {right_answer}".strip()
        mark = Mark(
            self.iteration,
            item,
            outcome,
            verdict.comment,
            correction,
            entry.line,
            slip=kind_of_slip(item, verdict.comment) if outcome == "wrong" else "",
            underived=verdict.underived,
        )
        self.marks.append(mark)
        return answer

    def doubt(self, item: str, entry: Entry, cause: str) -> None:
        """Record why the entry for this item, in the present iteration, is in doubt."""
        advice = f"{cause} Retype it like '{item}: {self.examples[item]}'."
        self.doubts[self.iteration, item] = Doubt(entry.line, entry.text, advice)


def _refuse_if_uncertain(entry: Entry) -> None:
    """Raise InputError if a wrong entry may not be the answer that the student meant to give."""
    if entry.rival_line:
        raise InputError(f"line {entry.rival_line} gives another answer. Keep one of them.")
    if not entry.sure:
        raise InputError(UNCLEAR)
