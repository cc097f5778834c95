"""The dual subproblem of facility location, in the problem's own names.

Give customer j's demand row the dual u_j, its price; the row x_ij ≤ y_i the dual w_ij ≥ 0; and site
i's capacity row the dual r_i ≥ 0, its rent. The dual of the capacitated subproblem is

    max  Σ_j u_j − Σ_i y_i P_i   with   P_i = s_i r_i + Σ_j w_ij,   u_j − d_j r_i − w_ij ≤ c_ij

Without capacities there is no r, and it falls apart by customer. The two quadratic problems have a
Lagrangian dual of the same shape: cuts/qufl.py and solvers/transportation/problem.py derive them.

A cut keeps only the prices u. The other duals are worked out here, as those that give its slopes.
"""

from itertools import islice

import numpy as np

from teachbenders.core.cut import Cut
from teachbenders.explain.algebra import Algebra
from teachbenders.explain.document import Line, Pane, Part, left_out
from teachbenders.explain.explainer import Separation
from teachbenders.explain.formulation import Captioned
from teachbenders.explain.glyphs import TIE
from teachbenders.explain.notation import in_use
from teachbenders.explain.numbers import figure, linear, terms
from teachbenders.explain.written_dual import (
    MOST_BLOCKS,
    MOST_DUAL_ROWS,
    DualBlock,
    DualSolution,
    dual_pane,
    short_sum,
    shown_y,
)
from teachbenders.kinds.facility.cuts.base import FacilityCuts, SeparableCuts
from teachbenders.kinds.facility.cuts.site_knapsack import Knapsacks
from teachbenders.kinds.facility.model import Facility
from teachbenders.model.arrays import Matrix, Vector
from teachbenders.model.tolerances import KNAPSACK_SLOPE_ABSOLUTE, KNAPSACK_SLOPE_SHARE

_TERMS_IN_A_CUT = 12

_FORMS: dict[str, list[Captioned]] = {
    "ufl": [
        ("max u(j) − Σ_i y(i) w(i,j)", "u: the price, of any sign"),
        ("u(j) − w(i,j) ≤ c(i,j)", "w ≥ 0: the duals of x ≤ y"),
    ],
    "qufl": [
        ("max u(j) − Σ_i y(i) w(i,j)", "u: the price, of any sign"),
        ("w(i,j) ≥ u(j) x − c(i,j) x²", "for all x from 0 to 1"),
    ],
    "cfl": [
        ("max Σ_j u(j) − Σ_i y(i) P(i)", "u free: the prices"),
        ("P(i) = s(i) r(i) + Σ_j w(i,j)", "r ≥ 0: for capacity"),
        ("u(j) − d(j) r(i) − w(i,j) ≤ c(i,j)", "w ≥ 0: for x ≤ y"),
    ],
    "congested": [
        ("max Σ_j u(j) − Σ_i y(i) P(i)", "u free: the prices"),
        ("P(i) = s(i) r(i) + t(i)² / (4a)", "r ≥ 0: for capacity"),
        ("   + Σ_j w(i,j)", "t ≥ 0: for the load"),
        ("u(j) − d(j) (r(i) + t(i)) − w(i,j)", "w ≥ 0: for x ≤ y"),
        ("   ≤ c(i,j) + b d(j)", ""),
    ],
}
_LAGRANGIAN = (
    "The subproblem is not an LP, so this is its Lagrangian dual, with the cost in perspective "
    "form. That cost is convex, so the two have the same optimum."
)


def facility_dual_pane(family: FacilityCuts, algebra: Algebra, at: Separation | None) -> Pane:
    """The dual subproblem at the step's point, with the duals of any cuts that were made there."""
    problem = family.problem
    form = _FORMS[problem.kind]
    notes: list[Part] = []
    if problem.kind == "congested" and not problem.a:  # it is linear, and has no tolls
        form = [*_FORMS["cfl"], ("   + b d(j)", "")]
    elif problem.kind in ("qufl", "congested"):
        notes.append(Line(_LAGRANGIAN, "dim"))
    if problem.capacitated and (problem.capacity > problem.usable_capacity).any():
        notes.append(Line("No capacity s(i) counts for more than the whole demand.", "dim"))

    if at is None:
        blocks = []
    elif isinstance(family, SeparableCuts):
        prices = _customers_prices(family, at)
        blocks = [_customer_block(family, j, at, prices) for j in _customers_shown(family, at)]
        notes[:0] = left_out(len(problem.customers), "customers", MOST_BLOCKS)
    else:
        blocks = [_capacitated_block(problem, algebra, at)]
    return dual_pane(algebra, form, at, blocks, notes)


def _customers_shown(family: SeparableCuts, at: Separation) -> list[int]:
    """The customers to write out: the one whose cut the step shows, and then the rest in turn."""
    first = 0
    if family.fat and at.shown is not None and at.shown.estimate is not None:
        first = at.shown.estimate
    customer_count = len(family.problem.customers)
    return [(first + k) % customer_count for k in range(min(customer_count, MOST_BLOCKS))]


def _customers_prices(family: SeparableCuts, at: Separation) -> Vector | None:
    """Each customer's price in the optimality cuts made at the point; None if there are none."""
    if not at.cuts or at.cuts[0].estimate is None:
        return None
    if not family.fat:
        return at.cuts[0].duals.dense(len(family.problem.customers))
    prices = family.prices(family.topped_up(at.point))  # a tree keeps only the violated cuts
    for cut in at.cuts:
        prices[cut.estimate] = cut.constant
    return prices


def _customer_block(
    family: SeparableCuts, j: int, at: Separation, prices: Vector | None
) -> DualBlock:
    """The dual of customer j's own subproblem, where there are no capacities."""
    problem = family.problem
    customer = problem.customers[j]
    sites = np.flatnonzero(problem.allowed[:, j])
    u = f"u({customer})"
    w = {i: f"w({problem.sites[i]},{customer})" for i in sites}
    objective = [(1.0, u), *((-shown_y(at.point[i]), w[i]) for i in sites)]
    rows = []
    for i in sites[:MOST_DUAL_ROWS]:
        cost = problem.cost[i, j]
        if problem.kind == "qufl":
            rows.append(f"{w[i]} ≥ {terms([(1.0, f'{u} x'), (-cost, 'x²')])}")
        else:
            rows.append(f"{u} − {w[i]} ≤{TIE}{figure(cost)}")

    solution = None
    if prices is not None:
        (gains,) = family.profits(prices, np.array([j]), slice(None))
        side = linear(-gains, problem.sites, prices[j], _TERMS_IN_A_CUT)
        if family.fat:
            cut = f"Its cut: {in_use().estimate_name(family.estimates[j])}{TIE}≥ {side}"
        else:
            cut = f"Its part of the cut: {side}"
        solution = DualSolution(
            values=[(u, prices[j]), *((w[i], gains[i]) for i in sites if gains[i])],
            objective=prices[j] - gains @ at.point,
            cut=cut,
            optimal=at.source == "subproblem",
        )
    return DualBlock(f"Customer {customer}", objective, rows, len(sites), solution)


def _capacitated_block(problem: Facility, algebra: Algebra, at: Separation) -> DualBlock:
    """The dual of the one transportation problem."""
    objective = [(1.0, f"u({customer})") for customer in problem.customers]
    objective += [
        (-shown_y(y), f"P({name})") for name, y in zip(problem.sites, at.point, strict=True)
    ]
    every_row = (row for i in range(len(problem.sites)) for row in _site_rows(problem, i))
    rows = list(islice(every_row, MOST_DUAL_ROWS))
    row_count = len(problem.sites) + int(problem.allowed.sum())

    solution = None
    if at.cuts and at.cuts[0].estimate is not None:
        cut = at.cuts[0]
        solution = DualSolution(
            values=_named_duals(problem, cut),
            objective=cut.at(at.point),
            cut=f"Its cut: {algebra.cut(cut, _TERMS_IN_A_CUT)}",
            optimal=at.source == "subproblem",
        )
    return DualBlock("", objective, rows, row_count, solution)


def _site_rows(problem: Facility, i: int) -> list[str]:
    """What P stands for at site i, and then a row for each customer that it may serve."""
    site = problem.sites[i]
    customers = np.flatnonzero(problem.allowed[i])
    w = {j: f"w({site},{problem.customers[j]})" for j in customers}
    gain = [(problem.usable_capacity[i], f"r({site})")]
    if problem.a:
        gain.append((1 / (4 * problem.a), f"t({site})²"))
    rows = [f"P({site}) = {short_sum([*gain, *((1.0, name) for name in w.values())])}"]
    for j in customers[:MOST_DUAL_ROWS]:
        demand = problem.demand[j]
        left = [(1.0, f"u({problem.customers[j]})"), (-demand, f"r({site})")]
        if problem.a:
            left.append((-demand, f"t({site})"))
        cost = problem.cost[i, j] + problem.b * demand
        rows.append(f"{terms([*left, (-1.0, w[j])])} ≤{TIE}{figure(cost)}")
    return rows


def _named_duals(problem: Facility, cut: Cut) -> list[tuple[str, float]]:
    """All of the duals behind a cut: the prices, and then each site's rent, toll and w."""
    prices = cut.duals.dense(len(problem.customers))
    rents, tolls, links = site_duals(problem, prices, -cut.slope)
    values = [(f"u({name})", price) for name, price in zip(problem.customers, prices, strict=True)]
    for letter, by_site in (("P", -cut.slope), ("r", rents), ("t", tolls)):
        values += [(f"{letter}({problem.sites[i]})", by_site[i]) for i in np.flatnonzero(by_site)]
    for i, j in np.argwhere(links).tolist():
        values.append((f"w({problem.sites[i]},{problem.customers[j]})", links[i, j]))
    return values


def site_duals(problem: Facility, prices: Vector, gains: Vector) -> tuple[Vector, Vector, Matrix]:
    """The rents r, tolls t and duals w that go with these prices, and give each site its gain P.

    They are the duals of the site's knapsack: a unit of load is charged the gain per unit of the
    best customer that is turned away. Of that charge, the marginal cost of congestion is the toll,
    and the rest is the rent. A cut that ignores a site's capacity charges it nothing.
    """
    knapsacks = Knapsacks.of(problem)
    packing = knapsacks.pack(prices)
    site_count = len(problem.sites)
    margins = prices - knapsacks.cost  # site by customer

    loads = np.bincount(
        packing.sites, packing.shares * problem.demand[packing.customers], site_count
    )
    tolls = np.asarray(2 * problem.a * loads, dtype=float)
    charges = tolls.copy()
    turned_away = packing.shares < 1
    sites = packing.sites[turned_away]
    customers = packing.customers[turned_away]
    np.maximum.at(charges, sites, margins[sites, customers] / problem.demand[customers])

    without_capacity = np.maximum(margins, 0.0).sum(axis=1)
    ignored = np.isclose(gains, without_capacity, KNAPSACK_SLOPE_SHARE, KNAPSACK_SLOPE_ABSOLUTE)
    charges[ignored] = 0.0
    tolls[ignored] = 0.0
    return charges - tolls, tolls, np.maximum(margins - np.outer(charges, problem.demand), 0.0)
