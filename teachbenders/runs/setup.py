"""From a problem and the user's options to the method, the kind and the decomposition of a run."""

from dataclasses import dataclass
from typing import Any

from teachbenders.core.context import as_cut_family
from teachbenders.core.decomposition import Decomposition
from teachbenders.core.family import CutFamily
from teachbenders.core.options import Options
from teachbenders.kinds.general.options import PROBLEM
from teachbenders.kinds.kind import ProblemKind
from teachbenders.methods.method import Method
from teachbenders.model.errors import InputError
from teachbenders.model.model import Model, Problem
from teachbenders.runs.registry import kind_of, kinds, method_named


@dataclass(frozen=True, eq=False)
class Setup:
    """How a problem is going to be solved."""

    method: Method[Any]
    kind: ProblemKind[Any]
    problem: Problem  # as that kind sees it: a model may turn out to be facility location
    options: Options  # with every automatic choice made

    def decomposition(self, prepared: Model | None = None) -> Decomposition:
        """The problem taken apart. `prepared` is the strengthened model, if there is one."""
        return self.kind.decomposition(self.problem, self.options, prepared)


def applies(method: Method[Any], kind: ProblemKind[Any]) -> bool:
    """Whether the kind's problems come apart in the way that the method needs."""
    return issubclass(kind.decomposes_into, method.works_on)


def set_up(problem: Problem, options: Options) -> Setup:
    """Choose the method and the kind. Raises InputError if they or an option do not fit."""
    method = method_named(options.method)
    kind = kind_of(problem)
    if not applies(method, kind):
        raise InputError(kind.refusal or method.refusal)
    # The classic loop takes a problem as it is written, unless --problem asks for more.
    if options.method != "classic" or options[PROBLEM] is not None:
        for other in kinds():
            if (recognised := other.recognise(problem, options)) is not None:
                kind = other
                problem = recognised
                break
    return Setup(method, kind, problem, options.with_defaults(kind.defaults(problem, options)))


def cut_family(problem: Problem, options: Options) -> CutFamily:
    """The cut family that a run with these options would use, if nothing strengthens the model."""
    return as_cut_family(set_up(problem, options).decomposition())
