"""The dual subproblem's variables, objective and solutions as text, in the model's own names.

When the user maximises, the dual minimises, and every one of its variables changes sign.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from teachbenders.explain.algebra import Algebra, row_terms
from teachbenders.explain.document import Line, Part
from teachbenders.explain.explainer import Round
from teachbenders.explain.glyphs import TIE
from teachbenders.explain.notation import in_use
from teachbenders.explain.numbers import figure, linear, point, terms
from teachbenders.kinds.general.cuts.per_block import GeneralCuts
from teachbenders.kinds.general.dual import BlockDual, Limits
from teachbenders.kinds.general.dual_solutions import MOST_BLOCKS, DualSolution, SubproblemDual
from teachbenders.model.arrays import Indices, Mask, Vector
from teachbenders.model.errors import some

# How much is written out before the rest is only counted.
MOST_TERMS = 30  # of the dual's objective, of one of its constraints, and of a cut
_MOST_WITH_ZEROS = 3  # variables of a dual whose solutions name their zeros too
_MOST_IN_A_BRACKET = 8  # master columns in the coefficient of one dual variable
_MOST_NONZEROS = 12  # of a solution that is given by name
MOST_COORDINATES = 8  # a solution with no more is given as a tuple

# How the sign of a limit, or of a variable, is written.
RELATIONS = {1: "≥", -1: "≤", 0: "="}
SIGNS = {1: f"≥{TIE}0", -1: f"≤{TIE}0", 0: "free"}


@dataclass
class Found:
    """A point or ray that a run has found, and the numbers of the cuts that it gave."""

    solution: DualSolution
    numbers: list[int] = field(default_factory=list)

    @property
    def label(self) -> str:
        """'(2)', as the master numbers its cuts; or '(2, 5)'."""
        return f"({some([str(number) for number in self.numbers], 3)})"


class DualAlgebra:
    """Writes the duals of a family's blocks. A block is given by its number, from 0."""

    def __init__(self, family: GeneralCuts, algebra: Algebra) -> None:
        self.family = family
        self.algebra = algebra
        self.sign = algebra.sign
        self.model = family.model
        self.duals = SubproblemDual(family.split, family.fat)
        self.block_count = len(family.split.blocks)
        self.sense = "max" if self.sign > 0 else "min"
        self._names: dict[int, list[str]] = {}

    def names(self, block: int) -> list[str]:
        """π(row) for a row's variable and μ(column) for a bound's, with .lo or .up where needed."""
        if block not in self._names:
            dual = self.duals.blocks[block]
            is_range = np.bincount(dual.of_rows.owners)[dual.of_rows.owners] > 1
            is_one_sided = dual.of_bounds.sides != 0
            self._names[block] = [
                *_named("π", dual.of_rows, dual.block.rows, self.model.rows, is_range),
                *_named("μ", dual.of_bounds, dual.block.columns, self.model.columns, is_one_sided),
            ]
        return self._names[block]

    def estimate(self, block: int) -> str:
        """The name of a block's Q. Under a single cut, the run's Q is the sum of these."""
        estimates = self.algebra.estimates
        if len(estimates) == self.block_count:
            return estimates[block]
        name = f"{in_use().letter}{block + 1}"
        return f"{name}'" if name in self.algebra.names else name

    def objective(self, block: int) -> str:
        """'(3 − y) π(c1) + 4 π(c2)': the objective with the master's columns as symbols."""
        dual = self.duals.blocks[block]
        names = self.names(block)
        used = np.flatnonzero((dual.limits != 0) | (np.diff(dual.linking.indptr) > 0))
        pairs = [self._term(dual, k, names[k]) for k in used[:MOST_TERMS]]
        return terms(pairs, len(used) - MOST_TERMS)

    def _term(self, dual: BlockDual, k: int, name: str) -> tuple[float, str]:
        """Variable k times its right-hand side, which needs brackets if it is a sum."""
        slope = -dual.linking[[k]].toarray()[0]
        columns = np.flatnonzero(slope)
        if not len(columns):
            return dual.limits[k], name
        if len(columns) == 1 and not dual.limits[k]:
            return slope[columns[0]], f"{self.algebra.names[columns[0]]}{TIE}{name}"
        return 1.0, f"({self.right_side(dual, k)}){TIE}{name}"

    def right_side(self, dual: BlockDual, k: int) -> str:
        """'3 − y': the limit that variable k prices, with the master's columns moved over to it."""
        slope = -dual.linking[[k]].toarray()[0]
        return linear(slope, self.algebra.names, dual.limits[k], _MOST_IN_A_BRACKET)

    def constraint(self, block: int, k: int) -> str:
        """'π(c1) + 2 π(c2) ≤ 2': constraint k of a block's dual."""
        dual = self.duals.blocks[block]
        left = row_terms(dual.matrix, k, self.names(block), MOST_TERMS)
        relation = RELATIONS[-int(self.sign * dual.relations[k])]
        return f"{left} {relation}{TIE}{figure(self.sign * dual.cost[k])}"

    def objective_at(self, block: int, trial: Vector) -> str:
        """'3 π(c1) + 4 π(c2)': the objective at a trial point."""
        coefficients = self.duals.blocks[block].objective(trial)
        return linear(coefficients, self.names(block), most=MOST_TERMS)

    def by_name(self, solution: DualSolution) -> str:
        """'π(c1) = 1.6, π(c2) = 0': every entry of a small dual, or else the nonzero ones."""
        values = self.sign * solution.values
        names = self.names(solution.block)
        if 0 < len(names) <= _MOST_WITH_ZEROS:
            pairs = zip(names, values, strict=True)
            return ", ".join(f"{name}{TIE}={TIE}{figure(value)}" for name, value in pairs)
        return point(values, names, _MOST_NONZEROS)

    def coordinates(self, solution: DualSolution) -> str:
        """'(1.6, 0.2)', or the entries by name if there are many."""
        if not 0 < solution.dual.size <= MOST_COORDINATES:
            return self.by_name(solution)
        return f"({', '.join(figure(value) for value in self.sign * solution.values)})"

    def coordinates_heading(self, block: int) -> str:
        """What heads a column of `coordinates`: '(π(c1), π(c2))'."""
        names = self.names(block)
        return f"({', '.join(names)})" if 0 < len(names) <= MOST_COORDINATES else "nonzero duals"

    def cut(self, solution: DualSolution, most: int = MOST_TERMS) -> str:
        """The cut of a point or a ray, on its own block's Q."""
        cut = solution.cut
        if solution.is_ray:
            return self.algebra.cut(cut, most)
        side = linear(self.sign * cut.slope, self.algebra.names, self.sign * cut.constant, most)
        return f"{self.estimate(solution.block)}{TIE}{self.algebra.at_least} {side}"

    def found(self, rounds: Sequence[Round]) -> dict[int, list[Found]]:
        """For each block, the different points and rays behind these cuts, oldest first."""
        by_block: dict[int, list[Found]] = {block: [] for block in self.duals.blocks}
        for one_round in rounds:
            for number, cut in one_round.cuts.items():
                for solution in self.duals.behind(cut):
                    known = by_block[solution.block]
                    same = next((old for old in known if old.solution.is_same(solution)), None)
                    if same is None:
                        known.append(Found(solution, [number]))
                    else:
                        same.numbers.append(number)
        return by_block

    def not_written(self) -> list[Part]:
        """What there is to say of the blocks whose duals are not written out."""
        if not self.block_count:
            return [Line("All of the model is in the master, so there is no subproblem.")]
        parts: list[Part] = []
        looked_at = range(min(self.block_count, MOST_BLOCKS))
        curved = [str(k + 1) for k in looked_at if k not in self.duals.blocks]
        if curved:
            if self.block_count == 1:
                subject = "The subproblem is"
            elif len(curved) == 1:
                subject = f"Block {curved[0]} is"
            else:
                subject = f"Blocks {some(curved)} are"
            parts.append(
                Line(
                    f"{subject} quadratic or nonlinear. Such a dual is not an LP, and is not "
                    "written out here. Its cuts come from the LP in which each curve is replaced "
                    "by its tangent. The tangents move with the trial point, so that LP's dual "
                    "has no fixed region, and no finite list of cuts is complete. Its duals are "
                    "shown with each subproblem and cut."
                )
            )
        if self.block_count > MOST_BLOCKS:
            text = f"Only the first {MOST_BLOCKS} of the {self.block_count:,} blocks are shown."
            parts.append(Line(text, "dim"))
        return parts


def what_it_is(solution: DualSolution) -> str:
    """'extreme point' or 'extreme ray' if it is known to be one, and else 'point' or 'ray'."""
    noun = "ray" if solution.is_ray else "point"
    return f"extreme {noun}" if solution.is_extreme else noun


def _named(
    letter: str, limits: Limits, positions: Indices, names: Sequence[str], suffixed: Mask
) -> Iterator[str]:
    for owner, side, has_suffix in zip(limits.owners, limits.sides, suffixed, strict=True):
        suffix = ".lo" if side > 0 else ".up"
        yield f"{letter}({names[positions[owner]]}{suffix if has_suffix else ''})"
