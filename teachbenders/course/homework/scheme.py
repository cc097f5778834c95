"""The marking scheme: what an instructor may set about how sheets are marked."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from teachbenders.course.homework.mark import FULL_MARKS


@dataclass(frozen=True)
class Scheme:
    """How sheets are marked."""

    points: float = FULL_MARKS  # what a whole sheet is worth
    weights: Mapping[str, float] = field(default_factory=dict)  # by label; the rest are as usual
    version: int | None = None  # of the sheets that were set; None to take each at its word
