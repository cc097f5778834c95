"""The cut loop at the root, which decides how good the whole tree's bounds are.

Kelley's cutting-plane method cuts at the LP's own point x*, which leaps from corner to corner.
In-out stabilisation keeps an inner point x̃ that drifts towards x*, and cuts between the two, where
a cut says more about the middle of the region. In each round:

    x̃ ← (x̃ + x*) / 2,   and the cut is made at   λ x* + (1 − λ) x̃ + δ

The shift δ, added to every column, keeps that point off 0, where the subproblem has many optimal
duals and may give a weak cut. It is written in terms of a small step ε = 1e-5, which has nothing to
do with the ε of --tolerance. The loop moves on to its next stage when the bound stalls, or when no
cut is found. --root says at which stage it starts:

    in-out      λ = 0.2   δ = 2ε
    kelley-2e   λ = 1     δ = 2ε
    kelley      λ = 1     δ = 0

The anchored loop is in-out around a fixed inner point, the optimum of the whole model's LP.

Without any cuts, the LP's point says nothing about the subproblem. So a family may ask for the
first round to be made at a guess of its own.

Sources: Kelley, "The cutting-plane method for solving convex programs", 1960; Ben-Ameur and Neto,
"Acceleration of cutting-plane and column generation algorithms: Applications to network design",
2007; and, for the stages, Fischetti, Ljubić and Sinnl, "Thinning out facilities: a Benders
decomposition approach for the uncapacitated facility location problem with separable convex costs",
2015.
"""

import math
from collections.abc import Generator, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from teachbenders.core.cut_rows import CutRows
from teachbenders.core.step import Step
from teachbenders.methods.branch_and_cut.options import ROOT, RootLoop
from teachbenders.methods.branch_and_cut.search_state import Search
from teachbenders.methods.master.relaxation import LpSolution
from teachbenders.model.arrays import Vector
from teachbenders.model.tolerances import ROOT_LOOP_STALL

IN_OUT_WEIGHT = 0.2  # λ: how far from the inner point towards the LP's point the cut is made
_EPSILON = 1e-5  # ε, in each column's own unit. It is a step into the region, not a margin.
_PATIENCE = 5  # rounds without progress, or tries without a cut, before the next stage
_PURGE_EVERY = 5  # rounds between two purges of slack cuts
_PURGE_PATIENCE = 2  # a cut is purged if it was slack in this many solves running

_ANCHORED_WEIGHT = 0.05  # λ in the anchored loop
_MOST_ANCHORED_ROUNDS = 150  # that loop ends after this many rounds,
_MOST_ANCHORED_CUTS = 1500  # or once more cuts than this have been made


class _Stage(NamedTuple):
    """Where the loop makes its cuts."""

    weight: float  # λ
    shift: float  # δ


_IN_OUT = _Stage(IN_OUT_WEIGHT, 2 * _EPSILON)
_SHIFTED_KELLEY = _Stage(1.0, 2 * _EPSILON)
_KELLEY = _Stage(1.0, 0.0)


def _stages(style: RootLoop) -> list[_Stage]:
    """The stages to go through. An anchored loop that has no anchor falls back on in-out."""
    if style == "kelley":
        return [_KELLEY]
    if style == "kelley-2e":
        return [_SHIFTED_KELLEY, _KELLEY]
    return [_IN_OUT, _SHIFTED_KELLEY, _KELLEY]


def root_loop(search: Search) -> Generator[Step, None, LpSolution]:
    """Solve and cut the root's LP in turn, until the last stage ends or the root can be pruned.

    Returns the last answer of the LP, which no cut has been added to since.
    """
    family = search.family
    program = search.program
    style = search.options[ROOT]
    if style == "anchored" and (anchor := family.anchor(search.clock)):
        return (yield from _anchored_loop(search, *anchor))
    if not search.cut_count and (guess := family.first_cut_point(search.clock)) is not None:
        yield from _cut_at_guess(search, guess)
    stages = _stages(style)  # the first is the current one
    inner = family.core_point() if stages[0].weight < 1 else np.zeros(search.lp.width)
    units = search.lp.view.scaling.columns[: search.lp.width]
    last_bound = -math.inf
    stalls = 0
    first_iteration = search.iteration
    while stages:
        step = search.solve()
        yield step
        relaxed = step.relaxed
        if not search.promising or relaxed.bound == -math.inf:
            break

        if relaxed.bound - last_bound <= ROOT_LOOP_STALL * abs(relaxed.bound):
            stalls += 1
        else:
            stalls = 0
        last_bound = relaxed.bound
        if stalls >= _PATIENCE:
            stages.pop(0)
            stalls = 0

        is_whole = not len(search.lp.fractional(relaxed.point))
        if is_whole:
            yield from search.try_incumbent(program.snap(relaxed.point), "lp")
            if not search.promising:
                break

        # Look for a cut that breaks the LP's solution, at points ever nearer to that solution.
        misses = 0
        while stages:
            weight, shift = stages[0]
            inner = (inner + relaxed.point) / 2
            point = weight * relaxed.point + (1 - weight) * inner + shift * units
            point = np.minimum(point, program.upper)
            if batch := search.lp.separate(point, relaxed.solution):
                if (search.iteration - first_iteration) % _PURGE_EVERY == 0:
                    search.purge(_PURGE_PATIENCE)
                if weight < 1:
                    yield search.add_cuts(batch, relaxed, stabiliser=inner)
                else:
                    yield search.add_cuts(batch, relaxed, whole=is_whole)
                break
            misses += 1
            if weight == 1 or misses >= _PATIENCE:
                stages.pop(0)
                stalls = 0
    return relaxed


def _cut_at_guess(search: Search, guess: Vector) -> Iterator[Step]:
    """One round of cuts at the family's guess at the root's optimum, in place of the LP's point."""
    step = search.solve()
    yield step
    if search.promising and (batch := search.lp.separate(guess, step.relaxed.solution)):
        search.lp.forget_basis()  # that of an LP without cuts is worse than none
        yield replace(search.add_cuts(batch, step.relaxed), at_guess=True)


def _anchored_loop(
    search: Search, first_cuts: CutRows, anchor: Vector
) -> Generator[Step, None, LpSolution]:
    """The first cuts give the root's bound. The rest show the master where it is reached.

    `anchor` is the optimum (x, Q) of the whole model's LP, and `first_cuts` come from its duals.
    """
    width = len(first_cuts.point)
    rounds = 0
    step = search.solve()
    yield step
    batch = first_cuts
    while search.promising and len(step.relaxed.solution) and batch:
        stabiliser = anchor[:width] if rounds else None
        yield replace(search.add_cuts(batch, step.relaxed, stabiliser=stabiliser), anchored=True)
        step = search.solve()
        yield step
        rounds += 1
        at_limit = rounds > _MOST_ANCHORED_ROUNDS or search.cut_count > _MOST_ANCHORED_CUTS
        if at_limit or not search.promising:
            break
        near = anchor + _ANCHORED_WEIGHT * (step.relaxed.solution - anchor)
        batch = search.lp.separate(near[:width], near)
    return step.relaxed
