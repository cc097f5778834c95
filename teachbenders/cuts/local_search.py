"""Good plans for facility location: round the LP's point, then open, close or swap one site."""

import numpy as np

from teachbenders.model.arrays import Indices, Matrix, Vector
from teachbenders.solvers.clock import Clock


def rounded_plans(point: Vector) -> list[Vector]:
    """Open the sites with the largest y, for several numbers of sites near the LP's own."""
    rank = np.argsort(np.argsort(-point, kind="stable"))
    counts = {max(1, round(point.sum() * share)) for share in (0.8, 0.9, 1.0, 1.1, 1.25)}
    return [(rank < count).astype(float) for count in sorted(counts)]


def nearest_site_search(fixed: Vector, cost: Matrix, plan: Vector, clock: Clock) -> Vector:
    """Make the best move until none helps. Each customer uses its cheapest open site."""
    plan, everyone = plan.copy(), np.arange(cost.shape[1])
    dearest = cost.max(axis=0)
    while clock.remaining:
        opened = np.flatnonzero(plan)
        offers = cost[opened]
        nearest = offers.argmin(axis=0)
        first = offers[nearest, everyone]
        offers[nearest, everyone] = dearest
        second = offers.min(axis=0)
        serves = np.zeros((len(everyone), len(opened)))
        serves[everyone, nearest] = 1

        with_new = np.minimum(cost, first)
        opening = np.where(plan > 0, np.inf, fixed + with_new.sum(axis=1) - first.sum())
        closing = (second - first) @ serves - fixed[opened] + (0 if len(opened) > 1 else np.inf)
        swapping = opening[:, None] + (np.minimum(cost, second) - with_new) @ serves - fixed[opened]
        best = min(opening.min(), closing.min(), swapping.min())
        if best > -1e-9 * (1 + np.abs(first).sum()):
            break
        if best == opening.min():
            plan[opening.argmin()] = 1
        elif best == closing.min():
            plan[opened[closing.argmin()]] = 0
        else:
            entering, leaving = divmod(int(swapping.argmin()), len(opened))
            plan[entering], plan[opened[leaving]] = 1, 0
    return plan


def shared_service_search(
    fixed: Vector, inverse: Matrix, plan: Vector, promising: Indices, clock: Clock
) -> Vector:
    """The same for quadratic costs, where a customer pays 1 / Σ (1 / c) over the open sites.

    Only `promising` sites move, and a swap is tried as an opening followed by the best closing.
    """
    plan = plan.copy()
    sites = np.union1d(promising, np.flatnonzero(plan))
    fixed, inverse, chosen = fixed[sites], inverse[sites], plan[sites]

    def changes(chosen: Vector) -> Vector:
        pull, turn = chosen @ inverse, 1 - 2 * chosen
        after = np.maximum(pull + turn[:, None] * inverse, 1e-100)
        return np.asarray(turn * fixed + (1 / after).sum(axis=1) - (1 / pull).sum())

    while clock.remaining:
        change = changes(chosen)
        moves = [[int(change.argmin())]] if change.min() < -1e-7 else []
        for entering in [] if moves else np.argsort(np.where(chosen > 0, np.inf, change))[:5]:
            if not chosen[entering]:
                wider = chosen + (np.arange(len(sites)) == entering)
                closing = np.where(chosen > 0, changes(wider), np.inf)
                if change[entering] + closing.min() < -1e-7:
                    moves.append([int(entering), int(closing.argmin())])
        if not moves:
            break
        chosen[moves[0]] = 1 - chosen[moves[0]]
    plan[sites] = chosen
    return plan
