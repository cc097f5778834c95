"""A document's text, whichever program saved it."""

from teachbenders.formats.archive import ZIP_START
from teachbenders.formats.documents.rich_text import rich_text
from teachbenders.formats.documents.word import word_text
from teachbenders.formats.text import Source, source_of
from teachbenders.model.errors import InputError

_LONGEST_TEXT = 1_000_000  # characters


def document_source(data: bytes, file: str) -> Source:
    """The text of a plain, .docx or .rtf file. Its contents tell which it is, and not its name."""
    if data.startswith(ZIP_START):
        source = source_of(word_text(data, file).encode(errors="replace"), file)
    elif data.startswith(b"{\\rtf"):
        source = source_of(rich_text(data, file).encode(errors="replace"), file)
    else:
        source = source_of(data, file)
    if len(source.text) > _LONGEST_TEXT:
        raise InputError(f"the text is over the limit of {_LONGEST_TEXT:,} characters.", file=file)
    return source
