"""The one place that lists the kinds of problem and the methods.

Each entry names a folder. A kind's folder has a `kind.py` that defines KIND, a `ProblemKind`; a
method's has a `method.py` that defines METHOD, a `Method`. Either has an `options.py` that defines
OPTIONS, if it has any. They are imported only when needed, so that the app starts at once.
"""

from collections.abc import Iterator
from importlib import import_module
from typing import TYPE_CHECKING, Any, cast

if TYPE_CHECKING:
    from teachbenders.kinds.kind import ProblemKind
    from teachbenders.methods.method import Method
    from teachbenders.model.model import Problem

KINDS = {
    "general": "teachbenders.kinds.general",
    "facility": "teachbenders.kinds.facility",
    "multiperiod": "teachbenders.kinds.multiperiod",
    "nonconvex": "teachbenders.kinds.nonconvex",
}
METHODS = {
    "classic": "teachbenders.methods.classic",
    "branch-and-cut": "teachbenders.methods.branch_and_cut",
    "branch-and-price": "teachbenders.methods.branch_and_price",
}


def kinds() -> Iterator["ProblemKind[Any]"]:
    """Every kind of problem, in the order of the list. A search that ends early imports no more."""
    return map(_kind_in, KINDS.values())


def _kind_in(folder: str) -> "ProblemKind[Any]":
    return cast("ProblemKind[Any]", import_module(f"{folder}.kind").KIND)


def kind_of(problem: "Problem") -> "ProblemKind[Any]":
    """The kind that a problem belongs to."""
    return next(kind for kind in kinds() if isinstance(problem, kind.problem_type))


def folder_of(kind: "ProblemKind[Any]") -> str:
    """The entry of the list that a kind came from."""
    return next(folder for folder in KINDS.values() if _kind_in(folder) is kind)


def method_named(name: str) -> "Method[Any]":
    """The method that --method calls by this name."""
    return cast("Method[Any]", import_module(f"{METHODS[name]}.method").METHOD)
