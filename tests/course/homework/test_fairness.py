"""Marks are fair in both directions: properties, over simulated students and seeded problems."""

import random

import pytest

from teachbenders.course.homework.sheet import ITEMS
from tests.course.homework.students import Student, guesses

STYLES = ("nearest", "second", "big-M")
pytestmark = pytest.mark.sweep
seeds = pytest.mark.parametrize("seed", range(9))


def student(seed, **more):
    """Each run of three seeds has another style of cut, and the versions take turns."""
    return Student(seed, STYLES[seed // 3 % 3], version=1 + seed % 2, **more)


def iterations(lines):
    starts = [k for k, line in enumerate(lines) if line.startswith("iteration")]
    return [lines[a:b] for a, b in zip(starts, [*starts[1:], None], strict=True)]


@seeds
def test_each_line_of_an_honest_student_adds_to_the_score(seed):
    honest = student(seed)
    lines = honest.work() + honest.final_lines()
    scores = [honest.grade(lines[:k]).score for k in range(1, len(lines) + 1)]
    assert scores == sorted(scores) and scores[0] == 0 and scores[-1] == 100 > scores[-2]


@seeds
def test_filling_in_a_blank_never_lowers_the_score(seed):
    honest = student(seed)
    lines = honest.work() + honest.final_lines()
    blanks = [k for k, line in enumerate(lines) if not line.startswith(("iteration", "trial"))]
    blanks = random.Random(seed).sample(blanks, 4)
    scores = [
        honest.grade([line for k, line in enumerate(lines) if k not in blanks[filled:]]).score
        for filled in range(len(blanks) + 1)
    ]
    assert scores == sorted(scores)


@seeds
def test_one_slip_is_one_wrong_answer(seed):
    for item in ITEMS:
        k = 2 if item == "trial" else 1
        slipped = student(seed, slip=(k, item))
        if item == "duals" and (slipped.version == 1 or slipped.cuts == "big-M"):
            continue  # its cut does not come from duals on the sheet
        grade = slipped.grade(slipped.work() + slipped.final_lines())
        lost = [mark for mark in grade.marks if not mark.earned and mark.outcome != "repeated"]
        assert [(m.iteration, m.item) for m in lost if m.outcome != "blank"] == [(k, item)]
        assert lost[0].slip and 0 < grade.score < 100
        if len(lost) == 1:
            assert grade.score >= 88.57  # 100 - 80/7, as no loop has fewer answers than 7


@seeds
def test_a_repeated_iteration_earns_nothing(seed):
    honest = student(seed)
    first, *rest = iterations(honest.work())
    assert honest.grade(first * 5).score == honest.grade(first).score
    whole = first * 2 + [line for block in rest for line in block] + honest.final_lines()
    assert honest.grade(whole).score == 100


@seeds
def test_a_lazy_student_cannot_end_the_loop_with_a_flat_cut(seed):
    honest = student(seed)
    first, second, *_ = iterations(honest.work())
    value, total = (line.split(": ")[1] for line in first[2:4])
    lazy = [*first[:4], f"cut: Q >= {value}", f"optimistic: {total}", *honest.final_lines()]
    grade = honest.grade(lazy)
    assert grade.score < honest.grade(first + second).score
    assert any(mark.iteration == 2 and mark.outcome == "blank" for mark in grade.marks)
    assert honest.grade(["iteration 1", *honest.final_lines()]).score == 0


@seeds
def test_guessing_earns_less_than_an_honest_iteration(seed):
    honest = student(seed)
    chance = random.Random(seed)
    scores = [honest.grade(guesses(seed, chance) + honest.final_lines()).score for _ in range(5)]
    assert sum(scores) / len(scores) < honest.grade(iterations(honest.work())[0]).score
