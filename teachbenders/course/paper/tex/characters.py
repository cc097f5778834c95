"""Any character as LaTeX, so that no name can be read as a command or stop the compiler."""

import unicodedata

from teachbenders.explain.glyphs import TIE

# The Greek letters that TeX has as symbols. The other capitals look like Latin ones.
_GREEK_NAMES = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma "
    "varsigma tau upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi "
    "Psi Omega"
)
_GREEK = {
    letter: "\\" + name
    for letter, name in zip(
        "αβγδεζηθικλμνξπρσςτυφχψωΓΔΘΛΞΠΣΥΦΨΩ", _GREEK_NAMES.split(), strict=True
    )
} | dict(zip("οΑΒΕΖΗΙΚΜΝΟΡΤΧ", "oABEZHIKMNOPTX", strict=True))
# Each character that is set in mathematics mode, wherever it stands.
SYMBOLS = _GREEK | {
    "≥": r"\geq", "≤": r"\leq", "≠": r"\neq", "≈": r"\approx", "−": "-", "×": r"\times",
    "∞": r"\infty", "√": r"\surd", "²": "{}^2", "·": r"\cdot", "→": r"\rightarrow",
    "↑": r"\uparrow", "↓": r"\downarrow",
    "←": r"\leftarrow", "▸": r"\blacktriangleright", "◂": r"\blacktriangleleft", "●": r"\bullet",
    "•": r"\bullet", "○": r"\circ", "■": r"\blacksquare", "□": r"\square", "✓": r"\checkmark",
    "\\": r"\backslash", "~": r"\sim", "<": "<", ">": ">", "|": r"\vert",
}  # fmt: skip
_ESCAPES = (
    {mark: f"${command}$" for mark, command in SYMBOLS.items()}
    | {mark: "\\" + mark for mark in "#$%&_{}"}
    | {mark: f"{{{mark}}}" for mark in "[]*-`"}  # else they could join a command, or each other
    | {"^": r"\^{}", TIE: "~", "…": r"\ldots{}", "\n": " ", "\t": " ", "–": "--", "—": "---"}
    | {"‘": "`", "’": "'", "“": "``", "”": "''"}
    | {"│": r"\treeline{}", "├": r"\treefork{}", "└": r"\treeend{}"}
)
_LONGEST_UNBROKEN = 16  # characters of one word, after which a line may break inside it


def is_rare(character: str) -> bool:
    """Whether pdfLaTeX may lack the character."""
    if character in _ESCAPES or character in "ßæÆøØłŁœŒ":
        return False
    is_latin = character < "ƀ" and unicodedata.normalize("NFD", character)[0].isascii()
    return not (is_latin and character.isprintable())


def escaped(text: str) -> str:
    """The text with no mathematics found in it. A rare character goes through the macro \\rare."""
    written = []
    unbroken = 0
    for character in text:
        unbroken = 0 if character.isspace() else unbroken + 1
        if unbroken > _LONGEST_UNBROKEN:
            written.append(r"\inword{}")
        if is_rare(character):
            shown = character if character.isprintable() else ""
            written.append(rf"\rare{{{ord(character):04X}}}{{{shown}}}")
        else:
            written.append(_ESCAPES.get(character, character))
    return "".join(written)
