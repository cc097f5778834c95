"""A head start for the classic loop: a better first point, and cuts made before it begins.

A master with no cuts knows nothing of the subproblem, so its first trial points tend to be poor.
There are three remedies, each with an option:

    --first-point   Start at the point of the master that is nearest to a target t, the middle or
                    the top of x's bounds:  min Σ_j |x_j − t_j|.
    --advance-cuts  A cut is valid wherever it was made, even at a fractional point. So make some at
                    the core point, which lies well inside x's bounds, and at points around it.
    --lp-phase      Make cuts for the master's LP relaxation first. See lp_phase.py.

Source: the bulletin (docs/bibliography.md) suggests an average first point, and pregenerated cuts.
"""

from collections.abc import Generator, Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse

from teachbenders.core.cut import Cut
from teachbenders.core.family import CutFamily
from teachbenders.core.named_points import objection
from teachbenders.core.options import Options
from teachbenders.core.step import Step
from teachbenders.methods.classic.master import Master
from teachbenders.methods.classic.optional_cuts import optional_cuts
from teachbenders.methods.classic.options import FIRST_POINT, LP_PHASE, PREGENERATED_CUTS
from teachbenders.methods.classic.steps import Chooser, ClassicState, CutsPrepared, Proposal
from teachbenders.methods.master.options import PURGE
from teachbenders.methods.master.rows import master_program
from teachbenders.model.arrays import Vector
from teachbenders.model.errors import SolverError
from teachbenders.model.scaling import Scaling
from teachbenders.solvers.clock import Clock
from teachbenders.solvers.highs import solve_mip

_MISSING_BOUND_DISTANCE = 2  # a column with no bound is taken to go this far from the core point
_SPREAD = 0.9  # the share of the way from the core point to a corner at which a cut is made
_TIE_BREAKING_COST = 1e-3  # per unit of x, beside 1 per unit of distance from the target
_NEAREST_POINT_GAP = 0.01  # the relative gap to which the nearest point is sought


def starting_state(master: Master, state: ClassicState) -> Generator[Step, None, ClassicState]:
    """Yield the steps of the head start, if there is one, and return the state at step 1.

    If no trial point was given, --first-point or the master picks one.
    """
    family = master.family
    options = master.options
    clock = master.clock
    if not state.head_start_cuts:
        for step in head_start(family, options, clock, state):
            state = step.state
            yield step
    if state.trial is not None:
        return state

    if options[FIRST_POINT] != "cheapest" and len(family.master.columns):
        chooser: Chooser = "average" if options[FIRST_POINT] == "average" else "generous"
        trial = first_point(family, state, chooser, clock)
        if trial is not None:
            return replace(state, trial=trial, chooser=chooser)

    return after_first_master(state, master.solve(state))


def after_first_master(state: ClassicState, proposal: Proposal) -> ClassicState:
    """The state at step 1, when a master has picked the first trial point.

    Like any other master's, its value is an optimistic bound, unless it had to be held back.
    """
    if not proposal.held_back:
        state = state.after_master(proposal)
    return replace(state, trial=proposal.trial, chooser="first master", proposal=proposal)


def head_start(
    family: CutFamily, options: Options, clock: Clock, state: ClassicState
) -> Iterator[CutsPrepared]:
    """A step for each way of making cuts that the options ask for. Its state has the new cuts."""
    if options[PREGENERATED_CUTS]:
        cuts = _spread_cuts(family, int(options[PREGENERATED_CUTS]), clock)
        state = replace(state, head_start_cuts=(*state.head_start_cuts, *cuts))
        yield CutsPrepared(state, "spread", len(cuts))
    if options[LP_PHASE]:
        from teachbenders.methods.classic.lp_phase import lp_phase  # it loads branch-and-cut

        cuts, bound = lp_phase(family, state.cuts, options[PURGE], clock)
        state = replace(
            state,
            head_start_cuts=(*state.head_start_cuts, *cuts),
            optimistic=max(bound, state.optimistic),
        )
        yield CutsPrepared(state, "lp phase", len(cuts))


def first_point(family: CutFamily, state: ClassicState, style: str, clock: Clock) -> Vector | None:
    """The master's point nearest to the middle of its bounds ("average"), or to their top.

    It obeys the feasibility cuts in `state`. None if no such point was found.
    """
    lower, upper = _finite_bounds(family)
    target = (lower + upper) / 2 if style == "average" else upper
    width = len(lower)

    # The master without its costs, with each column in its natural unit.
    feasibility_cuts = [cut for cut in state.cuts if cut.estimate is None]
    program = master_program(family, feasibility_cuts).without_cost()
    scaling = Scaling.of(program, np.append(family.master.sizes, np.ones(len(family.estimates))))
    program = scaling.apply(program)
    units = scaling.columns[:width]
    target = target / units

    # Minimise Σ distance, where  x + distance ≥ target  and  −x + distance ≥ −target.
    x = sparse.eye_array(width, len(program.cost))
    program = program.with_columns(np.ones(width), np.zeros(width), np.full(width, np.inf))
    distance = sparse.eye_array(width)
    rows = sparse.block_array([[x, distance], [-x, distance]])
    program = program.with_rows(rows, np.append(target, -target), np.full(2 * width, np.inf))
    if style == "average":  # a binary is as far from ½ either way, so take every other one
        is_odd = np.arange(width) % 2
        program.cost[:width] = np.where(is_odd, _TIE_BREAKING_COST, -_TIE_BREAKING_COST)

    try:
        values = solve_mip(program, clock, gap=_NEAREST_POINT_GAP).values
    except SolverError:  # the master's own favourite will do
        return None
    if values is None:
        return None
    point = family.master.program.snap(values[:width] * units)
    return None if objection(family.master, point) else point


def _spread_cuts(family: CutFamily, count: int, clock: Clock) -> list[Cut]:
    """Cuts at the core point, and at points most of the way from it to corners drawn at random."""
    core = family.core_point()
    random = np.random.RandomState(0)
    cuts: list[Cut] = []
    for k in range(count):
        lower, upper = _finite_bounds(family)
        heads = random.random_sample(len(core)) < 0.5  # a coin for each column
        corner = np.where(heads, lower, upper)
        share = 0.0 if k == 0 else _SPREAD
        cuts += optional_cuts(family, core + share * (corner - core), clock)
    distinct = {(cut.estimate, cut.constant, cut.slope.tobytes()): cut for cut in cuts}
    return list(distinct.values())


def _finite_bounds(family: CutFamily) -> tuple[Vector, Vector]:
    """The master's bounds, with a missing one taken as a few units from the core point."""
    program = family.master.program
    core = family.core_point()
    return (
        np.where(np.isinf(program.lower), core - _MISSING_BOUND_DISTANCE, program.lower),
        np.where(np.isinf(program.upper), core + _MISSING_BOUND_DISTANCE, program.upper),
    )
