"""One run of a method on a problem: its steps, its clock and its result."""

import math
from collections.abc import Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

from teachbenders.core.context import Context
from teachbenders.core.decomposition import Decomposition
from teachbenders.core.family import CutFamily, GivenFloors
from teachbenders.core.named_points import named_point
from teachbenders.core.option import Circumstances
from teachbenders.core.options import FLOOR, MAX_ITERATIONS, METHOD, TIME_LIMIT, Options
from teachbenders.core.result import Result
from teachbenders.core.step import Finished, State, Step
from teachbenders.explain.explainer import Presentation
from teachbenders.explain.narrator import Narrator
from teachbenders.methods.classic.steps import ClassicState
from teachbenders.methods.method import BendersMethod
from teachbenders.model.errors import SolverError
from teachbenders.model.model import Model, Problem
from teachbenders.runs.floor import settle_floor
from teachbenders.runs.option_table import no_effect_warnings, option_table
from teachbenders.runs.registry import kind_of
from teachbenders.runs.setup import set_up
from teachbenders.solvers.clock import Clock, OutOfTime

if TYPE_CHECKING:
    from teachbenders.methods.tree.steps import Branched


@dataclass(frozen=True, eq=False)
class Job:
    """A problem, how to solve it, and where to go on from: all that a restart file holds."""

    problem: Problem
    options: Options
    state: State | None = None
    resumed: bool = False  # whether it was read from a restart file
    prepared: Model | None = None  # the strengthened model that the state's cuts come from
    notes: tuple[str, ...] = ()  # for the user, on where the state came from
    executor: Executor | None = None  # on which to price blocks


_FEWEST_CUTS = 10  # from which anything can be told about why a run was slow


class Run:
    """A job that is ready to take its steps. Raises InputError if it cannot be."""

    def __init__(self, job: Job) -> None:
        self.problem = job.problem
        self.clock = Clock(job.options[TIME_LIMIT])
        with self.clock.running():
            setup = set_up(job.problem, job.options)
            if job.prepared is None and (job.state is None or not job.state.cuts_made):
                prepared = setup.kind.strengthen(setup.problem, setup.options, self.clock)
                job = replace(job, prepared=prepared)
            decomposition = setup.decomposition(job.prepared)
            self.options = replace(setup.options, resolution=decomposition.resolution())
            self._floors: GivenFloors | None = None
            self.floor_warning = ""  # why the user's floor was dropped, if it was
            asked = self.options[FLOOR]
            if asked is not None and isinstance(decomposition, CutFamily):
                self._floors, self.floor_warning = settle_floor(
                    decomposition, asked, job.problem.sign, self.clock
                )
        self.notes = (*job.notes, self.floor_warning) if self.floor_warning else job.notes
        self.job = job
        self.setup = setup
        self.method = setup.method
        self.master = decomposition.master
        self.context = Context(
            problem=job.problem,
            options=self.options,
            decomposition=self._with_floors(decomposition),
            clock=self.clock,
            decompose_again=lambda options: self._with_floors(
                replace(setup, options=options).decomposition(job.prepared)
            ),
            notes=self.notes,
            executor=job.executor,
        )
        self.state: State = self.method.begin(self.context, job.state)

    def _with_floors(self, decomposition: Decomposition) -> Decomposition:
        """The decomposition, given the floors that the user asked for if they are valid."""
        if self._floors is not None and isinstance(decomposition, CutFamily):
            decomposition.use_floors(self._floors)
        return decomposition

    @property
    def family(self) -> CutFamily:
        """The run's cut family. Raises InputError if its method makes no cuts."""
        return self.context.family

    @cached_property
    def narrator(self) -> Narrator:
        """Who tells the story of this run, and draws its views."""
        as_given = kind_of(self.problem)  # the numbers are those that the user wrote
        presentation = Presentation(
            explainer=partial(self.setup.kind.explainer, self.context),
            numbers=partial(as_given.numbers, self.problem),
            size=as_given.size(self.problem),
        )
        return self.setup.kind.narrator(self.context, presentation, self.method)

    def steps(self) -> Iterator[Step]:
        """Every step, of which the last is always a Finished."""
        steps = self.method.steps(self.context, self.state)
        step: Step | None = None
        while not isinstance(step, Finished):
            try:
                with self.clock.running():
                    step = self._vouched_for(next(steps))
            except OutOfTime:
                cause = "Interrupted" if self.clock.interrupted else "Stopped at the time limit"
                step = Finished(self.state, "limit", f"{cause}. Both bounds are still true.")
            except SolverError as error:
                reason = f"Not proven: {error}. Both bounds are still true."
                step = Finished(self.state, "limit", reason, unsure=True)
            if isinstance(step, Finished):
                step = self._explained(step)
                steps.close()
            self.state = step.state
            yield step

    def _vouched_for(self, step: Step) -> Step:
        """The step, unless it calls a plan optimal that does not pass the final check."""
        if not isinstance(step, Finished) or step.status != "optimal":
            return step
        fault = self.setup.kind.fault_in_plan(self.setup.problem, self.context, step.state)
        if not fault:
            return step
        state = replace(step.state, conservative=math.inf, incumbent=None)
        reason = f"Not proven: the best plan was withdrawn at the last check, since {fault}."
        return Finished(state, "limit", reason, unsure=True)

    def _explained(self, last: Finished) -> Finished:
        """The last step, with what the user could change if the run found no optimum."""
        as_given = kind_of(self.problem)
        if last.unsure:
            return replace(last, reason=f"{last.reason} {as_given.what_to_change(self.problem)}")
        if last.status == "limit" and not self.clock.interrupted:
            return replace(last, advice=self._advice(last.state))
        if last.status == "unbounded":
            return replace(last, reason=as_given.hint_if_unbounded(self.problem))
        return last

    def _advice(self, state: State) -> tuple[str, ...]:
        """Why the run was slow, and what to try: first from the kind, then from the method."""
        if not isinstance(self.method, BendersMethod) or state.cuts_made < _FEWEST_CUTS:
            return ()
        flags = self.method.feasibility_flags(state, self.family)
        return (*self.setup.kind.advice(self.context, flags), *self.method.advice(state))

    def trying(self, state: State, values: Mapping[str, float]) -> Job:
        """A classic run that goes on from `state`, with the student's point as the next trial."""
        trial = named_point(self.family.master, values)
        options = self.options.changed({MAX_ITERATIONS: None})
        if not isinstance(state, ClassicState):  # from a tree, keep the family and the incumbent
            pinned = self.setup.kind.pinned_options(self.setup.problem)
            options = options.changed({METHOD: "classic", **pinned})
            state = ClassicState(
                sign=state.sign, conservative=state.conservative, incumbent=state.incumbent
            )
        state = replace(state, trial=trial, chooser="student", proposal=None, stalled=False)
        return replace(self.job, options=options, state=state)

    def forking(self, step: "Branched", column: int) -> Job:
        """A job that goes back to just before this branch, and branches on another column."""
        return replace(self.job, state=replace(step.before, fork=(column, step.point)))

    def warnings(self) -> list[str]:
        """What the user should know, so far."""
        return [
            *self.problem.warnings,
            *self.notes,
            *self.unused_options,
            *self.context.decomposition.warnings(),
        ]

    @cached_property
    def unused_options(self) -> list[str]:
        """A warning for each option that the user gave, and that has no effect in this run."""
        if self.job.state is not None:  # its options were not typed just now
            return []
        traits = self.setup.kind.traits(self.setup.problem)
        estimates = len(self.context.decomposition.estimates)
        values = {name: self.options[option] for name, option in option_table().items()}
        run = Circumstances(self.options.method, values, traits, estimates)
        return list(no_effect_warnings(self.job.options, run))

    def result(self, last: Finished) -> Result:
        """The answer, in the user's own sense and names."""
        state = last.state
        sign = self.problem.sign
        warnings = self.warnings()
        if last.reason:
            warnings.append(last.reason)
        solution = self.method.solution(self.context, last)
        duals, on_duals = self.method.duals(self.context, last)
        warnings += [*last.advice, *on_duals]
        return Result(
            **self.setup.kind.extra_results(self.context, state),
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
