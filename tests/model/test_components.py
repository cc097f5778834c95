"""Connected components, against SciPy's."""

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse import csgraph

from teachbenders.model.components import connected_components


def by_scipy(nodes, tails, heads):
    graph = sparse.coo_array((np.ones(len(tails)), (tails, heads)), shape=(nodes, nodes))
    return csgraph.connected_components(graph, directed=False)[1].tolist()


@pytest.mark.parametrize("edges", [0, 1, 20, 40, 200])
def test_random_graphs_with_loops_and_repeated_edges(edges):
    for seed in range(20):
        tails, heads = np.random.default_rng(seed).integers(0, 60, (2, edges), dtype=np.int32)
        assert connected_components(60, tails, heads).tolist() == by_scipy(60, tails, heads)


def test_long_paths_whose_nodes_are_in_no_order():
    order = np.random.default_rng(0).permutation(5000)
    tails, heads = np.delete([order[:-1], order[1:]], [1000, 3000], axis=1)
    components = connected_components(5000, tails, heads)
    assert components.max() == 2
    assert components.tolist() == by_scipy(5000, tails, heads)
