"""A mixed-integer model as its author wrote it: names, sense and all."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeAlias, cast

import numpy as np

from teachbenders.model.arrays import Mask, Sparse, Vector
from teachbenders.model.curves import Curve, Quadratic
from teachbenders.model.errors import InputError
from teachbenders.model.program import Program

Sense: TypeAlias = Literal["min", "max"]
ASSUMED_SENSE = "The file has no OBJSENSE"  # how that warning starts

ROUNDING_ROW = "(rounding"  # how the name of a rounding cut starts, in a strengthened model


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """What every kind of problem has."""

    name: str
    sense: Sense = "min"
    sense_source: str = ""  # how the sense was decided, in words
    description: str = ""
    warnings: tuple[str, ...] = ()  # assumptions made in reading it
    defaults: Mapping[str, Any] = field(default_factory=dict)  # options its file asks for

    @property
    def sign(self) -> float:
        """Multiply by this to go between the user's sense and the minimisation used inside."""
        return -1.0 if self.sense == "max" else 1.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Model(Problem):
    """Optimise constant + cost·x + ½ x'(hessian)x over rows and bounds, in the user's sense."""

    objective: str = "OBJ"
    columns: tuple[str, ...]
    rows: tuple[str, ...]
    cost: Vector
    constant: float = 0.0
    hessian: Sparse | None = None
    matrix: Sparse
    row_lower: Vector
    row_upper: Vector
    lower: Vector
    upper: Vector
    integer: Mask
    curves: tuple[Curve, ...] = ()  # the other nonlinear terms
    strengthened: str = ""  # what was done to it before the split, in words

    def __post_init__(self) -> None:
        rows, columns = len(self.rows), len(self.columns)
        by_column = (self.cost, self.lower, self.upper, self.integer)
        if (
            self.matrix.shape != (rows, columns)
            or any(array.shape != (columns,) for array in by_column)
            or any(array.shape != (rows,) for array in (self.row_lower, self.row_upper))
        ):
            raise ValueError("the model's arrays differ in size")

    @property
    def is_linear(self) -> bool:
        return self.hessian is None and not self.curves

    @property
    def quadratic_rows(self) -> list[Quadratic]:
        return [curve for curve in self.curves if isinstance(curve, Quadratic)]

    def with_sense(self, sense: str, source: str) -> "Model":
        if sense not in ("min", "max"):
            raise InputError(f"--sense is min or max; not {sense}.")
        warnings = tuple(text for text in self.warnings if not text.startswith(ASSUMED_SENSE))
        return replace(self, sense=cast(Sense, sense), sense_source=source, warnings=warnings)

    def program(self) -> Program:
        """The linear part as a minimisation, with the bounds of integer columns rounded inwards."""
        return Program(
            cost=self.sign * self.cost,
            lower=np.where(self.integer, np.ceil(self.lower - 1e-9), self.lower) + 0.0,
            upper=np.where(self.integer, np.floor(self.upper + 1e-9), self.upper),
            integer=self.integer,
            matrix=self.matrix,
            row_lower=self.row_lower,
            row_upper=self.row_upper,
        )
