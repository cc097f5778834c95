"""Right work earns full marks however it is written. What is uncertain is held, with its line."""

import json
import re
from functools import cache
from pathlib import Path

import pytest

from teachbenders.course.homework import feedback
from teachbenders.course.homework.exercise import Exercise
from teachbenders.course.homework.read_sheet import read_sheet
from teachbenders.course.judging.parse_answer import LONGEST, typed_number
from teachbenders.course.judging.parse_point import typed_point
from teachbenders.formats.text import Source
from teachbenders.model.errors import InputError
from teachbenders.runs.open import open_job
from tests.course.homework.students import graded

FILES = Path(__file__).parents[1] / "classroom_files"
RIGHT = re.sub(",0\n", "\n", (FILES / "sheets/deccomma.txt").read_text())
DOTTED = (FILES / "dairy-dot-thousands.txt").read_text()


@cache
def exercise(problem=str(FILES / "problems/ada-tarvik.mps")):
    return Exercise(open_job(problem, {}))


def changed(text, *pairs):
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


def shared(name):
    return graded(exercise(), (FILES / f"sheets/{name}.txt").read_text())


FULL_MARKS_DUE = (
    *("multicut-lines", "multicut-oneline", "vector", "upperlower", "name-Q_y_", "plan-withQ"),
    *("deccomma", "remark", "iter-words", "fullwidth", "y-names"),
)


@pytest.mark.parametrize("name", FULL_MARKS_DUE)
def test_the_classroom_sheets_in_other_notations_earn_full_marks(name):
    grade = shared(name)
    assert grade.score == 100 and not grade.held


SAME_WORK = [
    ("conservative:", "UB:", "optimistic:", "LB:"),
    ("conservative:", "Upper Bound (UB) =", "optimistic:", "new LB :="),
    ("conservative: 40", "UB_2 = min(41, 18 + 22) = 40", "optimistic: 31", "z_LB = 31"),
    ("conservative: 41\n", "", "optimistic: 30", "UB = 41, LB = 30"),
    ("conservative: 41\n", "", "optimistic: 30", "LB: 30   UB: 41"),
    ("trial:", "y =", "subproblem:", "Q(y) =", "cut: ", ""),
    (
        "trial:",
        "- **Trial point:**",
        "subproblem:",
        "2. Sub-problem value:",
        "cut:",
        "Optimality cut 1:",
    ),
    (
        "trial: ",
        "trial\t",
        "subproblem: ",
        "subproblem\t",
        "cut: ",
        "cut\t",
        "optimistic: ",
        "optimistic ",
    ),
    ("cut: ", "cut:\n    ", "subproblem: ", "subproblem:\n"),
    (" - 17 F3", "\n     - 17 F3"),
    ("optimum: 37", "The optimal value is 37.", "plan: F1=1", "Best plan: open F1 only"),
    (
        "iteration 1",
        "## Iteration 1",
        "iteration 2",
        "# Iteration 2",
        "iteration 3",
        "### Iteration 3",
    ),
    (
        "iteration 1",
        "First iteration",
        "iteration 2",
        "2nd iteration:",
        "iteration 3",
        "--- Iter. #3 ---",
    ),
    ("iteration 1", "k = 1", "iteration 2", "Round two", "iteration 3", "Iteración 3"),
    ("iteration 1", "Step 1", "iteration 2", "2)", "iteration 3", "第三次迭代"),
    ("iteration 2\ntrial: F3=1", "Iteration 2: y = (0, 0, 1)"),
    ("iteration 1", "UB = inf, LB = -inf\n\niteration 1"),
    ("optimistic: 30", "optimistic: 30\nnext trial: F3=1"),
    ("optimistic: 30", "master: y = (0, 0, 1), Q = 12, LB = 30", "subproblem: ", "subproblem: # "),
    ("optimum: 37\nplan: F1=1", "y* = (1, 0, 0)\nz* = 37"),
    ("optimum: 37\nplan: F1=1", "Minimum cost: 37 at F1=1"),
    ("optimum: 37\nplan: F1=1", "optimum: 37 (open F1)"),
    ("optimum: 37\nplan: F1=1", "plan: F1=1, total cost 37"),
    ("optimistic: 37", "UB = LB = 37", "optimum: 37", "", "trial: F3=1", "trial: 001"),
    ("Q >= 29", "(1) Q >= 29", "- 10 F2", "- 10 F2   (2)", "m: 22", "m: 22 - 4 served by F3"),
    ("conservative: 40", "total cost = 40\nUB: 41 (no: this is better, so 40)"),
    ("optimistic: 30", "master solution: F3\nLB: 30", "optimistic: 37", "trial: F1\nLB: 37"),
    ("iteration 1", "Iteration 0\ntrial: F2=1\nLB: 12\nIteration 1"),
    ("iteration 1", "iteration 0", "iteration 2", "iteration 1", "iteration 3", "iteration 2"),
    ("optimistic: 37", "Last iteration, I hope!\noptimistic value = 37"),
    ("trial: F3=1", "trial: F3=1\nQ = 12\nC1 goes to F3 for 11, and the rest cost 2 + 4 + 5"),
    ("Q >=", "θ ≥", "F1", "F₁", "F3", "F_{3}", "F2", "f[2]"),
    ("Q >= 29 - 15 F1 - 17 F3", r"$\theta \geq 29 - 15 \cdot y_1 - \frac{34}{2} y_3$"),
    ("Q >= 29 - 15 F1 - 17 F3", "Ｑ ≧ ２９ － １５Ｆ１ － １７Ｆ３", "F2=1", "（０，１，０）"),
    ("Q >= 29 - 15 F1 - 17 F3", "𝑄 ≥ 29 − 15·𝑦₁ − 17·𝑦₃"),
    (
        "Q >= 29 - 15 F1 - 17 F3",
        "Q(F1, F2, F3) >= 1 + 8 + 11 + 9 - 15 F1 - 17 F3 = 29 - 15 F1 - 17 F3",
    ),
    (
        "Q >= 22 - 9 F1 - 10 F2",
        "Q >= 0; Q >= 29 - 15 F1 - 17 F3; eta >= 22,0 - 9,0 F1 - 10 F2 (new)",
    ),
    (
        "Q >= 29 - 15 F1 - 17 F3",
        "Q1 >= 1, Q2 >= 8 - 6 F3, Q3 >= 11 - 8 F1 - 7 F3, Q4 >= 9 - 7 F1 - 4 F3",
    ),
    ("Q >= 29", "Q1 + Q2 + Q3 + Q4 >= 29"),
    ("trial: F2=1", "trial: y = [0 1 0]'", "trial: F3=1", "trial: {F3} (the master's choice)"),
    ("trial: F3=1", "trial: (0, 0, 1), θ = 12", "plan: F1=1", "plan: ȳ1 = 1, others 0"),
    (
        "optimistic: 30",
        "optimistic: 30 at F3=1, Q=12",
        "optimistic: 31",
        "optimistic: 31 < 40, go on",
    ),
    (
        "conservative: 40",
        "conservative: 41 -> 40",
        "subproblem: 22",
        "subproblem: $22 as F3 serves all",
    ),
    ("conservative: 41", "conservative: 12 (fixed) + 29 (service) = 41 ✓"),
]


@pytest.mark.parametrize("pairs", SAME_WORK, ids=lambda pairs: pairs[1][:25] or pairs[3])
def test_notation_costs_nothing(pairs):
    grade = graded(exercise(), changed(RIGHT, *pairs))
    assert (grade.score, grade.doubts) == (100, [])


def test_an_iteration_may_start_with_the_master():
    text = "\n".join(line for line in RIGHT.splitlines() if not line.startswith("optimistic"))
    pairs = ("n 1\n", "n 1\nLB: 12\n", "n 2\n", "n 2\nLB: 30\n", "n 3\n", "n 3\nLB: 31\n")
    text = changed(text, *pairs, "optimum", "iteration 4\nLB: 37\ntrial: F1\noptimum")
    grade = graded(exercise(), text)
    assert grade.score == 100 and "top of the next iteration" in grade.notes[0]


def test_the_iterations_may_be_the_rows_of_a_table():
    table = """
        | k | y | subproblem | UB | cut | LB |
        |---|---|---|---|---|---|
        | 1 | F2 | 29 | 41 | Q >= 29 - 15 F1 - 17 F3 | 30 |
        | 2 | F3 | 22 | 40 | Q >= 22 - 9 F1 - 10 F2 | thirty-one |
        | 3 | F1 | 20 | 37 | Q >= 20 - 6 F2 - 7 F3 | 37 |
        optimum: 37 at F1"""
    assert [doubt.line for doubt in graded(exercise(), table).doubts] == [5]
    assert graded(exercise(), changed(table, "thirty-one", "31")).score == 100


def test_upper_and_lower_follow_the_sense():
    farm = exercise("farm")
    key = farm.sheet("farm", blank=False)
    assert farm.algebra.sign < 0
    assert graded(farm, changed(key, "conservative:", "LB:", "optimistic:", "UB:")).score == 100
    assert graded(farm, changed(key, "conservative:", "UB:", "optimistic:", "LB:")).score < 100


def test_a_block_needs_a_cut_only_if_its_estimate_is_too_low():
    text = (FILES / "sheets/multicut-lines.txt").read_text()
    by_name = re.sub(r"cut: Q(\d)", r"cut for C\1: w_C\1", text)
    assert graded(exercise(), changed(by_name, "cut for C4: w_C4 >= 2\n", "")).score == 100
    lost = graded(
        exercise(), changed(text, "cut: Q3 >= 3\n", "", "cut: Q2 >= 9 - 1 F2 - 7 F3\n", "")
    )
    assert (
        next(mark.comment for mark in lost.marks if not mark.earned) == "Q2 needs a cut here too."
    )
    assert not lost.held


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("subproblem: 22", "subproblem: 22 or 23"),
        ("subproblem: 22", "subproblem: twenty-two"),
        ("subproblem: 22", "subproblem: 2.2 tens"),
        ("subproblem: 22", "service costs 22 in all"),
        ("subproblem: 22", "subproblem: 23\nsubproblem: 22"),
        ("subproblem: 22", "Q = 12"),
        ("subproblem: 22", "subproblem: 22 (sorry, I mean 23)"),
        ("plan: F1=1", "plan: F1=1 (and F2=1)"),
        ("trial: F3=1", "trial: site three"),
        ("trial: F3=1", "trial: F1=0, G3=1"),
        ("- 9 F1 - 10 F2", "- 9 a - 10 b"),
        ("- 9 F1 - 10 F2", "- 9 F1 - 10 Ftwo"),
        ("Q >= 22 - 9 F1 - 10 F2", "Q1 >= 11 - 5 F1 - 10 F2"),
    ],
)
def test_what_cannot_be_read_is_held_with_its_line(old, new):
    text = changed(RIGHT, old, new)
    line = RIGHT[: RIGHT.index(old)].count("\n") + 1
    grade = graded(exercise(), text)
    assert grade.held and [doubt.line for doubt in grade.doubts] == [line]
    assert f"Line {line}" in feedback.row_notes(grade)
    output = json.loads(feedback.gradescope(grade))["output"]
    assert "Held for review" in output and f"Line {line}" in output and "Retype it like" in output


@pytest.mark.parametrize(
    "answer", ["23", "23 (I think)", "23,0", "23, as F3 serves all", "?", "22 -> 23"]
)
def test_a_wrong_answer_that_can_be_read_is_not_held(answer):
    grade = graded(exercise(), changed(RIGHT, "subproblem: 22", f"subproblem: {answer}"))
    assert grade.score == 94.29 and not grade.held


def test_the_rest_of_the_sheet_settles_a_point_between_thousands():
    grade = graded(exercise("dairy"), DOTTED)
    assert grade.score == 100 and not grade.held and "read as 3660" in grade.notes[0]
    just_one = changed(re.sub(r"(\d)\.(\d{3})", r"\1\2", DOTTED), "1180", "1.180")
    assert graded(exercise("dairy"), just_one).score == 100


def test_a_sheet_that_uses_the_point_both_ways_is_held():
    grade = graded(exercise("dairy"), changed(DOTTED, "1.180", "1180.0"))
    assert grade.held and grade.doubts[0].line == 8 and "3.660" in str(grade.doubts[0])


def test_three_decimals_may_follow_a_comma():
    two_rows = exercise("two-rows")
    key = two_rows.sheet("", blank=False)
    text = re.sub(r"(?<![\w.])\d+\.\d+", lambda n: f"{float(n[0]):.3f}".replace(".", ","), key)
    assert re.search(r"[1-9],\d{3}", text)
    grade = graded(two_rows, text)
    assert grade.score == 100 and not grade.held


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[("1234,5", 1234.5), ("1.234,5", 1234.5), ("1,234.5", 1234.5), ("1 234,5", 1234.5)],
        *[("1'234.5", 1234.5), ("0,125", 0.125), ("1.234.567", 1234567), ("12,34,567", 1234567)],
        *[("1,234", 1234), ("1.234", 1.234), ("1234,567", 1234.567), ("2,5e3", 2500)],
        *[("4½", 4.5), ("-5 1/4", -5.25), ("0.(3)", 1 / 3), ("min(42, 39)", 39)],
    ],
)
def test_numbers_as_they_are_written_in_different_countries(text, value):
    assert typed_number(text) == value


@pytest.mark.parametrize("text", ["10³", "1,2,3", "1.2.3", "12 34", "1 2/3 4"])
def test_what_is_no_number_is_not_taken_for_one(text):
    with pytest.raises(InputError):
        typed_number(text)


@pytest.mark.parametrize("text", ["a=1,5, b=2", "a=1,5,b=2", "(1,5; 2)", "(1,5, 2)", "3/2,2"])
def test_a_point_with_a_decimal_comma(text):
    assert typed_point(text, ["a", "b"]) == {"a": 1.5, "b": 2}


@pytest.mark.parametrize("name", ["birge-louveaux-2", "two-rows"])
def test_a_trial_point_may_be_rounded_and_the_work_exact(name):
    key = exercise(name).sheet("", blank=False)
    text = re.sub(r"(trial: \w+=)([.\d]+)", lambda n: f"{n[1]}{float(n[2]):.2f}", key)
    for sheet in (key, text):
        assert {mark.outcome for mark in graded(exercise(name), sheet).marks} == {"right"}


def test_a_line_with_thousands_of_labels_is_still_read():
    assert graded(exercise(), RIGHT + "UB: 37, " * 2000).score == 100


def test_an_endless_answer_is_cut_short_before_it_is_parsed():
    sheet = read_sheet(Source("", RIGHT + "cut: Q >= 0\n" * 5000))
    assert len(sheet.iterations[-1].entries["cut"].text) == LONGEST + 1
