"""Runs under PuLP 3 and, through .ci/check-pulp4, under PuLP 4."""

import re
from dataclasses import replace

import pulp
import pytest
from pytest import approx

import teachbenders
from teachbenders.formats.pulp_script import script_of, write_script
from teachbenders.methods.pieces import pieces
from tests.helpers import random_model, start, whole_solve


def run_script(text, capsys):
    names = {}
    exec(text, names)
    printed = capsys.readouterr().out
    return dict(re.findall(r"(\w+): objective = (\S+)", printed)), printed, names["problem"]


def test_from_pulp_keeps_names_sense_bounds_and_the_constant():
    problem = pulp.LpProblem("shop", pulp.LpMaximize)
    x, y = problem.add_variable("x", 0, None, "Integer"), problem.add_variable("y", None, 4)
    z = problem.add_variable("z", cat="Binary")
    problem += 3 * x + y + z + 5, "profit"
    problem += x + y <= 7.5, "room"
    problem += x - y + 1 <= 3
    model = teachbenders.from_pulp(problem)
    assert (model.name, model.sense, model.constant) == ("shop", "max", 5)
    assert (model.columns, model.rows) == (("x", "y", "z"), ("room", "_C1"))
    assert (model.lower[1], model.upper.tolist()[1:]) == (-float("inf"), [4, 1])
    assert teachbenders.solve(model).objective == approx(21.5)


def test_other_objects_are_refused():
    with pytest.raises(teachbenders.InputError, match="takes a pulp.LpProblem"):
        teachbenders.from_pulp("dairy")
    with pytest.raises(teachbenders.InputError, match="use from_pulp"):
        teachbenders.solve(pulp.LpProblem("empty"))


@pytest.mark.parametrize("seed", range(30))
def test_the_script_prints_the_optimum_and_builds_the_same_model(seed, capsys):
    model = random_model(seed)
    names = ("pulp", "a b", "a_b", "class", "x[1]", "'); 1/0 #", "é", "2", "print", "solve")
    model = replace(model, columns=names[: len(model.columns)], name="coding: x\nraise")
    status, optimum = whole_solve(model)
    found, printed, problem = run_script(write_script(model), capsys)
    if status == "optimal":
        assert float(found["model"]) == approx(optimum, abs=1e-5)
        assert teachbenders.solve(teachbenders.from_pulp(problem)).objective == approx(optimum)
    else:
        assert "no optimum" in printed


@pytest.mark.parametrize("name", ["dairy", "fractional-multipliers", "ufl-towns", "farm"])
def test_the_script_of_a_step_prints_that_steps_values(name, capsys):
    run = start(name)
    kinds = ("master-solved", "relaxation-solved")
    step = [step for step in run.steps() if step.kind in kinds and step.state.nodes == 0][-1]
    found, *_ = run_script(script_of(pieces(run, step), "A step."), capsys)
    sign = run.problem.sign
    answer = step.proposal if step.kind == kinds[0] else step.relaxed
    assert float(found["master"]) == approx(sign * answer.bound)
    if name in ("dairy", "fractional-multipliers"):
        assert float(found["subproblem"]) == approx(sign * step.state.visits[-1].value)
