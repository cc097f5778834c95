"""The duals, or the ray, that a sheet of version 2 asks for. They are marked by their conditions.

A small linear subproblem has a dual for each row (course/judging/judge_duals.py), and facility
location that is given as tables has a price for each customer (judge_prices.py). Any other problem
is not asked. Two habits of textbooks are allowed for:

1. Some books turn every row to ≥, so that no inequality has a negative multiplier.
2. In location and transport models, each column is in one row that links it to the master, such as
   x ≤ M y. Once the other rows have their duals u, the best dual of that row is the one nearest to
   0 that is feasible. For UFL that is the familiar  v_ij = −max(0, u_j − c_ij).  So these duals may
   be left out, all together.

With one site open, any high enough prices are optimal: the rest of the duals make up for them. So
prices alone, if they are no extreme point of the dual, show no work until a cut is made from them.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, permutations

import numpy as np

from teachbenders.core.cut import Cut, Evaluation, Weights
from teachbenders.course.homework.sheet import written_values
from teachbenders.course.judging.asking.facility import FacilityTutor
from teachbenders.course.judging.judge_duals import LinearSubproblem, judge_duals
from teachbenders.course.judging.judge_prices import cut_at_prices, judge_prices
from teachbenders.course.judging.read_duals import dual_groups, typed_duals
from teachbenders.course.judging.verdict import Verdict, leeway
from teachbenders.explain.algebra import Algebra
from teachbenders.kinds.facility.cuts.base import FacilityCuts
from teachbenders.kinds.general.cuts.per_block import GeneralCuts
from teachbenders.kinds.general.dual import BlockDual
from teachbenders.kinds.general.dual_solutions import SubproblemDual
from teachbenders.model.arrays import Mask, Vector
from teachbenders.model.errors import InputError

# Duals are asked of a subproblem with at most this many rows, and columns.
_MOST_ROWS = 40
_MOST_COLUMNS = 60
# Duals under several letters are tried in this many orders: all that three letters have.
_MOST_ORDERS = 15
_OTHER_SIGNS = "Right, with no inequality's multiplier negative, as in some books."


@dataclass(frozen=True, eq=False)
class TypedDuals:
    """The verdict on a student's duals, and the cut that they give even if they are wrong."""

    verdict: Verdict
    cut: Cut
    needs_cut: bool = False  # whether they are right only with that cut to show the rest


class DualsQuestion(ABC):
    """The line 'duals:' of one problem's sheets."""

    example: str  # of how they may be typed
    guide: list[str]  # what a blank sheet says of it

    @abstractmethod
    def answer(self, evaluation: Evaluation) -> str:
        """The solver's duals or ray, as they may be typed. Empty if none are asked for here."""

    @abstractmethod
    def judge(self, text: str, evaluation: Evaluation) -> TypedDuals:
        """Raises InputError if the text cannot be read."""


def duals_question(algebra: Algebra) -> DualsQuestion | None:
    """None if the problem's duals cannot be found by hand."""
    family = algebra.family
    if isinstance(family, FacilityCuts) and FacilityTutor(family, algebra).solvable:
        return _Prices(family)
    if isinstance(family, GeneralCuts) and family.model.is_linear:
        rows, columns = family.split.subproblem_shape
        if 0 < rows <= _MOST_ROWS and columns <= _MOST_COLUMNS:
            return _RowDuals(family)
    return None


class _Prices(DualsQuestion):
    def __init__(self, family: FacilityCuts) -> None:
        self.family = family
        self.customers = family.problem.customers
        self.example = f"{self.customers[0]}=4"
        self.guide = [f"each customer's price, the dual of its demand row, like {self.example}"]

    def answer(self, evaluation: Evaluation) -> str:
        if evaluation.verdict != "feasible":
            return ""
        return (
            written_values(self.customers, evaluation.duals.dense(len(self.customers))) or "all 0"
        )

    def judge(self, text: str, evaluation: Evaluation) -> TypedDuals:
        problem = self.family.problem
        try:
            prices = typed_duals(text, self.customers)
        except InputError as error:
            try:
                prices = typed_duals(text, problem.demand_rows())
            except InputError:
                raise error from None
        trial = evaluation.trial
        verdict = judge_prices(prices, problem, trial, self.family.shares(trial))
        # Without capacities, each price of an extreme point is one of that customer's costs.
        is_a_cost = (np.abs(problem.cost - prices) <= leeway(prices)).any(axis=0)
        needs_cut = not problem.capacitated and not is_a_cost.all()
        return TypedDuals(verdict, cut_at_prices(problem, prices), needs_cut)


class _RowDuals(DualsQuestion):
    def __init__(self, family: GeneralCuts) -> None:
        self.family = family
        self.subproblem = subproblem = LinearSubproblem.of(family)
        self.model_rows = len(family.model.rows)
        self.names = subproblem.row_names
        self.implied = _implied_rows(subproblem)  # a mask, by habit 2
        self.needed = [name for name, out in zip(self.names, self.implied, strict=True) if not out]
        self.example = f"{self.needed[0]}=4"
        self.guide = [
            f"the subproblem's duals, or a ray if it is infeasible, like {self.example};",
            "rows left out are 0. A dual is the change in value per unit of right side.",
        ]
        if self.implied.any():
            self.guide.append("Those of the rows that have no master column are enough.")

    def answer(self, evaluation: Evaluation) -> str:
        found = evaluation.duals
        if evaluation.verdict == "infeasible" and not len(found.where):
            return ""  # a column's bounds cross, whatever the rows say
        duals = self.subproblem.sign * found.dense(self.model_rows)[self.subproblem.rows]
        return written_values(self.names, duals) or "all 0"

    def judge(self, text: str, evaluation: Evaluation) -> TypedDuals:
        subproblem = self.subproblem
        is_ray = evaluation.verdict == "infeasible"
        candidates = [signed for typed in self._meanings(text) for signed in self._signed(typed)]
        judged = []
        for duals, comment in candidates:
            is_part = bool(self.implied.any() and not duals[self.implied].any())
            if is_part:
                duals = self._completed(duals, is_ray)
            verdict = judge_duals(duals, subproblem, evaluation)
            cut = subproblem.cut_from(subproblem.sign * duals, None if is_ray else 0)
            if verdict.right:
                needs_cut = is_part and not is_ray and not self._is_extreme(duals)
                return TypedDuals(Verdict(True, comment), cut, needs_cut)
            judged.append(TypedDuals(verdict, cut))
        return judged[0]

    @cached_property
    def _block_duals(self) -> list[BlockDual]:
        return list(SubproblemDual(self.family.split, self.family.fat).blocks.values())

    def _is_extreme(self, typed: Vector) -> bool:
        """Whether these feasible duals are an extreme point, as far as the dual has any."""
        duals = Weights(self.subproblem.rows, self.subproblem.sign * typed).dense(self.model_rows)
        for dual in self._block_duals:
            values = dual.values_from(duals[dual.block.rows], is_ray=False)
            if not dual.has_line and not dual.is_extreme(values, is_ray=False):
                return False
        return True

    def _meanings(self, text: str) -> list[Vector]:
        """A number for every row, from all of them or those that are needed.

        There may be several meanings if the text has a letter for each sort of row, in any order.
        """
        is_by_row = any(name in text for name in self.names)
        groups = [] if is_by_row else dual_groups(text)
        orders = (order for k in range(len(groups), 0, -1) for order in permutations(groups, k))
        lists = [np.concatenate(order) for order in islice(orders, _MOST_ORDERS)]
        if whole := [duals for duals in lists if len(duals) == len(self.names)]:
            return whole
        needed = [duals for duals in lists if len(duals) == len(self.needed)]
        if not needed:
            try:
                needed = [typed_duals(text, self.needed)]
            except InputError:
                return [typed_duals(text, self.names)]
        positions = np.flatnonzero(~self.implied)
        return [Weights(positions, duals).dense(len(self.names)) for duals in needed]

    def _signed(self, typed: Vector) -> list[tuple[Vector, str]]:
        """The duals as they are typed, and by habit 1 if that can apply. Each has its comment."""
        program = self.subproblem.program
        inequality = program.row_lower != program.row_upper
        is_upper = np.isinf(program.row_lower)
        negative_here = inequality & (is_upper if self.subproblem.sign > 0 else ~is_upper)
        if (typed[inequality] >= 0).all() and typed[negative_here].any():
            return [(typed, ""), (np.where(negative_here, -typed, typed), _OTHER_SIGNS)]
        return [(typed, "")]

    def _completed(self, typed: Vector, is_ray: bool) -> Vector:
        """Habit 2: these duals, with the best one for each linking row. In the user's sense."""
        subproblem = self.subproblem
        duals = subproblem.sign * typed
        reduced_costs = subproblem.reduced_costs(duals, is_ray)
        for i in np.flatnonzero(self.implied):
            columns = np.flatnonzero(subproblem.recourse[i])
            entries = subproblem.recourse[i, columns]
            shortfalls = np.minimum(reduced_costs[columns], 0.0) / entries
            duals[i] = shortfalls[np.abs(shortfalls).argmax()]
        return np.asarray(subproblem.sign * duals)


def _implied_rows(subproblem: LinearSubproblem) -> Mask:
    """The rows with a master column, if habit 2 applies to the subproblem. Otherwise no row."""
    program = subproblem.program
    linking = subproblem.linking.any(axis=1)
    entries = subproblem.recourse[linking]
    limits_from_above = np.isinf(program.row_lower[linking]) & (entries >= 0).all(axis=1)
    limits_from_above |= np.isinf(program.row_upper[linking]) & (entries <= 0).all(axis=1)
    applies = (
        limits_from_above.all()
        and entries.any(axis=1).all()
        and (np.count_nonzero(entries, axis=0) <= 1).all()
        and subproblem.recourse[~linking].any(axis=0).all()
        and (program.lower == 0).all()
    )
    return np.asarray(linking & applies)
