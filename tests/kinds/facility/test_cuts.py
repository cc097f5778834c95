"""Every facility cut is valid at random points and tight at its own."""

import itertools

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog, minimize

from teachbenders.solvers.clock import Clock
from tests.helpers import random_sites, start

STYLES = [
    ("ufl", {"cuts": "fat"}), ("ufl", {"cuts": "slim"}), ("qufl", {"cuts": "fat"}),
    ("qufl", {"cuts": "slim"}), ("cfl", {}), ("cfl", {"cfl_cuts": "reduced-cost"}),
    ("congested", {}), ("congested", {"cfl_cuts": "reduced-cost"}),
]  # fmt: skip


def true_value(problem, y):
    """The subproblem, written out again and solved by SciPy."""
    cost, capacity, y = problem.cost[y > 0], problem.usable_capacity[y > 0], y[y > 0]

    def total(x):
        x = x.reshape(cost.shape)
        if problem.kind == "qufl":
            return (cost * x * x / y[:, None]).sum(), (2 * cost * x / y[:, None]).ravel()
        load = x @ problem.demand
        slope = cost + np.outer(problem.b + 2 * problem.a * load / y, problem.demand)
        return (cost * x).sum() + (problem.b * load + problem.a * load**2 / y).sum(), slope.ravel()

    served = np.tile(np.eye(cost.shape[1]), len(y))
    loads = np.kron(np.eye(len(y)), problem.demand)
    rows = [
        {"type": "eq", "fun": lambda x: served @ x - 1, "jac": lambda x: served},
        {"type": "ineq", "fun": lambda x: capacity * y - loads @ x + 1e-9, "jac": lambda x: -loads},
    ]
    limits = np.repeat(y, cost.shape[1])
    if problem.kind in ("ufl", "cfl"):
        room, bounds = capacity * y + 1e-9, [(0, limit) for limit in limits]
        return linprog(cost.ravel(), loads, room, served, np.ones(len(served)), bounds).fun
    return minimize(
        total, limits / y.sum(), jac=True, method="SLSQP", constraints=rows,
        bounds=[(0, limit) for limit in limits], options={"ftol": 1e-10, "maxiter": 1000},
    ).fun  # fmt: skip


def points(family, rng, count):
    size, found = len(family.master.columns), [np.ones(len(family.master.columns))]
    for k in range(200):
        point = rng.integers(0, 2, size) * (1.0 if k % 2 else rng.uniform(0.2, 1, size))
        found += [point] * family.has_enough(point)
    return found[:count]


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize(("kind", "options"), STYLES)
def test_cuts_are_valid_everywhere_and_tight_at_their_point(kind, options, seed):
    problem, rng = random_sites(seed, kind), np.random.default_rng(seed)
    family = start(problem, **options).family
    tried = points(family, rng, 6)
    truths = [true_value(problem, point) for point in tried]
    for point, truth in zip(tried, truths, strict=True):
        evaluation = family.evaluate(point, Clock())
        assert evaluation.value == approx(truth, rel=1e-5)
        assert sum(cut.at(point) for cut in evaluation.cuts) == approx(truth, rel=1e-5)
        for other, value in zip(tried, truths, strict=True):
            assert sum(cut.at(other) for cut in evaluation.cuts) <= value * (1 + 1e-5)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("kind", ["ufl", "cfl", "congested"])
def test_any_prices_give_a_valid_cut(kind, seed):
    problem, rng = random_sites(seed, kind), np.random.default_rng(seed)
    family = start(problem, cuts="slim").family
    prices = rng.uniform(-10, 80, len(problem.customers))
    cut = family.cuts_at_prices(family.core_point(), prices).cut(0)
    for point in points(family, rng, 5):
        assert cut.at(point) <= true_value(problem, point) + 1e-4


@pytest.mark.parametrize("seed", range(10))
def test_knapsack_cuts_are_at_least_as_strong_as_reduced_cost_cuts(seed):
    problem = random_sites(seed, "cfl")
    strong, weak = (start(problem, cfl_cuts=name).family for name in ("knapsack", "reduced-cost"))
    for point in points(strong, np.random.default_rng(seed), 4):
        first, second = (family.evaluate(point, Clock()).cuts[0] for family in (strong, weak))
        assert first.constant == approx(second.constant)
        assert (first.slope >= second.slope - 1e-7).all()


@pytest.mark.parametrize("kind", ["ufl", "qufl", "cfl"])
def test_the_single_cut_is_valid_at_every_whole_point(kind):
    family = start(random_sites(4, kind, 5, 6), cuts="slim").family
    plans = [np.array(plan, float) for plan in itertools.product([0, 1], repeat=5)]
    values = [(plan, family.value(plan, Clock())) for plan in plans if family.has_enough(plan)]
    for plan, value in values:
        cut = family.integer_l_shaped_cut(plan, value).cut(0)
        assert cut.at(plan) == approx(value)
        assert all(cut.at(other) <= truth + 1e-9 for other, truth in values)
