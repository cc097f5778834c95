"""The steps of a run so far. Stepping back only moves an index into this."""

from teachbenders.core.step import Finished, Step, walked
from teachbenders.runs.run import Run

MOST_STEPS = 20_000  # that a walk can step back through; older ones are dropped


class Trace:
    """Keeps the latest steps. One thread may take steps while another reads."""

    def __init__(self, run: Run, most: int = MOST_STEPS) -> None:
        self.run = run
        self._most = most
        self._source = walked(run.steps())
        self._steps: dict[int, Step] = {}
        self.first = 0  # the number of the oldest step that is still kept
        self.last = -1  # and of the newest
        self.finished = False

    def take_step(self) -> Step:
        """Let the run take its next step, and keep it."""
        step = self._steps[self.last + 1] = next(self._source)
        self.last += 1
        self.finished = isinstance(step, Finished)
        if self.last - self.first >= self._most:
            self.first += 1
            del self._steps[self.first - 1]
        return step

    def __getitem__(self, index: int) -> Step:
        """That step, or the nearest one that is kept."""
        while (step := self._steps.get(min(max(index, self.first), self.last))) is None:
            if self.last < 0:
                raise IndexError("the run has not started")
        return step
