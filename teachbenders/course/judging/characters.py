"""An answer in plain characters, whichever keyboard or word processor it came from.

    Ｑ ≧ ２９ － １５Ｆ１        full-width, from a Chinese or Japanese keyboard
    𝑄 ≥ 29 − 15·𝐹₁            from an equation editor
    $Q \\geq 29 - 15 F1$        LaTeX

All three become  Q >= 29 - 15 F1,  give or take spaces and a *. Powers are left as they are, so
that 10³ is refused and not read as 103.
"""

import re
import unicodedata

from teachbenders.formats.text import plain_text

# Full-width forms, subscripts, and the letters and digits of mathematical fonts. Unicode itself
# knows the plain character for each.
_VARIANT = re.compile("[\uff01-\uff5e\u2080-\u209c\u1d62-\u1d65\u2c7c\U0001d400-\U0001d7ff]")
_VULGAR = re.compile("[¼-¾⅐-⅞]")  # fractions of one character
_SIGNS = str.maketrans(
    {
        "≧": ">=", "≦": "<=", "×": "*", "·": "*", "⋅": "*", "∙": "*", "∗": "*", "⁄": "/",
        "÷": "/", "≈": "=", "、": ",", "。": ".", "【": "[", "】": "]", "→": "->", "←": "<-",
        "ȳ": "y", "ŷ": "y", "\u0302": "", "\u0304": "", "\u0305": "", "ϑ": "θ", "ϕ": "φ",
    }
)  # fmt: skip
_LATEX = {
    "geq": ">=", "ge": ">=", "leq": "<=", "le": "<=", "cdot": "*", "times": "*", "infty": "inf",
    "theta": "θ", "eta": "η", "alpha": "α", "phi": "φ", "pi": "π", "lambda": "λ", "sigma": "σ",
    "geqslant": ">=", "leqslant": "<=", "left": "", "right": "",
}  # fmt: skip
_LATEX_FRACTION = re.compile(r"\\[dt]?frac\{([^{}]*)\}\{([^{}]*)\}")
# A currency sign, or the dollar sign round a LaTeX formula; but not one inside a name.
_CURRENCY = re.compile(r"(?<!\w)[$€£¥₹]|[$€£¥₹](?!\w)")


def plain_answer(text: str) -> str:
    """The text as it would be typed on a plain keyboard, but for Greek letters."""
    if not text.isascii():
        text = _VARIANT.sub(lambda found: unicodedata.normalize("NFKC", found[0]), text)
        text = _VULGAR.sub(lambda found: " " + unicodedata.normalize("NFKC", found[0]), text)
        text = text.translate(_SIGNS)
    if "\\" in text:
        text = _LATEX_FRACTION.sub(r"((\1)/(\2))", text).replace("\\,", " ")
        text = re.sub(r"\\([a-z]+)", lambda found: _LATEX.get(found[1], found[0]), text)
    return _CURRENCY.sub("", plain_text(text))
