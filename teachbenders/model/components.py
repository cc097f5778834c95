"""The connected components of a graph, by hooking and pointer jumping.

Each node points to a node of its own component with a number no higher than its own, so the
pointers form trees. A round hooks each root to the lowest root that an edge joins its tree to, and
then points every node straight at its root. The number of rounds grows as the logarithm of the
number of nodes.

SciPy has this function too, but to load it takes longer than to solve a small problem.
"""

import numpy as np

from teachbenders.model.arrays import Indices


def connected_components(nodes: int, tails: Indices, heads: Indices) -> Indices:
    """The component of each node, where edge k joins nodes tails[k] and heads[k].

    The components are numbered from 0, in the order of their lowest nodes.
    """
    root = np.arange(nodes)
    tails = tails.astype(root.dtype)  # with mixed types, minimum.at is many times slower
    while len(tails):
        np.minimum.at(root, np.maximum(tails, heads), np.minimum(tails, heads))
        root = _roots(root)
        # What is left is a graph on the roots, without the edges that lie within one tree.
        tails = root[tails]
        heads = root[heads]
        between_trees = tails != heads
        tails = tails[between_trees]
        heads = heads[between_trees]
    is_root = root == np.arange(nodes)
    number: Indices = np.cumsum(is_root) - 1
    return number[root]


def _roots(parent: Indices) -> Indices:
    """The root of each node's tree. Each jump halves the way that is left."""
    while True:
        grandparent = parent[parent]
        if (grandparent == parent).all():
            return parent
        parent = grandparent
