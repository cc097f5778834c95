"""What is typeset in a document, as it would be typed: scripts, fractions, symbols and tables."""

import re
from collections.abc import Sequence

# Stands where a picture or an embedded object was.
PICTURE = "\ufffc"
# What the font Symbol draws in place of these Latin-1 characters.
_SYMBOL_FONT = str.maketrans("³£¹´×¥abhlmpqsS", "≥≤≠×·∞αβηλμπθσΣ")
# Word may save a character of that font in Unicode's private area, this far above its code.
_PRIVATE_AREA = 0xF000


def in_symbol_font(text: str) -> str:
    """The characters that this text shows when its font is Symbol."""
    codes = (ord(letter) for letter in text)
    latin = "".join(chr(code % 256 if code & ~0xFF == _PRIVATE_AREA else code) for code in codes)
    return latin.translate(_SYMBOL_FONT)


def subscript(text: str) -> str:
    """F with a lowered 1 is typed F1, and Q with a lowered A is typed Q_A."""
    return f"_{text}" if text[:1].isalpha() else text


def superscript(text: str) -> str:
    """A raised number is a power. Anything else, as in 1st or y*, just follows."""
    return f"^{text}" if text[:1].isdigit() else text


def operand(text: str) -> str:
    """The top or the bottom of a fraction, in brackets unless it is one number."""
    text = text.strip()
    return text if re.fullmatch(r"[\d.]+", text) else f"({text})"


def table_text(rows: Sequence[Sequence[str]]) -> str:
    """A table as lines like 'label: value'.

    With two columns, the labels are in the first. With more, each row is a record and the labels
    are across the top, unless the top is numbered: then each column is a record.
    """
    rows = [[cell.strip() for cell in row] for row in rows if "".join(row).strip()]
    width = max(map(len, rows), default=0)
    if width <= 2 or len(rows) == 1 or any(len(row) != width for row in rows):
        return "".join(_labelled(row[0], " ".join(row[1:])) for row in rows)
    if all(re.search(r"\d", cell) for cell in rows[0][1:]):
        rows = list(zip(*rows, strict=True))
    labels, *records = rows
    pairs = (pair for record in records for pair in zip(labels, record, strict=True))
    return "".join(_labelled(label, value) for label, value in pairs)


def _labelled(label: str, value: str) -> str:
    if not label or not value or re.search("[:=]", label):
        return f"{label} {value}".strip() + "\n"
    return f"{label}: {value}\n"
