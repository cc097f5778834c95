"""The text of a .docx file, with its tracked changes accepted and its equations written out.

The file is a zip of XML, in the standard ECMA-376. python-docx would leave out both what was
inserted under tracking and the equations, and an answer that is left out costs marks.
"""

import unicodedata
from collections.abc import Iterator
from itertools import groupby
from xml.etree.ElementTree import Element, ParseError, fromstring

from teachbenders.formats.archive import open_archive, read_member
from teachbenders.formats.documents import typeset
from teachbenders.model.errors import InputError

_MOST_BYTES = 10 * 2**20  # of the document's XML, unpacked
_BODIES = ("word/document.xml", "word/document2.xml")  # Word on the web writes the second
# Elements with nothing that a reader would take for the text. A Fallback repeats what precedes it.
_UNSEEN = ("del", "moveFrom", "Fallback", "instrText", "pPr", "rPr")
_CHARACTERS = {"br": "\n", "cr": "\n", "tab": " ", "noBreakHyphen": "-"}


def word_text(data: bytes, file: str) -> str:
    """A line for each paragraph. Raises InputError if this is not a Word document."""
    archive = open_archive(data, file)
    bodies = [member for member in archive.infolist() if member.filename in _BODIES]
    if not bodies:
        raise InputError("this is not a Word document. Save it as .docx or as text.", file=file)
    xml = read_member(archive, bodies[0], _MOST_BYTES, file)
    damaged = InputError("the Word document is damaged. Save it again, or as text.", file=file)
    if b"<!DOCTYPE" in xml.replace(b"\0", b""):  # Word writes none, and one can expand hugely
        raise damaged
    try:
        root = fromstring(xml)
        for element in root.iter():  # without their namespaces, which differ between versions
            element.tag = element.tag.rpartition("}")[2]
            element.attrib = {key.rpartition("}")[2]: value for key, value in element.items()}
        return _text(root)
    except (ParseError, RecursionError, ValueError, LookupError, OverflowError):
        raise damaged from None


def _text(element: Element) -> str:
    match element.tag:
        case "t":
            return element.text or ""
        case "p":
            is_joined_to_next = element.find("pPr/rPr/del") is not None
            return _inside(element) + ("" if is_joined_to_next else "\n")
        case "r":
            return _run(element)
        case "sym":
            return typeset.in_symbol_font(chr(int(element.get("char", "20"), 16)))
        case "tbl":
            rows = [row for row in _parts(element, "tr") if row.find("trPr/del") is None]
            return typeset.table_text([list(map(_inside, _parts(row, "tc"))) for row in rows])
        case "blip" | "imagedata" | "OLEObject" | "contentPart":  # the last is handwriting
            return typeset.PICTURE
        case "txbxContent":
            return "\n" + _inside(element)
        case tag if tag in _UNSEEN:
            return ""
        case tag if tag in _CHARACTERS:
            return _CHARACTERS[tag]
    return _mathematics(element)


def _mathematics(element: Element) -> str:
    """The text of a part of an equation. Any other element is just what is inside it."""
    match element.tag:
        case "oMath":
            return unicodedata.normalize("NFKC", _inside(element))  # from italic letters to plain
        case "num":
            return f" {typeset.operand(_inside(element))}/"
        case "den":
            return f"{typeset.operand(_inside(element))} "
        case "sub":
            return typeset.subscript(_inside(element))
        case "sup":
            return typeset.superscript(_inside(element))
        case "d":
            inside = ", ".join(map(_inside, element.findall("e")))
            return (
                _setting(element, "dPr/begChr", "(") + inside + _setting(element, "dPr/endChr", ")")
            )
        case "m":  # a matrix, which on a sheet is a vector
            return ", ".join(map(_inside, element.findall("mr/e")))
        case "eqArr":
            return "\n".join(map(_inside, element.findall("e")))
    return _inside(element)


def _inside(element: Element) -> str:
    """The text of the children. Word may split even one subscript into several runs."""
    pieces = []
    for height, children in groupby(element, lambda child: _setting(child, "rPr/vertAlign", "")):
        text = "".join(map(_text, children))
        if height == "subscript":
            text = typeset.subscript(text)
        if height == "superscript":
            text = typeset.superscript(text)
        pieces.append(text)
    return "".join(pieces)


def _run(run: Element) -> str:
    """A stretch of text in one style. What is crossed out or hidden does not count."""
    for style in ("strike", "dstrike", "vanish"):
        if _setting(run, f"rPr/{style}", "off") not in ("off", "false", "0"):
            return ""
    if run.find("rPr/rFonts[@ascii='Symbol']") is not None:
        return typeset.in_symbol_font(_inside(run))
    return _inside(run)


def _setting(element: Element, path: str, otherwise: str) -> str:
    found = element.find(path)
    return otherwise if found is None else found.get("val", "on")


def _parts(element: Element, tag: str) -> Iterator[Element]:
    """A table's rows, or a row's cells, even inside a content control."""
    for child in element:
        if child.tag == tag:
            yield child
        else:
            yield from _parts(child, tag)
