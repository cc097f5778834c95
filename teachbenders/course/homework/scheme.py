"""The marking scheme: what an instructor may set about how sheets are marked."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from teachbenders.course.homework.mark import FINAL_MARK, FULL_MARKS
from teachbenders.course.homework.sheet import FINAL, ITEMS
from teachbenders.model.errors import InputError, did_you_mean

# Every iteration of every sheet asks for these.
_ALWAYS_ASKED = ("subproblem", "conservative")


@dataclass(frozen=True)
class Scheme:
    """How sheets are marked.

    The weight of the optimum, and that of the plan, is its share of the sheet in percent. The
    answers in the iterations share the rest, in proportion to their own weights.
    """

    points: float = FULL_MARKS  # what a whole sheet is worth
    weights: Mapping[str, float] = field(default_factory=dict)  # by label; the rest are as usual
    version: int | None = None  # of the sheets that were set; None to take each at its word

    def weight(self, item: str) -> float:
        """The weight of the answer with this label."""
        return self.weights.get(item, FINAL_MARK if item in FINAL else 1.0)

    def worth(self, final_item: str) -> float:
        """The points for the optimum, or for the plan."""
        return self.points * self.weight(final_item) / FULL_MARKS

    @property
    def loop_worth(self) -> float:
        """The points that the answers in the iterations share."""
        return self.points - sum(map(self.worth, FINAL))


def read_weights(text: str) -> Mapping[str, float]:
    """The weights in text like 'cut=2,optimum=5'. Raises InputError if they make no scheme."""
    labels = (*ITEMS, *FINAL)
    weights: dict[str, float] = {}
    for part in filter(None, re.split(r"[\s,;]+", re.sub(r"\s*=\s*", "=", text.lower()))):
        label, _, number = part.partition("=")
        if label not in labels:
            raise InputError(
                f"--weights: '{label}' is no answer on a sheet.{did_you_mean(label, labels, 0.6)} "
                f"They are {', '.join(labels)}."
            )
        if label in weights:
            raise InputError(f"--weights: {label} is given twice.")
        try:
            weights[label] = float(number)
        except ValueError:
            weights[label] = math.nan
        if not 0 <= weights[label] <= FULL_MARKS:
            raise InputError(f"--weights: give {label} a number from 0 to 100, like {label}=2.5.")
    scheme = Scheme(weights=weights)
    if scheme.loop_worth <= 0:
        raise InputError("--weights: optimum and plan are in percent, and must leave some over.")
    if not any(map(scheme.weight, _ALWAYS_ASKED)):
        raise InputError("--weights: subproblem or conservative must count for something.")
    return weights
