"""An answer with a remark after it: '40 (improved)', '37 = UB, stop' or 'F1=1 as it is cheapest'.

1. If all of the text can be read, there is no remark. Otherwise the answer is the longest start of
   it that can be read, and that ends where a remark may begin.
2. A number may also be the shortest such start. In '30 at F3=1' that is 30, though the last part of
   an equation counts as a rule. Or it may be the one that a remark concludes with.
3. A right answer stands, whatever its remark. A wrong one is certain only if the remark is plainly
   no part of it. In '2 million' or 'X1=1, XX2=1' it may be, so the text counts as unreadable.
4. A second guess, as in '40 or 41', is no remark.
5. Figures in brackets at the end are a remark if the answer is right without them.
"""

import re
from collections.abc import Callable, Iterator
from typing import TypeVar

from teachbenders.course.judging.characters import plain_answer
from teachbenders.model.errors import InputError

Judged = TypeVar("Judged")  # what comes of reading and judging a text

_LETTER = r"[^\W\d_]"
_SET_OFF = rf"[(\[]\s*{_LETTER}|<-|->(?!\s*[-0-9])|--|//|=>|[!✓✔—]|=\s*{_LETTER}{{2}}"
# Where a remark may begin: at punctuation, at a comparison, or at a word of two letters or more.
_START = re.compile(
    rf"\s*(?:{_SET_OFF}|[,;.]\s+\S|[,;]{_LETTER})"
    rf"|\s+(?:[<>≠(\[]|(?:- (?:[0-9]+ )?)?{_LETTER}{{2,}}\b)"
)
_TWO_WORDS = re.compile(rf"{_LETTER}{{2}} {_LETTER}{{2}}")
_SECOND_GUESS = re.compile(
    r"\W*(or|maybe|perhaps|sorry|i mean|actually|closed(?=\W*$)|(and|also)(?= \w*[0-9=]))\b"
    r"|[\s,;]*[-+]?[0-9.][-+0-9.,;/\s]*$",
    re.I,
)
# An equation's number or its working, which could also be read as a factor: 10 (2), or 10 (4 + 6).
_FIGURES_IN_BRACKETS = re.compile(r"(.*[\w)])\s+(\([-+*/0-9., ]+\))")
# The number that a remark ends on, as in '540 (no better, so UB stays 450)'.
_CONCLUSION = re.compile(
    r"\b(?:stays|remains|still|keep|so|gives|value)(?: at| is)? (-?[0-9][0-9.,/]*)\W*$"
)
# Only this many places are tried.
_MOST_STARTS = 40


def judged_despite_remark(
    text: str,
    judge: Callable[[str], Judged],
    is_right: Callable[[Judged], bool],
    is_number: bool = False,
) -> tuple[Judged, str]:
    """What `judge` makes of the answer in the text, and the remark that was left out.

    Raises InputError, as `judge` does, if no answer can be read with certainty.
    """
    text = plain_answer(text).strip()
    splits = list(_splits(text))
    if bracketed := _FIGURES_IN_BRACKETS.fullmatch(text):
        without, _ = _first_readable([(bracketed[1], bracketed[2])], judge)
        if without is not None and is_right(without[0]):
            return without

    longest, error = _first_readable([(text, ""), *reversed(splits)], judge)
    if longest is not None and is_right(longest[0]):
        return longest
    if is_number:
        concluded = [(found[1], "") for found in _CONCLUSION.finditer(text)]
        for candidates in (splits, concluded):
            other, _ = _first_readable(candidates, judge)
            if other is not None and is_right(other[0]):
                return other
    if longest is not None and (error is None or is_plainly_a_remark(longest[1], is_number)):
        return longest
    assert error is not None
    if re.search(r"[0-9)]\s+or\s", text):
        raise InputError("that is two answers. Give just one.")
    raise error


def is_plainly_a_remark(remark: str, after_number: bool = False) -> bool:
    """Whether it has no figures, and is a phrase or is set off by punctuation."""
    if after_number:
        remark = re.sub(rf"\b{_LETTER}+[0-9]\w*", "name", remark)  # F3 is no part of a number
    if re.search("[0-9]", remark):
        return False
    return bool(re.match(_SET_OFF, remark) or _TWO_WORDS.search(remark))


def _splits(text: str) -> Iterator[tuple[str, str]]:
    """Each way to part the text into an answer and a remark, the shortest answer first."""
    for start in list(_START.finditer(text))[:_MOST_STARTS]:
        answer = text[: start.start()]
        remark = text[start.start() :].strip()
        if _SECOND_GUESS.match(remark):
            if not remark.startswith((",", ";")):
                return
        elif answer.strip():
            yield answer, remark


def _first_readable(
    splits: list[tuple[str, str]], judge: Callable[[str], Judged]
) -> tuple[tuple[Judged, str] | None, InputError | None]:
    """The first answer that can be read, with its remark; and why the very first could not be."""
    first_error = None
    for answer, remark in splits:
        try:
            return (judge(answer), remark), first_error
        except InputError as error:
            first_error = first_error or error
    return None, first_error
