"""Typed duals, or a ray, as a number for each row.

They may be a list in the order of the rows, such as (8/5, 1/5). Or each may be named, and those
that are left out are 0. The second row, c2, may be called c2, π(c2), pi_c2, π2, and so on. A row
serve(C2) may also be called C2 or u(C2), unless another row has the same in its brackets.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from teachbenders.course.judging.characters import plain_answer
from teachbenders.course.judging.parse_answer import LONGEST, subscripted, typed_number
from teachbenders.course.judging.parse_point import typed_list
from teachbenders.model.arrays import Vector
from teachbenders.model.errors import InputError, did_you_mean, some

_LETTERS = ("π", "pi", "λ", "lambda", "σ", "sigma", "u", "v", "r")  # in books; r is for a ray
_NUMBERED = re.compile(r"([uvr])[_{(\[]*[0-9]+[})\]]?")  # u1 or v_2: a letter for each sort of row


def typed_duals(text: str, rows: Sequence[str]) -> Vector:
    """A number for each of these rows. Raises InputError if the text cannot be read."""
    text = plain_answer(text[:LONGEST]).strip().rstrip(".")
    if text.lower() in ("0", "none", "all zeros", "all 0"):
        return np.zeros(len(rows))
    spellings = _with_subscripts(dual_spellings(rows), text)
    values = typed_list(text, rows, spellings) or _named_values(text, rows, spellings)
    for name in values:
        if name not in rows:
            raise _unknown(name, rows)
    duals = np.array([values.get(row, 0.0) for row in rows])
    if not np.isfinite(duals).all():
        raise InputError("a number is too large.")
    return duals


def dual_spellings(rows: Sequence[str]) -> dict[str, str]:
    """The row for each way of naming one. A later entry wins, so a row's own name always does."""
    spellings: dict[str, str] = {}
    numbers = [str(i + 1) for i in range(len(rows))]
    subscripts = _subscripts(rows)
    for labels in (numbers, subscripts, rows):
        for row, label in zip(rows, labels, strict=True):
            for letter in _LETTERS:
                spellings |= {name.lower(): row for name in subscripted(letter, label)}
    if len(rows) == 1:
        spellings |= dict.fromkeys(_LETTERS, rows[0])
    spellings |= {label.lower(): row for label, row in zip(subscripts, rows, strict=True)}
    return spellings | {row.lower(): row for row in rows} | {row: row for row in rows}


def _with_subscripts(spellings: dict[str, str], text: str) -> dict[str, str]:
    """These spellings, and any in the text that set a number as a subscript: CITY_1 for CITY1."""
    written = re.findall(r"[^\s,;=:]+(?=\s*[=:])", text.lower())
    plain = {name: re.sub(r"_([0-9]+)|_\{([0-9]+)\}", r"\1\2", name) for name in written}
    return {name: spellings[one] for name, one in plain.items() if one in spellings} | spellings


def _subscripts(rows: Sequence[str]) -> list[str]:
    """What each row has in brackets, if no other has the same; or else its whole name."""
    inside = [re.sub(r"^\w+[(\[](.*[^\W\d].*)[)\]]$", r"\1", row) for row in rows]
    counts = Counter(inside)
    return [label if counts[label] == 1 else row for label, row in zip(inside, rows, strict=True)]


def _named_values(text: str, rows: Sequence[str], spellings: Mapping[str, str]) -> dict[str, float]:
    """The values by row, from text in which each name is followed by = or a colon."""
    any_name = "|".join(map(re.escape, sorted(spellings, key=len, reverse=True)))
    before, *pieces = re.split(rf"(?<![^\s,;=])({any_name})\s*[=:]", text, flags=re.I)
    names = pieces[::2]
    numbers = pieces[1::2]
    for piece in (before, *numbers):
        if stray := re.search(r"([^\s,;=]+)\s*[=:]", piece):
            raise _unknown(stray[1], rows)
    if before.strip() or not names:
        raise InputError(f"give a number for each, in order, or name them, like {rows[0]}=1.")
    numbered = [_NUMBERED.fullmatch(name) for name in names if name not in rows]
    if len({found[1] for found in numbered if found}) > 1:  # v1 may then be any row but the first
        raise InputError(f"with two letters, name each row, like {rows[0]}=1.")

    values: dict[str, float] = {}
    waiting: list[str] = []  # the rows of a chain such as  c1 = c2 = 0
    for name, number in zip(names, numbers, strict=True):
        row = spellings.get(name) or spellings.get(name.lower(), name)
        if row in values:
            raise InputError(f"{row} is given twice.")
        waiting.append(row)
        if digits := re.sub(r"(\band|[\s,;])+$", "", number):
            values |= dict.fromkeys(waiting, typed_number(digits))
            waiting = []
    if waiting:
        raise InputError(f"a number is missing for {waiting[0]}.")
    return values


def _unknown(name: str, rows: Sequence[str]) -> InputError:
    hint = did_you_mean(name, rows) or f" The names are {some(rows, 8)}."
    return InputError(f"'{name[:30]}' is not known here.{hint}")


def dual_groups(text: str) -> list[list[float]]:
    """The numbers of each letter in 'u = (5, 4), v = (0, -2)' or 'u1=5, u2=4, v2=-2'.

    Books have a letter for each sort of row. Empty unless all of the text is two or more of these.
    """
    text = plain_answer(text[:LONGEST]).strip().rstrip(".")
    groups: dict[str, dict[int, float]] = {}
    for item in re.split(r"[\s,;]+(?=[^\W\d]\w*\s*=)", text):
        if listed := re.fullmatch(r"(\w+)\s*=\s*[(\[](.*)[)\]]", item):
            numbers = re.split(r"\s*[,;]\s*|\s+", listed[2].strip())
            groups[listed[1]] = dict(enumerate(map(typed_number, numbers), start=1))
        elif one := re.fullmatch(r"([^\W\d_]+)_?([1-9])\s*=(.*)", item):
            groups.setdefault(one[1], {})[int(one[2])] = typed_number(one[3])
        else:
            return []
    letters = [re.sub(r"_?[0-9]+$", "", label) for label in groups]  # pi_1 may be a block's
    if len(groups) < 2 or any(
        letter.lower() not in (*_LETTERS, "w", "μ", "mu") for letter in letters
    ):
        return []
    return [[group.get(k + 1, 0.0) for k in range(max(group))] for group in groups.values()]
