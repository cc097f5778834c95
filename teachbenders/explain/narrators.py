"""Picks the narrator for a run's method."""

from teachbenders.explain.classic import ClassicNarrator
from teachbenders.explain.narrator import Narrator
from teachbenders.explain.tree import TreeNarrator
from teachbenders.methods.run import Run


def narrator_for(run: Run) -> Narrator:
    if run.options.method == "branch-and-cut":
        return TreeNarrator(run)
    return ClassicNarrator(run)
