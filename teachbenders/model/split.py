"""The split of a model into a master problem and independent subproblem blocks.

Benders decomposition divides the columns in two. The complicating variables x, by default the
integer ones, go to the master, and the others, y, to the subproblem. With costs c and d:

    min  c·x + d·y
    s.t. A x       ≥ a      rows on x alone, which the master keeps
         T x + W y ≥ b      rows with some y, which form the subproblem

Once x is fixed, what is left is  min { d·y : W y ≥ b − T x }.  If W is block diagonal, that
separates into one smaller problem for each block, as it does for the scenarios of a stochastic
program. The blocks are the connected components of a graph that joins each row to its columns of y.

A nonlinear row always belongs to the subproblem, and a quadratic cost joins its two columns.

See Benders, "Partitioning procedures for solving mixed-variables programming problems", 1962.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cached_property

import numpy as np

from teachbenders.model.arrays import Indices, Mask, Vector
from teachbenders.model.chords import sizes_with_curves
from teachbenders.model.components import connected_components
from teachbenders.model.curves import OBJECTIVE, Curve
from teachbenders.model.errors import InputError, did_you_mean, some
from teachbenders.model.master_flag import master_flag, master_patterns
from teachbenders.model.model import ROUNDING_ROW, Model
from teachbenders.model.program import Program
from teachbenders.model.row_check import RowCheck
from teachbenders.model.sizes import column_sizes
from teachbenders.model.suggested_split import suggested_master

_FLAG_LENGTH = 400  # characters of a suggested --master that a warning shows


@dataclass(frozen=True, eq=False)
class MasterProblem:
    """The master before any cut, as a minimisation: all that a loop knows of the problem."""

    columns: tuple[str, ...]
    rows: tuple[str, ...]
    program: Program
    constant: float = 0.0
    sizes_in_model: Vector | None = None  # of its columns, where the whole model tells more

    @cached_property
    def sizes(self) -> Vector:
        """How large each column naturally is."""
        return column_sizes(self.program) if self.sizes_in_model is None else self.sizes_in_model

    def broken_rows(self, point: Vector) -> Mask:
        """Which of the master's rows a plan breaks by more than rounding."""
        return self._row_check.broken(point)

    @cached_property
    def _row_check(self) -> RowCheck:
        return RowCheck(self.program, self.sizes)


@dataclass(frozen=True, eq=False)
class SubproblemBlock:
    """Rows and columns of the subproblem that share nothing with the rest of it."""

    rows: Indices
    columns: Indices
    curved: Indices  # master columns whose quadratic terms this block prices
    curves: tuple[Curve, ...] = ()


@dataclass(frozen=True, eq=False)
class Split:
    """A model, with the columns and rows that form its master, and the blocks of the rest."""

    model: Model
    columns: Indices  # the master's, as positions in the model
    rows: Indices  # likewise
    blocks: tuple[SubproblemBlock, ...]

    @property
    def subproblem_shape(self) -> tuple[int, int]:
        """How many rows and columns the subproblem has."""
        return len(self.model.rows) - len(self.rows), len(self.model.columns) - len(self.columns)

    @cached_property
    def sizes(self) -> Vector:
        """How large each column of the model naturally is.

        Rounding cuts have no say in that: their numbers are a solver's, with its rounding errors.
        They come last, so the other rows keep their positions.
        """
        model = self.model
        program = model.program()
        if model.strengthened:
            own_rows = sum(not name.startswith(ROUNDING_ROW) for name in model.rows)
            program = program.part(np.arange(own_rows), np.arange(len(model.columns)))
        return sizes_with_curves(program, model.quadratic_rows)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What to tell the user if the master or the subproblem is empty."""
        if not len(self.columns):
            patterns = master_patterns(self.model.columns, suggested_master(self.model))
            if not patterns:
                return ("There was nothing to decompose: the model has too few columns.",)
            return (
                "No column is integer, so the master is empty and all of the model is the "
                f"subproblem. To decompose it, try {master_flag(patterns, _FLAG_LENGTH)} "
                "(or key M in a walk).",
            )
        if not self.blocks:
            return (
                "There was nothing to decompose: no continuous columns are left for a "
                "subproblem, so all of the model is the master.",
            )
        return ()

    def master(self) -> MasterProblem:
        """The master problem before any cut: its own columns, and the rows on those alone."""
        model = self.model
        rows = self.rows
        columns = self.columns
        return MasterProblem(
            columns=tuple(model.columns[j] for j in columns),
            rows=tuple(model.rows[i] for i in rows),
            program=model.program().part(rows, columns),
            constant=model.sign * model.constant,
            sizes_in_model=None if model.integer[columns].all() else self.sizes[columns],
        )


def split(model: Model, patterns: Sequence[str] = ()) -> Split:
    """Split a model, with the columns that `patterns` name in the master, or else the integer ones.

    A pattern is a column's name, or has the wildcards * and ?. Every integer column must be chosen.
    """
    in_master = _named_columns(model, patterns) if patterns else model.integer
    stranded = [model.columns[j] for j in np.flatnonzero(model.integer & ~in_master)]
    if stranded:
        raise InputError(
            f"--master leaves integer columns in the subproblem: {some(stranded)}. An integer "
            "subproblem has no duals to build a cut from. Add them to --master."
        )
    in_subproblem = abs(model.matrix) @ ~in_master > 0  # the rows that have a subproblem column
    nonlinear_rows = [curve.row for curve in model.curves if curve.row != OBJECTIVE]
    in_subproblem[nonlinear_rows] = True
    blocks = _blocks(model, in_master, in_subproblem)
    return Split(model, np.flatnonzero(in_master), np.flatnonzero(~in_subproblem), blocks)


def _named_columns(model: Model, patterns: Sequence[str]) -> Mask:
    """Which columns match one of the patterns. A pattern that matches none is an error."""
    position = {name: j for j, name in enumerate(model.columns)}
    chosen = np.zeros(len(position), dtype=bool)
    for pattern in patterns:
        if pattern in position:
            chosen[position[pattern]] = True
            continue
        matches = columns_matching(model.columns, pattern)
        if not matches:
            raise InputError(
                f"--master: no column matches {pattern}.{did_you_mean(pattern, position)}"
            )
        chosen[matches] = True
    return chosen


def columns_matching(columns: Sequence[str], pattern: str) -> list[int]:
    """The positions of the names that match a pattern with the wildcards * and ?."""
    wildcard = pattern.replace("[", "[[]")  # brackets belong to names such as x[1]
    return [j for j, name in enumerate(columns) if fnmatchcase(name, wildcard)]


def _blocks(model: Model, in_master: Mask, in_subproblem: Mask) -> tuple[SubproblemBlock, ...]:
    """The subproblem's blocks, given the master's columns and the subproblem's rows."""
    width = len(model.columns)
    if model.hessian is None:
        products = np.zeros((2, 0), np.intp)
    else:
        products = np.array(model.hessian.nonzero())
    label = _component_labels(model, in_master, products)
    column_label = label[:width]  # these two are views of `label`
    row_label = label[width:]  # the objective is last, so that OBJECTIVE, which is −1, finds it

    # Columns in no row would each be a block of their own; one block holds them all.
    objective_has_curve = any(curve.row == OBJECTIVE for curve in model.curves)
    labels_with_rows = row_label[np.append(in_subproblem, objective_has_curve)]
    label[~np.isin(label, labels_with_rows)] = label.max(initial=0) + 1

    rows = _by_label(row_label[:OBJECTIVE], in_subproblem)
    columns = _by_label(column_label, ~in_master)
    has_quadratic_cost = np.isin(np.arange(width), products[1])
    curved = _by_label(column_label, in_master & has_quadratic_cost)
    curves: dict[int, tuple[Curve, ...]] = {}
    for curve in model.curves:
        block = int(row_label[curve.row])
        curves[block] = (*curves.get(block, ()), curve)

    none = np.zeros(0, dtype=np.intp)
    return tuple(
        SubproblemBlock(
            rows=rows.get(block, none),
            columns=columns.get(block, none),
            curved=curved.get(block, none),
            curves=curves.get(block, ()),
        )
        for block in sorted(columns.keys() | curved.keys() | curves.keys())
    )


def _component_labels(model: Model, in_master: Mask, products: Indices) -> Indices:
    """The connected component of each node: the columns, then the rows, then the objective.

    An edge joins a row to each subproblem column in it. Another joins each pair of columns that
    the objective multiplies, which are products[0, k] and products[1, k].
    """
    width = len(model.columns)
    height = len(model.rows) + 1  # with the objective, which `% height` takes from −1 to the end
    in_curves = [(curve.row % height, j) for curve in model.curves for j in curve.columns]
    nonlinear_entries = np.array(in_curves, dtype=np.intp).reshape(-1, 2).T
    row, column = np.hstack([model.matrix.nonzero(), nonlinear_entries])
    kept = ~in_master[column]

    tails, heads = np.hstack([[width + row[kept], column[kept]], products])
    return connected_components(width + height, tails, heads)


def _by_label(label: Indices, wanted: Mask) -> dict[int, Indices]:
    """The wanted positions, grouped by their label."""
    members = np.flatnonzero(wanted)
    members = members[np.argsort(label[members], kind="stable")]
    labels, starts = np.unique(label[members], return_index=True)
    return dict(zip(labels.tolist(), np.split(members, starts[1:]), strict=False))
