from dataclasses import replace

import pytest

import teachbenders
from teachbenders.model.split import split
from tests.helpers import model


def test_master_only_rows_stay_in_the_master():
    assert split(teachbenders.read("dairy")).master().rows == ("CHOOSE",)


def test_scenarios_fall_into_blocks():
    blocks = split(teachbenders.read("scenarios")).blocks
    assert [block.rows.tolist() for block in blocks] == [[0, 1], [2, 3], [4, 5]]


def test_a_quadratic_term_ties_two_blocks():
    rows = [(1, [1, 0], 1), (1, [0, 1], 1)]
    assert len(split(model([1, 1], rows)).blocks) == 2
    assert len(split(model([1, 1], rows, hessian=[[2, 1], [1, 2]])).blocks) == 1


def test_patterns_treat_brackets_as_part_of_a_name():
    named = replace(model([1, 1, 1]), columns=("x[1,1]", "x[1,2]", "x1"))
    assert split(named, ["x[1,*]"]).columns.tolist() == [0, 1]


def test_a_pattern_that_matches_nothing_names_the_nearest_column():
    with pytest.raises(teachbenders.InputError, match="Did you mean SMALL"):
        split(teachbenders.read("scenarios"), ["SMAL"])
