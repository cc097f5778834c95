"""The sites' Lagrangian subproblems: at given prices, each site decides alone whom to serve.

Without capacities, a site serves every customer whose price u_j is above the cost c_ij. With them,
it solves a continuous knapsack (cuts/site_knapsack.py).

Subgradient steps solve these thousands of times, at prices that differ little. A full site turns
away most of the customers that it could gain from, so sorting those is wasted work. The gain per
unit of demand at which a site stops is its margin. If no price per unit falls by more than δ, then
no margin does, so only the pairs that gain more than the last margin less δ are sorted.
"""

from abc import ABC, abstractmethod

import numpy as np

from teachbenders.kinds.facility.cuts.site_knapsack import Knapsacks, Packing
from teachbenders.kinds.facility.model import Facility
from teachbenders.model.arrays import Indices, Vector
from teachbenders.model.tolerances import KNAPSACK_MARGIN_ROUNDING


class Market(ABC):
    """The subproblems of the sites that may open in a node."""

    @abstractmethod
    def restrict_to(self, sites: Indices) -> None:
        """From now on, answer for these sites alone."""

    @abstractmethod
    def profits(self, prices: Vector) -> Vector:
        """By site, the most that it can make at these prices if it opens: P_i(u)."""

    @abstractmethod
    def served(self, chosen: Vector) -> Vector:
        """By customer, the shares that the chosen sites would serve in all, at the last prices."""


class UncapacitatedMarket(Market):
    """Each site serves every customer whose price is above its cost."""

    def __init__(self, problem: Facility) -> None:
        self._all_costs = problem.cost
        self._ones = np.ones(len(problem.customers))

    def restrict_to(self, sites: Indices) -> None:
        self._cost = self._all_costs[sites]
        self._paid = np.empty_like(self._cost)

    def profits(self, prices: Vector) -> Vector:
        """By site i, Σ_j max(u_j − c_ij, 0). It is faster as Σ_j u_j − Σ_j min(c_ij, u_j)."""
        self._prices = prices
        np.minimum(self._cost, prices, out=self._paid)
        return np.asarray(prices.dot(self._ones) - self._paid.dot(self._ones))

    def served(self, chosen: Vector) -> Vector:
        opened = chosen.nonzero()[0]
        return np.asarray(chosen[opened].dot(self._cost.take(opened, axis=0) < self._prices))


class CapacitatedMarket(Market):
    """Each site solves its knapsack, over the pairs that can matter."""

    def __init__(self, problem: Facility) -> None:
        self._all_knapsacks = Knapsacks.of(problem)
        demand = problem.demand
        self._per_unit = np.divide(1.0, demand, out=np.zeros(len(demand)), where=demand > 0)
        self._prices = np.zeros(len(demand))  # the last ones
        self._all_margins = np.zeros(len(problem.sites))  # of each site, when it was last solved
        self._sites = np.zeros(0, dtype=np.intp)
        self._margins = np.zeros(0)  # of the sites that it now answers for
        self._packing: Packing

    def restrict_to(self, sites: Indices) -> None:
        self._all_margins[self._sites] = self._margins
        self._sites = sites
        self._margins = self._all_margins[sites]
        self._knapsacks = self._all_knapsacks.only(sites)

    def profits(self, prices: Vector) -> Vector:
        falls = (self._prices - prices) * self._per_unit
        largest_fall = max(falls[falls.argmax()], 0.0)
        least_margins = (1 - KNAPSACK_MARGIN_ROUNDING) * self._margins - largest_fall
        self._packing = self._knapsacks.pack(prices, least_margins)
        self._prices = prices
        self._margins = self._packing.margins
        return self._packing.profits

    def served(self, chosen: Vector) -> Vector:
        packing = self._packing
        shares = packing.shares * chosen[packing.sites]
        return np.bincount(packing.customers, shares, len(self._prices)).astype(float, copy=False)
