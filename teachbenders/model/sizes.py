"""How large a program's columns, rows and costs naturally are, whatever units its author chose.

A solver's tolerances are absolute: it takes 1e-7 for nothing. That is right only for numbers near
1. So we first estimate each quantity's size, and set every scale and tolerance from that.

Let row i have size 2^r_i, and column j size 2^c_j. A term a_ij x_j should be about as large as its
row, so Curtis-Reid scaling, also called least-squares scaling, chooses r and c to

    minimise  Σ (log₂|a_ij| − r_i + c_j)²    over the nonzeros a_ij.

That gives relative sizes only: in each connected component of the matrix, one constant can be added
to every r and c. The component's right-hand sides and bounds decide that constant.

People write a huge number for "forbidden" or "unlimited": a cost of 999999999, a big-M. Such a
stand-in says nothing about the size of a solution, so a size always comes from the smallest
numbers of its kind, however many stand-ins there are.

See Curtis and Reid, "On the automatic scaling of matrices for Gaussian elimination", 1972.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from teachbenders.model.arrays import Indices, Mask, Sparse, Vector
from teachbenders.model.components import connected_components
from teachbenders.model.program import Program
from teachbenders.model.strays import without_strays
from teachbenders.model.tolerances import (
    CANCELLED_DIFFERENCE,
    CURTIS_REID_ACCURACY,
    ROW_SIZE_FAINTEST_TERM,
)

STAND_IN = 1e6  # times the typical number of its kind: a larger one is taken for a stand-in

# Sizes are worked out as logarithms to base 2, so these three count binary digits.
_SAME_KIND = 13  # numbers within 2¹³ (about 10,000) of the smallest belong with it
_BALANCED = 10  # a matrix whose entries are within 2¹⁰ of 1 needs no balancing
_SPAN = 8192  # more than the logarithms of all floating-point numbers span

# A model whose columns have sizes in this range, but for a few tiny numbers, is taken at its word.
_LEAST_USUAL_SIZE = 1e-3
_MOST_USUAL_SIZE = 1e8  # the top of that range

_MOST_STRAYS = 3  # the smallest few numbers of a group are passed over, in case they are strays
_NUMBERS_PER_STRAY = 20  # but no more than one in this many

_DAMPING = 0.03  # pulls each logarithm towards 0, which keeps a long chain of rows from drifting
_MOST_ITERATIONS = 200  # of the least-squares solver


def typical(numbers: Vector) -> float:
    """The median size of the smallest kind of number here. Zeros do not count; with none, 1."""
    numbers = np.abs(numbers[np.isfinite(numbers) & (numbers != 0)])
    one_group = np.zeros(len(numbers), np.intp)
    return float(2 ** _typical_logs(np.log2(numbers), one_group, 1)[0])


def _typical_logs(logs: Vector, group: Indices, groups: int) -> Vector:
    """`typical` for many groups at once, in logarithms. An empty group gets 0."""
    # Each group is shifted to a stretch of its own on the number line, so one sort orders them all.
    offsets = _SPAN * np.arange(groups + 1.0)
    keys = np.sort(offsets[group] + logs)
    starts = np.searchsorted(keys, offsets - _SPAN / 2)
    counts = np.diff(starts)
    used = np.flatnonzero(counts)

    # A group's smallest kind of number is keys[first:beyond].
    strays = np.minimum(counts[used] // _NUMBERS_PER_STRAY, _MOST_STRAYS)
    first = starts[used] + strays
    beyond = np.searchsorted(keys, keys[first] + _SAME_KIND, side="right")
    medians = np.zeros(groups)
    medians[used] = keys[(first + beyond - 1) // 2] - offsets[used]
    return medians


def column_sizes(program: Program) -> Vector:
    """About how large each continuous column will be. An integer column counts in units of 1."""
    cleaned = without_strays(program)
    if cleaned is not None:
        sizes = _estimated_sizes(cleaned)
        if ((sizes >= _LEAST_USUAL_SIZE) & (sizes <= _MOST_USUAL_SIZE)).all():
            return sizes
    return _estimated_sizes(program)


def _estimated_sizes(program: Program) -> Vector:
    """The sizes that all of the program's numbers suggest.

    The matrix gives the columns' sizes relative to each other: in  x − 1000 z ≤ 0,  x is a thousand
    times z. Right-hand sides and bounds then fix the size of each connected component.
    """
    continuous = np.flatnonzero(~program.integer)
    sizes = np.ones(len(program.cost))
    if not len(continuous):
        return sizes
    entries = _entries_of(program.matrix, ~program.integer)
    height, width = entries.shape
    row_logs, column_logs = _curtis_reid(entries)

    # The nodes are the rows and then the columns, with an edge for each entry.
    component = connected_components(height + width, entries.row, height + entries.col)
    components = int(component.max()) + 1

    # Each amount belongs to a node: a limit to its row, and a bound to its column.
    rows, amounts = _amounts_in_rows(program)
    bounds = np.concatenate([program.lower[continuous], program.upper[continuous]])
    node = np.concatenate([rows, height + np.tile(np.arange(width), 2)])
    amounts = np.abs(np.concatenate([amounts, bounds]))
    informative = np.isfinite(amounts) & (amounts > 0)
    node = node[informative]

    # Each amount suggests a constant to add to its component's logarithms. The typical one wins.
    suggested = np.log2(amounts[informative]) - np.append(row_logs, column_logs)[node]
    constants = _typical_logs(suggested, component[node], components)
    sizes[continuous] = 2 ** (column_logs + constants[component[height:]])
    return sizes


class _Entries(NamedTuple):
    """The nonzeros of a matrix, row by row."""

    row: Indices
    col: Indices
    data: Vector
    shape: tuple[int, int]


def _entries_of(matrix: Sparse, columns: Mask) -> _Entries:
    """The nonzeros in the marked columns, which are numbered afresh from 0."""
    matrix = matrix.tocsr()
    height = matrix.shape[0]
    new_number = np.cumsum(columns) - 1
    row = np.arange(height).repeat(np.diff(matrix.indptr))
    kept = columns[matrix.indices] & (matrix.data != 0)
    shape = (height, int(columns.sum()))
    return _Entries(row[kept], new_number[matrix.indices[kept]], matrix.data[kept], shape)


def _curtis_reid(entries: _Entries) -> tuple[Vector, Vector]:
    """Logarithms r and c for which each entry's size is as near as can be to 2^(r_i − c_j)."""
    height, width = entries.shape
    logs = np.log2(np.abs(entries.data))
    if np.abs(logs).max(initial=0.0) <= _BALANCED:
        return np.zeros(height), np.zeros(width)

    # One equation for each entry, r_i − c_j = log₂|a_ij|. The unknowns are r and then c.
    count = len(entries.data)
    equation = np.tile(np.arange(count), 2)
    unknown = np.append(entries.row, height + entries.col)
    signs = np.repeat([1.0, -1.0], count)
    system = sparse.csr_array((signs, (equation, unknown)), shape=(count, height + width))
    solution = sparse.linalg.lsqr(
        system,
        logs,
        damp=_DAMPING,
        atol=CURTIS_REID_ACCURACY,
        btol=CURTIS_REID_ACCURACY,
        iter_lim=_MOST_ITERATIONS,
    )[0]
    return solution[:height], solution[height:]


def _amounts_in_rows(program: Program) -> tuple[Indices, Vector]:
    """What the continuous part of a row may have to add up to: each amount's row, and the amounts.

    These are the row's limits, what one unit of an integer column adds, and what is left of the
    limits with the integers at their extremes: in  t + M y ≤ M − 5  that is the 5.
    """
    height = len(program.row_lower)
    integers = np.flatnonzero(program.integer)
    entries = _entries_of(program.matrix, program.integer)
    bounds = [program.lower[integers][entries.col], program.upper[integers][entries.col]]
    terms_at_bounds = entries.data * bounds

    limits = [program.row_lower, program.row_upper]
    amounts = list(limits)
    for terms in (terms_at_bounds.min(axis=0), terms_at_bounds.max(axis=0)):
        extreme = np.bincount(entries.row, np.where(np.isfinite(terms), terms, 0.0), height)
        for limit in limits:
            left = limit - extreme
            informative = (extreme != 0) & (np.abs(left) > CANCELLED_DIFFERENCE * np.abs(extreme))
            amounts.append(np.where(informative, left, 0.0))
    rows = np.append(np.tile(np.arange(height), len(amounts)), entries.row)
    return rows, np.concatenate([*amounts, entries.data])


def term_ranges(matrix: Sparse, sizes: Vector) -> tuple[Vector, Vector]:
    """Each row's smallest and largest term, with the columns at these sizes; 0 if it has none."""
    matrix = matrix.tocsr()
    terms = np.abs(matrix.data) * sizes[matrix.indices]
    filled = np.flatnonzero(np.diff(matrix.indptr))
    smallest = np.zeros(matrix.shape[0])
    largest = np.zeros(matrix.shape[0])
    if len(filled):
        starts = matrix.indptr[filled]
        largest[filled] = np.maximum.reduceat(terms, starts)
        smallest[filled] = np.minimum.reduceat(np.where(terms > 0, terms, np.inf), starts)
    return np.minimum(smallest, largest), largest


def row_sizes(program: Program, sizes: Vector) -> Vector:
    """The geometric mean of each row's smallest and largest term, for columns of these sizes.

    Where a row has continuous terms only they count, so that a big-M does not set its size.
    """
    smallest, largest = term_ranges(program.matrix, sizes * ~program.integer)
    if program.integer.any():
        of_all_terms = term_ranges(program.matrix, sizes)
        has_continuous = largest > 0
        smallest, largest = np.where(has_continuous, (smallest, largest), of_all_terms)
    smallest = np.maximum(smallest, ROW_SIZE_FAINTEST_TERM * largest)
    mean = np.sqrt(smallest * largest)
    return np.where(mean > 0, mean, 1.0)
