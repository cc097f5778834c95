"""The walk: stepping through a run, trying a point of your own, and saving.

What only one action needs is imported by that action, so that the first step does not wait for it.
"""

import os
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

import numpy as np
from textual.binding import Binding, BindingType

from teachbenders.explain.numbers import figure
from teachbenders.explain.renaming import renamed
from teachbenders.formats.files import write_atomically
from teachbenders.formats.pulp.write import script_of
from teachbenders.methods.method import BendersMethod
from teachbenders.model.errors import InputError, some
from teachbenders.model.master_flag import master_flag
from teachbenders.model.model import Model
from teachbenders.model.tolerances import INTEGRALITY
from teachbenders.runs.export_step import models_at
from teachbenders.runs.open import check_save_path
from teachbenders.runs.resplit import for_another_split, lacks_a_split
from teachbenders.runs.restart.file import RestartWriter
from teachbenders.runs.run import Run
from teachbenders.runs.variants import label_of, variants
from teachbenders.tui.request import Request
from teachbenders.tui.screens.dialogs import Ask, Pick
from teachbenders.tui.screens.messages import ReadAgain
from teachbenders.tui.screens.panes import PanesScreen

if TYPE_CHECKING:
    from teachbenders.tui.screens.split import ChosenSplit

# Whoever tries a point while looking at one of these views wants to see the point in it.
_KEPT_ON_A_SIDE_TRIP = ("dual", "region", "full-master")
KEYS = """\
→ ←        step, and step back        space   run, and pause
e or end   jump to the end            home    back to the start
. ,        next and last round        ] [     next and last node, in a tree
m          switch method or variant   f       pick the column to branch on
t          try a point of your own    s       save a restart file
v          choose the main pane       z       enlarge a pane, and shrink it
tab        go to the next pane        ↑ ↓     scroll it
M          choose master columns      E       edit the model
w          write a PuLP script        r       read the file again
esc        back to where you came     k       light theme, and dark
N          fractions, and your book's names for things
A view's own key keeps it in the main pane; press it again to let go."""

_FLAG_LENGTH = 200  # characters of --master that a notice shows


class WalkScreen(PanesScreen):
    """A run to step through. A side trip is a walk on top of another, from the user's choice."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("t", "try_point"),
        Binding("m", "method"),
        Binding("f", "fork"),
        Binding("s", "save"),
        Binding("w", "write_script"),
        Binding("r", "read_again"),
        Binding("M", "choose_master"),
        Binding("E", "edit"),
        Binding("escape", "leave"),
    ]

    def __init__(self, run: Run, request: Request, side_trip: bool = False) -> None:
        super().__init__(run)
        if run.job.resumed and not request.inside:
            request = replace(request, inside="restart file")
        self.request = request
        self.offers_split = False  # whether it opens with the choice of the master's columns
        self.side_trip = side_trip
        # The first pane shows the warnings about the problem, but not those about the options.
        self._warned = set(run.warnings()) - set(run.unused_options)
        if request.save and not side_trip:
            self.writer = RestartWriter(request.save, run)

    def on_mount(self) -> None:
        if self.offers_split:
            self.action_choose_master()

    def keys(self) -> list[str]:
        keys = ["→ step", "← back", "space pause" if self.running else "space run"]
        if self.side_trip:
            keys.append("esc return to the walk")
        if self.request.draft:
            keys.append("E edit")
        if lacks_a_split(self.trace.run.job):
            keys.append("M choose the master")
        keys += ["m method", "e end"]
        if self.narrator.side == "tree":
            keys += ["] node", ". round"]
        keys += ["t try a point", "s save", "z zoom"]
        if isinstance(self.trace.run.problem, Model) and not lacks_a_split(self.trace.run.job):
            keys.append("M split")
        if not self.request.draft:
            keys.append("E edit")
        return [*keys, "N notation", "? help", "q quit"]

    def key_help(self) -> str:
        return KEYS

    def position(self) -> str:
        if self.side_trip:
            return f"your choice · {super().position()}"
        return super().position()

    def action_leave(self) -> None:
        if self.zoomed:
            self.action_zoom()
        else:
            self.app.call_next(self.app.run_action, "go_back")

    def action_read_again(self) -> None:
        if self.request.draft:
            self.notify("This walk is of the editor's text, not of a file. E returns to it.")
        elif self.request.inside == "lesson":
            self.notify("This is a side trip. Esc returns to the lesson, where r reads it again.")
        else:  # starting over must not write over the run that was saved
            self.post_message(ReadAgain(replace(self.request, save=None)))

    def action_edit(self) -> None:
        from teachbenders.tui.screens.editing import WayIn

        self.pause()
        WayIn(self, self.request).edit_problem(self.trace.run.job, self._file_stem)

    def action_choose_master(self) -> None:
        """Let the user tick the master's columns, and solve again with that split."""
        from teachbenders.tui.screens.split import SplitScreen

        job = self.trace.run.job
        if not isinstance(job.problem, Model):
            self.notify("This kind of problem has one split only, so there is none to choose.")
        elif job.problem.integer.all():
            self.notify("Every column is integer, so all of them must be in the master.")
        else:
            self.pause()
            self.app.push_screen(SplitScreen(job.problem, job), self._walk_split)

    def _walk_split(self, chosen: "ChosenSplit | None") -> None:
        if chosen is None:
            return
        remarks = [f"As a flag, this split is {master_flag(chosen.patterns, _FLAG_LENGTH)}"]
        remarks += chosen.remarks
        if not self.request.inside:  # so that r and E keep the split
            given = for_another_split(self.request.given) | {"master": ",".join(chosen.patterns)}
            self.request = replace(self.request, given=given)
            if self.request.draft:
                self.request.draft.given = given
        if self.offers_split and self.trace.last <= 0:  # nothing has been saved that could be lost
            self.app.switch_screen(type(self)(chosen.run, self.request))
        else:
            if self.writer:
                remarks.append(f"{self.writer.path} keeps the old run. Press s to save this one.")
            self.solve_again(chosen.run)
        self.app.notify("\n".join(remarks), timeout=8, markup=False)

    def action_try_point(self) -> None:
        """Ask for a trial point, and start a side trip from it."""
        from teachbenders.course.judging.parse_point import typed_point

        if self.index < 0:
            return
        self.pause()
        run = self.trace.run
        names = run.master.columns
        tried = []  # the job for the point, once one is accepted

        def accept(text: str) -> None:
            tried.append(run.trying(self.step.state, typed_point(text, names)))

        def show(accepted: bool | None) -> None:
            if accepted:
                trip = WalkScreen(Run(tried[0]), self.request, side_trip=True)
                trip.target = 2  # past the subproblem, to its cut
                if (shown := self.panes["main"].view_name) in _KEPT_ON_A_SIDE_TRIP:
                    trip.pinned = shown
                self.app.push_screen(trip)

        if not isinstance(run.method, BendersMethod):
            method = run.options.method.capitalize()
            self.notify(f"{method} has no trial points. At a branch, f lets you choose.")
            return
        if not names:
            self.notify("The master has no columns, so there is no point to choose.")
            return
        prompt = (
            f"Give values to {some(names, 8)}, like {names[0]}=1, or as a list in that order. "
            "Columns left out are 0, and fractions are allowed. Afterwards, esc returns here."
        )
        self.app.push_screen(Ask("Try your own point", prompt, accept), show)

    def action_method(self) -> None:
        """Offer the other methods and variants, and solve again with the one that is picked."""
        if self.index < 0:
            return
        self.pause()
        run = self.trace.run
        choices = variants(run.job)
        labels = [choice.label for choice in choices]
        current = label_of(run, choices)

        def switch(index: int | None) -> None:
            if index is None:
                return
            try:
                again = Run(choices[index].job)
            except InputError as error:
                self.notify(str(error), severity="error", markup=False)
                return
            again.narrator.rivals = [(current, self.trace[self.trace.last].state)]
            self.solve_again(again)

        other = next((k for k, label in enumerate(labels) if label != current), 0)
        self.app.push_screen(Pick("Solve it again with", labels, other), switch)

    def solve_again(self, run: Run) -> None:
        """Walk this run in place of the present one, without writing over its restart file."""
        self.app.switch_screen(type(self)(run, replace(self.request, save=None), self.side_trip))

    def action_fork(self) -> None:
        """Offer the fractional columns, and start a side trip that branches on one."""
        from teachbenders.methods.tree.steps import Branched

        step = self.step if self.index >= 0 else None
        if not isinstance(step, Branched):
            self.notify("At a step that branches, f lets you choose the column. ] goes to one.")
            return
        self.pause()
        run = self.trace.run
        master = run.master
        distance = np.abs(step.point - np.round(step.point))
        fractional = master.program.integer & (distance > INTEGRALITY)
        columns = sorted({*np.flatnonzero(fractional).tolist(), step.column})
        labels = [f"{master.columns[j]} = {figure(step.point[j])}" for j in columns]

        def fork(index: int | None) -> None:
            if index is not None:
                forked = Run(run.forking(step, columns[index]))
                self.app.push_screen(WalkScreen(forked, self.request, side_trip=True))

        self.app.push_screen(Pick("Branch on", labels, columns.index(step.column)), fork)

    def _ask_for_file(
        self, title: str, prompt: str, name: str, write: Callable[[Path], None]
    ) -> None:
        """`write` is called with a path that is no input, and is new or was confirmed."""
        warned = {self.writer.path} if self.writer and name == str(self.writer.path) else set()

        def accept(text: str) -> None:
            if not text.strip():
                raise InputError("Give the file a name.")
            path = Path(os.path.expanduser(text.strip()))
            check_save_path(path, self.request.name, self.request.given, self.trace.run.job)
            if os.path.isfile(path) and path not in warned:
                warned.add(path)
                raise InputError(f"{path} exists. Press enter again to replace it.")
            write(path)

        if self.index >= 0:
            self.app.push_screen(Ask(title, prompt, accept, name))

    @property
    def _file_stem(self) -> str:
        return re.sub(r"[^\w-]+", "-", self.trace.run.problem.name).strip("-").lower() or "run"

    def action_save(self) -> None:
        def save(path: Path) -> None:
            writer = RestartWriter(path, self.trace.run)
            latest = self.trace[self.trace.last].state
            writer.save(latest)
            self.writer = writer
            self.notify(f"Saved {path} at iteration {latest.iteration}.", markup=False)

        prompt = (
            "The file holds the model and every cut so far, and is brought up to date as you go "
            "on. Open it with: teachbenders walk FILE"
        )
        name = str(self.writer.path) if self.writer else f"{self._file_stem}.run.json"
        self._ask_for_file("Save a restart file", prompt, name, save)

    def action_write_script(self) -> None:
        def write(path: Path) -> None:
            models = models_at(self.trace.run, self.step)
            about = f"{self.narrator.heading()}, {self.narrator.position(self.step)}."
            write_atomically(path, script_of(models, about))
            self.notify(f"Wrote the {' and '.join(models)} to {path}.", markup=False)

        self.pause()
        prompt = "It solves the master and the subproblem as they are at this step, if linear."
        self._ask_for_file("Write a PuLP script", prompt, f"{self._file_stem}-step.py", write)

    def draw(self) -> None:
        super().draw()
        for text in self.trace.run.warnings():
            if text not in self._warned:
                self._warned.add(text)
                self.notify(renamed(text), severity="warning", timeout=20, markup=False)
