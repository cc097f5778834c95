"""One run of a method on a problem: its steps, its clock and its result."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from teachbenders.cuts.family import CutFamily
from teachbenders.cuts.general import GeneralCuts
from teachbenders.methods.classic import classic
from teachbenders.methods.classic_steps import ClassicState
from teachbenders.methods.duals import DualsRecovered
from teachbenders.methods.options import Options
from teachbenders.methods.result import Result
from teachbenders.methods.step import Finished, State, Step
from teachbenders.methods.trial import named_point, starting_point
from teachbenders.model.errors import SolverError
from teachbenders.model.model import Model, Problem
from teachbenders.model.split import split
from teachbenders.solvers.clock import Clock, OutOfTime


@dataclass(frozen=True, eq=False)
class Job:
    """A problem, how to solve it, and where to go on from: all that a restart file holds."""

    problem: Problem
    options: Options
    state: State | None = None
    resumed: bool = False  # whether it was read from a restart file


def cut_family(problem: Problem, options: Options) -> CutFamily:
    assert isinstance(problem, Model)
    return GeneralCuts(split(problem, options.master))


class Run:
    def __init__(self, job: Job) -> None:
        self.job, self.problem, self.options = job, job.problem, job.options
        self.clock = Clock(job.options.time_limit)
        with self.clock.running():
            self.family = cut_family(job.problem, job.options)
        self.state = job.state or self._first_state()

    def _first_state(self) -> State:
        if self.options.start is None:
            return ClassicState(sign=self.problem.sign)
        trial = starting_point(self.family.master, self.options.start)
        return ClassicState(sign=self.problem.sign, trial=trial, chooser="start")

    def steps(self) -> Iterator[Step]:
        """Every step, of which the last is always a Finished."""
        assert isinstance(self.state, ClassicState)
        method = classic(self.family, self.options, self.clock, self.state)
        step: Step | None = None
        while not isinstance(step, Finished):
            try:
                with self.clock.running():
                    step = next(method)
            except OutOfTime:
                cause = "Interrupted" if self.clock.interrupted else "Stopped at the time limit"
                step = Finished(self.state, "limit", f"{cause}. Both bounds are still true.")
            except SolverError as error:
                step = Finished(self.state, "limit", f"The solver failed: {error}.")
            self.state = step.state
            yield step

    def trying(self, state: State, values: Mapping[str, float]) -> Job:
        """A job that goes on from `state` with the student's own point as the next trial."""
        trial = named_point(self.family.master, values)
        assert isinstance(state, ClassicState)
        state = replace(state, trial=trial, chooser="student", stalled=False)
        return replace(self.job, options=replace(self.options, max_iterations=None), state=state)

    def warnings(self) -> list[str]:
        return [*self.problem.warnings, *self.family.warnings]

    def result(self, last: Finished) -> Result:
        state, sign = last.state, self.problem.sign
        warnings = self.warnings() + ([last.reason] if last.reason else [])
        solution: dict[str, float] = {}
        if state.incumbent is not None and last.status != "unbounded":
            solution = self.family.solution(state.incumbent)
        duals: dict[str, float] = {}
        if isinstance(last, DualsRecovered) and last.recovery:
            values = (sign * last.recovery.duals + 0.0).tolist()
            duals = dict(zip(self.family.row_names(), values, strict=True))
        elif isinstance(last, DualsRecovered):
            warnings.append("The duals could not be recovered: rounding defeats the fixed master.")
        return Result(
            status=last.status,
            objective=last.conservative,
            bound=last.optimistic,
            sense=self.problem.sense,
            method=self.options.method,
            iterations=state.iteration,
            nodes=state.nodes,
            warnings=warnings,
            seconds=self.clock.seconds,
            solution=solution,
            duals=duals,
            history=[
                {
                    "iteration": k,
                    "conservative": sign * upper + 0.0,
                    "optimistic": sign * lower + 0.0,
                }
                for k, (upper, lower) in enumerate(state.history(), start=1)
            ],
        )
