"""The text of a piece of HTML, such as what a student types into a course's web site."""

import re
from html.parser import HTMLParser

from teachbenders.formats.documents import typeset

_BLOCKS = ("p", "div", "br", "li", "pre", "h2", "h3", "h4", "h5", "h6")
# Canvas puts a heading h1 of its own above the text. The last three cross text out.
_UNSEEN = ("title", "style", "script", "h1", "del", "s", "strike")
_GATHERED = ("sub", "sup", "td", "th", *_UNSEEN)


class _Reader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.texts: list[list[str]] = [[]]  # of the page, and of each open element in _GATHERED
        self.rows: list[list[str]] = [[]]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in _GATHERED:
            self.texts.append([])
        elif tag == "img":  # which is also how Canvas keeps an equation
            self.handle_data(typeset.PICTURE)
        elif tag == "tr":
            self.rows.append([])
        elif tag in _BLOCKS:
            self.handle_data("\n")

    def handle_endtag(self, tag: str) -> None:
        if tag in _GATHERED and len(self.texts) > 1:
            text = "".join(self.texts.pop())
            if tag == "sub":
                self.handle_data(typeset.subscript(text))
            elif tag == "sup":
                self.handle_data(typeset.superscript(text))
            elif tag not in _UNSEEN:
                self.rows[-1].append(text)
        elif tag == "table":
            self.handle_data("\n" + typeset.table_text(self.rows))
            self.rows = [[]]
        elif tag in _BLOCKS:
            self.handle_data("\n")

    def handle_data(self, data: str) -> None:
        self.texts[-1].append(data)


def web_text(html: str) -> str:
    """A line for each paragraph and each line break, without the empty ones."""
    reader = _Reader()
    reader.feed(html.replace("<![", "<!"))  # a marked section, on which the parser may give up
    reader.close()
    text = "".join(piece for pieces in reader.texts for piece in pieces)
    return re.sub(r"\n\s*", "\n", text).strip()
