"""The view of a batch of subgradient steps: the bound rising, and where the prices go next."""

from statistics import median

import numpy as np

from teachbenders.explain.document import Chart, Line, Pane, Part, Series, left_out
from teachbenders.explain.explainer import PriceStep
from teachbenders.explain.numbers import amount, count, roughly
from teachbenders.kinds.facility.explain.lagrangian import NO_PRICE_STEP, table_by_name, with_arrow
from teachbenders.kinds.facility.model import Facility
from teachbenders.model.tolerances import SHOWN_RISE

ASCENT_HELP = (
    "The value of each price step of this batch, and the best so far, which is the bound. As in "
    "the volume algorithm, each step starts from the best prices, and moves along an average of "
    "the subgradients so far, so a price can move against its newest subgradient. With "
    "capacities, a larger demand moves further. The length is Polyak's: a share of what would "
    "reach a target if L were linear. The share grows after a rise, and shrinks otherwise. At the "
    "end of a batch, the view shows the average of the steps' plans, which the tree branches on, "
    "and the sites that Lagrangian fixing has settled."
)

_MOST_ROWS = 30  # of sites or customers


def ascent_pane(problem: Facility, shown: PriceStep | None) -> Pane:
    """The chart of the steps so far, under the next move or, after the last, what they found."""
    if shown is None:
        return Pane("Ascent", [Line(NO_PRICE_STEP, "dim")])
    batch = shown.batch
    if shown.sums_up:
        values = [step.value for step in batch.history]
        parts = _outcome(problem, shown)
    else:
        values = [step.value for step in batch.history[: shown.place + 1]]
        parts = _next_move(problem, shown)
    if len(batch.history) < batch.steps:
        note = Line("A large problem keeps only its best step, so there is no chart.", "dim")
        return Pane(f"Ascent: {amount(max(values))}", [note, *parts])
    title = f"Ascent: {amount(max(values))} after {count(len(values), 'step')}"
    return Pane(title, parts, _chart(values), wide=True)


def _chart(values: list[float]) -> Chart:
    """Each step's value as a cross, and the best so far as a curve.

    A few deep falls would flatten that curve, so they are marked at the foot of the chart.
    """
    numbers = list(range(1, len(values) + 1))
    best = np.maximum.accumulate(values).tolist()
    last = max(len(values), 2)
    foot = min(values[0], median(values))
    lowest = foot - SHOWN_RISE * abs(foot)  # a smaller fall is drawn as none
    in_range = [k for k in numbers if values[k - 1] >= lowest]
    heights = [max(values[k - 1], foot) for k in in_range]
    series = [
        Series(numbers, best, "optimistic", "best so far"),
        Series(in_range, heights, "", "each step", marker="×"),
    ]
    if below := [k for k in numbers if values[k - 1] < lowest]:
        series.append(Series(below, [foot] * len(below), "dim", "lower still", marker="↓"))
    return Chart(series, [(1, "1"), (last, f"step {last}")])


def _next_move(problem: Facility, shown: PriceStep) -> list[Part]:
    """From the best prices so far to those of the next step."""
    history = shown.batch.history
    following = shown.place + 1
    best = shown.best_before(following)
    if best is None or following == len(history):
        return [Line("This is the batch's last step.", "dim")]
    start = history[best].prices[:_MOST_ROWS]
    end = history[following].prices[:_MOST_ROWS]
    columns = {
        f"best u (step {best + 1})": [roughly(price, 2) for price in start],
        "move": [with_arrow(change) for change in end - start],
        "next u": [roughly(price, 2) for price in end],
    }
    table = table_by_name("customer", problem.customers[:_MOST_ROWS], columns)
    return [table, *left_out(len(problem.customers), "customers", _MOST_ROWS)]


def _outcome(problem: Facility, shown: PriceStep) -> list[Part]:
    """Each site's average y over the batch, and whether it is fixed."""
    batch = shown.batch
    sites = np.arange(len(problem.sites))
    if len(sites) > _MOST_ROWS:  # first those on which the steps disagree most
        sites = np.argsort(np.abs(batch.guide - 0.5), kind="stable")[:_MOST_ROWS]
    fixings = []
    for i in sites:
        if batch.lower[i] < batch.upper[i]:
            fixings.append("no")
        elif shown.lower[i] < shown.upper[i]:
            fixings.append("now")
        else:
            fixings.append("before")
    columns = {"average y": [roughly(batch.guide[i], 2) for i in sites], "fixed": fixings}
    table = table_by_name("site", [problem.sites[i] for i in sites], columns)
    return [table, *left_out(len(problem.sites), "sites", _MOST_ROWS)]
