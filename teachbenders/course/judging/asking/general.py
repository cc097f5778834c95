"""The tutor for any model: its subproblem row by row, with the master's columns on the right."""

import math
from functools import cached_property, partial
from itertools import chain

import numpy as np

from teachbenders.core.cut import Cut, Evaluation, Weights
from teachbenders.course.judging.asking.question import MOST_TERMS
from teachbenders.course.judging.asking.tutor import CutTask, DualsTask, Tutor
from teachbenders.course.judging.judge_duals import LinearSubproblem, judge_duals
from teachbenders.explain.algebra import Algebra, domains
from teachbenders.explain.document import Line, Pane, Part, Row, Table
from teachbenders.explain.numbers import figure, linear, point
from teachbenders.kinds.general.cuts.per_block import GeneralCuts
from teachbenders.model.arrays import Vector
from teachbenders.model.tolerances import ANSWER_SOLVER_NOISE
from teachbenders.solvers.duality import binding_side

# The largest LP that a student is asked to solve.
_MOST_ROWS = 8
_MOST_COLUMNS = 12

_DUALS_HINT = (
    "A row with slack has the dual 0. For a column that is off its bounds, its entries times the "
    "duals add up to its cost."
)
_RAY_HINT = (
    "Weight the rows so that their sum cannot hold: its left side cannot reach its right side "
    "within the columns' bounds."
)
_CUT_HINT = (
    "Multiply each dual by its right side, with the master's columns left as variables. Add up, "
    "with any bounds that are listed."
)
_CURVED_CUT_HINT = (
    "The cut is a tangent: start from the subproblem's value, and add each dual × (its right "
    "side − that side at the trial point)."
)
_FEASIBILITY_CUT_HINT = (
    "Multiply each weight by its right side, with the master's columns left as variables. Add "
    "up, with any bounds that are listed. The sum must be {} 0."
)


class ModelTutor(Tutor):
    """Sets a small LP in full. For any other problem it gives the duals, and asks for the cut."""

    def __init__(self, family: GeneralCuts, algebra: Algebra, most_duals: int = MOST_TERMS) -> None:
        self.most_duals = most_duals  # that a student is asked to make a cut from
        self.family = family
        self.algebra = algebra
        self.model = family.model
        self.sign = algebra.sign
        rows, columns = family.split.subproblem_shape
        is_small = 0 < rows <= _MOST_ROWS and columns <= _MOST_COLUMNS
        self.rows_by_hand = is_small and not self.model.curves
        self.solvable = self.rows_by_hand and self.model.is_linear

    @cached_property
    def subproblem(self) -> LinearSubproblem:
        return LinearSubproblem.of(self.family)

    def unsolved_pane(self) -> Pane | None:
        if not self.rows_by_hand:
            return None
        title = "The subproblem" if self.solvable else "The subproblem's rows"
        return Pane(title, self._statement(self.subproblem, with_objective=self.solvable))

    def _statement(self, subproblem: LinearSubproblem, with_objective: bool) -> list[Part]:
        rows = [Row(cells) for cells in self._row_cells(subproblem)]
        parts: list[Part] = [Table((), "ll", rows), self._bounds(subproblem)]
        return [self._objective(subproblem), *parts] if with_objective else parts

    def _objective(self, subproblem: LinearSubproblem) -> Line:
        costs = linear(self.sign * subproblem.program.cost, subproblem.column_names)
        return Line(f"{self.model.sense} {costs}", "head")

    def _bounds(self, subproblem: LinearSubproblem) -> Line:
        return Line(";  ".join(domains(subproblem.program, subproblem.column_names, _MOST_COLUMNS)))

    def _row_cells(self, subproblem: LinearSubproblem) -> list[list[str]]:
        """Each row's name, and the row as  W y ≥ b − T x."""
        program = subproblem.program
        cells = []
        for i, name in enumerate(subproblem.row_names):
            text = linear(subproblem.recourse[i], subproblem.column_names)
            side = partial(linear, -subproblem.linking[i], self.algebra.names)
            lower = program.row_lower[i]
            upper = program.row_upper[i]
            if lower == upper:
                text = f"{text} = {side(lower)}"
            elif math.isfinite(lower) and math.isfinite(upper):
                text = f"{side(lower)} ≤ {text} ≤ {side(upper)}"
            elif math.isfinite(lower):
                text = f"{text} ≥ {side(lower)}"
            elif math.isfinite(upper):
                text = f"{text} ≤ {side(upper)}"
            cells.append([name, text])
        return cells

    def _in_users_sense(self, duals: Weights, subproblem: LinearSubproblem) -> Vector:
        return self.sign * duals.dense(len(self.model.rows))[subproblem.rows] + 0.0

    def duals_task(self, evaluation: Evaluation) -> DualsTask | None:
        is_ray = evaluation.verdict == "infeasible"
        by_hand = self.rows_by_hand if is_ray else self.solvable
        if not by_hand or not evaluation.cuts:
            return None
        subproblem = self.subproblem
        found = evaluation.duals
        if is_ray and not len(found.where):  # a column's bounds cross, whatever the rows say
            return None

        def given() -> Pane:
            parts = self._statement(subproblem, with_objective=not is_ray)
            if is_ray:
                plus, minus = ("≥", "≤") if self.sign > 0 else ("≤", "≥")
                signs = f"A {plus} row takes a weight ≥ 0, and a {minus} row a weight ≤ 0."
                return Pane("The subproblem's rows", [*parts, Line(signs, "dim")])
            values = evaluation.solution.dense(len(self.model.columns))[subproblem.columns]
            optimum = point(values, subproblem.column_names, _MOST_COLUMNS)
            parts += [
                Line(f"Its optimum is {self.algebra.value(evaluation.value)}, at {optimum}", "new"),
                Line("A dual is the change in that optimum per unit of right-hand side.", "dim"),
            ]
            return Pane("The subproblem", parts)

        return DualsTask(
            "a ray, as a weight for each row" if is_ray else "an optimal dual for each row",
            subproblem.row_names,
            self._in_users_sense(found, subproblem),
            _RAY_HINT if is_ray else _DUALS_HINT,
            lambda typed: judge_duals(typed, subproblem, evaluation),
            given,
        )

    def cut_task(self, cut: Cut, trial: Vector) -> CutTask | None:
        is_ray = cut.estimate is None
        if len(cut.duals.where) > self.most_duals:
            return None
        if is_ray and (self.model.curves or not len(cut.duals.where)):
            return None
        if not is_ray and not self.model.is_linear:
            return self._tangent_task(cut, trial)

        relation = "≤" if self.sign > 0 else "≥"
        hint = _FEASIBILITY_CUT_HINT.format(relation) if is_ray else _CUT_HINT
        layouts = [lambda _: self._priced_pane(cut)]
        if not self.rows_by_hand:
            return CutTask(hint, layouts)

        subproblem = self.subproblem
        if self.family.fat and cut.estimate is not None:
            subproblem = LinearSubproblem.of(self.family, slice(cut.estimate, cut.estimate + 1))
        in_block = np.isin(self.subproblem.rows, subproblem.rows)

        def in_full(own: Vector | None) -> Pane:
            return self._full_pane(cut, subproblem, None if own is None else own[in_block])

        return CutTask(
            hint,
            [in_full, *layouts],
            lambda own: subproblem.cut_from(self.sign * own[in_block], cut.estimate),
        )

    def _full_pane(self, cut: Cut, subproblem: LinearSubproblem, own: Vector | None) -> Pane:
        """Every row with the solver's dual, and beside it the student's `own`."""
        is_ray = cut.estimate is None
        head = ["row", "", "ray" if is_ray else "dual"]
        row_duals = [self._in_users_sense(cut.duals, subproblem)]
        bound_duals = [self._priced_bounds(cut.reduced_costs)]
        if own is not None:
            head.append("or yours")
            row_duals.append(own)
            reduced = subproblem.reduced_costs(self.sign * own, is_ray)
            bound_duals.append(self._priced_bounds(Weights.of(reduced, subproblem.columns)))
        rows = [
            Row([*cells, *(figure(duals[i]) for duals in row_duals)])
            for i, cells in enumerate(self._row_cells(subproblem))
        ]
        for bound in dict.fromkeys(chain(*bound_duals)):
            figures = [figure(duals.get(bound, 0.0)) for duals in bound_duals]
            rows.append(Row(["bound", f"{bound[0]} {bound[1]} {figure(bound[2])}", *figures]))
        title = f"The subproblem's rows, and {'a ray' if is_ray else 'their duals'}"
        return Pane(title, [Table(head, "ll" + "r" * len(row_duals), rows)])

    def _priced_bounds(self, reduced_costs: Weights) -> dict[tuple[str, str, float], float]:
        """The dual of each nonzero bound that has one, under a key such as ('y', '≤', 4)."""
        model = self.model
        columns = reduced_costs.where
        reduced = reduced_costs.values
        bounds = binding_side(reduced, model.lower[columns], model.upper[columns])
        priced = {}
        for k in np.flatnonzero(bounds):
            relation = "≥" if reduced[k] > 0 else "≤"
            priced[model.columns[columns[k]], relation, bounds[k]] = self.sign * reduced[k]
        return priced

    def _priced_pane(self, cut: Cut) -> Pane:
        """Only the right sides of the rows and bounds whose dual is not 0."""
        rows = [
            Row([name, linear(slope, self.algebra.names, side), figure(dual)])
            for name, side, slope, dual in self._priced_rows(cut)
        ]
        rows += [
            Row([f"bound on {name}", figure(bound), figure(dual)])
            for (name, _, bound), dual in self._priced_bounds(cut.reduced_costs).items()
        ]
        what = "ray" if cut.estimate is None else "dual"
        title = "The rows that the ray uses" if cut.estimate is None else "The duals that are not 0"
        return Pane(title, [Table(["row", "right side", what], "lrr", rows)])

    def _priced_rows(self, cut: Cut) -> list[tuple[str, float, Vector, float]]:
        """Each row that has a dual: its name, its right side's constant and slope, and the dual."""
        model = self.model
        rows = cut.duals.where
        duals = cut.duals.values
        sides = binding_side(duals, model.row_lower[rows], model.row_upper[rows])
        slopes = -model.matrix[rows][:, self.family.split.columns].toarray()
        names = [model.rows[i] for i in rows]
        return list(zip(names, sides.tolist(), slopes, (self.sign * duals).tolist(), strict=True))

    def _tangent_task(self, cut: Cut, trial: Vector) -> CutTask | None:
        """The cut of a nonlinear subproblem. Its duals alone do not give its constant."""
        priced = self._priced_rows(cut)
        from_rows = sum((dual * slope for _, _, slope, dual in priced), np.zeros(len(trial)))
        unexplained = np.abs(self.sign * cut.slope - from_rows)
        if (unexplained > ANSWER_SOLVER_NOISE * np.abs(cut.slope).max(initial=0)).any():
            return None  # a master column is inside a nonlinear term, which adds to the slope

        def given(_: Vector | None) -> Pane:
            rows = [
                Row([name, linear(slope, self.algebra.names, side), figure(dual)])
                for name, side, slope, dual in priced
            ]
            value = self.algebra.value(cut.at(trial))
            return Pane(
                "The duals that are not 0",
                [
                    Line(f"The subproblem is not linear. Its value here is {value}.", "new"),
                    Table(["row", "right side", "dual"], "lrr", rows),
                ],
            )

        return CutTask(_CURVED_CUT_HINT, [given])
