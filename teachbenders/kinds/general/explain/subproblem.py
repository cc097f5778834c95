"""The subproblem of any model at a trial point, and its cut built term by term."""

import math
from collections.abc import Callable

import numpy as np
from scipy import sparse

from teachbenders.core.cut import Cut, Evaluation
from teachbenders.core.family import CutFamily
from teachbenders.explain.algebra import Algebra, domains, row_terms
from teachbenders.explain.document import MOST_ROWS, Line, Pane, Part, Row, Table, left_out
from teachbenders.explain.explainer import DualOnPaper, Explainer, Viewer
from teachbenders.explain.glyphs import TIE
from teachbenders.explain.narrator import View
from teachbenders.explain.numbers import amount, figure, limited, linear, point, terms
from teachbenders.kinds.general.cuts.per_block import GeneralCuts
from teachbenders.kinds.general.explain.dual_algebra import DualAlgebra
from teachbenders.kinds.general.explain.dual_on_paper import ModelDualOnPaper
from teachbenders.kinds.general.explain.dual_views import dual_views
from teachbenders.kinds.general.explain.split_view import split_pane
from teachbenders.model.arrays import Vector
from teachbenders.model.curves import OBJECTIVE, Curve, Quadratic
from teachbenders.model.errors import some
from teachbenders.solvers.clock import Clock
from teachbenders.solvers.duality import binding_side

# How much is written out before the rest is only counted.
_MOST_IN_A_ROW = 4  # terms of a subproblem's row, and of a quadratic term
_MOST_IN_A_SUM = 6  # terms of a right-hand side, of a tangent, and of the subproblem's objective
_MOST_IN_THE_STATEMENT = 60  # quadratic costs, and columns with like bounds, in the whole model
_MOST_ARGUMENTS = 3  # of a user's function
_MOST_IN_THE_ANSWER = 12  # nonzero columns of the subproblem's solution
_MOST_IN_THE_TITLE = 2  # nonzero columns of the trial point
_MOST_IN_A_CONFLICT = 4  # rows that a ray shows cannot all hold


def _curve_text(curve: Curve, columns: tuple[str, ...], most: int = _MOST_IN_A_ROW) -> str:
    """A nonlinear term as algebra: 'f(X, Y)', or a quadratic one with up to `most` products."""
    names = [columns[j] for j in curve.columns]
    if not isinstance(curve, Quadratic):
        return f"f({some(names, _MOST_ARGUMENTS)})"
    entries = sparse.triu(curve.hessian, format="coo")
    products = []
    for i, j, value in zip(entries.row[:most], entries.col, entries.data, strict=False):
        if i == j:  # in ½ x'Hx a square occurs once, and any other product twice
            products.append((value / 2, f"{names[i]}²"))
        else:
            products.append((value, f"{names[i]}{TIE}{names[j]}"))
    return f"({terms(products, entries.nnz - most)})"


class ModelExplainer(Explainer):
    """Explains the cuts of any model, row by row and dual by dual."""

    def __init__(
        self, family: GeneralCuts, algebra: Algebra, plain_family: Callable[[], CutFamily]
    ) -> None:
        """`plain_family` makes a family like this one, but without Pareto-optimal cuts."""
        super().__init__(algebra)
        self.plain_family = plain_family
        self.family = family
        self.sign = algebra.sign
        self.model = family.model
        self.whole = self.model.program()
        model = self.model
        split = family.split
        self.in_subproblem = np.ones(len(model.columns), dtype=bool)  # for each column
        self.in_subproblem[split.columns] = False
        columns = np.flatnonzero(self.in_subproblem)
        self.subproblem_names = [model.columns[j] for j in columns]
        self.subproblem_rows = np.delete(np.arange(len(model.rows)), split.rows)
        # Every row of the model is  W y + T x,  with x the master's columns and y the others.
        self.linking = model.matrix[:, split.columns]  # T
        self.recourse = model.matrix[:, columns]  # W
        self.curve_texts = {curve.row: _curve_text(curve, model.columns) for curve in model.curves}
        self.dual = DualAlgebra(family, algebra)

    def views(self, viewer: Viewer) -> dict[str, View]:
        return {"model": self.statement_view(), **dual_views(self.dual, viewer)}

    def dual_on_paper(self, viewer: Viewer) -> DualOnPaper:
        return ModelDualOnPaper(self.dual, viewer)

    def remark_on_split(self) -> str:
        return next(iter(self.family.split.warnings), "")

    def feasibility_cut_source(self) -> str:
        return "The deepest ray" if self.family.normalise else super().feasibility_cut_source()

    def cuts_before_choosing(self, trial: Vector) -> tuple[Cut, ...]:
        if not self.family.pareto:
            return ()
        return self.plain_family().evaluate(trial, Clock()).cuts

    def problem_pane(self) -> Pane:
        return split_pane(self.family.split)

    def statement(self) -> Pane:
        model = self.model
        objective = linear(model.cost, model.columns, model.constant)
        if model.hessian is not None:
            quadratic = Quadratic.of(OBJECTIVE, model.hessian)
            objective += f" + {_curve_text(quadratic, model.columns, _MOST_IN_THE_STATEMENT)}"
        if OBJECTIVE in self.curve_texts:
            objective += f" + {self.curve_texts[OBJECTIVE]}"
        rows = []
        for i, name in enumerate(model.rows[:MOST_ROWS]):
            body = row_terms(model.matrix, i, model.columns)
            if i in self.curve_texts:
                body = f"{body} + {self.curve_texts[i]}".removeprefix("0 + ")
            rows.append(Row([name, limited(body, model.row_lower[i], model.row_upper[i])]))
        parts: list[Part] = [Line(f"{model.sense} {objective}", "head"), Table((), "ll", rows)]
        parts += left_out(len(model.rows))
        bounds = domains(self.whole, model.columns, _MOST_IN_THE_STATEMENT)
        parts += [Line(text, "dim") for text in bounds]
        return Pane("The whole model", parts)

    def _right_side(self, row: int, side: float, weight: float = 1.0) -> str:
        """weight × (side − T x): a right-hand side with the master's columns moved over to it."""
        linking = self.linking
        start, end = linking.indptr[row : row + 2]
        entries = range(start, min(end, start + _MOST_IN_A_SUM))
        names = self.algebra.names
        pairs = [(-weight * linking.data[k], names[linking.indices[k]]) for k in entries]
        return terms([(weight * side, ""), *pairs], end - start - _MOST_IN_A_SUM)

    def subproblem_pane(self, evaluation: Evaluation) -> Pane:
        model = self.model
        solution = evaluation.solution.dense(len(model.columns))
        if evaluation.verdict == "feasible":
            text = f"{self.algebra.cost.capitalize()} {self.algebra.value(evaluation.value)}"
            if self.subproblem_names:
                text += f", with {point(solution, model.columns, _MOST_IN_THE_ANSWER)}"
            answer = Line(text, "new")
        else:
            answer = Line(f"It is {evaluation.verdict}.", "bad")

        costs = model.cost[self.in_subproblem]
        objective = linear(costs, self.subproblem_names, most=_MOST_IN_A_SUM)
        if OBJECTIVE in self.curve_texts:
            objective += f" + {self.curve_texts[OBJECTIVE]}"
        if model.hessian is not None:
            objective += " + quadratic terms"

        parts: list[Part] = [
            answer,
            self._table_of_rows(evaluation),
            *left_out(len(self.subproblem_rows)),
            Line(f"{model.sense} {objective}"),
        ]
        if np.count_nonzero(solution) > _MOST_IN_THE_ANSWER:
            parts.append(Line(f"In full: {point(solution, model.columns, MOST_ROWS)}"))
        trial = self.algebra.point(evaluation.trial, _MOST_IN_THE_TITLE)
        return Pane(f"Subproblem at {trial}", parts)

    def _table_of_rows(self, evaluation: Evaluation) -> Table:
        """The subproblem's rows with their duals. Of too many, those with a dual come first."""
        used = self.linking @ evaluation.trial  # T x
        all_duals = evaluation.duals
        duals = self.sign * all_duals.dense(len(self.model.rows))
        shown = self.subproblem_rows
        if len(shown) > MOST_ROWS:
            shown = shown[np.argsort(duals[shown] == 0, kind="stable")][:MOST_ROWS]
        rows = []
        for i in shown.tolist():
            cells = [self.model.rows[i], self._row_text(i, used[i]), figure(duals[i])]
            rows.append(Row(cells, "head" if self._is_linking(i) else ""))
        last_heading = "dual" if evaluation.verdict == "feasible" else "ray"
        return Table(["row", "with the trial point fixed", last_heading], "llr", rows)

    def _is_linking(self, row: int) -> bool:
        """Whether any of the master's columns is in the row's linear part."""
        return bool(self.linking.indptr[row + 1] > self.linking.indptr[row])

    def _row_text(self, row: int, used: float) -> str:
        """A row of the subproblem, when the trial point has `used` this much of its limits."""
        left = row_terms(self.recourse, row, self.subproblem_names, _MOST_IN_A_ROW)
        if curve := self.curve_texts.get(int(row)):
            left = curve if left == "0" else f"{left} + {curve}"
        lower = self.model.row_lower[row]
        upper = self.model.row_upper[row]
        sides = [("=", lower)] if lower == upper else [("≥", lower), ("≤", upper)]
        limits = []
        for relation, side in sides:
            if math.isfinite(side):
                limit = figure(side - used)
                if self._is_linking(row):
                    limit = f"{self._right_side(row, side)} ={TIE}{limit}"
                limits.append(f"{relation}{TIE}{limit}")
        return f"{left} {', '.join(limits)}"

    def cut_parts(self, cut: Cut, trial: Vector) -> list[Part]:
        """A table whose last column adds up to the cut: a term for each row, bound and tangent."""
        model = self.model
        sign = self.sign
        lines = []

        rows = cut.duals.where
        duals = cut.duals.values
        sides = binding_side(duals, model.row_lower[rows], model.row_upper[rows])
        for i, dual, side in list(zip(rows, sign * duals, sides, strict=True))[:MOST_ROWS]:
            term = self._right_side(i, side, dual)
            lines.append(Row([model.rows[i], figure(dual), self._right_side(i, side), term]))

        columns = cut.reduced_costs.where
        reduced = cut.reduced_costs.values
        bounds = binding_side(reduced, self.whole.lower[columns], self.whole.upper[columns])
        for k in np.flatnonzero(bounds)[:MOST_ROWS]:
            name = f"bound on {model.columns[columns[k]]}"
            dual = sign * reduced[k]
            lines.append(Row([name, figure(dual), figure(bounds[k]), figure(dual * bounds[k])]))

        # Whatever rows and bounds do not account for comes from the tangent to a curved term.
        constant = cut.constant - float(duals @ sides + reduced @ bounds)
        slope = cut.slope + self.linking[rows].T @ duals
        is_feasibility_cut = cut.estimate is None
        if len(rows) + len(columns) == 0 and is_feasibility_cut and not model.curves:
            lines.append(Row(["crossed bounds", "", "", figure(sign * constant)]))
        elif model.curves or (model.hessian is not None and not is_feasibility_cut):
            tangent = linear(sign * slope, self.algebra.names, sign * constant, _MOST_IN_A_SUM)
            lines.append(Row(["tangent", "", "", tangent]))
        if not lines:
            return [Line("Every dual is 0, so the cut has no terms.")]
        head = ["row", "ray" if is_feasibility_cut else "dual", "× right side", "= term"]
        return [Table(head, "lrrr", lines), *left_out(len(rows))]

    def meaning(self, evaluation: Evaluation) -> str:
        """What the most telling dual says, in the terms of the model."""
        cut = evaluation.cuts[0]
        rows = cut.duals.where
        duals = cut.duals.values
        if cut.estimate is None:
            names = [self.model.rows[i] for i in rows]
            if not names:
                return "A column's bounds cross, so no trial point can help."
            listed = ", ".join(names[:_MOST_IN_A_CONFLICT])
            if len(names) > _MOST_IN_A_CONFLICT:
                listed += " and more"
            return f"A ray shows why: the rows {listed} cannot all hold."

        effect_on_slope = np.abs(duals) * abs(self.linking[rows]).sum(axis=1)
        if not effect_on_slope.any():
            return "No linking row has a price here, so no other trial point promises better."
        k = int(effect_on_slope.argmax())
        is_worse = duals[k] > 0  # the duals are those of the minimisation used inside
        better, worse = ("save", "cost") if self.sign > 0 else ("gain", "lose")
        verb = worse if is_worse else better
        return (
            f"The duals are prices: one more unit on the right of {self.model.rows[rows[k]]} would "
            f"{verb} {amount(abs(duals[k]))}."
        )
