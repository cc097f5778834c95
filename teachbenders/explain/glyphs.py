"""ASCII in place of symbols, for a terminal or a file without them."""

import unicodedata
from collections.abc import Sequence

from rich.cells import cell_len

from teachbenders.explain.document import Line, Part, Row, Table

TIE = "\u00a0"  # a space at which a line does not break
_SPELLED = str.maketrans({
    "≥": ">=", "≤": "<=", "∞": "inf", "…": "...", "ε": "eps", "Σ": "sum", "²": "^2", "−": "-",
    "→": "->", "←": "<-", "π": "pi", "λ": "lambda", "½": "1/2", "√": "sqrt ",
    "≈": "~", "≠": "!=", TIE: " ",
})  # fmt: skip
_ONE_FOR_ONE = dict(
    zip(
        "≥≤∞…εΣ²−–—→←↑↓▸▾◂●○■□◧•·×─━╸╺▔▁│┃▊▎‘’“”\u00a0\u2800",
        "><~.eS2---><^v>v<*o#o%..x------||||''\"\"  ",
        strict=True,
    )
)


def ascii_cell(character: str) -> str:
    """ASCII of the same width."""
    if character.isascii() or character in _ONE_FOR_ONE:
        return _ONE_FOR_ONE.get(character, character)
    for first, last, mark in [("─", "╿", "+"), ("▀", "▟", "#"), ("⠀", "⣿", ".")]:
        if first <= character <= last:
            return mark
    base = unicodedata.normalize("NFKD", character)[0]
    return (base if base.isascii() else "?") * cell_len(character)


def ascii_only(text: str, names_too: bool = True) -> str:
    """The text with its symbols spelled out, for a terminal or a file without them."""
    text = text.translate(_SPELLED)
    return "".join(map(ascii_cell, text)) if names_too and not text.isascii() else text


def in_ascii(parts: Sequence[Part]) -> list[Part]:
    def spelled(text: str) -> str:
        return TIE.join(map(ascii_only, text.split(TIE)))

    def cells(row: Sequence[str]) -> list[str]:
        return [spelled(cell) for cell in row]

    return [
        Table(cells(part.head), part.align, [Row(cells(row.cells), row.role) for row in part.rows])
        if isinstance(part, Table)
        else Line(spelled(part.text), part.role)
        for part in parts
    ]
