"""The shape of an MPS file: which lines are headers, and how a line divides into fields."""

from collections.abc import Callable
from typing import TypeAlias

from teachbenders.model.errors import InputError

Splitter: TypeAlias = Callable[[str], list[str]]

# The most words that each section's header line may have. A longer line is data, for a column
# or a set may well be named RHS.
HEADERS = {
    "NAME": 1000, "OBJSENSE": 2, "OBJSENS": 2, "OBJNAME": 2, "ROWS": 1, "LAZYCONS": 1,
    "USERCUTS": 1, "COLUMNS": 1, "RHS": 2, "RANGES": 2, "BOUNDS": 2, "QUADOBJ": 1, "QMATRIX": 1,
    "QSECTION": 2, "QCMATRIX": 2, "ENDATA": 1,
}  # fmt: skip
UNSUPPORTED = {
    "SOS": "special ordered sets (SOS)",
    "SETS": "special ordered sets (SOS)",
    "INDICATORS": "indicator constraints (INDICATORS)",
    "CSECTION": "cones (CSECTION)",
    "GENCONS": "general constraints (GENCONS)",
    "PWLOBJ": "piecewise-linear objectives (PWLOBJ)",
}

_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
_GAPS = ((3, 4), (12, 14), (22, 24), (36, 39), (47, 49))


def unsupported(feature: str) -> InputError:
    return InputError(f"unsupported feature: {feature}. Rewrite it with binary columns and rows.")


def header(line: str, words: list[str], section: str) -> str | None:
    """The section that this line opens, if it is a header."""
    keyword = words[0].upper()
    if keyword not in HEADERS and keyword not in UNSUPPORTED:
        return None
    stated = next((k for k, word in enumerate(words) if word[0] in "$*"), len(words))
    if line[0] in " \t" and stated > 1 and section:
        return None
    if keyword == "NAME" and section not in ("", "OBJSENSE", "OBJNAME"):
        return None
    if keyword in UNSUPPORTED and (stated == 1 or keyword == "CSECTION"):
        raise unsupported(UNSUPPORTED[keyword])
    return keyword.replace("OBJSENS", "OBJSENSE")[:8] if stated <= HEADERS.get(keyword, 0) else None


def fixed_fields(line: str) -> list[str]:
    """Fields by position, so that names may hold spaces; by words if the line is not aligned."""
    if line[0] != " " or "\t" in line or any(line[start:end].strip() for start, end in _GAPS):
        return line.split()
    return [field for start, end in _FIELDS if (field := line[start:end].strip())]


def is_comment(word: str) -> bool:
    return word[0] in "$*"
