"""Homework with a level: its promise is tested with SciPy, and not with the code that made it."""

import hashlib
from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

from teachbenders.course.assignments import levels
from teachbenders.course.assignments.levels import Level, at_level
from teachbenders.course.assignments.network import Network
from teachbenders.course.assignments.workload import Workload
from teachbenders.course.homework.exercise import Exercise
from teachbenders.runs.open import open_job
from tests.helpers import whole_solve

# The iterations of levels 1, 2 and 3, as docs/assignments.md gives them.
ITERATIONS = {
    ("ufl", "optimality"): (2, 3, 3),
    ("ufl", "feasibility"): (2, 3, 4),
    ("cfl", "optimality"): (2, 3, 4),
    ("cfl", "feasibility"): (2, 3, 4),
    ("transport", "feasibility"): (2, 3, 4),
}
CHOICES = [(kind, topic, number) for kind, topic in ITERATIONS for number in (1, 2, 3)]


class Student:
    """Runs the loop with optimal extreme points, and extreme rays, that are picked at random."""

    def __init__(self, model, seed):
        self.random = np.random.default_rng(seed)
        matrix = model.matrix.toarray()
        binary = model.integer
        below = matrix[:, ~binary].any(axis=1)
        self.recourse = matrix[below][:, ~binary]
        self.linking = matrix[below][:, binary]
        self.sides = model.row_upper[below]
        self.is_free = model.row_lower[below] == self.sides
        self.cost = model.cost[~binary]
        points = np.array(list(product([0, 1], repeat=binary.sum())))
        allowed = points @ matrix[~below][:, binary].T >= model.row_lower[~below]
        self.plans = points[allowed.all(axis=1)]
        self.fixed = self.plans @ model.cost[binary]

    def duals(self, plan):
        """The subproblem's value, and its duals or a ray."""
        objective = self.sides - self.linking @ plan
        bounds = [(None, None if free else 0) for free in self.is_free]
        best = linprog(-objective, self.recourse.T, self.cost, bounds=bounds)
        value = round(-best.fun) if best.status == 0 else np.inf
        # A weighted sum of slacks is never negative, so it has a least value at a corner.
        weights = self.random.random(len(self.cost) + len(self.sides)) ** 6
        slacks = -weights @ np.vstack([self.recourse.T, np.diag(~self.is_free)])
        cost, height = (self.cost, value) if value < np.inf else (0 * self.cost, 1)
        corner = linprog(slacks, self.recourse.T, cost, [objective], [height], bounds, "highs-ds")
        return value, corner.x

    def path(self):
        """Each trial point and the subproblem's value there."""
        estimate = np.zeros(len(self.plans))
        upper = np.inf
        path = []
        while (master := self.fixed + estimate).min() < upper:
            (k,) = np.flatnonzero(master == master.min())  # never a tie
            value, duals = self.duals(self.plans[k])
            heights = ((self.sides - self.plans @ self.linking.T) @ duals).round(6)
            if value == np.inf:
                heights = np.where(heights > 0, np.inf, 0)
            else:
                assert duals == approx(duals.round()) and abs(duals).max() < 30
            estimate = np.maximum(estimate, heights)
            upper = min(upper, self.fixed[k] + value)
            path.append((self.plans[k].tolist(), value))
        return path, upper


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("kind", "topic", "number"), CHOICES)
def test_every_student_takes_the_path_of_the_key(kind, topic, number, seed):
    model = at_level(kind, Level(number, topic), seed).model()
    end = Exercise(open_job(model, {})).end
    key = [(visit.trial.tolist(), approx(visit.value)) for visit in end.visits]
    optimum = whole_solve(model)[1]
    assert len(key) == ITERATIONS[kind, topic][number - 1]
    assert sum(visit.value == np.inf for visit in end.visits) == (topic == "feasibility")
    assert end.incumbent.tolist() != key[0][0]
    for student in range(3):
        assert Student(model, student).path() == (key, approx(optimum))


@pytest.mark.parametrize(("kind", "topic"), ITERATIONS)
def test_one_plan_is_best(kind, topic):
    model = at_level(kind, Level(2, topic), 5).model()
    plans = Student(model, 0).plans
    totals = sorted(whole_solve(model, dict(enumerate(plan)))[1] for plan in plans)
    assert totals[0] < totals[1] - 0.5


@pytest.mark.parametrize(
    ("cost", "supply", "is_unique"),
    [
        ([[1, 2], [3, 5]], [4, 4], True),
        ([[1, 2], [3, 4]], [4, 4], False),  # either customer may take the dearer site's units
        ([[1, 2], [3, 4]], [6, 4], True),  # none need, though the duals are not unique
        ([[1, 2], [1, 4]], [6, 4], False),
    ],
)
def test_a_tie_between_shipments_is_found(cost, supply, is_unique):
    data = {"fixed": [1, 1], "cost": cost, "supply": supply, "demand": [3, 3]}
    network = Network(kind="cfl", **{name: np.array(data[name], float) for name in data})
    workload = Workload(network.model())
    assert workload.has_one_solution(workload.plans.tolist().index([1, 1])) == is_unique


def test_a_seed_always_gives_the_same_files(cli, tmp_path):
    digests = {}
    path = tmp_path / "hw.mps"
    for kind, topic in ITERATIONS:
        digest = hashlib.sha256()
        for number in (1, 2, 3):
            flags = ["--topic", topic, "--level", number, "--seed", 7]
            assert cli("generate", kind, *flags, "--out", path)[0] == 0
            digest.update(path.read_bytes())
        digests[kind, topic] = digest.hexdigest()[:12]
    assert digests == {
        ("ufl", "optimality"): "43761ee25e9c",
        ("ufl", "feasibility"): "cde5a0fd2b8e",
        ("cfl", "optimality"): "d0928016253b",
        ("cfl", "feasibility"): "adff1e143a2f",
        ("transport", "feasibility"): "5201cdcd8a34",
    }


def test_students_get_different_problems():
    networks = [at_level("transport", Level(1, "feasibility"), seed) for seed in range(20)]
    assert len({(*one.cost.flat, *one.fixed) for one in networks}) == 20


def test_the_search_is_bounded(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(levels, "_MOST_CANDIDATES", 0)
    monkeypatch.setattr(levels, "_MOST_NETWORKS", 2)
    code, _, error = cli("generate", "cfl", "--level", 1, "--out", tmp_path / "hw.mps")
    assert code == 2 and "Try another --seed" in error
