"""The line of keys at the bottom of a screen."""

from rich.text import Text
from textual.widgets import Static


class KeyBar(Static):
    """Shows as many keys as fit, dropping the least important: those just before the last two."""

    def __init__(self, *keys: str) -> None:
        super().__init__()
        self.keys = keys  # each a key and its meaning: "space run"

    def show(self, *keys: str) -> None:
        if keys != self.keys:
            self.keys = keys
            self.refresh()

    def render(self) -> Text:
        keys = list(self.keys)
        while len(keys) > 2 and len("  ".join(keys)) > self.size.width:
            del keys[-3]
        pairs = (entry.split(" ", 1) for entry in keys)
        return Text("  ").join(Text.assemble((key, "bold"), " ", meaning) for key, meaning in pairs)
