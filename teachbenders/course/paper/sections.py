"""A document as plain data, which html.py, latex.py and markdown.py each write their own way."""

from dataclasses import dataclass, field

from teachbenders.explain.document import Pane


@dataclass(frozen=True)
class Section:
    """A heading, and what is printed under it. Any of the four may be empty."""

    title: str
    text: str = ""
    panes: list[Pane] = field(default_factory=list)
    blanks: tuple[str, ...] = ()  # labels of lines to write on; "" for one more line


@dataclass(frozen=True)
class Handout:
    """A title, and the sections under it."""

    title: str
    sections: list[Section]
    floor_warning: str = ""  # for whoever asked for it: why their floor was dropped, if it was
    stepped: bool = False  # whether a browser shows one section at a time, and not the whole page
    names: frozenset[str] = frozenset()  # the model's, so that each is set as one symbol
