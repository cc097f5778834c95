"""Reliability branching: prefer the column whose two branches should raise the bound the most.

A column's pseudo-costs ψ⁻ and ψ⁺ are the average rise in the bound per unit that it was pushed down
and up, over its branches so far. If the column's value has the fractional part f, its score is the
product of the two rises that these predict:

    score = f ψ⁻ × (1 − f) ψ⁺

The product favours a column for which both children gain. A pseudo-cost counts as reliable after
one observation. Before that, strong branching measures it, by trying both branches in the LP for a
few simplex iterations. Failing that, the mean over all columns stands in for it.

Source: Achterberg, Koch and Martin, "Branching rules revisited", 2005.
"""

import math

import numpy as np

from teachbenders.methods.master.relaxation import Relaxation
from teachbenders.methods.tree.nodes import Branch, Node
from teachbenders.model.arrays import Indices, Matrix, Vector
from teachbenders.model.tolerances import (
    BRANCHING_LEAST_RISE_ABSOLUTE,
    BRANCHING_LEAST_RISE_SHARE,
    PSEUDO_COST_LEAST_DISTANCE,
    PSEUDO_COST_PRIOR,
)

_RELIABILITY = 1  # observations in each direction, after which a column's pseudo-costs are trusted
_STRONG_CANDIDATES = 8  # strong branching is only for this many columns, the best by their scores
_STRONG_ITERATIONS = 30  # of the simplex method, for each branch that is tried
_SIZE_OBSERVATIONS = 20  # what a column's size predicts counts as this many observations
_LEAST_SIZE = 1e-6  # as a share of the mean size

_DOWN = 0  # the row for downward branches, in the tables of observations
_UP = 1  # the row for upward ones


class PseudoCosts:
    """What branching on each of the master's `width` columns has gained so far."""

    def __init__(self, width: int) -> None:
        self._total = np.zeros((2, width))  # the sum of the rises per unit
        self._count = np.zeros((2, width))  # how many rises that sum holds

    def learn(self, branch: Branch, rise: float) -> None:
        """Record by how much a branch raised the bound. A rise that is not finite is left out."""
        if math.isfinite(rise):
            direction = _UP if branch.up else _DOWN
            distance = max(abs(branch.limit - branch.value), PSEUDO_COST_LEAST_DISTANCE)
            self._total[direction, branch.column] += max(rise, 0.0) / distance
            self._count[direction, branch.column] += 1

    def scores(self, columns: Indices, point: Vector) -> Vector:
        """The score of each of these columns, for branching at this point. Higher is better."""
        pseudo_costs = self.estimates(columns)
        fraction = point[columns] % 1
        distances = [fraction, 1 - fraction]  # down, then up
        rises = pseudo_costs * distances
        least_rise = BRANCHING_LEAST_RISE_SHARE * rises.max() + BRANCHING_LEAST_RISE_ABSOLUTE
        return np.asarray(np.maximum(rises, least_rise).prod(axis=0))

    def estimates(self, columns: Indices) -> Matrix:
        """The pseudo-costs of these columns: a row for down, and a row for up."""
        overall_total = self._total.sum(axis=1) + PSEUDO_COST_PRIOR
        overall_count = self._count.sum(axis=1) + PSEUDO_COST_PRIOR
        mean = overall_total / overall_count
        observations = self._count[:, columns]
        observed = self._total[:, columns] / np.maximum(observations, 1)
        return np.where(observations > 0, observed, mean[:, None])

    def choose(self, columns: Indices, point: Vector, node: Node, lp: Relaxation | None) -> int:
        """The column to branch on, among these that are fractional at the point.

        `lp` is the node's relaxation, or None if there is to be no strong branching.
        """
        if lp is not None and len(columns) > 1:
            self._strong_branching(columns, point, node, lp)
        return int(columns[self.scores(columns, point).argmax()])

    def _strong_branching(
        self, columns: Indices, point: Vector, node: Node, lp: Relaxation
    ) -> None:
        """Try both branches of the best columns, where their pseudo-costs are not yet reliable."""
        candidates = columns[np.argsort(-self.scores(columns, point))][:_STRONG_CANDIDATES]
        unreliable = candidates[self._count[:, candidates].min(axis=0) < _RELIABILITY]
        with lp.iteration_limit(_STRONG_ITERATIONS):
            for column in unreliable:
                for up in (False, True):
                    branch = Branch(int(column), float(point[column]), up)
                    lower, upper = branch.applied_to(node)
                    self.learn(branch, lp.probe(lower, upper) - node.bound)


class SizedPseudoCosts(PseudoCosts):
    """Pseudo-costs for columns of known `sizes`, such as the capacities of sites.

    Opening or closing a large site tends to move the bound the most, and single observations are
    noisy. So each average is shrunk towards a prior: the size times the mean rise per size.
    """

    def __init__(self, sizes: Vector) -> None:
        super().__init__(len(sizes))
        self._sizes = sizes / (sizes.mean() or 1.0) + _LEAST_SIZE

    def estimates(self, columns: Indices) -> Matrix:
        total_per_size = (self._total / self._sizes).sum(axis=1) + PSEUDO_COST_PRIOR
        mean_per_size = total_per_size / (self._count.sum(axis=1) + PSEUDO_COST_PRIOR)
        prior = np.outer(mean_per_size, self._sizes[columns])
        total = self._total[:, columns] + _SIZE_OBSERVATIONS * prior
        return np.asarray(total / (self._count[:, columns] + _SIZE_OBSERVATIONS))
