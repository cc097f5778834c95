"""What the steps of every method have in common."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Literal, TypeAlias

from teachbenders.core.options import MAX_ITERATIONS, Options
from teachbenders.core.shared_list import SharedList
from teachbenders.model.arrays import Vector

Status: TypeAlias = Literal["optimal", "infeasible", "unbounded", "limit"]


class Grain(IntEnum):
    """How much a step completes. A walk can stop at each cut or price step, or at larger ones."""

    CUT = 0
    ROUND = 1
    NODE = 2


@dataclass(frozen=True, eq=False, kw_only=True)
class State:
    """Where a run stands, as a minimisation. A restart file holds one of these."""

    sign: float = 1.0  # −1 if the user maximises
    iteration: int = 0
    nodes: int = 0
    conservative: float = math.inf  # the incumbent's value
    optimistic: float = -math.inf  # no solution is better than this
    incumbent: Vector | None = None  # the master's part of the best solution
    # The conservative and the optimistic bound at the end of each past iteration.
    earlier: SharedList[tuple[float, float]] = field(default_factory=SharedList)

    @property
    def cuts_made(self) -> int:
        """How many cuts have been added to the master so far."""
        return 0

    def history(self) -> list[tuple[float, float]]:
        """Both bounds at the end of each iteration, from iteration 1."""
        return [*self.earlier, (self.conservative, self.optimistic)] if self.iteration else []

    def closing_iteration(self) -> SharedList[tuple[float, float]]:
        """`earlier` as it will be in the next iteration."""
        bounds = (self.conservative, self.optimistic)
        return self.earlier.plus(bounds) if self.iteration else self.earlier

    def proven(self, options: Options) -> Status | None:
        """What the bounds prove, if they have met."""
        if self.conservative == -math.inf:
            return "unbounded"
        if self.optimistic == math.inf:
            return "infeasible"
        close = self.conservative - self.optimistic <= options.allowed_gap(self.conservative)
        return "optimal" if close else None


@dataclass(frozen=True, eq=False)
class Step:
    """One thing that happened. `kind`, `iteration` and the two bounds are public."""

    state: State

    @property
    def kind(self) -> str:
        """The class's name, written like 'subproblem-solved'."""
        return re.sub(r"(?<=.)(?=[A-Z])", "-", type(self).__name__).lower()

    @property
    def grain(self) -> Grain:
        """How much the step completes."""
        return Grain.ROUND

    @property
    def technique(self) -> str:
        """The standard name of what did this step's work, if it is more than plain Benders."""
        return ""

    def slowly(self, before: State | None = None) -> Iterator["Step"]:
        """The steps that a walk shows for this one. `before` is the state of the step before."""
        yield self

    @property
    def iteration(self) -> int:
        """The number of the iteration that the step belongs to; 0 before the first."""
        return self.state.iteration

    @property
    def conservative(self) -> float:
        """The value of the best solution so far, in the user's sense."""
        return self.state.sign * self.state.conservative + 0.0

    @property
    def optimistic(self) -> float:
        """The proven limit on the optimum, in the user's sense."""
        return self.state.sign * self.state.optimistic + 0.0


@dataclass(frozen=True, eq=False)
class Finished(Step):
    """The last step of every run."""

    status: Status
    reason: str = ""  # why the run stopped short, or a hint on its outcome
    advice: tuple[str, ...] = field(default=(), kw_only=True)  # why it was slow, and what to try
    unsure: bool = field(default=False, kw_only=True)  # whether rounding stopped it


def walked(steps: Iterable[Step]) -> Iterator[Step]:
    """The steps of a run as a walk shows them, with a stop at the parts of a large one."""
    before = None
    for step in steps:
        yield from step.slowly(before)
        before = step.state


def cycle_limit(options: Options) -> str:
    """The reason that a run gives when --max-iterations has stopped it."""
    return f"Stopped at the cycle limit, --max-iterations {options[MAX_ITERATIONS]}."
