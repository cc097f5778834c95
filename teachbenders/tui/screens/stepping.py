"""Moving through a run: forwards, back, on a timer, or to the end. Solves run in a worker."""

import math
from collections.abc import Callable
from time import monotonic
from typing import ClassVar

from textual import work
from textual.binding import Binding, BindingType
from textual.timer import Timer

from teachbenders.core.step import Grain, Step
from teachbenders.runs.restart.file import RestartWriter
from teachbenders.runs.run import Run
from teachbenders.runs.trace import Trace
from teachbenders.tui.screens.settled import SettledScreen

PACE = 0.8  # seconds per step when running
# Seconds that a solve may take before the screen says that it is solving.
_PATIENCE = 0.2
# Seconds between redraws while the solver works through many steps.
_REDRAW_INTERVAL = 0.25


class SteppingScreen(SettledScreen):
    """Keeps the step on show, `index`, as near as it can to the one that is wanted, `target`.

    Keys only move the target. If the trace does not reach that far yet, a worker solves on until it
    does. A target of ∞ means the end of the run. Subclasses do the drawing.
    """

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("right", "step(1)", priority=True),
        Binding("left", "step(-1)", priority=True),
        Binding("full_stop", f"skip(1, {Grain.ROUND})"),
        Binding("comma", f"skip(-1, {Grain.ROUND})"),
        Binding("right_square_bracket", f"skip(1, {Grain.NODE})"),
        Binding("left_square_bracket", f"skip(-1, {Grain.NODE})"),
        Binding("space", "run_or_pause"),
        Binding("end,e", "to_end", priority=True),
        Binding("home", "to_start", priority=True),
    ]

    def __init__(self, run: Run) -> None:
        super().__init__()
        self.trace = Trace(run)
        self.writer: RestartWriter | None = None
        self.index = -1  # the step on show
        self.target: float = 0  # the step that the user is heading for
        # On the way to the end, this is asked about each new step, and may name a step to stop at.
        self.until: Callable[[Step], int | None] | None = None
        self.solving = False
        self.timer: Timer | None = None

    @property
    def step(self) -> Step:
        return self.trace[self.index]

    def draw(self) -> None:
        """Show the step at `index`."""

    def on_mount(self) -> None:
        self.go_to(self.target)

    def on_unmount(self) -> None:
        self.target = 0
        self.trace.run.clock.interrupt()

    def go_to(self, target: float) -> None:
        """Head for this step: show it at once if it is in the trace, and otherwise solve on."""
        trace = self.trace
        self.target = max(target, trace.first)
        if trace.finished:
            self.target = min(self.target, trace.last)
        if self.target > trace.last and not self.solving:
            self.solving = True
            self._solve()
            self.set_timer(_PATIENCE, self._show_if_still_solving)
        if self.target <= trace.last:
            self._catch_up()

    @work(thread=True)
    def _solve(self) -> None:
        """In a worker: take steps until the target is reached, which may move meanwhile."""
        last_redraw = monotonic()
        while self.trace.last < self.target and not self.trace.finished:
            step = self.trace.take_step()
            until = self.until
            if until is not None and (stop := until(step)) is not None:
                self.target = stop
                self.until = None
            if self.writer:
                self._save(self.writer, step)
            if monotonic() - last_redraw > _REDRAW_INTERVAL:
                last_redraw = monotonic()
                self.call_later(self._catch_up)
        self.call_later(self._solved)

    def _save(self, writer: RestartWriter, step: Step) -> None:
        """Say when saving starts to fail, and again if the run ends unsaved."""
        earlier_warning = writer.warning
        writer.save_if_due(step)
        if writer.warning and (not earlier_warning or self.trace.finished):
            text = f"{writer.warning} Press s to save under another name."
            self.notify(text, severity="error", markup=False)

    def _show_if_still_solving(self) -> None:
        if self.solving:
            self._catch_up()

    def _solved(self) -> None:
        self.solving = False
        self.go_to(self.target)

    def _catch_up(self) -> None:
        """Show the target, or the latest step if the solver has not got that far."""
        self.index = int(min(self.target, self.trace.last))
        if self.trace.finished and self.index == self.trace.last:
            self.pause()
        if self.index >= 0:
            self.draw()

    @property
    def running(self) -> bool:
        return self.timer is not None or self.target == math.inf

    def pause(self) -> None:
        """Stop the timer, and any run to the end."""
        if self.timer:
            self.timer.stop()
        self.timer = self.until = None
        if self.target == math.inf:
            self.target = self.index

    def action_step(self, by: int) -> None:
        self.pause()
        self.go_to(self.target + by if by > 0 else self.index + by)

    def action_skip(self, by: int, grain: int) -> None:
        """Go to the next or the last step that completes a round, or a node."""
        self.pause()
        trace = self.trace
        end = trace.last + 1 if by > 0 else trace.first - 1
        found = (k for k in range(self.index + by, end, by) if trace[k].grain >= grain)
        target = next(found, math.inf if by > 0 else trace.first)
        if target == math.inf:
            self.until = lambda step: trace.last if step.grain >= grain else None
        self.go_to(target)

    def seek(self, is_wanted: Callable[[Step], bool], if_none: str) -> None:
        """Go to a wanted step: the one in this iteration if there is one, and else the nearest.

        If the whole run has none, stay here and say `if_none`.
        """
        self.pause()
        trace = self.trace
        start = self.index
        iteration = self.step.iteration
        found = [k for k in range(trace.first, trace.last + 1) if is_wanted(trace[k])]

        def choice(newest: Step) -> int | None:
            """Where to go, or None if a step that is yet to be taken may be a better place."""
            by_distance = sorted(found, key=lambda k: abs(k - start))
            for k in by_distance:
                if trace[k].iteration == iteration:
                    return k
            if found and (trace.finished or newest.iteration > iteration):
                return by_distance[0]
            if trace.finished:
                self.notify(if_none, markup=False)
                return start
            return None

        def after_new_step(step: Step) -> int | None:
            if is_wanted(step):
                found.append(trace.last)
            return choice(step)

        target = choice(trace[trace.last])
        if target is None:
            self.until = after_new_step
            self.go_to(math.inf)
        else:
            self.go_to(target)

    def action_run_or_pause(self) -> None:
        if self.running:
            self.pause()
            self.go_to(self.index)
        else:
            self.timer = self.set_interval(PACE, lambda: self.go_to(self.index + 1))
            self.go_to(self.index + 1)

    def action_to_end(self) -> None:
        self.pause()
        self.go_to(math.inf)

    def action_to_start(self) -> None:
        self.pause()
        self.go_to(0)
