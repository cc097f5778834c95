"""The questions that have a student write the dual subproblem, from the model alone.

They ask for its objective, two of its constraints and one variable's sign. Of several blocks, the
first that has a master column in it is taken.
"""

from functools import partial

import numpy as np

from teachbenders.course.judging.asking.question import MOST_TERMS, Question
from teachbenders.course.judging.judge_dual_model import WrittenDual
from teachbenders.explain.algebra import Algebra, domains, row_terms
from teachbenders.explain.document import Line, Pane, Row, Table
from teachbenders.explain.numbers import figure, linear
from teachbenders.kinds.general.cuts.per_block import GeneralCuts
from teachbenders.kinds.general.explain.dual_algebra import RELATIONS, SIGNS, DualAlgebra

_MOST_VARIABLES = 6  # of a dual whose objective a student is asked to type

_OBJECTIVE_HINT = (
    "Move the master's columns to the right of each row. Multiply each right side by the row's "
    "variable, and add up. The dual's sense is the opposite of the model's."
)
_CONSTRAINT_HINT = (
    "Add up the column's entries, each times its row's variable. That is {} its coefficient in "
    "the objective for a column ≥ 0, {} for a column ≤ 0, and = for any other."
)
_SIGN_HINT = (
    "The variable is the change in the optimum per unit of right-hand side. Does a larger right "
    "side make this row harder to obey, or easier, or may it do either?"
)


def dual_questions(algebra: Algebra) -> list[Question]:
    """The questions in order. There are none unless the model is linear, and small."""
    family = algebra.family
    if not isinstance(family, GeneralCuts) or not family.model.is_linear:
        return []
    if len(algebra.names) > MOST_TERMS:
        return []
    writer = DualAlgebra(family, algebra)
    block = _block_to_ask(writer)
    if block is None:
        return []
    written = WrittenDual(writer, block)
    given = partial(_model_pane, writer, block)

    subject = "the subproblem"
    if writer.block_count > 1:
        subject = f"block {block + 1} of the subproblem"
    asked = [
        Question(
            "dual objective",
            f"Write the dual of {subject}, in {', '.join(written.variables)}. First its "
            "objective: max or min, then a sum with the master's columns left as symbols.",
            _OBJECTIVE_HINT,
            f"{writer.sense} {writer.objective(block)}",
            written.judge_objective,
            given,
        )
    ]
    relations = ("≤", "≥") if writer.sign > 0 else ("≥", "≤")
    for j in _columns_to_ask(written):
        asked.append(
            Question(
                "dual constraint",
                f"Write the dual's constraint for the column {written.columns[j]}.",
                _CONSTRAINT_HINT.format(*relations),
                writer.constraint(block, j),
                partial(written.judge_constraint, j=j),
                given,
            )
        )
    k = int(np.argmin(written.signs[: written.row_variables]))  # one that is not ≥ 0, if any
    asked.append(
        Question(
            "dual sign",
            f"In that dual, what sign has {written.variables[k]}? (>= 0, <= 0 or free)",
            _SIGN_HINT,
            SIGNS[int(written.signs[k])],
            partial(written.judge_sign, k=k),
            given,
        )
    )
    return asked if all(question.fits() for question in asked) else []


def _block_to_ask(writer: DualAlgebra) -> int | None:
    """The first block that has a master column in it, and a dual short enough to type."""
    for block, dual in writer.duals.blocks.items():
        is_small = dual.size <= _MOST_VARIABLES and 0 < len(dual.constrained) <= MOST_TERMS
        links = dual.linking.count_nonzero()
        if is_small and links and links + np.count_nonzero(dual.limits) <= MOST_TERMS:
            return block
    return None


def _columns_to_ask(written: WrittenDual) -> list[int]:
    """The first column, and a second: one with another relation if there is one, else the last."""
    used = np.flatnonzero(written.matrix.any(axis=1)).tolist()
    if len(used) <= 2:
        return list(used)
    first = used[0]
    unlike = (j for j in used if written.relations[j] != written.relations[first])
    return [first, next(unlike, used[-1])]


def _model_pane(writer: DualAlgebra, block: int) -> Pane:
    """The block as the model has it, with nothing moved over, and each row's dual variable."""
    model = writer.model
    dual = writer.duals.blocks[block]
    shown = np.union1d(dual.block.columns, writer.family.split.columns)
    costs = linear(model.cost[shown], [model.columns[j] for j in shown], model.constant)
    columns = [model.columns[j] for j in dual.block.columns]

    lines = []
    for i in dual.block.rows[dual.of_rows.owners]:
        lines.append((model.rows[i], row_terms(model.matrix, i, model.columns)))
    lines += [("bound", columns[j]) for j in dual.of_bounds.owners]
    rows = []
    for k, (name, left) in enumerate(lines):
        limit = f"{left} {RELATIONS[int(dual.signs[k])]} {figure(dual.limits[k])}"
        rows.append(Row([name, limit, writer.names(block)[k]]))

    return Pane(
        "The model" if writer.block_count == 1 else f"The model's block {block + 1}",
        [
            Line(f"{model.sense} {costs}", "head"),
            Table(["row", "", "dual variable"], "lll", rows),
            Line(";  ".join(domains(dual.primal, columns, MOST_TERMS))),
            Line(f"In the master: {', '.join(writer.algebra.names)}.", "new"),
            Line(f"You may type pi1 or u1 for {writer.names(block)[0]}, and so on.", "dim"),
        ],
    )
