"""The parts of the price steps against enumeration, and the search against general solvers."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import teachbenders
from teachbenders.kinds.facility.cuts.site_knapsack import Knapsacks
from teachbenders.kinds.facility.generate import random_facility
from teachbenders.kinds.facility.lagrangian.cover_knapsack import whole_weights
from teachbenders.kinds.facility.lagrangian.markets import CapacitatedMarket
from teachbenders.kinds.facility.lagrangian.site_choice import AtLeastOne, EnoughCapacity, ExactlyP
from teachbenders.kinds.facility.whole_model import compact
from teachbenders.methods.branch_and_cut.steps import PricesStepped
from teachbenders.solvers.clock import Clock
from teachbenders.solvers.transportation.congestion import by_segments, by_tangent
from teachbenders.solvers.transportation.problem import TransportProblem
from tests.helpers import random_sites, scip_solve, start, whole_solve

SETS = np.array(list(itertools.product([0, 1], repeat=7)))


def choices(rng):
    """Each kind of choice, which sets it allows, and whether its forced costs are exact."""
    weights = rng.integers(0, 12, 7)
    need = int(rng.integers(0, weights.sum() + 1))
    count = int(rng.integers(0, 8))
    return [
        (EnoughCapacity(weights, need), SETS @ weights >= need, False),
        (ExactlyP(count), SETS.sum(axis=1) == count, True),
        (AtLeastOne(needed=True), SETS.any(axis=1), True),
        (AtLeastOne(needed=False), np.full(len(SETS), True), True),
    ]


@pytest.mark.parametrize("seed", range(40))
def test_each_choice_of_sites_agrees_with_enumeration(seed):
    rng = np.random.default_rng(seed)
    for choice, allowed, is_exact in choices(rng):
        for costs in rng.normal(3, 4, (3, 7)).round(seed % 3):  # later ones meet the known covers
            totals = np.where(allowed, SETS @ costs, np.inf)
            chosen = choice.cheapest(costs, -np.inf)
            assert totals[(chosen == SETS).all(axis=1)] == approx([totals.min()])
            for side, forced in enumerate(choice.forced(costs)):
                truth = np.array([totals[SETS[:, k] == side].min() for k in range(7)])
                assert (forced <= truth + 1e-9).all()
                assert not is_exact or forced == approx(truth)


@pytest.mark.parametrize("seed", range(10))
def test_a_knapsack_of_near_ties_agrees_with_a_plain_table(seed):
    """Good prices make every site about as dear per unit, and a few of them hugely profitable."""
    rng = np.random.default_rng(seed)
    weights = rng.integers(10, 160, 40)
    need = int(weights.sum() * rng.uniform(0.1, 0.9))
    choice = EnoughCapacity(weights, need)
    for _ in range(5):
        costs = weights + rng.normal(0, 10.0 ** (seed % 3 - 1), 40).clip(-9)
        costs[0] = -(10.0 ** (2 * seed))
        least = np.append(0.0, np.full(need, np.inf))
        for cost, weight in zip(costs[1:], weights[1:], strict=True):
            least = np.minimum(least, cost + least[(np.arange(need + 1) - weight).clip(0)])
        chosen = choice.cheapest(costs, -np.inf)
        assert chosen[0] and weights @ chosen >= need
        assert costs[1:] @ chosen[1:] == approx(least[need - weights[0]], rel=1e-12)


def test_a_site_that_is_clearly_good_or_bad_gets_its_exact_forced_cost():
    costs, weights = np.array([-50.0, 4.0, 5.0, 6.0, 90.0]), np.array([3, 3, 3, 3, 3])
    without, with_it = EnoughCapacity(weights, 6).forced(costs)
    assert (without[0], with_it[4]) == approx((9, 40))


def test_a_huge_fixed_cost_leaves_no_rounding_in_a_forced_cost():
    without, _ = EnoughCapacity(np.array([1, 1]), 1).forced(np.array([1e15, 0.7]))
    assert without[0] <= 0.7


def test_rounding_the_weights_loses_no_cover():
    weights = np.array([1 / 3, 1 / 3, 1 / 3])
    cells, need = whole_weights(weights, 1.0)
    assert cells.sum() >= need > cells[:2].sum()


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("kind", ["cfl", "congested"])
def test_sorting_only_the_pairs_that_can_matter_changes_no_profit(kind, seed):
    problem, rng = random_sites(seed, kind, 6, 20), np.random.default_rng(seed)
    knapsacks, market = Knapsacks.of(problem), CapacitatedMarket(problem)
    prices = rng.uniform(20, 80, 20)
    for size in (0, 1, 1, 30, 0.01, 1):
        prices = prices + rng.normal(0, size, 20)
        sites = np.flatnonzero(rng.random(6) < 0.8)
        market.restrict_to(sites)
        profits = knapsacks.profits(prices)
        assert market.profits(prices) == approx(profits[sites])
        assert knapsacks.pack(prices, rng.uniform(0, 40, 6)).profits == approx(profits)


@pytest.mark.parametrize("seed", range(4))
def test_a_congested_shipment_on_few_arcs_is_as_good_as_one_on_all(seed):
    rng = np.random.default_rng(seed)
    demand, opened = rng.uniform(1, 9, 50), rng.choice([1, 0.5], 12)
    room = rng.uniform(1, 3, 12) * opened
    room *= 1.3 * demand.sum() / room.sum()
    cost = rng.uniform(0, 5, (12, 50)) * demand
    network = TransportProblem(cost, demand, room, opened, 10.0 ** (seed - 3), str, str)
    sifted, whole = by_tangent(network, None, Clock()), by_segments(network, Clock())
    assert network.cost_of(sifted.shares) == approx(network.cost_of(whole.shares), rel=1e-6)


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(1, 19))
def test_congested_optima_agree_with_scip(seed):
    problem = random_facility("congested", 10, 16, seed)
    _, optimum = scip_solve(compact(problem))
    run = start(problem, price_steps="on")
    for step in run.steps():
        assert step.optimistic <= optimum * (1 + 1e-5) and step.conservative >= optimum * (1 - 1e-5)
    assert run.result(step).status == "optimal"


@pytest.mark.parametrize("kind", ["ufl", "cfl", "congested"])
def test_large_problems_take_price_steps_and_get_a_plan_at_the_root(kind):
    problem = random_facility(kind, 30, 40, 2)
    steps = list(start(problem, gap=1e-4).steps())
    assert isinstance(steps[1], PricesStepped)
    assert min(step.conservative for step in steps if not step.state.nodes) < np.inf
    by_lp = teachbenders.solve(problem, price_steps="off", gap=1e-2)
    assert by_lp.bound <= steps[-1].conservative and steps[-1].optimistic <= by_lp.objective


def with_stand_ins(problem):
    far = problem.cost > np.quantile(problem.cost, 0.4, axis=0)
    return replace(problem, cost=np.where(far, 1e9, problem.cost)), 0.0


def with_a_dear_customer(problem):
    return replace(problem, cost=problem.cost + 1e7 * (np.arange(40) == 3)), 1e7


@pytest.mark.parametrize("change", [with_stand_ins, with_a_dear_customer])
def test_large_numbers_do_not_make_the_tree_of_price_steps_explode(change):
    plain = random_facility("cfl", 30, 40, 2)
    problem, extra = change(plain)
    result = teachbenders.solve(problem, gap=1e-9, max_iterations=2000)
    assert result.status == "optimal"
    tame = plain if extra else replace(problem, cost=np.minimum(problem.cost, 1e5))
    assert result.objective - extra == approx(whole_solve(compact(tame))[1], rel=1e-5)


def test_a_resumed_tree_finds_prices_from_scratch_only_once(tmp_path):
    problem = random_facility("congested", 24, 50, 3)
    saved = tmp_path / "half.run.json"
    stopped = teachbenders.solve(problem, gap=1e-4, max_iterations=30, save=saved)
    assert stopped.status == "limit" and stopped.nodes > 5
    steps = list(teachbenders.steps(saved, max_iterations=10_000))
    batches = [step for step in steps if isinstance(step, PricesStepped)]
    assert len({step.node.number for step in batches if step.lagrangian.steps > 30}) == 1
    whole = teachbenders.solve(problem, gap=1e-4)
    assert steps[-1].status == "optimal"
    assert steps[-1].conservative == approx(whole.objective, rel=1e-4)
