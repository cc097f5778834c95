"""The last line of ASCII mode: borders, plots and anything else that was not spelled out."""

from rich.segment import Segment
from textual.color import Color
from textual.filter import LineFilter

from teachbenders.explain.glyphs import ascii_cell


class AsciiFilter(LineFilter):
    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [
            one if one.text.isascii() else Segment("".join(map(ascii_cell, one.text)), one.style)
            for one in segments
        ]
