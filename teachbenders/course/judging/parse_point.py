"""A point, or any list of numbers, as a student types it: by name, or in order."""

import re
from collections.abc import Mapping, Sequence

from teachbenders.course.judging.characters import plain_answer
from teachbenders.course.judging.numerals import NUMBER
from teachbenders.course.judging.parse_answer import LONGEST, typed_number
from teachbenders.explain.numbers import count
from teachbenders.model.errors import InputError, some

# Spaces, commas and semicolons, but not inside brackets, as in the name x(1,2).
_SEPARATOR = r"[\s,;]+(?![^\[({]*[\])}])"
# A value with commas in it, such as the 1,5 of 'x=1,5, y=2'.
_VALUE_WITH_COMMA = re.compile(r"=([-+]?[0-9.]+(?:,[0-9.]+)+)(?![^\s,;])")
_TRANSPOSED = re.compile(r"(?<=[)\]])(\^?T|ᵀ|')$")
_ALL_ZERO = ("none", "nothing", "all zeros", "all 0", "all closed", "0", "x=0", "y=0", "∅", "{}")
_WORDS_BETWEEN_NAMES = ("", "and", "open", "only")


def typed_point(
    text: str, names: Sequence[str], other_spellings: Mapping[str, str] | None = None
) -> dict[str, float]:
    """The values by name, from 'X1=1, X2=0', the names that are 1, '(1, 0)', or 'none'."""
    text = re.sub(r"\s*=\s*", "=", plain_answer(text[:LONGEST]).strip().rstrip("."))
    if text.lower() in _ALL_ZERO and text.removesuffix("=0") not in names:
        return {}
    spellings = dict(other_spellings or {})
    spellings |= {plain_answer(name).lower(): name for name in names}
    spellings |= {plain_answer(name): name for name in names}
    if listed := typed_list(text, names, spellings):
        return listed
    text = re.sub(r"\s*/\s*", "/", re.sub(r"^\{(.*)\}$", r"\1", text))
    text = _VALUE_WITH_COMMA.sub(lambda found: f"={typed_number(found[1])!r}", text)
    point: dict[str, float] = {}
    for part in re.split(_SEPARATOR, text):
        if part.lower() in _WORDS_BETWEEN_NAMES and part not in spellings:
            continue
        *named, value = part.split("=") if "=" in part else (part, "1")
        for k, name in enumerate(named):  # X1 = X2 = 0
            if k and name not in spellings and _is_one_number(name):
                continue  # y = 28/11 = 2.545
            point[spellings.get(name) or spellings.get(name.lower(), name)] = typed_number(value)
    if not point:
        raise InputError("give a point like X1=1, or 'none' if every column is 0.")
    return point


def typed_list(text: str, names: Sequence[str], spellings: Mapping[str, str]) -> dict[str, float]:
    """The values by name, from '(0, 1)', 'x = (0, 1)' or '(X2, X1) = (1, 0)'; empty for other text.

    `spellings` gives the name for each way in which one may be typed.
    """
    if all(part in spellings for part in re.split(_SEPARATOR, text)):
        return {}  # names may be numbers
    text = _TRANSPOSED.sub("", text)
    order = list(names)
    if labelled := re.fullmatch(r"([^=]+?)\s*=\s*([(\[][^=]*[,; ][^=]*[)\]])", text):
        label, text = labelled.groups()
        if label.startswith("(") and label.endswith(")"):
            listed = re.split(_SEPARATOR, label[1:-1].strip())
            order = [spellings.get(name) or spellings.get(name.lower(), name) for name in listed]
    try:
        values = _numbers(text, len(order))
    except InputError as error:
        raise InputError(f"{error.cause} The order is {some(order, 8)}.") from None
    return {} if values is None else dict(zip(order, values, strict=True))


def _numbers(text: str, length: int) -> list[float] | None:
    """The numbers of '(0, 1)', '[1/5 2]', '0, 1' or '(0,5; 1)'. None if the text is no such list.

    Raises InputError if there are not `length` of them.
    """
    text = re.sub(r"\s*/\s*", "/", text.strip().rstrip("."))
    if bracketed := re.fullmatch(r"[(\[](.*)[)\]]", text):
        text = bracketed[1]
    text = re.sub(r"([-+])\s+", r"\1", text).strip()
    parts = re.split(r"[\s,;]+", text)
    if length > 1 and re.fullmatch(f"[01]{{{length}}}", text):
        parts = list(text)
    if len(parts) != length or ";" in text:  # a comma without a space may be inside a number
        spaced = re.split(r"\s*;\s*|,?\s+", text)
        if len(spaced) == length and all(map(_is_one_number, spaced)):
            parts = spaced
    if not all(re.fullmatch(r"[-+(]*[0-9.][-+0-9.,eE/()]*", part) for part in parts):
        return None
    if len(parts) != length:
        raise InputError(f"that is {count(len(parts), 'number')}, and it should be {length:,}.")
    return [typed_number(part) for part in parts]


def _is_one_number(text: str) -> bool:
    """Whether the text is a number or a fraction."""
    return all(NUMBER.fullmatch(part) for part in text.lstrip("+-").split("/"))
