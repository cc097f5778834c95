"""The text of an .rtf file, with its tracked changes accepted and its equations written out.

Rich Text is groups in braces, with control words such as \\par among the text. The library
striprtf would keep what was deleted and drop the equations, and either would change a mark.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import groupby

from teachbenders.formats.documents import typeset
from teachbenders.model.errors import InputError

_TOKEN = re.compile(
    r"\\(?P<word>[a-zA-Z]+)(?P<number>-?\d{1,10})? ?|(?P<bytes>(?:\\'[0-9a-fA-F]{2})+)"
    r"|\\(?P<sign>.)|(?P<brace>[{}])|(?P<text>[^\\{}\r\n]+)",
    re.DOTALL,
)
_MOST_TOKENS = 500_000
# Groups that hold no text of the page. Nor does one that starts with \*, as a rule.
_UNSEEN = re.compile(
    r"fonttbl|colortbl|stylesheet|info|fldinst|listtext|pntext|footnote|nonshppict"
    r"|(header|footer)[lrf]?|mmathPict|m[a-zA-Z]+Pr"
)
_CHARACTERS = {
    "par": "\n", "line": "\n", "page": "\n", "sect": "\n", "\n": "\n", "\r": "\n",
    "nestrow": "\n", "tab": " ", "nestcell": " ", "~": " ", "emspace": " ", "enspace": " ",
    "endash": "-", "emdash": "—", "_": "-", "lquote": "'", "rquote": "'", "bullet": "·",
    "ldblquote": '"', "rdblquote": '"', "\\": "\\", "{": "{", "}": "}",
}  # fmt: skip
# The encoding of each of a font's character sets, where it is not the document's.
_ENCODINGS = {
    2: "symbol", 77: "mac-roman", 128: "cp932", 129: "cp949", 134: "gbk", 136: "big5",
    161: "cp1253", 162: "cp1254", 186: "cp1257", 204: "cp1251", 238: "cp1250",
}  # fmt: skip
# How a group of an equation is typed, given the text in it.
_EQUATION_PARTS: dict[str, Callable[[str], str]] = {
    "mnum": lambda text: f" {typeset.operand(text)}/",
    "mden": lambda text: f"{typeset.operand(text)} ",
    "msub": typeset.subscript,
    "msup": typeset.superscript,
    "md": lambda text: f"({text})",
}


@dataclass
class _Style:
    """What holds inside a group, and ends with it."""

    unseen: bool = False
    deleted: bool = False
    struck: bool = False
    height: str = ""  # "sub" or "super"
    font: int = 0
    stand_ins: int = 1  # the characters that follow a Unicode one, for readers that lack it
    part: str = ""  # of an equation
    start: int = 0  # the number of pieces of text before the group


class _Reader:
    """Takes tokens one by one, and gathers the text."""

    def __init__(self) -> None:
        self.styles = [_Style()]
        self.encoding = "cp1252"
        self.font_encodings: dict[int, str] = {}
        self.to_skip = 0
        self.in_table = False
        self.lines: list[str] = []
        self.rows: list[list[str]] = []  # of the table that is being read
        self.cells: list[str] = []
        self.pieces: list[tuple[str, str]] = []  # of the paragraph or cell: heights and texts

    def brace(self, brace: str) -> None:
        self.to_skip = 0
        if brace == "{":
            self.styles.append(replace(self.styles[-1], part="", start=len(self.pieces)))
        elif len(self.styles) > 1:
            ended = self.styles.pop()
            if ended.part and not ended.unseen:
                text = _EQUATION_PARTS[ended.part](self._take(ended.start))
                self.pieces.append(("", text))

    def control(self, word: str, number: int | None) -> None:
        style = self.styles[-1]
        match word:
            case "ansicpg":
                self.encoding = f"cp{number}"
            case "f":
                style.font = number or 0
            case "fcharset" if number in _ENCODINGS:
                self.font_encodings[style.font] = _ENCODINGS[number]
            case "uc":
                style.stand_ins = number or 0
            case "u" if number is not None:
                self.to_skip = 0
                self.add(chr(number % 0x10000))
                self.to_skip = style.stand_ins
            case "*":
                style.unseen = True
            case "moMath" | "moMathPara" | "shppict":
                style.unseen = len(self.styles) > 1 and self.styles[-2].unseen
            case "deleted":
                style.deleted = number != 0
            case "strike" | "striked" | "v":
                style.struck = number != 0
            case "sub" | "super":
                style.height = word
            case "nosupersub":
                style.height = ""
            case "plain":
                self.styles[-1] = replace(style, deleted=False, struck=False, height="", font=0)
            case "pard" | "intbl" if not style.unseen:
                self.in_table = word == "intbl"
            case "pict" | "object" | "NeXTGraphic":
                self.add(typeset.PICTURE)
                style.unseen = True
            case "cell":
                self.cells.append(self._take())
            case "row":
                self.rows.append(self.cells)
                self.cells = []
            case _ if word in _EQUATION_PARTS:
                style.part = word
            case _ if word in _CHARACTERS:
                self.add(_CHARACTERS[word])
            case _ if _UNSEEN.fullmatch(word):
                style.unseen = True

    def add_bytes(self, data: bytes) -> None:
        """Add text in the encoding of the font, without the stand-ins for a Unicode character."""
        kept = data[self.to_skip :]
        self.to_skip = max(0, self.to_skip - len(data))
        encoding = self.font_encodings.get(self.styles[-1].font, self.encoding)
        try:
            self.add(kept.decode(encoding, errors="replace"))
        except LookupError:
            self.add(kept.decode("latin-1"))

    def add(self, text: str) -> None:
        style = self.styles[-1]
        if style.unseen or style.deleted or (style.struck and text != "\n"):
            return
        if self.font_encodings.get(style.font) == "symbol":
            text = typeset.in_symbol_font(text)
        self.pieces.append((style.height, text))
        if text == "\n" and not self.in_table:
            self.end_paragraph()

    def end_paragraph(self) -> None:
        self.lines += [typeset.table_text(self.rows), self._take()]
        self.rows = []

    def _take(self, start: int = 0) -> str:
        """Remove the pieces from `start` on, and give their text."""
        texts = []
        for height, pieces in groupby(self.pieces[start:], lambda piece: piece[0]):
            text = "".join(text for _, text in pieces)
            if height == "sub":
                text = typeset.subscript(text)
            if height == "super":
                text = typeset.superscript(text)
            texts.append(text)
        del self.pieces[start:]
        return "".join(texts)


def rich_text(data: bytes, file: str) -> str:
    """A line for each paragraph. Raises InputError if the file is cut short, or too long."""
    source = data.decode("latin-1")
    source = re.sub(r"(?<=[0-9a-f]{60})\r?\n(?=[0-9a-f]{60})", "", source)  # a picture's lines
    reader = _Reader()
    at = 0
    for _ in range(_MOST_TOKENS):
        token = _TOKEN.search(source, at)
        if token is None:
            raise InputError("the Rich Text file is damaged or cut short.", file=file)
        at = token.end()
        number = int(token["number"]) if token["number"] else None
        if token["word"] == "bin":  # so many raw bytes of a picture
            at += max(0, number or 0)
        elif token["brace"]:
            reader.brace(token["brace"])
        elif token["bytes"]:
            reader.add_bytes(bytes.fromhex(token["bytes"].replace("\\'", "")))
        elif token["text"]:
            reader.add_bytes(token["text"].encode("latin-1"))
        else:
            reader.control(token["word"] or token["sign"], number)
        if len(reader.styles) == 1:
            reader.end_paragraph()
            halves = "".join(reader.lines).encode("utf-16", "surrogatepass")
            return halves.decode("utf-16", errors="replace")  # with each pair made one character
    raise InputError("the Rich Text file is too long. Save it as plain text.", file=file)
