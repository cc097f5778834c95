"""What the facility and multi-period cuts promise, on numbers of any size, against exact values."""

import itertools
import math

import numpy as np
import pytest

from teachbenders.core.lagrangian import Goal
from teachbenders.kinds.facility.lagrangian.relaxation import DemandRelaxation
from teachbenders.solvers.clock import Clock
from tests.helpers import start
from tests.scaled_sites import period_cost, plans_of, scaled_periods, scaled_sites, serving_cost

pytestmark = pytest.mark.filterwarnings("error")  # NumPy warns of every NaN that it makes

ACCURACY = 1e-8
ROUNDING = 1e-14  # of a cut's gross size
STYLES = {
    "ufl": [{"cuts": "fat"}, {"cuts": "slim"}],
    "qufl": [{"cuts": "fat"}, {"cuts": "slim"}],
    "cfl": [{}, {"cfl_cuts": "reduced-cost"}, {"cfl_cuts": "uncapacitated"}],
    "congested": [{}, {"cfl_cuts": "reduced-cost"}],
}


def gross(cuts, plan):
    return sum(abs(cut.constant) + np.abs(cut.slope) @ plan for cut in cuts)


def assert_valid(cuts, plans, truths):
    """Optimality cuts, one on each estimate; or a feasibility cut."""
    for plan, truth in zip(plans, truths, strict=True):
        limit = 0.0 if cuts[0].estimate is None and truth < math.inf else truth
        assert sum(cut.at(plan) for cut in cuts) <= limit + ROUNDING * gross(cuts, plan)


def assert_tight(evaluation, size):
    claimed = sum(cut.at(evaluation.trial) for cut in evaluation.cuts)
    assert abs(claimed - evaluation.value) <= ACCURACY * size


def size_of(problem, plan, value):
    """The value, but with nothing cancelled by negative costs."""
    cheapest = problem.cost[plan > 0].min(axis=0)
    return abs(value) - 2 * np.minimum(cheapest, 0).sum()


def family_and_truths(seed, most_plans):
    problem, rng = scaled_sites(seed), np.random.default_rng(seed)
    options = STYLES[problem.kind][rng.integers(len(STYLES[problem.kind]))]
    family = start(problem, method="classic", **options).family
    plans = rng.permutation(plans_of(problem))[:most_plans]
    return family, plans, [serving_cost(problem, plan) for plan in plans]


@pytest.mark.parametrize("seed", range(100))
def test_a_plan_gets_its_true_cost_and_cuts_that_are_valid_and_tight(seed):
    family, plans, truths = family_and_truths(seed, 8)
    for plan, truth in zip(plans, truths, strict=True):
        evaluation, value = family.evaluate(plan, Clock()), family.value(plan, Clock())
        assert_valid(evaluation.cuts, plans, truths)
        if truth == math.inf:
            assert (evaluation.verdict, evaluation.value, value) == ("infeasible", truth, truth)
            assert evaluation.cuts[0].at(plan) > 1e-6
        else:
            size = size_of(family.problem, plan, truth)
            assert [evaluation.value, value] == pytest.approx([truth] * 2, 0, ACCURACY * size)
            assert_tight(evaluation, size)
        if not family.fat:
            assert_valid([family.integer_l_shaped_cut(plan, value).cut(0)], plans, truths)


@pytest.mark.parametrize("seed", range(120, 160))
def test_cuts_at_fractional_points_are_valid_and_tight(seed):
    family, plans, truths = family_and_truths(seed, 8)
    rng, count = np.random.default_rng(seed), len(family.problem.sites)
    for plan in plans[:4]:
        inside = rng.choice([0, 0.25, 0.5, 1, rng.random()], count)
        for point in (inside, np.minimum(plan + 2e-5, 1), (plan + 1) / 2):
            evaluation = family.evaluate(point, Clock())
            assert_valid(evaluation.cuts, plans, truths)
            if evaluation.verdict == "infeasible":
                assert evaluation.cuts[0].at(point) > 0
            else:
                rounding = ROUNDING / ACCURACY * gross(evaluation.cuts, point)
                assert_tight(
                    evaluation, size_of(family.problem, point, evaluation.value) + rounding
                )
            believed = np.append(point, np.full(len(family.estimates), -1e13))
            if batch := family.separate(point, believed, Clock()):
                assert len(batch) in (1, len(family.estimates))
                assert_valid([batch.cut(k) for k in range(len(batch))], plans, truths)


@pytest.mark.parametrize("seed", range(200, 260, 2))
def test_price_steps_prove_only_what_is_true(seed):
    family, plans, truths = family_and_truths(seed, None)
    rng, count = np.random.default_rng(seed), len(family.problem.sites)
    totals = plans @ family.problem.fixed + truths
    relaxation = DemandRelaxation(family, keeps_history=True)
    for cutoff in (math.inf, totals.min(), *rng.choice(totals, 3)):
        fixing = rng.integers(0, 5, count)
        lower, upper = (fixing == 1) * 1.0, (fixing != 0) * 1.0
        if not upper.any():
            continue
        found = relaxation.bound((lower, upper), None, Goal(cutoff, math.inf, 100), Clock())
        inside = ((lower <= plans) & (plans <= upper)).all(axis=1)
        kept = ((found.lower <= plans) & (plans <= found.upper)).all(axis=1)
        assert found.bound <= totals[inside].min(initial=math.inf)
        assert found.discarded <= totals[inside & ~kept].min(initial=math.inf)
        assert found.discarded >= cutoff
        for step in found.history[::10]:
            cuts = relaxation.cuts(step.plan, step.prices)
            assert_valid([cuts.cut(k) for k in range(len(cuts))], plans, truths)


@pytest.mark.parametrize("seed", range(320, 360))
def test_a_guess_without_capacities_is_a_feasible_plan_and_any_guess_is_whole(seed):
    problem = scaled_sites(seed)
    family = start(problem, method="classic").family
    point = family.topped_up(np.random.default_rng(seed).uniform(0.05, 1, len(problem.sites)))
    guess = family.primal_heuristic(np.minimum(point, 1), math.inf, Clock())
    assert guess is not None or problem.capacitated
    if guess is not None:
        assert set(guess) <= {0, 1}
        assert serving_cost(problem, guess) < math.inf


@pytest.mark.parametrize("seed", range(32))
def test_a_period_gets_its_true_cost_and_a_cut_that_is_valid_and_tight(seed):
    problem = scaled_periods(seed)
    styles = [{}, {"subproblem": "simplex"}, {"schur": "cg"}, {"direction": "newton"}]
    family = start(problem, cuts="slim", **styles[seed % len(styles)]).family
    periods, sites, _ = problem.shape
    subsets = np.array(list(itertools.product([0.0, 1.0], repeat=sites)))
    plans = np.random.default_rng(seed).choice(subsets, (4, periods))
    truths = [sum(period_cost(problem, *one) for one in enumerate(plan)) for plan in plans]
    plans = plans.reshape(len(plans), -1)
    for plan, truth in zip(plans, truths, strict=True):
        evaluation, rough = family.evaluate(plan, Clock()), family.attempt(plan, int, Clock())
        assert evaluation.value == pytest.approx(truth, ACCURACY, 0)
        assert_tight(evaluation, truth)
        assert rough.value >= truth * (1 - ACCURACY)
        assert_valid(evaluation.cuts, plans, truths)
        assert_valid(rough.cuts, plans, truths)
