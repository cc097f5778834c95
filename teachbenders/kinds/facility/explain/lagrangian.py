"""The view of one subgradient step: its prices, each site's knapsack, its bound and its cut.

With the prices u_j, the fixed costs f_i and the profits P_i(u), the step's plan y gives

    L(u) = Σ_j u_j + min Σ_i (f_i − P_i(u)) y_i

lagrangian/subgradient.py takes the steps. It keeps no knapsacks, so they are solved again here.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from teachbenders.core.cut_rows import CutRows
from teachbenders.explain.algebra import Algebra
from teachbenders.explain.document import Line, Pane, Part, Row, Table, left_out
from teachbenders.explain.explainer import PriceStep
from teachbenders.explain.glyphs import TIE
from teachbenders.explain.numbers import amount, count, figure, roughly
from teachbenders.kinds.facility.cuts.base import FacilityCuts
from teachbenders.kinds.facility.cuts.cfl import CflCuts
from teachbenders.kinds.facility.model import Facility
from teachbenders.model.arrays import Indices, Vector
from teachbenders.model.tolerances import NEGLIGIBLE_VALUE, SHOWN_SHARE_ERROR

LAGRANGIAN_HELP = (
    "One subgradient step. Each customer has a price u. Each site alone takes the customers whose "
    "price is above its cost, best gain per unit of demand first, until it is full. Its net "
    "cost is its fixed cost less that profit. The plan y is the choice of whole "
    "sites of least net cost, and * marks a site that the node has fixed. L(u), the prices plus "
    "the open sites' net costs, is a bound. The subgradient is 1 less the times that the open "
    "sites serve a customer, and its arrow shows which way it pushes the price. The prices and "
    "profits are also the constant and the slopes of a Benders cut, and L(u) is the master's "
    "optimum with that cut as its only limit on Q. 'L(u) ≤' means that the step may have taken an "
    "earlier plan, which was enough to show that these prices are no new best."
)
NO_PRICE_STEP = "There are no prices here. This view is for the price steps of a node with a plan."
_TIE_BROKEN = "Some customers tie in a knapsack. The step took others of them, for the same profit."

_MOST_ACROSS = 6  # a table of more names than this runs down the pane, and not across it
_LONGEST_ACROSS = 8  # and so does one with a name of more letters than this
_MOST_ROWS = 30  # of sites, and of customers
_MOST_TAKEN = 6  # customers named in one site's knapsack
_MOST_NAMED_LETTERS = 12  # no more are named once their names are this long together
_MOST_TERMS = 8  # of the sum, and of the cut
_MOST_CUTS = 8  # of a fat master


class _Knapsack(NamedTuple):
    """What one site would do at the prices."""

    customers: Indices  # those that it takes, best first
    shares: Vector
    profit: float


def _fit_across(names: Sequence[str]) -> bool:
    return len(names) <= _MOST_ACROSS and max(map(len, names)) <= _LONGEST_ACROSS


def table_by_name(noun: str, names: Sequence[str], columns: dict[str, list[str]]) -> Table:
    """A table of these columns, with an entry for each name. A few names go across, as its head."""
    if _fit_across(names):
        rows = [Row([heading, *cells]) for heading, cells in columns.items()]
        return Table([noun, *names], "l" + "r" * len(names), rows)
    rows = [Row(cells) for cells in zip(names, *columns.values(), strict=True)]
    return Table([noun, *columns], "l" + "r" * len(columns), rows)


def with_arrow(change: float) -> str:
    """A change, with an arrow for its sign."""
    size = roughly(change, 2)
    if size == "0":
        return size
    return f"{size}{TIE}{'↑' if change > 0 else '↓'}"


def _add_up(knapsacks: Sequence[_Knapsack], served: Vector) -> bool:
    """Whether these knapsacks together serve each customer so many times."""
    total = np.zeros(len(served))
    for knapsack in knapsacks:
        total[knapsack.customers] += knapsack.shares
    return bool(np.allclose(total, served, atol=SHOWN_SHARE_ERROR))


def _value_is_exact(problem: Facility, shown: PriceStep) -> bool:
    """Whether the step's value is L(u) itself. If not, it is only known to be no less than L(u).

    A step skips the 0-1 knapsack of sites if an earlier plan shows that L(u) is no new best.
    """
    return shown.is_best_so_far or not problem.capacitated or problem.p is not None


class LagrangianView:
    """Draws the subgradient steps of one problem."""

    def __init__(self, family: FacilityCuts, algebra: Algebra) -> None:
        self.family = family
        self.problem = family.problem
        self.algebra = algebra

    def pane(self, shown: PriceStep | None, cuts: CutRows | None) -> Pane:
        """The step, with the `cuts` that its prices give."""
        if shown is None or cuts is None:
            return Pane("Price step", [Line(NO_PRICE_STEP, "dim")])
        taken = shown.taken
        opened = np.flatnonzero(taken.plan).tolist()
        sites = self._sites_to_list(shown)
        knapsacks = self._knapsacks(np.union1d(opened, sites).astype(np.intp), taken.prices)
        net_costs = [self.problem.fixed[i] - knapsacks[i].profit for i in opened]

        customers = self._customers(shown)
        choice = self._sites(shown, sites, knapsacks)
        if not _add_up([knapsacks[i] for i in opened], 1 - taken.subgradient):
            choice.append(Line(_TIE_BROKEN, "dim"))
        bound = [self._sum(shown, net_costs), *self._cuts(cuts), self._link(shown)]
        if _fit_across(self.problem.customers) and len(sites) <= _MOST_ACROSS:
            parts = [*customers, *choice, *bound]
        else:  # long tables would push the result out of sight
            parts = [*bound, Line(), *choice, Line(), *customers]
        return Pane(self._title(shown), parts, wide=True)

    def _title(self, shown: PriceStep) -> str:
        steps = shown.batch.steps
        if not shown.sums_up:
            which = f"Price step {shown.place + 1} of {steps}"
        elif len(shown.batch.history) == steps:
            which = f"Price step {shown.place + 1}, the best of {steps}"
        else:
            which = f"The best of {count(steps, 'price step')}"
        return f"{which}: {self._value_of_l(shown)} {amount(shown.taken.value)}"

    def _value_of_l(self, shown: PriceStep) -> str:
        return "L(u) =" if _value_is_exact(self.problem, shown) else "L(u) ≤"

    def _customers(self, shown: PriceStep) -> list[Part]:
        """Each customer's price, how often the open sites serve it, and the subgradient."""
        names = self.problem.customers
        subgradient = shown.taken.subgradient[:_MOST_ROWS]
        columns = {
            "price u": [roughly(price, 2) for price in shown.taken.prices[:_MOST_ROWS]],
            "served": [roughly(1 - shortfall, 2) for shortfall in subgradient],
            "subgradient": [with_arrow(shortfall) for shortfall in subgradient],
        }
        table = table_by_name("customer", names[:_MOST_ROWS], columns)
        return [table, *left_out(len(names), "customers", _MOST_ROWS)]

    def _sites_to_list(self, shown: PriceStep) -> Indices:
        """All sites if they are few. Else the open ones, and then those that opened most often."""
        if len(self.problem.sites) <= _MOST_ROWS:
            return np.arange(len(self.problem.sites))
        return np.lexsort((-shown.batch.guide, -shown.taken.plan))[:_MOST_ROWS]

    def _knapsacks(self, sites: Indices, prices: Vector) -> dict[int, _Knapsack]:
        """The knapsack of each of these sites. Without capacities, it takes every gain."""
        solved = {}
        if isinstance(self.family, CflCuts):
            packing = self.family.knapsacks.only(sites).pack(prices)
            used = packing.shares > NEGLIGIBLE_VALUE
            for k, i in enumerate(sites):
                pairs = used & (packing.sites == k)
                profit = float(packing.profits[k])
                solved[i] = _Knapsack(packing.customers[pairs], packing.shares[pairs], profit)
            return solved
        for i in sites:
            gains = prices - self.problem.cost[i]
            gainful = np.flatnonzero(gains > 0)
            best_first = gainful[np.argsort(-gains[gainful], kind="stable")]
            solved[i] = _Knapsack(best_first, np.ones(len(gainful)), float(gains[gainful].sum()))
        return solved

    def _sites(
        self, shown: PriceStep, sites: Indices, knapsacks: dict[int, _Knapsack]
    ) -> list[Part]:
        """Each site's knapsack and net cost, and whether it opens."""
        problem = self.problem
        rows = []
        for i in sites:
            knapsack = knapsacks[i]
            load = ""
            if problem.capacitated:
                used = float(problem.demand[knapsack.customers] @ knapsack.shares)
                load = f"{roughly(used, 1)} of {figure(problem.usable_capacity[i])}"
            is_open = bool(shown.taken.plan[i])
            verdict = "open" if is_open else "shut"
            if shown.lower[i] == shown.upper[i]:
                verdict += "*"
            money = (problem.fixed[i], knapsack.profit, problem.fixed[i] - knapsack.profit)
            cells = [problem.sites[i], self._taken(knapsack), load.replace(" ", TIE)]
            cells += [*(roughly(value, 2) for value in money), verdict]
            rows.append(Row(cells, "head" if is_open else ""))
        head = [
            "site",
            "takes",
            "load" if problem.capacitated else "",
            "fixed",
            "profit",
            "net",
            "y",
        ]
        parts: list[Part] = [Table(head, "llrrrrl", rows)]
        parts += left_out(len(problem.sites), "sites", _MOST_ROWS)
        if problem.a or problem.b:
            parts.append(Line("A profit is after the cost of congestion.", "dim"))
        if (shown.lower == shown.upper)[sites].any():
            parts.append(Line("* is fixed in this node.", "dim"))
        return parts

    def _taken(self, knapsack: _Knapsack) -> str:
        """The first few customers in a knapsack, each with its share unless that is all."""
        labels: list[str] = []
        for j, share in zip(knapsack.customers[:_MOST_TAKEN], knapsack.shares, strict=False):
            if len("".join(labels)) >= _MOST_NAMED_LETTERS:
                break
            label = self.problem.customers[j]
            if share < 1 - NEGLIGIBLE_VALUE:
                label = f"{roughly(share, 2)}{TIE}of{TIE}{label}"
            labels.append(label)
        listed = ", ".join(labels)
        if more := len(knapsack.customers) - len(labels):
            listed += f" +{more:,}"
        return listed or "nobody"

    def _sum(self, shown: PriceStep, net_costs: Sequence[float]) -> Line:
        """L(u) as the sum of the prices and of the open sites' net costs."""
        if len(net_costs) > _MOST_TERMS:
            net_costs = [sum(net_costs)]
        summands = [float(shown.taken.prices.sum()), *net_costs]
        words = "prices + nets"
        if self.family.master.constant:
            summands.append(self.family.master.constant)
            words += " + constant"
        numbers = roughly(summands[0], 2)
        for summand in summands[1:]:
            numbers += f" {'−' if summand < 0 else '+'}{TIE}{roughly(abs(summand), 2)}"
        total = roughly(shown.taken.value, 2)
        return Line(f"{self._value_of_l(shown)} {words} = {numbers} ={TIE}{total}", "optimistic")

    def _cuts(self, cuts: CutRows) -> list[Part]:
        listed = range(min(len(cuts), _MOST_CUTS))
        lines = [Line(f"▸ {self.algebra.row(cuts, k, _MOST_TERMS)}", "new") for k in listed]
        return [*lines, *left_out(len(cuts), "cuts", _MOST_CUTS)]

    def _link(self, shown: PriceStep) -> Line:
        """What the bound has to do with the cut."""
        cut = "these cuts alone" if self.family.fat else "this one cut"
        text = f"L(u) is the master's optimum under {cut}"
        if self.problem.p is not None:
            text += f", keeping only the row that opens {count(self.problem.p, 'site')}"
        elif len(self.problem.restricted):
            text += ", leaving out its covering rows"
        if not _value_is_exact(self.problem, shown):
            text += "; this plan may cost more"
        return Line(f"{text}.", "dim")
