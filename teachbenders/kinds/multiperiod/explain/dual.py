"""The dual of one period's subproblem, in the problem's own names.

Give customer j's demand row the dual u_j, its price, and site i's capacity row the dual r_i ≥ 0.
The cuts of inexact_cut.py also use the rows x_ij ≤ d_j y_i, which every whole plan obeys. With
their duals w_ij ≥ 0, the dual is

    max  Σ_j d_j u_j − Σ_i y_i P_i   with   P_i = s_i r_i + Σ_j d_j w_ij
         u_j − r_i − w_ij ≤ c_ij,   u_j ≤ h_j

The prices are read from the cut. The other duals are those of each site's knapsack at those prices.
"""

from itertools import islice

import numpy as np

from teachbenders.core.cut import Cut
from teachbenders.explain.algebra import Algebra
from teachbenders.explain.document import Line, Pane, Part, left_out
from teachbenders.explain.explainer import Separation
from teachbenders.explain.glyphs import TIE
from teachbenders.explain.notation import in_use
from teachbenders.explain.numbers import figure, linear
from teachbenders.explain.written_dual import (
    MOST_BLOCKS,
    MOST_DUAL_ROWS,
    DualBlock,
    DualSolution,
    dual_pane,
    short_sum,
    shown_y,
)
from teachbenders.kinds.multiperiod.cuts import PeriodCuts
from teachbenders.kinds.multiperiod.inexact_cut import fill_thresholds
from teachbenders.kinds.multiperiod.model import MultiPeriod
from teachbenders.model.arrays import Matrix, Vector

_MOST_PAIRS = 4000  # of a site and a customer; with more, the dual is given only in symbols
_TERMS_IN_A_CUT = 12

_FORM = [
    ("max Σ_j d(j) u(j) − Σ_i y(i) P(i)", "in each period"),
    ("P(i) = s(i) r(i) + Σ_j d(j) w(i,j)", "r ≥ 0: for capacity"),
    ("u(j) − r(i) − w(i,j) ≤ c(i,j)", "w ≥ 0: for x ≤ d y"),
    ("u(j) ≤ h(j)", "u free: the prices"),
]
_IMPLIED_ROWS = (
    "The rows x(i,j) ≤ d(j) y(i) hold in every plan. They leave its cost as it is, but they make "
    "the cuts stronger at closed sites."
)


def period_dual_pane(family: PeriodCuts, algebra: Algebra, at: Separation | None) -> Pane:
    """Each period's dual at the step's point, with the duals of any cuts that were made there."""
    periods, sites, customers = family.problem.shape
    notes: list[Part] = [Line(_IMPLIED_ROWS, "dim")]
    blocks = []
    if sites * customers > _MOST_PAIRS:
        too_large = f"It is written with numbers up to {_MOST_PAIRS:,} pairs of site and customer."
        notes.append(Line(too_large, "dim"))
    elif at is not None:
        blocks = [_period_block(family, t, at) for t in range(min(periods, MOST_BLOCKS))]
        notes[:0] = left_out(periods, "periods", MOST_BLOCKS)
    return dual_pane(algebra, _FORM, at, blocks, notes)


def _period_block(family: PeriodCuts, period: int, at: Separation) -> DualBlock:
    problem = family.problem
    _, sites, customers = problem.shape
    cost = problem.unit_costs(period, np.arange(sites), slice(None))
    opened = at.point.reshape(problem.fixed.shape)[period]
    u = [f"u({problem.customer(j)})" for j in range(customers)]
    objective = list(zip(problem.demand[period], u, strict=True))
    objective += [
        (-shown_y(y), f"P({site})") for site, y in zip(problem.sites, opened, strict=True)
    ]

    by_site = (row for i in range(sites) for row in _site_rows(problem, period, i, cost[i]))
    rows = list(islice(by_site, MOST_DUAL_ROWS))
    for name, shortage in zip(u, problem.shortage[period], strict=True):
        rows.append(f"{name} ≤{TIE}{figure(shortage)}")
    row_count = sites + int((cost < np.inf).sum()) + customers

    estimate = period if family.fat else 0
    cut = next((cut for cut in at.cuts if cut.estimate == estimate), None)
    solution = None if cut is None else _solution(family, period, cost, opened, cut)
    return DualBlock(f"Period {period + 1}", objective, rows[:MOST_DUAL_ROWS], row_count, solution)


def _site_rows(problem: MultiPeriod, period: int, i: int, cost: Vector) -> list[str]:
    """What P stands for at site i, and then a row for each customer that it may serve."""
    site = problem.sites[i]
    w = {j: f"w({site},{problem.customer(j)})" for j in np.flatnonzero(cost < np.inf).tolist()}
    gain = [(problem.capacity[i], f"r({site})"), *((problem.demand[period, j], w[j]) for j in w)]
    rows = [f"P({site}) = {short_sum(gain)}"]
    for j in islice(w, MOST_DUAL_ROWS):
        rows.append(f"u({problem.customer(j)}) − r({site}) − {w[j]} ≤{TIE}{figure(cost[j])}")
    return rows


def _solution(
    family: PeriodCuts, period: int, cost: Matrix, opened: Vector, cut: Cut
) -> DualSolution:
    """The period's duals behind the cut, which in a slim master is the sum over all periods."""
    problem = family.problem
    periods, sites, _ = problem.shape
    demand = problem.demand[period]
    prices = family.prices(cut.duals, period)
    rents = fill_thresholds(prices - cost, demand, problem.capacity)
    links = np.maximum(prices - cost - rents[:, None], 0.0)
    gains = -cut.slope.reshape(periods, sites)[period]

    values = [(f"u({problem.customer(j)})", price) for j, price in enumerate(prices)]
    for letter, by_site in (("P", gains), ("r", rents)):
        values += [(f"{letter}({site})", by_site[i]) for i, site in enumerate(problem.sites)]
    for i, j in np.argwhere(links).tolist():
        values.append((f"w({problem.sites[i]},{problem.customer(j)})", links[i, j]))

    columns = family.master.columns[period * sites : (period + 1) * sites]
    side = linear(-gains, columns, demand @ prices, _TERMS_IN_A_CUT)
    if family.fat:
        sentence = f"Its cut: {in_use().estimate_name(family.estimates[period])}{TIE}≥ {side}"
    else:
        sentence = f"Its part of the cut: {side}"
    # The prices come from the LP without x ≤ d y, which is the same LP only at a whole point.
    optimal = not family.settings.use_ipm and bool((opened == opened.round()).all())
    return DualSolution(values, demand @ prices - gains @ opened, sentence, optimal)
