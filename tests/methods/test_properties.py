"""Random small models against an undecomposed solve."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import sparse

import teachbenders
from tests.helpers import (
    assert_solution_holds,
    random_model,
    scip_solve,
    start,
    whole_solve,
)


def check_against_whole_solve(problem, /, **options):
    status, optimum = whole_solve(problem)
    run, sign = start(problem, time_limit=60, **options), problem.sign
    for step in run.steps():
        assert sign * step.optimistic - 1e-5 <= sign * optimum <= sign * step.conservative + 1e-5
    result = run.result(step)
    assert result.status == status, result.warnings
    if status == "optimal":
        assert result.objective == approx(optimum, abs=1e-4)
        assert_solution_holds(problem, result)
    return run, step


@pytest.mark.parametrize("seed", range(200))
def test_random_models_agree_and_every_cut_is_valid(seed):
    problem = random_model(seed)
    run, last = check_against_whole_solve(problem)
    family, rng = run.family, np.random.default_rng(seed)
    program = family.master.program
    for visit in last.state.visits:
        for cut in visit.cuts:
            tight = cut.at(visit.trial) == approx(visit.value, abs=1e-6)
            assert cut.at(visit.trial) > 0 if cut.estimate is None else tight
    for _ in range(4):
        point = np.clip(rng.uniform(-5, 5, len(program.cost)), program.lower, program.upper)
        status, total = whole_solve(problem, dict(enumerate(point)))
        if status == "optimal":
            value = problem.sign * total - family.master_cost(point)
            for cut in last.state.cuts:
                assert cut.at(point) <= (0 if cut.estimate is None else value) + 1e-6


def test_the_random_models_cover_every_outcome():
    outcomes = {whole_solve(random_model(seed))[0] for seed in range(60)}
    assert outcomes == {"optimal", "infeasible", "unbounded"}


@pytest.mark.parametrize("seed", range(120))
def test_recovered_duals_of_a_split_lp_are_optimal(seed):
    problem = random_model(1000 + seed, whole=False)
    run, last = check_against_whole_solve(problem, master=problem.columns[: 1 + seed % 2], gap=0)
    if last.status == "optimal":
        duals = problem.sign * np.array(list(run.result(last).duals.values()))
        reduced = problem.sign * problem.cost - problem.matrix.T @ duals

        def priced(weights, lower, upper):  # infinite if a sign is wrong
            used = abs(weights) > 1e-7
            return weights[used] @ np.where(weights > 0, lower, upper)[used]

        dual_value = priced(duals, problem.row_lower, problem.row_upper)
        dual_value += priced(reduced, problem.lower, problem.upper)
        assert problem.sign * dual_value + problem.constant == approx(last.conservative, abs=1e-5)


def test_fractional_multipliers_mend_the_last_subproblems_duals():
    run = start("fractional-multipliers")
    *_, last = run.steps()
    assert sorted(last.recovery.multipliers)[-2:] == approx([0.25, 0.75])
    assert run.result(last).duals == approx({"CAPACITY": -3, "DEMAND": 4})
    assert last.state.cuts[-1].duals.dense(2)[1] != approx(4)


@pytest.mark.parametrize("seed", range(40))
def test_convex_quadratic_models_agree_with_scip(seed):
    linear, rng = random_model(seed), np.random.default_rng(seed)
    root = rng.integers(-2, 3, (3, len(linear.cost))) * (rng.random(len(linear.cost)) < 0.7)
    hessian = linear.sign * (root.T @ root).astype(float)
    problem = replace(
        linear, hessian=sparse.csr_array(hessian), lower=np.maximum(linear.lower, -4),
        upper=np.minimum(linear.upper, 4),
    )  # fmt: skip
    result = teachbenders.solve(problem)
    status, optimum = scip_solve(problem)
    assert result.status == status, result.warnings
    if status == "optimal":
        assert result.objective == approx(optimum, rel=1e-5, abs=1e-3)
        assert_solution_holds(problem, result)
