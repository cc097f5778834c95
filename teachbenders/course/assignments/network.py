"""The three kinds of homework problem. In each, sources ship to customers.

With x for a shipment, d for a demand and s for a capacity or a supply, the subproblem's rows are

    serve       Σ_i x_ij = d_j              in all three; in UFL every d_j is 1
    link        x_ij ≤ F_i                  uncapacitated facility location (UFL)
    capacity    Σ_j x_ij ≤ s_i F_i          capacitated facility location (CFL)
    supply      Σ_j x_ij ≤ s_i              fixed-charge transport
    link        x_ij ≤ min(s_i, d_j) Y_ij   fixed-charge transport

The master's columns are binary: F_i opens a site, and Y_ij a route. Each has a fixed cost.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from scipy import sparse

from teachbenders.kinds.facility.model import Facility
from teachbenders.model.arrays import Matrix, Vector
from teachbenders.model.model import Model
from teachbenders.model.sites import numbered

Kind: TypeAlias = Literal["ufl", "cfl", "transport"]


class _Row(NamedTuple):
    name: str
    terms: dict[str, float]  # by column
    lower: float = -np.inf
    upper: float = np.inf


@dataclass(frozen=True, eq=False, kw_only=True)
class Network:
    """The data of a homework problem."""

    kind: Kind
    fixed: Vector  # by column of the master
    cost: Matrix  # source by customer, for one unit; ∞ if the pair is forbidden
    supply: Vector  # the most that each source can ship
    demand: Vector
    may_fall_short: bool = False  # whether the CFL master lacks its row on total capacity

    @staticmethod
    def of(problem: Facility) -> "Network":
        """The data of a UFL or CFL problem, whose own costs are for a customer's whole demand."""
        return Network(
            kind="cfl" if problem.capacitated else "ufl",
            fixed=problem.fixed,
            cost=problem.cost / problem.demand,
            supply=problem.capacity,
            demand=problem.demand,
        )

    @property
    def sources(self) -> tuple[str, ...]:
        return numbered("S" if self.kind == "transport" else "F", len(self.supply))

    @property
    def customers(self) -> tuple[str, ...]:
        return numbered("C", len(self.demand))

    def model(self, name: str = "") -> Model:
        """The whole model, with the master's columns first."""
        pairs = np.argwhere(np.isfinite(self.cost)).tolist()
        binaries = dict.fromkeys(self._binary(i, j) for i, j in np.ndindex(self.cost.shape))
        columns = (*binaries, *(self._shipment(i, j) for i, j in pairs))
        rows = [*self._subproblem_rows(pairs), *self._master_rows()]
        matrix = [[row.terms.get(column, 0.0) for column in columns] for row in rows]
        is_binary = np.arange(len(columns)) < len(binaries)
        return Model(
            name=name,
            objective="cost",
            columns=columns,
            rows=tuple(row.name for row in rows),
            cost=np.append(self.fixed, [self.cost[i, j] for i, j in pairs]),
            matrix=sparse.csr_array(np.array(matrix, float)),
            row_lower=np.array([row.lower for row in rows], float),
            row_upper=np.array([row.upper for row in rows], float),
            lower=np.zeros(len(columns)),
            upper=np.where(is_binary, 1.0, np.inf),
            integer=is_binary,
        )

    def _binary(self, i: int, j: int) -> str:
        """The master's column that lets source i ship to customer j."""
        return f"Y{i + 1}{j + 1}" if self.kind == "transport" else self.sources[i]

    def _shipment(self, i: int, j: int) -> str:
        return f"x({self.sources[i]},{self.customers[j]})"

    def _most(self, i: int, j: int) -> float:
        """The most that source i could ship to customer j."""
        return float(min(self.supply[i], self.demand[j]))

    def _subproblem_rows(self, pairs: list[list[int]]) -> Iterator[_Row]:
        """`pairs` holds the source and the customer of each shipment."""
        for j, customer in enumerate(self.customers):
            received = {self._shipment(i, j): 1.0 for i in range(len(self.sources))}
            yield _Row(f"serve({customer})", received, self.demand[j], self.demand[j])
        for i, source in enumerate(self.sources):
            sent = {self._shipment(i, j): 1.0 for j in range(len(self.customers))}
            if self.kind == "cfl":
                yield _Row(f"capacity({source})", sent | {source: -self.supply[i]}, upper=0.0)
            elif self.kind == "transport":
                yield _Row(f"supply({source})", sent, upper=self.supply[i])
        if self.kind != "cfl":
            for i, j in pairs:
                terms = {self._shipment(i, j): 1.0, self._binary(i, j): -self._most(i, j)}
                yield _Row(f"link({self.sources[i]},{self.customers[j]})", terms, upper=0.0)

    def _master_rows(self) -> Iterator[_Row]:
        if self.kind == "transport":
            for j, customer in enumerate(self.customers):
                routes = {self._binary(i, j): self._most(i, j) for i in range(len(self.sources))}
                yield _Row(f"reach({customer})", routes, lower=self.demand[j])
        elif self.kind == "cfl" and not self.may_fall_short:
            capacities = dict(zip(self.sources, self.supply.tolist(), strict=True))
            yield _Row("total_capacity", capacities, lower=self.demand.sum())
        else:
            yield _Row("open_one", dict.fromkeys(self.sources, 1.0), lower=1.0)
