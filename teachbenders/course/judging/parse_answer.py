"""Algebra and numbers as a student types them. They are parsed, never run as code.

A recursive-descent parser reads this grammar, in which ? means optional and … means repeated:

    inequality    sum  relation  sum  (= sum)? …  of a chain of equal sums, the last counts
    sum           product …                     each after the first starts with + or -
    product       factor  (* or /)? factor …    so 3 X1 and 2(X1 + 1) need no *
    factor        signs?  (number, name, or a sum in brackets)

A number is written as numerals.py says, and may have an exponent. A name may be in either case.
> and < are read as ≥ and ≤. A product must be linear, except in the dual's objective.
"""

import re
from collections.abc import Mapping

import numpy as np

from teachbenders.course.judging.characters import plain_answer
from teachbenders.course.judging.numerals import NUMBER, plain_digits
from teachbenders.formats.numbers import LARGEST
from teachbenders.model.arrays import Matrix, Vector
from teachbenders.model.errors import InputError, did_you_mean, some

_EXPONENT = re.compile(r"[eE][-+]?[0-9]{1,3}")
_RELATIONS = {">=": 1, "=>": 1, ">": 1, "<=": -1, "=<": -1, "<": -1}
_WORDS_BEFORE_NUMBER = re.compile(r"^((still|stays|remains|now|about|approx\.?)( at)? |~)", re.I)

# The most characters in an answer.
LONGEST = 20_000
# The most brackets, one inside another.
_DEEPEST = 30
# How often the digits of a repeating decimal are written out.
_REPEATS = 17
# A larger number is read as this one, so that it is never infinite.
_LARGEST_LITERAL = 1e100


class _Parser:
    """A linear expression is a vector: a coefficient for each name, and then the constant.

    `hint` is said of an unknown name, in place of the nearest name or a list of them.
    """

    def __init__(self, text: str, names: Mapping[str, int], hint: str = "") -> None:
        if len(text) > LONGEST:
            raise InputError("this is too long to read.")
        self.text = plain_answer(text).strip().rstrip(".;")
        names = {plain_answer(name): place for name, place in names.items()}
        self.names = names
        self.hint = hint
        self.at = 0  # how much of the text has been read
        self.size = max(names.values(), default=-1) + 2
        self._lowercase_names = {name.lower(): place for name, place in names.items()}
        self._name_lengths = sorted({len(name) for name in names}, reverse=True)

    def rest(self) -> str:
        """Skip any spaces, and return the text that is still to be read."""
        while self.text[self.at : self.at + 1].isspace():
            self.at += 1
        return self.text[self.at :]

    def take(self, *marks: str) -> str:
        """Read the first of these marks that comes next, and return it; "" if none does."""
        found = next((mark for mark in marks if self.rest().startswith(mark)), "")
        self.at += len(found)
        return found

    def finish(self) -> None:
        """Raise InputError if any text is left over."""
        if rest := self.rest():
            raise InputError(f"cannot read on from '{rest[:20]}'.")

    def comparison(self, relations: Mapping[str, int], if_missing: str) -> tuple[Vector, int]:
        """Read all of the text. Returns its left side less its right, and its relation's sign."""
        left = self.sum()
        relation = self.take(*relations)
        if not relation:
            raise InputError(if_missing)
        right = self.sum()
        while relations[relation] and self.take("="):
            right = self.sum()
        self.finish()
        return left - right, relations[relation]

    def sum(self, depth: int = 0) -> Vector:
        """Read a sum that is inside `depth` brackets. Each sign is read with its factor."""
        if depth > _DEEPEST:
            raise InputError("there are too many brackets.")
        total = self._product(depth)
        while self.rest()[:1] in ("+", "-"):
            total = total + self._product(depth)
        if not (np.abs(total) < LARGEST).all():
            raise InputError("a number is too large.")
        return total

    def _product(self, depth: int) -> Vector:
        value = self._factor(depth)
        while True:
            operator = self.take("*", "/")
            rest = self.rest()
            if not operator and (not rest or rest[0] in "+-<>=),"):
                return value
            if not operator and NUMBER.match(rest):
                raise InputError(f"a sign is missing before '{rest[:20]}'.")
            factor = self._factor(depth)
            if operator == "/" and factor[:-1].any():
                raise InputError("divide only by a number.")
            if operator == "/" and not factor[-1]:
                raise InputError("that divides by zero.")
            with np.errstate(all="ignore"):  # the sum refuses whatever overflows
                value = value / factor[-1] if operator == "/" else self._times(value, factor)

    def _times(self, left: Vector, right: Vector) -> Vector:
        if not right[:-1].any():
            return np.asarray(left * right[-1])
        if not left[:-1].any():
            return np.asarray(right * left[-1])
        raise InputError("it must be linear: put + or - between two names.")

    def _factor(self, depth: int) -> Vector:
        sign = 1.0
        while mark := self.take("+", "-"):
            if mark == "-":
                sign = -sign
        value = np.zeros(self.size)
        rest = self.rest()
        if number := NUMBER.match(rest):
            digits = plain_digits(number)
            self.at += number.end()
            exponent = _EXPONENT.match(rest, number.end())
            if exponent and not self._name():  # 2e1 is twice the column e1, if there is one
                digits += exponent[0]
                self.at += len(exponent[0])
            value[-1] = min(float(digits), _LARGEST_LITERAL)
        elif name := self._name():
            place, length = name
            value[place] = 1.0
            self.at += length
        elif self.take("("):
            value = self.sum(depth + 1)
            if not self.take(")"):
                raise InputError("a bracket is not closed.")
        elif word := re.match(r"[^\W\d]\w*", rest):
            raise InputError(f"'{word[0][:30]}' is not known here.{self._hint(word[0])}")
        else:
            where = f"before '{rest[:20]}'" if rest else "at the end"
            raise InputError(f"a number or a name is missing {where}.")
        return sign * value

    def _hint(self, word: str) -> str:
        """What to suggest in place of a word that is not a name."""
        if self.hint:
            return f" {self.hint}"
        if suggestion := did_you_mean(word, self.names, 0.6):
            return suggestion
        if self.names:
            return f" The names are {some(list(self.names), 8)}."
        return " Give a number."

    def _name(self) -> tuple[int, int] | None:
        """The place and length of the longest name that starts here, and does not end mid-word."""
        for length in self._name_lengths:
            word = self.text[self.at :][:length]
            following = self.text[self.at + length :][:1]
            place = self.names.get(word, self._lowercase_names.get(word.lower()))
            if place is not None and not (following.isalnum() and word[-1].isalnum()):
                return place, len(word)
        return None


class _BilinearParser(_Parser):
    """Reads a sum in which a name of one group may multiply a name of another.

    The vector is a table, row after row. It has a row for each name of the first group and a
    column for each of the second, and then a row and a column for the terms with no such name.
    """

    def __init__(
        self, text: str, first: Mapping[str, int], second: Mapping[str, int], hint: str
    ) -> None:
        height = max(first.values(), default=-1) + 2
        width = max(second.values(), default=-1) + 2
        places = {name: i * width + width - 1 for name, i in first.items()}
        places |= {name: (height - 1) * width + j for name, j in second.items()}
        super().__init__(text, places, hint)
        self.shape = (height, width)
        self.size = height * width

    def _times(self, left: Vector, right: Vector) -> Vector:
        tables = (left.reshape(self.shape), right.reshape(self.shape))
        for one, other in (tables, tables[::-1]):
            if not one[:, :-1].any() and not other[:-1].any():
                return np.outer(one[:, -1], other[-1]).ravel()
        return super()._times(left, right)


def typed_bilinear(
    text: str, first: Mapping[str, int], second: Mapping[str, int], hint: str
) -> Matrix:
    """The matrix M for which the text says  (first, 1)' M (second, 1).

    Each group gives the place of each of its names. `hint` is said of any other name.
    """
    parser = _BilinearParser(text, first, second, hint)
    value = parser.sum()
    parser.finish()
    return value.reshape(parser.shape)


def typed_number(text: str) -> float:
    """A number, or a sum such as 500 + 3660 = 4160, of which the last part counts."""
    text = re.split(r"=|->(?=\s*[-0-9])", plain_answer(text))[-1]
    text = _WORDS_BEFORE_NUMBER.sub("", text.strip())
    if found := re.fullmatch(r"([-+]?)\s*(inf|infinity|∞)\.?", text, re.I):
        return float(found[1] + "inf")
    if found := re.fullmatch(r"(min|max) ?[({]([^,;]+)[,;] ([^,;]+)[)}]", text):
        pair = (typed_number(found[2]), typed_number(found[3]))
        return min(pair) if found[1] == "min" else max(pair)
    text = re.sub(r"^(-?)([0-9]+) +([0-9]+/[0-9]+)$", r"\1(\2 + \3)", text)  # a mixed number
    if repeating := re.fullmatch(r"(-?[0-9]+\.)\(([0-9]+)\)", text):  # 2.(54) is 2.5454…
        text = repeating[1] + repeating[2] * _REPEATS
    parser = _Parser(text, {})
    value = parser.sum()
    parser.finish()
    return float(value[-1])


def typed_inequality(text: str, names: Mapping[str, int]) -> Vector:
    """The vector v for which the text says  v·(names, 1) ≥ 0."""
    if_missing = "a cut is an inequality: it needs >= or <=."
    difference, relation = _Parser(text, names).comparison(_RELATIONS, if_missing)
    return relation * difference + 0.0


def typed_constraint(text: str, names: Mapping[str, int], hint: str) -> tuple[Vector, int]:
    """The vector v of the text's left side less its right, over (names, 1); and its relation.

    That is 1 for ≥, −1 for ≤ and 0 for =. `hint` is said of an unknown name.
    """
    relations = _RELATIONS | {"==": 0, "=": 0}
    return _Parser(text, names, hint).comparison(relations, "a constraint needs <=, >= or =.")


def subscripted(letter: str, label: str) -> list[str]:
    """The ways in which people type a letter with a subscript: Q(A), Q_A, Q[A], Q_{A} and QA."""
    forms = (f"({label})", f"_{label}", f"[{label}]", f"_{{{label}}}", label)
    return [letter + form for form in forms]


def typed_yes(text: str, yes: str, no: str) -> bool:
    """Whether the text says yes. `yes` and `no` are further words for the two answers."""
    word = text.strip().rstrip(".!").lower()
    if word not in ("yes", "y", yes, "no", "n", no):
        raise InputError("answer yes or no.")
    return word in ("yes", "y", yes)
