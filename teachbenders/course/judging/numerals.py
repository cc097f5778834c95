"""Numbers as they are written in different countries.

Most can mean only one thing:

    1234.5    1,234.5    1,234,567    12,34,567      with a decimal point
    1234,5    1.234,5    1.234.567    0,125          with a decimal comma
    1 234     1'234.5                                with either

But 3,660 and 3.660 are ambiguous: a single mark, before exactly three digits, may set the thousands
apart or begin the decimals. They are read as in English, unless a `Style` says otherwise.
"""

import re
from dataclasses import dataclass

_LEAD = r"[1-9][0-9]{0,2}"  # the digits before the first mark for thousands
_COMMA_THOUSANDS = rf"(?:{_LEAD}(?:,[0-9]{{3}})+|[1-9][0-9]?(?:,[0-9]{{2}})+,[0-9]{{3}})(?![0-9])"
_POINT_THOUSANDS = rf"{_LEAD}(?:(?:\.[0-9]{{3}}){{2,}}(?![0-9])|\.[0-9]{{3}}(?=,[0-9]))"
_SPACE_THOUSANDS = rf"{_LEAD}(?:[ '][0-9]{{3}})+(?![0-9])"
NUMBER = re.compile(
    rf"(?P<comma>{_COMMA_THOUSANDS}(?:\.[0-9]*)?)"
    rf"|(?P<point>{_POINT_THOUSANDS}(?:,[0-9]+)?)"
    rf"|(?:{_SPACE_THOUSANDS}|[0-9]+)(?:,[0-9]+|\.[0-9]*)?"
    r"|\.[0-9]+"
)

_STARTS = r"(?<![\w.])(?<![0-9],)"  # so not inside a name, or a longer number
_ENDS = r"(?![0-9]|[.,][0-9])"
_AMBIGUOUS = re.compile(rf"{_STARTS}({_LEAD})([.,])([0-9]{{3}}){_ENDS}")
_WITH_DECIMAL_POINT = re.compile(rf"{_STARTS}[0-9]+\.[0-9]+{_ENDS}")


def plain_digits(number: re.Match[str]) -> str:
    """A match of NUMBER, as Python writes it."""
    if number["comma"]:
        return number[0].replace(",", "")
    marks_for_thousands = r"\." if number["point"] else "[ ']"
    return re.sub(marks_for_thousands, "", number[0]).replace(",", ".")


@dataclass(frozen=True)
class Style:
    """What the ambiguous numbers mean."""

    point_is_decimal: bool = True  # whether 3.660 is 3.66, and not 3660
    comma_is_decimal: bool = False  # likewise for 3,660

    def applied(self, text: str) -> str:
        """The text, with each ambiguous number rewritten if English would read it otherwise."""

        def rewritten(found: re.Match[str]) -> str:
            before, mark, after = found.groups()
            if mark == "." and not self.point_is_decimal:
                return before + after
            if mark == "," and self.comma_is_decimal:
                return f"{before}.{after}"
            return found[0]

        return _AMBIGUOUS.sub(rewritten, text)


def possible_styles(text: str) -> list[Style]:
    """The styles that give this text different meanings. The English one is first."""
    marks = {found[2] for found in _AMBIGUOUS.finditer(text)}
    points = [True, False] if "." in marks else [True]
    commas = [False, True] if "," in marks else [False]
    return [Style(point, comma) for point in points for comma in commas]


def ambiguous_numbers(text: str) -> list[str]:
    """The numbers in the text that have two meanings."""
    return [found[0] for found in _AMBIGUOUS.finditer(text)]


def has_decimal_point(text: str) -> bool:
    """Whether the text has a number, such as 1.5, whose point can only be a decimal one."""
    return any(not _AMBIGUOUS.fullmatch(number) for number in _WITH_DECIMAL_POINT.findall(text))
