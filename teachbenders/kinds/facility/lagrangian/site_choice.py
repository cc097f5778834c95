"""Which sites open in the Lagrangian relaxation: the master problem under a single cut.

At given prices, site i has the net cost n_i: its fixed cost less its profit. The choice is

    min Σ_i n_i y_i   with y_i ∈ {0, 1},   subject to one row of the master:

    AtLeastOne       Σ_i y_i ≥ 1          without capacities
    EnoughCapacity   Σ_i s_i y_i ≥ D      with the capacities s_i, and the total demand D
    ExactlyP         Σ_i y_i = p          if the number of open sites is given

Leaving out the master's other rows only relaxes it, so the bound stays valid. Only the sites that a
node leaves free take part, and each class is told what the others leave to be done.
"""

from abc import ABC, abstractmethod

import numpy as np

from teachbenders.kinds.facility.lagrangian.cover_knapsack import cheapest_cover, forced_costs
from teachbenders.model.arrays import Indices, Mask, Vector


class SiteChoice(ABC):
    """The choice among a node's free sites. There must be some way to make it."""

    @abstractmethod
    def cheapest(self, net_costs: Vector, to_beat: float) -> Mask:
        """The sites to open. Any choice that costs less than `to_beat` may replace the best."""

    @abstractmethod
    def forced(self, net_costs: Vector) -> tuple[Vector, Vector]:
        """For each site, lower bounds on the cost of a choice without it, and of one with it."""


class AtLeastOne(SiteChoice):
    """Open every site that pays for itself; or, if none does and one is `needed`, the best."""

    def __init__(self, needed: bool) -> None:
        self.needed = needed

    def cheapest(self, net_costs: Vector, to_beat: float) -> Mask:
        chosen = net_costs < 0
        if self.needed:
            chosen[net_costs.argmin()] = True
        return chosen

    def forced(self, net_costs: Vector) -> tuple[Vector, Vector]:
        gains = np.minimum(net_costs, 0.0)
        others = gains.sum() - gains
        without = others.copy()
        if self.needed:
            # Where no other site pays for itself, the best of the others must open all the same.
            lowest, second_lowest = np.sort(np.append(net_costs, np.inf))[:2]
            best_other = np.where(net_costs == lowest, second_lowest, lowest)
            without += np.maximum(best_other, 0.0)
        return without, others + net_costs


class ExactlyP(SiteChoice):
    """Open the `count` sites of lowest net cost."""

    def __init__(self, count: int) -> None:
        self.count = count

    def cheapest(self, net_costs: Vector, to_beat: float) -> Mask:
        chosen = np.zeros(len(net_costs), dtype=bool)
        chosen[net_costs.argsort()[: self.count]] = True
        return chosen

    def forced(self, net_costs: Vector) -> tuple[Vector, Vector]:
        """A site that is forced in replaces the last one in; the first one out replaces any."""
        ranked = np.concatenate([[-np.inf], np.sort(net_costs), [np.inf]])
        last_in = ranked[self.count]
        first_out = ranked[self.count + 1]
        cheapest = ranked[1 : self.count + 1].sum()
        without = cheapest + np.maximum(first_out - net_costs, 0.0)
        return without, cheapest + np.maximum(net_costs - last_in, 0.0)


class EnoughCapacity(SiteChoice):
    """Open the cheapest sites whose `weights` add up to the `need`: a 0-1 covering knapsack.

    The prices change little from step to step, so the covers of earlier steps are tried first.
    """

    def __init__(self, weights: Indices, need: int) -> None:
        self.weights = weights
        self.need = need
        self._known = np.ones((1, len(weights)))  # a row for each cover; all the sites are one

    def cheapest(self, net_costs: Vector, to_beat: float) -> Mask:
        costs = self._known @ net_costs
        best = costs.argmin()
        known = np.asarray(self._known[best] > 0)
        if costs[best] < to_beat:
            return known
        cover = cheapest_cover(net_costs, self.weights, self.need, known)
        assert cover is not None
        self._known = np.concatenate([self._known, cover[None, :]])
        return cover

    def forced(self, net_costs: Vector) -> tuple[Vector, Vector]:
        return forced_costs(net_costs, self.weights, self.need)
