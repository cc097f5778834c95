"""Finds the mathematics in finished text, so that a writer can set it as mathematics.

Stories and views write plain text, such as 'The cut is Q ≥ 3660 − 3040 X2.' It is split into
tokens, of which a model's name is always one, whatever characters it holds. Some tokens are surely
mathematics: a relation, a Greek letter, a name like X2. Others are so only beside those: a number,
the letter a, a name that could be an English word.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from typing import Literal, TypeAlias

from teachbenders.explain.glyphs import TIE

Kind: TypeAlias = Literal[
    "name", "sum", "power", "number", "word", "operator", "symbol", "space", "other"
]

_LETTER = r"[^\W²]"  # or a digit, or an underscore
_NUMBER = r"(?:\d{1,3}(?:,\d{3})+(?!\d)|\d+)(?:\.\d+)?(?:e[-+]?\d+|/\d+)?"
_PATTERNS: dict[Kind, re.Pattern[str]] = {
    "sum": re.compile(rf"Σ(?:_[a-z]+)?(?!{_LETTER})"),
    "power": re.compile(rf"(?<=\S)(?:²|\^\([^()]*\)|\^{_LETTER}+)"),
    "number": re.compile(rf"{_NUMBER}(?!{_LETTER})"),
    "word": re.compile(rf"[Qθηα]\d*'(?!\w)|{_LETTER}+"),
    "operator": re.compile("[=≤≥<>≠≈+−×]"),
    "symbol": re.compile("[∞√]"),
    "space": re.compile(f"[ {TIE}]+"),
    "other": re.compile(".", re.DOTALL),
}
_END_OF_A_NAME = re.compile(rf"(?<=.)(?!{_LETTER})")
_LONGEST_NAME = 255  # characters, beyond which a name is set as any other text
_ENGLISH = re.compile(r"[a-z]{2,}(?:[ '-][a-z]+)*|[aAI]")  # demand, or the article A
_SYMBOL = re.compile(r"[A-Za-zΑ-ω](?:\d*'?|(?:\d*_[^\W_]{1,2})+)")  # x, π, v4, Q', y_k
_JOINS_WORDS = "'’-.@\\"  # so the letter beside it is no symbol: j's, e.g.
SENSES = ("min", "max")


@dataclass
class Token:
    """A name, a number, a sign or the like."""

    kind: Kind
    text: str
    is_maths: bool = False


def runs(text: str, names: frozenset[str]) -> Iterator[tuple[bool, list[Token]]]:
    """The text as runs of tokens, each with whether it is a formula."""
    tokens = list(_tokens(text, names))
    for k, token in enumerate(tokens):
        token.is_maths = _is_surely_maths(tokens, k)
    _mark_arguments(tokens)
    # A formula spreads to its neighbours, first to the right and then to the left.
    for k in [*range(len(tokens)), *reversed(range(len(tokens)))]:
        tokens[k].is_maths = tokens[k].is_maths or _joins_a_formula(tokens, k)
    _mark_brackets(tokens)
    for k, token in enumerate(tokens):
        if token.text in SENSES and (len(tokens) == 1 or _neighbour(tokens, k, 1).is_maths):
            token.is_maths = True
    for k, token in enumerate(tokens):
        if token.kind == "space" and _at(tokens, k - 1).is_maths and _at(tokens, k + 1).is_maths:
            token.is_maths = True
    for is_maths, run in groupby(tokens, key=lambda token: token.is_maths):
        yield is_maths, list(run)


def _tokens(text: str, names: frozenset[str]) -> Iterator[Token]:
    start = 0
    while start < len(text):
        token = _name_at(text, start, names) or _token_at(text, start)
        yield token
        start += len(token.text)


def _name_at(text: str, start: int, names: frozenset[str]) -> Token | None:
    """The longest of the model's names that starts here. It must have a letter in it."""
    if not names or text[start].isspace():
        return None
    ahead = text[start : start + _longest(names) + 1]
    for end in reversed([found.start() for found in _END_OF_A_NAME.finditer(ahead)]):
        name = ahead[:end]
        if name in names and name not in SENSES and any(map(str.isalpha, name)):
            return Token("name", name)
    return None


@lru_cache(maxsize=1)
def _longest(names: frozenset[str]) -> int:
    return min(max(map(len, names)), _LONGEST_NAME)


def _token_at(text: str, start: int) -> Token:
    matches = ((kind, pattern.match(text, start)) for kind, pattern in _PATTERNS.items())
    return next(Token(kind, found[0]) for kind, found in matches if found)


def _at(tokens: list[Token], k: int) -> Token:
    """Token k, or an empty one beyond either end."""
    return tokens[k] if 0 <= k < len(tokens) else Token("other", "")


def _neighbour(tokens: list[Token], k: int, side: int) -> Token:
    """The nearest token on this side, −1 or 1, that is no space and no bracket."""
    k += side
    while _at(tokens, k).kind == "space" or _at(tokens, k).text in ("(", ")"):
        k += side
    return _at(tokens, k)


def _is_surely_maths(tokens: list[Token], k: int) -> bool:
    token = tokens[k]
    before = _at(tokens, k - 1)
    after = _at(tokens, k + 1)
    if token.kind == "number":
        return "/" in token.text or "e" in token.text
    if token.kind not in ("name", "word"):
        return token.kind in ("sum", "power", "operator", "symbol")
    if after.text == "(" or after.kind == "power":
        return True
    if token.kind == "name" and len(tokens) == 1:
        return True
    if _ENGLISH.fullmatch(token.text):
        return token.text in ("a", "A") and after.text in (",", ":", TIE)  # so it is no article
    if len(token.text) == 1 and token.text.isascii():
        is_label = before.text == "(" and after.text == ")"  # as in 'plan (b)'
        is_abbreviation = after.text == "." and _at(tokens, k + 2).kind == "word"
        if is_label or is_abbreviation or (before.text and before.text in _JOINS_WORDS):
            return False
    return token.kind == "name" or bool(_SYMBOL.fullmatch(token.text))


def _pairs(tokens: list[Token]) -> Iterator[tuple[int, int]]:
    """Where each pair of brackets opens and closes, the inner pairs first."""
    opened = []
    for k, token in enumerate(tokens):
        if token.text == "(":
            opened.append(k)
        elif token.text == ")" and opened:
            yield opened.pop(), k


def _mark_arguments(tokens: list[Token]) -> None:
    """All that stands in the brackets of x(Ash,A) is mathematics."""
    for start, end in _pairs(tokens):
        if _at(tokens, start - 1).kind in ("name", "word"):
            for token in tokens[start : end + 1]:
                token.is_maths = True


def _mark_brackets(tokens: list[Token]) -> None:
    """Brackets belong to a formula if they hold nothing but one, or a list of numbers."""
    for start, end in _pairs(tokens):
        inside = tokens[start + 1 : end]
        words = [token for token in inside if not token.is_maths and token.kind != "space"]
        is_list = all(token.kind == "number" or token.text == "," for token in words)
        if is_list and (any(token.is_maths for token in inside) or len(words) > 1):
            for token in tokens[start : end + 1]:
                token.is_maths = True


def _joins_a_formula(tokens: list[Token], k: int) -> bool:
    """Whether a token that might be prose is part of the formula beside it."""
    token = tokens[k]
    left = _neighbour(tokens, k, -1)
    right = _neighbour(tokens, k, 1)
    if token.text in ("/", "|", "…"):
        return left.is_maths or right.is_maths
    if token.kind == "number":
        is_coefficient = right.is_maths and _at(tokens, k + 2).text != "("
        return left.kind == "operator" or left.text == "/" or is_coefficient or _is_tied(tokens, k)
    if token.text in ("a", "A") and left.kind != "operator":
        # 'a = 0.5' is a formula, and 'a ≥ row' is not.
        beyond = _at(tokens, k + 4)
        if right.kind == "operator":
            return beyond.is_maths or beyond.kind != "word"
        return _is_tied(tokens, k) or (token.text == "A" and _at(tokens, k + 2).text == "(")
    if token.kind == "name" or token.text in ("a", "A") or "_" in token.text:
        return "operator" in (left.kind, right.kind) or _is_tied(tokens, k)
    return False


def _is_tied(tokens: list[Token], k: int) -> bool:
    """Whether the token is one half of a term such as '3 Ash', which no line may break."""
    if tokens[k].kind == "number":
        return _at(tokens, k + 1).text == TIE and _at(tokens, k + 2).kind == "name"
    factor = _neighbour(tokens, k, -1)
    return _at(tokens, k - 1).text == TIE and (factor.is_maths or factor.kind == "number")
