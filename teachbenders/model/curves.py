"""Nonlinear terms of a row or of the objective: quadratic forms, and the user's own functions."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from teachbenders.model.arrays import Indices, Sparse, Vector

OBJECTIVE = -1  # its place among the rows


@dataclass(frozen=True, eq=False)
class Curve(ABC):
    """A term that is added to a row. Its methods take the values of its own columns."""

    row: int
    columns: Indices

    @abstractmethod
    def value(self, point: Vector) -> float: ...

    @abstractmethod
    def gradient(self, point: Vector) -> Vector: ...


@dataclass(frozen=True, eq=False)
class Quadratic(Curve):
    """½ x'(hessian)x."""

    hessian: Sparse

    @staticmethod
    def of(row: int, hessian: Sparse) -> "Quadratic":
        """From a matrix over more columns than it uses."""
        used = np.flatnonzero(np.diff(hessian.indptr))
        return Quadratic(row, used, hessian[used][:, used])

    def value(self, point: Vector) -> float:
        return float(point @ (self.hessian @ point)) / 2

    def gradient(self, point: Vector) -> Vector:
        return np.asarray(self.hessian @ point)
