"""The questions on the master's pick, on the two bounds, and on when a search is over."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from teachbenders.core.cut import Cut
from teachbenders.core.options import GAP, Options
from teachbenders.core.step import State, Step
from teachbenders.course.judging import judge_loop
from teachbenders.course.judging.asking.question import (
    MOST_TERMS,
    WIDTH,
    Question,
    first_that_fits,
    yes_or_no,
)
from teachbenders.course.judging.parse_answer import typed_number
from teachbenders.course.judging.read_pick import read_pick
from teachbenders.course.judging.verdict import Verdict, as_shown, doubt, forgiven, same
from teachbenders.explain.algebra import Algebra, domains, row_terms
from teachbenders.explain.document import Line, Pane, Part, Row, Table
from teachbenders.explain.numbers import amount, figure, limited, linear, look_alike
from teachbenders.methods.classic.steps import MasterSolved
from teachbenders.methods.tree.steps import NodeClosed, NodeStep
from teachbenders.model.arrays import Vector
from teachbenders.model.errors import InputError

_MOST_COLUMNS_TO_PICK = 6  # in a master that a student is asked to solve
_MOST_LISTED = 30  # rows, floors and cuts. More could not fit, so they are not even written out
_COLUMNS_NAMED = 6  # of a point whose cost is given, so that it need not be known in full


def master_parts(algebra: Algebra, cuts: Sequence[Cut]) -> list[Part]:
    """The whole master in few lines: short rows and cuts stand two abreast."""
    family = algebra.family
    program = family.master.program
    limits = domains(program, algebra.names, MOST_TERMS)
    for name, floor in zip(algebra.estimates, family.floors, strict=True):
        if math.isfinite(floor):
            limits.append(f"{name} {algebra.at_least} {figure(algebra.sign * floor)}")
    rows = [
        limited(row_terms(program.matrix, i, algebra.names), lower, upper)
        for i, (lower, upper) in enumerate(zip(program.row_lower, program.row_upper, strict=True))
    ]
    rows += map(algebra.cut, cuts)
    table = Table((), "l", [Row([text]) for text in rows])
    if len(rows) > MOST_TERMS // 2 and max(map(len, rows)) < WIDTH // 2 - 1:
        half = math.ceil(len(rows) / 2)
        pairs = zip(rows[:half], [*rows[half:], ""], strict=False)
        table = Table((), "ll", [Row(pair) for pair in pairs])
    return [Line(algebra.objective(MOST_TERMS), "head"), table, Line(";  ".join(limits))]


def _can_be_listed(algebra: Algebra, step: MasterSolved) -> bool:
    family = algebra.family
    lines = len(family.master.rows) + len(family.estimates) + step.state.cuts_made
    return len(algebra.names) <= MOST_TERMS and lines <= _MOST_LISTED


def _bounds_line(state: State, label: str) -> Line:
    conservative = amount(state.sign * state.conservative)
    optimistic = amount(state.sign * state.optimistic)
    return Line(f"{label} conservative {conservative}, optimistic {optimistic}.")


def _sense_line(state: State) -> Line:
    return Line(f"The objective is {'minimised' if state.sign > 0 else 'maximised'}.")


def pick_question(algebra: Algebra, step: MasterSolved) -> list[Question]:
    """What will the master pick? It is asked only of a small master that has an optimum."""
    trial = step.proposal.trial
    if trial is None or step.proposal.held_back in ("box", "endless"):
        return []
    if not 0 < len(trial) <= _MOST_COLUMNS_TO_PICK or not _can_be_listed(algebra, step):
        return []

    def judge(text: str) -> Verdict:
        pick = read_pick(text, algebra)
        if judge_loop.is_rounded(pick.point, trial, algebra):
            return judge_loop.wrong_estimate(pick, trial, algebra, step.state) or Verdict(True)
        best = judge_loop.best_proposal(algebra, step.state)
        return judge_loop.judge_pick(pick, algebra, step.state, best)

    form = f"a point like {algebra.names[0]}=1"
    if len(trial) > 1:
        form += f" with the rest 0, or a list in the order {', '.join(algebra.names)}"
    question = Question(
        "pick",
        f"What will the master pick? Type {form}.",
        "At each point, Q is the best that all the cuts allow; leave it out if nothing limits it. "
        "Add the master's own costs.",
        algebra.point(trial, len(trial)),
        judge,
        lambda: Pane("The master", master_parts(algebra, step.state.cuts)),
    )
    return first_that_fits(question)


def _bound_question(
    algebra: Algebra,
    facts: str,
    name: str,
    old: float,
    new: float,
    judge_value: Callable[[float], Verdict],
) -> Question:
    """Which bound moves? The one called `name` goes from `old` to `new`, which may be equal."""
    if algebra.sign > 0:
        upper = "conservative"
        lower = "optimistic"
    else:
        upper = "optimistic"
        lower = "conservative"
    bound_names = {  # by the first three letters of what is typed
        "con": "conservative",
        "opt": "optimistic",
        "upp": upper,
        "ub": upper,
        "low": lower,
        "lb": lower,
    }
    stays = look_alike(old, new)

    def judge(text: str) -> Verdict:
        if re.fullmatch(r"\s*(none|neither|no)\W*", text, re.I):
            return Verdict(True) if stays else judge_value(old)
        found = re.fullmatch(
            r"\s*(?:the )?([a-z]+)(?: bound| moves| to|[\s:=,])*(\S.*)", text, re.I
        )
        if not found or found[1][:3].lower() not in bound_names:
            raise InputError("name a bound and its value, like 'optimistic 12', or say 'none'.")
        if bound_names[found[1][:3].lower()] != name:
            return Verdict(False, "That bound does not move here." if stays else judge_loop.SWAPPED)
        return judge_value(algebra.sign * typed_number(found[2]))

    return Question(
        f"{name} bound",
        f"{facts}Which bound moves, and to what? (conservative N, optimistic N, or none)",
        "A real plan can improve the conservative bound, and the master's value the optimistic "
        "one. Each counts the master's own costs too.",
        "none" if stays else f"{name} {algebra.value(new)}",
        judge,
    )


def _own_costs(algebra: Algebra, plan: Vector) -> Line:
    """The master's objective; or if that is long, what it comes to without Q."""
    if len(algebra.names) <= MOST_TERMS:
        master = algebra.family.master
        sign = algebra.sign
        own = linear(sign * master.program.cost, algebra.names, sign * master.constant)
        return Line(f"The master's own part of the objective is {own}.")
    own = algebra.value(algebra.family.master_cost(plan))
    return Line(f"The master's own part of the objective comes to {own} there.")


def _point_text(algebra: Algebra, plan: Vector) -> str:
    return algebra.point(plan, MOST_TERMS if len(plan) <= MOST_TERMS else _COLUMNS_NAMED)


def _doubt_in_total(algebra: Algebra, plan: Vector, value: float) -> float:
    """How far the screen's rounding may move  c·x + value."""
    master = algebra.family.master
    costs = np.append(master.program.cost, [master.constant, value])
    if not np.isfinite(costs).all():
        return 0.0
    own_cost = np.array([algebra.family.master_cost(plan)])
    return doubt(costs, np.append(plan, [1.0, 1.0])) + doubt(own_cost, np.ones(1))


def conservative_question(
    algebra: Algebra, before: Step, step: Step, plan: Vector, value: float
) -> Question:
    """The bound question after a plan whose subproblem has this value."""
    old = before.state.conservative
    new = step.state.conservative
    master_cost = algebra.family.master_cost(plan)
    outcome = "is infeasible" if value == math.inf else f"gives {algebra.value(value)}"
    facts = f"The subproblem at {_point_text(algebra, plan)} {outcome}. "
    # A better total that did not move the bound belongs to a point that is no plan.
    is_no_plan = old == new and master_cost + value < old
    counted = math.inf if is_no_plan else value
    margin = _doubt_in_total(algebra, plan, value)

    def judge_value(typed: float) -> Verdict:
        typed = forgiven(typed, new, margin)
        optimistic = before.state.optimistic
        return judge_loop.judge_conservative(algebra, typed, old, master_cost, counted, optimistic)

    def given() -> Pane:
        bounds = _bounds_line(before.state, "The bounds so far:")
        return Pane("What is known", [_own_costs(algebra, plan), _sense_line(step.state), bounds])

    question = _bound_question(algebra, facts, "conservative", old, new, judge_value)
    return replace(question, given=given)


def optimistic_question(algebra: Algebra, step: MasterSolved) -> list[Question]:
    """The bound question after the master's pick. If its cuts are too many, Q there is given."""
    proposal = step.proposal
    state = step.state
    trial = proposal.trial
    if trial is None or proposal.held_back:
        return []
    estimate = float(state.estimates_at(algebra.family, trial).sum())
    master_cost = algebra.family.master_cost(trial)
    if not same(master_cost + estimate, proposal.bound):
        return []  # the master was stopped early, and only its solver knows what it had proven
    new = state.after_master(proposal).optimistic
    margin = _doubt_in_total(algebra, trial, estimate)
    can_be_listed = _can_be_listed(algebra, step)
    if can_be_listed:
        terms = np.append(trial, 1.0)
        doubts = [doubt(np.append(cut.slope, cut.constant), terms) for cut in state.cuts]
        margin += len(algebra.family.estimates) * max(doubts, default=0.0)

    def judge_value(typed: float) -> Verdict:
        typed = forgiven(typed, new, margin)
        return judge_loop.judge_optimistic(algebra, typed, new, master_cost, state.conservative)

    def with_cuts() -> Pane:
        bounds = _bounds_line(state, "The bounds so far:")
        return Pane("The master", [*master_parts(algebra, state.cuts), bounds])

    def with_estimate() -> Pane:
        believed = Line(f"By the cuts, Q comes to {algebra.value(estimate)} there.")
        bounds = _bounds_line(state, "The bounds so far:")
        return Pane("What is known", [_own_costs(algebra, trial), believed, bounds])

    facts = f"The master picks {_point_text(algebra, trial)}. "
    question = _bound_question(algebra, facts, "optimistic", state.optimistic, new, judge_value)
    layouts = [with_cuts, with_estimate] if can_be_listed else [with_estimate]
    return first_that_fits(*(replace(question, given=layout) for layout in layouts))


def _has_own_tolerance(options: Options) -> bool:
    """Whether the user has allowed a gap. The default one only forgives a solver's rounding."""
    return options.tolerance > 0 or options.gap > GAP.default


def stop_question(state: State, options: Options) -> Question:
    """Is the problem solved, now that the bounds are as in this state?"""
    tolerance = options.allowed_gap(state.conservative)
    is_settled = state.proven(options) is not None
    look_equal = look_alike(state.conservative, state.optimistic)
    needs_tolerance = _has_own_tolerance(options) or (is_settled and not look_equal)

    def given() -> Pane:
        parts = [_bounds_line(state, "The bounds are now:")]
        shown_gap = as_shown(state.conservative) - as_shown(state.optimistic)
        if state.optimistic == math.inf:
            parts.append(Line("The master has no point left."))
        elif (shown_gap <= tolerance) != is_settled:
            gap = figure(state.conservative - state.optimistic)
            parts.append(Line(f"Before rounding, they differ by {gap}."))
        if needs_tolerance:
            parts.append(Line(f"The tolerance is {figure(tolerance)}."))
        return Pane("What is known", parts)

    if needs_tolerance:
        prompt = "Is the problem settled, so that the loop can stop?"
        hint = "It stops when the bounds are within the tolerance, or the master has no point left."
    else:
        prompt = "Have the bounds met, so that the loop can stop?"
        hint = "It stops when the two bounds are equal, or the master has no point left."
    question = yes_or_no("stop", prompt, hint, is_settled, ("stop", "go on"))
    return replace(question, given=given)


def closing_question(step: NodeStep, options: Options) -> list[Question]:
    """Can this node be closed? It is not asked if the figures do not tell."""
    node = step.node
    is_closed = isinstance(step, NodeClosed)
    needs_tolerance = _has_own_tolerance(options)
    if isinstance(step, NodeClosed) and step.fate == "infeasible":
        facts = "has no feasible point"
    elif is_closed == (as_shown(node.bound) >= options.cutoff(as_shown(step.state.conservative))):
        facts = f"has the bound {amount(step.state.sign * node.bound)}"
        if is_closed and as_shown(node.bound) < as_shown(step.state.conservative):
            needs_tolerance = True
    else:
        return []
    margin = " by more than the tolerance" if needs_tolerance else ""
    question = yes_or_no(
        "closing",
        f"Node {node.number} {facts}, and the conservative bound is "
        f"{amount(step.conservative)}. Can this node be closed without branching?",
        f"A node is closed if it is empty, or if its bound cannot beat the incumbent{margin}.",
        is_closed,
        ("close", "branch"),
    )

    def given() -> Pane:
        parts = [_sense_line(step.state)]
        if needs_tolerance:
            tolerance = figure(options.allowed_gap(step.state.conservative))
            parts.append(Line(f"The tolerance is {tolerance}."))
        return Pane("What is known", parts)

    return [replace(question, given=given)]
