"""Numbers that name something, such as a step, a section or a paper's year, and quote no result."""

import re
from collections.abc import Collection

from teachbenders.course.lessons.years import without_years

_OF_THE_RUN = (
    r"(?i:\b(steps?|exercise|iterations?|cuts?|node|site|city|period|row)\s\d+\b"
    r"(?![.,]\d)((, | and | to )\d\b)*)"
)
# A part of a book. Words that also have an everyday sense count only with a capital.
_PART = (
    r"(?:(?i:lesson|page|section|chapter|exercise|theorem|lemma|proposition|corollary|equation"
    r"|appendix|lecture|slide)|Example|Figure|Table|Problem|Definition|Algorithm|Remark|Part"
    r"|Volume|Week|Question|Homework)"
)
_SHORT_PART = r"(?:\b(?i:pp?|secs?|sect|chs?|chap|eqs?|figs?|ex|thm|vol|no)\.|§+)"
_PLACE = r"\(?\d+(?:\.\d+)*[a-z]?\b(?!,\d{3})\)?"  # 7, 7.3, 7.3b or (7.3)
_IN_A_BOOK = (
    rf"\b{_PART}s\s{_PLACE}(?:(?:-+|,\s|,?\sand\s|\sto\s){_PLACE})*"
    rf"|(?:\b{_PART}\s|{_SHORT_PART}\s?){_PLACE}(?:-+{_PLACE})?"
)

_CITATION = (
    r"(?<![\w\]])\[\d{1,2}\]"  # [12]
    r"|\b\d+\(\d+\)[:,]\s?\d+-+\d+"  # a volume, its issue and the pages: 4(1), 238-252
)
_ADDRESS = r"\bhttps?://\S+|\b10\.\d{4,}/\S+"  # on the web, or a DOI
_ITEM_OR_COMMAND = r"^\d+\. |`(teachbenders|--)[^`]*`"

_LABELS = re.compile("|".join([_ADDRESS, _IN_A_BOOK, _OF_THE_RUN, _CITATION, _ITEM_OR_COMMAND]))


def without_labels(text: str, everyday: Collection[str] = ()) -> str:
    """The text, less its labels, citations and commands. Its dashes and spaces must be plain.

    `everyday` holds words, in lower case, that are known to name no author.
    """
    return _LABELS.sub("", without_years(text, everyday))
