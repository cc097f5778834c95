"""Forbidden pairs, from the file to the answer and the screen."""

import json
import math
import re
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

import teachbenders
from teachbenders.core.lagrangian import Goal
from teachbenders.explain.terminal import lay_out
from teachbenders.kinds.facility.lagrangian.cover_knapsack import whole_weights
from teachbenders.kinds.facility.lagrangian.relaxation import first_prices
from teachbenders.kinds.facility.whole_model import compact
from teachbenders.runs.open import open_job
from teachbenders.runs.run import Run
from teachbenders.runs.variants import variants
from teachbenders.solvers.clock import Clock
from tests.course.judging.test_practice import asked
from tests.helpers import INF, random_sites, scip_solve, start
from tests.scaled_sites import KINDS, best_periods_cost, best_plan_cost

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")  # NumPy warns of every NaN

# Ash and Bay hold 16 between them, but only Ash and Cove may serve A and B, who want 9.
TABLE = """facility,fixed_cost,capacity
Ash,7,8
Bay,5,8
Cove,30,9

customer,demand,Ash,Bay,Cove
A,4,1,-,5
B,5,7,inf,2
C,3,3,3,
"""
COSTS = [[1, 7, 3], [INF, INF, 3], [5, 2, INF]]
PERIODS = {
    "problem": "multiperiod", "periods": 2, "shortage_cost": 12,
    "facilities": [{"fixed_cost": 30, "capacity": 20}, {"fixed_cost": 40, "capacity": 30}],
    "customers": [{"demand": [6, 22], "costs": [1, None]}, {"demand": 10, "costs": ["-", 1]}],
}  # fmt: skip


def with_forbidden_pairs(seed, kind):
    problem, rng = random_sites(seed, kind, 5, 7), np.random.default_rng(seed)
    forbidden = rng.random(problem.cost.shape) < 0.45
    forbidden[rng.integers(0, 5, 7), range(7)] = False
    return replace(problem, cost=np.where(forbidden, INF, problem.cost))


@pytest.mark.parametrize("mark", ["", " ", "-", "\u2013", "\u2014", "'-", "inf", "Inf", "∞"])
@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
def test_a_table_marks_a_forbidden_pair_in_any_usual_way(write, mark, delimiter):
    text = TABLE.replace("-", mark).replace("inf", mark).replace(",\n", f",{mark}\n")
    problem = teachbenders.read(write(text.replace(",", delimiter), "sites.csv"))
    assert problem.cost.tolist() == COSTS
    assert problem.warnings == (
        "3 of the 9 site-customer pairs have no cost, and are taken as forbidden.",
    )


@pytest.mark.parametrize("mark", [None, "-", "inf", INF])
def test_json_marks_a_forbidden_pair(write, mark):
    data = {"facilities": [{"fixed_cost": 1}] * 2, "customers": [{"costs": [mark, 4]}]}
    assert teachbenders.read(write(json.dumps(data))).cost.tolist() == [[INF], [4]]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("C,3,3,3,", "C,3,3,3", "line 9: the cost from Cove is missing. For a forbidden pair"),
        ("C,3,3,3,", "C,3,,,", "no site may serve C: every pair is forbidden"),
        ("inf", "-inf", "-inf is too large"),
        ("inf", "nan", "'nan' is not a number"),
        ("A,4", "A,-", "'demand': '-' is not a number"),
    ],
)
def test_what_is_no_forbidden_pair_is_refused(write, old, new, message):
    with pytest.raises(teachbenders.InputError, match=message):
        teachbenders.read(write(TABLE.replace(old, new), "sites.csv"))


@pytest.mark.parametrize("suffix", [".csv", ".json", ".mps", ".lp"])
def test_converted_files_keep_the_pairs_forbidden(cli, write, tmp_path, suffix):
    source, target = write(TABLE, "sites.csv"), tmp_path / f"converted{suffix}"
    assert cli("convert", source, target)[0] == 0
    assert "x(Bay,A)" not in target.read_text()
    assert teachbenders.solve(target).objective == approx(best_plan_cost(teachbenders.read(source)))


@pytest.mark.parametrize("kind", KINDS)
def test_every_method_and_switch_agrees_with_enumeration(kind):
    problem = with_forbidden_pairs(2, kind)
    optimum = best_plan_cost(problem)
    for variant in variants(open_job(problem, {})):
        run = Run(variant.job)
        last = list(run.steps())[-1]
        assert last.status == ("optimal" if optimum < INF else "infeasible"), variant.label
        assert last.conservative == approx(optimum), variant.label


@pytest.mark.parametrize("kind", KINDS)
def test_the_compact_model_has_the_same_optimum(kind):
    problem = with_forbidden_pairs(1, kind)
    assert scip_solve(compact(problem)) == ("optimal", approx(best_plan_cost(problem), rel=1e-5))


@pytest.mark.parametrize("options", [{"method": "classic"}, {}, {"price_steps": "on"}])
def test_a_bottleneck_that_no_plan_avoids_ends_infeasible(write, options):
    path = write(TABLE.replace("A,4,1,-,5", "A,9,1,-,-"), "sites.csv")
    assert teachbenders.solve(path, **options).status == "infeasible"


def can_ship(problem, point):
    customers = len(problem.customers)
    served, loads = (
        np.tile(np.eye(customers), len(point)),
        np.kron(np.eye(len(point)), problem.demand),
    )
    limits = [(0, limit) for limit in (problem.allowed * point[:, None]).ravel()]
    room = problem.usable_capacity * point
    return linprog(np.zeros(len(limits)), loads, room, served, np.ones(customers), limits).success


@pytest.mark.parametrize("seed", range(15))
def test_a_fractional_point_is_cut_off_only_if_it_cannot_be_shipped(seed):
    problem, rng = with_forbidden_pairs(seed, "cfl"), np.random.default_rng(seed)
    family, points = start(problem).family, rng.choice([0, 0.4, 0.7, 1, 1, 1], (10, 5))
    feasible = [point for point in points if can_ship(problem, point)]
    for point in points:
        evaluation = family.evaluate(point, Clock())
        assert (evaluation.verdict == "feasible") == can_ship(problem, point)
        if evaluation.verdict == "infeasible":
            assert evaluation.cuts[0].at(point) > 1e-6
            assert all(evaluation.cuts[0].at(other) <= 1e-9 for other in feasible)


def test_a_bottleneck_is_named_and_its_cut_is_halls_condition(write):
    run = start(teachbenders.read(write(TABLE, "sites.csv")))
    narrator = run.narrator
    evaluation = run.family.evaluate(np.array([1.0, 1.0, 0.0]), Clock())
    assert (evaluation.cuts[0].constant, evaluation.cuts[0].slope.tolist()) == (9, [-8, 0, -9])
    assert re.search("of A, B is 9, .* only 8", narrator.explainer.meaning(evaluation))
    evaluation = run.family.evaluate(np.array([0.0, 1.0, 1.0]) * 0.9, Clock())
    assert "may serve A add up to less than 1" in narrator.explainer.meaning(evaluation)


def test_a_plan_that_is_only_just_short_gets_a_cut_that_a_master_can_see():
    problem = replace(
        random_sites(1, "cfl", 2, 1), demand=np.array([1e8 + 1]), capacity=np.array([1e8, 1e8])
    )
    cut = start(problem).family.evaluate(np.array([1.0, 0.0]), Clock()).cuts[0]
    assert (cut.estimate, cut.constant, cut.slope.tolist()) == (None, 1, [0, -1])


@pytest.mark.parametrize("options", [{"method": "classic"}, {}, {"price_steps": "on"}], ids=str)
@pytest.mark.parametrize("kind", KINDS)
def test_no_view_and_no_question_does_arithmetic_with_infinity(kind, options):
    problem = with_forbidden_pairs(1, kind)
    run = start(problem, **options)
    narrator = run.narrator
    for step in list(run.steps())[:12]:
        views = [view for view in narrator.views.values() if not view.slow]
        texts = [line.text for view in views for line in lay_out(view.draw(step).parts, 60)]
        assert not re.search(r"\b(nan|inf)\b|∞\s\w*F\d", " ".join([narrator.story(step), *texts]))
    assert all(question.judge(question.answer).right for question in asked(problem, **options))


@pytest.mark.parametrize("method", ["classic", "branch-and-cut"])
def test_a_saved_run_resumes_exports_and_lends_its_cuts(cli, write, tmp_path, method):
    source, saved, page = write(TABLE, "sites.csv"), tmp_path / "run.json", tmp_path / "page.md"
    cli("solve", source, "--method", method, "--max-iterations", 2, "--save", saved)
    assert teachbenders.solve(saved, max_iterations=99).objective == approx(43)
    changed = write(TABLE.replace("Cove,30", "Cove,20"), "cheaper.csv")
    _, out, _ = cli("resume", saved, "--model", changed, "--max-iterations", 99, "--json")
    assert json.loads(out)["objective"] == approx(33)
    assert cli("export", source, "--method", method, "--out", page)[0] == 0
    assert not re.search(r"\b(nan|inf)\b", page.read_text())


@pytest.mark.parametrize("suffix", [".json", ".npz", ".mps"])
def test_multi_period_costs_may_be_forbidden(cli, write, tmp_path, suffix):
    source, target = write(json.dumps(PERIODS), "periods.json"), tmp_path / f"converted{suffix}"
    assert cli("convert", source, target)[0] == 0
    optimum = best_periods_cost(teachbenders.read(source))
    assert optimum == approx(2 * 70 + 6 + 20 + 2 * 12 + 2 * 10)
    assert teachbenders.solve(target).objective == approx(optimum)


@pytest.mark.parametrize("stand_in", [999_999_999, 1e12, math.inf])
def test_a_stand_in_is_never_a_first_price(stand_in):
    problem = with_forbidden_pairs(1, "ufl")
    problem = replace(problem, cost=np.minimum(problem.cost, stand_in))
    assert first_prices(problem, np.arange(5)).max() < 50


def test_what_rounding_leaves_of_a_need_asks_for_no_site():
    problem = replace(
        random_sites(1, "cfl", 2, 2), demand=np.array([0.1, 0.2]), capacity=np.array([0.3, 0.3])
    )
    limits = np.array([1.0, 0.0]), np.array([1.0, 0.0])
    relaxation = start(problem, price_steps="on").family.lagrangian
    assert relaxation.bound(limits, None, Goal(INF, INF, 5), Clock()).bound < INF
    assert whole_weights(np.array([1e12, 0.5]), 1e-9)[0].min() > 0
