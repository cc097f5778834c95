"""Questions on the master, the conservative bound and the closing of nodes."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations, product
from string import ascii_lowercase

import numpy as np

from teachbenders.core.named_points import objection
from teachbenders.core.step import Step
from teachbenders.course.judging.verdict import as_shown
from teachbenders.course.paper.worksheets.question import Question
from teachbenders.explain.algebra import Algebra
from teachbenders.explain.benders_views import BendersNarrator
from teachbenders.explain.document import Line, Part, Row, Table
from teachbenders.explain.narrator import Narrator
from teachbenders.explain.numbers import amount, figure, linear
from teachbenders.methods.classic.steps import ClassicState, CutAdded, SubproblemSolved
from teachbenders.methods.tree.steps import IncumbentFound, NodeStep, TreeState
from teachbenders.model.arrays import Vector
from teachbenders.model.tolerances import SHOWN_AS_BINDING

_MOST_COLUMNS = 12  # of a master whose objective a student works out
_PLANS_TO_COMPARE = 2
_PLANS_VARIED = 2  # of the run, to make more plans to ask about
_MOST_NODES = 4  # in one question


def plans_of(narrator: BendersNarrator, steps: Sequence[Step]) -> list[Vector]:
    """The run's plans, and then any that differ from one of its first in one binary column."""
    master = narrator.algebra.family.master
    program = master.program
    plans = [step.evaluation.trial for step in steps if isinstance(step, SubproblemSolved)]
    for step in steps:
        if isinstance(step, IncumbentFound) and step.state.incumbent is not None:
            plans.append(step.state.incumbent)
    if len(master.columns) <= _MOST_COLUMNS:
        binary = np.flatnonzero(program.integer & (program.lower == 0) & (program.upper == 1))
        for plan, j in product(plans[:_PLANS_VARIED], binary):
            neighbour = plan.copy()
            neighbour[j] = 1 - neighbour[j]
            plans.append(neighbour)
    different = {(plan + 0.0).tobytes(): plan for plan in plans}
    return [plan for plan in different.values() if not objection(master, plan)]


def master_questions(
    algebra: Algebra, earlier: Sequence[Question], plans: Sequence[Vector]
) -> Iterator[Question]:
    """What does the master make of two plans? Its cuts are the student's own, so none is stated."""
    family = algebra.family
    numbers = [str(k) for k, question in enumerate(earlier, start=1) if question.cuts]
    cuts = tuple(cut for question in earlier for cut in question.cuts)
    if not cuts or max(len(algebra.names), len(algebra.estimates)) > _MOST_COLUMNS:
        return
    state = ClassicState(sign=algebra.sign, head_start_cuts=cuts)
    values = {}
    for k, plan in enumerate(plans):
        is_cut_off = any(cut.estimate is None and cut.at(plan) > SHOWN_AS_BINDING for cut in cuts)
        value = family.master_cost(plan) + float(state.estimates_at(family, plan).sum())
        is_told = any(question.mentions(value) for question in earlier)
        if math.isfinite(value) and not is_cut_off and not is_told:
            values[k] = value

    floors = [
        f"{name} {algebra.at_least} {figure(algebra.sign * floor)}"
        for name, floor in zip(algebra.estimates, family.floors, strict=True)
        if math.isfinite(floor)
    ]
    source = f"your cut from question {numbers[0]}"
    if len(numbers) > 1:
        source = f"your cuts from questions {', '.join(numbers[:-1])} and {numbers[-1]}"
    for compared in combinations(reversed(values), _PLANS_TO_COMPARE):
        shown = dict(zip(ascii_lowercase, compared, strict=False))
        rows = [
            Row([f"plan ({letter})", algebra.point(plans[k], _MOST_COLUMNS)])
            for letter, k in shown.items()
        ]
        data: list[Part] = [Line(algebra.objective(_MOST_COLUMNS), "head")]
        if floors:
            data.append(Line(f"with {', '.join(floors)}"))
        answers = {f"plan ({letter})": algebra.value(values[k]) for letter, k in shown.items()}
        yield Question(
            f"The master has the objective below, and {source}. What is its best objective at "
            "each of these plans? Columns that are not listed are 0.",
            [*data, Table((), "ll", rows)],
            answers,
            asks=[values[k] for k in compared],
        )


def incumbent_questions(
    narrator: BendersNarrator, steps: Sequence[Step], plans: Sequence[Vector]
) -> Iterator[Question]:
    """Where is the conservative bound after a plan? The run's own come first, and then `plans`."""
    algebra = narrator.algebra
    for step in steps:
        if isinstance(step, CutAdded | IncumbentFound) and math.isfinite(step.previous):
            plan = step.evaluation.trial if isinstance(step, CutAdded) else step.state.incumbent
            if plan is not None and not objection(algebra.family.master, plan):
                yield from _incumbent_question(narrator, plan, step.previous)
    incumbents = (step.state.conservative for step in steps)
    first = next(filter(math.isfinite, incumbents), math.inf)
    for plan in reversed(plans):
        yield from _incumbent_question(narrator, plan, first)


def _incumbent_question(
    narrator: BendersNarrator, plan: Vector, before: float
) -> Iterator[Question]:
    """The question on a plan that meets the bound `before`, unless it is infeasible."""
    algebra = narrator.algebra
    value = narrator.evaluated(plan).value
    if not math.isfinite(value):
        return
    master = algebra.family.master
    own_cost = algebra.family.master_cost(plan)
    if len(plan) <= _MOST_COLUMNS:
        own = linear(
            algebra.sign * master.program.cost, algebra.names, algebra.sign * master.constant
        )
        where = f"At the plan {algebra.point(plan, _MOST_COLUMNS)}"
    else:
        own = algebra.value(own_cost)
        where = "At one plan"
    incumbent = "No plan was known before it."
    if math.isfinite(before):
        incumbent = f"The best plan before it had the total {algebra.cost} {algebra.value(before)}."
    total = own_cost + value
    if math.isclose(total, before):  # the question would state its own answer
        return
    yield Question(
        f"{where}, the subproblem's {algebra.cost} is {algebra.value(value)}. The master's own "
        f"part of the objective is {own}. {incumbent} What is this plan's total {algebra.cost}, "
        "and what is the conservative bound now?",
        [],
        {
            f"total {algebra.cost}": algebra.value(total),
            "conservative bound": algebra.value(min(before, total)),
        },
        asks=[total],
        states=[value, before],
        working_lines=1,
    )


def node_questions(
    narrator: Narrator, steps: Sequence[Step], others: Sequence[Question]
) -> Iterator[Question]:
    """Which of these nodes can be closed? Their numbers are left out, as a child would tell.

    The bounds are those that the run met, less any that `others` mention. Each of its incumbents
    is tried, the best first.
    """
    if not isinstance(steps[-1].state, TreeState):
        return
    sign = steps[-1].state.sign
    options = narrator.context.options
    met = [step.node.bound for step in steps if isinstance(step, NodeStep)]
    met += [step.state.optimistic for step in reversed(steps)]
    bounds = [*dict.fromkeys(as_shown(bound) for bound in met if math.isfinite(bound))]
    bounds = [bound for bound in bounds if not any(other.mentions(bound) for other in others)]
    incumbents = {as_shown(step.state.conservative) for step in steps} - {math.inf, -math.inf}
    for incumbent in sorted(incumbents):
        # A bound that only the tolerance closes is left out. Both answers occur if they can.
        closed = [bound for bound in bounds if bound >= incumbent][: _MOST_NODES // 2]
        left_open = [bound for bound in bounds if bound < options.cutoff(incumbent)]
        shown = [*closed, *left_open][:_MOST_NODES]
        shown.sort(key=lambda bound: amount(bound)[::-1])  # by last digits, so in no telling order
        if shown:
            yield _node_question(shown, incumbent, sign)


def _node_question(bounds: list[float], incumbent: float, sign: float) -> Question:
    best = amount(sign * incumbent)
    labels = [f"node ({letter})" for letter in ascii_lowercase[: len(bounds)]]
    cells = [amount(sign * bound) for bound in bounds]
    answers = {}
    for label, bound in zip(labels, bounds, strict=True):
        if bound >= incumbent:
            answers[label] = f"close it: no plan in it can beat {best}"
        else:
            answers[label] = f"keep it: it may hold a plan that beats {best}"
    return Question(
        f"In the search tree, the best plan so far has the objective {best}, which is to be "
        f"{'minimised' if sign > 0 else 'maximised'}. Say of each node whether it can be closed "
        "without branching, and why.",
        [Table(["", *labels], "l" + "r" * len(labels), [Row(["its bound", *cells])])],
        answers,
        states=[incumbent, *bounds],
        working_lines=0,
    )
