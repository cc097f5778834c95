"""The other ways in which people write the name of a master column.

    F_1, F_{1}, F[1], F(1)      for F1: underscores, brackets and commas make no difference
    y1, y_1, y(F1), x1, z1      for F1 too, by the letters that books give to the master's columns

The second kind is taken only where it is plain. So y1 is F1 only if all of the master's columns
start with F, and the model has no y1 of its own.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from teachbenders.course.judging.characters import plain_answer
from teachbenders.explain.algebra import Algebra
from teachbenders.kinds.general.cuts.per_block import GeneralCuts

_BOOK_LETTERS = ("x", "y", "z")
# A word, and perhaps a subscript in brackets.
_NAME = re.compile(r"([^\W\d]\w*)(\{[^{}]*\}|\([^()]*\)|\[[^\[\]]*\])?")


def other_spellings(text: str, algebra: Algebra) -> dict[str, str]:
    """The master column for each name in the text that stands for one, but is not its own."""
    own_names = set(algebra.names)
    written = {name for found in _NAME.finditer(plain_answer(text)) for name in found.group(0, 1)}
    written -= own_names
    if not written:
        return {}
    family = algebra.family
    model_columns = family.model.columns if isinstance(family, GeneralCuts) else ()
    others = [name for name in (*model_columns, *family.estimates) if name not in own_names]
    taken = set(map(_bare, others))
    column_of = _by_book_letter(algebra.names) | _unique((_bare(n), n) for n in algebra.names)
    return {
        name: column_of[_bare(name)]
        for name in written
        if _bare(name) in column_of and _bare(name) not in taken
    }


def _bare(name: str) -> str:
    """A name without its case, or the marks round its subscripts."""
    return re.sub(r"[_,\s(){}\[\]]", "", name.lower())


def _by_book_letter(columns: Sequence[str]) -> dict[str, str]:
    """The column for each bare name that is a book's letter with a subscript."""
    pairs = [(_bare(name), name) for name in columns]
    parted = [re.fullmatch(r"([^\W\d_]+)([\W\d_].*)", name) for name in columns]
    if all(parted) and len({found[1] for found in parted if found}) == 1:
        pairs += [(_bare(found[2]), found[0]) for found in parted if found]
    return _unique((letter + label, name) for letter in _BOOK_LETTERS for label, name in pairs)


def _unique(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """The pairs as a table, without any key that two of them have."""
    pairs = set(pairs)
    counts = Counter(key for key, _ in pairs)
    return {key: name for key, name in pairs if counts[key] == 1}
