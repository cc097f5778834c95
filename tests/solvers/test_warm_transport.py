"""The warm transportation LP, along a path of points, against SciPy on all the arcs."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from teachbenders.kinds.facility.cuts.cfl import transport_problem_at
from teachbenders.solvers.clock import Clock
from teachbenders.solvers.transportation import warm
from tests.helpers import random_sites
from tests.kinds.facility.test_cuts import true_value


def warm_lp(problem):
    return warm.WarmTransport(transport_problem_at(problem, np.ones(len(problem.sites))))


@pytest.mark.parametrize(("seed", "money", "goods"), [(1, 1, 1), (2, 1e9, 1e-6), (3, 1e-6, 1e9)])
def test_every_shipment_on_a_path_is_optimal_though_arcs_are_purged(
    seed, money, goods, monkeypatch
):
    monkeypatch.setattr(warm, "_PURGE_EVERY", 3)
    plain, rng = random_sites(seed, "cfl", 12, 15), np.random.default_rng(seed)
    plain = replace(plain, capacity=2 * plain.capacity)
    problem = replace(
        plain, cost=plain.cost * money, capacity=plain.capacity * goods, demand=plain.demand * goods
    )
    lp = warm_lp(problem)
    points = [rng.choice([0, 1, 1, rng.random() if k % 2 else 1], 12) for k in range(30)]
    points = [y for y in points if plain.usable_capacity @ y >= plain.demand.sum()]
    assert len(points) > 20
    for point in points:
        shipment, network = lp.ship(point, Clock()), transport_problem_at(problem, point)
        assert not network.flaw(shipment)
        assert network.cost_of(shipment.shares) == approx(money * true_value(plain, point))


@pytest.mark.parametrize("barred", [np.inf, 1e12])
def test_a_point_that_needs_a_barred_pair_gets_no_answer_and_spoils_no_other(barred):
    problem = random_sites(1, "cfl", 4, 5)
    problem = replace(problem, capacity=np.full(4, 1000.0))
    problem.cost[1:, 0] = barred
    lp = warm_lp(problem)
    assert lp.ship(np.array([0.0, 1, 1, 1]), Clock()) is None
    shipment = lp.ship(np.array([1.0, 1, 0, 0]), Clock())
    assert shipment.prices.sum() == approx(problem.cost[:2].min(axis=0).sum())
