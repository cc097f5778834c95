"""A classic master solved by HiGHS, in units that suit its tolerances.

The right unit depends on the size of the objective, which only a solve reveals. So the master is
solved in the units of a guess, and again if the guess was far off. master/scaled_view.py explains
the units, and how a cut with huge numbers is tamed: replaced by a weaker one that is still valid.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from teachbenders.core.cut_rows import CutRows
from teachbenders.core.family import CutFamily
from teachbenders.methods.classic.batches import batches_of
from teachbenders.methods.classic.steps import ClassicState
from teachbenders.methods.master.scaled_mip import ScaledMaster, with_estimates_in
from teachbenders.methods.master.scaled_view import WIDE, MasterView
from teachbenders.model.errors import SolverError
from teachbenders.model.program import Program
from teachbenders.solvers.clock import Clock
from teachbenders.solvers.highs import MipAnswer, solve_mip


class HighsMaster:
    """Hands a family's master to HiGHS. `estimate_unit` is the unit for Q that --scaling gives."""

    def __init__(self, family: CutFamily, estimate_unit: float, clock: Clock) -> None:
        self.family = family
        self.estimate_unit = estimate_unit
        self.clock = clock
        self.view = MasterView(family, clock)
        self.weakened = False  # whether the last master that it solved held tamed cuts or costs

    def solve(self, program: Program, state: ClassicState, **settings: Any) -> MipAnswer | None:
        """HiGHS's answer in the user's units, or None if the master is beyond its tolerances.

        `program` is the master with the cuts of `state`. `settings` are passed on to `solve_mip`.
        """
        view = self.view
        constant = self.family.master.constant
        view.size = self.family.typical_cost  # forget earlier solves: only the state may count
        view.follow(state.optimistic, state.conservative)
        while True:
            unit = view.unit
            scaled = ScaledMaster(view)
            scaled_program = self._in_solver_units(scaled, program, state)
            if scaled_program is None:
                return None
            scaled_settings = dict(settings)
            if "objective_target" in scaled_settings:
                scaled_settings["objective_target"] /= unit
            try:
                answer = solve_mip(scaled_program, self.clock, **scaled_settings)
            except SolverError:
                return None
            values = None if answer.values is None else answer.values * scaled.scaling.columns
            answer = replace(answer, bound=unit * answer.bound, values=values)
            # If the objective turns out much larger than was thought, the units were wrong.
            resized = view.follow(answer.bound + constant, state.conservative)
            if not resized or (view.unit == unit and not scaled.weakened):
                self.weakened = scaled.weakened
                return answer

    def _in_solver_units(
        self, scaled: ScaledMaster, program: Program, state: ClassicState
    ) -> Program | None:
        """The master as HiGHS is to see it, or None if its numbers would still be too far apart."""
        if not 1 / WIDE <= self.estimate_unit <= WIDE:
            return None
        without_cuts = scaled.program(program.cost, program.lower, program.upper)
        if without_cuts is None:
            return None
        # Mostly no cut needs taming, and then they can all be handled at once. Taming needs the
        # point at which each cut was made.
        all_cuts = self._rows_from(program, len(without_cuts.row_lower))
        needs_taming = self.view.wide(all_cuts).any()
        batches = batches_of(self.family, state) if needs_taming else [all_cuts]
        with_cuts = scaled.with_cuts(without_cuts, batches)
        if with_cuts is None or self.estimate_unit == 1:
            return with_cuts
        return with_estimates_in(with_cuts, self.view.width, self.estimate_unit)

    def _rows_from(self, program: Program, first_row: int) -> CutRows:
        """The program's rows from this one on, as one batch of cuts."""
        matrix = program.matrix
        starts = matrix.indptr[first_row:]
        first_entry = starts[0]
        return CutRows(
            source="subproblem",
            point=np.zeros(self.view.width),
            constants=program.row_lower[first_row:],
            starts=starts - first_entry,
            columns=matrix.indices[first_entry:],
            weights=matrix.data[first_entry:],
        )
