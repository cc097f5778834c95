"""The steps of a worked solution: each one's story, and the panes that matter to it."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from teachbenders.core.step import Finished, Grain, Step
from teachbenders.course.paper.sections import Section
from teachbenders.explain.benders_views import BendersNarrator
from teachbenders.explain.document import Pane, Part, Row, Table
from teachbenders.explain.explainer import DualOnPaper
from teachbenders.explain.narrator import Narrator
from teachbenders.explain.numbers import amount
from teachbenders.methods.branch_and_cut.steps import CutsAdded
from teachbenders.methods.classic.steps import MasterSolved, SubproblemSolved

# A worked solution shows this many steps, and then the last.
MOST_STEPS = 80
# A long table of bounds keeps this many rows at each end.
_HISTORY_END_ROWS = 15
_NODE_NUMBER = re.compile(r"^([\s│├└▸]*\d+)\s")


def worked_steps(narrator: Narrator, steps: Iterator[Step]) -> Iterator[Section]:
    """A section for each step: its story, and the panes that matter to it.

    The dual subproblem comes before them, and its extreme points and rays after.
    """
    dual = dual_on_paper(narrator)
    if statement := dual.statement():
        yield Section("The subproblem's dual", panes=statement)
    for k, step in enumerate(steps):
        last = isinstance(step, Finished)
        if k >= MOST_STEPS and not last:
            continue
        if k > MOST_STEPS:
            yield Section("Later steps", f"{k - MOST_STEPS:,} more steps like these are left out.")
        names = [narrator.focus(step)]
        if k == 0 or isinstance(step, MasterSolved) or names == ["problem"]:
            names = ["master"]
        if narrator.side == "tree" and step.grain > Grain.ROUND:
            names.append("tree")
        if last:
            names += ["incumbent", "bounds"]
        panes = [_pane(narrator, name, step) for name in dict.fromkeys(names)]
        if last:
            panes[-1] = replace(panes[-1], parts=[_history(step)])
            if not np.isfinite(step.state.history()).any():  # there is nothing to plot
                panes[-1] = replace(panes[-1], chart=None)
        if isinstance(step, SubproblemSolved | CutsAdded) and step.grain >= Grain.ROUND:
            panes += dual.at_trial_point(step)
        stage = re.sub(r"^(\d) (.*)", r"step \1 (\2)", narrator.stages[narrator.stage(step)])
        title = f"{narrator.position(step)}: {stage}".removeprefix("start: ")
        yield Section(title[0].upper() + title[1:], narrator.on_paper(step), panes)
        if last and (extremes := dual.at_end(step)):
            yield Section("Every extreme point and ray", panes=extremes)


def _pane(narrator: Narrator, view: str, step: Step) -> Pane:
    """The view at this step. In a tree, '2 Ash=1' becomes '2: Ash=1', which is no product."""
    pane = narrator.views[view].draw(step)
    if view != "tree":
        return pane
    parts: list[Part] = []
    for part in pane.parts:
        if isinstance(part, Table):
            rows = [
                Row([_NODE_NUMBER.sub(r"\1: ", row.cells[0]), *row.cells[1:]], row.role)
                for row in part.rows
            ]
            parts.append(replace(part, rows=rows))
        else:
            parts.append(part)
    return replace(pane, parts=parts)


def dual_on_paper(narrator: Narrator) -> DualOnPaper:
    """What the narrator has to print of the dual subproblem."""
    if isinstance(narrator, BendersNarrator):
        return narrator.explainer.dual_on_paper(narrator)
    return DualOnPaper()


def _history(step: Step) -> Table:
    """The two bounds at each iteration so far."""
    sign = step.state.sign
    history = list(enumerate(step.state.history(), start=1))
    if len(history) > 2 * _HISTORY_END_ROWS:
        history = history[:_HISTORY_END_ROWS] + history[-_HISTORY_END_ROWS:]
    rows = [
        Row([f"{k:,}", amount(sign * conservative), amount(sign * optimistic)])
        for k, (conservative, optimistic) in history
    ]
    return Table(["iteration", "conservative", "optimistic"], "rrr", rows)
