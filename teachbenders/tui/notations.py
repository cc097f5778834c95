"""Which notation the app shows. Walks follow the user's, and a lesson follows its own."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from textual.app import App
from textual.message import Message
from textual.screen import Screen

from teachbenders.explain.notation import Choices, Notation


class NotationChanged(Message, bubble=False):
    """Tells a screen to draw itself again."""


class ScreenWithoutRun(Screen[None]):
    """Only a screen that shows a run has a notation. The glossary gives every name."""


@dataclass
class Notations:
    """A lesson quotes figures and names, so only what is asked of it outright changes them."""

    of_walks: Notation = field(default_factory=Notation)  # the user's defaults, and any flags
    asked_of_lessons: Choices = field(default_factory=dict)
    warnings: Sequence[str] = ()  # about the file of defaults

    def on_show(self, app: App[Any]) -> Notation:
        """The notation for the screen on show. A side trip from a lesson keeps the lesson's."""
        of_lesson = lesson_notation(app)
        if of_lesson is None:
            return self.of_walks
        return of_lesson.with_choices(self.asked_of_lessons)

    def switch(self, app: App[Any], choices: Choices) -> None:
        """Make these choices, and show them at once."""
        self.of_walks = self.of_walks.with_choices(choices)
        if lesson_notation(app) is not None:
            self.asked_of_lessons = {**self.asked_of_lessons, **choices}
        for screen in app.screen_stack:
            screen.post_message(NotationChanged())


def lesson_notation(app: App[Any]) -> Notation | None:
    """The notation that the open lesson is written in; None if no lesson is open."""
    found = (getattr(screen, "lesson_notation", None) for screen in reversed(app.screen_stack))
    return next(filter(None, found), None)


def notations(app: App[Any]) -> Notations:
    """The app's own. A screen cannot import the app, which imports the screens."""
    found: Notations = vars(app)["notations"]
    return found
