"""Two or three sentences on a single subgradient step, in the names of sites and customers."""

from collections.abc import Sequence

import numpy as np

from teachbenders.explain.explainer import PriceStep
from teachbenders.explain.numbers import amount
from teachbenders.kinds.facility.model import Facility
from teachbenders.model.arrays import Mask
from teachbenders.model.tolerances import NEGLIGIBLE_VALUE

_MOST_NAMED = 4  # sites or customers in one list
_INHERITED = "the best prices so far in this node or its parent"


def price_step_story(problem: Facility, shown: PriceStep) -> str:
    """Where the step's prices come from, what they are worth, and which way they are pushed."""
    taken = shown.taken
    value = amount(taken.value)
    best = shown.best_before(shown.place)
    if best is None:
        if shown.is_fresh_start:
            origin = "starts from a first guess at the prices"
        else:
            origin = f"of a new batch starts from {_INHERITED}"
        verdict = f", for the bound L(u) = {value}"
    else:
        if best == 0 and not shown.is_fresh_start:
            origin = f"of a new batch moves on from {_INHERITED}"
        else:
            origin = f"moves on from the best prices, those of step {best + 1}"
        to_beat = amount(shown.batch.history[best].value)
        if shown.is_best_so_far:
            verdict = f", and L(u) rises from {to_beat} to {value}"
        else:
            verdict = f" for {value}, which does not beat {to_beat}"
    opened = _listed(problem.sites, taken.plan > 0)
    story = f"Step {shown.place + 1} {origin}. It opens {opened}{verdict}. "
    story += _pushes(problem, shown)
    if best is None and shown.is_fresh_start:
        story += " Key A shows where they go, and a chart of the steps."
    return story


def _pushes(problem: Facility, shown: PriceStep) -> str:
    """What the subgradient says."""
    subgradient = shown.taken.subgradient
    short = _listed(problem.customers, subgradient > NEGLIGIBLE_VALUE)
    over = _listed(problem.customers, subgradient < -NEGLIGIBLE_VALUE)
    if short and over:
        return f"Prices are pushed up for {short}, served too little, and down for {over}."
    if short:
        return f"Prices are pushed up for {short}, served less than once."
    if over:
        return f"Prices are pushed down for {over}, served more than once."
    return "Everyone is served exactly once, so no prices could do better."


def _listed(names: Sequence[str], chosen: Mask) -> str:
    """'A, B and C', or 'A, B, C and 4 more'; empty if none is chosen."""
    listed = [names[k] for k in np.flatnonzero(chosen).tolist()]
    if len(listed) > _MOST_NAMED:
        listed = [*listed[: _MOST_NAMED - 1], f"{len(listed) - _MOST_NAMED + 1:,} more"]
    if len(listed) > 1:
        return f"{', '.join(listed[:-1])} and {listed[-1]}"
    return "".join(listed)
