import json
from dataclasses import replace
from itertools import product
from unittest.mock import Mock

import numpy as np
import pytest
from pytest import approx

from teachbenders.kinds.multiperiod import first_plan, sample
from teachbenders.kinds.multiperiod.first_plan import greedy_and_local_search
from teachbenders.kinds.multiperiod.generate import random_periods
from teachbenders.solvers.clock import Clock, OutOfTime
from tests.helpers import start, whole_model, whole_solve

pytestmark = pytest.mark.filterwarnings("error")


def cost_of(problem, plan):
    return whole_solve(whole_model(problem), dict(enumerate(plan)))[1]


def assert_obeys_the_master(problem, plan):
    by_period = plan.reshape(problem.fixed.shape)
    assert np.isin(plan, (0, 1)).all() and by_period[0, problem.existing].all()
    assert (by_period.sum(axis=1) <= problem.most_open).all()
    assert (np.diff(by_period, axis=0) >= 0).all()


def awkward(seed):
    """A table of costs with forbidden pairs, limits and demands that go up and down, and zeros."""
    rng = np.random.default_rng(seed)
    periods, sites, customers = rng.integers(1, (5, 8, 30))
    cost = rng.integers(0, 30, (rng.choice([1, periods]), sites, customers)).astype(float)
    cost[rng.random(cost.shape) < 0.2] = np.inf
    existing = rng.random(sites) < 0.2
    return replace(
        random_periods(seed, sites, customers, periods),
        cost=cost,
        site_places=None,
        customer_places=None,
        existing=existing,
        most_open=rng.integers(existing.sum(), sites + 2, periods).astype(float),
        fixed=rng.integers(0, 200, (periods, sites)).astype(float),
        capacity=rng.integers(0, 5, sites) * 15.0,
        demand=rng.integers(0, 4, (periods, customers)) * rng.integers(0, 4, (periods, 1)) * 1.0,
        shortage=rng.integers(0, 8, (periods, customers)) * 20.0,
        rate=rng.integers(0, 3, periods).astype(float),
    )


@pytest.mark.parametrize("seed", range(18))
def test_the_plan_obeys_the_master(seed, monkeypatch):
    if seed % 2:
        monkeypatch.setattr(first_plan, "SAMPLE_SIZE", 6)
        monkeypatch.setattr(sample, "_MOST_SORTED", 12)
    if seed % 3 == 0:  # as if there were very many sites
        monkeypatch.setattr(first_plan, "_SITES_PER_OPENING", 2)
        monkeypatch.setattr(first_plan, "_MOST_INTERCHANGED", 0)
    problem = awkward(seed)
    assert_obeys_the_master(problem, greedy_and_local_search(problem, Clock()))


@pytest.mark.parametrize(("layout", "alpha"), list(product(["line", "uniform"], [0.4, 0.7])))
def test_the_plan_is_near_the_optimum_of_the_whole_model(layout, alpha):
    problem = random_periods(0, 7, 15, alpha=alpha, layout=layout)
    _, optimum = whole_solve(whole_model(problem))
    assert cost_of(problem, greedy_and_local_search(problem, Clock())) <= 1.02 * optimum


def test_no_shift_or_interchange_improves_the_plan():
    problem = random_periods(3, 6, 10, 2, alpha=0.7, beta=1, layout="uniform")
    plan = greedy_and_local_search(problem, Clock())
    opening = 2 - plan.reshape(2, 6).sum(axis=0)
    neighbours = set()
    for site, other in product(range(6), repeat=2):
        shifted = opening.copy()
        shifted[site] = other % 3
        traded = opening.copy()
        traded[[site, other]] = opening[[other, site]]
        neighbours |= {tuple(shifted), tuple(traded)}
    costs = [cost_of(problem, (np.array(n) <= [[0], [1]]).ravel() * 1.0) for n in neighbours]
    assert cost_of(problem, plan) <= 1.001 * min(costs)


@pytest.mark.parametrize(("money", "goods"), [(1e9, 1), (1e-9, 1), (1, 1e9), (1e-6, 1e-9)])
def test_units_do_not_change_the_plan(money, goods):
    problem = random_periods(1, 6, 12, alpha=0.7)
    scaled = replace(
        problem,
        fixed=problem.fixed * money * goods,
        rate=problem.rate * money,
        shortage=problem.shortage * money,
        demand=problem.demand * goods,
        capacity=problem.capacity * goods,
    )
    plans = [greedy_and_local_search(each, Clock()).tolist() for each in (problem, scaled)]
    assert plans[0] == plans[1]


def test_a_huge_shortage_cost_is_not_paid():
    problem = random_periods(1, 8, 600, alpha=0.7)
    problem = replace(problem, shortage=np.full(problem.demand.shape, 1e12))
    plan = greedy_and_local_search(problem, Clock()).reshape(3, 8)
    assert (plan @ problem.capacity >= problem.demand.sum(axis=1)).all()


def test_the_sample_gives_each_site_its_share_of_the_demand():
    problem = random_periods(1, 10, 3000, layout="uniform")
    small = sample.sampled(problem, 200, Clock())

    def nearest_demand(of, period):
        nearest = of.unit_costs(period, np.arange(10), slice(None)).argmin(axis=0)
        return np.bincount(nearest, of.demand[period], 10)

    for t, total in enumerate(problem.demand.sum(axis=1)):
        assert small.demand[t].sum() == approx(total)
        assert nearest_demand(small, t) == approx(nearest_demand(problem, t), abs=total / 200)


def test_a_small_customer_that_must_not_go_short_is_served(monkeypatch):
    monkeypatch.setattr(sample, "_MOST_SORTED", 550)
    problem = random_periods(1, 4, 700, 1, alpha=0.7)
    problem.demand[0, 3] = 0.01
    shortage = np.ones(problem.demand.shape)  # too cheap to open a site for
    shortage[0, 3] = 1e9
    problem = replace(problem, shortage=shortage)
    _, optimum = whole_solve(whole_model(problem))
    assert cost_of(problem, greedy_and_local_search(problem, Clock())) <= 1.02 * optimum


def test_no_time_gives_no_plan():
    with pytest.raises(OutOfTime):
        greedy_and_local_search(random_periods(1, 12, 30), Clock(0))


def test_little_time_gives_a_rougher_plan_in_two_solves_a_period(monkeypatch):
    problem = random_periods(1, 12, 30, alpha=0.7, beta=1, layout="uniform")
    searched = greedy_and_local_search(problem, Clock())
    seconds = iter(range(10**6, 0, -1))  # a clock that ticks whenever it is read
    monkeypatch.setattr(Clock, "remaining", property(lambda _: next(seconds)))
    monkeypatch.setattr(first_plan, "_TIME_SHARE", 0.0)
    solve = Mock(wraps=first_plan.by_interior_point)
    monkeypatch.setattr(first_plan, "by_interior_point", solve)
    hurried = greedy_and_local_search(problem, Clock())
    assert solve.call_count <= 2 * 3
    assert_obeys_the_master(problem, hurried)
    assert (hurried.reshape(3, 12) @ problem.capacity >= problem.demand.sum(axis=1)).all()
    assert cost_of(problem, searched) < cost_of(problem, hurried)


def test_the_tree_has_the_plan_before_its_first_lp():
    problem = random_periods(1, 6, 600, alpha=0.7)
    run = start(problem, method="branch-and-cut")
    steps = run.steps()
    next(steps)
    found = next(steps)
    assert (found.kind, found.finder, found.state.iteration) == ("incumbent-found", "greedy", 0)
    assert found.conservative == approx(cost_of(problem, found.state.incumbent))
    assert "greedy opening and local search find a real plan" in run.narrator.story(found)


def test_a_resumed_tree_keeps_the_plan_and_seeks_no_other(cli, tmp_path):
    path = tmp_path / "big.npz"
    saved = tmp_path / "run.json"
    cli("generate", "multiperiod", "--facilities", 6, "--customers", 600, "--out", path)
    tree = ("--method", "branch-and-cut", "--gap", 1e-2)
    code, first, _ = cli("solve", path, *tree, "--max-iterations", 1, "--save", saved)
    assert code == 1 and "greedy opening with local search" in " ".join(first.split())
    with pytest.MonkeyPatch.context() as patch:
        patch.delattr(first_plan, "sampled")  # a second search would fail
        result = json.loads(cli("resume", saved, "--json")[1])
    classic = json.loads(cli("solve", path, "--gap", 1e-3, "--json")[1])
    assert result["status"] == "optimal"
    assert result["objective"] == approx(classic["objective"], rel=1e-2)
