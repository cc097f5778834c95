"""A primal heuristic for the price steps: which of their plans is worth a transportation problem.

Each subgradient step opens a whole plan, and knows a lower bound on its cost: the step's value. The
true cost is higher, as some customers are served twice and others not at all. The subgradient g
says by how much, so the true cost is estimated as

    value + κ × Σ_j d_j g_j²

with the demands d_j. The rate κ is learnt from the plans that have been solved. Only the plan with
the best estimate is solved, and only if that beats the incumbent. This is the best-projection
estimate of branch-and-bound, with the broken demand rows in place of fractional columns.

Source: Linderoth and Savelsbergh, "A computational study of search strategies for mixed integer
programming", 1999.
"""

import math
from collections import deque
from statistics import median

import numpy as np

from teachbenders.core.lagrangian import SubgradientStep
from teachbenders.kinds.facility.cuts.base import FacilityCuts
from teachbenders.model.arrays import Indices, Vector
from teachbenders.solvers.clock import Clock

_REMEMBERED_RATES = 20  # κ comes from this many of the latest solved plans
_OPTIMISM = 0.3  # and is this share of their median, as a plan that is missed costs many nodes
_MOST_DECLINED = 100  # batches in a row. Then a plan is solved all the same, in case κ is too high


class BestProjection:
    """It keeps what it learns from one batch of steps to the next."""

    def __init__(self, family: FacilityCuts) -> None:
        self.family = family
        _, self._capacities, self._needed = family.problem.enough()
        self._rates: deque[float] = deque(maxlen=_REMEMBERED_RATES)
        self._tried: set[bytes] = set()
        self._declined = 0  # batches since a plan was last solved

    def better_plan(
        self, history: list[SubgradientStep], sites: Indices, to_beat: float, clock: Clock
    ) -> Vector | None:
        """The most promising plan of these steps, if it truly costs less than `to_beat`.

        The steps' plans have an entry for each of `sites`, and all other sites are closed.
        """
        problem = self.family.problem
        plans = np.array([step.plan for step in history])
        has_enough = plans @ self._capacities[sites] >= self._needed
        values = np.array([step.value for step in history])
        infeasibilities = np.array([step.subgradient for step in history]) ** 2 @ problem.demand
        if self._rates and self._declined < _MOST_DECLINED:
            estimates = values + _OPTIMISM * median(self._rates) * infeasibilities
            limit = to_beat
        else:  # with no rate to trust, the plan that is nearest to feasible is tried in any case
            estimates = infeasibilities
            limit = math.inf
        estimates = np.where(has_enough, estimates, np.inf)
        chosen = int(estimates.argmin())
        if estimates[chosen] >= limit:
            self._declined += 1
            return None

        plan = np.zeros(len(problem.sites))
        plan[sites] = plans[chosen]
        key = np.packbits(plan > 0).tobytes()
        if key in self._tried:
            return None
        self._tried.add(key)
        self._declined = 0
        cost = float(problem.fixed @ plan) + self.family.value(plan, clock)
        if cost < math.inf and infeasibilities[chosen] > 0:
            self._rates.append((cost - values[chosen]) / infeasibilities[chosen])
        return plan if cost < to_beat else None
