"""Suggests the master's columns for a model that has no integer ones to go by.

The aim is a bordered block-diagonal form: a few complicating columns, without which the rest of the
matrix falls into independent blocks. In the graph that joins each column to its rows, those columns
are a vertex separator. A smallest one is hard to find, so this is a greedy heuristic:

1. Rank the columns, once by their number of rows (degree) and once by the number of shortest paths
   that pass through them (betweenness).
2. For several k, move the first k columns to the master. Give back those that touch only one block.
3. Keep the choice whose master and blocks cover the least area of the matrix.

If nothing separates, the master gets the column that is in the most rows.

For the form and its graph, see Aykanat, Pinar and Çatalyürek, "Permuting sparse rectangular
matrices into block-diagonal form", 2004.
"""

import numpy as np
from scipy import sparse

from teachbenders.model.arrays import Indices, Mask, Sparse, Vector
from teachbenders.model.betweenness import betweenness
from teachbenders.model.components import connected_components
from teachbenders.model.model import Model

_LARGEST_AREA = 0.8  # the share of the matrix that a split may cover, and still count as separating
_MOST_SIZES = 40  # of the master, that are tried for each ranking
_FEWEST_SIZES = 4  # that are tried however large the model is
_WORK = 4_000_000  # sizes tried × nonzeros, for each ranking: a fraction of a second


def suggested_master(model: Model) -> Mask:
    """Which columns to give the master: the integer ones, or else those that the heuristic finds.

    A model of one continuous column cannot be split, and gets none.
    """
    width = len(model.columns)
    if model.integer.any() or width < 2:
        return model.integer.copy()
    pattern = sparse.csr_array(model.matrix != 0, dtype=float)
    degree = np.bincount(pattern.indices, minlength=width).astype(float)

    # The fallback. Of equals it takes the last, where books tend to write the complicating column.
    best = np.zeros(width, dtype=bool)
    best[np.argsort(degree, kind="stable")[-1]] = True
    least_area = _LARGEST_AREA * _area(pattern, np.zeros(width, dtype=bool))

    for score in (degree, _betweenness_of_columns(pattern)):
        ranking = np.argsort(-score, kind="stable")
        for size in _sizes_to_try(score[ranking], pattern.nnz):
            in_master = np.zeros(width, dtype=bool)
            in_master[ranking[:size]] = True
            in_master &= ~_inside_one_block(pattern, in_master)
            area = _area(pattern, in_master)
            if in_master.any() and area < least_area:
                best = in_master
                least_area = area
    return best


def _betweenness_of_columns(pattern: Sparse) -> Vector:
    graph = sparse.block_array([[None, pattern.T], [pattern, None]], format="csr")
    return betweenness(graph)[: pattern.shape[1]]


def _sizes_to_try(scores: Vector, nonzeros: int) -> list[int]:
    """Sizes of the master, up to half of the columns: where the falling scores drop most."""
    half = len(scores) // 2
    how_many = int(np.clip(_WORK // max(nonzeros, 1), _FEWEST_SIZES, _MOST_SIZES))
    drop = (scores[:half] + 1) / (scores[1 : half + 1] + 1)
    steepest = np.argsort(-drop, kind="stable")[:how_many]
    return sorted((steepest + 1).tolist())


def _blocks(pattern: Sparse, in_master: Mask) -> tuple[Indices, Indices]:
    """The block of each row and of each column. A master's row or column is alone in its own."""
    height, width = pattern.shape
    entries = pattern.tocoo()
    kept = ~in_master[entries.col]
    label = connected_components(height + width, entries.row[kept], height + entries.col[kept])
    return label[:height], label[height:]


def _inside_one_block(pattern: Sparse, in_master: Mask) -> Mask:
    """The columns whose rows all lie in one block, so that they link nothing."""
    row_block, _ = _blocks(pattern, in_master)
    entries = pattern.tocoo()
    lowest = np.full(len(in_master), np.iinfo(row_block.dtype).max, dtype=row_block.dtype)
    highest = np.full(len(in_master), -1, dtype=row_block.dtype)
    np.minimum.at(lowest, entries.col, row_block[entries.row])
    np.maximum.at(highest, entries.col, row_block[entries.row])
    return lowest >= highest


def _area(pattern: Sparse, in_master: Mask) -> float:
    """How many cells of the matrix lie in a master's column or inside a block."""
    height, width = pattern.shape
    row_block, column_block = _blocks(pattern, in_master)
    rows = np.bincount(row_block, minlength=height + width)
    columns = np.bincount(column_block, minlength=height + width)
    return float(height * in_master.sum() + rows @ columns)
