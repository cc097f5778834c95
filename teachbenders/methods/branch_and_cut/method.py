"""Branch-and-cut as a `Method`: what ties its algorithm, narrator and saved state together."""

import math
from collections.abc import Generator, Sequence
from typing import Any, cast

import numpy as np

from teachbenders.core.context import Context, as_cut_family
from teachbenders.core.cut import Cut
from teachbenders.core.cut_rows import CutRows
from teachbenders.core.decomposition import Decomposition
from teachbenders.core.family import CutFamily
from teachbenders.core.option import Option
from teachbenders.core.options import START
from teachbenders.core.step import Step
from teachbenders.explain.explainer import Presentation
from teachbenders.explain.narrator import Narrator
from teachbenders.methods.branch_and_cut import saved
from teachbenders.methods.branch_and_cut.lagrangian_search import LagrangianSearch
from teachbenders.methods.branch_and_cut.narrator import TreeNarrator
from teachbenders.methods.branch_and_cut.search import BranchAndCut
from teachbenders.methods.branch_and_cut.steps import BranchAndCutState
from teachbenders.methods.master.held_cuts import HeldCuts
from teachbenders.methods.master.rows import master_program
from teachbenders.methods.method import BendersMethod
from teachbenders.model.arrays import Vector
from teachbenders.model.program import Program

_WIDE_GAP = 0.5  # relative: one that nobody would accept


class BranchAndCutMethod(BendersMethod[BranchAndCutState]):
    """`--method branch-and-cut`. The algorithm itself is in search.py."""

    saves_every_step = False  # a tree takes thousands of small steps

    def begin(self, context: Context, resumed: BranchAndCutState | None) -> BranchAndCutState:
        state = resumed or BranchAndCutState(sign=context.problem.sign)
        _first_plan(context, state)  # a faulty --start is refused now, not at the first step
        return state

    def steps(self, context: Context, state: BranchAndCutState) -> Generator[Step, None, None]:
        algorithm = LagrangianSearch if context.family.lagrangian else BranchAndCut
        search = algorithm(context.family, context.options, context.clock, state)
        yield from search.steps(_first_plan(context, state))

    def narrator(self, context: Context, presentation: Presentation) -> Narrator:
        return TreeNarrator(context, presentation)

    def advice(self, state: BranchAndCutState) -> list[str]:
        gap = (state.conservative - state.optimistic) / (abs(state.conservative) or 1)
        if not math.isfinite(gap):
            return []
        if gap > _WIDE_GAP:
            return ["The bounds are still far apart: resume with more time."]
        return [
            f"The plan in hand is within {gap:.2%} of the optimum: accept "
            "that with --gap, or resume with more time."
        ]

    def encode(self, state: BranchAndCutState) -> dict[str, Any]:
        return saved.encode_state(state)

    def log(self, state: BranchAndCutState) -> Sequence[tuple[CutRows, int]]:
        return list(state.held)

    def encode_entry(self, entry: tuple[CutRows, int], sign: float) -> dict[str, Any]:
        return saved.encode_row(*entry, sign)

    def decode(
        self, decomposition: Decomposition, common: dict[str, Any], data: Any, log: list[Any]
    ) -> BranchAndCutState:
        return saved.decode_state(as_cut_family(decomposition), common, data, log)

    def cuts(self, state: BranchAndCutState) -> list[Cut]:
        return [rows.cuts[k] for rows, k in state.held if rows.cuts]

    def feasibility_flags(self, state: BranchAndCutState, family: CutFamily) -> list[bool]:
        width = len(family.master.columns)  # the estimates come after these
        return [bool((rows.row(k).where < width).all()) for rows, k in state.held]

    def master_at(self, family: CutFamily, step: Step) -> tuple[Program, Vector | None]:
        """The LP of the current node, and the point of the newest cuts."""
        state = cast(BranchAndCutState, step.state)
        program = master_program(family, []).relaxed()
        size = len(program.cost)
        matrix = np.reshape(
            [rows.row(k).dense(size) for rows, k in state.held], (len(state.held), size)
        )
        sides = np.array([rows.constants[k] for rows, k in state.held])
        program = program.with_rows(matrix, sides, sides + np.inf)
        if state.tree.diving:
            node = state.tree.diving[-1]
            program.lower[: len(node.lower)] = node.lower
            program.upper[: len(node.upper)] = node.upper
        latest_point = None if state.latest is None else state.latest.point
        return program, latest_point

    def starting_over(
        self, old: BranchAndCutState, family: CutFamily, cuts: list[Cut] | None, plan: Vector | None
    ) -> tuple[BranchAndCutState, dict[Option[Any], Any]]:
        columns = family.master.columns
        held = old.held
        if cuts is not None:
            held = HeldCuts().plus(CutRows.of_cuts(np.zeros(len(columns)), cuts))
        start = None if plan is None else dict(zip(columns, plan.tolist(), strict=True))
        return BranchAndCutState(sign=old.sign, held=held, cut_count=len(held)), {START: start}


def _first_plan(context: Context, state: BranchAndCutState) -> Vector | None:
    """The plan that --start gives. A search that has begun has tried it already."""
    return None if state.iteration else context.starting_point()


METHOD = BranchAndCutMethod()
