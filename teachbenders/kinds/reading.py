"""What a kind is handed when a file is read, and what it hands back."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

from teachbenders.model.errors import InputError, printable
from teachbenders.model.model import Problem

OwnProblem = TypeVar("OwnProblem", bound=Problem)

OTHER_FUNCTIONS = "these are not the functions that the saved cuts came from. Solve again."


@dataclass(frozen=True)
class Claim:
    """A kind's word that a text file is in one of its formats. The earliest evidence wins.

    Kinds are asked in the registry's order. A claim at place 0 or before wins at once.
    """

    evidence: float  # the place, among the file's first lines, of the one that shows it
    read: Callable[[], Any]


@dataclass(frozen=True)
class SavedProblem:
    """The problem in a restart file, and what a kind needs to restore it."""

    data: dict[str, Any]  # what the kind's `encode` gave, and the fields of any `Problem`
    folder: Path  # where the restart file lies
    code: Any = None  # the Python that goes with the run, if the user gave any

    def common_fields(self) -> dict[str, Any]:
        """The name, description, sense and warnings, checked."""
        if self.data["sense"] not in ("min", "max"):
            raise ValueError("the sense is min or max")
        texts = ("name", "description", "sense", "sense_source")
        fields: dict[str, Any] = {key: printable(self.data[key]) for key in texts}
        return fields | {"warnings": tuple(map(printable, self.data["warnings"]))}

    def restored(self, problem: OwnProblem) -> OwnProblem:
        """A problem that uses no code, with the name and the warnings that it was saved with."""
        common = self.common_fields()
        if self.code is not None:
            raise Incomplete(OTHER_FUNCTIONS)
        return replace(problem, name=common["name"], warnings=common["warnings"])


class Incomplete(InputError):
    """The restart file is sound, but something that goes with it is missing or has changed."""
