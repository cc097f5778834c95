"""What the rest of the program needs from a kind of problem. `runs.registry` lists the kinds.

A new kind must say how its problems come apart, and how they are saved. Everything else has a
default. docs/developing.md goes through an example.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from types import MappingProxyType
from typing import Any, Generic, NoReturn, cast

from teachbenders.core.context import Context
from teachbenders.core.cut import Cut
from teachbenders.core.decomposition import Decomposition
from teachbenders.core.family import CutFamily
from teachbenders.core.option import Option
from teachbenders.core.options import Options
from teachbenders.core.step import State
from teachbenders.explain.algebra import Algebra
from teachbenders.explain.explainer import Explainer, Presentation
from teachbenders.explain.narrator import Narrator
from teachbenders.explain.ranges import NumberReport
from teachbenders.formats.text import Source
from teachbenders.kinds.reading import Claim, OwnProblem, SavedProblem
from teachbenders.methods.method import Method
from teachbenders.model.arrays import Indices
from teachbenders.model.errors import InputError
from teachbenders.model.model import Model, Problem
from teachbenders.solvers.clock import Clock
from teachbenders.solvers.whole_problem import GeneralSolver, solver_for_model

NO_CULPRIT = "No one number stands out. Allow a larger --gap, or choose units nearer to 1."


class ProblemKind(ABC, Generic[OwnProblem]):
    """A kind of problem: its files, its decomposition and its views. It holds no state itself."""

    problem_type: type[OwnProblem]
    decomposes_into: type = CutFamily  # the class of what `decomposition` gives
    refusal = ""  # why other methods do not apply, if it can say that better than they can
    # The methods whose own alternatives `compare --all` tries on it; None means all that apply.
    tuned_methods: tuple[str, ...] | None = None

    # Solving

    @abstractmethod
    def decomposition(
        self, problem: OwnProblem, options: Options, prepared: Model | None
    ) -> Decomposition:
        """The problem taken apart. `prepared` is what `strengthen` gave."""

    def recognise(self, problem: Problem, options: Options) -> OwnProblem | None:
        """Another kind's problem as one of this kind, if it has the structure and may be so.

        For the classic loop, a kind is asked only if --problem is given.
        """
        return None

    def defaults(self, problem: OwnProblem, options: Options) -> dict[Option[Any], Any]:
        """The values that suit this problem, for options that are declared automatic."""
        return {}

    def pinned_options(self, problem: OwnProblem) -> dict[Option[Any], Any]:
        """The options that make another method see the problem as this kind too."""
        return {}

    def traits(self, problem: OwnProblem) -> frozenset[str]:
        """The words by which options and their alternatives say what problems they are for."""
        return frozenset()

    def strengthen(self, problem: OwnProblem, options: Options, clock: Clock) -> Model | None:
        """A model with the same plans and costs and a tighter LP, if the options ask for one."""
        return None

    def fault_in_plan(self, problem: OwnProblem, context: Context, state: State) -> str:
        """A last check of the incumbent: what is wrong with it, or nothing."""
        return ""

    def extra_results(self, context: Context, state: State) -> dict[str, Any]:
        """The fields of `Result` that only this kind fills."""
        return {}

    def require_reusable(self, old: OwnProblem, new: Problem, options: Options) -> None:
        """Raises InputError if the old problem's cuts could be invalid for the new one."""
        return None

    def carry_over(
        self, before: CutFamily, after: CutFamily, cuts: list[Cut], order: Indices
    ) -> tuple[list[Cut], str] | None:
        """The cuts as they hold for a changed problem, and a note on them; None if unchanged.

        `order` gives the old place of each of the new master's columns.
        """
        refuse_reuse("this kind of problem cannot carry its cuts over")

    # The problem in one piece, for `convert` and `compare`

    def whole_model(self, problem: OwnProblem) -> Model:
        """The undecomposed model. Raises InputError if there is none, or it is too large."""
        raise InputError("this kind of problem has no whole model that can be written.")

    def general_solver(self, problem: OwnProblem) -> GeneralSolver | None:
        """A solver for the problem in one piece; None if none can take it."""
        try:
            return solver_for_model(self.whole_model(problem))
        except InputError:
            return None

    # Explaining

    def explainer(self, context: Context, algebra: Algebra) -> Explainer:
        """Who shows how the cuts come about. The default needs only the `CutFamily` interface."""
        return Explainer(algebra)

    def narrator(
        self, context: Context, presentation: Presentation, method: Method[Any]
    ) -> Narrator:
        """The method's own narrator, unless the kind has more to tell."""
        return method.narrator(context, presentation)

    def size(self, problem: OwnProblem) -> int:
        """Its nonzeros, or the like. A picture solves fewer subproblems of a larger problem."""
        return 0

    def numbers(self, problem: OwnProblem) -> NumberReport:
        """The ranges of the problem's numbers, and warnings about any that may mislead."""
        return NumberReport()

    def structure_in(self, problem: Problem) -> str:
        """The name of this kind's structure, if another kind's problem has it."""
        return ""

    def techniques(self, context: Context, cuts_made: int) -> list[str]:
        """The standard names of what this run's cuts owe their strength to."""
        return []

    def advice(self, context: Context, feasibility_flags: list[bool]) -> Iterable[str]:
        """Why a run was slow. The flags say for each cut whether it is a feasibility cut."""
        return ()

    def what_to_change(self, problem: OwnProblem) -> str:
        """For a run that rounding has stopped: the likeliest culprit, and a remedy."""
        return NO_CULPRIT

    def hint_if_unbounded(self, problem: OwnProblem) -> str:
        """A sentence on the likely mistake, for a problem that turns out to be unbounded."""
        return ""

    # Reading. A reader may give a draft of any type, which `finish_reading` then completes.

    json_names: tuple[str, ...] = ()  # what the field "problem" of its JSON files may say

    def claims_json(self, keys: set[str]) -> bool:
        """Whether a JSON file with these keys, and no "problem", is its own. The last one wins."""
        return False

    def read_json(self, data: dict[str, Any], name: str, source: Source) -> Any:
        """The draft in a JSON file. `name` is the one of `json_names` that it states, or empty."""
        raise NotImplementedError

    def claim_text(self, source: Source, lines: Sequence[tuple[int, str]]) -> Claim | None:
        """Its claim to a text file, if the file looks like one of its formats.

        `lines` are the file's first, with their numbers, without blank ones and comments.
        """
        return None

    def read_path(self, path: Path, given: Mapping[str, Any]) -> Any:
        """Read a zip archive, or a file that comes with --specs. None if it is not its own."""
        return None

    def finish_reading(self, draft: Any, given: Mapping[str, Any], file: str) -> OwnProblem:
        """The problem that a draft, or a problem, makes with the reading options that are given.

        `file` is the name that the user gave; empty if the problem came from Python.
        """
        return cast(OwnProblem, draft)

    def refusal_of(self, option: Option[Any]) -> str:
        """What to tell a user who gives a reading option that this kind does not list."""
        return f"{option.flag} does not apply to this kind of problem. Change its file."

    # Writing

    # By the file's extension. MPS, LP and PuLP are written from `whole_model`.
    writers: Mapping[str, Callable[[OwnProblem], str | bytes]] = MappingProxyType({})
    # By the name that `generate` takes. Each is given the seed, and then sizes by name.
    generators: Mapping[str, Callable[..., OwnProblem]] = MappingProxyType({})

    # Restart files

    saved_names: tuple[str, ...]  # what the field "kind" of `encode` may say

    @abstractmethod
    def encode(self, problem: OwnProblem) -> dict[str, Any]:
        """The problem as JSON data, with one of `saved_names` as its "kind"."""

    @abstractmethod
    def decode(self, saved: SavedProblem) -> OwnProblem:
        """The problem again. Raises ValueError or KeyError if the data are damaged."""


def refuse_reuse(change: str) -> NoReturn:
    """Tell the user why saved cuts cannot go with a changed model."""
    raise InputError(f"the saved cuts are not valid for this model: {change}. Solve it afresh.")
