"""Judges typed duals, or a ray, of a linear subproblem, by their conditions. They are not unique.

As a minimisation, with the master's columns x fixed at the trial point, the subproblem is

    min d·y   subject to   lower − T x ≤ W y ≤ upper − T x,   l ≤ y ≤ u

Duals π, one for each row, are optimal if they meet three conditions:

1. Signs. A positive π_i prices a lower limit and a negative one an upper limit, so the row must
   have that limit.
2. Dual feasibility. Likewise, each reduced cost in  s = d − W'π  must have a bound to price. For a
   column that is only ≥ 0, that is the dual's familiar row, W'π ≤ d.
3. Strong duality. The dual objective, the sum of each π_i and s_j times the limit that it prices,
   equals the subproblem's value. That is so exactly when every such limit is met by an optimal y
   (complementary slackness). This form is the one tested, as it names the row or column at fault.

A ray proves the subproblem infeasible (Farkas's lemma). It meets conditions 1 and 2 with d = 0, and

4. its dual objective is positive. So any positive multiple of a ray is a ray.

A typed dual may be rounded (verdict.py), and a reduced cost may be off by as much as that could
move it. What is typed, and what is said, is in the user's own sense: a maximisation's duals are
those above, negated.
"""

from dataclasses import dataclass

import numpy as np

from teachbenders.core.cut import Cut, Evaluation
from teachbenders.course.judging.verdict import Verdict, dual_leeway
from teachbenders.explain.numbers import amount, figure
from teachbenders.kinds.general.cuts.per_block import GeneralCuts
from teachbenders.model.arrays import Indices, Matrix, Vector
from teachbenders.model.program import Program
from teachbenders.model.tolerances import ANSWER_SOLVER_NOISE
from teachbenders.solvers.duality import binding_side


@dataclass(frozen=True, eq=False)
class LinearSubproblem:
    """The linear rows and costs of a small subproblem, as a minimisation, in the model's order."""

    sign: float  # −1 if the user maximises
    rows: Indices  # in the whole model
    columns: Indices
    row_names: tuple[str, ...]
    column_names: tuple[str, ...]
    program: Program  # d, W and the limits, with x at 0
    recourse: Matrix  # W
    linking: Matrix  # T

    @staticmethod
    def of(family: GeneralCuts, blocks: slice = slice(None)) -> "LinearSubproblem":
        """The family's whole subproblem, or these of its blocks."""
        model = family.model
        chosen = family.split.blocks[blocks]
        nothing = np.zeros(0, dtype=np.intp)
        rows = np.sort(np.concatenate([nothing, *(block.rows for block in chosen)]))
        columns = np.sort(np.concatenate([nothing, *(block.columns for block in chosen)]))
        program = model.program().part(rows, columns)
        return LinearSubproblem(
            sign=model.sign,
            rows=rows,
            columns=columns,
            row_names=tuple(model.rows[i] for i in rows),
            column_names=tuple(model.columns[j] for j in columns),
            program=program,
            recourse=program.matrix.toarray(),
            linking=model.matrix[rows][:, family.split.columns].toarray(),
        )

    def reduced_costs(self, duals: Vector, is_ray: bool) -> Vector:
        """d − W'π, with 0 for any that the rounding of the duals could account for."""
        cost = np.zeros(len(self.columns)) if is_ray else self.program.cost
        reduced = cost - duals @ self.recourse
        rounding = dual_leeway(duals) @ np.abs(self.recourse) + ANSWER_SOLVER_NOISE * np.abs(cost)
        return np.where(np.abs(reduced) <= rounding, 0.0, reduced)

    def cut_from(self, duals: Vector, estimate: int | None) -> Cut:
        """The dual objective as a function of x. With no `estimate`, the duals are a ray.

        Infeasible duals give the cut that a student would make of them, with each limit there is.
        """
        program = self.program
        reduced = self.reduced_costs(duals, estimate is None)
        sides = binding_side(duals, program.row_lower, program.row_upper)
        other_sides = binding_side(-duals, program.row_lower, program.row_upper)
        sides = np.nan_to_num(np.where(np.isinf(sides), other_sides, sides), posinf=0, neginf=0)
        bounds = np.nan_to_num(
            binding_side(reduced, program.lower, program.upper), posinf=0, neginf=0
        )
        return Cut(estimate, float(duals @ sides + reduced @ bounds), -duals @ self.linking + 0.0)


def judge_duals(typed: Vector, subproblem: LinearSubproblem, evaluation: Evaluation) -> Verdict:
    """Judge a dual for each row, in the user's sense; or a ray, if the subproblem is infeasible.

    `evaluation` is the subproblem's own answer at the trial point.
    """
    duals = subproblem.sign * typed
    fault = _fault(duals, subproblem, evaluation)
    if fault is None:
        return Verdict(True)
    if _fault(-duals, subproblem, evaluation) is None:
        return Verdict(False, f"Every sign is flipped. {fault.comment}")
    return fault


def _fault(duals: Vector, subproblem: LinearSubproblem, evaluation: Evaluation) -> Verdict | None:
    """The first condition that fails, or None."""
    is_ray = evaluation.verdict == "infeasible"
    comment = _wrong_sign(duals, subproblem, is_ray) or _broken_column(duals, subproblem, is_ray)
    if comment:
        return Verdict(False, comment)
    if is_ray:
        return _no_contradiction(duals, subproblem, evaluation.trial)
    return _not_optimal(duals, subproblem, evaluation)


def _wrong_sign(duals: Vector, subproblem: LinearSubproblem, is_ray: bool) -> str:
    """Condition 1."""
    program = subproblem.program
    wrong = np.flatnonzero(np.isinf(binding_side(duals, program.row_lower, program.row_upper)))
    if not len(wrong):
        return ""
    i = wrong[0]
    name = subproblem.row_names[i]
    what = "weight" if is_ray else "dual"
    if np.isinf(program.row_lower[i]) and np.isinf(program.row_upper[i]):
        return f"Row {name} has no limit, so its {what} is 0."
    relation = "≤" if duals[i] > 0 else "≥"
    needed = "≤" if subproblem.sign * duals[i] > 0 else "≥"
    sense = "minimisation" if subproblem.sign > 0 else "maximisation"
    return f"The sign fails for {name}: in a {sense}, a {relation} row has a {what} {needed} 0."


def _broken_column(duals: Vector, subproblem: LinearSubproblem, is_ray: bool) -> str:
    """Condition 2."""
    program = subproblem.program
    sign = subproblem.sign
    reduced = subproblem.reduced_costs(duals, is_ray)
    broken = np.flatnonzero(np.isinf(binding_side(reduced, program.lower, program.upper)))
    if not len(broken):
        return ""
    j = broken[0]
    if np.isinf(program.lower[j]) and np.isinf(program.upper[j]):
        relation = "exactly"
    elif sign * reduced[j] < 0:
        relation = "at most"
    else:
        relation = "at least"
    name = subproblem.column_names[j]
    total = figure(sign * float(duals @ subproblem.recourse[:, j]))
    if is_ray:
        return (
            f"Farkas's condition fails for {name}: in the weighted sum of the rows its coefficient "
            f"is {total}, and must be {relation} 0."
        )
    return (
        f"Dual feasibility fails for {name}: its entries times the duals add up to {total}, and "
        f"must be {relation} {figure(sign * program.cost[j])}, as in the objective."
    )


def _not_optimal(
    duals: Vector, subproblem: LinearSubproblem, evaluation: Evaluation
) -> Verdict | None:
    """Condition 3, for duals that meet the first two."""
    program = subproblem.program
    trial = evaluation.trial
    solution = evaluation.solution.dense(subproblem.columns.max(initial=-1) + 1)[subproblem.columns]
    activity = subproblem.recourse @ solution + subproblem.linking @ trial
    gross = np.abs(subproblem.recourse) @ np.abs(solution) + np.abs(subproblem.linking * trial).sum(
        1
    )
    sides = binding_side(duals, program.row_lower, program.row_upper)
    reduced = subproblem.reduced_costs(duals, is_ray=False)
    bounds = binding_side(reduced, program.lower, program.upper)

    # Each row and column adds its multiplier times its slack to the duality gap.
    multipliers = np.concatenate([duals, reduced])
    slacks = np.concatenate([activity - sides, solution - bounds])
    noise = ANSWER_SOLVER_NOISE * np.concatenate([gross, np.abs(solution)])
    gaps = np.where(np.abs(slacks) > noise, np.abs(multipliers * slacks), 0.0)
    if gaps.sum() <= ANSWER_SOLVER_NOISE * float(np.abs(program.cost) @ np.abs(solution)):
        return None

    k = int(gaps.argmax())
    if k < len(duals):
        cause = f"Row {subproblem.row_names[k]} is not at the limit that its dual prices."
        if np.isinf(program.row_lower[k]) or np.isinf(program.row_upper[k]):
            cause = f"Row {subproblem.row_names[k]} has slack, so its dual must be 0."
    else:
        j = k - len(duals)
        name = subproblem.column_names[j]
        cause = (
            f"{name} is off its bound of {figure(bounds[j])}, so its reduced cost cannot be "
            f"{figure(subproblem.sign * reduced[j])}."
        )
    reached = amount(subproblem.sign * subproblem.cut_from(duals, 0).at(trial))
    comment = f"They are feasible, but strong duality fails: their objective is {reached}. {cause}"
    return Verdict(False, comment)


def _no_contradiction(ray: Vector, subproblem: LinearSubproblem, trial: Vector) -> Verdict | None:
    """Condition 4, for weights that meet the first two."""
    program = subproblem.program
    height = subproblem.cut_from(ray, None).at(trial)
    sides = binding_side(ray, program.row_lower, program.row_upper)
    used = subproblem.linking @ trial
    margin = ANSWER_SOLVER_NOISE * float(np.abs(ray) @ (np.abs(sides) + np.abs(used)))

    # If a column was forgiven for rounding, the sum must be clear of what rounding could add to it.
    forgiven = np.abs(ray @ subproblem.recourse + subproblem.reduced_costs(ray, is_ray=True))
    if (forgiven > ANSWER_SOLVER_NOISE * (np.abs(ray) @ np.abs(subproblem.recourse))).any():
        margin += float(dual_leeway(ray) @ np.abs(sides - used))
    if height > margin:
        return None
    side = "above" if subproblem.sign > 0 else "below"
    if height > 0:
        side = f"clearly {side}"
    return Verdict(
        False,
        "These weights give no contradiction: with the right sides and any bounds they add up to "
        f"{figure(subproblem.sign * height)}, and a ray's sum is {side} 0.",
    )
