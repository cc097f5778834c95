"""The colours of meanings under the app's current theme."""

from typing import Any

from textual.app import App

from teachbenders.explain.terminal import DARK, Palette


def palette(app: App[Any]) -> Palette:
    return DARK
