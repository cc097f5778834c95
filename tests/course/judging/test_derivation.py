"""Practice asks for each part of the derivation, and each can be answered from the screen."""

import contextlib
import re
from dataclasses import replace
from itertools import islice, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from teachbenders.course.judging.judge_cut import judge_cut
from teachbenders.course.judging.judge_duals import LinearSubproblem, judge_duals
from teachbenders.course.judging.parse_point import typed_point
from teachbenders.course.judging.practice import questions
from teachbenders.course.judging.read_duals import typed_duals
from teachbenders.explain.algebra import Algebra
from teachbenders.explain.document import Line
from teachbenders.explain.notation import Notation, using
from teachbenders.explain.renaming import renamed
from teachbenders.model.errors import InputError
from teachbenders.solvers.clock import Clock
from tests.course.judging.student import Student, plain
from tests.helpers import INF, SAMPLES, model, random_model, random_sites, start, whole_solve


def walked(problem, steps=12, **options):
    """The questions in turn. Like the app, it writes each step's after the last are answered."""
    run = start(problem, **options)
    shown = islice((one for step in run.steps() for one in step.slowly()), steps)
    own_duals = {}
    for before, step in pairwise(shown):
        yield from questions(run.narrator, before, step, own_duals)


def first(problem, **options):
    """The first question on each topic."""
    return {one.topic: one for one in reversed([*walked(problem, **options)])}


def with_a_forbidden_pair():
    problem = random_sites(1, "cfl", 3, 3)
    return replace(
        problem,
        cost=np.array([[1, 1, 1], [INF, INF, 2], [9, 9, 9.0]]),
        fixed=np.array([1, 1, 50.0]),
        capacity=np.array([5, 20, 20.0]),
        demand=np.array([4, 4, 4.0]),
    )


CLASSIC = {"method": "classic"}
TREE = {"method": "branch-and-cut"}
CASES = {
    "two-rows": (
        "two-rows",
        {},
        "dual feasibility value duals cut pick optimistic conservative stop",
    ),
    "dairy": ("dairy", {}, "dual duals cut pick conservative"),
    "quadratic": ("farm", {}, "feasibility cut"),
    "curved row": ("curved-row", {}, "cut"),
    "ray": ("feasibility-cuts", {}, "ray cut"),
    "infeasible": ("infeasible", {}, "ray stop"),
    "blocks": ("scenarios", {"cuts": "fat"}, "duals cut"),
    "many rows": ("weak-cuts", {}, "cut pick"),
    "no floor": ("birge-louveaux-1", {"floor": "none"}, "duals pick optimistic"),
    "given floor": ("conejo", {"floor": -25}, "pick optimistic"),
    "tree": ("scenarios", TREE, "duals cut conservative"),
    "ufl tree": ("ufl-towns", {}, "critical cut"),
    "ufl": ("ufl-towns", CLASSIC, "value duals cut pick"),
    "ufl multi-cut": (random_sites(2, "ufl", 3, 4), CLASSIC | {"cuts": "fat"}, "duals cut pick"),
    "cfl": ("cfl-depots", CLASSIC, "value duals cut conservative"),
    "forbidden": (with_a_forbidden_pair(), CLASSIC, "feasibility cut"),
    "qufl": ("qufl-clinics", CLASSIC | {"cuts": "fat"}, "cut"),
    "congested": ("congested-counters", CLASSIC, "conservative"),
    "periods": ("periods-growth", {}, "cut conservative"),
    "columns": ("scale-trap", {}, "closing"),
}


def answer_from_the_screen(problem, **options):
    topics = set()
    for question in walked(problem, **options):
        answer = Student(question).answer()
        assert question.fits() and question.judge(answer).right, (question.prompt, answer)
        topics.add(question.topic.split()[0])
    return topics


@pytest.mark.parametrize("case", CASES)
def test_the_screen_and_the_hints_are_enough_to_answer_every_question(case):
    problem, options, topics = CASES[case]
    assert answer_from_the_screen(problem, **options) >= set(topics.split())


@pytest.mark.parametrize("seed", range(8))
def test_so_they_are_with_ranges_bounds_and_either_sense(seed):
    assert answer_from_the_screen(random_model(seed), steps=7, cuts=["slim", "fat"][seed % 2])


def test_what_cannot_be_done_by_hand_is_not_asked():
    assert not {"value", "duals"} & set(first("farm"))
    assert not {"feasibility", "value", "duals", "pick"} & set(first("zigzag"))


def test_no_question_shows_the_answer_to_itself_or_a_later_one():
    found = [*walked("two-rows")][:12]
    secrets = {"value": "5.6", "duals": "1.6", "cut": "2.2 y", "pick": "2.5455"}
    secrets["optimistic bound"] = "5.0909"
    seen = ""
    for question in found:
        seen += plain(question.prompt + question.hint + str(question.given().parts))
        assert secrets.pop(question.topic, "no secret") not in seen.replace("\\xa0", " ")
    assert not secrets


@pytest.mark.parametrize(
    "notation", [Notation(True, "theta", "upper-lower"), Notation(True, "eta")]
)
@pytest.mark.parametrize("name", ["two-rows", "ufl-towns", "periods-growth"])
def test_what_is_shown_in_any_notation_can_be_typed_back(name, notation):
    with using(notation):
        for question in walked(name):
            (shown,) = renamed([Line(question.answer)])
            assert question.judge(shown.text).right, shown.text


@pytest.mark.parametrize(
    "text",
    [
        "c1=1.6, c2=1/5", "π(c1) = 8 / 5  π(c2) = .2", "pi2=0.2; pi1=1.6", "(8/5, 1/5)", "1.6 0.2",
        "π = [1.6, 0.2]", "u_1: 1.6 and u_2: 0.2", "C1=1.6,C2=0.2", "(c1, c2) = (1.6, 0.2)",
    ],
)  # fmt: skip
def test_duals_are_read_as_people_write_them(text):
    assert typed_duals(text, ["c1", "c2"]).tolist() == [1.6, 0.2]


@pytest.mark.parametrize(
    "text", ["1.6", "c3=1", "c1=1, c9=2", "c1=", "c1=1 c1=2", "c1=inf", "yes", "(c2, c1) = (1, 2"]
)
def test_what_is_no_list_of_duals_is_refused(text):
    with pytest.raises(InputError):
        typed_duals(text, ["c1", "c2"])


def test_a_list_of_duals_follows_the_order_that_it_names():
    assert typed_duals("(c2, c1) = (1, 2)", ["c1", "c2"]).tolist() == [2, 1]
    assert typed_duals("link(a,b) = pi1 = -2", ["u2", "link(a,b)", "c"]).tolist() == [-2, -2, 0]
    assert typed_duals("u2=3", ["u2", "c"]).tolist() == [3, 0]


@given(st.lists(st.sampled_from([*"()[]=:+-/., 09e", "c1", "pi2", "1e999"]), max_size=10))
def test_any_text_gives_finite_numbers_or_our_own_error(parts):
    with contextlib.suppress(InputError):
        assert np.isfinite(typed_duals("".join(parts), ["c1", "c2"])).all()
    with contextlib.suppress(InputError):
        assert np.isfinite([*typed_point("".join(parts), ["c1", "c2"]).values()]).all()


@pytest.mark.parametrize("text", ["(0, 1)", "[0 1]", "0,1", "x = (0, 1)", "(X2, X1) = (2 / 2, 0)"])
def test_a_point_may_be_a_list(text):
    assert typed_point(text, ["X1", "X2"]) == {"X1": 0, "X2": 1}


def test_a_list_of_the_wrong_length_is_told_the_order_and_names_may_be_numbers():
    with pytest.raises(InputError, match=r"3 numbers.*X1, X2"):
        typed_point("(0, 1, 0)", ["X1", "X2"])
    assert typed_point("1, 2", ["1", "2"]) == {"1": 1, "2": 1}


@pytest.mark.parametrize(
    ("problem", "topic", "text", "said"),
    [
        ("two-rows", "duals", "-1, 0", "sign fails for c1"),
        ("two-rows", "duals", "-1.6, -0.2", "Every sign is flipped"),
        ("two-rows", "duals", "2, 0", "Dual feasibility fails for x2.* 4, .*at most 3"),
        ("two-rows", "duals", "1.5, 0", "strong duality fails.* 4.5.* x1 is off"),
        ("dairy", "duals", "-0.1 -2 1.1 2.2 4.1", "strong duality.*SITE1 has slack"),
        ("feasibility-cuts", "ray", "CITY1=1", "Farkas.* Z11"),
        ("feasibility-cuts", "ray", "SITE1=-1", "no contradiction"),
        ("feasibility-cuts", "ray", "0", "no contradiction"),
        ("ufl-towns", "duals", "0", "Strong duality fails.* A is below"),
        ("cfl-depots", "duals", "A=900", "Strong duality fails.* could gain"),
    ],
)
def test_wrong_duals_are_told_which_condition_fails_and_where(problem, topic, text, said):
    verdict = first(problem, steps=2, **CLASSIC)[topic].judge(text)
    assert not verdict.right and re.search(said, verdict.comment), verdict.comment


@pytest.mark.parametrize("seed", range(8))
def test_duals_are_right_just_when_they_are_feasible_and_reach_the_value(seed):
    rng = np.random.default_rng(seed)
    entries, sides, costs = rng.integers(0, 3, (2, 3)), rng.integers(0, 3, 2), rng.integers(0, 4, 3)
    entries[:, 0] = 1
    sign, sense = [(1, "min"), (-1, "max")][seed % 2]
    rows = [(side, [0, *row], INF) for side, row in zip(sides, entries, strict=True)]
    problem = model([0, *(sign * costs)], rows, 0, [1, INF, INF, INF], [0], sense=sense)
    family = start(problem).family
    subproblem, evaluation = LinearSubproblem.of(family), family.evaluate(np.zeros(1), Clock())
    value = linprog(costs, -entries, -sides).fun
    for duals in np.mgrid[-1:4:0.5, -1:4:0.5].reshape(2, -1).T:
        feasible = (duals >= 0).all() and (duals @ entries <= costs).all()
        optimal = feasible and np.isclose(duals @ sides, value)
        assert judge_duals(sign * duals, subproblem, evaluation).right == optimal


@pytest.mark.parametrize("unit", [1e-8, 1, 1e9])
def test_duals_may_be_rounded_at_any_size(unit):
    problem = model([unit, unit], [(1, [1, 3], INF)], 0, [1, INF], [0])
    question = first(problem, steps=2, start="x0=0")["duals"]
    assert question.judge(f"{0.33333 * unit}").right
    assert not question.judge(f"{0.3 * unit}").right and not question.judge(f"{0.4 * unit}").right


def test_other_optimal_duals_are_right_and_so_is_their_cut():
    asked = walked("dairy")
    duals = next(one for one in asked if one.topic == "duals")
    verdict = duals.judge("SITE2=-2.5, CITY1=1, CITY2=2.1, CITY3=4")
    assert verdict.right and "not unique" in verdict.comment
    cut = next(one for one in asked if one.topic == "cut")
    assert "−2.5" in str(cut.given().parts)
    assert "your own duals" in cut.judge("Q >= 3660 - 4000 X2").comment
    assert cut.judge("Q >= 3660 - 3040 X2").right


def test_any_multiple_of_a_ray_is_the_same_ray():
    ray = first("feasibility-cuts", steps=2)["ray"]
    assert ray.judge("-1/3 -1/3 -1/3 0.33 0.33").right
    assert ray.judge("-7 -7 -7 7 7").comment == ""
    assert "Many rays" in ray.judge("-1 -1 -1 1 0").comment


def test_a_cut_that_no_duals_give_is_shown_a_fractional_point_that_it_cuts_off():
    verdict = first("dairy")["cut"].judge("Q >= 3660 - 1600 X2")
    assert not verdict.right and re.search("SITE2 .* its dual.* no duals give", verdict.comment)
    x1, x2 = map(float, re.findall(r"X\d = (0\.\d+)", plain(verdict.comment)))
    problem = start("dairy").problem
    true_q = whole_solve(problem, {0: x1, 1: x2})[1] - 500 * x1 - 560 * x2
    assert x1 + x2 == pytest.approx(1) and true_q < 3660 - 1600 * x2
    assert f"Q is {true_q:,g}" in verdict.evidence


def test_the_masters_own_rows_and_a_knapsack_may_strengthen_a_cut():
    assert first("dairy")["cut"].judge("Q >= 620 + 3040 X1").right
    assert "no ray gives" in first("feasibility-cuts")["cut"].judge("X1 + X2 + X3 >= 2").comment
    weak = walked(random_sites(4, "cfl", 4, 5), steps=3, cfl_cuts="reduced-cost", **CLASSIC)
    verdicts = [one.judge(Student(one).answer()) for one in weak if one.topic == "cut"]
    assert all(one.right for one in verdicts) and "another cut" in str(verdicts)


def test_on_an_answer_sheet_such_a_cut_keeps_its_mark_and_z_may_be_either(cli, write):
    sheet = (SAMPLES / "dairy.v1.sheet.txt").read_text()
    without_dual = sheet.replace("3040", "1600").replace("1180", "2620")
    for text, said in [
        (without_dual, "no duals give"),
        (sheet.replace("Q >= 3660", "z >= 3660"), ""),
        (sheet.replace("Q >= 3660", "z >= 500 X1 + 560 X2 + 3660"), ""),
    ]:
        assert text != sheet
        printed = " ".join(cli("check", "dairy", write(text, "sheet.txt"))[1].split())
        assert "Score: 100 of" in printed and said in printed


@pytest.mark.parametrize(
    "text",
    [
        "w >= 28/5 - (11/5) y", "η ≥ 5.6 − 11/5 y", "alpha + 11y/5 >= 5.6", "Q(y) >= 5.6 - 2.2y",
        "z >= 2y + 5.6 - 2.2y", "z >= 5.6 - y/5", "z >= 5.6 - 2.2 y",
    ],
)  # fmt: skip
def test_a_cut_may_be_written_as_in_any_book(text):
    assert first("two-rows", steps=3)["cut"].judge(text).right


def test_one_of_several_estimates_has_other_names_too():
    cut = first("ufl-towns")["cut"]
    for name in ("Q_A", "w_A", "θ(A)", "Q[a]", "theta_{A}"):
        assert cut.judge(cut.answer.replace("Q(A)", name)).right
    assert "should bound Q(A)" in cut.judge("Q_B >= 1").comment
    with pytest.raises(InputError, match="several estimates"):
        cut.judge("z >= 1")


def judged_with_columns(names, text):
    """max 7 − 2a + 3b  with  b ≤ 1 + 4a,  where a and b have these names. The cut is at a = 0."""
    problem = model([-2, 3], [(-INF, [-4, 1], 1)], 0, [1, INF], [0], sense="max", constant=7.0)
    family = start(replace(problem, columns=names)).family
    true = family.evaluate(np.zeros(1), Clock()).cuts[0]
    return judge_cut(text, Algebra(family, -1.0), true, np.zeros(1), from_duals=True)


def test_the_total_of_a_maximisation_has_its_constant():
    assert judged_with_columns(("a", "b"), "z <= 7 - 2a + 3 + 12a").right
    assert "sign is flipped" in judged_with_columns(("a", "b"), "z >= 10 + 10a").comment


@pytest.mark.parametrize("name", ["z", "w", "theta"])
def test_a_models_own_column_keeps_its_name(name):
    assert judged_with_columns((name, "b"), f"Q <= 3 + 12 {name}").right
    assert "model's own columns" in judged_with_columns((name, "b"), f"{name} <= 3").comment
    with pytest.raises(InputError, match=f"{name} is a column of the subproblem"):
        judged_with_columns(("a", name), f"Q <= 3 {name}")


def test_the_runs_own_ray_is_right_when_it_only_just_proves_infeasibility():
    rays = [question for question in walked(random_model(146), 30) if question.topic == "ray"]
    assert any("0.74074" in question.answer for question in rays)
    assert all(question.judge(question.answer).right for question in rays)
