"""Colours. Those that carry meaning, such as the two bounds', are in explain/terminal.py."""

from textual.theme import Theme

DARK_THEME = Theme(
    name="blackboard",
    primary="#8ab4f8",
    secondary="#5d6875",
    foreground="#e3e6ea",
    background="#14181d",
    surface="#14181d",
    panel="#252c35",
    dark=True,
)
LIGHT_THEME = Theme(
    name="projector",
    primary="#003f9e",
    secondary="#4a4f57",
    foreground="#000000",
    background="#ffffff",
    surface="#ffffff",
    panel="#e2e5ea",
    error="#a00000",
    dark=False,
)
