"""A document's text, whichever program saved it."""

from dataclasses import replace

from teachbenders.formats.archive import ZIP_START
from teachbenders.formats.documents.rich_text import rich_text
from teachbenders.formats.documents.typeset import PICTURE
from teachbenders.formats.documents.web_page import web_text
from teachbenders.formats.documents.word import word_text
from teachbenders.formats.text import Source, source_of
from teachbenders.model.errors import InputError

_LONGEST_TEXT = 1_000_000  # characters
# The warning about a document that has more in it than its text.
HAS_PICTURES = "The document has pictures or embedded objects, which cannot be read."


def document_source(data: bytes, file: str) -> Source:
    """The text of a plain, .docx or .rtf file. Its contents tell which it is, and not its name."""
    if data.startswith(ZIP_START):
        source = _without_pictures(word_text(data, file), file)
    elif data.startswith(b"{\\rtf"):
        source = _without_pictures(rich_text(data, file), file)
    else:
        source = source_of(data, file)
    if len(source.text) > _LONGEST_TEXT:
        raise InputError(f"the text is over the limit of {_LONGEST_TEXT:,} characters.", file=file)
    return source


def web_source(html: str, file: str) -> Source:
    """The text of a piece of HTML."""
    return _without_pictures(web_text(html), file)


def _without_pictures(text: str, file: str) -> Source:
    words = text.replace(PICTURE, "")
    if words != text and not words.strip():
        raise InputError("the document has only pictures. Type the answers as text.", file=file)
    source = source_of(words.encode(errors="replace"), file)
    return source if words == text else replace(source, warnings=(HAS_PICTURES,))
