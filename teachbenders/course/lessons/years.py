"""Tells a year, as in 'Benders (1962)', from a figure that looks like one: 'the cost (1962)'.

A number from 1900 to 2039 is a year only in a citation or a date. A citation needs an author or a
work before it. A date needs a month, or a sentence that tells when something was done.
"""

import re
from collections.abc import Collection

_YEAR = r"(?:19\d\d|20[0-3]\d)[a-z]?\b(?![.,]\d)"
_YEARS = re.compile(rf"(?<![\w.,]){_YEAR}(?:[,;]\s{_YEAR})*")
_CAPITALISED = r"\b[A-ZÀ-Þ][^\W\d_A-Z][^\W\d]*"
# Words that begin a sentence about a figure, and so have a capital though they name nobody.
_QUANTITY = re.compile(
    r"(?i)(cost|profit|total|value|bound|price|revenue|demand|capacity|objective|optimum|gap|gain"
    r"|saving|sum|constant|floor|plan|estimate|it|the|this|that|then|so|now|here|first|next|only)s?"
)

# Each of these is what may come just before the year.
_AUTHOR = re.compile(rf"(?P<name>{_CAPITALISED})(?:'s?)?\*?(?:,?\s|\s[(\[])$")
_AUTHORS = re.compile(r"(?:\bet al\.?|\b[A-Z]\.)(?:,?\s|\s[(\[])$")  # et al., or an initial
_WORK = re.compile(
    r"(?:^|[\"”*]\s|\b(?:paper|book|article|thesis|bulletin|report|edition|method|algorithm"
    r"|decomposition)\s)[(\[]$"
)
_MONTH = re.compile(
    r"\b(?:January|February|March|April|May|June|July|August|September|October|November|December"
    r"|(?i:spring|summer|autumn|winter|the year))\s(?:\d\d?,\s)?$"
)
_OPENS_A_SENTENCE = re.compile(r"(?:^|[.!?]\s)(?:In|Since|Until)\s$")
_WHEN_IT_WAS_DONE = re.compile(
    r"\b(?:publish|writ|wrote|propos|introduc|invent|appear|dat(?:es|ed|ing)|describ|prov(?:ed|en)"
    r"|discover|devis|develop|extend|generali|known|used|born|died|paper|book|bulletin)"
    r"[^.!?]*\b(?:in|since|from|of|back to)\s$"
)
# After "Benders 1962" or "Benders, 1962" the citation must end.
_END_OF_A_CITATION = re.compile(r"[)\],;:.]|$")


def without_years(text: str, everyday: Collection[str] = ()) -> str:
    """The text, less the years of its citations and dates.

    `everyday` holds words, in lower case, that are known to name no author.
    """

    def unless_a_year(found: re.Match[str]) -> str:
        before = text[: found.start()]
        is_date = any(
            form.search(before) for form in (_MONTH, _OPENS_A_SENTENCE, _WHEN_IT_WAS_DONE)
        )
        ends_there = _END_OF_A_CITATION.match(text, found.end())
        if is_date or (ends_there and _cites(before, everyday)):
            return ""
        return found[0]

    return _YEARS.sub(unless_a_year, text)


def _cites(before: str, everyday: Collection[str]) -> bool:
    """Whether these words end with an author or a work, for a year to follow."""
    if _AUTHORS.search(before) or _WORK.search(before):
        return True
    author = _AUTHOR.search(before)
    if author is None:
        return False
    return not _QUANTITY.fullmatch(author["name"]) and author["name"].lower() not in everyday
