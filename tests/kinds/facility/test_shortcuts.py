"""The shortcuts that a tree takes on large problems, tried on ones small enough to enumerate."""

import itertools

import numpy as np
import pytest
from pytest import approx

import teachbenders
from teachbenders.kinds.facility import kind
from teachbenders.kinds.facility.cuts.rounding import rounding_cut
from teachbenders.kinds.facility.generate import random_facility
from teachbenders.kinds.facility.heuristics.local_search import greedy_plan
from teachbenders.kinds.facility.whole_model import compact
from teachbenders.methods.branch_and_cut.steps import CutsAdded
from teachbenders.model.tolerances import SHORTFALL
from teachbenders.solvers.clock import Clock
from tests.explain.test_narration import narrate
from tests.helpers import start, whole_solve
from tests.scaled_runs import FOR_SITES, run_sites

pytestmark = pytest.mark.filterwarnings("error")  # NumPy warns of every NaN that it makes

TREES = [
    {"price_steps": "off"} | options for options in FOR_SITES if options["method"] != "classic"
]


@pytest.fixture(autouse=True)
def every_problem_is_large(monkeypatch):
    monkeypatch.setattr(kind, "_TAUGHT_PAIRS", 0)


@pytest.mark.parametrize("seed", range(0, 120, 2))  # the even seeds are UFL and CFL
def test_numbers_of_any_size_give_the_enumerated_optimum(seed):
    result, false = run_sites(seed, TREES[seed // 4 % len(TREES)])
    assert not false
    assert result.status != "limit", result.warnings


def test_the_documented_rounding_cut():
    cut = rounding_cut(np.array([10.0, 10, 2]), 14.0, np.array([1, 0.4, 0]))
    assert [*cut.row(0).dense(3), *cut.constants] == approx([1, 1, 0.5, 2])


@pytest.mark.parametrize("goods", [1, 0.1, 1e-6, 1e9 / 3])
def test_a_rounding_cut_removes_its_point_and_no_plan(goods):
    rng = np.random.default_rng(1)
    plans = np.array(list(itertools.product([0.0, 1.0], repeat=8)))
    found = 0
    for _ in range(300):
        capacity = rng.integers(0, 12, 8) * rng.choice([1, 1, 1, 1e-7, 1e3], 8) * goods
        # Some plan has just enough, or falls short by all that is forgiven.
        demand = capacity @ rng.choice(plans) * rng.choice([1, 1 + SHORTFALL, 0.93]) or goods
        capacity = np.minimum(capacity, demand)
        point = rng.choice([0, 1, rng.random(), rng.random()], 8)
        if cut := rounding_cut(capacity, demand, point):
            found += 1
            enough = plans[plans @ capacity >= demand * (1 - SHORTFALL)]
            assert (enough @ cut.row(0).dense(8) >= cut.constants[0]).all()
            assert cut.violations(point)[0] > 0
    assert found > 50


def test_rounding_cuts_shrink_the_tree_and_survive_a_restart(monkeypatch, tmp_path):
    problem, path = random_facility("cfl", 12, 12, 1), tmp_path / "run.json"
    _, optimum = whole_solve(compact(problem))
    steps = list(start(problem, price_steps="off").steps())
    cuts = [step for step in steps if isinstance(step, CutsAdded)]
    first = next(step for step in cuts if step.batch.source == "rounding")
    stop = first.state.iteration + 1
    teachbenders.solve(problem, price_steps="off", max_iterations=stop, save=path)
    assert "rounding" in {rows.source for rows, _ in start(path).state.held}
    assert [steps[-1].conservative, teachbenders.solve(path).objective] == approx([optimum] * 2)

    monkeypatch.setattr(kind, "_TAUGHT_PAIRS", problem.cost.size)
    assert steps[-1].state.nodes < teachbenders.solve(problem).nodes


def test_a_rounding_cut_is_not_told_as_a_benders_cut():
    problem = random_facility("cfl", 6, 8, 1)
    run = start(problem, price_steps="off")
    step = next(step for step in run.steps() if step.technique == "mixed-integer rounding cuts")
    assert "no Benders cut" in run.narrator.story(step)
    assert "total demand" in run.narrator.views["cut"].draw(step).parts[0].text
    narrate(problem, most=200, price_steps="off")


@pytest.mark.parametrize("seed", range(5))
def test_greedy_opening_agrees_with_costing_every_site_at_every_turn(seed):
    problem = random_facility("ufl", 15, 40, seed)

    def total(sites):
        return problem.fixed[sites].sum() + problem.cost[sites].min(axis=0).sum()

    opened = []
    while True:
        wider = min(([*opened, i] for i in range(15) if i not in opened), key=total)
        if opened and total(wider) >= total(opened):
            break
        opened = wider
    assert set(np.flatnonzero(greedy_plan(problem.fixed, problem.cost, Clock()))) == set(opened)


def test_only_the_first_cuts_are_made_at_a_guess_and_the_walk_says_so():
    run = start("ufl-towns", price_steps="off")
    first, *later = (step for step in run.steps() if isinstance(step, CutsAdded))
    assert "rough guess" in run.narrator.story(first)
    assert first.batch.point.min() > 0
    assert "cut at" in run.narrator.views["point"].draw(first).parts[0].head
    assert later and not any(step.at_guess for step in later)
    narrate("ufl-towns", price_steps="off")
