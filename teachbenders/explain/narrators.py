"""Picks the narrator for a run's method."""

from teachbenders.explain.classic import ClassicNarrator
from teachbenders.explain.columns import ColumnNarrator
from teachbenders.explain.narrator import Narrator
from teachbenders.explain.period_loop import PeriodNarrator
from teachbenders.explain.tree import TreeNarrator
from teachbenders.methods.run import Run
from teachbenders.model.periods import MultiPeriod


def narrator_for(run: Run) -> Narrator:
    if run.options.method == "branch-and-price":
        return ColumnNarrator(run)
    if run.options.method == "branch-and-cut":
        return TreeNarrator(run)
    return PeriodNarrator(run) if isinstance(run.problem, MultiPeriod) else ClassicNarrator(run)
