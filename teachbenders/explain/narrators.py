"""Picks the narrator for a run's method."""

from teachbenders.explain.classic import ClassicNarrator
from teachbenders.explain.narrator import Narrator
from teachbenders.methods.run import Run


def narrator_for(run: Run) -> Narrator:
    return ClassicNarrator(run)
