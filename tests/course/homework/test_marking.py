"""The rules of marking, case by case."""

import json
import re

import pytest
from pytest import approx

from teachbenders.course.homework import feedback
from teachbenders.course.homework.grade import fits
from teachbenders.course.homework.read_sheet import read_sheet
from teachbenders.course.homework.scheme import read_weights
from teachbenders.formats.text import Source
from teachbenders.model.errors import InputError
from tests.course.homework.students import Student, graded, ufl
from tests.course.homework.test_notation import FILES, RIGHT, changed, exercise, shared
from tests.helpers import SAMPLES

DAIRY = (SAMPLES / "dairy.v2.sheet.txt").read_text()


def lost(grade):
    return {mark.name: mark for mark in grade.marks if not mark.earned}


def test_the_classroom_sheets_are_in_a_fair_order():
    scores = {
        name: shared(name).score
        for name in ("oneiter", "two-right-of-three", "flatcut", "repeat", "infeasible")
    }
    assert scores["oneiter"] == scores["repeat"] == 22.86
    assert scores["flatcut"] < scores["two-right-of-three"] == 51.43
    assert scores["infeasible"] == 0


def test_big_m_cuts_earn_their_marks_with_a_note():
    grade = shared("bigM")
    assert grade.score == 100 and "no basic duals give it" in feedback.row_notes(grade)
    assert feedback.row_notes(graded(exercise(), RIGHT)) == ""


def test_equal_work_scores_the_same_whichever_valid_cuts_are_used():
    big_m = (FILES / "sheets/bigM.txt").read_text()
    assert graded(exercise(), big_m.split("iteration 2")[0]).score == shared("oneiter").score


def test_iterations_that_a_wrong_trial_point_skips_are_not_done():
    shortcuts = 0
    for seed in range(6):
        honest = Student(seed)
        plan = honest.final_lines()[1].replace("plan", "trial")
        lines = honest.work()
        if plan in lines[: lines.index("iteration 2") + 2]:
            continue
        # Straight from the first iteration to the copied plan, with no more work shown.
        jump = [*lines[: lines.index("iteration 2") + 1], *lines[lines.index(plan) :][:6]]
        grade = honest.grade(jump + honest.final_lines())
        assert lost(grade)["iteration 2: trial"].outcome == "wrong"
        assert any(mark.outcome == "blank" for mark in grade.marks) and grade.score < 80
        shortcuts += 1
    assert shortcuts


def test_a_miscopied_trial_point_costs_one_mark():
    grade = graded(exercise(), changed(RIGHT, "trial: F3=1", "trial: F2=1, F3=1"))
    assert list(lost(grade)) == ["iteration 2: trial"] and grade.score == 94.29


def test_invented_subproblems_are_not_carried():
    text = "iteration 1\ntrial: F2\nsubproblem: 30\nUB: 42\ncut: Q >= 30 - 30 F1\nLB: 17"
    grade = graded(exercise(), text)
    assert grade.score == 0 and lost(grade)["iteration 1: optimistic"].outcome == "baseless"


def test_a_sheet_of_version_2_earns_full_marks():
    grade = graded(exercise("dairy"), DAIRY)
    assert grade.score == 100 and "iteration 1: duals" in [mark.name for mark in grade.marks]


def test_the_version_that_was_set_counts_and_not_the_one_on_the_sheet():
    assert graded(exercise(), RIGHT).score == 100
    grade = graded(exercise(), RIGHT, version=2)
    assert [mark.item for mark in lost(grade).values()] == ["duals"] * 3
    assert "marked as 2" in grade.notes[0]


def test_a_later_version_is_refused():
    with pytest.raises(InputError, match="Upgrade"):
        graded(exercise(), changed(RIGHT, "version: 1", "version: 3"))


def with_duals(duals):
    """The marks of the first iteration, where F2 alone is open and serves at 1, 8, 11 and 9."""
    text = changed(RIGHT, "version: 1", "version: 2", "cut: Q >= 29", f"{duals}\ncut: Q >= 29")
    return {mark.item: mark for mark in graded(exercise(), text).marks if mark.iteration == 1}


LINKS = "link(F1,C3)=-8, link(F1,C4)=-7, link(F3,C2)=-6, link(F3,C3)=-7, link(F3,C4)=-4"


@pytest.mark.parametrize(
    "duals",
    [
        "duals: (1, 8, 11, 9)",
        "u = (1, 8, 11, 9)",
        "prices: C1=1, C2=8, C3=11, C4=9",
        "duals: u₁ = 1, u₂ = 8, u₃ = 11, u₄ = 9, v13 = 8, v14 = 7",
        f"duals: serve(C1)=1, serve(C2)=8, serve(C3)=11, serve(C4)=9\nduals: {LINKS}",
        f"duals: u_C1=1, u_C2=8, u_C3=11, u_C4=9, {LINKS.replace('-', '')}",
        "duals: u = (1, 8, 11, 9), v = (0, 0, 8, 7, 0, 0, 0, 0, 0, 6, 7, 4)",
        "duals: v = (0, 0, -8, -7, 0, 0, 0, 0, 0, -6, -7, -4), u = (1, 8, 11, 9)",
        "u1 = 1, u2 = 8\nu3 = 11, u4 = 9",
        "duals: (6, 9, 11, 9)",  # other optimal duals: C1 and C2 pay a rent at F2
    ],
)
def test_any_optimal_duals_are_right(duals):
    assert with_duals(duals)["duals"].outcome == "right"


@pytest.mark.parametrize(
    ("duals", "slip"),
    [
        ("(1, 8, 11, 8)", "not optimal"),
        ("(-1, -8, -11, -9)", "not optimal"),
        ("all 0", "not optimal"),
        ("(99, 99, 99, 99)", "duals are wrong"),  # optimal with rents that are nowhere shown
        ("C1=1, C2=8, C3=11, C4=9, link(F1,C3)=-8", "not feasible"),
    ],
)
def test_wrong_duals_cost_their_own_mark(duals, slip):
    marks = with_duals(f"duals: {duals}")
    assert slip in marks["duals"].slip and marks["cut"].outcome == "right"


def test_prices_that_are_no_extreme_point_are_right_with_their_cut():
    text = changed(RIGHT, "cut: Q >= 29 -", "duals: (2, 8, 11, 9)\ncut: Q >= 30 - F2 -")
    assert [mark.outcome for mark in graded(exercise(), text, version=2).marks[:4]] == ["right"] * 4


def test_a_misread_cost_is_one_slip_in_the_value_the_duals_and_the_cut():
    slipped = "subproblem: 28\nconservative: 40\nduals: (1, 8, 11, 8)\ncut: Q >= 28 - 14 F1 - 16 F3"
    right = RIGHT[RIGHT.index("subproblem: 29") : RIGHT.index("\noptimistic")]
    grade = graded(exercise(), changed(RIGHT, right, slipped), version=2)
    outcomes = [mark.outcome for mark in grade.marks[:4]]
    assert outcomes == ["wrong", "carried", "carried", "carried"]


def test_any_positive_multiple_of_a_ray_is_right():
    problem = exercise("feasibility-cuts")
    key = problem.sheet("", blank=False)
    ray = re.search(r"subproblem: infeasible\nconservative: .*\nduals: (.*)", key)[1]

    def times(factor):
        scaled = re.sub(r"=([-.\d]+)", lambda found: f"={float(found[1]) * factor}", ray)
        return graded(problem, key.replace(ray, scaled, 1))

    assert times(2.5).score == 100
    assert [mark.item for mark in lost(times(0)).values()] == ["duals"]


def test_a_problem_whose_duals_are_too_hard_is_not_asked_for_them():
    assert "duals" not in exercise("qufl-clinics").sheet("")


def test_weights_and_points():
    weights = read_weights("cut=3, optimum = 30,plan=0")
    text = changed(RIGHT, "Q >= 29 - 15", "Q >= 29 + 15")
    grade = graded(exercise(), text, weights=weights, points=20)
    assert grade.score == approx(20 - 14 * 3 / (11 + 3 * 3))
    assert sum(mark.worth for mark in grade.marks) == approx(20)
    assert graded(exercise(), text, weights={"cut": 0}).score == 100


@pytest.mark.parametrize(
    "text",
    [
        "cuts=2",
        "cut",
        "cut=x",
        "cut=-1",
        "cut=nan",
        "cut=1,cut=2",
        "optimum=60,plan=40",
        "subproblem=0,conservative=0",
    ],
)
def test_weights_that_make_no_scheme_are_refused(text):
    with pytest.raises(InputError, match="--weights"):
        read_weights(text)


def test_gradescope_keeps_its_own_visibility_setting():
    assert "visibility" not in feedback.gradescope(shared("flatcut"))
    results = json.loads(feedback.gradescope(shared("repeat")))
    assert sum(test["score"] for test in results["tests"]) == approx(results["score"], abs=0.01)
    assert sum(test["max_score"] for test in results["tests"]) == approx(100, abs=0.01)


def test_a_sheet_fits_its_own_problem_and_no_other():
    sheet = read_sheet(Source("", "\n".join(Student(0).work())))
    assert [fits(ufl(seed)[1], sheet) for seed in range(6)] == [True] + [False] * 5


def test_a_wrong_first_bound_is_not_excused_as_the_order_of_another_book():
    text = changed(RIGHT, "optimistic: 31", "optimistic: 30", "optimistic: 37", "optimistic: 31")
    late = changed(text, "17 F3\noptimistic: 30", "17 F3\noptimistic: 12")
    assert list(lost(graded(exercise(), late))) == ["iteration 3: optimistic"]
    assert len(lost(graded(exercise(), changed(late, "optimistic: 12", "optimistic: 13")))) == 3
    assert graded(exercise(), changed(late, "optimistic: 12", "")).held


def test_a_row_may_be_named_as_it_is_printed():
    assert graded(exercise("dairy"), changed(DAIRY, "CITY1", "π(CITY_1)", "E2", "E_2")).score == 100
    towns = exercise("cfl-depots")
    key = re.sub(r"\b([A-F])=", r"serve(\1)=", towns.sheet("", blank=False))
    assert "serve(A)=" in key and graded(towns, key).score == 100


@pytest.mark.parametrize(
    "cut", ["Q <= 3660 - 3040 X2", "Q + 3040 X2 <= 3660", "-Q >= 3040 X2 - 3660"]
)
def test_a_reversed_cut_is_wrong_whatever_the_duals(cut):
    grade = graded(exercise("dairy"), changed(DAIRY, "Q >= 3660 - 3040 X2", cut))
    assert [mark.slip for mark in lost(grade).values()] == ["A sign is flipped."]


def test_flat_cuts_and_a_jump_to_the_optimum_earn_none_of_the_masters_marks():
    lazy = """version: 1
        trial: F2\nsubproblem: 29\nUB: 41\ncut: Q >= 29\nLB: 41
        trial: F3\nsubproblem: 22\nUB: 40\ncut: Q >= 22\nLB: 40
        trial: F1\nsubproblem: 20\nUB: 37\ncut: Q >= 20\nLB: 37
        optimum: 37\nplan: F1"""
    earned = {mark.item for mark in graded(exercise(), lazy).marks if mark.earned}
    assert earned == {"subproblem", "conservative", "optimum", "plan"}


def test_making_the_bounds_meet_does_not_save_the_last_cut():
    start = RIGHT[: RIGHT.index("conservative: 37")]
    forced = graded(exercise(), f"{start}UB: 31")
    assert forced.score < graded(exercise(), f"{start}UB: 37").score
    assert "A slip cut the loop short" in lost(forced)["iteration 3: cut"].comment


def test_a_bound_may_be_worked_out_from_a_rounded_point():
    key = exercise("two-rows").sheet("", blank=False)
    text = re.sub(r"optimistic: 5\.09\d*", "optimistic: 5.10", key)  # 2 × 2.55
    assert text != key and graded(exercise("two-rows"), text).score == 100
