"""The mark for one answer. marking.py says when it is earned, and scoring.py what it is worth."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

# What a whole sheet is worth,
FULL_MARKS = 100.0
# and the optimum, and the plan too, unless the scheme says otherwise.
FINAL_MARK = 10.0

Outcome: TypeAlias = Literal[
    "right",
    "carried",  # right, given an earlier slip
    "wrong",
    "blank",
    "unread",  # it cannot be read with certainty, so the sheet is held for review
    "repeated",  # in an iteration that was done before
    "baseless",  # it rests on subproblems or cuts, of which too few are right
]


@dataclass(frozen=True)
class Mark:
    """How one answer on a sheet fared."""

    iteration: int  # 0 for the final answers
    item: str  # its label on the sheet, such as "cut"
    outcome: Outcome
    comment: str = ""
    answer: str = ""  # what may be withheld
    line: int = 0
    worth: float = 0.0  # the most that it could earn
    slip: str = ""  # the kind of mistake, in the same words on every sheet; empty if there is none
    score: float = 0.0
    underived: bool = False  # a right cut that the method would not give; the comment says why

    @property
    def earned(self) -> bool:
        return self.outcome in ("right", "carried")

    @property
    def name(self) -> str:
        return f"iteration {self.iteration}: {self.item}" if self.iteration else self.item
