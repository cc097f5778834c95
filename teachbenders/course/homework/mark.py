"""The mark for one answer, and what it is worth. marking.py has the rules."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

# What a whole sheet is worth.
FULL_MARKS = 100.0
# What the optimum is worth, and the plan too. The answers in the iterations share the rest.
FINAL_MARK = 10.0

Outcome: TypeAlias = Literal["right", "carried", "wrong", "blank"]


@dataclass(frozen=True)
class Mark:
    """How one answer on a sheet fared."""

    iteration: int  # 0 for the final answers
    item: str  # its label on the sheet, such as "cut"
    outcome: Outcome  # "carried": right, given an earlier slip
    comment: str = ""
    answer: str = ""  # what may be withheld
    line: int = 0
    worth: float = FINAL_MARK
    slip: str = ""  # the kind of mistake, in the same words on every sheet; empty if there is none

    @property
    def score(self) -> float:
        """All that it is worth, or nothing."""
        return self.worth if self.outcome in ("right", "carried") else 0.0

    @property
    def name(self) -> str:
        return f"iteration {self.iteration}: {self.item}" if self.iteration else self.item
