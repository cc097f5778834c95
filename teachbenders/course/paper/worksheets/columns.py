"""Questions on branch-and-price: reduced costs, the Lagrangian bound, and a mix of columns."""

from collections.abc import Iterator, Sequence

import numpy as np

from teachbenders.core.step import Step
from teachbenders.course.judging.verdict import as_shown
from teachbenders.course.paper.worksheets.prices import rounded
from teachbenders.course.paper.worksheets.question import Question, add_questions
from teachbenders.explain.document import Row, Table
from teachbenders.explain.numbers import amount, figure, point
from teachbenders.methods.branch_and_price.column import Column
from teachbenders.methods.branch_and_price.narrator import ColumnNarrator
from teachbenders.methods.branch_and_price.restricted_master import Mix, RestrictedMaster
from teachbenders.methods.branch_and_price.steps import BlocksPriced, RestrictedSolved
from teachbenders.model.arrays import Vector
from teachbenders.model.tolerances import SHOWN_WEIGHT

_MOST_ROWS = 12  # of a table that a student adds up
_LEAST_GAIN = 0.001  # a reduced cost below this share of the cost is lost in the printed figures


def column_questions(narrator: ColumnNarrator, steps: Sequence[Step]) -> list[Question]:
    """One question of each sort, as far as the run has the steps for it."""
    rounds = [step for step in steps if isinstance(step, BlocksPriced) and step.mix.feasible]
    mixes = [step.mix for step in steps if isinstance(step, RestrictedSolved) and step.mix.feasible]
    chosen: list[Question] = []
    add_questions(chosen, _reduced_cost_questions(narrator, rounds))
    add_questions(chosen, _bound_questions(narrator, rounds))
    add_questions(chosen, _mix_questions(narrator, mixes))
    return chosen


def _entries(master: RestrictedMaster, column: Column) -> Vector:
    """The column's entry in each row of the restricted master. The convexity rows come last."""
    in_own_block = np.arange(len(master.problem.blocks)) == column.block
    return np.concatenate([master.entries[column.block] @ column.values, in_own_block])


def _reduced_cost_questions(
    narrator: ColumnNarrator, rounds: Sequence[BlocksPriced]
) -> Iterator[Question]:
    """A new column's reduced cost. Later rounds come first, as more of their prices are not 0."""
    master = RestrictedMaster(narrator.problem)
    for step in reversed(rounds):
        prices = np.array([as_shown(price) for price in step.mix.prices])
        for column in [priced.column for priced in step.state.priced_blocks if priced.column]:
            entries = _entries(master, column)
            used = np.flatnonzero(entries)
            if len(used) > _MOST_ROWS:
                continue
            cost = as_shown(column.cost + float(master.costs[column.block] @ column.values))
            reduced = cost - float(prices @ entries)
            rows = [Row([master.names[i], figure(entries[i]), figure(prices[i])]) for i in used]
            if abs(reduced) < _LEAST_GAIN * abs(cost):
                continue
            verdict = "yes, as that is below 0" if reduced < 0 else "no, as that is not below 0"
            yield Question(
                f"Block {narrator.problem.blocks[column.block].name} offers a column that costs "
                f"{amount(cost)}. It has these entries in the restricted master's rows. What is "
                "its reduced cost, and should it join the master?",
                [Table(["row", "entry", "price"], "lrr", rows)],
                {"reduced cost": amount(reduced), "should it join": verdict},
                asks=[reduced, f"pricing in iteration {step.iteration}"],
                working_lines=2,
            )


def _bound_questions(
    narrator: ColumnNarrator, rounds: Sequence[BlocksPriced]
) -> Iterator[Question]:
    """The Lagrangian bound: the master's value, plus each block's least reduced cost."""
    blocks = narrator.problem.blocks
    for step in rounds:
        least = np.array([priced.bound for priced in step.state.priced_blocks])
        if len(blocks) > _MOST_ROWS or not np.isfinite(least).all():
            continue
        value = as_shown(step.mix.value)
        # Rounded together with the value, a limit that is only a solver's noise becomes 0.
        least = rounded(np.append(np.minimum(least, 0.0), value))[:-1]
        bound = value + float(least.sum())
        rows = [Row([block.name, figure(gain)]) for block, gain in zip(blocks, least, strict=True)]
        yield Question(
            f"In another round, the restricted master's value is {amount(value)}, and pricing "
            "proves these limits. What is the least that any plan in this node can cost?",
            [Table(["block", "no reduced cost is below"], "lr", rows)],
            {"bound": amount(bound)},
            asks=[bound, f"pricing in iteration {step.iteration}"],
            states=[value, *least],
            working_lines=1,
        )


def _mix_questions(narrator: ColumnNarrator, mixes: Sequence[Mix]) -> Iterator[Question]:
    """What do one block's variables come to, where the master mixes several of its columns?"""
    for mix in reversed(mixes):
        for k, block in enumerate(narrator.problem.blocks):
            used = [
                (column, as_shown(weight))
                for column, weight in zip(mix.columns, mix.weights, strict=True)
                if column.block == k and weight >= SHOWN_WEIGHT
            ]
            names = list(block.linking)
            if not 1 < len(used) <= _MOST_ROWS or len(names) > _MOST_ROWS:
                continue
            values = np.sum([weight * column.values for column, weight in used], axis=0)
            fractional = np.abs(values - np.round(values)) >= SHOWN_WEIGHT
            if not fractional.any():
                continue
            rows = [Row([figure(weight), *map(figure, column.values)]) for column, weight in used]
            yield Question(
                f"The restricted master mixes these columns of block {block.name}. What value "
                "does that give each variable, and which of them could be branched on?",
                [Table(["weight", *names], "r" * (len(names) + 1), rows)],
                {
                    "values": point(values, names, len(names)),
                    "branch on": " or ".join(names[j] for j in np.flatnonzero(fractional)),
                },
                working_lines=2,
            )
