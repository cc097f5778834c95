"""Facility problems to do by hand, with no level. A seed gives the same one on any machine.

Problems are drawn at random until one suits. Every plan is priced, and a draw is kept only if:

1. No customer has the same cost at two sites.
2. From 3 to 6 plans have a fixed cost of at most the optimum. The master never proposes any other
   plan, nor any plan twice, so no choice of duals or ties can make the loop long.
3. One plan is best, and one has the least fixed cost. They differ, so the first trial point is not
   the last.
4. There is one best way to serve the customers.
"""

from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np
from scipy import sparse

from teachbenders.core.options import Options
from teachbenders.course.homework.exercise import MOST_ITERATIONS
from teachbenders.kinds.facility.generate import whole_numbers
from teachbenders.kinds.facility.model import Facility, FacilityKind
from teachbenders.kinds.facility.whole_model import compact
from teachbenders.model.model import Model
from teachbenders.model.sites import numbered
from teachbenders.model.tolerances import HOMEWORK_SAME_SOLUTION
from teachbenders.runs.setup import cut_family
from teachbenders.solvers.clock import Clock
from teachbenders.solvers.highs import solve_mip

# Few enough sites to try every plan by hand.
SITES = 3
# The fewest plans that the master may be able to propose. MOST_ITERATIONS is the most.
_FEWEST_CANDIDATES = 3
# The scale of the changes in cost that break a tie: far less than 1, as the costs are whole.
_NUDGE = 1e-4


def homework(kind: FacilityKind, seed: int) -> Facility:
    """The first problem of this kind that suits, of those that the seed draws."""
    random = np.random.RandomState(seed)
    while True:
        problem = _draw(kind, random)
        if _suits(problem):
            return replace(problem, name=f"{kind}-homework-{seed}")


def _draw(kind: FacilityKind, random: np.random.RandomState) -> Facility:
    """A random problem whose data are small whole numbers."""
    whole = partial(whole_numbers, random)  # takes the least, the most, and then a shape
    if kind == "ufl":
        customers = 4
        demand = np.ones(customers)
        capacity = np.full(SITES, np.inf)
        fixed = whole(6, 20, SITES)
        cost = whole(1, 12, SITES, customers)
    else:
        customers = 3
        demand = whole(2, 6, customers)
        capacity = whole(int(demand.sum()) // 2, int(demand.sum()), SITES)
        fixed = whole(10, 40, SITES)
        cost = whole(1, 9, SITES, customers) * demand
    return Facility(
        name="", kind=kind, sites=numbered("F", SITES), customers=numbered("C", customers),
        fixed=fixed, cost=cost, capacity=capacity, demand=demand,
    )  # fmt: skip


def _suits(problem: Facility) -> bool:
    """Whether a draw meets the four conditions above."""
    if any(len(set(costs)) < SITES for costs in problem.cost.T):
        return False
    family = cut_family(problem, Options())
    _, weights, needed = problem.enough()
    points = np.array(list(product([0.0, 1.0], repeat=SITES)))
    feasible = [plan for plan in points if weights @ plan >= needed]
    fixed = np.array([problem.fixed @ plan for plan in feasible])
    total = fixed + [round(family.value(plan, Clock())) for plan in feasible]
    candidates = (fixed <= total.min()).sum()
    return bool(
        _FEWEST_CANDIDATES <= candidates <= MOST_ITERATIONS
        and (total == total.min()).sum() == 1
        and (fixed == fixed.min()).sum() == 1
        and fixed.argmin() != total.argmin()
        and _has_unique_shipment(by_hand(problem))
    )


def _has_unique_shipment(model: Model) -> bool:
    """Whether the solution stays the same when the costs are nudged one way, and the other."""
    program = model.program()
    # The nudges grow unevenly, so that those of two tied shipments are unlikely to tie as well.
    nudge = _NUDGE * np.sqrt(np.arange(len(model.columns)) + 2) ** 3
    nudge = np.where(program.integer, 0.0, nudge)
    up = solve_mip(replace(program, cost=program.cost + nudge), Clock())
    down = solve_mip(replace(program, cost=program.cost - nudge), Clock())
    return bool(
        np.allclose(np.asarray(up.values), np.asarray(down.values), atol=HOMEWORK_SAME_SOLUTION)
    )


def by_hand(problem: Facility) -> Model:
    """The model as a course writes it: shipments in whole units, and a row for enough sites."""
    model = compact(problem)
    if problem.kind == "ufl":
        program = model.program().with_rows(
            model.integer[None, :] * 1.0, np.ones(1), np.full(1, np.inf)
        )
        return replace(
            model, rows=(*model.rows, "open_one"), matrix=program.matrix,
            row_lower=program.row_lower, row_upper=program.row_upper,
        )  # fmt: skip
    # Drop the rows x ≤ y. Turn each share into an amount, and scale each demand row to match.
    kept = np.array([not row.startswith("link") for row in model.rows])
    units = np.concatenate([np.ones(SITES), np.tile(problem.demand, SITES)])
    row_scale = np.append(problem.demand, np.ones(kept.sum() - len(problem.demand)))
    return replace(
        model,
        rows=tuple(row for row, keep in zip(model.rows, kept, strict=True) if keep),
        cost=model.cost / units,
        matrix=sparse.csr_array(row_scale[:, None] * model.matrix[kept].toarray() / units),
        row_lower=row_scale * model.row_lower[kept],
        row_upper=row_scale * model.row_upper[kept],
    )
