"""Branch-and-price: branch-and-bound in which column generation bounds each node.

Benders adds rows to a master; this adds columns. A column is a real solution of one block, so
nothing here needs a block to be convex. In each node, column generation repeats two moves:

    1. Solve the restricted master (restricted_master.py), an LP over the columns found so far.
       Let z be its value. Its duals are the prices.
    2. Price each block k (pricing.py): look for its column of least reduced cost r_k at those
       prices. If r_k < 0, that column could lower z, so it joins the master.

z is no bound on the node while columns are missing. But each block's weights add up to 1, so no
plan in the node costs less than the Lagrangian bound

    z + Σ_k r_k

and that still holds with a lower bound in place of each r_k, so pricing may be stopped early. When
no block has a better column and the master's mix is no single plan, the node is split
(branching.py). Incumbents come from whole mixes, and from solving the master with whole weights.

Sources: Barnhart, Johnson, Nemhauser, Savelsbergh and Vance, "Branch-and-Price: Column Generation
for Solving Huge Integer Programs", 1998. This form follows Allman and Zhang, "Branch-and-Price for
a Class of Nonconvex Mixed-Integer Nonlinear Programs", 2021.
"""

import math
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

from teachbenders.core.options import Options
from teachbenders.core.step import Step, cycle_limit
from teachbenders.methods.branch_and_price.branching import choose_branch
from teachbenders.methods.branch_and_price.column import Column, PricingAnswer, PricingTask
from teachbenders.methods.branch_and_price.cost_sizes import typical_cost
from teachbenders.methods.branch_and_price.restricted_master import Mix, RestrictedMaster
from teachbenders.methods.branch_and_price.steps import (
    BlocksPriced,
    ColumnState,
    DesignsShared,
    PricedBlock,
    RestrictedSolved,
)
from teachbenders.methods.branch_and_price.workers import price_all
from teachbenders.methods.tree.nodes import Dives, Fate
from teachbenders.methods.tree.search import CycleLimit, TreeSearch
from teachbenders.methods.tree.steps import Finder, IncumbentFound
from teachbenders.model.arrays import Vector
from teachbenders.model.block_units import cost_unit
from teachbenders.model.blocks import BlockProblem
from teachbenders.model.outliers import worst_number
from teachbenders.model.tolerances import (
    COLUMN_COST_ROUNDING,
    EMPTY_NODE_SHORTFALL,
    NEW_COLUMN_REDUCED_COST,
)
from teachbenders.solvers.clock import Clock, OutOfTime

STALLED = (
    "Stalled: no block has a better column, yet the bounds differ by rounding. "
    "Allow a larger --gap."
)
# Pricing does not work harder once a node's bound is within this share of the allowed gap from the
# master's value.
_NODE_GAP_SHARE = 0.5
# The share of the allowed gap that the blocks together may leave unclaimed, by passing over columns
# whose reduced cost is only just negative.
_PRICING_GAP_SHARE = 0.25
_DIVES = Dives(most_nodes=1, most_going_down=2)  # so the node of best bound is nearly always next


class BranchAndPrice(TreeSearch):
    """The algorithm. It goes on from `state`, and prices the blocks on `executor` if it has one."""

    def __init__(
        self,
        problem: BlockProblem,
        options: Options,
        clock: Clock,
        state: ColumnState,
        executor: Executor | None,
    ) -> None:
        # No LP is kept warm here, so diving gains nothing: go back to the best bound soon.
        super().__init__(problem.master.program, options, clock, state, _DIVES)
        self.problem = problem
        self.executor = executor
        self.master = RestrictedMaster(problem, typical_cost(problem))
        self.pool = state  # only the fields that a `ColumnState` adds are kept up to date
        self.unit = cost_unit(self.master.typical_cost)  # what "small" is measured against
        self.facts: tuple[Any, ...] = ()  # what the pricing problems have learned
        self._columns_at_last_heuristic = 0

    def state(self) -> ColumnState:
        """The tree, with the columns, the latest mix and the latest round of pricing."""
        return replace(self.pool, **self.shared_fields())

    def steps(self) -> Iterator[Step]:
        """Every step of the search, up to a `Finished`. It is Allman and Zhang's Algorithm 2."""
        yield self.first_step()
        reason = f"{STALLED} {worst_number(self.problem.linear_part())}".strip()
        try:
            while self.nodes:
                self.nodes.select_node()
                yield from self._process_node()
        except CycleLimit:
            reason = cycle_limit(self.options)
        yield self.last_step(reason)

    def _process_node(self) -> Iterator[Step]:
        """Bound the current node, look for an incumbent, and then split the node or close it."""
        mix = yield from self._generate_columns()
        if mix and self.promising:
            yield from self._restricted_master_heuristic()
        branch = self._choose_branch(mix) if mix and self.promising else None
        if branch:
            yield self.branch(*branch)
        else:
            yield self.close(self._fate(mix))

    def _generate_columns(self) -> Generator[Step, None, Mix | None]:
        """Column generation, their Algorithm 1. Returns the last mix, if it meets the rows.

        Pricing starts cheap, and works harder at the same prices only when it finds nothing.
        """
        mix = None
        effort = 0
        while self.promising:
            if effort == 0:
                mix = yield from self._solve_master()
            assert mix is not None
            added, finished = yield from self._price_blocks(mix, effort)
            if added:
                effort = 0
                continue
            if finished or self._bound_is_near(mix):
                break
            effort += 1
            if effort == 1 and mix.feasible:  # a good incumbent may spare the harder pricing
                yield from self._restricted_master_heuristic()
        return mix if mix and mix.feasible else None

    def _bound_is_near(self, mix: Mix) -> bool:
        """Whether the node's bound is so near to the master's value that harder pricing is moot."""
        if not mix.feasible:
            return False
        node_gap = mix.value - self.nodes.current.bound
        return node_gap <= self.options.allowed_gap(mix.value) * _NODE_GAP_SHARE

    def _solve_master(self) -> Generator[Step, None, Mix]:
        """Solve the node's restricted master. A mix that is one real plan may be an incumbent."""
        self.check_cycle_limit()
        node = self.nodes.current
        mix = self.master.solve(self.pool.columns, node.lower, node.upper, self.clock)
        self.begin_iteration()
        self.pool = replace(self.pool, mix=mix)
        yield RestrictedSolved(self.state(), node, mix)
        if mix.feasible and not self._choose_branch(mix):
            yield from self._try_incumbent(self.master.as_plan(mix), "lp")
        return mix

    def _price_blocks(self, mix: Mix, effort: int) -> Generator[Step, None, tuple[int, bool]]:
        """One round of pricing at the mix's duals, which may raise the node's bound.

        Returns how many new columns were found, and whether every block was priced to the end.
        """
        node = self.nodes.current
        least_gain = self._least_gain(mix)
        tasks = []
        convexity_duals = []  # a column's reduced cost is its value in the task less this dual
        for block, places in enumerate(self.problem.places):
            charges, dual = self.master.charges(block, mix)
            task = self._task(block, node.lower[places], node.upper[places], charges)
            weight = 1.0 if mix.feasible else 0.0
            tasks.append(replace(task, weight=weight, limit=dual - least_gain, effort=effort))
            convexity_duals.append(dual)
        answers = self._solve_tasks(tasks)

        priced = []
        for task, answer, dual in zip(tasks, answers, convexity_duals, strict=True):
            reduced_cost = task.value(answer.column) - dual if answer.column else 0.0
            priced.append(PricedBlock(answer.column, reduced_cost, answer.bound - dual))
        block_bounds = [answer.bound for answer in answers]
        bound = self.master.lagrangian_bound(mix, node.lower, node.upper, block_bounds)
        if mix.feasible:
            self.nodes.raise_bound(bound)
        elif bound > EMPTY_NODE_SHORTFALL:  # in phase one, it bounds by how much rows are missed
            self.nodes.raise_bound(math.inf)

        found = [
            answer.column for answer in answers if answer.column and self._is_new(answer.column)
        ]
        self.pool = replace(self.pool, priced_blocks=tuple(priced))
        if not self.problem.shared:
            self._add_columns(found)
        yield BlocksPriced(self.state(), mix, bound, effort, len(found))
        if self.problem.shared and found:
            yield from self._share_designs(found)
        return len(found), all(answer.finished for answer in answers)

    def _least_gain(self, mix: Mix) -> float:
        """How far below 0 a column's reduced cost must be for pricing to report it."""
        if not mix.feasible:
            return NEW_COLUMN_REDUCED_COST
        unclaimed = self.options.allowed_gap(mix.value) * _PRICING_GAP_SHARE
        return unclaimed / len(self.problem.blocks) + NEW_COLUMN_REDUCED_COST * self.unit

    def _share_designs(self, found: list[Column]) -> Iterator[Step]:
        """Try each new design in every scenario, as it is of use only if all can work with it.

        If they can, each scenario gains a column. If not, the design is excluded from pricing.
        """
        designs = list({column.values.tobytes(): column.values for column in found}.values())
        scenarios = len(self.problem.blocks)
        tasks = [
            replace(self._task(k, lower=design, upper=design, charges=0 * design), excluded=())
            for design in designs
            for k in range(scenarios)
        ]
        answers = self._solve_tasks(tasks)
        kept = []
        refused = []
        for n, design in enumerate(designs):
            columns = [answer.column for answer in answers[n * scenarios : (n + 1) * scenarios]]
            if None in columns:
                refused.append((design, columns.index(None)))
            else:
                kept.append(design)
                offered = [*filter(None, columns), *found]
                self._add_columns([column for column in offered if (column.values == design).all()])
        excluded = (*self.pool.excluded, *(design for design, _ in refused))
        self.pool = replace(self.pool, excluded=excluded)
        yield DesignsShared(self.state(), tuple(kept), tuple(refused))
        if kept:
            yield from self._restricted_master_heuristic()

    def _task(self, block: int, lower: Vector, upper: Vector, charges: Vector) -> PricingTask:
        """A block's pricing problem, to be solved to the end."""
        return PricingTask(
            block,
            self.problem.blocks[block],
            lower,
            upper,
            charges,
            seconds=self.clock.remaining,
            excluded=self.pool.excluded,
            monotone=self.problem.monotone,
            facts=self.facts,
            typical_cost=self.master.typical_cost,
        )

    def _solve_tasks(self, tasks: Sequence[PricingTask]) -> list[PricingAnswer]:
        """An answer for each task. Raises OutOfTime if the clock has cut any of them short."""
        answers = price_all(tasks, self.executor, self.clock)
        self.clock.check()  # an answer that time cut short may not be read as a proof
        for task, answer in zip(tasks, answers, strict=True):
            if task.effort is None and not answer.finished:
                raise OutOfTime
        self.facts += tuple(fact for answer in answers for fact in answer.facts)
        return answers

    def _is_new(self, column: Column) -> bool:
        """Whether it is cheaper than any known column of its block with the same linking values."""
        return all(
            column.cost < known.cost - self._cost_rounding(known.cost)
            for known in self.pool.columns
            if known.block == column.block and (known.values == column.values).all()
        )

    def _cost_rounding(self, cost: float) -> float:
        return COLUMN_COST_ROUNDING * (self.unit + abs(cost))

    def _add_columns(self, columns: Sequence[Column]) -> None:
        for column in columns:
            if self._is_new(column):
                self.pool = replace(self.pool, columns=self.pool.columns.plus(column))

    def _restricted_master_heuristic(self) -> Iterator[Step]:
        """Solve the master with whole weights, unless it has no more columns than last time."""
        columns = self.pool.columns
        if len(columns) > self._columns_at_last_heuristic:
            self._columns_at_last_heuristic = len(columns)
            yield from self._try_incumbent(self.master.solve_whole(columns, self.clock), "columns")

    def _try_incumbent(self, plan: Mix | None, finder: Finder) -> Iterator[Step]:
        """Make the plan the incumbent if it is better."""
        previous = self.conservative
        if plan and plan.value < previous - self._cost_rounding(plan.value):
            self.conservative = plan.value
            self.incumbent = plan.point
            self.pool = replace(self.pool, chosen=plan.heaviest)
            yield IncumbentFound(self.state(), finder, previous)

    def _choose_branch(self, mix: Mix) -> tuple[int, Vector] | None:
        return choose_branch(self.master, self.nodes.current, mix)

    def _fate(self, mix: Mix | None) -> Fate:
        """Why the current node, whose last mix this is, needs no children."""
        bound = self.nodes.current.bound
        if bound == math.inf:
            return "infeasible"
        if mix is None:
            return "bound"
        mix_is_optimal = mix.value - bound <= self.options.allowed_gap(bound)
        if mix_is_optimal and not self._choose_branch(mix):
            return "whole"
        return "bound"
