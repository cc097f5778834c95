"""Strengthens a linear model before it is split. Its plans and their costs stay the same."""

from dataclasses import replace

import numpy as np

from teachbenders.methods.options import Options
from teachbenders.model.model import ROUNDING_ROW, Model, Problem
from teachbenders.model.split import split
from teachbenders.model.tightening import implied_rows, tightened
from teachbenders.solvers.clock import Clock

_ROUNDING_SECONDS = 1.5
_ENTRIES_A_SECOND = 100_000  # that can be handed to SCIP


def prepared(model: Problem, options: Options, clock: Clock) -> Model | None:
    """None if the options ask for nothing, or there is nothing to gain."""
    wanted = [options.tighten, options.implied_rows, options.root_cuts]
    if "on" not in wanted or not isinstance(model, Model) or not model.is_linear:
        return None
    parts = split(model, options.master)
    if not len(parts.columns) or not parts.blocks:
        return None
    program, names, done = model.program(), list(model.rows), dict[str, int]()
    if options.tighten == "on":
        old, program = program, tightened(program)
        done["bounds tightened"] = int(
            (old.lower != program.lower).sum() + (old.upper != program.upper).sum()
        )
        done["big-M coefficients reduced"] = (old.matrix != program.matrix).nnz
    if options.implied_rows == "on":
        rows, sides, origin = implied_rows(
            program, np.isin(np.arange(len(model.columns)), parts.columns)
        )
        program = program.with_rows(rows, sides - np.inf, sides)
        names += [f"implied{k + 1}({model.rows[i]})" for k, i in enumerate(origin)]
        done["implied rows given to the master"] = len(origin)
    in_time = 0.5 + program.matrix.nnz / _ENTRIES_A_SECOND < min(
        clock.remaining / 2, _ROUNDING_SECONDS + 1
    )
    if options.root_cuts == "on" and model.integer.any() and in_time:
        from teachbenders.solvers.rounding import with_rounding_cuts

        program = with_rounding_cuts(program, min(_ROUNDING_SECONDS, clock.remaining / 4))
        done["rounding cuts added"] = count = len(program.row_lower) - len(names)
        names += [f"{ROUNDING_ROW}{k + 1})" for k in range(count)]
    if not any(done.values()):
        return None
    return replace(
        model,
        rows=tuple(names),
        matrix=program.matrix,
        row_lower=program.row_lower,
        row_upper=program.row_upper,
        lower=program.lower,
        upper=program.upper,
        strengthened=", ".join(f"{count:,} {what}" for what, count in done.items() if count),
    )
