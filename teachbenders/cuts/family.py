"""What a loop needs from a problem: a master, and cuts on demand."""

from abc import ABC, abstractmethod

from teachbenders.cuts.cut import Evaluation
from teachbenders.model.arrays import Vector
from teachbenders.model.split import MasterProblem
from teachbenders.solvers.clock import Clock


class CutFamily(ABC):
    """A subproblem and the way it turns trial points into cuts. Any family serves any loop."""

    master: MasterProblem
    estimates: tuple[str, ...]  # the master's stand-ins for the subproblem's cost, by name
    floors: Vector  # a proven lower bound on each estimate; −∞ where none is known
    warnings: tuple[str, ...] = ()

    @abstractmethod
    def evaluate(self, trial: Vector, clock: Clock) -> Evaluation:
        """Solve the subproblem. The same point always gives the same answer."""

    @abstractmethod
    def solution(self, trial: Vector) -> dict[str, float]:
        """The nonzero columns of the whole solution that goes with a feasible trial point."""

    @abstractmethod
    def row_names(self) -> tuple[str, ...]:
        """The names of the rows that the duals of a cut refer to."""

    def column_count(self) -> int:
        """How many columns the reduced costs of a cut refer to."""
        return 0

    def improves_for_ever(self, clock: Clock) -> bool:
        """Whether the whole problem is unbounded, provided that it is feasible."""
        return False

    def master_cost(self, trial: Vector) -> float:
        return self.master.constant + float(self.master.program.cost @ trial)
