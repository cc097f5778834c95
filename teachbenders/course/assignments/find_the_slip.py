"""The exercise "find the slip" on paper: the student's page, and the instructor's key."""

from dataclasses import replace

import numpy as np

from teachbenders.core.step import Step
from teachbenders.course.assignments.slipped import Slip, Working
from teachbenders.course.assignments.slips import planted
from teachbenders.course.assignments.written import final_lines, iteration_lines
from teachbenders.course.homework.exercise import Exercise
from teachbenders.course.judging.verdict import same
from teachbenders.course.paper.sections import Handout, Section
from teachbenders.explain.document import Pane, Row, Table
from teachbenders.explain.formulation import legend
from teachbenders.explain.glyphs import TIE
from teachbenders.explain.notation import texts_in
from teachbenders.explain.numbers import count
from teachbenders.runs.run import Job, Run

# What the page calls each line of an iteration.
LABELS = {
    "trial": "trial point",
    "subproblem": "subproblem",
    "solution": "its solution",
    "conservative": f"conservative{TIE}bound",
    "duals": "duals",
    "cut": "cut",
    "optimistic": f"optimistic{TIE}bound",
}
_TASK = (
    "Below is one student's solution, with one cut in each iteration. Exactly one line has a slip "
    "in it. Every other line is right, given the lines above it. The student stopped when the "
    "bounds met or crossed. Columns and duals that are left out are 0. If a subproblem is "
    "infeasible, its duals are a ray."
)
_BLANKS = ("iteration and line", "what went wrong", "the right line", "what it led to")


def find_the_slip(
    exercise: Exercise, problem: Handout, kind: str, seed: int
) -> tuple[Handout, Handout]:
    """The student's page and its key. `problem` gives them their title, and states the problem."""
    slip, working, right = planted(exercise, kind, seed)
    page = [
        *problem.sections,
        Section("The task", _TASK, blanks=_BLANKS),
        Section("The solution to check", panes=_panes(exercise, working)),
    ]
    key = [
        _the_slip(exercise, slip, working, right),
        Section("The solution that was set", panes=_panes(exercise, working, slip)),
        Section("Without the slip", panes=_panes(exercise, right)[slip.iteration - 1 :]),
    ]
    key_title = f"{problem.title} (key)"
    return replace(problem, sections=page), replace(problem, title=key_title, sections=key)


def stated(exercise: Exercise) -> Handout:
    """Any problem as algebra, with its first master."""
    problem = exercise.problem
    run = Run(Job(problem, exercise.options))
    panes = [run.narrator.views["model"].draw(Step(run.state)), exercise.algebra.master_pane([])]
    names = {*texts_in(problem), *run.master.columns} - {problem.name, problem.description}
    sections = [Section("The problem", panes=panes)]
    return Handout(f"Find the slip: {problem.name}", sections, names=frozenset(names))


def _panes(exercise: Exercise, working: Working, marked: Slip | None = None) -> list[Pane]:
    """A table for each iteration, and one for the answer. A key has its slip `marked`."""
    panes = []
    for iteration in working.iterations:
        k = iteration.number
        rows = []
        for line, text in iteration_lines(exercise, iteration).items():
            if marked and (marked.iteration, marked.line) == (k, line):
                rows.append(Row([LABELS[line], f"{text} (the slip)"], "bad"))
            else:
                rows.append(Row([LABELS[line], text]))
        panes.append(Pane(f"Iteration {k}", [Table((), "ll", rows)]))
    answer = list(final_lines(exercise, working).items())
    return [*panes, Pane("The answer", [legend(answer)])]


def _the_slip(exercise: Exercise, slip: Slip, working: Working, right: Working) -> Section:
    """Where the slip is, what it is, its correction, and what it led to."""
    written = iteration_lines(exercise, working.iterations[slip.iteration - 1])
    correct = iteration_lines(exercise, right.iterations[slip.iteration - 1])
    facts = [
        ("where", f"Iteration {slip.iteration}, the {LABELS[slip.line]}"),
        ("what went wrong", f"{slip.comment} {slip.evidence}".strip()),
        ("as written", written[slip.line]),
        ("corrected", correct[slip.line]),
        ("what it led to", _consequence(exercise, working, right)),
    ]
    return Section("The slip", panes=[Pane("", [legend(facts)])])


def _consequence(exercise: Exercise, working: Working, right: Working) -> str:
    """How the solution with the slip differs from the one without it."""
    length = len(working.iterations)
    due = len(right.iterations)
    pairs = zip(working.iterations, right.iterations, strict=False)
    strays = [k for k, (a, b) in enumerate(pairs, start=1) if not np.array_equal(a.trial, b.trial)]
    sentences = []
    if strays:
        sentences.append(f"Iteration {strays[0]} tries another point.")
    if length != due:
        sentences.append(f"The loop takes {count(length, 'iteration')}, in place of {due}.")
    if not sentences:
        sentences.append("The loop still tries the same points.")

    own_cost = exercise.algebra.family.master_cost(working.plan)
    total = own_cost + exercise.evaluate(working.plan).value
    found = final_lines(exercise, working)
    best = final_lines(exercise, right)
    if not same(total, right.optimum):
        sentences.append(f"It misses the best plan, {best['plan']}.")
    if not same(working.optimum, right.optimum):
        sentences.append(
            f"It gives {found['optimum']} for the optimum, which is {best['optimum']}."
        )
    elif same(total, right.optimum):
        sentences.append("The final answer is right all the same.")
    return " ".join(sentences)
