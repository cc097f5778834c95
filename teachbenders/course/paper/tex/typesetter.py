"""Sets text as LaTeX, with its formulas as mathematics.

A formula is inline, with no group around its terms, so a line can break after any + or relation.
"""

import re
from collections import Counter
from textwrap import wrap

from teachbenders.course.paper.formulas import SENSES, Token, runs
from teachbenders.course.paper.tex.characters import SYMBOLS, escaped, is_rare
from teachbenders.explain.document import Role

# A stem and its indices: X1, CITY12, Ash_1, U1_2, y_k or x_F1_C2, but not unit_cost.
_INDEXED = re.compile(r"([^\W\d_]+)(\d*)((?:_(?:[^\W\d_]?\d+|[^\W\d_]))*)")
_BRACKETED_FRACTION = re.compile(r"\((\\frac\{\d+\}\{\d+\})\)")
_LONGEST_PIECE = 16  # characters of a name, after which a line may break inside it
_OPERANDS = ("name", "word", "number", "power")


class Typesetter:
    """Sets the text of one document, whose model has these names."""

    def __init__(self, names: frozenset[str]) -> None:
        self.names = names
        self._spellings = Counter(name.replace("_", "") for name in names)

    def text(self, text: str, role: Role = "") -> str:
        """A paragraph, a heading or a cell."""
        written = []
        for is_maths, tokens in runs(text, self.names):
            if is_maths:
                written.append(f"${self._formula(tokens)}$")
            else:
                written.append(escaped("".join(token.text for token in tokens)))
        if written and role in ("head", "new"):
            return rf"\strong{{{''.join(written)}}}"
        return "".join(written)

    def _formula(self, tokens: list[Token]) -> str:
        written = []
        if tokens[0].text in ("+", "−") and len(tokens) > 1 and tokens[1].kind == "space":
            written.append("{}")  # it goes on from the line above, so it is no sign of a number
        for k, token in enumerate(tokens):
            if token.kind != "space":
                written.append(self._token(token))
            elif 0 < k < len(tokens) - 1:
                written.append(_space(tokens[k - 1], tokens[k + 1]))
        return _BRACKETED_FRACTION.sub(r"\1", "".join(written)).strip()

    def _token(self, token: Token) -> str:
        text = token.text
        if token.kind == "word" and text in SENSES:
            return f"\\{text} "
        if token.kind == "word" and text.endswith("'"):
            return self._name(text[:-1]) + "'"
        if token.kind in ("name", "word"):
            return self._name(text)
        if token.kind == "number":
            return _number(text)
        if token.kind == "sum":
            return rf"\sum_{{{text[2:]}}}" if text[2:] else r"\sum "
        if token.kind == "power":
            power = "2" if text == "²" else text[1:].removeprefix("(").removesuffix(")")
            inside = [token for _, run in runs(power, self.names) for token in run]
            return f"{{}}^{{{self._formula(inside) if inside else ''}}}"
        if text == ",":
            return r",\allowbreak "
        if text == "…":
            return r"\dots "
        if text in SYMBOLS:
            return SYMBOLS[text] + " "
        return text if text in "()+=/" else rf"\text{{{escaped(text)}}}"

    def _name(self, name: str) -> str:
        """A name of any characters, in italics. The indices of each word in it are subscripts."""
        # A model may have both x1 and x_1, and they must not look alike.
        is_literal = "_" in name and self._spellings[name.replace("_", "")] > 1
        written = []
        for piece in re.findall(r"\w+|.", name, re.DOTALL):
            indexed = _INDEXED.fullmatch(piece)
            if indexed and not is_literal and (indexed[2] or indexed[3]):
                indices = filter(None, [indexed[2], *indexed[3].split("_")])
                written.append(f"{_italic(indexed[1])}_{{{','.join(map(_italic, indices))}}}")
            elif piece in "()[],":
                written.append(piece)
            elif piece[0].isalnum() or piece[0] == "_":
                written.append(_italic(piece))
            else:
                written.append(rf"\text{{{escaped(piece)}}}")
        return (r"\inword " if len(name) > _LONGEST_PIECE else "").join(written)


def _space(before: Token, after: Token) -> str:
    """TeX spaces operators by itself, but would run two factors together."""
    if before.text in SENSES:
        return r"\;"
    ends_a_factor = before.kind in _OPERANDS or before.text == ")"
    starts_a_factor = after.kind in (*_OPERANDS, "symbol") or after.text == "("
    return r"\," if ends_a_factor and starts_a_factor else " "


def _number(text: str) -> str:
    above, _, below = text.partition("/")
    if below:
        return rf"\frac{{{_number(above)}}}{{{_number(below)}}}"
    digits, _, exponent = text.partition("e")
    digits = digits.replace(",", "{,}") if digits.isascii() else rf"\text{{{escaped(digits)}}}"
    return rf"{digits}\times 10^{{{int(exponent)}}}" if exponent else digits


def _italic(word: str) -> str:
    """Letters, digits and underscores as one symbol. A long one may break."""
    if word.isascii() and word.isalnum() and (len(word) == 1 or word.isdigit()):
        return word
    if word in SYMBOLS:
        return SYMBOLS[word] + " "
    command = r"\mathit" if word.isascii() else r"\textit"
    # Where pdfLaTeX lacks a letter, it prints its number, which takes far more room.
    length = 2 if any(map(is_rare, word)) else _LONGEST_PIECE
    return r"\inword ".join(f"{command}{{{escaped(piece)}}}" for piece in wrap(word, length))
